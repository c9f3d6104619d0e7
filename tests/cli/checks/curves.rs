//! Jogs, bends, curves and rounded corners.

use std::f64::consts::TAU;

use super::{OTHER, count, measured, polygons, rule};
use crate::support::*;

fn arc(radius: f64, corners: i32, turn: f64) -> Vec<Point> {
    let corner = |index| {
        let (sin, cos) = (TAU * turn * f64::from(index) / f64::from(corners)).sin_cos();
        ((radius * cos).round() as i32, (radius * sin).round() as i32)
    };
    (0..corners + i32::from(turn < 1.0)).map(corner).collect()
}

fn quarter_ring(inner: f64, outer: f64, corners: i32) -> Vec<Point> {
    arc(outer, corners, 0.25)
        .into_iter()
        .chain(arc(inner, corners, 0.25).into_iter().rev())
        .collect()
}

fn failures(check: &str, shapes: &[&[Point]]) -> usize {
    polygons(check, shapes).violations().len()
}

#[test]
fn a_steep_tip_one_unit_too_near_fails() {
    let wall: &[Point] = &[(0, -200), (1000, -200), (1000, 0), (0, 0)];
    for run in [1, -3, 50, 200, -200] {
        let tip = [(500, 99), (500, 499), (500 + run, 499)];
        let found = |limit| measured(&polygons(&format!("space(a) >= {limit}nm"), &[wall, &tip]));
        assert_eq!(["100", "99.000001", "99"].map(|limit| found(limit).len()), [1, 1, 0], "{run}");
    }
}

#[test]
fn the_square_metric_reaches_the_corner_of_a_slanted_zone() {
    let diamond = |x: i32| [(x, 0), (x + 200, 200), (x + 400, 0), (x + 200, -200)];
    let check = "space(a, metric = square) >= 100nm";
    assert_eq!(failures(check, &[&diamond(0), &diamond(541)]), 2);
    assert_eq!(failures(check, &[&diamond(0), &diamond(542)]), 0);
}

#[test]
fn a_wire_at_any_angle_has_square_ends() {
    let turned = |degrees: i32, corners: &[Point]| {
        let wire = Cell::new("WIRE").polygon(METAL, corners);
        let turn = Turn { degrees: degrees.into(), ..Turn::NONE };
        [wire, Cell::top().place_turned("WIRE", (0, 0), turn)]
    };
    let tee = [(0, 0), (900, 0), (900, 65), (465, 65), (465, 500), (400, 500), (400, 65), (0, 65)];
    for degrees in [3, 17, 30, 45, 61] {
        let run = Run::deck("check W: width(1/0) >= 63nm\ncheck S: space(1/0) >= 63nm\n");
        assert!(run.cells(turned(degrees, &tee)).check().violations().is_empty(), "{degrees}");
    }
    // Two degrees are more than rounding does to edges this long.
    assert_eq!(failures("width(a) >= 60nm", &[&[(0, 0), (900, 0), (893, 200), (0, 200)]]), 1);
}

#[test]
fn a_parallel_run_goes_on_past_a_jog() {
    let wire = (0, 610, 1800, 770);
    let bump = [(0, 0, 1800, 400), (850, 400, 950, 405), wire];
    let dent = [(0, 0, 1800, 395), (0, 0, 850, 400), (950, 0, 1800, 400), wire];
    let far_side = [(0, 0, 1800, 400), (850, 605, 950, 610), wire];
    let both = [(0, 0, 900, 400), (900, 5, 1800, 405), (0, 610, 900, 770), (900, 615, 1800, 775)];
    for options in ["", ", wider-than = 300nm", ", metric = projected"] {
        let check = |run| format!("space(a, parallel-run = {run}nm{options}) >= 220nm");
        for shapes in [&bump[..], &dent, &far_side, &both] {
            assert!(count(&check(1800), shapes, &[]) >= 2, "{options} {shapes:?}");
            assert_eq!(count(&check(1801), shapes, &[]), 0, "{options} {shapes:?}");
        }
    }
}

#[test]
fn a_parallel_run_ends_where_the_gap_opens_or_turns_a_square_corner() {
    let check = "space(a, parallel-run = 1000nm) >= 220nm";
    let bay = [(0, 0, 1800, 300), (0, 0, 850, 400), (950, 0, 1800, 400), (0, 610, 1800, 770)];
    assert_eq!(count(check, &bay, &[]), 0);
    assert_eq!(count(check, &[(0, 0, 600, 600), (0, 700, 800, 800), (700, 0, 800, 800)], &[]), 0);
}

#[test]
fn a_parallel_run_follows_a_curve() {
    for (facets, options) in [
        (16, ""),
        (16, ", metric = projected"),
        (23, ", wider-than = 300nm"),
        (300, ", wider-than = 300nm"),
    ] {
        let rings = [quarter_ring(600.0, 1000.0, facets), quarter_ring(1200.0, 1300.0, 16)];
        let found = |run| {
            failures(
                &format!("space(a, parallel-run = {run}nm{options}) >= 220nm"),
                &[&rings[0], &rings[1]],
            )
        };
        assert!(found(1500) >= 16, "{facets}{options}");
        assert_eq!(found(1900), 0, "{facets}{options}");
    }
}

#[test]
fn the_chamfer_of_wide_metal_is_wide() {
    let plate: &[Point] = &[(0, 0), (1000, 0), (1000, 900), (900, 1000), (0, 1000)];
    let speck: &[Point] = &[(1020, 1020), (1060, 1020), (1060, 1060), (1020, 1060)];
    assert_eq!(failures("space(a, wider-than = 900nm) >= 100nm", &[plate, speck]), 2);
    assert_eq!(failures("space(a, wider-than = 1000nm) >= 100nm", &[plate, speck]), 0);
}

#[test]
fn the_greatest_width_of_a_round_pad_is_its_diameter() {
    for corners in [400, 4000] {
        let pad = arc(60_000.0, corners, 1.0);
        let widths = measured(&polygons("width(a) <= 100um", &[&pad]));
        assert!(
            matches!(widths[..], [width] if (119_990.0..120_000.0).contains(&width)),
            "{widths:?}"
        );
    }
    let ring = quarter_ring(5000.0, 5400.0, 64);
    assert_eq!(
        [395, 402].map(|limit| failures(&format!("width(a) <= {limit}nm"), &[&ring])),
        [1, 0]
    );
}

#[test]
fn a_bend_of_a_gate_is_no_end() {
    let ends = |gate: &[Point]| {
        let cell = Cell::top().polygon(METAL, gate).boxes(OTHER, [(0, 0, 2000, 2000)]);
        rule("extension(a, b) >= 130nm").cells([cell]).check().places("R")
    };
    let chamfered = [
        (-200, 500),
        (600, 500),
        (1000, 900),
        (1000, 2200),
        (850, 2200),
        (850, 962),
        (538, 650),
        (-200, 650),
    ];
    let u_turn = [
        (-200, 500),
        (900, 500),
        (900, 1000),
        (-200, 1000),
        (-200, 850),
        (750, 850),
        (750, 650),
        (-200, 650),
    ];
    let v_turn = [(-200, 300), (1200, 1000), (-200, 1700), (-200, 1530), (860, 1000), (-200, 470)];
    let mut curved = quarter_ring(850.0, 1000.0, 24);
    curved.splice(25..25, [(-200, 1000), (-200, 850)]);
    curved.extend([(850, -200), (1000, -200)]);
    for gate in [&chamfered[..], &u_turn, &v_turn, &curved] {
        assert_eq!(ends(gate), [], "{gate:?}");
    }
    let branch = |end: &[Point]| {
        let stem = [
            (900, 1100),
            (650, 1100),
            (650, 2200),
            (500, 2200),
            (500, -200),
            (650, -200),
            (650, 950),
            (900, 950),
        ];
        ends(&[&stem[..], end].concat())
    };
    assert_eq!(branch(&[]), [(900, 950, 900, 1100)]);
    assert_eq!(branch(&[(920, 970), (920, 1080)]), [(900, 950, 920, 1100)]);
    assert_eq!(branch(&[(975, 1025)]), [(900, 950, 975, 1100)]);
}

#[test]
fn a_diagonal_jog_near_the_crossed_edge_is_no_end() {
    let ends = |gate: &[Point]| {
        let cell = Cell::top().polygon(METAL, gate).boxes(OTHER, [(-300, 0, 400, 200)]);
        rule("extension(a, b) >= 55nm").cells([cell]).check().violations().len()
    };
    for (start, jog) in [(150, 100), (180, 40), (190, 20), (200, 40), (210, 40)] {
        let jogged = |top: i32| {
            let [y, end] = [start, start + jog];
            [
                (0, -99),
                (50, -99),
                (50, y - 20),
                (50 + jog, end - 20),
                (50 + jog, top),
                (jog, top),
                (jog, end),
                (0, y),
            ]
        };
        assert_eq!(ends(&jogged(255)), 0, "{start} {jog}");
        assert_ne!(ends(&jogged(254)), 0, "{start} {jog}");
    }
    let tapered = [(0, -99), (50, -99), (50, 400), (30, 400), (30, 235), (0, 205)];
    assert_ne!(ends(&tapered), 0);
}

#[test]
fn a_jog_and_a_bend_make_no_wire_wide() {
    let wire = [(0, 0, 140, 4000), (-3500, 3860, 140, 4000), (-60, -320, 200, 0)];
    let run = Run::deck("check W: width(1/0) <= 3um").boxes(METAL, wire);
    assert_eq!(run.check().places("W"), []);
}
