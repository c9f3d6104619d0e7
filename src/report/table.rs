use std::io::{self, Write};

use comfy_table::{CellAlignment, Table, presets};

use super::printable;

/// Writes aligned columns. The first row is the heading; columns of numbers align right,
/// and a column with nothing under its heading is left out.
pub(crate) fn write(rows: &[Vec<String>], out: &mut dyn Write) -> io::Result<()> {
    let Some((heading, body)) = rows.split_first() else { return Ok(()) };
    let filled =
        |column: usize| body.iter().map(move |row| &row[column]).filter(|text| !text.is_empty());
    let shown: Vec<usize> = (0..heading.len()).filter(|&at| filled(at).next().is_some()).collect();
    let mut table = Table::new();
    table.load_style(presets::NOTHING);
    table.add_rows(rows.iter().map(|row| shown.iter().map(|&at| printable(&row[at]))));
    for (column, &at) in table.column_iter_mut().zip(&shown) {
        column.set_padding((0, 2));
        if at > 0 && filled(at).all(|text| text.parse::<f64>().is_ok()) {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
    writeln!(out, "{}", table.trim_fmt())
}
