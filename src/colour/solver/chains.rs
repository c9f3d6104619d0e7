//! A chain of edges, through nodes that have no others, is as strong as its weakest edge.

use crate::colour::{Edge, Node, Price};

/// Gives one edge for each chain among the `listed`, with the index of its weakest. A chain is found
/// where its edges follow each other in the list, as they do after a depth-first search.
pub(super) fn shortened<'e>(
    edges: &'e [Edge],
    listed: &'e [u32],
    is_passed_through: impl Fn(Node) -> bool + 'e,
) -> impl Iterator<Item = (Edge, u32)> + 'e {
    let mut listed = listed.iter().map(|&index| (edges[index as usize], index)).peekable();
    std::iter::from_fn(move || {
        let (mut chain, mut weakest) = listed.next()?;
        while let Some(&(next, index)) = listed.peek() {
            let is_shared = |end: Node| (end == next.a || end == next.b) && is_passed_through(end);
            let end = match (is_shared(chain.a), is_shared(chain.b)) {
                (true, _) => &mut chain.a,
                (_, true) => &mut chain.b,
                _ => break,
            };
            *end ^= next.a ^ next.b;
            chain.differ ^= next.differ;
            if strength(next.price) < strength(chain.price) {
                (chain.price, weakest) = (next.price, index);
            }
            listed.next();
        }
        Some((chain, weakest))
    })
}

fn strength(price: Price) -> u64 {
    match price {
        Price::Fix(cost) => cost.into(),
        Price::NoFix => u64::MAX - 1,
        Price::Fixed => u64::MAX,
    }
}
