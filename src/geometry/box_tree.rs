//! An index over the edges or rectangles of one large shape. A rail is asked about its edges
//! millions of times, so a search here allocates nothing and reads memory in order.

use super::Rect;

const LEAF_BOXES: usize = 8;

/// Left, bottom, and the negated right and top, so that one comparison serves all four sides.
type Sides = [i32; 4];

/// A list halved again and again across its longer extent. Node `n` has children `2n` and `2n + 1`.
#[derive(Debug)]
pub(super) struct BoxTree {
    items: Vec<(Sides, u32)>,
    nodes: Vec<Sides>,
}

/// Clamping keeps every overlap; it can only add some at the very rim of the plane.
fn narrow(sides: [i64; 4]) -> Sides {
    sides.map(|n| n.clamp(i32::MIN.into(), i32::MAX.into()) as i32)
}

impl BoxTree {
    pub fn new(rects: impl Iterator<Item = Rect>) -> Self {
        let sides = rects.map(|rect| narrow([rect.left, rect.bottom, -rect.right, -rect.top]));
        let mut items: Vec<_> = sides.zip(0..).collect();
        let mut nodes = vec![[0; 4]; 2 * items.len().div_ceil(LEAF_BOXES).next_power_of_two()];
        divide(&mut items, 1, &mut nodes);
        Self { items, nodes }
    }

    /// Visits the positions of the rectangles that touch the window, in an order that depends on
    /// the list alone.
    #[inline]
    pub fn each_touching(&self, window: Rect, mut visit: impl FnMut(usize)) {
        let bound = narrow([window.right, window.top, -window.left, -window.bottom]);
        self.search(1, &self.items, bound, &mut visit);
    }

    fn search(
        &self,
        node: usize,
        items: &[(Sides, u32)],
        bound: Sides,
        visit: &mut impl FnMut(usize),
    ) {
        let touches = |sides: &Sides| {
            (sides[0] <= bound[0])
                & (sides[1] <= bound[1])
                & (sides[2] <= bound[2])
                & (sides[3] <= bound[3])
        };
        if items.len() <= LEAF_BOXES {
            return items
                .iter()
                .filter(|item| touches(&item.0))
                .for_each(|item| visit(item.1 as usize));
        }
        let (lower, upper) = items.split_at(items.len() / 2);
        if touches(&self.nodes[2 * node]) {
            self.search(2 * node, lower, bound, visit);
        }
        if touches(&self.nodes[2 * node + 1]) {
            self.search(2 * node + 1, upper, bound, visit);
        }
    }
}

fn divide(items: &mut [(Sides, u32)], node: usize, nodes: &mut [Sides]) {
    let mut hull = [i32::MAX; 4];
    for (sides, _) in items.iter() {
        (0..4).for_each(|side| hull[side] = hull[side].min(sides[side]));
    }
    nodes[node] = hull;
    if items.len() > LEAF_BOXES {
        let extent = |axis: usize| -(i64::from(hull[axis]) + i64::from(hull[axis + 2]));
        let (axis, half) = (usize::from(extent(1) > extent(0)), items.len() / 2);
        items.select_nth_unstable_by_key(half, |(sides, _)| {
            i64::from(sides[axis]) - i64::from(sides[axis + 2])
        });
        let (lower, upper) = items.split_at_mut(half);
        divide(lower, 2 * node, nodes);
        divide(upper, 2 * node + 1, nodes);
    }
}

#[test]
fn finds_what_a_scan_finds() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut rect = |size: i64| {
        let (x, y) = (random.i64(-200..200), random.i64(-200..200));
        Rect::new(x, y, x + random.i64(0..size), y + random.i64(0..size))
    };
    for count in (0..70).chain([1000]) {
        let rects: Vec<_> = (0..count).map(|_| rect(40)).collect();
        let tree = BoxTree::new(rects.iter().copied());
        for window in [1, 30, 100, 400].map(&mut rect) {
            let mut found = Vec::new();
            tree.each_touching(window, |index| found.push(index));
            found.sort_unstable();
            assert_eq!(found, Vec::from_iter((0..count).filter(|&i| rects[i].touches(window))));
        }
    }
}
