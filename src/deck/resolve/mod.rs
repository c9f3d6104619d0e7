//! The syntax tree to a [`Deck`]: follows includes, and checks names, units and settings.
//!
//! A method that returns `None` has reported why. A name whose definition failed stays defined,
//! so that one mistake gives one error.

mod analysis;
mod arithmetic;
mod check;
mod colouring;
mod compound;
mod conditions;
mod drawing;
mod example;
mod files;
mod fix;
mod functions;
mod layer;
mod names;
mod namespace;
mod nets;
mod optics;
mod printed;
mod resolver;
mod routing;
mod settings;
mod spelling;
mod statement;
mod templates;
mod trace;
mod value;
pub(crate) mod vocabulary;

use std::path::Path;
use std::str::FromStr;

use super::error::{DeckError, DeckErrors, Fault};
use super::{Budget, Deck, LayerId, Span, limits, paths, shipped, syntax};
pub(crate) use analysis::{Analysis, Place};
pub(crate) use resolver::Buffers;
use resolver::Resolver;
pub(crate) use trace::Mention;

impl Deck {
    /// Reads a deck and its includes. `overrides` are the names and values of `--set`.
    pub fn load(path: &Path, overrides: &[(String, String)]) -> Result<Self, DeckErrors> {
        let mut resolver = Resolver::new(overrides);
        resolver.read_file(path, None);
        resolver.finish()
    }

    /// Reads the file of examples beside it too, if there is one.
    pub fn load_with_examples(
        path: &Path,
        overrides: &[(String, String)],
    ) -> Result<Self, DeckErrors> {
        let mut resolver = Resolver::having_read(path, || Resolver::new(overrides));
        let examples = paths::examples_of(path);
        if examples.symlink_metadata().is_ok() || shipped::text(&examples).is_some() {
            resolver.read_file(&examples, None);
        }
        resolver.finish()
    }

    /// Reads the expressions of `--layer` too, as if they ended the deck.
    pub fn load_with_layers(
        path: &Path,
        overrides: &[(String, String)],
        expressions: &[String],
    ) -> Result<(Self, Vec<LayerId>), DeckErrors> {
        let mut resolver = Resolver::new(overrides);
        resolver.read_file(path, None);
        let layers = Vec::from_iter(expressions.iter().filter_map(|text| {
            let file = resolver.deck.sources.add(format!("--layer {text}"), None, text.clone());
            let value = syntax::value(Span::start_of(file), text, &mut resolver.errors)?;
            resolver.any_layer(&value)
        }));
        Ok((resolver.finish()?, layers))
    }

    /// Reads a deck from memory, which can include nothing.
    pub fn parse(
        name: &str,
        text: &str,
        overrides: &[(String, String)],
    ) -> Result<Self, DeckErrors> {
        let mut resolver = Resolver::new(overrides);
        if text.len() > limits::BYTES {
            resolver.give_up(Fault::DeckTooLarge, None);
        } else {
            resolver.read_text(name.to_owned(), None, text);
        }
        resolver.finish()
    }
}

/// A budget as the command line gives it: `8000nm2`, `16%` or `none`.
impl FromStr for Budget {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut resolver = Resolver::default();
        let file = resolver.deck.sources.add(String::new(), None, text.to_owned());
        syntax::value(Span::start_of(file), text, &mut resolver.errors)
            .and_then(|value| resolver.budget(&value))
            .ok_or_else(|| "expected an area (8000nm2), a percentage (16%) or none".to_owned())
    }
}

impl Resolver {
    fn finish(mut self) -> Result<Deck, DeckErrors> {
        self.conclude();
        match self.errors.is_empty() {
            true => Ok(self.deck),
            false => Err(DeckErrors { errors: self.errors, sources: self.deck.sources }),
        }
    }

    /// Does what needs the whole deck, and puts the errors in order.
    fn conclude(&mut self) {
        self.attach_outline();
        self.attach_conductors();
        self.report_unused_overrides();
        // A newer deck may use words that this version lacks; those errors would only mislead.
        let too_old = |error: &DeckError| matches!(error.fault, Fault::NeedsNewerVersion { .. });
        if self.errors.iter().any(too_old) {
            self.errors.retain(too_old);
        }
        self.errors.sort_by_key(|error| error.span);
        // A template's mistake is met again at each use.
        self.errors.dedup_by(|a, b| a.span == b.span && a.used_at.is_some() && b.used_at.is_some());
    }
}
