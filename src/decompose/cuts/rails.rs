//! Takes a rail apart into its trunk and its branches. A rail never repeats, but its branches do.

use rustc_hash::FxHashMap;

use super::Knife;
use super::boxes::are_nearer;
use crate::geometry::{
    Features, Groups, LayerBuilder, Part, Placed, Point, Rect, Region, Shape, near_pairs,
};

/// A wire is a rail if it runs straight for this many reaches, in a feature with this many neighbours.
/// Rails are not cut across: left whole, they part the graph into rows that can be solved exactly.
pub(super) const RAIL_REACHES: i64 = 64;
pub(super) const RAIL_NEIGHBOURS: usize = 48;

pub(super) struct Rail {
    /// It runs the whole length of the feature.
    pub trunk: Rect,
    /// The distinct branches, each seen from its lower left. The rectangles cover the branch and
    /// its foot: the stretch of the trunk that it stands over.
    pub forms: Vec<Vec<Rect>>,
    /// Each one's form and place. Branches within reach of each other count as one.
    pub branches: Vec<(usize, Point)>,
}

impl Rail {
    /// `None` unless the parts are rectilinear, and one long wire runs from end to end of them.
    pub fn new<'p>(knife: &Knife, parts: impl Iterator<Item = Placed<'p>>) -> Option<Self> {
        let mut tiles = Vec::new();
        for part in parts {
            tiles.extend(part.shape.rects()?.iter().map(|tile| tile.moved(part.at)));
        }
        let bounds = tiles.iter().copied().reduce(Rect::hull)?;
        let is_upright = bounds.height() > bounds.width();
        let lying = |rect: Rect| if is_upright { rect.transposed() } else { rect };
        if lying(bounds).width() < RAIL_REACHES * knife.reach.ceil() {
            return None;
        }
        tiles.iter_mut().for_each(|tile| *tile = lying(*tile));
        let trunk = trunk_of(&tiles, lying(bounds))?;
        let (mut forms, mut known, mut form) = (Vec::new(), FxHashMap::default(), Vec::new());
        let place = |rects: &[Rect]| {
            let at = rects.iter().copied().fold(rects[0], Rect::hull).low();
            form.clear();
            form.extend(rects.iter().map(|rect| rect.moved(-at)));
            let number = known.get(&form).copied().unwrap_or_else(|| {
                forms.push(form.clone());
                *known.entry(form.clone()).or_insert(forms.len() - 1)
            });
            (number, at)
        };
        let branches = branches_of(knife, &tiles, trunk, lying).iter().map(place).collect();
        Some(Self { trunk: lying(trunk), forms, branches })
    }

    /// The trunk in its place, and each form at the origin. `known` holds the forms of earlier rails.
    pub fn intern<'r>(
        &'r self,
        builder: &mut LayerBuilder,
        known: &mut FxHashMap<&'r [Rect], Part>,
    ) -> (Part, Vec<Part>) {
        let trunk = builder.intern(Shape::rectangle(self.trunk).expect("a trunk has area"));
        let form = |rects: &'r Vec<Rect>| {
            *known.entry(rects).or_insert_with(|| {
                let shape = Region::from_rects(rects.iter().copied()).into_shapes().pop();
                builder.intern(shape.expect("a branch has area"))
            })
        };
        (trunk, self.forms.iter().map(form).collect())
    }
}

/// The cross-section that the most length has, if the tiles hold it from left to right.
fn trunk_of(tiles: &[Rect], bounds: Rect) -> Option<Rect> {
    let mut lengths: FxHashMap<[i64; 2], i64> = FxHashMap::default();
    tiles
        .iter()
        .for_each(|tile| *lengths.entry([tile.bottom, tile.top]).or_default() += tile.width());
    let ([bottom, top], _) =
        lengths.into_iter().max_by_key(|&(across, length)| (length, across))?;
    let holding = tiles.iter().filter(|tile| tile.bottom <= bottom && top <= tile.top);
    let mut stretches: Vec<[i64; 2]> = holding.map(|tile| [tile.left, tile.right]).collect();
    stretches.sort();
    let gap = super::zones::free_stretches([bounds.left, bounds.right], stretches).next();
    gap.is_none().then_some(Rect { bottom, top, ..bounds })
}

/// The trunk lies along x, and `restore` turns a rectangle back.
fn branches_of(
    knife: &Knife,
    tiles: &[Rect],
    trunk: Rect,
    restore: impl Fn(Rect) -> Rect,
) -> Groups<Rect> {
    let beside = tiles.iter().flat_map(|&tile| {
        [
            Rect { top: tile.top.min(trunk.bottom), ..tile },
            Rect { bottom: tile.bottom.max(trunk.top), ..tile },
        ]
    });
    let beside: Vec<Rect> = beside.filter(|rect| rect.height() > 0).collect();
    let reach = knife.reach.ceil().max(knife.joint);
    let near = near_pairs(
        beside.len(),
        |rect| beside[rect],
        reach,
        |a, b| are_nearer(beside[a as usize], beside[b as usize], reach).then_some((a, b)),
    );
    let branches = Features::new(beside.len(), near);
    let mut feet = vec![Rect { left: trunk.right, right: trunk.left, ..trunk }; branches.count];
    for (rect, &branch) in beside.iter().zip(&branches.of_part) {
        let foot = &mut feet[branch as usize];
        (foot.left, foot.right) = (foot.left.min(rect.left), foot.right.max(rect.right));
    }
    let rects = branches.of_part.iter().copied().zip(&beside).chain((0..).zip(&feet));
    Groups::new(branches.count, rects.map(|(branch, &rect)| (branch, restore(rect))))
}
