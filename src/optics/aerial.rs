//! Aerial images with the uncut response.
//!
//! An image holds no detail finer than the lens passes. So tiles are sampled at a fixed fraction of
//! wavelength / na, and pictures, profiles and contours are interpolated from them.

use num_complex::Complex32;

use super::error::{MAX_SPAN, OpticsError};
use super::lens::{Lens, SAMPLES, TILE};
use super::patch::{Patch, Place};
use super::raster::Raster;
use super::scene::{Scene, whole_box};
use super::system::{Illumination, Optics};
use super::taps::Taps;
use crate::geometry::{Layer, Rect};
use crate::threads;

/// In pixels.
pub(crate) const MAX_PICTURE_SIDE: i64 = 8192;
const TAPS: usize = 8;

/// One mask.
pub(crate) struct Exposure<'a> {
    /// Shapes are opaque on a clear field, or else openings in a dark one.
    pub clear_field: bool,
    /// Merged layers, each with its phase in degrees.
    pub layers: Vec<(&'a Layer, f64)>,
}

/// The exposures of one coat of resist, whose intensities add.
pub(crate) type Resist<'a> = Vec<Exposure<'a>>;

/// Intensities at pixel centres, row by row from the lower left.
pub(crate) struct AerialImage {
    pub width: usize,
    pub height: usize,
    pub intensity: Vec<f32>,
}

/// Images what lies in one window. Of several resists, it shows the brightest at each point.
pub(crate) struct Camera<'a> {
    pub(super) optics: Optics,
    resists: Vec<Vec<(&'a Exposure<'a>, Scene)>>,
    lens: Lens,
}

/// One exposure's intensity on a tile.
pub(super) struct Tile {
    raster: Raster,
    intensity: Vec<f32>,
}

impl Tile {
    fn taps(&self, axis: usize, at: f64) -> Taps<TAPS> {
        Taps::at((at - self.raster.origin[axis]) / self.raster.pixel - 0.5)
    }

    pub fn at(&self, [x, y]: Place) -> f32 {
        let column = self.taps(0, x);
        self.taps(1, y).apply(|y| column.apply(|x| self.intensity[y * SAMPLES + x])).max(0.0)
    }

    pub fn pixels(&self, part: Raster) -> Vec<f32> {
        let taps = |axis: usize, index: usize| {
            self.taps(axis, part.origin[axis] + (index as f64 + 0.5) * part.pixel)
        };
        let columns: Vec<_> = (0..part.width).map(|x| taps(0, x)).collect();
        let mut values = Vec::with_capacity(part.width * part.height);
        for row in (0..part.height).map(|y| taps(1, y)) {
            let line: Vec<f32> =
                (0..SAMPLES).map(|x| row.apply(|y| self.intensity[y * SAMPLES + x])).collect();
            values.extend(columns.iter().map(|column| column.apply(|x| line[x]).max(0.0)));
        }
        values
    }
}

impl<'a> Camera<'a> {
    pub fn new(
        optics: &Optics,
        resists: &'a [Resist<'a>],
        window: Rect,
    ) -> Result<Self, OpticsError> {
        match window.width().max(window.height()) as f64 * optics.cutoff() {
            span if span > MAX_SPAN => Err(OpticsError::WindowTooLarge(span)),
            _ => Ok(Self::unlimited(optics, resists, window)),
        }
    }

    pub(super) fn unlimited(optics: &Optics, resists: &'a [Resist<'a>], window: Rect) -> Self {
        let tile_side = TILE as f64 / optics.cutoff();
        // Shapes this far outside the window still count.
        let margin = 0.75 * tile_side;
        let low = [window.left, window.bottom].map(|at| at as f64 - margin);
        let high = [window.right, window.top].map(|at| at as f64 + margin);
        let scene = |exposure: &'a Exposure<'a>| {
            let mut patches = Vec::new();
            for (index, (layer, _)) in (0..).zip(&exposure.layers) {
                let near = layer.parts_in(whole_box(low, high)).map(|part| layer.get(part));
                patches
                    .extend(near.map(|placed| Patch::of_shape(index, placed).clipped(low, high)));
            }
            (exposure, Scene::new(patches, tile_side))
        };
        let resists = resists.iter().map(|resist| resist.iter().map(scene).collect()).collect();
        Self { optics: *optics, resists, lens: Lens::new() }
    }

    /// The side of the middle of a tile. The outer quarter on each side is margin.
    pub(super) fn block_side(&self) -> f64 {
        TILE as f64 / self.optics.cutoff() / 2.0
    }

    /// The pixel must keep it within [`MAX_PICTURE_SIDE`].
    pub fn picture(&self, window: Rect, pixel: f64) -> AerialImage {
        let [width, height] = [window.width(), window.height()]
            .map(|side| (side as f64 / pixel).round().max(1.0) as usize);
        let block = ((self.block_side() / pixel) as usize).max(1);
        let mut intensity = vec![0.0; width * height];
        for (row, band) in intensity.chunks_mut(block * width).enumerate() {
            let rows = band.len() / width;
            let part = |x: usize| {
                let origin = [
                    window.left as f64 + x as f64 * pixel,
                    window.bottom as f64 + (row * block) as f64 * pixel,
                ];
                let part = Raster { origin, pixel, width: block.min(width - x), height: rows };
                (x, self.read(part.centre(), self.optics.defocus, &|tile| tile.pixels(part)))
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

    /// The intensities that `read` takes from within a block around the centre, of all exposures together.
    pub(super) fn read(
        &self,
        centre: Place,
        defocus: f64,
        read: &dyn Fn(&Tile) -> Vec<f32>,
    ) -> Vec<f32> {
        let (origin, pixel) =
            (centre.map(|at| at - self.block_side()), 2.0 * self.block_side() / SAMPLES as f64);
        let (raster, optics) = (
            Raster { origin, pixel, width: SAMPLES, height: SAMPLES },
            Optics { defocus, ..self.optics },
        );
        let expose = |(exposure, scene): &(&Exposure, Scene)| {
            read(&Tile {
                raster,
                intensity: self.lens.image(&optics, self.transmission(exposure, scene, raster)),
            })
        };
        let resists =
            self.resists.iter().map(|resist| combined(resist.iter().map(expose), |a, b| a + b));
        combined(resists, f32::max)
    }

    fn transmission(&self, exposure: &Exposure, scene: &Scene, tile: Raster) -> Vec<Complex32> {
        let background = f32::from(exposure.clear_field);
        let mut mask = vec![Complex32::from(background); SAMPLES * SAMPLES];
        let patches = scene.within(tile.origin, tile.far_corner());
        for patches in patches.chunk_by(|a, b| a.owner == b.owner) {
            let phase = exposure.layers[patches[0].owner as usize].1.to_radians();
            let change = match (exposure.clear_field, self.optics.illumination) {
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
}

/// Value by value.
pub(super) fn combined(
    images: impl Iterator<Item = Vec<f32>>,
    both: fn(f32, f32) -> f32,
) -> Vec<f32> {
    images
        .reduce(|all, next| all.into_iter().zip(next).map(|(a, b)| both(a, b)).collect())
        .unwrap_or_default()
}
