//! Defining names and looking them up, and the constants that `--set` replaces.

use super::Resolver;
pub(super) use super::namespace::Meaning;
use super::trace::Mention;
use crate::deck::error::{DeckError, Fault};
use crate::deck::syntax::tree::{Expr, Word};
use crate::deck::{Quantity, Span, Spanned, syntax};

impl Resolver {
    /// In a template or a loop, a name is local unless it has a splice.
    pub(super) fn is_local(&self, name: Word) -> bool {
        !self.names.scopes.is_empty() && !name.contains('$')
    }

    /// Gives the name, with its splices made. Rules are never local.
    pub(super) fn define(&mut self, name: Word, meaning: Option<Meaning>) -> Option<String> {
        let Some(text) = self.spliced(name) else {
            self.names.incomplete = true;
            return None;
        };
        if syntax::is_reserved(&text) {
            self.errors.push(Fault::Reserved { name: text.clone() }.at(name.span));
        }
        let is_local = self.is_local(name) && !matches!(meaning, Some(Meaning::Rule));
        let scope = self.names.scopes.last_mut().filter(|_| is_local);
        let defined = scope.map_or(&mut self.names.defined, |scope| &mut scope.defined);
        match defined.get(&text) {
            Some(first) => {
                let error = Fault::DefinedTwice { name: text.clone() }.at(name.span);
                self.errors.push(if first.span == name.span {
                    error
                } else {
                    error.with(first.span)
                });
            }
            None => _ = defined.insert(text.clone(), Spanned::new(meaning, name.span)),
        }
        self.mention(name, &text);
        Some(text)
    }

    /// Notes for an editor what the written name stands for.
    pub(super) fn mention(&mut self, written: Word, name: &str) {
        let Some(trace) = &mut self.trace else { return };
        let Some(found) = self.names.definition(name) else { return };
        // The span may hold parentheses too.
        let within = self.deck.sources.text(written.span).find(written.value).unwrap_or(0);
        let start = written.span.start + within;
        trace.mentions.push(Mention {
            span: Span { start, end: start + written.len(), ..written.span },
            name: name.into(),
            definition: found.span,
            meaning: found.value.clone(),
        });
    }

    /// `wanted` picks the names worth suggesting if this one is unknown.
    pub(super) fn look_up(
        &mut self,
        name: &str,
        span: Span,
        wanted: fn(&Meaning) -> bool,
    ) -> Option<Meaning> {
        let written = Spanned::new(name, span);
        let name = self.spliced(written)?;
        self.mention(written, &name);
        match self.names.get(&name) {
            Some(meaning) => meaning.clone(),
            None if name == "true" || name == "false" => Some(Meaning::Flag(name == "true")),
            None if self.names.incomplete || self.has_too_many_errors() => None,
            None => {
                let near = self.names.nearest(&name, wanted);
                self.report(Fault::UnknownName { name, near }.at(span))
            }
        }
    }

    pub(super) fn constant(&mut self, name: Word, value: &Expr) {
        let mut meaning = self.value(value).and_then(|meaning| match meaning {
            Meaning::Constant(_) | Meaning::Flag(_) | Meaning::Text(_) | Meaning::List(_) => {
                Some(meaning)
            }
            _ => self.quantity(value).map(Meaning::Constant),
        });
        let global = self.spliced(name).filter(|_| !self.is_local(name));
        if let Some((name, text)) = global.and_then(|it| self.names.overrides.remove_entry(&it)) {
            meaning = meaning.and_then(|own| self.overridden(name, &text, own, value.span));
        }
        self.define(name, meaning);
    }

    fn overridden(
        &mut self,
        name: String,
        text: &str,
        own: Meaning,
        span: Span,
    ) -> Option<Meaning> {
        // A shell takes the quotes off.
        if matches!(own, Meaning::Text(_)) {
            return Some(Meaning::Text(text.trim().trim_matches(['"', '\'']).into()));
        }
        let file = self.deck.sources.add(format!("--set {name}"), None, text.to_owned());
        let given = syntax::value(Span::start_of(file), text, &mut self.errors)?;
        match own {
            Meaning::Constant(Quantity { unit, .. }) => match self.quantity(&given)? {
                replacement if replacement.unit == unit => Some(Meaning::Constant(replacement)),
                _ => self.report(Fault::OverrideUnit { name, unit }.at(given.span).with(span)),
            },
            Meaning::Flag(_) => self.flag(&given).map(Meaning::Flag),
            _ => self.items(&given).map(Meaning::List),
        }
    }

    pub(super) fn report_unused_overrides(&mut self) {
        if self.names.incomplete || self.has_too_many_errors() {
            return;
        }
        for name in self.names.overrides.keys() {
            let near = self.names.nearest(name, |meaning| {
                matches!(meaning, Meaning::Constant(_) | Meaning::Flag(_) | Meaning::Text(_))
            });
            let fault = Fault::UnknownOverride { name: name.clone(), near };
            self.errors.push(DeckError::new(fault, None));
        }
    }
}
