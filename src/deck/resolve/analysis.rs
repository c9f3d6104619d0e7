//! A deck as an editor needs it: sound or not, with the meaning of every name that was read.

use std::ops::Range;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::namespace::Meaning;
use super::resolver::{Buffers, Resolver};
use super::spelling::shortened;
use super::trace::{Mention, Trace};
use crate::deck::error::{DeckErrors, Fault};
use crate::deck::{Deck, FileId, Span, paths};

/// Bytes of a file whose line ends have been normalised.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    /// Its real path.
    pub file: PathBuf,
    pub range: Range<usize>,
}

impl Place {
    /// To sort by.
    pub fn key(&self) -> (PathBuf, usize) {
        (self.file.clone(), self.range.start)
    }
}

pub(crate) struct Analysis {
    pub errors: DeckErrors,
    /// The names that hold to the end of the deck, each at its definition, in order.
    pub globals: Vec<Mention>,
    deck: Deck,
    trace: Trace,
    files: FxHashMap<FileId, PathBuf>,
}

impl Analysis {
    pub fn of(path: &Path, buffers: Buffers) -> Self {
        let mut resolver = Resolver::having_read(path, || Resolver {
            buffers: buffers.clone(),
            trace: Some(Trace::default()),
            ..Resolver::default()
        });
        resolver.conclude();
        let Resolver { deck, errors, names, trace, .. } = resolver;
        let mut globals = Vec::from_iter(names.defined.into_iter().map(|(name, it)| Mention {
            span: it.span,
            name,
            definition: it.span,
            meaning: it.value,
        }));
        globals.sort_by(|a, b| a.name.cmp(&b.name));
        Self {
            errors: DeckErrors { errors, sources: deck.sources.clone() },
            globals,
            trace: trace.unwrap_or_default(),
            files: deck.sources.files().map(|(file, path)| (file, paths::real(path))).collect(),
            deck,
        }
    }

    pub fn place(&self, span: Span) -> Option<Place> {
        Some(Place { file: self.files.get(&span.file)?.clone(), range: span.start..span.end })
    }

    fn id_of(&self, file: &Path) -> Option<FileId> {
        self.files.iter().find(|it| it.1 == file).map(|it| *it.0)
    }

    pub fn reads(&self, file: &Path) -> bool {
        self.id_of(file).is_some()
    }

    fn span(&self, place: &Place) -> Option<Span> {
        Some(Span {
            file: self.id_of(&place.file)?,
            start: place.range.start,
            end: place.range.end,
        })
    }

    pub fn error_count(&self) -> usize {
        self.errors.errors.len()
    }

    pub fn unknown_names(&self) -> usize {
        self.errors.errors.iter().filter(|it| matches!(it.fault, Fault::UnknownName { .. })).count()
    }

    pub fn mentions(&self) -> &[Mention] {
        &self.trace.mentions
    }

    pub fn mentions_at(&self, place: &Place) -> impl Iterator<Item = &Mention> + use<'_> {
        let span = self.span(place);
        self.mentions().iter().filter(move |it| Some(it.span) == span)
    }

    /// The places of what looks like a name, but was read as a word of the language.
    pub fn words(&self) -> &[Span] {
        &self.trace.words
    }

    pub fn has_word_at(&self, place: &Place) -> bool {
        self.span(place).is_some_and(|span| self.words().iter().any(|word| word.holds(span)))
    }

    pub fn text(&self, span: Span) -> &str {
        self.deck.sources.text(span)
    }

    /// What kind of thing it is, and the thing in the deck's own words. `None` if its definition failed.
    pub fn describe(&self, mention: &Mention) -> Option<(&'static str, String)> {
        let (name, meaning) = (&mention.name, mention.meaning.as_ref()?);
        let text = match meaning {
            Meaning::Rule => match self.deck.rules.iter().find(|rule| rule.name == *name) {
                Some(rule) => self.deck.rule_lines(rule).join("\n"),
                None => name.clone(),
            },
            Meaning::Template(_) => format!("{name}({})", mention.template()?.1.join(", ")),
            Meaning::Layer(id) => {
                let (node, line) = (&self.deck.layers[*id], self.deck.layer_line(*id));
                let text = if node.name == *name { line } else { format!("{name} = {line}") };
                return Some((if node.is_edges { "a layer of edges" } else { "a layer" }, text));
            }
            Meaning::Constant(quantity) => format!("{name} = {}", quantity.in_each_unit()),
            _ => format!("{name} = {}", self.value(meaning)),
        };
        Some((meaning.noun(), text))
    }

    fn value(&self, meaning: &Meaning) -> String {
        shortened(match meaning {
            Meaning::Constant(quantity) => quantity.to_string(),
            Meaning::Flag(flag) => flag.to_string(),
            Meaning::Text(text) => format!("\"{text}\""),
            Meaning::Layer(id) => self.deck.layers[*id].name.clone(),
            Meaning::List(items) => {
                format!(
                    "[{}]",
                    Vec::from_iter(items.iter().take(100).map(|it| self.value(it))).join(", ")
                )
            }
            Meaning::Optics(optics) => self.text(optics.span).into(),
            Meaning::Template(_) | Meaning::Rule => meaning.noun().into(),
        })
    }
}
