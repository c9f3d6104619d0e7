//! `psmdrc library`.

use std::path::PathBuf;

use super::reporting::ReportArgs;
use super::session::{Inputs, Session};
use super::{Failure, Terminal, Verdict};
use crate::db::Layout;
use crate::deck::{LayerId, Rule};
use crate::signoff::Members;
use crate::{engine, report};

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
    /// List the edges of cells that a placer must not abut in this CSV file
    #[arg(long, value_name = "FILE.csv")]
    keep_apart: Option<PathBuf>,
}

pub(super) fn run(args: &Args, terminal: &Terminal) -> Result<Verdict, Failure> {
    let session = Session::open(&args.inputs, terminal)?;
    let (deck, rules) = (&session.deck, session.rules()?);
    let outline = outline(&session)?;
    let mut reporter = args.report.prepare(session.outputs())?;
    let heat_map = args.heat_map.as_deref().map(|path| reporter.claim(path)).transpose()?;
    let keep_apart = args.keep_apart.as_deref().map(|path| reporter.claim(path)).transpose()?;
    let layout = session.read_layout(&engine::wanted_layers(deck, &rules, [outline]))?;
    let (settings, members) = (session.settings(&layout), members(&session, &layout, &rules)?);
    let mut findings = session.check(&layout, &members.cells(), &rules)?;
    terminal.progress.stage("abutting", members.outlined().len());
    let mut library = members
        .abut(settings, &mut findings, &rules, &|| terminal.progress.step("abutments"))
        .map_err(|error| session.pass_failure(error))?;
    reporter.annotate(&mut findings, Some(&mut library));
    reporter.claim_pictures(&findings)?;
    if let Some(heat_map) = heat_map {
        heat_map.write(|out| report::write_heat_map(&findings, &library, out))?;
    }
    if let Some(keep_apart) = keep_apart {
        keep_apart.write(|out| report::write_keep_apart(&findings, &library, out))?;
    }
    reporter.publish(&findings, None, Some(&library), terminal)
}

fn outline(session: &Session) -> Result<LayerId, Failure> {
    session.deck.outline.map(|outline| outline.layer).ok_or_else(|| {
        Failure::new("the deck has no `outline` statement, which is needed to abut cells")
    })
}

/// The library's cells, of which at least one has an outline.
pub(super) fn members(
    session: &Session,
    layout: &Layout,
    rules: &[&Rule],
) -> Result<Members, Failure> {
    let (outline, inputs) = (outline(session)?, session.inputs);
    let named = (!inputs.cell.is_empty()).then(|| session.cells(layout)).transpose()?;
    let members = Members::new(session.settings(layout), layout, outline, rules, named)
        .map_err(|error| session.pass_failure(error))?;
    if members.outlined().len() == 0 {
        let message =
            format!("no cell has an outline on layer {}", session.deck.layers[outline].name);
        return Err(Failure::in_file(&inputs.layout, message));
    }
    Ok(members)
}
