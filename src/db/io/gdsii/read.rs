//! Reads GDSII. One thread walks the records while the rest decode.

use std::collections::BTreeMap;
use std::io::Read;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::chunk::{Chunk, Entry};
use super::records::{find, kind, points_in, unpadded};
use super::repeats::Repeats;
use super::stream::{Item, Stream, Summary};
use crate::db::attributes::{Attributes, CONTEXT_CELL, Opaque};
use crate::db::build::Builder;
use crate::db::cell::{Cell, CellId};
use crate::db::error::LayoutError;
use crate::db::layout::Layout;
use crate::db::limits::{Limits, Wanted};
use crate::db::name;
use crate::geometry::Rect;

/// Small enough that a chunk and what gds21 makes of it stay in the processor's cache.
const CHUNK_BYTES: usize = 1 << 16;

pub(in crate::db::io) fn read(
    source: &mut (dyn Read + Send),
    wanted: &Wanted,
    limits: Limits,
) -> Result<Layout, LayoutError> {
    let (stream, is_whole) = (Stream::new(source, limits.bytes)?, *wanted == Wanted::All);
    let attributes = Attributes::new(Vec::new(), stream.bytes().to_vec());
    let layout = Layout { attributes, limits, is_whole, ..Layout::new(stream.unit) };
    let mut walk = Walk { stream, wanted, layout, taken: 0, in_cell: false, finished: false };
    let builder = Mutex::new(Builder::default());
    let chunks = std::iter::from_fn(|| {
        (!walk.finished).then(|| walk.next_chunk().inspect_err(|_| walk.finished = true))
    });
    let joined = Mutex::new(Joined::default());
    chunks.enumerate().par_bridge().for_each_init(Repeats::default, |repeats, (index, chunk)| {
        let pieces = chunk.and_then(|chunk| repeats.pieces(chunk, is_whole, &builder));
        joined.lock().unwrap_or_else(PoisonError::into_inner).add(index, pieces);
    });
    let Joined { cells, mut early, .. } =
        joined.into_inner().unwrap_or_else(PoisonError::into_inner);
    early.pop_first().map(|it| it.1).transpose()?;
    let builder = builder.into_inner().unwrap_or_else(PoisonError::into_inner);
    builder.finish(walk.layout, cells.into_iter())
}

type Pieces = Vec<(CellId, Cell)>;

/// The chunks' pieces, joined as they come, so that a chip's elements are never held twice.
#[derive(Default)]
struct Joined {
    cells: Pieces,
    next: usize,
    /// Those that came before their turn, or after an error.
    early: BTreeMap<usize, Result<Pieces, LayoutError>>,
}

impl Joined {
    fn add(&mut self, index: usize, pieces: Result<Pieces, LayoutError>) {
        self.early.insert(index, pieces);
        while let Some(first) =
            self.early.first_entry().filter(|it| *it.key() == self.next && it.get().is_ok())
        {
            self.next += 1;
            for (id, piece) in first.remove().unwrap_or_default() {
                match self.cells.last_mut() {
                    Some((last, cell)) if *last == id => cell.append(piece),
                    _ => self.cells.push((id, piece)),
                }
            }
        }
    }
}

struct Walk<'a> {
    stream: Stream<'a>,
    wanted: &'a Wanted,
    layout: Layout,
    taken: u32,
    /// Whether in a cell of the design.
    in_cell: bool,
    finished: bool,
}

impl Walk<'_> {
    fn next_chunk(&mut self) -> Result<Chunk, LayoutError> {
        let mut chunk = Chunk {
            bytes: Vec::with_capacity(CHUNK_BYTES + 1024),
            entries: Vec::with_capacity(CHUNK_BYTES / 32),
        };
        while chunk.bytes.len() < CHUNK_BYTES && !self.finished {
            match self.stream.next()? {
                Item::CellBegins(name) if name != CONTEXT_CELL => {
                    let (name, raw_name) = name::decode(&name);
                    let attributes = Attributes::new(Vec::new(), self.stream.bytes().to_vec());
                    self.layout.cells.push(Cell { name, raw_name, attributes, ..Cell::default() });
                    self.in_cell = true;
                }
                Item::CellEnds if self.in_cell => self.in_cell = false,
                Item::Element(summary) if self.in_cell => self.element(summary, &mut chunk),
                Item::Oddity(summary, why) if self.in_cell => {
                    let key = (summary.layer, summary.kind == kind::TEXT);
                    if self.wanted.takes(key.0, key.1) {
                        let cell = self.layout.cells.len() - 1;
                        self.layout.cells[cell].oddities.entry(key).or_insert(why.into());
                    }
                    self.keep_opaque();
                }
                Item::LibraryEnds => self.finished = true,
                _ => self.keep_opaque(),
            }
            if u64::from(self.taken) > self.layout.limits.shapes {
                return Err(LayoutError::TooManyElements(self.layout.limits.shapes));
            }
        }
        Ok(chunk)
    }

    fn element(&mut self, summary: Summary, chunk: &mut Chunk) {
        let (bytes, cell) = (self.stream.bytes(), self.layout.cells.len() - 1);
        let is_wanted = match summary.kind {
            kind::SREF | kind::AREF => true,
            kind::TEXT if self.wanted.takes(summary.layer, true) => true,
            kind::TEXT => return,
            _ => self.wanted.takes(summary.layer, false),
        };
        if is_wanted || !cover(&mut self.layout.cells[cell], summary, bytes) {
            let start = chunk.bytes.len();
            chunk.bytes.extend_from_slice(bytes);
            let bytes = start..chunk.bytes.len();
            chunk.entries.push(Entry { cell, order: self.taken, summary, bytes, is_wanted });
            self.taken += u32::from(is_wanted);
        }
    }

    fn keep_opaque(&mut self) {
        let (layout, bytes) = (&mut self.layout, self.stream.bytes());
        if layout.is_whole {
            let about = find(bytes, kind::SNAME).map(|name| unpadded(name).to_vec());
            let count = layout.cells.len();
            let (list, order) = match self.in_cell {
                true => (&mut layout.cells[count - 1].opaque, self.taken),
                false => (&mut layout.opaque, count as u32),
            };
            list.push(Opaque { order, about, bytes: bytes.to_vec() });
            self.taken += 1;
        }
    }
}

/// Takes an unwanted shape into the cell's bounds. False for a path that may reach beyond them.
fn cover(cell: &mut Cell, summary: Summary, bytes: &[u8]) -> bool {
    let hull = Rect::around(points_in(bytes)).unwrap_or_default();
    if summary.kind != kind::PATH {
        cell.cover_unloaded(Some(hull).filter(|hull| hull.area() > 0));
        return true;
    }
    let long = |record| find(bytes, record)?.try_into().ok().map(i32::from_be_bytes);
    let [width, begin, end] =
        [kind::WIDTH, kind::BGNEXTN, kind::ENDEXTN].map(|it| i64::from(long(it).unwrap_or(0)));
    let reach = hull.grown(width.abs() + begin.abs() + end.abs() + 3);
    let is_covered = cell.unloaded.is_some_and(|known| known.covers(reach));
    let holds_its_points = width != 0 && begin.min(end) >= 0 && hull.low() != hull.high();
    cell.cover_unloaded(holds_its_points.then_some(hull));
    is_covered
}
