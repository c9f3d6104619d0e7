//! From hits to violations, with the measured and the required value.

use std::sync::Arc;

use super::hits::{Hit, Hits};
use super::measures::interference::Interference;
use crate::db::{CellId, Layout};
use crate::deck::{Check, Measure, Rule, Unit};
use crate::engine::{Context, Labels, Settings};
use crate::findings::{
    Code, Finding, Flaw, Measurement, RuleFindings, Severity, Violation, Violations,
};
use crate::geometry::{Layer, Part};

#[derive(Clone, Copy)]
pub(super) struct Checked<'a> {
    pub settings: Settings<'a>,
    pub origin: Option<(&'a Layout, CellId)>,
    pub rule: &'a Rule,
    pub check: &'a Check,
}

impl<'a> Checked<'a> {
    pub fn new(context: &Context<'a, '_>, rule: &'a Rule, check: &'a Check) -> Self {
        Self { settings: context.settings, origin: context.origin, rule, check }
    }

    pub fn code(self) -> Code {
        Code::Check(self.check.signature.code)
    }

    pub fn findings(self, found: Violations<'a>) -> RuleFindings<'a> {
        let severity = if self.check.warns_only { Severity::Warning } else { Severity::Error };
        RuleFindings::new(&self.rule.name, self.rule.keyword(), [Violations { severity, ..found }])
    }

    pub fn findings_of(self, hits: Hits) -> RuleFindings<'a> {
        let (len, hits) = (hits.len(), Arc::new(hits));
        let places = hits.clone();
        let (place, get) = (move |it| places.get(it).at, move |it, _| self.violation(hits.get(it)));
        self.findings(Violations::new(self.code(), len, place, get))
    }

    fn violation(&self, Hit { at, flaw }: Hit) -> Violation {
        let measurement = self.measurement(flaw);
        Violation { measurement, ..Violation::new(at, Finding::Check(flaw), self.rule.span) }
    }

    pub fn interference(&self, layer: &Layer, part: usize, found: &Interference) -> Violation {
        let (id, part) = (self.check.measure.layers()[0], layer.parts()[part]);
        let labels = Labels::new(self.settings, self.origin, id);
        let located = |part: Part| {
            let shape = layer.place(part);
            (labels.on(shape, shape.bounds()), shape.shape.points()[0] + part.at)
        };
        let sources = found.sources.iter().map(|&(source, share)| {
            (located(Part { at: source.at + part.at, ..source }), share / found.cost)
        });
        // To a tenth of a nm², and up, so that it never reads as a pass.
        let tenths = 10.0 * self.settings.square_unit();
        let hit = Hit::measured(layer.place(part).bounds(), (found.cost * tenths).ceil() / tenths);
        Violation {
            finding: Finding::Interference(located(part), sources.collect()),
            ..self.violation(hit)
        }
    }

    /// In the deck's units. Rounded to a thousandth, but never so that it reads
    /// as a pass. What is uncovered, or stops short, has a margin of zero.
    fn measurement(&self, flaw: Flaw) -> Option<Measurement> {
        let value = match flaw {
            Flaw::Measured(value) | Flaw::Oversized(value) => value,
            Flaw::Uncovered | Flaw::EndsInside => 0.0,
            Flaw::NothingNear | Flaw::Present => return None,
        };
        let limit = *self.check.limit.numer() as f64 / *self.check.limit.denom() as f64;
        let nanometres = |units| self.settings.unit.to_nanometres(units);
        let (value, required, unit) = match (&self.check.measure, self.check.signature.unit) {
            (&Measure::OffAngle { diagonals, .. }, _) => {
                let step = if diagonals { 45.0 } else { 90.0 };
                (value, (value / step).round() * step, Unit::Degrees)
            }
            (_, Unit::Length) => (nanometres(value), limit, Unit::Length),
            (_, Unit::Area) => (nanometres(nanometres(value)), limit, Unit::Area),
            (_, Unit::Percent) => (100.0 * value, (limit * 1e9).round() / 1e7, Unit::Percent),
            (_, unit) => (value, limit, unit),
        };
        let nearest = (value * 1000.0).round();
        let thousandths = match nearest - required * 1000.0 {
            excess if value < required && excess > -1e-6 => nearest - 1.0,
            excess if value > required && excess < 1e-6 => nearest + 1.0,
            _ => nearest,
        };
        Some(Measurement { measured: thousandths.max(0.0) / 1000.0, required, unit: unit.suffix() })
    }
}
