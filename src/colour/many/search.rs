//! What is too wide to eliminate. Local search colours it, and windows round each fault are solved
//! exactly twice: with their surroundings held, to better the answer, and alone, to raise the bound.

use std::collections::{BinaryHeap, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::eliminate::{Elimination, HUB, Part};
use super::tables::{Tables, Term, Value, Variable};
use super::weight::{self, Weight};
use crate::partition::Groups;

/// In variables, tried in turn.
const WINDOWS: [usize; 9] = [6, 12, 20, 32, 48, 72, 110, 170, 260];
const MENDED: [usize; 2] = [110, 260];
/// The moves of one walk, for each variable of a window.
const MOVES: usize = 8;
/// For about this many moves, a variable does not go back to a value.
const TABU: usize = 5;
/// What a term of a window counts for, in table entries.
const WORK_PER_TERM: u64 = 200;

pub(super) struct Search<'s> {
    sizes: &'s [u8],
    terms: Vec<Term>,
    terms_of: Groups,
    values: &'s mut [Value],
    /// What is proved. By term, its part.
    parts: Vec<Option<Part>>,
    part_of: Vec<Option<u32>>,
    random: u64,
}

#[derive(Default)]
struct Window {
    variables: Vec<Variable>,
    numbers: FxHashMap<Variable, Variable>,
}

impl<'s> Search<'s> {
    pub fn new(sizes: &'s [u8], terms: Vec<Term>, values: &'s mut [Value]) -> Self {
        let pairs = terms.iter().zip(0..).flat_map(|(it, n)| it.scope.iter().map(move |&v| (v, n)));
        let (terms_of, part_of) = (Groups::new(sizes.len(), pairs), vec![None; terms.len()]);
        Self { sizes, terms, terms_of, values, parts: Vec::new(), part_of, random: 1 }
    }

    fn weight(&self, term: u32) -> Weight {
        self.terms[term as usize].weight(self.sizes, self.values)
    }

    fn weights(&self, terms: &[u32]) -> Weight {
        weight::sum(terms.iter().map(|&term| self.weight(term)))
    }

    fn below(&mut self, limit: usize) -> usize {
        self.random = self.random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.random >> 33) as usize % limit
    }

    /// Gives each variable its best value among those before it. The one with the clearest choice comes next.
    pub fn colour_greedily(&mut self) {
        let mut open: Vec<u8> = self.terms.iter().map(|term| term.scope.len() as u8).collect();
        let mut weights: Vec<SmallVec<[Weight; 4]>> =
            self.sizes.iter().map(|&it| smallvec![0; it.into()]).collect();
        let (mut waiting, mut time) = (BinaryHeap::new(), u64::MAX);
        let mut latest = vec![0; self.sizes.len()];
        for first in (0..self.sizes.len()).filter(|&it| !self.terms_of[it].is_empty()) {
            waiting.push((0, false, 0, first));
            while let Some((.., queued, variable)) = waiting.pop() {
                if latest[variable] != queued || weights[variable].is_empty() {
                    continue;
                }
                let own = std::mem::take(&mut weights[variable]);
                self.values[variable] =
                    (0..own.len()).min_by_key(|&it| own[it]).unwrap_or(0) as Value;
                for &term in &self.terms_of[variable] {
                    open[term as usize] -= 1;
                    let counts = open[term as usize] == 1;
                    let term = &self.terms[term as usize];
                    for other in term.scope.iter().map(|&it| it as usize) {
                        for (weight, value) in weights[other].iter_mut().zip(0..).filter(|_| counts)
                        {
                            self.values[other] = value;
                            *weight = weight.saturating_add(term.weight(self.sizes, self.values));
                        }
                        let mut sorted = weights[other].clone();
                        sorted.sort_unstable();
                        if let [least, second, .., most] = sorted[..] {
                            (time, latest[other]) = (time - 1, time);
                            waiting.push((second - least, least < most, latest[other], other));
                        }
                    }
                }
            }
        }
    }

    /// Until `tables` has done the work of `until`. Gives what is proved, if that is wanted.
    pub fn run(mut self, tables: &mut Tables, until: u64, proves: bool) -> Vec<Part> {
        for (size, round) in WINDOWS.into_iter().zip(0..) {
            let mut is_tried = vec![false; self.sizes.len()];
            for term in 0..self.terms.len() as u32 {
                // The first round mends what the greedy colouring broke, whatever the effort.
                if round > 0 && tables.work >= until {
                    break;
                }
                let scope = &self.terms[term as usize].scope;
                if !self.is_unexplained(term) || scope.iter().all(|&it| is_tried[it as usize]) {
                    continue;
                }
                let window = self.window_around(term, size);
                window.variables.iter().take(size / 4).for_each(|&it| is_tried[it as usize] = true);
                if proves {
                    self.prove(&window, tables, until);
                }
                if self.is_unexplained(term) {
                    self.improve(&window, tables);
                }
                if self.is_unexplained(term) {
                    tables.work += self.walk(term, MOVES * size);
                }
            }
        }
        self.parts.into_iter().flatten().collect()
    }

    /// Solves a window round each term that weighs more than `slight`, and keeps what saves more than that.
    /// Each window takes a bounded work, so all are tried.
    pub fn mend(mut self, tables: &mut Tables, slight: Weight) {
        let terms = 0..self.terms.len() as u32;
        for (size, term) in
            MENDED.into_iter().flat_map(|size| terms.clone().map(move |it| (size, it)))
        {
            if self.weight(term) <= slight {
                continue;
            }
            let window = self.window_around(term, size);
            let (terms, old) = (
                self.terms_in(&window),
                window.variables.iter().map(|&it| self.values[it as usize]),
            );
            let (old, before) = (Vec::from_iter(old), self.weights(&terms));
            self.improve(&window, tables);
            if self.weights(&terms).saturating_add(slight) >= before {
                window
                    .variables
                    .iter()
                    .zip(old)
                    .for_each(|(&it, old)| self.values[it as usize] = old);
            }
        }
    }

    fn part(&self, term: u32) -> Option<&Part> {
        self.parts[self.part_of[term as usize]? as usize].as_ref()
    }

    fn is_unexplained(&self, term: u32) -> bool {
        self.weight(term) > 0 && self.part(term).is_none_or(|it| it.least < self.weights(&it.terms))
    }

    /// Breadth first, with the whole of any part that it meets.
    fn window_around(&self, term: u32, size: usize) -> Window {
        let (mut window, mut waiting) = (Window::default(), VecDeque::from([term]));
        while let Some(term) = waiting.pop_front().filter(|_| window.variables.len() < size) {
            let part = self.part(term).map(|part| &part.order).filter(|it| it.len() <= 2 * size);
            for &variable in
                self.terms[term as usize].scope.iter().chain(part.into_iter().flatten())
            {
                window.numbers.entry(variable).or_insert_with(|| {
                    let terms = &self.terms_of[variable as usize];
                    waiting.extend(terms.iter().filter(|_| terms.len() <= HUB));
                    window.variables.push(variable);
                    0
                });
            }
        }
        // In the graph's order, so that no table has to be turned.
        let mut sorted = window.variables.clone();
        sorted.sort_unstable();
        window.numbers = sorted.into_iter().zip(0..).collect();
        window
    }

    /// The terms of the window's variables, hubs aside.
    fn terms_in(&self, window: &Window) -> Vec<u32> {
        let lists = window.variables.iter().map(|&it| &self.terms_of[it as usize]);
        let mut terms = Vec::from_iter(lists.filter(|it| it.len() <= HUB).flatten().copied());
        terms.sort_unstable();
        terms.dedup();
        terms
    }

    /// By the window's numbers: the variables, and their sizes.
    fn numbered(&self, window: &Window) -> (Vec<Variable>, Vec<u8>) {
        let mut variables = window.variables.clone();
        variables.sort_unstable();
        let sizes = variables.iter().map(|&it| self.sizes[it as usize]).collect();
        (variables, sizes)
    }

    fn improve(&mut self, window: &Window, tables: &mut Tables) {
        let (terms, (variables, sizes)) = (self.terms_in(window), self.numbered(window));
        let is_free = |variable: Variable| self.terms_of[variable as usize].len() <= HUB;
        let name = |it: Variable| {
            window.numbers.get(&it).copied().filter(|_| is_free(it)).ok_or(self.values[it as usize])
        };
        let held =
            terms.iter().map(|&it| tables.renamed(&self.terms[it as usize], self.sizes, name));
        let held = held.filter(|term| !term.scope.is_empty()).collect();
        tables.work += WORK_PER_TERM * terms.len() as u64;
        // What is too wide even here keeps its values.
        let mut values: Vec<Value> = variables.iter().map(|&it| self.values[it as usize]).collect();
        Elimination::run(&sizes, held, tables, 0).complete(&mut values);
        variables.iter().zip(values).for_each(|(&it, value)| self.values[it as usize] = value);
    }

    fn prove(&mut self, window: &Window, tables: &mut Tables, until: u64) {
        let holds =
            |variables: &[Variable]| variables.iter().all(|it| window.numbers.contains_key(it));
        let mut terms = self.terms_in(window);
        terms.retain(|&it| holds(&self.terms[it as usize].scope));
        let met: FxHashSet<u32> =
            terms.iter().filter_map(|&it| self.part_of[it as usize]).collect();
        let part = |number: &u32| self.parts[*number as usize].as_ref().expect("it holds a term");
        let inside: FxHashSet<u32> = met.into_iter().filter(|it| holds(&part(it).order)).collect();
        terms.retain(|&it| self.part_of[it as usize].is_none_or(|part| inside.contains(&part)));
        let proved = weight::sum(inside.iter().map(|it| part(it).least));
        if self.weights(&terms) <= proved {
            return;
        }
        let ((variables, sizes), name) = (self.numbered(window), |it| Ok(window.numbers[&it]));
        let alone =
            terms.iter().map(|&it| tables.renamed(&self.terms[it as usize], self.sizes, name));
        let alone = alone.collect();
        tables.work += WORK_PER_TERM * terms.len() as u64;
        let elimination = Elimination::run(&sizes, alone, tables, until);
        if elimination.least() <= proved {
            return;
        }
        for old in inside.into_iter().filter_map(|it| self.parts[it as usize].take()) {
            old.terms.iter().for_each(|&term| self.part_of[term as usize] = None);
        }
        for mut part in elimination.parts(Vec::new()) {
            part.terms.iter_mut().for_each(|it| *it = terms[*it as usize]);
            part.order.iter_mut().for_each(|it| *it = variables[*it as usize]);
            part.terms
                .iter()
                .for_each(|&it| self.part_of[it as usize] = Some(self.parts.len() as u32));
            self.parts.push(Some(part));
        }
    }

    /// Tabu search, which pushes a fault along until it meets room. Ends at the best that it passed. Gives its work.
    fn walk(&mut self, term: u32, moves: usize) -> u64 {
        let (mut faults, mut made) = (vec![term], Vec::<(usize, Value)>::new());
        let (mut change, mut best, mut work) = (0i128, (0i128, 0), 0);
        while made.len() < moves && !faults.is_empty() && best.0 == 0 {
            let fault = self.below(faults.len());
            if self.weight(faults[fault]) == 0 {
                faults.swap_remove(fault);
                continue;
            }
            let recent = made.len().saturating_sub(TABU + self.below(TABU));
            let mut chosen = None;
            for variable in self.terms[faults[fault] as usize].scope.clone() {
                let (variable, old) = (variable as usize, self.values[variable as usize]);
                let around =
                    |this: &Self| this.weights(&this.terms_of[variable]).min(1 << 120) as i128;
                let Some(before) = (self.terms_of[variable].len() <= HUB).then(|| around(self))
                else {
                    continue;
                };
                for value in (0..self.sizes[variable]).filter(|&it| it != old) {
                    if !made[recent..].contains(&(variable, value)) {
                        self.values[variable] = value;
                        let offer = (around(self) - before, self.below(64), variable, value);
                        chosen = Some(chosen.map_or(offer, |it| offer.min(it)));
                    }
                }
                self.values[variable] = old;
                work += 16 * self.terms_of[variable].len() as u64;
            }
            let Some((by, _, variable, value)) = chosen else { break };
            made.push((variable, std::mem::replace(&mut self.values[variable], value)));
            faults.extend(self.terms_of[variable].iter().filter(|&&it| self.weight(it) > 0));
            change = change.saturating_add(by);
            if change <= best.0 {
                best = (change, made.len());
            }
        }
        made.drain(best.1..).rev().for_each(|(variable, old)| self.values[variable] = old);
        work
    }
}
