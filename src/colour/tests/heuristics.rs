use super::brute_force::{assert_consistent, assert_honest};
use super::random::{self, seeds};
use crate::colour::{Edge, Method, Node, Price, Problem, Removal, Solution, Solver};

fn solve(method: Method, problem: &Problem) -> Solution {
    Solver { method, ..Solver::default() }.solve(problem)
}

fn conflicts(pairs: &[(Node, Node)]) -> Problem {
    let edges =
        pairs.iter().map(|&(a, b)| Edge { a, b, differ: true, price: Price::Fix(2) }).collect();
    Problem {
        nodes: pairs.iter().map(|&(a, b)| a.max(b) as usize + 1).max().unwrap(),
        edges,
        ..Problem::default()
    }
}

#[test]
fn every_method_gives_a_true_cost_and_a_true_bound() {
    for mut rng in seeds(400) {
        let problem = random::anything(&mut rng);
        for method in Method::ALL {
            assert_honest(&problem, &solve(method, &problem));
        }
    }
}

#[test]
fn goemans_williamson_stays_within_nine_quarters_on_planar_graphs() {
    let mut inexact = 0;
    for mut rng in seeds(400) {
        let (width, height) = (rng.u32(2..7), rng.u32(2..7));
        let pairs = random::grid(&mut rng, width, height, 0);
        let mut problem = random::signed(&mut rng, (width * height) as usize, &pairs, 5);
        random::single_removals(&mut rng, &mut problem, usize::MAX, 6);
        let (solution, exact) =
            (solve(Method::GoemansWilliamson, &problem), solve(Method::Exact, &problem));
        assert_consistent(&problem, &solution);
        assert!(exact.optimal && solution.handed_over == 0);
        assert!(4 * solution.cost <= 9 * exact.cost, "{problem:?}");
        inexact += u32::from(solution.cost > exact.cost);
    }
    assert!(inexact > 0);
}

#[test]
fn on_planar_graphs_voronoi_beats_cycle_greedy_which_beats_edge_greedy() {
    let mut totals = [0; 4];
    for mut rng in seeds(8) {
        let pairs = random::grid(&mut rng, 10, 10, 0);
        let problem = random::signed(&mut rng, 100, &pairs, 3);
        for (total, method) in totals.iter_mut().zip([
            Method::Exact,
            Method::Voronoi,
            Method::CycleGreedy,
            Method::EdgeGreedy,
        ]) {
            let solution = solve(method, &problem);
            assert_consistent(&problem, &solution);
            assert_eq!(solution.handed_over, 0);
            *total += solution.cost;
        }
    }
    assert!(totals.is_sorted_by(|a, b| a < b) && totals[1] < totals[0] * 21 / 20, "{totals:?}");
}

#[test]
fn cycle_greedy_breaks_the_edge_that_triangles_share() {
    let book = conflicts(&[(0, 2), (1, 2), (0, 3), (1, 3), (0, 1), (0, 4), (1, 4)]);
    assert_eq!(solve(Method::CycleGreedy, &book).broken, [4]);
}

#[test]
fn only_the_node_methods_remove_nodes() {
    let pairs: Vec<_> = (0..6).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
    let mut clique = conflicts(&pairs);
    clique.removals =
        (0..6).map(|node| Removal { nodes: vec![node], leaves: vec![], cost: 1 }).collect();
    let cover = solve(Method::VertexCover, &clique);
    assert_eq!((cover.removed.len(), cover.broken.len(), cover.optimal), (4, 0, true));
    let greedy = solve(Method::EdgeGreedy, &clique);
    assert_eq!(
        (greedy.removed.len(), greedy.cost, greedy.lower_bound, greedy.optimal),
        (0, 20, 4, false)
    );
}

#[test]
fn planar_methods_hand_over_what_is_not_planar() {
    let pairs: Vec<_> = (0..5).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
    for method in [Method::Voronoi, Method::GoemansWilliamson] {
        let solution = solve(method, &conflicts(&pairs));
        assert_eq!((solution.handed_over, solution.cost, solution.optimal), (1, 8, true));
    }
}
