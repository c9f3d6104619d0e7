//! The statements of an example, to the syntax tree.

use super::build::{Builder, Parts};
use super::grammar::{Pair, Rule};
use super::tree::{Block, Call, Expected, Statement, StatementKind};
use crate::deck::Spanned;

impl<'a> Builder<'_> {
    pub(super) fn in_example(&mut self, pair: Pair<'a>) -> Statement<'a> {
        let (rule, start) = (pair.as_rule(), self.span(&pair));
        let mut parts = Parts::of(pair);
        let first = parts.sure();
        let (end, kind) = match rule {
            Rule::draw => {
                let layer = self.expression(first);
                let shapes = parts.map(Parts::of).map(|mut it| self.call(it.sure(), it.sure()));
                (layer.span, StatementKind::Draw(layer, shapes.collect()))
            }
            Rule::cells => {
                let (names, layout) = (self.expression(first), self.expression(parts.sure()));
                (layout.span, StatementKind::Cells(names, layout))
            }
            _ => {
                let rules = Vec::from_iter(parts.map(|it| self.expected(Parts::of(it))));
                (rules[rules.len() - 1].span, StatementKind::Expectation(first.as_str(), rules))
            }
        };
        Spanned::new(kind, start.to(end))
    }

    fn expected(&mut self, mut parts: Parts<'a>) -> Spanned<Expected<'a>> {
        let first = parts.sure();
        let span = self.span(&first);
        match (first.as_rule(), parts.next()) {
            (Rule::text, _) => Spanned::new(Expected::Glob(self.quoted(first).value), span),
            (_, Some(arguments)) => {
                let call = self.call(first, arguments);
                Spanned::new(Expected::Rule(call.value), call.span)
            }
            (_, None) => {
                let (name, options) = (self.word(first), Block::default());
                Spanned::new(Expected::Rule(Call { name, operands: Vec::new(), options }), span)
            }
        }
    }
}
