//! Which net is routed when: ordering, rip-up and reroute, and shortening.

use super::prices::VIA_PRICE;
use super::relax::{Attempt, Router};
use super::wiring::Route;

/// For a net that must take the grid as it is.
pub(super) const GENTLE: Attempt = Attempt { steps: 4, caution: 1.0, may_displace: 0 };
const MAY_DISPLACE: usize = 4;
/// One round of rip-up for each. Other prices give other paths, which keeps rounds from repeating.
const CAUTIONS: [f32; 8] = [1.0, 3.0, 0.5, 2.0, 6.0, 1.0, 0.25, 4.0];
const SHORTENINGS: usize = 2;

/// The routes that a move replaced, so that it can be taken back.
type Journal = Vec<(usize, Option<Route>)>;

impl Router<'_> {
    /// After the negotiation, every routed net is within its limits after each move.
    pub fn route_all(&mut self) {
        let order = self.shortest_first(0..self.plans.len());
        self.negotiate(&order);
        self.complete(order.clone());
        for _ in 0..SHORTENINGS {
            self.occupancy.rebuild_colours();
            order.iter().rev().for_each(|&net| self.shorten(net));
        }
    }

    /// Tries to route those of the nets that are not. Gives the ones left over, which may be others.
    pub fn complete(&mut self, mut waiting: Vec<usize>) -> Vec<usize> {
        waiting.retain(|&net| self.occupancy.routes[net].is_none());
        self.occupancy.rebuild_colours();
        waiting = self.shortest_first(waiting);
        waiting.retain(|&net| match self.fit(net, GENTLE) {
            Ok(fit) => self.occupancy.replace(net, Some(fit.route)).is_some(),
            Err(_) => true,
        });
        for caution in CAUTIONS {
            if !waiting.is_empty() {
                self.occupancy.rebuild_colours();
                let left =
                    Vec::from_iter(waiting.iter().filter_map(|&net| self.force_in(net, caution)));
                waiting = self.shortest_first(left);
            }
        }
        waiting
    }

    /// Short nets have the fewest ways round, and leave the most room.
    fn shortest_first(&self, nets: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let length = |net: usize| Some((self.plans[net].as_ref().ok()?.length, net));
        let mut order: Vec<_> = nets.into_iter().filter_map(length).collect();
        order.sort_unstable();
        order.dedup();
        order.into_iter().map(|(_, net)| net).collect()
    }

    /// Routes a net at the expense of a few others, and reroutes those. The move stands unless it
    /// leaves fewer nets routed; an even trade lets the search go on from somewhere new.
    /// Gives the net that is then left out, if one is.
    fn force_in(&mut self, net: usize, caution: f32) -> Option<usize> {
        let Ok(fit) = self.fit(net, Attempt { caution, may_displace: MAY_DISPLACE, ..GENTLE })
        else {
            return Some(net);
        };
        let (mut journal, mut disturbed) = (Journal::new(), Vec::new());
        for &other in &fit.displaced {
            journal.push((other, self.occupancy.replace(other, None)));
        }
        journal.push((net, self.occupancy.replace(net, Some(fit.route))));
        let mut lost = None;
        for other in fit.displaced {
            disturbed.extend(self.occupancy.take_disturbed());
            match self.fit(other, Attempt { caution, ..GENTLE }) {
                Ok(fit) => journal.push((other, self.occupancy.replace(other, Some(fit.route)))),
                Err(_) if lost.is_none() => lost = Some(other),
                Err(_) => {
                    self.take_back(journal);
                    return Some(net);
                }
            }
        }
        if self.keep_if_within_limits(journal, disturbed) { lost } else { Some(net) }
    }

    /// Caution made room for other nets. Now that they are in, the shortest path may do.
    fn shorten(&mut self, net: usize) {
        let via = VIA_PRICE * self.occupancy.grid.unit;
        let price = |route: &Route| route.length() as f32 + via * route.vias.len() as f32;
        let Some(before) = self.occupancy.routes[net].as_ref().map(price) else { return };
        let mut journal = vec![(net, self.occupancy.replace(net, None))];
        let disturbed = self.occupancy.take_disturbed();
        match self.fit(net, Attempt { caution: 0.0, steps: 3, ..GENTLE }) {
            Ok(fit) if price(&fit.route) < before => {
                journal.push((net, self.occupancy.replace(net, Some(fit.route))));
                self.keep_if_within_limits(journal, disturbed);
            }
            _ => self.take_back(journal),
        }
    }

    /// Keeps a move only if the nets near the wires that it removed are still within their limits.
    fn keep_if_within_limits(&mut self, journal: Journal, mut disturbed: Vec<usize>) -> bool {
        disturbed.extend(self.occupancy.take_disturbed());
        let holds = self.limits.excesses(&mut self.occupancy, &disturbed).is_empty();
        if !holds {
            self.take_back(journal);
        }
        holds
    }

    fn take_back(&mut self, journal: Journal) {
        for (net, route) in journal.into_iter().rev() {
            self.occupancy.replace(net, route);
        }
    }
}
