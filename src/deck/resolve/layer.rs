//! Expressions that stand for layers.

use super::Resolver;
use super::names::Meaning;
use crate::deck::error::Fault;
use crate::deck::syntax::tree::{Expr, ExprKind, Operator};
use crate::deck::{DrawnLayer, LayerId, LayerOp, LayerOperator, Span, Spanned};
use crate::gds_layer::{GdsLayer, LayerSelector};

const SINGLE: &str = "one drawn layer such as `11/0`";

impl Resolver {
    /// One of polygons.
    pub(super) fn layer(&mut self, expr: &Expr) -> Option<LayerId> {
        let id = self.any_layer(expr)?;
        self.polygons(id, expr.span)
    }

    pub(super) fn polygons(&mut self, id: LayerId, span: Span) -> Option<LayerId> {
        match self.deck.layers[id].is_edges {
            true => self.wrong_type("polygons, which `grow` makes of edges,", "edges", span),
            false => Some(id),
        }
    }

    /// One of polygons or of edges.
    pub(super) fn any_layer(&mut self, expr: &Expr) -> Option<LayerId> {
        let meaning = match &expr.value {
            ExprKind::GdsLayer(text) => {
                let selector = self.selector(text, expr.span)?;
                return Some(self.deck.layers.intern(
                    LayerOp::Drawn(selector),
                    selector.to_string(),
                    expr.span,
                ));
            }
            ExprKind::Name(name) => {
                self.look_up(name, expr.span, |m| matches!(m, Meaning::Layer(_)))?
            }
            ExprKind::Call(call) if self.calls_template(call) => {
                self.template_value(call, expr.span)?
            }
            ExprKind::Call(call) => return self.function(call, expr.span),
            ExprKind::Chain(first, rest) => return self.combined(first, rest, expr.span),
            _ => return self.unexpected("a layer", expr),
        };
        match meaning {
            Meaning::Layer(id) => Some(id),
            other => self.wrong_type("a layer", other.noun(), expr.span),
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
        let place = (expr.span, self.deck.rules.len());
        match *self.outputs.entry(gds).or_insert(place) {
            first if first == place => Some(gds),
            (first, _) => {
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
        let mut result = self.any_layer(first).map(|id| (id, self.spelled_operand(first)));
        for (&operator, (sign, operand)) in operators.iter().zip(rest) {
            result = result.zip(self.any_layer(operand)).and_then(|((left, text), right)| {
                self.require_kinds(operator, [left, right], sign.span)?;
                let (op, text) = (
                    LayerOp::Binary(operator, left, right),
                    self.continued(text, sign.span, operand),
                );
                Some((self.deck.layers.intern(op, text.clone(), first.span.to(operand.span)), text))
            });
        }
        match operators.iter().position(|&operator| operator != operators[0]) {
            None => result.map(|it| it.0),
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

    fn require_kinds(
        &mut self,
        operator: LayerOperator,
        layers: [LayerId; 2],
        span: Span,
    ) -> Option<()> {
        use LayerOperator::*;
        let (expected, found) = match (operator, layers.map(|it| self.deck.layers[it].is_edges)) {
            (Covering, [true, _] | [_, true]) => ("polygons on both sides", "edges"),
            (Or | Xor, [left, right]) if left != right => {
                ("edges on both sides or on neither", "edges and polygons")
            }
            (Interacting | ClearOf, _) | (_, [true, _] | [_, false]) => return Some(()),
            _ => ("`interacting` or `clear-of` between polygons and edges", "another operator"),
        };
        self.wrong_type(expected, found, span)
    }
}
