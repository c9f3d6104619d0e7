//! One tile of a mask through the uncut response, which is a round pupil in the frequency domain.

use std::f64::consts::TAU;

use num_complex::Complex32;

use super::fourier::Fourier;
use super::patch::Place;
use super::system::{Illumination, Optics};

/// A tile's side in units of wavelength / na, which is also the pupil's radius in frequency bins.
pub(super) const TILE: i64 = 64;
pub(super) const SAMPLES: usize = 16 * TILE as usize;
/// Enough samples for an intensity, whose spectrum is twice as wide as the pupil.
const COARSE_SAMPLES: usize = 288;

pub(super) struct Lens {
    fine: Fourier,
    coarse: Fourier,
}

impl Lens {
    pub fn new() -> Self {
        Self {
            fine: Fourier::new(SAMPLES, SAMPLES),
            coarse: Fourier::new(COARSE_SAMPLES, COARSE_SAMPLES),
        }
    }

    /// From the transmission at a tile's samples to the intensity there.
    pub fn image(&self, optics: &Optics, transmission: Vec<Complex32>) -> Vec<f32> {
        let mask = self.fine.spectrum(transmission);
        let through = |source: &[Place]| self.abbe(optics, source, &|bin| coefficient(&mask, bin));
        let coarse = match optics.illumination {
            Illumination::Coherent => through(&[[0.0; 2]]),
            Illumination::Partial(source) => through(&source.points()),
            // The spectrum of a point's image is the transfer function.
            Illumination::Incoherent => self.abbe(optics, &[[0.0; 2]], &|_| Complex32::ONE),
        };
        let mut spectrum = vec![Complex32::ZERO; SAMPLES * SAMPLES];
        for bin in bins([0.0; 2], 2 * TILE) {
            let value = coarse[slot(bin, COARSE_SAMPLES)] * optics.dose as f32;
            spectrum[slot(bin, SAMPLES)] = match optics.illumination {
                Illumination::Incoherent => coefficient(&mask, bin) * value / coarse[0].re,
                _ => value,
            };
        }
        self.fine.image(spectrum).into_iter().map(|value| value.re).collect()
    }

    /// Abbe: each point of the source is a coherent system with a shifted pupil, and their
    /// intensities add. Returns the spectrum of the mean.
    fn abbe(
        &self,
        optics: &Optics,
        source: &[Place],
        mask: &dyn Fn([i64; 2]) -> Complex32,
    ) -> Vec<Complex32> {
        let len = COARSE_SAMPLES * COARSE_SAMPLES;
        let mut sum = vec![Complex32::ZERO; len];
        for centre in source.iter().map(|point| point.map(|at| at * TILE as f64)) {
            let mut passed = vec![Complex32::ZERO; len];
            for bin in bins(centre, TILE + 1) {
                let radius = (bin[0] as f64 - centre[0]).hypot(bin[1] as f64 - centre[1]);
                // A bin on the pupil's rim passes in part.
                let open = (TILE as f64 + 0.5 - radius).clamp(0.0, 1.0) as f32;
                let pupil = Complex32::from_polar(open, optics.phase(radius / TILE as f64) as f32);
                passed[slot(bin, COARSE_SAMPLES)] = mask(bin) * pupil;
            }
            for (sum, amplitude) in sum.iter_mut().zip(self.coarse.image(passed)) {
                sum.re += amplitude.norm_sqr() / (len * source.len()) as f32;
            }
        }
        self.coarse.spectrum(sum)
    }
}

/// The square of frequency bins that reaches this far from `centre`.
fn bins(centre: Place, reach: i64) -> impl Iterator<Item = [i64; 2]> {
    let [x, y] = centre.map(|at| at.round() as i64);
    (x - reach..=x + reach).flat_map(move |x| (y - reach..=y + reach).map(move |y| [x, y]))
}

fn slot(bin: [i64; 2], samples: usize) -> usize {
    let [x, y] = bin.map(|at| at.rem_euclid(samples as i64) as usize);
    x * samples + y
}

/// A Fourier coefficient of the mask, with the blur of averaging over each sample undone.
fn coefficient(mask: &[Complex32], bin: [i64; 2]) -> Complex32 {
    let [x, y] = bin.map(|at| 1.0 - (TAU * at as f64 / SAMPLES as f64).powi(2) / 24.0);
    mask[slot(bin, SAMPLES)] / (x * y * (SAMPLES * SAMPLES) as f64) as f32
}
