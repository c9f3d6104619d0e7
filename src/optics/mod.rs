//! Aerial images, and the interference between shapes. Depends on `geometry` alone.
//!
//! Lengths are in database units and areas in their squares. Intensity is 1 in a clear field.

mod aerial;
mod fourier;
mod interference;
mod patch;
mod raster;
mod rect_response;
mod response;
mod scene;
mod taps;
#[cfg(test)]
mod tests;

pub(crate) use aerial::{AerialImage, Camera, Exposure, MAX_PICTURE_SIDE};
pub(crate) use interference::Imager;
pub(crate) use patch::Patch;
pub(crate) use rect_response::RectResponse;
pub(crate) use response::Response;

/// The second zero of the Bessel function J1, where the Airy pattern's first side lobe ends.
const END_OF_FIRST_SIDE_LOBE: f64 = 7.0156;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Illumination {
    Coherent,
    Incoherent,
    /// A round source, `sigma` times as wide as the pupil.
    Partial {
        sigma: f64,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Optics {
    pub wavelength: f64,
    pub na: f64,
    pub pixel: f64,
    pub illumination: Illumination,
    /// Where costs cut the response off; by default, at the end of its first side lobe.
    pub range: Option<f64>,
}

impl Optics {
    /// The highest spatial frequency that the lens passes, in cycles per unit.
    pub fn cutoff(&self) -> f64 {
        self.na / self.wavelength
    }

    fn range(&self) -> f64 {
        self.range.unwrap_or(END_OF_FIRST_SIDE_LOBE / (std::f64::consts::TAU * self.cutoff()))
    }
}

/// Why something cannot be imaged. Sizes are in pixels.
#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum OpticsError {
    #[error("`pixel` is too coarse to sample the light: keep it within wavelength / (2 na)")]
    PixelTooCoarse,
    #[error(
        "the response reaches {0:.0} pixels, and the limit is {limit}: \
         raise `pixel` or lower `range`",
        limit = response::MAX_REACH
    )]
    RangeTooLong(f64),
    #[error(
        "this illumination needs more than {0} coherent systems: \
         lower `sigma` or `range`, or raise `pixel`"
    )]
    TooManySystems(usize),
    #[error(
        "the imaging area is {0:.1e} pixels, and the limit is {limit:.1e}: \
         raise `pixel` or take a smaller cell",
        limit = interference::MAX_PIXELS
    )]
    AreaTooLarge(f64),
    #[error(
        "the window is {0:.0} times wavelength / na across, and the limit is {limit}",
        limit = aerial::MAX_SPAN
    )]
    WindowTooLarge(f64),
}
