//! The three kinds of conflict graph. The span of a setting covers `key = value`.

use super::{Exact, Fix, FixKind, LayerId};
use crate::deck::Spanned;
use crate::gds_layer::GdsLayer;

/// A conflict graph.
#[derive(Clone, Debug)]
pub(crate) struct Colouring {
    /// The word that begins its statement.
    pub keyword: &'static str,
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

    /// Its first `fix stitch` or `fix split`.
    pub fn cut(&self) -> Option<&Fix> {
        self.fixes.iter().find(|fix| fix.kind.is_cut())
    }

    pub fn may_move(&self) -> bool {
        self.fixes.iter().any(|fix| matches!(fix.kind, FixKind::LayerMove { .. }))
    }

    /// Cuts and moves. A certificate takes each to free a feature of all its conflicts.
    pub fn freeing_fixes(&self) -> impl Iterator<Item = &Fix> {
        let frees = |kind: FixKind| kind.is_cut() || matches!(kind, FixKind::LayerMove { .. });
        self.fixes.iter().filter(move |fix| frees(fix.kind))
    }

    /// Every layer that it writes: the colours, and then the partial shifters or the trim mask.
    pub fn written(&self) -> Vec<GdsLayer> {
        let mut layers = self.outputs.clone();
        if let Some(FixKind::Split { steps, .. }) = self.cut().map(|fix| fix.kind) {
            layers.extend(*steps);
        }
        layers.extend(self.process.shifters().and_then(|it| it.trim).map(|trim| *trim));
        layers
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
    /// What is coloured has an edge to whatever is nearer than this.
    pub fn conflict_space(&self) -> (Spanned<Exact>, Option<Tips>) {
        match self {
            Self::DarkField(it) | Self::MultiPatterning(it) => (it.same_colour_space, it.tips),
            Self::BrightField(it) => (it.shifter_space, None),
        }
    }

    /// How far from the layer its masks can lie, and its findings too.
    pub fn mask_reach(&self) -> Exact {
        self.shifters()
            .map_or(Exact::ZERO, |it| *it.shifter_width + *it.shifter_extension + *it.shifter_space)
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
                let notch = Some(("B-notch", it.notch_space))
                    .filter(|notch| *notch.1 != *it.same_colour_space);
                [("b", it.min_space), ("B", it.same_colour_space)]
                    .into_iter()
                    .chain(notch)
                    .chain(tips)
                    .collect()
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
    /// `B-notch`: the least space between two edges of one polygon.
    pub notch_space: Spanned<Exact>,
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
