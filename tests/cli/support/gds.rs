//! GDSII written byte by byte, so that a test can also write what no library would.

use gds21::GdsFloat64;

use super::{Layer, Point, Rect};

pub fn record(kind: u16, body: &[u8]) -> Vec<u8> {
    let padding = vec![0; body.len() % 2];
    [&((4 + body.len() + padding.len()) as u16).to_be_bytes(), &kind.to_be_bytes(), body, &padding]
        .concat()
}

pub fn short(kind: u16, value: u16) -> Vec<u8> {
    record(kind, &value.to_be_bytes())
}

pub fn long(kind: u16, value: i32) -> Vec<u8> {
    record(kind, &value.to_be_bytes())
}

pub fn real(kind: u16, value: f64) -> Vec<u8> {
    record(kind, &GdsFloat64::encode(value).to_be_bytes())
}

pub fn xy(points: &[Point]) -> Vec<u8> {
    let bytes: Vec<u8> =
        points.iter().flat_map(|&(x, y)| [x, y]).flat_map(i32::to_be_bytes).collect();
    bytes.chunks(8 * 8000).flat_map(|body| record(0x1003, body)).collect()
}

pub fn on_layer((layer, datatype): Layer) -> Vec<u8> {
    [short(0x0D02, layer), short(0x0E02, datatype)].concat()
}

/// How a cell is placed.
#[derive(Clone, Copy)]
pub struct Turn {
    pub mirrored: bool,
    pub degrees: f64,
    pub magnification: f64,
}

impl Turn {
    pub const NONE: Self = Self { mirrored: false, degrees: 0.0, magnification: 1.0 };

    fn records(self) -> Vec<u8> {
        [
            short(0x1A01, u16::from(self.mirrored) << 15),
            real(0x1B05, self.magnification),
            real(0x1C05, self.degrees),
        ]
        .concat()
    }
}

#[derive(Clone)]
pub struct Cell(Vec<u8>);

impl Cell {
    pub fn new(name: impl AsRef<[u8]>) -> Self {
        Self([record(0x0502, &[0; 24]), record(0x0606, name.as_ref())].concat())
    }

    pub fn top() -> Self {
        Self::new("TOP")
    }

    /// An element of this kind, with these records.
    pub fn element(mut self, kind: u16, records: &[Vec<u8>]) -> Self {
        self.0.extend([record(kind, &[]), records.concat(), record(0x1100, &[])].concat());
        self
    }

    pub fn polygon(self, layer: Layer, points: &[Point]) -> Self {
        self.element(0x0800, &[on_layer(layer), xy(&[points, &points[..1]].concat())])
    }

    pub fn boxes(self, layer: Layer, boxes: impl IntoIterator<Item = Rect>) -> Self {
        boxes
            .into_iter()
            .fold(self, |cell, (l, b, r, t)| cell.polygon(layer, &[(l, b), (r, b), (r, t), (l, t)]))
    }

    pub fn label(self, (layer, kind): Layer, at: Point, text: impl AsRef<[u8]>) -> Self {
        self.element(
            0x0C00,
            &[short(0x0D02, layer), short(0x1602, kind), xy(&[at]), record(0x1906, text.as_ref())],
        )
    }

    pub fn place(self, name: &str, at: Point) -> Self {
        self.place_turned(name, at, Turn::NONE)
    }

    pub fn place_turned(self, name: &str, at: Point, turn: Turn) -> Self {
        self.element(0x0A00, &[record(0x1206, name.as_bytes()), turn.records(), xy(&[at])])
    }

    /// Columns and rows at these pitches, from the origin.
    pub fn array(self, name: &str, (columns, rows): (u16, u16), (across, up): Point) -> Self {
        let corners = [(0, 0), (across * i32::from(columns), 0), (0, up * i32::from(rows))];
        let counts = record(0x1302, [columns, rows].map(u16::to_be_bytes).as_flattened());
        self.element(0x0B00, &[record(0x1206, name.as_bytes()), counts, xy(&corners)])
    }
}

/// A library whose database unit is one nanometre.
pub fn library(cells: impl IntoIterator<Item = Cell>) -> Vec<u8> {
    library_in(1.0, cells)
}

/// Coordinates are then in that unit.
pub fn library_in(unit_nm: f64, cells: impl IntoIterator<Item = Cell>) -> Vec<u8> {
    let units =
        [unit_nm * 1e-3, unit_nm * 1e-9].map(|value| GdsFloat64::encode(value).to_be_bytes());
    let heading = [
        short(0x0002, 600),
        record(0x0102, &[0; 24]),
        record(0x0206, b"LIB"),
        record(0x0305, units.as_flattened()),
    ];
    let cells = cells.into_iter().flat_map(|cell| [cell.0, record(0x0700, &[])]);
    heading.into_iter().chain(cells).chain([record(0x0400, &[])]).flatten().collect()
}

/// A library with one cell more.
pub fn with_cell(mut library: Vec<u8>, cell: Cell) -> Vec<u8> {
    let end = library.split_off(library.len() - 4);
    [library, cell.0, record(0x0700, &[]), end].concat()
}
