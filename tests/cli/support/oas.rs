//! OASIS written byte by byte. A record is its number, its bits and the fields that they announce.

use std::io::Write;

use flate2::Compression;
use flate2::write::DeflateEncoder;

pub const MAGIC: &[u8] = b"%SEMI-OASIS\r\n";

/// Unsigned integers. Record numbers, and bits below 0x80, are spelled the same way.
pub fn numbers(values: &[u64]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for mut value in values.iter().copied() {
        while value > 127 {
            bytes.push(128 + (value % 128) as u8);
            value /= 128;
        }
        bytes.push(value as u8);
    }
    bytes
}

/// A signed integer, as the unsigned one that spells it.
pub fn signed(value: i64) -> u64 {
    2 * value.unsigned_abs() + u64::from(value < 0)
}

/// The two numbers of a displacement in any direction.
pub fn delta(x: i64, y: i64) -> [u64; 2] {
    [2 * signed(x) + 1, signed(y)]
}

pub fn string(text: impl AsRef<[u8]>) -> Vec<u8> {
    [&numbers(&[text.as_ref().len() as u64]), text.as_ref()].concat()
}

pub fn record(kind: u8, bits: u8, fields: &[u64]) -> Vec<u8> {
    [vec![kind, bits], numbers(fields)].concat()
}

/// A record whose first field is a string.
pub fn named(kind: u8, bits: u8, name: &str, fields: &[u64]) -> Vec<u8> {
    [vec![kind, bits], string(name), numbers(fields)].concat()
}

/// A CELL, or a record of a table of names.
pub fn name(kind: u8, text: &str) -> Vec<u8> {
    [vec![kind], string(text)].concat()
}

pub fn block(records: &[u8]) -> Vec<u8> {
    let mut deflater = DeflateEncoder::new(Vec::new(), Compression::fast());
    deflater.write_all(records).unwrap();
    [numbers(&[34, 0, records.len() as u64]), string(deflater.finish().unwrap())].concat()
}

/// In nanometres, up to the validation scheme. The first record is at byte 34.
pub fn unsigned_file(records: &[Vec<u8>], padding: usize) -> Vec<u8> {
    let start = [name(1, "1.0"), numbers(&[0, 1000]), vec![0; 13]].concat();
    [MAGIC, &start, &records.concat(), &[2], &string(vec![0; padding])].concat()
}

pub fn file(records: &[Vec<u8>]) -> Vec<u8> {
    [unsigned_file(records, 252), vec![0]].concat()
}

/// A file of one cell, `TOP`. The first record is at byte 39.
pub fn top(records: &[Vec<u8>]) -> Vec<u8> {
    file(&[name(14, "TOP"), records.concat()])
}
