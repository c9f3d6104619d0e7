//! The waiver file, read and written.

use std::io::{self, Write};

use serde::Deserialize;

use super::Waivers;
use super::waiver::Waiver;
use crate::findings::{Code, Findings, Library, Severity};

/// Raised only if a field is removed or changes its meaning.
const FORMAT: u32 = 1;
const STARTING_REASON: &str = "known when this file was written";
/// serde_yaml holds 2 KiB for each waiver of the text that it is reading.
const BATCH: usize = 1000;

#[derive(Deserialize)]
#[serde(expecting = "named fields")]
struct Heading {
    format: Option<u32>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    format: Option<u32>,
    waivers: Option<Vec<Waiver>>,
}

pub(crate) fn read_waivers(text: &str) -> Result<Waivers, String> {
    let text = text.trim_start_matches('\u{FEFF}');
    // Only the whole text has the right line numbers for an error, and every anchor.
    let file = read_in_batches(text).map_or_else(|| serde_yaml::from_str(text), Ok);
    let format = match &file {
        Ok(file) => file.format,
        Err(_) => {
            let heading: Heading = serde_yaml::from_str(text).map_err(|error| {
                format!(
                    "is no waiver file, with `format: {FORMAT}` and a list of `waivers`: {error}"
                )
            })?;
            heading.format
        }
    };
    match format {
        Some(FORMAT) => {}
        Some(other) => {
            return Err(format!("has format {other}, but this psmdrc reads format {FORMAT}"));
        }
        None => return Err(format!("must state its version, as `format: {FORMAT}`")),
    }
    let waivers = file.map_err(|error| error.to_string())?.waivers.unwrap_or_default();
    for (waiver, number) in waivers.iter().zip(1..) {
        if let Some(fault) = waiver.fault() {
            return Err(format!("waiver {number} ({}, {}) {fault}", waiver.cell, waiver.rule));
        }
    }
    Ok(Waivers(waivers))
}

/// Parts the list at lines that begin as its first entry does. Parted anywhere else, it would not parse.
fn read_in_batches(text: &str) -> Option<File> {
    let first = text.lines().find(|line| line.trim_start_matches(' ').starts_with("- "))?;
    let dash = format!("\n{}", &first[..first.find('-')? + 2]);
    let starts = text.match_indices(&dash).map(|found| found.0 + 1).step_by(BATCH).skip(1);
    let (mut file, mut waivers, mut start) = (File::default(), Vec::new(), 0);
    for end in starts.chain([text.len()]) {
        let key = if start == 0 { "" } else { "waivers:\n" };
        let batch: File = serde_yaml::from_str(&format!("{key}{}", &text[start..end])).ok()?;
        file.format =
            if batch.format.is_some() { file.format.xor(batch.format) } else { file.format };
        waivers.extend(batch.waivers?);
        start = end;
    }
    Some(File { waivers: Some(waivers), ..file })
}

/// A waiver for each error. Those already waived keep their reasons, and the `earlier` waivers that
/// the run did not test are kept.
pub(crate) fn write_waivers(
    findings: &Findings,
    library: Option<&Library>,
    earlier: Option<&Waivers>,
    out: &mut dyn Write,
    write_entry: fn(&Waiver, &mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    writeln!(
        out,
        "# Errors that psmdrc reports as notes. Places are in micrometres.\nformat: {FORMAT}\nwaivers:"
    )?;
    let mut write = |waiver: &Waiver| write_entry(waiver, out);
    let entry = |cell: usize, rule: &str, code: Code, at, reason: Option<&str>| Waiver {
        cell: findings.name_of(findings.cells[cell].cell).into(),
        rule: rule.into(),
        code: Some(code.name().into()),
        place: Some(findings.layout.unit.place(at)),
        reason: reason.unwrap_or(STARTING_REASON).into(),
        ..Waiver::default()
    };
    for (cell, found) in findings.cells.iter().enumerate() {
        for rule in &found.rules {
            for group in &rule.groups {
                let waived = group.is_waived;
                for index in (0..group.len).filter(|_| waived || group.severity == Severity::Error)
                {
                    let found =
                        (waived || group.code == Code::OddCycle).then(|| (group.get)(index));
                    let (reason, at) =
                        (found.as_ref().and_then(|it| it.waived.as_deref()), (group.place)(index));
                    let gaps = found.iter().flat_map(|it| &it.cycle).filter(|step| step.at != at);
                    let cycle = gaps.map(|step| findings.layout.unit.place(step.at)).collect();
                    write(&Waiver { cycle, ..entry(cell, rule.name, group.code, at, reason) })?;
                }
            }
        }
    }
    let abutments = library.iter().flat_map(|library| &library.abutments);
    for abutment in abutments.filter(|abutment| abutment.pair <= abutment.pair.twin()) {
        let (pair, [first, second]) = (abutment.pair, abutment.pair.cells);
        for clash in &abutment.clashes {
            write(&Waiver {
                beside: Some(findings.name_of(findings.cells[second].cell).into()),
                side: Some(pair.side),
                mirrored: Some(pair.mirrored),
                ..entry(
                    first,
                    clash.rule,
                    clash.code,
                    clash.violation.at,
                    clash.violation.waived.as_deref(),
                )
            })?;
        }
    }
    earlier.iter().flat_map(|it| it.untested(findings, library.is_some())).try_for_each(write)
}
