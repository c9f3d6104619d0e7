//! A cell's border in a row: its rails, and the band that all else must keep clear of, so that no
//! neighbour can matter to its colours. docs/library.md has the argument.

use super::shifters::Sizes;
use super::spacing::Spacing;
use crate::db::{CellId, Layout};
use crate::deck::{Colouring, Spanned};
use crate::engine::{Context, PassError, Settings};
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
            let rail = |top| features.iter().find_map(|it| rail(it, outline, top));
            // What comes as near to the next row as this is no rail, and must keep the band.
            let keeps_band = |&rail: &Rect| 2 * far_gap(outline, rail) >= reach;
            rails = [false, true].map(|top| rail(top).filter(keeps_band));
        }
        let band = Spanned::new((reach + 1) / 2, spacing.plain().span);
        Ok(Some(Self { outline, rails, band }))
    }

    /// What cells must have alike for their rails to be one straight wire: how far each reaches out and in.
    pub fn profile(&self) -> [Option<[i64; 2]>; 2] {
        self.rails.map(|rail| Some([rail?.bottom, rail?.top].map(|y| y - self.outline.bottom)))
    }

    /// The least distance from a rail to the opposite side.
    pub fn room_across(&self) -> i64 {
        let gaps = self.rails.into_iter().flatten().map(|rail| far_gap(self.outline, rail));
        gaps.min().unwrap_or(self.outline.height())
    }

    /// By rail, what must have its colour: the rail, and its stubs as far as they lie in the band.
    pub fn strips(&self) -> [Option<Rect>; 2] {
        let ([bottom, top], core) = (self.rails, self.outline.grown(-*self.band));
        [
            bottom.map(|rail| Rect { top: rail.top.max(core.bottom), ..rail }),
            top.map(|rail| Rect { bottom: rail.bottom.min(core.top), ..rail }),
        ]
    }

    /// By rail, whether the shape overlaps it.
    pub fn rails_under(&self, shape: Placed) -> [bool; 2] {
        self.rails.map(|rail| {
            rail.and_then(Shape::rectangle).is_some_and(|rail| rail.placed().overlaps(shape))
        })
    }

    /// The bounds of each part of the shapes that is less than `band` inside the outline and is no rail.
    /// The stubs of a rail may come near its side.
    pub fn intrusions(&self, shapes: &Layer, band: i64) -> Vec<Rect> {
        let (outline, mut found) = (self.outline, Vec::new());
        let core = outline.grown(-band);
        for shape in shapes.iter().filter(|shape| !core.covers(shape.bounds())) {
            let is_on = self.rails_under(shape);
            let bottom = if is_on[0] { outline.bottom } else { core.bottom };
            let top = if is_on[1] { outline.top } else { core.top };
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

/// The bounds of a cell's outline. A cell that only gathers the outlines of several others has none.
pub(crate) fn own_outline(
    settings: Settings,
    layout: &Layout,
    id: CellId,
) -> Result<Option<Rect>, PassError> {
    let (cell, Some(outline)) = (&layout.cells[id], settings.deck.outline) else { return Ok(None) };
    let drawn = settings.deck.drawn_under([outline.layer]);
    if !drawn.iter().any(|&(_, on)| cell.draws_on(on) || cell.count_on(on) == 1) {
        return Ok(None);
    }
    Ok(Context::of_cell(settings, layout, id).layer(outline.layer)?.bounds())
}

fn far_gap(outline: Rect, rail: Rect) -> i64 {
    (outline.top - rail.top).max(rail.bottom - outline.bottom)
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
