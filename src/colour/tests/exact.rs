use super::brute_force::{assert_consistent, assert_honest, brute_force};
use super::random::{self, seeds};
use crate::colour::planar::Faces;
use crate::colour::{Edge, Price, Problem, Removal, Solver};

#[test]
fn small_problems_are_solved_exactly() {
    for mut rng in seeds(3000) {
        let problem = random::anything(&mut rng);
        let solution = Solver::default().solve(&problem);
        assert_honest(&problem, &solution);
        assert!(solution.optimal, "{problem:?}");
    }
}

#[test]
fn bounds_hold_without_effort() {
    for mut rng in seeds(1000) {
        let problem = random::anything(&mut rng);
        assert_honest(&problem, &Solver { effort: 0, ..Solver::default() }.solve(&problem));
    }
}

#[test]
fn an_empty_problem_is_optimal() {
    assert!(Solver::default().solve(&Problem::default()).optimal);
}

#[test]
fn embeddings_obey_eulers_formula() {
    for mut rng in seeds(1000) {
        let (width, height, crossed) = (rng.u32(2..9), rng.u32(2..9), [0, 5][rng.usize(..2)]);
        let pairs = random::grid(&mut rng, width, height, crossed);
        let nodes = (width * height) as usize;
        let Some(faces) = Faces::new(nodes, &pairs) else {
            assert!(crossed > 0);
            continue;
        };
        let graph = petgraph::graph::UnGraph::<(), ()>::from_edges(&pairs);
        let lone =
            graph.node_indices().filter(|&node| graph.neighbors(node).next().is_none()).count();
        let parts = petgraph::algo::connected_components(&graph) - lone;
        assert_eq!(graph.node_count() - lone + faces.count, pairs.len() + 2 * parts);
    }
}

#[test]
fn wide_planar_grids_are_solved_without_effort() {
    for mut rng in seeds(10) {
        let pairs = random::grid(&mut rng, 40, 40, 0);
        let problem = random::signed(&mut rng, 1600, &pairs, 5);
        let solution = Solver { effort: 0, ..Solver::default() }.solve(&problem);
        assert_consistent(&problem, &solution);
        assert!(solution.optimal);
    }
}

fn conflicts(nodes: u32, pairs: impl Iterator<Item = (u32, u32)>) -> Problem {
    let edges = pairs.map(|(a, b)| Edge { a, b, differ: true, price: Price::Fix(1) });
    Problem { nodes: nodes as usize, edges: edges.collect(), ..Problem::default() }
}

fn proved_cost(problem: &Problem) -> u64 {
    let solution = Solver::default().solve(problem);
    assert_consistent(problem, &solution);
    assert!(solution.optimal);
    solution.cost
}

#[test]
fn a_long_ring_does_not_overflow_the_stack() {
    assert_eq!(
        proved_cost(&conflicts(100_001, (0..100_001).map(|node| (node, (node + 1) % 100_001)))),
        1
    );
}

#[test]
fn a_hub_is_removed_when_that_is_cheaper() {
    let mut wheel =
        conflicts(20_001, (1..=20_000).flat_map(|node| [(0, node), (node, node % 20_000 + 1)]));
    assert_eq!(proved_cost(&wheel), 10_000);
    wheel.removals.push(Removal { nodes: vec![0], leaves: vec![], cost: 9_999 });
    assert_eq!(proved_cost(&wheel), 9_999);
}

#[test]
fn anchors_cost_what_lies_between_them() {
    // Every other node of a path is anchored, alternately, so each node between must clash once.
    let mut path = conflicts(20_002, (1..20_001).map(|node| (node, node + 1)));
    path.edges.extend((1..=20_001).step_by(2).map(|b| Edge {
        a: 0,
        b,
        differ: b % 4 == 1,
        price: Price::Fixed,
    }));
    assert_eq!(proved_cost(&path), 10_000);
}

#[test]
fn copies_of_a_hard_block_keep_their_own_prices() {
    let clique =
        |first: u32| (0..12).flat_map(move |a| (0..a).map(move |b| (first + a, first + b)));
    let mut problem = conflicts(36, [0, 12, 24].into_iter().flat_map(clique));
    problem.edges[2 * 66..].iter_mut().for_each(|edge| edge.price = Price::Fix(7));
    assert_eq!(proved_cost(&problem), 30 + 30 + 7 * 30);
}

#[test]
fn blocks_solved_during_the_search_all_count() {
    let parts: Vec<Problem> = seeds(4000).map(|mut rng| random::tangle(&mut rng, 7)).collect();
    let least = |part| brute_force(part).into_iter().min().unwrap().1;
    let cost: u64 = parts.iter().map(least).sum();
    assert_eq!(proved_cost(&random::side_by_side(parts)), cost);
}
