//! `psmdrc fix`.

use std::path::PathBuf;
use std::sync::Arc;

use super::reporting::ReportArgs;
use super::session::{Inputs, Session};
use super::{Failure, Terminal, Verdict};
use crate::db::Wanted;
use crate::deck::Rule;
use crate::repair::Library;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// Write the repaired layout to this GDSII file
    #[arg(short, long, value_name = "FILE.gds")]
    output: PathBuf,
    #[command(flatten)]
    report: ReportArgs,
}

pub(super) fn run(args: &Args, terminal: &Terminal) -> Result<Verdict, Failure> {
    let session = Session::open(&args.inputs, terminal)?;
    let (rules, mut reporter) = (session.rules()?, args.report.prepare(session.outputs())?);
    let output = reporter.claim(&args.output)?;
    let is_chosen = |rule: &Rule| rules.iter().any(|&chosen| std::ptr::eq(chosen, rule));
    let graphs = session.deck.rules.iter().enumerate();
    let graphs: Vec<usize> = graphs
        .filter(|(_, rule)| is_chosen(rule) && changes_the_layout(rule))
        .map(|rule| rule.0)
        .collect();
    if graphs.is_empty() {
        return Err(Failure::new(
            "nothing to repair with: no conflict graph of this run has a `fix space`, `fix widen` or `fix layer-move`",
        ));
    }
    let original = Arc::new(session.read_layout(&Wanted::All)?);
    let (cells, settings) = (session.cells(&original)?, session.settings(&original));
    let mut library = Library::new(settings, original.clone());
    let (levels, progress) = (library.levels(&cells), &terminal.progress);
    progress.stage("repairing", levels.iter().map(Vec::len).sum());
    library
        .repair(&levels, &graphs, &|| progress.step("repair"))
        .map_err(|error| session.pass_failure(error))?;

    // A cell below those that were asked for is reported too, if there is anything to say of it.
    let mut reported = cells.clone();
    let noteworthy =
        library.repairs.iter().filter(|(_, repair)| repair.changed || !repair.blocked.is_empty());
    reported.extend(noteworthy.map(|(&cell, _)| cell));
    reported.sort_by_key(|&cell| &library.layout.cells[cell].name);
    reported.dedup();
    let mut findings = session.check(&library.layout, &reported, &rules)?;
    findings
        .cells
        .iter_mut()
        .for_each(|cell| cell.repair = library.repairs.get(&cell.cell).cloned());
    reporter.claim_pictures(&findings)?;
    output.write(|out| library.layout.write(out))?;
    reporter.deliver_repair(findings, || session.check(&original, &reported, &rules), terminal)
}

fn changes_the_layout(rule: &Rule) -> bool {
    let mut fixes = rule.colouring().into_iter().flat_map(|colouring| &colouring.fixes);
    fixes.any(|fix| !fix.kind.is_cut())
}
