//! `--lef` and `--lef-out`: the pins that a repair must keep, and the macros as it leaves them.

use std::collections::BTreeMap;

use super::drawing::Drawing;
use super::lef_layers;
use super::pins::{self, Pin};
use crate::db::lef::{Figure, Group, Lef, Macro, Replacement};
use crate::deck::LayerId;
use crate::engine::{Context, PassError, Settings};
use crate::gds_layer::LayerSelector;
use crate::geometry::{Boolean, Layer, Point, Rect, Region, Shape};

/// A macro, laid over its cell.
pub(super) struct Abstract<'l, 'a> {
    pub settings: Settings<'a>,
    pub lef: &'l Lef,
    pub own: &'l Macro,
    /// The cell's, as drawn.
    pub outline: Rect,
}

/// By layer, each part of a pin as it was and as it is.
type Pins = BTreeMap<LayerId, Vec<[Region; 2]>>;

impl Abstract<'_, '_> {
    /// Why it could not follow a repair of the cell.
    pub fn objection(&self, cell: &Context) -> Result<Option<String>, PassError> {
        if let Some(statement) = &self.own.unread {
            return Ok(Some(format!(
                "its LEF macro has a {statement}, which cannot follow the metal"
            )));
        }
        let size = [self.outline.width(), self.outline.height()];
        if self.own.size.iter().zip(size).any(|(given, drawn)| self.units(given.0) != drawn) {
            let [x, y] = size.map(|it| self.settings.unit.to_micrometres(it));
            return Ok(Some(format!(
                "the SIZE of its LEF macro is not that of its outline, {x} BY {y}"
            )));
        }
        for group @ Group { pin, layer: name, figures } in &self.own.groups {
            let Some((id, _)) = self.layer(group) else {
                if figures.iter().all(|figure| self.outlasts_any_repair(group, figure)) {
                    continue;
                }
                return Ok(Some(format!(
                    "its LEF macro draws on {name}, and the deck has no drawn layer of that name"
                )));
            };
            if let Some(pin) = pin
                && !lies_on(&self.united(figures), &*cell.layer(id)?)
            {
                return Ok(Some(format!(
                    "pin {pin} of its LEF macro does not lie on the cell's {name}"
                )));
            }
        }
        Ok(None)
    }

    /// Whether a shape on a layer that the deck lacks spans the cell, or marks a well where that meets the next row.
    fn outlasts_any_repair(&self, group: &Group, figure: &Figure) -> bool {
        let is_well = group.layer.to_ascii_lowercase().contains("well");
        self.region(figure).bounds().is_none_or(|at| {
            at.width() >= self.outline.width()
                || is_well && (at.bottom <= self.outline.bottom || at.top >= self.outline.top)
        })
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

    /// `now` is the outline after the change.
    pub fn followed(
        &self,
        change: [&Drawing; 2],
        now: Rect,
    ) -> Result<Vec<Replacement>, PassError> {
        let (growth, mut all) = (now.high() - self.outline.high(), Vec::new());
        for ((length, text), by) in
            self.own.size.iter().zip([growth.x, growth.y]).filter(|it| it.1 != 0)
        {
            all.push((
                text.clone(),
                self.settings.unit.to_micrometres(self.units(*length) + by).to_string(),
            ));
        }
        let (ports, obstructions): (Vec<_>, Vec<_>) =
            self.own.groups.iter().partition(|it| it.pin.is_some());
        let (drawn, mut pins) = (change[0].context(self.settings), Pins::new());
        for group in ports.into_iter().chain(obstructions) {
            let Some((id, layer)) = self.layer(group) else {
                let stretched = |figure| self.replaced(&[figure], &self.stretched(figure, growth));
                all.extend(group.figures.iter().flat_map(stretched));
                continue;
            };
            let (metal, pins) = (drawn.layer(id)?, pins.entry(id).or_default());
            let on_pins = Region::of(pins.iter().flat_map(|pin| pin[1].placed()));
            for run in runs(group) {
                // A router must keep off all of the metal, even where the old obstruction missed some.
                let whole = |part: &Region| {
                    let heirs = pins::heirs(change, &layer, part).into_iter().flat_map(|it| it.1);
                    let heirs = heirs.filter(|_| run.len() == group.figures.len());
                    Region::of(heirs.map(|it| it.shape.placed())).not(&on_pins)
                };
                let (mut moved, blankets): (Vec<_>, Vec<_>) = run.iter().partition(|figure| {
                    group.pin.is_some() || lies_on(&self.region(figure), &metal)
                });
                for blanket in blankets {
                    let old = self.region(blanket);
                    let open = pins.iter().filter(|pin| pin[0].and(&old).is_empty());
                    let open = Region::of(open.flat_map(|pin| pin[1].placed()));
                    let new = self.stretched(blanket, growth).or(&whole(&old)).not(&open);
                    all.extend(self.replaced(&[blanket], &new));
                }
                let still = moved.extract_if(.., |figure| {
                    pins::heirs(change, &layer, &self.region(figure)).is_empty()
                });
                let (still, old) = (self.united(still), self.united(moved.iter().copied()));
                let mut new = pins::follow(change, &layer, &old, self.outline);
                if group.pin.is_some() {
                    pins.push([old.or(&still), new.or(&still)]);
                } else {
                    new = new.or(&whole(&old)).not(&on_pins);
                }
                all.extend(self.replaced(&moved, &new));
            }
        }
        all.extend(self.new_obstructions(change[1]));
        Ok(all)
    }

    fn replaced(&self, old: &[&Figure], new: &Region) -> Vec<Replacement> {
        if self.united(old.iter().copied()).combine(Boolean::Xor, new).is_empty() {
            return Vec::new();
        }
        let text =
            self.statements(new, &old[0].mask).join(&self.lef.break_before(old[0].text.start));
        let rest =
            old[1..].iter().map(|figure| (self.lef.with_its_line(&figure.text), String::new()));
        [(old[0].text.clone(), text)].into_iter().chain(rest).collect()
    }

    /// What reaches the outline goes on doing so.
    fn stretched(&self, figure: &Figure, growth: Point) -> Region {
        let further = |at: i64, side: i64, by: i64| if at >= side { at + by } else { at };
        let moved = |Point { x, y }| {
            Point::new(
                further(x, self.outline.right, growth.x),
                further(y, self.outline.top, growth.y),
            )
        };
        enclosed(&Vec::from_iter(self.ring(figure).into_iter().map(moved)))
    }

    /// The vias and wires of layer moves.
    fn new_obstructions(&self, drawing: &Drawing) -> Option<Replacement> {
        let (deck, at) = (self.settings.deck, self.own.obstructions_end.unwrap_or(self.own.end));
        let mut lines = Vec::new();
        for gds in drawing.layers.iter().map(|layer| layer.gds) {
            let added = pins::added(drawing, &[gds.into()]);
            let added = Region::of(added.into_iter().map(|it| it.shape.placed()));
            if !added.is_empty() {
                let name = lef_layers::in_lef(deck, self.lef, gds);
                lines
                    .push(format!("  LAYER {} ;", name.expect("nothing is added on other layers")));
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

    fn layer(&self, group: &Group) -> Option<(LayerId, Vec<LayerSelector>)> {
        lef_layers::in_deck(self.settings.deck, &group.layer)
    }

    fn units(&self, micrometres: f64) -> i64 {
        (micrometres / self.settings.unit.to_micrometres(1)).round() as i64
    }

    /// From the macro's coordinates to the cell's.
    fn shift(&self) -> Point {
        self.outline.low()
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

fn lies_on(region: &Region, layer: &Layer) -> bool {
    let near = region.bounds().into_iter().flat_map(|at| layer.parts_in(at));
    region.not(&Region::of(near.map(|part| layer.get(part)))).shapes().iter().all(Shape::is_crumb)
}
