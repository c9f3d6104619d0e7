//! The one namespace of a deck, and the constants that `--set` replaces.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Resolver;
use crate::deck::error::{DeckError, Fault, nearest};
use crate::deck::syntax::tree::{Expr, Word};
use crate::deck::{LayerId, Optics, Quantity, Span, Spanned, syntax};

#[derive(Clone)]
pub(super) enum Meaning {
    Constant(Quantity),
    Layer(LayerId),
    Optics(Box<Optics>),
    Rule,
}

impl Meaning {
    pub fn noun(&self) -> &'static str {
        match self {
            Self::Constant(quantity) => quantity.unit.noun(),
            Self::Layer(_) => "a layer",
            Self::Optics(_) => "an `optics` block",
            Self::Rule => "a rule",
        }
    }
}

#[derive(Default)]
pub(super) struct Names {
    /// A name whose definition failed has no meaning.
    defined: FxHashMap<String, Spanned<Option<Meaning>>>,
    /// Those that no `let` has taken yet.
    overrides: BTreeMap<String, String>,
    /// A file could not be read, so an unknown name may be no mistake.
    pub incomplete: bool,
}

impl Names {
    pub fn with_overrides(overrides: &[(String, String)]) -> Self {
        let trimmed = overrides.iter().map(|(name, value)| (name.trim().into(), value.clone()));
        Self { overrides: trimmed.collect(), ..Self::default() }
    }

    pub fn define_broken(&mut self, name: &str, span: Span) {
        self.overrides.remove(name);
        self.defined.entry(name.to_owned()).or_insert(Spanned::new(None, span));
    }

    fn nearest(&self, name: &str, wanted: fn(&Meaning) -> bool) -> Option<String> {
        let fitting =
            self.defined.iter().filter(|(_, meaning)| meaning.value.as_ref().is_none_or(wanted));
        nearest(name, fitting.map(|(name, _)| name.as_str()))
    }
}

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
