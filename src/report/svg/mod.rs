//! A picture of one cell: a panel for each graph and one for the checks, each with its legend.

mod elements;
mod names;
mod page;

use std::io::{self, Write};

pub(crate) use names::picture_names;
use page::{Page, Panel};

use super::picture::Picture;
use crate::findings::{CellFindings, Findings};
use crate::geometry::Rect;

/// How many violations of a rule and kind are marked in a whole cell.
const MARKED: usize = 200;
/// The same in a cell that is too large to draw whole, where each takes a panel.
const MARKED_APART: usize = 4;

pub(crate) fn write_svg(
    findings: &Findings,
    cell: &CellFindings,
    before: Option<&Findings>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (name, unit) = (findings.name_of(cell.cell), findings.layout.unit);
    let earlier = before.and_then(|before| {
        let cell = before.cells.iter().find(|cell| before.name_of(cell.cell) == name)?;
        Some((before, cell, ", before repair"))
    });
    let now = (findings, cell, if earlier.is_some() { ", after repair" } else { "" });
    let draw = |(findings, cell, state)| {
        let marked = if Picture::is_whole(findings, cell) { MARKED } else { MARKED_APART };
        (Picture::new(findings, cell, marked), cell, state)
    };
    let pictures: Vec<_> = earlier.into_iter().chain([now]).map(draw).collect();
    // One scale for before and after, so that growth shows.
    let frame = pictures.iter().map(|drawn| drawn.0.bounds).reduce(Rect::hull).unwrap_or_default();
    let mut page = Page::new(unit.to_micrometres(1));
    for (picture, cell, state) in &pictures {
        for (heading, rules) in panels(cell) {
            let (title, rules) = (format!("{name}: {heading}{state}"), &rules[..]);
            let found = cell.rules.iter().filter(|rule| rules.contains(&rule.name));
            let total = found.flat_map(|rule| &rule.groups).map(|group| group.len).sum();
            let marked = picture.entries.iter().filter(|entry| rules.contains(&entry.rule));
            let entries = marked.filter(|_| picture.whole).collect();
            let whole = Panel { picture, patch: &picture.patches[0], frame, rules, entries, total };
            page.panel(&title, &whole);
            let around = picture.entries.iter().zip(&picture.patches[1..]);
            for (entry, patch) in around.filter(|(entry, _)| rules.contains(&entry.rule)) {
                let centre = unit.point_text(entry.violation.at.centre());
                let (frame, entries) = (patch.window, vec![entry]);
                let panel = Panel { patch, frame, entries, total: 0, ..whole };
                page.panel(&format!("{title}, around {centre}"), &panel);
            }
        }
    }
    out.write_all(&page.finish(name))
}

/// Each a heading and its rules.
fn panels<'a>(cell: &CellFindings<'a>) -> Vec<(String, Vec<&'a str>)> {
    let (graphs, others): (Vec<_>, Vec<_>) =
        cell.rules.iter().partition(|rule| rule.graph.is_some());
    let mut panels: Vec<_> = graphs
        .iter()
        .map(|rule| (format!("{} ({})", rule.name, rule.keyword), vec![rule.name]))
        .collect();
    let failing: Vec<&str> =
        others.iter().filter(|rule| !rule.groups.is_empty()).map(|rule| rule.name).collect();
    if !cell.nets.is_empty() || (graphs.is_empty() && failing.is_empty()) {
        let heading = if cell.nets.is_empty() { "checks" } else { "nets by interference" };
        panels.push((heading.into(), others.iter().map(|rule| rule.name).collect()));
    } else if !failing.is_empty() {
        panels.push(("checks".into(), failing));
    }
    panels
}
