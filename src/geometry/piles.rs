//! Copies of a shape that lie on top of each other. Every two are a near pair, so they are
//! removed before anything lists pairs.

use super::boolean::Operand;
use super::point::scrambled;
use super::{Layer, LayerBuilder, Part, Shape};

/// Up to this many piled pairs for each part, on average, are left alone.
const PAIRS_PER_PART: usize = 16;
/// A sample of this many times the root of the parts holds, of the pairs per part, its square times as many.
const SAMPLE: usize = 4;
const MERGED_AT_ONCE: usize = 32;

impl Layer {
    /// Covers exactly the same places. The parts are others only if they were piled up.
    pub fn without_piles(self) -> Self {
        if !self.has_piles() {
            return self;
        }
        let mut parts = self.parts().to_vec();
        parts.sort_unstable_by_key(|part| (part.at, part.shape));
        parts.dedup();
        let distinct = self.with_parts(parts);
        if !distinct.has_piles() {
            return distinct;
        }
        // Merging slanted shapes would round them.
        let (plain, slanted): (Vec<Part>, Vec<Part>) =
            distinct.parts().iter().partition(|&&part| self.place(part).shape.is_rectilinear());
        let mut builder = LayerBuilder::default();
        builder.add_layer(&self.with_parts(slanted));
        self.union_by_halves(&plain).into_iter().for_each(|shape| builder.add(shape));
        builder.finish()
    }

    fn has_piles(&self) -> bool {
        if self.len() <= 16 * PAIRS_PER_PART {
            return false;
        }
        let draw = |n: usize| scrambled(n as u64) as usize % self.len();
        let mut drawn: Vec<usize> = (0..SAMPLE * self.len().isqrt()).map(draw).collect();
        drawn.sort_unstable();
        drawn.dedup();
        let parts = drawn.into_iter().map(|part| self.parts()[part]).collect();
        let sample = self.with_parts(parts);
        // Wires that merely cross are no pile: merged, they would be as many holes.
        let piled = sample.near_pairs(0, |a, b| {
            let [a, b] = [a, b].map(|part| sample.get(part as usize));
            let shared = a.bounds().between(b.bounds()).area();
            (4 * shared >= a.bounds().area().max(b.bounds().area()) && a.touches(b)).then_some(())
        });
        piled.len() > SAMPLE * SAMPLE * PAIRS_PER_PART
    }

    /// Each half sheds its hidden edges first, which one sweep would cross again and again.
    fn union_by_halves(&self, parts: &[Part]) -> Vec<Shape> {
        if parts.len() <= MERGED_AT_ONCE {
            return Operand::of(parts.iter().map(|&part| self.place(part))).merged();
        }
        let (low, high) = parts.split_at(parts.len() / 2);
        let (low, high) = rayon::join(|| self.union_by_halves(low), || self.union_by_halves(high));
        Operand::of(low.iter().chain(&high).map(Shape::placed)).merged()
    }
}
