//! `draw`: the shapes and labels of an example.

use super::Resolver;
use super::names::Meaning;
use crate::deck::error::Fault;
use crate::deck::syntax::tree::{Call, Expr, ExprKind};
use crate::deck::{Drawing, Exact, Example, LayerOp, LayerOperator, Span, Spanned, Unit};
use crate::gds_layer::GdsLayer;

/// Each with how it is called.
pub(super) const SHAPES: [(&str, &str); 3] = [
    ("box", "box(left, bottom, right, top)"),
    ("polygon", "polygon([x, y], [x, y], [x, y], …)"),
    ("label", "label(\"text\", x, y)"),
];

impl Resolver {
    pub(super) fn draw(&mut self, on: &Expr, shapes: &[Spanned<Call>]) -> Option<()> {
        let layers = self.value(on).and_then(|value| match value {
            Meaning::List(items) => items.iter().map(|it| self.canvas(it, on.span)).collect(),
            one => Some(vec![self.canvas(&one, on.span)?]),
        });
        for shape in shapes {
            let Some((points, text)) = self.shape(shape) else { continue };
            let drawing = |&layer| Drawing { layer, points: points.clone(), text: text.clone() };
            // A list of layers multiplies the shapes, as a loop would.
            let count = layers.as_ref().map_or(0, Vec::len);
            self.bytes_expanded += count.saturating_sub(1) * points.len();
            if self.has_too_many_errors() {
                return self.report(Fault::ExpandsTooFar.at(on.span));
            }
            self.example.as_mut()?.drawings.extend(layers.iter().flatten().map(drawing));
        }
        Some(())
    }

    /// Where a shape must be drawn to be on this layer. Of a union, that is its first part.
    fn canvas(&mut self, layer: &Meaning, span: Span) -> Option<GdsLayer> {
        const DRAWN: &str = "a drawn layer, or a list of them";
        let &Meaning::Layer(mut id) = layer else {
            return self.wrong_type(DRAWN, layer.noun(), span);
        };
        while let LayerOp::Binary(LayerOperator::Or, first, _) = self.deck.layers[id].op {
            id = first;
        }
        match self.deck.layers[id].op.drawn() {
            Some(on) => Some(GdsLayer { layer: on.layer, datatype: on.datatype.unwrap_or(0) }),
            None => self.wrong_type(DRAWN, "a derived layer", span),
        }
    }

    /// Its points, and a label's text.
    fn shape(&mut self, call: &Spanned<Call>) -> Option<(Vec<[i64; 2]>, Option<String>)> {
        let Some((name, usage)) = SHAPES.into_iter().find(|it| it.0 == call.name.value) else {
            let (word, choices) = (call.name.value.to_owned(), SHAPES.map(|it| it.0).into());
            return self
                .report(Fault::UnknownWord { what: "shape", word, choices }.at(call.name.span));
        };
        self.settings(name, call.span, &call.options);
        let points = match (name, &call.operands[..]) {
            ("label", [text, x, y]) => {
                return Some((vec![self.point(x, y)?], Some(self.text(text)?.to_string())));
            }
            ("box", [left, bottom, right, top]) => {
                let (low, high) = (self.point(left, bottom), self.point(right, top));
                let ([left, bottom], [right, top]) = (low?, high?);
                if left >= right || bottom >= top {
                    const ORDERED: &str = "a box with left below right, and bottom below top";
                    return self.wrong_type(ORDERED, "an empty one", call.span);
                }
                vec![[left, bottom], [right, bottom], [right, top], [left, top]]
            }
            ("polygon", corners @ [_, _, _, ..]) => self.polygon(corners, call.span)?,
            (_, operands) => {
                // `box(0,0,…)` has too few, and their own errors say more.
                operands.iter().try_for_each(|it| self.value(it).map(drop))?;
                return self.report(Fault::WrongOperands { usage: usage.into() }.at(call.span));
            }
        };
        Some((points, None))
    }

    fn polygon(&mut self, corners: &[Expr], span: Span) -> Option<Vec<[i64; 2]>> {
        let points = corners.iter().map(|corner| match &corner.value {
            ExprKind::List(pair) if pair.len() == 2 => self.point(&pair[0], &pair[1]),
            _ => self.unexpected("a corner, `[x, y]`", corner),
        });
        let points = points.collect::<Option<Vec<_>>>()?;
        let sides = points.iter().zip(points.iter().cycle().skip(1));
        match sides.map(|(a, b)| i128::from(a[0] * b[1] - a[1] * b[0])).sum() {
            0_i128 => self.wrong_type("a polygon with an area", "one without", span),
            _ => Some(points),
        }
    }

    fn point(&mut self, x: &Expr, y: &Expr) -> Option<[i64; 2]> {
        let [x, y] = [x, y].map(|it| self.coordinate(it));
        Some([x?, y?])
    }

    /// A length of either sign. Zero needs no unit.
    fn coordinate(&mut self, expr: &Expr) -> Option<i64> {
        let length = self.quantity(expr)?;
        match length.unit {
            Unit::Length => {}
            Unit::Number if length.value == Exact::ZERO => {}
            Unit::Number => {
                return self.report(
                    Fault::MissingUnit { number: length, unit: Unit::Length }.at(expr.span),
                );
            }
            other => return self.wrong_type(Unit::Length.noun(), other.noun(), expr.span),
        }
        let units = length.value * i128::from(Example::UNITS_PER_NANOMETRE);
        self.bounded(length, units.is_integer(), "a multiple of 0.05nm", expr.span)?;
        Some(units.to_integer() as i64)
    }
}
