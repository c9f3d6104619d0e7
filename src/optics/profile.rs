//! The aerial image along a line, and what a lithographer reads from it.

use super::aerial::{Camera, Tile};
use crate::geometry::Point;
use crate::threads;

/// To wavelength / na.
const SAMPLES_PER_DETAIL: f64 = 256.0;

/// Intensities at even steps, from one end of the line to the other.
pub(crate) struct Profile {
    pub step: f64,
    pub intensity: Vec<f32>,
}

/// From one crossing of the threshold to the next.
pub(crate) struct Stretch {
    pub is_bright: bool,
    /// Along the line.
    pub start: f64,
    pub width: f64,
    /// Its highest intensity if it is bright, and else its lowest.
    pub extreme: f32,
    /// Against the stretch beside it that gives the least.
    pub contrast: f32,
    /// Of the intensity's logarithm, per unit of length, at the softer of its two edges.
    pub slope: f64,
}

impl Camera<'_> {
    pub fn profile(&self, [from, to]: [Point; 2]) -> Profile {
        let length = ((to - from).dot(to - from) as f64).sqrt();
        let steps = (length * self.optics.cutoff() * SAMPLES_PER_DETAIL).ceil().max(1.0);
        let place = |nth: usize| {
            [(from.x, to.x), (from.y, to.y)]
                .map(|(a, b)| a as f64 + (b - a) as f64 * nth as f64 / steps)
        };
        let places = Vec::from_iter((0..=steps as usize).map(place));
        let blocks = Vec::from_iter(
            places.chunks((self.block_side() * self.optics.cutoff() * SAMPLES_PER_DETAIL) as usize),
        );
        let intensity = threads::flat_each(blocks.len(), |nth| {
            let read = |tile: &Tile| blocks[nth].iter().map(|&at| tile.at(at)).collect();
            self.read(blocks[nth][blocks[nth].len() / 2], self.optics.defocus, &read)
        });
        Profile { step: length / steps, intensity }
    }
}

impl Profile {
    /// The lowest and the highest intensity, and their contrast.
    pub fn extremes(&self) -> [f32; 3] {
        let [low, high] = [false, true].map(|is_bright| extreme(&self.intensity, is_bright));
        [low, high, contrast(low, high)]
    }

    /// Those that have both edges on the line.
    pub fn stretches(&self, threshold: f32) -> Vec<Stretch> {
        let runs =
            Vec::from_iter(self.intensity.chunk_by(|&a, &b| (a < threshold) == (b < threshold)));
        let (mut first, mut stretches) = (0, Vec::new());
        for around in runs.windows(3) {
            first += around[0].len();
            let [(start, rise), (end, fall)] = [first, first + around[1].len()].map(|after| {
                let [a, b] = [after - 1, after].map(|nth| f64::from(self.intensity[nth]));
                (
                    (after as f64 - (b - f64::from(threshold)) / (b - a)) * self.step,
                    (b - a).abs() / self.step,
                )
            });
            let is_bright = around[1][0] >= threshold;
            let own = extreme(around[1], is_bright);
            let [before, after] =
                [around[0], around[2]].map(|run| contrast(own, extreme(run, !is_bright)));
            let slope = rise.min(fall) / f64::from(threshold);
            stretches.push(Stretch {
                is_bright,
                start,
                width: end - start,
                extreme: own,
                contrast: before.min(after),
                slope,
            });
        }
        stretches
    }
}

fn extreme(values: &[f32], is_bright: bool) -> f32 {
    values.iter().copied().reduce(if is_bright { f32::max } else { f32::min }).unwrap_or(0.0)
}

fn contrast(a: f32, b: f32) -> f32 {
    (a - b).abs() / (a + b).max(f32::MIN_POSITIVE)
}
