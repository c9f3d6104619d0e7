//! An array of OASIS may have more columns or rows than one of GDSII, and is then written as several.

use std::borrow::Cow;
use std::io;

use crate::db::cell::{Array, Cell, Instance};
use crate::db::format::Format;
use crate::db::layout::Layout;
use crate::geometry::Point;

/// Some readers take the counts for signed numbers.
const MOST: u32 = i16::MAX as u32;

fn pieces(instance: &Instance) -> u64 {
    instance.counts().map(|count| u64::from(count.div_ceil(MOST))).iter().product()
}

pub(super) fn refuse_too_many(layout: &Layout) -> io::Result<()> {
    let instances = layout.cells.iter().flat_map(|cell| &cell.instances);
    let more = instances.map(|it| pieces(it) - 1).fold(0, u64::saturating_add);
    match more > layout.limits.shapes {
        true => Err(io::Error::other("the arrays are too large for GDSII: write OASIS")),
        false => Ok(()),
    }
}

/// Those that came from GDSII stay as they were.
pub(super) fn fitted<'a>(layout: &Layout, cell: &'a Cell) -> Cow<'a, [Instance]> {
    if layout.format == Format::Gdsii || cell.instances.iter().all(|it| pieces(it) == 1) {
        return Cow::Borrowed(&cell.instances);
    }
    cell.instances.iter().flat_map(split).collect()
}

/// Its pitches must be whole numbers.
fn split(whole: &Instance) -> impl Iterator<Item = Instance> {
    let (counts, at) = (whole.counts(), |member| whole.member(member).apply(Point::ORIGIN));
    let steps = [[1, 0], [0, 1]].map(|member| at(member) - at([0, 0]));
    let starts = move |axis: usize| (0..counts[axis]).step_by(MOST as usize);
    let firsts = starts(1).flat_map(move |row| starts(0).map(move |column| [column, row]));
    firsts.map(move |first| {
        let counts = [0, 1].map(|axis| MOST.min(counts[axis] - first[axis]));
        let spans = [0, 1].map(|axis| steps[axis] * counts[axis].into());
        let array = (counts != [1, 1]).then(|| Box::new(Array { counts, spans }));
        Instance { transform: whole.member(first), array, ..whole.clone() }
    })
}
