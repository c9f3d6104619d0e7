use std::io::{self, Write};

use crate::db::GdsWriter;
use crate::findings::{Findings, Mask};

/// One flat cell for each cell checked, holding only its masks.
pub(crate) fn write_masks(findings: &Findings, out: &mut dyn Write) -> io::Result<()> {
    let mut writer = GdsWriter::new(out, findings.layout.unit)?;
    for cell in &findings.cells {
        let graphs = cell.rules.iter().filter_map(|rule| rule.graph.as_ref());
        let masks: Vec<Mask> =
            graphs.flat_map(|(_, decomposition)| decomposition.masks()).collect();
        writer.cell(
            &findings.layout.cells[cell.cell],
            masks.iter().map(|mask| (mask.number, &mask.layer)),
        )?;
    }
    writer.finish()
}
