//! The budgets, as the table sees them.

use std::cmp::Ordering;

use super::occupancy::Occupancy;
use super::wiring::Route;
use crate::findings::NetFailure;

/// By net and level, the most that the table may show.
pub(super) struct Limits(Vec<Vec<f32>>);

/// A cost over its limit.
#[derive(Clone, Copy)]
pub(super) struct Excess {
    pub net: usize,
    pub level: usize,
    pub cost: f32,
    /// The share of the cost that is too much.
    pub overshoot: f32,
}

impl Excess {
    pub fn by_overshoot(&self, other: &Self) -> Ordering {
        self.overshoot.total_cmp(&other.overshoot)
    }

    /// As the reason that a net stays unrouted.
    pub fn blame_on(self, unrouted: usize) -> NetFailure {
        let Self { net, level, cost, .. } = self;
        match net == unrouted {
            true => NetFailure::OverBudget { level, cost: cost.into() },
            false => NetFailure::Harms { net, level, cost: cost.into() },
        }
    }
}

impl Limits {
    /// `budgets` are by net, and may be infinite.
    pub fn new(budgets: &[f32], levels: usize) -> Self {
        Self(budgets.iter().map(|&budget| vec![budget; levels]).collect())
    }

    pub fn scaled(&self, factor: f32) -> Self {
        Self(
            self.0
                .iter()
                .map(|limits| limits.iter().map(|limit| limit * factor).collect())
                .collect(),
        )
    }

    pub fn of(&self, net: usize, level: usize) -> f32 {
        self.0[net][level]
    }

    pub fn lower(&mut self, net: usize, level: usize, to: f32) {
        self.0[net][level] = self.0[net][level].min(to.max(0.0));
    }

    pub fn excesses(&self, occupancy: &mut Occupancy, nets: &[usize]) -> Vec<Excess> {
        let mut excesses = Vec::new();
        for &net in nets {
            for level in occupancy.grid.wired_levels().filter(|&it| self.0[net][it].is_finite()) {
                let (cost, limit) = (occupancy.cost(net, level), self.0[net][level]);
                if cost > limit {
                    excesses.push(Excess { net, level, cost, overshoot: (cost - limit) / cost });
                }
            }
        }
        excesses
    }

    /// The limits that would be broken with the route in and the `absent` nets out.
    pub fn trial(
        &self,
        occupancy: &mut Occupancy,
        net: usize,
        route: &Route,
        absent: &[usize],
    ) -> Vec<Excess> {
        occupancy.supposing(net, route, absent, |occupancy, disturbed| {
            self.excesses(occupancy, disturbed)
        })
    }

    /// Nets, `most` at most, without which the route breaks no limit. Picks greedily, so it finds
    /// those that shine on the route as well as those that the route shines on.
    pub fn nets_to_displace(
        &self,
        occupancy: &mut Occupancy,
        net: usize,
        route: &Route,
        most: usize,
    ) -> Option<Vec<usize>> {
        let overshoot = |occupancy: &mut Occupancy, nets: &[usize]| -> f32 {
            self.excesses(occupancy, nets).iter().map(|excess| excess.overshoot).sum()
        };
        let mut absent = occupancy.crossed(net, route);
        while absent.len() < most {
            let (left, best) = occupancy.supposing(net, route, &absent, |occupancy, near| {
                let mut best = (overshoot(occupancy, near), None);
                for &other in near {
                    if other != net && occupancy.can_make_way(other) {
                        let theirs = occupancy.try_out(other, None);
                        let left = overshoot(occupancy, near);
                        occupancy.try_out(other, theirs);
                        best = if left < best.0 { (left, Some(other)) } else { best };
                    }
                }
                best
            });
            absent.push(best?);
            if left == 0.0 {
                return Some(absent);
            }
        }
        None
    }
}
