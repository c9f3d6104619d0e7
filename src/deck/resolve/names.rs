//! Defining names and looking them up, and the constants that `--set` replaces.

use super::Resolver;
pub(super) use super::namespace::Meaning;
use crate::deck::error::{DeckError, Fault};
use crate::deck::syntax::tree::{Expr, Word};
use crate::deck::{Span, Spanned, syntax};

impl Resolver {
    pub(super) fn define(&mut self, name: Word, meaning: Option<Meaning>) {
        let text = name.value.to_owned();
        if syntax::is_reserved(name.value) {
            self.errors.push(Fault::Reserved { name: text.clone() }.at(name.span));
        }
        match self.names.defined.get(name.value) {
            Some(first) => {
                self.errors.push(Fault::DefinedTwice { name: text }.at(name.span).with(first.span));
            }
            None => _ = self.names.defined.insert(text, Spanned::new(meaning, name.span)),
        }
    }

    /// `wanted` picks the names worth suggesting if this one is unknown.
    pub(super) fn look_up(
        &mut self,
        name: &str,
        span: Span,
        wanted: fn(&Meaning) -> bool,
    ) -> Option<Meaning> {
        match self.names.defined.get(name) {
            Some(meaning) => meaning.value.clone(),
            None if self.names.incomplete || self.has_too_many_errors() => None,
            None => {
                let near = self.names.nearest(name, wanted);
                self.report(Fault::UnknownName { name: name.to_owned(), near }.at(span))
            }
        }
    }

    pub(super) fn constant(&mut self, name: Word, value: &Expr) {
        let mut quantity = self.quantity(value);
        if let Some(text) = self.names.overrides.remove(name.value) {
            let file = self.deck.sources.add(format!("--set {}", name.value), None, text.clone());
            quantity = syntax::value(file, &text, &mut self.errors).and_then(|given| {
                let (replacement, unit) = (self.quantity(&given)?, quantity?.unit);
                if replacement.unit == unit {
                    return Some(replacement);
                }
                let fault = Fault::OverrideUnit { name: name.value.to_owned(), unit };
                self.report(fault.at(given.span).with(value.span))
            });
        }
        self.define(name, quantity.map(Meaning::Constant));
    }

    pub(super) fn report_unused_overrides(&mut self) {
        if self.names.incomplete || self.has_too_many_errors() {
            return;
        }
        for name in self.names.overrides.keys() {
            let near = self.names.nearest(name, |meaning| matches!(meaning, Meaning::Constant(_)));
            let fault = Fault::UnknownOverride { name: name.clone(), near };
            self.errors.push(DeckError { fault, span: None, related: None });
        }
    }
}
