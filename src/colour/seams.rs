//! Colouring a graph in pieces that share nodes but no edges. The pieces' bounds always add up;
//! their answers do if the colours of each can be renamed so that all agree.

use super::graph::{Adjacency, Forest, Tree};
use super::{Colour, Colours, Edge, Node, Price};
use crate::partition::Groups;

fn differing(&[a, b]: &[Node; 2]) -> Edge {
    Edge { a, b, differ: true, price: Price::NoFix }
}

/// The edges that would lie on a cycle, if something outside joined the terminals.
pub(crate) fn on_cycles_through(
    nodes: usize,
    ends: &[[Node; 2]],
    terminals: &[Node],
) -> Vec<[Node; 2]> {
    if terminals.len() < 2 {
        return Vec::new();
    }
    // Twin edges of both signs make each block with the outside odd, so that the search reports it.
    let outward = terminals.iter().map(|&terminal| differing(&[terminal, nodes as Node]));
    let twins = outward.flat_map(|edge| [edge, Edge { differ: false, ..edge }]);
    let edges: Vec<Edge> = ends.iter().map(differing).chain(twins).collect();
    let mut found = Vec::new();
    Tree::search(&Adjacency::signed(nodes + 1, &edges), &edges, usize::MAX, |blocks| {
        let blocks = (0..blocks.count()).map(|block| blocks.edges(block));
        let reaching = blocks.filter(|block| block.iter().any(|&edge| edge as usize >= ends.len()));
        found.extend(reaching.flatten().filter_map(|&edge| ends.get(edge as usize)));
    });
    found
}

pub(crate) fn takes_two_colours(nodes: usize, ends: &[[Node; 2]]) -> bool {
    let colours = Forest::new(nodes, ends.iter().map(|&[a, b]| (a, b, true))).colours;
    ends.iter().all(|&[a, b]| colours[a as usize] != colours[b as usize])
}

/// By piece.
pub(crate) struct Glued {
    /// How its colours are renamed, as an index into [`Colours::orders`].
    pub orders: Vec<u8>,
    /// The first piece that it hangs together with, whose colours keep their names.
    pub roots: Vec<u32>,
}

/// `claims` holds a piece, one of its nodes, and the colour that it gives that node.
/// `None` if the first renamings that fit leave a piece with none.
pub(crate) fn glue(
    colours: Colours,
    [pieces, nodes]: [usize; 2],
    claims: &[(u32, Node, Colour)],
) -> Option<Glued> {
    let of_piece = Groups::new(pieces, claims.iter().map(|it| (it.0, (it.1, it.2))));
    let at_node = Groups::new(nodes, claims.iter().map(|it| (it.1, it.0)));
    let (orders, mut agreed) = (colours.orders(), vec![None; nodes]);
    let mut glued = Glued { orders: vec![0; pieces], roots: vec![u32::MAX; pieces] };
    let mut waiting = Vec::new();
    for root in 0..pieces as u32 {
        waiting.push(root);
        while let Some(piece) = waiting.pop().map(|piece| piece as usize) {
            if glued.roots[piece] != u32::MAX {
                continue;
            }
            let fits = |order: &Vec<Colour>| {
                let mut own = of_piece[piece].iter();
                own.all(|it| agreed[it.0 as usize].is_none_or(|other| other == order[it.1.index()]))
            };
            let order = orders.iter().position(fits)?;
            (glued.orders[piece], glued.roots[piece]) = (order as u8, root);
            for &(node, colour) in &of_piece[piece] {
                let colour = orders[order][colour.index()];
                match agreed[node as usize].replace(colour) {
                    None => waiting.extend(&at_node[node as usize]),
                    Some(other) => (other == colour).then_some(())?,
                }
            }
        }
    }
    Some(glued)
}
