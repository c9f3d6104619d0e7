//! Routing one net within every budget: a multi-constrained shortest path, by Lagrangian
//! relaxation. Each budget has a price, and sub-gradient steps raise the prices of those broken.

use super::limits::{Excess, Limits};
use super::nets::Owner;
use super::occupancy::Occupancy;
use super::plan::Plan;
use super::prices::{Prices, Rates, Tolls};
use super::search::Search;
use super::wiring::Route;
use crate::findings::NetFailure;

/// The first price, in steps, of each element taken from another net.
const CROSSING: f32 = 10.0;
/// In steps, for the places at which a route has spoilt itself.
const FLAW: f32 = 4.0;
/// The first sub-gradient step, as a multiple of the price: prices span decades.
const STRIDE: f32 = 4.0;

pub(super) struct Router<'a> {
    pub occupancy: Occupancy<'a>,
    pub limits: Limits,
    /// By net; a net that can never be routed has a failure instead.
    pub plans: Vec<Result<Plan, NetFailure>>,
    pub search: Search,
    pub rates: Rates,
    /// How many routes have been sought.
    turns: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Attempt {
    /// The most sub-problems to solve.
    pub steps: u32,
    /// Where prices start, as a multiple of the usual. At 0 the first path is the shortest; above
    /// it, paths leave room for the nets still to come.
    pub caution: f32,
    /// How many routed nets may have to make way.
    pub may_displace: usize,
}

/// A route that breaks no budget once the displaced nets are gone.
pub(super) struct Fit {
    pub route: Route,
    pub displaced: Vec<usize>,
}

/// The route that came nearest to keeping every budget.
struct Miss {
    route: Route,
    worst: Excess,
}

impl<'a> Router<'a> {
    /// `budgets` are by net, and may be infinite.
    pub fn new(occupancy: Occupancy<'a>, budgets: &[f32]) -> Self {
        let (mut search, rates) = (Search::new(&occupancy.grid), Rates::new(&occupancy, budgets));
        let plan = |net| {
            Plan::new(
                &Tolls { occupancy: &occupancy, rates: &rates, prices: &Prices::default(), net },
                &mut search,
            )
        };
        let plans = (0..budgets.len()).map(plan).collect();
        let limits = Limits::new(budgets, occupancy.grid.levels.len());
        Self { occupancy, limits, plans, search, rates, turns: 0 }
    }

    /// The Lagrangian sub-problem: the cheapest route found for an unrouted net at these prices.
    pub fn cheapest(&mut self, net: usize, prices: &Prices) -> Option<Route> {
        self.turns += 1;
        let tolls = Tolls { occupancy: &self.occupancy, rates: &self.rates, prices, net };
        self.plans[net].as_ref().ok()?.route(&tolls, &mut self.search, self.turns)
    }

    /// A route for an unrouted net. The grid is left as it was.
    pub fn fit(&mut self, net: usize, attempt: Attempt) -> Result<Fit, NetFailure> {
        self.plans[net].as_ref().map_err(|failure| *failure)?;
        let crossing = (attempt.may_displace > 0).then_some(CROSSING);
        let mut prices = Prices { caution: attempt.caution, crossing, ..Prices::default() };
        let mut best: Option<Fit> = None;
        let mut nearest: Option<Miss> = None;
        let mut failure = NetFailure::Crowded;
        for step in 0..attempt.steps {
            let Some(route) = self.cheapest(net, &prices) else { break };
            let mut displaced = self.occupancy.crossed(net, &route);
            let mut flaws = route.flaws(&self.occupancy.grid, &self.occupancy.access, net as Owner);
            if crossing.is_none() {
                let clashes =
                    route.each_shape().flat_map(|shape| self.occupancy.clashes(net, shape));
                flaws.extend(clashes.map(|clash| (clash.layer, clash.at)));
            }
            if !flaws.is_empty() {
                self.rates.remember(&self.occupancy, &route, &flaws, FLAW);
                continue;
            }
            if let Some(layer) = self.occupancy.odd_cycle(net, &route, &displaced) {
                failure = NetFailure::OddCycle { layer };
                prices.out_of_turn = STRIDE * (1.0 + prices.out_of_turn);
                prices.contact = 1.0 / STRIDE + STRIDE * prices.contact;
                continue;
            }
            let excesses = self.limits.trial(&mut self.occupancy, net, &route, &displaced);
            displaced.extend(excesses.iter().map(|excess| excess.net));
            displaced.sort_unstable();
            displaced.dedup();

            let too_many = best.as_ref().map_or(attempt.may_displace + 1, |b| b.displaced.len());
            if displaced.len() < too_many
                && displaced.iter().all(|&n| self.occupancy.can_make_way(n))
            {
                // One displaced net is an even trade at worst.
                if displaced.len() <= 1 {
                    return Ok(Fit { route, displaced });
                }
                best = Some(Fit { route: route.clone(), displaced });
            }
            match excesses.iter().copied().max_by(Excess::by_overshoot) {
                Some(worst) => {
                    raise(&mut prices, &excesses, worst, step);
                    if nearest.as_ref().is_none_or(|miss| worst.overshoot < miss.worst.overshoot) {
                        nearest = Some(Miss { route, worst });
                    }
                }
                None => prices.crossing = prices.crossing.map(|price| price * STRIDE),
            }
        }
        match (best, nearest) {
            (Some(fit), _) => Ok(fit),
            (None, None) => Err(failure),
            (None, Some(Miss { route, worst })) => {
                let found = self.limits.nets_to_displace(
                    &mut self.occupancy,
                    net,
                    &route,
                    attempt.may_displace,
                );
                found.map(|displaced| Fit { route, displaced }).ok_or(worst.blame_on(net))
            }
        }
    }
}

/// One step along the normalised sub-gradient. Strides shrink to nothing and sum to infinity.
fn raise(prices: &mut Prices, excesses: &[Excess], worst: Excess, step: u32) {
    let stride = STRIDE / (1.0 + step as f32).sqrt();
    for excess in excesses {
        let price = prices.raised.entry((excess.net, excess.level)).or_insert(prices.caution);
        *price += stride * excess.overshoot / worst.overshoot * price.max(1.0 / STRIDE);
    }
}
