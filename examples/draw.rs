//! Draws the example cells: `cargo run --example draw` rewrites `inverter.gds` and `nand.gds`.

use std::error::Error;
use std::path::Path;

use gds21::{GdsBoundary, GdsDateTime, GdsLibrary, GdsPoint, GdsStruct, GdsTextElem};

const ACTIVE: i16 = 1;
const POLY: i16 = 9;
const CONTACT: i16 = 10;
const METAL1: i16 = 11;
const BOUNDARY: i16 = 235;

/// Coordinates are nanometres.
struct Cell(GdsStruct);

impl Cell {
    /// The outline, the rails, both strips of active, the left-hand sources and the gate of pin A.
    fn frame(name: &str, width: i32) -> Self {
        Self(GdsStruct::new(name))
            .boxes(BOUNDARY, &[[0, 0, width, 1400]])
            .boxes(ACTIVE, &[[40, 100, width - 40, 400], [40, 900, width - 40, 1300]])
            .boxes(POLY, &[[165, 45, 215, 1355], [65, 550, 165, 635]])
            .contacts(&[(60, 150), (60, 1180), (75, 560)])
            .pin("VSS", &[[0, -85, width, 85], [60, 85, 125, 250]])
            .pin("VDD", &[[0, 1315, width, 1485], [60, 1145, 125, 1315]])
            .pin("A", &[[70, 480, 175, 715]])
    }

    fn boxes(mut self, layer: i16, boxes: &[[i32; 4]]) -> Self {
        for &[left, bottom, right, top] in boxes {
            let xy = GdsPoint::vec(&[
                (left, bottom),
                (right, bottom),
                (right, top),
                (left, top),
                (left, bottom),
            ]);
            self.0.elems.push(GdsBoundary { layer, xy, ..GdsBoundary::default() }.into());
        }
        self
    }

    fn contacts(self, corners: &[(i32, i32)]) -> Self {
        corners.iter().fold(self, |cell, &(x, y)| cell.boxes(CONTACT, &[[x, y, x + 65, y + 65]]))
    }

    /// Metal, labelled in the middle of its first box.
    fn pin(mut self, name: &str, boxes: &[[i32; 4]]) -> Self {
        let [left, bottom, right, top] = boxes[0];
        let xy = GdsPoint::new((left + right) / 2, (bottom + top) / 2);
        self.0.elems.push(
            GdsTextElem { string: name.into(), layer: METAL1, xy, ..GdsTextElem::default() }.into(),
        );
        self.boxes(METAL1, boxes)
    }

    fn save(self, file: &str) -> Result<(), Box<dyn Error>> {
        let mut library = GdsLibrary::new("examples");
        library.structs.push(self.0);
        library.set_all_dates(GdsDateTime::from(&[2000, 1, 1, 0, 0, 0]));
        Ok(library.save(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").join(file))?)
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    Cell::frame("INV", 380)
        .contacts(&[(255, 210), (255, 1100)])
        .pin("Y", &[[255, 175, 325, 1225]])
        .save("inverter.gds")?;

    // A, B and Y are each 70 nm from the other two: an odd cycle.
    Cell::frame("NAND2", 570)
        .boxes(POLY, &[[355, 45, 405, 1355], [290, 550, 355, 635]])
        .contacts(&[(300, 560), (445, 210), (250, 1100), (445, 1180)])
        .boxes(METAL1, &[[445, 1145, 510, 1315]])
        .pin("B", &[[245, 480, 375, 715]])
        .pin("Y", &[[445, 175, 510, 850], [100, 785, 445, 850], [250, 850, 315, 1200]])
        .save("nand.gds")
}
