//! The library's part of the text, JSON and YAML reports.

use std::io::{self, Write};

use serde::Serialize;

use super::data::Streamed;
use super::placement::{self, Why};
use super::summary::counted;
use super::{Diagnostic, TextOptions, Wording, table};
use crate::findings::{Abutment, Clash, Findings, Library, Pair, Severity, Side};

/// A larger matrix does not fit a terminal; the heat map shows it.
const MATRIX_CELLS: usize = 160;

/// As in `INV_X1 with NAND2_X1 (mirrored) on its right`.
pub(super) fn pair_text(findings: &Findings, pair: Pair) -> String {
    let [first, second] = pair.names(findings);
    let [one, other] = pair.mirrored.map(|mirrored| if mirrored { " (mirrored)" } else { "" });
    let side = match pair.side {
        Side::Right => "on its right",
        Side::Above => "flipped above it",
        Side::Below => "flipped below it",
    };
    format!("{first}{one} with {second}{other} {side}")
}

pub(super) fn write_text(
    findings: &Findings,
    library: &Library,
    options: TextOptions,
    out: &mut dyn Write,
) -> io::Result<()> {
    write_clashes(findings, library, options, out)?;
    let heading = [
        "cell",
        "room for shifters",
        "colourable alone",
        "safe beside others",
        "errors alone",
        "bad neighbours",
    ];
    let mut rows = vec![heading.map(String::from).to_vec()];
    let answer =
        |met: Option<bool>| met.map_or("", |met| if met { "yes" } else { "NO" }).to_owned();
    for (cell, criteria) in findings.cells.iter().zip(library.criteria(findings)) {
        rows.push(vec![
            findings.name_of(cell.cell).into(),
            answer(criteria.room),
            answer(criteria.colourable),
            answer(criteria.neighbours),
            cell.count(Severity::Error).to_string(),
            criteria.unsafe_beside.to_string(),
        ]);
    }
    table::write(&rows, out)?;
    writeln!(out)?;
    write_matrix(findings, library, out)?;
    placement::write_text(findings, library, out)?;
    if !library.alone_only.is_empty() {
        writeln!(out, "run on single cells only: {}\n", library.alone_only.join(", "))?;
    }
    Ok(())
}

/// The first few of each rule and code, one for each pair of cells.
fn write_clashes(
    findings: &Findings,
    library: &Library,
    options: TextOptions,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut kinds = std::collections::BTreeMap::<_, Vec<(Pair, &Clash)>>::new();
    for Abutment { pair, clashes } in &library.abutments {
        for clash in clashes {
            let position = findings.deck.rules.iter().position(|rule| rule.name == clash.rule);
            let kind = kinds
                .entry((position, clash.rule, severity(clash), clash.code.name()))
                .or_default();
            if kind.last().is_none_or(|last| last.0 != *pair) {
                kind.push((*pair, clash));
            }
        }
    }
    for ((_, rule, severity, code), all) in kinds {
        let mut rest = all.len();
        for same_cells in all.chunk_by(|a, b| a.0.cells == b.0.cells).take(options.shown) {
            let (pair, Clash { violation: clash, .. }) = same_cells[0];
            let words = Wording::new(findings, rule).of(clash);
            let [low, high] =
                [clash.at.low(), clash.at.high()].map(|at| findings.layout.unit.point_text(at));
            let mut details = vec![
                ("rule", rule.to_owned()),
                ("at", format!("{low} to {high} um from the lower left of the first outline")),
                (
                    "fails",
                    format!("in {} of {} arrangements", same_cells.len(), Pair::ARRANGEMENTS),
                ),
            ];
            details.extend(clash.waived.iter().map(|reason| ("waived", reason.to_string())));
            let message = format!("{}: {}", pair_text(findings, pair), words.message);
            Diagnostic {
                severity,
                code,
                message: &message,
                deck: Some((clash.span, &words.demand)),
                details,
            }
            .write(&findings.deck.sources, options.colour, out)?;
            rest -= same_cells.len();
        }
        if rest > 0 {
            writeln!(
                out,
                "… and {} with {}[{code}] in {rule}; --show N or --format json lists them",
                counted(rest, "more abutment"),
                severity.name()
            )?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// Only the cells that have a bad neighbour.
fn write_matrix(findings: &Findings, library: &Library, out: &mut dyn Write) -> io::Result<()> {
    let entries: Vec<([usize; 2], usize)> =
        library.by_cells().map(|failing| (failing[0].pair.cells, failing.len())).collect();
    let rows: Vec<_> = entries.chunk_by(|a, b| a.0[0] == b.0[0]).collect();
    if rows.is_empty() {
        return Ok(());
    }
    if rows.len() > MATRIX_CELLS {
        return writeln!(
            out,
            "{} cells have bad neighbours; --heat-map FILE.svg draws the matrix\n",
            rows.len()
        );
    }
    let mut lines = vec![
        [
            "first cell".to_owned(),
            "failing arrangements (1 to 9, a to c) by second cell, in the same order".into(),
        ]
        .to_vec(),
    ];
    for row in &rows {
        let digit = |column: &&[([usize; 2], usize)]| {
            let found = row.binary_search_by_key(&column[0].0[0], |entry| entry.0[1]).ok();
            found.and_then(|at| char::from_digit(row[at].1 as u32, 16)).unwrap_or('.')
        };
        let name = findings.name_of(findings.cells[row[0].0[0]].cell);
        lines.push(vec![name.into(), format!("|{}|", rows.iter().map(digit).collect::<String>())]);
    }
    table::write(&lines, out)?;
    writeln!(out)
}

pub(super) fn severity(clash: &Clash) -> Severity {
    if clash.violation.waived.is_some() { Severity::Note } else { Severity::Error }
}

#[derive(Serialize)]
struct Data<'a, A> {
    tried: usize,
    failing: usize,
    alone_only: &'a [&'a str],
    cells: Vec<CellData<'a>>,
    abutments: A,
}

#[derive(Serialize)]
pub(super) struct CellData<'a> {
    name: &'a str,
    room_for_shifters: Option<bool>,
    colourable_alone: Option<bool>,
    safe_beside_others: Option<bool>,
    bad_neighbours: usize,
    placeable: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    not_placeable: Option<Why<'a>>,
}

#[derive(Serialize)]
struct AbutmentData<'a> {
    first: &'a str,
    second: &'a str,
    side: &'static str,
    mirrored: [bool; 2],
    violations: Vec<ClashData<'a>>,
}

#[derive(Serialize)]
struct ClashData<'a> {
    rule: &'a str,
    code: &'a str,
    severity: Severity,
    message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<&'a str>,
    at: [f64; 4],
    #[serde(skip_serializing_if = "Option::is_none")]
    waived: Option<&'a str>,
}

pub(super) fn cell_data<'a>(findings: &'a Findings, library: &Library<'a>) -> Vec<CellData<'a>> {
    let mark = |index: usize| library.placeable.as_ref().map(|it| it.cells[index].as_ref());
    let cells = findings.cells.iter().zip(library.criteria(findings)).zip(0..).map(
        |((cell, criteria), index)| CellData {
            name: findings.name_of(cell.cell),
            room_for_shifters: criteria.room,
            colourable_alone: criteria.colourable,
            safe_beside_others: criteria.neighbours,
            bad_neighbours: criteria.unsafe_beside,
            placeable: mark(index).map(|why| why.is_none()),
            not_placeable: mark(index).flatten().map(|it| placement::why_unplaceable(findings, it)),
        },
    );
    cells.collect()
}

pub(super) fn data<'a>(findings: &'a Findings, library: &'a Library) -> impl Serialize + 'a {
    let abutment = |Abutment { pair, clashes }: &'a Abutment| {
        let [first, second] = pair.names(findings);
        let violations = clashes.iter().map(|clash| {
            let wording = Wording::new(findings, clash.rule);
            ClashData {
                rule: clash.rule,
                code: clash.code.name(),
                severity: severity(clash),
                message: wording.of(&clash.violation).message,
                note: wording.note(),
                at: findings.layout.unit.place(clash.violation.at),
                waived: clash.violation.waived.as_deref(),
            }
        });
        AbutmentData {
            first,
            second,
            side: pair.side.name(),
            mirrored: pair.mirrored,
            violations: violations.collect(),
        }
    };
    Data {
        tried: library.tried(),
        failing: library.failing_and_waived()[0],
        alone_only: &library.alone_only,
        cells: cell_data(findings, library),
        abutments: Streamed(move || library.abutments.iter().map(abutment)),
    }
}
