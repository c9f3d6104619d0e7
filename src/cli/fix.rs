//! `psmdrc fix`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::reporting::ReportArgs;
use super::session::{Inputs, Session};
use super::{Failure, Terminal, Verdict, check, library};
use crate::db::Wanted;
use crate::db::lef::Lef;
use crate::deck::Rule;
use crate::engine::{MaskFile, Surroundings};
use crate::findings::{Blocked, Findings};
use crate::masks;
use crate::repair::Library;
use crate::report;
use crate::signoff::Members;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// Write the repaired layout to this file: OASIS if it ends in .oas, else GDSII
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Repair the cells so that any placement of them in rows can be coloured
    #[arg(long)]
    placeable: bool,
    /// The cells' abstracts, whose pins keep most of their area and room for a via
    #[arg(long, value_name = "FILE.lef", requires = "lef_out")]
    lef: Option<PathBuf>,
    /// Write the abstracts of the repaired cells to this file
    #[arg(long, value_name = "FILE.lef", requires = "lef")]
    lef_out: Option<PathBuf>,
    #[command(flatten)]
    report: ReportArgs,
}

pub(super) fn run(args: &Args, terminal: &Terminal) -> Result<Verdict, Failure> {
    let session = Session { given: args.lef.as_deref(), ..Session::open(&args.inputs, terminal)? };
    let (rules, mut reporter) = (session.rules()?, args.report.prepare(session.outputs())?);
    let output = reporter.claim(&args.output)?;
    let lef_out = args.lef_out.as_deref().map(|path| reporter.claim(path)).transpose()?;
    let lef = args.lef.as_deref().map(read_lef).transpose()?;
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
    if let Some((path, lef)) = args.lef.as_deref().zip(lef.as_ref())
        && !lef.macros.iter().any(|it| original.cells.iter().any(|cell| cell.name == it.cell))
    {
        return Err(Failure::in_file(path, "has no MACRO for any cell of the layout"));
    }
    let members =
        args.placeable.then(|| library::members(&session, &original, &rules)).transpose()?;
    let marks = |layout| {
        let marks = members.as_ref().map(|members| members.placeable(settings, layout, &rules));
        marks.transpose().map(Option::flatten).map_err(|error| session.pass_failure(error))
    };
    let (rail_colours, as_drawn) =
        marks(&original)?.map(|marks| (marks.rail_colours, marks.cells)).unwrap_or_default();
    let in_rows = Vec::from_iter(members.iter().flat_map(Members::outlined));
    let mut library = Library::new(settings, original.clone());
    let hopeful = in_rows.iter().zip(&as_drawn).filter_map(|(&cell, mark)| {
        mark.as_ref().is_none_or(|mark| mark.hindrance.yields_to_repair()).then_some(cell)
    });
    library.rows = (hopeful.collect(), Surroundings::Rows(&rail_colours));
    library.lef = lef.as_ref();
    let (levels, progress) = (library.levels(&[&cells[..], &in_rows].concat()), &terminal.progress);
    progress.stage("repairing", levels.iter().map(Vec::len).sum());
    library
        .repair(&levels, &graphs, &|| progress.step("repair"))
        .map_err(|error| session.pass_failure(error))?;

    // A cell below those that were asked for is reported too, if there is anything to say of it.
    let mut reported = [&cells[..], &in_rows].concat();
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
    for (&cell, mark) in
        in_rows.iter().zip(marks(&library.layout)?.into_iter().flat_map(|it| it.cells))
    {
        let why = mark.map(|mark| report::why_unplaceable(&findings, &mark));
        let found = findings.cells.iter_mut().find(|found| found.cell == cell);
        let Some(repair) = found.and_then(|found| found.repair.as_mut()) else { continue };
        repair.placeable = Some(why.is_none());
        let reason = |message| format!("not placeable: {message}");
        repair.blocked.extend(why.map(|why| Blocked { at: why.at, reason: reason(why.message) }));
    }
    reporter.claim_pictures(&findings)?;
    let followed = library.followed_abstracts().map_err(|error| session.pass_failure(error))?;
    let followed = followed.map_err(|cell| {
        Failure::new(format!(
            "the macro of {cell} cannot follow the repair of cells below it; flatten that cell"
        ))
    })?;
    output.write(|out| library.layout.write(output.format(), out))?;
    if let Some((lef, lef_out)) = lef.as_ref().zip(lef_out) {
        lef_out.write(|out| lef.write(followed, out))?;
    }
    // The picture before takes the colours of the one after, so that the two can be compared.
    let after = std::cell::OnceCell::new();
    let before = |now: &Findings| {
        let masks = masks::flat(now).map_err(|error| session.layout_failure(error))?;
        let masks = after.get_or_init(|| MaskFile::new(masks));
        check::check_keeping(&session, masks, &original, &reported, &rules)
    };
    reporter.deliver_repair(findings, before, terminal)
}

fn read_lef(path: &Path) -> Result<Lef, Failure> {
    let bytes = std::fs::read(path).map_err(|error| Failure::in_file(path, error))?;
    Lef::read(bytes).map_err(|why| Failure::in_file(path, why))
}

fn changes_the_layout(rule: &Rule) -> bool {
    let mut fixes = rule.colouring().into_iter().flat_map(|colouring| &colouring.fixes);
    fixes.any(|fix| !fix.kind.is_cut())
}
