//! Critical features, their shifters, and the two exposures.

use crate::support::*;

const POLY: Layer = METAL;
const MARKER: Layer = (2, 0);
const OTHER: Layer = (3, 0);
const TRIM: Layer = (1, 103);
const GATE: Rect = (0, 0, 50, 400);
/// A bar over two gates: its lower shifter meets shifters of both phases.
const ODD: [Rect; 3] = [GATE, (210, 0, 260, 400), (-100, 520, 360, 570)];

fn bright(settings: &str) -> Run {
    bright_after("", settings)
}

fn bright_after(statements: &str, settings: &str) -> Run {
    Run::deck(format!(
        "{statements}\nlayer poly = 1/0\nlayer marker = 2/0\nlayer other = 3/0\nbright-field PSM on poly {{
            critical-width = 50nm, shifter-width = 80nm, shifter-extension = 25nm, shifter-space = 50nm
            trim-margin = 20nm, phases = [1/101, 1/102], trim = 1/103
            {settings}
        }}"
    ))
}

#[test]
fn a_gate_lies_between_opposite_shifters_under_the_trim() {
    let (report, masks) = bright("").boxes(POLY, [GATE]).masks();
    report.has_graph(1, 0).has_cost(0);
    let mut shifters = MASKS.map(|phase| masks.boxes(phase));
    shifters.sort();
    assert_eq!(shifters, [[(-80, -25, 0, 425)], [(50, -25, 130, 425)]]);
    assert_eq!(masks.boxes(TRIM), [(-20, 0, 70, 400)]);
}

#[test]
fn critical_means_narrow_and_longer_than_wide() {
    for (shape, features) in
        [((0, 0, 51, 400), 0), ((0, 0, 50, 50), 0), ((0, 0, 50, 51), 1), ((0, 0, 400, 30), 1)]
    {
        bright("").boxes(POLY, [shape]).check().has_graph(features, 0);
    }
    // A pad in the middle leaves two critical stretches, and takes its room from their shifters.
    let (report, masks) = bright("").boxes(POLY, [GATE, (-30, 150, 80, 250)]).masks();
    assert_eq!(report.graph()["features"], 2);
    assert!(
        MASKS.iter().all(|&phase| !masks.covers(phase, (60, 160)))
            && MASKS.iter().any(|&phase| masks.covers(phase, (100, 160)))
    );
}

#[test]
fn shifters_link_when_strictly_nearer_than_their_space() {
    for (gap, links) in [(50, 0), (49, 1), (0, 1), (-40, 1)] {
        let x = 50 + 160 + gap;
        let (report, masks) = bright("").boxes(POLY, [GATE, (x, 0, x + 50, 400)]).masks();
        report.has_graph(2, links).has_cost(0);
        assert!(
            links == 0 || masks.covers(MASKS[0], (50, 0)) == masks.covers(MASKS[0], (x - 1, 0))
        );
    }
}

#[test]
fn spacing_and_widening_are_traded_at_their_costs() {
    let fixes =
        |widen: u32| format!("fix space {{ cost = 2 }}, fix widen {{ cost = {widen}, to = 60nm }}");
    assert_eq!(bright(&fixes(5)).boxes(POLY, ODD).check().has_cost(4).graph()["fixes"]["space"], 2);
    let run = bright(&fixes(3)).boxes(POLY, ODD);
    let (report, masks) = run.masks();
    assert_eq!(report.has_cost(3).places("odd-cycle"), [ODD[2]]);
    assert!(
        MASKS.iter().all(|&phase| !masks.covers(phase, (0, 600))),
        "a feature to be widened has no shifters"
    );
    run.run("check", &[]).says("widen the 50nm feature at (0.13, 0.545) to 60nm (cost 3)");
}

#[test]
fn timing_critical_gates_are_dear_or_forbidden_to_widen() {
    for (widen, cost) in [
        ("fix widen { cost = 3, to = 60nm, avoid = marker }", 4),
        ("fix widen { cost = 3, to = 60nm }, fix widen { cost = 9, within = marker }", 4),
        ("fix widen { cost = 3, to = 60nm }, fix widen { cost = 1, within = marker }", 1),
    ] {
        bright(&format!("fix space {{ cost = 2 }}, {widen}"))
            .boxes(POLY, ODD)
            .boxes(MARKER, [(0, 500, 20, 600)])
            .check()
            .has_cost(cost);
    }
}

#[test]
fn within_keeps_only_the_gates() {
    bright("within = marker")
        .boxes(POLY, ODD)
        .boxes(MARKER, [(-50, 100, 400, 300)])
        .check()
        .has_graph(2, 1)
        .has_cost(0);
}

#[test]
fn an_anchor_sets_the_phase_of_a_shifter() {
    for x in [-40, 90] {
        let masks = bright("anchors = [marker, other]")
            .boxes(POLY, [GATE])
            .boxes(MARKER, [(x, 0, x + 10, 10)])
            .masks()
            .1;
        assert!(masks.covers(MASKS[0], (x, 0)) && masks.covers(MASKS[1], (50 - x, 0)));
    }
}

#[test]
fn a_shifter_under_both_anchors_is_an_error() {
    for second in [(-200, -100, 250, 500), (50, -25, 130, 425), (60, 0, 70, 10)] {
        let run = bright("anchors = [marker, other]").boxes(POLY, [GATE]).boxes(OTHER, [second]);
        let report = run.boxes(MARKER, [(50, -25, 130, 425)]).check();
        assert_eq!(report.places("anchor-clash").len(), 1);
        assert_eq!(report.graph()["unresolved"], 1);
    }
}

#[test]
fn a_slanted_shifter_follows_an_anchor_that_merging_has_rounded() {
    let lines = [
        [(155, 27), (151, 34), (343, 160), (347, 153)],
        [(179, 3), (171, 13), (382, 166), (390, 155)],
    ];
    let deck = "bright-field PSM on 1/0 { critical-width = 30nm, shifter-width = 20nm, shifter-extension = 10nm
        shifter-space = 10nm, phases = [1/101, 1/102], anchors = [2/0, 3/0], fix space }";
    let first = [
        [(157, 4), (146, 21), (251, 90), (347, 153), (356, 159), (361, 151), (174, 15)].to_vec(),
        [(182, -20), (170, -3), (179, 3), (285, 79), (399, 161), (411, 144)].to_vec(),
    ];
    let second = [
        (162, 7),
        (150, 24),
        (155, 27),
        (347, 153),
        (343, 160),
        (335, 155),
        (295, 129),
        (247, 97),
        (151, 34),
        (142, 28),
        (131, 45),
        (341, 183),
        (350, 169),
        (379, 189),
        (391, 172),
        (382, 166),
        (277, 90),
    ];
    let cell = lines.iter().fold(Cell::top(), |cell, line| cell.polygon(POLY, line));
    let cell = first.iter().fold(cell, |cell, ring| cell.polygon(MARKER, ring));
    let report = Run::deck(deck).cells([cell.polygon(OTHER, &second)]).check();
    assert_eq!((report.places("odd-cycle").len(), report.places("anchor-clash")), (1, vec![]));
}

#[test]
fn widening_is_weighed_against_a_move() {
    // Each line has both its shifters anchored alike, so it must go, and only one may move.
    let lines = |moved: u32| {
        let fixes = format!(
            "anchors = [marker, other], fix widen {{ cost = 5, to = 60nm }}
            fix layer-move {{ cost = {moved}, to = upper, via = 7/0, via-size = 20nm }}"
        );
        let run = bright_after("layer upper = 6/0\ncheck S: space(upper) >= 400nm", &fixes);
        let run = run.boxes(POLY, [GATE, (300, 0, 350, 400)]).boxes(MARKER, [(-80, 0, 430, 10)]);
        let graph = run.check().graph().clone();
        (graph["cost"].clone(), graph["lower_bound"].clone(), graph["optimal"].clone())
    };
    assert_eq!(lines(9), (10.into(), 10.into(), true.into()));
    assert_eq!(lines(1), (6.into(), 6.into(), true.into()));
}

#[test]
fn a_crowded_shifter_is_an_error() {
    let beside = |gap: i32| bright("").boxes(POLY, [GATE, (50 + gap, -100, 400, 500)]).check();
    assert!(beside(80).violations().is_empty());
    assert_eq!(
        (beside(60).places("no-shifter-room"), beside(60).places("sliver-shifter")),
        (vec![(110, 0, 130, 400)], vec![])
    );
    let report = beside(20);
    assert_eq!(report.places("sliver-shifter"), [(50, -25, 70, 425)]);
    assert!(report.violations().iter().all(|found| found["severity"] == "error"));
}

#[test]
fn a_sliver_that_another_shifter_fills_out_is_none() {
    // The pad leaves a finger 10 nm wide at the end of the gate's right shifter.
    let run = bright("").boxes(POLY, [GATE, (-80, 400, 120, 600)]);
    assert_eq!(run.check().places("PSM"), [(120, 400, 130, 425)]);
    assert_eq!(run.boxes(POLY, [(200, 0, 250, 600)]).check().places("PSM"), []);
}

/// The corners of a wire that turns about the origin from one angle to another, in degrees.
fn curve(radius: f64, width: f64, degrees: f64, facets: i32) -> Vec<Point> {
    let corner = |radius: f64, index: i32| {
        let (sin, cos) = (degrees * f64::from(index) / f64::from(facets)).to_radians().sin_cos();
        ((radius * cos).round() as i32, (radius * sin).round() as i32)
    };
    let outer = (0..=facets).map(|index| corner(radius + width, index));
    outer.chain((0..=facets).rev().map(|index| corner(radius, index))).collect()
}

/// The critical features, links and sorted codes, which must be the same in all eight orientations.
#[track_caller]
fn in_any_orientation(settings: &str, outline: &[Point]) -> (u64, u64, Vec<String>) {
    let turned = (0..8).map(|index| {
        let turn = Turn { mirrored: index > 3, degrees: f64::from(index * 90), ..Turn::NONE };
        Cell::new(format!("T{index}")).place_turned("A", (index * 7, -13), turn)
    });
    let cell = Cell::new("A").polygon(POLY, outline).boxes(MARKER, [(9000, 0, 9100, 100)]);
    let report = bright(settings).cells(turned.chain([cell])).check();
    let verdicts = report.0["cells"].as_array().unwrap().iter().map(|cell| {
        let found = cell["violations"].as_array().unwrap().iter();
        let mut codes: Vec<_> = found.map(|it| it["code"].as_str().unwrap().to_owned()).collect();
        codes.sort();
        let count = |key: &str| cell["graphs"][0][key].as_u64().unwrap();
        (count("features"), count("conflicts"), codes)
    });
    let verdicts: Vec<_> = verdicts.collect();
    assert!(verdicts.iter().all(|it| *it == verdicts[0]), "{outline:?}: {verdicts:?}");
    verdicts[7].clone()
}

#[test]
fn a_narrow_line_without_parallel_sides_is_an_error() {
    let jogs = (0..8).flat_map(|step| [(30 * step, 4 * step), (30 * step + 30, 4 * step)]);
    let jogged = jogs.clone().chain(jogs.rev().map(|(x, y)| (x, y + 40))).collect();
    for outline in [
        vec![(0, 0), (400, 0), (400, 50), (0, 40)],
        vec![(0, 0), (1000, 0), (1000, 50), (0, 49)],
        vec![(0, 0), (900, -40), (900, 80), (0, 30)],
        curve(300.0, 45.0, 90.0, 16),
        curve(300.0, 50.0, 270.0, 200),
        jogged,
    ] {
        assert_eq!(in_any_orientation("", &outline), (0, 0, vec!["unshifted".into()]));
        assert_eq!(in_any_orientation("within = marker", &outline), (0, 0, vec![]));
    }
}

#[test]
fn corners_bends_and_pads_need_no_shifters() {
    let disc = |radius, facets| curve(0.0, radius, 360.0, facets)[..facets as usize].to_vec();
    let round_end = curve(0.0, 25.0, 180.0, 12)[..13].to_vec();
    for (outline, features) in [
        (vec![(0, 0), (400, 0), (400, 50), (50, 50), (50, 400), (0, 400)], 2),
        (vec![(0, 0), (400, 0), (700, 300), (664, 336), (378, 50), (0, 50)], 2),
        (
            vec![
                (0, 0),
                (400, 0),
                (450, -50),
                (600, -50),
                (600, 100),
                (450, 100),
                (400, 50),
                (0, 50),
            ],
            1,
        ),
        (vec![(0, 0), (400, 0), (400, 400)], 0),
        ([round_end, vec![(-25, -400), (25, -400)]].concat(), 1),
        (disc(24.0, 8), 0),
        (disc(24.0, 11), 0),
        (disc(25.0, 32), 0),
        (curve(300.0, 55.0, 90.0, 16), 0),
    ] {
        let (found, _, codes) = in_any_orientation("", &outline);
        assert_eq!((found, codes), (features, vec![]), "{outline:?}");
    }
}

#[test]
fn a_slanted_gate_that_rounding_has_widened_is_still_critical() {
    for outline in [
        [(18, -18), (318, 282), (282, 318), (-18, 18)],
        [(18, -18), (318, 283), (283, 318), (-18, 18)],
    ] {
        assert_eq!(in_any_orientation("", &outline), (1, 0, vec![]));
    }
    assert_eq!(in_any_orientation("", &[(19, -19), (319, 281), (281, 319), (-19, 19)]).0, 0);
}

#[test]
fn no_turn_or_mirroring_changes_a_verdict() {
    let (mut rng, mut features) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..25 {
        let (mut x, mut y, mut sides) = (0, 0, [Vec::new(), Vec::new()]);
        for _ in 0..6 {
            sides[0].push((x, y));
            sides[1].insert(0, (x, y + [45, 50, 50, 70][rng.usize(..4)]));
            let step = rng.i32(20..200);
            (x, y) = (x + step, y + step * rng.i32(-1..=1));
        }
        features += in_any_orientation("fix space", &sides.concat()).0;
    }
    assert!(features > 20, "{features}");
}

#[test]
fn what_the_layer_cuts_off_is_no_part_of_a_shifter() {
    let masks = bright("within = marker")
        .boxes(POLY, [GATE, (90, -100, 100, 500)])
        .boxes(MARKER, [GATE])
        .masks()
        .1;
    assert_eq!(
        [(80, 200), (110, 200)].map(|point| MASKS.iter().any(|&phase| masks.covers(phase, point))),
        [true, false]
    );
}

#[test]
fn slanted_gates_get_slanted_shifters() {
    for degrees in [45.0_f64, 30.0, -17.0] {
        let turn = Turn { degrees, ..Turn::NONE };
        let cells = [
            Cell::new("GATE").boxes(POLY, [(0, 0, 400, 48)]),
            Cell::top().place_turned("GATE", (0, 0), turn),
        ];
        let (report, masks) = bright("").cells(cells).masks();
        assert!(report.has_graph(1, 0).violations().is_empty());
        let (sin, cos) = degrees.to_radians().sin_cos();
        let phases = |y: f64| {
            MASKS.map(|phase| {
                masks
                    .covers(phase, ((200.0 * cos - y * sin) as i32, (200.0 * sin + y * cos) as i32))
            })
        };
        assert_eq!([-85.0, 24.0, 133.0].map(phases), [[false; 2]; 3], "{degrees}");
        assert!(
            phases(-4.0) == phases(-76.0)
                && phases(-4.0).map(|on| !on) == phases(124.0)
                && phases(52.0).contains(&true),
            "{degrees}"
        );
    }
}

#[test]
fn a_slanted_edge_hides_only_where_it_lies_between_the_sides() {
    let arrow = [(0, 0), (200, 0), (-10, -300), (400, 25), (-10, 350), (200, 50), (0, 50)];
    let overhang = [
        (0, 0),
        (300, 0),
        (300, -100),
        (900, -100),
        (900, 900),
        (-500, 900),
        (400, 40),
        (300, 50),
        (0, 50),
    ];
    for outline in [&arrow[..], &overhang] {
        for degrees in [0.0, 90.0, 180.0, 270.0] {
            let turn = Turn { degrees, ..Turn::NONE };
            let cells = [
                Cell::new("A").polygon(POLY, outline),
                Cell::top().place_turned("A", (0, 0), turn),
            ];
            bright("").cells(cells).check().has_graph(1, 0);
        }
    }
}

#[test]
fn diagonal_shifters_keep_to_the_grid() {
    let wire = Cell::top().polygon(POLY, &[(0, 0), (65, 0), (465, 400), (400, 400)]);
    let (report, masks) = bright_after("grid 5nm", "").cells([wire]).masks();
    report.has_graph(1, 0);
    for layer in [MASKS[0], MASKS[1], TRIM] {
        let corners = masks.polygons(layer).concat();
        assert!(
            corners.len() >= 4 && corners.iter().all(|(x, y)| x % 5 == 0 && y % 5 == 0),
            "{corners:?}"
        );
    }
}

#[test]
fn a_chamfer_far_away_changes_no_shifter_of_a_large_mesh() {
    let lines = (0..10).map(|line| 300 * line);
    let mesh = || {
        let boxes = lines.clone().flat_map(|at| [(at, 0, at + 50, 2750), (0, at, 2750, at + 50)]);
        Cell::top().boxes(POLY, boxes).boxes(POLY, [(-900, -900, 50, 50)])
    };
    let chamfered = mesh().polygon(POLY, &[(-900, -900), (-500, -1300), (50, -1300), (50, -900)]);
    let [plain, chamfered] = [mesh(), chamfered].map(|cell| {
        let (report, masks) = bright("fix widen { to = 60nm }").cells([cell]).masks();
        (report.graph().clone(), MASKS.map(|phase| masks.boxes(phase)))
    });
    assert_eq!(plain.0["features"], 180);
    assert_eq!(plain, chamfered);
}
