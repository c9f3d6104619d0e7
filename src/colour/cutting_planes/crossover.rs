//! Finds the best answer that keeps what two answers agree on.

use crate::colour::Node;
use crate::colour::graph::Forest;
use crate::colour::two::{ABSENT, Exact, Link, Network, State, Table, Variable, swapped};

/// Variables and links that are `open` may change even where the two agree. None if what is left is too wide.
pub(super) fn crossover(
    network: &Network,
    [one, other]: [&[State]; 2],
    open_variable: impl Fn(Node) -> bool,
    open_link: impl Fn(usize) -> bool,
    work: u64,
) -> Option<Vec<State>> {
    // By variable, whether it is sure to be present, or sure to be absent.
    let settled = |node: usize| {
        (one[node] == ABSENT) == (other[node] == ABSENT) && !open_variable(node as Node)
    };
    let presence: Vec<Option<bool>> =
        (0..one.len()).map(|node| settled(node).then_some(one[node] != ABSENT)).collect();
    let kept = network.links.iter().enumerate().filter_map(|(index, link)| {
        let (a, b) = (link.a as usize, link.b as usize);
        let agreed = [presence[a], presence[b]] == [Some(true); 2]
            && (one[a] == one[b]) == (other[a] == other[b]);
        (agreed && !open_link(index)).then_some((link.a, link.b, one[a] != one[b]))
    });
    let Forest { roots, colours } = Forest::new(one.len(), kept);

    let mut rigid = Network::default();
    let mut numbers: Vec<Node> = Vec::with_capacity(one.len());
    for (node, &root) in roots.iter().enumerate() {
        if root as usize == node {
            numbers.push(rigid.variables.len() as Node);
            rigid.variables.push(if presence[node].is_some() {
                Variable::PERMANENT
            } else {
                network.variables[node]
            });
        } else {
            numbers.push(numbers[root as usize]);
        }
    }
    let state = |node: Node, root| {
        if presence[node as usize] == Some(false) {
            ABSENT
        } else {
            swapped(root, colours[node as usize])
        }
    };
    for link in &network.links {
        let table = Table::from_fn(|a, b| link.table.cost(state(link.a, a), state(link.b, b)));
        let (a, b) = (numbers[link.a as usize], numbers[link.b as usize]);
        match [link.a, link.b].map(|node| presence[node as usize]) {
            [Some(false), _] => rigid.variables[b as usize].add(|own| table.cost(0, own)),
            [_, Some(false)] => rigid.variables[a as usize].add(|own| table.cost(own, 0)),
            _ if a == b => rigid.variables[a as usize].add(|own| table.cost(own, own)),
            _ => rigid.links.push(Link { a, b, table }),
        }
    }
    let states = Exact::default().solve(&rigid, work)?;
    Some(
        numbers
            .iter()
            .zip(0..)
            .map(|(&number, node)| state(node, states[number as usize]))
            .collect(),
    )
}
