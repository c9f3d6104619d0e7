//! Difference constraints with alternatives, kept feasible as they are added.
//!
//! A variable is how far something has moved from where it was drawn, along one axis.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use num_integer::Integer;
use smallvec::SmallVec;

use super::clause::{Clause, FREE, GROUND, Reason, SIZE, Var};
use crate::geometry::Rect;

/// How many alternatives may be switched in a chain to make way for one constraint.
const DEPTH: u32 = 2;
/// How many blocking paths one constraint may break, and how many ways it may try for each.
const PATHS: usize = 10;
const TRIES: usize = 6;
/// Arcs that one constraint may look at before it takes only the ways that need no move.
const PATIENCE: u64 = 100_000;

/// `moves[to] - moves[from] >= least`. Clause `c` owns arcs `2c` and `2c + 1`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arc {
    pub from: Var,
    pub to: Var,
    pub least: i64,
}

#[derive(Clone, Copy)]
enum Change {
    Move(Var, i64),
    Least(u32, i64),
    Added,
}

/// A chain of constraints that is too long by `excess`.
#[derive(Clone, Debug, Default)]
pub(in crate::repair) struct CriticalPath {
    arcs: Vec<u32>,
    excess: i64,
}

pub(in crate::repair) struct System {
    pub(super) moves: Vec<i64>,
    pub(super) arcs: Vec<Arc>,
    clauses: Vec<Clause>,
    /// By variable: the arcs that enter it, and those that leave it.
    adjacent: Vec<[Vec<u32>; 2]>,
    /// As drawn.
    pub extent: Rect,
    /// By axis, the step in which the cell may grow, if it may.
    pub steps: [Option<i64>; 2],
    log: Vec<Change>,
    /// The clauses that the search in hand has switched, and may not switch back.
    switched: Vec<u32>,
    /// The least growth that would have unblocked a path: area, axis and new limit.
    hint: Option<(i128, usize, i64)>,
    distance: Vec<(i64, u32)>,
    /// Counts arcs looked at.
    pub work: u64,
    patient_until: u64,
}

/// The system as it was at some time.
#[derive(Clone, Copy)]
pub(in crate::repair) struct Checkpoint(usize);

impl System {
    pub fn new(variables: usize, extent: Rect, steps: [Option<i64>; 2]) -> Self {
        let mut system = Self {
            moves: vec![0; variables],
            arcs: Vec::new(),
            clauses: Vec::new(),
            adjacent: vec![Default::default(); variables],
            extent,
            steps,
            log: Vec::new(),
            switched: Vec::new(),
            hint: None,
            distance: vec![(i64::MAX, 0); variables],
            work: 0,
            patient_until: 0,
        };
        // Clauses 0 and 1, whose first arcs limit the growth.
        SIZE.into_iter().for_each(|size| system.assume(Clause::tie(GROUND, size, Reason::Size)));
        system
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.log.len())
    }

    pub fn restore(&mut self, checkpoint: Checkpoint) {
        for change in self.log.drain(checkpoint.0..).rev() {
            match change {
                Change::Move(var, old) => self.moves[var as usize] = old,
                Change::Least(arc, old) => self.arcs[arc as usize].least = old,
                Change::Added => {
                    self.clauses.pop();
                    for arc in self.arcs.drain(self.arcs.len() - 2..).filter(|a| a.from != a.to) {
                        self.adjacent[arc.to as usize][0].pop();
                        self.adjacent[arc.from as usize][1].pop();
                    }
                }
            }
        }
    }

    /// How far, in all, the things that moved since a checkpoint are from where they were drawn.
    pub fn disturbance(&self, since: Checkpoint) -> i64 {
        let first_move = |change: &Change| match *change {
            Change::Move(var, 0) => Some(self.moves[var as usize].abs()),
            _ => None,
        };
        self.log[since.0..].iter().filter_map(first_move).sum()
    }

    /// Adds a clause that holds as things stand.
    pub fn assume(&mut self, clause: Clause) {
        let option = clause.loosest(&self.moves);
        debug_assert!(clause.holds(&self.moves));
        self.push(clause, option);
    }

    /// Adds a clause and moves things to meet it, growing the cell only if nothing else will do.
    /// After a failure the caller must restore a checkpoint.
    pub fn require(&mut self, clause: &Clause) -> Result<Option<CriticalPath>, CriticalPath> {
        if clause.holds(&self.moves) {
            self.assume(clause.clone());
            return Ok(None);
        }
        let (id, mut options) = (self.clauses.len() as u32, clause.options.clone());
        options.sort_by_key(|&option| clause.shortfall(option, &self.moves));
        self.push(clause.clone(), [FREE; 2]);
        let mut first_block = None;
        for _ in 0..PATHS {
            (self.hint, self.patient_until) = (None, self.work + PATIENCE);
            for &option in &options {
                self.switched.clear();
                match self.switch(id, option, DEPTH) {
                    Ok(()) => return Ok(first_block),
                    Err(path) => _ = first_block.get_or_insert(path),
                }
            }
            let Some((_, axis, limit)) = self.hint else { break };
            self.allow_growth(axis, limit);
        }
        Err(first_block.unwrap_or_default())
    }

    /// Lets a tie stretch: only its lower bound stays.
    pub fn release(&mut self, clause: usize) {
        self.set_least(2 * clause as u32, FREE);
    }

    pub fn len(&self) -> usize {
        self.clauses.len()
    }

    fn limits(&self) -> [i64; 2] {
        [0, 1].map(|axis| -self.arcs[2 * axis].least)
    }

    pub fn added_area(&self) -> i128 {
        let ([x, y], old) = (self.limits(), self.extent);
        Rect { right: old.right + x, top: old.top + y, ..old }.area() - old.area()
    }

    pub fn allow_growth(&mut self, axis: usize, by: i64) {
        if let Some(step) = self.steps[axis] {
            let limit = Integer::next_multiple_of(&by, &step);
            self.set_least(2 * axis as u32, -limit.max(self.limits()[axis]));
        }
    }

    /// Takes back the growth that turned out not to be needed.
    pub fn shrink(&mut self) {
        for axis in 0..2 {
            let Some(step) = self.steps[axis] else { continue };
            let mut limit = 0;
            while limit < self.limits()[axis] {
                self.switched.clear();
                self.patient_until = self.work + PATIENCE;
                let checkpoint = self.checkpoint();
                let Err(path) = self.raise(2 * axis as u32, -limit, 1) else { break };
                self.restore(checkpoint);
                limit += Integer::next_multiple_of(&path.excess, &step);
            }
        }
    }

    /// Makes the cell exactly as large as it may be, so that it grows in whole steps.
    pub(super) fn fill(&mut self) -> bool {
        (0..2).all(|axis| self.raise(2 * axis as u32 + 1, self.limits()[axis], 1).is_ok())
    }

    /// Takes moves that meet every arc, and puts each clause on the option that leaves most room.
    pub(super) fn adopt(&mut self, moves: Vec<i64>) {
        (0..).zip(moves).for_each(|(var, to)| self.set_move(var, to));
        for index in 0..self.clauses.len() {
            if self.clauses[index].options.len() > 1 {
                let option = self.clauses[index].loosest(&self.moves);
                (2 * index as u32..).zip(option).for_each(|(arc, to)| self.set_least(arc, to));
            }
        }
    }

    pub fn reasons<'s>(&'s self, path: &'s CriticalPath) -> impl Iterator<Item = Reason> + 's {
        let clauses = path.arcs.iter().filter_map(|&arc| self.clauses.get(arc as usize / 2));
        clauses.map(|clause| clause.reason)
    }

    fn push(&mut self, clause: Clause, option: [i64; 2]) {
        for ([from, to], least) in clause.ends.into_iter().zip(option) {
            if from != to {
                self.adjacent[to as usize][0].push(self.arcs.len() as u32);
                self.adjacent[from as usize][1].push(self.arcs.len() as u32);
            }
            self.arcs.push(Arc { from, to, least });
        }
        self.clauses.push(clause);
        self.log.push(Change::Added);
    }

    fn set_least(&mut self, arc: u32, least: i64) {
        let old = std::mem::replace(&mut self.arcs[arc as usize].least, least);
        self.log.push(Change::Least(arc, old));
    }

    fn set_move(&mut self, var: Var, to: i64) {
        let old = std::mem::replace(&mut self.moves[var as usize], to);
        self.log.push(Change::Move(var, old));
    }

    /// Puts a clause on another of its options. Nothing changes if that fails.
    fn switch(&mut self, clause: u32, option: [i64; 2], depth: u32) -> Result<(), CriticalPath> {
        let (checkpoint, switched) = (self.checkpoint(), self.switched.len());
        self.switched.push(clause);
        let arcs = [2 * clause, 2 * clause + 1].into_iter().zip(option);
        for (arc, least) in arcs.clone() {
            self.set_least(arc, least.min(self.arcs[arc as usize].least));
        }
        let result = arcs.into_iter().try_for_each(|(arc, least)| self.raise(arc, least, depth));
        if result.is_err() {
            self.restore(checkpoint);
            self.switched.truncate(switched);
        }
        result
    }

    /// Tightens an arc. Where a path blocks it, a pair on that path may step aside along the other axis.
    fn raise(&mut self, arc: u32, least: i64, depth: u32) -> Result<(), CriticalPath> {
        for _ in 0..PATHS {
            let Err(path) = self.tighten(arc, least) else { return Ok(()) };
            self.note_growth(&path);
            let ways = self.ways_round(&path);
            let depth = if self.work < self.patient_until { depth } else { 0 };
            let affordable = ways.into_iter().filter(|way| depth > 0 || way.0 == 0).take(TRIES);
            let mut ways = affordable.map(|way| (way.1, way.2));
            if !ways.any(|(clause, way)| self.switch(clause, way, depth.saturating_sub(1)).is_ok())
            {
                return Err(path);
            }
        }
        self.tighten(arc, least).inspect_err(|path| self.note_growth(path))
    }

    /// The options that would shorten the path, nearest to holding first.
    fn ways_round(&self, path: &CriticalPath) -> SmallVec<[(i64, u32, [i64; 2]); 8]> {
        let mut ways = SmallVec::new();
        for &arc in path.arcs.iter().filter(|&&arc| !self.switched.contains(&(arc / 2))) {
            let (clause, least) = (&self.clauses[arc as usize / 2], self.arcs[arc as usize].least);
            let looser = clause.options.iter().filter(|option| option[arc as usize % 2] < least);
            let choices = looser.filter(|_| clause.options.len() > 1);
            ways.extend(choices.map(|&way| (clause.shortfall(way, &self.moves), arc / 2, way)));
        }
        ways.sort_unstable();
        ways
    }

    fn note_growth(&mut self, path: &CriticalPath) {
        for axis in (0..2).filter(|&axis| path.arcs.contains(&(2 * axis as u32))) {
            let Some(step) = self.steps[axis] else { continue };
            let more = Integer::next_multiple_of(&path.excess, &step);
            let area =
                i128::from(more) * i128::from([self.extent.height(), self.extent.width()][axis]);
            let hint = (area, axis, self.limits()[axis] + more);
            self.hint = Some(self.hint.map_or(hint, |known| known.min(hint)));
        }
    }

    /// Pushes the arc's far end as far as it can go, then pulls back the near end for the rest.
    fn tighten(&mut self, id: u32, least: i64) -> Result<(), CriticalPath> {
        let Arc { from, to, .. } = self.arcs[id as usize];
        let mut excess = least - (self.moves[to as usize] - self.moves[from as usize]);
        let (checkpoint, mut arcs) = (self.checkpoint(), Vec::new());
        for (start, other, onwards) in [(to, from, true), (from, to, false)] {
            if excess > 0 {
                let (moved, stop) = self.propagate(start, other, onwards, excess, &mut arcs);
                excess -= moved;
                if stop == Some(other) {
                    break;
                }
            }
        }
        if excess > 0 {
            self.restore(checkpoint);
            return Err(CriticalPath { arcs, excess });
        }
        self.set_least(id, least);
        Ok(())
    }

    /// Moves `start` by up to `by`, with all that it bears on, until that would move the ground or
    /// `other`. Returns how far it went and what stopped it, and adds the path there to `path`.
    fn propagate(
        &mut self,
        start: Var,
        other: Var,
        onwards: bool,
        by: i64,
        path: &mut Vec<u32>,
    ) -> (i64, Option<Var>) {
        let (mut queue, mut seen) = (BinaryHeap::from([Reverse((0, 0, start))]), vec![start]);
        let (mut moved, mut stop) = (by, None);
        self.distance[start as usize] = (0, 0);
        if start == GROUND || start == other {
            (moved, stop) = (0, Some(start));
        }
        while let Some(Reverse((slack, _, var))) = queue.pop().filter(|next| next.0.0 < moved) {
            if slack > self.distance[var as usize].0 {
                continue;
            }
            for &id in &self.adjacent[var as usize][usize::from(onwards)] {
                self.work += 1;
                let Arc { from, to, least } = self.arcs[id as usize];
                let next = if onwards { to } else { from };
                let total = slack + self.moves[to as usize] - self.moves[from as usize] - least;
                let known = &mut self.distance[next as usize];
                if total < moved.min(known.0) {
                    seen.extend((known.0 == i64::MAX).then_some(next));
                    *known = (total, id);
                    if next != GROUND && next != other {
                        // Breadth first among equals, since what blocks is mostly near.
                        queue.push(Reverse((total, seen.len() as u32, next)));
                        continue;
                    }
                    (moved, stop) = (total, Some(next));
                    if total == slack {
                        break;
                    }
                }
            }
        }
        let mut var = stop.unwrap_or(start);
        while var != start {
            let id = self.distance[var as usize].1;
            path.push(id);
            var = if onwards { self.arcs[id as usize].from } else { self.arcs[id as usize].to };
        }
        for var in seen {
            let slack = std::mem::replace(&mut self.distance[var as usize].0, i64::MAX);
            if slack < moved {
                let step = if onwards { moved - slack } else { slack - moved };
                self.set_move(var, self.moves[var as usize] + step);
            }
        }
        (moved, stop)
    }
}
