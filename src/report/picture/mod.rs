//! What there is to see in a cell: the one description that the SVG and the page both draw.

mod paint;
mod path;
mod planes;

pub(super) use paint::{Paint, severity_colour};
use planes::Plane;

use super::entry::Entry;
use crate::findings::{CellFindings, Findings};
use crate::geometry::{Point, Rect};
use crate::threads;

/// A cell with more shapes than this is drawn only around its violations.
const WHOLE_SHAPES: u64 = 20_000;
const SURROUNDINGS_UM: f64 = 0.7;
/// From the middle of a violation to the edge of its patch, at most.
const WIDEST_PATCH_UM: f64 = 3.0;

pub(super) struct Picture<'a> {
    pub bounds: Rect,
    /// If not, the first patch is an overview, and each of the others surrounds an entry.
    pub whole: bool,
    pub planes: Vec<Plane<'a>>,
    pub patches: Vec<Patch>,
    pub labels: Vec<Label<'a>>,
    pub entries: Vec<Entry<'a>>,
}

pub(super) struct Patch {
    pub window: Rect,
    /// By plane: SVG path data in database units, right and down from the window's upper left.
    pub paths: Vec<String>,
}

pub(super) struct Label<'a> {
    pub plane: usize,
    pub at: Point,
    pub text: &'a str,
}

impl<'a> Picture<'a> {
    pub fn is_whole(findings: &Findings, cell: &CellFindings) -> bool {
        let drawn = findings.deck.drawn_under(findings.deck.layers.ids());
        let shapes =
            drawn.iter().map(|&(_, selector)| findings.layout.cells[cell.cell].count_on(selector));
        !cell.nets.is_empty() || shapes.fold(0, u64::saturating_add) <= WHOLE_SHAPES
    }

    /// With up to `listed` entries of each rule and kind.
    pub fn new(findings: &Findings<'a>, cell: &CellFindings<'a>, listed: usize) -> Self {
        let (layout, whole) = (findings.layout, Self::is_whole(findings, cell));
        let mut entries = Vec::new();
        for rule in &cell.rules {
            for group in &rule.groups {
                entries.extend(Entry::among(
                    findings,
                    (cell.cell, rule.name),
                    group,
                    group.len,
                    listed,
                ));
            }
        }
        entries.sort_by_key(|entry| entry.severity);
        let sources = planes::sources(findings, cell, whole);
        let extents = sources.iter().filter_map(|source| source.content.bounds());
        let bounds = extents
            .chain(entries.iter().map(|entry| entry.violation.at))
            .reduce(Rect::hull)
            .unwrap_or_default();
        let [margin, widest] = [SURROUNDINGS_UM, WIDEST_PATCH_UM]
            .map(|um| (um / layout.unit.to_micrometres(1)).ceil() as i64);
        let around = |entry: &Entry| {
            let (at, centre) = (entry.violation.at, entry.violation.at.centre());
            let all = entry.violation.cycle.iter().map(|step| step.at).fold(at, Rect::hull);
            all.grown(margin).between(Rect::spanning(centre, centre).grown(widest))
        };
        let windows: Vec<Rect> =
            if whole { vec![bounds.grown(1)] } else { entries.iter().map(around).collect() };
        let by_plane: Vec<Vec<String>> =
            threads::map(&sources, |source| source.content.paths(&windows));
        let patch = |(index, &window): (usize, &Rect)| Patch {
            window,
            paths: by_plane.iter().map(|paths| paths[index].clone()).collect(),
        };
        let overview = (!whole).then(|| Patch {
            window: bounds,
            paths: sources.iter().map(|source| source.content.overview(bounds)).collect(),
        });
        let patches = overview.into_iter().chain(windows.iter().enumerate().map(patch)).collect();
        let own_labels = layout.cells[cell.cell].labels.iter().filter(|_| whole);
        let labels = own_labels.filter_map(|label| {
            let plane =
                sources.iter().position(|source| source.labelled == Some(label.layer.layer))?;
            Some(Label { plane, at: label.at, text: &label.text })
        });
        let labels = labels.collect();
        let planes = sources.into_iter().map(|source| source.plane).collect();
        Self { bounds, whole, planes, patches, labels, entries }
    }
}
