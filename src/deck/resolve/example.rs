//! `example`, and the statements in it that say what the rules must find.

use glob::Pattern;

use super::Resolver;
use super::names::Meaning;
use crate::deck::error::Fault;
use crate::deck::syntax::tree::{Body, Call, Expected, Expr, Statement, StatementKind, Word};
use crate::deck::{Example, Expectation, Quantity, Span, Spanned, Unit, paths};

impl Resolver {
    /// Reports a statement that belongs in an example and is not in one, or the reverse.
    pub(super) fn is_out_of_place(&mut self, statement: &Statement) -> bool {
        use StatementKind::*;
        let fault = match (&statement.value, self.example.is_some()) {
            (Draw(..) | Cells(..) | Expectation(..), false) => Fault::OnlyInExample,
            (Draw(..) | Cells(..) | Expectation(..), true) | (_, false) => return false,
            (Constant(..) | Layer(..) | Use(_) | For(..) | If(_), _) => return false,
            (BrokenDefinition(_) | BrokenDefinitions, _) => return false,
            _ => Fault::NotInExample,
        };
        self.errors.push(fault.at(statement.span));
        true
    }

    pub(super) fn example(&mut self, written: Word, body: &Body, span: Span) {
        let Some(name) = self.spliced(written) else { return };
        if let Some(first) = self.example_names.insert(name.clone(), written.span) {
            let error = Fault::DefinedTwice { name: name.clone() }.at(written.span);
            self.errors.push(if first == written.span { error } else { error.with(first) });
        }
        let used_at = self.names.scopes.iter().find(|it| it.is_template).map(|it| it.heading);
        self.example = Some(Example { name, span, used_at, ..Example::default() });
        let done = self.in_scope(false, [span, body.span], [], |this| this.run(body));
        let Some(example) =
            self.example.take().filter(|_| done.is_some() && !self.names.incomplete)
        else {
            return;
        };
        let mut rules = self.deck.rules.iter().enumerate();
        self.errors.push(match (&example.cells, example.drawings.is_empty()) {
            (None, true) => {
                Fault::Needs { what: "an example", needs: "`draw` or `cells`" }.at(span)
            }
            (Some(cells), false) => {
                Fault::Excludes { first: "`cells`", second: "`draw`" }.at(cells.span)
            }
            _ if rules.len() > 0 && !rules.any(|it| example.judges(it.0, it.1)) => {
                Fault::CannotFail.at(span)
            }
            _ => return self.deck.examples.push(example),
        });
    }

    pub(super) fn cells(&mut self, names: &Expr, layout: &Expr, span: Span) -> Option<()> {
        let (names, layout) = (self.text(names), self.text(layout));
        let deck = self.deck.sources.path(span.file).unwrap_or("deck".as_ref());
        let cells = Spanned::new((paths::named_in(deck, &layout?), names?.to_string()), span);
        let first = self.example.as_mut()?.cells.replace(cells)?;
        self.report(Fault::GivenTwice { what: "cells".into() }.at(span).with(first.span))
    }

    pub(super) fn expect(&mut self, outcome: &str, expected: &Spanned<Expected>) -> Option<()> {
        let span = expected.span;
        match (outcome, &expected.value) {
            ("allows", Expected::Glob(glob)) => self.allow(glob, span),
            (_, Expected::Glob(_)) => self.wrong_type("the name of one rule", "text", span),
            ("breaks", Expected::Rule(call)) if call.operands.is_empty() => self.breaks(call, span),
            (_, Expected::Rule(call)) if span != call.name.span => {
                let usage = "breaks RULE(count = 2, code = \"odd-cycle\")".to_owned();
                self.report(Fault::WrongOperands { usage }.at(span))
            }
            ("allows", Expected::Rule(call)) => {
                let mut name = self.spliced(call.name)?;
                if !self.deck.rules.iter().any(|rule| rule.groups.contains(&name)) {
                    let rule = self.rule_named(call.name)?;
                    name.clone_from(&self.deck.rules[rule].name);
                }
                self.allow(&name, span)
            }
            (_, Expected::Rule(call)) => {
                let rule = self.rule_named(call.name)?;
                let passes = Expectation { rule, span, count: Some(0), code: None };
                self.example.as_mut().map(|it| it.expectations.push(passes))
            }
        }
    }

    fn breaks(&mut self, call: &Call, span: Span) -> Option<()> {
        let options = self.settings("breaks", span, &call.options);
        let count = self.optional(&options, "count", |this, count| {
            let value = Quantity::new(this.positive_number(count)?, Unit::Number);
            this.bounded(value, value.value.is_integer(), "a whole number", count.span)
        });
        let breaks = Expectation {
            count: count.map(|it| it.to_integer() as usize),
            code: self.optional(&options, "code", Self::text).map(|it| it.to_string()),
            rule: self.rule_named(call.name)?,
            span,
        };
        self.example.as_mut().map(|it| it.expectations.push(breaks))
    }

    fn allow(&mut self, text: &str, span: Span) -> Option<()> {
        let matches = |glob: &Pattern| self.deck.rules.iter().any(|rule| rule.is_matched_by(glob));
        match Pattern::new(text).ok().filter(matches) {
            Some(glob) => self.example.as_mut().map(|it| it.allowed.push(glob)),
            None if self.names.incomplete => None,
            None => self.report(Fault::NoRuleMatches { glob: text.into() }.at(span)),
        }
    }

    /// Its index among the deck's rules.
    fn rule_named(&mut self, written: Word) -> Option<usize> {
        const RULE: &str = "a check or a conflict graph";
        let is_rule = |it: &Meaning| matches!(it, Meaning::Rule);
        let (name, meaning) = match self.look_up(&written, written.span, is_rule)? {
            Meaning::Text(name)
                if matches!(
                    self.names.defined.get(&*name).map(|it| &it.value),
                    Some(Some(Meaning::Rule))
                ) =>
            {
                (name.to_string(), Meaning::Rule)
            }
            meaning => (self.spliced(written)?, meaning),
        };
        self.deck.rules.iter().position(|rule| rule.name == name).or_else(|| match meaning {
            // A rule with a fault of its own is not among the rules.
            Meaning::Rule if !self.errors.is_empty() => None,
            Meaning::Rule => self.wrong_type(RULE, "a `routing` block", written.span),
            other => self.wrong_type(RULE, other.noun(), written.span),
        })
    }
}
