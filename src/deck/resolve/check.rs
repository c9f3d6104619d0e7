//! `check` statements: measures, their options and their limits.

use super::Resolver;
use super::settings::Settings;
use crate::deck::error::Fault;
use crate::deck::syntax::tree::{self, Expr};
use crate::deck::{
    Check, Comparison, Distance, Exact, LengthRange, Measure, Metric, PairFilter, Quantity, Sides,
    Spanned, Unit,
};

/// Each measure, its operands and the unit of its limit.
const MEASURES: [(&str, &[&str], Unit); 14] = [
    ("width", &["layer"], Unit::Length),
    ("space", &["layer"], Unit::Length),
    ("notch", &["layer"], Unit::Length),
    ("separation", &["layer", "other"], Unit::Length),
    ("enclosure", &["inner", "outer"], Unit::Length),
    ("extension", &["layer", "past"], Unit::Length),
    ("area", &["layer"], Unit::Area),
    ("length", &["layer"], Unit::Length),
    ("angle", &["layer"], Unit::Degrees),
    ("off-angle", &["layer"], Unit::Number),
    ("off-grid", &["layer"], Unit::Number),
    ("density", &["layer"], Unit::Percent),
    ("count", &["layer"], Unit::Number),
    ("interference", &["layer", "optics"], Unit::Area),
];

impl Resolver {
    pub(super) fn check(&mut self, written: &tree::Check) -> Option<Check> {
        let call = &written.measure;
        let Some(&(name, operands, unit)) = MEASURES.iter().find(|m| m.0 == call.name.value) else {
            let (word, choices) = (call.name.value.to_owned(), MEASURES.map(|m| m.0).to_vec());
            return self
                .report(Fault::UnknownWord { what: "measure", word, choices }.at(call.name.span));
        };
        let options = self.settings(name, call.span, &call.options);
        let severities = [("error", false), ("warning", true)];
        let warns_only = self
            .optional(&options, "severity", |this, word| this.choice(word, "severity", &severities))
            .is_some_and(|warns| *warns);
        let measure = if call.operands.len() == operands.len() {
            self.measure(&call.operands, &options)
        } else {
            let usage = format!("{name}({})", operands.join(", "));
            self.report(Fault::WrongOperands { usage }.at(call.span))
        };
        let limit = self.limit(name, &written.limit, unit);
        let measure = measure?;
        if let Some(fault) = comparison_fault(&measure, *written.comparison) {
            return self.report(fault.at(written.comparison.span));
        }
        Some(Check {
            measure,
            measure_span: call.span,
            comparison: *written.comparison,
            limit: Spanned::new(limit?, written.comparison.span.to(written.limit.span)),
            warns_only,
            note: written.note.map(|note| note.value.to_owned()),
        })
    }

    fn limit(&mut self, measure: &str, expr: &Expr, unit: Unit) -> Option<Exact> {
        let limit = self.measured(expr, unit)?;
        let (holds, must_be) = match (measure, unit) {
            ("off-angle" | "off-grid", _) => (limit == Exact::ZERO, "0"),
            (_, Unit::Number) => (limit.is_integer(), "a whole number"),
            (_, Unit::Percent) => (limit <= Exact::ONE, "at most 100%"),
            (_, Unit::Degrees) => (limit <= 180.into(), "at most 180deg"),
            _ => return Some(limit),
        };
        self.bounded(Quantity::new(limit, unit), holds, must_be, expr.span)
    }

    fn measure(&mut self, operands: &[Expr], options: &Settings) -> Option<Measure> {
        let layer = self.layer(&operands[0]);
        Some(match options.owner {
            "area" => Measure::Area(layer?),
            "length" => Measure::Length(layer?),
            "angle" => Measure::Angle(layer?),
            "count" => Measure::Count(layer?),
            "off-angle" => {
                let step = self.required(options, "step", |this, step| {
                    let value = Quantity::new(this.measured(step, Unit::Degrees)?, Unit::Degrees);
                    let known = [45.into(), 90.into()].contains(&value.value);
                    this.bounded(value, known, "45deg or 90deg", step.span)
                });
                Measure::OffAngle { layer: layer?, diagonals: *step? == 45.into() }
            }
            "off-grid" => {
                let grid = match self.deck.grid {
                    Some(grid) if options.get("grid").is_none() => grid,
                    _ => *self.required(options, "grid", Self::positive_length)?,
                };
                Measure::OffGrid { layer: layer?, grid }
            }
            "density" => {
                let window = self.required(options, "window", Self::positive_length);
                let step = self.optional(options, "step", Self::positive_length);
                let over = self.optional(options, "over", Self::layer).map(|over| *over);
                self.require_order(("step", step), ("window", window), false);
                Measure::Density {
                    layer: layer?,
                    window: *window?,
                    step: *step.or(window)?,
                    over,
                    outline: None,
                }
            }
            "interference" => {
                let optics = Box::new(self.named_optics(&operands[1])?);
                Measure::Interference { layer: layer?, optics }
            }
            name => {
                let other = operands.get(1).and_then(|other| self.layer(other));
                let choices =
                    [("all", Sides::All), ("opposite", Sides::Opposite), ("one", Sides::One)];
                let sides = self
                    .optional(options, "sides", |this, word| this.choice(word, "sides", &choices));
                let sides = sides.map_or(Sides::All, |sides| *sides);
                // A margin that belongs to one side is measured straight out from that side.
                let straight = name == "extension" || sides != Sides::All;
                let filter = self.pair_filter(
                    options,
                    if straight { Metric::Projected } else { Metric::Euclidean },
                );
                let distance = match name {
                    "width" => Distance::Width(layer?),
                    "space" => Distance::Space(layer?),
                    "notch" => Distance::Notch(layer?),
                    "separation" => Distance::Separation(layer?, other?),
                    "extension" => Distance::Extension { layer: layer?, past: other? },
                    _ => Distance::Enclosure { inner: layer?, outer: other?, sides },
                };
                Measure::Distance(distance, filter)
            }
        })
    }

    fn pair_filter(&mut self, options: &Settings, default: Metric) -> PairFilter {
        use Metric::*;
        let metrics = [("euclidean", Euclidean), ("projected", Projected), ("square", Square)];
        let metric =
            self.optional(options, "metric", |this, word| this.choice(word, "metric", &metrics));
        let lengths =
            [["edge-over", "edge-up-to"], ["other-over", "other-up-to"]].map(|[low, high]| {
                let [over, up_to] =
                    [low, high].map(|key| self.optional(options, key, Self::length));
                self.require_order((low, over), (high, up_to), true);
                LengthRange { over: over.map(|length| *length), up_to: up_to.map(|length| *length) }
            });
        let parallel_run = self.optional(options, "parallel-run", Self::positive_length);
        let corners_only = self.optional(options, "corners-only", Self::flag).filter(|flag| **flag);
        let projected = metric.filter(|metric| **metric == Projected);
        let alongside = (parallel_run.map(|run| ("`parallel-run`", run.span)))
            .or(projected.map(|metric| ("`metric = projected`", metric.span)));
        if let (Some(corners), Some((second, span))) = (corners_only, alongside) {
            let fault = Fault::Excludes { first: "`corners-only`", second };
            self.errors.push(fault.at(corners.span).with(span));
        }
        PairFilter {
            metric: metric.map_or(default, |metric| *metric),
            lengths,
            parallel_run: parallel_run.map(|run| *run),
            corners_only: corners_only.is_some(),
            wider_than: self.optional(options, "wider-than", Self::positive_length).map(|w| *w),
        }
    }
}

fn comparison_fault(measure: &Measure, comparison: Comparison) -> Option<Fault> {
    use Comparison::{AtLeast, AtMost};
    let (measure, allowed) = match measure {
        Measure::Distance(Distance::Enclosure { sides: Sides::One | Sides::Opposite, .. }, _)
            if comparison != AtLeast =>
        {
            ("an enclosure on some sides", "`>=`")
        }
        Measure::Distance(Distance::Width(_), filter)
            if comparison != AtLeast && *filter != PairFilter::default() =>
        {
            ("a width with options", "`>=`, and a second check without options for the maximum")
        }
        Measure::Distance(Distance::Notch(_) | Distance::Extension { .. }, _)
            if comparison != AtLeast =>
        {
            ("a notch or an extension", "`>=`")
        }
        Measure::Distance(_, PairFilter { wider_than: Some(_), .. }) if comparison != AtLeast => {
            ("a wide-metal space", "`>=`")
        }
        Measure::OffAngle { .. } | Measure::OffGrid { .. } if comparison == AtLeast => {
            ("a number of faults", "`== 0`")
        }
        Measure::Interference { .. } if comparison != AtMost => ("`interference`", "`<=`"),
        _ => return None,
    };
    Some(Fault::WrongComparison { measure, allowed })
}
