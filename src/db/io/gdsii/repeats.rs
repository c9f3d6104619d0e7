//! A file states the same few elements again and again, in other places. Each is decoded once.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::chunk::{Chunk, Entry};
use super::records::{kind, records_in};
use crate::db::build::{Builder, Numbered};
use crate::db::cell::{Cell, CellId};
use crate::db::error::LayoutError;
use crate::geometry::Point;

/// Past so many bytes of elements, a thread starts afresh.
const MOST_BYTES: usize = 1 << 22;

/// What one thread has decoded.
#[derive(Default)]
pub(super) struct Repeats {
    /// By an element's records, with its points as seen from the first.
    numbers: FxHashMap<Box<[u8]>, u32>,
    bytes: usize,
    /// Each with its first point.
    elements: Vec<(Numbered, Point)>,
}

impl Repeats {
    /// The chunk's elements, as a piece of each of its cells.
    pub fn pieces(
        &mut self,
        chunk: &Chunk,
        is_whole: bool,
        builder: &Mutex<Builder>,
    ) -> Result<Vec<(CellId, Cell)>, LayoutError> {
        if self.bytes > MOST_BYTES {
            *self = Self::default();
        }
        let (mut key, mut fresh) = (Vec::new(), Vec::new());
        let found = Vec::from_iter(chunk.entries.iter().map(|entry| {
            let (at, fits) = write_key(&chunk.bytes[entry.bytes.clone()], &mut key);
            let known = self.numbers.get(&key[..]).copied().filter(|_| fits);
            let number = known.unwrap_or_else(|| {
                let number = (self.elements.len() + fresh.len()) as u32;
                self.numbers.extend(fits.then(|| (key[..].into(), number)));
                self.bytes += key.len();
                fresh.push((entry, at));
                number
            });
            (number, at)
        }));
        if !fresh.is_empty() {
            let decoded = chunk.decode(fresh.iter().map(|it| it.0), is_whole);
            let decoded = decoded.inspect_err(|_| *self = Self::default())?;
            let mut builder = builder.lock().unwrap_or_else(PoisonError::into_inner);
            let numbered = decoded.into_iter().map(|element| builder.numbered(element));
            self.elements.extend(numbered.zip(fresh.iter().map(|it| it.1)));
        }

        let mut found = found.into_iter();
        let piece = |entries: &[Entry]| {
            let mut piece = Cell::default();
            let is_placed = |it: &&Entry| matches!(it.summary.kind, kind::SREF | kind::AREF);
            piece.instances.reserve_exact(entries.iter().filter(is_placed).count());
            for (entry, (number, at)) in entries.iter().zip(&mut found) {
                let (element, first) = &self.elements[number as usize];
                element.add_to(&mut piece, entry.order, at - *first);
            }
            (entries[0].cell, piece)
        };
        Ok(chunk.entries.chunk_by(|a, b| a.cell == b.cell).map(piece).collect())
    }
}

/// Returns the first point, and whether the way from it to each of the others fits in the key.
fn write_key(element: &[u8], key: &mut Vec<u8>) -> (Point, bool) {
    key.clear();
    key.extend_from_slice(element);
    let (mut first, mut fits, mut end) = (None, true, 0);
    for (record, body) in records_in(element) {
        end += 4 + body.len();
        if record != kind::XY {
            continue;
        }
        for point in key[end - body.len()..end].as_chunks_mut::<4>().0.as_chunks_mut::<2>().0 {
            let from = *first.get_or_insert(point.map(i32::from_be_bytes));
            for (bytes, from) in point.iter_mut().zip(from) {
                let (way, overflows) = i32::from_be_bytes(*bytes).overflowing_sub(from);
                (*bytes, fits) = (way.to_ne_bytes(), fits & !overflows);
            }
        }
    }
    let [x, y] = first.unwrap_or_default();
    (Point::new(x.into(), y.into()), fits)
}
