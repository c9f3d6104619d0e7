//! Why something cannot be imaged.

/// The most pixels that the response may reach.
pub(super) const MAX_REACH: usize = 512;
/// The most pixels that one layer's features, each with the range around it, may cover.
pub(super) const MAX_PIXELS: f64 = 1e11;
/// Of a window, in units of wavelength / na.
pub(super) const MAX_SPAN: f64 = 2048.0;
/// In blocks of 32 wavelength / na on a side.
pub(super) const MAX_BLOCKS: usize = 4096;

#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum OpticsError {
    #[error("`pixel` is too coarse to sample the light: keep it within wavelength / (2 na)")]
    PixelTooCoarse,
    #[error(
        "the response reaches {0:.0} pixels, and the limit is {MAX_REACH}: lower `range` or raise `pixel`"
    )]
    RangeTooLong(f64),
    #[error("this illumination needs more than {0} coherent systems: lower `sigma` or `range`")]
    TooManySystems(usize),
    #[error(
        "the imaging area is {0:.1e} pixels, and the limit is {MAX_PIXELS:.1e}: take a smaller cell"
    )]
    AreaTooLarge(f64),
    #[error("the window is {0:.0} times wavelength / na across, and the limit is {MAX_SPAN}")]
    WindowTooLarge(f64),
    #[error(
        "the shapes to print cover more than {MAX_BLOCKS} squares of 32 wavelength / na: take a smaller cell"
    )]
    PrintTooLarge,
}
