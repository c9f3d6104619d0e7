use std::f64::consts::{PI, TAU};

use super::error::{MAX_REACH, OpticsError};
use super::system::{Illumination, Optics};

const MAX_SYSTEMS: usize = 256;
/// Over all the kernels together.
const MAX_VALUES: usize = 1 << 24;
/// The share of a partially coherent response's energy that its systems may leave out.
const NEGLECTED_ENERGY: f64 = 1e-4;

/// The response to one open pixel, cut off at the range, as a sum of systems.
pub(crate) struct Response {
    pub pixel: f64,
    /// See [`Optics::cutoff`].
    pub cutoff: f64,
    /// Each kernel is a square of `2 * reach + 1` pixels, row by row.
    pub reach: usize,
    pub kernels: Vec<Vec<f64>>,
    /// Whether kernels give amplitudes, to be squared once summed over the mask, or intensities.
    pub amplitudes: bool,
}

impl Response {
    pub fn new(optics: &Optics) -> Result<Self, OpticsError> {
        if optics.cutoff() * optics.pixel > 0.5 {
            return Err(OpticsError::PixelTooCoarse);
        }
        let pixel = optics.sampling_step();
        let (cycles_per_pixel, range) = (optics.cutoff() * pixel, optics.range() / pixel);
        let reach = range as usize;
        if reach > MAX_REACH {
            return Err(OpticsError::RangeTooLong(range));
        }
        let side = 2 * reach + 1;
        let peak = PI * cycles_per_pixel.powi(2);
        let airy: Vec<f64> = (0..side * side)
            .map(|i| distance(i, side * side / 2, side))
            .map(|r| if r <= range { peak * jinc(TAU * cycles_per_pixel * r) } else { 0.0 })
            .collect();
        let kernels = match optics.illumination {
            Illumination::Coherent => vec![airy],
            // By Parseval's theorem the uncut squares sum to the peak.
            Illumination::Incoherent => vec![airy.iter().map(|h| h * h / peak).collect()],
            Illumination::Partial { sigma } => {
                coherent_systems(&airy, side, TAU * cycles_per_pixel * sigma)?
            }
        };
        let amplitudes = optics.illumination != Illumination::Incoherent;
        Ok(Self { pixel, cutoff: optics.cutoff(), reach, kernels, amplitudes })
    }

    pub fn side(&self) -> usize {
        2 * self.reach + 1
    }
}

/// 2 J1(x) / x: the Airy amplitude, and also the coherence that a round source gives.
pub(super) fn jinc(x: f64) -> f64 {
    if x < 1e-9 { 1.0 } else { 2.0 * libm::j1(x) / x }
}

fn distance(a: usize, b: usize, side: usize) -> f64 {
    let (dx, dy) = ((a % side).abs_diff(b % side), (a / side).abs_diff(b / side));
    ((dx * dx + dy * dy) as f64).sqrt()
}

/// Hopkins: the intensity is a quadratic form in the mask, with the matrix
/// `airy[a] * airy[b] * coherence(a - b)`. Pivoted Cholesky steps write it as a sum of squares.
fn coherent_systems(airy: &[f64], side: usize, scale: f64) -> Result<Vec<Vec<f64>>, OpticsError> {
    let most = MAX_SYSTEMS.min(MAX_VALUES / airy.len());
    let mut residue: Vec<f64> = airy.iter().map(|h| h * h).collect();
    let negligible = NEGLECTED_ENERGY * residue.iter().sum::<f64>();
    let mut kernels: Vec<Vec<f64>> = Vec::new();
    while residue.iter().sum::<f64>() > negligible {
        if kernels.len() == most {
            return Err(OpticsError::TooManySystems(most));
        }
        let pivot = (0..airy.len()).max_by(|&a, &b| residue[a].total_cmp(&residue[b])).unwrap_or(0);
        let mut kernel: Vec<f64> = (0..airy.len())
            .map(|i| airy[i] * airy[pivot] * jinc(scale * distance(i, pivot, side)))
            .collect();
        for earlier in &kernels {
            kernel.iter_mut().zip(earlier).for_each(|(value, e)| *value -= e * earlier[pivot]);
        }
        let norm = residue[pivot].sqrt();
        for (value, left) in kernel.iter_mut().zip(&mut residue) {
            *value /= norm;
            *left -= *value * *value;
        }
        kernels.push(kernel);
    }
    Ok(kernels)
}
