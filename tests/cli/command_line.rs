//! Flags, exit codes, and the care taken over outputs.

#[cfg(unix)]
mod cut_short;

use std::io::Read;
use std::process::Stdio;

use crate::support::*;

const TWO_RULES: &str = "let space = 90nm
dark-field M.A on 1/0 { b = 10nm, B = space, phases = [1/101, 1/102] }
dark-field M.B on 1/0 { b = 10nm, B = 20nm, phases = [1/103, 1/104] }";

fn triangle() -> Run {
    Run::deck(TWO_RULES).boxes(METAL, TRIANGLE)
}

#[test]
fn set_overrides_a_constant() {
    let code = |flags: &[&str]| triangle().run("check", flags).code;
    assert_eq!([code(&[]), code(&["--set", "space=75nm"])], [1, 0]);
    triangle().run("check", &["--set", "spcae=75nm"]).is_refused("spcae");
    triangle().run("check", &["--set", "space"]).is_refused("NAME=VALUE");
}

#[test]
fn cells_are_the_top_ones_or_those_named() {
    let leaf = Cell::new("INV[1]").boxes(METAL, TRIANGLE);
    let run = Run::deck(TWO_RULES).cells([
        leaf,
        Cell::new("ROW").place("INV[1]", (0, 0)),
        Cell::new("INV1"),
    ]);
    let names = |flags: &[&str]| {
        run.report("check", flags).0["cells"]
            .as_array()
            .unwrap()
            .iter()
            .map(|cell| cell["name"].clone())
            .collect::<Vec<_>>()
    };
    assert_eq!(names(&[]), ["INV1", "ROW"]);
    assert_eq!(names(&["--cell", "INV*"]), ["INV1", "INV[1]"]);
    assert_eq!(names(&["--cell", "INV[1]", "--cell", "ROW"]), ["INV[1]", "ROW"]);
    run.run("check", &["--cell", "RAW"]).is_refused("matches no cell; the nearest is ROW");
}

#[test]
fn a_pattern_matches_characters_and_not_bytes() {
    let draw = |name| Cell::new(name).boxes(METAL, TRIANGLE);
    let run = Run::deck("check µ: width(1/0) >= 1nm\ncheck AB: width(1/0) >= 1nm");
    let run = run.cells(["a", "é", "éé", "x/y", "単"].map(draw));
    let names = |pattern| {
        let report = run.report("check", &["--cell", pattern]).0;
        let cells = report["cells"].as_array().unwrap().iter();
        cells.map(|cell| cell["name"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(
        ["?", "??", "[à-ï]", "[!é]", "[^a]", "x*", "{a,é{,?}}"].map(names),
        ["a é 単", "éé", "é", "a 単", "é 単", "x/y", "a é éé"]
    );
    run.run("check", &["--only", "?"]).says("not run: AB\n");
    run.run("check", &["--skip", "??"]).says("not run: AB\n");
}

#[test]
fn a_run_with_nothing_to_check_or_to_write_is_refused() {
    for (command, flags) in [("check", &[][..]), ("library", &[]), ("fix", &["-o", "out.gds"])] {
        let run = |deck: &str| Run::deck(deck).boxes(METAL, TRIANGLE);
        run("").run(command, flags).is_refused("no check");
        let deck = two_masks("fix space");
        run(&deck)
            .run(command, &[flags, &["--only", "DP", "--skip", "D?"]].concat())
            .is_refused("no rule");
        run(&deck).cells([]).run(command, flags).is_refused("no cell");
    }
    let run = Run::deck("check W: width(1/0) >= 1nm").boxes(METAL, TRIANGLE);
    run.run("check", &["--masks", "masks.gds"]).is_refused("would hold no masks");
    assert!(!run.path("masks.gds").exists());
}

#[test]
fn a_skipped_rule_never_looks_like_a_pass() {
    for flags in [&["--skip", "*.A"][..], &["--only", "M.B"], &["--only", "M.*", "--skip", "M.A"]] {
        let outcome = triangle().run("check", flags);
        assert!(outcome.says("not run: M.A").code == 0 && !outcome.stdout.contains("clean"));
        assert_eq!(triangle().report("check", flags).0["skipped"][0], "M.A");
    }
    triangle().run("check", &["--only", "M.C"]).is_refused("matches no rule");
    triangle().run("check", &["--skip", "*"]).is_refused("no rule to run");
    Run::deck("layer metal = 1/0").boxes(METAL, TRIANGLE).run("check", &[]).is_refused("no check");
}

#[test]
fn an_output_never_replaces_an_input() {
    let run = triangle()
        .file("deck.rule", "include \"rules/real.rule\"")
        .file("rules/real.rule", TWO_RULES);
    for input in ["layout.gds", "rules/../deck.rule", "rules/real.rule"] {
        let before = run.read(input);
        run.run("check", &["--masks", input]).is_refused("is an input");
        assert_eq!(run.read(input), before);
    }
    run.run("check", &["--masks", "rules"]).is_refused("is a folder");
    run.run("check", &["--masks", "gone/masks.gds"]).is_refused("cannot be written");
}

#[test]
fn a_failed_run_keeps_the_old_output() {
    let run = triangle().file("masks.gds", "old").file("layout.gds", "broken");
    run.run("check", &["--masks", "masks.gds"]).is_refused("not a GDSII or OASIS file");
    assert_eq!(run.read("masks.gds"), b"old");
}

#[cfg(unix)]
#[test]
fn a_link_to_an_input_is_an_input() {
    let run = triangle();
    std::os::unix::fs::symlink("layout.gds", run.path("link.gds")).unwrap();
    run.run("check", &["--masks", "link.gds"]).is_refused("is an input");
}

#[test]
fn an_output_named_gz_is_compressed() {
    let run = triangle();
    run.report("check", &["--masks", "masks.gds.gz"]);
    let plain = std::io::read_to_string(
        flate2::read::GzDecoder::new(&run.read("masks.gds.gz")[..]).take(4),
    );
    assert_eq!(plain.unwrap(), "\0\x06\0\x02");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly_with_its_verdict() {
    for format in ["text", "json", "yaml"] {
        let (run, (reader, writer)) = (triangle(), std::io::pipe().unwrap());
        drop(reader);
        let mut command = run.command(&[
            "check",
            "deck.rule",
            "layout.gds",
            "--format",
            format,
            "--masks",
            "masks.gds",
        ]);
        let output = command.stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(1), Vec::new()));
        assert_eq!(run.written("masks.gds").boxes((1, 103)).len(), 3);
    }
}

#[test]
fn missing_inputs_are_named() {
    triangle().psmdrc(&["check", "deck.rule", "gone.gds"]).is_refused("gone.gds");
    triangle().psmdrc(&["check", "gone.rule", "layout.gds"]).is_refused("gone.rule");
}

#[test]
fn completions_and_the_manual_cover_the_commands() {
    for arguments in [&["completions", "bash"][..], &["completions", "zsh"], &["man"]] {
        triangle().psmdrc(arguments).says("library").says("solver");
    }
}

#[test]
fn a_picture_replaces_no_other_output() {
    let run = Run::deck(two_masks("fix space")).boxes(METAL, TRIANGLE);
    run.run("fix", &["--svg", ".", "-o", "TOP.svg"]).is_refused("two outputs");
    assert!(!run.path("TOP.svg").exists());
}

#[test]
fn the_file_that_takes_the_report_is_not_replaced() {
    let run = Run::deck(two_masks("fix space")).boxes(METAL, TRIANGLE).file("log", "kept");
    let log = std::fs::File::options().append(true).open(run.path("log")).unwrap();
    let mut command = run.command(&["check", "deck.rule", "layout.gds", "--html", "log"]);
    assert_eq!(command.stdout(log).output().unwrap().status.code(), Some(2));
    assert_eq!(run.read("log"), b"kept");
    run.run("check", &["--html", "-"]).is_refused("/dev/stdout");
    run.run("check", &["--html", "new/"]).is_refused("is a folder");
}

#[cfg(unix)]
#[test]
fn a_link_to_a_file_that_is_yet_to_be_made_is_followed() {
    let run = Run::deck(two_masks("fix space")).boxes(METAL, TRIANGLE);
    std::os::unix::fs::symlink("page.html", run.path("link")).unwrap();
    run.run("check", &["--markers", "link", "--html", "page.html"]).is_refused("two outputs");
    run.run("check", &["--html", "link"]);
    assert!(run.path("link").is_symlink() && run.path("page.html").is_file());
}
