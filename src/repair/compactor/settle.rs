//! The least movement that meets a system's constraints.
//!
//! Minimising a weighted sum of distances under difference constraints is the dual of a
//! minimum-cost flow. Think of the flow as force: each variable is pulled towards where it would
//! like to be, and a constraint without slack passes force on. Successive shortest paths then let
//! everything slide until the forces balance.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::clause::{GROUND, Var};
use super::system::{Arc, System};

const RIGID: i64 = i64::MAX / 4;

/// Costs `weight` for each unit by which `moves[b] - moves[a]` differs from `rest`.
#[derive(Clone, Copy, Debug)]
pub(in crate::repair) struct Spring {
    pub a: Var,
    pub b: Var,
    pub rest: i64,
    pub weight: i64,
}

impl System {
    /// The moves that strain the springs least. `None` if the cell cannot take up its growth.
    pub fn settle(&mut self, springs: &[Spring]) -> Option<Vec<i64>> {
        self.fill().then_some(())?;
        // Once things have slid back, other options of a clause may leave them more room.
        for _ in 0..3 {
            let moves = Forces::new(&self.arcs, springs, self.moves.clone()).balanced();
            if moves == self.moves {
                break;
            }
            (0..).zip(moves).for_each(|(var, to)| self.set_move(var, to));
            for index in 0..self.clauses.len() {
                if self.clauses[index].options.len() > 1 {
                    let option = self.clauses[index].loosest(&self.moves);
                    (2 * index as u32..).zip(option).for_each(|(arc, to)| self.set_least(arc, to));
                }
            }
        }
        Some(self.moves.clone())
    }
}

/// An arc that carries force: none while it has slack, and all that it can while it is breached.
struct Strut {
    arc: Arc,
    force: i64,
    capacity: i64,
}

struct Forces {
    moves: Vec<i64>,
    struts: Vec<Strut>,
    around: Vec<Vec<u32>>,
    /// By variable, the force that is not yet passed on. Positive pushes it up.
    excess: Vec<i64>,
    distance: Vec<(i64, u32)>,
}

impl Forces {
    fn new(arcs: &[Arc], springs: &[Spring], moves: Vec<i64>) -> Self {
        let soft = springs.iter().flat_map(|&Spring { a, b, rest, weight }| {
            [Arc { from: a, to: b, least: rest }, Arc { from: b, to: a, least: -rest }]
                .map(|arc| (arc, weight))
        });
        let (mut around, mut excess) = (vec![Vec::new(); moves.len()], vec![0; moves.len()]);
        let mut struts = Vec::new();
        for (arc, capacity) in soft.chain(arcs.iter().map(|&arc| (arc, RIGID))) {
            let (from, to) = (arc.from as usize, arc.to as usize);
            if from != to && arc.least > -RIGID / 2 {
                let force = if moves[to] - moves[from] < arc.least { capacity } else { 0 };
                excess[to] += force;
                excess[from] -= force;
                [from, to].into_iter().for_each(|end| around[end].push(struts.len() as u32));
                struts.push(Strut { arc, force, capacity });
            }
        }
        Self { distance: vec![(i64::MAX, 0); moves.len()], moves, struts, around, excess }
    }

    fn balanced(mut self) -> Vec<i64> {
        // The ground takes any force, so a search never has to pass through it.
        for var in 1..self.moves.len() as Var {
            while self.excess[var as usize] != 0 && self.slide(var) {}
        }
        self.moves
    }

    /// What a strut can still pass on from `var`, moving up or down, and the way until it does.
    fn passage(&self, strut: u32, var: Var, sign: i64) -> (Var, i64, i64) {
        let Strut { arc, force, capacity } = self.struts[strut as usize];
        let slack = self.moves[arc.to as usize] - self.moves[arc.from as usize] - arc.least;
        let next = if arc.from == var { arc.to } else { arc.from };
        if (arc.from == var) == (sign > 0) {
            (next, capacity - force, slack)
        } else {
            (next, force, -slack)
        }
    }

    /// Moves the variable with its force until something can take that up, and hands it over.
    fn slide(&mut self, start: Var) -> bool {
        let sign = self.excess[start as usize].signum();
        let (mut queue, mut seen) = (BinaryHeap::from([Reverse((0, start))]), vec![start]);
        let mut stop = None;
        self.distance[start as usize] = (0, 0);
        while let Some(Reverse((way, var))) = queue.pop() {
            if way > self.distance[var as usize].0 {
                continue;
            }
            if var == GROUND || self.excess[var as usize] * sign < 0 {
                stop = Some((way, var));
                break;
            }
            for &strut in &self.around[var as usize] {
                let (next, room, length) = self.passage(strut, var, sign);
                let known = &mut self.distance[next as usize];
                if room > 0 && way + length < known.0 {
                    seen.extend((known.0 == i64::MAX).then_some(next));
                    *known = (way + length, strut);
                    queue.push(Reverse((way + length, next)));
                }
            }
        }
        if let Some((_, end)) = stop {
            self.hand_over(start, end, sign);
        }
        for var in seen {
            let way = std::mem::replace(&mut self.distance[var as usize].0, i64::MAX);
            self.moves[var as usize] += sign * stop.map_or(0, |stop| (stop.0 - way).max(0));
        }
        stop.is_some()
    }

    fn hand_over(&mut self, start: Var, end: Var, sign: i64) {
        let taken = if end == GROUND { RIGID } else { self.excess[end as usize].abs() };
        let mut force = self.excess[start as usize].abs().min(taken);
        let (mut path, mut var) = (Vec::new(), end);
        while var != start {
            let strut = self.distance[var as usize].1;
            var = self.passage(strut, var, sign).0;
            force = force.min(self.passage(strut, var, sign).1);
            path.push((strut, var));
        }
        for (strut, var) in path {
            let strut = &mut self.struts[strut as usize];
            strut.force += if (strut.arc.from == var) == (sign > 0) { force } else { -force };
        }
        self.excess[start as usize] -= sign * force;
        self.excess[end as usize] += sign * force;
    }
}
