//! The numbers of the records, and the bits that say which of its fields a record states.

use crate::geometry::Point;

pub(super) const MAGIC: &[u8] = b"%SEMI-OASIS\r\n";
pub(super) const VERSION: &[u8] = b"1.0";
/// The tables of names, each with a flag and an offset in START or END.
pub(super) const TABLES: usize = 6;

/// In the order that deltas number them.
pub(super) const COMPASS: [Point; 8] = [
    Point::new(1, 0),
    Point::new(0, 1),
    Point::new(-1, 0),
    Point::new(0, -1),
    Point::new(1, 1),
    Point::new(-1, 1),
    Point::new(-1, -1),
    Point::new(1, -1),
];

pub(super) mod id {
    pub const PAD: u8 = 0;
    pub const START: u8 = 1;
    pub const END: u8 = 2;
    pub const CELLNAME: u8 = 3;
    pub const CELLNAME_NUMBERED: u8 = 4;
    pub const TEXTSTRING: u8 = 5;
    pub const TEXTSTRING_NUMBERED: u8 = 6;
    pub const PROPNAME: u8 = 7;
    pub const PROPNAME_NUMBERED: u8 = 8;
    pub const PROPSTRING: u8 = 9;
    pub const PROPSTRING_NUMBERED: u8 = 10;
    pub const LAYERNAME: u8 = 11;
    pub const LAYERNAME_OF_TEXT: u8 = 12;
    pub const CELL_BY_NUMBER: u8 = 13;
    pub const CELL: u8 = 14;
    pub const XYABSOLUTE: u8 = 15;
    pub const XYRELATIVE: u8 = 16;
    pub const PLACEMENT: u8 = 17;
    pub const PLACEMENT_SCALED: u8 = 18;
    pub const TEXT: u8 = 19;
    pub const RECTANGLE: u8 = 20;
    pub const POLYGON: u8 = 21;
    pub const PATH: u8 = 22;
    pub const TRAPEZOID: u8 = 23;
    pub const TRAPEZOID_A: u8 = 24;
    pub const TRAPEZOID_B: u8 = 25;
    pub const CTRAPEZOID: u8 = 26;
    pub const CIRCLE: u8 = 27;
    pub const PROPERTY: u8 = 28;
    pub const PROPERTY_AGAIN: u8 = 29;
    pub const XNAME: u8 = 30;
    pub const XNAME_NUMBERED: u8 = 31;
    pub const XELEMENT: u8 = 32;
    pub const XGEOMETRY: u8 = 33;
    pub const CBLOCK: u8 = 34;
}

/// Of shapes and texts.
pub(super) mod bit {
    pub const LAYER: u8 = 0x01;
    pub const DATATYPE: u8 = 0x02;
    pub const REPETITION: u8 = 0x04;
    pub const Y: u8 = 0x08;
    pub const X: u8 = 0x10;
    pub const HEIGHT: u8 = 0x20;
    pub const POINTS: u8 = 0x20;
    pub const RADIUS: u8 = 0x20;
    pub const TEXT_BY_NUMBER: u8 = 0x20;
    pub const WIDTH: u8 = 0x40;
    pub const TEXT: u8 = 0x40;
    pub const SQUARE: u8 = 0x80;
    pub const EXTENSIONS: u8 = 0x80;
    pub const VERTICAL: u8 = 0x80;
    pub const TRAPEZOID_TYPE: u8 = 0x80;
}

/// Its bits for x, y and the repetition lie one place higher than a shape's.
pub(super) mod placement {
    pub const MIRRORED: u8 = 0x01;
    pub const ANGLE: u8 = 0x02;
    pub const MAGNIFICATION: u8 = 0x04;
    pub const BY_NUMBER: u8 = 0x40;
    pub const CELL: u8 = 0x80;
}

/// The upper four bits count the values.
pub(super) mod property {
    pub const STANDARD: u8 = 0x01;
    pub const BY_NUMBER: u8 = 0x02;
    pub const NAME: u8 = 0x04;
    pub const SAME_VALUES: u8 = 0x08;
    /// In place of the count, which then follows the name.
    pub const MANY: u8 = 15;
    /// The name under which a numbered property of GDSII travels.
    pub const OF_GDSII: &[u8] = b"S_GDS_PROPERTY";
}
