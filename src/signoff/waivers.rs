//! Turns the violations that waivers match into notes.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::waiver_file::Waiver;
use crate::db::CellId;
use crate::findings::{Findings, Library, Locator, Severity, Violation, Violations, Warning};
use crate::geometry::{Rect, RectIndex};

pub(crate) struct Waivers(pub(super) Vec<Waiver>);

/// The waivers of one cell and rule that name a place.
struct Places {
    /// Each with its position in the file, and its box in database units.
    entries: Vec<(usize, Rect)>,
    index: RectIndex,
}

type Matches = SmallVec<[usize; 1]>;

impl Waivers {
    pub fn apply(&self, findings: &mut Findings, library: Option<&mut Library>) {
        let mut used = vec![false; self.0.len()];
        let places = self.places(findings);
        for cell in 0..findings.cells.len() {
            for rule in 0..findings.cells[cell].rules.len() {
                let (id, found) = (findings.cells[cell].cell, &findings.cells[cell].rules[rule]);
                let Some(places) = places.get(found.name) else { continue };
                let below = places.keys().any(|&other| other != id) && !found.groups.is_empty();
                let locator = below.then(|| Locator::new(findings, id, found.name, None));
                let mut groups = Vec::new();
                for group in &found.groups {
                    let matching = |index| {
                        let at = (group.place)(index);
                        let placed = locator.as_ref().and_then(|locator| locator.locate(at));
                        let frames = [(id, at)]
                            .into_iter()
                            .chain(placed.map(|placed| (placed.cell, placed.at)));
                        frames
                            .filter_map(|(cell, at)| {
                                Some(self.matching(places.get(&cell)?, group.code, at))
                            })
                            .flatten()
                            .collect()
                    };
                    if group.severity == Severity::Note {
                        groups.push(group.clone());
                        continue;
                    }
                    let matches: Vec<Matches> =
                        (0..group.len).into_par_iter().map(matching).collect();
                    matches.iter().flatten().for_each(|&waiver| used[waiver] = true);
                    groups.extend(
                        self.divide(group, &matches).into_iter().filter(|group| group.len > 0),
                    );
                }
                drop(locator);
                findings.cells[cell].rules[rule].groups = groups;
            }
        }
        let abutted =
            library.map(|library| self.apply_to_pairs(findings, library, &mut used)).is_some();
        findings.warnings.extend(self.unused(findings, &used, abutted));
    }

    /// By rule, and then by cell.
    fn places(&self, findings: &Findings) -> FxHashMap<&str, FxHashMap<CellId, Places>> {
        let (ids, step) = (cell_ids(findings), findings.layout.unit.to_micrometres(1));
        let mut entries = FxHashMap::<_, Vec<_>>::default();
        for (position, waiver) in self.0.iter().enumerate() {
            if let (Some(&cell), Some(place)) =
                (ids.get(waiver.cell.as_str()), waiver.place.or(waiver.within))
            {
                let [left, bottom, right, top] =
                    place.map(|side| (side / step).round().clamp(-1e12, 1e12) as i64);
                entries
                    .entry((waiver.rule.as_str(), cell))
                    .or_default()
                    .push((position, Rect::new(left, bottom, right, top)));
            }
        }
        let mut places = FxHashMap::<_, FxHashMap<_, _>>::default();
        for ((rule, cell), entries) in entries {
            let index = RectIndex::new(entries.iter().map(|entry| entry.1));
            places.entry(rule).or_default().insert(cell, Places { entries, index });
        }
        places
    }

    fn matching(&self, places: &Places, code: &str, at: Rect) -> Matches {
        let near = places.index.touching(at).map(|entry| places.entries[entry]);
        let fits = |&(position, place): &(usize, Rect)| {
            let waiver = &self.0[position];
            waiver.code.as_deref().is_none_or(|wanted| wanted == code)
                && if waiver.within.is_some() { place.covers(at) } else { place == at }
        };
        near.filter(fits).map(|entry| entry.0).collect()
    }

    /// What stays, and what is waived. The first waiver in the file gives the reason.
    fn divide<'a>(&self, group: &Violations<'a>, matches: &[Matches]) -> [Violations<'a>; 2] {
        let reasons = matches
            .iter()
            .map(|found| found.iter().min().map(|&waiver| self.0[waiver].reason.clone()));
        let (kept, waived) = reasons.enumerate().partition(|(_, reason)| reason.is_none());
        [(kept, group.severity), (waived, Severity::Note)].map(
            |(members, severity): (Vec<_>, _)| {
                let (place, word) = (Arc::clone(&group.place), Arc::clone(&group.word));
                Violations::of(
                    group.code,
                    severity,
                    members,
                    move |member| place(member.0),
                    move |member, _| Violation { waived: member.1.clone(), ..word(member.0) },
                )
            },
        )
    }

    fn apply_to_pairs(&self, findings: &Findings, library: &mut Library, used: &mut [bool]) {
        let mut by_names = FxHashMap::<_, Vec<usize>>::default();
        let sorted = |[a, b]: [_; 2]| if a < b { [a, b] } else { [b, a] };
        for (position, waiver) in self.0.iter().enumerate() {
            if let Some(beside) = &waiver.beside {
                by_names
                    .entry(sorted([waiver.cell.as_str(), beside.as_str()]))
                    .or_default()
                    .push(position);
            }
        }
        for abutment in &mut library.abutments {
            let names =
                abutment.pair.cells.map(|index| findings.name_of(findings.cells[index].cell));
            for &position in by_names.get(&sorted(names)).into_iter().flatten() {
                let waiver = &self.0[position];
                for clash in &mut abutment.clashes {
                    if waiver.rule == clash.rule
                        && waiver.code.as_deref().is_none_or(|code| code == clash.code)
                    {
                        clash.waived.get_or_insert_with(|| waiver.reason.clone());
                        used[position] = true;
                    }
                }
            }
        }
    }

    fn unused(&self, findings: &Findings, used: &[bool], abutted: bool) -> Vec<Warning> {
        let warn = |(index, why): (usize, Option<&str>)| {
            let (Waiver { cell, rule, .. }, number) = (&self.0[index], index + 1);
            let why = why.filter(|_| !used[index])?;
            let message = format!("waiver {number} ({cell}, {rule}) matches nothing: {why}");
            Some(Warning { code: "unused-waiver", message, deck: None })
        };
        self.reasons_to_miss(findings, abutted).into_iter().enumerate().filter_map(warn).collect()
    }

    /// Those whose rule or cell was left out of the run, so that nothing is known of them.
    pub(super) fn untested(
        &self,
        findings: &Findings,
        abutted: bool,
    ) -> impl Iterator<Item = &Waiver> {
        let reasons = self.reasons_to_miss(findings, abutted);
        self.0.iter().zip(reasons).filter(|(_, why)| why.is_none()).map(|(waiver, _)| waiver)
    }

    /// By waiver, what it would mean if it matched nothing. `None` if the run did not test it.
    fn reasons_to_miss(&self, findings: &Findings, abutted: bool) -> Vec<Option<&'static str>> {
        let (layout, ids) = (findings.layout, cell_ids(findings));
        let mut checked = vec![false; layout.cells.len()];
        findings.cells.iter().for_each(|cell| checked[cell.cell] = true);
        for &cell in layout.bottom_up.iter().rev() {
            if checked[cell] {
                layout.cells[cell]
                    .instances
                    .iter()
                    .for_each(|instance| checked[instance.cell] = true);
            }
        }
        let ran = findings.cells.iter().flat_map(|cell| &cell.rules).map(|rule| rule.name);
        let ran: FxHashSet<&str> = ran.collect();
        let reason = |waiver: &Waiver| {
            let cells = || {
                [&waiver.cell].into_iter().chain(&waiver.beside).map(|name| ids.get(name.as_str()))
            };
            let rule = waiver.rule.as_str();
            let is_routing = findings.deck.routings.iter().any(|routing| routing.name == rule);
            Some(if cells().any(|cell| cell.is_none()) {
                "the layout has no such cell"
            } else if findings.rule_named(rule).is_none() && !is_routing {
                "the deck has no such rule"
            } else if !ran.contains(&rule)
                || cells().flatten().any(|&cell| !checked[cell])
                || (waiver.beside.is_some() && !abutted)
            {
                return None;
            } else if waiver.code.is_some() {
                "the violation is gone, or has moved, or has another code"
            } else {
                "the violation is gone, or has moved"
            })
        };
        self.0.iter().map(reason).collect()
    }
}

fn cell_ids<'a>(findings: &Findings<'a>) -> FxHashMap<&'a str, CellId> {
    findings.layout.cells.iter().map(|cell| cell.name.as_str()).zip(0..).collect()
}
