//! The colours.

use serde::{Deserialize, Serialize};

/// A mask or a phase, counted from 0.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub(crate) struct Colour(u8);

impl Colour {
    pub(crate) const FIRST: Self = Self(0);
    pub(crate) const SECOND: Self = Self(1);

    pub(crate) fn new(index: usize) -> Self {
        Self(index as u8)
    }

    pub(crate) fn index(self) -> usize {
        self.0.into()
    }

    /// The other of two colours, if `swap`.
    pub(crate) fn swapped_if(self, swap: bool) -> Self {
        Self(self.0 ^ u8::from(swap))
    }
}

/// How many colours there are, from two to four.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Colours(u8);

impl Default for Colours {
    fn default() -> Self {
        Self(2)
    }
}

impl Colours {
    pub(crate) fn new(count: usize) -> Self {
        Self(count as u8)
    }

    pub(crate) fn count(self) -> usize {
        self.0.into()
    }

    pub(crate) fn are_many(self) -> bool {
        self.0 > 2
    }

    /// Every way to rename them, first the one that changes nothing.
    pub(crate) fn orders(self) -> Vec<Vec<Colour>> {
        let longer = |orders: Vec<Vec<Colour>>, _| {
            let with_next = |order: &Vec<Colour>| {
                let unused = (0..self.0).map(Colour).filter(|it| !order.contains(it));
                Vec::from_iter(unused.map(|next| [&order[..], &[next]].concat()))
            };
            orders.iter().flat_map(with_next).collect()
        };
        (0..self.0).fold(vec![Vec::new()], longer)
    }
}
