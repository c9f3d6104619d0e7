//! The instance that a violation lies in.

use super::Findings;
use crate::db::{CellId, Occurrence};
use crate::geometry::{Point, Rect, Transform};

pub(crate) struct Placement {
    pub cell: CellId,
    /// From below the reported cell down to `cell`.
    pub path: Vec<CellId>,
    /// The violation's place in the coordinates of `cell`.
    pub at: Rect,
    transform: Transform,
}

impl Placement {
    pub fn origin(&self) -> Point {
        self.transform.apply(Point::ORIGIN)
    }

    /// Another place, in the coordinates of `cell`.
    pub fn within(&self, place: Rect) -> Rect {
        self.transform.inverse().apply_to_rect(place)
    }

    /// In KLayout's words: `r90` is turned, and `m45` is mirrored about the axis at that angle.
    pub fn orientation(&self) -> String {
        let Transform { mirrored, degrees, magnification, .. } = self.transform;
        let degrees = degrees.rem_euclid(360.0).abs();
        let turn = if mirrored { format!("m{}", degrees / 2.0) } else { format!("r{degrees}") };
        if magnification == 1.0 { turn } else { format!("{turn} *{magnification}") }
    }
}

type Search<'a> = Box<dyn Fn(Rect) -> Vec<Occurrence<'a>> + Sync + 'a>;

/// Finds the instances for one rule's violations in one cell.
pub(crate) struct Locator<'a>(Option<Search<'a>>);

impl<'a> Locator<'a> {
    /// `only` may list the places that will be asked for, which is quicker when they are few.
    pub fn new(findings: &Findings<'a>, cell: CellId, rule: &str, only: Option<&[Rect]>) -> Self {
        let layout = findings.layout;
        let rule = findings.rule_named(rule).filter(|_| !layout.cells[cell].instances.is_empty());
        Self(rule.map(|rule| {
            // An outline or a marker under the place does not make it that cell's.
            let layers = rule.colouring().map_or_else(|| rule.layers(), |graph| vec![graph.layer]);
            let drawn = findings.deck.drawn_under(layers).into_iter().map(|(_, selector)| selector);
            let reach =
                rule.colouring().map(|it| it.process.mask_reach() / layout.unit.nanometres());
            let reach = reach.map_or(0, |reach| reach.ceil().to_integer() as i64);
            Box::new(layout.holders(cell, drawn.collect(), reach, only)) as Search
        }))
    }

    pub fn locate(&self, place: Rect) -> Option<Placement> {
        let path = self.0.as_ref()?(place);
        let &Occurrence { cell, transform, .. } = path.last()?;
        let at = transform.inverse().apply_to_rect(place);
        Some(Placement { cell, path: path.iter().map(|step| step.cell).collect(), at, transform })
    }
}
