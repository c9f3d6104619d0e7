//! Interference by direct imaging: the layer is rasterised and convolved with the response.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use num_complex::Complex32;

use super::error::{MAX_PIXELS, OpticsError};
use super::fourier::{Fourier, fast_length};
use super::patch::{Patch, Place};
use super::raster::Raster;
use super::response::Response;
use super::scene::Scene;

/// Transformed kernels are kept for reuse up to this many values.
const MAX_KEPT_VALUES: usize = 1 << 24;

/// Measures the light that the features of one layer cast on each other.
pub(crate) struct Imager<'a> {
    response: &'a Response,
    scene: Scene,
    is_centred: bool,
    filters: Mutex<BTreeMap<(usize, usize), Arc<Filter>>>,
}

/// The response's spectra at one tile size. Kernels and masks are real, so each spectrum carries
/// two kernels: one as the real part, and one as the imaginary.
struct Filter {
    fourier: Fourier,
    spectra: Vec<Vec<Complex32>>,
}

/// One patch of a feature, with all that can shine on it.
struct Tile<'a> {
    raster: Raster,
    filter: Arc<Filter>,
    own: Vec<f32>,
    others: Vec<&'a Patch>,
    others_spectrum: Vec<Complex32>,
}

impl<'a> Imager<'a> {
    pub fn new(response: &'a Response, features: Vec<Patch>) -> Result<Self, OpticsError> {
        let range = (response.reach + 1) as f64 * response.pixel;
        let grown = |patch: &Patch| patch.area() + (patch.perimeter() + 4.0 * range) * range;
        let pixels = features.iter().map(grown).sum::<f64>() / response.pixel.powi(2);
        if pixels > MAX_PIXELS {
            return Err(OpticsError::AreaTooLarge(pixels));
        }
        let tile = fast_length((5 * response.reach).max(256));
        let patch_side = (tile - 2 * response.reach - 2) as f64 * response.pixel;
        let scene = Scene::new(features, patch_side);
        Ok(Self { response, scene, is_centred: false, filters: Mutex::default() })
    }

    /// With the pixels centred on each feature's box, so that a cost is the same in any orientation.
    pub fn centred(self) -> Self {
        Self { is_centred: true, ..self }
    }

    /// The intensity that the other features cast, integrated over this one.
    pub fn interference(&self, owner: u32) -> f64 {
        let mut total = 0.0;
        for tile in self.tiles(owner) {
            for spectrum in &tile.filter.spectra {
                let field = tile.field(spectrum).into_iter();
                total += match self.response.amplitudes {
                    true => weighted_sum(&tile.own, field.map(|value| value.norm_sqr())),
                    false => weighted_sum(&tile.own, field.map(|value| value.re)),
                };
            }
        }
        total.max(0.0) * self.response.pixel.powi(2)
    }

    /// Each neighbour's share of the interference, the largest first. A share is the neighbour's
    /// own field times the whole field, so shares add up, and one that cancels light is negative.
    pub fn contributions(&self, owner: u32) -> Vec<(u32, f64)> {
        let mut shares = BTreeMap::new();
        for tile in self.tiles(owner) {
            let worth = self.worth_of_pixels(&tile);
            for patches in tile.others.chunk_by(|a, b| a.owner == b.owner) {
                let cover = tile.raster.coverage(patches.iter().copied());
                *shares.entry(patches[0].owner).or_insert(0.0) +=
                    weighted_sum(&cover, worth.iter().copied()) * self.response.pixel.powi(2);
            }
        }
        let mut shares: Vec<(u32, f64)> = shares.into_iter().collect();
        shares.sort_by(|a, b| b.1.total_cmp(&a.1));
        shares
    }

    /// What each open pixel adds: the field on the feature, sent back through the lens.
    fn worth_of_pixels(&self, tile: &Tile) -> Vec<f32> {
        let fourier = &tile.filter.fourier;
        let mut sum = vec![Complex32::ZERO; tile.own.len()];
        for spectrum in &tile.filter.spectra {
            let lit = match self.response.amplitudes {
                true => tile.field(spectrum).iter().zip(&tile.own).map(|(a, b)| a * b).collect(),
                false => tile.own.iter().map(Complex32::from).collect(),
            };
            for ((sum, lit), kernel) in sum.iter_mut().zip(fourier.spectrum(lit)).zip(spectrum) {
                *sum += lit * kernel.conj();
            }
        }
        fourier.image(sum).into_iter().map(|value| value.re).collect()
    }

    /// Pixels are counted from the corner of the feature's box, so a cost is the same wherever the
    /// layout is placed.
    fn tiles(&self, owner: u32) -> impl Iterator<Item = Tile<'_>> {
        let own = self.scene.owned_by(owner);
        let corner = [0, 1].map(|i| {
            let low = own.iter().map(|patch| patch.low[i]).fold(f64::INFINITY, f64::min);
            let size = own.iter().map(|patch| patch.high[i] - low).fold(0.0, f64::max);
            let spare = (size / self.response.pixel).ceil() * self.response.pixel - size;
            if self.is_centred { low - spare / 2.0 } else { low }
        });
        own.iter().filter_map(move |patch| self.tile(patch, corner))
    }

    fn tile(&self, patch: &Patch, corner: Place) -> Option<Tile<'_>> {
        let (pixel, reach) = (self.response.pixel, self.response.reach as f64);
        let first = [0, 1].map(|i| ((patch.low[i] - corner[i]) / pixel).floor() - reach);
        let last = [0, 1].map(|i| ((patch.high[i] - corner[i]) / pixel).ceil() + reach);
        let [origin, end] = [first, last].map(|at| [0, 1].map(|i| corner[i] + at[i] * pixel));
        let mut others = self.scene.within(origin, end);
        others.retain(|other| {
            other.owner != patch.owner
                && (0..2).all(|i| other.low[i] < end[i] && origin[i] < other.high[i])
        });
        if others.is_empty() {
            return None;
        }
        // The transform wraps around, but the patch is a whole reach from every border.
        let [width, height] = [0, 1].map(|i| fast_length((last[i] - first[i]) as usize));
        let raster = Raster { origin, pixel, width, height };
        let filter = self.filter(width, height);
        let mask = raster.coverage(others.iter().copied()).iter().map(Complex32::from).collect();
        let others_spectrum = filter.fourier.spectrum(mask);
        Some(Tile { raster, filter, own: raster.coverage([patch]), others, others_spectrum })
    }

    fn filter(&self, width: usize, height: usize) -> Arc<Filter> {
        let mut kept = self.filters.lock().unwrap_or_else(PoisonError::into_inner);
        let pixels: usize = kept.keys().map(|(width, height)| width * height).sum();
        if pixels * self.response.kernels.len() > MAX_KEPT_VALUES {
            kept.retain(|&size, _| size == (width, height));
        }
        let make = || Arc::new(Filter::new(self.response, width, height));
        Arc::clone(kept.entry((width, height)).or_insert_with(make))
    }
}

impl Filter {
    fn new(response: &Response, width: usize, height: usize) -> Self {
        let fourier = Fourier::new(width, height);
        let (side, reach) = (response.side(), response.reach);
        let spectrum = |pair: &[Vec<f64>]| {
            let mut image = vec![Complex32::ZERO; width * height];
            for i in 0..side * side {
                let x = (i % side + width - reach) % width;
                let y = (i / side + height - reach) % height;
                let value =
                    Complex32::new(pair[0][i] as f32, pair.get(1).map_or(0.0, |k| k[i]) as f32);
                image[y * width + x] = value / (width * height) as f32;
            }
            fourier.spectrum(image)
        };
        let spectra = response.kernels.chunks(2).map(spectrum).collect();
        Self { fourier, spectra }
    }
}

impl Tile<'_> {
    fn field(&self, kernel: &[Complex32]) -> Vec<Complex32> {
        let product = self.others_spectrum.iter().zip(kernel).map(|(a, b)| a * b).collect();
        self.filter.fourier.image(product)
    }
}

fn weighted_sum(weights: &[f32], values: impl Iterator<Item = f32>) -> f64 {
    let covered = weights.iter().zip(values).filter(|(weight, _)| **weight != 0.0);
    covered.map(|(weight, value)| f64::from(weight * value)).sum()
}
