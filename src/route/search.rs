//! The Lagrangian sub-problem: the cheapest path for one net, at given prices for light.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::grid::{LINK, NODE, Site, manhattan};
use super::nets::{NOBODY, OBSTACLE, Owner};
use super::occupancy::Occupancy;
use crate::geometry::{Point, Rect};

/// Costs are in steps of one pitch. A via is a step too, and costs this much more.
const VIA: f32 = 1.0;

/// What a search pays, beside length.
#[derive(Default)]
pub(super) struct Prices {
    /// The Lagrangian multiplier of every budget not in `raised`, in steps per unit of cost.
    pub multiplier: f32,
    /// By net and level.
    pub raised: FxHashMap<(usize, usize), f32>,
    /// For each node taken from another net's wire. Without it, wires are walls.
    pub crossing: Option<f32>,
    /// By level, for each neighbour whose colour would have to differ.
    pub contact: [f32; 2],
}

/// Where a path must end, and may go. Rectangles are of crossings.
pub(super) struct Goal {
    pub sites: Vec<Site>,
    pub bounds: Rect,
    pub window: Rect,
}

#[derive(Clone, Copy, Default)]
struct Mark {
    /// The search that the rest belongs to.
    search: u32,
    previous: u32,
    distance: f32,
    toll: f32,
}

/// What one step of wire adds to the cost of the metal at an offset from it.
struct Coupling {
    offset: Point,
    to_cells: [f32; 2],
}

pub(super) struct Search {
    marks: Vec<Mark>,
    count: u32,
    queue: BinaryHeap<Reverse<(u32, u32)>>,
    couplings: Vec<Coupling>,
    /// Whether the last search was held back by its window.
    pub met_window: bool,
    /// How many sites it expanded.
    pub reached: usize,
}

impl Search {
    pub fn new(occupancy: &Occupancy) -> Self {
        // A step's light is reckoned as its share of a long wire's, which the fields of single
        // steps would understate. Ahead and behind, the step is the wire's end.
        let table = &occupancy.fields.table;
        let beside =
            (-table.reach..=table.reach).filter(|&track| track != 0).map(|track| Coupling {
                offset: Point::new(0, track),
                to_cells: table.costs(table.wire(track, 0, table.cells())),
            });
        let [to_tip, _] = table.costs(table.wire(0, 0, table.cells() / 2 - 2));
        let ends = [-1, 1].map(|x| Coupling { offset: Point::new(x, 0), to_cells: [to_tip, 0.0] });
        Self {
            marks: vec![Mark::default(); occupancy.grid.sites()],
            count: 0,
            queue: BinaryHeap::new(),
            couplings: beside
                .chain(ends)
                .filter(|coupling| coupling.to_cells != [0.0; 2])
                .collect(),
            met_window: false,
            reached: 0,
        }
    }

    /// How many searches there have been.
    pub fn count(&self) -> usize {
        self.count as usize
    }

    /// Dijkstra's algorithm, steered by the distance that is left (A*).
    pub fn path(
        &mut self,
        occupancy: &mut Occupancy,
        prices: &Prices,
        net: Owner,
        sources: &[Site],
        goal: &Goal,
    ) -> Option<Vec<Site>> {
        let grid = occupancy.grid;
        self.count += 1;
        (self.met_window, self.reached) = (false, 0);
        self.queue.clear();
        for &site in sources {
            let crossing = grid.crossing(site);
            if goal.window.contains(crossing) {
                self.marks[site] =
                    Mark { search: self.count, previous: site as u32, ..Mark::default() };
                self.queue.push(Reverse((goal.left_from(crossing).to_bits(), site as u32)));
            }
        }
        while let Some(Reverse((estimate, site))) = self.queue.pop() {
            let site = site as Site;
            let (crossing, distance) = (grid.crossing(site), self.marks[site].distance);
            if estimate != (distance + goal.left_from(crossing)).to_bits() {
                continue;
            }
            if goal.bounds.contains(crossing) && goal.sites.contains(&site) {
                let back =
                    |&at: &Site| Some(self.marks[at].previous as Site).filter(|&from| from != at);
                return Some(std::iter::successors(Some(site), back).collect());
            }
            self.reached += 1;
            let level = grid.level(site);
            let (along, _) = grid.steps(level);
            let forward = if level == 0 { Point::new(1, 0) } else { Point::new(0, 1) };
            let moves = [
                (site + along, crossing + forward, 1.0, occupancy.access.is_open(site, LINK, net)),
                (
                    site - along,
                    crossing - forward,
                    1.0,
                    occupancy.access.is_open(site - along, LINK, net),
                ),
                (grid.via(site), crossing, 1.0 + VIA, occupancy.access.via_is_free[site]),
            ];
            for (next, crossing, length, is_open) in moves {
                if !is_open || !occupancy.access.is_open(next, NODE, net) {
                    continue;
                }
                if !goal.window.contains(crossing) {
                    self.met_window = true;
                    continue;
                }
                if self.marks[next].search != self.count {
                    let toll = self.toll(occupancy, prices, net, next);
                    self.marks[next] =
                        Mark { search: self.count, previous: 0, distance: f32::INFINITY, toll };
                }
                let mark = &mut self.marks[next];
                let distance = distance + length + mark.toll;
                if distance < mark.distance {
                    (mark.distance, mark.previous) = (distance, site as u32);
                    let estimate = distance + goal.left_from(crossing);
                    self.queue.push(Reverse((estimate.to_bits(), next as u32)));
                }
            }
        }
        None
    }

    /// The price of a step of wire at a site: the light that it takes, and the light that it gives.
    fn toll(&self, occupancy: &mut Occupancy, prices: &Prices, net: Owner, site: Site) -> f32 {
        let level = occupancy.grid.level(site);
        let mut toll = match occupancy.wire_at(site) {
            Some(_) => prices.crossing.unwrap_or(f32::INFINITY),
            None => 0.0,
        };
        if toll.is_finite() && (prices.multiplier > 0.0 || !prices.raised.is_empty()) {
            let [node, link] = occupancy.fields.costs(site, net);
            toll += prices.of_budget(net, level) * (node + link).max(0.0);
            for coupling in &self.couplings {
                toll += coupling
                    .cost(occupancy, net, site)
                    .map_or(0.0, |(to, cost)| prices.of_budget(to, level) * cost);
            }
        }
        if prices.contact[level] > 0.0 {
            toll += prices.contact[level] * occupancy.contacts(net, site) as f32;
        }
        toll
    }
}

impl Coupling {
    /// The other net that wire at the site would shine on, and how much.
    fn cost(&self, occupancy: &Occupancy, net: Owner, site: Site) -> Option<(Owner, f32)> {
        let victim = occupancy.grid.beside(site, self.offset);
        let [owner, link] = occupancy.fields.metal[victim];
        if owner >= OBSTACLE || owner == net {
            return None;
        }
        let cost = self.to_cells[NODE] + if link == owner { self.to_cells[LINK] } else { 0.0 };
        let beyond = occupancy.fields.metal[occupancy.grid.beside(victim, self.offset)][NODE];
        let is_first = beyond == NOBODY || beyond == owner;
        Some((owner, if is_first { cost } else { cost * occupancy.fields.table.second_source() }))
    }
}

impl Prices {
    fn of_budget(&self, net: Owner, level: usize) -> f32 {
        self.raised.get(&(net as usize, level)).copied().unwrap_or(self.multiplier)
    }
}

impl Goal {
    fn left_from(&self, crossing: Point) -> f32 {
        manhattan(self.bounds, Rect::spanning(crossing, crossing)) as f32
    }
}
