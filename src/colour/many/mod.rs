//! Three and four colours.
//!
//! The problem becomes a `model`, a sum of small `tables`. `eliminate` solves all that is narrow
//! exactly, and `search` takes what is left. `rails` makes a placed design with stitches narrow.

mod answer;
mod eliminate;
mod explain;
mod features;
mod keep;
mod model;
mod rails;
mod repeats;
mod search;
mod tables;
mod weight;

pub(crate) use explain::SubgraphFinder;

use rustc_hash::FxHashSet;

use super::{Method, Node, Problem, Solution, Solver};
use eliminate::{Elimination, Part};
use features::Trees;
use model::Model;
use rails::Joined;
use repeats::Doubt;
use search::Search;
use tables::{Tables, Value};
use weight::Weight;

/// The table entries that one step of effort buys: for a model, and for each of its terms.
const WORK: u64 = 1 << 24;
const WORK_PER_TERM: u64 = 256;
/// How often a model that excuses too much is made again, and within how much work for each step of effort.
const LOOKS: usize = 4;
const WORK_FOR_LOOKS: u64 = 1 << 26;

/// Some of a graph that cannot be coloured for nothing.
pub(crate) struct Subgraph {
    /// In an order in which they can be eliminated with small tables.
    pub nodes: Vec<Node>,
    pub edges: Vec<u32>,
    pub removals: Vec<u32>,
}

struct Run {
    tables: Tables,
    effort: u64,
}

/// How much of the proof is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Proving {
    Nothing,
    Bound,
    Parts,
}

struct Outcome {
    values: Vec<Value>,
    bound: Weight,
    parts: Vec<Part>,
}

impl Run {
    fn new(solver: Solver) -> Self {
        Self { tables: Tables::default(), effort: solver.effort.into() }
    }

    fn work_for(&self, model: &Model) -> u64 {
        self.effort.saturating_mul(WORK + WORK_PER_TERM * model.terms.len() as u64)
    }

    /// `start` is asked for values to search from, if a search is needed. The answer is no worse than those.
    fn minimise(
        &mut self,
        model: &Model,
        proving: Proving,
        start: impl FnOnce(&mut Self) -> Option<Vec<Value>>,
    ) -> Outcome {
        let work = self.work_for(model);
        let until = self.tables.work.saturating_add(work);
        let elimination =
            Elimination::run(&model.sizes, model.terms.clone(), &mut self.tables, until);
        let (slots, core): (Vec<u32>, Vec<_>) =
            elimination.core().map(|it| (it.0, it.1.clone())).unzip();
        let (mut values, mut cores) = (vec![0; model.sizes.len()], Vec::new());
        if !core.is_empty() {
            let start = start(self);
            let is_blank = start.is_none();
            values = start.unwrap_or(values);
            let mut search = Search::new(&model.sizes, core, &mut values);
            if is_blank {
                search.colour_greedily();
            }
            let until = self.tables.work.saturating_add(work);
            cores = search.run(&mut self.tables, until, proving != Proving::Nothing);
            cores.iter_mut().flat_map(|it| &mut it.terms).for_each(|it| *it = slots[*it as usize]);
        }
        elimination.complete(&mut values);
        let bound = weight::sum(cores.iter().map(|it| it.least).chain([elimination.least()]));
        let parts = if proving == Proving::Parts { elimination.parts(cores) } else { Vec::new() };
        Outcome { values, bound, parts }
    }

    /// With a bound by the count between polygons.
    fn solve(&mut self, problem: &Problem) -> (Vec<Value>, Weight) {
        let trees = Trees::new(problem);
        // A search starts from the best answer without cuts, so that allowing them does no harm.
        let start = |run: &mut Self| {
            let whole = || Joined::new(problem, &trees, |_, _| true);
            (!problem.cuts.is_empty()).then(|| run.solve_joined(&whole()))
        };
        // `closely` gathers the pairs of features that the model excused too much.
        let (mut best, mut most, mut closely) = (Vec::new(), 0, FxHashSet::default());
        let until = self.tables.work.saturating_add(self.effort * WORK_FOR_LOOKS);
        for _ in 0..LOOKS {
            let model = Model::new(problem, &trees, Doubt::Excuses(&closely), &mut self.tables);
            let Outcome { values, bound, .. } = self.minimise(&model, Proving::Bound, start);
            let (solution, known) = (answer::solution(problem, &values), closely.len());
            let is_true = problem.cuts.is_empty()
                || answer::weight(problem, &solution) <= model.weight(&values);
            most = bound.max(most);
            match best.is_empty() {
                true => best = values,
                false => answer::take_better(problem, &mut best, &values, |_, _| false),
            }
            if is_true {
                return (best, most);
            }
            let conflicts =
                solution.broken.iter().map(|&it| problem.edges[it as usize]).filter(|it| it.differ);
            let pairs = conflicts.map(|it| [it.a, it.b].map(|node| trees.of(node).root));
            closely.extend(pairs.flat_map(|[a, b]| [[a, b], [b, a]]));
            if closely.len() == known || self.tables.work >= until {
                break;
            }
        }
        let other = if self.tables.work >= until {
            self.mended(problem, &trees, &best)
        } else {
            let model = Model::new(problem, &trees, Doubt::Charges, &mut self.tables);
            self.minimise(&model, Proving::Nothing, |_| Some(best.clone())).values
        };
        answer::take_better(problem, &mut best, &other, |_, _| false);
        (best, most)
    }

    /// For the problem that it was made from, and without a bound.
    fn solve_joined(&mut self, joined: &Joined) -> Vec<Value> {
        let model = Model::new(
            &joined.problem,
            &Trees::new(&joined.problem),
            Doubt::Charges,
            &mut self.tables,
        );
        joined.parted(&self.minimise(&model, Proving::Nothing, |_| None).values)
    }

    /// After a search round each fault that is dearer than a cut.
    fn mended(&mut self, problem: &Problem, trees: &Trees, values: &[Value]) -> Vec<Value> {
        let cuts = problem.cuts.clone().map(|it| weight::of(problem.edges[it as usize].price));
        let (dearest, mut values) = (cuts.max().unwrap_or(0), values.to_vec());
        if self.effort > 0 {
            let model = Model::new(problem, trees, Doubt::Charges, &mut self.tables);
            Search::new(&model.sizes, model.terms, &mut values).mend(&mut self.tables, dearest);
        }
        values
    }

    /// Rails are cut where a search round each conflict finds that it pays. The bound is that of a
    /// problem without them, so it holds for every candidate.
    fn solve_mesh(
        &mut self,
        problem: &Problem,
        trees: &Trees,
        is_rail: impl Fn(Node) -> bool,
    ) -> (Vec<Value>, Weight) {
        let plain = self.solve_joined(&Joined::new(problem, trees, |node, _| is_rail(node)));
        let values = self.mended(problem, trees, &plain);
        let open = Joined::new(problem, trees, |a, b| {
            is_rail(a) && values[a as usize] == values[b as usize]
        });
        let start = open.joined(&values);
        let model =
            Model::new(&open.problem, &Trees::new(&open.problem), Doubt::Charges, &mut self.tables);
        let mut best = self.minimise(&model, Proving::Nothing, |_| Some(start.clone())).values;
        answer::take_better(&open.problem, &mut best, &start, |_, _| false);
        let best = open.parted(&best);
        drop((model, open));

        let (free, none) = (rails::left_out(problem, trees, is_rail), FxHashSet::default());
        let mut model = Model::new(&free, trees, Doubt::Excuses(&none), &mut self.tables);
        model.terms.retain(|term| !term.is_weightless());
        drop(free);
        let bound = self.minimise(&model, Proving::Bound, |_| Some(best.clone())).bound;
        (best, bound)
    }
}

/// The bound and the proof are by the count between polygons.
pub(super) fn solve(solver: Solver, problem: &Problem) -> Solution {
    let (trees, mut run) = (Trees::new(problem), Run::new(solver));
    let (values, bound) = match rails::of(&trees) {
        Some(is_rail) => run.solve_mesh(problem, &trees, is_rail),
        None => run.solve(problem),
    };
    let mut solution = answer::solution(problem, &values);
    let weight = answer::weight(problem, &solution);
    solution.lower_bound = weight::least_cost(bound, weight);
    solution.optimal = solution.overruled.is_empty() && weight == bound;
    solution.handed_over = usize::from(solver.method != Method::Exact && !problem.edges.is_empty());
    solution
}

impl Solver {
    /// For three or four colours. The problem has no cuts and no exclusions, and each removal takes one
    /// node and leaves none. The subgraphs share no edge and no removal.
    pub(crate) fn subgraphs(self, problem: &Problem) -> Vec<Subgraph> {
        let (trees, mut run) = (Trees::new(problem), Run::new(self));
        let model = Model::new(problem, &trees, Doubt::Charges, &mut run.tables);
        let subgraph = |Part { terms, order, .. }| {
            let first_removal = problem.edges.len() as u32;
            let (edges, removals): (Vec<u32>, Vec<u32>) =
                terms.iter().partition(|&&it| it < first_removal);
            Subgraph {
                nodes: order,
                edges,
                removals: removals.iter().map(|it| it - first_removal).collect(),
            }
        };
        run.minimise(&model, Proving::Parts, |_| None).parts.into_iter().map(subgraph).collect()
    }
}
