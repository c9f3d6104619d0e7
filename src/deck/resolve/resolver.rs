//! What is known of a deck while it is read. The other files here add the methods.

use std::path::PathBuf;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::namespace::Names;
use super::trace::Trace;
use crate::deck::error::DeckError;
use crate::deck::{Deck, Example, Span, limits};
use crate::gds_layer::GdsLayer;

/// The text of the files that an editor has open, by their real paths.
pub(crate) type Buffers = FxHashMap<PathBuf, Rc<str>>;

#[derive(Default)]
pub(super) struct Resolver {
    pub deck: Deck,
    pub errors: Vec<DeckError>,
    pub names: Names,
    /// The files being read, outermost first: each as it was named, and its true path.
    pub open: Vec<(PathBuf, PathBuf)>,
    pub seen: FxHashSet<PathBuf>,
    pub bytes_read: usize,
    /// Where each statement that may appear only once was first seen.
    pub singles: FxHashMap<&'static str, Span>,
    /// With the number of rules before its graph, since a template writes several graphs from one place.
    pub outputs: FxHashMap<GdsLayer, (Span, usize)>,
    /// The open `group` statements.
    pub groups: Vec<String>,
    pub bytes_expanded: usize,
    /// The one being read.
    pub example: Option<Example>,
    pub example_names: FxHashMap<String, Span>,
    pub buffers: Buffers,
    /// Kept only for an editor.
    pub trace: Option<Trace>,
}

impl Resolver {
    pub fn new(overrides: &[(String, String)]) -> Self {
        Self { names: Names::with_overrides(overrides), ..Self::default() }
    }

    pub fn report<T>(&mut self, error: DeckError) -> Option<T> {
        self.errors.push(error);
        None
    }

    pub fn has_too_many_errors(&self) -> bool {
        self.errors.len() > limits::ERRORS || self.bytes_expanded > limits::BYTES
    }
}
