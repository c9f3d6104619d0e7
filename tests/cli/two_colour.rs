//! `dark-field` and `double-patterning`: what conflicts, what it costs, and the masks.

use crate::support::*;

fn spaced() -> Run {
    Run::deck(two_masks("fix space"))
}

#[test]
fn three_mutual_neighbours_need_one_fix() {
    let report = spaced().boxes(METAL, TRIANGLE).check();
    report.has_graph(3, 3).has_cost(1);
    assert_eq!(
        (&report.graph()["unresolved"], &report.graph()["fixes"]["space"]),
        (&1.into(), &1.into())
    );
    let mut gaps: Vec<Rect> =
        report.violations()[0]["cycle"].as_array().unwrap().iter().map(place).collect();
    gaps.sort_unstable();
    assert_eq!(gaps, [(85, 100, 100, 175), (100, 0, 170, 100), (170, 100, 185, 175)]);
}

#[test]
fn neighbours_alternate_and_a_lone_feature_takes_the_first_mask() {
    let bars = [0, 170, 340, 2000].map(|x| (x, 0, x + 100, 500));
    let (report, masks) = spaced().boxes(METAL, bars).masks();
    report.has_graph(4, 2).has_cost(0);
    assert_eq!(
        MASKS.map(|mask| masks.boxes(mask)),
        [vec![bars[0], bars[2], bars[3]], vec![bars[1]]]
    );
    assert!(masks.boxes(METAL).is_empty());
}

#[test]
fn a_conflict_is_strictly_nearer_than_the_limit() {
    // 54 by 72 is exactly 90 across.
    for ((x, y), conflicts) in
        [((90, -100), 0), ((89, -100), 1), ((54, 72), 0), ((54, 71), 1), ((70, 70), 0)]
    {
        spaced()
            .boxes(METAL, [(-100, -100, 0, 0), (x, y, x + 100, y + 100)])
            .check()
            .has_graph(2, conflicts);
    }
}

#[test]
fn a_corner_is_measured_exactly_against_a_slanted_edge() {
    // The edge 3x + 4y = 0 is 90 from (54, 72), however far it runs.
    for (y, conflicts) in [(72, 0), (71, 1)] {
        for far in [1000, 500_000_000] {
            let slope = Cell::top()
                .polygon(METAL, &[(4 * far, -3 * far), (-4 * far, 3 * far), (-4 * far, -3 * far)]);
            spaced()
                .cells([slope.boxes(METAL, [(54, y, 200, 200)])])
                .check()
                .has_graph(2, conflicts);
        }
    }
}

#[test]
fn a_limit_between_two_database_units_is_not_rounded() {
    for (limit, conflicts) in [("90.001nm", 1), ("90nm", 0), ("89.999nm", 0)] {
        let deck = two_masks("").replace("90nm", limit);
        Run::deck(deck)
            .boxes(METAL, [(0, 0, 100, 100), (190, 0, 290, 100)])
            .check()
            .has_graph(2, conflicts);
    }
}

#[test]
fn shapes_that_share_a_point_are_one_feature_and_never_conflict() {
    let hook = [(0, 0, 100, 500), (100, 500, 170, 600), (170, 0, 270, 500), (20, 20, 40, 40)];
    spaced().boxes(METAL, hook).check().has_graph(1, 0).has_cost(0);
}

#[test]
fn a_feature_in_a_hole_is_a_neighbour() {
    let ring = [(0, 0, 440, 100), (0, 340, 440, 440), (0, 0, 100, 440), (340, 0, 440, 440)];
    spaced().boxes(METAL, ring).boxes(METAL, [(170, 170, 270, 270)]).check().has_graph(2, 1);
}

#[test]
fn nearer_than_little_b_is_an_error_whatever_the_colours() {
    let report =
        spaced().boxes(METAL, [(0, 0, 100, 100), (164, 0, 264, 100), (329, 0, 429, 100)]).check();
    assert_eq!(report.has_cost(0).places("too-close"), [(100, 0, 164, 100)]);
    assert_eq!(report.graph()["unresolved"], 0);
    assert_eq!(
        (&report.violations()[0]["measured"], &report.violations()[0]["deck"]["line"]),
        (&64.0.into(), &7.into())
    );
}

#[test]
fn a_conflict_without_a_declared_fix_is_an_error_without_one() {
    let report = Run::deck(two_masks("")).boxes(METAL, TRIANGLE).check();
    assert_eq!(report.has_cost(0).graph()["unresolved"], 1);
    assert!(report.violations()[0].get("fix").is_none());
}

#[test]
fn costs_may_be_fractions() {
    let report = Run::deck(two_masks("fix space { cost = 2.5 }")).boxes(METAL, TRIANGLE).check();
    assert_eq!(
        [
            &report.graph()["cost"],
            &report.graph()["lower_bound"],
            &report.violations()[0]["fix"]["cost"]
        ],
        [2.5; 3]
    );
}

#[test]
fn four_contacts_with_crossing_diagonals_need_two_fixes() {
    let deck = "layer contact = 1/0\ndark-field CT on contact { b = 50nm, B = 130nm, phases = [1/101, 1/102], fix space }";
    let contacts = [(0, 0), (140, 0), (0, 140), (140, 140)].map(|(x, y)| (x, y, x + 65, y + 65));
    Run::deck(deck).boxes(METAL, contacts).check().has_graph(4, 6).has_cost(2);
}

#[test]
fn the_graph_may_be_on_a_derived_layer() {
    for (expression, features) in [
        ("metal and marker", 2),
        ("metal not marker", 2),
        ("metal or marker", 2),
        ("metal xor marker", 2),
        ("metal interacting marker", 2),
        ("metal inside marker", 1),
        ("metal outside marker", 1),
        ("grow(metal, 100nm)", 1),
        ("shrink(metal, 60nm)", 1),
        ("1/*", 4),
    ] {
        let deck = format!(
            "layer metal = 1/0\nlayer marker = 2/0\ndark-field G on {expression} {{ b = 1nm, B = 2nm, phases = [9/1, 9/2] }}"
        );
        let metal = [(0, 0, 100, 100), (300, 0, 400, 100), (600, 0, 800, 200)];
        let run = Run::deck(deck)
            .boxes(METAL, metal)
            .boxes((2, 0), [(-50, -50, 350, 150)])
            .boxes((1, 7), [(2000, 0, 2100, 100)]);
        assert_eq!(run.check().graph()["features"], features, "{expression}");
    }
}

#[test]
fn growing_by_a_fraction_of_a_unit_is_refused() {
    let deck = "dark-field G on grow(1/0, 0.5nm) { b = 1nm, B = 2nm, phases = [9/1, 9/2] }";
    Run::deck(deck)
        .boxes(METAL, TRIANGLE)
        .run("check", &[])
        .is_refused("not a whole number of the layout's database units");
}
