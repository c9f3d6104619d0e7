//! An index over the edges or pieces of shapes. It does two things that an R-tree cannot: a search
//! allocates nothing and reads memory in order, as a rail is asked about its edges millions of
//! times; and it tells long diagonals apart, whose boxes all overlap.

use super::convex::Convex;
use super::{Point, Rect};

const LEAF_ITEMS: usize = 8;

/// Left, bottom, and the negated right and top, so that one comparison serves all four sides.
type Sides = [i32; 4];
type Item = (Sides, u32);

/// A list halved again and again. Node `n` has children `2n` and `2n + 1`.
#[derive(Debug)]
pub(super) struct BoxTree {
    items: Vec<Item>,
    boxes: Vec<Sides>,
    /// By node, a strip that holds its items as well. Empty unless an item is slanted.
    strips: Vec<Strip>,
}

/// The points whose product with `normal` lies from `low` to `high`. The default holds all points.
#[derive(Clone, Copy, Debug, Default)]
struct Strip {
    /// Its magnitudes add up to 1, so a step of `d` along both axes changes a product by at most `d`.
    normal: [f64; 2],
    low: f64,
    high: f64,
}

impl Strip {
    fn around(figure: &Convex, along: Point) -> Self {
        let normal = [-along.y, along.x].map(|n| n as f64 / along.manhattan() as f64);
        let [low, high] = Self { normal, ..Self::default() }.span(figure);
        Self { normal, low, high }
    }

    fn span(&self, figure: &Convex) -> [f64; 2] {
        let [a, b, c, d] =
            figure.0.map(|Point { x, y }| x as f64 * self.normal[0] + y as f64 * self.normal[1]);
        [a.min(b).min(c.min(d)), a.max(b).max(c.max(d))]
    }

    /// The extra half unit is far more than any error of the floating point.
    fn is_near(&self, figure: &Convex, reach: i64) -> bool {
        let [low, high] = self.span(figure);
        (low - self.high).max(self.low - high) <= reach as f64 + 0.5
    }
}

/// Clamping keeps every overlap; it can only add some at the very rim of the plane.
fn narrow(sides: [i64; 4]) -> Sides {
    sides.map(|n| n.clamp(i32::MIN.into(), i32::MAX.into()) as i32)
}

/// The inverse of [`narrow`]: a side that may have been clamped is put beyond every shape.
fn widen(sides: Sides) -> Rect {
    let [left, bottom, right, top] = sides.map(|n| if n == i32::MIN { -1 << 48 } else { n.into() });
    Rect::new(left, bottom, -right, -top)
}

impl BoxTree {
    pub fn new(rects: impl Iterator<Item = Rect>) -> Self {
        Self::build(rects, &[])
    }

    pub fn of_figures(figures: &[Convex]) -> Self {
        Self::build(figures.iter().map(Convex::bounds), figures)
    }

    fn build(rects: impl Iterator<Item = Rect>, figures: &[Convex]) -> Self {
        let sides = rects.map(|rect| narrow([rect.left, rect.bottom, -rect.right, -rect.top]));
        let mut items: Vec<_> = sides.zip(0..).collect();
        let nodes = 2 * items.len().div_ceil(LEAF_ITEMS).next_power_of_two();
        let mut tree = Self { items: Vec::new(), boxes: vec![[0; 4]; nodes], strips: Vec::new() };
        tree.divide(&mut items, 1, figures);
        Self { items, ..tree }
    }

    /// Halves the items in the direction in which they overlap least. `figures` may be empty if
    /// none of the items is slanted.
    fn divide(&mut self, items: &mut [Item], node: usize, mut figures: &[Convex]) {
        let extent =
            |sides: &Sides, axis: usize| -(i64::from(sides[axis]) + i64::from(sides[axis + 2]));
        let (mut hull, mut total) = ([i32::MAX; 4], [0; 2]);
        for (sides, _) in items.iter() {
            (0..4).for_each(|side| hull[side] = hull[side].min(sides[side]));
            (0..2).for_each(|axis| total[axis] += extent(sides, axis) + 1);
        }
        self.boxes[node] = hull;
        let crowding = [0, 1].map(|axis| total[axis] as f64 / (extent(&hull, axis) + 1) as f64);
        let across = self.fit_strip(items, node, figures);
        if across.is_none() {
            figures = &[];
        }
        if items.len() <= LEAF_ITEMS {
            return;
        }
        let (axis, half) = (usize::from(crowding[1] < crowding[0]), items.len() / 2);
        if across.is_some_and(|across| across < crowding[axis]) {
            let strip = self.strips[node];
            items.select_nth_unstable_by_key(half, |item| {
                strip.span(&figures[item.1 as usize]).iter().sum::<f64>() as i64
            });
        } else {
            items.select_nth_unstable_by_key(half, |(sides, _)| {
                i64::from(sides[axis]) - i64::from(sides[axis + 2])
            });
        }
        let (lower, upper) = items.split_at_mut(half);
        self.divide(lower, 2 * node, figures);
        self.divide(upper, 2 * node + 1, figures);
    }

    /// Lays the node's strip along its longest slanted side, if it has one. Tells how many items
    /// a line along the strip meets, on average.
    fn fit_strip(&mut self, items: &[Item], node: usize, figures: &[Convex]) -> Option<f64> {
        figures.first()?;
        let mut own = items.iter().map(|item| &figures[item.1 as usize]);
        let along = own.clone().filter_map(Convex::slant).max_by_key(|side| side.manhattan())?;
        let mut strip = Strip::around(own.next()?, along);
        let mut total = strip.high - strip.low + 1.0;
        for figure in own {
            let [low, high] = strip.span(figure);
            (strip.low, strip.high) = (strip.low.min(low), strip.high.max(high));
            total += high - low + 1.0;
        }
        self.strips.resize(self.boxes.len(), Strip::default());
        self.strips[node] = strip;
        Some(total / (strip.high - strip.low + 1.0))
    }

    /// Visits the positions of the items that touch the window, and perhaps of slanted ones whose
    /// bounds alone do. The order depends on the list alone.
    #[inline]
    pub fn each_touching(&self, window: Rect, mut visit: impl FnMut(usize)) {
        if !self.strips.is_empty() {
            return self.each_near(&window.into(), 0, visit);
        }
        self.search(1, &self.items, bound(window), &|_| true, &mut visit);
    }

    /// The same for what comes within `reach` of the figure along both axes.
    pub fn each_near(&self, figure: &Convex, reach: i64, mut visit: impl FnMut(usize)) {
        let own = figure.slant().map(|along| Strip::around(figure, along));
        let is_near = |node: usize| {
            self.strips.get(node).is_none_or(|strip| strip.is_near(figure, reach))
                && own.is_none_or(|own| own.is_near(&widen(self.boxes[node]).into(), reach))
        };
        self.search(1, &self.items, bound(figure.bounds().grown(reach)), &is_near, &mut visit);
    }

    fn search(
        &self,
        node: usize,
        items: &[Item],
        bound: Sides,
        is_near: &impl Fn(usize) -> bool,
        visit: &mut impl FnMut(usize),
    ) {
        let touches = |sides: &Sides| {
            (sides[0] <= bound[0])
                & (sides[1] <= bound[1])
                & (sides[2] <= bound[2])
                & (sides[3] <= bound[3])
        };
        if items.len() <= LEAF_ITEMS {
            return items
                .iter()
                .filter(|item| touches(&item.0))
                .for_each(|item| visit(item.1 as usize));
        }
        let (lower, upper) = items.split_at(items.len() / 2);
        if touches(&self.boxes[2 * node]) && is_near(2 * node) {
            self.search(2 * node, lower, bound, is_near, visit);
        }
        if touches(&self.boxes[2 * node + 1]) && is_near(2 * node + 1) {
            self.search(2 * node + 1, upper, bound, is_near, visit);
        }
    }
}

/// What touches the window has no side above this.
fn bound(window: Rect) -> Sides {
    narrow([window.right, window.top, -window.left, -window.bottom])
}
