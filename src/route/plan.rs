//! Nets of any number of pins: a tree grows by one path at a time.

use super::grid::{Site, manhattan};
use super::nets::{Owner, Pin};
use super::occupancy::{Occupancy, Route};
use super::search::{Goal, Prices, Search};
use crate::findings::NetFailure;
use crate::geometry::Rect;

/// How many tracks a path may stray from the box of its two pins, unless obstacles force more.
const MARGIN: i64 = 10;

/// The order in which a net's pins are joined. Pins that are joined already count as one.
pub(super) struct Plan {
    net: usize,
    /// By pin, the box of the crossings from which it is entered.
    boxes: Vec<Rect>,
    /// By pin, its neighbours in the shortest spanning tree.
    neighbours: Vec<Vec<usize>>,
    /// Of that tree, in steps.
    pub length: i64,
    margin: i64,
}

fn sites_into(occupancy: &Occupancy, pins: &[Pin]) -> Vec<Site> {
    pins.iter().flat_map(|pin| occupancy.terminals(pin)).map(|terminal| terminal.site).collect()
}

impl Plan {
    /// Plans on a grid without wires, and so finds what rules the net out for good.
    pub fn new(
        occupancy: &mut Occupancy,
        search: &mut Search,
        net: usize,
    ) -> Result<Self, NetFailure> {
        let listed = &occupancy.netlist.nets[net];
        listed.fault.map_or(Ok(()), Err)?;
        let entries = |island: &Vec<Pin>| {
            let crossings =
                sites_into(occupancy, island).into_iter().map(|at| occupancy.grid.crossing(at));
            Rect::around(crossings).ok_or(NetFailure::NoAccess(island[0].bounds))
        };
        let to_join = listed.islands.iter().filter(|_| listed.islands.len() > 1);
        let mut plan = Self::spanning(net, to_join.map(entries).collect::<Result<_, _>>()?);

        // Searches alternate between the sides of a gap, so a pin that is walled in is found out
        // without flooding the whole grid.
        let (mut root, free) = (0, Prices::default());
        while let Err(pin) = plan.grow(occupancy, search, &free, root) {
            if !search.met_window {
                let flooded = search.reached;
                let from_pin = plan.grow(occupancy, search, &free, pin);
                let inside = if from_pin.is_err() && search.reached < flooded { pin } else { root };
                return Err(NetFailure::WalledIn(listed.islands[inside][0].bounds));
            }
            (root, plan.margin) = (pin, plan.margin * 2);
        }
        Ok(plan)
    }

    /// Prim's algorithm.
    fn spanning(net: usize, boxes: Vec<Rect>) -> Self {
        let mut neighbours = vec![Vec::new(); boxes.len()];
        // The distance to the tree, the pin, and the nearest pin in the tree.
        let mut outside: Vec<_> = (1..boxes.len()).map(|pin| (i64::MAX, pin, 0)).collect();
        let (mut newest, mut length) = (0, 0);
        while !outside.is_empty() {
            for entry in &mut outside {
                *entry = (*entry).min((manhattan(boxes[entry.1], boxes[newest]), entry.1, newest));
            }
            let nearest = (0..outside.len()).min_by_key(|&i| outside[i]).unwrap_or(0);
            let (distance, pin, from) = outside.swap_remove(nearest);
            neighbours[pin].push(from);
            neighbours[from].push(pin);
            (newest, length) = (pin, length + distance);
        }
        Self { net, boxes, neighbours, length, margin: MARGIN }
    }

    /// The cheapest route found at these prices, or a pin that could not be reached. Each call
    /// starts from another pin, which varies the tree.
    pub fn route(
        &self,
        occupancy: &mut Occupancy,
        search: &mut Search,
        prices: &Prices,
    ) -> Result<Route, usize> {
        occupancy.forget_pin_fields(self.net);
        let route = self.grow(occupancy, search, prices, search.count() % self.boxes.len().max(1));
        occupancy.forget_pin_fields(self.net);
        route
    }

    fn grow(
        &self,
        occupancy: &mut Occupancy,
        search: &mut Search,
        prices: &Prices,
        root: usize,
    ) -> Result<Route, usize> {
        let (grid, islands) = (occupancy.grid, &occupancy.netlist.nets[self.net].islands);
        let entries = |occupancy: &Occupancy, pin: usize| sites_into(occupancy, &islands[pin]);
        let mut route = Route::default();
        // A pin conducts, so once it is joined, a wire may leave by any of its terminals.
        let mut joined = entries(occupancy, root);
        for (from, to) in self.edges(root) {
            let window = self.boxes[from].hull(self.boxes[to]).grown(self.margin);
            let goal = Goal { sites: entries(occupancy, to), bounds: self.boxes[to], window };
            let path =
                search.path(occupancy, prices, self.net as Owner, &joined, &goal).ok_or(to)?;
            for step in path.windows(2) {
                let is_via = grid.level(step[0]) != grid.level(step[1]);
                if is_via { &mut route.vias } else { &mut route.links }.push(step[0].min(step[1]));
            }
            joined.extend(path.iter().chain(&goal.sites));
            route.nodes.extend(path);
        }
        for sites in [&mut route.nodes, &mut route.links, &mut route.vias] {
            sites.sort_unstable();
            sites.dedup();
        }
        Ok(route)
    }

    /// The spanning tree's edges, outwards from a pin.
    fn edges(&self, root: usize) -> Vec<(usize, usize)> {
        let first = self.neighbours.get(root).into_iter().flatten();
        let mut edges: Vec<_> = first.map(|&to| (root, to)).collect();
        for i in 0..self.boxes.len().saturating_sub(1) {
            let (parent, from) = edges[i];
            let onward = self.neighbours[from].iter().filter(|&&to| to != parent);
            edges.extend(onward.map(|&to| (from, to)));
        }
        edges
    }
}
