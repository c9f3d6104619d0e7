//! Where a part of a cell's metal goes in a repair, and what a pin must keep.

use super::drawing::{Drawing, Figure};
use crate::deck::LayerId;
use crate::decompose::via_landings;
use crate::definitions::gaps_to_sides;
use crate::engine::{PassError, Settings};
use crate::gds_layer::{GdsLayer, LayerSelector};
use crate::geometry::{Point, Rect, Region, Shape};

/// One pin's shapes on one layer, as drawn.
pub(super) struct Pin {
    layer: Vec<LayerSelector>,
    parts: Vec<Region>,
    twice_area: i128,
    /// The largest landing for a via that it has room for, and the layers of that via and of the metal above.
    landing: Option<[i64; 2]>,
    above: Vec<LayerSelector>,
}

impl Pin {
    /// Each of the `parts` follows the metal by itself.
    pub fn new(
        settings: Settings,
        id: LayerId,
        layer: Vec<LayerSelector>,
        parts: Vec<Region>,
    ) -> Result<Self, PassError> {
        let (deck, whole) = (settings.deck, Region::of(parts.iter().flat_map(Region::placed)));
        let landing = via_landings(settings, id)?.into_iter().find(|&size| has_room(&whole, size));
        let upwards = deck.connects.iter().filter(|connect| connect.lower == id);
        let above = deck.drawn_under(upwards.flat_map(|connect| [connect.cut, connect.upper]));
        let above =
            above.into_iter().map(|drawn| drawn.1).filter(|it| !layer.contains(it)).collect();
        Ok(Self { layer, parts, twice_area: twice_area(&whole), landing, above })
    }

    /// Where its metal now is, if it has lost a quarter of its area or its room for a via.
    pub fn harmed(&self, change: [&Drawing; 2], old_extent: Rect) -> Vec<Rect> {
        let followed: Vec<_> =
            self.parts.iter().map(|part| follow(change, &self.layer, part, old_extent)).collect();
        let now = Region::of(followed.iter().flat_map(Region::placed));
        let covers = added(change[1], &self.above).into_iter();
        let open = now.not(&Region::of(covers.map(|figure| figure.shape.placed())));
        if 4 * twice_area(&now) >= 3 * self.twice_area
            && self.landing.is_none_or(|size| has_room(&open, size))
        {
            return Vec::new();
        }
        let heirs = self.parts.iter().flat_map(|part| heirs(change, &self.layer, part));
        heirs.flat_map(|(_, heirs)| heirs).map(|figure| figure.shape.bounds()).collect()
    }
}

/// The figures that come from none that was drawn.
pub(super) fn added<'d>(drawing: &'d Drawing, layer: &[LayerSelector]) -> Vec<&'d Figure> {
    let layers = drawing.layers.iter().filter(|it| is_among(it.gds, layer));
    layers.flat_map(|layer| &layer.figures).filter(|figure| figure.origins.is_empty()).collect()
}

fn is_among(gds: GdsLayer, selectors: &[LayerSelector]) -> bool {
    selectors.iter().any(|selector| selector.matches(gds))
}

/// Each drawn figure under the part that has changed, with those that it became.
pub(super) fn heirs<'d>(
    [old, new]: [&'d Drawing; 2],
    layer: &[LayerSelector],
    part: &Region,
) -> Vec<(&'d Figure, Vec<&'d Figure>)> {
    let mut found = Vec::new();
    for drawn in old.layers.iter().filter(|it| is_among(it.gds, layer)) {
        let now = new.layers.iter().filter(|it| it.gds == drawn.gds).flat_map(|it| &it.figures);
        for figure in &drawn.figures {
            if part.placed().any(|it| {
                it.bounds().overlaps(figure.shape.bounds()) && it.overlaps(figure.shape.placed())
            }) {
                let heirs: Vec<_> =
                    now.clone().filter(|it| it.origins.contains(&figure.origins[0])).collect();
                if !matches!(heirs[..], [heir] if heir.shape == figure.shape) {
                    found.push((figure, heirs));
                }
            }
        }
    }
    found
}

/// A whole figure becomes its heirs. A part of one moves as a side of its figure does, goes on
/// reaching the outline where it did, and is trimmed to them.
pub(super) fn follow(
    change: [&Drawing; 2],
    layer: &[LayerSelector],
    part: &Region,
    old_extent: Rect,
) -> Region {
    let (heirs, mut followed) = (heirs(change, layer, part), Vec::new());
    for (figure, heirs) in &heirs {
        let (old, new) = (
            Region::of([figure.shape.placed()]),
            Region::of(heirs.iter().map(|it| it.shape.placed())),
        );
        let Some(now) = new.bounds() else { continue };
        if old.not(part).is_empty() {
            followed.push(new);
            continue;
        }
        let (was, own) = (figure.shape.bounds(), old.and(part));
        let [low, high] = [now.low() - was.low(), now.high() - was.high()];
        let shifts = [0, low.x, high.x]
            .into_iter()
            .flat_map(|x| [0, low.y, high.y].map(|y| Point::new(x, y)));
        let moved = |by: Point| {
            let shapes: Vec<Shape> = own.shapes().iter().map(|it| it.moved(by)).collect();
            (by, Region::of(shapes.iter().map(Shape::placed)).and(&new))
        };
        let (by, moved) =
            shifts.map(moved).min_by_key(|it| -twice_area(&it.1)).expect("there are shifts");
        let rects = own.shapes().iter().flat_map(|it| it.rects().unwrap_or_default());
        let lengthened = Region::from_rects(rects.map(|&rect| {
            let (reaches, to) =
                (gaps_to_sides(old_extent, rect).map(|gap| gap <= 0), rect.moved(by));
            Rect {
                left: if reaches[0] { to.left.min(rect.left) } else { to.left },
                bottom: if reaches[1] { to.bottom.min(rect.bottom) } else { to.bottom },
                right: if reaches[2] { to.right.max(rect.right + high.x) } else { to.right },
                top: if reaches[3] { to.top.max(rect.top + high.y) } else { to.top },
            }
        }));
        followed.push(moved.or(&lengthened.and(&new)));
    }
    let rest = part.not(&Region::of(heirs.iter().map(|(figure, _)| figure.shape.placed())));
    Region::of(followed.iter().chain([&rest]).flat_map(Region::placed))
}

fn twice_area(region: &Region) -> i128 {
    region.shapes().iter().map(Shape::twice_area).sum()
}

/// Whether a box fits, upright or turned. If so, it also fits against a left edge and a bottom one.
fn has_room(region: &Region, [long, short]: [i64; 2]) -> bool {
    let tiles = region.shapes().iter().filter_map(Shape::rects);
    tiles.into_iter().any(|tiles| {
        let corners = tiles.iter().flat_map(|a| tiles.iter().map(|b| Point::new(a.left, b.bottom)));
        let mut boxes = corners.flat_map(|at| {
            [[long, short], [short, long]].map(|[x, y]| Rect::spanning(at, at + Point::new(x, y)))
        });
        boxes.any(|it| {
            tiles.iter().filter_map(|tile| tile.intersection(it)).map(Rect::area).sum::<i128>()
                == it.area()
        })
    })
}
