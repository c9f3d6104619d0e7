//! What the solver is held against.

use crate::colour::presence::{Roles, presence};
use crate::colour::two::{Block, Network, Source};
use crate::colour::{Colour, Cost, Price, Problem, Solution, parts};

/// The whole problem as one block.
pub(super) fn whole(problem: &Problem) -> (Block, Network) {
    let (mut block, mut network) = (Block::default(), Network::default());
    block.load(&Source::new(problem, &Roles::new(problem)), problem.edges.iter().copied());
    block.write_network(&mut network);
    (block, network)
}

/// The unfixable edges and cost of an answer, or none if it is not allowed.
fn price(
    problem: &Problem,
    removed: &[u32],
    broken: impl Iterator<Item = u32>,
) -> Option<(u64, Cost)> {
    let mut gone: Vec<_> =
        removed.iter().flat_map(|&it| &problem.removals[it as usize].nodes).collect();
    gone.sort_unstable();
    if problem.exclusions.iter().any(|(a, b)| removed.contains(a) && removed.contains(b))
        || !gone.is_sorted_by(|a, b| a < b)
    {
        return None;
    }
    let mut total =
        (0, removed.iter().map(|&index| Cost::from(problem.removals[index as usize].cost)).sum());
    for edge in broken {
        match problem.edges[edge as usize].price {
            Price::Fix(cost) => total.1 += Cost::from(cost),
            Price::NoFix => total.0 += 1,
            Price::Fixed => return None,
        }
    }
    Some(total)
}

fn unsatisfied(
    problem: &Problem,
    present: &[bool],
    colour: impl Fn(u32) -> bool,
) -> impl Iterator<Item = u32> {
    (0..problem.edges.len() as u32).filter(move |&index| {
        let edge = problem.edges[index as usize];
        present[edge.a as usize]
            && present[edge.b as usize]
            && (colour(edge.a) != colour(edge.b)) != edge.differ
    })
}

fn overruled<I: Iterator<Item = u32>>(
    problem: &Problem,
    broken: impl Fn() -> I,
) -> impl Iterator<Item = u32> {
    let paths = problem.exclusive_paths.iter().zip(0..);
    paths
        .filter(move |(path, _)| broken().filter(|it| path.edges.contains(it)).count() > 1)
        .map(|it| it.1)
}

/// The unfixable edges and cost of every allowed answer.
pub(super) fn brute_force(problem: &Problem) -> Vec<(u64, Cost)> {
    let mut answers = Vec::new();
    for taken in 0..1u32 << problem.removals.len() {
        let removed: Vec<u32> =
            (0..problem.removals.len() as u32).filter(|index| taken >> index & 1 == 1).collect();
        let present = presence(problem, &removed);
        let colourings = 0..1u32 << problem.nodes.saturating_sub(1);
        answers.extend(colourings.filter_map(|bits| {
            let broken = || unsatisfied(problem, &present, |node| bits >> node & 1 == 1);
            let total = price(problem, &removed, broken())?;
            overruled(problem, broken).next().is_none().then_some(total)
        }));
    }
    answers
}

/// The solution is allowed, and says of itself what is true.
pub(super) fn assert_consistent(problem: &Problem, solution: &Solution) {
    let present = presence(problem, &solution.removed);
    let broken: Vec<u32> =
        unsatisfied(problem, &present, |node| solution.colour(node) == Colour::SECOND).collect();
    assert_eq!(solution.broken, broken, "{problem:?}");
    assert!(solution.removed.is_sorted_by(|a, b| a < b));
    assert!(overruled(problem, || broken.iter().copied()).eq(solution.overruled.iter().copied()));
    let own = price(problem, &solution.removed, broken.into_iter());
    assert_eq!(own, Some((solution.unfixable, solution.cost)), "{problem:?}");
    assert!(solution.lower_bound <= solution.cost);
    let mut seen = 0;
    for (part, &colour) in parts(problem, solution).into_iter().zip(&solution.colours) {
        assert!(part < seen || (part == seen && colour == Colour::FIRST), "{problem:?}");
        seen = seen.max(part + 1);
    }
}

/// As [`assert_consistent`], and no answer refutes its bound or its claim to be optimal.
pub(super) fn assert_honest(problem: &Problem, solution: &Solution) {
    assert_consistent(problem, solution);
    let answers = brute_force(problem);
    let refutes = |&(unfixable, cost): &(u64, Cost)| {
        unfixable <= solution.unfixable && cost < solution.lower_bound
    };
    assert!(!answers.iter().any(refutes), "{problem:?}");
    let own = Some((solution.unfixable, solution.cost));
    assert!(!solution.optimal || answers.into_iter().min() == own, "{problem:?}");
}
