//! The lens and its light.

use std::f64::consts::TAU;

use super::source::Source;

/// The second zero of the Bessel function J1, where the Airy pattern's first side lobe ends.
const END_OF_FIRST_SIDE_LOBE: f64 = 7.0156;
/// To wavelength / na. With fewer, costs can be wrong by a tenth and more.
const LEAST_PIXELS_PER_DETAIL: f64 = 14.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Illumination {
    Coherent,
    Incoherent,
    Partial(Source),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Optics {
    pub wavelength: f64,
    pub na: f64,
    pub pixel: f64,
    pub illumination: Illumination,
    /// Where costs cut the response off; by default, at the end of its first side lobe.
    pub range: Option<f64>,
    /// The refractive index between the lens and the wafer. At least `na`.
    pub index: f64,
    pub defocus: f64,
    /// The intensity of a clear field in images. Costs are always of a dose of 1.
    pub dose: f64,
}

impl Optics {
    /// The highest spatial frequency that the lens passes, in cycles per unit.
    pub fn cutoff(&self) -> f64 {
        self.na / self.wavelength
    }

    /// In radians, what defocus adds to light that passes the pupil at this share of its radius.
    pub(super) fn phase(&self, radius: f64) -> f64 {
        let along = (self.index.powi(2) - (radius * self.na).powi(2)).max(0.0).sqrt();
        TAU * self.defocus / self.wavelength * (along - self.index)
    }

    /// The pixel that costs are sampled at. One too coarse to measure them is cut into equal parts.
    pub(super) fn sampling_step(&self) -> f64 {
        let per_detail = 1.0 / (self.pixel * self.cutoff());
        match per_detail < LEAST_PIXELS_PER_DETAIL {
            true => self.pixel / (2.0 * LEAST_PIXELS_PER_DETAIL / per_detail).ceil(),
            false => self.pixel,
        }
    }

    /// No light reaches further. A shape counts in every pixel that it enters, which adds to the range.
    pub fn reach(&self) -> i64 {
        (self.range() + 3.0 * self.sampling_step()).ceil() as i64
    }

    pub(super) fn range(&self) -> f64 {
        self.range.unwrap_or(END_OF_FIRST_SIDE_LOBE / (TAU * self.cutoff()))
    }
}
