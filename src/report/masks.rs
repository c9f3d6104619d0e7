use std::io::{self, Write};

use crate::db::Layout;
use crate::findings::Findings;

/// One flat cell for each cell checked, holding only its masks.
pub(crate) fn write_masks(findings: &Findings, out: &mut dyn Write) -> io::Result<()> {
    let masks = Layout::new(findings.layout.unit).edited(|editor| {
        for cell in &findings.cells {
            let id = editor.add_cell(&findings.layout.cells[cell.cell]);
            let graphs = cell.rules.iter().filter_map(|rule| rule.graph.as_ref());
            for mask in graphs.flat_map(|(_, decomposition)| decomposition.masks()) {
                editor.draw(id, mask.number, &mask.layer, &[]);
            }
        }
    });
    masks.map_err(io::Error::other)?.write(out)
}
