//! Runs the router, and holds its result to the budget by direct imaging.

use rayon::prelude::*;

use super::grid::NODE;
use super::nets::{Netlist, OBSTACLE};
use super::occupancy::Occupancy;
use super::problem::{Budget, Problem, RouteError};
use super::relax::{Attempt, Router};
use super::schedule::GENTLE;
use crate::findings::{Net, NetFailure};
use crate::geometry::Region;
use crate::optics::{Imager, Patch};

/// How often nets that imaging finds over the budget get another try. After that they stay out.
const RETRIES: usize = 4;
/// The tables aim this far below the budget, since they are a little out.
const TABLE_ERROR: f64 = 0.005;
const LAST_TRY: Attempt = Attempt { steps: 6, ..GENTLE };

/// The nets are in the order of their names.
pub(super) fn route(problem: &Problem, budget: Budget) -> Result<Vec<Net>, RouteError> {
    if problem.labels.is_empty() {
        return Ok(Vec::new());
    }
    let netlist = Netlist::new(problem);
    let budget = match budget {
        Budget::None => f64::INFINITY,
        Budget::Area(area) => area,
        Budget::Fraction(fraction) => {
            let plain = route_within(problem, &netlist, f64::INFINITY)?;
            fraction * plain.iter().filter_map(Net::worst_cost).fold(0.0, f64::max)
        }
    };
    route_within(problem, &netlist, budget)
}

fn route_within(problem: &Problem, netlist: &Netlist, budget: f64) -> Result<Vec<Net>, RouteError> {
    let aim = budget * (1.0 - TABLE_ERROR);
    let mut router = Router::new(Occupancy::new(problem, netlist)?, aim as f32);
    router.route_all();
    let mut failures = vec![None; netlist.nets.len()];
    let mut waiting: Vec<usize> = (0..netlist.nets.len()).collect();
    waiting.retain(|&net| router.occupancy.routes[net].is_none());
    let mut retries = 0..RETRIES;
    loop {
        router.occupancy.rebuild_colours();
        for net in waiting.drain(..) {
            match router.fit(net, LAST_TRY) {
                Ok(fit) => _ = router.occupancy.replace(net, Some(fit.route)),
                Err(failure) => failures[net] = Some(failure),
            }
        }
        let costs = direct_costs(problem, &router.occupancy)?;
        for (net, cost) in costs.iter().enumerate() {
            for level in (0..2).filter(|&level| cost[level] > budget) {
                let understated = cost[level] - f64::from(router.occupancy.cost(net)[level]);
                router.limits.lower(net, level, (aim - understated) as f32);
                failures[net] = Some(NetFailure::OverBudget { level, cost: cost[level] });
                waiting.push(net);
            }
        }
        if waiting.is_empty() {
            let describe = |(net, cost)| Net {
                budget: budget.is_finite().then_some(budget),
                ..describe(&router.occupancy, net, cost, failures[net])
            };
            return Ok(costs.into_iter().enumerate().map(describe).collect());
        }
        waiting.dedup();
        waiting.iter().for_each(|&net| _ = router.occupancy.replace(net, None));
        if retries.next().is_none() {
            waiting.clear();
        }
    }
}

/// By net and level, from the shapes as they will be written. An unrouted net has none.
pub(super) fn direct_costs(
    problem: &Problem,
    occupancy: &Occupancy,
) -> Result<Vec<[f64; 2]>, RouteError> {
    let mut costs = vec![[0.0; 2]; occupancy.routes.len()];
    for (level, layer) in problem.layers.into_iter().enumerate() {
        let owners = occupancy.netlist.owners[level].iter().copied();
        let is_bare = |owner: u32| owner == OBSTACLE || occupancy.routes[owner as usize].is_none();
        let bare = owners.zip(layer.iter()).filter(|&(owner, _)| is_bare(owner));
        let mut patches: Vec<Patch> =
            bare.map(|(_, placed)| Patch::of_shape(OBSTACLE, placed)).collect();
        for (net, route) in occupancy.routes.iter().enumerate() {
            let Some(route) = route else { continue };
            let wires = Region::from_rects(std::mem::take(&mut occupancy.wires(net, route)[level]));
            let pins = occupancy.netlist.nets[net].pins.iter().filter(|pin| pin.level == level);
            let whole = Region::of(pins.map(|pin| layer.get(pin.part)).chain(wires.placed()));
            patches.extend(whole.placed().map(|placed| Patch::of_shape(net as u32, placed)));
        }
        let imager = Imager::new(problem.response, patches)?;
        let image =
            |(net, cost): (usize, &mut [f64; 2])| cost[level] = imager.interference(net as u32);
        costs.par_iter_mut().enumerate().for_each(image);
    }
    Ok(costs)
}

fn describe(occupancy: &Occupancy, net: usize, cost: [f64; 2], failure: Option<NetFailure>) -> Net {
    let (grid, listed) = (&occupancy.grid, &occupancy.netlist.nets[net]);
    let pins = listed.pins.iter().map(|pin| pin.bounds).collect();
    let unrouted = Net { name: listed.name.clone(), pins, failure, ..Net::default() };
    let Some(route) = &occupancy.routes[net] else { return unrouted };
    Net {
        wires: occupancy.wires(net, route),
        vias: route.vias.iter().map(|&site| grid.out_of_frame(site, grid.tile()[NODE])).collect(),
        cost: Some(cost),
        failure: None,
        ..unrouted
    }
}
