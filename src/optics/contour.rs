//! What prints: the places where the aerial image is beyond the resist's threshold, by marching squares.

use std::collections::{BTreeMap, BTreeSet};

use super::aerial::{Camera, Resist, combined};
use super::error::{MAX_BLOCKS, OpticsError};
use super::patch::Place;
use super::raster::Raster;
use super::system::Optics;
use crate::geometry::{Layer, Point, Rect, Region};
use crate::threads;

/// In units of wavelength / na: the pixel, how far a contour may be straightened, and how far from
/// a shape in focus anything is taken to print.
const PIXEL: f64 = 1.0 / 32.0;
const TOLERANCE: f64 = 1.0 / 1000.0;
const MARGIN: f64 = 4.0;

/// How an image is developed.
pub(crate) struct Print {
    pub threshold: f32,
    /// Whether it is the dark that prints.
    pub is_dark: bool,
    /// The defocus of each image, and whether a place must print in all of them, or in any.
    pub foci: Vec<f64>,
    pub in_all: bool,
}

/// The line from a pixel to the next along an axis.
type Side = ([i64; 2], usize);
/// By the side through which the contour enters a square: where, and the side by which it leaves.
type Segments = BTreeMap<Side, (Place, Side)>;

/// Merged. The optics' own defocus does not count.
pub(crate) fn printed(
    optics: &Optics,
    resists: &[Resist],
    print: &Print,
) -> Result<Layer, OpticsError> {
    let (detail, pixel) = (optics.cutoff().recip(), PIXEL / optics.cutoff());
    let blur = print.foci.iter().fold(0.0_f64, |most, it| most.max(it.abs())) * optics.na;
    let margin = (MARGIN * detail + 2.0 * blur).min(i32::MAX.into()) as i64;
    let layers = resists.iter().flatten().flat_map(|exposure| &exposure.layers);
    let near =
        layers.flat_map(|(layer, _)| layer.iter()).map(|placed| placed.bounds().grown(margin));
    let Some(window) = near.clone().reduce(Rect::hull) else { return Ok(Layer::default()) };
    let in_pixels =
        |at: Point| [at.x - window.left, at.y - window.bottom].map(|it| (it as f64 / pixel) as i64);
    let size =
        in_pixels(window.high()).map(|last| last.saturating_add(1).min((32.0 / PIXEL) as i64));
    let mut blocks = BTreeSet::new();
    for rect in near {
        let [low, high] =
            [rect.low(), rect.high()].map(in_pixels).map(|at| [at[0] / size[0], at[1] / size[1]]);
        for block in (low[0]..=high[0]).flat_map(|x| (low[1]..=high[1]).map(move |y| [x, y])) {
            if blocks.insert(block) && blocks.len() > MAX_BLOCKS {
                return Err(OpticsError::PrintTooLarge);
            }
        }
    }
    let (camera, blocks) = (Camera::unlimited(optics, resists, window), Vec::from_iter(blocks));
    let origin = [window.left as f64, window.bottom as f64];
    let trace = |block: &[i64; 2]| {
        let first = [0, 1].map(|axis| block[axis] * size[axis]);
        let origin = [0, 1].map(|axis| origin[axis] + first[axis] as f64 * pixel);
        let part = Raster { origin, pixel, width: size[0] as usize, height: size[1] as usize };
        let excess = |&defocus: &f64| {
            let image = camera.read(part.centre(), defocus, &|tile| tile.pixels(part)).into_iter();
            image
                .map(|it| if print.is_dark { print.threshold - it } else { it - print.threshold })
                .collect()
        };
        let values =
            combined(print.foci.iter().map(excess), if print.in_all { f32::min } else { f32::max });
        let value = |[x, y]: [i64; 2]| values[((y - first[1]) * size[0] + x - first[0]) as usize];
        let mut segments = Segments::new();
        for y in first[1]..first[1] + size[1] - 1 {
            (first[0]..first[0] + size[0] - 1).for_each(|x| march([x, y], value, &mut segments));
        }
        (segments, Vec::from_iter(rim(first, size).map(|at| (at, value(at)))))
    };
    let (mut segments, mut rims) = (Segments::new(), BTreeMap::new());
    for (inner, rim) in threads::map(&blocks, trace) {
        segments.extend(inner);
        rims.extend(rim);
    }
    // The squares between blocks are traced last, so that each pixel has one value and every contour closes.
    for block in blocks {
        let corners =
            rim([0, 1].map(|axis| block[axis] * size[axis] - 1), size.map(|side| side + 1));
        corners
            .for_each(|at| march(at, |at| rims.get(&at).copied().unwrap_or(-1.0), &mut segments));
    }
    let mut rings = Vec::new();
    while let Some((_, (start, mut next))) = segments.pop_first() {
        let mut ring = vec![start];
        while let Some((place, after)) = segments.remove(&next) {
            ring.push(place);
            next = after;
        }
        let point = |place: Place| {
            let [x, y] =
                [0, 1].map(|axis| (origin[axis] + (place[axis] + 0.5) * pixel).round() as i64);
            Point::new(x, y)
        };
        rings.push(Vec::from_iter(straightened(&ring, TOLERANCE / PIXEL).map(point)));
    }
    Ok(Layer::from_shapes(Region::from_rings(rings).into_shapes()).merged())
}

/// The outermost pixels of a block.
fn rim([left, bottom]: [i64; 2], [width, height]: [i64; 2]) -> impl Iterator<Item = [i64; 2]> {
    let rows = (left..left + width).flat_map(move |x| [[x, bottom], [x, bottom + height - 1]]);
    rows.chain((bottom..bottom + height).flat_map(move |y| [[left, y], [left + width - 1, y]]))
}

/// The contour through the square above and right of a pixel, with the positive values on its left.
fn march([x, y]: [i64; 2], value: impl Fn([i64; 2]) -> f32, segments: &mut Segments) {
    let corners = [[x, y], [x + 1, y], [x + 1, y + 1], [x, y + 1]];
    let values = [value(corners[0]), value(corners[1]), value(corners[2]), value(corners[3])];
    let prints = |nth: usize| values[nth % 4] > 0.0;
    let side = |nth: usize| (corners[nth].min(corners[(nth + 1) % 4]), nth % 2);
    for start in 0..4 {
        if prints(start) && !prints(start + 1) {
            // At a saddle, the middle decides which corners are joined.
            let order = if values.iter().sum::<f32>() > 0.0 { [1, 2, 3] } else { [3, 2, 1] };
            let end = order
                .map(|turn| (start + turn) % 4)
                .into_iter()
                .find(|&it| !prints(it) && prints(it + 1));
            let share = f64::from(values[start] / (values[start] - values[(start + 1) % 4]));
            let [from, to] = [corners[start], corners[(start + 1) % 4]];
            let place =
                [0, 1].map(|axis| from[axis] as f64 + share * (to[axis] - from[axis]) as f64);
            segments.extend(end.map(|end| (side(start), (place, side(end)))));
        }
    }
}

/// The corners that a ring needs to stay within the tolerance (Douglas and Peucker).
fn straightened(ring: &[Place], tolerance: f64) -> impl Iterator<Item = Place> {
    let (mut kept, mut spans) = (vec![false; ring.len()], vec![(0, ring.len())]);
    while let Some((first, last)) = spans.pop() {
        kept[first] = true;
        let [from, to] = [ring[first], ring[last % ring.len()]];
        let [dx, dy] = [to[0] - from[0], to[1] - from[1]];
        let distance = |nth: usize| {
            let [x, y] = [ring[nth][0] - from[0], ring[nth][1] - from[1]];
            let along =
                ((x * dx + y * dy) / (dx * dx + dy * dy).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            ((x - along * dx).hypot(y - along * dy), nth)
        };
        let furthest = (first + 1..last).map(distance).max_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((_, nth)) = furthest.filter(|it| it.0 > tolerance) {
            spans.extend([(first, nth), (nth, last)]);
        }
    }
    ring.iter().zip(kept).filter(|it| it.1).map(|it| *it.0)
}
