//! `optics` blocks.

use super::Resolver;
use super::names::Meaning;
use super::settings::Settings;
use crate::deck::error::Fault;
use crate::deck::syntax::tree::{Block, Expr, ExprKind};
use crate::deck::{Exact, Illumination, Optics, Quantity, Span, Unit};

impl Resolver {
    pub(super) fn optics(&mut self, name: &str, span: Span, block: &Block) -> Option<Optics> {
        let settings = self.settings("optics", span, block);
        let wavelength = self.required(&settings, "wavelength", Self::positive_length);
        let na = self.required(&settings, "na", Self::positive_number);
        let pixel = self.required(&settings, "pixel", Self::positive_length);
        let range = self.optional(&settings, "range", Self::positive_length);
        let illumination = self.illumination(&settings);
        Some(Optics {
            name: name.to_owned(),
            span,
            wavelength: wavelength?,
            na: na?,
            pixel: pixel?,
            illumination: illumination?,
            range,
        })
    }

    fn illumination(&mut self, settings: &Settings) -> Option<Illumination> {
        let choices = [
            ("coherent", Illumination::Coherent),
            ("incoherent", Illumination::Incoherent),
            ("partial", Illumination::Partial { sigma: Exact::ZERO }),
        ];
        let chosen = self.required(settings, "illumination", |this, word| {
            this.choice(word, "illumination", &choices)
        })?;
        match (chosen.value, settings.span_of("sigma")) {
            (Illumination::Partial { .. }, _) => {
                let sigma = self.required(settings, "sigma", |this, expr| {
                    // Past the pupil's rim a source adds no light, which the model would count.
                    let sigma = Quantity::new(this.positive_number(expr)?, Unit::Number);
                    this.bounded(sigma, sigma.value <= Exact::ONE, "at most 1", expr.span)
                })?;
                Some(Illumination::Partial { sigma: *sigma })
            }
            (Illumination::Coherent | Illumination::Incoherent, Some(sigma)) => self.report(
                Fault::Needs { what: "`sigma`", needs: "`illumination = partial`" }.at(sigma),
            ),
            (illumination, None) => Some(illumination),
        }
    }

    pub(super) fn named_optics(&mut self, expr: &Expr) -> Option<Optics> {
        const EXPECTED: &str = "the name of an `optics` block";
        let ExprKind::Name(name) = expr.value else { return self.unexpected(EXPECTED, expr) };
        match self.look_up(name, expr.span, |meaning| matches!(meaning, Meaning::Optics(_)))? {
            Meaning::Optics(optics) => Some(*optics),
            other => self.wrong_type(EXPECTED, other.noun(), expr.span),
        }
    }
}
