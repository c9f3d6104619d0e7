//! One message that points at the deck: a finding, or an error in the deck itself.

use std::io::{self, Write};

use ariadne::{Color, Label, Report, ReportKind};

use super::printable::{is_unprintable, printable};
use crate::deck::{DeckErrors, Sources, Span};
use crate::findings::Severity;

/// Longer deck lines are not quoted.
const LONGEST_LINE: usize = 400;

#[derive(Clone, Copy)]
pub(crate) struct TextOptions {
    pub colour: bool,
    /// How many violations of each kind to show for each rule.
    pub shown: usize,
}

pub(super) struct Diagnostic<'a> {
    pub severity: Severity,
    pub code: &'a str,
    pub message: &'a str,
    /// The deck text, and what to say under it.
    pub deck: Option<(Span, &'a str)>,
    /// Each a key and its line.
    pub details: Vec<(&'a str, String)>,
}

/// Each error with its deck line and a way out.
pub(crate) fn deck_errors(errors: &DeckErrors, colour: bool) -> String {
    let render = |(message, places, help): (String, Vec<_>, String)| {
        deck_error(&message, &places, Some(&help), &errors.sources, colour)
    };
    let tally = errors.tally().map(|tally| tally + "\n");
    errors.worded().map(render).chain(tally).collect::<Vec<_>>().join("\n")
}

/// `places` are the one at fault and perhaps a second, each with its label.
pub(crate) fn deck_error(
    message: &str,
    places: &[(Span, &str)],
    help: Option<&str>,
    sources: &Sources,
    colour: bool,
) -> String {
    let (severity, deck) = (Severity::Error, places.first().copied());
    let error = Diagnostic { severity, code: "deck", message, deck, details: Vec::new() };
    error.render(places.get(1).copied(), help, sources, colour)
}

impl Diagnostic<'_> {
    pub fn write(&self, sources: &Sources, colour: bool, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(self.render(None, None, sources, colour).as_bytes())
    }

    fn render(
        &self,
        related: Option<(Span, &str)>,
        help: Option<&str>,
        sources: &Sources,
        colour: bool,
    ) -> String {
        let heading = format!("{}[{}]", self.severity.name(), self.code);
        let (message, help) = (printable(self.message), help.map(printable));
        let width = self.details.iter().map(|(key, _)| key.len() + 1).max().unwrap_or(0);
        let detail = |(key, line): &(&str, String)| {
            format!("{:<width$} {}", format!("{key}:"), printable(line))
        };
        let details: Vec<String> = self.details.iter().map(detail).collect();

        let quotable = |&(span, _): &(Span, &str)| {
            sources.lines(span).concat().lines().all(|line| line.len() <= LONGEST_LINE)
        };
        let Some(first) = self.deck.filter(quotable) else {
            let place = self.deck.map(|(span, label)| {
                let (file, line, column) = sources.position(span);
                printable(&format!("{file}:{line}:{column}: {label}"))
            });
            let lines =
                place.into_iter().chain(details).chain(help.map(|help| format!("help: {help}")));
            return lines
                .fold(format!("{heading}: {message}\n"), |text, line| text + "  " + &line + "\n");
        };

        let hue = match self.severity {
            Severity::Error => Color::Red,
            Severity::Warning => Color::Yellow,
            Severity::Note => Color::Cyan,
        };
        let places: Vec<_> = [first].into_iter().chain(related.filter(quotable)).collect();
        let excerpt = |span| Excerpt::around(span, &places, sources);
        let mut report = Report::build(ReportKind::Custom(&heading, hue), excerpt(first.0).place)
            .with_message(message);
        for (&(span, label), hue) in places.iter().zip([hue, Color::Blue]) {
            report.add_label(
                Label::new(excerpt(span).place).with_message(printable(label)).with_color(hue),
            );
        }
        report.with_helps(help);
        report.with_notes((!details.is_empty()).then(|| details.join("\n")));
        let files = places.iter().map(|&(span, _)| excerpt(span)).map(|it| (it.place.0, it.text));
        let mut bytes = Vec::new();
        report.finish().write(ariadne::sources(files), &mut bytes).expect("memory takes any text");
        // ariadne colours a custom heading whatever it is told, so the colours are taken out afterwards.
        let text = String::from_utf8_lossy(&bytes);
        if colour { text.into() } else { anstream::adapter::strip_str(&text).to_string() }
    }
}

/// As much of a file as a diagnostic quotes, after blank lines that keep the numbering.
struct Excerpt {
    text: String,
    /// The file's name, and a span's characters in `text`.
    place: (String, std::ops::Range<usize>),
}

impl Excerpt {
    /// It is the same text for all the `places` of one file.
    fn around(span: Span, places: &[(Span, &str)], sources: &Sources) -> Self {
        let others = places.iter().map(|place| place.0).filter(|other| other.file == span.file);
        let all = others.fold(span, |all, other| Span {
            start: all.start.min(other.start),
            end: all.end.max(other.end),
            ..all
        });
        let ((file, line, column), lines) = (sources.position(all), sources.lines(all).concat());
        // One character for one, so that the marks under the line stay in place.
        let shown = lines.chars().map(|character| match character {
            '\n' | '\t' => character,
            _ if is_unprintable(character) => char::REPLACEMENT_CHARACTER,
            _ => character,
        });
        let offset =
            |end| line - 1 + column - 1 + sources.text(Span { end, ..all }).chars().count();
        Self {
            text: std::iter::repeat_n('\n', line - 1).chain(shown).chain(['\n']).collect(),
            place: (printable(file), offset(span.start)..offset(span.end)),
        }
    }
}
