//! Names with their splices made, and expressions as they read once templates are filled in.

use super::Resolver;
use super::names::Meaning;
use crate::deck::error::Fault;
use crate::deck::syntax::tree::{Call, Expr, ExprKind, Word};
use crate::deck::{LayerId, LayerOp, Span, Spanned, Unit, limits, syntax};

/// In bytes, of the text that names a layer or a measure.
const LONGEST: usize = 200;

pub(super) fn shortened(mut text: String) -> String {
    if text.len() > LONGEST {
        text.truncate(text.floor_char_boundary(LONGEST));
        text.push('…');
    }
    text
}

impl Resolver {
    /// With `$n` and `$(n + 1)` replaced by their values.
    pub(super) fn spliced(&mut self, name: Word) -> Option<String> {
        if !name.contains('$') {
            return Some(name.value.to_owned());
        }
        // The span may hold parentheses too.
        let end =
            name.span.start + self.deck.sources.text(name.span).find(name.value)? + name.len();
        let (mut made, mut rest) = (String::new(), name.value);
        while let Some((before, splice)) =
            rest.split_once('$').filter(|_| made.len() <= limits::NAME)
        {
            let length = match splice.starts_with('(') {
                true => splice.find(')').map(|at| at + 1),
                false => splice.find(|it: char| !it.is_alphanumeric()),
            };
            let (text, start);
            ((text, rest), start) =
                (splice.split_at(length.unwrap_or(splice.len())), end - splice.len());
            let value = syntax::value(Span { start, ..name.span }, text, &mut self.errors)?;
            made += before;
            made += &match self.value(&value)? {
                Meaning::Text(text) => shortened(text.to_string()),
                Meaning::Constant(it) if it.unit == Unit::Number && it.value.is_integer() => {
                    it.to_string()
                }
                other => {
                    return self.wrong_type("a whole number or text", other.noun(), value.span);
                }
            };
        }
        made += rest;
        let fits = |it: char| it.is_alphanumeric() || "._-".contains(it);
        match (1..=limits::NAME).contains(&made.len()) && made.chars().all(fits) {
            true => Some(made),
            false => self.report(Fault::BadSplice { name: shortened(made) }.at(name.span)),
        }
    }

    /// For an expression that has been resolved without an error.
    pub(super) fn spelled(&mut self, expr: &Expr) -> String {
        shortened(match &expr.value {
            ExprKind::Name(name) => {
                let name = self.spliced(Spanned::new(name, expr.span)).unwrap_or_default();
                match (self.names.local(&name), self.names.get(&name)) {
                    (Some(Some(meaning)), _) | (_, Some(Some(meaning @ Meaning::Constant(_)))) => {
                        self.shown(meaning).unwrap_or(name)
                    }
                    _ => name,
                }
            }
            ExprKind::GdsLayer(text) => (*text).to_owned(),
            ExprKind::Quantity { number, unit } => format!("{number}{unit}"),
            ExprKind::Text(text) => format!("\"{text}\""),
            ExprKind::Call(call) => self.spelled_call(call),
            ExprKind::List(items) => {
                format!("[{}]", Vec::from_iter(items.iter().map(|it| self.spelled(it))).join(", "))
            }
            ExprKind::Negated(inner) => format!("-{}", self.spelled_operand(inner)),
            ExprKind::Test(test) => {
                let left = self.spelled(&test.0);
                self.continued(left, test.1.span, &test.2)
            }
            ExprKind::Chain(first, rest) => {
                let first = self.spelled_operand(first);
                rest.iter()
                    .fold(first, |text, (sign, operand)| self.continued(text, sign.span, operand))
            }
        })
    }

    /// The text, then the operator at `sign`, then the operand.
    pub(super) fn continued(&mut self, text: String, sign: Span, operand: &Expr) -> String {
        let operand = self.spelled_operand(operand);
        shortened(format!("{text} {} {operand}", self.deck.sources.text(sign)))
    }

    pub(super) fn spelled_operand(&mut self, expr: &Expr) -> String {
        let text = self.spelled(expr);
        if matches!(expr.value, ExprKind::Chain(..)) { format!("({text})") } else { text }
    }

    pub(super) fn spelled_call(&mut self, call: &Call) -> String {
        let mut arguments = Vec::from_iter(call.operands.iter().map(|it| self.spelled(it)));
        let options = call.options.settings.iter();
        arguments
            .extend(options.map(|it| format!("{} = {}", it.key.value, self.spelled(&it.value))));
        shortened(format!("{}({})", call.name.value, arguments.join(", ")))
    }

    pub(super) fn layer_as_operand(&self, id: LayerId) -> String {
        let node = &self.deck.layers[id];
        match node.op {
            LayerOp::Binary(..) if node.name == node.expression => format!("({})", node.name),
            _ => node.name.clone(),
        }
    }

    fn shown(&self, meaning: &Meaning) -> Option<String> {
        Some(match meaning {
            Meaning::Constant(quantity) => quantity.to_string(),
            Meaning::Flag(flag) => flag.to_string(),
            Meaning::Text(text) => text[..text.floor_char_boundary(LONGEST)].to_owned(),
            Meaning::Layer(id) => self.layer_as_operand(*id),
            Meaning::List(_) | Meaning::Optics(_) | Meaning::Template(_) | Meaning::Rule => {
                return None;
            }
        })
    }
}
