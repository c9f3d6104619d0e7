use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use crate::deck::{DeckErrors, Sources, Span};
use crate::findings::Severity;
use crate::report::{Diagnostic, printable};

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
            Self::Deck(errors) => write!(out, "{}", errors.render(colour)),
            Self::AtDeck(failure) => {
                let (sources, span, message) = &**failure;
                let deck = Some((*span, "asked for here"));
                Diagnostic {
                    severity: Severity::Error,
                    code: "deck",
                    message,
                    deck,
                    details: Vec::new(),
                }
                .write(sources, colour, out)
            }
        }
    }
}
