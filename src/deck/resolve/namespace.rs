//! The one namespace of a deck.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::deck::error::nearest;
use crate::deck::{LayerId, Optics, Quantity, Span, Spanned};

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
    pub defined: FxHashMap<String, Spanned<Option<Meaning>>>,
    /// Those that no `let` has taken yet.
    pub overrides: BTreeMap<String, String>,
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

    pub fn nearest(&self, name: &str, wanted: fn(&Meaning) -> bool) -> Option<String> {
        let fitting =
            self.defined.iter().filter(|(_, meaning)| meaning.value.as_ref().is_none_or(wanted));
        nearest(name, fitting.map(|(name, _)| name.as_str()))
    }
}
