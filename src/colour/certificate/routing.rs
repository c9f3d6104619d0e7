//! Routes each fix of the answer round an odd cycle of edges that hold. A route that finds no room
//! displaces others, and the places that are fought over grow dearer, as in a router.

use std::collections::VecDeque;

use super::cases::Edges;
use super::ledger::{Evidence, Ledger};
use crate::colour::graph::Arc;
use crate::colour::{Colour, Node, Solution};

/// What it costs a route to use a fix, and to displace another from one.
const STEP: u32 = 2;
const DISPLACING: u32 = 6;
/// How often a fix may displace others, and after how many times it does so by halves.
const TRIES: u8 = 40;
const WHOLE_TRIES: u8 = 8;
/// The edges of a node that a search follows in one turn.
const AT_ONCE: usize = 16;
const NO_EDGE: u32 = u32::MAX;

/// How a search reached a node, from one end of the route.
#[derive(Clone, Copy, Default)]
struct Label {
    search: u32,
    distance: u32,
    edge: u32,
}

/// A distance, a node, the end that it was reached from, and how many of its edges are done.
type Waiting = (u32, Node, usize, usize);

/// Turns are small numbers, so each has a list of its own.
#[derive(Default)]
struct Queue {
    lists: Vec<VecDeque<Waiting>>,
    /// The lists outside these turns are empty.
    turns: std::ops::Range<usize>,
}

impl Queue {
    fn push(&mut self, turn: u32, waiting: Waiting) {
        let turn = turn as usize;
        if self.lists.len() <= turn {
            self.lists.resize_with(turn + 1, VecDeque::new);
        }
        self.lists[turn].push_back(waiting);
        self.turns = self.turns.start.min(turn)..self.turns.end.max(turn + 1);
    }

    fn pop(&mut self) -> Option<(u32, Waiting)> {
        while !self.turns.is_empty() {
            match self.lists[self.turns.start].pop_front() {
                Some(waiting) => return Some((self.turns.start as u32, waiting)),
                None => self.turns.start += 1,
            }
        }
        None
    }

    fn clear(&mut self) {
        self.lists[std::mem::take(&mut self.turns)].iter_mut().for_each(VecDeque::clear);
    }
}

struct Router<'l, 'p> {
    ledger: &'l mut Ledger<'p>,
    colours: &'l [Colour],
    /// By fix: whether it is paid, and how often it was fought over.
    is_paid: Vec<bool>,
    history: Vec<u32>,
    labels: Vec<[Label; 2]>,
    search: u32,
    queue: Queue,
    /// By end, how many of the queue's entries are its own.
    pending: [u32; 2],
    /// The shortest route so far, and the node where its halves meet.
    best: (u32, Node),
}

pub(super) fn route(ledger: &mut Ledger, solution: &Solution) {
    let (mut is_paid, history) = (vec![false; ledger.room.len()], vec![0; ledger.room.len()]);
    ledger.paid.iter().for_each(|&fix| is_paid[fix as usize] = true);
    let (mut waiting, mut tries) = (VecDeque::from(ledger.paid.clone()), vec![0; is_paid.len()]);
    let (labels, colours) = (vec![Default::default(); ledger.problem.nodes], &solution.colours[..]);
    let mut router = Router {
        ledger,
        colours,
        is_paid,
        history,
        labels,
        search: 0,
        queue: Queue::default(),
        pending: [0; 2],
        best: (0, 0),
    };
    while let Some(fix) = waiting.pop_front() {
        while router.ledger.room[fix as usize] > 0
            && let Some(cycle) = router.cycle(fix, tries[fix as usize] < TRIES)
        {
            let ledger = &mut *router.ledger;
            let fixes = ledger.fixes_of(&cycle);
            let rooms = fixes.iter().map(|&it| ledger.room[it as usize]);
            let mut amount = rooms.filter(|&room| room > 0).min().unwrap_or(0);
            let full: Edges =
                fixes.into_iter().filter(|&it| ledger.room[it as usize] == 0).collect();
            for &it in &full {
                amount = amount.min(ledger.entry(ledger.users[it as usize][0]).amount);
                router.history[it as usize] += 1;
            }
            tries[fix as usize] += u8::from(!full.is_empty());
            if !full.is_empty() && tries[fix as usize] > WHOLE_TRIES {
                amount = (amount / 2 / ledger.half).max(1) * ledger.half;
            }
            for &it in &full {
                while ledger.room[it as usize] < amount {
                    let displaced = ledger.take(ledger.users[it as usize][0]);
                    waiting.extend(
                        displaced
                            .charges
                            .iter()
                            .map(|it| it.0)
                            .filter(|&it| router.is_paid[it as usize]),
                    );
                    if let Evidence::Cycle(had, cycle) = displaced.evidence
                        && had > amount
                    {
                        ledger.add_cycle(had - amount, cycle);
                    }
                }
            }
            ledger.add_cycle(amount, cycle);
        }
    }
}

impl Router<'_, '_> {
    /// `None` if the route may not use the fix.
    fn toll(&self, fix: Option<u32>, may_displace: bool) -> Option<u32> {
        let Some(fix) = fix.map(|fix| fix as usize) else { return Some(0) };
        match self.ledger.room[fix] {
            _ if self.is_paid[fix] => None,
            0 => may_displace.then(|| DISPLACING + 2 * self.history[fix]),
            _ => Some(self.history[fix] / 2),
        }
    }

    fn reach(&mut self, node: Node, end: usize, distance: u32, edge: u32) {
        let [own, other] = [end, 1 - end].map(|end| self.labels[node as usize][end]);
        if own.search == self.search && own.distance <= distance {
            return;
        }
        self.labels[node as usize][end] = Label { search: self.search, distance, edge };
        if other.search == self.search {
            self.best = self.best.min((distance + other.distance, node));
        }
        // A rail is searched from last, and routes mostly meet on it before that.
        let turn = distance + (self.ledger.adjacency.of(node).len() / AT_ONCE).min(4) as u32;
        self.pending[end] += 1;
        self.queue.push(turn, (distance, node, end, 0));
    }

    fn cross(&mut self, arc: Arc, end: usize, distance: u32, may_displace: bool) {
        if let Some(edge) = self.toll(Some(arc.edge()), may_displace)
            && let Some(node) = self.toll(self.ledger.removal_of(arc.to), may_displace)
        {
            self.reach(arc.to, end, distance + STEP + edge + node, arc.edge());
        }
    }

    /// A cheap odd cycle whose only paid fix is this one, sought from both its ends.
    fn cycle(&mut self, fix: u32, may_displace: bool) -> Option<Edges> {
        let (ends, is_edge) =
            (self.ledger.nodes_of(fix), (fix as usize) < self.ledger.problem.edges.len());
        (self.search, self.best) = (self.search + 1, (u32::MAX, 0));
        self.queue.clear();
        self.pending = [0; 2];
        if is_edge {
            for (end, node) in ends.into_iter().enumerate() {
                self.toll(self.ledger.removal_of(node), may_displace)?;
                self.reach(node, end, 0, NO_EDGE);
            }
        } else {
            // The cycle leaves a removed node by an edge that its colour breaks, and returns by one that it keeps.
            for index in 0..self.ledger.adjacency.of(ends[0]).len() {
                let arc = self.ledger.adjacency.of(ends[0])[index];
                let differ = self.colours[ends[0] as usize] != self.colours[arc.to as usize];
                self.cross(arc, usize::from(differ == arc.differ()), 0, may_displace);
            }
        }
        while !self.pending.contains(&0)
            && let Some((turn, (distance, node, end, done))) = self.queue.pop()
            && 2 * turn + STEP < self.best.0
        {
            self.pending[end] -= 1;
            if self.labels[node as usize][end].distance != distance {
                continue;
            }
            // Most routes that go on from a rail can do so through any of its neighbours.
            let count = self.ledger.adjacency.of(node).len();
            let start = if count > AT_ONCE { self.search as usize * 7919 } else { 0 };
            for index in done..count.min(done + AT_ONCE) {
                self.cross(
                    self.ledger.adjacency.of(node)[(start + index) % count],
                    end,
                    distance,
                    may_displace,
                );
            }
            if done + AT_ONCE < count {
                self.pending[end] += 1;
                self.queue.push(turn + 1, (distance, node, end, done + AT_ONCE));
            }
        }
        (self.best.0 < u32::MAX).then_some(())?;
        let [mut cycle, back] = [0, 1].map(|end| {
            let (mut node, mut path) = (self.best.1, Edges::new());
            while node != ends[end] {
                let edge = self.labels[node as usize][end].edge;
                node = self.ledger.nodes_of(edge).into_iter().fold(node, |a, b| a ^ b);
                path.push(edge);
            }
            path
        });
        cycle.reverse();
        cycle.extend(back.into_iter().chain(is_edge.then_some(fix)));
        // The two halves may have crossed on their way.
        let mut edges = cycle.clone();
        edges.sort_unstable();
        edges.windows(2).all(|pair| pair[0] != pair[1]).then_some(cycle)
    }
}
