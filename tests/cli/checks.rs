//! The measures of `check`, each on a layout small enough to work out by hand.

mod curves;
mod layers;
mod nets;
mod symmetry;

use crate::support::*;

const OTHER: Layer = (2, 0);

/// One check, `R`, with the layers `a` (1/0) and `b` (2/0).
fn rule(check: &str) -> Run {
    Run::deck(format!("layer a = 1/0\nlayer b = 2/0\ncheck R: {check}\n"))
}

fn places(check: &str, a: &[Rect], b: &[Rect]) -> Vec<Rect> {
    rule(check).boxes(METAL, a.to_vec()).boxes(OTHER, b.to_vec()).check().places("R")
}

fn count(check: &str, a: &[Rect], b: &[Rect]) -> usize {
    places(check, a, b).len()
}

fn polygons(check: &str, a: &[&[Point]]) -> Report {
    let cell = a.iter().fold(Cell::top(), |cell, points| cell.polygon(METAL, points));
    rule(check).cells([cell]).check()
}

fn measured(report: &Report) -> Vec<f64> {
    report.violations().iter().map(|found| found["measured"].as_f64().unwrap()).collect()
}

#[test]
fn a_violation_gives_the_measured_and_the_required_value() {
    let run = rule("width(a) >= 65nm \"thin wires break\"").boxes(METAL, [(0, 0, 60, 500)]);
    let report = run.check();
    assert_eq!(report.places("width"), [(0, 0, 60, 500)]);
    assert_eq!(measured(&report), [60.0]);
    assert_eq!(report.violations()[0]["required"], 65.0);
    assert_eq!(report.0["cells"][0]["checks"][0]["violations"], 1);
    run.run("check", &[])
        .says("a is 60nm wide; the rule asks for at least 65nm")
        .says("thin wires break");
}

#[test]
fn a_limit_between_database_units_is_not_rounded() {
    let wire = [(0, 0, 65, 500)];
    assert_eq!(count("width(a) >= 65nm", &wire, &[]), 0);
    assert_eq!(count("width(a) >= 65.001nm", &wire, &[]), 1);
    assert_eq!(count("width(a) <= 64.999nm", &wire, &[]), 1);
    assert_eq!(count("area(a) >= 32500nm2", &wire, &[]), 0);
    assert_eq!(count("area(a) >= 32500.1nm2", &wire, &[]), 1);
    // Corners 30 and 40 apart are exactly 50 apart.
    let corners = [(0, 0, 100, 100), (130, 140, 230, 240)];
    assert_eq!(count("space(a) >= 50nm", &corners, &[]), 0);
    assert_eq!(count("space(a) >= 50.000001nm", &corners, &[]), 2);
}

#[test]
fn slanted_edges_are_measured_exactly() {
    // 70.7106… wide.
    let wire: &[Point] = &[(0, 0), (100, 0), (600, 500), (500, 500)];
    let across = |limit: &str| {
        let check = format!("width(a, edge-over = 200nm, other-over = 200nm) >= {limit}");
        measured(&polygons(&check, &[wire]))
    };
    assert!(across("70.7106nm").is_empty());
    assert_eq!(across("70.7107nm"), [70.71]);
    // Sides in the ratio 3:4:5, exactly 50 apart.
    let tilted = |x, y| [(x, y), (x + 400, y + 300), (x + 340, y + 380), (x - 60, y + 80)];
    let pair: [&[Point]; 2] = [&tilted(0, 0), &tilted(-90, 120)];
    assert!(polygons("space(a) >= 50nm", &pair).violations().is_empty());
    assert_eq!(measured(&polygons("space(a) >= 50.01nm", &pair)), [50.0]);
}

#[test]
fn a_sharp_corner_has_no_width() {
    let report = polygons("width(a) >= 20nm", &[&[(0, 0), (500, 0), (500, 500)]]);
    assert_eq!(measured(&report), [0.0, 0.0]);
}

#[test]
fn squares_that_share_a_corner_have_no_width_there() {
    for squares in
        [[(0, 0, 100, 100), (100, 100, 200, 200)], [(0, 100, 100, 200), (100, 0, 200, 100)]]
    {
        for check in ["width(a) >= 50nm", "space(a) >= 50nm"] {
            let report = rule(check).boxes(METAL, squares).check();
            assert_eq!(report.places("R"), [(50, 100, 150, 100), (100, 50, 100, 150)]);
            assert_eq!(measured(&report), [0.0, 0.0]);
        }
    }
}

#[test]
fn shapes_are_merged_before_they_are_measured() {
    let halves = [(0, 0, 40, 500), (40, 0, 80, 500)];
    assert_eq!(count("width(a) >= 65nm", &halves, &[]), 0);
    assert_eq!(count("space(a) >= 65nm", &halves, &[]), 0);
    assert_eq!(count("enclosure(b, a) >= 10nm", &halves, &[(10, 10, 70, 70)]), 0);
}

#[test]
fn a_magnified_cell_is_measured_as_placed() {
    let bar = Cell::new("BAR").boxes(METAL, [(0, 0, 40, 400)]);
    let at = |magnification| Turn { magnification, ..Turn::NONE };
    let top =
        Cell::top().place_turned("BAR", (0, 0), at(1.0)).place_turned("BAR", (1000, 0), at(2.0));
    assert_eq!(
        rule("width(a) >= 60nm").cells([bar.clone(), top]).check().places("R"),
        [(0, 0, 40, 400)]
    );
    let top =
        Cell::top().place_turned("BAR", (0, 0), at(2.0)).place_turned("BAR", (1000, 0), at(0.5));
    assert_eq!(
        rule("width(a) >= 60nm").cells([bar, top]).check().places("R"),
        [(1000, 0, 1020, 200)]
    );
}

#[test]
fn metrics_differ_at_corners() {
    let corners = [(0, 0, 100, 100), (140, 140, 240, 240)];
    assert_eq!(count("space(a) >= 50nm", &corners, &[]), 0);
    assert_eq!(count("space(a) >= 57nm", &corners, &[]), 2);
    assert_eq!(count("space(a, metric = square) >= 50nm", &corners, &[]), 2);
    assert_eq!(count("space(a, metric = projected) >= 500nm", &corners, &[]), 0);
    let beside = [(0, 0, 100, 100), (140, 80, 240, 240)];
    assert_eq!(places("space(a, metric = projected) >= 50nm", &beside, &[]), [(100, 80, 140, 100)]);
    assert_eq!(count("space(a, corners-only = true) >= 57nm", &beside, &[]), 0);
    assert_eq!(count("space(a, corners-only = true) >= 57nm", &corners, &[]), 2);
}

#[test]
fn space_includes_notches_and_notch_only_those() {
    let shapes = [(0, 0, 100, 300), (140, 0, 240, 300), (0, 0, 240, 100), (290, 0, 400, 300)];
    assert_eq!(places("notch(a) >= 60nm", &shapes, &[]), [(100, 100, 140, 300)]);
    assert_eq!(
        places("space(a) >= 60nm", &shapes, &[]),
        [(100, 100, 140, 300), (240, 0, 290, 300)]
    );
}

#[test]
fn a_pair_is_dropped_only_if_it_is_wholly_hidden() {
    let [left, right] = [(0, 0, 100, 300), (160, 0, 260, 300)];
    let outer = (100, 0, 160, 300);
    assert!(!places("space(a) >= 70nm", &[left, (120, 0, 140, 300), right], &[]).contains(&outer));
    assert!(places("space(a) >= 70nm", &[left, (120, 0, 140, 290), right], &[]).contains(&outer));
    assert_eq!(
        places("separation(a, b) >= 70nm", &[left, (120, 0, 140, 300)], &[right]),
        [(140, 0, 160, 300)]
    );
    assert_eq!(
        places("separation(a, b) >= 70nm", &[left], &[(120, 0, 140, 300), right]),
        [(100, 0, 120, 300)]
    );
}

#[test]
fn touching_layers_are_at_distance_zero_and_crossing_ones_are_not_compared() {
    let wire = [(0, 0, 100, 500)];
    assert_eq!(places("separation(a, b) >= 1nm", &wire, &[(100, 200, 300, 300)]).len(), 1);
    assert_eq!(count("separation(a, b) >= 50nm", &wire, &[(-200, 200, 300, 300)]), 0);
}

#[test]
fn spacing_can_depend_on_the_lengths_of_both_edges() {
    let tip_to_side = [(0, 0, 20, 200), (-100, 224, 100, 244)];
    let tip_to_tip = [(0, 0, 20, 200), (0, 224, 20, 400)];
    let mixed = "space(a, edge-up-to = 20nm, other-over = 20nm) >= 25nm";
    let swapped = "space(a, other-up-to = 20nm, edge-over = 20nm) >= 25nm";
    let tips = "space(a, edge-up-to = 20nm, other-up-to = 20nm) >= 25nm";
    assert_eq!([mixed, swapped, tips].map(|check| count(check, &tip_to_side, &[])), [1, 1, 0]);
    assert_eq!([mixed, swapped, tips].map(|check| count(check, &tip_to_tip, &[])), [0, 0, 1]);
}

#[test]
fn wide_metal_needs_more_space_from_wide_and_from_narrow() {
    let check = "space(a, wider-than = 3um) >= 280nm";
    let plate = (0, 0, 15_000, 15_000);
    let gap = (15_000, 0, 15_210, 15_000);
    assert_eq!(places(check, &[plate, (15_210, 0, 30_210, 15_000)], &[]), [gap]);
    assert_eq!(places(check, &[plate, (15_210, 0, 15_350, 15_000)], &[]), [gap]);
    assert_eq!(
        places(check, &[(14_860, 0, 15_000, 15_000), (15_210, 0, 30_210, 15_000)], &[]),
        [gap]
    );
    // Joined further up, so that the gap is a notch of one feature.
    let bridge = (0, 15_000, 30_210, 16_000);
    assert_eq!(places(check, &[plate, (15_210, 0, 30_210, 15_000), bridge], &[]), [gap]);
    assert_eq!(count(check, &[(0, 0, 3000, 15_000), (3210, 0, 6210, 15_000)], &[]), 0);
    assert_eq!(count(check, &[(0, 0, 3001, 15_000), (3211, 0, 6211, 15_000)], &[]), 1);
}

#[test]
fn a_thin_wire_that_leaves_wide_metal_is_not_wide() {
    let check = "space(a, wider-than = 3um) >= 280nm";
    let [plate, wire] = [(0, 0, 5000, 5000), (5000, 0, 20_000, 140)];
    assert_eq!(count(check, &[plate, wire, (10_000, -280, 20_000, -140)], &[]), 0);
    assert_eq!(count(check, &[plate, wire, (4000, -280, 20_000, -140)], &[]), 1);
}

#[test]
fn wide_metal_can_be_slanted() {
    let diamond: &[Point] = &[(0, 0), (3000, 3000), (0, 6000), (-3000, 3000)];
    let wire: &[Point] = &[(300, 0), (400, -100), (3400, 2900), (3300, 3000)];
    let check = |width| format!("space(a, wider-than = {width}nm) >= 280nm");
    assert_eq!(measured(&polygons(&check(4240), &[diamond, wire])), [212.132]);
    assert!(polygons(&check(4245), &[diamond, wire]).violations().is_empty());
}

#[test]
fn a_parallel_run_counts_only_beside_the_wide_part() {
    let check = "space(a, wider-than = 90nm, parallel-run = 300nm) >= 90nm";
    assert_eq!(count(check, &[(0, 0, 1000, 100), (700, 170, 2000, 235)], &[]), 1);
    assert_eq!(count(check, &[(0, 0, 1000, 100), (701, 170, 2000, 235)], &[]), 0);
    let wire_with_pad = |length| [(0, 35, 2000, 100), (0, 0, length, 100), (0, 170, 2000, 235)];
    assert_eq!(count(check, &wire_with_pad(299), &[]), 0);
    assert_eq!(count(check, &wire_with_pad(300), &[]), 1);
}

#[test]
fn exact_width_fails_both_ways_but_not_for_length_or_a_bend() {
    let bend = [(0, 0, 20, 300), (0, 0, 300, 20)];
    assert_eq!(count("width(a) == 20nm", &bend, &[]), 0);
    let wires = [(0, 0, 19, 300), (100, 0, 120, 300), (200, 0, 221, 300)];
    assert_eq!(measured(&rule("width(a) == 20nm").boxes(METAL, wires).check()), [19.0, 21.0]);
    let report =
        rule("width(a) <= 20nm").boxes(METAL, [(0, 0, 20, 300), (0, 100, 33, 200)]).check();
    assert_eq!((report.places("R"), measured(&report)), (vec![(0, 100, 33, 200)], vec![33.0]));
}

#[test]
fn a_maximum_distance_asks_for_something_near() {
    let gates = [(0, 0, 20, 200), (54, 0, 74, 200), (109, 0, 129, 200)];
    assert_eq!(places("space(a) == 34nm", &gates, &[]), [gates[2]]);
    assert_eq!(places("separation(a, b) <= 100nm", &gates, &[(174, 0, 200, 200)]), [gates[0]]);
    let via = [(10, 10, 50, 50)];
    assert_eq!(count("enclosure(a, b) == 10nm", &via, &[(0, 0, 60, 60)]), 0);
    assert_eq!(places("enclosure(a, b) == 10nm", &via, &[(0, 0, 61, 60)]), [(50, 10, 50, 50)]);
}

#[test]
fn whatever_is_uncovered_fails_its_enclosure() {
    let contact = [(0, 0, 65, 65)];
    for sides in ["all", "opposite", "one"] {
        for margin in [0, 5] {
            let check = format!("enclosure(a, b, sides = {sides}) >= {margin}nm");
            assert_eq!(places(&check, &contact, &[]), contact);
            assert_eq!(places(&check, &contact, &[(500, 0, 600, 100)]), contact);
            assert_eq!(places(&check, &contact, &[(-50, -50, 40, 150)]), [(40, 0, 65, 65)]);
            let ring =
                [(-50, -50, 30, 150), (35, -50, 150, 150), (0, -50, 65, 30), (0, 35, 65, 150)];
            assert!(places(&check, &contact, &ring).contains(&(30, 30, 35, 35)));
            assert_eq!(count(&check, &contact, &[(-5, -5, 70, 70)]), 0);
        }
    }
    assert_eq!(count("enclosure(a, b) >= 0nm", &contact, &contact), 0);
}

#[test]
fn a_chamfer_that_cuts_a_contact_uncovers_it() {
    let uncovered = |chamfer: i32| {
        let metal = [(0, 0), (500, 0), (500, 100), (chamfer, 100), (0, 100 - chamfer)];
        let cell = Cell::top().polygon(OTHER, &metal).boxes(METAL, [(10, 0, 75, 80)]);
        rule("enclosure(a, b) >= 0nm").cells([cell]).check().places("R")
    };
    assert_eq!(uncovered(30), []);
    assert_eq!(uncovered(40), [(10, 70, 20, 80)]);
}

#[test]
fn a_via_in_a_child_is_enclosed_by_metal_in_its_parent_at_any_unit() {
    for per_nm in [1, 2, 4, 10, 1000] {
        let scaled = |(l, b, r, t): Rect| (l * per_nm, b * per_nm, r * per_nm, t * per_nm);
        let via = Cell::new("VIA").boxes(METAL, [scaled((0, 0, 65, 65))]);
        let top = Cell::top()
            .place("VIA", (35 * per_nm, 35 * per_nm))
            .boxes(OTHER, [scaled((0, 0, 135, 135))]);
        let layout = library_in(1.0 / f64::from(per_nm), [via, top]);
        let count = |check| rule(check).gds(layout.clone()).check().violations().len();
        assert_eq!(
            [count("enclosure(a, b) >= 35nm"), count("enclosure(a, b) >= 35.001nm")],
            [0, 4]
        );
    }
}

#[test]
fn enclosure_on_one_side_or_two_opposite_ones() {
    let failures = |metal: Rect| {
        ["one", "opposite", "all"].map(|sides| {
            count(&format!("enclosure(a, b, sides = {sides}) >= 35nm"), &[(0, 0, 65, 65)], &[metal])
        })
    };
    assert_eq!(failures((-35, 0, 100, 65)), [0, 0, 2]);
    assert_eq!(failures((0, -35, 65, 100)), [0, 0, 2]);
    assert_eq!(failures((-35, -35, 65, 65)), [0, 1, 2]);
    assert_eq!(failures((-34, -34, 99, 99)), [1, 1, 4]);
}

#[test]
fn an_end_cap_that_is_short_flush_or_missing_fails() {
    let active = [(0, 0, 500, 200)];
    let caps = |top| places("extension(a, b) >= 55nm", &[(100, -55, 150, top)], &active);
    assert_eq!(caps(255), []);
    assert_eq!(caps(254), [(100, 200, 150, 254)]);
    assert_eq!(caps(200), [(100, 200, 150, 200)]);
    assert_eq!(caps(190), [(100, 190, 150, 190)]);
    // Field poly beside the active layer crosses nothing.
    assert_eq!(count("extension(a, b) >= 55nm", &[(100, 202, 400, 252)], &active), 0);
}

#[test]
fn an_end_cap_is_judged_at_any_angle() {
    let caps = |line: &[Point]| {
        let cell = Cell::top().polygon(METAL, line).boxes(OTHER, [(-300, 0, 400, 200)]);
        rule("extension(a, b) >= 55nm").cells([cell]).check().places("R")
    };
    assert_eq!(caps(&[(0, 400), (0, 50), (50, 0), (50, 400)]), [(0, 0, 50, 50)]);
    assert_eq!(caps(&[(0, 400), (0, 230), (50, 130), (50, 400)]), [(50, 130, 50, 130)]);
    assert_eq!(caps(&[(350, 400), (350, 100), (460, 100), (460, 400)]), [(350, 100, 350, 100)]);
    assert_ne!(caps(&[(370, 400), (370, -10), (420, 40), (420, 400)]), []);
    let slanted = |end: i32| [(end, end), (end + 70, end), (370, 300), (300, 300)];
    assert_eq!(caps(&slanted(-55)), []);
    assert_ne!(caps(&slanted(-54)), []);
    let jogged =
        [(0, -99), (50, -99), (50, 90), (70, 90), (70, 299), (20, 299), (20, 140), (0, 140)];
    assert_eq!(caps(&jogged), []);
    let sloping = |low: i32| [(100, -60), (100, low), (150, low + 50), (150, -60)];
    assert_eq!(caps(&sloping(254)), [(100, 200, 100, 254)]);
    assert_eq!(caps(&sloping(255)), []);
    assert_ne!(caps(&[(100, -60), (100, 300), (125, 209), (150, 300), (150, -60)]), []);
    let branched =
        [(100, -60), (150, -60), (150, 70), (300, 95), (150, 120), (150, 260), (100, 260)];
    assert_eq!(caps(&branched), [(300, 95, 300, 95)]);
}

#[test]
fn edge_lengths_angles_and_the_grid() {
    let step = [(0, 0, 100, 100), (100, 0, 200, 93)];
    assert_eq!(places("length(a) >= 10nm", &step, &[]), [(100, 93, 100, 100)]);
    assert_eq!(places("length(a) <= 100nm", &step, &[]), [(0, 0, 200, 0)]);
    assert_eq!(
        places("off-grid(a, grid = 2.5nm) == 0", &step, &[]),
        [(100, 93, 100, 93), (200, 93, 200, 93)]
    );
    let wedge: &[Point] = &[(0, 0), (300, 0), (200, 100), (50, 100)];
    assert_eq!(measured(&polygons("angle(a) >= 90deg", &[wedge])), [63.435, 45.0]);
    assert!(polygons("angle(a) >= 45deg", &[wedge]).violations().is_empty());
    assert_eq!(
        polygons("off-angle(a, step = 45deg) == 0", &[wedge]).places("R"),
        [(0, 0, 50, 100)]
    );
    assert_eq!(polygons("off-angle(a, step = 90deg) == 0", &[wedge]).violations().len(), 2);
}

#[test]
fn a_cell_placed_off_the_grid_is_off_the_grid() {
    let square = Cell::new("SQUARE").boxes(METAL, [(0, 0, 100, 100)]);
    let top = Cell::top().place("SQUARE", (-500, 0)).place("SQUARE", (-3, 0));
    let run = Run::deck("grid 5nm\ncheck R: off-grid(1/0) == 0").cells([square, top]);
    assert_eq!(run.check().violations().len(), 4);
}

#[test]
fn density_is_measured_in_each_window() {
    let (metal, chip) = ([(0, 0, 1000, 500), (1000, 0, 2500, 200)], [(0, 0, 2500, 1000)]);
    let sparse = [(500, 0, 1500, 1000), (1000, 0, 2000, 1000), (1500, 0, 2500, 1000)];
    assert_eq!(places("density(a, window = 1um, over = b) >= 50%", &metal, &chip), sparse);
    assert_eq!(
        count("density(a, window = 1um, step = 0.5um, over = b) <= 34.9%", &metal, &chip),
        2
    );
    let outlined = Run::deck("check R: density(1/0, window = 1um) >= 50%\noutline 2/0");
    assert_eq!(outlined.boxes(METAL, metal).boxes(OTHER, chip).check().places("R"), sparse);
    assert_eq!(count("density(a, window = 1um) >= 1%", &[], &chip), 4);
    let huge = rule("density(a, window = 1nm) >= 1%").boxes(METAL, [(0, 0, 100_000, 100_000)]);
    huge.run("check", &[]).is_refused("windows");
}

#[test]
fn density_without_an_outline_covers_layers_that_the_deck_does_not_read() {
    let run = rule("density(a, window = 800um) >= 35%").boxes(METAL, [(0, 0, 10_000, 10_000)]);
    let report = run.boxes((9, 0), [(0, 0, 100_000, 100_000)]).check();
    assert_eq!(
        (report.places("R"), measured(&report)),
        (vec![(0, 0, 100_000, 100_000)], vec![1.0])
    );
}

#[test]
fn density_counts_only_what_lies_on_the_die() {
    let die = [(0, 0, 2000, 1000), (0, 0, 1000, 2000)];
    let check = "density(a, window = 2um, over = b) == 50%";
    assert_eq!(count(check, &[(0, 0, 2000, 750)], &die), 0);
    assert_eq!(count(check, &[(0, 0, 2000, 750), (1000, 1000, 2000, 2000)], &die), 0);
    assert_eq!(count(check, &[(0, 0, 2000, 1000)], &die), 1);
}

#[test]
fn equal_width_and_length_allow_only_a_square() {
    let run = Run::deck("check W: width(1/0) == 170nm\ncheck L: length(1/0) == 170nm\n");
    let plus = [(0, 170, 510, 340), (170, 0, 340, 510)];
    let report = run.boxes(METAL, plus).boxes(METAL, [(1000, 0, 1170, 170)]).check();
    assert_eq!((report.places("L"), measured(&report)), (vec![(0, 0, 510, 510)], vec![510.0]));
    for alone in ["width(a) == 170nm", "length(a) == 170nm"] {
        assert_eq!(count(alone, &plus, &[]), 0);
    }
}

#[test]
fn each_wide_part_is_one_violation_with_its_own_width() {
    let pads = [(0, 0, 2000, 20), (0, 0, 50, 50), (1000, 0, 1100, 70)];
    assert_eq!(measured(&rule("width(a) <= 20nm").boxes(METAL, pads).check()), [50.0, 70.0]);
    let frame = [(0, 0, 400, 100), (0, 300, 400, 400), (0, 0, 100, 400), (280, 0, 400, 400)];
    assert_eq!(measured(&rule("width(a) <= 20nm").boxes(METAL, frame).check()), [120.0]);
}

#[test]
fn what_overlaps_is_not_too_far() {
    let (large, small) = ([(0, 0, 500, 500)], [(100, 100, 400, 400)]);
    for (a, b) in [(large, small), (small, large), (small, small), (large, [(-99, 200, 599, 300)])]
    {
        assert_eq!(count("separation(a, b) <= 50nm", &a, &b), 0);
    }
}

#[test]
fn a_thin_wire_does_not_hide_wide_metal_from_another_layer() {
    let [plate, thin, other] = [(0, 0, 500, 500), (540, 0, 560, 500), (600, 0, 700, 500)];
    let check = "separation(a, b, wider-than = 300nm) >= 150nm";
    assert_eq!(places(check, &[plate, thin], &[other]), [(500, 0, 600, 500)]);
    assert_eq!(places(check, &[thin, plate], &[other]), [(500, 0, 600, 500)]);
}

#[test]
fn a_layer_is_separated_from_itself_feature_by_feature() {
    let [plate, thin] = [(0, 0, 500, 500), (540, 0, 560, 500)];
    for shapes in [[plate, thin], [thin, plate]] {
        for options in ["", ", wider-than = 300nm"] {
            assert_eq!(
                places(&format!("separation(a, a{options}) >= 50nm"), &shapes, &[]),
                [(500, 0, 540, 500)]
            );
        }
    }
}

#[test]
fn density_cuts_slanted_edges_at_the_windows() {
    let triangle: &[Point] = &[(0, 0), (3000, 0), (0, 2000)];
    let report = polygons("density(a, window = 1um) >= 100%", &[triangle]);
    assert_eq!(measured(&report), [91.667, 33.333, 66.667, 8.333, 0.0]);
}

#[test]
fn a_layer_can_be_required_to_be_empty_or_present() {
    let (a, b) = ([(0, 0, 100, 100), (200, 0, 300, 100)], [(50, 50, 250, 60)]);
    assert_eq!(places("count(a and b) == 0", &a, &b), [(50, 50, 100, 60), (200, 50, 250, 60)]);
    assert_eq!(count("count(a and b) == 0", &a, &[]), 0);
    assert_eq!(count("count(b) >= 1", &a, &[]), 1);
    assert_eq!(count("count(a) <= 2", &a, &[]), 0);
}

#[test]
fn a_check_that_only_warns_does_not_fail_the_run() {
    let run = rule("area(a, severity = warning) >= 1um2").boxes(METAL, [(0, 0, 100, 100)]);
    assert_eq!(run.check().violations()[0]["severity"], "warning");
    assert_eq!(run.run("check", &[]).code, 0);
}

/// Large shapes and long lists of neighbours go through indexes, and many features through batches.
#[test]
fn islands_in_a_mesh_are_all_found_at_any_thread_count() {
    const SIDE: i32 = 40;
    let bars = (0..=SIDE).flat_map(|i| {
        [
            (300 * i, 0, 300 * i + 100, 300 * SIDE + 100),
            (0, 300 * i, 300 * SIDE + 100, 300 * i + 100),
        ]
    });
    // Each island spans its hole but for 1 nm, so it hides nothing of the hole's own width.
    let island = Cell::new("ISLAND").boxes(METAL, [(150, 101, 250, 299)]);
    let top =
        Cell::top().boxes(METAL, bars).array("ISLAND", (SIDE as u16, SIDE as u16), (300, 300));
    let run = rule("space(a) >= 201nm").cells([island, top]);
    let report = run.report("check", &["--threads", "1"]);
    assert_eq!(report.violations().len(), 6 * 40 * 40);
    assert_eq!(report.0, run.report("check", &["--threads", "3"]).0);
}

/// For separate boxes, projected space is a matter of gaps and overlaps along the axes.
#[test]
fn random_boxes_agree_with_brute_force() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut boxes: Vec<Rect> = Vec::new();
    for _ in 0..1500 {
        let (x, y) = (10 * random.i32(0..150), 10 * random.i32(0..150));
        let new = (x, y, x + 10 * random.i32(1..6), y + 10 * random.i32(1..6));
        if boxes.iter().all(|old| old.0 > new.2 || new.0 > old.2 || old.1 > new.3 || new.1 > old.3)
        {
            boxes.push(new);
        }
    }
    let gaps_along_x = |boxes: &[Rect]| -> Vec<Rect> {
        let pairs = boxes
            .iter()
            .flat_map(|a| boxes.iter().map(move |b| (a.2, a.1.max(b.1), b.0, a.3.min(b.3))));
        let hides = |by: &Rect, gap: &Rect| {
            gap.0 < by.0 && by.0 < gap.2 && by.1 <= gap.1 && gap.3 <= by.3
                || gap.0 < by.2 && by.2 < gap.2 && by.1 <= gap.1 && gap.3 <= by.3
        };
        let near = pairs.filter(|gap| (1..75).contains(&(gap.2 - gap.0)) && gap.1 < gap.3);
        near.filter(|gap| !boxes.iter().any(|by| hides(by, gap))).collect()
    };
    let transposed =
        |boxes: &[Rect]| Vec::from_iter(boxes.iter().map(|&(l, b, r, t)| (b, l, t, r)));
    let mut expected =
        [gaps_along_x(&boxes), transposed(&gaps_along_x(&transposed(&boxes)))].concat();
    expected.sort_unstable();
    assert!(expected.len() > 500);
    assert_eq!(places("space(a, metric = projected) >= 75nm", &boxes, &[]), expected);
}

#[test]
fn vias_that_overhang_a_large_chamfered_mesh_are_uncovered() {
    let lines = (0..10).map(|line| 300 * line);
    let cell = Cell::top()
        .boxes((1, 0), lines.flat_map(|at| [(at, 0, at + 50, 2750), (0, at, 2750, at + 50)]))
        .polygon((1, 0), &[(0, 0), (200, -200), (400, 0)])
        .boxes((2, 0), [(700, 890, 730, 920), (1000, 910, 1030, 940), (280, -120, 320, -80)]);
    let report = Run::deck("check E: enclosure(2/0, 1/0) >= 0nm").cells([cell]).check();
    let mut places = report.places("E");
    places.sort_unstable();
    assert_eq!(places, [(280, -120, 320, -80), (700, 890, 730, 900)]);
}
