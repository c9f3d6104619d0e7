//! One message that points at the deck.

use std::io::{self, Write};

use ariadne::{Color, Config, IndexType, Label, Report, ReportKind};

use crate::deck::{Sources, Span};
use crate::findings::Severity;

/// Names and labels come from the layout, and must not steer the terminal.
pub(crate) fn printable(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_control() { c.escape_default().to_string() } else { c.into() })
        .collect()
}

pub(crate) struct Diagnostic<'a> {
    pub severity: Severity,
    pub code: &'a str,
    pub message: &'a str,
    /// The deck text, and what to say under it.
    pub deck: Option<(Span, &'a str)>,
    /// Each a key and its line.
    pub details: Vec<(&'a str, String)>,
}

impl Diagnostic<'_> {
    pub fn write(&self, sources: &Sources, colour: bool, out: &mut dyn Write) -> io::Result<()> {
        let (heading, message) =
            (format!("{}[{}]", self.severity.name(), self.code), printable(self.message));
        let Some((span, demand)) = self.deck else { return writeln!(out, "{heading}: {message}") };
        let hue = match self.severity {
            Severity::Error => Color::Red,
            Severity::Warning => Color::Yellow,
            Severity::Note => Color::Cyan,
        };
        let mut report = Report::build(ReportKind::Custom(&heading, hue), span)
            .with_config(Config::new().with_index_type(IndexType::Byte))
            .with_message(message)
            .with_label(Label::new(span).with_message(printable(demand)).with_color(hue));
        let width = self.details.iter().map(|(key, _)| key.len() + 1).max().unwrap_or(0);
        let lines = self
            .details
            .iter()
            .map(|(key, line)| format!("{:<width$} {}", format!("{key}:"), printable(line)));
        if !self.details.is_empty() {
            report.set_note(lines.collect::<Vec<_>>().join("\n"));
        }
        let mut bytes = Vec::new();
        report.finish().write(sources, &mut bytes)?;
        // ariadne colours a custom heading whatever it is told, so the colours are taken out afterwards.
        out.write_all(&if colour {
            bytes
        } else {
            anstream::adapter::strip_bytes(&bytes).into_vec()
        })
    }
}
