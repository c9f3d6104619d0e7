//! `psmdrc fmt`.

use std::collections::BTreeSet;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use super::output::{self, Outputs};
use super::{Failure, Verdict};
use crate::deck::{self, paths, shipped};
use crate::report::{deck_errors, printable};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Decks, folders whose .rule files to take, or - to read standard input and print
    #[arg(required = true, value_hint = clap::ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// Change nothing; list the files that are not formatted, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
}

/// A file that cannot be formatted is left as it is, and does not hold up the others.
pub(super) fn run(args: &Args) -> Result<Verdict, Failure> {
    let (mut failures, mut differs) = (String::new(), false);
    for path in files(&args.paths)? {
        match format(&path, args.check) {
            Ok(is_changed) => differs |= is_changed,
            Err(failure) => failures += &failure.0,
        }
    }
    match failures.is_empty() {
        true => Ok(Verdict::failed_if(args.check && differs)),
        false => Err(Failure(failures)),
    }
}

/// Each once, whatever names it has.
fn files(named: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
    let mut files = Vec::new();
    for path in named {
        if !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let found: Result<Vec<_>, _> = paths::decks_in(path, usize::MAX).collect();
        match found.map_err(|error| Failure::in_file(path, error))? {
            found if found.is_empty() => return Err(Failure::in_file(path, "holds no .rule file")),
            found => files.extend(found),
        }
    }
    let mut seen = BTreeSet::new();
    files.retain(|path| seen.insert(paths::real(path)));
    Ok(files)
}

/// Whether the formatted file differs.
fn format(path: &Path, only_checks: bool) -> Result<bool, Failure> {
    if shipped::full_name(path).is_some() {
        return Err(Failure::in_file(path, "is a shipped deck, and no file"));
    }
    let is_piped = path == Path::new("-");
    let read = match is_piped {
        true => deck::formatted_file("<stdin>".as_ref(), Ok(io::stdin())),
        false => deck::formatted_file(path, File::open(path)),
    };
    let [old, new] = read.map_err(|errors| Failure(deck_errors(&errors, true)))?;
    let name = printable(&path.to_string_lossy());
    if only_checks && old != new {
        let [old, new] = [&old, &new].map(|bytes| deck::decode(bytes));
        let same = old.chars().zip(new.chars()).take_while(|(old, new)| old == new);
        let line = 1 + same.filter(|it| it.0 == '\n').count();
        output::print(|out| writeln!(out, "{name}:{line}: not formatted"))?;
    } else if is_piped && !only_checks {
        output::print(|out| out.write_all(&new))?;
    } else if old != new {
        // The new file is renamed into place, which a file's own permissions would not stop.
        if !path.metadata().is_ok_and(|it| it.is_file() && !it.permissions().readonly()) {
            return Err(Failure::in_file(path, "is read-only, or no regular file"));
        }
        if path.extension().is_some_and(|it| it == "gz") {
            return Err(Failure::in_file(
                path,
                "is named as if compressed, which a deck cannot be",
            ));
        }
        Outputs::beside([]).claim(path)?.write(|out| out.write_all(&new))?;
        output::print(|out| writeln!(out, "formatted {name}"))?;
    }
    Ok(old != new)
}
