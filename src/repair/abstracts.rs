//! `--lef` and `--lef-out`: the pins that a repair must keep, and the macros as it leaves them.

use std::collections::BTreeMap;

use super::drawing::Drawing;
use super::pins::{self, Pin};
use crate::db::lef::{Figure, Group, Lef, Macro, Replacement};
use crate::deck::LayerId;
use crate::engine::{PassError, Settings};
use crate::gds_layer::LayerSelector;
use crate::geometry::{Point, Rect, Region, Shape};

/// A macro, laid over its cell.
pub(super) struct Abstract<'l, 'a> {
    pub settings: Settings<'a>,
    pub lef: &'l Lef,
    pub own: &'l Macro,
    /// The cell's, as drawn.
    pub extent: Rect,
}

impl Abstract<'_, '_> {
    /// Why it could not follow a repair.
    pub fn objection(&self) -> Option<String> {
        if let Some(statement) = &self.own.unread {
            return Some(format!("its LEF macro has a {statement}, which cannot follow the metal"));
        }
        let spans = |figure: &Figure| {
            self.region(figure).bounds().is_none_or(|it| it.width() >= self.extent.width())
        };
        let mut unknown = self.own.groups.iter().filter(|group| self.layer(group).is_none());
        let name = &unknown.find(|group| !group.figures.iter().all(spans))?.layer;
        Some(format!("its LEF macro draws on {name}, and the deck has no drawn layer of that name"))
    }

    pub fn pins(&self) -> Result<Vec<Pin>, PassError> {
        let mut parts = BTreeMap::<_, Vec<Region>>::new();
        for group in self.own.groups.iter().filter(|group| group.pin.is_some()) {
            if let Some(layer) = self.layer(group) {
                parts
                    .entry((&group.pin, layer))
                    .or_default()
                    .extend(runs(group).map(|run| self.united(run)));
            }
        }
        parts
            .into_iter()
            .map(|((_, (id, layer)), parts)| Pin::new(self.settings, id, layer, parts))
            .collect()
    }

    pub fn followed(&self, change: [&Drawing; 2], now: Rect) -> Vec<Replacement> {
        let (growth, mut all) = (now.high() - self.extent.high(), Vec::new());
        for ((length, text), by) in
            self.own.size.iter().zip([growth.x, growth.y]).filter(|it| it.1 != 0)
        {
            all.push((
                text.clone(),
                self.settings.unit.to_micrometres(self.units(*length) + by).to_string(),
            ));
        }
        let (pins, obstructions): (Vec<_>, Vec<_>) =
            self.own.groups.iter().partition(|it| it.pin.is_some());
        let mut on_pins = BTreeMap::<LayerSelector, Region>::new();
        for group in pins.into_iter().chain(obstructions) {
            let Some((_, layer)) = self.layer(group) else {
                all.extend(group.figures.iter().flat_map(|figure| self.stretched(figure, growth)));
                continue;
            };
            for run in runs(group) {
                let has_moved =
                    |figure: &&Figure| !pins::heirs(change, layer, &self.region(figure)).is_empty();
                let moved: Vec<&Figure> = run.iter().filter(has_moved).collect();
                let (old, taken) =
                    (self.united(moved.iter().copied()), on_pins.entry(layer).or_default());
                let mut new = pins::follow(change, layer, &old, self.extent);
                if group.pin.is_some() {
                    *taken = taken.or(&new);
                } else if run.len() == group.figures.len() {
                    // A router must keep off all of the metal, even where the old obstruction missed some.
                    let heirs = pins::heirs(change, layer, &old).into_iter().flat_map(|it| it.1);
                    new = new.or(&Region::of(heirs.map(|it| it.shape.placed()))).not(taken);
                }
                if !(old.not(&new).is_empty() && new.not(&old).is_empty()) {
                    all.extend(self.replaced(&moved, &new));
                }
            }
        }
        all.extend(self.new_obstructions(change[1]));
        all
    }

    fn replaced(&self, old: &[&Figure], new: &Region) -> Vec<Replacement> {
        let text =
            self.statements(new, &old[0].mask).join(&self.lef.break_before(old[0].text.start));
        let rest =
            old[1..].iter().map(|figure| (self.lef.with_its_line(&figure.text), String::new()));
        [(old[0].text.clone(), text)].into_iter().chain(rest).collect()
    }

    /// On a layer that the deck lacks, what reaches the outline goes on doing so.
    fn stretched(&self, figure: &Figure, growth: Point) -> Vec<Replacement> {
        let further = |at: i64, side: i64, by: i64| if at >= side { at + by } else { at };
        let moved = |Point { x, y }| {
            Point::new(
                further(x, self.extent.right, growth.x),
                further(y, self.extent.top, growth.y),
            )
        };
        let (old, new) =
            (self.ring(figure), Vec::from_iter(self.ring(figure).into_iter().map(moved)));
        if old == new { Vec::new() } else { self.replaced(&[figure], &enclosed(&new)) }
    }

    /// The vias and wires of layer moves.
    fn new_obstructions(&self, drawing: &Drawing) -> Option<Replacement> {
        let (deck, at) = (self.settings.deck, self.own.obstructions_end.unwrap_or(self.own.end));
        let mut lines = Vec::new();
        for (id, layer) in deck.drawn_under(deck.layers.ids()) {
            let added = Region::of(pins::added(drawing, layer).map(|it| it.shape.placed()));
            if !added.is_empty() {
                let mut known =
                    self.lef.macros.iter().flat_map(|it| &it.groups).map(|it| &it.layer);
                let name = &deck.layers[id].name;
                lines.push(format!(
                    "  LAYER {} ;",
                    known.find(|it| it.eq_ignore_ascii_case(name)).unwrap_or(name)
                ));
                lines.extend(self.statements(&added, "").into_iter().map(|it| format!("    {it}")));
            }
        }
        if !lines.is_empty() && self.own.obstructions_end.is_none() {
            lines = ["OBS".into()]
                .into_iter()
                .chain(lines)
                .chain(["END".into()])
                .map(|it| format!("  {it}"))
                .collect();
        }
        let line_break = self.lef.break_before(at);
        (!lines.is_empty()).then(|| (at..at, lines.join(&line_break) + &line_break))
    }

    fn statements(&self, region: &Region, mask: &str) -> Vec<String> {
        let words = |points: &[Point]| {
            let numbers = points.iter().map(|&it| it - self.shift()).flat_map(|it| [it.x, it.y]);
            numbers
                .map(|n| format!("{} ", self.settings.unit.to_micrometres(n)))
                .collect::<String>()
        };
        let statements = |shape: &Shape| match shape.rects() {
            Some(rects) => rects
                .iter()
                .map(|it| format!("RECT {mask}{};", words(&[it.low(), it.high()])))
                .collect(),
            None => Vec::from_iter(
                shape.contours().take(1).map(|it| format!("POLYGON {mask}{};", words(it))),
            ),
        };
        region.shapes().iter().flat_map(statements).collect()
    }

    /// The deck's drawn layer of the same name, whatever the case.
    fn layer(&self, group: &Group) -> Option<(LayerId, LayerSelector)> {
        let deck = self.settings.deck;
        let id = deck
            .layers
            .ids()
            .find(|&id| deck.layers[id].name.eq_ignore_ascii_case(&group.layer))?;
        let first = deck.drawn_under([id]).first()?.1;
        let is_one_layer = deck.drawn_under([id]).iter().all(|it| it.1.layer == first.layer);
        is_one_layer.then_some((id, first))
    }

    fn units(&self, micrometres: f64) -> i64 {
        (micrometres / self.settings.unit.to_micrometres(1)).round() as i64
    }

    /// From the macro's coordinates to the cell's.
    fn shift(&self) -> Point {
        self.extent.low()
            + Point::new(self.units(self.own.origin[0]), self.units(self.own.origin[1]))
    }

    fn ring(&self, figure: &Figure) -> Vec<Point> {
        figure
            .ring
            .iter()
            .map(|&[x, y]| Point::new(self.units(x), self.units(y)) + self.shift())
            .collect()
    }

    fn region(&self, figure: &Figure) -> Region {
        enclosed(&self.ring(figure))
    }

    fn united<'f>(&self, figures: impl IntoIterator<Item = &'f Figure>) -> Region {
        let each: Vec<Region> = figures.into_iter().map(|figure| self.region(figure)).collect();
        Region::of(each.iter().flat_map(Region::placed))
    }
}

/// Those of one `MASK`.
fn runs(group: &Group) -> impl Iterator<Item = &[Figure]> {
    group.figures.chunk_by(|a, b| a.mask == b.mask)
}

fn enclosed(ring: &[Point]) -> Region {
    Region::of(Shape::from_ring(ring).iter().map(Shape::placed))
}
