//! Bucket elimination (Dechter): dynamic programming over small separators.

use smallvec::{SmallVec, smallvec};

use super::network::{FORBIDDEN, Network, State, Weight};
use super::order::Order;
use crate::colour::Node;

/// Tables are filled in runs of at least this many entries, for which offsets are worked out once.
const RUN: usize = 64;

/// Variables by their place in the order, ascending.
type Scope = SmallVec<[u32; 8]>;

/// A cost for each combination of states. The first variable's state changes fastest.
struct Factor {
    scope: Scope,
    costs: SmallVec<[Weight; 9]>,
}

/// The cheapest states of a reduced network.
pub(super) fn eliminate(network: &Network, order: &Order) -> Vec<State> {
    let count = order.variables.len();
    let mut places = vec![0; count];
    order.variables.iter().zip(0..).for_each(|(&node, place)| places[node as usize] = place);
    let sizes: Vec<usize> =
        order.variables.iter().map(|&node| network.variables[node as usize].states()).collect();

    let mut buckets: Vec<Vec<Factor>> = (0..count).map(|_| Vec::new()).collect();
    let adjacency = network.adjacency();
    let mut filler = Filler::default();
    let mut steps: Vec<(Scope, usize)> = Vec::with_capacity(count);
    let mut inputs = Vec::new();
    for (place, &node) in order.variables.iter().enumerate() {
        inputs.clear();
        inputs.append(&mut std::mem::take(&mut buckets[place]));
        for arc in adjacency.of(node).iter().filter(|arc| places[arc.to as usize] as usize > place)
        {
            let (table, other) =
                (network.links[arc.label as usize].seen_from(node).table, places[arc.to as usize]);
            let mut costs = SmallVec::new();
            for far in 0..sizes[other as usize] as State {
                costs.extend((0..sizes[place] as State).map(|own| table.cost(own, far)));
            }
            inputs.push(Factor { scope: smallvec![place as u32, other], costs });
        }
        let own = [0, 1, 2].map(|state| network.variables[node as usize].cost(state));
        let start = filler.choices.len();
        let message = filler.minimise(&own[..sizes[place]], &inputs, &sizes);
        steps.push((message.scope.clone(), start));
        if let Some(&first) = message.scope.first() {
            buckets[first as usize].push(message);
        }
    }

    let mut states = vec![0; count];
    for (place, (scope, start)) in steps.iter().enumerate().rev() {
        let digit =
            |index, &other: &Node| index * sizes[other as usize] + states[other as usize] as usize;
        states[place] = filler.choices[start + scope.iter().rev().fold(0, digit)];
    }
    places.iter().map(|&place| states[place as usize]).collect()
}

#[derive(Default)]
struct Filler {
    /// The best state of each eliminated variable, for each entry of its message.
    choices: Vec<State>,
    /// By input, then by variable of the message: how far a step in that variable moves in the input.
    strides: Vec<usize>,
    /// By input, then by entry of a run.
    offsets: Vec<usize>,
    sums: Vec<Weight>,
}

impl Filler {
    /// Adds up factors that all begin with one variable, and takes the least over its states.
    fn minimise(&mut self, own: &[Weight], inputs: &[Factor], sizes: &[usize]) -> Factor {
        let mut scope: Scope = Scope::new();
        for &other in inputs.iter().flat_map(|input| &input.scope[1..]) {
            if let Err(at) = scope.binary_search(&other) {
                scope.insert(at, other);
            }
        }
        let radices: SmallVec<[usize; 16]> =
            scope.iter().map(|&other| sizes[other as usize]).collect();
        let (mut inner, mut run) = (0, 1);
        while inner < scope.len() && run * own.len() < RUN {
            run *= radices[inner];
            inner += 1;
        }
        self.index(own.len(), inputs, &scope, &radices, inner);

        let entries: usize = radices.iter().product();
        let mut costs = SmallVec::with_capacity(entries);
        let mut digits: SmallVec<[usize; 16]> = smallvec![0; scope.len()];
        let mut bases: SmallVec<[usize; 16]> = smallvec![0; inputs.len()];
        self.sums.resize(run * own.len(), 0);
        for _ in 0..entries / run {
            match *own {
                [a, b] => self.fill_run([a, b], inputs, &bases, &mut costs),
                _ => self.fill_run([own[0], own[1], own[2]], inputs, &bases, &mut costs),
            }
            for variable in inner..scope.len() {
                let strides = self.strides[variable..].iter().step_by(scope.len());
                digits[variable] += 1;
                if digits[variable] < radices[variable] {
                    bases.iter_mut().zip(strides).for_each(|(base, stride)| *base += stride);
                    break;
                }
                digits[variable] = 0;
                bases
                    .iter_mut()
                    .zip(strides)
                    .for_each(|(base, stride)| *base -= stride * (radices[variable] - 1));
            }
        }
        Factor { scope, costs }
    }

    /// Works out `strides`, and `offsets` for a run over the first `inner` variables.
    fn index(
        &mut self,
        states: usize,
        inputs: &[Factor],
        scope: &[u32],
        radices: &[usize],
        inner: usize,
    ) {
        self.strides.clear();
        self.offsets.clear();
        for input in inputs {
            let (mut stride, mut wanted) = (states, input.scope[1..].iter().peekable());
            let first = self.offsets.len();
            self.offsets.push(0);
            for (variable, (other, &radix)) in scope.iter().zip(radices).enumerate() {
                let step = wanted.next_if_eq(&other).map_or(0, |_| stride);
                stride = stride.max(step * radix);
                self.strides.push(step);
                if variable < inner {
                    let length = self.offsets.len() - first;
                    for earlier in first..first + length * (radix - 1) {
                        self.offsets.push(self.offsets[earlier] + step);
                    }
                }
            }
        }
    }

    fn fill_run<const STATES: usize>(
        &mut self,
        own: [Weight; STATES],
        inputs: &[Factor],
        bases: &[usize],
        costs: &mut SmallVec<[Weight; 9]>,
    ) {
        let (sums, _) = self.sums.as_chunks_mut::<STATES>();
        sums.fill(own);
        for ((input, &base), offsets) in
            inputs.iter().zip(bases).zip(self.offsets.chunks_exact(sums.len()))
        {
            let table = &input.costs[base..];
            for (sum, &offset) in sums.iter_mut().zip(offsets) {
                sum.iter_mut()
                    .zip(&table[offset..offset + STATES])
                    .for_each(|(sum, &cost)| *sum = sum.saturating_add(cost));
            }
        }
        let least = |sum: &[Weight; STATES]| {
            sum.iter().zip(0..).fold((FORBIDDEN, 0), |best, (&cost, state)| {
                if cost < best.0 { (cost, state) } else { best }
            })
        };
        costs.extend(sums.iter().map(|sum| least(sum).0));
        self.choices.extend(sums.iter().map(|sum| least(sum).1));
    }
}
