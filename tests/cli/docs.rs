//! The documentation, held against the program.
//!
//! In a `console` block, each line that starts with `$ psmdrc` is run, page by page, in a copy of
//! `examples/` and `decks/`, with the examples also at its top.
//! The lines under it must appear in its output, in order; `…` at the end
//! of a line, or alone on one, stands for anything. It must exit with 0, unless a comment such as
//! `# exits 1` says otherwise.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::support::Run;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// From the project's root.
pub fn files_in(folder: &str) -> Vec<PathBuf> {
    let (mut folders, mut files) = (vec![root().join(folder)], Vec::new());
    while let Some(folder) = folders.pop() {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                folders.push(path)
            } else {
                files.push(path.strip_prefix(root()).unwrap().to_owned())
            }
        }
    }
    files.sort();
    files
}

pub fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(root().join(path)).unwrap()
}

fn pages() -> Vec<PathBuf> {
    let mut pages =
        [files_in("docs"), files_in("examples"), vec!["README.md".into(), "CHANGELOG.md".into()]]
            .concat();
    pages.retain(|page| {
        page.extension().is_some_and(|extension| extension == "md") && root().join(page).exists()
    });
    pages
}

/// Each command, and the lines under it.
fn commands(page: &str) -> Vec<(&str, Vec<&str>)> {
    let blocks = page.split("```console\n").skip(1).filter_map(|rest| rest.split("```").next());
    let mut commands = Vec::new();
    for block in blocks {
        let mut lines = block.lines().peekable();
        while let Some(line) = lines.next() {
            let output =
                std::iter::from_fn(|| lines.next_if(|line| !line.starts_with("$ "))).collect();
            commands.extend(line.strip_prefix("$ psmdrc ").map(|command| (command, output)));
        }
    }
    commands
}

/// Split at spaces, except inside quotes, up to a comment.
fn words(command: &str) -> Vec<String> {
    let (mut words, mut quote) = (vec![String::new()], None);
    for character in command.split(" #").next().unwrap().chars() {
        match character {
            '\'' | '"' if quote.is_none_or(|open| open == character) => {
                quote = quote.xor(Some(character))
            }
            ' ' if quote.is_none() => words.push(String::new()),
            _ => words.last_mut().unwrap().push(character),
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

/// The folder that the page's commands ran in, and what they got wrong.
fn follow(page: &Path) -> (Run, Vec<String>) {
    let mut run = Run::deck("");
    for file in [files_in("examples"), files_in("decks")].concat() {
        let content = fs::read(root().join(&file)).unwrap();
        for name in [&file, file.strip_prefix("examples").unwrap_or(&file)] {
            run = run.file(name.to_str().unwrap(), &content);
        }
    }
    let mut faults = Vec::new();
    for (command, expected) in commands(&read(page)) {
        let outcome = run.psmdrc(&words(command).iter().map(String::as_str).collect::<Vec<_>>());
        let output = format!("{}{}", outcome.stdout, outcome.stderr);
        let mut lines = output.lines().map(str::trim);
        let missing = expected.iter().map(|line| line.trim()).find(|&wanted| {
            match wanted.strip_suffix('…') {
                _ if wanted.is_empty() || wanted == "…" => false,
                Some(start) => !lines.any(|line| line.starts_with(start.trim_end())),
                None => !lines.any(|line| line == wanted),
            }
        });
        let code = command.split_once("# exits ").map_or(0, |(_, it)| it[..1].parse().unwrap());
        if missing.is_some() || outcome.code != code {
            faults.push(format!(
                "{}: psmdrc {command}\nlacks {missing:?}, exits {}:\n{output}",
                page.display(),
                outcome.code
            ));
        }
    }
    (run, faults)
}

#[test]
fn the_commands_in_the_docs_print_what_is_shown() {
    let pages: Vec<PathBuf> =
        pages().into_iter().filter(|page| !commands(&read(page)).is_empty()).collect();
    assert!(pages.len() >= 4);
    let faults: Vec<String> = pages.iter().flat_map(|page| follow(page).1).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_tutorial_shows_the_pictures_that_its_commands_draw() {
    let (run, _) = follow(Path::new("docs/tutorial.md"));
    for picture in files_in("docs/pictures/tutorial") {
        let made = picture.strip_prefix("docs/pictures/tutorial").unwrap().to_str().unwrap();
        assert!(
            run.read(made) == read(&picture).as_bytes(),
            "run examples/tutorial/draw.py for {made}"
        );
    }
}

#[test]
fn links_lead_to_files() {
    for page in pages() {
        let text = read(&page);
        let targets = text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.contains([':', ' '])) {
            assert!(
                root().join(&page).with_file_name(target).exists(),
                "{}: {target}",
                page.display()
            );
        }
    }
}

#[test]
fn every_diagnostic_code_has_a_page_and_every_page_a_code() {
    let sources = ["findings/finding.rs", "findings/warning.rs", "deck/model/signature.rs"];
    let sources = sources.map(|file| read(Path::new("src").join(file))).concat();
    let rests = ["=> \"", "Signature::new(\""].map(|before| sources.split(before).skip(1));
    let codes = rests.into_iter().flatten().filter_map(|rest| rest.split('"').next());
    let pages = files_in("docs/diagnostics");
    let pages = pages.iter().filter_map(|page| page.file_stem()?.to_str());
    assert_eq!(BTreeSet::from_iter(codes.chain(["deck", "example"])), BTreeSet::from_iter(pages));
}

#[test]
fn the_editor_grammar_knows_every_reserved_word() {
    let grammar: serde_json::Value =
        serde_json::from_str(&read("editors/syntaxes/psmdrc.tmLanguage.json")).unwrap();
    let (patterns, pest) = (grammar["repository"].to_string(), read("grammar/deck.pest"));
    let known: BTreeSet<&str> = patterns.split(['(', '|', ')']).collect();
    for rule in [
        "\nkeyword =",
        "\ncontrol_word =",
        "\ngraph_kind =",
        "\noutcome ",
        "\nlayer_operator =",
        "\nfree_operator ",
    ] {
        let body = pest.split(rule).nth(1).unwrap().split('}').next().unwrap();
        for word in body.split('"').skip(1).step_by(2) {
            assert!(known.contains(word), "{word}");
        }
    }
}
