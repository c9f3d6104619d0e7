//! What a path pays beside its length: the Lagrangian multipliers of light and of room.

use rustc_hash::FxHashMap;

use super::grid::{Element, Place, VIA};
use super::nets::Owner;
use super::occupancy::Occupancy;
use super::rects::is_nearer;
use super::search::End;
use super::terminal::Entry;
use super::wiring::Route;
use crate::geometry::Rect;

/// Prices are in steps of the finest pitch.
pub(super) const VIA_PRICE: f32 = 2.0;
/// For a via beside its track, and again for a pad that sticks out of its pin.
const AWKWARD: f32 = 4.0;
/// What a whole budget's worth of light costs, before any sub-gradient step.
const USUAL_PRICE: f32 = 4.0;

/// Those of one attempt.
#[derive(Default)]
pub(super) struct Prices {
    /// The multiplier of every budget not in `raised`, as a multiple of the usual.
    pub caution: f32,
    /// The same by net and level.
    pub raised: FxHashMap<(usize, usize), f32>,
    /// For each element taken from another net's wire. Without it, wires are walls.
    pub crossing: Option<f32>,
    /// For each neighbour whose colour would have to differ, and more for one that is out of turn.
    pub contact: f32,
    pub out_of_turn: f32,
    /// By how many tracks a search's window is widened.
    pub leeway: i64,
}

/// Those that outlast an attempt.
pub(super) struct Rates {
    /// By net, the usual multiplier of its budget, in length per unit of cost.
    usual: Vec<f32>,
    is_lit: bool,
    /// By site and element, and by terminal: raised wherever shapes have clashed.
    history: Vec<[f32; 2]>,
    of_terminals: Vec<f32>,
}

impl Rates {
    /// `budgets` are by net, and may be infinite.
    pub fn new(occupancy: &Occupancy, budgets: &[f32]) -> Self {
        let unit = occupancy.grid.unit;
        // A budget of nothing still needs a finite price.
        let usual = |budget: &f32| USUAL_PRICE * unit / budget.max(2.5e-5 * unit * unit);
        Self {
            usual: budgets.iter().map(usual).collect(),
            is_lit: budgets.iter().any(|budget| budget.is_finite()),
            history: vec![[0.0; 2]; occupancy.grid.sites],
            of_terminals: vec![0.0; occupancy.access.terminals.len()],
        }
    }

    pub fn forget(&mut self) {
        self.history.fill([0.0; 2]);
        self.of_terminals.fill(0.0);
    }

    /// Makes the parts of the route dearer that are at these places.
    pub fn remember(
        &mut self,
        occupancy: &Occupancy,
        route: &Route,
        places: &[(usize, Rect)],
        price: f32,
    ) {
        let (grid, mut elements) = (&occupancy.grid, Vec::new());
        for &(layer, at) in places {
            grid.each_near(layer, at, 1, |element, _| elements.push(element));
        }
        elements.sort_unstable();
        elements.dedup();
        elements.retain(|element| route.tree.elements.binary_search(element).is_ok());
        elements.into_iter().for_each(|(site, kind)| self.history[site][kind] += price);
        for &index in &route.tree.terminals {
            let is_there = |(layer, rect): &(usize, Rect)| {
                places.iter().any(|it| it.0 == *layer && is_nearer(it.1, *rect, 1))
            };
            if occupancy.access.terminals[index].shapes(grid).iter().any(is_there) {
                self.of_terminals[index] += price;
            }
        }
    }
}

/// All that one net's search goes by.
pub(super) struct Tolls<'a> {
    pub occupancy: &'a Occupancy<'a>,
    pub rates: &'a Rates,
    pub prices: &'a Prices,
    pub net: usize,
}

impl Tolls<'_> {
    /// Infinite where the net may not go.
    pub fn of_element(&self, element: Element, to: Place, length: f32) -> f32 {
        let Self { occupancy, rates, prices, net } = *self;
        if !occupancy.access.is_open(element, net as Owner) {
            return f32::INFINITY;
        }
        let (grid, contacts) = (&occupancy.grid, occupancy.contacts(element));
        let steps = rates.history[element.0][element.1]
            + self.of_crossing(occupancy.claims(element).into())
            + prices.contact * f32::from(contacts.all)
            + prices.out_of_turn * f32::from(contacts.out_of_turn);
        if !(rates.is_lit && steps.is_finite()) || prices.caution == 0.0 && prices.raised.is_empty()
        {
            return steps * grid.unit;
        }
        let price = |net: Owner| {
            rates.usual[net as usize]
                * prices.raised.get(&(net as usize, to.level)).unwrap_or(&prices.caution)
        };
        let length =
            if element.1 == VIA { 2.0 * grid.levels[to.level].half_width as f32 } else { length };
        steps * grid.unit + length * occupancy.lanes.toll(grid, to, net as Owner, price)
    }

    fn of_crossing(&self, count: usize) -> f32 {
        if count == 0 {
            0.0
        } else {
            self.prices.crossing.map_or(f32::INFINITY, |it| it * count as f32)
        }
    }

    /// `None` if another net's wire is in its way, and a wall.
    pub fn of_terminal(&self, index: usize) -> Option<End> {
        let (occupancy, grid) = (self.occupancy, &self.occupancy.grid);
        let terminal = &occupancy.access.terminals[index];
        let (mut crossed, mut steps) = (0, self.rates.of_terminals[index]);
        for shape in terminal.shapes(grid) {
            crossed += usize::from(occupancy.clashes(self.net, shape).next().is_some());
            if self.prices.out_of_turn > 0.0 && !occupancy.out_of_turn(self.net, shape).is_empty() {
                steps += self.prices.out_of_turn;
            }
        }
        if let Entry::Landing { via, sticks_out } = terminal.entry {
            steps +=
                VIA_PRICE + AWKWARD * (f32::from(via.at != terminal.end) + f32::from(sticks_out));
        }
        let length = (terminal.end - grid.centre(terminal.place)).manhattan() as f32;
        let cost = length + grid.unit * (steps + self.of_crossing(crossed));
        cost.is_finite().then_some(End {
            site: grid.site(terminal.place),
            cost,
            terminal: Some(index),
        })
    }
}
