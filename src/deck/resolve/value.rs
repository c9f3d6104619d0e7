//! Expressions that stand for numbers, words and lists.

use num_traits::Signed;

use super::Resolver;
use super::names::Meaning;
use crate::deck::error::Fault;
use crate::deck::syntax::tree::{Arithmetic, Expr, ExprKind, Operator};
use crate::deck::{Exact, Quantity, Span, Spanned, Unit};

impl Resolver {
    pub(super) fn quantity(&mut self, expr: &Expr) -> Option<Quantity> {
        match &expr.value {
            ExprKind::Quantity { number, unit } => {
                self.accept(Quantity::parse(number, unit), expr.span)
            }
            ExprKind::Name(name) => {
                match self.look_up(name, expr.span, |m| matches!(m, Meaning::Constant(_)))? {
                    Meaning::Constant(quantity) => Some(quantity),
                    other => self.wrong_type("a number", other.noun(), expr.span),
                }
            }
            ExprKind::Negated(inner) => {
                self.quantity(inner).map(|quantity| Quantity::new(-quantity.value, quantity.unit))
            }
            ExprKind::Chain(first, rest) => self.arithmetic(first, rest),
            ExprKind::GdsLayer(text) => {
                self.report(Fault::GdsLayerAsNumber { text: (*text).to_owned() }.at(expr.span))
            }
            ExprKind::Call(_) | ExprKind::List(_) => self.unexpected("a number", expr),
        }
    }

    /// Products first, then their sum, each from the left.
    fn arithmetic(&mut self, first: &Expr, rest: &[(Spanned<Operator>, Expr)]) -> Option<Quantity> {
        let mut signs = Vec::new();
        for (operator, _) in rest {
            match operator.value {
                Operator::Arithmetic(sign) => signs.push(Spanned::new(sign, operator.span)),
                Operator::Layer(_) => {
                    return self.wrong_type("arithmetic", "a layer operator", operator.span);
                }
            }
        }
        let mut terms = vec![(Spanned::new(Arithmetic::Add, first.span), self.quantity(first))];
        for (sign, (_, operand)) in signs.into_iter().zip(rest) {
            let operand = self.quantity(operand);
            match sign.value {
                Arithmetic::Add | Arithmetic::Subtract => terms.push((sign, operand)),
                Arithmetic::Multiply | Arithmetic::Divide => {
                    let (_, term) = terms.last_mut()?;
                    *term = self.combine(*term, sign, operand);
                }
            }
        }
        terms[1..].iter().fold(terms[0].1, |sum, &(sign, term)| self.combine(sum, sign, term))
    }

    fn combine(
        &mut self,
        left: Option<Quantity>,
        sign: Spanned<Arithmetic>,
        right: Option<Quantity>,
    ) -> Option<Quantity> {
        self.accept(left?.combine(sign.value, right?), sign.span)
    }

    fn accept<T>(&mut self, result: Result<T, Fault>, span: Span) -> Option<T> {
        result.map_err(|fault| self.errors.push(fault.at(span))).ok()
    }

    /// A quantity of this unit that is not negative.
    pub(super) fn measured(&mut self, expr: &Expr, unit: Unit) -> Option<Exact> {
        let quantity = self.quantity(expr)?;
        match quantity.unit {
            found if found == unit => {
                self.bounded(quantity, !quantity.value.is_negative(), "zero or more", expr.span)
            }
            Unit::Number => {
                self.report(Fault::MissingUnit { number: quantity, unit }.at(expr.span))
            }
            found => self.wrong_type(unit.noun(), found.noun(), expr.span),
        }
    }

    pub(super) fn positive(&mut self, expr: &Expr, unit: Unit) -> Option<Exact> {
        let value = self.measured(expr, unit)?;
        self.bounded(Quantity::new(value, unit), value.is_positive(), "above zero", expr.span)
    }

    pub(super) fn bounded(
        &mut self,
        value: Quantity,
        holds: bool,
        must_be: &'static str,
        span: Span,
    ) -> Option<Exact> {
        match holds {
            true => Some(value.value),
            false => self.report(Fault::OutOfBounds { value, must_be }.at(span)),
        }
    }

    pub(super) fn length(&mut self, expr: &Expr) -> Option<Exact> {
        self.measured(expr, Unit::Length)
    }

    pub(super) fn positive_length(&mut self, expr: &Expr) -> Option<Exact> {
        self.positive(expr, Unit::Length)
    }

    pub(super) fn positive_number(&mut self, expr: &Expr) -> Option<Exact> {
        self.positive(expr, Unit::Number)
    }

    pub(super) fn flag(&mut self, expr: &Expr) -> Option<bool> {
        self.choice(expr, "truth value", &[("true", true), ("false", false)])
    }

    pub(super) fn choice<T: Copy>(
        &mut self,
        expr: &Expr,
        what: &'static str,
        choices: &[(&'static str, T)],
    ) -> Option<T> {
        let word = self.deck.sources.text(expr.span);
        if let Some(&(_, choice)) = choices.iter().find(|(name, _)| *name == word) {
            return Some(choice);
        }
        let choices = choices.iter().map(|&(name, _)| name).collect();
        self.report(
            Fault::UnknownWord { what, word: self.excerpt(expr.span), choices }.at(expr.span),
        )
    }

    /// A list of two layers, or of up to `most`.
    pub(super) fn layer_list<T>(
        &mut self,
        expr: &Expr,
        most: usize,
        read: impl Fn(&mut Self, &Expr) -> Option<T>,
    ) -> Option<Vec<T>> {
        let expected = match most {
            ..=2 => "a list of two layers, `[first, second]`",
            3 => "a list of two or three layers",
            _ => "a list of two to four layers",
        };
        let ExprKind::List(items) = &expr.value else { return self.unexpected(expected, expr) };
        if !(2..=most.max(2)).contains(&items.len()) {
            return self.wrong_type(expected, "a list of another length", expr.span);
        }
        Vec::from_iter(items.iter().map(|item| read(self, item))).into_iter().collect()
    }

    /// Reports an expression whose form cannot be what is expected.
    pub(super) fn unexpected<T>(&mut self, expected: &'static str, expr: &Expr) -> Option<T> {
        let found = match expr.value {
            ExprKind::Quantity { .. } | ExprKind::Negated(_) => "a number",
            ExprKind::GdsLayer(_) => "a GDS layer",
            ExprKind::Name(_) => "a name",
            ExprKind::Call(_) => "a call",
            ExprKind::List(_) => "a list",
            ExprKind::Chain(..) => "an expression",
        };
        self.wrong_type(expected, found, expr.span)
    }

    pub(super) fn wrong_type<T>(
        &mut self,
        expected: &'static str,
        found: &'static str,
        span: Span,
    ) -> Option<T> {
        self.report(Fault::WrongType { expected, found }.at(span))
    }

    /// The text of a span on one line, shortened if it is long.
    pub(super) fn excerpt(&self, span: Span) -> String {
        const LONGEST: usize = 120;
        let text = self.deck.sources.text(span);
        let kept = &text[..text.floor_char_boundary(LONGEST)];
        let words: Vec<_> = kept.split_whitespace().collect();
        words.join(" ") + if kept.len() < text.len() { "…" } else { "" }
    }
}
