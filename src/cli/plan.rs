//! `psmdrc plan`.

use super::session::DeckArgs;
use super::{Failure, Verdict, output};
use crate::report::printable;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    deck: DeckArgs,
}

pub(super) fn run(args: &Args) -> Result<Verdict, Failure> {
    let plan = args.deck.load()?.plan_text();
    output::print(|out| plan.lines().try_for_each(|line| writeln!(out, "{}", printable(line))))?;
    Ok(Verdict::Passed)
}
