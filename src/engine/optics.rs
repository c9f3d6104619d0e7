//! A deck's optics in database units.

use num_traits::ToPrimitive;

use super::{PassError, Settings};
use crate::deck::{self, Exact};
use crate::optics::{Illumination, Optics, OpticsError, Response, Source};

impl Settings<'_> {
    pub fn optics(&self, optics: &deck::Optics) -> Optics {
        let length = |nanometres| real(nanometres) / self.unit.to_nanometres(1.0);
        Optics {
            wavelength: length(*optics.wavelength),
            na: real(*optics.na),
            pixel: length(*optics.pixel),
            range: optics.range.map(|range| length(*range)),
            index: real(optics.index),
            defocus: length(optics.defocus),
            dose: real(optics.dose),
            illumination: match optics.illumination {
                deck::Illumination::Coherent => Illumination::Coherent,
                deck::Illumination::Incoherent => Illumination::Incoherent,
                deck::Illumination::Partial { inner, outer, poles } => {
                    let ring = Source::ring(real(inner), real(outer));
                    Illumination::Partial(poles.map_or(ring, |poles| Source {
                        poles: poles.count,
                        first: f64::from(poles.first).to_radians(),
                        opening: real(poles.opening).to_radians(),
                        ..ring
                    }))
                }
            },
        }
    }

    pub fn response(&self, optics: &deck::Optics) -> Result<Response, PassError> {
        Response::new(&self.optics(optics)).map_err(|error| refusal(optics, &error))
    }

    /// The size of a square unit in nm².
    pub fn square_unit(&self) -> f64 {
        self.unit.to_nanometres(1.0).powi(2)
    }
}

pub(crate) fn real(exact: Exact) -> f64 {
    exact.to_f64().unwrap_or(f64::NAN)
}

pub(crate) fn refusal(optics: &deck::Optics, error: &OpticsError) -> PassError {
    PassError::Deck { span: optics.span, message: error.to_string() }
}
