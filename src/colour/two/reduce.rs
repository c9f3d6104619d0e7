//! Shrinks a network by steps that keep an optimum, and undoes them on the answer.

use super::network::{ABSENT, FORBIDDEN, Link, Network, State, Table, Variable, Weight, swapped};
use super::shrinking::Shrinking;
use crate::colour::Node;

/// Variables with more links are left alone, so that a hub is never scanned again and again.
const MOST_LINKS: u32 = 12;
/// Turning a star into a triangle halves weights, so they are first multiplied by this, if their sum is below `SCALED_BELOW`.
const SCALE: Weight = 16;
const SCALED_BELOW: Weight = 1 << 54;

/// How a variable that left the network gets its state.
enum Step {
    /// It takes the colour that most of these neighbours ask for: their own or, if true, the other.
    Vote([(Node, bool); 3]),
    /// By the states of two neighbours.
    Look([Node; 2], [[State; 3]; 3]),
}

/// The buffers are reused from network to network.
#[derive(Default)]
pub(super) struct Reducer {
    network: Shrinking,
    links: Vec<Link>,
    steps: Vec<(Node, Step)>,
    kept: Vec<Node>,
    /// Differences of cost are this many times larger in the kernel.
    pub scale: Weight,
}

impl Reducer {
    /// The kernel: what is left, without loops or parallel links. Its optimum expands to one of the network's.
    pub(super) fn reduce(&mut self, network: &Network) -> Network {
        let own = network.variables.iter().flat_map(|it| [it.present, it.absent]);
        let weights = own.chain(network.links.iter().flat_map(|link| link.table.0));
        let total = weights.filter(|&it| it != FORBIDDEN).fold(0, Weight::saturating_add);
        self.scale = if total < SCALED_BELOW { SCALE } else { 1 };
        self.network.load(network, self.scale);
        self.steps.clear();
        let mut links = std::mem::take(&mut self.links);
        while let Some(node) = self.network.next_changed(MOST_LINKS, &mut links) {
            if let Some(step) = self.take_out(node, &links) {
                self.network.remove(node);
                self.steps.push((node, step));
            }
        }
        self.links = links;
        self.network.finish(&mut self.kept)
    }

    /// The best states of the whole network that agree with the kernel's.
    pub(super) fn expand(&self, kernel: &[State]) -> Vec<State> {
        let mut states = vec![0; self.kept.len() + self.steps.len()];
        self.kept.iter().zip(kernel).for_each(|(&node, &state)| states[node as usize] = state);
        for (node, step) in self.steps.iter().rev() {
            states[*node as usize] = match step {
                Step::Vote(voters) => {
                    voters
                        .iter()
                        .map(|&(voter, differ)| swapped(states[voter as usize], differ))
                        .sum::<State>()
                        / 2
                }
                Step::Look([a, b], best) => {
                    best[states[*a as usize] as usize][states[*b as usize] as usize]
                }
            };
        }
        states
    }

    /// Adds links that stand in for a variable, if there are any such.
    fn take_out(&mut self, node: Node, links: &[Link]) -> Option<Step> {
        if links.len() > 2
            && !self.network.is_permanent(node)
            && self.is_never_worth_removing(node, links)
        {
            self.network.variable(node).absent = FORBIDDEN;
            links.iter().for_each(|link| self.network.wake(link.b));
        }
        let by_colour = self
            .network
            .is_permanent(node)
            .then(|| self.contract(links).or_else(|| self.open_star(links)));
        by_colour.flatten().or_else(|| (links.len() <= 2).then(|| self.eliminate(node, links)))
    }

    /// Whether the mean of the two colours costs no more than absence, whatever the neighbours do.
    fn is_never_worth_removing(&mut self, node: Node, links: &[Link]) -> bool {
        let Variable { present, absent } = *self.network.variable(node);
        let mut twice_the_loss = 2 * (i128::from(present) - i128::from(absent));
        for link in links {
            if link.table.0.contains(&FORBIDDEN) {
                return false;
            }
            let [same, differ, without_it, without_other, neither] = link.table.0.map(i128::from);
            let beside_present = same + differ - 2 * without_it;
            let beside_absent = if self.network.is_permanent(link.b) {
                i128::MIN
            } else {
                2 * (without_other - neither)
            };
            twice_the_loss += beside_present.max(beside_absent);
        }
        twice_the_loss <= 0
    }

    /// A link that outweighs all a variable's others together holds in some optimum, so its far end can take them over.
    fn contract(&mut self, links: &[Link]) -> Option<Step> {
        let leader = links.iter().max_by_key(|link| link.table.swing())?;
        let others = links.iter().filter(|link| link.b != leader.b);
        let opposed = others.clone().map(|link| link.table.swing()).fold(0, Weight::saturating_add);
        if leader.table.swing() < opposed || !self.network.is_permanent(leader.b) {
            return None;
        }
        let differ = leader.table.prefers_differ();
        for &(mut link) in others {
            link.a = leader.b;
            link.table.0.swap(0, differ.into());
            self.network.add(link);
        }
        Some(Step::Vote([(leader.b, differ); 3]))
    }

    /// With three links of which none dominates, a variable sides with two and breaks the third.
    /// A triangle between its neighbours costs the same.
    fn open_star(&mut self, links: &[Link]) -> Option<Step> {
        let links: &[Link; 3] = links.try_into().ok()?;
        if !links.iter().all(|link| self.network.is_permanent(link.b)) {
            return None;
        }
        let total: Weight = links.iter().map(|link| link.table.swing()).sum();
        if total % 2 == 1 {
            return None;
        }
        for [a, b, opposite] in
            [[0, 1, 2], [1, 2, 0], [2, 0, 1]].map(|turn| turn.map(|index| &links[index]))
        {
            let table = Table::edge(
                a.table.prefers_differ() != b.table.prefers_differ(),
                total / 2 - opposite.table.swing(),
            );
            self.network.add(Link { a: a.b, b: b.b, table });
        }
        Some(Step::Vote(links.map(|link| (link.b, link.table.prefers_differ()))))
    }

    /// Replaces a variable with at most two links by one link between its neighbours.
    fn eliminate(&mut self, node: Node, links: &[Link]) -> Step {
        let variable = *self.network.variable(node);
        let first =
            links.first().copied().unwrap_or(Link { a: node, b: node, table: Table::default() });
        let second = links.get(1).copied().unwrap_or(Link { table: Table::default(), ..first });
        let mut best = [[0; 3]; 3];
        let table = Table::from_fn(|a, b| {
            let cost = |own| {
                variable
                    .cost(own)
                    .saturating_add(first.table.cost(own, a))
                    .saturating_add(second.table.cost(own, b))
            };
            let (cost, own) = (cost(0), 0).min((cost(1), 1)).min((cost(ABSENT), ABSENT));
            best[swapped(a, true) as usize][swapped(b, true) as usize] = swapped(own, true);
            best[a as usize][b as usize] = own;
            cost
        });
        self.network.add(Link { a: first.b, b: second.b, table });
        Step::Look([first.b, second.b], best)
    }
}
