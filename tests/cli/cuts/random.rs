//! Seeded random wiring, with its masks measured pixel by pixel.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{MARKER, OTHER, STEPS};
use crate::support::*;

const WIDTH: i32 = 12;
const REACH: i32 = 16;
const TRACKS: usize = 8;
const SIDE: i32 = 320;

/// Pads where uneven tracks cross, some joined by wires, and the rows' tracks. No width or space is below `WIDTH`.
fn pads_and_wires(rng: &mut Rng) -> (Vec<Rect>, [(i32, i32); TRACKS]) {
    let mut tracks = || {
        let mut low = 0;
        [(); TRACKS].map(|()| {
            let track = (low, low + WIDTH + rng.i32(-40..25).max(0));
            low = track.1
                + WIDTH
                + if rng.u8(..4) == 0 { rng.i32(4..40) } else { rng.i32(-1..3).max(0) };
            track
        })
    };
    let (columns, rows, mut boxes) = (tracks(), tracks(), Vec::new());
    let pads = [(); TRACKS].map(|()| [(); TRACKS].map(|()| rng.u8(..20) < 17));
    for (i, j) in
        (0..TRACKS).flat_map(|i| (0..TRACKS).map(move |j| (i, j))).filter(|&(i, j)| pads[i][j])
    {
        let mut wire = |(low, high): (i32, i32)| {
            [(low, high), (low, low + WIDTH), (high - WIDTH, high)].get(rng.usize(..8)).copied()
        };
        let ((left, right), (bottom, top)) = (columns[i], rows[j]);
        boxes.push((left, bottom, right, top));
        if i + 1 < TRACKS && pads[i + 1][j] {
            boxes.extend(wire(rows[j]).map(|(low, high)| (right, low, columns[i + 1].0, high)));
        }
        if j + 1 < TRACKS && pads[i][j + 1] {
            boxes.extend(wire(columns[i]).map(|(low, high)| (low, top, high, rows[j + 1].0)));
        }
    }
    boxes.retain(|rect| rect.2.max(rect.3) < SIDE);
    (boxes, rows)
}

pub fn wiring(rng: &mut Rng) -> Vec<Rect> {
    pads_and_wires(rng).0
}

/// One track is a rail, whose far end and pins lie beyond the raster.
fn wiring_with_a_rail(rng: &mut Rng) -> Vec<Rect> {
    let (mut boxes, rows) = pads_and_wires(rng);
    let (bottom, top) = rows[2];
    let pin = |n: i32| (2 * SIDE + 40 * n, top + WIDTH, 2 * SIDE + 40 * n + WIDTH, top + 2 * WIDTH);
    boxes.extend((0..48).map(pin).chain([(0, bottom, 2 * SIDE + 2000, top)]));
    boxes
}

/// By pixel, the number of its polygon, or 0 where there is none.
#[derive(PartialEq)]
struct Raster(Vec<u32>);

impl Raster {
    fn new(is_set: impl Fn(Point) -> bool) -> Self {
        let mut raster =
            Self(pixels().map(|pixel| if is_set(pixel) { u32::MAX } else { 0 }).collect());
        for (start, number) in pixels().zip(1..) {
            let mut waiting = vec![start];
            while let Some(pixel) = waiting.pop() {
                if raster.at(pixel) == u32::MAX {
                    raster.0[(pixel.1 * SIDE + pixel.0) as usize] = number;
                    waiting.extend(around(pixel, 1));
                }
            }
        }
        raster
    }

    fn of(polygons: &[Vec<Point>]) -> Self {
        let mut winding = vec![0; (SIDE * SIDE) as usize];
        for ring in polygons {
            for (a, b) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                let x = a.0.min(SIDE - 1);
                (a.1.min(b.1)..a.1.max(b.1).min(SIDE))
                    .for_each(|y| winding[(y * SIDE + x) as usize] += (a.1 - b.1).signum());
            }
        }
        (1..winding.len()).for_each(|pixel| winding[pixel] += winding[pixel - 1]);
        Self::new(|(x, y)| winding[(y * SIDE + x) as usize] != 0)
    }

    fn at(&self, (x, y): Point) -> u32 {
        if (0..SIDE).contains(&x) && (0..SIDE).contains(&y) {
            self.0[(y * SIDE + x) as usize]
        } else {
            0
        }
    }

    fn has(&self, pixel: Point) -> bool {
        self.at(pixel) > 0
    }

    fn rim(&self) -> impl Iterator<Item = Point> {
        pixels().filter(|&pixel| self.has(pixel) && around(pixel, 1).any(|next| !self.has(next)))
    }

    /// The pairs of pixels, one on this rim and one of the other raster, that are nearer than the limit.
    fn near(&self, other: &Self, limit: i32) -> impl Iterator<Item = (Point, Point)> {
        self.rim()
            .flat_map(move |a| around(a, limit).filter(|&b| other.has(b)).map(move |b| (a, b)))
    }

    fn is_wide(&self) -> bool {
        let square =
            |(x, y): Point| (0..WIDTH * WIDTH).map(move |n| (x + n % WIDTH, y + n / WIDTH));
        let fits = |&corner: &Point| square(corner).all(|pixel| self.has(pixel));
        self.rim().all(|(x, y)| square((x + 1 - WIDTH, y + 1 - WIDTH)).any(|corner| fits(&corner)))
    }
}

fn pixels() -> impl Iterator<Item = Point> {
    (0..SIDE).flat_map(|y| (0..SIDE).map(move |x| (x, y)))
}

/// The pixels whose gap to this one is below the limit.
fn around((x, y): Point, limit: i32) -> impl Iterator<Item = Point> {
    let gap = |n: i32| (n.abs() - 1).max(0).pow(2);
    let offsets = (-limit..=limit).flat_map(move |dx| (-limit..=limit).map(move |dy| (dx, dy)));
    offsets
        .filter(move |&(dx, dy)| gap(dx) + gap(dy) < limit * limit)
        .map(move |(dx, dy)| (x + dx, y + dy))
}

fn deck(is_split: bool, length: i32, anchors: &str) -> String {
    let deck = match is_split {
        true => super::dark_field(&format!(
            "{anchors}\nfix split {{ length = {length}nm, steps = [1/103, 1/104] }}"
        )),
        false => two_masks(&format!(
            "{anchors}\nfix stitch {{ overlap = {length}nm, width = {WIDTH}nm }}"
        )),
    };
    deck.replace("65nm", &format!("{WIDTH}nm")).replace("90nm", &format!("{REACH}nm"))
}

/// Checks one layout's masks if they have cuts, and returns how many.
fn cuts_of_sound_masks(
    seed: u64,
    draw: fn(&mut Rng) -> Vec<Rect>,
    is_split: bool,
    length: i32,
) -> usize {
    let boxes = draw(&mut Rng::with_seed(seed));
    let (report, written) =
        Run::deck(deck(is_split, length, "")).boxes(METAL, boxes.clone()).masks();
    let cuts = report.places(if is_split { "split" } else { "stitch" }).len();
    if cuts == 0 {
        return 0;
    }
    let rings: Vec<Vec<Point>> =
        boxes.iter().map(|&(l, b, r, t)| vec![(l, b), (r, b), (r, t), (l, t)]).collect();
    let drawn = Raster::of(&rings);
    let phases =
        [MASKS[0], STEPS[0], STEPS[1], MASKS[1]].map(|layer| Raster::of(&written.polygons(layer)));
    let masks = [&phases[0], &phases[3]];
    assert!(
        drawn == Raster::new(|pixel| phases.iter().any(|phase| phase.has(pixel))),
        "union, seed {seed}"
    );

    let alone = [0, 1]
        .map(|mask| Raster::new(|pixel| masks[mask].has(pixel) && !masks[1 - mask].has(pixel)));
    assert!(
        alone[0].near(&alone[1], length).all(|(a, b)| drawn.at(a) != drawn.at(b)),
        "length, seed {seed}"
    );
    if is_split {
        let meet = |[a, b]: [usize; 2]| phases[a].near(&phases[b], 1).next().is_some();
        assert!(![[0, 2], [1, 3]].into_iter().any(meet), "order, seed {seed}");
    } else {
        assert!(masks.iter().all(|mask| mask.is_wide()), "width, seed {seed}");
    }

    let (errors, mut conflicts) = (report.places("odd-cycle"), 0);
    for mask in masks {
        let pairs = mask.near(mask, REACH).map(|(a, b)| (mask.at(a), mask.at(b)));
        for (a, b) in pairs.filter(|(a, b)| a < b).collect::<BTreeSet<_>>() {
            conflicts += 1;
            let meets = |&(l, b, r, t): &Rect, polygon| {
                (l - 1..=r).any(|x| (b - 1..=t).any(|y| mask.at((x, y)) == polygon))
            };
            assert!(
                errors.iter().any(|gap| meets(gap, a) && meets(gap, b)),
                "unreported, seed {seed}"
            );
        }
    }

    assert_eq!(errors.len(), conflicts, "count, seed {seed}");

    let mut cell = Cell::top().boxes(METAL, boxes);
    for (mask, anchor) in MASKS.into_iter().zip([MARKER, OTHER]) {
        cell = written.polygons(mask).iter().fold(cell, |cell, ring| cell.polygon(anchor, ring));
    }
    let again =
        Run::deck(deck(is_split, length, "anchors = [marker, other]")).cells([cell]).check();
    let count = |report: &Report| {
        let errors =
            report.violations().iter().filter(|found| found["severity"] == "error").count();
        errors - report.places("self-conflict").len()
    };
    assert_eq!(
        (again.places("odd-cycle"), count(&again)),
        (errors, count(&report)),
        "anchored, seed {seed}"
    );
    // A cut may part one notch into several.
    let notches = report.places("self-conflict");
    for (l, b, r, t) in again.places("self-conflict") {
        assert!(
            notches.iter().any(|it| it.0 <= l && it.1 <= b && r <= it.2 && t <= it.3),
            "notch, seed {seed}"
        );
    }
    cuts
}

#[test]
fn stitched_masks_are_sound() {
    let cuts: usize = (0..21)
        .map(|seed| cuts_of_sound_masks(seed, wiring, false, [2, 4, 14][seed as usize % 3]))
        .sum();
    assert!(cuts >= 8, "{cuts}");
}

#[test]
fn masks_with_a_rail_are_sound() {
    let cuts = |seed| cuts_of_sound_masks(seed, wiring_with_a_rail, seed % 4 == 0, 4);
    let cuts: usize = (50..66).map(cuts).sum();
    assert!(cuts >= 8, "{cuts}");
}

#[test]
fn split_masks_are_sound() {
    let cuts: usize = (30..40).map(|seed| cuts_of_sound_masks(seed, wiring, true, 4)).sum();
    assert!(cuts >= 4, "{cuts}");
}
