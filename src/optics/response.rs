use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::error::{MAX_REACH, OpticsError};
use super::source::jinc;
use super::system::{Illumination, Optics};

const MAX_SYSTEMS: usize = 256;
/// Over all the kernels together.
const MAX_VALUES: usize = 1 << 24;
/// The share of a partially coherent response's energy that its systems may leave out.
const NEGLECTED_ENERGY: f64 = 1e-4;
/// Of the pupil, in the sum that gives the response out of focus.
const RINGS: u32 = 512;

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
        let mut by_square = BTreeMap::new();
        let amplitude = |i: usize| {
            let [x, y] = offset(i, side * side / 2, side);
            *by_square.entry(x * x + y * y).or_insert_with_key(|&square| {
                match (square as f64).sqrt() {
                    r if r <= range => peak * point_spread(optics, TAU * cycles_per_pixel * r),
                    _ => Complex64::ZERO,
                }
            })
        };
        let spread: Vec<Complex64> = (0..side * side).map(amplitude).collect();
        let part = |of: &dyn Fn(&Complex64) -> f64| spread.iter().map(of).collect();
        let kernels = match optics.illumination {
            Illumination::Coherent if optics.defocus == 0.0 => vec![part(&|h| h.re)],
            Illumination::Coherent => vec![part(&|h| h.re), part(&|h| h.im)],
            // By Parseval's theorem the uncut squares sum to the peak.
            Illumination::Incoherent => vec![part(&|h| h.norm_sqr() / peak)],
            Illumination::Partial(source) => {
                let coherence = source.coherence();
                let apart = |i| offset(i, 0, side).map(|it| TAU * cycles_per_pixel * it as f64);
                coherent_systems(
                    &spread,
                    side,
                    &Vec::from_iter((0..side * side).map(apart).map(coherence)),
                )?
            }
        };
        let amplitudes = optics.illumination != Illumination::Incoherent;
        Ok(Self { pixel, cutoff: optics.cutoff(), reach, kernels, amplitudes })
    }

    pub fn side(&self) -> usize {
        2 * self.reach + 1
    }
}

/// The amplitude this many radians of the highest frequency from a point. In focus, its peak is 1.
fn point_spread(optics: &Optics, distance: f64) -> Complex64 {
    if optics.defocus == 0.0 {
        return jinc(distance).into();
    }
    let disc = |radius: f64| radius * radius * jinc(radius * distance);
    let ring = |nth: u32| {
        let [inner, middle, outer] =
            [0.0, 0.5, 1.0].map(|at| (f64::from(nth) + at) / f64::from(RINGS));
        Complex64::cis(optics.phase(middle)) * (disc(outer) - disc(inner))
    };
    (0..RINGS).map(ring).sum()
}

/// Between two pixels of a kernel, along each axis.
fn offset(a: usize, b: usize, side: usize) -> [usize; 2] {
    [(a % side).abs_diff(b % side), (a / side).abs_diff(b / side)]
}

/// Hopkins: the intensity is a quadratic form in the mask, whose matrix is the real part of
/// `spread[a] * conj(spread[b]) * coherence[a - b]`. Pivoted Cholesky steps write it as a sum of squares.
fn coherent_systems(
    spread: &[Complex64],
    side: usize,
    coherence: &[f64],
) -> Result<Vec<Vec<f64>>, OpticsError> {
    let most = MAX_SYSTEMS.min(MAX_VALUES / spread.len());
    let mut residue: Vec<f64> = spread.iter().map(Complex64::norm_sqr).collect();
    let negligible = NEGLECTED_ENERGY * residue.iter().sum::<f64>();
    let mut kernels: Vec<Vec<f64>> = Vec::new();
    while residue.iter().sum::<f64>() > negligible {
        if kernels.len() == most {
            return Err(OpticsError::TooManySystems(most));
        }
        let pivot =
            (0..spread.len()).max_by(|&a, &b| residue[a].total_cmp(&residue[b])).unwrap_or(0);
        let entry = |i: usize| {
            let [x, y] = offset(i, pivot, side);
            (spread[i] * spread[pivot].conj()).re * coherence[y * side + x]
        };
        let mut kernel: Vec<f64> = (0..spread.len()).map(entry).collect();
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
