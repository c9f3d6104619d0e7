//! A problem as a sum of terms, with a variable for each node.

use super::features::Trees;
use super::repeats::{self, Doubt, Excuses};
use super::tables::{Kind, Scope, Sizes, Tables, Term, Value, Variable, places};
use super::weight::{self, COST, FORBIDDEN, OVERRULED, Weight};
use crate::colour::{Edge, Node, Problem, same_polygons};

/// A longer exclusive path is stated for each two of its edges.
const PATH_NODES: usize = 5;

#[derive(Clone)]
pub(super) struct Model {
    pub sizes: Vec<u8>,
    /// Without cuts: one for each edge, then one for each removal's cost, then the rest.
    pub terms: Vec<Term>,
}

struct Builder<'t> {
    model: Model,
    tables: &'t mut Tables,
    absent: Value,
}

/// A weight, as two words of a key.
fn words(weight: Weight) -> [u64; 2] {
    [weight as u64, (weight >> 64) as u64]
}

fn scope_of(nodes: impl IntoIterator<Item = Node>) -> Scope {
    let mut scope: Scope = nodes.into_iter().collect();
    scope.sort_unstable();
    scope.dedup();
    scope
}

/// The values at the places in `bits`.
fn at(values: &[Value], bits: u32) -> impl Iterator<Item = Value> {
    values.iter().zip(0..).filter(move |it| bits >> it.1 & 1 == 1).map(|it| *it.0)
}

impl Model {
    pub fn new(problem: &Problem, trees: &Trees, doubt: Doubt, tables: &mut Tables) -> Self {
        let absent = problem.colours.count() as Value;
        let mut sizes = vec![absent; problem.nodes];
        for removal in &problem.removals {
            removal
                .nodes
                .iter()
                .chain(&removal.leaves)
                .for_each(|&it| sizes[it as usize] = absent + 1);
        }
        let terms = Vec::with_capacity(problem.edges.len() + problem.exclusive_paths.len());
        let mut builder = Builder { model: Self { sizes, terms }, tables, absent };

        let mut is_repeat = vec![false; problem.edges.len()];
        for edges in same_polygons(problem, &[], 0..problem.edges.len() as u32) {
            for last in 1..edges.len() {
                let excuses = repeats::excuses(problem, trees, &edges[..=last], doubt);
                is_repeat[edges[last] as usize] = true;
                if excuses.iter().all(|set| !set.is_empty()) {
                    builder.add_edge(problem.edges[edges[last] as usize], &excuses);
                }
            }
        }
        for (&edge, index) in problem.edges.iter().zip(0..).filter(|it| !is_repeat[it.1 as usize]) {
            let Some(colour) = problem.dictated(index) else {
                builder.add_edge(edge, &Excuses::new());
                continue;
            };
            let others = (0..absent).filter(|&value| usize::from(value) != colour.index());
            builder.add_node(
                edge.b,
                others.fold(0, |bits, it| bits | 1 << it),
                weight::of(edge.price),
            );
        }
        builder.add_removals(problem);
        for path in &problem.exclusive_paths {
            let edges = Vec::from_iter(path.edges.iter().map(|&it| problem.edges[it as usize]));
            if edges.len() < PATH_NODES {
                builder.add_path(&edges);
                continue;
            }
            for (index, &one) in edges.iter().enumerate() {
                edges[..index].iter().for_each(|&other| builder.add_path(&[one, other]));
            }
        }
        builder.model
    }

    pub fn weight(&self, values: &[Value]) -> Weight {
        weight::sum(self.terms.iter().map(|term| term.weight(&self.sizes, values)))
    }

    /// With a small weight on each variable that is present with another value than the one wished for.
    pub fn add_wishes(
        &mut self,
        wishes: impl Iterator<Item = (Variable, Value)>,
        absent: Value,
        tables: &mut Tables,
    ) {
        let model =
            Self { sizes: std::mem::take(&mut self.sizes), terms: std::mem::take(&mut self.terms) };
        let mut builder = Builder { model, tables, absent };
        wishes.for_each(|(variable, wish)| {
            builder.add_node(variable, ((1 << absent) - 1) ^ 1 << wish, 1)
        });
        *self = builder.model;
    }
}

impl Builder<'_> {
    fn add(
        &mut self,
        (kind, scope): (Kind, Scope),
        details: impl IntoIterator<Item = u64>,
        weigh: impl Fn(&[Value]) -> Weight,
    ) {
        let sizes: Sizes = scope.iter().map(|&it| self.model.sizes[it as usize]).collect();
        let table = self.tables.tabulated(kind, details, &sizes, weigh);
        self.model.terms.push(Term { scope, table });
    }

    fn add_edge(&mut self, edge: Edge, excuses: &Excuses) {
        let scope = scope_of(excuses.iter().flatten().copied().chain([edge.a, edge.b]));
        let (ends, price) =
            ([edge.a, edge.b].map(|it| places(&scope, &[it])), weight::of(edge.price));
        let sets: Scope = excuses.iter().map(|set| places(&scope, set)).collect();
        let details =
            [ends[0] | ends[1], edge.differ.into()].into_iter().chain(sets.iter().copied());
        let absent = self.absent;
        self.add(
            (Kind::Edge, scope),
            words(price).into_iter().chain(details.map(u64::from)),
            |values| {
                let [a, b] = ends.map(|bits| values[bits.trailing_zeros() as usize]);
                let is_excused = sets.iter().any(|&set| at(values, set).all(|it| it == a));
                price
                    * Weight::from(
                        a != absent && b != absent && (a != b) != edge.differ && !is_excused,
                    )
            },
        );
    }

    /// The values in `bits` have this weight.
    fn add_node(&mut self, node: Node, bits: u32, weight: Weight) {
        let details = words(weight).into_iter().chain([bits.into()]);
        self.add((Kind::Node, scope_of([node])), details, |it| {
            weight * Weight::from(bits >> it[0] & 1)
        });
    }

    /// `forbidden` is told whether each is absent, and does not mind their order.
    fn forbid(&mut self, nodes: [Node; 2], forbidden: fn([bool; 2]) -> bool) {
        let details = [[false; 2], [true, false], [true; 2]].map(|it| u64::from(forbidden(it)));
        let absent = self.absent;
        self.add((Kind::Presence, scope_of(nodes)), details, |it| {
            FORBIDDEN * Weight::from(forbidden([it[0], it[it.len() - 1]].map(|it| it == absent)))
        });
    }

    fn add_removals(&mut self, problem: &Problem) {
        for removal in &problem.removals {
            self.add_node(removal.nodes[0], 1 << self.absent, COST * Weight::from(removal.cost));
        }
        for removal in &problem.removals {
            removal.nodes.array_windows().for_each(|&pair| self.forbid(pair, |[a, b]| a != b));
            removal
                .leaves
                .iter()
                .for_each(|&it| self.forbid([removal.nodes[0], it], |[a, b]| a == b));
        }
        for &(a, b) in &problem.exclusions {
            self.forbid([a, b].map(|it| problem.removals[it as usize].nodes[0]), |[a, b]| a && b);
        }
    }

    /// At most one of these cuts is made.
    fn add_path(&mut self, cuts: &[Edge]) {
        let scope = scope_of(cuts.iter().flat_map(|cut| [cut.a, cut.b]));
        let mut cuts: Scope = cuts.iter().map(|cut| places(&scope, &[cut.a, cut.b])).collect();
        cuts.sort_unstable();
        self.add((Kind::Path, scope), cuts.iter().map(|&it| it.into()), |values| {
            let is_made = |&&cut: &&u32| at(values, cut).min() != at(values, cut).max();
            OVERRULED * Weight::from(cuts.iter().filter(is_made).count() > 1)
        });
    }
}
