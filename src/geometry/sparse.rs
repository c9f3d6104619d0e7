//! Nested bent wires and long diagonals fill little of their boxes, and each box overlaps
//! thousands of others. Such parts are searched by their convex pieces instead.

use super::box_tree::BoxTree;
use super::convex::Convex;
use super::{Placed, RectIndex};

/// A sparse part whose box touches no more boxes of sparse parts is searched by that box.
const FEW_BOXES: usize = 16;

/// The pieces of those of a layer's parts for which boxes will not do.
#[derive(Debug)]
pub(super) struct SparseIndex {
    pieces: Vec<Convex>,
    /// By piece, its part. Ascending.
    owners: Vec<u32>,
    tree: BoxTree,
    /// The parts that are not in it. Ascending.
    pub others: Vec<u32>,
}

impl SparseIndex {
    /// `None` if boxes will do for all.
    pub fn new<'a>(parts: impl ExactSizeIterator<Item = Placed<'a>>) -> Option<Self> {
        let count = parts.len() as u32;
        let sparse: Vec<_> = parts.zip(0..).filter(|(part, _)| part.shape.is_sparse()).collect();
        let boxes = RectIndex::new(sparse.iter().map(|(part, _)| part.bounds()));
        let (mut pieces, mut owners) = (Vec::new(), Vec::new());
        for (part, owner) in sparse {
            if boxes.touching(part.bounds()).nth(FEW_BOXES).is_some() {
                pieces.extend(part.convex_pieces());
                owners.resize(pieces.len(), owner);
            }
        }
        owners.first()?;
        let others = (0..count).filter(|part| owners.binary_search(part).is_err()).collect();
        Some(Self { tree: BoxTree::of_figures(&pieces), pieces, owners, others })
    }

    /// Empty for a part that is not in it.
    pub fn pieces_of(&self, part: u32) -> &[Convex] {
        let [start, end] = [part, part + 1].map(|n| self.owners.partition_point(|&it| it < n));
        &self.pieces[start..end]
    }

    /// The parts that come within `reach` of one of the figures along both axes, ascending.
    pub fn near(&self, figures: &[Convex], reach: i64) -> Vec<u32> {
        let mut found = Vec::new();
        for figure in figures {
            self.tree.each_near(figure, reach, |piece| {
                let owner = self.owners[piece];
                if found.last() != Some(&owner) && self.pieces[piece].is_near(figure, reach) {
                    found.push(owner);
                }
            });
        }
        found.sort_unstable();
        found.dedup();
        found
    }
}
