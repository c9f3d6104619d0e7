//! Anchors, line ends, balance, local costs and the guard band.

use crate::support::*;

const MARKER: Layer = (2, 0);
const OTHER: Layer = (3, 0);
const BOUNDARY: Layer = (4, 0);
const ANCHORED: &str = "anchors = [marker, other], fix space";

/// Bars 70 nm apart, each in conflict with the next.
fn bars(count: i32) -> Vec<Rect> {
    (0..count).map(|i| (170 * i, 0, 170 * i + 100, 500)).collect()
}

#[test]
fn an_anchor_decides_the_colours_of_its_neighbours() {
    let bars = bars(3);
    let (report, masks) = Run::deck(two_masks(ANCHORED))
        .boxes(METAL, bars.clone())
        .boxes(OTHER, [(10, 10, 20, 20)])
        .masks();
    report.has_cost(0).has_graph(3, 2);
    assert_eq!(MASKS.map(|mask| masks.boxes(mask)), [vec![bars[1]], vec![bars[0], bars[2]]]);
}

#[test]
fn touching_an_anchor_is_not_overlapping_it() {
    let masks = Run::deck(two_masks(ANCHORED))
        .boxes(METAL, bars(1))
        .boxes(OTHER, [(100, 0, 120, 20)])
        .masks()
        .1;
    assert_eq!(masks.boxes(MASKS[0]), bars(1));
}

#[test]
fn contradicting_anchors_show_the_path_between_them() {
    let bars = bars(4);
    let run =
        Run::deck(two_masks(ANCHORED)).boxes(METAL, bars.clone()).boxes(MARKER, [bars[0], bars[3]]);
    let (report, masks) = run.masks();
    let path: Vec<Rect> =
        report.has_cost(1).violations()[0]["cycle"].as_array().unwrap().iter().map(place).collect();
    assert!([100, 270, 440].iter().all(|&x| path.contains(&(x, 0, x + 70, 500))), "{path:?}");
    assert!(masks.covers(MASKS[0], (0, 0)) && masks.covers(MASKS[0], (510, 0)));
    run.run("check", &[])
        .says("two anchors contradict each other along a path of 4 metal features");
}

#[test]
fn a_feature_on_both_anchors_is_an_error() {
    let run = Run::deck(two_masks(ANCHORED))
        .boxes(METAL, bars(1))
        .boxes(MARKER, [(0, 0, 9, 9)])
        .boxes(OTHER, [(0, 400, 9, 409)]);
    assert_eq!(run.check().places("anchor-clash"), bars(1));
}

#[test]
fn masks_as_their_own_anchors_give_the_same_errors() {
    let layout =
        [&TRIANGLE[..], &[(340, 0, 440, 100), (255, 175, 355, 275), (2000, 0, 2100, 100)]].concat();
    let (first, masks) = Run::deck(two_masks("fix space")).boxes(METAL, layout.clone()).masks();
    let again = Run::deck(two_masks(ANCHORED))
        .boxes(METAL, layout)
        .boxes(MARKER, masks.boxes(MASKS[0]))
        .boxes(OTHER, masks.boxes(MASKS[1]));
    assert_eq!(again.check().places("DP"), first.has_cost(2).places("DP"));
}

#[test]
fn line_ends_have_their_own_spaces() {
    let wire = (-500, 0, 0, 70);
    let (side_by_side, end_to_side, end_to_end) =
        (|d| (-500, 70 + d, 0, 140 + d), |d| (d, -200, d + 70, 300), |d| (d, 0, d + 500, 70));
    let corner_to_corner = |d| (d / 5 * 3, 70 + d / 5 * 4, 900, 140 + d / 5 * 4);
    for (to_side, to_tip) in [(110, 130), (80, 75)] {
        let deck = two_masks(&format!(
            "tip = 70nm, B-tip-to-side = {to_side}nm, B-tip-to-tip = {to_tip}nm"
        ));
        let neighbours: [(&dyn Fn(i32) -> Rect, i32); 4] = [
            (&side_by_side, 90),
            (&end_to_side, to_side),
            (&end_to_end, to_tip),
            (&corner_to_corner, to_tip),
        ];
        for (neighbour, limit) in neighbours {
            for (gap, conflicts) in [(limit - 1, 1), (limit, 0)] {
                Run::deck(&deck)
                    .boxes(METAL, [wire, neighbour(gap)])
                    .check()
                    .has_graph(2, conflicts);
            }
        }
    }
}

#[test]
fn an_end_wider_than_tip_is_a_side() {
    let deck = two_masks("tip = 70nm, B-tip-to-side = 110nm, B-tip-to-tip = 130nm");
    Run::deck(deck).boxes(METAL, [(-500, 0, 0, 71), (100, 0, 600, 71)]).check().has_graph(2, 0);
}

/// The conflicts of a shape that ends at x = 0 with its mirror image, `gap` away.
fn conflicts_with_twin(limits: &str, outline: &[Point], gap: i32) -> u64 {
    let twin: Vec<Point> = outline.iter().map(|&(x, y)| (gap - x, y)).collect();
    let cell = Cell::top().polygon(METAL, outline).polygon(METAL, &twin);
    Run::deck(two_masks(limits)).cells([cell]).check().graph()["conflicts"].as_u64().unwrap()
}

#[test]
fn a_line_end_is_where_the_outline_turns_back_within_tip() {
    let arc = |radius: f64, facets: i32, range: std::ops::Range<i32>| -> Vec<Point> {
        let angles = range.map(|i| std::f64::consts::TAU * f64::from(i) / f64::from(facets));
        angles
            .map(|it| {
                ((radius * (it.cos() - 1.0)).round() as i32, (radius * it.sin()).round() as i32)
            })
            .collect()
    };
    let chamfered = |half: i32, by: i32| {
        vec![(-500, -half), (-by, -half), (0, by - half), (0, half - by), (-by, half), (-500, half)]
    };
    let round = [arc(35.0, 16, -4..5), vec![(-500, 35), (-500, -35)]].concat();
    // With a smaller and with a greater space at line ends than B, which is 90.
    for (outline, limits) in [
        (chamfered(35, 20), [70, 130]),
        (round, [70, 130]),
        (arc(30.0, 8, 0..8), [70, 130]),
        (arc(500.0, 48, 0..48), [90, 90]),
        (arc(60.0, 24, 0..24), [90, 90]),
        (arc(80.0, 8, 0..8), [90, 130]),
        (chamfered(60, 30), [90, 130]),
    ] {
        for (space, limit) in [70, 130].into_iter().zip(limits) {
            let deck = format!("tip = 70nm, B-tip-to-side = {space}nm, B-tip-to-tip = {space}nm");
            let found = [limit - 1, limit].map(|gap| conflicts_with_twin(&deck, &outline, gap));
            assert_eq!(found, [1, 0], "{space} {outline:?}");
        }
    }
}

#[test]
fn the_order_of_shapes_does_not_decide_between_two_anchors() {
    let halves = [(0, 0, 100, 250), (0, 250, 100, 500)];
    for (order, neighbour) in [([0, 1], MARKER), ([1, 0], MARKER), ([0, 1], OTHER)] {
        let run = Run::deck(two_masks(ANCHORED)).boxes(METAL, order.map(|half| halves[half]));
        let run = run.boxes(MARKER, [(0, 0, 9, 9)]).boxes(OTHER, [(0, 400, 9, 409)]);
        let report = run.boxes(METAL, [bars(2)[1]]).boxes(neighbour, [bars(2)[1]]).check();
        assert_eq!(report.has_cost(0).graph()["unresolved"], 1);
    }
}

#[test]
fn balance_evens_out_the_areas() {
    let lone = [(0, 300), (1000, 300), (2000, 200), (3000, 200), (4000, 200)]
        .map(|(x, height)| (x, 0, x + 100, height));
    let (report, masks) = Run::deck(two_masks("balance = true")).boxes(METAL, lone).masks();
    assert_eq!(report.has_cost(0).graph()["shares"], serde_json::json!([0.5, 0.5]));
    assert_eq!(masks.boxes(MASKS[0]).iter().map(|rect| rect.3).sum::<i32>(), 600);
}

#[test]
fn within_sets_the_cost_and_avoid_forbids_the_fix() {
    let (lower_gap, upper_square) = ((120, 40, 130, 50), TRIANGLE[2]);
    for (fixes, marker, cost) in [
        ("fix space { cost = 5 }, fix space { cost = 2, within = marker }", lower_gap, 2),
        ("fix space { cost = 5 }, fix space { cost = 9, within = marker }", upper_square, 5),
        ("fix space { cost = 5, avoid = marker }", upper_square, 5),
    ] {
        let report =
            Run::deck(two_masks(fixes)).boxes(METAL, TRIANGLE).boxes(MARKER, [marker]).check();
        assert_eq!(report.has_cost(cost).places("odd-cycle"), [(100, 0, 170, 100)], "{fixes}");
    }
    let nowhere = Run::deck(two_masks("fix space { avoid = marker }"))
        .boxes(METAL, TRIANGLE)
        .boxes(MARKER, [(0, 0, 300, 300)]);
    nowhere.run("check", &[]).says("the deck allows no `fix space` at this gap");
}

#[test]
fn equally_good_gaps_are_listed() {
    let report = Run::deck(two_masks("fix space")).boxes(METAL, TRIANGLE).check();
    let fix = &report.violations()[0]["fix"];
    assert!(
        fix["alternatives"].as_array().unwrap().len() == 2 && fix.get("warning").is_none(),
        "{fix}"
    );
}

#[test]
fn a_gap_whose_opening_closes_another_cycle_is_flagged() {
    // A rail ties four squares to one mask. The middle two conflict, and the outer ones are exactly B away.
    let squares = [(0, 0, 100, 100), (190, 0, 290, 100), (360, 0, 460, 100), (550, 0, 650, 100)];
    let deck = two_masks("fix space { cost = 5 }, fix space { cost = 1, within = marker }");
    let run = Run::deck(deck)
        .boxes(METAL, squares)
        .boxes(METAL, [(0, 170, 650, 270)])
        .boxes(MARKER, [(320, 40, 330, 50)]);
    run.run("check", &[])
        .says("only closes another odd cycle, at (0.135, 0.05) or at (0.515, 0.05)");
}

#[test]
fn the_guard_band_exempts_what_crosses_the_outline() {
    let metal =
        [(-10, -50, 1010, 50), (44, 300, 144, 400), (45, 600, 145, 700), (900, 300, 1000, 400)];
    let run = Run::deck(two_masks("guard-band = 45nm")).boxes(METAL, metal);
    assert_eq!(run.run("check", &[]).says("error[no-outline]").code, 1);
    let report = run.boxes(BOUNDARY, [(0, 0, 1000, 1000)]).check();
    assert_eq!(report.places("guard-band"), [(0, 300, 44, 400), (1000, 300, 1000, 400)]);
}

#[test]
fn a_rail_is_exempt_only_along_the_side_that_it_crosses() {
    let intrusions = |metal: &[Rect]| {
        let run = Run::deck(two_masks("guard-band = 45nm")).boxes(BOUNDARY, [(0, 0, 1000, 1000)]);
        run.boxes(METAL, metal.iter().copied()).check().places("guard-band")
    };
    for rail in [(0, -85, 1000, 85), (-60, -85, 1060, 85)] {
        assert_eq!(intrusions(&[rail, (45, 0, 145, 955)]), []);
        assert_eq!(
            intrusions(&[rail, (20, 0, 120, 400), (900, 0, 1000, 300), (500, 0, 600, 960)]),
            [(0, 85, 20, 400), (500, 960, 600, 1000), (1000, 85, 1000, 300)]
        );
    }
    assert_eq!(intrusions(&[(0, -20, 1000, 20), (500, 0, 600, 400)]), []);
    // Wires that cross the left side: clear of the rest, near the bottom, and turning along it.
    assert_eq!(intrusions(&[(-50, 300, 400, 400)]), []);
    assert_eq!(intrusions(&[(-50, 30, 400, 130)]), [(0, 0, 400, 30)]);
    assert_eq!(intrusions(&[(-50, 300, 120, 400), (20, 300, 120, 800)]), [(0, 400, 20, 800)]);
}

#[test]
fn the_guard_band_holds_outside_the_outline_too() {
    let run = Run::deck(two_masks("guard-band = 45nm")).boxes(BOUNDARY, [(0, 0, 1000, 1000)]);
    let report =
        run.boxes(METAL, [(-110, 0, -10, 100), (-100, 300, 0, 400), (-145, 600, -45, 700)]).check();
    assert_eq!(report.places("guard-band"), [(-10, 0, 0, 100), (0, 300, 0, 400)]);
}

#[test]
fn a_wire_that_is_to_move_is_written_under_its_anchor() {
    let moves = "fix layer-move { to = 6/0, via = 7/0, via-size = 20nm }";
    for x in [0, 500, 990] {
        let run = Run::deck(two_masks(&format!("anchors = [marker, other]\n{moves}")));
        let run = run.boxes(METAL, [(0, 0, 1000, 65), (400, 135, 465, 200)]);
        let (report, masks) = run.boxes(OTHER, [(x, 0, x + 10, 65), (400, 135, 465, 200)]).masks();
        assert_eq!(report.graph()["fixes"]["layer-move"], 1);
        assert_eq!(masks.boxes(MASKS[0]), []);
    }
}
