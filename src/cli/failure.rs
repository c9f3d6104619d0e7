use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use crate::deck::{DeckErrors, Sources, Span};
use crate::report::{Diagnostic, deck_errors, printable};

/// Why psmdrc could not run.
pub(super) enum Failure {
    Plain(String),
    Deck(DeckErrors),
    /// A deck line that does not suit the layout.
    AtDeck(Box<(Sources, Span, String)>),
}

impl Failure {
    pub fn new(message: impl Into<String>) -> Self {
        Self::Plain(message.into())
    }

    pub fn in_file(path: &Path, error: impl Display) -> Self {
        Self::Plain(format!("{}: {error}", path.display()))
    }

    pub fn write(&self, colour: bool, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Plain(message) => writeln!(out, "error: {}", printable(message)),
            Self::Deck(errors) => write!(out, "{}", deck_errors(errors, colour)),
            Self::AtDeck(failure) => {
                let (sources, span, message) = &**failure;
                Diagnostic::deck_error(message, Some((*span, "asked for here")))
                    .write(sources, colour, out)
            }
        }
    }
}
