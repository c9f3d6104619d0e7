use fastrand::Rng;

use super::solve;
use super::tally::{FORBIDDEN, NO_FIX, Tally, Weight};
use crate::colour::{Edge, ExclusivePath, Price, Problem, Removal, Solver};

/// Four features of three pieces in a row or a ring. The last may be removable.
fn problem(rng: &mut Rng) -> Problem {
    let mut problem = Problem { nodes: 12, ..Problem::default() };
    let dear = [Price::Fix(3), Price::Fix(20), Price::NoFix][rng.usize(..3)];
    for (a, b) in (0..12).flat_map(|b| (0..b / 3 * 3).map(move |a| (a, b))) {
        let price = if rng.u8(..8) == 0 { Price::Fix(5) } else { dear };
        problem.edges.extend((rng.u8(..3) == 0).then_some(Edge { a, b, differ: true, price }));
    }
    let first = problem.edges.len() as u32;
    for piece in [0, 3, 6, 9] {
        let (next, price) = (problem.edges.len() as u32, Price::Fix(rng.u32(1..3)));
        let sides = [(0, 1), (1, 2), (2, 0)].into_iter().take(2 + usize::from(rng.u8(..5) == 0));
        problem.edges.extend(sides.map(|(a, b)| Edge {
            a: piece + a,
            b: piece + b,
            differ: false,
            price,
        }));
        let path = ExclusivePath { ends: [piece, piece + 2], edges: (next..next + 2).collect() };
        problem.exclusive_paths.extend((rng.u8(..4) == 0).then_some(path));
    }
    problem.cuts = first..problem.edges.len() as u32;
    problem.removals.extend((rng.u8(..4) == 0).then(|| Removal {
        nodes: vec![9, 10, 11],
        leaves: vec![],
        cost: 7,
    }));
    problem
}

#[test]
fn the_answer_is_the_cheapest_or_else_bounded_and_no_dearer_than_uncut() {
    let mut bettered = 0;
    for seed in 0..40 {
        let problem = problem(&mut Rng::with_seed(seed));
        let tally = Tally::if_bundled(&problem).unwrap();
        let total =
            |choices: &[bool]| tally.weights(choices).into_iter().fold(0, Weight::saturating_add);
        let count = tally.components.of_part.len();
        let (mut least, mut uncut) = (FORBIDDEN, FORBIDDEN);
        for bits in (0..1u32 << count).step_by(2) {
            let choices: Vec<bool> = (0..count).map(|bit| bits >> bit & 1 == 1).collect();
            let weight = total(&choices);
            least = least.min(weight);
            if !problem.cuts.clone().any(|cut| tally.is_broken(cut, &choices)) {
                uncut = uncut.min(weight);
            }
        }
        for effort in [10, 0] {
            let solver = Solver { effort, ..Solver::default() };
            let before = total(&tally.choices(&solver.solve(&problem)));
            let solution = solve(&problem, solver);
            let found = total(&tally.choices(&solution));
            assert!(found <= uncut && (effort == 0 || solution.optimal), "seed {seed}");
            assert!(!solution.optimal || found == least, "seed {seed}");
            assert!(
                Weight::from(solution.lower_bound) <= (least % NO_FIX).min(found % NO_FIX),
                "seed {seed}"
            );
            bettered += usize::from(found < before);
        }
    }
    assert!(bettered >= 10, "{bettered}");
}
