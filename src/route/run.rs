//! Runs the router, and holds its result to the budgets by direct imaging.

use super::bound::lower_bound;
use super::nets::{Netlist, OBSTACLE};
use super::occupancy::Occupancy;
use super::problem::{Problem, RouteError};
use super::relax::{Attempt, Router};
use super::schedule::GENTLE;
use super::wiring::Route;
use crate::findings::{Net, NetFailure};
use crate::geometry::Region;
use crate::optics::{Imager, Patch};
use crate::threads;

/// How often nets that imaging finds over the budget get another try. After that they stay out.
const RETRIES: usize = 6;
/// The table aims this far below a budget, since it is a little out.
const TABLE_ERROR: f64 = 0.005;
const LAST_TRY: Attempt = Attempt { steps: 6, ..GENTLE };

/// Each net as it is reported, and its route. `budgets` are by net, and may be infinite.
pub(super) fn route(
    problem: &Problem,
    netlist: &Netlist,
    budgets: &[f64],
) -> Result<Vec<(Net, Route)>, RouteError> {
    let aims = Vec::from_iter(budgets.iter().map(|budget| (budget * (1.0 - TABLE_ERROR)) as f32));
    let mut router = Router::new(Occupancy::new(problem, netlist)?, &aims);
    router.route_all();
    let mut failures = vec![None; budgets.len()];
    let mut costs = vec![vec![0.0; problem.stack.metals.len()]; budgets.len()];
    let mut waiting =
        Vec::from_iter((0..budgets.len()).filter(|&net| router.occupancy.routes[net].is_none()));
    let mut retries = 0..RETRIES;
    loop {
        router.occupancy.rebuild_colours();
        for net in waiting.drain(..) {
            match router.fit(net, LAST_TRY) {
                Ok(fit) => _ = router.occupancy.replace(net, Some(fit.route)),
                Err(failure) => failures[net] = Some(failure),
            }
        }
        image(problem, &mut router.occupancy, &mut costs)?;
        for (net, costs) in costs.iter().enumerate() {
            for (level, &cost) in costs.iter().enumerate().filter(|it| *it.1 > budgets[net]) {
                let understated = cost as f32 - router.occupancy.cost(net, level);
                router.limits.lower(net, level, aims[net] - understated);
                failures[net] = Some(NetFailure::OverBudget { level, cost });
                waiting.push(net);
            }
        }
        if waiting.is_empty() {
            break;
        }
        waiting.iter().for_each(|&net| _ = router.occupancy.replace(net, None));
        if retries.next().is_some() {
            let near = router.occupancy.take_disturbed();
            waiting.extend(router.enforce_limits(near));
            waiting = router.complete(waiting);
        } else {
            waiting.clear();
        }
    }
    let describe = |(net, cost): (usize, Vec<f64>)| {
        let Router { occupancy, search, plans, .. } = &mut router;
        let (listed, budget) = (&netlist.nets[net], Some(budgets[net]).filter(|it| it.is_finite()));
        let pins = listed.pins.iter().map(|pin| pin.bounds).collect();
        let unrouted = Net {
            name: listed.name.clone(),
            pins,
            budget,
            failure: failures[net],
            ..Net::default()
        };
        let (Some(route), Ok(plan)) = (occupancy.routes[net].clone(), &plans[net]) else {
            return (unrouted, Route::default());
        };
        let routed = Net {
            wires: route.shapes.iter().step_by(2).cloned().collect(),
            vias: route.shapes.iter().skip(1).step_by(2).flatten().copied().collect(),
            length: route.length(),
            lower_bound: lower_bound(occupancy, search, plan, net, budgets[net] as f32),
            cost: Some(cost),
            failure: None,
            ..unrouted
        };
        (routed, route)
    };
    Ok(costs.into_iter().enumerate().map(describe).collect())
}

/// Brings the costs, by net and level, up to date with the shapes as they will be written.
/// An unrouted net has none.
pub(super) fn image(
    problem: &Problem,
    occupancy: &mut Occupancy,
    costs: &mut [Vec<f64>],
) -> Result<(), RouteError> {
    let stale = Vec::from_iter(
        (0..costs.len()).filter(|&net| std::mem::take(&mut occupancy.needs_imaging[net])),
    );
    for level in occupancy.grid.wired_levels() {
        let (layer, owners) =
            (problem.layers[2 * level], occupancy.netlist.owners[level].iter().copied());
        let is_bare = |owner: u32| owner == OBSTACLE || occupancy.routes[owner as usize].is_none();
        let bare = owners.zip(layer.iter()).filter(|&(owner, _)| is_bare(owner));
        let mut patches: Vec<Patch> =
            bare.map(|(_, placed)| Patch::of_shape(OBSTACLE, placed)).collect();
        for (net, route) in occupancy.routes.iter().enumerate() {
            let Some(route) = route else { continue };
            let wires = Region::from_rects(route.shapes[2 * level].iter().copied());
            let pins = occupancy.netlist.nets[net].pins.iter().filter(|pin| pin.level == level);
            let whole = Region::of(pins.map(|pin| layer.get(pin.part)).chain(wires.placed()));
            patches.extend(whole.placed().map(|placed| Patch::of_shape(net as u32, placed)));
        }
        let imager = Imager::new(problem.response, patches)?;
        for (&net, cost) in
            stale.iter().zip(threads::map(&stale, |&net| imager.interference(net as u32)))
        {
            costs[net][level] = cost;
        }
    }
    Ok(())
}
