//! Where a feature may be cut to send a stretch of it on to another layer.

use crate::geometry::{Placed, Point, Rect, Region, Shape};

/// A via, and how far its own layer must reach past it along the wire and across.
#[derive(Clone, Copy)]
pub(super) struct Pad {
    pub via: i64,
    pub along: i64,
    pub across: i64,
    pub grid: i64,
}

/// A cut across a straight run, and the via on the side that stays.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Site {
    /// A sliver of the side that goes.
    cut: Rect,
    pub via: Rect,
    pub pad: Rect,
}

impl Site {
    fn mapped(self, map: impl Fn(Rect) -> Rect) -> Self {
        Self { cut: map(self.cut), via: map(self.via), pad: map(self.pad) }
    }
}

fn mirrored(rect: Rect) -> Rect {
    Rect::new(-rect.right, rect.bottom, -rect.left, rect.top)
}

/// A site just past each terminal and at each end of each run. `None` for a slanted feature.
pub(super) fn sites(
    feature: Placed,
    body: Option<Rect>,
    terminals: &[Rect],
    pad: Pad,
) -> Option<Vec<Site>> {
    let rects: Vec<Rect> =
        feature.shape.rects()?.iter().map(|rect| rect.moved(feature.at)).collect();
    let mut all = Vec::new();
    for (upright, backwards) in [(false, false), (false, true), (true, false), (true, true)] {
        let turn = |rect: Rect| if upright { rect.transposed() } else { rect };
        let flip = |rect: Rect| if backwards { mirrored(rect) } else { rect };
        let view = |rect: &Rect| flip(turn(*rect));
        let turned = Region::from_rects(rects.iter().map(view));
        let terminals: Vec<Rect> = terminals.iter().map(view).collect();
        for shape in turned.shapes() {
            let runs = body.map_or_else(|| runs(shape), |body| vec![view(&body)]);
            for run in runs.into_iter().filter(|run| body.is_none() || run.width() > run.height()) {
                let past = terminals
                    .iter()
                    .filter(|at| at.touches(run) && body.is_none())
                    .map(|at| at.right);
                let starts = past.chain([run.left + if body.is_some() { pad.length() } else { 0 }]);
                let sites = starts.filter_map(|start| pad.site(shape, run, start));
                all.extend(sites.map(|site| site.mapped(|rect| turn(flip(rect)))));
            }
        }
    }
    all.sort_unstable();
    all.dedup();
    Some(all)
}

/// The horizontal runs: rectangles that reach from the shape's bottom edge to its top edge.
fn runs(shape: &Shape) -> Vec<Rect> {
    let rects = shape.rects().unwrap_or_default();
    let mut xs: Vec<i64> = shape.points().iter().map(|point| point.x).collect();
    xs.sort_unstable();
    xs.dedup();
    let mut runs: Vec<Rect> = Vec::new();
    for slab in xs.windows(2) {
        let across = rects.iter().filter(|rect| rect.left <= slab[0] && slab[1] <= rect.right);
        let across = across.map(|rect| Rect { left: slab[0], right: slab[1], ..*rect });
        for part in Region::from_rects(across).shapes().iter().map(Shape::bounds) {
            let continues = |run: &&mut Rect| {
                (run.right, run.bottom, run.top) == (part.left, part.bottom, part.top)
            };
            match runs.iter_mut().find(continues) {
                Some(run) => run.right = part.right,
                None => runs.push(part),
            }
        }
    }
    runs.retain(|run| run.width() > run.height());
    runs
}

impl Pad {
    fn length(self) -> i64 {
        self.via + 2 * self.along
    }

    /// The first cut at or after `start` that leaves room for a pad on its left.
    fn site(self, shape: &Shape, run: Rect, start: i64) -> Option<Site> {
        let middle = run.centre().y;
        let fits = shape.placed().contains(Point::new(start - self.length(), middle));
        let start = if fits { start } else { start.max(run.left + self.length()) };
        let cut = num_integer::Integer::next_multiple_of(&start, &self.grid);
        let bottom = (run.bottom + run.top - self.via).div_euclid(2 * self.grid) * self.grid;
        let via =
            Rect::new(cut - self.along - self.via, bottom, cut - self.along, bottom + self.via);
        let pad = Rect::new(cut - self.length(), bottom - self.across, cut, via.top + self.across);
        (run.left <= cut && cut + 1 < run.right).then_some(Site {
            cut: Rect { left: cut, right: cut + 1, ..run },
            via,
            pad,
        })
    }
}

/// By terminal, whether it is on the feature and wholly past the site's cut. What is past both cuts
/// of a pair lies between them, and this is far quicker to find for each site than for each pair.
pub(super) fn terminals_past(feature: Placed, site: Site, terminals: &[Rect]) -> Vec<bool> {
    let pieces = Region::of([feature]).not(&Region::from_rects([site.cut]));
    let stays = pieces.placed().find(|piece| piece.contains(site.via.centre()));
    let is_past = |&terminal: &Rect| {
        feature.overlaps_rect(terminal) && !stays.is_some_and(|it| it.overlaps_rect(terminal))
    };
    terminals.iter().map(is_past).collect()
}

/// What lies between two cuts, if it is a plain wire without terminals, and the two ends that stay.
pub(super) fn stretch_between(
    feature: Placed,
    ends: [Site; 2],
    terminals: &[Rect],
) -> Option<(Shape, [Shape; 2])> {
    let whole = Region::of([feature]);
    let pieces = whole.not(&Region::from_rects(ends.map(|end| end.cut))).into_shapes();
    let under =
        |end: Site| pieces.iter().position(|piece| piece.placed().contains(end.via.centre()));
    let (first, second) = (under(ends[0])?, under(ends[1])?);
    (pieces.len() == 3 && first != second).then_some(())?;
    let erased = whole.not(&Region::of([first, second].map(|piece| pieces[piece].placed())));
    let kept = Region::from_rects(terminals.iter().copied().chain(ends.map(|end| end.pad)));
    erased.and(&kept).is_empty().then_some(())?;
    let only =
        |region: Region| <[Shape; 1]>::try_from(region.into_shapes()).ok().map(|[shape]| shape);
    let remains = |piece: usize, end: Site| {
        only(Region::from(pieces[piece].clone()).or(&Region::from_rects([end.pad])))
    };
    Some((only(erased)?, [remains(first, ends[0])?, remains(second, ends[1])?]))
}
