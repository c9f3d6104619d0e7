//! What the deck's real rules say of a cell, and whether a change to it made anything worse.

use std::collections::BTreeSet;

use super::circuit::Circuit;
use crate::db::{CellId, Label, Layout};
use crate::engine::{Context, PassError, Settings};
use crate::findings::{Code, RuleFindings, Severity, Violations};
use crate::geometry::{Rect, RectIndex};

#[derive(Clone)]
pub(super) struct Audit {
    rules: Vec<Faults>,
    circuit: Circuit,
}

/// What one rule finds.
#[derive(Clone)]
struct Faults {
    /// The errors that a repair sets out to mend.
    unresolved: usize,
    /// All other faults, each with how far it misses a limit on a length or on its own area.
    places: Vec<(Rect, f64)>,
}

/// Why a change cannot be kept.
pub(super) enum Harm {
    Circuit,
    /// The rule, and the places that are new or else all of them.
    Rule(usize, Vec<Rect>),
}

impl Faults {
    /// Whether there are more, or one misses by more than the old one of its rank did.
    fn is_worse_than(&self, old: &Self) -> bool {
        let [new, old] = [self, old].map(|faults| {
            let mut misses: Vec<f64> = faults.places.iter().map(|place| place.1).collect();
            misses.sort_unstable_by(|a, b| b.total_cmp(a));
            misses
        });
        new.len() > old.len() || new.iter().zip(&old).any(|(new, old)| new > old)
    }
}

impl Audit {
    /// Every rule of the deck counts, even one that the run leaves out of its report.
    pub fn of(context: &Context, labels: &[Label]) -> Result<Self, PassError> {
        let rules = context.settings.deck.rules.iter().map(|rule| Ok(faults(&context.run(rule)?)));
        Ok(Self {
            rules: rules.collect::<Result<_, PassError>>()?,
            circuit: Circuit::of(context, labels)?,
        })
    }

    /// Of a cell, flattened.
    pub fn of_cell(settings: Settings, layout: &Layout, cell: CellId) -> Result<Self, PassError> {
        let drawn = settings.deck.drawn_under(settings.deck.layers.ids());
        let numbers: BTreeSet<u16> = drawn.iter().map(|drawn| drawn.1.layer).collect();
        let labels = numbers.into_iter().map(|number| layout.flat_labels(cell, number));
        let labels = labels.collect::<Result<Vec<_>, _>>()?.concat();
        Self::of(&Context::of_cell(settings, layout, cell), &labels)
    }

    pub fn unresolved(&self, rule: usize) -> usize {
        self.rules[rule].unresolved
    }

    pub fn total(&self) -> usize {
        self.rules.iter().map(|rule| rule.unresolved).sum()
    }

    /// A fault is old if it lies within `drift` of one that was there, and is no worse. The colouring of the rule
    /// `in_hand` is the caller's to judge.
    pub fn harms<'s>(
        &'s self,
        old: &'s Self,
        drift: Option<i64>,
        widened: usize,
        in_hand: Option<usize>,
    ) -> impl Iterator<Item = Harm> + 's {
        let harm = move |(rule, (new, old)): (usize, (&Faults, &Faults))| {
            let mut fresh = Vec::new();
            if let Some(drift) = drift.filter(|_| !new.places.is_empty()) {
                let known = RectIndex::new(old.places.iter().map(|place| place.0));
                let is_fresh = |&&(at, miss): &&(Rect, f64)| {
                    known.touching(at.grown(drift)).all(|near| old.places[near].1 < miss)
                };
                fresh.extend(new.places.iter().filter(is_fresh).map(|place| place.0));
            }
            if !fresh.is_empty() {
                return Some(Harm::Rule(rule, fresh));
            }
            (new.is_worse_than(old) || new.unresolved > old.unresolved && in_hand != Some(rule))
                .then(|| Harm::Rule(rule, new.places.iter().map(|place| place.0).collect()))
        };
        let circuit = (!self.circuit.matches(&old.circuit, widened)).then_some(Harm::Circuit);
        self.rules.iter().zip(&old.rules).enumerate().filter_map(harm).chain(circuit)
    }

    pub fn harm(
        &self,
        old: &Self,
        drift: Option<i64>,
        widened: usize,
        in_hand: Option<usize>,
    ) -> Option<Harm> {
        self.harms(old, drift, widened, in_hand).next()
    }
}

fn faults(findings: &RuleFindings) -> Faults {
    let groups = findings.groups.iter().filter(|group| match findings.graph {
        Some(_) => {
            group.severity == Severity::Error
                && !group.code.is_of_colouring()
                && group.code != Code::GuardBand
        }
        None => group.severity != Severity::Note,
    });
    let place = |group: &Violations, index: usize| {
        let measurement = (group.get)(index).measurement;
        let measurement =
            measurement.filter(|it| it.unit == "nm" || group.code == Code::Check("area"));
        ((group.place)(index), measurement.map_or(0.0, |it| (it.measured - it.required).abs()))
    };
    let places = groups.flat_map(|group| (0..group.len).map(move |index| place(group, index)));
    Faults { unresolved: unresolved(findings), places: places.collect() }
}

/// The errors that colouring leaves, and those in the band along the outline.
pub(super) fn unresolved(findings: &RuleFindings) -> usize {
    let in_band = findings.groups.iter().filter(|group| group.code == Code::GuardBand);
    findings.graph.as_ref().map_or(0, |graph| graph.0.unresolved)
        + in_band.map(|group| group.len).sum::<usize>()
}
