//! The library's public face. It wraps the inner types, so that those stay free to change.

use std::fmt;
use std::io::{self, Write};
use std::path::Path;

use crate::colour::Solver;
use crate::db::{Limits, Wanted};
use crate::engine::{PassError, Settings};
use crate::findings::{Findings, Severity};
use crate::{db, deck, engine, report, threads};

/// Why a deck or layout could not be loaded or checked. It displays the cause in full.
#[derive(Debug)]
pub struct Error(String);

impl Error {
    fn new(cause: impl fmt::Display) -> Self {
        Self(report::printable(&cause.to_string()))
    }

    fn of_deck(errors: deck::DeckErrors) -> Self {
        Self(report::deck_errors(&errors, false))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

/// A rule deck whose names and units have been checked.
#[derive(Debug)]
pub struct Deck(deck::Deck);

impl Deck {
    /// Reads a deck and the files that it includes.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        deck::Deck::load(path.as_ref(), &[]).map(Self).map_err(Error::of_deck)
    }

    /// Reads a deck that includes no file.
    pub fn parse(text: &str) -> Result<Self, Error> {
        deck::Deck::parse("deck", text, &[]).map(Self).map_err(Error::of_deck)
    }
}

/// A library with all its layers, fit to be checked against any deck.
#[derive(Debug)]
pub struct Layout(db::Layout);

impl Layout {
    /// Reads a GDSII or OASIS file, plain or gzipped.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let read = db::open(path)
            .map_err(Into::into)
            .and_then(|source| db::Layout::read(source, &Wanted::All, Limits::default()));
        read.map(Self).map_err(|error| Error::new(format!("{}: {error}", path.display())))
    }

    /// Reads GDSII or OASIS that is not gzipped.
    pub fn parse(bytes: &[u8]) -> Result<Self, Error> {
        let Limits { bytes: max_bytes, shapes: max_shapes } = Limits::default();
        Self::parse_within(bytes, max_bytes, max_shapes)
    }

    /// The same, with the limits that `--max-bytes` and `--max-shapes` set. A few bytes of OASIS
    /// can ask for all that they allow.
    pub fn parse_within(bytes: &[u8], max_bytes: u64, max_shapes: u64) -> Result<Self, Error> {
        let limits = Limits { bytes: max_bytes, shapes: max_shapes.min(Limits::MOST_SHAPES) };
        db::Layout::read(bytes, &Wanted::All, limits).map(Self).map_err(Error::new)
    }

    /// These cells as the text of a DEF file places them, with its pins and power wiring but none
    /// of its signal wiring. The deck names the layers and the cells' outline.
    pub fn placed(&self, deck: &Deck, def: &str) -> Result<Self, Error> {
        let placed = engine::place_design(settings(&deck.0, &self.0), &self.0, def);
        placed.map(|(_, layout)| Self(layout)).map_err(Error::new)
    }
}

fn settings<'a>(deck: &'a deck::Deck, layout: &db::Layout) -> Settings<'a> {
    Settings {
        deck,
        unit: layout.unit,
        solver: Solver::default(),
        given: Default::default(),
        surroundings: Default::default(),
        tiling: Default::default(),
    }
}

/// Runs every rule of the deck on every top cell, as `psmdrc check` does by default.
pub fn check<'a>(deck: &'a Deck, layout: &'a Layout) -> Result<Report<'a>, Error> {
    let (deck, layout) = (&deck.0, &layout.0);
    if deck.rules.is_empty() {
        return Err(Error("the deck has no check and no conflict graph".into()));
    }
    let settings = settings(deck, layout);
    let (mut cells, rules): (Vec<_>, Vec<_>) =
        (layout.top_cells().collect(), deck.rules.iter().collect());
    cells.sort_by_key(|&cell| &layout.cells[cell].name);
    let pool = threads::pool(None).map_err(Error::new)?;
    pool.install(|| engine::check_cells(settings, layout, &cells, &rules, &|_| ()))
        .map(|findings| {
            let warnings = findings.warnings.iter().map(|it| report::warning(&findings, it).0);
            let warnings = warnings.collect();
            Report(findings, warnings)
        })
        .map_err(|error| match error {
            PassError::Layout(error) | PassError::Masks(error) => Error::new(error),
            PassError::Deck { span, message } => {
                let (file, line, column) = deck.sources.position(span);
                Error::new(format!("{file}:{line}:{column}: {message}"))
            }
        })
}

/// What [`check`] found.
pub struct Report<'a>(Findings<'a>, Vec<String>);

/// One violation of one rule.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding<'a> {
    /// The top cell that it lies in.
    pub cell: &'a str,
    /// The rule's name in the deck.
    pub rule: &'a str,
    /// The kind of violation, such as `odd-cycle`.
    pub code: &'a str,
    /// Whether it fails the check.
    pub severity: Severity,
    /// What is wrong, for people to read.
    pub message: String,
    /// Left, bottom, right and top, in micrometres.
    pub at: [f64; 4],
    /// The cheapest fix that the deck allows, for people to read.
    pub fix: Option<String>,
}

impl Report<'_> {
    /// Whether any finding is an error.
    pub fn has_errors(&self) -> bool {
        self.0.count(Severity::Error) > 0
    }

    /// What concerns the whole run, such as a deck layer that the layout does not have.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.1.iter().map(String::as_str)
    }

    /// By cell and then by rule. Each is worded as it is reached, so taking the first few is quick.
    pub fn findings(&self) -> impl Iterator<Item = Finding<'_>> {
        let layout = self.0.layout;
        let rules = self
            .0
            .cells
            .iter()
            .flat_map(|cell| cell.rules.iter().map(move |rule| (cell.cell, rule)));
        let groups = rules
            .flat_map(|(cell, rule)| rule.groups.iter().map(move |group| (cell, rule.name, group)));
        groups.flat_map(move |(cell, rule, group)| {
            let wording = report::Wording::new(&self.0, rule);
            (0..group.len).map(|index| (group.get)(index)).map(move |found| Finding {
                cell: &layout.cells[cell].name,
                rule,
                code: group.code.name(),
                severity: group.severity,
                message: wording.of(&found).message,
                at: layout.unit.place(found.at),
                fix: found.fix.map(|fix| wording.fix(&fix)),
            })
        })
    }

    /// Writes all that `--format json` does: cycles, costs, bounds and the rest.
    pub fn write_json(&self, mut out: impl Write) -> io::Result<()> {
        report::write_json(&self.0, None, &mut out)
    }
}
