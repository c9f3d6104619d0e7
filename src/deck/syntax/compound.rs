//! Templates, loops, branches, groups and examples, to the syntax tree.

use super::build::{Builder, Parts};
use super::grammar::{Pair, Rule};
use super::tree::{Body, Statement, StatementKind, Template};
use crate::deck::Spanned;
use crate::deck::error::Fault;

impl<'a> Builder<'_> {
    pub(super) fn compound(&mut self, pair: Pair<'a>) -> Statement<'a> {
        let (rule, start) = (pair.as_rule(), self.span(&pair));
        let mut parts = Parts::of(pair);
        let first = parts.sure();
        let heading = start.to(self.span(&first));
        let kind = match rule {
            Rule::template | Rule::function => self.template(first, parts),
            Rule::rule_group => StatementKind::Group(self.word(first), self.body(parts.sure())),
            Rule::example => StatementKind::Example(self.word(first), self.body(parts.sure())),
            Rule::for_loop => {
                let (mut names, mut next) = (Vec::new(), first);
                while next.as_rule() == Rule::name {
                    names.push(self.word(std::mem::replace(&mut next, parts.sure())));
                }
                StatementKind::For(names, self.expression(next), self.body(parts.sure()))
            }
            _ => {
                let (mut branches, mut condition) = (Vec::new(), Some(self.test(first)));
                for part in parts {
                    match part.as_rule() {
                        Rule::test => condition = Some(self.test(part)),
                        _ => branches.push((condition.take(), self.body(part))),
                    }
                }
                StatementKind::If(branches)
            }
        };
        Spanned::new(kind, heading)
    }

    fn template(&mut self, name: Pair<'a>, mut parts: Parts<'a>) -> StatementKind<'a> {
        let owned = |it: Pair| Spanned::new(it.as_str().to_owned(), self.span(&it));
        let parameters = Parts::of(parts.sure()).map(owned).collect();
        let (body, known) = (parts.sure(), self.errors.len());
        let is_function = body.as_rule() == Rule::expression;
        let body = if is_function { self.expression(body).span } else { self.body(body).span };
        match self.errors.len() > known {
            true => StatementKind::BrokenDefinition(name.as_str()),
            false => {
                StatementKind::Template(self.word(name), Template { parameters, body, is_function })
            }
        }
    }

    pub(super) fn body(&mut self, pair: Pair<'a>) -> Body<'a> {
        let (span, mut parts) = (self.span(&pair), pair.clone().into_inner());
        let brace = parts.next().map_or(span, |brace| self.span(&brace));
        if parts.next_back().is_none_or(|last| last.as_rule() != Rule::close_brace) {
            self.errors.push(Fault::UnclosedBlock.at(brace));
        }
        Spanned::new(self.statements(pair), span)
    }

    /// Reports the error in the heading, and any in the body.
    pub(super) fn broken_compound(&mut self, pair: Pair<'a>) -> Statement<'a> {
        self.explain(Rule::lone_statement, &pair);
        let span = self.span(&pair);
        pair.into_inner().filter(|it| it.as_rule() == Rule::body).for_each(|it| _ = self.body(it));
        Spanned::new(StatementKind::BrokenDefinitions, span)
    }
}
