//! Nets in words and in the report's units: the text table, the JSON records and the errors.

use std::io::{self, Write};

use serde::Serialize;

use super::summary::counted;
use super::{printable, table};
use crate::db::Unit;
use crate::deck::Routing;
use crate::findings::{Findings, Net, NetFailure, RuleFindings, Severity, Violation, Violations};
use crate::geometry::Rect;

#[derive(Serialize)]
pub(super) struct Record<'a> {
    name: &'a str,
    routing: &'a str,
    routed: bool,
    pins: usize,
    length: f64,
    vias: usize,
    cost: Option<Cost>,
    budget: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    failure: Option<Failure>,
}

#[derive(Clone, Copy, Serialize)]
struct Cost {
    horizontal: f64,
    vertical: f64,
}

#[derive(Serialize)]
struct Failure {
    reason: &'static str,
    detail: String,
    #[serde(skip)]
    at: Option<Rect>,
}

/// In nm², to a tenth.
pub(super) fn area(unit: Unit, square_units: f64) -> f64 {
    (square_units * unit.to_nanometres(1.0).powi(2) * 10.0).round() / 10.0
}

/// Of one cell's nets.
pub(super) fn records<'a>(findings: &'a Findings, nets: &'a [Net]) -> Vec<Record<'a>> {
    let unit = findings.layout.unit;
    let record = |net: &'a Net| {
        let (routing, cost) = (&findings.deck.routings[net.routing], net.cost);
        Record {
            name: &net.name,
            routing: &routing.name,
            routed: net.failure.is_none(),
            pins: net.pins.len(),
            length: unit.to_micrometres(net.length()),
            vias: net.vias.len(),
            cost: cost.map(|[x, y]| Cost { horizontal: area(unit, x), vertical: area(unit, y) }),
            budget: net.budget.map(|budget| area(unit, budget)),
            failure: net.failure.map(|why| failure(findings, routing, nets, why)),
        }
    };
    nets.iter().map(record).collect()
}

fn failure(findings: &Findings, routing: &Routing, nets: &[Net], failure: NetFailure) -> Failure {
    let unit = findings.layout.unit;
    let (point, name) = (|at: Rect| unit.point_text(at.centre()), |net: usize| &nets[net].name);
    let layer =
        |level: usize| &findings.deck.layers[[routing.horizontal, routing.vertical][level].id].name;
    let about = |cost, level| format!("about {:.0}nm2 on {}", area(unit, cost), layer(level));
    let (reason, at, detail) = match failure {
        NetFailure::StrayLabel(at) => {
            ("stray-label", Some(at), format!("its label at {} is on no shape", point(at)))
        }
        NetFailure::Shorted(at, net) => {
            ("shorted", Some(at), format!("its pin at {} is labelled {} too", point(at), name(net)))
        }
        NetFailure::Joined(at, net) => (
            "shorted",
            Some(at),
            format!("drawn vias join its pin at {} to {}", point(at), name(net)),
        ),
        NetFailure::NoAccess(at) => {
            ("no-access", Some(at), format!("no free track leads into its pin at {}", point(at)))
        }
        NetFailure::WalledIn(at) => {
            ("walled-in", Some(at), format!("obstacles cut off its pin at {}", point(at)))
        }
        NetFailure::Crowded => ("crowded", None, "other nets' wires are in the way".into()),
        NetFailure::OverBudget { level, cost } => {
            ("over-budget", None, format!("the best path found takes {}", about(cost, level)))
        }
        NetFailure::Harms { net, level, cost } => {
            let (net, cost) = (name(net), about(cost, level));
            ("harms-another", None, format!("the best path found would raise {net} to {cost}"))
        }
        NetFailure::OddCycle { level } => {
            ("odd-cycle", None, format!("every path found closes an odd cycle on {}", layer(level)))
        }
    };
    Failure { reason, detail, at }
}

/// An error for each of a cell's nets that is unrouted.
pub(crate) fn unrouted_nets<'a>(
    findings: &Findings,
    routing: &'a Routing,
    nets: &[Net],
) -> RuleFindings<'a> {
    let violation = |(record, net): (Record, &Net)| {
        let Failure { detail, at, .. } = record.failure?;
        let at = at.or(net.pins.iter().copied().reduce(Rect::hull)).unwrap_or_default();
        let within = record.budget.map(|budget| format!(", within {budget}nm2 on each layer"));
        let demand = format!("every net must be routed{}", within.unwrap_or_default());
        Some(Violation::new(
            at,
            format!("net {} is unrouted: {detail}", net.name),
            routing.span,
            demand,
        ))
    };
    let found = records(findings, nets).into_iter().zip(nets).filter_map(violation).collect();
    let group =
        Violations::of("unrouted-net", Severity::Error, found, |it| it.at, |it, _| it.clone());
    RuleFindings::new(&routing.name, "routing", [group])
}

/// For each cell, the costliest nets and then the totals.
pub(super) fn write(findings: &Findings, shown: usize, out: &mut dyn Write) -> io::Result<()> {
    for cell in findings.cells.iter().filter(|cell| !cell.nets.is_empty()) {
        let nets = records(findings, &cell.nets);
        let mut routed: Vec<_> = nets.iter().filter_map(|net| Some((net, net.cost?))).collect();
        let worst = |cost: Cost| cost.horizontal.max(cost.vertical);
        routed.sort_by(|a, b| worst(b.1).total_cmp(&worst(a.1)));
        let heading = ["net", "pins", "length (um)", "vias", "horizontal (nm2)", "vertical (nm2)"];
        let mut rows = vec![heading.map(String::from).to_vec()];
        rows.extend(routed.iter().take(shown).map(|&(net, cost)| row(net, cost)));
        if rows.len() > 1 {
            table::write(&rows, out)?;
            if let more @ 1.. = routed.len().saturating_sub(shown) {
                writeln!(
                    out,
                    "… and {more} that cost no more; --show N or --format json lists them"
                )?;
            }
        }
        let budget = nets[0].budget.map_or("with no budget".into(), |b| format!("within {b}nm2"));
        writeln!(
            out,
            "{}: {}: {} of {} routed {budget}; {:.2}um of wire, {}\n",
            printable(findings.name_of(cell.cell)),
            nets[0].routing,
            routed.len(),
            counted(nets.len(), "net"),
            nets.iter().map(|net| net.length).sum::<f64>(),
            counted(nets.iter().map(|net| net.vias).sum(), "via"),
        )?;
    }
    Ok(())
}

fn row(net: &Record, cost: Cost) -> Vec<String> {
    vec![
        net.name.into(),
        net.pins.to_string(),
        format!("{:.3}", net.length),
        net.vias.to_string(),
        format!("{:.1}", cost.horizontal),
        format!("{:.1}", cost.vertical),
    ]
}
