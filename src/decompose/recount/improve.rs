//! Finds the cheapest answer by the count between polygons, or else a true bound on it.

use std::cell::OnceCell;

use super::search::Search;
use super::tally::{FORBIDDEN, NO_FIX, Tally, Weight, peeled, weight};
use crate::colour::{Cost, Edge, Method, Node, Price, Problem, Solution, Solver};
use crate::geometry::Features;

/// The table entries, and the choices, that one step of effort buys for a component.
const WORK: u64 = 1 << 21;
const CHOICES: usize = 2000;

/// The answer is priced edge by edge; only its bound and proof are by the count between polygons.
pub(crate) fn solve(problem: &Problem, solver: Solver) -> Solution {
    let is_hasty = solver.is_hasty(problem);
    let ahead = || {
        let easier = Easier::new(Tally::if_bundled(problem)?, solver);
        if is_hasty {
            _ = (easier.uncut(), easier.relaxed());
        }
        Some(easier)
    };
    // Each of a placed block's problems is one block, and so takes one thread.
    let (mut solution, easier) = match is_hasty {
        true => rayon::join(|| solver.solve(problem), ahead),
        false => (solver.solve(problem), ahead()),
    };
    easier.iter().for_each(|easier| improve(easier, &mut solution));
    solution
}

/// The two easier problems, each solved when it is first asked for.
struct Easier<'p> {
    tally: Tally<'p>,
    solver: Solver,
    uncut: OnceCell<Vec<bool>>,
    relaxed: OnceCell<Solution>,
}

impl<'p> Easier<'p> {
    fn new(tally: Tally<'p>, solver: Solver) -> Self {
        Self { tally, solver, uncut: OnceCell::new(), relaxed: OnceCell::new() }
    }

    fn uncut(&self) -> &[bool] {
        self.uncut.get_or_init(|| self.tally.choices(&self.solver.solve(&uncut(&self.tally))))
    }

    fn relaxed(&self) -> &Solution {
        let solver = Solver { method: Method::Exact, ..self.solver };
        self.relaxed.get_or_init(|| solver.solve(&relaxed(&self.tally)))
    }
}

fn improve(easier @ &Easier { ref tally, solver, .. }: &Easier, solution: &mut Solution) {
    let mut choices = tally.choices(solution);
    let mut weights = tally.weights(&choices);
    // An answer that is counted differently has a bundle's conflict in it.
    let mut is_open = vec![false; weights.len()];
    for edge in tally.bundles.iter().flatten().map(|&edge| tally.edge(edge)) {
        let component = tally.component(edge.a);
        is_open[component] |= !solution.optimal || weights[component] > weight(edge.price);
    }
    if solver.method == Method::Exact && is_open.contains(&true) {
        let (search, mut trial) = (Search::new(tally), choices.clone());
        for (component, members) in tally.components.members().iter().enumerate() {
            if is_open[component]
                && members.len() <= CHOICES * solver.effort as usize
                && let Some(least) =
                    search.least(component, &mut trial, WORK * u64::from(solver.effort))
            {
                is_open[component] = false;
                if least < weights[component] {
                    weights[component] = least;
                    members.iter().for_each(|&it| {
                        choices[it as usize] = trial[it as usize]
                            ^ (it < tally.choice_of(0) && trial[members[0] as usize])
                    });
                }
            }
        }
    }
    if is_open.contains(&true) {
        let uncut = easier.uncut();
        let theirs = tally.weights(uncut);
        for choice in 0..choices.len() {
            let component = tally.component(choice as u32);
            if theirs[component] < weights[component] {
                choices[choice] = uncut[choice];
            }
        }
        weights.iter_mut().zip(theirs).for_each(|(weight, theirs)| *weight = theirs.min(*weight));
    }
    let total = weights.into_iter().fold(0, Weight::saturating_add);
    if solution.optimal && !is_open.contains(&true) {
        solution.lower_bound = total as Cost;
    } else {
        let relaxed = easier.relaxed();
        let holds = total == FORBIDDEN || Weight::from(relaxed.unfixable) >= total / NO_FIX;
        solution.lower_bound = if holds { relaxed.lower_bound } else { 0 };
        solution.optimal = relaxed.optimal
            && Weight::from(relaxed.unfixable) * NO_FIX + Weight::from(relaxed.cost) == total;
    }

    tally.adopt(&choices, solution);
}

/// The problem without its cuts, but for those of features that the anchors put on both masks.
fn uncut(tally: &Tally) -> Problem {
    let (mut problem, cuts) = (tally.problem.clone(), tally.problem.cuts.clone());
    let features =
        Features::new(problem.nodes, cuts.clone().map(|it| (tally.edge(it).a, tally.edge(it).b)));
    let mut claims = vec![[false; 2]; features.count];
    for edge in problem.edges.iter().filter(|edge| edge.price == Price::Fixed) {
        claims[features.of_part[edge.b as usize] as usize][usize::from(edge.differ)] = true;
    }
    let is_torn = |node: Node| claims[features.of_part[node as usize] as usize] == [true; 2];
    for edge in cuts.filter(|&it| !is_torn(tally.edge(it).a)) {
        problem.edges[edge as usize].price = Price::Fixed;
    }
    for bundle in &tally.bundles {
        bundle[1..].iter().for_each(|&edge| drop_edge(&mut problem.edges[edge as usize]));
    }
    problem.exclusive_paths.retain(|path| is_torn(path.ends[0]));
    problem.cuts = 0..0;
    problem
}

/// The edges of each bundle share one price, so no answer costs more here than it truly does.
fn relaxed(tally: &Tally) -> Problem {
    let mut problem = tally.problem.clone();
    let cuts = problem.cuts.clone().map(|it| weight(tally.edge(it).price));
    // A conflict on a dead end needs only outweigh the cuts that would serve in its place.
    let (small, on_cycle) = (4 * cuts.max().unwrap_or(0), on_cycles_of_conflicts(tally));
    for bundle in &tally.bundles {
        let price = bundle.iter().map(|&it| weight(tally.edge(it).price)).min().unwrap_or(0);
        let mut edges = bundle.clone();
        edges.sort_by_key(|&it| on_cycle(it));
        let mut left = price;
        for (index, &edge) in edges.iter().enumerate() {
            let mut share = left / (edges.len() - index) as Weight;
            if !on_cycle(edge) && on_cycle(edges[edges.len() - 1]) {
                share = share.min(small);
            }
            let edge = &mut problem.edges[edge as usize];
            match price {
                NO_FIX if index + 1 == edges.len() => continue,
                NO_FIX => drop_edge(edge),
                _ if share == 0 => drop_edge(edge),
                _ => edge.price = Price::Fix(share as u32),
            }
            left -= share;
        }
    }
    problem.cuts = 0..0;
    problem.exclusive_paths.clear();
    problem
}

/// Makes it a loop that always holds, so that the other edges keep their numbers.
fn drop_edge(edge: &mut Edge) {
    *edge = Edge { b: edge.a, differ: false, price: Price::Fix(1), ..*edge };
}

/// Whether an edge is left of the conflicts once their dead ends are peeled off.
fn on_cycles_of_conflicts(tally: &Tally) -> impl Fn(u32) -> bool {
    let problem = tally.problem;
    let conflicts = (0..problem.edges.len() as u32).filter(|it| !problem.cuts.contains(it));
    let is_peeled =
        peeled(problem.nodes, conflicts.map(|it| [tally.edge(it).a, tally.edge(it).b]), |_| false);
    move |edge| [tally.edge(edge).a, tally.edge(edge).b].iter().all(|&it| !is_peeled[it as usize])
}
