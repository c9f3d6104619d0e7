//! Choices that rule each other out.

use super::brute_force::{assert_consistent, assert_honest, brute_force};
use super::cutting_planes::clique;
use super::random::{self, seeds};
use crate::colour::{Edge, ExclusivePath, Method, Price, Problem, Removal, Solver};

#[test]
fn exclusive_paths_are_solved_exactly() {
    let (mut binding, mut overruled) = (0, 0);
    for mut rng in seeds(2000) {
        let mut problem = random::anything(&mut rng);
        let free = Solver::default().solve(&problem);
        random::exclusive_paths(&mut rng, &mut problem, 3);
        let solution = Solver::default().solve(&problem);
        assert_consistent(&problem, &solution);
        let optimum = brute_force(&problem).into_iter().min();
        let own = (solution.unfixable, solution.cost);
        assert_eq!(solution.optimal.then_some(own), optimum, "{problem:?}");
        assert_eq!(solution.overruled.is_empty(), optimum.is_some(), "{problem:?}");
        binding += u32::from(solution.optimal && own > (free.unfixable, free.cost));
        overruled += u32::from(optimum.is_none());
    }
    assert!(binding > 100 && overruled > 50, "{binding} {overruled}");
}

#[test]
fn either_of_two_removals_may_take_a_node() {
    let mut dearer = 0;
    for mut rng in seeds(600) {
        let mut problem = random::tangle(&mut rng, 7);
        random::single_removals(&mut rng, &mut problem, 3, 3);
        let count = problem.removals.len() as u32;
        problem.exclusions = (0..3).map(|_| (rng.u32(..count), rng.u32(..count))).collect();
        random::alternatives(&mut rng, &mut problem);
        let solution = Solver::default().solve(&problem);
        assert_honest(&problem, &solution);
        assert!(solution.optimal, "{problem:?}");
        let is_dearer = |&taken: &u32| {
            let taken = &problem.removals[taken as usize];
            problem.removals.iter().any(|it| it.nodes == taken.nodes && it.cost < taken.cost)
        };
        dearer += u32::from(solution.removed.iter().any(is_dearer));
    }
    assert!(dearer > 30, "{dearer}");
}

#[test]
fn every_method_keeps_exclusions_with_true_bounds_in_blocks_too_wide_to_eliminate() {
    for mut rng in seeds(50) {
        let mut problem = clique(&mut rng);
        // As in a layout, the paths run along cuts, and holding every cut keeps them all.
        let conflicts: Vec<Edge> = problem.edges.extract_if(.., |edge| edge.differ).collect();
        problem.cuts = 0..problem.edges.len() as u32;
        random::exclusive_paths(&mut rng, &mut problem, 6);
        problem.edges.extend(conflicts);
        random::alternatives(&mut rng, &mut problem);
        let method = if rng.bool() { Method::Exact } else { Method::ALL[rng.usize(1..6)] };
        let solution = Solver { method, effort: 0 }.solve(&problem);
        assert_honest(&problem, &solution);
        let is_anchored = problem.edges.iter().any(|edge| edge.price == Price::Fixed);
        assert!(is_anchored || solution.overruled.is_empty(), "{problem:?}");
    }
}

#[test]
fn more_freedom_never_costs_more_even_where_nothing_is_proved() {
    let (hasty, mut unproved) = (Solver { effort: 0, ..Solver::default() }, 0);
    for mut rng in seeds(20) {
        let pairs = random::grid(&mut rng, 14, 14, 0);
        let mut problem: Problem = random::signed(&mut rng, 196, &pairs, 9);
        let plain = hasty.solve(&problem);
        // Each end of an edge may become a piece of its own, but that costs more than the edge.
        let first = problem.edges.len() as u32;
        for index in 0..pairs.len() {
            let a = std::mem::replace(&mut problem.edges[index].a, problem.nodes as u32);
            problem.edges.push(Edge {
                a,
                b: problem.nodes as u32,
                differ: false,
                price: Price::Fix(10),
            });
            problem.nodes += 1;
        }
        problem.cuts = first..problem.edges.len() as u32;
        let removal = |node| Removal { nodes: vec![node], leaves: vec![], cost: 14 };
        problem.removals = (0..196).map(removal).collect();
        let free = hasty.solve(&problem);
        assert_consistent(&problem, &free);
        assert!(plain.optimal && free.cost <= plain.cost, "{} {}", free.cost, plain.cost);
        unproved += u32::from(!free.optimal);
    }
    assert!(unproved > 5, "{unproved}");
}

/// Without its path, each ring would take the first and the last of its three cuts. Holding all
/// but the first then leaves a conflict, where the second alone would do.
#[test]
fn a_conflict_that_holding_cuts_leaves_is_mended() {
    let (mut problem, mut conflicts) = (Problem::default(), Vec::new());
    for first in (0..401).map(|ring| 6 * ring) {
        let edge = |a, b, differ, price| Edge {
            a: first + a,
            b: first + b,
            differ,
            price: Price::Fix(price),
        };
        let cuts = problem.edges.len() as u32;
        problem.edges.extend([edge(0, 1, false, 1), edge(1, 2, false, 3), edge(2, 3, false, 1)]);
        conflicts.extend([edge(0, 2, true, 20), edge(1, 3, true, 20)]);
        let (ends, edges) = ([first, first + 3], (cuts..cuts + 3).collect());
        problem.exclusive_paths.push(ExclusivePath { ends, edges });
        problem.nodes += 6;
    }
    problem.cuts = 0..problem.edges.len() as u32;
    problem.edges.extend(conflicts);
    let [hasty, mended] =
        [0, 1].map(|effort| Solver { effort, ..Solver::default() }.solve(&problem));
    assert_consistent(&problem, &mended);
    assert_eq!([hasty.cost, mended.cost], [401 * 21, 401 * 21 - 32 * 18]);
}
