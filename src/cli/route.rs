//! `psmdrc route`.

use std::path::{Path, PathBuf};

use super::patterns::one_of;
use super::reporting::{ReportArgs, text_within};
use super::session::{Inputs, Session};
use super::{Failure, Terminal, Verdict};
use crate::db::{CellId, Label, Layout, Wanted};
use crate::deck::{Budget, Deck, NetBudget, Routing};
use crate::engine;
use crate::findings::{RuleFindings, unrouted_nets};
use crate::route::{Job, RoutedCell, crowded_parent, labelled_pins};

const MOST_DEF_BYTES: u64 = 1 << 30;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// Write the routed layout to this file: DEF if it ends in .def, OASIS if in .oas, else GDSII
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Route this placed design, whose cells the layout holds
    #[arg(long, value_name = "FILE.def", conflicts_with = "cell")]
    def: Option<PathBuf>,
    /// The most interference on a net, on each layer: an area such as 8000nm2, a percentage of the
    /// worst net's when optics is ignored, or none [default: the deck's]
    #[arg(long, value_name = "BUDGET")]
    budget: Option<Budget>,
    /// A tighter budget for the nets whose names fit, such as 'clk*=4000nm2'
    #[arg(long, value_name = "NETS=BUDGET", value_parser = net_budget)]
    net_budget: Vec<NetBudget>,
    /// The `routing` block to follow, if the deck has several
    #[arg(long, value_name = "NAME")]
    routing: Option<String>,
    #[command(flatten)]
    report: ReportArgs,
}

fn net_budget(text: &str) -> Result<NetBudget, String> {
    let (nets, budget) =
        text.rsplit_once('=').ok_or("write it as NETS=BUDGET, such as clk=4000nm2")?;
    Ok(NetBudget::new(nets.trim(), budget.parse()?))
}

pub(super) fn run(args: &Args, terminal: &Terminal) -> Result<Verdict, Failure> {
    let session = Session { given: args.def.as_deref(), ..Session::open(&args.inputs, terminal)? };
    let (deck, rules) = (&session.deck, session.chosen_rules()?);
    let routing = chosen_routing(deck, args.routing.as_deref())?;
    let mut reporter = args.report.prepare(session.outputs())?;
    let output = reporter.claim(&args.output)?;
    let name = args.output.to_string_lossy().to_ascii_lowercase();
    let writes_def = name.trim_end_matches(".gz").ends_with(".def");
    if writes_def && args.def.is_none() {
        return Err(Failure::in_file(
            &args.output,
            "DEF is written only of a design that --def gives",
        ));
    }

    let source = args.def.as_deref().unwrap_or(&args.inputs.layout);
    let text =
        args.def.as_deref().map(|path| read_def(path, session.limits().bytes)).transpose()?;
    let mut layout = session.read_layout(&Wanted::All)?;
    let settings = session.settings(&layout);
    let (design, cells, pins) = if let Some(text) = &text {
        let design;
        (design, layout) = engine::place_design(settings, &layout, text)
            .map_err(|it| Failure::in_file(source, it))?;
        let metals = Vec::from_iter(routing.metals().map(|metal| metal.drawn.gds));
        let pins =
            design.pins_of_nets(&layout, &metals).map_err(|it| Failure::in_file(source, it))?;
        (Some(design), Vec::from_iter(layout.top_cells()), vec![pins])
    } else {
        let cells = session.cells(&layout)?;
        refuse_nested(&layout, &cells)?;
        let pins = cells.iter().map(|&cell| labelled_pins(&layout, cell, routing));
        let pins = pins.collect::<Result<_, _>>().map_err(|error| session.layout_failure(error))?;
        (None, cells, pins)
    };
    let net_budgets = &[&routing.net_budgets[..], &args.net_budget].concat();
    refuse_idle(&pins, routing, net_budgets, design.is_some())
        .map_err(|why| Failure::in_file(source, why))?;

    terminal.progress.stage("routing", cells.len());
    let budget = args.budget.unwrap_or(*routing.budget);
    let job = Job {
        settings,
        layout: &layout,
        design: design.as_ref(),
        routing,
        budget,
        net_budgets,
        rules: &rules,
    };
    let mut routed = Vec::new();
    for (&cell, pins) in cells.iter().zip(pins) {
        routed.push(job.route(cell, pins).map_err(|error| session.pass_failure(error))?);
        terminal.progress.step(&routing.name);
    }

    let mut wired = Vec::new();
    let after = layout.edited(|editor| {
        for (&cell, routed) in cells.iter().zip(&routed) {
            for (layer, shapes) in routed.added(routing) {
                editor.draw(cell, layer, &shapes, &[]);
                wired.push(cell);
            }
        }
    });
    let after = after.map_err(|error| session.layout_failure(error))?;
    // The router saw each cell alone, so the cells above are examined now, and checked with it.
    let mut is_above = layout.with_ancestors(wired);
    cells.iter().for_each(|&cell| is_above[cell] = false);
    let crowded = crowded_parent([&layout, &after], &cells, &is_above, (settings, routing));
    if let Some(parent) = crowded.map_err(|error| session.pass_failure(error))? {
        let name = &layout.cells[parent].name;
        let why = format!(
            "in {name}, the new wires of a cell that it places would meet or crowd other shapes: route {name} itself"
        );
        return Err(Failure::in_file(&args.inputs.layout, why));
    }
    let tops = layout.top_cells().filter(|&top| is_above[top] && !rules.is_empty());
    let checked: Vec<CellId> = cells.iter().copied().chain(tops).collect();
    terminal.progress.stage("checking", checked.len() * rules.len());
    let done = |rule: &RuleFindings| terminal.progress.step(rule.name);
    let findings = engine::run_rules(settings, &after, &checked, &rules, &done);
    let mut findings = findings.map_err(|error| session.pass_failure(error))?;
    for (index, RoutedCell { nets, .. }) in routed.iter().enumerate() {
        let unrouted = unrouted_nets(routing, index, nets);
        findings.cells[index].rules.push(unrouted);
        findings.cells[index].nets = nets.clone();
    }
    reporter.claim_pictures(&findings)?;
    match design.filter(|_| writes_def) {
        Some(design) => output.write(|out| design.write(&routed[0].wiring(deck, routing), out))?,
        None => output.write(|out| after.write(output.format(), out))?,
    }
    reporter.deliver(findings, terminal)
}

fn read_def(path: &Path, most: u64) -> Result<String, Failure> {
    let most = most.min(MOST_DEF_BYTES);
    let text = text_within(path, most).map_err(|error| Failure::in_file(path, error))?;
    text.ok_or_else(|| Failure::in_file(path, format!("is larger than {most} bytes uncompressed")))
}

/// A run without nets would look like a pass, and a budget for no net is surely misspelt.
fn refuse_idle(
    pins: &[Vec<Label>],
    routing: &Routing,
    budgets: &[NetBudget],
    is_design: bool,
) -> Result<(), String> {
    let mut names = pins.iter().flatten().map(|label| &label.text);
    let numbers = Vec::from_iter(routing.metals().map(|metal| metal.drawn.gds.layer.to_string()));
    let unused = budgets.iter().find(|budget| !names.clone().any(|name| budget.covers(name)));
    match (names.next(), unused) {
        (None, _) if is_design => Err("nothing to route: no net in `NETS` has a pin".into()),
        (None, _) => Err(format!(
            "nothing to route: there is no label on GDS layer {}",
            numbers.join(" or ")
        )),
        (_, Some(budget)) => {
            Err(format!("there is a budget for {:?}, but no net has such a name", budget.nets))
        }
        _ => Ok(()),
    }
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
