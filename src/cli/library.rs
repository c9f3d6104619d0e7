//! `psmdrc library`.

use std::path::PathBuf;

use super::reporting::ReportArgs;
use super::session::{Inputs, Session};
use super::{Failure, Terminal, Verdict};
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
    let named = (!args.inputs.cell.is_empty()).then(|| session.cells(&layout)).transpose()?;
    let settings = session.settings(&layout);
    let members = Members::new(settings, &layout, outline, &rules, named)
        .map_err(|error| session.pass_failure(error))?;
    if members.outlined() == 0 {
        let message = format!("no cell has an outline on layer {}", deck.layers[outline].name);
        return Err(Failure::in_file(&args.inputs.layout, message));
    }
    let mut findings = session.check(&layout, &members.cells(), &rules)?;
    terminal.progress.stage("abutting", members.outlined());
    let mut library = members
        .abut(settings, &mut findings, &rules, &|| terminal.progress.step("abutments"))
        .map_err(|error| session.pass_failure(error))?;
    reporter.annotate(&mut findings, Some(&mut library));
    reporter.claim_pictures(&findings)?;
    if let Some(heat_map) = heat_map {
        heat_map.write(|out| report::write_heat_map(&findings, &library, out))?;
    }
    reporter.publish(&findings, None, Some(&library), terminal)
}
