//! The system against brute force, on a few variables with small moves.

use super::clause::{Clause, GROUND, Reason};
use super::displacement::DisplacementCost;
use super::system::System;

const FREE_VARIABLES: u32 = 4;
const RANGE: i64 = 3;

fn every_assignment() -> impl Iterator<Item = Vec<i64>> {
    let choices = 2 * RANGE + 1;
    (0..choices.pow(FREE_VARIABLES)).map(move |code| {
        let free = (0..FREE_VARIABLES).map(|digit| code / choices.pow(digit) % choices - RANGE);
        [0; 3].into_iter().chain(free).collect()
    })
}

fn total(costs: &[DisplacementCost], moves: &[i64]) -> i64 {
    let stretch =
        |cost: &DisplacementCost| moves[cost.b as usize] - moves[cost.a as usize] - cost.target;
    costs.iter().map(|cost| cost.weight * stretch(cost).abs()).sum()
}

#[test]
fn a_constraint_is_refused_only_if_impossible_and_the_moves_are_the_least() {
    let (mut random, mut refused) = (fastrand::Rng::with_seed(6), 0);
    for _ in 0..150 {
        let mut system = System::new(3 + FREE_VARIABLES as usize, Default::default(), [None; 2]);
        let mut costs = Vec::new();
        for var in 3..3 + FREE_VARIABLES {
            system.assume(Clause::at_least(GROUND, var, -RANGE, Reason::Shape));
            system.assume(Clause::at_least(var, GROUND, -RANGE, Reason::Shape));
            costs.push(DisplacementCost {
                a: GROUND,
                b: var,
                target: random.i64(-1..2),
                weight: random.i64(1..5),
            });
        }
        costs.push(DisplacementCost { a: 3, b: 4, target: 0, weight: random.i64(1..9) });
        let mut feasible: Vec<Vec<i64>> = every_assignment().collect();
        for _ in 0..6 {
            let [from, to] = [(); 2].map(|()| random.u32(2..3 + FREE_VARIABLES));
            let (clause, checkpoint) =
                (Clause::at_least(from, to, random.i64(-2..4), Reason::Shape), system.checkpoint());
            let is_possible = feasible.iter().any(|moves| clause.holds(moves));
            assert_eq!(system.require(&clause).is_ok(), is_possible);
            if is_possible {
                feasible.retain(|moves| clause.holds(moves));
            } else {
                system.restore(checkpoint);
                refused += 1;
            }
        }
        let moves = system.least_moves(&costs).unwrap();
        assert!(feasible.contains(&moves));
        let least = feasible.iter().map(|moves| total(&costs, moves)).min();
        assert_eq!(Some(total(&costs, &moves)), least);
    }
    assert!(refused > 50);
}
