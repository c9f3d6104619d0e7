//! A KLayout report database: a category for each rule, and an item for each violation.

use std::io::{self, Write};

use rustc_hash::FxHashSet;

use super::batches::in_batches;
use super::xml::Xml;
use super::{Wording, printable};
use crate::db::Unit;
use crate::deck::Rule;
use crate::findings::{Findings, Severity, Violations};
use crate::geometry::Point;

const CYCLE_WIDTH_UM: f64 = 0.004;

pub(crate) fn write_markers(findings: &Findings, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(&heading(findings).bytes)?;
    for cell in &findings.cells {
        for rule in &cell.rules {
            let (category, cell) = (quoted(rule.name), findings.name_of(cell.cell));
            let wording = Wording::new(findings, rule.name);
            for group in &rule.groups {
                let item =
                    |index| item(group, index, [&category, cell], wording, findings.layout.unit);
                in_batches(group.len, item).try_for_each(|item| out.write_all(&item.bytes))?;
            }
        }
    }
    out.write_all(&Xml::default().close("items").close("report-database").end_line().bytes)
}

/// All that comes before the first item.
fn heading(findings: &Findings) -> Xml {
    let top = findings.cells.first().map_or("", |cell| findings.name_of(cell.cell));
    let mut xml = Xml::declared();
    xml.open("report-database", &[]).end_line();
    xml.text("description", &[], findings.deck.title.as_deref().unwrap_or("psmdrc"));
    xml.text("generator", &[], "psmdrc").text("top-cell", &[], top).end_line().open("tags", &[]);
    for tag in Severity::ALL.map(Severity::name).into_iter().chain(["waived"]) {
        xml.open("tag", &[]).text("name", &[], tag).close("tag").end_line();
    }
    xml.close("tags").open("categories", &[]).end_line();
    let (rules, mut named) =
        (findings.cells.iter().flat_map(|cell| &cell.rules), FxHashSet::default());
    for found in rules.filter(|rule| named.insert(rule.name)) {
        let rule = findings.rule_named(found.name);
        let statement = rule.map_or(found.keyword, |rule| findings.deck.sources.text(rule.span));
        let note = rule.and_then(Rule::note).map(|note| format!("\"{note}\""));
        let words: Vec<_> = statement.split_whitespace().chain(note.as_deref()).collect();
        xml.open("category", &[]).text("name", &[], found.name);
        xml.text("description", &[], &words.join(" ")).close("category").end_line();
    }
    xml.close("categories").open("cells", &[]).end_line();
    for cell in &findings.cells {
        xml.open("cell", &[])
            .text("name", &[], findings.name_of(cell.cell))
            .close("cell")
            .end_line();
    }
    xml.close("cells").open("items", &[]).end_line();
    xml
}

fn item(
    group: &Violations,
    index: usize,
    [category, cell]: [&str; 2],
    wording: Wording,
    unit: Unit,
) -> Xml {
    let found = (group.get)(index);
    let point = |at: Point| format!("{},{}", unit.to_micrometres(at.x), unit.to_micrometres(at.y));
    let mut values = vec![format!("box: ({};{})", point(found.at.low()), point(found.at.high()))];
    if let Some(first) = found.cycle.first() {
        let gaps: Vec<String> =
            found.cycle.iter().chain([first]).map(|step| point(step.at.centre())).collect();
        values.push(format!("path: ({}) w={CYCLE_WIDTH_UM} bx=0 ex=0 r=false", gaps.join(";")));
    }
    let texts = [
        Some(format!("{}: {}", group.code.name(), wording.of(&found).message)),
        wording.note().map(|note| format!("note: {note}")),
        found.fix.as_ref().map(|fix| format!("fix: {}", wording.fix(fix))),
        found.waived.as_ref().map(|reason| format!("waived: {reason}")),
    ];
    values.extend(texts.iter().flatten().map(|text| format!("text: {}", quoted(text))));
    let tag = if found.waived.is_some() { "waived" } else { group.severity.name() };
    let mut xml = Xml { bytes: Vec::with_capacity(512) };
    xml.open("item", &[]).text("tags", &[], tag).text("category", &[], category);
    xml.text("cell", &[], cell).text("visited", &[], "false").text("multiplicity", &[], "1");
    xml.open("values", &[]);
    for value in &values {
        xml.text("value", &[], value);
    }
    xml.close("values").close("item").end_line();
    xml
}

/// As KLayout quotes a string. Unquoted, a dot in a rule's name would be read as a sub-category.
fn quoted(text: &str) -> String {
    format!("'{}'", printable(text).replace('\\', "\\\\").replace('\'', "\\'"))
}
