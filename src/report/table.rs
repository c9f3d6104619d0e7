use std::io::{self, Write};

use super::printable;

/// Writes aligned columns. The first row is the heading; columns of numbers align right,
/// and a column with nothing under its heading is left out.
pub(super) fn write(rows: &[Vec<String>], out: &mut dyn Write) -> io::Result<()> {
    let Some((heading, body)) = rows.split_first() else { return Ok(()) };
    let mut lines = vec![String::new(); rows.len()];
    for column in
        (0..heading.len()).filter(|&column| body.iter().any(|row| !row[column].is_empty()))
    {
        let texts: Vec<String> = rows.iter().map(|row| printable(&row[column])).collect();
        let width = texts.iter().map(|text| text.chars().count()).max().unwrap_or(0);
        let numbers = column > 0
            && texts[1..].iter().all(|text| text.is_empty() || text.parse::<f64>().is_ok());
        for (line, text) in lines.iter_mut().zip(texts) {
            *line +=
                &if numbers { format!("{text:>width$}  ") } else { format!("{text:<width$}  ") };
        }
    }
    lines.iter().try_for_each(|line| writeln!(out, "{}", line.trim_end()))
}
