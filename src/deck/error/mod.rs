//! What can be wrong with a deck, and how it is shown.

mod fault;
mod wording;

use std::fmt;

use ariadne::{Color, Config, IndexType, Label, Report, ReportKind};

use super::{Sources, Span, limits};
pub(super) use fault::Fault;
use wording::Wording;

#[derive(Debug)]
pub(super) struct DeckError {
    pub fault: Fault,
    /// Absent when the fault concerns the deck's own file as a whole.
    pub span: Option<Span>,
    /// A second place that the fault involves.
    pub related: Option<Span>,
}

impl Fault {
    pub fn at(self, span: Span) -> DeckError {
        DeckError { fault: self, span: Some(span), related: None }
    }
}

impl DeckError {
    pub fn with(self, related: Span) -> Self {
        Self { related: Some(related), ..self }
    }

    fn render(&self, sources: &Sources, colour: bool) -> String {
        /// Longer lines are not quoted.
        const LONGEST_LINE: usize = 400;
        let Wording { message, label, related, help } = self.fault.wording();
        let quotable = |span: &Span| sources.line_length(*span) <= LONGEST_LINE;
        let Some(span) = self.span.filter(quotable) else {
            let place = self.span.map(|span| sources.position(span));
            let place = place.map(|(file, line, column)| format!("{file}:{line}:{column}: "));
            return format!(
                "error[deck]: {}{message}\n  help: {help}\n",
                place.unwrap_or_default()
            );
        };
        // ariadne colours a custom heading whatever its configuration says.
        let heading = if colour { "\x1b[31merror[deck]:\x1b[0m" } else { "error[deck]:" };
        let labels = [(Some(span), label, Color::Red), (self.related, related, Color::Blue)];
        let labels = labels.into_iter().filter_map(|(span, text, colour)| {
            Some(Label::new(span.filter(quotable)?).with_message(text).with_color(colour))
        });
        let mut bytes = Vec::new();
        Report::build(ReportKind::Error, span)
            .with_config(Config::new().with_color(colour).with_index_type(IndexType::Byte))
            .with_labels(labels)
            .with_help(help)
            .finish()
            .write(sources, &mut bytes)
            .expect("writing to memory cannot fail");
        let text = String::from_utf8_lossy(&bytes);
        format!("{heading} {message}\n{}", text.split_once('\n').map_or("", |(_, body)| body))
    }
}

/// Everything that is wrong with a deck.
#[derive(Debug)]
pub(crate) struct DeckErrors {
    pub(super) errors: Vec<DeckError>,
    pub(super) sources: Sources,
}

impl DeckErrors {
    /// Each error with its deck line and a way out.
    pub fn render(&self, colour: bool) -> String {
        let shown = self.errors.iter().take(limits::ERRORS);
        let mut parts: Vec<_> = shown.map(|error| error.render(&self.sources, colour)).collect();
        match self.errors.len() {
            0 | 1 => {}
            count @ ..=limits::ERRORS => parts.push(format!("{count} errors in the deck\n")),
            _ => parts.push(format!("stopped after {} errors in the deck\n", limits::ERRORS)),
        }
        parts.join("\n")
    }
}

impl fmt::Display for DeckErrors {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.render(false).trim_end())
    }
}

impl std::error::Error for DeckErrors {}

/// The candidate that `word` is most likely a slip for, if any is close.
pub(super) fn nearest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    const LONGEST: usize = 64;
    let folded = word.to_lowercase();
    let allowed = word.chars().count().div_ceil(3);
    let comparable =
        |other: &&str| word.len() <= LONGEST && other.len().abs_diff(word.len()) <= allowed;
    candidates
        .into_iter()
        .filter(comparable)
        .map(|other| (strsim::osa_distance(&folded, &other.to_lowercase()), other))
        .filter(|&(distance, _)| distance <= allowed && distance < word.len())
        .min()
        .map(|(_, other)| other.to_owned())
}
