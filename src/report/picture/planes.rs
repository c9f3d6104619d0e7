//! A cell's planes from the bottom up, and the geometry on each.

use std::sync::Arc;

use rayon::prelude::*;

use super::paint::{NET_COSTS, Paint};
use super::path::Path;
use crate::findings::{
    CellFindings, Decomposition, Findings, MaskRole, Net, ORDINALS, RuleFindings,
};
use crate::geometry::{Groups, Layer, Rect, RectIndex, Region, Shape, near_pairs_between};

/// How many of a layer's changes an overview shows, evenly sampled.
const DOTTED: usize = 2000;

/// Something that can be switched on and off.
#[derive(Clone, serde::Serialize)]
pub(in crate::report) struct Plane<'a> {
    pub name: String,
    /// Those that it illustrates.
    pub rules: Vec<&'a str>,
    /// Whether it is a layer of the layout, and not something that a rule made.
    pub drawn: bool,
    /// The drawn layer whose change it shows.
    pub change_of: Option<String>,
    pub paint: Paint,
}

#[derive(Clone)]
pub(super) struct Source<'a> {
    pub plane: Plane<'a>,
    /// The GDS layer whose labels go with it.
    pub labelled: Option<u16>,
    pub content: Content<'a>,
}

#[derive(Clone)]
pub(super) enum Content<'a> {
    Shapes(Arc<Layer>),
    /// The conflicts that are broken, or those that are not.
    Links(Arc<dyn Decomposition + 'a>, bool),
}

impl Content<'_> {
    pub fn bounds(&self) -> Option<Rect> {
        if let Self::Shapes(layer) = self { layer.bounds() } else { None }
    }

    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Shapes(layer) if layer.is_empty())
    }

    /// By window.
    pub fn paths(&self, windows: &[Rect]) -> Vec<String> {
        if windows.is_empty() {
            return Vec::new();
        }
        let mut paths: Vec<Path> = windows.iter().map(|&window| Path::new(window)).collect();
        match self {
            Self::Shapes(layer) => {
                let parts = (layer.len(), |part| layer.get(part).bounds());
                let near =
                    near_pairs_between((windows.len(), |at| windows[at]), parts, 0, |at, part| {
                        Some((at, part))
                    });
                let near = Groups::new(windows.len(), near.into_iter());
                paths.par_iter_mut().enumerate().for_each(|(at, path)| {
                    path.region(&Region::clipped(
                        near[at].iter().map(|&part| layer.get(part as usize)),
                        windows[at],
                    ));
                });
            }
            Self::Links(graph, broken) => {
                let index = RectIndex::new(windows.iter().copied());
                let links = graph.links(&|place| index.touching(place).next().is_some());
                for link in links.into_iter().filter(|link| link.broken == *broken) {
                    let place = Rect::spanning(link.ends[0], link.ends[1]);
                    index
                        .touching(place)
                        .filter(|&at| windows[at].covers(place))
                        .for_each(|at| paths[at].link(link));
                }
            }
        }
        paths.into_iter().map(|path| path.data).collect()
    }
}

impl<'a> Source<'a> {
    pub fn new(
        name: impl Into<String>,
        rules: Vec<&'a str>,
        paint: Paint,
        content: Content<'a>,
    ) -> Self {
        let plane = Plane { name: name.into(), rules, drawn: false, change_of: None, paint };
        Self { plane, labelled: None, content }
    }

    /// From afar, a large cell shows only where it changed: a small square at each place.
    pub fn overview(&self, window: Rect) -> String {
        let mut path = Path::new(window);
        if let (Content::Shapes(layer), Some(_)) = (&self.content, &self.plane.change_of) {
            let size = window.width().max(window.height()) / 400 + 1;
            for part in layer.iter().step_by(layer.len().div_ceil(DOTTED).max(1)) {
                let centre = part.bounds().centre();
                path.ring(&Rect::spanning(centre, centre).grown(size).corners());
            }
        }
        path.data
    }
}

/// Empty ones too.
pub(super) fn sources<'a>(findings: &Findings<'a>, cell: &CellFindings<'a>) -> Vec<Source<'a>> {
    let mut sources = drawn(findings, cell);
    sources.extend(cell.rules.iter().flat_map(graph));
    sources.extend(nets(findings, cell));
    sources
}

fn drawn<'a>(findings: &Findings<'a>, cell: &CellFindings<'a>) -> Vec<Source<'a>> {
    let deck = findings.deck;
    let read_by = |found: &RuleFindings| {
        findings.rule_named(found.name).map(|rule| deck.layers.needed_for(rule.layers()))
    };
    let read: Vec<_> = cell.rules.iter().map(|rule| (rule.name, read_by(rule))).collect();
    let coloured: Vec<_> =
        deck.rules.iter().filter_map(|rule| Some(rule.colouring()?.layer)).collect();
    let mut sources = Vec::new();
    for (index, (id, selector)) in deck.drawn_under(deck.layers.ids()).into_iter().enumerate() {
        // What cannot be flattened was read by no rule, or the run would have been refused.
        let Ok(layer) = findings.layout.flatten(cell.cell, selector) else { continue };
        let is_outline = deck.outline.is_some_and(|outline| outline.layer == id);
        let readers = read.iter().filter(|(_, layers)| {
            is_outline || layers.as_ref().is_none_or(|layers| layers.contains(&id))
        });
        let paint = if is_outline {
            Paint::OUTLINE
        } else if coloured == [id] || !cell.nets.is_empty() {
            Paint::BACKDROP
        } else {
            Paint::layer(index)
        };
        let drawn = Source::new(
            &deck.layers[id].name,
            readers.map(|reader| reader.0).collect(),
            paint,
            Content::Shapes(Arc::new(layer)),
        );
        let plane = Plane { drawn: true, ..drawn.plane };
        sources.push(Source { plane, labelled: (!is_outline).then_some(selector.layer), ..drawn });
    }
    sources
}

fn graph<'a>(rule: &RuleFindings<'a>) -> Vec<Source<'a>> {
    let Some((_, graph)) = &rule.graph else { return Vec::new() };
    let is_phase = rule.keyword.ends_with("-field");
    let masks = graph.masks().into_iter().map(|mask| {
        let name = match (mask.role, is_phase) {
            (MaskRole::Colour(index), false) => format!("{} mask", ORDINALS[index]),
            (MaskRole::Colour(0), true) => "phase 0°".into(),
            (MaskRole::Colour(1..), true) => "phase 180°".into(),
            (MaskRole::Step(degrees), _) => format!("phase {degrees}°"),
            (MaskRole::Trim, _) => "trim mask".into(),
        };
        Source::new(name, vec![rule.name], Paint::mask(mask.role), Content::Shapes(mask.layer))
    });
    let edge = if rule.keyword == "bright-field" { "link" } else { "conflict" };
    let links = [(edge, Paint::CONFLICT, false), ("gap to open", Paint::BROKEN, true)].map(
        |(name, paint, broken)| {
            Source::new(name, vec![rule.name], paint, Content::Links(graph.clone(), broken))
        },
    );
    masks.chain(links).collect()
}

/// In equal bands of cost, up to the worst net's.
fn nets<'a>(findings: &Findings, cell: &CellFindings<'a>) -> Vec<Source<'a>> {
    let rules: Vec<&str> = cell.rules.iter().map(|rule| rule.name).collect();
    let plane = |name: String, paint, rects: &mut dyn Iterator<Item = Rect>| {
        let layer = Layer::from_shapes(rects.filter_map(Shape::rectangle));
        Source::new(name, rules.clone(), paint, Content::Shapes(Arc::new(layer)))
    };
    let cost =
        |net: &Net| net.worst_cost().map(|cost| findings.layout.unit.to_square_nanometres(cost));
    let step = (cell.nets.iter().filter_map(cost).fold(0.0, f64::max) / NET_COSTS.len() as f64)
        .ceil()
        .max(1.0);
    let band = |net: &Net| cost(net).map(|cost| ((cost / step) as usize).min(NET_COSTS.len() - 1));
    let bands = NET_COSTS.iter().enumerate().map(|(index, colour)| {
        let nets = cell.nets.iter().filter(|net| band(net) == Some(index));
        let mut rects = nets.flat_map(|net| net.wires.iter().flatten().chain(&net.pins)).copied();
        let name = format!("nets of {} to {} nm²", step * index as f64, step * (index + 1) as f64);
        plane(name, Paint::area(colour, 0.95, colour), &mut rects)
    });
    let unrouted = cell.nets.iter().filter(|net| net.failure.is_some());
    let others = [
        plane("vias".into(), Paint::VIA, &mut cell.nets.iter().flat_map(|net| &net.vias).copied()),
        plane(
            "unrouted pins".into(),
            Paint::UNROUTED,
            &mut unrouted.flat_map(|net| &net.pins).copied(),
        ),
    ];
    bands.chain(others).collect()
}
