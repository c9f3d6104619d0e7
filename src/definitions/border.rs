//! A cell's border in a row: its rails, and the band that all else must keep clear of, so that no
//! neighbour can matter to its colours. docs/library.md has the argument.

use super::shifters::Sizes;
use super::spacing::Spacing;
use crate::deck::{Colouring, Spanned};
use crate::engine::{Context, PassError};
use crate::findings::{Code, Finding, Measurement, Violation, Violations};
use crate::geometry::{Layer, Placed, Rect, Region, Shape};

#[derive(Clone, Copy)]
pub(crate) struct Border {
    pub outline: Rect,
    /// Along the bottom, and along the top.
    pub rails: [Option<Rect>; 2],
    /// Half of the furthest that the graph reaches.
    pub band: Spanned<i64>,
}

impl Border {
    /// `None` unless the outline is one rectangle.
    pub fn of(context: &Context, graph: &Colouring) -> Result<Option<Self>, PassError> {
        let settings = context.settings;
        let Some(outline) = settings.deck.outline else { return Ok(None) };
        let outline = context.merged(outline.layer)?;
        if outline.len() != 1 || !outline.get(0).shape.is_rectangle() {
            return Ok(None);
        }
        let (outline, spacing) = (outline.get(0).bounds(), Spacing::of(settings, graph)?);
        let (mut reach, mut rails) = (spacing.widest().max(*spacing.notch()).ceil(), [None; 2]);
        if let Some(shifters) = graph.process.shifters() {
            reach = reach.max(Sizes::new(settings, shifters)?.sliver);
        } else {
            let features = context.merged(graph.layer)?;
            rails = [false, true].map(|top| features.iter().find_map(|it| rail(it, outline, top)));
        }
        let band = Spanned::new((reach + 1) / 2, spacing.plain().span);
        Ok(Some(Self { outline, rails, band }))
    }

    /// What cells must have alike for their rails to be one straight wire: how far each reaches out and in.
    pub fn profile(&self) -> [Option<[i64; 2]>; 2] {
        self.rails.map(|rail| Some([rail?.bottom, rail?.top].map(|y| y - self.outline.bottom)))
    }

    /// By rail, what must have its colour: the rail, and its stubs as far as they lie in the band.
    pub fn strips(&self) -> [Option<Rect>; 2] {
        let ([bottom, top], core) = (self.rails, self.outline.grown(-*self.band));
        [
            bottom.map(|rail| Rect { top: rail.top.max(core.bottom), ..rail }),
            top.map(|rail| Rect { bottom: rail.bottom.min(core.top), ..rail }),
        ]
    }

    /// The bounds of each part of the shapes that is less than `band` inside the outline and is no rail.
    /// The stubs of a rail may come near its side.
    pub fn intrusions(&self, shapes: &Layer, band: i64) -> Vec<Rect> {
        let (outline, mut found) = (self.outline, Vec::new());
        let core = outline.grown(-band);
        for shape in shapes.iter().filter(|shape| !core.covers(shape.bounds())) {
            let is_on = |rail: Option<Rect>| {
                rail.and_then(Shape::rectangle).is_some_and(|rail| rail.placed().overlaps(shape))
            };
            let bottom = if is_on(self.rails[0]) { outline.bottom } else { core.bottom };
            let top = if is_on(self.rails[1]) { outline.top } else { core.top };
            let inside =
                Some(Rect { bottom, top, ..core }).filter(|it| it.width().min(it.height()) > 0);
            let allowed = Region::from_rects(self.rails.into_iter().chain([inside]).flatten());
            found.extend(Region::of([shape]).not(&allowed).placed().map(Placed::bounds));
        }
        found
    }

    pub fn errors<'a>(&self, context: &Context, shapes: &Layer) -> Violations<'a> {
        let (outline, band) = (self.outline, *self.band as f64);
        let error = |at: Rect| {
            let gap = gaps_to_sides(outline, at).into_iter().min().unwrap_or(0).max(0) as f64;
            let measurement = Some(Measurement::of_lengths(context.settings.unit, gap, band));
            let finding = Finding::GuardBand { gap, band };
            Violation { measurement, ..Violation::new(at, finding, self.band.span) }
        };
        let errors = self.intrusions(shapes, *self.band).into_iter().map(error);
        Violations::listed(Code::GuardBand, errors.collect())
    }
}

/// To the left, bottom, right and top of the outline; negative beyond them.
pub(crate) fn gaps_to_sides(outline: Rect, at: Rect) -> [i64; 4] {
    [
        at.left - outline.left,
        at.bottom - outline.bottom,
        outline.right - at.right,
        outline.top - at.top,
    ]
}

/// The strip that the feature fills along a whole side, unless more of it lies outside than the next row's rail covers.
fn rail(feature: Placed, outline: Rect, top: bool) -> Option<Rect> {
    let (bounds, y) = (feature.bounds(), if top { outline.top } else { outline.bottom });
    bounds.covers(Rect { bottom: y, top: y, ..outline }).then_some(())?;
    let missing = Region::from_rects([bounds]).not(&Region::of([feature])).bounds();
    let strip = match missing {
        Some(missing) if top => Rect { bottom: missing.top, ..bounds },
        Some(missing) => Rect { top: missing.bottom, ..bounds },
        None => bounds,
    };
    let [below, above] = [y - strip.bottom, strip.top - y];
    let [outside, inside] = if top { [above, below] } else { [below, above] };
    (inside > 0 && outside <= inside).then_some(strip)
}
