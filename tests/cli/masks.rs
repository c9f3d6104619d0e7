//! The verdict is about the polygons that are written: notches, overlaps, slits, and rules on masks.

mod design;

use crate::support::*;

const FIXES: &str = "fix space { cost = 100 }\nfix stitch { overlap = 20nm, width = 65nm }";
/// Its arms are 80 nm apart.
const U: [Rect; 3] = [(0, 0, 100, 900), (0, 0, 280, 100), (180, 0, 280, 900)];
const SLOT: Rect = (100, 100, 180, 900);
/// An odd ring of five, whose long side has room for a stitch.
const RING: [Rect; 5] = [
    (0, 0, 3000, 100),
    (0, 170, 100, 600),
    (2900, 170, 3000, 600),
    (0, 670, 1465, 770),
    (1535, 670, 3000, 770),
];

#[test]
fn a_notch_is_an_error_outside_the_cost() {
    let report = Run::deck(two_masks("fix space")).boxes(METAL, U).check();
    assert_eq!(report.has_graph(1, 0).has_cost(0).places("self-conflict"), [SLOT]);
    let found = report.violations()[0];
    assert_eq!(
        (&found["measured"], &found["required"], &report.graph()["unresolved"]),
        (&80.0.into(), &90.0.into(), &0.into())
    );
    for (limit, count) in [("81nm", 1), ("80nm", 0), ("0nm", 0), ("400nm", 1)] {
        let run = Run::deck(two_masks(&format!("B-notch = {limit}"))).boxes(METAL, U);
        assert_eq!(run.check().places("self-conflict").len(), count, "{limit}");
    }
}

/// A graph finds them without merging the layer, and the `notch` check on the merged one.
#[test]
fn notches_are_those_of_the_merged_layer() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut rect = |_| {
        let (x, y) = (20 * random.i32(0..30), 20 * random.i32(0..30));
        (x, y, x + 20 * random.i32(1..14), y + 20 * random.i32(1..14))
    };
    let cells = Vec::from_iter((0..150).map(|it| {
        Cell::new(format!("C{it}")).boxes(METAL, Vec::from_iter((0..12).map(&mut rect)))
    }));
    let [plain, merged] = ["", "balance = true"].map(|it| {
        Run::deck(two_masks(it) + "check N: notch(metal) >= 90nm").cells(cells.clone()).check()
    });
    let found = plain.places("self-conflict");
    assert!(found.len() > 100 && found == merged.places("self-conflict"));
    for (l, b, r, t) in plain.places("N") {
        assert!(found.iter().any(|it| it.0 <= l && it.1 <= b && r <= it.2 && t <= it.3));
    }
}

/// The first wire is crossed off the grid, far from where a notch is or is not, and rounding bends it.
#[test]
fn slanted_parts_have_the_notches_of_the_merged_layer() {
    let wire = |(x, y): Point, (across, up): Point, width: i32| {
        [(x, y), (x + across, y + up), (x + across + width, y + up), (x + width, y)]
    };
    let notched = vec![
        wire((0, 0), (1000, 1000), 71),
        wire((638, 343), (-149, 149), 66),
        wire((536, 440), (-46, 46), 53),
        wire((215, -15), (-100, 100), 41),
        wire((865, 590), (-123, 123), 41),
    ];
    let clear = vec![
        wire((0, 0), (1000, 967), 74),
        wire((585, 359), (-106, 106), 40),
        wire((683, 632), (0, 54), 85),
    ];
    let deck = two_masks("B-notch = 50nm") + "check N: notch(metal) >= 50nm";
    for (wires, count) in [(notched, 1), (clear, 0)] {
        let cell = wires.iter().fold(Cell::top(), |cell, wire| cell.polygon(METAL, wire));
        let report = Run::deck(&deck).cells([cell]).check();
        assert_eq!(report.places("self-conflict").len(), count);
        assert_eq!(report.places("N").len().min(1), count);
    }
}

#[test]
fn a_stitch_parts_a_notch_or_else_it_is_paid_for() {
    let (report, masks) = Run::deck(two_masks(FIXES)).boxes(METAL, U).masks();
    report.has_graph(1, 1).has_cost(1);
    assert_ne!(masks.covers(MASKS[0], (50, 800)), masks.covers(MASKS[0], (230, 800)));
    let deck = two_masks(
        "fix space { cost = 100 }\nfix stitch { overlap = 20nm, width = 65nm, avoid = metal }",
    );
    let twice = [&U[..], &[(0, -900, 100, 0), (180, -900, 280, 0)]].concat();
    let report = Run::deck(deck).boxes(METAL, twice).check();
    assert_eq!(report.has_cost(200).places("self-conflict"), [(100, -900, 180, 0), SLOT]);
    assert!(report.violations()[0]["fix"]["detail"].as_str().unwrap().ends_with("by 10nm"));
}

#[test]
fn fix_opens_a_notch_that_no_stitch_can_part() {
    let deck = two_masks("fix space\nfix stitch { overlap = 20nm, width = 65nm, avoid = metal }");
    let run = Run::deck(deck).boxes(METAL, U).boxes((4, 0), [(-200, -200, 500, 1100)]);
    assert_eq!(run.check().places("self-conflict"), [SLOT]);
    assert!(run.report("fix", &["-o", "fixed.gds"]).violations().is_empty());
}

#[test]
fn a_stitch_overlaps_as_far_as_max_overlap_allows() {
    let overlap = |setting: &str| {
        let fixes = format!(
            "fix space {{ cost = 9 }}\nfix stitch {{ overlap = 20nm, width = 65nm{setting} }}"
        );
        let (report, masks) = Run::deck(two_masks(&fixes)).boxes(METAL, RING).masks();
        let stated = report.has_cost(1).violations()[0]["fix"]["overlap"].as_f64().unwrap();
        let along =
            (0..3000).map(|x| [(x, 50), (x, 720)]).chain((170..600).map(|y| [(50, y), (2950, y)]));
        let twice =
            along.flatten().filter(|&at| MASKS.iter().all(|&mask| masks.covers(mask, at))).count();
        assert_eq!(stated, twice as f64);
        twice
    };
    assert_eq!(["", ", max-overlap = 20nm", ", max-overlap = 75nm"].map(overlap), [40, 20, 75]);
    assert!(overlap(", max-overlap = none") > 200);
    let deck = two_masks("fix stitch { overlap = 20nm, width = 65nm, max-overlap = 19nm }");
    Run::deck(deck).psmdrc(&["plan", "deck.rule"]).is_refused("max-overlap");
}

#[test]
fn a_rule_can_name_a_mask() {
    let deck =
        two_masks("") + "check A: area(mask(DP, 2)) >= 1um2\ncheck S: space(mask(DP, 1)) >= 200nm";
    let run =
        Run::deck(deck).boxes(METAL, [(0, 0, 100, 100), (170, 0, 270, 100), (340, 0, 440, 100)]);
    for flags in [&[][..], &["--skip", "DP"]] {
        let report = run.report("check", flags);
        assert_eq!((report.places("A"), report.places("S")), (vec![(170, 0, 270, 100)], vec![]));
    }
    for (call, cause) in [
        ("mask(DP, 3)", "1 or 2"),
        ("mask(DP, 1.5)", "1 or 2"),
        ("mask(metal, 1)", "conflict graph"),
        ("mask(DP)", "mask(graph, number)"),
    ] {
        Run::deck(two_masks("") + "layer m = " + call)
            .psmdrc(&["plan", "deck.rule"])
            .is_refused(cause);
    }
}

#[test]
fn cuts_keep_the_checks_on_the_masks() {
    let run = |checks: &str| {
        let checks = [1, 2]
            .map(|it| format!("check C{it}: {}\n", checks.replace('N', &it.to_string())))
            .concat();
        Run::deck(two_masks(FIXES) + &checks)
            .boxes(METAL, [(0, 0, 130, 900), (0, 0, 340, 120), (210, 0, 340, 300)])
            .check()
    };
    // The short arm with its half of the base has 45,000 nm², and the base is 120 nm wide.
    for (check, cost) in [
        ("area(mask(DP, N)) >= 30000nm2", 1),
        ("area(mask(DP, N)) >= 90000nm2", 100),
        ("width(mask(DP, N)) >= 120nm", 1),
    ] {
        let report = run(check);
        assert!(
            report.has_cost(cost).places("C1").is_empty() && report.places("C2").is_empty(),
            "{check}"
        );
    }
    let report = run("width(mask(DP, N)) >= 125nm");
    assert_eq!(report.places("stitch"), []);
}

#[test]
fn linked_shifters_are_joined_and_the_trim_closed_over_them() {
    let deck = "bright-field PSM on 1/0 { critical-width = 50nm, shifter-width = 40nm, shifter-space = 50nm
        trim-margin = 30nm, phases = [1/101, 1/102], trim = 1/103 }";
    let (report, masks) =
        Run::deck(deck).boxes(METAL, [(0, 0, 50, 500), (131, 0, 181, 500)]).masks();
    assert!(report.violations().is_empty());
    assert!(MASKS.iter().any(|&mask| masks.boxes(mask) == [(50, 0, 131, 500)]));
    assert_eq!(masks.boxes((1, 103)), [(-30, 0, 211, 500)]);
}
