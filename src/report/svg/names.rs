use std::collections::HashSet;
use std::fmt::Write;

use crate::findings::{CellFindings, Findings};

const LONGEST_STEM: usize = 180;

/// By cell: a file name that stays in its folder, and is unique even where case is ignored.
pub(crate) fn picture_names(findings: &Findings) -> Vec<String> {
    let mut taken = HashSet::new();
    let name = |(index, cell): (usize, &CellFindings)| {
        let mut stem = String::new();
        for byte in findings.name_of(cell.cell).bytes() {
            let is_plain = byte.is_ascii_alphanumeric()
                || byte == b'_'
                || (b".-".contains(&byte) && !stem.is_empty());
            _ = if is_plain { stem.write_char(byte.into()) } else { write!(stem, "%{byte:02X}") };
        }
        if stem.is_empty() || stem.len() > LONGEST_STEM || !taken.insert(stem.to_lowercase()) {
            stem.truncate(LONGEST_STEM);
            _ = write!(stem, "~{index}");
        }
        stem + ".svg"
    };
    findings.cells.iter().enumerate().map(name).collect()
}
