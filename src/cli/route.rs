//! `psmdrc route`.

use std::path::PathBuf;

use super::patterns::one_of;
use super::reporting::ReportArgs;
use super::session::{Inputs, Session};
use super::{Failure, Terminal, Verdict};
use crate::db::{self, CellId, Layout, OwnedElement};
use crate::deck::{Budget, Deck, Routing};
use crate::engine;
use crate::findings::Warning;
use crate::geometry::Shape;
use crate::route::{RoutedCell, layers_read, route_cell};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// Write the routed layout to this GDSII file
    #[arg(short, long, value_name = "FILE.gds")]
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

    let wanted = engine::wanted_layers(deck, &rules, layers_read(deck, routing));
    let original = session.layout_bytes()?;
    let layout = session.parse_layout(original.as_slice(), &wanted)?;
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

    // The deck's rules run on the bytes that are written, not on the router's idea of them.
    let written = with_wires(&session, &original, &layout, &cells, &routed)?;
    let after = session.parse_layout(written.as_slice(), &wanted)?;
    let mut findings = session.check(&after, &cells, &rules)?;
    findings.warnings.extend(unchecked_parents(&layout, &cells, &routed));
    for (index, RoutedCell { nets, .. }) in routed.into_iter().enumerate() {
        let unrouted = crate::report::unrouted_nets(&findings, routing, &nets);
        findings.cells[index].rules.push(unrouted);
        findings.cells[index].nets = nets;
    }
    reporter.claim_pictures(&findings)?;
    output.write(|out| out.write_all(&written))?;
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

/// The new wires may run into what a parent draws, and no parent is checked.
fn unchecked_parents(layout: &Layout, cells: &[CellId], routed: &[RoutedCell]) -> Vec<Warning> {
    let mut is_wired = vec![false; layout.cells.len()];
    cells.iter().zip(routed).for_each(|(&cell, routed)| is_wired[cell] = !routed.added.is_empty());
    let warn = |parent: CellId| {
        let placed = layout.cells[parent].instances.iter().find(|child| is_wired[child.cell])?;
        let [parent, child] = [parent, placed.cell].map(|cell| &layout.cells[cell].name);
        let message =
            format!("{parent} places {child}, whose new wires were not checked against its shapes");
        Some(Warning { code: "placed-cell", message, deck: None })
    };
    layout.cell_ids().filter_map(warn).collect()
}

/// A copy of the file with the wires and vias added to their cells.
fn with_wires(
    session: &Session,
    original: &[u8],
    layout: &Layout,
    cells: &[CellId],
    routed: &[RoutedCell],
) -> Result<Vec<u8>, Failure> {
    let mut additions = std::collections::BTreeMap::new();
    for (&cell, routed) in cells.iter().zip(routed) {
        let mut elements = Vec::new();
        for (layer, shape) in
            routed.added.iter().filter_map(|&(layer, rect)| Some((layer, Shape::rectangle(rect)?)))
        {
            let drawn = OwnedElement::drawing(layer, &shape);
            elements.extend(drawn.map_err(|error| session.layout_failure(error.into()))?);
        }
        additions.insert(layout.cells[cell].name.as_str(), elements);
    }
    let mut written = Vec::new();
    let add = |name: &str, elements: &mut Vec<_>| elements.extend_from_slice(&additions[name]);
    db::rewrite(original, &mut written, session.limits(), |name| additions.contains_key(name), add)
        .map_err(|error| session.layout_failure(error))?;
    Ok(written)
}
