//! `psmdrc route`.

use std::path::PathBuf;

use super::patterns::one_of;
use super::reporting::ReportArgs;
use super::session::{Inputs, Session};
use super::{Failure, Terminal, Verdict};
use crate::db::{CellId, Layout, Wanted};
use crate::deck::{Budget, Deck, Routing};
use crate::engine;
use crate::findings::unrouted_nets;
use crate::geometry::{Layer, Shape};
use crate::route::{RoutedCell, crowded_parent, route_cell};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// Write the routed layout to this file: OASIS if it ends in .oas, else GDSII
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The most interference on a net, on each layer: an area such as 8000nm2, a percentage of the
    /// worst net's when optics is ignored, or none [default: the deck's]
    #[arg(long, value_name = "BUDGET")]
    budget: Option<Budget>,
    /// The `routing` block to follow, if the deck has several
    #[arg(long, value_name = "NAME")]
    routing: Option<String>,
    #[command(flatten)]
    report: ReportArgs,
}

pub(super) fn run(args: &Args, terminal: &Terminal) -> Result<Verdict, Failure> {
    let session = Session::open(&args.inputs, terminal)?;
    let (deck, rules) = (&session.deck, session.chosen_rules()?);
    let routing = chosen_routing(deck, args.routing.as_deref())?;
    let mut reporter = args.report.prepare(session.outputs())?;
    let output = reporter.claim(&args.output)?;

    let layout = session.read_layout(&Wanted::All)?;
    let cells = session.cells(&layout)?;
    refuse_nested(&layout, &cells)?;

    terminal.progress.stage("routing", cells.len());
    let (settings, budget) = (session.settings(&layout), args.budget.unwrap_or(*routing.budget));
    let mut routed = Vec::new();
    for &cell in &cells {
        let result = route_cell(settings, (&layout, cell), routing, budget, &rules);
        routed.push(result.map_err(|error| session.pass_failure(error))?);
        terminal.progress.step(&routing.name);
    }
    if routed.iter().all(|cell| cell.nets.is_empty()) {
        let [a, b] = [routing.horizontal, routing.vertical].map(|layer| layer.gds.layer);
        let why = format!("nothing to route: there is no label on GDS layer {a} or {b}");
        return Err(Failure::in_file(&args.inputs.layout, why));
    }

    let after = layout.edited(|editor| {
        for (&cell, routed) in cells.iter().zip(&routed) {
            for &(layer, rect) in &routed.added {
                editor.draw(cell, layer, &Layer::from_shapes(Shape::rectangle(rect)), &[]);
            }
        }
    });
    let after = after.map_err(|error| session.layout_failure(error))?;
    // The router saw each cell alone, so the cells above are examined now, and checked with it.
    let wired = cells.iter().zip(&routed).filter(|it| !it.1.added.is_empty());
    let mut is_above = layout.with_ancestors(wired.map(|it| *it.0));
    cells.iter().for_each(|&cell| is_above[cell] = false);
    let space =
        settings.whole(routing.pitch).and_then(|it| Ok(it - settings.whole(routing.width)?));
    let space = space.map_err(|error| session.pass_failure(error))?;
    let crowded = crowded_parent([&layout, &after], &cells, &is_above, (deck, routing), space);
    if let Some(parent) = crowded.map_err(|error| session.layout_failure(error))? {
        let name = &layout.cells[parent].name;
        let why = format!(
            "in {name}, the new wires of a cell that it places would meet or crowd other shapes: route {name} itself"
        );
        return Err(Failure::in_file(&args.inputs.layout, why));
    }
    let tops = layout.top_cells().filter(|&top| is_above[top] && !rules.is_empty());
    let checked: Vec<CellId> = cells.iter().copied().chain(tops).collect();
    let findings = engine::run_rules(settings, &after, &checked, &rules, &|_| ());
    let mut findings = findings.map_err(|error| session.pass_failure(error))?;
    for (index, RoutedCell { nets, .. }) in routed.into_iter().enumerate() {
        let unrouted = unrouted_nets(routing, index, &nets);
        findings.cells[index].rules.push(unrouted);
        findings.cells[index].nets = nets;
    }
    reporter.claim_pictures(&findings)?;
    output.write(|out| after.write(output.format(), out))?;
    reporter.deliver(findings, terminal)
}

fn chosen_routing<'a>(deck: &'a Deck, name: Option<&str>) -> Result<&'a Routing, Failure> {
    let blocks = deck.routings.iter().map(|routing| (routing.name.as_str(), routing));
    one_of(blocks.collect(), name, "`routing` block", "--routing")
}

/// A cell's wires could run into those of a cell that it places.
fn refuse_nested(layout: &Layout, cells: &[CellId]) -> Result<(), Failure> {
    let mut chosen_within: Vec<Option<CellId>> = vec![None; layout.cells.len()];
    cells.iter().for_each(|&cell| chosen_within[cell] = Some(cell));
    for &cell in &layout.bottom_up {
        let below = layout.cells[cell].instances.iter().find_map(|child| chosen_within[child.cell]);
        if let Some((outer, inner)) = chosen_within[cell].zip(below) {
            let [outer, inner] = [outer, inner].map(|cell| &layout.cells[cell].name);
            return Err(Failure::new(format!(
                "{outer} contains {inner}: route them in separate runs"
            )));
        }
        chosen_within[cell] = chosen_within[cell].or(below);
    }
    Ok(())
}
