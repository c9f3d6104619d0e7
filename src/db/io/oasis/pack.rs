//! Finds repetitions among the places of one shape, label or cell.

use super::repetition::Repetition;
use crate::geometry::Point;

/// A shorter run takes fewer bytes in a list than as a record of its own.
const SHORTEST_RUN: usize = 8;
/// Readers hold a list whole, and search it as one thing.
const LONGEST_LIST: usize = 1 << 12;

/// The place of a record, and where else it stands.
pub(super) type Packed = (Point, Option<Repetition>);

/// Evenly spaced runs become lattices, and the rest lists.
pub(super) fn in_lattices(mut places: Vec<Point>) -> Vec<Packed> {
    places.sort_unstable_by_key(|place| place.transposed());
    // Each is its x, its pitch and its length, and then its y.
    let (mut rows, mut rest) = (Vec::new(), Vec::new());
    for mut row in places.chunk_by(|a, b| a.y == b.y) {
        while let Some(&first) = row.first() {
            let (mut count, pitch) = run(row, |place| place.x);
            if count >= SHORTEST_RUN {
                rows.push(((first.x, pitch, count), first.y));
            } else {
                rest.push(first);
                count = 1;
            }
            row = &row[count..];
        }
    }
    rows.sort_unstable();
    let mut packed = Vec::new();
    for mut alike in rows.chunk_by(|a, b| a.0 == b.0) {
        while let Some(&((x, across, columns), y)) = alike.first() {
            let (count, up) = run(alike, |row| row.1);
            let steps = [Point::new(across, 0), Point::new(0, up)];
            let lattice = Repetition::lattice([columns as u64, count as u64], steps);
            packed.push((Point::new(x, y), Some(lattice)));
            alike = &alike[count..];
        }
    }
    packed.extend(in_lists(rest));
    packed
}

/// How many of the first are evenly spaced, and how far apart.
fn run<T>(items: &[T], at: impl Fn(&T) -> i64) -> (usize, i64) {
    let gaps = items.windows(2).map(|pair| at(&pair[1]) - at(&pair[0]));
    let pitch = gaps.clone().next().unwrap_or(0);
    (1 + gaps.take_while(|&gap| gap == pitch && gap > 0).count(), pitch)
}

pub(super) fn in_lists(mut places: Vec<Point>) -> Vec<Packed> {
    places.sort_unstable_by_key(|place| place.transposed());
    // KLayout would read two at one place of a list as one.
    let mut twins = Vec::new();
    places.dedup_by(|twin, first| {
        twins.extend((twin == first).then_some((*twin, None)));
        twin == first
    });
    let list = |places: &[Point]| {
        let offsets = || places.iter().map(|&place| place - places[0]).collect();
        (places[0], (places.len() > 1).then(|| Repetition::list(offsets())))
    };
    places.chunks(LONGEST_LIST).map(list).chain(twins).collect()
}
