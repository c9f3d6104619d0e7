//! Nets in the report's units: the text table and the JSON records.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::Serialize;

use super::summary::counted;
use super::{Wording, printable, table};
use crate::deck::Axis;
use crate::findings::{Findings, Net};

#[derive(Serialize)]
pub(super) struct Record<'a> {
    name: &'a str,
    routing: &'a str,
    routed: bool,
    pins: usize,
    length: f64,
    lower_bound: f64,
    vias: usize,
    cost: Option<Cost>,
    layer_costs: Option<BTreeMap<&'a str, f64>>,
    budget: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    failure: Option<Failure>,
}

/// On the worst layer of each direction.
#[derive(Clone, Copy, Serialize)]
struct Cost {
    horizontal: f64,
    vertical: f64,
}

#[derive(Serialize)]
struct Failure {
    reason: &'static str,
    detail: String,
}

/// Of one cell's nets.
pub(super) fn records<'a>(findings: &'a Findings, nets: &'a [Net]) -> Vec<Record<'a>> {
    let unit = findings.layout.unit;
    let record = |net: &'a Net| {
        let routing = &findings.deck.routings[net.routing];
        let costs = || {
            routing.metals().zip(net.cost.iter().flatten()).filter_map(|(metal, &cost)| {
                let name = findings.deck.layers[metal.drawn.id].name.as_str();
                Some((metal.tracks?.direction, name, unit.to_square_nanometres(cost)))
            })
        };
        let [horizontal, vertical] = [Axis::Horizontal, Axis::Vertical]
            .map(|axis| costs().filter(|it| it.0 == axis).map(|it| it.2).fold(0.0, f64::max));
        let wording = Wording::new(findings, &routing.name);
        Record {
            name: &net.name,
            routing: &routing.name,
            routed: net.failure.is_none(),
            pins: net.pins.len(),
            length: unit.to_micrometres(net.length),
            lower_bound: unit.to_micrometres(net.lower_bound),
            vias: net.vias.len(),
            cost: net.cost.is_some().then_some(Cost { horizontal, vertical }),
            layer_costs: net.cost.is_some().then(|| costs().map(|it| (it.1, it.2)).collect()),
            budget: net.budget.map(|budget| unit.to_square_nanometres(budget)),
            failure: wording.failure(nets, net).map(|(reason, detail)| Failure { reason, detail }),
        }
    };
    nets.iter().map(record).collect()
}

/// For each cell, the costliest nets and then the totals.
pub(super) fn write(findings: &Findings, shown: usize, out: &mut dyn Write) -> io::Result<()> {
    for cell in findings.cells.iter().filter(|cell| !cell.nets.is_empty()) {
        let nets = records(findings, &cell.nets);
        let mut routed: Vec<_> = nets.iter().filter_map(|net| Some((net, net.cost?))).collect();
        let worst = |cost: Cost| cost.horizontal.max(cost.vertical);
        routed.sort_by(|a, b| worst(b.1).total_cmp(&worst(a.1)));
        let heading = [
            "net",
            "pins",
            "length (um)",
            "bound (um)",
            "vias",
            "horizontal (nm2)",
            "vertical (nm2)",
        ];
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
        let loosest = nets.iter().map(|net| net.budget).reduce(|a, b| Some(a?.max(b?))).flatten();
        let mut budget = loosest.map_or("with no budget".into(), |b| format!("within {b}nm2"));
        if let tighter @ 1.. = nets.iter().filter(|net| net.budget != loosest).count() {
            budget += &format!(" ({tighter} with a tighter one)");
        }
        writeln!(
            out,
            "{}: {}: {} of {} routed {budget}; {:.2}um of wire (bound {:.2}um), {}\n",
            printable(findings.name_of(cell.cell)),
            nets[0].routing,
            routed.len(),
            counted(nets.len(), "net"),
            nets.iter().map(|net| net.length).sum::<f64>(),
            nets.iter().map(|net| net.lower_bound).sum::<f64>(),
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
        format!("{:.3}", net.lower_bound),
        net.vias.to_string(),
        format!("{:.1}", cost.horizontal),
        format!("{:.1}", cost.vertical),
    ]
}
