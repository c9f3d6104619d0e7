//! A verdict is about the shapes, not about how they are placed, ordered or written down.

use serde_json::{Value, json};

use crate::support::*;

const DECK: &str = "
layer a = 1/0
layer b = 2/0
check WIDTH: width(a) >= 70nm
check WIDEST: width(a) <= 110nm
check SPACE: space(a) >= 90nm
check SQUARE: space(a, metric = square) >= 90nm
check PROJECTED: space(a, metric = projected, edge-up-to = 120nm) >= 130nm
check CORNERS: space(a, corners-only = true) >= 110nm
check RUN: space(a, parallel-run = 100nm) >= 140nm
check WIDE: space(a, wider-than = 100nm, parallel-run = 60nm) >= 160nm
check NEAREST: space(a) <= 100nm
check NOTCH: notch(a) >= 140nm
check APART: separation(a, b) >= 60nm
check WIDE-APART: separation(a, b, wider-than = 100nm) >= 120nm
check NEAR: separation(b, a) <= 60nm
check INSIDE: enclosure(b, a) >= 15nm
check ENDS: enclosure(b, a, sides = opposite) >= 15nm
check PAST: extension(a, b) >= 80nm
check AREA: area(a) >= 20000nm2
check EDGE: length(a) >= 30nm
check CORNER: angle(a) >= 90deg
check ANGLE: off-angle(a, step = 45deg) == 0
check DENSE: density(a, window = 500nm) <= 15%
check BOTH: count(a and b) == 0
check REST: area(a not b) >= 15000nm2
check TOUCHED: count(a interacting b) == 0
check GROWN: count(grow(a, 40nm)) == 0
check SHRUNK: count(shrink(a, 40nm)) == 0
double-patterning PLAIN on a { b = 40nm, B = 150nm, masks = [1/1, 1/2], fix space }
double-patterning TIPS on a {
    b = 40nm, B = 150nm, masks = [1/3, 1/4], tip = 90nm, B-tip-to-side = 110nm, B-tip-to-tip = 80nm
    fix space
}
double-patterning STITCHED on a {
    b = 40nm, B = 150nm, masks = [1/5, 1/6]
    fix space { cost = 20 }
    fix stitch { overlap = 20nm, width = 40nm }
}
dark-field SPLIT on a {
    b = 40nm, B = 150nm, phases = [1/7, 1/8]
    fix space { cost = 20 }
    fix split { length = 40nm, steps = [1/9, 1/10] }
}
bright-field SHIFTED on a {
    critical-width = 80nm, shifter-width = 100nm, shifter-space = 60nm, phases = [1/11, 1/12]
    fix space { cost = 3 }
    fix widen { cost = 4, to = 90nm }
}
";

#[derive(Clone)]
enum Figure {
    Polygon(Vec<Point>),
    /// With flush ends and this width.
    Path(Vec<Point>, i32),
}

type Drawing = Vec<(Layer, Figure)>;

fn corners((l, b, r, t): Rect) -> Figure {
    Figure::Polygon(vec![(l, b), (r, b), (r, t), (l, t)])
}

/// Boxes and bent wires; if `slanted`, also octagons and wires that end at 45 degrees.
fn random_drawing(random: &mut fastrand::Rng, slanted: bool) -> Drawing {
    let figure = |index: usize| {
        let (x, y) = (random.i32(0..1100), random.i32(0..1100));
        let (w, h) = (random.i32(50..200), random.i32(50..200));
        let (dx, dy) = (random.i32(150..450), [-1, 1][random.usize(0..2)] * random.i32(150..450));
        let figure = match random.u8(0..if slanted { 5 } else { 3 }) {
            0 => Figure::Path(vec![(x, y), (x + dx, y), (x + dx, y + dy)], 2 * random.i32(25..60)),
            3 => Figure::Path(vec![(x, y), (x + dx, y), (x + dx + dy.abs(), y + dy)], w / 2 + 20),
            4 => {
                let (r, t) = (x + w + 30, y + h + 30);
                let (bottom, top) = ([(x + 30, y), (r - 30, y)], [(r - 30, t), (x + 30, t)]);
                let (right, left) = ([(r, y + 30), (r, t - 30)], [(x, t - 30), (x, y + 30)]);
                Figure::Polygon([bottom, right, top, left].concat())
            }
            _ => corners((x, y, x + w, y + h)),
        };
        (if index < 11 { METAL } else { (2, 0) }, figure)
    };
    (0..15).map(figure).collect()
}

fn drawn(name: &str, drawing: &Drawing, place: impl Fn(Point) -> Point) -> Cell {
    drawing.iter().fold(Cell::new(name), |cell, (layer, figure)| {
        let placed = |points: &[Point]| Vec::from_iter(points.iter().map(|&point| place(point)));
        match figure {
            Figure::Polygon(points) => cell.polygon(*layer, &placed(points)),
            Figure::Path(points, width) => {
                cell.element(0x0900, &[on_layer(*layer), long(0x0F03, *width), xy(&placed(points))])
            }
        }
    })
}

/// The paths that turn once, at a right angle, as two boxes each.
fn without_paths(drawing: &Drawing) -> Drawing {
    let figures = |(layer, figure): &(Layer, Figure)| match figure {
        Figure::Path(points, width) if points[1].0 == points[2].0 => {
            let ([(x, y), _, (bend, end)], half) = ([0, 1, 2].map(|i| points[i]), width / 2);
            let along = (x, y - half, bend + half, y + half);
            let across = (bend - half, y.min(end), bend + half, y.max(end));
            vec![(*layer, corners(along)), (*layer, corners(across))]
        }
        _ => vec![(*layer, figure.clone())],
    };
    drawing.iter().flat_map(figures).collect()
}

fn variants(drawing: &Drawing, random: &mut fastrand::Rng) -> Vec<Cell> {
    let mut cells = Vec::new();
    for turn in 0..8 {
        let turned = |(x, y): Point| {
            (0..turn % 4).fold((x, if turn < 4 { y } else { -y }), |(x, y), _| (-y, x))
        };
        cells.push(drawn(&format!("{turn} turned"), drawing, turned));
    }
    let by = (random.i32(-900_000..900_000), random.i32(-900_000..900_000));
    cells.push(drawn("moved", drawing, |(x, y)| (x + by.0, y + by.1)));
    let mut shuffled = drawing.clone();
    random.shuffle(&mut shuffled);
    for (_, Figure::Polygon(points) | Figure::Path(points, _)) in &mut shuffled {
        points.reverse();
    }
    cells.push(drawn("reordered", &shuffled, |point| point));
    cells.push(drawn("polygons", &without_paths(drawing), |point| point));
    let (own, below) = shuffled.split_at(7);
    let turn = Turn { mirrored: true, degrees: 90.0, ..Turn::NONE };
    cells.push(drawn("LEAF", &below.to_vec(), |(x, y)| (y + 31, x - 17)));
    cells.push(drawn("nested", &own.to_vec(), |point| point).place_turned("LEAF", (17, -31), turn));
    cells
}

/// By rule. Equally cheap colourings differ in their fixes, so those are left out.
fn verdicts(cell: &Value) -> Vec<Value> {
    let checks = cell["checks"].as_array().unwrap().iter();
    let checks = checks.map(|check| json!([check["name"], check["violations"]]));
    let graphs = cell["graphs"].as_array().unwrap().iter().map(|graph| {
        let found = cell["violations"].as_array().unwrap().iter().filter(|found| {
            found["rule"] == graph["name"] && found["fix"].is_null() && found["severity"] == "error"
        });
        let figures = ["name", "features", "conflicts", "cost", "optimal"].map(|key| &graph[key]);
        json!([figures, found.count()])
    });
    checks.chain(graphs).collect()
}

fn verdicts_agree(slanted: bool) {
    let (mut differences, mut failing) = (Vec::new(), std::collections::BTreeSet::new());
    for seed in 0..seeds(6) {
        let mut random = fastrand::Rng::with_seed(seed);
        let drawing = random_drawing(&mut random, slanted);
        let report = Run::deck(DECK).cells(variants(&drawing, &mut random)).check();
        failing.extend(report.violations().iter().map(|found| found["rule"].to_string()));
        let cells = report.0["cells"].as_array().unwrap();
        assert_eq!(cells.len(), 12);
        for cell in &cells[1..] {
            let pairs = verdicts(&cells[0]).into_iter().zip(verdicts(cell));
            differences.extend(pairs.filter(|(a, b)| a != b).map(|(drawn, variant)| {
                format!("seed {seed}, {}: {drawn} became {variant}", cell["name"])
            }));
        }
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
    assert!(failing.len() >= 28, "most rules must find something: {failing:?}");
}

#[test]
fn rectilinear_layouts_keep_their_verdicts() {
    verdicts_agree(false);
}

#[test]
fn slanted_layouts_keep_their_verdicts() {
    verdicts_agree(true);
}
