//! Expressions that stand for layers.

use super::Resolver;
use super::names::Meaning;
use crate::deck::error::Fault;
use crate::deck::syntax::tree::{Call, Expr, ExprKind, Operator};
use crate::deck::{DrawnLayer, LayerId, LayerOp, Quantity, Span, Spanned, Unit};
use crate::gds_layer::{GdsLayer, LayerSelector};

const SINGLE: &str = "one drawn layer such as `11/0`";

impl Resolver {
    pub(super) fn layer(&mut self, expr: &Expr) -> Option<LayerId> {
        match &expr.value {
            ExprKind::GdsLayer(text) => {
                let selector = self.selector(text, expr.span)?;
                Some(self.intern(LayerOp::Drawn(selector), expr.span))
            }
            ExprKind::Name(name) => {
                match self.look_up(name, expr.span, |m| matches!(m, Meaning::Layer(_)))? {
                    Meaning::Layer(id) => Some(id),
                    other => self.wrong_type("a layer", other.noun(), expr.span),
                }
            }
            ExprKind::Call(call) if call.name.value == "mask" => self.mask(call, expr.span),
            ExprKind::Call(call) => self.resized(call, expr.span),
            ExprKind::Chain(first, rest) => self.combined(first, rest, expr.span),
            ExprKind::Quantity { .. } | ExprKind::Negated(_) | ExprKind::List(_) => {
                self.unexpected("a layer", expr)
            }
        }
    }

    /// A layer that psmdrc both reads and draws on.
    pub(super) fn drawn_layer(&mut self, expr: &Expr) -> Option<DrawnLayer> {
        let id = self.layer(expr)?;
        match self.deck.layers[id].op.drawn() {
            Some(selector) => Some(DrawnLayer { id, gds: self.single(selector, expr.span)? }),
            None => self.wrong_type(SINGLE, "a derived layer", expr.span),
        }
    }

    /// A layer of the masks file, which nothing else may write.
    pub(super) fn output_layer(&mut self, expr: &Expr) -> Option<GdsLayer> {
        let gds = if let ExprKind::GdsLayer(text) = expr.value {
            let selector = self.selector(text, expr.span)?;
            self.single(selector, expr.span)?
        } else {
            self.drawn_layer(expr)?.gds
        };
        match *self.outputs.entry(gds).or_insert(expr.span) {
            first if first == expr.span => Some(gds),
            first => {
                self.report(Fault::SharedLayer { layer: gds.to_string() }.at(expr.span).with(first))
            }
        }
    }

    /// Reports layers that must differ and do not.
    pub(super) fn require_distinct(&mut self, layers: &[Option<Spanned<DrawnLayer>>]) {
        let layers: Vec<_> = layers.iter().flatten().collect();
        for (index, layer) in layers.iter().enumerate() {
            if let Some(first) = layers[..index].iter().find(|other| other.gds == layer.gds) {
                let fault = Fault::SharedLayer { layer: layer.gds.to_string() };
                self.errors.push(fault.at(layer.span).with(first.span));
            }
        }
    }

    fn single(&mut self, selector: LayerSelector, span: Span) -> Option<GdsLayer> {
        selector.single().or_else(|| self.wrong_type(SINGLE, "every datatype", span))
    }

    fn selector(&mut self, text: &str, span: Span) -> Option<LayerSelector> {
        let parsed = text.split_once('/').and_then(|(layer, datatype)| {
            let datatype = if datatype == "*" { None } else { Some(datatype.parse().ok()?) };
            Some(LayerSelector { layer: layer.parse().ok()?, datatype })
        });
        parsed.or_else(|| self.report(Fault::GdsLayerOutOfRange.at(span)))
    }

    fn mask(&mut self, call: &Call, span: Span) -> Option<LayerId> {
        const GRAPH: &str = "the name of a conflict graph";
        let ([graph, number], []) = (&call.operands[..], &call.options.settings[..]) else {
            return self
                .report(Fault::WrongOperands { usage: "mask(graph, number)".into() }.at(span));
        };
        let ExprKind::Name(name) = &graph.value else { return self.unexpected(GRAPH, graph) };
        let meaning = self.look_up(name, graph.span, |it| matches!(it, Meaning::Rule))?;
        let rule = self.deck.rules.iter().position(|rule| rule.name == *name);
        let Some((rule, colouring)) =
            rule.and_then(|it| Some((it, self.deck.rules[it].colouring()?)))
        else {
            // A graph with a fault of its own is not among the rules.
            let is_broken =
                rule.is_none() && matches!(meaning, Meaning::Rule) && !self.errors.is_empty();
            let found = if rule.is_some() { "a check" } else { meaning.noun() };
            return if is_broken { None } else { self.wrong_type(GRAPH, found, graph.span) };
        };
        let (count, operands) = (colouring.written().len(), self.deck.rules[rule].layers());
        let nth = self.positive_number(number)?;
        let (fits, must_be) = (
            nth.is_integer() && nth.to_integer() <= count as i128,
            ["1 or 2", "1, 2 or 3", "1, 2, 3 or 4"][count - 2],
        );
        let nth = self.bounded(Quantity::new(nth, Unit::Number), fits, must_be, number.span)?;
        let id = self.intern(LayerOp::Mask { rule, nth: nth.to_integer() as usize - 1 }, span);
        operands.into_iter().for_each(|operand| self.deck.layers.add_operand(id, operand));
        Some(id)
    }

    fn resized(&mut self, call: &Call, span: Span) -> Option<LayerId> {
        let resize = match call.name.value {
            "grow" => LayerOp::Grow,
            "shrink" => LayerOp::Shrink,
            word => {
                let (word, choices) = (word.to_owned(), vec!["grow", "shrink", "mask"]);
                let fault = Fault::UnknownWord { what: "layer function", word, choices };
                return self.report(fault.at(call.name.span));
            }
        };
        let ([layer, distance], []) = (&call.operands[..], &call.options.settings[..]) else {
            let usage = format!("{}(layer, distance)", call.name.value);
            return self.report(Fault::WrongOperands { usage }.at(span));
        };
        let (layer, distance) = (self.layer(layer), self.length(distance));
        Some(self.intern(resize(layer?, distance?), span))
    }

    fn combined(
        &mut self,
        first: &Expr,
        rest: &[(Spanned<Operator>, Expr)],
        whole: Span,
    ) -> Option<LayerId> {
        let mut operators = Vec::new();
        for (operator, _) in rest {
            match operator.value {
                Operator::Layer(operator) => operators.push(operator),
                Operator::Arithmetic(_) => {
                    return self.wrong_type("a layer", "arithmetic on numbers", whole);
                }
            }
        }
        let mut result = self.layer(first);
        for (&operator, (_, operand)) in operators.iter().zip(rest) {
            let span = first.span.to(operand.span);
            result = result
                .zip(self.layer(operand))
                .map(|(left, right)| self.intern(LayerOp::Binary(operator, left, right), span));
        }
        match operators.iter().position(|&operator| operator != operators[0]) {
            None => result,
            Some(at) => {
                let text = |from: Span, to: Span| self.excerpt(from.to(to));
                let ((before, middle), (after, _)) = (&rest[at - 1], &rest[at]);
                let last = rest[rest.len() - 1].1.span;
                let fault = Fault::MixedOperators {
                    left_first: format!(
                        "({}) {}",
                        text(first.span, middle.span),
                        text(after.span, last)
                    ),
                    right_first: format!(
                        "{} ({})",
                        text(first.span, before.span),
                        text(middle.span, last)
                    ),
                };
                self.report(fault.at(after.span))
            }
        }
    }

    pub(super) fn intern(&mut self, op: LayerOp, span: Span) -> LayerId {
        let text = self.excerpt(span);
        self.deck.layers.intern(op, text, span)
    }
}
