//! How GDSII and OASIS number their layers: the one notion that decks and layouts share.

use std::fmt;

/// One layer and datatype, such as `11/0`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct GdsLayer {
    pub layer: u16,
    pub datatype: u16,
}

/// A layer with one datatype (`11/0`) or with all of them (`11/*`).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LayerSelector {
    pub layer: u16,
    pub datatype: Option<u16>,
}

impl LayerSelector {
    pub fn matches(self, gds: GdsLayer) -> bool {
        self.layer == gds.layer && self.datatype.is_none_or(|datatype| datatype == gds.datatype)
    }

    /// The one layer selected, unless the datatype is `*`.
    pub fn single(self) -> Option<GdsLayer> {
        self.datatype.map(|datatype| GdsLayer { layer: self.layer, datatype })
    }
}

impl From<GdsLayer> for LayerSelector {
    fn from(gds: GdsLayer) -> Self {
        Self { layer: gds.layer, datatype: Some(gds.datatype) }
    }
}

impl fmt::Display for GdsLayer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.layer, self.datatype)
    }
}

impl fmt::Display for LayerSelector {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.single() {
            Some(gds) => gds.fmt(f),
            None => write!(f, "{}/*", self.layer),
        }
    }
}
