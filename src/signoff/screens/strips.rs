//! What a local check finds on one side of a seam depends on a strip of that cell, and on a thinner
//! one of the other. Cells have few different strips, and each two are tried once.

use rustc_hash::FxHashMap;

use crate::db::CellId;
use crate::deck::{Rule, RuleKind};
use crate::engine::{Context, Pass, PassError, Reach, Settings, Spread};
use crate::findings::Side;
use crate::geometry::{Point, Rect};
use crate::memo::Memo;
use crate::signoff::arrangement::Arrangement;
use crate::signoff::clashes;
use crate::signoff::oriented_cell::{Clipping, OrientedCell};

/// A cell's left, bottom, right and top are its sides 0 to 3.
const SIDES: [usize; 4] = [0, 1, 2, 3];

pub(in crate::signoff) struct Strips<'a> {
    settings: Settings<'a>,
    rule: &'a Rule,
    /// Each with its seam on an axis of the coordinates.
    strips: Vec<Clipping>,
    /// By cell, turn and side: its thick strip and its thin one.
    of_cells: Vec<[[[u32; 2]; 4]; 4]>,
    /// By side, the part of a cell in which a neighbour can cause an error.
    zones: [Rect; 4],
    /// By side, thick strip and thin strip.
    is_clear: Memo<(usize, u32, u32), bool>,
}

impl<'a> Strips<'a> {
    /// `None` unless the rule is local.
    pub fn new(
        settings: Settings<'a>,
        rule: &'a Rule,
        reach: Reach,
        cells: &[(CellId, Rect)],
        turned: &[[OrientedCell; 4]],
    ) -> Result<Option<Self>, PassError> {
        let RuleKind::Check(_) = rule.kind else { return Ok(None) };
        let sizes: Vec<Point> = cells.iter().map(|cell| cell.1.high() - cell.1.low()).collect();
        let layers = &settings.deck.layers;
        let is_local = reach.spread == Spread::Nowhere
            || rule.forbids_its_layer()
                && layers
                    .needed_for(rule.layers())
                    .into_iter()
                    .all(|id| layers[id].op.is_pointwise());
        let all =
            || turned.iter().zip(&sizes).flat_map(|(it, &size)| it.each_ref().map(|it| (it, size)));
        let hull = all().filter_map(|(cell, _)| cell.bounds).reduce(Rect::hull);
        let Some(hull) = hull.filter(|_| is_local) else {
            return Ok(None);
        };
        // Every cell is there mirrored too, so the hull shows the most that any sticks out.
        let overhang = [-hull.left, -hull.bottom].map(|by| by.max(0));
        let far =
            hull.width().max(hull.height()) + sizes.iter().map(|it| it.x + it.y).max().unwrap_or(0);
        let margin = reach.distance + 1;
        let zones = SIDES.map(|side| band(side, [0, overhang[side % 2] + margin], far));
        #[expect(clippy::mutable_key_type, reason = "a shape's caches are no part of its hash")]
        let mut numbers = FxHashMap::<Clipping, u32>::default();
        let mut strips_of = |cell: &OrientedCell, size: Point, side: usize| {
            let seam =
                [Point::ORIGIN, Point::ORIGIN, Point::new(size.x, 0), Point::new(0, size.y)][side];
            [overhang[side % 2] + 2 * margin + 1, margin + 1].map(|depth| {
                let (window, next) = (band(side, [-far, depth], far), numbers.len() as u32);
                *numbers.entry(cell.clipped(window.moved(seam), -seam)).or_insert(next)
            })
        };
        let of_cells = turned.iter().zip(&sizes).map(|(turned, &size)| {
            turned.each_ref().map(|cell| SIDES.map(|side| strips_of(cell, size, side)))
        });
        let (of_cells, mut strips) = (of_cells.collect(), vec![Vec::new(); numbers.len()]);
        numbers.into_iter().for_each(|(strip, number)| strips[number as usize] = strip);
        Ok(Some(Self { settings, rule, strips, of_cells, zones, is_clear: Memo::default() }))
    }

    /// Whether there is no error at all near the seam.
    pub fn clear(&self, pair: &Arrangement) -> Result<bool, PassError> {
        let sides = match pair.pair.side {
            Side::Right => [2, 0],
            Side::Above => [3, 1],
            Side::Below => [1, 3],
        };
        let strips = pair.of_each(&self.of_cells);
        let is_clear = |own: usize| {
            let (side, other) = (sides[own], 1 - own);
            let key = (side, strips[own][side][0], strips[other][sides[other]][1]);
            self.is_clear.try_get(&key, || {
                let artwork = [key.1, key.2].map(|strip| &self.strips[strip as usize]);
                let found = Context::of(self.settings, artwork).run(self.rule)?;
                let mut places = clashes::error_groups(&found).flat_map(|group| group.places());
                Ok::<_, PassError>(!places.any(|at| at.touches(self.zones[side])))
            })
        };
        Ok(is_clear(0)? && is_clear(1)?)
    }
}

/// What lies between two depths behind a side that is on an axis.
fn band(side: usize, depths: [i64; 2], far: i64) -> Rect {
    let [from, to] = depths.map(|depth| if side < 2 { depth } else { -depth });
    let band = Rect::spanning(Point::new(from, -far), Point::new(to, far));
    if side.is_multiple_of(2) { band } else { band.transposed() }
}
