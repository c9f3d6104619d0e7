//! The records of the JSON and YAML reports.

use serde::{Serialize, Serializer};

use super::batches::{BATCH, in_batches_of};
use super::wording::{self, Wording};
use crate::deck::{Rule, Span};
use crate::findings::{
    Action, CellFindings, FIX_KINDS, Findings, GraphSummary, Locator, Measurement, Repair,
    RuleFindings, Severity, Violations,
};

/// Raised only if a field is removed or changes its meaning.
const FORMAT: u32 = 1;

/// A sequence that is made as it is written.
pub(super) struct Streamed<F>(pub F);

impl<F: Fn() -> I, I: Iterator<Item: Serialize>> Serialize for Streamed<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}

/// Writes violations as the format would, so that all threads can share that work.
pub(super) type Speller = fn(&mut dyn Iterator<Item = Violation>) -> Vec<u8>;

const SPELLED_AT_ONCE: usize = 32;

enum Records<'a> {
    One(Box<Violation<'a>>),
    /// The format's serializer passes bytes on as they are.
    Spelled(Vec<u8>),
}

impl Serialize for Records<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::One(violation) => violation.serialize(serializer),
            Self::Spelled(bytes) => serializer.serialize_bytes(bytes),
        }
    }
}

/// A whole number is written without a fraction.
struct Number(f64);

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0.fract() == 0.0 {
            serializer.serialize_i64(self.0 as i64)
        } else {
            serializer.serialize_f64(self.0)
        }
    }
}

#[derive(Serialize)]
struct Report<'a, C, L> {
    format: u32,
    skipped: &'a [&'a str],
    warnings: Vec<RunWarning<'a>>,
    cells: C,
    #[serde(skip_serializing_if = "Option::is_none")]
    library: Option<L>,
}

#[derive(Serialize)]
struct RunWarning<'a> {
    code: &'a str,
    severity: Severity,
    message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    deck: Option<DeckPlace<'a>>,
}

#[derive(Serialize)]
struct Cell<'a, V> {
    name: &'a str,
    checks: Vec<Check<'a>>,
    graphs: Vec<Graph<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    repair: &'a Option<Repair>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    nets: Vec<super::nets::Record<'a>>,
    violations: V,
}

#[derive(Serialize)]
struct Check<'a> {
    name: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<&'a str>,
    violations: usize,
}

#[derive(Serialize)]
struct Graph<'a> {
    name: &'a str,
    kind: &'a str,
    features: usize,
    conflicts: usize,
    cost: Number,
    lower_bound: Number,
    optimal: bool,
    unresolved: usize,
    #[serde(serialize_with = "by_kind")]
    fixes: [usize; 5],
    solver: &'a str,
    handed_over: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    shares: Option<Vec<f64>>,
}

fn by_kind<S: Serializer>(counts: &[usize; 5], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(FIX_KINDS.iter().zip(counts))
}

type Place = [f64; 4];

#[derive(Serialize)]
pub(super) struct Violation<'a> {
    rule: &'a str,
    code: &'a str,
    severity: Severity,
    message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<&'a str>,
    at: Place,
    #[serde(skip_serializing_if = "Option::is_none")]
    instance: Option<Instance<'a>>,
    #[serde(flatten)]
    measurement: Option<Measurement>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    cycle: Vec<Place>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    cycle_features: Vec<String>,
    deck: DeckPlace<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fix: Option<Fix>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    notes: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    waived: Option<String>,
}

#[derive(Serialize)]
struct Instance<'a> {
    cell: &'a str,
    path: Vec<&'a str>,
    origin: [f64; 2],
    orientation: String,
    at: Place,
}

#[derive(Serialize)]
struct DeckPlace<'a> {
    file: &'a str,
    line: usize,
    column: usize,
}

#[derive(Serialize)]
struct Fix {
    kind: &'static str,
    cost: Number,
    detail: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    overlap: Option<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    alternatives: Vec<Place>,
    #[serde(skip_serializing_if = "Option::is_none")]
    warning: Option<String>,
}

pub(super) fn report<'a>(
    findings: &'a Findings,
    library: Option<impl Serialize + 'a>,
    speller: Option<Speller>,
) -> impl Serialize + 'a {
    let warnings = findings.warnings.iter().map(|warning| {
        let (message, deck) = wording::warning(findings, warning);
        let deck = deck.map(|deck| deck_place(findings, deck.0));
        RunWarning { code: warning.code(), severity: Severity::Warning, message, deck }
    });
    let cells =
        Streamed(move || findings.cells.iter().map(move |found| cell(findings, found, speller)));
    Report {
        format: FORMAT,
        skipped: &findings.skipped,
        warnings: warnings.collect(),
        cells,
        library,
    }
}

fn cell<'a>(
    findings: &'a Findings,
    cell: &'a CellFindings,
    speller: Option<Speller>,
) -> impl Serialize + 'a {
    let note = move |rule: &RuleFindings| findings.rule_named(rule.name).and_then(Rule::note);
    let checks = cell.rules.iter().filter(|rule| rule.keyword == "check");
    let checks = checks.map(|rule| Check {
        name: rule.name,
        note: note(rule),
        violations: rule.groups.iter().map(|group| group.len).sum(),
    });
    let graphs = cell.rules.iter().filter_map(|rule| Some(graph(rule, &rule.graph.as_ref()?.0)));
    let violations = move |rule: &'a RuleFindings| {
        rule.groups.iter().flat_map(move |group| {
            let (locator, rule) = (
                Locator::new(findings, cell.cell, rule.name, None),
                (rule.name, Wording::new(findings, rule.name)),
            );
            let record = move |index| violation(findings, rule, group, index, &locator);
            let at_once = if speller.is_some() { SPELLED_AT_ONCE } else { 1 };
            in_batches_of(BATCH / at_once, group.len.div_ceil(at_once), move |run| {
                let mut records = (run * at_once..group.len.min((run + 1) * at_once)).map(&record);
                match speller {
                    Some(spell) => Records::Spelled(spell(&mut records)),
                    None => Records::One(Box::new(record(run))),
                }
            })
        })
    };
    Cell {
        name: &findings.layout.cells[cell.cell].name,
        checks: checks.collect(),
        graphs: graphs.collect(),
        repair: &cell.repair,
        nets: super::nets::records(findings, &cell.nets),
        violations: Streamed(move || cell.rules.iter().flat_map(violations)),
    }
}

fn graph<'a>(rule: &RuleFindings<'a>, summary: &GraphSummary) -> Graph<'a> {
    Graph {
        name: rule.name,
        kind: rule.keyword,
        features: summary.features,
        conflicts: summary.conflicts,
        cost: Number(summary.cost),
        lower_bound: Number(summary.lower_bound),
        optimal: summary.optimal,
        unresolved: summary.unresolved,
        fixes: summary.fixes,
        solver: summary.solver,
        handed_over: summary.handed_over,
        shares: summary.shares.clone(),
    }
}

fn violation<'a>(
    findings: &'a Findings,
    (rule, wording): (&'a str, Wording<'a>),
    group: &Violations,
    index: usize,
    locator: &Locator,
) -> Violation<'a> {
    let (found, unit) = ((group.get)(index), findings.layout.unit);
    let words = wording.of(&found);
    let (cycle, cycle_features) = found
        .cycle
        .into_iter()
        .map(|step| (unit.place(step.at), wording.feature(&step.from)))
        .unzip();
    let fix = found.fix.map(|fix| Fix {
        kind: fix.kind,
        cost: Number(fix.cost),
        detail: wording.fix(&fix),
        overlap: match fix.action {
            Action::Stitch { overlap, .. } => Some(unit.to_nanometres(overlap)),
            _ => None,
        },
        alternatives: fix.alternatives.iter().map(|&gap| unit.place(gap)).collect(),
        warning: wording.caveat(&fix),
    });
    let instance = locator.locate(found.at).map(|placement| Instance {
        cell: findings.name_of(placement.cell),
        path: placement.path.iter().map(|&cell| findings.name_of(cell)).collect(),
        origin: [placement.origin().x, placement.origin().y].map(|at| unit.to_micrometres(at)),
        orientation: placement.orientation(),
        at: unit.place(placement.at),
    });
    Violation {
        instance,
        rule,
        code: group.code.name(),
        severity: group.severity,
        message: words.message,
        note: wording.note(),
        at: unit.place(found.at),
        measurement: found.measurement,
        cycle,
        cycle_features,
        deck: deck_place(findings, found.span),
        fix,
        notes: words.notes,
        waived: found.waived.as_deref().map(String::from),
    }
}

fn deck_place<'a>(findings: &'a Findings, span: Span) -> DeckPlace<'a> {
    let (file, line, column) = findings.deck.sources.position(span);
    DeckPlace { file, line, column }
}
