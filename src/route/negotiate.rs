//! All nets at once. Both the budgets and the rule that wires keep apart are relaxed: nets may lie on
//! each other and break their budgets, at prices that rise round by round where they do.

use std::cmp::Reverse;

use super::limits::Excess;
use super::nets::Owner;
use super::occupancy::ascending;
use super::prices::Prices;
use super::relax::Router;
use crate::geometry::Rect;

const MOST_ROUNDS: usize = 200;
/// It ends after so many rounds without progress, or sooner once they have rerouted every net
/// `STAMINA` times over.
const PATIENCE: usize = 40;
const STAMINA: usize = 3;
/// In steps: the price of lying on another net, at first and at most, and its growth in a round.
const CROSSING: [f32; 2] = [0.5, 50.0];
const GROWTH: f32 = 1.4;
/// For each round that a place has a clash, a step and this share of that price. It must soon outweigh
/// crossing a third net, which may be all that frees the place.
const HISTORY: f32 = 0.5;
/// Of the limits. The rest leaves room for the last nets, and for the table's error.
const AIM: f32 = 0.96;
/// Multiples of the usual price of light. From the first on, a net's neighbours make way for it.
/// At the second it is left out for now.
const NEIGHBOURS_MOVE: f32 = 3.0;
const HOPELESS: f32 = 500.0;

impl Router<'_> {
    /// Afterwards no two nets clash, and every routed net is within its limits.
    pub fn negotiate(&mut self, order: &[usize]) {
        let (aims, mut is_waiting) = (self.limits.scaled(AIM), vec![true; self.plans.len()]);
        let mut prices = Prices { caution: 1.0, ..Prices::default() };
        let (mut crossing, mut fewest, mut progress) = (CROSSING[0], usize::MAX, 0);
        let (mut must_move, mut spent) = (vec![true; self.plans.len()], 0);
        for round in 0..MOST_ROUNDS {
            (prices.crossing, prices.out_of_turn, prices.leeway) =
                (Some(crossing), crossing / 2.0, round as i64 / 4);
            for &net in order {
                // The other party to a clash may have moved already.
                if is_waiting[net] && (must_move[net] || !self.troubles(net, true).is_empty()) {
                    let old = self.occupancy.try_out(net, None);
                    let new = self.cheapest(net, &prices).or(old);
                    self.occupancy.try_out(net, new);
                }
            }
            let near = self
                .occupancy
                .take_disturbed()
                .into_iter()
                .chain(order.iter().copied().filter(|&it| is_waiting[it]));
            let crossed = order.iter().filter(|&&net| is_waiting[net]).flat_map(|&net| {
                self.occupancy.routes[net]
                    .iter()
                    .flat_map(move |route| route.each_shape().map(move |it| (net, it)))
            });
            let crossed = crossed
                .flat_map(|(net, shape)| self.occupancy.clashes(net, shape))
                .map(|it| it.with);
            let suspects = ascending(near.chain(crossed.map(|it| it as usize)));
            is_waiting.fill(false);
            must_move.fill(false);
            let mut troubled = 0;
            for &net in &suspects {
                let places = self.troubles(net, true);
                if let Some(route) =
                    self.occupancy.routes[net].as_ref().filter(|_| !places.is_empty())
                {
                    self.rates.remember(&self.occupancy, route, &places, 1.0 + HISTORY * crossing);
                    (is_waiting[net], troubled) = (true, troubled + 1);
                }
            }
            for Excess { net, level, overshoot, .. } in
                aims.excesses(&mut self.occupancy, &suspects)
            {
                let price = prices.raised.entry((net, level)).or_insert(1.0);
                *price = (*price * (1.5 + 2.0 * overshoot)).min(HOPELESS);
                if *price == HOPELESS {
                    if self.occupancy.can_make_way(net) {
                        self.occupancy.try_out(net, None);
                    }
                    continue;
                }
                let neighbours =
                    (*price >= NEIGHBOURS_MOVE).then(|| self.occupancy.shining_on(net, level));
                for net in neighbours.into_iter().flatten().chain([net]) {
                    (is_waiting[net], must_move[net]) = (true, true);
                }
                troubled += 1;
            }
            for (net, route) in self.occupancy.routes.iter().enumerate() {
                is_waiting[net] &= route.is_some();
            }
            if troubled < fewest {
                (fewest, progress, spent) = (troubled, round, 0);
            }
            spent += is_waiting.iter().filter(|&&it| it).count();
            if troubled == 0
                || round >= progress + PATIENCE
                || spent > STAMINA * order.len().max(PATIENCE)
            {
                break;
            }
            crossing = (crossing * GROWTH).min(CROSSING[1]);
        }
        self.rates.forget();
        self.legalise(order);
    }

    /// Where the net's route breaks a space. Colours that are out of turn are no fault, but where
    /// there are none, there is no odd cycle.
    fn troubles(&self, net: usize, with_colours: bool) -> Vec<(usize, Rect)> {
        let occupancy = &self.occupancy;
        let Some(route) = &occupancy.routes[net] else { return Vec::new() };
        let mut places = route.flaws(&occupancy.grid, &occupancy.access, net as Owner);
        for shape in route.each_shape() {
            let out_of_turn =
                if with_colours { occupancy.out_of_turn(net, shape) } else { Vec::new() };
            places.extend(
                occupancy.clashes(net, shape).chain(out_of_turn).map(|it| (it.layer, it.at)),
            );
        }
        places
    }

    /// Takes nets away, the worst first, until the rest keep every rule.
    fn legalise(&mut self, order: &[usize]) {
        let mut worst_first = order.to_vec();
        worst_first.sort_by_cached_key(|&net| Reverse(self.troubles(net, false).len()));
        for net in worst_first {
            if !self.troubles(net, false).is_empty() {
                self.occupancy.try_out(net, None);
            }
        }
        self.occupancy.drop_odd_cycles(order);
        self.enforce_limits(order.to_vec());
    }

    /// Takes away those of these nets that are over their limits, and those that this puts over.
    /// Gives the nets that it took.
    pub fn enforce_limits(&mut self, mut suspects: Vec<usize>) -> Vec<usize> {
        let mut taken = Vec::new();
        while !suspects.is_empty() {
            let mut excesses = self.limits.excesses(&mut self.occupancy, &suspects);
            excesses.sort_by(|a, b| b.by_overshoot(a));
            for Excess { net, level, .. } in excesses {
                if self.occupancy.cost(net, level) > self.limits.of(net, level) {
                    // Taking a lone pin away would leave its neighbours as they are.
                    let neighbour = self.occupancy.shining_on(net, level).pop();
                    let goes =
                        neighbour.filter(|_| !self.occupancy.can_make_way(net)).unwrap_or(net);
                    self.occupancy.replace(goes, None);
                    taken.push(goes);
                }
            }
            suspects = self.occupancy.take_disturbed();
        }
        taken
    }
}
