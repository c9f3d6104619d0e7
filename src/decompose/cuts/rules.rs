use num_integer::Integer;

use crate::deck::{Colouring, Distance, Fix, FixKind, LayerId, LayerOp, Measure, RuleKind};
use crate::definitions::Spacing;
use crate::engine::{PassError, Settings};
use crate::geometry::{Length, Rect};

/// What a deck asks of every cut, in database units.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct StitchRules {
    /// A stitch's least overlap or a split's length, on the grid.
    pub length: i64,
    /// How much longer a stitch may be, on the grid.
    pub spare: Option<i64>,
    /// No piece is narrower. For a split, which has no such setting, it only keeps bent cuts tidy.
    pub width: i64,
    /// The least that the checks on the masks allow.
    pub mask_width: i64,
    pub twice_area: i128,
    pub grid: i64,
    /// How far a neighbour reaches.
    pub reach: Length,
    pub notch: Length,
    /// Added to each zone, so that no edge that ends at a cut can pass for a line end within reach.
    pub margin: i64,
    pub is_split: bool,
    /// With three or four masks, a cut may lie within a neighbour's reach. Not with line ends, as it would make some.
    pub enters_reach: bool,
}

impl StitchRules {
    pub fn new(
        settings: Settings,
        colouring: &Colouring,
        spacing: &Spacing,
        fix: &Fix,
    ) -> Result<Self, PassError> {
        let (grid, deck) =
            (settings.grid(), colouring.process.spaces().expect("only features are cut"));
        let (length, most, width, is_split) = match fix.kind {
            FixKind::Stitch { overlap, most, width } => {
                (settings.on_grid(overlap)?.max(grid), most, width, false)
            }
            FixKind::Split { length, .. } => {
                (settings.on_grid(length)?.max(2 * grid), None, deck.min_space, true)
            }
            _ => unreachable!("only stitches and splits cut"),
        };
        let most = most.map(|most| settings.length(most)).transpose()?;
        let (mask_width, twice_area) = asked_of_masks(settings, colouring)?;
        Ok(Self {
            length,
            spare: most.map(|most| (most.floor() - length).max(0) / grid * grid),
            width: settings.length(width)?.ceil().max(mask_width),
            mask_width,
            twice_area,
            grid,
            reach: spacing.widest(),
            notch: *spacing.notch(),
            margin: spacing.tip().map_or(0, |tip| tip.floor() + 1),
            is_split,
            enters_reach: colouring.outputs.len() > 2 && spacing.tip().is_none(),
        })
    }

    /// The least width of a wire that may be cut across.
    pub fn straight_width(&self) -> i64 {
        if self.is_split { self.mask_width } else { self.width }
    }

    /// The least length of a piece with its band, which a split's mask does not hold.
    pub fn straight_length(&self) -> i64 {
        if self.is_split { self.mask_width + self.length } else { self.width }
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

/// The greatest of the least widths, and of twice the least areas, that checks ask of a colour's mask.
fn asked_of_masks(settings: Settings, graph: &Colouring) -> Result<(i64, i128), PassError> {
    let (deck, mut width, mut twice_area) = (settings.deck, 1, 0);
    let is_mask = |id: LayerId| {
        matches!(deck.layers[id].op, LayerOp::Mask { rule, nth }
            if nth < graph.outputs.len() && deck.rules[rule].colouring().is_some_and(|it| std::ptr::eq(it, graph)))
    };
    for rule in &deck.rules {
        let RuleKind::Check(check) = &rule.kind else { continue };
        if !check.comparison.has_minimum() || !is_mask(check.measure.layers()[0]) {
            continue;
        }
        match check.measure {
            Measure::Distance(Distance::Width(_), _) => {
                width = width.max(settings.length(check.limit)?.ceil())
            }
            Measure::Area(_) => {
                let units = *check.limit * 2 / settings.unit.nanometres().pow(2);
                twice_area = twice_area.max(units.ceil().to_integer());
            }
            _ => {}
        }
    }
    Ok((width, twice_area))
}
