//! Pairs that `library` passes without running a rule must pass when placed.

use std::collections::BTreeSet;

use super::*;

const CHECKS: &str = "
check SPACE: space(other) >= 70nm
check WIDTH: width(other or marker) >= 60nm
check APART: separation(marker, other, abutting = true) >= 50nm
check COVER: enclosure(other overlapping marker, marker) >= 10nm
check CROSS: count(other and marker) == 0
check BARE: count((grow(other, 30nm) and marker) not metal) == 0
check LONG: space(edges(metal, length >= 1000nm)) >= 600nm
check SIZE: area(other) <= 0.008um2
check NEXT: count(other interacting marker) == 0
connect marker, other, metal
check ANTENNA: antenna(metal, marker) <= 1
";

#[test]
fn each_rule_fails_just_the_pairs_that_fail_when_placed() {
    let (mut failing, mut passing) = (BTreeSet::new(), BTreeSet::new());
    for seed in 0..12 {
        let fixes = ["fix space", "fix stitch { overlap = 20nm, width = 65nm }"];
        let (deck, mut random) =
            (two_masks(fixes[seed % 2]) + CHECKS, fastrand::Rng::with_seed(seed as u64));
        let sizes = [("A", (400, 600)), ("B", (620, 600)), ("C", (400, 600))];
        let mut draw = |(name, (width, height)): (&str, Point)| {
            let mut boxes = |count, [across, up]: [i32; 2], tallest| -> Vec<Rect> {
                let mut one = |_| {
                    let tall = random.i32(80..=tallest);
                    let (x, y) = (
                        random.i32(across..width - across - 80),
                        random.i32(up..height - up - tall),
                    );
                    (x + 7, y - 3, x + 87, y + tall - 3)
                };
                (0..count).map(&mut one).collect()
            };
            let rails = [-3, height - 3].map(|y| (7, y - 40, width + 7, y + 40));
            Cell::new(name)
                .boxes(BOUNDARY, [(7, -3, width + 7, height - 3)])
                .boxes(METAL, rails.into_iter().chain(boxes(2, [33, 106], 380)))
                .boxes((2, 0), boxes(1, [-40, -40], 400))
                .boxes((3, 0), boxes(2, [-40, -40], 80))
        };
        let mut cells = Vec::from(sizes.map(&mut draw));
        let (_, found) = library(&Run::deck(&deck).cells(cells.clone()), &[]);
        cells.extend(placed_pairs(&sizes));
        let checked = Run::deck(&deck).cells(cells).report("check", &["--cell", "*"]).0;
        let checked = checked["cells"].as_array().unwrap();
        let breaks = |found: &Value, rule: &str| {
            let mut violations = found["violations"].as_array().unwrap().iter();
            violations.any(|it| it["rule"] == rule && it["severity"] == "error")
        };
        let rules = CHECKS
            .lines()
            .filter_map(|line| line.strip_prefix("check ")?.split(':').next())
            .chain(["DP"]);
        for (rule, pair) in rules.flat_map(|rule| checked[3..].iter().map(move |it| (rule, it))) {
            let parts: Value = serde_json::from_str(pair["name"].as_str().unwrap()).unwrap();
            let is_in_it = |cell: &&Value| [&parts[0], &parts[1]].contains(&&cell["name"]);
            if !checked[..3].iter().filter(is_in_it).any(|cell| breaks(cell, rule)) {
                let fails =
                    abutments(&found).iter().any(|it| pair["name"] == key(it) && breaks(it, rule));
                assert_eq!(fails, breaks(pair, rule), "seed {seed}: {rule} in {parts}");
                if fails {
                    failing.insert(rule)
                } else {
                    passing.insert(rule)
                };
            }
        }
    }
    assert_eq!([failing.len(), passing.len()], [11, 11], "each must fail and pass: {failing:?}");
}

#[test]
fn a_rule_that_tells_one_side_from_the_other_is_run_every_way_round() {
    let drawn = |a: Rect, b: Rect| cell("A", [a]).boxes((2, 0), [b]);
    let failing = |side: &str, drawn: Cell| {
        let deck = format!("outline 4/0\ncheck N: count(grow(1/0, {side} = 60nm) and 2/0) == 0");
        let run = Run::deck(deck).cells([drawn]);
        assert_eq!(run.run("check", &[]).code, 0);
        abutments(&library(&run, &[]).1).iter().map(key).collect::<Vec<_>>()
    };
    let ends = || drawn((20, 400, 100, 500), (900, 400, 980, 500));
    assert_eq!(failing("left", ends()), [r#"["A","A","right",[false,false]]"#]);
    assert_eq!(failing("right", ends()), [r#"["A","A","right",[true,true]]"#]);
    // Every other row is upside down.
    assert_eq!(failing("top", drawn((400, 500, 500, 600), (400, 400, 500, 480))).len(), 12);
}

#[test]
fn edges_to_keep_apart_are_listed_for_a_placer() {
    let run = edge_and_safe();
    run.run("library", &["--keep-apart", "apart.csv"]);
    assert_eq!(
        run.read("apart.csv"),
        b"first,first_edge,second,second_edge,rules\nEDGE,right,EDGE,right,S\n"
    );
}

#[test]
fn slopes_and_grids_are_checked_in_mirror_images() {
    let chamfered = [(150, 200), (300, 200), (300, 400), (200, 400), (150, 350)];
    let failing = |check: &str, width: i32| {
        let cell = Cell::new("A").boxes(BOUNDARY, [(0, 0, width, 1000)]).polygon(METAL, &chamfered);
        let run = Run::deck(format!("grid 5nm\noutline 4/0\ncheck C: {check} == 0")).cells([cell]);
        assert_eq!(run.run("check", &[]).code, 0);
        abutments(&library(&run, &[]).1).len()
    };
    assert_eq!(failing("count(edges(1/0, angle == 135deg))", 1000), 12);
    assert_eq!(failing("count(select(edges(1/0), angle > 90deg))", 1000), 12);
    assert_eq!(failing("count(edges(1/0, angle == 30deg))", 1000), 0);
    assert_eq!(failing("off-grid(1/0)", 1000), 0);
    // Only cells one above the other, neither mirrored, stay on the grid.
    assert_eq!(failing("off-grid(1/0)", 1002), 10);
}
