//! Aerial images with the uncut response, which is a round pupil in the frequency domain.
//!
//! An image holds no detail finer than the lens passes. So tiles are sampled at a fixed fraction of
//! wavelength / na, whatever the picture's pixel, and the picture is interpolated from them.

use std::f64::consts::{PI, TAU};

use num_complex::Complex32;

use super::error::{MAX_SPAN, OpticsError};
use super::fourier::Fourier;
use super::patch::{Patch, Place};
use super::raster::Raster;
use super::scene::{Scene, whole_box};
use super::system::{Illumination, Optics};
use super::taps::Taps;
use crate::geometry::{Layer, Rect};
use crate::threads;

/// In pixels.
pub(crate) const MAX_PICTURE_SIDE: i64 = 8192;

/// A tile's side in units of wavelength / na, which is also the pupil's radius in frequency bins.
/// The outer quarter on each side is margin.
const TILE: i64 = 64;
const SAMPLES: usize = 16 * TILE as usize;
/// Enough samples for an intensity, whose spectrum is twice as wide as the pupil.
const COARSE_SAMPLES: usize = 288;
/// On half of a round source; each has its mirror image on the other half.
const SOURCE_POINTS: usize = 96;
const TAPS: usize = 8;

/// One mask.
pub(crate) struct Exposure<'a> {
    /// Shapes are opaque on a clear field, or else openings in a dark one.
    pub clear_field: bool,
    /// Merged layers, each with its phase in degrees.
    pub layers: Vec<(&'a Layer, f64)>,
}

/// Intensities at pixel centres, row by row from the lower left.
pub(crate) struct AerialImage {
    pub width: usize,
    pub height: usize,
    pub intensity: Vec<f32>,
}

impl AerialImage {
    /// With another image from the same camera, pixel by pixel.
    pub fn combine(mut self, other: &Self, both: impl Fn(f32, f32) -> f32) -> Self {
        self.intensity.iter_mut().zip(&other.intensity).for_each(|(a, &b)| *a = both(*a, b));
        self
    }
}

/// Takes pictures of one window.
pub(crate) struct Camera {
    illumination: Illumination,
    picture: Raster,
    tile_side: f64,
    fine: Fourier,
    coarse: Fourier,
}

impl Camera {
    /// The optics' pixel is the picture's, and must keep it within [`MAX_PICTURE_SIDE`].
    pub fn new(optics: &Optics, window: Rect) -> Result<Self, OpticsError> {
        let size = [window.width() as f64, window.height() as f64];
        let [width, height] = size.map(|side| (side / optics.pixel).round().max(1.0));
        let span = width.max(height) * optics.pixel * optics.cutoff();
        if span > MAX_SPAN {
            return Err(OpticsError::WindowTooLarge(span));
        }
        let origin = [window.left as f64, window.bottom as f64];
        let (width, height) = (width as usize, height as usize);
        Ok(Self {
            illumination: optics.illumination,
            picture: Raster { origin, pixel: optics.pixel, width, height },
            tile_side: TILE as f64 / optics.cutoff(),
            fine: Fourier::new(SAMPLES, SAMPLES),
            coarse: Fourier::new(COARSE_SAMPLES, COARSE_SAMPLES),
        })
    }

    /// How far outside the window shapes still count.
    fn margin(&self) -> f64 {
        self.tile_side * 0.75
    }

    pub fn expose(&self, exposure: &Exposure) -> AerialImage {
        let Raster { origin, pixel, width, height } = self.picture;
        let low = origin.map(|at| at - self.margin());
        let high = self.picture.far_corner().map(|at| at + self.margin());
        let mut patches = Vec::new();
        for (index, (layer, _)) in (0..).zip(&exposure.layers) {
            let near = layer.parts_in(whole_box(low, high)).map(|part| layer.get(part));
            patches.extend(near.map(|placed| Patch::of_shape(index, placed).clipped(low, high)));
        }
        let scene = Scene::new(patches, self.tile_side);

        let block = ((self.tile_side / 2.0 / pixel) as usize).max(1);
        let mut intensity = vec![0.0; width * height];
        for (row, band) in intensity.chunks_mut(block * width).enumerate() {
            let rows = band.len() / width;
            let part = |x: usize| {
                let origin =
                    [origin[0] + x as f64 * pixel, origin[1] + (row * block) as f64 * pixel];
                let part = Raster { origin, pixel, width: block.min(width - x), height: rows };
                (x, self.tile(exposure, &scene, part))
            };
            let parts: Vec<_> = threads::each(width.div_ceil(block), |index| part(index * block));
            for (x, values) in parts {
                for (to, from) in band.chunks_mut(width).zip(values.chunks(values.len() / rows)) {
                    to[x..x + from.len()].copy_from_slice(from);
                }
            }
        }
        AerialImage { width, height, intensity }
    }

    /// The pixels of `part`, from a tile centred on it.
    fn tile(&self, exposure: &Exposure, scene: &Scene, part: Raster) -> Vec<f32> {
        let far = part.far_corner();
        let origin = [0, 1].map(|i| (part.origin[i] + far[i] - self.tile_side) / 2.0);
        let step = self.tile_side / SAMPLES as f64;
        let tile = Raster { origin, pixel: step, width: SAMPLES, height: SAMPLES };
        let mask = self.fine.spectrum(self.transmission(exposure, scene, tile));
        let image = self.fine.image(self.intensity_spectrum(&mask));
        let taps = |axis: usize, index: usize| {
            let place = part.origin[axis] + (index as f64 + 0.5) * part.pixel;
            Taps::<TAPS>::at((place - origin[axis]) / step - 0.5)
        };
        let columns: Vec<_> = (0..part.width).map(|x| taps(0, x)).collect();
        let mut values = Vec::with_capacity(part.width * part.height);
        for row in (0..part.height).map(|y| taps(1, y)) {
            let line: Vec<f32> =
                (0..SAMPLES).map(|x| row.apply(|y| image[y * SAMPLES + x].re)).collect();
            values.extend(columns.iter().map(|column| column.apply(|x| line[x]).max(0.0)));
        }
        values
    }

    fn transmission(&self, exposure: &Exposure, scene: &Scene, tile: Raster) -> Vec<Complex32> {
        let background = f32::from(exposure.clear_field);
        let mut mask = vec![Complex32::from(background); SAMPLES * SAMPLES];
        let patches = scene.within(tile.origin, tile.far_corner());
        for patches in patches.chunk_by(|a, b| a.owner == b.owner) {
            let phase = exposure.layers[patches[0].owner as usize].1.to_radians();
            let change = match (exposure.clear_field, self.illumination) {
                (true, _) => -Complex32::ONE,
                (false, Illumination::Incoherent) => Complex32::ONE,
                (false, _) => Complex32::cis(phase as f32),
            };
            for (value, cover) in mask.iter_mut().zip(tile.coverage(patches.iter().copied())) {
                *value += change * cover;
            }
        }
        mask
    }

    fn intensity_spectrum(&self, mask: &[Complex32]) -> Vec<Complex32> {
        let coarse = match self.illumination {
            Illumination::Incoherent => None,
            Illumination::Coherent => Some(self.abbe(mask, &[[0.0; 2]])),
            Illumination::Partial { sigma } => Some(self.abbe(mask, &source_points(sigma))),
        };
        let mut spectrum = vec![Complex32::ZERO; SAMPLES * SAMPLES];
        for bin in bins([0.0; 2], 2 * TILE) {
            spectrum[slot(bin, SAMPLES)] = match &coarse {
                Some(coarse) => coarse[slot(bin, COARSE_SAMPLES)],
                None => coefficient(mask, bin) * incoherent_transfer(bin),
            };
        }
        spectrum
    }

    /// Abbe: each point of the source is a coherent system with a shifted pupil, and their
    /// intensities add. Returns the spectrum of the mean.
    fn abbe(&self, mask: &[Complex32], source: &[Place]) -> Vec<Complex32> {
        let len = COARSE_SAMPLES * COARSE_SAMPLES;
        let mut sum = vec![Complex32::ZERO; len];
        for &centre in source {
            let mut passed = vec![Complex32::ZERO; len];
            for bin in bins(centre, TILE + 1) {
                let radius = (bin[0] as f64 - centre[0]).hypot(bin[1] as f64 - centre[1]);
                // A bin on the pupil's rim passes in part.
                let open = (TILE as f64 + 0.5 - radius).clamp(0.0, 1.0) as f32;
                passed[slot(bin, COARSE_SAMPLES)] = coefficient(mask, bin) * open;
            }
            for (sum, amplitude) in sum.iter_mut().zip(self.coarse.image(passed)) {
                sum.re += amplitude.norm_sqr() / (len * source.len()) as f32;
            }
        }
        self.coarse.spectrum(sum)
    }
}

/// Points spread evenly over the source, in frequency bins: a sunflower spiral and its opposite.
fn source_points(sigma: f64) -> Vec<Place> {
    let golden_angle = PI * (3.0 - 5f64.sqrt());
    let pair = |i: usize| {
        let radius = sigma * TILE as f64 * ((i as f64 + 0.5) / SOURCE_POINTS as f64).sqrt();
        let (sin, cos) = (i as f64 * golden_angle / 2.0).sin_cos();
        [[radius * cos, radius * sin], [-radius * cos, -radius * sin]]
    };
    (0..SOURCE_POINTS).flat_map(pair).collect()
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

/// The overlap of two pupils, this far apart.
fn incoherent_transfer(bin: [i64; 2]) -> f32 {
    let apart = ((bin[0] as f64).hypot(bin[1] as f64) / (2 * TILE) as f64).min(1.0);
    (2.0 / PI * (apart.acos() - apart * (1.0 - apart * apart).sqrt())) as f32
}
