//! A picture of one cell: a panel for each graph and one for the checks, each with its legend.

mod elements;
mod names;
mod page;

use std::io::{self, Write};

pub(crate) use names::picture_names;
use page::{Page, Panel};

use super::picture::{Density, Listing, Picture};
use crate::findings::{CellFindings, Findings};
use crate::geometry::Rect;

/// How many violations of a rule and kind are marked in a whole cell.
const MARKED: usize = 200;
/// The same in a cell that is too large to draw whole, where each takes a panel.
const MARKED_APART: usize = 4;
const LISTING: Listing =
    Listing { room: |_, _, whole| if whole { MARKED } else { MARKED_APART }, with_repeats: false };

pub(crate) fn write_svg(
    findings: &Findings,
    cell: &CellFindings,
    before: Option<&Findings>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (name, unit) = (findings.name_of(cell.cell), findings.layout.unit);
    let before = before.and_then(|before| {
        Some((before, before.cells.iter().find(|cell| before.name_of(cell.cell) == name)?))
    });
    let (earlier, now) = Picture::of(before, (findings, cell), LISTING);
    let now = (now, cell, if before.is_some() { ", after repair" } else { "" });
    let earlier =
        earlier.zip(before).map(|(picture, (_, cell))| (picture, cell, ", before repair"));
    let pictures: Vec<_> = earlier.into_iter().chain([now]).collect();
    // One scale for before and after, so that growth shows.
    let frame = pictures.iter().map(|drawn| drawn.0.bounds).reduce(Rect::hull).unwrap_or_default();
    let mut page = Page::new(unit.to_micrometres(1));
    for (picture, cell, state) in &pictures {
        for (heading, rules) in panels(cell) {
            let (title, rules) = (format!("{name}: {heading}{state}"), &rules[..]);
            let found = cell.rules.iter().filter(|rule| rules.contains(&rule.name));
            let total = found.flat_map(|rule| &rule.groups).map(|group| group.len).sum();
            let own = picture.marks.iter().zip(&picture.patches);
            let own = own.filter(|(marks, _)| rules.contains(&marks.rule));
            let marked = own.clone().flat_map(|it| &it.0.entries).filter(|_| picture.whole);
            let mut entries = Vec::from_iter(marked);
            entries.sort_by_key(|entry| entry.severity);
            let densities = own.clone().filter_map(|it| it.0.density.clone());
            let density = densities.reduce(Density::plus).filter(|_| !picture.whole);
            let density = density.map(|it| (it.title(unit), it.bands()));
            let whole =
                Panel { picture, patch: &picture.overview, frame, rules, entries, total, density };
            page.panel(&title, &whole);
            for (entry, patch) in own.flat_map(|(marks, patches)| marks.entries.iter().zip(patches))
            {
                let centre = unit.point_text(entry.violation.at.centre());
                let (frame, entries) = (patch.window, vec![entry]);
                let panel = Panel { patch, frame, entries, total: 0, density: None, ..whole };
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
