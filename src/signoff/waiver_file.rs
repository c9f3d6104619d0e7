//! The waiver file, read and written.

use std::io::{self, Write};

use serde::{Deserialize, Deserializer};

use super::Waivers;
use crate::findings::{Findings, Library, Severity};

/// Raised only if a field is removed or changes its meaning.
const FORMAT: u32 = 1;
const STARTING_REASON: &str = "known when this file was written";

#[derive(Deserialize)]
#[serde(expecting = "named fields")]
struct Heading {
    format: Option<u32>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "format")]
    _format: u32,
    waivers: Option<Vec<Waiver>>,
}

/// Places are left, bottom, right and top in micrometres.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a waiver with `cell`, `rule`, `place` and `reason`")]
pub(super) struct Waiver {
    pub cell: String,
    pub rule: String,
    pub code: Option<String>,
    #[serde(alias = "at")]
    pub place: Option<[f64; 4]>,
    pub within: Option<[f64; 4]>,
    pub beside: Option<String>,
    #[serde(deserialize_with = "empty_if_null")]
    pub reason: String,
}

/// Read as text, YAML's `~` and `null` would pass for a reason.
fn empty_if_null<'de, D: Deserializer<'de>>(value: D) -> Result<String, D::Error> {
    Option::deserialize(value).map(Option::unwrap_or_default)
}

impl Waiver {
    fn fault(&self) -> Option<&'static str> {
        let is_box = |[left, bottom, right, top]: [f64; 4]| {
            left <= right && bottom <= top && (right - left + top - bottom).is_finite()
        };
        let given = [self.place.is_some(), self.within.is_some(), self.beside.is_some()];
        if given.iter().filter(|&&given| given).count() != 1 {
            Some("needs exactly one of `place`, `within` and `beside`")
        } else if !self.place.or(self.within).is_none_or(is_box) {
            Some("needs a box of [left, bottom, right, top], in micrometres")
        } else {
            self.reason.trim().is_empty().then_some("needs a reason")
        }
    }
}

pub(crate) fn read_waivers(text: &str) -> Result<Waivers, String> {
    let text = text.trim_start_matches('\u{FEFF}');
    let heading: Heading = serde_yaml::from_str(text).map_err(|error| {
        format!("is no waiver file, with `format: {FORMAT}` and a list of `waivers`: {error}")
    })?;
    match heading.format {
        Some(FORMAT) => {}
        Some(other) => {
            return Err(format!("has format {other}, but this psmdrc reads format {FORMAT}"));
        }
        None => return Err(format!("must state its version, as `format: {FORMAT}`")),
    }
    let file: File = serde_yaml::from_str(text).map_err(|error| error.to_string())?;
    let waivers = file.waivers.unwrap_or_default();
    for (waiver, number) in waivers.iter().zip(1..) {
        if let Some(fault) = waiver.fault() {
            return Err(format!("waiver {number} ({}, {}) {fault}", waiver.cell, waiver.rule));
        }
    }
    Ok(Waivers(waivers))
}

/// A waiver for each error. Those already waived keep their reasons, and the `earlier` waivers that
/// the run did not test are kept.
pub(crate) fn write_waivers(
    findings: &Findings,
    library: Option<&Library>,
    earlier: Option<&Waivers>,
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(
        out,
        "# Errors that psmdrc reports as notes. Places are in micrometres.\nformat: {FORMAT}\nwaivers:"
    )?;
    let mut entry = |cell: &str,
                     rule: &str,
                     code: Option<&str>,
                     place: String,
                     reason: Option<&str>| {
        let [cell, rule, reason] = [cell, rule, reason.unwrap_or(STARTING_REASON)].map(quoted);
        let code = code.map(|code| format!("    code: {}\n", quoted(code))).unwrap_or_default();
        writeln!(out, "  - cell: {cell}\n    rule: {rule}\n{code}    {place}\n    reason: {reason}")
    };
    for cell in &findings.cells {
        for rule in &cell.rules {
            for group in &rule.groups {
                let waived = group.is_waived();
                for index in (0..group.len).filter(|_| waived || group.severity == Severity::Error)
                {
                    let reason = waived.then(|| (group.word)(index).waived).flatten();
                    let place = field("place", findings.layout.unit.place((group.place)(index)));
                    entry(
                        findings.name_of(cell.cell),
                        rule.name,
                        Some(group.code),
                        place,
                        reason.as_deref(),
                    )?;
                }
            }
        }
    }
    let abutments = library.iter().flat_map(|library| &library.abutments);
    let clashes =
        abutments.filter(|abutment| abutment.pair.cells.is_sorted()).flat_map(|abutment| {
            abutment.clashes.iter().map(|clash| {
                ((abutment.pair.cells, clash.rule, clash.code), clash.waived.as_deref())
            })
        });
    for ((cells, rule, code), reason) in clashes.collect::<std::collections::BTreeMap<_, _>>() {
        let [first, second] = cells.map(|index| findings.name_of(findings.cells[index].cell));
        entry(first, rule, Some(code), beside(second), reason)?;
    }
    for waiver in earlier.iter().flat_map(|earlier| earlier.untested(findings, library.is_some())) {
        let boxes = [("place", waiver.place), ("within", waiver.within)];
        let place = boxes.into_iter().find_map(|(name, sides)| Some(field(name, sides?)));
        let place = place.or(waiver.beside.as_deref().map(beside)).unwrap_or_default();
        entry(&waiver.cell, &waiver.rule, waiver.code.as_deref(), place, Some(&waiver.reason))?;
    }
    Ok(())
}

fn field(name: &str, [left, bottom, right, top]: [f64; 4]) -> String {
    format!("{name}: [{left}, {bottom}, {right}, {top}]")
}

fn beside(cell: &str) -> String {
    format!("beside: {}", quoted(cell))
}

/// A double-quoted scalar, so that no name is read as a number, a key or a comment.
fn quoted(text: &str) -> String {
    let escape = |character: char| match character {
        '"' | '\\' => format!("\\{character}"),
        '\u{2028}' | '\u{2029}' | '\u{FEFF}' | '\u{FFFE}' | '\u{FFFF}' => {
            format!("\\u{:04x}", character as u32)
        }
        _ if character.is_control() => format!("\\u{:04x}", character as u32),
        _ => character.into(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
