//! `psmdrc check`.

use super::reporting::ReportArgs;
use super::session::{Inputs, Session};
use super::{Failure, Terminal, Verdict};
use crate::engine;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    report: ReportArgs,
}

pub(super) fn run(args: &Args, terminal: &Terminal) -> Result<Verdict, Failure> {
    let session = Session::open(&args.inputs, terminal)?;
    let (rules, reporter) = (session.rules()?, args.report.prepare(session.outputs())?);
    let layout = session.read_layout(&engine::wanted_layers(
        &session.deck,
        &rules,
        session.deck.outline.map(|outline| outline.layer),
    ))?;
    reporter.deliver(session.check(&layout, &session.cells(&layout)?, &rules)?, terminal)
}
