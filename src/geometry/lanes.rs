//! The distance between two small rectilinear shapes, four rectangles at a time. Every processor
//! has such instructions for `f32`, in which whole numbers below 2^24 are exact.

use wide::f32x4;

use super::{Point, Rect};

const LANES: usize = 4;
/// Beyond so many pairs of blocks, an index is quicker.
const MOST_PAIRS: usize = 128;
/// Sums of three such coordinates are exact.
const FURTHEST: i64 = 1 << 22;
/// A square below this is exact, and any other is at least this.
pub(super) const EXACT_BELOW: u64 = 1 << 24;
/// Inside out, and so far from everything.
const NOWHERE: Rect = Rect::new(1 << 30, 1 << 30, -1 << 30, -1 << 30);

/// The lefts, bottoms, rights and tops of some rectangles.
pub(super) type Block = [f32x4; 4];

/// `None` if a rectangle lies too far out.
pub(super) fn blocks(rects: &[Rect]) -> Option<Box<[Block]>> {
    let sides = |it: &Rect| [it.left, it.bottom, it.right, it.top];
    let block = |rects: &[Rect]| {
        let lane =
            |lane: usize, side: usize| sides(rects.get(lane).unwrap_or(&NOWHERE))[side] as f32;
        [0, 1, 2, 3].map(|side| f32x4::from([0, 1, 2, 3].map(|it| lane(it, side))))
    };
    let fits = rects.iter().flat_map(sides).all(|it| it.abs() < FURTHEST);
    fits.then(|| rects.chunks(LANES).map(block).collect())
}

/// Two shapes' rectangles, of which the first's are moved.
#[derive(Clone, Copy)]
pub(super) struct Lanes<'a> {
    blocks: [&'a [Block]; 2],
    by: Point,
}

impl<'a> Lanes<'a> {
    /// `None` if either has no blocks, or both have many.
    #[inline]
    pub fn new(blocks: [&'a [Block]; 2], by: Point) -> Option<Self> {
        let pairs = blocks[0].len() * blocks[1].len();
        ((1..=MOST_PAIRS).contains(&pairs) && by.manhattan() < FURTHEST)
            .then_some(Self { blocks, by })
    }

    /// Visits each two blocks four times, with the first turned by a lane each time, and the gaps
    /// along both axes. These are negative where two rectangles overlap.
    #[inline(always)]
    fn each(self, mut visit: impl FnMut([usize; 2], usize, [f32x4; 2])) {
        let ([mine, theirs], [mut own, mut far]) = (self.blocks, [0; 2]);
        let by = [self.by.x, self.by.y].map(|it| f32x4::splat(it as f32));
        // One loop, as the end of each is a branch that cannot be predicted.
        for _ in 0..mine.len() * theirs.len() {
            let moved = |side: usize| (mine[own][side] + by[side % 2]).to_array();
            let (sides, other) = ([moved(0), moved(1), moved(2), moved(3)], &theirs[far]);
            for turn in 0..LANES {
                let side = |side: usize| {
                    f32x4::from(std::array::from_fn::<f32, LANES, _>(|it| {
                        sides[side][(it + turn) % LANES]
                    }))
                };
                let gap = |axis: usize| {
                    (other[axis] - side(axis + 2)).fast_max(side(axis) - other[axis + 2])
                };
                visit([own, far], turn, [gap(0), gap(1)]);
            }
            let is_last = far + 1 == theirs.len();
            (own, far) =
                (own + usize::from(is_last), std::hint::select_unpredictable(is_last, 0, far + 1));
        }
    }

    /// The least squared distance, or [`EXACT_BELOW`] if that is less.
    #[inline]
    pub fn square(self) -> u64 {
        let mut least = f32x4::splat(EXACT_BELOW as f32);
        self.each(|_, _, gaps| least = least.fast_min(square(gaps)));
        let min = |a: f32, b: f32| if a < b { a } else { b };
        let [a, b, c, d] = least.to_array();
        min(min(a, b), min(c, d)) as u32 as u64
    }

    /// Visits the places in their lists of each two rectangles that share no more than a corner, if
    /// their squared distance is at most this, and perhaps if it is barely more.
    #[inline]
    pub fn each_apart(self, most: u64, mut visit: impl FnMut([usize; 2])) {
        let (most, zero, mut found) = (f32x4::splat(most as f32 * 1.000_001), f32x4::ZERO, 0);
        self.each(|[own, far], turn, [x, y]| {
            let is_apart = x.fast_max(y).simd_gt(zero) | x.fast_min(y).simd_eq(zero);
            found |= (is_apart & square([x, y]).simd_le(most)).to_bitmask() << (LANES * turn);
            while turn == LANES - 1 && found != 0 {
                let bit = found.trailing_zeros() as usize;
                visit([LANES * own + (bit + bit / LANES) % LANES, LANES * far + bit % LANES]);
                found &= found - 1;
            }
        });
    }
}

#[inline(always)]
fn square([x, y]: [f32x4; 2]) -> f32x4 {
    let (x, y) = (x.fast_max(f32x4::ZERO), y.fast_max(f32x4::ZERO));
    x * x + y * y
}
