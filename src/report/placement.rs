//! What a placer and its user are told: why a cell is not placeable, and which edges to keep apart.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use serde::Serialize;

use super::{Wording, printable};
use crate::findings::{Finding, Findings, Hindrance, Library, Side, Unplaceable};

#[derive(Serialize)]
pub(crate) struct Why<'a> {
    pub rule: &'a str,
    pub message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at: Option<[f64; 4]>,
}

pub(crate) fn why_unplaceable<'a>(findings: &Findings, cell: &Unplaceable<'a>) -> Why<'a> {
    let unit = findings.layout.unit;
    let (message, at) = match &cell.hindrance {
        Hindrance::Outline => ("its outline is not one rectangle".into(), None),
        Hindrance::Height(rows) => {
            (format!("it is not {} high, as most cells are", unit.length_text(*rows as f64)), None)
        }
        Hindrance::Rails => ("its rails are not those of most cells".into(), None),
        Hindrance::Lopsided => ("the graph's layers change when a cell is mirrored".into(), None),
        &Hindrance::Strap(at) => ("one feature joins its two rails".into(), Some(at)),
        &Hindrance::SlantedRail(at) => {
            ("a slanted edge on a rail changes where the whole rail may be cut".into(), Some(at))
        }
        &Hindrance::AnchoredRail(at) => {
            let why = "anchors on a rail or its stubs change where the whole rail may be cut";
            (why.into(), Some(at))
        }
        &Hindrance::Input(layer, at) => {
            let name = &findings.deck.layers[layer].name;
            (format!("{name}, which the graph reads, could reach into a neighbour"), Some(at))
        }
        Hindrance::Error(error) => {
            let message = Wording::new(findings, cell.rule).of(error).message;
            let given = match error.finding {
                Finding::OddCycle { .. } | Finding::AnchorClash(_) => "with the rails as anchors, ",
                _ => "",
            };
            (format!("{given}{message}"), Some(error.at))
        }
    };
    Why { rule: cell.rule, message, at: at.map(|at| unit.place(at)) }
}

pub(super) fn write_text(
    findings: &Findings,
    library: &Library,
    out: &mut dyn Write,
) -> io::Result<()> {
    let Some(placeable) = &library.placeable else { return Ok(()) };
    for (cell, mark) in findings.cells.iter().zip(&placeable.cells) {
        let Some(mark) = mark else { continue };
        let Why { rule, message, at } = why_unplaceable(findings, mark);
        let at = at.map_or_else(String::new, |[x, y, ..]| format!(" at ({x}, {y}) um"));
        let line = format!("{}: {rule}{at}: {message}", findings.name_of(cell.cell));
        writeln!(out, "not placeable: {}", printable(&line))?;
    }
    let marked = placeable.cells.iter().filter(|mark| mark.is_none()).count();
    writeln!(out, "placeable: {marked} of {} cells\n", placeable.cells.len())
}

/// As CSV: each two edges, named as their cells are drawn, whose abutment fails.
pub(crate) fn write_keep_apart(
    findings: &Findings,
    library: &Library,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut rules = BTreeMap::<_, BTreeSet<&str>>::new();
    for abutment in library.abutments.iter().filter(|abutment| abutment.fails()) {
        let ([first, second], [one, other]) =
            (abutment.pair.names(findings), abutment.pair.mirrored);
        let side = |is_left: bool| if is_left { "left" } else { "right" };
        let edges = match abutment.pair.side {
            Side::Right => [side(one), side(!other)],
            Side::Above => ["top"; 2],
            Side::Below => ["bottom"; 2],
        };
        let mut ends = [[first, edges[0]], [second, edges[1]]];
        ends.sort_unstable();
        let failing = abutment.clashes.iter().filter(|clash| clash.violation.waived.is_none());
        rules.entry(ends).or_default().extend(failing.map(|clash| clash.rule));
    }
    let mut table = csv::Writer::from_writer(out);
    table.write_record(["first", "first_edge", "second", "second_edge", "rules"])?;
    for (ends, rules) in rules {
        let rules = Vec::from_iter(rules).join(" ");
        table.write_record(ends.into_iter().flatten().chain([rules.as_str()]))?;
    }
    table.flush()
}
