//! `psmdrc plan`.

use super::session::DeckArgs;
use super::{Failure, Verdict, output};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    deck: DeckArgs,
}

pub(super) fn run(args: &Args) -> Result<Verdict, Failure> {
    let plan = args.deck.load()?.plan_text();
    output::print(|out| out.write_all(plan.as_bytes()))?;
    Ok(Verdict::Passed)
}
