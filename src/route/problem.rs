//! What the router is given, and why it may refuse.

use std::collections::BTreeMap;

use crate::db::part_at;
use crate::geometry::{Layer, Point, Rect};
use crate::optics::{OpticsError, Response};

/// Over all levels.
pub(super) const MAX_CROSSINGS: i64 = 1 << 25;

pub(super) struct Problem<'a> {
    pub stack: Stack,
    pub outline: &'a Layer,
    /// By layer, merged.
    pub layers: Vec<&'a Layer>,
    /// By level and part, a number that those share which conduct to each other already.
    pub drawn_nets: Vec<&'a [u32]>,
    /// By layer, what else a new shape must keep its space from.
    pub keep_outs: Vec<Layer>,
    pub labels: Vec<PinLabel>,
    pub colourings: Vec<Colouring>,
    pub response: &'a Response,
}

impl Problem<'_> {
    /// Of the shape under a label.
    pub fn drawn_net(&self, label: &PinLabel) -> Option<u32> {
        Some(self.drawn_nets[label.level][part_at(self.layers[2 * label.level], label.at)?])
    }

    /// Makes pins of the shapes on levels with tracks that conduct to a pin already. A library
    /// labels a pin once, though the cell may carry it on in the metal above.
    pub fn label_straps(&mut self) {
        let named = |label: &PinLabel| Some((self.drawn_net(label)?, label.text.clone()));
        let names = BTreeMap::from_iter(self.labels.iter().filter_map(named));
        for level in (0..self.drawn_nets.len()).filter(|&it| self.stack.metals[it].tracks.is_some())
        {
            for (strap, net) in self.layers[2 * level].iter().zip(self.drawn_nets[level]) {
                let at = strap.shape.points()[0] + strap.at;
                self.labels.extend(names.get(net).map(|text| PinLabel {
                    text: text.clone(),
                    level,
                    at,
                }));
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Stack {
    pub metals: Vec<Metal>,
    /// By the level below.
    pub cuts: Vec<Cut>,
    /// Every new coordinate is a multiple of this.
    pub step: i64,
}

impl Stack {
    pub fn space(&self, layer: usize) -> i64 {
        if layer.is_multiple_of(2) {
            self.metals[layer / 2].space
        } else {
            self.cuts[layer / 2].space
        }
    }

    pub fn pitches(&self) -> impl Iterator<Item = i64> {
        self.metals.iter().filter_map(|metal| Some(metal.tracks?.pitch))
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Metal {
    /// Even, where there are tracks.
    pub width: i64,
    pub space: i64,
    /// The lowest level may have none, and only holds pins. Those of two levels in a row cross.
    pub tracks: Option<Tracks>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Tracks {
    pub are_vertical: bool,
    /// At least the width and the space together.
    pub pitch: i64,
    pub offset: i64,
}

/// Its rectangles are centred on the origin.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cut {
    pub square: Rect,
    pub space: i64,
    /// Below and above. None is narrower than its metal's width.
    pub pads: [Rect; 2],
}

#[derive(Clone, Debug)]
pub(super) struct PinLabel {
    pub text: String,
    pub level: usize,
    pub at: Point,
}

/// A rule that shares one layer's features between two colours.
pub(super) struct Colouring {
    pub layer: usize,
    /// Features nearer than this must differ.
    pub space: i64,
    /// The parts of the layer whose colour is given.
    pub anchors: Vec<(usize, bool)>,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum RouteError {
    #[error(transparent)]
    Optics(#[from] OpticsError),
    #[error("it has labelled pins, but no outline to route within")]
    NoOutline,
    #[error(
        "its tracks have {0} crossings on all layers together, and the limit is {MAX_CROSSINGS}"
    )]
    TooManyTracks(i64),
    #[error("light reaches across {0} tracks, too many to tabulate: lower the optics' `range`")]
    TablesTooLarge(i64),
}
