//! `psmdrc decks`.

use std::path::PathBuf;

use super::{Failure, Verdict, output};
use crate::deck::shipped;
use crate::report;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Print this one, such as @freepdk45/drc
    name: Option<PathBuf>,
}

pub(super) fn run(args: &Args) -> Result<Verdict, Failure> {
    if let Some(name) = &args.name {
        let text = shipped::text(name).ok_or_else(|| {
            Failure::in_file(name, "is no shipped deck; `psmdrc decks` lists them")
        })?;
        output::print(|out| out.write_all(text.as_bytes()))?;
        return Ok(Verdict::Passed);
    }
    let mut rows = vec![vec!["deck".to_owned(), "title".to_owned()]];
    rows.extend(shipped::all().map(|(name, text)| {
        let title = text.lines().find_map(|line| line.strip_prefix("deck ")).unwrap_or("");
        vec![name.trim_end_matches(".rule").to_owned(), title.trim_matches('"').to_owned()]
    }));
    output::print(|out| report::write_table(&rows, out))?;
    Ok(Verdict::Passed)
}
