//! Which cells make up a library.

use super::{abutments, placeable};
use crate::db::{CellId, Layout};
use crate::deck::{LayerId, Rule};
use crate::definitions::own_outline;
use crate::engine::{PassError, Settings, drawn_for};
use crate::findings::{
    Code, Finding, Findings, Library, Placeable, RuleFindings, Violations, Warning,
};
use crate::geometry::Rect;

pub(crate) struct Members {
    outline: LayerId,
    /// Each with the bounds of its outline.
    outlined: Vec<(CellId, Rect)>,
    /// They have no outline, and so hold shapes that no abutment tries.
    bare: Vec<CellId>,
    /// They only place outlined cells.
    designs: Vec<CellId>,
}

impl Members {
    /// Of the cells `named`, or else of all. The order is that of their names.
    pub fn new(
        settings: Settings,
        layout: &Layout,
        outline: LayerId,
        rules: &[&Rule],
        named: Option<Vec<CellId>>,
    ) -> Result<Self, PassError> {
        let is_named = named.is_some();
        let mut cells = named.unwrap_or_else(|| layout.cell_ids().collect());
        cells.sort_by_key(|&cell| &layout.cells[cell].name);
        let (mut outlined, mut is_outlined) = (Vec::new(), vec![false; layout.cells.len()]);
        for &id in &cells {
            if let Some(bounds) = own_outline(settings, layout, id)? {
                outlined.push((id, bounds));
                is_outlined[id] = true;
            }
        }
        let (read, mut is_bare) =
            (drawn_for(settings.deck, rules), vec![false; layout.cells.len()]);
        for &id in layout.bottom_up.iter().filter(|&&id| !is_outlined[id]) {
            let cell = &layout.cells[id];
            is_bare[id] = read.iter().any(|&on| cell.draws_on(on))
                || cell.instances.iter().any(|instance| is_bare[instance.cell]);
        }
        cells.retain(|&id| !is_outlined[id] && (is_named || layout.cells[id].is_top));
        let (bare, designs) = cells.into_iter().partition(|&id| is_named || is_bare[id]);
        Ok(Self { outline, outlined, bare, designs })
    }

    pub fn outlined(&self) -> impl ExactSizeIterator<Item = CellId> {
        self.outlined.iter().map(|cell| cell.0)
    }

    /// By outlined cell. `None` if there is no graph among the rules.
    pub fn placeable<'a>(
        &self,
        settings: Settings<'a>,
        layout: &Layout,
        rules: &[&'a Rule],
    ) -> Result<Option<Placeable<'a>>, PassError> {
        placeable::mark(settings, layout, &self.outlined, rules)
    }

    /// The cells to check alone.
    pub fn cells(&self) -> Vec<CellId> {
        self.outlined().chain(self.bare.iter().copied()).collect()
    }

    /// `findings` are those of [`Self::cells`]. `done` is told of each cell as its pairs are finished.
    pub fn abut<'a>(
        &self,
        settings: Settings<'a>,
        findings: &mut Findings,
        rules: &[&'a Rule],
        done: &(dyn Fn() + Sync),
    ) -> Result<Library<'a>, PassError> {
        let (layout, span) = (findings.layout, settings.deck.layers[self.outline].span);
        for cell in &mut findings.cells[self.outlined.len()..] {
            let errors = Violations::at(
                Code::NoOutline,
                vec![Rect::default()],
                Finding::NoOutlineToAbut,
                span,
            );
            cell.rules.push(RuleFindings::new("outline", "outline", [errors]));
        }
        findings.warnings.extend(self.designs.iter().copied().map(Warning::OnlyPlaces));
        let library = abutments::abut_all(settings, layout, &self.outlined, rules, done)?;
        Ok(Library { placeable: self.placeable(settings, layout, rules)?, ..library })
    }
}
