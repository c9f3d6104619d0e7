//! `connect`, and what the measures on nets need of it.

use super::Resolver;
use super::names::Meaning;
use super::settings::Settings;
use crate::deck::error::Fault;
use crate::deck::syntax::tree::Expr;
use crate::deck::{Antenna, Connect, LayerId, LayerOp, LayerOperator, Measure, RuleKind, Span};

impl Resolver {
    /// Between two layers, what they share is the cut.
    pub(super) fn connect(&mut self, layers: &[Expr], span: Span) {
        let [lower, cut, upper] = match Vec::from_iter(layers.iter().map(|it| self.layer(it)))[..] {
            [Some(lower), Some(cut), Some(upper)] => [lower, cut, upper],
            [Some(lower), Some(upper)] => {
                let text = [lower, upper].map(|it| self.layer_as_operand(it)).join(" and ");
                let shared = LayerOp::Binary(LayerOperator::And, lower, upper);
                [lower, self.deck.layers.intern(shared, text, span), upper]
            }
            _ => return,
        };
        self.deck.connects.push(Connect { lower, cut, upper });
    }

    pub(super) fn require_nets(&mut self, layer: LayerId, span: Span) -> Option<LayerId> {
        // A `connect` may have been lost to another error.
        if self.deck.conductor_of(layer).is_some() || !self.errors.is_empty() {
            return Some(layer);
        }
        self.report(Fault::NotConnected { layer: self.deck.layers[layer].name.clone() }.at(span))
    }

    /// A layer with nets, or a list of them.
    fn conductors(&mut self, expr: &Expr) -> Option<Vec<LayerId>> {
        let items = match self.value(expr)? {
            Meaning::List(items) if !items.is_empty() => items,
            other => [other].into(),
        };
        let conductor = |item: &Meaning| match *item {
            Meaning::Layer(id) => {
                self.polygons(id, expr.span).and_then(|id| self.require_nets(id, expr.span))
            }
            ref other => self.wrong_type("a layer, or a list of layers", other.noun(), expr.span),
        };
        items.iter().map(conductor).collect()
    }

    pub(super) fn antenna(&mut self, operands: &[Expr], options: &Settings) -> Option<Antenna> {
        let layers = self.conductors(&operands[0]);
        let gate = self.layer(&operands[1]).and_then(|it| self.require_nets(it, operands[1].span));
        let diodes = self.optional(options, "diode", Self::conductors).map(|it| it.value);
        let factor = self.optional(options, "diode-factor", Self::positive_number);
        if let Some(factor) = factor.filter(|_| options.get("diode").is_none()) {
            self.errors
                .push(Fault::Needs { what: "`diode-factor`", needs: "`diode`" }.at(factor.span));
        }
        Some(Antenna {
            thickness: self.optional(options, "thickness", Self::positive_length).map(|it| *it),
            layers: layers?,
            gate: gate?,
            diodes: diodes.unwrap_or_default(),
            diode_factor: factor.map(|it| *it),
        })
    }

    /// A check sees every `connect`, even one below it.
    pub(super) fn attach_conductors(&mut self) {
        let all = Vec::from_iter(self.deck.connects.iter().flat_map(Connect::layers));
        for rule in &mut self.deck.rules {
            if let RuleKind::Check(check) = &mut rule.kind
                && check.measure.asks_about_nets()
            {
                check.conductors = all.clone();
            }
        }
        let deck = &self.deck;
        for rule in deck.rules.iter().filter(|_| self.errors.is_empty()).collect::<Vec<_>>() {
            let RuleKind::Check(check) = &rule.kind else { continue };
            let Measure::Antenna(antenna) = &check.measure else { continue };
            let reaches_gate = |layer: LayerId| {
                let (top, gate) = (deck.conductor_of(layer), deck.conductor_of(antenna.gate));
                top == gate || deck.joins(top).iter().any(|pair| Some(pair[0]) == gate)
            };
            if let Some(&layer) = antenna.layers.iter().find(|&&layer| !reaches_gate(layer)) {
                let [gate, layer] = [antenna.gate, layer].map(|id| deck.layers[id].name.clone());
                self.errors.push(Fault::GateNotBelow { gate, layer }.at(check.measure_span));
            }
        }
    }
}
