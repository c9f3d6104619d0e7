//! What the bounds of two cells' layers show of those layers in the pair.

use smallvec::SmallVec;

use crate::deck::LayerOperator::{And, Covering, Not, Or, Xor};
use crate::deck::{LayerId, LayerOp, Layers};
use crate::geometry::{Point, Rect};

/// Where one layer of one cell lies.
#[derive(Clone, Default)]
pub(super) struct Extent {
    pub boxes: SmallVec<[Rect; 2]>,
    /// The layer fills them, as wells and implants mostly do.
    pub is_solid: bool,
}

impl Extent {
    pub fn of(places: Vec<Rect>, are_rectangles: bool) -> Self {
        match are_rectangles && places.len() <= 2 {
            true => Self { boxes: places.into(), is_solid: true },
            false => Self {
                boxes: places.into_iter().reduce(Rect::hull).into_iter().collect(),
                is_solid: false,
            },
        }
    }
}

pub(super) struct Meeting<'m> {
    /// By cell of the pair and by layer.
    extents: [&'m [Extent]; 2],
    at: Point,
    /// By layer, whether in the pair it is just the two cells' own together.
    is_kept: Vec<bool>,
}

impl<'m> Meeting<'m> {
    /// `needed` has operands first.
    pub fn new(extents: [&'m [Extent]; 2], at: Point, layers: &Layers, needed: &[LayerId]) -> Self {
        let mut this = Self { extents, at, is_kept: vec![false; layers.len()] };
        for &id in needed {
            this.is_kept[id.index()] = this.keeps(id, &layers[id].op);
        }
        this
    }

    pub fn is_kept(&self, id: LayerId) -> bool {
        self.is_kept[id.index()]
    }

    pub fn is_empty(&self, id: LayerId) -> bool {
        self.extents.iter().all(|extents| extents[id.index()].boxes.is_empty())
    }

    /// Where the other cell's layer comes within reach of these boxes of one cell.
    pub fn intruding(
        &self,
        cell: usize,
        own: &[Rect],
        other: LayerId,
        reach: i64,
    ) -> impl Iterator<Item = Rect> {
        let (others, by) =
            (&self.extents[1 - cell][other.index()].boxes, [self.at, -self.at][cell]);
        own.iter().flat_map(move |own| {
            let own = own.grown(reach + 1);
            others
                .iter()
                .map(move |it| it.moved(by))
                .filter(move |&it| own.overlaps(it))
                .map(move |it| own.between(it))
        })
    }

    fn meets_itself(&self, id: LayerId, reach: i64) -> bool {
        self.intruding(0, &self.extents[0][id.index()].boxes, id, reach).next().is_some()
    }

    /// Whether, within reach of one layer, the other is what it was.
    fn sees_the_same(&self, own: LayerId, other: LayerId, reach: i64) -> bool {
        self.is_kept(other)
            && [0, 1].into_iter().all(|cell| {
                let [own, there] = [own, other].map(|id| &self.extents[cell][id.index()]);
                let was_there = |new| there.is_solid && there.boxes.iter().any(|it| it.covers(new));
                self.intruding(cell, &own.boxes, other, reach).all(was_there)
            })
    }

    /// Whether each feature of a layer has the surroundings that it had, on its own layer and the other.
    pub fn isolates(&self, own: LayerId, other: LayerId, reach: i64) -> bool {
        self.is_kept(own)
            && (self.is_empty(own)
                || !self.meets_itself(own, reach) && self.sees_the_same(own, other, reach))
    }

    /// The same, and the features of the others are not joined at the seam.
    pub fn leaves(&self, own: LayerId, others: &[LayerId], reach: i64) -> bool {
        let is_whole = |other| self.is_empty(own) || !self.meets_itself(other, 0);
        [own].iter().chain(others).all(|&it| self.isolates(own, it, reach) && is_whole(it))
    }

    fn keeps(&self, id: LayerId, op: &LayerOp) -> bool {
        match *op {
            LayerOp::Drawn(_) => true,
            LayerOp::Binary(operator, left, right) => {
                self.is_kept(left)
                    && match operator {
                        Or => self.is_kept(right),
                        Xor => self.leaves(left, &[right], 0) && self.is_kept(right),
                        _ if self.is_empty(left) => true,
                        Not if self.is_empty(id) => self.is_kept(right),
                        And | Not => self.sees_the_same(left, right, 0),
                        Covering => self.leaves(left, &[right], 0),
                        _ => self.isolates(left, right, 0),
                    }
            }
            LayerOp::Select(layer, ref conditions) => {
                let others = conditions.iter().filter_map(|it| it.other_layer());
                self.leaves(layer, &others.collect::<Vec<_>>(), 0)
            }
            LayerOp::Grow(layer, _)
            | LayerOp::Shrink(layer, _)
            | LayerOp::GrowSides(layer, _)
            | LayerOp::ShrinkSides(layer, _)
            | LayerOp::Edges(layer, _)
            | LayerOp::Bands(layer, _)
            | LayerOp::Corners(layer, ..)
            | LayerOp::Holes(layer)
            | LayerOp::Boxes(layer) => self.leaves(layer, &[], 0),
            LayerOp::Labelled(layer, ..) => self.is_kept(layer) && self.is_empty(layer),
            LayerOp::Faults(_) | LayerOp::Mask { .. } | LayerOp::Printed(_) => false,
        }
    }
}
