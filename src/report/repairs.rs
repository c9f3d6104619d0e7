//! The text report's table of repairs.

use std::io::{self, Write};

use super::{printable, table};
use crate::findings::{Findings, Repair};

pub(super) fn write(findings: &Findings, shown: usize, out: &mut dyn Write) -> io::Result<()> {
    let repairs: Vec<(&str, &Repair)> = (findings.cells.iter())
        .filter_map(|cell| {
            Some((findings.layout.cells[cell.cell].name.as_str(), cell.repair.as_ref()?))
        })
        .collect();
    if repairs.is_empty() {
        return Ok(());
    }
    let heading =
        ["cell", "errors", "size (um)", "fixes", "shapes changed"].map(String::from).to_vec();
    let noteworthy = repairs.iter().filter(|(_, r)| r.changed || r.unresolved_before > 0);
    let rows: Vec<_> =
        [heading].into_iter().chain(noteworthy.map(|&(name, r)| row(name, r))).collect();
    if rows.len() > 1 {
        table::write(&rows, out)?;
        writeln!(out)?;
    }
    for (name, repair) in &repairs {
        for blocked in repair.blocked.iter().take(shown) {
            let at = blocked.at.map_or(String::new(), |[x, y, ..]| format!(" at ({x}, {y})"));
            writeln!(out, "blocked: {}", printable(&format!("{name}{at}: {}", blocked.reason)))?;
        }
        if repair.blocked.len() > shown {
            writeln!(out, "blocked: {}: {} more", printable(name), repair.blocked.len() - shown)?;
        }
    }
    let count =
        |holds: fn(&Repair) -> bool| repairs.iter().filter(|(_, repair)| holds(repair)).count();
    if count(|repair| repair.placeable.is_some()) > 0 {
        let [marked, tried] =
            [count(|it| it.placeable == Some(true)), count(|it| it.placeable.is_some())];
        writeln!(out, "placeable: {marked} of {tried} cells")?;
    }
    let area = |size: fn(&Repair) -> [f64; 2]| {
        let leaves = repairs.iter().filter(|(_, repair)| repair.repaired_below.is_empty());
        leaves.map(|(_, repair)| size(repair).iter().product::<f64>()).sum::<f64>()
    };
    let (before, after) = (area(|repair| repair.size_before), area(|repair| repair.size_after));
    writeln!(
        out,
        "repair: changed {} of {} cells, {} left with errors, area {:+.2}%\n",
        count(|repair| repair.changed),
        repairs.len(),
        count(|repair| repair.unresolved_after > 0),
        if before > 0.0 { 100.0 * (after / before - 1.0) } else { 0.0 },
    )
}

fn row(name: &str, repair: &Repair) -> Vec<String> {
    let [before, after] =
        [repair.size_before, repair.size_after].map(|[x, y]| format!("{x} x {y}"));
    let mut kinds: Vec<&str> = repair.applied.iter().map(|applied| applied.kind).collect();
    kinds.sort_unstable();
    let mut fixes: Vec<String> =
        kinds.chunk_by(|a, b| a == b).map(|same| format!("{} {}", same.len(), same[0])).collect();
    if !repair.repaired_below.is_empty() {
        fixes.push(format!("{} repaired below", repair.repaired_below.len()));
    }
    let moved: Vec<String> =
        repair.moved.iter().map(|moved| format!("{} {}", moved.shapes, moved.layer)).collect();
    vec![
        name.into(),
        format!("{} -> {}", repair.unresolved_before, repair.unresolved_after),
        if before == after { before } else { format!("{before} -> {after}") },
        fixes.join(", "),
        moved.join(", "),
    ]
}
