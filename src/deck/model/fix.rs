//! The remedies that a graph may buy.

use super::{DrawnLayer, Exact, LayerId};
use crate::deck::{Span, Spanned};
use crate::gds_layer::GdsLayer;

/// One `fix` block. A block with `within` repeats the settings and the `avoid` of its kind's plain
/// block; with no plain block, the fix is offered only there. Where two `within` layers overlap,
/// the later block holds.
#[derive(Clone, Debug)]
pub(crate) struct Fix {
    pub kind: FixKind,
    pub cost: Exact,
    pub within: Option<LayerId>,
    pub avoid: Option<LayerId>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum FixKind {
    Space {
        method: SpaceMethod,
    },
    Widen {
        to: Spanned<Exact>,
    },
    /// `most` is `max-overlap`, unless that is `none`.
    Stitch {
        overlap: Spanned<Exact>,
        most: Option<Spanned<Exact>>,
        width: Spanned<Exact>,
    },
    Split {
        length: Spanned<Exact>,
        steps: Spanned<[GdsLayer; 2]>,
    },
    LayerMove {
        to: DrawnLayer,
        via: DrawnLayer,
        via_size: Spanned<Exact>,
    },
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum SpaceMethod {
    #[default]
    Iterative,
    OneShot,
    Gaps,
}

impl FixKind {
    /// Whether it changes only the masks.
    pub fn is_cut(self) -> bool {
        matches!(self, Self::Stitch { .. } | Self::Split { .. })
    }

    pub fn keyword(self) -> &'static str {
        match self {
            Self::Space { .. } => "space",
            Self::Widen { .. } => "widen",
            Self::Stitch { .. } => "stitch",
            Self::Split { .. } => "split",
            Self::LayerMove { .. } => "layer-move",
        }
    }
}

impl Fix {
    /// The most that a cost may be once a graph's costs are scaled to whole numbers.
    pub const MAX_COST: i128 = 10_000_000;

    pub(super) fn layers(&self) -> impl Iterator<Item = LayerId> + use<> {
        let moved = match self.kind {
            FixKind::LayerMove { to, via, .. } => Some([to.id, via.id]),
            FixKind::Space { .. }
            | FixKind::Widen { .. }
            | FixKind::Stitch { .. }
            | FixKind::Split { .. } => None,
        };
        self.within.into_iter().chain(self.avoid).chain(moved.into_iter().flatten())
    }
}
