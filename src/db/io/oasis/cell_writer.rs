//! A cell's elements as records. Those that differ only in their places are one record with a
//! repetition, and each record leaves out what is as in those before it.

use std::collections::BTreeMap;
use std::io;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::encode::Encoder;
use super::geometry::{Geometry, Spelling};
use super::pack::{Packed, in_lattices, in_lists};
use super::record::{bit, id, placement};
use super::repetition::Repetition;
use crate::db::attributes::Property;
use crate::db::cell::{Cell, CellId, Figure, Instance};
use crate::db::format::Format;
use crate::db::layout::Layout;
use crate::db::limits::PLANE;
use crate::gds_layer::GdsLayer;
use crate::geometry::{Point, Rect, Transform};

/// Large enough to compress well, and small enough to share among threads.
const BLOCK_BYTES: usize = 1 << 18;

/// The cell's records, in runs of about a block's size. `spellings` are by outline.
pub(super) fn records(
    layout: &Layout,
    spellings: &[Spelling],
    cell: &Cell,
) -> io::Result<Vec<Vec<u8>>> {
    let mut writer = Writer::default();
    writer.instances(&cell.instances)?;
    for (&layer, figures) in &cell.figures {
        writer.figures(layout, spellings, layer, figures)?;
    }
    writer.labels(cell)?;
    // These come last, since they change modal variables unseen.
    for opaque in cell.opaque.iter().filter(|_| layout.format == Format::Oasis) {
        writer.out.0.extend_from_slice(&opaque.bytes);
    }
    writer.blocks.push(writer.out.0);
    Ok(writer.blocks)
}

/// Which of the modal places a record uses.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Placement,
    Text,
    Shape,
}

/// With the modal variables as a reader will have them.
#[derive(Default)]
struct Writer<'a> {
    blocks: Vec<Vec<u8>>,
    out: Encoder,
    /// Where the bits of the record in hand lie.
    info: usize,
    places: [Point; 3],
    repetition: Option<Rc<Repetition>>,
    layers: [[Option<u16>; 2]; 3],
    cell: Option<CellId>,
    text: Option<&'a [u8]>,
    size: [Option<i64>; 2],
    polygon: Option<&'a [Point]>,
    path: Option<&'a [Point]>,
    half_width: Option<u32>,
    radius: Option<u32>,
}

type Place = (Point, Option<Rc<Repetition>>);

fn shared(packed: Vec<Packed>) -> impl Iterator<Item = Place> {
    packed.into_iter().map(|(at, repetition)| (at, repetition.map(Rc::new)))
}

/// Sets a modal variable, and says whether the record must state it.
fn changes<T: PartialEq + Copy>(variable: &mut Option<T>, value: T) -> bool {
    variable.replace(value) != Some(value)
}

impl<'a> Writer<'a> {
    fn instances(&mut self, instances: &[Instance]) -> io::Result<()> {
        let mut alike = BTreeMap::<_, (&Instance, Vec<Point>, Vec<&Instance>)>::new();
        for instance in instances {
            let Transform { mirrored, magnification, degrees, .. } = instance.transform;
            let turn = (mirrored, magnification.to_bits(), degrees.to_bits());
            let key = (instance.cell, turn, instance.attributes.properties());
            let (_, singles, arrays) = alike.entry(key).or_insert((instance, vec![], vec![]));
            match instance.members() {
                1 => singles.push(instance.transform.apply(Point::ORIGIN)),
                _ => arrays.push(instance),
            }
        }
        for (instance, singles, arrays) in alike.into_values() {
            // A lattice is read as an array, so only arrays become one.
            for place in shared(in_lists(singles)).chain(arrays.into_iter().flat_map(array_places))
            {
                self.placement(instance);
                self.end(
                    Kind::Placement,
                    Rect::default(),
                    place,
                    instance.attributes.properties(),
                )?;
            }
        }
        Ok(())
    }

    fn figures(
        &mut self,
        layout: &Layout,
        spellings: &'a [Spelling],
        layer: GdsLayer,
        figures: &[Figure],
    ) -> io::Result<()> {
        let mut by_outline = FxHashMap::<usize, Vec<Point>>::default();
        figures
            .iter()
            .for_each(|it| by_outline.entry(it.outline as usize).or_default().push(it.at));
        // Ordered by content, since the numbers of outlines differ from run to run.
        let mut alike = BTreeMap::<_, Vec<Point>>::new();
        for (outline, places) in by_outline {
            let properties = layout.outlines[outline].drawn.attributes.properties();
            for (geometry, by) in &spellings[outline].pieces {
                let all = alike.entry((geometry, properties)).or_default();
                all.extend(places.iter().map(|&place| place + *by));
            }
        }
        for ((geometry, properties), places) in alike {
            let bounds = geometry.bounds();
            for place in shared(in_lattices(places)) {
                self.shape(layer, geometry);
                self.end(Kind::Shape, bounds, place, properties)?;
            }
        }
        Ok(())
    }

    fn labels(&mut self, cell: &'a Cell) -> io::Result<()> {
        let mut alike = BTreeMap::<_, Vec<Point>>::new();
        for label in cell.labels.iter().chain(&cell.blank_labels) {
            let key = (label.layer, label.text_bytes(), label.attributes.properties());
            alike.entry(key).or_default().push(label.at);
        }
        for ((layer, text, properties), places) in alike {
            for place in shared(in_lattices(places)) {
                self.begin(id::TEXT);
                if changes(&mut self.text, text) {
                    self.state(bit::TEXT).string(text);
                }
                self.layer(Kind::Text, layer);
                self.end(Kind::Text, Rect::default(), place, properties)?;
            }
        }
        Ok(())
    }

    fn begin(&mut self, record: u8) {
        if self.out.0.len() >= BLOCK_BYTES {
            self.blocks.push(std::mem::take(&mut self.out.0));
        }
        self.info = self.out.byte(record).0.len();
        self.out.byte(0);
    }

    /// Sets bits of the record in hand. The field that they announce is to follow.
    fn state(&mut self, bits: u8) -> &mut Encoder {
        self.out.0[self.info] |= bits;
        &mut self.out
    }

    fn layer(&mut self, kind: Kind, layer: GdsLayer) {
        let numbers = [(layer.layer, bit::LAYER), (layer.datatype, bit::DATATYPE)];
        for (index, (number, bit)) in numbers.into_iter().enumerate() {
            if changes(&mut self.layers[kind as usize][index], number) {
                self.state(bit).unsigned(number.into());
            }
        }
    }

    fn placement(&mut self, instance: &Instance) {
        let Transform { mirrored, magnification, degrees, .. } = instance.transform;
        let plain = instance.transform.exact().map(|(orientation, _)| orientation.quarter_turns);
        self.begin(if plain.is_some() { id::PLACEMENT } else { id::PLACEMENT_SCALED });
        self.state(plain.unwrap_or(0) << 1 | (u8::from(mirrored) * placement::MIRRORED));
        if changes(&mut self.cell, instance.cell) {
            self.state(placement::CELL | placement::BY_NUMBER).unsigned(instance.cell as u64);
        }
        if plain.is_none() {
            self.state(placement::MAGNIFICATION | placement::ANGLE)
                .real(magnification)
                .real(degrees);
        }
    }

    fn shape(&mut self, layer: GdsLayer, geometry: &'a Geometry) {
        self.begin(match geometry {
            Geometry::Rectangle { .. } => id::RECTANGLE,
            Geometry::Polygon { .. } => id::POLYGON,
            Geometry::Path { .. } => id::PATH,
            Geometry::Circle { .. } => id::CIRCLE,
        });
        self.layer(Kind::Shape, layer);
        match *geometry {
            Geometry::Rectangle { size } => {
                if changes(&mut self.size[0], size.x) {
                    self.state(bit::WIDTH).unsigned(size.x as u64);
                }
                if size.x == size.y {
                    // Not relied on: whether a square sets the height too.
                    self.size[1] = None;
                    self.state(bit::SQUARE);
                } else if changes(&mut self.size[1], size.y) {
                    self.state(bit::HEIGHT).unsigned(size.y as u64);
                }
            }
            Geometry::Polygon { ref points } => {
                if changes(&mut self.polygon, points) {
                    self.state(bit::POINTS).point_list(points, true);
                }
            }
            Geometry::Path { half_width, extensions, ref points } => {
                if changes(&mut self.half_width, half_width) {
                    self.state(bit::WIDTH).unsigned(half_width.into());
                }
                let schemes = extensions.map(|past| match past {
                    0 => 1,
                    _ if past == i64::from(half_width) => 2,
                    _ => 3,
                });
                self.state(bit::EXTENSIONS).byte(schemes[0] << 2 | schemes[1]);
                for end in (0..2).filter(|&end| schemes[end] == 3) {
                    self.out.signed(extensions[end]);
                }
                if changes(&mut self.path, points) {
                    self.state(bit::POINTS).point_list(points, false);
                }
            }
            Geometry::Circle { radius } => {
                if changes(&mut self.radius, radius) {
                    self.state(bit::RADIUS).unsigned(radius.into());
                }
            }
        }
    }

    /// `bounds` are those of the record's points, from its place.
    fn end(
        &mut self,
        kind: Kind,
        bounds: Rect,
        (at, repetition): Place,
        properties: &[Property],
    ) -> io::Result<()> {
        let first = bounds.moved(at);
        if !PLANE.covers(repetition.as_ref().map_or(first, |it| it.cover(first))) {
            return Err(io::Error::other("a shape lies beyond 32-bit coordinates"));
        }
        let shift = u8::from(kind == Kind::Placement);
        let last = std::mem::replace(&mut self.places[kind as usize], at);
        for (now, last, bit) in [(at.x, last.x, bit::X), (at.y, last.y, bit::Y)] {
            if now != last {
                self.state(bit << shift).signed(now);
            }
        }
        if let Some(repetition) = repetition {
            self.state(bit::REPETITION << shift);
            match self.repetition.replace(repetition.clone()) {
                Some(last) if last == repetition => _ = self.out.byte(0),
                _ => repetition.write(&mut self.out),
            }
        }
        self.out.properties(properties);
        Ok(())
    }
}

/// GDSII allows a pitch that is no whole number. Such an array is a list for each row.
fn array_places(instance: &Instance) -> Vec<Place> {
    let counts = instance.counts();
    let at = |member| instance.member(member).apply(Point::ORIGIN);
    let first = at([0, 0]);
    let spans = instance.array.as_ref().map_or([Point::ORIGIN; 2], |array| array.spans);
    let steps = [at([1, 0]) - first, at([0, 1]) - first];
    if (0..2).all(|axis| counts[axis] == 1 || steps[axis] * counts[axis].into() == spans[axis]) {
        return vec![(first, Some(Rc::new(Repetition::lattice(counts.map(u64::from), steps))))];
    }
    let row = || (0..counts[0]).map(|column| at([column, 0]) - first).collect();
    let row = (counts[0] > 1).then(|| Rc::new(Repetition::list(row())));
    (0..counts[1]).map(|index| (at([0, index]), row.clone())).collect()
}
