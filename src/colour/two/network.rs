//! The form that the exact solver works on: variables with a cost each, and a cost for pairs of them.
//!
//! A variable has one of the two colours, or is absent. No cost changes when all colours are swapped.

use crate::colour::Node;
use crate::colour::graph::Adjacency;

/// Sums saturate, so that a forbidden state stays forbidden.
pub(crate) type Weight = u64;
pub(crate) const FORBIDDEN: Weight = Weight::MAX;

/// A colour, 0 or 1, or [`ABSENT`].
pub(crate) type State = u8;
pub(crate) const ABSENT: State = 2;

/// The state with its colour swapped, if `swap`.
pub(crate) fn swapped(state: State, swap: bool) -> State {
    if state == ABSENT { state } else { state ^ State::from(swap) }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Variable {
    pub present: Weight,
    pub absent: Weight,
}

impl Variable {
    pub(crate) const PERMANENT: Self = Self { present: 0, absent: FORBIDDEN };

    pub(crate) fn is_permanent(self) -> bool {
        self.absent == FORBIDDEN
    }

    /// How many states it can take.
    pub(crate) fn states(self) -> usize {
        if self.is_permanent() { 2 } else { 3 }
    }

    pub(crate) fn cost(self, state: State) -> Weight {
        if state == ABSENT { self.absent } else { self.present }
    }

    pub(crate) fn add(&mut self, cost: impl Fn(State) -> Weight) {
        self.present = self.present.saturating_add(cost(0));
        self.absent = self.absent.saturating_add(cost(ABSENT));
    }
}

/// The costs of two variables' states: same colour, different colours, first absent, second absent, both absent.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Table(pub [Weight; 5]);

impl Table {
    pub(crate) fn edge(differ: bool, weight: Weight) -> Self {
        Self(if differ { [weight, 0, 0, 0, 0] } else { [0, weight, 0, 0, 0] })
    }

    pub(crate) fn from_fn(mut cost: impl FnMut(State, State) -> Weight) -> Self {
        Self([cost(0, 0), cost(0, 1), cost(ABSENT, 0), cost(0, ABSENT), cost(ABSENT, ABSENT)])
    }

    /// Which of the five costs applies.
    pub(crate) fn case(a: State, b: State) -> usize {
        [[0, 1, 3], [1, 0, 3], [2, 2, 4]][a as usize][b as usize]
    }

    pub(crate) fn cost(&self, a: State, b: State) -> Weight {
        self.0[Self::case(a, b)]
    }

    pub(crate) fn prefers_differ(&self) -> bool {
        self.0[1] < self.0[0]
    }

    /// The most that swapping one variable's colour can change.
    pub(crate) fn swing(&self) -> Weight {
        let (low, high) = (self.0[0].min(self.0[1]), self.0[0].max(self.0[1]));
        if high == FORBIDDEN && low != FORBIDDEN { FORBIDDEN } else { high - low }
    }
}

/// Loops and parallel links are allowed, though none is left in a reduced network.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub a: Node,
    pub b: Node,
    pub table: Table,
}

impl Link {
    /// The same link, with the given end as `a`.
    pub(crate) fn seen_from(&self, end: Node) -> Self {
        if end == self.a {
            *self
        } else {
            Self { a: self.b, b: self.a, table: Table::from_fn(|b, a| self.table.cost(a, b)) }
        }
    }

    pub(crate) fn cost(&self, states: &[State]) -> Weight {
        self.table.cost(states[self.a as usize], states[self.b as usize])
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Network {
    pub variables: Vec<Variable>,
    pub links: Vec<Link>,
}

impl Network {
    pub(crate) fn cost(&self, states: &[State]) -> Weight {
        let own = self.variables.iter().zip(states).map(|(variable, &state)| variable.cost(state));
        own.chain(self.links.iter().map(|link| link.cost(states))).fold(0, Weight::saturating_add)
    }

    /// Labels are indices into `links`.
    pub(crate) fn adjacency(&self) -> Adjacency {
        let links = self.links.iter().zip(0..).map(|(link, index)| (link.a, link.b, index));
        Adjacency::new(self.variables.len(), links)
    }
}

/// A state for each variable of a network.
#[derive(Clone)]
pub(crate) struct Answer {
    pub states: Vec<State>,
    /// No answer is cheaper.
    pub bound: Weight,
}
