//! `psmdrc library`.

use std::path::PathBuf;

use super::reporting::ReportArgs;
use super::session::{Inputs, Session};
use super::{Failure, Terminal, Verdict};
use crate::db::CellId;
use crate::{engine, report, signoff};

#[derive(clap::Args)]
#[command(mut_arg("cell", |cell| cell.help("Take the cells that match [default: every cell with an outline]")))]
pub(super) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    report: ReportArgs,
    /// Draw the matrix of failing abutments in this SVG file
    #[arg(long, value_name = "FILE.svg")]
    heat_map: Option<PathBuf>,
}

pub(super) fn run(args: &Args, terminal: &Terminal) -> Result<Verdict, Failure> {
    let session = Session::open(&args.inputs, terminal)?;
    let (deck, rules) = (&session.deck, session.rules()?);
    let outline = deck.outline.map(|outline| outline.layer).ok_or_else(|| {
        Failure::new("the deck has no `outline` statement, which `library` needs to abut cells")
    })?;
    let mut reporter = args.report.prepare(session.outputs())?;
    let heat_map = args.heat_map.as_deref().map(|path| reporter.claim(path)).transpose()?;
    let layout = session.read_layout(&engine::wanted_layers(deck, &rules, [outline]))?;
    let mut candidates: Vec<CellId> = if args.inputs.cell.is_empty() {
        layout.cell_ids().collect()
    } else {
        session.cells(&layout)?
    };
    candidates.sort_by_key(|&cell| &layout.cells[cell].name);
    let settings = session.settings(&layout);
    let outlined = signoff::outlined_cells(settings, &layout, outline, &candidates)
        .map_err(|error| session.pass_failure(error))?;
    if outlined.is_empty() {
        let message = format!("no cell has an outline on layer {}", deck.layers[outline].name);
        return Err(Failure::in_file(&args.inputs.layout, message));
    }
    let cells: Vec<CellId> = outlined.iter().map(|cell| cell.0).collect();
    let mut findings = session.check(&layout, &cells, &rules)?;
    let asked_for = |cell: CellId| !args.inputs.cell.is_empty() || layout.cells[cell].is_top;
    let left_out = candidates.into_iter().filter(|&cell| asked_for(cell) && !cells.contains(&cell));
    findings.warnings.extend(left_out.map(|cell| crate::findings::Warning {
        code: "no-outline",
        message: format!(
            "{} has no outline of its own, and was not checked",
            layout.cells[cell].name
        ),
        deck: None,
    }));
    terminal.progress.stage("abutting", cells.len());
    let mut library = signoff::abut_all(settings, &layout, &outlined, &rules, &|| {
        terminal.progress.step("abutments")
    })
    .map_err(|error| session.pass_failure(error))?;
    reporter.annotate(&mut findings, Some(&mut library));
    reporter.claim_pictures(&findings)?;
    if let Some(heat_map) = heat_map {
        heat_map.write(|out| report::write_heat_map(&findings, &library, out))?;
    }
    reporter.publish(&findings, None, Some(&library), terminal)
}
