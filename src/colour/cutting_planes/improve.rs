//! Improves an answer by solving one window after another exactly, with the rest held still.

use super::window::Window;
use crate::colour::Node;
use crate::colour::two::{ABSENT, Link, Network, State, Table, Variable, swapped};

/// Tries a window round each seed that is not in the core of an earlier one, while the work lasts.
pub(super) fn improve(
    network: &Network,
    window: &mut Window,
    states: &mut [State],
    seeds: &[Node],
    work: u64,
) {
    let end = window.work + work;
    // Windows see no loops, so those count towards their variables.
    let mut variables = network.variables.clone();
    for link in network.links.iter().filter(|link| link.a == link.b) {
        variables[link.a as usize].add(|state| link.table.cost(state, state));
    }
    let mut covered = vec![false; states.len()];
    for &seed in seeds {
        if covered[seed as usize] || window.work >= end {
            continue;
        }
        let (_, best) = window.solve(
            seed,
            |_| true,
            |window| with_rest_held(&variables, &network.links, window, states),
        );
        let swap = best[window.nodes.len()] == 1;
        window
            .nodes
            .iter()
            .zip(best)
            .for_each(|(&node, state)| states[node as usize] = swapped(state, swap));
        window.core().iter().for_each(|&node| covered[node as usize] = true);
    }
}

/// The window's variables, then one that stands for the colour 0 of all the rest.
fn with_rest_held(
    variables: &[Variable],
    links: &[Link],
    window: &Window,
    states: &[State],
) -> Network {
    let variables =
        window.nodes.iter().map(|&node| variables[node as usize]).chain([Variable::PERMANENT]);
    let mut held = Network { variables: variables.collect(), links: Vec::new() };
    let rest = window.nodes.len() as Node;
    for (&node, a) in window.nodes.iter().zip(0..) {
        for arc in window.adjacency.of(node) {
            let table = links[arc.label as usize].seen_from(node).table;
            match (window.place(arc.to), states[arc.to as usize]) {
                (Some(b), _) => held.links.extend((a < b).then_some(Link { a, b, table })),
                (None, ABSENT) => held.variables[a as usize].add(|own| table.cost(own, ABSENT)),
                (None, far) => held.links.push(Link {
                    a,
                    b: rest,
                    table: Table::from_fn(|own, rest| table.cost(own, swapped(rest, far == 1))),
                }),
            }
        }
    }
    held
}
