//! A file states the same few elements again and again, in other places. Each is decoded once.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::chunk::{Chunk, Entry};
use super::records::{kind, points_in};
use crate::db::build::{Builder, Numbered};
use crate::db::cell::{Cell, CellId};
use crate::db::error::LayoutError;
use crate::geometry::Point;

/// Past so many bytes of elements, a thread starts afresh.
const MOST_BYTES: usize = 1 << 22;

/// What one thread has decoded.
#[derive(Default)]
pub(super) struct Repeats {
    /// By the records of an element that was moved to the origin.
    numbers: FxHashMap<Box<[u8]>, u32>,
    bytes: usize,
    elements: Vec<Numbered>,
}

impl Repeats {
    /// The chunk's elements, as a piece of each of its cells.
    pub fn pieces(
        &mut self,
        mut chunk: Chunk,
        is_whole: bool,
        builder: &Mutex<Builder>,
    ) -> Result<Vec<(CellId, Cell)>, LayoutError> {
        if self.bytes > MOST_BYTES {
            *self = Self::default();
        }
        let moved =
            chunk.entries.iter().map(|it| move_to_origin(&mut chunk.bytes[it.bytes.clone()]));
        let (places, mut fresh) = (Vec::from_iter(moved), Vec::new());
        let numbers = Vec::from_iter(chunk.entries.iter().map(|entry| {
            let key = &chunk.bytes[entry.bytes.clone()];
            self.numbers.get(key).copied().unwrap_or_else(|| {
                let number = self.numbers.len() as u32;
                self.numbers.insert(key.into(), number);
                self.bytes += key.len();
                fresh.push(entry);
                number
            })
        }));
        if !fresh.is_empty() {
            let decoded = chunk.decode(fresh.into_iter(), is_whole);
            let decoded = decoded.inspect_err(|_| *self = Self::default())?;
            let mut builder = builder.lock().unwrap_or_else(PoisonError::into_inner);
            self.elements.extend(decoded.into_iter().map(|element| builder.numbered(element)));
        }

        let mut found = numbers.into_iter().zip(places);
        let piece = |entries: &[Entry]| {
            let mut piece = Cell::default();
            let is_placed = |it: &&Entry| matches!(it.summary.kind, kind::SREF | kind::AREF);
            piece.instances.reserve_exact(entries.iter().filter(is_placed).count());
            for (entry, (number, at)) in entries.iter().zip(&mut found) {
                self.elements[number as usize].add_to(&mut piece, entry.order, at);
            }
            (entries[0].cell, piece)
        };
        Ok(chunk.entries.chunk_by(|a, b| a.cell == b.cell).map(piece).collect())
    }
}

/// Returns where its first point lay. One that spans more than half of the plane stays where it is.
fn move_to_origin(element: &mut [u8]) -> Point {
    let first = points_in(element).next().unwrap_or_default();
    let by = [first.x as i32, first.y as i32];
    if change_points(element, by, i32::overflowing_sub) {
        change_points(element, by, i32::overflowing_add);
        return Point::ORIGIN;
    }
    first
}

/// Returns whether any coordinate has wrapped round.
#[inline]
fn change_points(
    mut records: &mut [u8],
    by: [i32; 2],
    change: impl Fn(i32, i32) -> (i32, bool),
) -> bool {
    let mut has_wrapped = false;
    while let Some(&[a, b, c, d]) = records.first_chunk() {
        let record;
        (record, records) = records.split_at_mut(u16::from_be_bytes([a, b]).into());
        if u16::from_be_bytes([c, d]) != kind::XY {
            continue;
        }
        for point in record[4..].as_chunks_mut::<4>().0.as_chunks_mut::<2>().0 {
            for (bytes, by) in point.iter_mut().zip(by) {
                let (changed, wraps) = change(i32::from_be_bytes(*bytes), by);
                (*bytes, has_wrapped) = (changed.to_be_bytes(), has_wrapped | wraps);
            }
        }
    }
    has_wrapped
}
