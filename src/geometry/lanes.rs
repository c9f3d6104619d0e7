//! The distance between two small rectilinear shapes, four rectangles at a time. Every processor
//! has such instructions for `f32`, in which whole numbers below 2^24 are exact.

use super::{Point, Rect};

const LANES: usize = 4;
const MOST_RECTS: usize = 24;
/// Sums of three such coordinates are exact.
const FURTHEST: i64 = 1 << 22;
/// So is the sum of two squares of this.
const LONGEST_GAP: i64 = 2896;

/// The lefts, bottoms, rights and tops of a shape's rectangles. The last are repeated to fill the lanes.
#[derive(Debug)]
pub(super) struct Lanes {
    blocks: Box<[[[f32; LANES]; 4]]>,
    count: usize,
}

impl Lanes {
    pub fn new(rects: &[Rect]) -> Option<Self> {
        let sides = |it: &Rect| [it.left, it.bottom, it.right, it.top];
        let fits =
            rects.len() <= MOST_RECTS && rects.iter().flat_map(sides).all(|it| it.abs() < FURTHEST);
        let block = |rects: &[Rect]| {
            [0, 1, 2, 3].map(|side| {
                std::array::from_fn(|lane| sides(&rects[lane.min(rects.len() - 1)])[side] as f32)
            })
        };
        fits.then(|| Self { blocks: rects.chunks(LANES).map(block).collect(), count: rects.len() })
    }

    /// The least squared distance, with this shape moved `by` and each gap held to `most`.
    #[inline]
    pub fn square(&self, by: Point, other: &Self, most: i64) -> Option<u64> {
        if most > LONGEST_GAP || by.manhattan() >= FURTHEST {
            return None;
        }
        // Unlike `f32::max`, these are one instruction each.
        let (max, min) = (
            |a: f32, b: f32| if a > b { a } else { b },
            |a: f32, b: f32| if a < b { a } else { b },
        );
        let (by, most, mut least) = ([by.x as f32, by.y as f32], most as f32, [f32::MAX; LANES]);
        for rect in 0..self.count {
            let (block, lane) = (&self.blocks[rect / LANES], rect % LANES);
            let side = |side: usize| block[side][lane] + by[side % 2];
            let own = [side(0), side(1), side(2), side(3)];
            for block in &other.blocks {
                for (lane, least) in least.iter_mut().enumerate() {
                    let gap = |axis: usize| {
                        let gap = max(
                            block[axis][lane] - own[axis + 2],
                            own[axis] - block[axis + 2][lane],
                        );
                        min(max(gap, 0.0), most)
                    };
                    *least = min(*least, gap(0) * gap(0) + gap(1) * gap(1));
                }
            }
        }
        Some(least.into_iter().fold(f32::MAX, min) as u64)
    }
}
