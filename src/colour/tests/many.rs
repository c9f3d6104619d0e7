//! Three and four colours.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::random::{grid, seeds};
use crate::colour::{
    Colour, Colours, Edge, ExclusivePath, Node, Price, Problem, Removal, Solution, Solver,
    SubgraphFinder, presence,
};
use crate::partition::Features;

fn conflicts(
    colours: usize,
    nodes: usize,
    pairs: impl IntoIterator<Item = (Node, Node)>,
) -> Problem {
    let edges = pairs.into_iter().map(|(a, b)| Edge { a, b, differ: true, price: Price::Fix(1) });
    Problem { colours: Colours::new(colours), nodes, edges: edges.collect(), ..Problem::default() }
}

/// Features of so many pieces each, in a row or a ring.
fn with_cuts(rng: &mut Rng, colours: usize, pieces: &[u32], density: u8) -> Problem {
    let feature =
        Vec::from_iter(pieces.iter().zip(0..).flat_map(|(&count, it)| vec![it; count as usize]));
    let nodes = feature.len() as Node;
    let pairs = (0..nodes).flat_map(|b| (0..b).map(move |a| (a, b)));
    let pairs = pairs
        .filter(|&(a, b)| feature[a as usize] != feature[b as usize] && rng.u8(..10) < density);
    let mut problem = conflicts(colours, feature.len(), Vec::from_iter(pairs));
    let dear = [Price::Fix(3), Price::Fix(20), Price::NoFix][rng.usize(..3)];
    problem
        .edges
        .iter_mut()
        .for_each(|it| it.price = if rng.u8(..6) == 0 { Price::Fix(5) } else { dear });
    let (start, mut first) = (problem.edges.len() as u32, 0);
    for &count in pieces {
        let (next, price) = (problem.edges.len() as u32, Price::Fix(rng.u32(1..3)));
        let sides = (1..count)
            .map(|it| (it - 1, it))
            .chain((count > 2 && rng.u8(..5) == 0).then(|| (count - 1, 0)));
        problem.edges.extend(sides.map(|(a, b)| Edge {
            a: first + a,
            b: first + b,
            differ: false,
            price,
        }));
        let path = ExclusivePath { ends: [first, first + 2], edges: (next..next + 2).collect() };
        problem.exclusive_paths.extend((count > 2 && rng.u8(..3) == 0).then_some(path));
        first += count;
    }
    problem.cuts = start..problem.edges.len() as u32;
    problem
}

/// Anchors up to three of these nodes.
fn anchor(rng: &mut Rng, problem: &mut Problem, nodes: &[Node]) {
    problem.anchors.0 = problem.edges.len() as u32;
    for &b in nodes.iter().take(rng.usize(..4)) {
        let colour = Colour::new(rng.usize(..problem.colours.count()));
        let (a, differ) = (problem.nodes as Node, colour != Colour::FIRST);
        problem.edges.push(Edge { a, b, differ, price: Price::Fixed });
        problem.anchors.1.push(colour);
    }
    problem.nodes += 1;
}

/// The conflicts without a fix and the cost, counted between polygons. `None` if it is not allowed.
fn price(problem: &Problem, colours: &[Colour], removed: &[u32]) -> Option<(u64, u64)> {
    let present = presence(problem, removed);
    let is_broken = |index: u32| {
        let Edge { a, b, differ, .. } = problem.edges[index as usize];
        let [one, other] = [a, b].map(|it| colours[it as usize]);
        let clashes = problem.dictated(index).map_or((one != other) != differ, |it| it != other);
        clashes && present[a as usize] && present[b as usize]
    };
    let is_overcut =
        |path: &ExclusivePath| path.edges.iter().filter(|&&it| is_broken(it)).count() > 1;
    let clashes = |it: &(u32, u32)| removed.contains(&it.0) && removed.contains(&it.1);
    (!problem.exclusive_paths.iter().any(is_overcut) && !problem.exclusions.iter().any(clashes))
        .then_some(())?;
    let whole =
        problem.cuts.clone().filter(|&it| !is_broken(it)).map(|it| problem.edges[it as usize]);
    let polygon = Features::new(problem.nodes, whole.map(|it| (it.a, it.b))).of_part;
    let mut total =
        (0, removed.iter().map(|&it| u64::from(problem.removals[it as usize].cost)).sum());
    let mut paid = BTreeSet::new();
    for (edge, _) in problem.edges.iter().zip(0..).filter(|it| is_broken(it.1)) {
        let [a, b] = [edge.a, edge.b].map(|it| polygon[it as usize]);
        match edge.price {
            Price::Fixed => return None,
            _ if edge.differ && !paid.insert([a.min(b), a.max(b)]) => {}
            Price::NoFix => total.0 += 1,
            Price::Fix(cost) => total.1 += u64::from(cost),
        }
    }
    Some(total)
}

fn colourings(problem: &Problem, nodes: usize) -> impl Iterator<Item = Vec<Colour>> {
    let count = problem.colours.count();
    (0..count.pow(nodes as u32)).map(move |digits| {
        (0..problem.nodes as u32).map(|it| Colour::new(digits / count.pow(it) % count)).collect()
    })
}

/// The last node may take the first colour: it is the anchors', or else the colours can be renamed.
fn brute_force(problem: &Problem) -> (u64, u64) {
    let removals = problem.removals.len() as u32;
    let choices = (0..1u32 << removals)
        .map(|bits| Vec::from_iter((0..removals).filter(|it| bits >> it & 1 == 1)));
    let prices = choices.flat_map(|removed| {
        colourings(problem, problem.nodes - 1).filter_map(move |it| price(problem, &it, &removed))
    });
    prices.min().unwrap()
}

fn own(problem: &Problem, solution: &Solution) -> (u64, u64) {
    price(problem, &solution.colours, &solution.removed).unwrap()
}

#[test]
fn weights_anchors_and_moves_come_to_the_proved_optimum() {
    let mut costly = 0;
    for mut rng in seeds(60) {
        let (colours, nodes) = [(3, 7), (4, 6)][rng.usize(..2)];
        let mut problem = with_cuts(&mut rng, colours, &vec![1; nodes], 9);
        if rng.bool() {
            let removal = |nodes, leaves, cost| Removal { nodes, leaves, cost };
            problem.removals = vec![removal(vec![0], vec![1], 2), removal(vec![2, 3], vec![], 4)];
            problem.exclusions.extend(rng.choice([(0, 1), (1, 1), (0, 0)]).filter(|_| rng.bool()));
        }
        anchor(&mut rng, &mut problem, &[0, 4, 5]);
        let (solution, least) = (Solver::default().solve(&problem), brute_force(&problem));
        assert_eq!((solution.unfixable, solution.cost), least, "{problem:?}");
        assert_eq!(
            (own(&problem, &solution), solution.lower_bound, solution.optimal),
            (least, least.1, true)
        );
        costly += usize::from(least != (0, 0));
    }
    assert!(costly > 30, "{costly}");
}

#[test]
fn stitches_come_to_the_optimum_counted_between_polygons() {
    let (mut cut, mut proved) = (0, 0);
    for mut rng in seeds(60) {
        let pieces =
            [&[3, 2, 1, 1, 1][..], &[3, 3, 1, 1], &[2, 2, 2, 1, 1], &[5, 1, 1, 1]][rng.usize(..4)];
        let mut problem = with_cuts(&mut rng, 3, pieces, 7);
        if rng.u8(..4) == 0 {
            anchor(&mut rng, &mut problem, &[0, 7]);
        }
        let (solution, least) = (Solver::default().solve(&problem), brute_force(&problem));
        let found = own(&problem, &solution);
        assert!(found == least || !solution.optimal, "{problem:?}");
        assert!(solution.lower_bound <= least.1 || found.0 > least.0, "{problem:?}");
        cut += usize::from(solution.broken.iter().any(|it| problem.cuts.contains(it)));
        proved += usize::from(solution.optimal);
    }
    assert!(cut > 5 && proved > 50, "{cut} {proved}");
}

#[test]
fn a_grid_too_wide_to_eliminate_is_coloured_and_bounded_by_its_cliques() {
    for mut rng in seeds(2) {
        // Each square with both diagonals takes one conflict. Squares that far apart take no more.
        let at = |x: u32, y: u32| 24 * y + x;
        let mut pairs = Vec::new();
        for (x, y) in (1..24).flat_map(|y| (1..24).map(move |x| (x, y))) {
            pairs.extend([(at(x - 1, y), at(x, y)), (at(x, y - 1), at(x, y))]);
            let diagonals = [(at(x - 1, y - 1), at(x, y)), (at(x, y - 1), at(x - 1, y))];
            pairs.extend(diagonals.into_iter().filter(|_| x % 6 == 3 && y % 6 == 3));
        }
        rng.shuffle(&mut pairs);
        let problem = conflicts(3, 24 * 24, pairs);
        let solution = Solver { effort: 1, ..Solver::default() }.solve(&problem);
        assert_eq!(
            (own(&problem, &solution), solution.lower_bound, solution.optimal),
            ((0, 16), 16, true)
        );
    }
}

#[test]
fn the_subgraph_behind_an_error_cannot_be_coloured_but_could_without_any_of_its_edges() {
    let mut shown = 0;
    for mut rng in seeds(12) {
        let problem = conflicts(3, 16, grid(&mut rng, 4, 4, 30));
        let solution = Solver::default().solve(&problem);
        let finder = SubgraphFinder::new(&problem, &solution);
        for &edge in &solution.broken {
            let (edges, polygons) = finder.through_edge(&problem, edge).unwrap();
            let pairs = Vec::from_iter(
                edges.iter().map(|&it| problem.edges[it as usize]).map(|it| (it.a, it.b)),
            );
            let cost = |pairs: Vec<_>| Solver::default().solve(&conflicts(3, 16, pairs)).cost;
            assert_eq!((edges[0], cost(pairs.clone())), (edge, 1));
            assert_eq!(
                BTreeSet::from_iter(pairs.iter().flat_map(|it| [it.0, it.1])).len(),
                polygons
            );
            assert!(
                (0..pairs.len()).all(|it| cost([&pairs[..it], &pairs[it + 1..]].concat()) == 0)
            );
            shown += 1;
        }
    }
    assert!(shown > 8, "{shown}");
}

#[test]
fn of_the_cheapest_answers_the_one_kept_recolours_least() {
    for mut rng in seeds(20) {
        let problem = with_cuts(&mut rng, 3, &[2, 1, 1, 1, 1, 1], 6);
        let earlier = Vec::from_iter((0..7).map(|_| Some(Colour::new(rng.usize(..3)))));
        let rank = |colours: &[Colour]| {
            let changed = colours.iter().zip(&earlier).filter(|it| Some(*it.0) != *it.1).count();
            Some((price(&problem, colours, &[])?, changed))
        };
        let mut solution = Solver::default().solve(&problem);
        Solver::default().keep(&problem, &earlier, &mut solution);
        assert_eq!(
            rank(&solution.colours),
            colourings(&problem, 7).filter_map(|it| rank(&it)).min()
        );
    }
}

/// Two of three rails must differ at one place and agree at another, which one cut allows.
#[test]
fn the_bound_of_a_mesh_holds_for_cuts_of_rails_that_the_search_did_not_make() {
    let edge = |a, b, differ, price| Edge { a, b, differ, price: Price::Fix(price) };
    let rails = (0..135).filter(|node| node % 45 < 44).map(|node| edge(node, node + 1, false, 1));
    let pairs = [(20, 65), (135, 136), (135, 24), (136, 24), (135, 69), (136, 69)];
    let edges = rails.chain(pairs.map(|(a, b)| edge(a, b, true, 100))).collect();
    let problem =
        Problem { colours: Colours::new(3), nodes: 137, edges, cuts: 0..132, ..Problem::default() };
    let [hasty, usual] =
        [0, 1].map(|effort| Solver { effort, ..Solver::default() }.solve(&problem));
    assert!(hasty.cost == 100 && hasty.lower_bound <= 1 && !hasty.optimal, "{hasty:?}");
    assert!(usual.cost <= 2 && usual.lower_bound <= 1, "{usual:?}");
}
