//! The three kinds of conflict graph. The span of a setting covers `key = value`.

use super::{Exact, Fix, LayerId};
use crate::deck::Spanned;
use crate::gds_layer::GdsLayer;

/// What every graph kind has.
#[derive(Clone, Debug)]
pub(crate) struct Colouring {
    pub layer: LayerId,
    /// `masks` or `phases`.
    pub outputs: Spanned<[GdsLayer; 2]>,
    pub anchors: Option<Spanned<[LayerId; 2]>>,
    pub balance: bool,
    pub guard_band: Option<Spanned<GuardBand>>,
    /// In deck order. Each kind has at most one fix without `within`.
    pub fixes: Vec<Fix>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct GuardBand {
    pub distance: Exact,
    pub outline: LayerId,
}

impl Colouring {
    /// The least factor that makes every cost whole. No cost so scaled exceeds [`Fix::MAX_COST`].
    pub fn cost_scale(&self) -> i128 {
        self.fixes.iter().fold(1, |scale, fix| num_integer::lcm(scale, *fix.cost.denom()))
    }

    /// The anchor layer of each colour; none if the deck gives no `anchors`.
    pub fn anchor_layers(&self) -> &[LayerId] {
        self.anchors.as_ref().map_or(&[], |anchors| &anchors.value)
    }

    pub(super) fn layers(&self) -> Vec<LayerId> {
        let mut layers = vec![self.layer];
        layers.extend(self.anchors.iter().flat_map(|anchors| anchors.value));
        layers.extend(self.guard_band.map(|band| band.outline));
        layers.extend(self.fixes.iter().flat_map(Fix::layers));
        layers
    }
}

/// `dark-field` or `double-patterning`.
#[derive(Clone, Debug)]
pub(crate) struct TwoColour {
    pub process: Process,
    pub colouring: Colouring,
    /// `b`: the least space between features, whatever their colours.
    pub min_space: Spanned<Exact>,
    /// `B`: the least space between features of one colour.
    pub same_colour_space: Spanned<Exact>,
    pub tips: Option<Tips>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Process {
    DarkField,
    DoublePatterning,
}

impl Process {
    pub fn keyword(self) -> &'static str {
        match self {
            Self::DarkField => "dark-field",
            Self::DoublePatterning => "double-patterning",
        }
    }
}

/// Spaces that replace `B` at line ends. One that the deck leaves out is `B`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tips {
    pub length: Spanned<Exact>,
    pub to_side: Spanned<Exact>,
    pub to_tip: Spanned<Exact>,
}

#[derive(Clone, Debug)]
pub(crate) struct BrightField {
    pub colouring: Colouring,
    pub critical_width: Spanned<Exact>,
    pub shifter_width: Spanned<Exact>,
    pub shifter_extension: Spanned<Exact>,
    pub shifter_space: Spanned<Exact>,
    pub trim: Option<Spanned<GdsLayer>>,
    pub trim_margin: Spanned<Exact>,
    pub within: Option<Spanned<LayerId>>,
}
