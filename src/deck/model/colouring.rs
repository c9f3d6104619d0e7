//! The three kinds of conflict graph. The span of a setting covers `key = value`.

use super::{Exact, Fix, LayerId};
use crate::deck::Spanned;
use crate::gds_layer::GdsLayer;

/// A conflict graph.
#[derive(Clone, Debug)]
pub(crate) struct Colouring {
    pub layer: LayerId,
    pub process: ProcessSettings,
    /// `masks` or `phases`, by colour.
    pub outputs: Vec<GdsLayer>,
    pub anchors: Option<Spanned<Vec<LayerId>>>,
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
        layers.extend(self.anchor_layers());
        layers.extend(self.process.shifters().and_then(|it| it.within).map(|it| it.value));
        layers.extend(self.guard_band.map(|band| band.outline));
        layers.extend(self.fixes.iter().flat_map(Fix::layers));
        layers
    }
}

#[derive(Clone, Debug)]
pub(crate) enum ProcessSettings {
    DarkField(Spaces),
    MultiPatterning(Spaces),
    BrightField(ShifterRules),
}

impl ProcessSettings {
    pub fn keyword(&self) -> &'static str {
        match self {
            Self::DarkField(_) => "dark-field",
            Self::MultiPatterning(_) => "double-patterning",
            Self::BrightField(_) => "bright-field",
        }
    }

    /// What is coloured has an edge to whatever is nearer than this.
    pub fn conflict_space(&self) -> (Spanned<Exact>, Option<Tips>) {
        match self {
            Self::DarkField(it) | Self::MultiPatterning(it) => (it.same_colour_space, it.tips),
            Self::BrightField(it) => (it.shifter_space, None),
        }
    }

    /// For a process that colours the features themselves.
    pub fn spaces(&self) -> Option<&Spaces> {
        match self {
            Self::DarkField(spaces) | Self::MultiPatterning(spaces) => Some(spaces),
            Self::BrightField(_) => None,
        }
    }

    pub fn shifters(&self) -> Option<&ShifterRules> {
        if let Self::BrightField(rules) = self { Some(rules) } else { None }
    }

    /// Each length, with its key.
    pub fn sizes(&self) -> Vec<(&'static str, Spanned<Exact>)> {
        match self {
            Self::DarkField(it) | Self::MultiPatterning(it) => {
                let tips = it.tips.iter().flat_map(|it| {
                    [("tip", it.length), ("B-tip-to-side", it.to_side), ("B-tip-to-tip", it.to_tip)]
                });
                [("b", it.min_space), ("B", it.same_colour_space)].into_iter().chain(tips).collect()
            }
            Self::BrightField(it) => vec![
                ("critical-width", it.critical_width),
                ("shifter-width", it.shifter_width),
                ("shifter-extension", it.shifter_extension),
                ("shifter-space", it.shifter_space),
                ("trim-margin", it.trim_margin),
            ],
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Spaces {
    /// `b`: the least space between features, whatever their colours.
    pub min_space: Spanned<Exact>,
    /// `B`: the least space between features of one colour.
    pub same_colour_space: Spanned<Exact>,
    pub tips: Option<Tips>,
}

/// Spaces that replace `B` at line ends. One that the deck leaves out is `B`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tips {
    pub length: Spanned<Exact>,
    pub to_side: Spanned<Exact>,
    pub to_tip: Spanned<Exact>,
}

#[derive(Clone, Debug)]
pub(crate) struct ShifterRules {
    pub critical_width: Spanned<Exact>,
    pub shifter_width: Spanned<Exact>,
    pub shifter_extension: Spanned<Exact>,
    pub shifter_space: Spanned<Exact>,
    pub trim: Option<Spanned<GdsLayer>>,
    pub trim_margin: Spanned<Exact>,
    pub within: Option<Spanned<LayerId>>,
}
