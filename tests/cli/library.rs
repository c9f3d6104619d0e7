//! `psmdrc library`.

mod placeable;
mod seams;

use serde_json::{Value, json};

use crate::support::*;

const BOUNDARY: Layer = (4, 0);
pub const SPACE: &str = "layer metal = 1/0\noutline 4/0\ncheck S: space(metal) >= 180nm\n";

pub fn cell(name: &str, metal: impl IntoIterator<Item = Rect>) -> Cell {
    Cell::new(name).boxes(BOUNDARY, [(0, 0, 1000, 1000)]).boxes(METAL, metal)
}

/// The exit code and the JSON report.
pub fn library(run: &Run, flags: &[&str]) -> (i32, Value) {
    let outcome = run.run("library", &[&["--format", "json"], flags].concat());
    (outcome.code, serde_json::from_str(&outcome.stdout).expect(&outcome.stderr))
}

pub fn abutments(report: &Value) -> &[Value] {
    report["library"]["abutments"].as_array().unwrap()
}

pub fn edge_and_safe() -> Run {
    Run::deck(SPACE)
        .cells([cell("EDGE", [(700, 300, 950, 700)]), cell("SAFE", [(300, 300, 700, 700)])])
}

#[test]
fn metal_near_the_outline_fails_beside_its_mirror_image() {
    let run = edge_and_safe();
    assert_eq!(run.run("check", &[]).code, 0);
    let (code, report) = library(&run, &[]);
    let [found] = abutments(&report) else { panic!("{report}") };
    assert_eq!(code, 1);
    assert_eq!(
        json!([found["first"], found["second"], found["side"], found["mirrored"]]),
        json!(["EDGE", "EDGE", "right", [false, true]])
    );
    assert_eq!(place(&found["violations"][0]["at"]), (950, 300, 1050, 700));
    let safe = |index: usize| report["library"]["cells"][index]["safe_beside_others"].clone();
    assert_eq!([safe(0), safe(1)], [false, true]);
    run.run("library", &["--heat-map", "map.svg"])
        .says("EDGE with EDGE (mirrored) on its right")
        .says("100nm")
        .says("failed: errors in 1 of 48 abutments");
    assert!(
        String::from_utf8(run.read("map.svg")).unwrap().contains("<title>EDGE, EDGE: 1</title>")
    );
    run.run("library", &["--format", "yaml"]).says("side: right");
    run.run("library", &["--cell", "SAFE"]).says("clean: 1 cell, 12 abutments");
}

/// Rails joined by a chain of conflicts through this many bars.
fn chained(name: &str, bars: i32) -> Cell {
    let pitch = (1000 - 100 - 80) / bars;
    let chain = (0..bars).map(|bar| (400, 130 + bar * pitch, 600, 50 + (bar + 1) * pitch));
    cell(name, [(0, -50, 1000, 50), (0, 950, 1000, 1050)].into_iter().chain(chain))
}

#[test]
fn cells_that_need_opposite_colours_on_a_rail_clash() {
    let run = Run::deck(two_masks("")).cells([chained("SAME", 1), chained("OPPOSITE", 2)]);
    let (_, report) = library(&run, &[]);
    assert_eq!(abutments(&report).len(), 8);
    for found in abutments(&report) {
        assert!(found["first"] != found["second"] && found["side"] == "right", "{found}");
        assert_eq!(found["violations"][0]["code"], "rail-clash");
    }
    assert_eq!(report["library"]["cells"][0]["colourable_alone"], true);
}

#[test]
fn an_error_that_a_cell_has_alone_is_not_laid_on_its_pairs() {
    let triangle = TRIANGLE.map(|(l, b, r, t)| (l + 300, b + 300, r + 300, t + 300));
    let close = [(200, 400, 400, 600), (450, 400, 700, 600)];
    let run =
        Run::deck(two_masks("fix space")).cells([cell("CLOSE", close), cell("ODD", triangle)]);
    let (code, report) = library(&run, &[]);
    let criteria = |index: usize| {
        ["room_for_shifters", "colourable_alone", "safe_beside_others"]
            .map(|key| report["library"]["cells"][index][key] == true)
    };
    assert_eq!((code, abutments(&report).len()), (1, 0));
    assert_eq!([criteria(0), criteria(1)], [[false, true, true], [true, false, true]]);
}

#[test]
fn a_library_needs_outlines_and_takes_cells_at_any_depth() {
    let cells = || {
        [
            cell("LEAF", [(300, 300, 700, 700)]),
            Cell::new("WRAPPER").place("LEAF", (0, 0)),
            Cell::top().array("LEAF", (2, 1), (1000, 0)),
            Cell::new("BARE").boxes(METAL, [(0, 0, 9, 9)]),
        ]
    };
    let run = Run::deck(SPACE).cells(cells());
    run.run("library", &["--write-waivers", "known.yaml"])
        .says("error[no-outline]: BARE")
        .says("warning[no-outline]: TOP has no outline")
        .says("failed: 1 error in 1 of 3 cells (BARE)");
    assert_eq!(library(&run, &["--waivers", "known.yaml"]).0, 0);
    assert_eq!(library(&run, &["--cell", "LEAF", "--cell", "TOP"]).0, 1);
    run.run("library", &["--cell", "BARE"]).is_refused("no cell has an outline");
    Run::deck("check S: space(1/0) >= 9nm")
        .cells(cells())
        .run("library", &[])
        .is_refused("no `outline` statement");
}

/// What [`placed_pairs`] calls an abutment.
fn key(pair: &Value) -> String {
    json!([pair["first"], pair["second"], pair["side"], pair["mirrored"]]).to_string()
}

/// Every arrangement of cells with these names and sizes, whose outlines start at (7, -3).
fn placed_pairs(sizes: &[(&str, Point)]) -> Vec<Cell> {
    let mut cells = Vec::new();
    let put = |pair: Cell,
               (name, (width, height)): (&str, Point),
               (x, y): Point,
               mirrored: bool,
               upside_down: bool| {
        let at = (
            x + if mirrored { width + 7 } else { -7 },
            y + if upside_down { height - 3 } else { 3 },
        );
        pair.place_turned(
            name,
            at,
            Turn {
                mirrored: mirrored != upside_down,
                degrees: if mirrored { 180.0 } else { 0.0 },
                ..Turn::NONE
            },
        )
    };
    for (first, second) in
        sizes.iter().flat_map(|&first| sizes.iter().map(move |&second| (first, second)))
    {
        for (side, at) in
            [("right", (first.1.0, 0)), ("above", (0, first.1.1)), ("below", (0, -second.1.1))]
        {
            for mirrored in [[false, false], [false, true], [true, false], [true, true]] {
                let pair = Cell::new(json!([first.0, second.0, side, mirrored]).to_string());
                cells.push(put(
                    put(pair, first, (0, 0), mirrored[0], false),
                    second,
                    at,
                    mirrored[1],
                    side != "right",
                ));
            }
        }
    }
    cells
}

/// Every arrangement of random cells is also really placed, and checked.
#[test]
fn library_agrees_with_check_on_placed_pairs() {
    let deck = two_masks("fix space") + "check S: space(other) >= 120nm\n";
    let mut failing = 0;
    for seed in 0..8 {
        let mut random = fastrand::Rng::with_seed(seed);
        // In larger cells, only some of the features are within reach of the seam.
        let scale = 1 + 2 * (seed as i32 % 2);
        let mut draw = |name: &str, (width, height): Point| {
            let mut boxes = |count| -> Vec<Rect> {
                let corners = (0..count * scale * scale)
                    .map(|_| (random.i32(35..width - 115), random.i32(35..height - 115)));
                corners.map(|(x, y)| (x + 7, y - 3, x + 87, y + 77)).collect()
            };
            Cell::new(name)
                .boxes(BOUNDARY, [(7, -3, width + 7, height - 3)])
                .boxes(METAL, boxes(5))
                .boxes((3, 0), boxes(2))
        };
        let sizes = [("A", (380 * scale, 400 * scale)), ("B", (460 * scale, 430 * scale))];
        let mut cells: Vec<Cell> = sizes.iter().map(|&(name, size)| draw(name, size)).collect();
        let (_, found) = library(&Run::deck(&deck).cells(cells.clone()), &[]);
        let mut reported: Vec<String> = abutments(&found).iter().map(key).collect();
        cells.extend(placed_pairs(&sizes));
        let checked = Run::deck(&deck).cells(cells).report("check", &["--cell", "*"]).0;
        let checked = checked["cells"].as_array().unwrap();
        let errors = |name: &Value| {
            checked.iter().find(|cell| cell["name"] == *name).unwrap()["violations"]
                .as_array()
                .unwrap()
                .len()
        };
        let worse = checked[2..].iter().filter(|pair| {
            let parts: Value = serde_json::from_str(pair["name"].as_str().unwrap()).unwrap();
            errors(&pair["name"]) > errors(&parts[0]) + errors(&parts[1])
        });
        let worse: Vec<&str> = worse.map(|pair| pair["name"].as_str().unwrap()).collect();
        reported.sort();
        assert_eq!(reported, worse, "seed {seed}");
        failing += worse.len();
    }
    assert!((20..340).contains(&failing), "the cells must both fail and pass: {failing}");
}

#[test]
fn a_layer_that_must_be_empty_is_checked_on_pairs() {
    let deck = "outline 4/0\ncheck WELLS: count(1/0 and 2/0) == 0";
    let wells = cell("A", [(-20, 100, 100, 900)]).boxes((2, 0), [(900, 100, 1020, 900)]);
    let (code, report) = library(&Run::deck(deck).cells([wells]), &[]);
    assert_eq!((code, abutments(&report).len()), (1, 2));
}

#[test]
fn pairs_that_no_rule_ran_on_are_not_called_safe() {
    let run =
        Run::deck("outline 4/0\ncheck N: count(1/0) <= 9").cells([cell("A", [(0, 0, 100, 100)])]);
    assert_eq!(library(&run, &[]).1["library"]["cells"][0]["safe_beside_others"], Value::Null);
    assert!(!run.run("library", &[]).says("1 on single cells only").stdout.contains("clean"));
}

#[test]
fn a_cell_of_the_library_may_hold_a_bare_one() {
    let via = Cell::new("VIA").boxes(METAL, [(400, 400, 500, 500)]);
    let run = Run::deck(SPACE).cells([via.clone(), cell("A", []).place("VIA", (0, 0))]);
    run.run("library", &[]).says("clean");
    let gallery = Cell::top().array("A", (2, 1), (1000, 0)).place("VIA", (5000, 0));
    let run = run.cells([via, cell("A", []).place("VIA", (0, 0)), gallery]);
    run.run("library", &[]).says("error[no-outline]: TOP");
}

/// The narrow gaps along the two cells' rails become one error, which must not make room for another.
#[test]
fn errors_that_merge_hide_no_new_one() {
    let metal = [(0, 300, 1000, 400), (0, 500, 1000, 600), (900, 600, 950, 700)];
    let (_, report) = library(&Run::deck(SPACE).cells([cell("A", metal)]), &[]);
    let [found] = abutments(&report) else { panic!("{report}") };
    let places = found["violations"].as_array().unwrap().iter().map(|it| place(&it["at"]));
    assert_eq!(Vec::from_iter(places), [(950, 600, 1050, 700)]);
}

/// The chain that ties the rails lies far from the seam, and the rows above it hang on one rail.
#[test]
fn a_macro_is_judged_by_all_that_ties_its_rails() {
    let rails = (0..4).map(|row| (0, 1000 * row - 50, 9000, 1000 * row + 50));
    let links = (0..3).map(|row| (4400, 1000 * row + 130, 4600, 1000 * row + 870));
    let large = Cell::new("MACRO").boxes(BOUNDARY, [(0, 0, 9000, 3000)]);
    let large = large.boxes(METAL, rails.chain(links));
    let run = Run::deck(two_masks("")).cells([large, chained("OPPOSITE", 2), chained("SAME", 1)]);
    let (_, report) = library(&run, &[]);
    let beside = |name: &str| {
        let pairs = abutments(&report).iter();
        pairs.filter(|found| found["first"] == "MACRO" && found["second"] == name).count()
    };
    assert_eq!([beside("OPPOSITE"), beside("SAME"), beside("MACRO")], [4, 0, 0]);
}
