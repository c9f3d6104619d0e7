//! No measure can tell a layout from its mirror image, or from the same shapes moved or reordered.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::support::*;

const CHECKS: &[&str] = &[
    "width(a) >= 47nm",
    "width(a) <= 60nm",
    "space(a) >= 110nm",
    "space(a) <= 40nm",
    "space(a, metric = projected) >= 110nm",
    "space(a, metric = square) >= 70nm",
    "space(a, corners-only = true) >= 70nm",
    "space(a, edge-up-to = 80nm, other-over = 80nm) >= 70nm",
    "space(a, parallel-run = 100nm) >= 110nm",
    "space(a, wider-than = 60nm, parallel-run = 60nm) >= 110nm",
    "notch(a) >= 110nm",
    "separation(a, b) >= 70nm",
    "separation(a, b) <= 30nm",
    "separation(a, b, wider-than = 60nm) >= 110nm",
    "separation(a, a, wider-than = 60nm) >= 110nm",
    "enclosure(a, b) >= 30nm",
    "enclosure(a, b) <= 30nm",
    "enclosure(a, b, sides = opposite) >= 30nm",
    "extension(a, b) >= 30nm",
    "area(a) >= 8100nm2",
    "length(a) >= 40nm",
    "angle(a) >= 90deg",
    "off-angle(a, step = 45deg) == 0",
    "count(a) <= 3",
    "density(a, window = 300nm, step = 170nm) >= 25%",
    "density(a, window = 300nm, over = b) <= 30%",
];

fn rectangle(random: &mut Rng) -> Vec<Point> {
    let (width, height) = (10 * random.i32(1..22), 10 * random.i32(1..22));
    vec![(0, 0), (width, 0), (width, height), (0, height)]
}

fn diagonal(random: &mut Rng) -> Vec<Point> {
    let (a, b) = (10 * random.i32(1..18), 10 * random.i32(1..18));
    let corners = match random.u8(..4) {
        0 => rectangle(random),
        1 => vec![(0, 0), (a, a), (a - b, a + b), (-b, b)],
        2 => vec![(0, 0), (a, 0), (a + b, b), (b, b)],
        _ => vec![(0, 0), (a, 0), (0, a)],
    };
    let orientation = random.u8(..8);
    corners.into_iter().map(|corner| oriented(corner, orientation)).collect()
}

/// Within 99 of the origin.
fn star(random: &mut Rng) -> Vec<Point> {
    let count = random.u8(3..9);
    let corner = |index| {
        let angle =
            (f64::from(index) + 0.45 * random.f64()) * std::f64::consts::TAU / f64::from(count);
        let radius = f64::from(random.i32(30..99));
        ((radius * angle.cos()) as i32, (radius * angle.sin()) as i32)
    };
    (0..count).map(corner).collect()
}

fn oriented((x, y): Point, orientation: u8) -> Point {
    let (x, y) = if orientation & 4 == 0 { (x, y) } else { (y, x) };
    (if orientation & 1 == 0 { x } else { -x }, if orientation & 2 == 0 { y } else { -y })
}

/// Draws each layout in eight ways, and compares the places of each check's violations.
fn compare_orientations(checks: &[&str], layouts: Vec<Vec<(Layer, Vec<Point>)>>) {
    let lines =
        checks.iter().enumerate().map(|(index, check)| format!("check R{index}: {check}\n"));
    let optics = "optics o { wavelength = 193nm, na = 0.5, illumination = coherent, pixel = 27nm }";
    let deck = format!("layer a = 1/0\nlayer b = 2/0\n{optics}\n{}", String::from_iter(lines));
    let shift = |orientation: u8| 100_003 * i32::from(orientation);
    let (mut random, mut cells) = (Rng::with_seed(1), Vec::new());
    for (index, mut shapes) in layouts.iter().cloned().enumerate() {
        for orientation in 0..8 {
            random.shuffle(&mut shapes);
            let placed = |&(x, y): &Point| oriented((x + shift(orientation), y - 77), orientation);
            let cell = Cell::new(format!("{index}.{orientation}"));
            cells.push(shapes.iter().fold(cell, |cell, (layer, corners)| {
                cell.polygon(*layer, &Vec::from_iter(corners.iter().map(placed)))
            }));
        }
    }
    let report = Run::deck(deck).cells(cells).check();
    let mut found: BTreeMap<(usize, usize), [Vec<Rect>; 8]> = BTreeMap::new();
    for cell in report.0["cells"].as_array().unwrap() {
        let (index, orientation) = cell["name"].as_str().unwrap().split_once('.').unwrap();
        let orientation: u8 = orientation.parse().unwrap();
        for violation in cell["violations"].as_array().unwrap() {
            let (l, b, r, t) = place(&violation["at"]);
            let [p, q] = [(l, b), (r, t)]
                .map(|corner| oriented(oriented(corner, orientation & 3), orientation & 4));
            let (left, right) =
                (p.0.min(q.0) - shift(orientation), p.0.max(q.0) - shift(orientation));
            let check = violation["rule"].as_str().unwrap()[1..].parse().unwrap();
            let places = found.entry((check, index.parse().unwrap())).or_default();
            places[usize::from(orientation)].push((
                left,
                p.1.min(q.1) + 77,
                right,
                p.1.max(q.1) + 77,
            ));
        }
    }
    let mut differences = Vec::new();
    for (&(check, layout), places) in &mut found {
        places.iter_mut().for_each(|places| places.sort_unstable());
        if let Some(other) = places.iter().find(|&other| *other != places[0]) {
            let odd = |a: &[Rect], b: &[Rect]| {
                Vec::from_iter(a.iter().copied().filter(|at| !b.contains(at)))
            };
            differences.push((
                checks[check],
                layout,
                odd(&places[0], other),
                odd(other, &places[0]),
            ));
        }
    }
    assert!(differences.is_empty(), "{differences:?}");
    let silent = (0..checks.len()).filter(|&check| found.keys().all(|key| key.0 != check));
    assert!(silent.count() <= checks.len() / 8, "too few checks found anything");
}

fn scattered(layouts: usize, shape: fn(&mut Rng) -> Vec<Point>) -> Vec<Vec<(Layer, Vec<Point>)>> {
    let mut random = Rng::with_seed(2);
    let mut placed = |index: u16| {
        let (x, y) = (10 * random.i32(0..50), 10 * random.i32(0..50));
        ((1 + index % 2, 0), shape(&mut random).iter().map(|at| (at.0 + x, at.1 + y)).collect())
    };
    (0..layouts).map(|_| (0..14).map(&mut placed).collect()).collect()
}

#[test]
fn rectilinear_layouts() {
    compare_orientations(CHECKS, scattered(20, rectangle));
}

#[test]
fn diagonal_layouts() {
    compare_orientations(CHECKS, scattered(20, diagonal));
}

/// The shapes of a layer do not cross, since merging would round the corners that they make.
#[test]
fn layouts_at_any_angle() {
    let mut random = Rng::with_seed(3);
    let mut placed = |index: i32| {
        let (layer, x, y) = (index / 6, 200 * (index % 3), 200 * (index % 6 / 3));
        let corners = star(&mut random).into_iter().map(|at| (at.0 + x + 60 * layer, at.1 + y));
        ((1 + layer as u16, 0), corners.collect())
    };
    compare_orientations(CHECKS, (0..20).map(|_| (0..12).map(&mut placed).collect()).collect());
}

#[test]
fn light() {
    let limits = [5, 10, 20, 40, 60, 90, 130, 200];
    let checks = limits.map(|limit| format!("interference(a, o) <= {limit}nm2"));
    compare_orientations(&checks.each_ref().map(String::as_str), scattered(2, diagonal));
}
