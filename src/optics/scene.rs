use super::patch::{Patch, Place};
use crate::geometry::{Rect, RectIndex};

/// Polygons cut into patches of bounded size, so that imaging a tile touches only what is near it,
/// however large the polygons are.
pub(super) struct Scene {
    /// By ascending owner.
    patches: Vec<Patch>,
    index: RectIndex,
}

impl Scene {
    pub fn new(mut uncut: Vec<Patch>, max_side: f64) -> Self {
        let mut patches = Vec::with_capacity(uncut.len());
        while let Some(patch) = uncut.pop() {
            // What a cut leaves of an empty corner has no area, but for rounding.
            if patch.area() < 1e-9 * max_side {
                continue;
            }
            let size = [0, 1].map(|axis| patch.high[axis] - patch.low[axis]);
            let axis = usize::from(size[1] > size[0]);
            if size[axis] <= max_side {
                patches.push(patch);
            } else {
                let middle = patch.low[axis] + size[axis] / 2.0;
                uncut.extend([false, true].map(|above| patch.side(axis, middle, above)));
            }
        }
        patches.sort_by_key(|patch| patch.owner);
        let index = RectIndex::new(patches.iter().map(|patch| whole_box(patch.low, patch.high)));
        Self { patches, index }
    }

    pub fn owned_by(&self, owner: u32) -> &[Patch] {
        let start = self.patches.partition_point(|patch| patch.owner < owner);
        &self.patches[start..self.patches.partition_point(|patch| patch.owner <= owner)]
    }

    /// The patches whose boxes touch this one, by ascending owner.
    pub fn within(&self, low: Place, high: Place) -> Vec<&Patch> {
        let mut found: Vec<usize> = self.index.touching(whole_box(low, high)).collect();
        found.sort_unstable();
        found.into_iter().map(|i| &self.patches[i]).collect()
    }
}

/// Rounded outwards, and kept to coordinates that an index can work with.
pub(super) fn whole_box(low: Place, high: Place) -> Rect {
    let [left, bottom] = low.map(|at| i64::from(at.floor() as i32));
    let [right, top] = high.map(|at| i64::from(at.ceil() as i32));
    Rect::new(left, bottom, right, top)
}
