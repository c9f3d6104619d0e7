//! Expressions that stand for numbers, words and lists.

use std::rc::Rc;

use num_traits::Signed;

use super::Resolver;
use super::names::Meaning;
use super::spelling::shortened;
use crate::deck::error::Fault;
use crate::deck::syntax::tree::{Arithmetic, Call, Expr, ExprKind, Operator};
use crate::deck::{Exact, Quantity, Relation, Span, Spanned, Unit, limits};

impl Resolver {
    /// Of whatever kind the expression is.
    pub(super) fn value(&mut self, expr: &Expr) -> Option<Meaning> {
        match &expr.value {
            ExprKind::Name(name) => match self.look_up(name, expr.span, |_| true)? {
                // So that a template of examples can be given a rule.
                Meaning::Rule => {
                    Some(Meaning::Text(self.spliced(Spanned::new(name, expr.span))?.into()))
                }
                other => Some(other),
            },
            ExprKind::Text(text) => Some(Meaning::Text((*text).into())),
            ExprKind::Test(test) => self.compared(&test.0, test.1, &test.2).map(Meaning::Flag),
            ExprKind::List(items) => self.list(items, expr.span).map(Meaning::List),
            ExprKind::Call(call) if self.calls_template(call) => {
                self.template_value(call, expr.span)
            }
            ExprKind::Call(call) if call.name.value == "range" => {
                self.range(call, expr.span).map(Meaning::List)
            }
            ExprKind::Chain(_, rest) if matches!(*rest[0].0, Operator::Arithmetic(_)) => {
                self.quantity(expr).map(Meaning::Constant)
            }
            ExprKind::Quantity { .. } | ExprKind::Negated(_) => {
                self.quantity(expr).map(Meaning::Constant)
            }
            ExprKind::GdsLayer(_) | ExprKind::Call(_) | ExprKind::Chain(..) => {
                self.any_layer(expr).map(Meaning::Layer)
            }
        }
    }

    fn list(&mut self, items: &[Expr], span: Span) -> Option<Rc<[Meaning]>> {
        let items = Vec::from_iter(items.iter().map(|item| self.value(item)));
        let items: Rc<[Meaning]> = items.into_iter().collect::<Option<_>>()?;
        let is_list = |it: &Meaning| matches!(it, Meaning::List(_));
        match items.iter().any(|it| matches!(it, Meaning::List(inner) if inner.iter().any(is_list)))
        {
            true => self.wrong_type("a list, or a list of lists", "a deeper list", span),
            false => Some(items),
        }
    }

    /// With both ends.
    fn range(&mut self, call: &Call, span: Span) -> Option<Rc<[Meaning]>> {
        let ([first, last], []) = (&call.operands[..], &call.options.settings[..]) else {
            // `range(1,3)` has one operand, whose own error says more.
            call.operands.iter().try_for_each(|it| self.value(it).map(drop))?;
            return self
                .report(Fault::WrongOperands { usage: "range(first, last)".into() }.at(span));
        };
        let [first, last] = [first, last].map(|end| {
            let value = self.measured(end, Unit::Number)?;
            let fits = value.is_integer() && value <= limits::RANGE.into();
            self.bounded(
                Quantity::new(value, Unit::Number),
                fits,
                "a whole number up to 1000",
                end.span,
            )
        });
        let numbers = first?.to_integer()..=last?.to_integer();
        Some(numbers.map(|it| Meaning::Constant(Quantity::new(it.into(), Unit::Number))).collect())
    }

    pub(super) fn items(&mut self, expr: &Expr) -> Option<Rc<[Meaning]>> {
        match self.value(expr)? {
            Meaning::List(items) => Some(items),
            other => self.wrong_type("a list", other.noun(), expr.span),
        }
    }

    pub(super) fn text(&mut self, expr: &Expr) -> Option<Rc<str>> {
        match self.value(expr)? {
            Meaning::Text(text) => Some(text),
            other => self.wrong_type("text in quotes", other.noun(), expr.span),
        }
    }

    pub(super) fn truth(&mut self, expr: &Expr) -> Option<bool> {
        match self.value(expr)? {
            Meaning::Flag(flag) => Some(flag),
            other => self.wrong_type("a comparison, `true` or `false`", other.noun(), expr.span),
        }
    }

    fn compared(&mut self, left: &Expr, relation: Spanned<Relation>, right: &Expr) -> Option<bool> {
        let is_ordered = !matches!(*relation, Relation::Equal | Relation::Unequal);
        let order = match (self.value(left), self.value(right)) {
            (None, _) | (_, None) => return None,
            (Some(Meaning::Constant(a)), Some(Meaning::Constant(b))) if a.unit == b.unit => {
                a.value.cmp(&b.value)
            }
            (Some(Meaning::Constant(a)), Some(b)) => {
                return self.wrong_type(a.unit.noun(), b.noun(), right.span);
            }
            (Some(Meaning::Text(a)), Some(Meaning::Text(b))) if !is_ordered => a.cmp(&b),
            (Some(Meaning::Flag(a)), Some(Meaning::Flag(b))) if !is_ordered => a.cmp(&b),
            (Some(a), _) => {
                let allowed = "numbers, or `==` and `!=` between two texts or two truth values";
                return self.report(
                    Fault::WrongComparison { measure: a.noun(), allowed }.at(relation.span),
                );
            }
        };
        Some(relation.holds(order))
    }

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
            ExprKind::Call(call) if self.calls_template(call) => {
                match self.template_value(call, expr.span)? {
                    Meaning::Constant(quantity) => Some(quantity),
                    other => self.wrong_type("a number", other.noun(), expr.span),
                }
            }
            ExprKind::Call(_) | ExprKind::List(_) | ExprKind::Text(_) | ExprKind::Test(_) => {
                self.unexpected("a number", expr)
            }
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
        let find = |word: &str| choices.iter().find(|it| it.0 == word).map(|it| it.1);
        let mut word = self.excerpt(expr.span);
        match (find(&word), &mut self.trace) {
            (Some(_), Some(trace)) => trace.words.push(expr.span),
            _ => self.mention(Spanned::new(&word, expr.span), &word),
        }
        // A constant or a parameter may hold the word as text.
        match self.names.get(&word).filter(|_| find(&word).is_none()) {
            Some(Some(Meaning::Text(text))) => word = shortened(text.to_string()),
            Some(Some(Meaning::Flag(flag))) => word = flag.to_string(),
            Some(None) => return None,
            _ => {}
        }
        let choices = choices.iter().map(|it| it.0).collect();
        find(&word)
            .or_else(|| self.report(Fault::UnknownWord { what, word, choices }.at(expr.span)))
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
            ExprKind::Text(_) => "text",
            ExprKind::Test(_) => "a comparison",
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
        shortened(
            Vec::from_iter(self.deck.sources.text(span).split_whitespace().take(100)).join(" "),
        )
    }
}
