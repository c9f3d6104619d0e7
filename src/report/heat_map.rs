//! The matrix of failing abutments, as an SVG picture.

use std::io::{self, Write};

use super::escape::xml;
use crate::findings::{Findings, Library, Pair};

const SQUARE: usize = 12;
const LETTER_WIDTH: usize = 7;
const LONGEST_NAME: usize = 40;
const HEADING: usize = 64;

/// One hue from light to dark, which reads the same with any kind of colour vision.
pub(super) fn shade(failing: usize) -> String {
    if failing == 0 {
        return "#f1f3f6".into();
    }
    let along = (failing - 1) as f64 / (Pair::ARRANGEMENTS - 1) as f64;
    let [red, green, blue] = [(253.0, 110.0), (200.0, 30.0), (140.0, 0.0)]
        .map(|(light, dark): (f64, f64)| (light + (dark - light) * along) as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

pub(crate) fn write_heat_map(
    findings: &Findings,
    library: &Library,
    out: &mut dyn Write,
) -> io::Result<()> {
    let names: Vec<String> = findings
        .cells
        .iter()
        .map(|cell| findings.name_of(cell.cell).chars().take(LONGEST_NAME).collect())
        .collect();
    let left = 20 + LETTER_WIDTH * names.iter().map(|name| name.chars().count()).max().unwrap_or(0);
    let (top, side) = (left + HEADING, SQUARE * names.len());
    let (width, height) = ((left + side + 16).max(520), top + side + 16);
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="10">"#
    )?;
    writeln!(out, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
    writeln!(
        out,
        r#"<text x="12" y="22" font-size="13" font-weight="bold">Failing arrangements: first cell by row, second by column</text>"#
    )?;
    for failing in 0..=Pair::ARRANGEMENTS {
        let x = 12 + 24 * failing;
        writeln!(
            out,
            r#"<rect x="{x}" y="32" width="24" height="12" fill="{}"/><text x="{}" y="56" text-anchor="middle">{failing}</text>"#,
            shade(failing),
            x + 12
        )?;
    }
    writeln!(
        out,
        r#"<rect x="{left}" y="{top}" width="{side}" height="{side}" fill="{}"/>"#,
        shade(0)
    )?;
    for (index, name) in names.iter().map(|name| xml(name)).enumerate() {
        let along = SQUARE * index + 9;
        writeln!(
            out,
            r#"<text x="{}" y="{}" text-anchor="end">{name}</text>"#,
            left - 4,
            top + along
        )?;
        writeln!(
            out,
            r#"<text transform="translate({} {}) rotate(-90)">{name}</text>"#,
            left + along,
            top - 4
        )?;
    }
    for failing in library.by_cells() {
        let [row, column] = failing[0].pair.cells;
        let (x, y, size) = (left + SQUARE * column, top + SQUARE * row, SQUARE - 1);
        writeln!(
            out,
            r#"<rect x="{x}" y="{y}" width="{size}" height="{size}" fill="{}"><title>{}, {}: {}</title></rect>"#,
            shade(failing.len()),
            xml(&names[row]),
            xml(&names[column]),
            failing.len()
        )?;
    }
    writeln!(out, "</svg>")
}
