//! `psmdrc verify`: on masks drawn here, and on those of `check`, with which it must agree.

mod certificates;
mod random;

use crate::support::*;

const STITCH: &str = "fix stitch { overlap = 20nm, width = 50nm }";
const BRIGHT: &str = "bright-field PSM on 1/0 {
    critical-width = 50nm, shifter-width = 100nm, shifter-space = 60nm, trim-margin = 20nm
    phases = [1/101, 1/102], trim = 1/103
}";
const WIRE: Rect = (0, 0, 1000, 100);

/// The codes of the errors in masks that hold these boxes, on 1/101 and on.
fn codes(run: Run, masks: &[&[Rect]]) -> Vec<String> {
    let draw =
        |cell: Cell, (boxes, datatype): (&&[Rect], _)| cell.boxes((1, datatype), boxes.to_vec());
    let run = run.file("masks.gds", library([masks.iter().zip(101..).fold(Cell::top(), draw)]));
    let report = run.report("verify", &["masks.gds"]);
    let mut codes = Vec::from_iter(
        report.violations().iter().map(|it| it["code"].as_str().unwrap().to_owned()),
    );
    codes.sort();
    codes.dedup();
    codes
}

fn wire(settings: &str) -> Run {
    Run::deck(two_masks(settings)).boxes(METAL, [WIRE])
}

#[test]
fn the_masks_together_must_be_the_layer() {
    assert!(codes(wire(""), &[&[], &[(0, 0, 600, 100), (400, 0, 1000, 100)]]).is_empty());
    for boxes in [&[(0, 0, 999, 100)][..], &[(0, 0, 1000, 101)], &[WIRE, (0, 900, 5, 905)], &[]] {
        assert_eq!(codes(wire(""), &[boxes]), ["mask-mismatch"]);
    }
}

#[test]
fn conflicts_are_measured_and_priced_on_the_masks() {
    let run = || Run::deck(two_masks("fix space { cost = 2.5 }")).boxes(METAL, TRIANGLE);
    let masks = library([Cell::top().boxes(MASKS[0], TRIANGLE)]);
    let report = run().file("masks.gds", masks).report("verify", &["masks.gds"]);
    assert_eq!(report.has_graph(3, 3).places("colour-conflict").len(), 3);
    assert_eq!((&report.graph()["cost"], &report.graph()["optimal"]), (&7.5.into(), &false.into()));
    let pair = || Run::deck(two_masks("")).boxes(METAL, TRIANGLE[..2].to_vec());
    assert!(codes(pair(), &[&TRIANGLE[..1], &TRIANGLE[1..2]]).is_empty());
}

#[test]
fn a_notch_must_be_parted() {
    let [left, base, right] = [(0, 0, 100, 900), (0, 0, 280, 100), (180, 0, 280, 900)];
    let run = || Run::deck(two_masks(STITCH)).boxes(METAL, [left, base, right]);
    assert_eq!(codes(run(), &[&[left, base, right]]), ["self-conflict"]);
    assert!(codes(run(), &[&[left, (0, 0, 150, 100)], &[(130, 0, 280, 100), right]]).is_empty());
}

#[test]
fn a_stitch_must_be_allowed_long_enough_and_wide_enough() {
    let stitched =
        |run, overlap| codes(run, &[&[(0, 0, 500 + overlap, 100)], &[(500, 0, 1000, 100)]]);
    assert!(stitched(wire(STITCH), 20).is_empty());
    let avoiding = wire("fix stitch { overlap = 20nm, width = 50nm, avoid = marker }")
        .boxes((2, 0), [(510, 0, 600, 9)]);
    for (run, overlap) in
        [(wire(STITCH), 19), (wire(STITCH), 0), (wire(""), 20), (wire(""), 0), (avoiding, 20)]
    {
        assert_eq!(stitched(run, overlap), ["bad-stitch"]);
    }
    assert_eq!(codes(wire(STITCH), &[&[(0, 0, 49, 100)], &[(20, 0, 1000, 100)]]), ["bad-stitch"]);
}

#[test]
fn exposing_twice_is_no_stitch() {
    for patch in [WIRE, (400, 0, 600, 100), (800, 0, 1000, 100)] {
        assert_eq!(codes(wire(STITCH), &[&[WIRE], &[patch]]), ["bad-stitch"]);
    }
    let anchored =
        wire(&format!("anchors = [marker, other]\n{STITCH}")).boxes((2, 0), [(505, 0, 515, 9)]);
    assert_eq!(codes(anchored, &[&[(0, 0, 520, 100)], &[(500, 0, 1000, 100)]]), ["broken-anchor"]);
}

#[test]
fn a_slanted_gap_through_a_wire_is_no_rounding() {
    let halves = Cell::top()
        .polygon(MASKS[0], &[(0, 0), (500, 0), (501, 100), (0, 100)])
        .polygon(MASKS[1], &[(501, 0), (1000, 0), (1000, 100), (502, 100)]);
    let report = wire("").file("masks.gds", library([halves])).report("verify", &["masks.gds"]);
    assert_eq!(report.places("mask-mismatch").len(), 1);
}

#[test]
fn a_split_runs_through_both_steps_in_order() {
    let deck = "dark-field PSM on 1/0 { b = 65nm, B = 90nm, phases = [1/101, 1/102]
        fix split { length = 40nm, steps = [1/103, 1/104] } }";
    let split = |low: Rect, high: Rect, end| {
        codes(
            Run::deck(deck).boxes(METAL, [WIRE]),
            &[&[(0, 0, 500, 100)], &[(end, 0, 1000, 100)], &[low], &[high]],
        )
    };
    let (near, far) = ((500, 0, 520, 100), (520, 0, 540, 100));
    assert!(split(near, far, 540).is_empty());
    assert_eq!(split(far, near, 540), ["bad-stitch"]);
    assert_eq!(split((500, 0, 501, 100), (501, 0, 540, 100), 540), ["bad-stitch"]);
    let on = |drawn: &[Rect], masks: &[&[Rect]]| {
        codes(Run::deck(deck).boxes(METAL, drawn.to_vec()), masks)
    };
    assert_eq!(on(&[WIRE], &[&[], &[], &[WIRE]]), ["bad-stitch"]);
    let back_again: [&[Rect]; 3] =
        [&[(0, 0, 500, 100), (700, 0, 1000, 100)], &[], &[(500, 0, 700, 100)]];
    assert_eq!(on(&[WIRE], &back_again), ["bad-stitch"]);
    let prongs = [(300, 100, 400, 300), (470, 100, 570, 300)];
    let low = [(200, 0, 700, 100), prongs[0], prongs[1]];
    assert_eq!(
        on(
            &[WIRE, prongs[0], prongs[1]],
            &[&[(0, 0, 200, 100)], &[(800, 0, 1000, 100)], &low, &[(700, 0, 800, 100)]]
        ),
        ["bad-stitch"]
    );
    assert_eq!(split(near, (520, 0, 539, 100), 539), ["bad-stitch"]);
}

#[test]
fn anchors_and_checks_hold_on_the_given_masks() {
    let anchored = || wire("anchors = [marker, other]").boxes((3, 0), [(0, 0, 9, 9)]);
    assert_eq!(codes(anchored(), &[&[WIRE]]), ["broken-anchor"]);
    assert!(codes(anchored(), &[&[], &[WIRE]]).is_empty());
    let run =
        || Run::deck(two_masks("") + "check A: area(mask(DP, 2)) >= 1um2").boxes(METAL, [WIRE]);
    assert_eq!(codes(run(), &[&[], &[WIRE]]), ["area"]);
    assert!(codes(run(), &[&[WIRE]]).is_empty());
}

#[test]
fn a_critical_feature_needs_opposite_shifters_and_its_trim() {
    let (left, gate, right, trim) =
        ((-100, 0, 0, 500), (0, 0, 50, 500), (50, 0, 150, 500), (-20, 0, 70, 500));
    let judged = |masks: &[&[Rect]]| codes(Run::deck(BRIGHT).boxes(METAL, [gate]), masks);
    assert!(judged(&[&[right], &[left], &[trim]]).is_empty());
    assert_eq!(judged(&[&[left, right], &[], &[trim]]), ["missing-shifters"]);
    assert_eq!(judged(&[&[left], &[(50, 0, 149, 500)], &[trim]]), ["missing-shifters"]);
    assert_eq!(judged(&[&[left], &[right], &[gate]]), ["mask-mismatch"]);
    assert_eq!(judged(&[&[left], &[right], &[(-20, 0, 70, 501)]]), ["mask-mismatch"]);
    assert_eq!(
        judged(&[&[(-100, 0, 1, 500)], &[right], &[trim]]),
        ["colour-conflict", "mask-mismatch"]
    );
    assert_eq!(
        judged(&[&[left], &[right, (151, 0, 300, 500)], &[trim]]),
        ["mask-mismatch", "slit"]
    );
    assert_eq!(judged(&[&[left, (900, 0, 999, 500)], &[right], &[trim]]), ["mask-mismatch"]);
    let longer = |right: i32| [left, (-100, 500, right, 700)];
    assert!(judged(&[&longer(0), &[right], &[trim]]).is_empty());
    for end in [1, 50, 100] {
        assert_eq!(judged(&[&longer(end), &[right], &[trim]]), ["colour-conflict"]);
    }
}

#[test]
fn masks_of_another_layout_or_unit_are_refused() {
    let refused = |masks: Vec<u8>, cause| {
        _ = wire("").file("masks.gds", masks).run("verify", &["masks.gds"]).is_refused(cause)
    };
    refused(
        library([Cell::new("OTHER").boxes(MASKS[0], [WIRE])]),
        "masks.gds: has none of the cells",
    );
    refused(library_in(0.5, [Cell::top().boxes(MASKS[0], [WIRE])]), "database unit of 0.5nm");
    refused(b"text".into(), "masks.gds");
    let run = wire("");
    run.masks();
    run.run("verify", &["masks.gds", "--html", "masks.gds"]).is_refused("is an input");
    run.file("deck.rule", "check W: width(1/0) >= 1nm")
        .run("verify", &["masks.gds"])
        .is_refused("no conflict graph");
}

#[test]
fn the_waivers_of_check_hold_in_verify() {
    let run = Run::deck(two_masks("fix space")).boxes(METAL, TRIANGLE);
    run.run("check", &["--masks", "masks.gds", "--write-waivers", "known.yaml"]);
    assert_eq!(
        run.run("verify", &["masks.gds", "--waivers", "known.yaml"]).says("1 waived").code,
        0
    );
}
