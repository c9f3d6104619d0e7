use super::random::{self, seeds};
use crate::colour::graph::Forest;
use crate::colour::presence::presence;
use crate::colour::{CycleFinder, Edge, Node, Price, Problem, Solver};

/// The nodes of a simple odd cycle whose edges are in order from `start`, if that is what they are.
fn odd_cycle(problem: &Problem, start: Node, edges: &[u32]) -> Option<Vec<Node>> {
    let (mut nodes, mut at, mut odd) = (Vec::new(), start, false);
    for edge in edges.iter().map(|&edge| problem.edges[edge as usize]) {
        if nodes.contains(&at) || (edge.a != at && edge.b != at) {
            return None;
        }
        nodes.push(at);
        (at, odd) = (at ^ edge.a ^ edge.b, odd ^ edge.differ);
    }
    (odd && at == start).then_some(nodes)
}

/// Whether the path extends to an odd cycle of at most so many edges.
fn closes(problem: &Problem, start: Node, at: Node, path: &mut Vec<u32>, most: usize) -> bool {
    if !path.is_empty() && at == start {
        return path.len() <= most && odd_cycle(problem, start, path).is_some();
    }
    path.len() < most
        && problem.edges.iter().zip(0..).filter(|(edge, _)| edge.a == at || edge.b == at).any(
            |(edge, index)| {
                path.push(index);
                let found = closes(problem, start, at ^ edge.a ^ edge.b, path, most);
                path.pop();
                found
            },
        )
}

#[test]
fn every_violation_has_a_shortest_odd_cycle() {
    for mut rng in seeds(1500) {
        let mut problem = random::tangle(&mut rng, 12);
        problem.edges.truncate(2 * problem.nodes);
        let removable = rng.usize(..4);
        random::single_removals(&mut rng, &mut problem, removable, 3);
        let solution = Solver::default().solve(&problem);
        let finder = CycleFinder::new(&problem, &solution);
        for &edge in &solution.broken {
            let (cycle, Edge { a, b, .. }) =
                (finder.through_edge(&problem, edge), problem.edges[edge as usize]);
            assert!(cycle[0] == edge && odd_cycle(&problem, a, &cycle).is_some(), "{problem:?}");
            assert!(!closes(&problem, a, b, &mut vec![edge], cycle.len() - 1), "{problem:?}");
        }
        for &removal in &solution.removed {
            let (cycle, node) = (
                finder.through_removal(&problem, removal),
                problem.removals[removal as usize].nodes[0],
            );
            assert!(odd_cycle(&problem, node, &cycle).is_some(), "{problem:?}");
            assert!(!closes(&problem, node, node, &mut vec![], cycle.len() - 1), "{problem:?}");
        }
    }
}

#[test]
fn broken_edges_have_cycles_and_valid_alternatives_whatever_is_removed() {
    for mut rng in seeds(1500) {
        let problem = random::anything(&mut rng);
        let solution = Solver::default().solve(&problem);
        let finder = CycleFinder::new(&problem, &solution);
        let present = presence(&problem, &solution.removed);
        for &edge in &solution.broken {
            assert!(
                odd_cycle(
                    &problem,
                    problem.edges[edge as usize].a,
                    &finder.through_edge(&problem, edge)
                )
                .is_some()
            );
            for other in finder.alternatives(&problem, &finder.through_edge(&problem, edge)) {
                assert!(
                    other != edge
                        && problem.edges[other as usize].price
                            == problem.edges[edge as usize].price
                );
                let kept = problem.edges.iter().zip(0..).filter(|&(kept, index)| {
                    let broken =
                        index == other || (index != edge && solution.broken.contains(&index));
                    !broken && present[kept.a as usize] && present[kept.b as usize]
                });
                let mut kept = kept.map(|(edge, _)| (edge.a, edge.b, edge.differ));
                let colours = Forest::new(problem.nodes, kept.clone()).colours;
                assert!(
                    kept.all(|(a, b, differ)| colours[a as usize] ^ colours[b as usize] == differ),
                    "{problem:?}"
                );
            }
        }
    }
}

#[test]
fn any_edge_of_a_lone_ring_would_do() {
    let edges = (0..1001)
        .map(|a| Edge { a, b: (a + 1) % 1001, differ: true, price: Price::Fix(1) })
        .collect();
    let problem = Problem { nodes: 1001, edges, ..Problem::default() };
    let solution = Solver::default().solve(&problem);
    let finder = CycleFinder::new(&problem, &solution);
    let cycle = finder.through_edge(&problem, solution.broken[0]);
    assert_eq!(finder.alternatives(&problem, &cycle).len(), 1000);
}

#[test]
fn the_solvers_own_lists_give_the_same_cycles_without_its_penalty_edges() {
    let mut problem = random::side_by_side(seeds(200).map(|mut rng| random::tangle(&mut rng, 9)));
    random::exclusive_paths(&mut fastrand::Rng::with_seed(1), &mut problem, 50);
    let mut solution = Solver::default().solve(&problem);
    assert!(solution.adjacency.is_some());
    let reusing = CycleFinder::new(&problem, &solution);
    solution.adjacency = None;
    let fresh = CycleFinder::new(&problem, &solution);
    for &edge in &solution.broken {
        assert_eq!(reusing.through_edge(&problem, edge), fresh.through_edge(&problem, edge));
    }
}
