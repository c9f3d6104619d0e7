//! `optics` blocks.

use num_traits::{Signed, ToPrimitive};

use super::Resolver;
use super::names::Meaning;
use super::settings::Settings;
use crate::deck::error::Fault;
use crate::deck::syntax::tree::{Block, Expr, ExprKind};
use crate::deck::{Exact, Illumination, Optics, Poles, Quantity, Span, Spanned, Unit};

/// In units of wavelength / na². Beyond it, the blur would outgrow the margin of a tile.
const MOST_DEFOCUS: f64 = 4.0;

impl Resolver {
    pub(super) fn optics(&mut self, name: &str, span: Span, block: &Block) -> Option<Optics> {
        let settings = self.settings("optics", span, block);
        let wavelength = self.required(&settings, "wavelength", Self::positive_length);
        let na = self.required(&settings, "na", Self::positive_number);
        let pixel = self.required(&settings, "pixel", Self::positive_length);
        let range = self.optional(&settings, "range", Self::positive_length);
        let illumination = self.illumination(&settings);
        let index = self.optional(&settings, "index", Self::positive_number);
        self.require_order(("na", na), ("index", index), false);
        let or = |given: Option<Spanned<Exact>>, value| given.unwrap_or(settings.default(value));
        let defocus = or(self.optional(&settings, "defocus", Self::signed_length), Exact::ZERO);
        let focus_tolerance =
            or(self.optional(&settings, "focus-tolerance", Self::length), Exact::ZERO);
        let dose = or(self.optional(&settings, "dose", Self::share), Exact::ONE);
        let threshold = or(self.optional(&settings, "threshold", Self::share), Exact::new(3, 10));
        let dose_tolerance =
            self.optional(&settings, "dose-tolerance", |this, it| this.measured(it, Unit::Percent));
        let (wavelength, na, dose_tolerance) = (wavelength?, na?, or(dose_tolerance, Exact::ZERO));

        let real = |exact: Exact| exact.to_f64().unwrap_or(f64::NAN);
        let furthest = Quantity::new(defocus.abs() + *focus_tolerance, Unit::Length);
        let is_near = real(furthest.value) * real(*na).powi(2) <= MOST_DEFOCUS * real(*wavelength);
        let at = if *focus_tolerance > defocus.abs() { focus_tolerance.span } else { defocus.span };
        self.bounded(furthest, is_near, "at most 4 wavelength / na² from the focus", at)?;
        let clears = real(*threshold) < real(*dose) * (1.0 - real(*dose_tolerance));
        let must_be = "a `threshold` below the least `dose`, or a clear field would not print";
        self.bounded(Quantity::new(*threshold, Unit::Number), clears, must_be, threshold.span)?;
        Some(Optics {
            name: name.to_owned(),
            span,
            wavelength,
            na,
            pixel: pixel?,
            illumination: illumination?,
            range,
            // Air, or else water.
            index: *or(
                index,
                if *na <= Exact::ONE { Exact::ONE } else { Exact::new(144, 100).max(*na) },
            ),
            defocus: *defocus,
            dose: *dose,
            threshold: *threshold,
            focus_tolerance: *focus_tolerance,
            dose_tolerance: *dose_tolerance,
        })
    }

    fn signed_length(&mut self, expr: &Expr) -> Option<Exact> {
        match self.quantity(expr)? {
            length if length.unit == Unit::Length => Some(length.value),
            _ => self.length(expr),
        }
    }

    /// A positive number or percentage.
    fn share(&mut self, expr: &Expr) -> Option<Exact> {
        let is_percent = self.quantity(expr)?.unit == Unit::Percent;
        self.positive(expr, if is_percent { Unit::Percent } else { Unit::Number })
    }

    fn illumination(&mut self, settings: &Settings) -> Option<Illumination> {
        const KINDS: [&str; 6] =
            ["coherent", "incoherent", "partial", "annular", "dipole", "quadrupole"];
        // Each setting of a source, the first kind that takes it, and those that do in words.
        const KEYS: [(&str, &str, usize, &str); 4] = [
            ("sigma", "`sigma`", 2, "`illumination = partial`"),
            ("sigma-in", "`sigma-in`", 3, "an `annular`, `dipole` or `quadrupole` source"),
            ("poles", "`poles`", 4, "a `dipole` or `quadrupole` source"),
            ("opening", "`opening`", 4, "a `dipole` or `quadrupole` source"),
        ];
        let choices = Vec::from_iter(KINDS.into_iter().zip(0..));
        let nth = *self.required(settings, "illumination", |this, word| {
            this.choice(word, "illumination", &choices)
        })?;
        for (key, what, first, needs) in KEYS {
            if let Some(span) = settings.span_of(key).filter(|_| nth < first) {
                return self.report(Fault::Needs { what, needs }.at(span));
            }
        }
        let poles = match KINDS[nth] {
            "coherent" => return Some(Illumination::Coherent),
            "incoherent" => return Some(Illumination::Incoherent),
            "dipole" => Some(self.poles(settings, 2, [("x", 0), ("y", 90)])?),
            "quadrupole" => Some(self.poles(settings, 4, [("diagonal", 45), ("axes", 0)])?),
            _ => None,
        };
        let outer = self.required(settings, "sigma", |this, expr| {
            // Past the pupil's rim a source adds no light, which the model would count.
            let sigma = Quantity::new(this.positive_number(expr)?, Unit::Number);
            this.bounded(sigma, sigma.value <= Exact::ONE, "at most 1", expr.span)
        });
        let inner = match KINDS[nth] {
            "partial" => Some(settings.default(Exact::ZERO)),
            _ => {
                self.required(settings, "sigma-in", |this, expr| this.measured(expr, Unit::Number))
            }
        };
        self.require_order(("sigma-in", inner), ("sigma", outer), true);
        Some(Illumination::Partial { inner: *inner?, outer: *outer?, poles })
    }

    /// The first of the directions is the default.
    fn poles(
        &mut self,
        settings: &Settings,
        count: usize,
        directions: [(&'static str, u8); 2],
    ) -> Option<Poles> {
        let first =
            self.optional(settings, "poles", |this, word| this.choice(word, "poles", &directions));
        let opening = self.required(settings, "opening", |this, expr| {
            let angle = Quantity::new(this.positive(expr, Unit::Degrees)?, Unit::Degrees);
            this.bounded(
                angle,
                angle.value <= (360 / count as i128).into(),
                "no more than lies between two poles",
                expr.span,
            )
        });
        Some(Poles { count, first: first.map_or(directions[0].1, |it| *it), opening: *opening? })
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
