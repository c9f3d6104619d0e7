//! Routing one net within every budget: a multi-constrained shortest path, by Lagrangian
//! relaxation. Each budget has a price, and sub-gradient steps raise the prices of those broken.

use super::limits::{Excess, Limits};
use super::occupancy::{Occupancy, Route};
use super::plan::Plan;
use super::search::{Prices, Search};
use crate::findings::NetFailure;

/// The first price, in steps, of each node taken from another net.
const CROSSING: f32 = 10.0;
/// What a whole budget's worth of light costs, in steps, before any sub-gradient step.
const USUAL_PRICE: f32 = 4.0;
/// The first sub-gradient step, as a multiple of the price: prices span decades.
const STRIDE: f32 = 4.0;

pub(super) struct Router<'a> {
    pub occupancy: Occupancy<'a>,
    pub limits: Limits,
    /// By net; a net that can never be routed has a failure instead.
    pub plans: Vec<Result<Plan, NetFailure>>,
    search: Search,
    prices: Prices,
    usual_price: f32,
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
    /// `budget` may be infinite.
    pub fn new(mut occupancy: Occupancy<'a>, budget: f32) -> Self {
        let nets = occupancy.routes.len();
        let mut search = Search::new(&occupancy);
        let plans = (0..nets).map(|net| Plan::new(&mut occupancy, &mut search, net)).collect();
        // A budget of nothing still needs a finite price.
        let usual_price = USUAL_PRICE / budget.max(1e-4 * (occupancy.grid.width as f32).powi(2));
        let limits = Limits::new(nets, budget);
        Self { occupancy, limits, plans, search, prices: Prices::default(), usual_price }
    }

    /// A route for an unrouted net. The grid is left as it was.
    pub fn fit(&mut self, net: usize, attempt: Attempt) -> Result<Fit, NetFailure> {
        self.prices = Prices {
            multiplier: self.usual_price * attempt.caution,
            crossing: (attempt.may_displace > 0).then_some(CROSSING),
            ..Prices::default()
        };
        let mut best: Option<Fit> = None;
        let mut nearest: Option<Miss> = None;
        let mut failure = NetFailure::Crowded;
        for step in 0..attempt.steps {
            let plan = self.plans[net].as_ref().map_err(|failure| *failure)?;
            let Ok(route) = plan.route(&mut self.occupancy, &mut self.search, &self.prices) else {
                break;
            };
            let mut displaced = self.occupancy.crossed(&route);
            if let Some(level) = self.occupancy.odd_cycle(net, &route, &displaced) {
                failure = NetFailure::OddCycle { level };
                self.prices.contact[level] = 1.0 + STRIDE * self.prices.contact[level];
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
                    self.raise_prices(&excesses, worst, step);
                    if nearest.as_ref().is_none_or(|miss| worst.overshoot < miss.worst.overshoot) {
                        nearest = Some(Miss { route, worst });
                    }
                }
                None => self.prices.crossing = self.prices.crossing.map(|price| price * STRIDE),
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

    /// One step along the normalised sub-gradient. Strides shrink to nothing and sum to infinity.
    fn raise_prices(&mut self, excesses: &[Excess], worst: Excess, step: u32) {
        let stride = STRIDE / (1.0 + step as f32).sqrt();
        for excess in excesses {
            let gradient = excess.overshoot / worst.overshoot;
            let price = self.prices.raised.entry((excess.net, excess.level));
            let price = price.or_insert(self.prices.multiplier);
            *price += stride * gradient * price.max(self.usual_price / STRIDE);
        }
    }
}
