//! SARIF 2.1.0, streamed. A result points at the deck line that is broken, and names its cell and place.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashMap;
use serde::Serialize;
use serde_json::{Value, json};

use super::data::Streamed;
use super::formats::LinePerRecord;
use super::item::Item;
use super::{printable, uri_of, wording};
use crate::deck::{FileId, Sources, Span};
use crate::findings::{Findings, Library, Severity};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

#[derive(Serialize)]
struct Log<R> {
    #[serde(rename = "$schema")]
    schema: &'static str,
    version: &'static str,
    runs: [Run<R>; 1],
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Run<R> {
    tool: Value,
    invocations: Value,
    column_kind: &'static str,
    results: R,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Outcome<'a> {
    rule_id: &'a str,
    level: Severity,
    message: Message,
    #[serde(skip_serializing_if = "Option::is_none")]
    locations: Option<[Location; 1]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    partial_fingerprints: Option<Fingerprints>,
    /// On every result or on none, as the standard asks.
    suppressions: Vec<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    properties: Option<Properties>,
}

#[derive(Serialize)]
struct Message {
    text: String,
}

impl Message {
    /// In a message, braces would mark an argument, and `](` a link.
    fn new(text: &str) -> Self {
        Self { text: printable(text).replace('{', "{{").replace('}', "}}").replace("](", "] (") }
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Location {
    physical_location: PhysicalLocation,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct PhysicalLocation {
    artifact_location: Artifact,
    region: Region,
}

#[derive(Serialize)]
struct Artifact {
    uri: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Region {
    start_line: usize,
    start_column: usize,
    end_line: usize,
    end_column: usize,
}

/// All violations of a rule share a deck line, so this is what tells them apart from run to run.
#[derive(Serialize)]
struct Fingerprints {
    #[serde(rename = "place/v1")]
    place: String,
}

#[derive(Serialize)]
struct Properties {
    cell: String,
    code: &'static str,
    at: [f64; 4],
}

pub(crate) fn write_sarif(
    findings: &Findings,
    library: Option<&Library>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let files = &Files::of(&findings.deck.sources);
    let results = Streamed(|| {
        let rules =
            findings.cells.iter().flat_map(|cell| cell.rules.iter().map(|rule| (cell.cell, rule)));
        let in_cells = rules.flat_map(|(cell, rule)| {
            rule.groups
                .iter()
                .flat_map(move |it| Item::of_group(findings, (cell, rule.name), it, usize::MAX))
        });
        let between = library.into_iter().flat_map(|it| Item::of_library(findings, it, |_| true));
        let warnings = findings.warnings.iter().map(|warning| {
            let (text, deck) = wording::warning(findings, warning);
            Outcome::new(files, warning.code(), Severity::Warning, &text, deck.map(|it| it.0))
        });
        in_cells.chain(between).map(|item| Outcome::of(files, item)).chain(warnings)
    });
    let not_run = findings.skipped.iter().map(|rule| {
        json!({ "level": "note", "associatedRule": { "id": rule }, "message": Message::new(&format!("not run: {rule}")) })
    });
    let driver =
        json!({ "name": "psmdrc", "version": env!("CARGO_PKG_VERSION"), "rules": rules(findings) });
    let run = Run {
        tool: json!({ "driver": driver }),
        invocations: json!([{ "executionSuccessful": true, "toolConfigurationNotifications": Vec::from_iter(not_run) }]),
        column_kind: "unicodeCodePoints",
        results,
    };
    let mut json = serde_json::Serializer::with_formatter(&mut *out, LinePerRecord::default());
    Log { schema: SCHEMA, version: "2.1.0", runs: [run] }.serialize(&mut json)?;
    writeln!(out)
}

/// The deck's rules, and whatever else a result may name.
fn rules(findings: &Findings) -> Vec<Value> {
    let (deck, mut rules) = (findings.deck, BTreeMap::new());
    rules.extend(
        findings.warnings.iter().map(|it| (it.code(), format!("the warning {}", it.code()))),
    );
    let ran = findings.cells.iter().flat_map(|cell| &cell.rules);
    ran.for_each(|rule| _ = rules.entry(rule.name).or_insert_with(|| rule.keyword.into()));
    for rule in &deck.rules {
        let mut text = deck.rule_lines(rule).swap_remove(0);
        text.extend(rule.note().map(|note| format!(" \"{note}\"")));
        rules.insert(&rule.name, text);
    }
    rules
        .iter()
        .map(|(id, text)| json!({ "id": id, "shortDescription": Message::new(text) }))
        .collect()
}

/// A deck's files, with their URIs.
struct Files<'a> {
    sources: &'a Sources,
    uris: FxHashMap<FileId, String>,
}

impl<'a> Files<'a> {
    fn of(sources: &'a Sources) -> Self {
        let uris =
            sources.files().map(|(file, path)| (file, uri_of(&without_dots(path)))).collect();
        Self { sources, uris }
    }

    fn location(&self, span: Span) -> Location {
        let (name, start_line, start_column) = self.sources.position(span);
        let (_, end_line, end_column) = self.sources.position(Span { start: span.end, ..span });
        let uri = self.uris.get(&span.file).cloned().unwrap_or_else(|| uri_of(name.as_ref()));
        let region = Region { start_line, start_column, end_line, end_column };
        Location {
            physical_location: PhysicalLocation { artifact_location: Artifact { uri }, region },
        }
    }
}

/// A reader cannot resolve `..`, which may follow a link. A path within this folder stays relative.
fn without_dots(path: &Path) -> PathBuf {
    let goes_up = path.components().any(|it| it == Component::ParentDir);
    let Some(real) = path.canonicalize().ok().filter(|_| goes_up) else {
        return path.components().collect();
    };
    let here = Path::new(".").canonicalize().ok().filter(|_| path.is_relative());
    here.and_then(|here| real.strip_prefix(here).ok()).unwrap_or(&real).into()
}

impl<'a> Outcome<'a> {
    fn new(
        files: &Files,
        rule_id: &'a str,
        level: Severity,
        text: &str,
        span: Option<Span>,
    ) -> Self {
        Self {
            rule_id,
            level,
            message: Message::new(text),
            locations: span.map(|span| [files.location(span)]),
            partial_fingerprints: None,
            suppressions: Vec::new(),
            properties: None,
        }
    }

    fn of(files: &Files, item: Item<'a>) -> Self {
        let Item { rule, code, severity, subject, text, at, span, waived } = item;
        let waiver = |reason| json!({ "kind": "external", "justification": reason });
        Self {
            partial_fingerprints: Some(Fingerprints { place: format!("{subject} {code} {at:?}") }),
            suppressions: waived.into_iter().map(waiver).collect(),
            properties: Some(Properties { cell: subject, code, at }),
            ..Self::new(files, rule, severity, &text, Some(span))
        }
    }
}
