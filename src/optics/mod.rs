//! Aerial images, what they print, and the interference between shapes. Depends on `geometry` alone.
//!
//! Lengths are in database units and areas in their squares. Intensity is 1 in a clear field.

mod aerial;
mod contour;
mod error;
mod fourier;
mod interference;
mod lens;
mod patch;
mod profile;
mod raster;
mod rect_response;
mod response;
mod scene;
mod source;
mod system;
mod taps;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use aerial::{AerialImage, Camera, Exposure, MAX_PICTURE_SIDE, Resist};
pub(crate) use contour::{Print, printed};
pub(crate) use error::OpticsError;
pub(crate) use interference::Imager;
pub(crate) use patch::Patch;
pub(crate) use profile::{Profile, Stretch};
pub(crate) use rect_response::RectResponse;
pub(crate) use response::Response;
pub(crate) use source::Source;
pub(crate) use system::{Illumination, Optics};
