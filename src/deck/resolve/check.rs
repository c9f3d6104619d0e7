//! `check` statements: measures, their options and their limits.

use super::Resolver;
use super::settings::Settings;
use crate::deck::error::Fault;
use crate::deck::syntax::tree::{Call, Expr};
use crate::deck::{
    Arguments, Axis, Check, Comparison, Distance, Exact, LengthRange, Measure, Metric, PairFilter,
    Quantity, Restriction, SIGNATURES, Sides, Signature, Spanned, Unit,
};

impl Resolver {
    /// It has no note yet.
    pub(super) fn check(
        &mut self,
        call: Spanned<&Call>,
        comparison: Spanned<Comparison>,
        written_limit: &Expr,
    ) -> Option<Check> {
        let Some(signature) = SIGNATURES.iter().find(|it| it.name == call.name.value) else {
            let (word, choices) =
                (call.name.value.to_owned(), SIGNATURES.iter().map(|it| it.name).collect());
            return self
                .report(Fault::UnknownWord { what: "measure", word, choices }.at(call.name.span));
        };
        let options = self.settings(signature.name, call.span, &call.options);
        let severities = [("error", false), ("warning", true)];
        let warns_only = self
            .optional(&options, "severity", |this, word| this.choice(word, "severity", &severities))
            .is_some_and(|warns| *warns);
        let measure = if call.operands.len() == signature.operands.len() {
            let arguments = self.arguments(signature, &call.operands, &options);
            (signature.build)(arguments).and_then(|it| self.by_kind(it, &options))
        } else {
            let usage = format!("{}({})", signature.name, signature.operands.join(", "));
            self.report(Fault::WrongOperands { usage }.at(call.span))
        };
        let limit = self.limit(signature, written_limit);
        let measure = measure?;
        if let Some(Restriction { comparisons, words: [measure, allowed], .. }) =
            signature.restriction.or(restriction_by_options(&measure))
            && !comparisons.contains(&comparison)
        {
            return self.report(Fault::WrongComparison { measure, allowed }.at(comparison.span));
        }
        Some(Check {
            signature,
            measure,
            measure_span: call.span,
            measure_text: self.spelled_call(&call),
            conductors: Vec::new(),
            comparison: *comparison,
            limit: Spanned::new(limit?, comparison.span.to(written_limit.span)),
            warns_only,
            note: None,
        })
    }

    /// A distance that has edges on either side is one between edges. Edge placement takes in
    /// the whole process window.
    fn by_kind(&mut self, measure: Measure, options: &Settings) -> Option<Measure> {
        if let Measure::EdgePlacement { layer, prints: [print, _], corner } = measure {
            let prints = self.extremes_of(print, options.heading)?;
            return Some(Measure::EdgePlacement { layer, prints, corner });
        }
        let Measure::Distance(distance, filter) = measure else { return Some(measure) };
        if distance.layers().iter().all(|&it| !self.deck.layers[it].is_edges) {
            return Some(measure);
        }
        match ["sides", "wider-than", "nets"].iter().find_map(|key| options.span_of(key)) {
            Some(span) => self.wrong_type("polygons for this option", "edges", span),
            None => Some(Measure::EdgeDistance(distance, filter)),
        }
    }

    fn limit(&mut self, signature: &Signature, expr: &Expr) -> Option<Exact> {
        let limit = self.measured(expr, signature.unit)?;
        let (holds, must_be) = match signature.unit {
            Unit::Number if signature.restriction.is_some_and(|it| it.limit_is_zero) => {
                (limit == Exact::ZERO, "0")
            }
            Unit::Number if signature.name == "antenna" => return Some(limit),
            Unit::Number => (limit.is_integer(), "a whole number"),
            Unit::Percent => (limit <= Exact::ONE, "at most 100%"),
            Unit::Degrees => (limit <= 180.into(), "at most 180deg"),
            Unit::Length | Unit::Area => return Some(limit),
        };
        self.bounded(Quantity::new(limit, signature.unit), holds, must_be, expr.span)
    }

    /// `options` holds only those that the signature takes.
    fn arguments(
        &mut self,
        signature: &Signature,
        operands: &[Expr],
        options: &Settings,
    ) -> Arguments {
        let (mut layers, mut optics, mut antenna) = ([None; 2], None, None);
        for ((&kind, operand), layer) in signature.operands.iter().zip(operands).zip(&mut layers) {
            match kind {
                "optics" => optics = self.named_optics(operand),
                "conductors" => antenna = self.antenna(operands, options),
                "gate" => {}
                _ if signature.takes_edges => *layer = self.any_layer(operand),
                _ => *layer = self.layer(operand),
            }
            if options.get("nets").is_some() {
                *layer = layer.and_then(|it| self.require_nets(it, operand.span));
            }
        }
        for &key in signature.required {
            if key != "grid" || self.deck.grid.is_none() {
                self.required(options, key, |_, _| Some(()));
            }
        }
        let [grid, window, modulo, up_to] = ["grid", "window", "modulo", "up-to"]
            .map(|key| self.optional(options, key, Self::positive_length));
        let has_windows = signature.keys().any(|key| key == "window");
        let step = self.optional(
            options,
            "step",
            if has_windows { Self::positive_length } else { Self::angle_step },
        );
        self.require_order(("step", step), ("window", window), false);
        let choices = [("all", Sides::All), ("opposite", Sides::Opposite), ("one", Sides::One)];
        let sides =
            self.optional(options, "sides", |this, word| this.choice(word, "sides", &choices));
        let (sides, direction) =
            (sides.filter(|it| **it != Sides::All), options.span_of("direction"));
        if let Some((sides, direction)) = sides.zip(direction) {
            let fault = Fault::Excludes { first: "`sides`", second: "`direction`" };
            self.errors.push(fault.at(sides.span).with(direction));
        }
        // What belongs to one side or one direction is measured straight out.
        let is_straight =
            sides.is_some() || direction.is_some() && options.get("corners-only").is_none();
        let metric = if is_straight { Metric::Projected } else { Metric::Euclidean };
        let sides = sides.map_or(Sides::All, |sides| *sides);
        Arguments {
            layers,
            optics,
            filter: self.pair_filter(options, metric),
            sides,
            grid: grid.map(|grid| *grid).or(self.deck.grid),
            window: window.map(|window| *window),
            step: step.map(|step| *step),
            over: self.optional(options, "over", Self::layer).map(|over| *over),
            modulo: modulo.map(|it| *it),
            up_to: up_to.map(|it| *it),
            corner: self.optional(options, "corner", Self::length).map(|it| *it),
            tracks: signature
                .keys()
                .any(|key| key == "offset")
                .then(|| self.tracks(options))
                .flatten(),
            antenna,
        }
    }

    fn tracks(&mut self, options: &Settings) -> Option<(Axis, Exact, Exact)> {
        let offset = self.optional(options, "offset", Self::length).map_or(Exact::ZERO, |it| *it);
        let (axis, pitch) = match ["x", "y"].map(|key| options.span_of(key)) {
            [Some(x), Some(y)] => {
                return self.report(Fault::Excludes { first: "`x`", second: "`y`" }.at(x).with(y));
            }
            [Some(_), None] => (Axis::Horizontal, "x"),
            [None, _] => (Axis::Vertical, "y"),
        };
        Some((axis, *self.required(options, pitch, Self::positive_length)?, offset))
    }

    fn angle_step(&mut self, step: &Expr) -> Option<Exact> {
        let value = Quantity::new(self.measured(step, Unit::Degrees)?, Unit::Degrees);
        let known = [45.into(), 90.into()].contains(&value.value);
        self.bounded(value, known, "45deg or 90deg", step.span)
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
        let axes = [("horizontal", Axis::Horizontal), ("vertical", Axis::Vertical)];
        let nets = [("same", true), ("different", false)];
        PairFilter {
            direction: self
                .optional(options, "direction", |this, word| this.choice(word, "direction", &axes))
                .map(|it| *it),
            abutting: self.optional(options, "abutting", Self::flag).is_some_and(|it| *it),
            same_net: self
                .optional(options, "nets", |this, word| this.choice(word, "nets", &nets))
                .map(|it| *it),
            metric: metric.map_or(default, |metric| *metric),
            lengths,
            parallel_run: parallel_run.map(|run| *run),
            corners_only: corners_only.is_some(),
            wider_than: self.optional(options, "wider-than", Self::positive_length).map(|w| *w),
        }
    }
}

fn restriction_by_options(measure: &Measure) -> Option<Restriction> {
    let Measure::Distance(distance, filter) = measure else {
        let is_on_edges = matches!(measure, Measure::EdgeDistance(..));
        return Restriction::to_minimum("a distance between edges", "`>=`").filter(|_| is_on_edges);
    };
    let directed = PairFilter {
        direction: filter.direction,
        metric: Metric::Projected,
        ..PairFilter::default()
    };
    let is_plain =
        *filter == PairFilter::default() || filter.direction.is_some() && *filter == directed;
    if filter.abutting || filter.same_net.is_some() {
        Restriction::to_minimum("a distance with `abutting` or `nets`", "`>=`")
    } else if matches!(distance, Distance::Enclosure { sides: Sides::One | Sides::Opposite, .. }) {
        Restriction::to_minimum("an enclosure on some sides", "`>=`")
    } else if matches!(distance, Distance::Width(_)) && !is_plain {
        Restriction::to_minimum(
            "a width with options",
            "`>=`, and a second check without options for the maximum",
        )
    } else {
        filter.wider_than.and(Restriction::to_minimum("a wide-metal space", "`>=`"))
    }
}
