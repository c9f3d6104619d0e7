//! The least movement that meets a system's constraints.
//!
//! Minimising a weighted sum of distances under difference constraints is the dual of a
//! minimum-cost flow, in which the moves are the potentials. It is solved by successive shortest paths.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::iter::{repeat, successors};

use super::clause::{SIZE, Var};
use super::system::{Arc, System};
use crate::geometry::Groups;

const UNBOUNDED: i64 = i64::MAX / 4;

/// Costs `weight` for each unit by which `moves[b] - moves[a]` differs from `target`.
#[derive(Clone, Copy, Debug)]
pub(in crate::repair) struct DisplacementCost {
    pub a: Var,
    pub b: Var,
    pub target: i64,
    pub weight: i64,
}

impl System {
    /// The moves that cost least. `None` if the cell cannot take up its growth.
    pub fn least_moves(&mut self, costs: &[DisplacementCost]) -> Option<Vec<i64>> {
        self.fill().then_some(())?;
        // Once things have slid back, other options of a clause may leave them more room.
        for _ in 0..3 {
            let moves = Network::new(&self.arcs, costs, self.moves.clone()).balanced();
            if moves == self.moves {
                break;
            }
            self.adopt(moves);
        }
        Some(self.moves.clone())
    }
}

/// An arc carries no flow while it has slack, and all that it can while it is breached.
struct Pipe {
    arc: Arc,
    flow: i64,
    capacity: i64,
}

struct Network {
    moves: Vec<i64>,
    pipes: Vec<Pipe>,
    around: Groups,
    /// By variable, the flow that is not yet passed on. Positive pushes it up.
    excess: Vec<i64>,
    distance: Vec<(i64, u32)>,
}

/// The ground and the outline are fixed and take any flow, so no search passes through them.
fn is_fixed(var: Var) -> bool {
    var <= SIZE[1]
}

impl Network {
    fn new(arcs: &[Arc], costs: &[DisplacementCost], moves: Vec<i64>) -> Self {
        let soft = costs.iter().flat_map(|&DisplacementCost { a, b, target, weight }| {
            [Arc { from: a, to: b, least: target }, Arc { from: b, to: a, least: -target }]
                .map(|arc| (arc, weight))
        });
        let (mut pipes, mut excess) = (Vec::new(), vec![0; moves.len()]);
        for (arc, capacity) in soft.chain(arcs.iter().map(|&arc| (arc, UNBOUNDED))) {
            let (from, to) = (arc.from as usize, arc.to as usize);
            if from != to && arc.least > -UNBOUNDED / 2 {
                let flow = if moves[to] - moves[from] < arc.least { capacity } else { 0 };
                excess[to] += flow;
                excess[from] -= flow;
                pipes.push(Pipe { arc, flow, capacity });
            }
        }
        let ends = pipes.iter().zip(0..).flat_map(|(it, id)| [(it.arc.from, id), (it.arc.to, id)]);
        let around = Groups::new(moves.len(), ends);
        Self { distance: vec![(i64::MAX, 0); moves.len()], moves, pipes, around, excess }
    }

    fn balanced(mut self) -> Vec<i64> {
        for var in SIZE[1] + 1..self.moves.len() as Var {
            while self.excess[var as usize] != 0 && self.augment(var) {}
        }
        self.moves
    }

    /// A pipe's other end, what it can still pass on from `var`, and the move that it takes first.
    fn residual(&self, pipe: u32, var: Var, sign: i64) -> (Var, i64, i64) {
        let Pipe { arc, flow, capacity } = self.pipes[pipe as usize];
        let slack = self.moves[arc.to as usize] - self.moves[arc.from as usize] - arc.least;
        let next = if arc.from == var { arc.to } else { arc.from };
        if (arc.from == var) == (sign > 0) {
            (next, capacity - flow, slack)
        } else {
            (next, flow, -slack)
        }
    }

    /// Moves the variable with its excess, and hands that to the nearest things that take it, for as
    /// long as the paths to them stay open. A later variable with an excess of its own takes any
    /// amount, so what presses on one constraint is gathered first and passed through it at once.
    fn augment(&mut self, start: Var) -> bool {
        let sign = self.excess[start as usize].signum();
        let (mut queue, mut seen, mut order) = (BinaryHeap::new(), vec![start], 0_u32);
        let (mut way, mut reached, mut is_passed_on) = (0, Some(start), false);
        self.distance[start as usize] = (0, 0);
        loop {
            for (var, &pipe) in
                reached.iter().flat_map(|&v| repeat(v).zip(&self.around[v as usize]))
            {
                let (next, room, step) = self.residual(pipe, var, sign);
                let known = &mut self.distance[next as usize];
                if room > 0 && way + step < known.0 {
                    if !is_fixed(next) {
                        seen.extend((known.0 == i64::MAX).then_some(next));
                        *known = (way + step, pipe);
                    }
                    order += 1;
                    queue.push(Reverse((way + step, order, pipe, var)));
                }
            }
            let Some(Reverse((total, _, pipe, var))) = queue.pop() else { break };
            let next = self.residual(pipe, var, sign).0;
            reached = Some(next).filter(|&next| self.distance[next as usize] == (total, pipe));
            way = total;
            let excess = self.excess[next as usize] * sign;
            if is_fixed(next) || reached.is_some() && (excess < 0 || excess > 0 && next > start) {
                let wanted = if is_fixed(next) || excess > 0 { UNBOUNDED } else { -excess };
                is_passed_on = true;
                if !self.hand_over(start, (pipe, var), wanted, sign) {
                    break;
                }
            }
        }
        for var in seen {
            let distance = std::mem::replace(&mut self.distance[var as usize].0, i64::MAX);
            self.moves[var as usize] += sign * (way - distance).max(0);
        }
        is_passed_on
    }

    /// Along the path that ends with this pipe from this variable. Returns whether the search can go on.
    fn hand_over(&mut self, start: Var, last: (u32, Var), wanted: i64, sign: i64) -> bool {
        let back = |&(_, var): &(u32, Var)| {
            let pipe = (var != start).then(|| self.distance[var as usize].1)?;
            Some((pipe, self.residual(pipe, var, sign).0))
        };
        let path: Vec<_> = successors(Some(last), back).collect();
        let (end, last_room, _) = self.residual(last.0, last.1, sign);
        let rooms = path.iter().map(|&(pipe, var)| self.residual(pipe, var, sign).1);
        let most = rooms
            .skip(usize::from(is_fixed(end)))
            .fold(self.excess[start as usize].abs(), i64::min);
        let flow = most.min(last_room).min(wanted);
        for (pipe, var) in path {
            let pipe = &mut self.pipes[pipe as usize];
            pipe.flow += if (pipe.arc.from == var) == (sign > 0) { flow } else { -flow };
        }
        self.excess[start as usize] -= sign * flow;
        self.excess[end as usize] += sign * flow;
        flow < most
    }
}
