//! An answer that is not proved may be worse than one with fewer choices, which is easier to find.

use petgraph::unionfind::UnionFind;

use super::alternatives::solve;
use super::mend::mend;
use super::proof::Proof;
use crate::colour::{Method, Price, Problem, Solution, Solver};

/// The best of the answer, one that keeps the exclusive paths that it overrules, and one with no cut or removal.
pub(super) fn improved(solver: Solver, problem: &Problem, mut best: Solution) -> Solution {
    if problem.cuts.is_empty() && problem.removals.is_empty() && best.overruled.is_empty() {
        return best;
    }
    let rank = |it: &Solution| (it.overruled.len(), it.unfixable, it.cost);
    let better = |one: Solution, other| if rank(&other) < rank(&one) { other } else { one };

    let (mut restricted, mut surplus) = (problem.clone(), surplus_breaks(problem, &best));
    while !surplus.is_empty() && hold(&mut restricted, surplus) {
        let (next, _) = solve(solver, &restricted);
        surplus = surplus_breaks(problem, &next);
        best = better(best, next);
    }

    restricted.edges.copy_from_slice(&problem.edges);
    restricted.exclusions = (0..problem.removals.len() as u32).map(|it| (it, it)).collect();
    hold(&mut restricted, problem.cuts.clone());
    // A hasty bound is nearly always enough to show that the choices pay.
    for effort in [0].into_iter().chain((solver.effort > 0).then_some(solver.effort)) {
        let (plain, proof) = solve(Solver { effort, ..solver }, &restricted);
        best = better(best, plain);
        if proof.rules_out_better(&best) {
            break;
        }
    }
    best
}

/// The optimum without the exclusive paths gives the bound. Each path then keeps one edge that may
/// break, the first that did if any did, and the conflicts that this leaves are mended. `None` if anchors force more.
pub(super) fn without_penalties(solver: Solver, problem: &Problem) -> Option<(Solution, Proof)> {
    let mut free = Problem { exclusive_paths: Vec::new(), ..problem.clone() };
    let (mut solution, proof) = solve(solver, &free);
    let marked = |solution: &Solution| {
        let mut is_broken = vec![false; problem.edges.len()];
        solution.broken.iter().for_each(|&edge| is_broken[edge as usize] = true);
        is_broken
    };
    let holds = |is_broken: &[bool]| {
        problem
            .exclusive_paths
            .iter()
            .all(|path| path.edges.iter().filter(|&&it| is_broken[it as usize]).count() < 2)
    };
    let (is_broken, excused) = (marked(&solution), solution.broken.clone());
    if !holds(&is_broken) {
        let mut is_held = vec![false; is_broken.len()];
        for path in &problem.exclusive_paths {
            let open = path
                .edges
                .iter()
                .min_by_key(|&&it| (is_held[it as usize], !is_broken[it as usize]));
            path.edges
                .iter()
                .filter(|&it| Some(it) != open)
                .for_each(|&it| is_held[it as usize] = true);
        }
        hold(&mut free, (0..is_held.len() as u32).filter(|&edge| is_held[edge as usize]));
        solution = solve(solver, &free).0;
    }
    let is_kept = |&edge: &u32| free.edges[edge as usize].price != Price::Fixed;
    (holds(&marked(&solution)) && solution.broken.iter().all(is_kept)).then_some(())?;
    if solver.method == Method::Exact && !proof.rules_out_better(&solution) {
        mend(solver, problem, &mut solution, &excused);
    }
    Some((solution, proof))
}

/// On each exclusive path, the broken edges after the first.
fn surplus_breaks(problem: &Problem, solution: &Solution) -> Vec<u32> {
    let is_broken = |edge: &u32| solution.broken.binary_search(edge).is_ok();
    let paths = solution.overruled.iter().map(|&path| &problem.exclusive_paths[path as usize]);
    paths.flat_map(|path| path.edges.iter().copied().filter(is_broken).skip(1)).collect()
}

/// Fixes the edges, but for those that would close a cycle of fixed edges. Returns whether it fixed any.
fn hold(problem: &mut Problem, edges: impl IntoIterator<Item = u32>) -> bool {
    let (mut tied, mut any) = (UnionFind::new(problem.nodes), false);
    for edge in problem.edges.iter().filter(|edge| edge.price == Price::Fixed) {
        tied.union(edge.a, edge.b);
    }
    for index in edges {
        let edge = &mut problem.edges[index as usize];
        if tied.union(edge.a, edge.b) {
            (edge.price, any) = (Price::Fixed, true);
        }
    }
    any
}
