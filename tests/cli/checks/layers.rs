//! Directions, edges, selection, holes, labels and faults.

use crate::support::*;

/// An L with a foot 40 high and an upright 60 wide.
const ELL: [Rect; 2] = [(0, 0, 300, 40), (0, 0, 60, 200)];

fn places(rule: &str, a: &[Rect], b: &[Rect]) -> Vec<Rect> {
    let run = Run::deck(format!("layer a = 1/0\nlayer b = optional(2/0)\ncheck R: {rule}"));
    run.boxes((1, 0), a.iter().copied()).boxes((2, 0), b.iter().copied()).check().places("R")
}

fn layer(expression: &str, a: &[Rect], b: &[Rect]) -> Vec<Rect> {
    places(&format!("count({expression}) == 0"), a, b)
}

#[test]
fn a_direction_limits_a_distance_to_one_axis() {
    assert_eq!(places("width(a, direction = vertical) >= 70nm", &ELL, &[]), [(60, 0, 300, 40)]);
    assert_eq!(places("width(a, direction = horizontal) >= 70nm", &ELL, &[]), [(0, 40, 60, 200)]);
    assert_eq!(places("width(a, direction = vertical) <= 40nm", &ELL, &[]), [(0, 0, 60, 200)]);
    assert_eq!(places("width(a, direction = vertical) <= 200nm", &ELL, &[]), []);
    assert_eq!(
        places(
            "enclosure(a, b, direction = horizontal) >= 10nm",
            &[(5, 5, 50, 50)],
            &[(0, 0, 60, 51)]
        ),
        [(0, 5, 5, 50)]
    );
}

#[test]
fn growing_and_shrinking_take_a_distance_for_each_side() {
    assert_eq!(layer("grow(a, x = 5nm, top = 7nm)", &ELL, &[]), [(-5, 0, 305, 207)]);
    assert_eq!(layer("grow(a, 3nm, left = 0nm)", &ELL, &[]), [(0, -3, 303, 203)]);
    assert_eq!(layer("shrink(a, bottom = 40nm)", &ELL, &[]), [(0, 40, 60, 200)]);
    assert_eq!(layer("shrink(a, x = 30nm)", &ELL, &[]), [(30, 0, 270, 40)]);
}

#[test]
fn edges_are_chosen_cut_and_grown() {
    assert_eq!(
        layer("edges(a, convex-ends == 2, length < 100nm, shoulder > 40nm)", &ELL, &[]),
        [(0, 200, 60, 200), (300, 0, 300, 40)]
    );
    let (foot, cover) =
        ("edges(a, horizontal, length == 300nm)", [(100, -10, 150, 0), (150, -5, 170, 5)]);
    assert_eq!(layer(&format!("{foot} and b"), &ELL, &cover), [(100, 0, 170, 0)]);
    assert_eq!(layer(&format!("{foot} not b"), &ELL, &cover), [(0, 0, 100, 0), (170, 0, 300, 0)]);
    assert_eq!(layer(&format!("{foot} and edges(b)"), &ELL, &cover), [(100, 0, 150, 0)]);
    assert_eq!(
        layer(&format!("grow({foot}, outward = 9nm, along = 2nm)"), &ELL, &[]),
        [(-2, -9, 302, 0)]
    );
    assert_eq!(
        layer("b interacting edges(a, vertical)", &ELL, &[(300, 40, 310, 50), (100, -9, 110, 9)]),
        [(300, 40, 310, 50)]
    );
}

#[test]
fn an_end_of_line_space_is_one_line() {
    let rule =
        "separation(edges(a, length < 50nm, convex-ends == 2), a, metric = projected) >= 80nm";
    assert_eq!(
        places(rule, &[(0, 0, 300, 40), (370, -99, 470, 99), (0, 100, 200, 160)], &[]),
        [(300, 0, 370, 40)]
    );
}

#[test]
fn features_are_chosen_by_their_properties_and_neighbours() {
    let (square, bar) = ((400, 0, 450, 50), (500, 0, 554, 20));
    let (a, b) = ([ELL[0], ELL[1], square, bar], [(450, 0, 500, 10), (410, 10, 420, 20)]);
    for (expression, expected) in [
        ("select(a, square)", vec![square]),
        ("select(a, rectangle, square == false)", vec![bar]),
        ("select(a, area < 2500nm2)", vec![bar]),
        ("select(a, box-width(modulo = 27nm) == 0nm)", vec![bar]),
        ("select(a, corners == 6, perimeter == 1um)", vec![(0, 0, 300, 200)]),
        ("select(a, neighbours(b) == 2)", vec![square]),
        ("a covering b", vec![square]),
        ("a overlapping b", vec![square]),
        ("a touching b", vec![bar]),
        ("a clear-of b", vec![(0, 0, 300, 200)]),
        ("boxes(a) not a", vec![(60, 40, 300, 200)]),
        ("corners(a, 2nm, angle == 270deg)", vec![(58, 38, 62, 42)]),
    ] {
        assert_eq!(layer(expression, &a, &b), expected, "{expression}");
    }
    assert_eq!(places("box-width(a, modulo = 50nm) == 0nm", &a, &[]), [bar]);
}

#[test]
fn a_hole_is_the_empty_space_that_a_feature_encloses() {
    let ring =
        [(0, 0, 100, 10), (0, 90, 100, 100), (0, 0, 10, 100), (90, 0, 100, 100), (40, 40, 60, 60)];
    assert_eq!(places("area(holes(a)) >= 6001nm2", &ring, &[]), [(10, 10, 90, 90)]);
    assert_eq!(places("area(holes(a)) >= 6000nm2", &ring, &[]), []);
    assert_eq!(places("area(filled(a)) == 10000nm2", &ring, &[]), []);
}

#[test]
fn pitches_and_tracks() {
    let gates = [0, 54, 110, 400].map(|x| (x, 0, x + 20, 200));
    assert_eq!(
        places("pitch(a, direction = horizontal) == 54nm", &gates, &[]),
        [(74, 0, 110, 200)]
    );
    assert_eq!(
        places("pitch(a, direction = horizontal, up-to = 1um) <= 56nm", &gates, &[]),
        [(130, 0, 400, 200)]
    );
    assert_eq!(places("off-track(a, x = 54nm, offset = 10nm) == 0", &gates, &[]), gates[2..]);
}

#[test]
fn overlap_abutting_and_faults() {
    let (a, b) = ([(0, 0, 100, 50)], [(90, 0, 200, 50), (-50, 0, 0, 50)]);
    assert_eq!(
        places("overlap(a, b, metric = projected, abutting = true) >= 20nm", &a, &b),
        [(90, 0, 100, 50)]
    );
    assert_eq!(places("separation(a, b) >= 5nm", &a, &b).len(), 1);
    assert_eq!(places("separation(a, b, abutting = true) >= 5nm", &a, &b), []);
    assert_eq!(layer("a covering faults(space(b, metric = projected) >= 91nm)", &a, &b), a);
}

#[test]
fn labels_choose_features_by_text_and_layer() {
    let wires = [0, 100, 200].map(|y| (0, y, 500, y + 50));
    let child = Cell::new("PIN").label((1, 5), (0, 0), "D[1]");
    let top = Cell::top()
        .boxes(METAL, wires)
        .place("PIN", (9, 9))
        .label((1, 0), (9, 109), "D1")
        .label((7, 0), (9, 209), "D[2]");
    let deck = "check A: count(labelled(1/0, \"D[?]\")) == 0\ncheck B: count(labelled(1/0, \"D**\", on = 7/0)) == 0";
    let report = Run::deck(deck).cells([child, top]).check();
    assert_eq!([report.places("A"), report.places("B")], [[wires[0]], [wires[2]]]);
}

#[test]
fn an_optional_layer_may_be_empty_without_a_warning() {
    let run = |layer| {
        Run::deck(format!("check R: separation(1/0, {layer}) >= 9nm"))
            .boxes(METAL, ELL)
            .run("check", &[])
            .stdout
    };
    assert!(run("2/0").contains("empty-layer") && !run("optional(2/0)").contains("empty-layer"));
}

#[test]
fn polygons_and_edges_are_not_mixed_up() {
    for (statement, cause) in [
        ("device edges(1/0)", "expected polygons"),
        ("check R: area(edges(1/0)) >= 1nm2", "expected polygons"),
        ("layer x = edges(1/0) or 2/0", "edges on both sides"),
        ("layer x = 2/0 and edges(1/0)", "between polygons and edges"),
        ("layer x = grow(edges(1/0), x = 1nm)", "`outward`"),
        ("layer x = grow(edges(1/0), along = 1nm)", "needs `inward` or `outward`"),
        ("layer x = shrink(edges(1/0), 1nm)", "expected polygons"),
        ("layer x = select(1/0, length > 1nm)", "unknown property"),
        ("layer x = select(edges(1/0), convex-ends == 2)", "unknown property"),
        ("layer x = select(1/0, area > 1nm)", "expected an area"),
        ("layer x = select(1/0, area)", "expected a comparison"),
        ("layer x = faults(space(1/0) < 1nm)", "expected a rule"),
        ("check R: space(edges(1/0)) <= 1nm", "cannot be compared"),
        ("check R: space(edges(1/0), wider-than = 1nm) >= 1nm", "polygons for this option"),
        ("check R: space(1/0, nets = same) >= 1nm", "has no nets"),
    ] {
        Run::deck(statement).psmdrc(&["plan", "deck.rule"]).is_refused(cause);
    }
}
