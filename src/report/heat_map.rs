//! The matrix of failing abutments, as an SVG picture.

use std::io::{self, Write};

use super::xml::{Attributes, Xml};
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
        .take(library.outlines.len())
        .map(|cell| findings.name_of(cell.cell).chars().take(LONGEST_NAME).collect())
        .collect();
    let left = 20 + LETTER_WIDTH * names.iter().map(|name| name.chars().count()).max().unwrap_or(0);
    let (top, side) = (left + HEADING, SQUARE * names.len());
    let (width, height) = ((left + side + 16).max(520), top + side + 16);
    let mut xml = Xml::svg(width as f64, height as f64, 10, "Failing arrangements");
    let bold: Attributes = &[("x", &12), ("y", &22), ("font-size", &13), ("font-weight", &"bold")];
    xml.text("text", bold, "Failing arrangements: first cell by row, second by column").end_line();
    for failing in 0..=Pair::ARRANGEMENTS {
        let (x, count) = (12 + 24 * failing, failing.to_string());
        square(&mut xml, [x, 32, 24, 12], failing, "");
        xml.text("text", &[("x", &(x + 12)), ("y", &56), ("text-anchor", &"middle")], &count);
    }
    square(&mut xml, [left, top, side, side], 0, "");
    for (index, name) in names.iter().enumerate() {
        let along = SQUARE * index + 9;
        let turned = format!("translate({} {}) rotate(-90)", left + along, top - 4);
        xml.text(
            "text",
            &[("x", &(left - 4)), ("y", &(top + along)), ("text-anchor", &"end")],
            name,
        );
        xml.text("text", &[("transform", &turned)], name).end_line();
    }
    for failing in library.by_cells() {
        let [row, column] = failing[0].pair.cells;
        let place = [left + SQUARE * column, top + SQUARE * row, SQUARE - 1, SQUARE - 1];
        let title = format!("{}, {}: {}", names[row], names[column], failing.len());
        square(&mut xml, place, failing.len(), &title);
        out.write_all(&std::mem::take(&mut xml.bytes))?;
    }
    out.write_all(&xml.close("svg").end_line().bytes)
}

fn square(xml: &mut Xml, [x, y, width, height]: [usize; 4], failing: usize, title: &str) {
    let fill = shade(failing);
    xml.open(
        "rect",
        &[("x", &x), ("y", &y), ("width", &width), ("height", &height), ("fill", &fill)],
    );
    if !title.is_empty() {
        xml.text("title", &[], title);
    }
    xml.close("rect").end_line();
}
