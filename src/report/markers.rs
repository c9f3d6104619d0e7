//! A KLayout report database: a category for each rule, and an item for each violation.

use std::fmt::Write as _;
use std::io::{self, Write};

use rayon::prelude::*;

use super::escape::xml;
use super::printable;
use crate::findings::{Findings, Severity, Violations};
use crate::geometry::{Point, Rect};

/// How many items are worded at once, in parallel.
const BATCH: usize = 2048;
const CYCLE_WIDTH_UM: f64 = 0.004;

pub(crate) fn write_markers(findings: &Findings, out: &mut dyn Write) -> io::Result<()> {
    let title = xml(findings.deck.title.as_deref().unwrap_or("psmdrc"));
    let top = findings.cells.first().map_or(String::new(), |cell| xml(findings.name_of(cell.cell)));
    writeln!(out, "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<report-database>")?;
    writeln!(
        out,
        "<description>{title}</description><generator>psmdrc</generator><top-cell>{top}</top-cell>\n<tags>"
    )?;
    for tag in Severity::ALL.map(Severity::name).into_iter().chain(["waived"]) {
        writeln!(out, "<tag><name>{tag}</name></tag>")?;
    }
    writeln!(out, "</tags>\n<categories>")?;
    let mut named = Vec::new();
    for rule in findings.cells.iter().flat_map(|cell| &cell.rules) {
        if !named.contains(&rule.name) {
            named.push(rule.name);
            let statement = findings
                .rule_named(rule.name)
                .map_or(rule.keyword, |rule| findings.deck.sources.text(rule.span));
            writeln!(
                out,
                "<category><name>{}</name><description>{}</description></category>",
                xml(rule.name),
                xml(statement)
            )?;
        }
    }
    writeln!(out, "</categories>\n<cells>")?;
    for cell in &findings.cells {
        writeln!(out, "<cell><name>{}</name></cell>", xml(findings.name_of(cell.cell)))?;
    }
    writeln!(out, "</cells>\n<items>")?;
    for cell in &findings.cells {
        for rule in &cell.rules {
            let owner = format!(
                "<category>{}</category><cell>{}</cell>",
                quoted(rule.name),
                xml(findings.name_of(cell.cell))
            );
            for group in &rule.groups {
                for start in (0..group.len).step_by(BATCH) {
                    let batch =
                        (start..group.len.min(start + BATCH)).into_par_iter().with_min_len(64);
                    let items: String =
                        batch.map(|index| item(findings, &owner, group, index)).collect();
                    out.write_all(items.as_bytes())?;
                }
            }
        }
    }
    writeln!(out, "</items>\n</report-database>")
}

fn item(findings: &Findings, owner: &str, group: &Violations, index: usize) -> String {
    let (found, unit) = ((group.word)(index), findings.layout.unit);
    let point = |at: Point| format!("{},{}", unit.to_micrometres(at.x), unit.to_micrometres(at.y));
    let corners = |at: Rect| format!("({};{})", point(at.low()), point(at.high()));
    let mut values = vec![format!("box: {}", corners(found.at))];
    if let Some(first) = found.cycle.first() {
        let gaps: Vec<String> =
            found.cycle.iter().chain([first]).map(|step| point(step.at.centre())).collect();
        values.push(format!("path: ({}) w={CYCLE_WIDTH_UM} bx=0 ex=0 r=false", gaps.join(";")));
    }
    let texts = [
        Some(format!("{}: {}", group.code, found.message)),
        found.fix.map(|fix| format!("fix: {}", fix.detail)),
        found.waived.as_ref().map(|reason| format!("waived: {reason}")),
    ];
    values.extend(texts.iter().flatten().map(|text| format!("text: {}", quoted(text))));
    let tag = if found.waived.is_some() { "waived" } else { group.severity.name() };
    let mut item = format!(
        "<item><tags>{tag}</tags>{owner}<visited>false</visited><multiplicity>1</multiplicity><values>"
    );
    values.iter().for_each(|value| _ = write!(item, "<value>{value}</value>"));
    item + "</values></item>\n"
}

/// Unquoted, a dot in a rule's name would be read as a sub-category.
fn quoted(text: &str) -> String {
    format!("'{}'", xml(&printable(text).replace('\\', "\\\\").replace('\'', "\\'")))
}
