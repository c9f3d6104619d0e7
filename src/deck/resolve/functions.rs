//! The built-in functions that give layers.

use super::Resolver;
use super::names::Meaning;
use super::settings::Settings;
use crate::deck::error::Fault;
use crate::deck::syntax::tree::{Call, Expr, ExprKind};
use crate::deck::{
    Exact, LayerId, LayerOp, LayerOperator, Quantity, Rule, RuleKind, Span, Spanned, Subject, Unit,
    wildcards,
};
use crate::gds_layer::LayerSelector;

pub(super) const FUNCTIONS: [&str; 13] = [
    "grow", "shrink", "select", "edges", "corners", "holes", "filled", "boxes", "labelled",
    "faults", "optional", "mask", "printed",
];
/// The settings of `grow` and `shrink` for each side, and for both sides of its axis.
const SIDES: [[&str; 2]; 4] = [["left", "x"], ["bottom", "y"], ["right", "x"], ["top", "y"]];
const BANDS: [&str; 3] = ["inward", "outward", "along"];

impl Resolver {
    pub(super) fn function(&mut self, call: &Call, span: Span) -> Option<LayerId> {
        let Some(name) = FUNCTIONS.into_iter().find(|&it| it == call.name.value) else {
            let (word, choices) = (call.name.value.to_owned(), FUNCTIONS.into());
            return self.report(
                Fault::UnknownWord { what: "layer function", word, choices }.at(call.name.span),
            );
        };
        let options = self.settings(name, span, &call.options);
        let op = match name {
            "grow" | "shrink" => self.resized(call, &options)?,
            "select" | "edges" | "corners" => self.chosen(call, span)?,
            "labelled" => self.labelled(call, &options)?,
            "printed" => self.printed(call, &options)?,
            "faults" => return self.faults(call, span),
            "mask" => return self.mask(call, span),
            _ => return self.of_one_layer(call, span),
        };
        Some(self.intern(op, call, span))
    }

    fn intern(&mut self, op: LayerOp, call: &Call, span: Span) -> LayerId {
        let text = self.spelled_call(call);
        self.deck.layers.intern(op, text, span)
    }

    pub(super) fn exactly<'c, 'a, const N: usize>(
        &mut self,
        call: &'c Call<'a>,
        usage: &str,
        span: Span,
    ) -> Option<&'c [Expr<'a>; N]> {
        call.operands
            .as_array()
            .or_else(|| self.report(Fault::WrongOperands { usage: usage.into() }.at(span)))
    }

    fn of_one_layer(&mut self, call: &Call, span: Span) -> Option<LayerId> {
        let [operand] = self.exactly(call, &format!("{}(layer)", call.name.value), span)?;
        let layer = self.layer(operand)?;
        let operator = match call.name.value {
            "boxes" => return Some(self.intern(LayerOp::Boxes(layer), call, span)),
            "holes" => LayerOperator::Not,
            "filled" => LayerOperator::Or,
            _ if self.deck.layers[layer].op.drawn().is_none() => {
                return self.wrong_type("a drawn layer", "a derived layer", operand.span);
            }
            _ => {
                self.deck.layers.make_optional(layer);
                return Some(layer);
            }
        };
        let text = format!("all in the holes of {}", self.layer_as_operand(layer));
        let holes = self.deck.layers.intern(LayerOp::Holes(layer), text, span);
        Some(self.intern(LayerOp::Binary(operator, holes, layer), call, span))
    }

    /// A distance among the operands holds for each side that has no setting.
    fn resized(&mut self, call: &Call, options: &Settings) -> Option<LayerOp> {
        let (layer, all) = match &call.operands[..] {
            [layer] if !call.options.settings.is_empty() => {
                (self.any_layer(layer), Some(Exact::ZERO))
            }
            [layer, all] => (self.any_layer(layer), self.length(all)),
            _ => {
                let usage = format!("{}(layer, distance)", options.owner);
                return self.report(Fault::WrongOperands { usage }.at(options.heading));
            }
        };
        let (layer, all, grows) = (layer?, all?, options.owner == "grow");
        let is_edges = self.deck.layers[layer].is_edges;
        if let Some(wrong) = options.given.iter().find(|it| BANDS.contains(&it.key) != is_edges) {
            let kinds =
                ["a setting for polygons", "a setting for edges: `inward`, `outward` or `along`"];
            return self.wrong_type(
                kinds[usize::from(is_edges)],
                kinds[usize::from(!is_edges)],
                wrong.key.span,
            );
        }
        let mut by = |keys: &[&str]| {
            let given = keys.iter().find_map(|key| self.optional(options, key, Self::length));
            given.map_or(all, |it| *it)
        };
        if is_edges && grows {
            let by @ [inward, outward, _] = BANDS.map(|key| by(&[key]));
            return match inward + outward > Exact::ZERO {
                true => Some(LayerOp::Bands(layer, Box::new(by))),
                false => self.report(
                    Fault::Needs { what: "growing edges", needs: "`inward` or `outward`" }
                        .at(options.heading),
                ),
            };
        }
        let sides = Box::new(SIDES.map(|keys| by(&keys)));
        self.polygons(layer, call.operands[0].span)?;
        Some(match (grows, options.given.is_empty()) {
            (true, true) => LayerOp::Grow(layer, all),
            (false, true) => LayerOp::Shrink(layer, all),
            (true, false) => LayerOp::GrowSides(layer, sides),
            (false, false) => LayerOp::ShrinkSides(layer, sides),
        })
    }

    fn chosen(&mut self, call: &Call, span: Span) -> Option<LayerOp> {
        match (call.name.value, &call.operands[..]) {
            ("select", [layer, conditions @ ..]) if !conditions.is_empty() => {
                let layer = self.any_layer(layer)?;
                let subject =
                    if self.deck.layers[layer].is_edges { Subject::Edge } else { Subject::Feature };
                Some(LayerOp::Select(layer, self.conditions(subject, conditions)?))
            }
            ("edges", [layer, conditions @ ..]) => {
                let (layer, conditions) =
                    (self.layer(layer), self.conditions(Subject::Side, conditions));
                Some(LayerOp::Edges(layer?, conditions?))
            }
            ("corners", [layer, by, conditions @ ..]) => {
                let (layer, by) = (self.layer(layer), self.positive_length(by));
                Some(LayerOp::Corners(layer?, by?, self.conditions(Subject::Corner, conditions)?))
            }
            (name, _) => {
                let distance = if name == "corners" { "distance, " } else { "" };
                let usage = format!("{name}(layer, {distance}condition, …)");
                self.report(Fault::WrongOperands { usage }.at(span))
            }
        }
    }

    fn labelled(&mut self, call: &Call, options: &Settings) -> Option<LayerOp> {
        let [layer, text] = self.exactly(call, "labelled(layer, \"text\")", options.heading)?;
        let (layer, glob) = (self.layer(layer), wildcards(&self.text(text)?));
        let on = self.optional(options, "on", Self::layer);
        let drawn = self.deck.drawn_under(on.map(|it| *it).or(layer)).into_iter();
        let any_type = |it: LayerSelector| LayerSelector {
            datatype: it.datatype.filter(|_| on.is_some()),
            ..it
        };
        Some(LayerOp::Labelled(layer?, glob, drawn.map(|it| any_type(it.1)).collect()))
    }

    fn faults(&mut self, call: &Call, span: Span) -> Option<LayerId> {
        const RULE: &str = "a rule such as `space(metal1) >= 90nm`";
        let [rule] = self.exactly(call, "faults(measure(layer) >= limit)", span)?;
        let ExprKind::Test(test) = &rule.value else { return self.unexpected(RULE, rule) };
        let (ExprKind::Call(measure), Some(comparison)) = (&test.0.value, test.1.comparison())
        else {
            return self.wrong_type(RULE, "another comparison", rule.span);
        };
        let check = self.check(
            Spanned::new(measure, test.0.span),
            Spanned::new(comparison, test.1.span),
            &test.2,
        )?;
        if check.measure.asks_about_nets() {
            return self.wrong_type("a rule on shapes alone", "one on nets", rule.span);
        }
        let (name, kind) = (check.measure_text.clone(), RuleKind::Check(Box::new(check)));
        let probe = Rule { name, span, kind, groups: Vec::new() };
        let id = self.intern(LayerOp::Faults(self.deck.probes.len()), call, span);
        self.deck.layers.add_operands(id, probe.layers());
        self.deck.probes.push(probe);
        Some(id)
    }

    /// Its index among the rules, and the number of layers that it writes.
    pub(super) fn named_graph(&mut self, graph: &Expr) -> Option<(usize, usize)> {
        const GRAPH: &str = "the name of a conflict graph";
        let ExprKind::Name(name) = &graph.value else { return self.unexpected(GRAPH, graph) };
        let meaning = self.look_up(name, graph.span, |it| matches!(it, Meaning::Rule))?;
        let name = self.spliced(Spanned::new(name, graph.span))?;
        let rule = self.deck.rules.iter().position(|rule| rule.name == name);
        let Some((rule, colouring)) =
            rule.and_then(|it| Some((it, self.deck.rules[it].colouring()?)))
        else {
            // A graph with a fault of its own is not among the rules.
            let is_broken =
                rule.is_none() && matches!(meaning, Meaning::Rule) && !self.errors.is_empty();
            let found = if rule.is_some() { "a check" } else { meaning.noun() };
            return if is_broken { None } else { self.wrong_type(GRAPH, found, graph.span) };
        };
        Some((rule, colouring.written().len()))
    }

    fn mask(&mut self, call: &Call, span: Span) -> Option<LayerId> {
        let [graph, number] = self.exactly(call, "mask(graph, number)", span)?;
        let (rule, count) = self.named_graph(graph)?;
        let nth = self.positive_number(number)?;
        let (fits, must_be) = (
            nth.is_integer() && nth.to_integer() <= count as i128,
            ["1 or 2", "1, 2 or 3", "1, 2, 3 or 4"][count - 2],
        );
        let nth = self.bounded(Quantity::new(nth, Unit::Number), fits, must_be, number.span)?;
        let id =
            self.intern(LayerOp::Mask { rule, nth: nth.to_integer() as usize - 1 }, call, span);
        self.deck.layers.add_operands(id, self.deck.rules[rule].layers());
        Some(id)
    }
}
