//! JUnit XML, streamed: a suite for each cell, and in it a case for each rule. Only errors fail a case.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::item::Item;
use super::library::severity;
use super::summary::counted;
use super::wording;
use super::xml::Xml;
use crate::findings::{CellFindings, Findings, Library, Severity};

/// Of one case. XML readers refuse a text of many megabytes.
const LISTED: usize = 1000;

/// `shown` raises the number of violations that a case lists.
pub(crate) fn write_junit(
    findings: &Findings,
    library: Option<&Library>,
    shown: usize,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut file = File { xml: Xml::declared(), listed: shown.max(LISTED), out };
    let title = findings.deck.title.as_deref().unwrap_or("psmdrc");
    file.xml.open("testsuites", &[("name", &title)]).end_line();
    findings.cells.iter().try_for_each(|cell| file.cell(findings, cell))?;
    library.into_iter().try_for_each(|library| file.abutments(findings, library))?;
    file.whole_run(findings);
    file.xml.close("testsuites").end_line();
    file.flush()
}

struct File<'w> {
    /// What is yet to be written.
    xml: Xml,
    listed: usize,
    out: &'w mut dyn Write,
}

impl File<'_> {
    fn flush(&mut self) -> io::Result<()> {
        self.out.write_all(&self.xml.bytes)?;
        self.xml.bytes.clear();
        Ok(())
    }

    fn open_suite(&mut self, name: &str, [tests, failures, skipped]: [usize; 3]) {
        self.xml.open(
            "testsuite",
            &[
                ("name", &name),
                ("tests", &tests),
                ("failures", &failures),
                ("errors", &0),
                ("skipped", &skipped),
            ],
        );
        self.xml.end_line();
    }

    fn open_case(&mut self, suite: &str, name: &str) -> &mut Xml {
        self.xml.open("testcase", &[("classname", &suite), ("name", &name)])
    }

    fn cell(&mut self, findings: &Findings, cell: &CellFindings) -> io::Result<()> {
        let (suite, listed) = (findings.name_of(cell.cell), self.listed);
        let failures = cell.rules.iter().filter(|rule| rule.count(Severity::Error) > 0).count();
        self.open_suite(suite, [cell.rules.len(), failures, 0]);
        for rule in &cell.rules {
            let [errors, warnings, notes] = Severity::ALL.map(|it| rule.count(it));
            self.case([suite, rule.name], [errors, warnings + notes], |is_error| {
                let groups = rule
                    .groups
                    .iter()
                    .filter(move |it| (it.severity == Severity::Error) == is_error);
                groups.flat_map(move |group| {
                    Item::of_group(findings, (cell.cell, rule.name), group, listed)
                })
            })?;
        }
        self.xml.close("testsuite").end_line();
        Ok(())
    }

    fn abutments(&mut self, findings: &Findings, library: &Library) -> io::Result<()> {
        const SUITE: &str = "abutments";
        let ran = findings.cells.iter().flat_map(|cell| &cell.rules).map(|rule| rule.name);
        let mut rules = BTreeMap::from_iter(ran.map(|rule| (rule, [0; 2])));
        library.alone_only.iter().for_each(|rule| _ = rules.remove(rule));
        for clash in library.abutments.iter().flat_map(|it| &it.clashes) {
            rules.entry(clash.rule).or_default()
                [usize::from(severity(clash) != Severity::Error)] += 1;
        }
        self.open_suite(SUITE, [rules.len(), rules.values().filter(|it| it[0] > 0).count(), 0]);
        for (rule, counts) in rules {
            self.case([SUITE, rule], counts, |is_error| {
                Item::of_library(findings, library, move |it| {
                    it.rule == rule && (severity(it) == Severity::Error) == is_error
                })
            })?;
        }
        self.xml.close("testsuite").end_line();
        Ok(())
    }

    /// `items` gives the errors, or else the others.
    fn case<'a, I: Iterator<Item = Item<'a>>>(
        &mut self,
        [suite, rule]: [&str; 2],
        [errors, others]: [usize; 2],
        items: impl Fn(bool) -> I,
    ) -> io::Result<()> {
        self.open_case(suite, rule);
        if errors > 0 {
            let mut items = items(true).peekable();
            let (code, text) = items.peek().map_or(("", ""), |it| (it.code, &it.text));
            let message = format!("{}: {text}", counted(errors, "error"));
            self.xml.open("failure", &[("type", &code), ("message", &message)]);
            self.list(items, errors)?.close("failure");
        }
        if others > 0 {
            self.xml.open("system-out", &[]);
            self.list(items(false), others)?.close("system-out");
        }
        self.xml.close("testcase").end_line();
        self.flush()
    }

    fn list<'a>(
        &mut self,
        items: impl Iterator<Item = Item<'a>>,
        count: usize,
    ) -> io::Result<&mut Xml> {
        for Item { severity, code, text, waived, .. } in items.take(self.listed) {
            let waived = waived.map_or(String::new(), |reason| format!("; waived: {reason}"));
            self.xml.words(&format!("{}[{code}]: {text}{waived}", severity.name())).end_line();
            self.flush()?;
        }
        if let more @ 1.. = count.saturating_sub(self.listed) {
            self.xml
                .words(&format!("… and {more} more; --show N or --format json lists them"))
                .end_line();
        }
        Ok(&mut self.xml)
    }

    /// The rules that did not run, and the warnings that concern no one cell.
    fn whole_run(&mut self, findings: &Findings) {
        const SUITE: &str = "run";
        let (skipped, warnings) = (&findings.skipped, &findings.warnings);
        if skipped.is_empty() && warnings.is_empty() {
            return;
        }
        self.open_suite(SUITE, [skipped.len() + warnings.len(), 0, skipped.len()]);
        for rule in skipped {
            self.open_case(SUITE, rule)
                .empty("skipped", &[("message", &"not run")])
                .close("testcase")
                .end_line();
        }
        for warning in warnings {
            let text =
                format!("warning[{}]: {}", warning.code(), wording::warning(findings, warning).0);
            self.open_case(SUITE, &text)
                .text("system-out", &[], &text)
                .close("testcase")
                .end_line();
        }
        self.xml.close("testsuite").end_line();
    }
}
