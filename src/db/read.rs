//! Gathers a file's elements into cells. One thread walks the records while the rest decode.

use std::hash::Hash;
use std::io::Read;
use std::sync::Mutex;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::cell::Figure;
use super::chunk::{Chunk, Content, bounds_of};
use super::stream::{Element, ElementKind, Item, Stream};
use super::{Cell, CellId, Instance, Label, Layout, LayoutError, hierarchy};
use crate::gds_layer::{GdsLayer, LayerSelector};
use crate::geometry::{Point, Rect, Shape};

/// Small enough that a chunk and what gds21 makes of it stay in the processor's cache.
const CHUNK_BYTES: usize = 1 << 16;
/// KLayout keeps notes on parameterised cells in this one; it is no part of the design.
const CONTEXT_CELL: &[u8] = b"$$$CONTEXT_INFO$$$";

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    /// Of the file, uncompressed.
    pub bytes: u64,
    /// On the layers loaded: in the file, and in any one cell once flattened.
    pub shapes: u64,
}

impl Limits {
    /// Parts are numbered in 32 bits, two layers at a time.
    pub const MOST_SHAPES: u64 = 2_000_000_000;
}

impl Default for Limits {
    fn default() -> Self {
        Self { bytes: 16_000_000_000, shapes: 200_000_000 }
    }
}

/// Which layers to load. Labels are loaded with any layer of their number.
#[derive(Clone, Debug)]
pub(crate) enum Wanted {
    All,
    Only(Vec<LayerSelector>),
}

impl Wanted {
    fn takes(&self, element: Element) -> bool {
        match (self, element.kind, element.layer) {
            (_, ElementKind::Node, _) => false,
            (Self::All, _, _) | (_, _, None) => true,
            (Self::Only(layers), ElementKind::Text, Some(gds)) => {
                layers.iter().any(|wanted| wanted.layer == gds.layer)
            }
            (Self::Only(layers), _, Some(gds)) => layers.iter().any(|wanted| wanted.matches(gds)),
        }
    }
}

/// Numbers things in the order that they are first seen.
#[derive(Default)]
struct Numbering<T>(FxHashMap<T, u32>);

impl<T: Hash + Eq> Numbering<T> {
    fn number(&mut self, thing: T) -> u32 {
        let next = self.0.len() as u32;
        *self.0.entry(thing).or_insert(next)
    }

    fn into_list(self) -> Vec<T> {
        let mut numbered: Vec<(T, u32)> = self.0.into_iter().collect();
        numbered.sort_unstable_by_key(|entry| entry.1);
        numbered.into_iter().map(|entry| entry.0).collect()
    }
}

#[derive(Default)]
struct Tables {
    rings: Numbering<Vec<Point>>,
    placed_names: Numbering<String>,
}

/// Consecutive elements of one cell.
#[derive(Default)]
struct Run {
    cell: CellId,
    figures: Vec<(GdsLayer, Figure)>,
    labels: Vec<Label>,
    instances: Vec<Instance>,
}

/// How many of a chunk's elements belong to each cell in turn.
type Owners = Vec<(CellId, usize)>;

struct Walk<'a, R> {
    stream: Stream<R>,
    wanted: &'a Wanted,
    limits: Limits,
    cells: Vec<Cell>,
    taken: u64,
    skipping: bool,
    finished: bool,
}

impl<R: Read> Walk<'_, R> {
    fn next_chunk(&mut self) -> Result<(Chunk, Owners), LayoutError> {
        let (mut chunk, mut owners) = (Chunk::new(CHUNK_BYTES + 1024), Owners::new());
        while chunk.size() < CHUNK_BYTES && !self.finished {
            match self.stream.next().inspect_err(|_| self.finished = true)? {
                Item::CellBegins(raw_name) => {
                    self.skipping = raw_name == CONTEXT_CELL;
                    if !self.skipping {
                        self.cells.push(Cell {
                            name: self.stream.cell().into(),
                            raw_name,
                            ..Cell::default()
                        });
                    }
                }
                Item::Element(element) if !self.skipping && self.wanted.takes(element) => {
                    chunk.push(element, self.stream.bytes());
                    match owners.last_mut() {
                        Some((cell, count)) if *cell + 1 == self.cells.len() => *count += 1,
                        _ => owners.push((self.cells.len() - 1, 1)),
                    }
                    self.taken += 1;
                }
                Item::Element(element) if !self.skipping => {
                    if let Some(cell) = self.cells.last_mut() {
                        let bounds = bounds_of(element, self.stream.bytes());
                        cell.unloaded = bounds.into_iter().chain(cell.unloaded).reduce(Rect::hull);
                    }
                }
                Item::LibraryEnds => self.finished = true,
                Item::Element(_) | Item::CellEnds | Item::Annotation => {}
            }
            if self.taken > self.limits.shapes {
                self.finished = true;
                return Err(LayoutError::TooManyElements(self.limits.shapes));
            }
        }
        Ok((chunk, owners))
    }
}

fn decode(chunk: Chunk, owners: Owners, tables: &Mutex<Tables>) -> Result<Vec<Run>, LayoutError> {
    let mut contents = chunk.decode()?.into_iter();
    let mut tables = tables.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
    let runs = owners.into_iter().map(|(cell, count)| {
        let mut run = Run { cell, ..Run::default() };
        for content in contents.by_ref().take(count) {
            match content {
                Content::Ring(layer, mut ring) => {
                    let at = ring[0];
                    ring.iter_mut().for_each(|point| *point = *point - at);
                    run.figures.push((layer, Figure { outline: tables.rings.number(ring), at }));
                }
                Content::Label(label) if label.text.trim().is_empty() => {}
                Content::Label(label) => run.labels.push(label),
                Content::Instance(name, instance) => {
                    run.instances.push(Instance {
                        cell: tables.placed_names.number(name) as CellId,
                        ..instance
                    });
                }
            }
        }
        run
    });
    Ok(runs.collect())
}

impl Layout {
    /// Reads uncompressed GDSII, such as [`super::open`] gives.
    pub fn read(
        source: impl Read + Send,
        wanted: &Wanted,
        limits: Limits,
    ) -> Result<Self, LayoutError> {
        let stream = Stream::new(source, limits.bytes)?;
        let mut walk = Walk {
            stream,
            wanted,
            limits,
            cells: Vec::new(),
            taken: 0,
            skipping: false,
            finished: false,
        };
        let tables = Mutex::default();
        let chunks = std::iter::from_fn(|| (!walk.finished).then(|| walk.next_chunk()))
            .enumerate()
            .par_bridge();
        let mut decoded: Vec<_> = chunks
            .map(|(index, chunk)| {
                (index, chunk.and_then(|(chunk, owners)| decode(chunk, owners, &tables)))
            })
            .collect();
        decoded.sort_unstable_by_key(|chunk| chunk.0);

        let mut cells = walk.cells;
        for (_, runs) in decoded {
            for run in runs? {
                let cell = &mut cells[run.cell];
                for same_layer in run.figures.chunk_by(|a, b| a.0 == b.0) {
                    cell.figures
                        .entry(same_layer[0].0)
                        .or_default()
                        .extend(same_layer.iter().map(|figure| figure.1));
                }
                cell.labels.extend(run.labels);
                cell.instances.extend(run.instances);
            }
        }
        let Tables { rings, placed_names } =
            tables.into_inner().unwrap_or_else(|poisoned| poisoned.into_inner());
        let bottom_up = hierarchy::link(&mut cells, &placed_names.into_list())?;
        let outlines =
            rings.into_list().into_par_iter().map(|ring| Shape::from_ring(&ring)).collect();
        Ok(Self {
            unit: walk.stream.unit,
            cells,
            bottom_up,
            outlines,
            search: Default::default(),
            limits,
        })
    }
}
