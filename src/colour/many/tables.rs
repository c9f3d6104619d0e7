//! Tables of weights. Equal tables are one, and each operation on them is done once, so a cell that
//! comes again costs only a look-up for each of its nodes.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::weight::Weight;

/// A node's colour, or the number of colours if it is absent.
pub(super) type Value = u8;
pub(super) type Variable = u32;
/// Ascending.
pub(super) type Scope = SmallVec<[Variable; 4]>;
/// By variable, how many values it has.
pub(super) type Sizes = SmallVec<[u8; 16]>;

/// Past this many weights, what is remembered is forgotten.
const REMEMBERED: usize = 1 << 25;

pub(super) struct Table {
    number: u32,
    /// The first variable changes fastest.
    weights: Rc<[Weight]>,
}

#[derive(Clone)]
pub(super) struct Term {
    pub scope: Scope,
    pub table: Rc<Table>,
}

/// The place in a table of these values.
pub(super) fn entry(scope: &[Variable], sizes: &[u8], values: &[Value]) -> usize {
    let step = |entry: usize, &it: &Variable| {
        entry * usize::from(sizes[it as usize]) + usize::from(values[it as usize])
    };
    scope.iter().rev().fold(0, step)
}

impl Term {
    pub fn is_weightless(&self) -> bool {
        self.table.weights.iter().all(|&weight| weight == 0)
    }

    pub fn weight(&self, sizes: &[u8], values: &[Value]) -> Weight {
        self.table.weights[entry(&self.scope, sizes, values)]
    }
}

/// What is left of some tables when they are added, and perhaps one variable takes its best value.
#[derive(Clone)]
pub(super) struct Reduced {
    /// Its least weight is 0. `None` if all are.
    pub table: Option<Rc<Table>>,
    /// What was taken off each weight.
    pub least: Weight,
    /// By entry, the variable's best value: the lowest of those that tie.
    pub best: Rc<[Value]>,
}

/// The first word of the key under which an operation is remembered.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    Edge,
    Path,
    Node,
    Presence,
    Renamed,
}

#[derive(Default)]
pub(super) struct Tables {
    distinct: FxHashMap<Rc<[Weight]>, Rc<Table>>,
    made: FxHashMap<Box<[u64]>, Rc<Table>>,
    reduced: FxHashMap<Box<[u64]>, Reduced>,
    key: Vec<u64>,
    count: u32,
    held: usize,
    /// The weights that were added up.
    pub work: u64,
}

/// At most 16 sizes or values, as one word of a key.
pub(super) fn packed(digits: impl IntoIterator<Item = u8>) -> u64 {
    digits.into_iter().fold(0, |word, digit| word << 4 | u64::from(digit))
}

/// A bit for each place in `scope` that holds one of the `members`.
pub(super) fn places(scope: &[Variable], members: &[Variable]) -> u32 {
    let place = |member| scope.iter().position(|it| it == member).expect("the scope holds it");
    members.iter().fold(0, |bits, member| bits | 1 << place(member))
}

impl Tables {
    fn distinct(&mut self, weights: Vec<Weight>) -> Rc<Table> {
        if let Some(known) = self.distinct.get(&weights[..]) {
            return known.clone();
        }
        self.count += 1;
        self.held += weights.len();
        let table = Rc::new(Table { number: self.count, weights: weights.into() });
        self.distinct.insert(table.weights.clone(), table.clone());
        table
    }

    fn make_room(&mut self) {
        if self.held > REMEMBERED {
            *self = Self { count: self.count, work: self.work, ..Self::default() };
        }
    }

    /// `weigh` depends on nothing but the kind, the `details` and the values that it is given.
    pub fn tabulated(
        &mut self,
        kind: Kind,
        details: impl IntoIterator<Item = u64>,
        sizes: &[u8],
        weigh: impl Fn(&[Value]) -> Weight,
    ) -> Rc<Table> {
        self.make_room();
        self.key.clear();
        self.key.extend([kind as u64, packed(sizes.iter().copied())]);
        self.key.extend(details);
        if let Some(known) = self.made.get(&self.key[..]) {
            return known.clone();
        }
        let mut values: Sizes = sizes.iter().map(|_| 0).collect();
        let weights = (0..sizes.iter().map(|&it| usize::from(it)).product()).map(|_: usize| {
            let weight = weigh(&values);
            for (value, &size) in values.iter_mut().zip(sizes) {
                *value = (*value + 1) % size;
                if *value > 0 {
                    break;
                }
            }
            weight
        });
        let table = self.distinct(weights.collect());
        self.work += 4 * table.weights.len() as u64;
        self.held += self.key.len();
        self.made.insert(self.key[..].into(), table.clone());
        table
    }

    /// The term on other variables. `rename` gives each one's new name, which several may share, or else its value.
    pub fn renamed(
        &mut self,
        term: &Term,
        sizes: &[u8],
        rename: impl Fn(Variable) -> Result<Variable, Value>,
    ) -> Term {
        let names: SmallVec<[_; 16]> = term.scope.iter().map(|&it| rename(it)).collect();
        let mut scope: Scope = names.iter().flatten().copied().collect();
        if scope.len() == names.len() && scope.is_sorted_by(|a, b| a < b) {
            return Term { scope, table: term.table.clone() };
        }
        scope.sort_unstable();
        scope.dedup();
        let place = |name: Variable| scope.partition_point(|&it| it < name);
        let (old, mut new) =
            (Sizes::from_iter(term.scope.iter().map(|&it| sizes[it as usize])), Sizes::new());
        new.resize(scope.len(), 0);
        names.iter().zip(&old).for_each(|(name, &size)| _ = name.map(|it| new[place(it)] = size));
        let details = [
            term.table.number.into(),
            packed(old.iter().copied()),
            packed(names.iter().map(|name| name.map_or(0, |it| place(it) as u8))),
            packed(names.iter().map(|name| name.err().map_or(0, |value| value + 1))),
        ];
        let table = self.tabulated(Kind::Renamed, details, &new, |values| {
            let step = |entry: usize, (name, &size): (&Result<Variable, Value>, &u8)| {
                entry * usize::from(size)
                    + usize::from(name.map_or_else(|value| value, |it| values[place(it)]))
            };
            term.table.weights[names.iter().zip(&old).rev().fold(0, step)]
        });
        Term { scope, table }
    }

    /// Adds terms whose variables are among `scope`, and gives the one at place `chosen` its best value.
    pub fn reduce<'t>(
        &mut self,
        terms: impl Iterator<Item = &'t Term> + Clone,
        (scope, sizes): (&[Variable], &[u8]),
        chosen: Option<usize>,
    ) -> Reduced {
        self.make_room();
        let word = |term: &Term| {
            u64::from(term.table.number) << 32 | u64::from(places(scope, &term.scope))
        };
        self.key.clear();
        self.key.extend(terms.clone().map(word));
        self.key.sort_unstable();
        self.key.extend([packed(sizes.iter().copied()), chosen.map_or(0, |it| it as u64 + 1)]);
        if let Some(known) = self.reduced.get(&self.key[..]) {
            return known.clone();
        }

        // The chosen variable changes fastest in the sums.
        let order = chosen.into_iter().chain((0..scope.len()).filter(|&it| Some(it) != chosen));
        let mut sums: Vec<Weight> = vec![0; sizes.iter().map(|&it| usize::from(it)).product()];
        let half = scope.len().div_ceil(2);
        for term in terms {
            let bits = places(scope, &term.scope);
            let low = entries(order.clone().take(half), sizes, bits);
            let high = entries(order.clone().skip(half), sizes, bits);
            for (sums, start) in sums.chunks_exact_mut(low.len()).zip(high) {
                let weights = &term.table.weights[start..];
                sums.iter_mut()
                    .zip(&low)
                    .for_each(|(sum, &it)| *sum = sum.saturating_add(weights[it]));
            }
            self.work += sums.len() as u64;
        }
        let lightest = |sums: &[Weight]| {
            sums.iter().copied().zip(0..).reduce(|a, b| if b.0 < a.0 { b } else { a })
        };
        let choices = sums.chunks_exact(chosen.map_or(1, |it| sizes[it].into()));
        let (mut weights, best): (Vec<Weight>, Vec<Value>) = choices.filter_map(lightest).unzip();
        let least = weights.iter().copied().min().unwrap_or(0);
        weights.iter_mut().for_each(|weight| *weight -= least);
        self.held += self.key.len() + 8 + best.len() / 16;
        let table = weights.iter().any(|&it| it > 0).then(|| self.distinct(weights));
        let reduced = Reduced { table, least, best: best.into() };
        self.reduced.insert(self.key[..].into(), reduced.clone());
        reduced
    }
}

/// For each combination of the values at these places, what it adds to the entry of a table over the places in `bits`.
fn entries(order: impl Iterator<Item = usize>, sizes: &[u8], bits: u32) -> Vec<usize> {
    let mut entries = vec![0];
    for place in order {
        let before = (0..place).filter(|it| bits >> it & 1 == 1).map(|it| usize::from(sizes[it]));
        let (stride, count) =
            (before.product::<usize>() * (bits as usize >> place & 1), entries.len());
        for value in 1..usize::from(sizes[place]) {
            entries.extend_from_within(..count);
            entries[value * count..].iter_mut().for_each(|entry| *entry += value * stride);
        }
    }
    entries
}
