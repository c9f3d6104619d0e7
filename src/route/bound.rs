//! A length that no route of a net can beat within its budget, while the other nets' wires stay.

use rustc_hash::FxHashMap;

use super::grid::{Element, STEP};
use super::nets::Owner;
use super::occupancy::Occupancy;
use super::plan::Plan;
use super::search::{End, Request, Search};
use crate::geometry::Rect;

/// Of the sub-gradient method.
const STEPS: usize = 6;

/// For a routed net. `budget` may be infinite.
pub(super) fn lower_bound(
    occupancy: &mut Occupancy,
    search: &mut Search,
    plan: &Plan,
    net: usize,
    budget: f32,
) -> i64 {
    let length = occupancy.routes[net].as_ref().map_or(0, |route| route.length());
    let mut bound = by_geometry(plan);
    if plan.boxes.len() == 2 && bound < length {
        let route = occupancy.try_out(net, None);
        bound = bound.max(by_relaxation(occupancy, search, net, budget, length as f32) as i64);
        occupancy.try_out(net, route);
    }
    debug_assert!(bound <= length + length / 50, "{bound} is no bound of {length}");
    // The table is a little out, and may overstate the light.
    bound.min(length)
}

/// A tree spans every gap between the pins along each axis. And of k pins, it is at least
/// k / 2(k - 1) times as long as their shortest spanning tree.
fn by_geometry(plan: &Plan) -> i64 {
    let gaps = |mut boxes: Vec<Rect>| {
        boxes.sort_unstable();
        let mut reached = boxes.first().map_or(0, |first| first.left);
        let gap = |next: &Rect| {
            let gap = next.left - reached;
            reached = reached.max(next.right);
            gap.max(0)
        };
        boxes.iter().map(gap).sum::<i64>()
    };
    let (pins, turned) = (plan.boxes.len() as i64, plan.boxes.iter().map(|it| it.transposed()));
    (gaps(plan.boxes.clone()) + gaps(turned.collect()))
        .max(plan.length * pins / (2 * (pins - 1)).max(1))
}

/// The best L(u) of Huang and Wong that is found, for a net of two pins that is lifted. The light
/// on a path's steps is no more than on its wires, and only the net's own budgets have multipliers,
/// so each L(u) is a bound.
fn by_relaxation(
    occupancy: &Occupancy,
    search: &mut Search,
    net: usize,
    budget: f32,
    length: f32,
) -> f32 {
    let (grid, access) = (&occupancy.grid, &occupancy.access);
    let ends = |island: usize| {
        let terminals = access.terminals_of(&occupancy.netlist.nets[net].islands[island]);
        Vec::from_iter(terminals.map(|it| End {
            site: grid.site(access.terminals[it].place),
            cost: 0.0,
            terminal: None,
        }))
    };
    let (sources, goals, window) = (&ends(0), &ends(1), Rect::default().grown(i64::from(u32::MAX)));
    let request = Request { sources, goals, window, via: 0.0, greed: 1.0, crowding: 0.0 };
    let mut known = FxHashMap::default();
    let mut light = |(site, kind): Element| {
        let place = grid.place(site);
        let Some(next) = grid.ahead(place).filter(|_| kind == STEP) else { return 0.0 };
        *known.entry(site).or_insert_with(|| {
            let level = &grid.levels[place.level];
            let line = level.turned(Rect::spanning(grid.centre(place), grid.centre(next)));
            let step = Rect { left: line.left, right: line.right, ..line.grown(level.half_width) };
            occupancy.light_on(net as Owner, place.level, level.turned(step))
        })
    };
    let (mut multipliers, mut best) = (vec![0.0; grid.levels.len()], 0.0_f32);
    for step in 0..STEPS {
        let path = search.path(grid, &request, |element, to, _| {
            match access.is_open(element, net as Owner) && occupancy.claims(element) == 0 {
                true if multipliers[to.level] > 0.0 => multipliers[to.level] * light(element),
                true => 0.0,
                false => f32::INFINITY,
            }
        });
        let Some(path) = path else { break };
        let value = path.cost
            - multipliers.iter().filter(|&&it| it > 0.0).map(|it| it * budget).sum::<f32>();
        best = best.max(value);
        if budget.is_infinite() || best >= length {
            break;
        }
        let mut slopes = vec![-budget; multipliers.len()];
        path.elements
            .iter()
            .for_each(|&element| slopes[grid.place(element.0).level] += light(element));
        slopes
            .iter_mut()
            .zip(&multipliers)
            .filter(|it| *it.1 == 0.0)
            .for_each(|(it, _)| *it = it.max(0.0));
        let square: f32 = slopes.iter().map(|slope| slope * slope).sum();
        if square == 0.0 {
            break;
        }
        // Polyak's step, towards the length that is known to be enough.
        let stride = (length - value) / square / (1.0 + step as f32).sqrt();
        multipliers
            .iter_mut()
            .zip(slopes)
            .for_each(|(it, slope)| *it = (*it + stride * slope).max(0.0));
    }
    best
}
