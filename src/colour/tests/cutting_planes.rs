use super::brute_force::{assert_consistent, assert_honest, whole};
use super::random::{self, seeds};
use crate::colour::two::Exact;
use crate::colour::{Edge, Price, Problem, Solution, Solver, cutting_planes};

const NO_EFFORT: Solver = Solver { method: crate::colour::Method::Exact, effort: 0 };

/// A clique that is too wide for the smallest tables, with any mixture of prices and removals.
pub(super) fn clique(rng: &mut fastrand::Rng) -> Problem {
    let pairs: Vec<_> = (0..11)
        .flat_map(|a| (0..=a).map(move |b| (a, b)))
        .filter(|(a, b)| a != b || *a < 2)
        .collect();
    let dearest = [1, 9, u32::MAX][rng.usize(..3)];
    let mut problem = random::signed(rng, 11, &pairs, dearest);
    if rng.bool() {
        random::harden(rng, &mut problem);
    }
    match rng.u8(..3) {
        0 => random::single_removals(rng, &mut problem, 2, 9),
        1 => random::moves(rng, &mut problem, 2),
        _ => {}
    }
    problem
}

#[test]
fn bounds_hold_where_the_effort_runs_out() {
    let mut unproved = 0;
    for mut rng in seeds(200) {
        let problem = clique(&mut rng);
        let solution = NO_EFFORT.solve(&problem);
        assert_honest(&problem, &solution);
        unproved += u32::from(!solution.optimal);
    }
    assert!(unproved > 50);
}

#[test]
fn branching_closes_the_gap_that_the_program_leaves() {
    let mut gaps = 0;
    for mut rng in seeds(60) {
        let (block, network) = whole(&clique(&mut rng));
        let optimum = network.cost(&Exact::default().solve(&network, u64::MAX).unwrap());
        let hasty = cutting_planes::close_gap(&block, &network, 0);
        gaps += u32::from(hasty.bound < optimum && optimum < network.cost(&hasty.states));
        // A budget that ends in mid-tree must leave a true bound too.
        for budget in [1_200_000, u64::MAX] {
            let answer = cutting_planes::branch_from(&block, &network, hasty.clone(), budget);
            let cost = network.cost(&answer.states);
            assert!(answer.bound <= optimum && optimum <= cost);
            assert!(budget < u64::MAX || answer.bound == cost);
        }
    }
    assert!(gaps >= 10, "{gaps}");
}

/// Crossing conflicts in a strip, which elimination can solve too.
fn strip(rng: &mut fastrand::Rng) -> Problem {
    let pairs = random::grid(rng, 5, 24, 60);
    let dearest = [1, 5, 1000][rng.usize(..3)];
    let mut problem = random::signed(rng, 120, &pairs, dearest);
    if rng.u8(..4) == 0 {
        random::harden(rng, &mut problem);
    }
    match rng.u8(..3) {
        0 => random::single_removals(rng, &mut problem, 60, 2 * dearest),
        1 => random::moves(rng, &mut problem, 4),
        _ => {}
    }
    problem
}

#[test]
fn the_search_agrees_with_elimination() {
    let mut proved = 0;
    for mut rng in seeds(24) {
        let problem = strip(&mut rng);
        let (block, network) = whole(&problem);
        let optimum = network.cost(&Exact::default().solve(&network, u64::MAX).unwrap());
        let answer = cutting_planes::close_gap(&block, &network, 1);
        let cost = network.cost(&answer.states);
        assert!(
            answer.bound <= optimum && optimum <= cost && cost <= optimum + optimum / 10,
            "{problem:?}"
        );
        proved += u32::from(answer.bound == cost);
    }
    assert!(proved >= 16, "{proved}");
}

/// Contacts that each conflict with their eight neighbours. Stripes are best, and break one edge of each square.
fn array(side: u32) -> Problem {
    let steps = |(x, y): (u32, u32)| {
        [(x + 1, y), (x, y + 1), (x + 1, y + 1), (x.wrapping_sub(1), y + 1)]
            .map(|far| ((x, y), far))
    };
    let pairs = (0..side * side)
        .map(|node| (node % side, node / side))
        .flat_map(steps)
        .filter(|(_, (x, y))| *x < side && *y < side);
    let edges = pairs.map(|(a, b)| Edge {
        a: a.1 * side + a.0,
        b: b.1 * side + b.0,
        differ: true,
        price: Price::Fix(1),
    });
    Problem { nodes: (side * side) as usize, edges: edges.collect(), ..Problem::default() }
}

#[test]
fn a_dense_array_ends_near_its_bound() {
    let problem = array(40);
    let solution = Solver { effort: 2, ..Solver::default() }.solve(&problem);
    assert_consistent(&problem, &solution);
    assert_eq!(solution.cost, 40 * 39);
    assert!(solution.lower_bound * 100 >= solution.cost * 99, "{}", solution.lower_bound);
}

#[test]
fn threads_do_not_change_the_answer() {
    let problem = random::side_by_side(seeds(12).map(|mut rng| strip(&mut rng)));
    let solve = |threads| -> Solution {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| NO_EFFORT.solve(&problem))
    };
    assert_eq!(format!("{:?}", solve(1)), format!("{:?}", solve(3)));
}

#[test]
fn bounds_hold_when_the_kernel_is_searched() {
    let mut unproved = 0;
    for mut rng in seeds(60) {
        // A clique whose edges are paths of three, which reductions shorten again.
        let pairs = (0..12).flat_map(|a| (0..a).map(move |b| (a, b))).zip((12..).step_by(2));
        let thirds: Vec<_> = pairs
            .flat_map(|((a, b), inner)| [(a, inner), (inner, inner + 1), (inner + 1, b)])
            .collect();
        let dearest = [1, 100, 1 << 20][rng.usize(..3)];
        let problem = random::signed(&mut rng, 12 + 2 * 66, &thirds, dearest);
        let (hasty, exact) = (NO_EFFORT.solve(&problem), Solver::default().solve(&problem));
        assert_consistent(&problem, &hasty);
        assert!(
            exact.optimal && 0 < hasty.lower_bound && hasty.lower_bound <= exact.cost,
            "{problem:?}"
        );
        unproved += u32::from(!hasty.optimal);
    }
    assert!(unproved > 20);
}
