//! Turns the violations that waivers match into notes.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::cycles::{Use, shared_out};
use super::waiver::Waiver;
use crate::db::{CellId, Unit};
use crate::findings::{
    Abutment, Code, Findings, Library, Locator, Miss, RuleFindings, Severity, Violation,
    Violations, Warning,
};
use crate::geometry::{Point, Rect, RectIndex};
use crate::threads;

pub(crate) struct Waivers(pub(super) Vec<Waiver>);

/// The waivers of one cell and rule that name a place.
struct Places {
    /// By box, the position of its waiver in the file.
    entries: Vec<usize>,
    index: RectIndex,
}

type Matches = SmallVec<[usize; 1]>;

impl Waivers {
    pub fn apply(&self, findings: &mut Findings, library: Option<&mut Library>) {
        let mut used = vec![false; self.0.len()];
        let (places, unit) = (self.places(findings), findings.layout.unit);
        for cell in 0..findings.cells.len() {
            for rule in 0..findings.cells[cell].rules.len() {
                let (id, found) = (findings.cells[cell].cell, &findings.cells[cell].rules[rule]);
                let Some(places) = places.get(found.name) else { continue };
                let below = places.keys().any(|&other| other != id) && !found.groups.is_empty();
                let locator = below.then(|| Locator::new(findings, id, found.name, None));
                let mut groups = Vec::new();
                for group in &found.groups {
                    if group.severity == Severity::Note {
                        groups.push(group.clone());
                        continue;
                    }
                    let matches =
                        self.matches((found, group), places, (id, locator.as_ref()), unit);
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
        let (ids, unit) = (cell_ids(findings), findings.layout.unit);
        let mut entries = FxHashMap::<_, Vec<_>>::default();
        for (position, waiver) in self.0.iter().enumerate() {
            if let (Some(&cell), None) = (ids.get(&*waiver.cell), &waiver.beside) {
                entries.entry((&*waiver.rule, cell)).or_default().push(position);
            }
        }
        let mut places = FxHashMap::<_, FxHashMap<_, _>>::default();
        for ((rule, cell), entries) in entries {
            let boxes = entries.into_iter().flat_map(|position| {
                let waiver: &Waiver = &self.0[position];
                waiver
                    .bounds(unit)
                    .into_iter()
                    .chain(waiver.gaps(Code::OddCycle, unit).skip(1))
                    .map(move |at| (position, at))
            });
            let (entries, boxes): (Vec<usize>, Vec<Rect>) = boxes.unzip();
            let index = RectIndex::new(boxes);
            places.entry(rule).or_default().insert(cell, Places { entries, index });
        }
        places
    }

    /// By violation, the waivers that match it in its cell or in the placement that it lies in.
    fn matches(
        &self,
        (rule, group): (&RuleFindings, &Violations),
        places: &FxHashMap<CellId, Places>,
        (cell, locator): (CellId, Option<&Locator>),
        unit: Unit,
    ) -> Vec<Matches> {
        // The uses of waivers that `suit` one of these gaps of the violation at `at`.
        let uses = |at: Rect, gaps: &[Rect], suit: &dyn Fn(&Waiver, Rect) -> bool| {
            let (placed, mut uses) =
                (locator.and_then(|it| it.locate(at)), SmallVec::<[Use; 1]>::new());
            for frame in [None].into_iter().chain(placed.as_ref().map(Some)) {
                let Some(places) = places.get(&frame.map_or(cell, |it| it.cell)) else { continue };
                for &gap in gaps {
                    let own = frame.map_or(gap, |it| it.within(gap));
                    let near = places.index.touching(own).map(|entry| places.entries[entry]);
                    let near = near.filter(|&position| suit(&self.0[position], own));
                    uses.extend(
                        near.map(|position| {
                            (position, frame.map_or(Point::ORIGIN, |it| it.origin()))
                        }),
                    );
                }
            }
            uses
        };
        let exact = threads::each(group.len, |index| {
            let at = (group.place)(index);
            uses(at, &[at], &|waiver, at| waiver.fits(group.code, at, unit))
        });
        let mut matches: Vec<Matches> =
            exact.iter().map(|uses| uses.iter().map(|it| it.0).collect()).collect();
        if let (Code::OddCycle | Code::ColourConflict | Code::TooClose, Some((_, graph))) =
            (group.code, &rule.graph)
        {
            let spent: FxHashSet<Use> = exact.iter().flatten().copied().collect();
            let suitable = |found: Violation| {
                let gaps = found.cycle.iter().map(|step| step.at).chain([found.at]);
                let gaps = Vec::from_iter(
                    gaps.flat_map(|gap| graph.gaps_like(gap).into_iter().chain([gap])),
                );
                uses(found.at, &gaps, &|waiver, gap| {
                    waiver.gaps(group.code, unit).any(|it| it == gap)
                })
            };
            let wishes = threads::flat_each(group.len, |index| {
                let uses = exact[index].is_empty().then(|| suitable((group.get)(index)));
                uses.into_iter()
                    .flatten()
                    .filter(|it| !spent.contains(it))
                    .map(move |it| (index, it))
            });
            shared_out(wishes.into_iter())
                .into_iter()
                .for_each(|(index, waiver)| matches[index].push(waiver));
        }
        matches
    }

    /// What stays, and what is waived. The first waiver in the file gives the reason.
    fn divide<'a>(&self, group: &Violations<'a>, matches: &[Matches]) -> [Violations<'a>; 2] {
        let mut shared = FxHashMap::<&str, Arc<str>>::default();
        let reasons = matches.iter().map(|found| {
            let reason = &*self.0[*found.iter().min()?].reason;
            Some(shared.entry(reason).or_insert_with(|| reason.into()).clone())
        });
        let (kept, waived) = reasons.enumerate().partition(|(_, reason)| reason.is_none());
        let [kept, waived] = [kept, waived].map(|members: Vec<_>| {
            let Violations { code, place, get, .. } = group.clone();
            let get = move |it: &(_, Option<_>), _| Violation { waived: it.1.clone(), ..get(it.0) };
            Violations::of(code, members, move |member| place(member.0), get)
        });
        [
            Violations { severity: group.severity, ..kept },
            Violations { severity: Severity::Note, is_waived: true, ..waived },
        ]
    }

    fn apply_to_pairs(&self, findings: &Findings, library: &mut Library, used: &mut [bool]) {
        let mut by_names = FxHashMap::<_, Vec<usize>>::default();
        for (position, waiver) in self.0.iter().enumerate() {
            if let Some(beside) = &waiver.beside {
                by_names
                    .entry(([&*waiver.cell, beside], &*waiver.rule))
                    .or_default()
                    .push(position);
            }
        }
        for Abutment { pair, clashes } in &mut library.abutments {
            for clash in clashes {
                let in_twin = pair.place_in_twin(clash.violation.at, &library.outlines);
                let mut matches = Matches::new();
                for (pair, at) in [(*pair, clash.violation.at), (pair.twin(), in_twin)] {
                    let names = pair.cells.map(|cell| findings.name_of(findings.cells[cell].cell));
                    let named = by_names.get(&(names, clash.rule)).into_iter().flatten().copied();
                    matches.extend(named.filter(|&position| {
                        let waiver = &self.0[position];
                        waiver.fits_arrangement(pair)
                            && waiver.fits(clash.code, at, findings.layout.unit)
                    }));
                }
                matches.iter().for_each(|&position| used[position] = true);
                clash.violation.waived =
                    matches.iter().min().map(|&first| (&*self.0[first].reason).into());
            }
        }
    }

    fn unused(&self, findings: &Findings, used: &[bool], abutted: bool) -> Vec<Warning> {
        let warn = |(index, miss): (usize, Option<Miss>)| {
            let (miss, waiver) = (miss.filter(|_| !used[index])?, &self.0[index]);
            let (cell, rule) = (waiver.cell.clone(), waiver.rule.clone());
            Some(Warning::UnusedWaiver { number: index + 1, cell, rule, miss })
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
    fn reasons_to_miss(&self, findings: &Findings, abutted: bool) -> Vec<Option<Miss>> {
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
            let cells =
                || [&waiver.cell].into_iter().chain(&waiver.beside).map(|name| ids.get(&**name));
            let rule = &*waiver.rule;
            let is_routing = findings.deck.routings.iter().any(|routing| routing.name == rule);
            Some(if cells().any(|cell| cell.is_none()) {
                Miss::NoCell
            } else if findings.rule_named(rule).is_none() && !is_routing && rule != "outline" {
                Miss::NoRule
            } else if !ran.contains(&rule)
                || cells().flatten().any(|&cell| !checked[cell])
                || (waiver.beside.is_some() && !abutted)
            {
                return None;
            } else {
                Miss::Gone { has_code: waiver.code.is_some() }
            })
        };
        self.0.iter().map(reason).collect()
    }
}

fn cell_ids<'a>(findings: &Findings<'a>) -> FxHashMap<&'a str, CellId> {
    findings.layout.cells.iter().map(|cell| cell.name.as_str()).zip(0..).collect()
}
