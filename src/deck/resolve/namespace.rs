//! The one namespace of a deck.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::deck::error::nearest;
use crate::deck::syntax::tree::Template;
use crate::deck::{LayerId, Optics, Quantity, Span, Spanned};

#[derive(Clone)]
pub(super) enum Meaning {
    Constant(Quantity),
    Flag(bool),
    Text(Rc<str>),
    List(Rc<[Meaning]>),
    Layer(LayerId),
    Optics(Box<Optics>),
    Template(Rc<Template>),
    Rule,
}

impl Meaning {
    pub fn noun(&self) -> &'static str {
        match self {
            Self::Constant(quantity) => quantity.unit.noun(),
            Self::Flag(_) => "`true` or `false`",
            Self::Text(_) => "text",
            Self::List(_) => "a list",
            Self::Template(_) => "a template",
            Self::Layer(_) => "a layer",
            Self::Optics(_) => "an `optics` block",
            Self::Rule => "a rule",
        }
    }
}

/// A name whose definition failed has no meaning.
pub(super) type Definitions = FxHashMap<String, Spanned<Option<Meaning>>>;

/// The names of one use of a template, or one pass of a loop.
pub(super) struct Scope {
    pub defined: Definitions,
    /// A template does not see the local names of its user.
    pub is_template: bool,
    pub heading: Span,
}

#[derive(Default)]
pub(super) struct Names {
    pub defined: Definitions,
    /// Innermost last.
    pub scopes: Vec<Scope>,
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

    fn local_definitions(&self) -> impl Iterator<Item = &Definitions> {
        let first = self.scopes.iter().rposition(|scope| scope.is_template).unwrap_or(0);
        self.scopes[first..].iter().rev().map(|scope| &scope.defined)
    }

    pub fn local(&self, name: &str) -> Option<&Option<Meaning>> {
        self.local_definitions().find_map(|defined| Some(&defined.get(name)?.value))
    }

    pub fn get(&self, name: &str) -> Option<&Option<Meaning>> {
        Some(&self.definition(name)?.value)
    }

    /// Where the name that is in force was defined.
    pub fn definition(&self, name: &str) -> Option<&Spanned<Option<Meaning>>> {
        self.local_definitions().chain([&self.defined]).find_map(|defined| defined.get(name))
    }

    pub fn define_broken(&mut self, name: &str, span: Span) {
        self.overrides.remove(name);
        self.defined.entry(name.to_owned()).or_insert(Spanned::new(None, span));
    }

    pub fn nearest(&self, name: &str, wanted: fn(&Meaning) -> bool) -> Option<String> {
        let fitting = self
            .local_definitions()
            .flatten()
            .chain(&self.defined)
            .filter(|(_, meaning)| meaning.value.as_ref().is_none_or(wanted));
        nearest(name, fitting.map(|(name, _)| name.as_str()))
    }
}
