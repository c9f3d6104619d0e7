//! Bucket elimination (Dechter), fewest neighbours first.
//!
//! A table whose weights are all equal is dropped, with the ties that it would make. That peels off the
//! nodes that have a colour to spare, and parts the graph at bridges and cut vertices.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::tables::{self, Reduced, Scope, Sizes, Table, Tables, Term, Value, Variable};
use super::weight::{self, Weight};

/// A table of up to `NARROW` entries is always made. One of up to `WIDE` is made only where that
/// is likely to finish a region, which then has at most `REGION` variables left.
const NARROW: u64 = 20_000;
const WIDE: u64 = 1 << 21;
const REGION: usize = 96;
const WIDEST_SCOPE: usize = 14;
/// A variable in more terms, such as a rail, waits until it is in fewer.
pub(super) const HUB: usize = 48;

const LIVE: u32 = u32::MAX;
const DROPPED: u32 = u32::MAX - 1;
const NEVER: u8 = u8::MAX;

/// A given term, or one that was made from others.
struct Slot {
    /// The slot that it went into.
    parent: u32,
    term: Term,
}

/// How a slot was made.
struct Step {
    variable: Option<Variable>,
    least: Weight,
    best: Rc<[Value]>,
}

/// Terms that weigh this much at least, as eliminating their variables in this order shows.
#[derive(Clone, Default)]
pub(super) struct Part {
    pub least: Weight,
    pub terms: Vec<u32>,
    pub order: Vec<Variable>,
}

pub(super) struct Elimination<'s> {
    sizes: &'s [u8],
    slots: Vec<Slot>,
    /// For the slots after the given ones.
    steps: Vec<Step>,
    /// Stands in for a table that is no longer needed.
    spent: Rc<Table>,
    /// By variable: its slots, of which some may be gone, how many are not, its place in `waiting`, and
    /// whether it began as a hub.
    slots_of: Vec<SmallVec<[u32; 6]>>,
    live: Vec<u32>,
    width: Vec<u8>,
    was_hub: Vec<bool>,
    /// By the size of the scope that they would be eliminated in.
    waiting: [Vec<Variable>; WIDEST_SCOPE + 1],
    between_hubs: FxHashMap<Scope, u32>,
}

impl<'s> Elimination<'s> {
    /// Eliminates what it can. Wide tables are made until `tables` has done the work of `until`.
    pub fn run(sizes: &'s [u8], terms: Vec<Term>, tables: &mut Tables, until: u64) -> Self {
        let mut this = Self {
            sizes,
            slots: terms.into_iter().map(|term| Slot { parent: LIVE, term }).collect(),
            steps: Vec::new(),
            spent: tables.tabulated(tables::Kind::Node, [], &[], |_| 0),
            slots_of: vec![SmallVec::new(); sizes.len()],
            live: vec![0; sizes.len()],
            width: vec![NEVER; sizes.len()],
            was_hub: Vec::new(),
            waiting: Default::default(),
            between_hubs: FxHashMap::default(),
        };
        let given = this.slots.len() as u32;
        (0..given).for_each(|slot| this.list(slot));
        this.was_hub = this.live.iter().map(|&it| it as usize > HUB).collect();
        (0..given).for_each(|slot| this.add_to_its_like(slot, tables));
        (0..sizes.len() as Variable).rev().for_each(|variable| this.queue(variable));
        while let Some(width) = this.waiting.iter().position(|it| !it.is_empty()) {
            let variable = this.waiting[width].pop().expect("it is not empty");
            if usize::from(this.width[variable as usize]) != width {
                continue;
            }
            this.width[variable as usize] = NEVER;
            let Some(scope) = this.scope_around(variable) else { continue };
            let entries: u64 = scope.iter().map(|&it| u64::from(sizes[it as usize])).product();
            if entries <= NARROW
                || entries <= WIDE && tables.work < until && this.is_near_end(variable)
            {
                this.eliminate(variable, &scope, tables);
            }
        }
        (this.slots_of, this.between_hubs) = Default::default();
        this
    }

    fn list(&mut self, slot: u32) {
        for &variable in &self.slots[slot as usize].term.scope {
            self.slots_of[variable as usize].push(slot);
            self.live[variable as usize] += 1;
        }
    }

    /// The variables of all the terms that hold this one. `None` if there are too many.
    fn scope_around(&mut self, variable: Variable) -> Option<SmallVec<[Variable; 16]>> {
        (self.live[variable as usize] as usize <= HUB).then_some(())?;
        let (slots, mut scope) = (&mut self.slots_of[variable as usize], SmallVec::new());
        slots.retain(|slot| self.slots[*slot as usize].parent == LIVE);
        for other in slots.iter().flat_map(|&slot| &self.slots[slot as usize].term.scope) {
            if !scope.contains(other) {
                scope.push((scope.len() < WIDEST_SCOPE).then_some(*other)?);
            }
        }
        scope.sort_unstable();
        (!scope.is_empty()).then_some(scope)
    }

    fn queue(&mut self, variable: Variable) {
        let width = self.scope_around(variable).map_or(NEVER, |scope| scope.len() as u8);
        if std::mem::replace(&mut self.width[variable as usize], width) != width && width != NEVER {
            self.waiting[usize::from(width)].push(variable);
        }
    }

    fn is_near_end(&self, variable: Variable) -> bool {
        let (mut seen, mut next) = (FxHashSet::from_iter([variable]), vec![variable]);
        while let Some(variable) = next.pop().filter(|_| seen.len() <= REGION) {
            let slots = self.slots_of[variable as usize].iter().map(|&it| &self.slots[it as usize]);
            let others = slots.filter(|slot| slot.parent == LIVE).flat_map(|slot| &slot.term.scope);
            next.extend(others.filter(|&&it| !self.was_hub[it as usize] && seen.insert(it)));
        }
        seen.len() <= REGION
    }

    fn eliminate(&mut self, variable: Variable, scope: &[Variable], tables: &mut Tables) {
        let slots = std::mem::take(&mut self.slots_of[variable as usize]);
        let made = self.reduce(&slots, scope, Some(variable), tables);
        self.add_to_its_like(made, tables);
        scope.iter().filter(|&&it| it != variable).for_each(|&other| self.queue(other));
    }

    /// Terms between hubs would otherwise keep them hubs for ever.
    fn add_to_its_like(&mut self, slot: u32, tables: &mut Tables) {
        let Slot { parent, term: Term { scope, .. } } = &self.slots[slot as usize];
        if *parent != LIVE || scope.iter().any(|&it| self.live[it as usize] as usize <= HUB) {
            return;
        }
        let scope = scope.clone();
        let sum = match self.between_hubs.get(&scope) {
            Some(&like) if self.slots[like as usize].parent == LIVE => {
                self.reduce(&[like, slot], &scope, None, tables)
            }
            _ => slot,
        };
        self.between_hubs.insert(scope, sum);
    }

    /// Replaces the slots by a new one.
    fn reduce(
        &mut self,
        slots: &[u32],
        scope: &[Variable],
        variable: Option<Variable>,
        tables: &mut Tables,
    ) -> u32 {
        let sizes: Sizes = scope.iter().map(|&it| self.sizes[it as usize]).collect();
        let chosen = scope.iter().position(|&it| Some(it) == variable);
        let terms = slots.iter().map(|&slot| &self.slots[slot as usize].term);
        let Reduced { table, least, best } = tables.reduce(terms, (scope, &sizes), chosen);
        let made = self.slots.len() as u32;
        for &slot in slots {
            let slot = &mut self.slots[slot as usize];
            (slot.parent, slot.term.table) = (made, self.spent.clone());
            slot.term.scope.iter().for_each(|&it| self.live[it as usize] -= 1);
        }
        let parent = if table.is_some() { LIVE } else { DROPPED };
        let scope = scope.iter().copied().filter(|&it| Some(it) != variable).collect();
        let table = table.unwrap_or_else(|| self.spent.clone());
        self.slots.push(Slot { parent, term: Term { scope, table } });
        self.steps.push(Step { variable, least, best });
        if parent == LIVE {
            self.list(made);
        }
        made
    }

    /// What was taken off the tables. With the least of the terms that are left, it is the least weight.
    pub fn least(&self) -> Weight {
        weight::sum(self.steps.iter().map(|step| step.least))
    }

    /// The terms that are left, each with its slot.
    pub fn core(&self) -> impl Iterator<Item = (u32, &Term)> {
        let live = self.slots.iter().zip(0..).filter(|it| it.0.parent == LIVE);
        live.map(|(slot, number)| (number, &slot.term))
    }

    fn given(&self) -> usize {
        self.slots.len() - self.steps.len()
    }

    /// Gives the eliminated variables their best values, once the others have theirs.
    pub fn complete(&self, values: &mut [Value]) {
        for (slot, step) in self.slots[self.given()..].iter().zip(&self.steps).rev() {
            if let Some(variable) = step.variable {
                values[variable as usize] =
                    step.best[tables::entry(&slot.term.scope, self.sizes, values)];
            }
        }
    }

    /// Parts that share no term, and weigh something. Each of the `cores` is a part made of the slots
    /// that are left, and takes in all that went into those.
    pub fn parts(&self, cores: Vec<Part>) -> Vec<Part> {
        let (mut part_of, mut count) = (vec![u32::MAX; self.slots.len()], cores.len() as u32);
        for (core, number) in cores.iter().zip(0..) {
            core.terms.iter().for_each(|&slot| part_of[slot as usize] = number);
        }
        let mut last: Vec<&[Variable]> = cores.iter().map(|core| &core.order[..]).collect();
        for (number, slot) in self.slots.iter().enumerate().rev() {
            if slot.parent < DROPPED {
                part_of[number] = part_of[slot.parent as usize];
            } else if part_of[number] == u32::MAX {
                (part_of[number], count) = (count, count + 1);
                last.push(&slot.term.scope);
            }
        }
        let mut least: Vec<Weight> = cores.iter().map(|core| core.least).collect();
        least.resize(count as usize, 0);
        for (step, &part) in self.steps.iter().zip(&part_of[self.given()..]) {
            least[part as usize] = least[part as usize].saturating_add(step.least);
        }
        let mut parts: FxHashMap<u32, Part> = FxHashMap::default();
        for (slot, &number) in part_of.iter().enumerate().filter(|it| least[*it.1 as usize] > 0) {
            let part = parts.entry(number).or_default();
            match slot.checked_sub(self.given()) {
                Some(step) => part.order.extend(self.steps[step].variable),
                None => part.terms.push(slot as u32),
            }
        }
        let finished = (0..count).filter_map(|number| {
            let mut part = parts.remove(&number)?;
            part.order.extend(last[number as usize]);
            Some(Part { least: least[number as usize], ..part })
        });
        finished.collect()
    }
}
