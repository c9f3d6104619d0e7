//! A run's masks as a layout: alone and flat, or in the hierarchy of the design.

mod design;
mod placements;
mod variants;

pub(crate) use variants::Variants;

use crate::db::{Layout, LayoutError};
use crate::findings::Findings;

/// One flat cell for each cell checked, holding only its masks.
pub(crate) fn flat(findings: &Findings) -> Result<Layout, LayoutError> {
    Layout::new(findings.layout.unit).edited(|editor| {
        for cell in &findings.cells {
            let id = editor.add_cell(&findings.layout.cells[cell.cell]);
            let graphs = cell.rules.iter().filter_map(|rule| rule.graph.as_ref());
            for mask in graphs.flat_map(|(_, decomposition)| decomposition.masks()) {
                editor.draw(id, mask.number, &mask.layer, &[]);
            }
        }
    })
}
