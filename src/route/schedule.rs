//! Which net is routed when: ordering, rip-up and reroute, and shortening.

use super::occupancy::Route;
use super::relax::{Attempt, Router};

/// For a net that must take the grid as it is.
pub(super) const GENTLE: Attempt = Attempt { steps: 4, caution: 1.0, may_displace: 0 };
const MAY_DISPLACE: usize = 4;
/// One round of rip-up for each. Other prices give other paths, which keeps rounds from repeating.
const CAUTIONS: [f32; 8] = [1.0, 3.0, 0.5, 2.0, 6.0, 1.0, 0.25, 4.0];

/// The routes that a move replaced, so that it can be taken back.
type Journal = Vec<(usize, Option<Route>)>;

impl Router<'_> {
    /// Every routed net is within its limits after each move.
    pub fn route_all(&mut self) {
        let order = self.shortest_first();
        for &net in &order {
            if let Ok(fit) = self.fit(net, GENTLE) {
                self.occupancy.replace(net, Some(fit.route));
            }
        }
        for caution in CAUTIONS {
            self.occupancy.rebuild_colours();
            for &net in &order {
                if self.occupancy.routes[net].is_none() {
                    self.force_in(net, caution);
                }
            }
        }
        self.occupancy.rebuild_colours();
        order.iter().rev().for_each(|&net| self.shorten(net));
    }

    /// Short nets have the fewest ways round, and leave the most room.
    fn shortest_first(&self) -> Vec<usize> {
        let length = |net: usize| Some((self.plans[net].as_ref().ok()?.length, net));
        let mut order: Vec<_> = (0..self.plans.len()).filter_map(length).collect();
        order.sort_unstable();
        order.into_iter().map(|(_, net)| net).collect()
    }

    /// Routes a net at the expense of a few others, and reroutes those. The move stands unless it
    /// leaves fewer nets routed; an even trade lets the search go on from somewhere new.
    fn force_in(&mut self, net: usize, caution: f32) {
        let Ok(fit) = self.fit(net, Attempt { caution, may_displace: MAY_DISPLACE, ..GENTLE })
        else {
            return;
        };
        let (mut journal, mut disturbed) = (Journal::new(), Vec::new());
        for &other in &fit.displaced {
            journal.push((other, self.occupancy.replace(other, None)));
        }
        journal.push((net, self.occupancy.replace(net, Some(fit.route))));
        let mut lost = 0;
        for other in fit.displaced {
            disturbed.extend(self.occupancy.take_disturbed());
            match self.fit(other, Attempt { caution, ..GENTLE }) {
                Ok(fit) => journal.push((other, self.occupancy.replace(other, Some(fit.route)))),
                Err(_) if lost == 0 => lost += 1,
                Err(_) => return self.take_back(journal),
            }
        }
        self.keep_if_within_limits(journal, disturbed);
    }

    /// Caution made room for other nets. Now that they are in, the shortest path may do.
    fn shorten(&mut self, net: usize) {
        let Some(before) = self.occupancy.routes[net].as_ref().map(Route::steps) else { return };
        let mut journal = vec![(net, self.occupancy.replace(net, None))];
        let disturbed = self.occupancy.take_disturbed();
        match self.fit(net, Attempt { caution: 0.0, steps: 3, ..GENTLE }) {
            Ok(fit) if fit.route.steps() < before => {
                journal.push((net, self.occupancy.replace(net, Some(fit.route))));
                self.keep_if_within_limits(journal, disturbed);
            }
            _ => self.take_back(journal),
        }
    }

    /// Keeps a move only if the nets near the wires that it removed are still within their limits.
    fn keep_if_within_limits(&mut self, journal: Journal, mut disturbed: Vec<usize>) {
        disturbed.extend(self.occupancy.take_disturbed());
        if !self.limits.excesses(&mut self.occupancy, &disturbed).is_empty() {
            self.take_back(journal);
        }
    }

    fn take_back(&mut self, journal: Journal) {
        for (net, route) in journal.into_iter().rev() {
            self.occupancy.replace(net, route);
        }
    }
}
