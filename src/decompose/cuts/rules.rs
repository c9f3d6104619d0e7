use num_integer::Integer;

use crate::deck::{Fix, FixKind, Spaces, Spanned};
use crate::decompose::colouring::Spacing;
use crate::engine::{PassError, Settings};
use crate::geometry::{Length, Rect};

/// What a deck asks of every cut, in database units.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct StitchRules {
    /// A stitch's least overlap or a split's length, on the grid.
    pub length: i64,
    /// No piece is narrower. For a split, which has no such setting, it only keeps bent cuts tidy.
    pub width: i64,
    pub grid: i64,
    /// How far a neighbour reaches.
    pub reach: Length,
    /// Added to each zone, so that no edge that ends at a cut can pass for a line end within reach.
    pub margin: i64,
    pub is_split: bool,
}

impl StitchRules {
    pub fn new(
        settings: Settings,
        deck: &Spaces,
        spacing: &Spacing,
        fix: &Fix,
    ) -> Result<Self, PassError> {
        let grid = settings.grid();
        let (length, width, is_split) = match fix.kind {
            FixKind::Stitch { overlap, width } => {
                (settings.on_grid(overlap)?.max(grid), width, false)
            }
            FixKind::Split { length, .. } => {
                (settings.on_grid(length)?.max(2 * grid), deck.min_space, true)
            }
            _ => unreachable!("only stitches and splits cut"),
        };
        let past = |tip: Spanned<_>| Ok::<_, PassError>(settings.length(tip)?.floor() + 1);
        Ok(Self {
            length,
            width: settings.length(width)?.ceil().max(1),
            grid,
            reach: spacing.widest(),
            margin: deck.tips.map_or(Ok(0), |tips| past(tips.length))?,
            is_split,
        })
    }

    /// The least width of a wire that may be cut across, and of the piece behind the cut.
    pub fn straight_width(&self) -> i64 {
        if self.is_split { 1 } else { self.width }
    }

    pub fn down(&self, n: i64) -> i64 {
        if self.grid == 1 { n } else { n.prev_multiple_of(&self.grid) }
    }

    pub fn up(&self, n: i64) -> i64 {
        -self.down(-n)
    }

    /// The least rectangle on the grid that holds this one.
    pub fn outward(&self, rect: Rect) -> Rect {
        Rect::new(
            self.down(rect.left),
            self.down(rect.bottom),
            self.up(rect.right),
            self.up(rect.top),
        )
    }
}
