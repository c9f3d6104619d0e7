//! Finds every section's plan, and makes each distinct one once.
//!
//! Three keys catch the repeats, each dearer to compute and wider than the last: the shapes around
//! a section, the zones that they make in it, and those zones in a standard pose.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::planner::{Case, Situation};
use super::posed::{Pose, Posed};
use super::recall::{Recall, each_with_state};
use super::{Kind, KnownPlans, Plan, Planner};
use crate::decompose::colouring::Offer;
use crate::geometry::{Part, Rect};

const AT_ONCE: usize = 1 << 10;

/// Plans by their numbers. That of a situation is `None` until it is made, and if it has no cut.
#[derive(Default)]
struct Catalogue {
    plans: Vec<Option<Plan>>,
    situations: FxHashMap<Situation, u32>,
}

impl Catalogue {
    fn number(&mut self, case: Case) -> Option<u32> {
        let mut add = |plan| {
            self.plans.push(plan);
            self.plans.len() as u32 - 1
        };
        match case {
            Case::Whole => None,
            Case::Common(it) => Some(*self.situations.entry(it).or_insert_with(|| add(None))),
            Case::Unique(plan) => Some(add(Some(*plan))),
        }
    }

    #[allow(clippy::mutable_key_type, reason = "a shape's caches take no part in its hash")]
    fn into_plans(mut self, planner: &Planner, known: Option<&KnownPlans>) -> Vec<Option<Plan>> {
        let posed =
            self.situations.into_par_iter().map(|(it, number)| (planner.posed(&it), number));
        let mut copies: FxHashMap<Posed, Vec<(Pose, u32)>> = FxHashMap::default();
        for ((posed, pose), number) in posed.collect::<Vec<_>>() {
            copies.entry(posed).or_default().push((pose, number));
        }
        let copies: Vec<_> = copies.into_iter().collect();
        let made = copies.into_par_iter().with_max_len(16).flat_map_iter(|(posed, copies)| {
            let plan = match known {
                Some(known) => known.of(planner.knife, posed),
                None => posed.plan(&planner.knife).into(),
            };
            copies
                .into_iter()
                .map(move |(pose, n)| (Option::as_ref(&plan).map(|plan| pose.undo(plan)), n))
        });
        made.collect::<Vec<_>>().into_iter().for_each(|(plan, n)| self.plans[n as usize] = plan);
        self.plans
    }
}

impl Planner {
    /// The distinct plans, and by section the one that cuts it.
    pub fn plan_all(
        &self,
        offer: &Offer,
        known: Option<&KnownPlans>,
    ) -> (Vec<Plan>, Vec<Option<u32>>) {
        let catalogue = Mutex::new(Catalogue::default());
        let count = self.sections.len();
        let firsts: Vec<usize> = (0..count).step_by(AT_ONCE).collect();
        let stretches = each_with_state(&firsts, Recall::new, |recall, &first| {
            let mut key = Vec::new();
            let number = |section: usize| {
                self.write_surroundings(section, &mut key);
                recall.get(&key, || {
                    let case = self.case(section, offer);
                    catalogue.lock().unwrap_or_else(PoisonError::into_inner).number(case)
                })
            };
            (first..count.min(first + AT_ONCE)).map(number).collect::<Vec<_>>()
        });
        let mut made =
            catalogue.into_inner().unwrap_or_else(PoisonError::into_inner).into_plans(self, known);
        // Threads numbered the plans in any order, so they are numbered again as the sections meet them.
        let (mut plans, mut numbers) = (Vec::new(), vec![None; made.len()]);
        let mut renumber = |number: u32| {
            *numbers[number as usize].get_or_insert_with(|| {
                plans.push(made[number as usize].take()?);
                Some(plans.len() as u32 - 1)
            })
        };
        let mut planned = Vec::with_capacity(count);
        for stretch in stretches {
            planned.extend(stretch.into_iter().map(|number| renumber(number?)));
        }
        (plans, planned)
    }

    /// All that [`Self::case`] reads, seen from the section's origin. Each list starts with its length.
    fn write_surroundings(&self, section: usize, key: &mut Vec<i64>) {
        let (sections, origin) = (&self.sections, self.origin(section));
        let (parts, drawn) = (sections.layer.parts(), sections.get(section));
        let part = |Part { shape, at }| [shape.into(), at.x - origin.x, at.y - origin.y];
        let rect = |rect: Rect| {
            let Rect { left, bottom, right, top } = rect.moved(-origin);
            [-1, left, bottom, right, top]
        };
        key.clear();
        key.extend(part(parts[section]));
        match sections.foot(section) {
            Some(foot) => key.extend(rect(foot)),
            None if sections.kinds[section] == Kind::Trunk => return,
            None => key.push((sections.kinds[section] == Kind::Crowded).into()),
        }
        key.push(sections.neighbours[section].len() as i64);
        for &other in &sections.neighbours[section] {
            // No two sections see a whole trunk alike, but only its nearest stretch makes zones.
            if sections.kinds[other as usize] == Kind::Trunk && drawn.shape.is_rectilinear() {
                let within_reach = drawn.bounds().grown(self.knife.reach.ceil());
                key.extend(rect(sections.get(other as usize).bounds().between(within_reach)));
            } else {
                key.extend(part(parts[other as usize]));
            }
        }
        for marks in self.markers.parts_on(section) {
            key.push(marks.len() as i64);
            marks.for_each(|mark| key.extend(part(mark)));
        }
    }
}
