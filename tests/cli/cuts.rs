//! `fix stitch` and `fix split`.

mod freedom;
mod rails;
pub mod random;

use serde_json::Value;

use crate::support::*;

const STITCH: &str =
    "fix stitch { overlap = 20nm, max-overlap = none, width = 65nm }\nfix space { cost = 100 }";
const MARKER: Layer = (2, 0);
const OTHER: Layer = (3, 0);
const STEPS: [Layer; 2] = [(1, 103), (1, 104)];

/// A wire, and two squares above it that conflict with it and each other: nothing can be cut.
const CRAMPED: [Rect; 3] = [(0, 0, 270, 65), (0, 135, 100, 235), (170, 135, 270, 235)];

/// A wire, two posts 70 nm above its ends, and two beams that close a cycle of five. The wire is clear
/// from x = 122 to 878; everything else is too, wherever `marker` does not forbid it.
const FRAME: [Rect; 5] = [
    (0, 0, 1000, 65),
    (0, 135, 65, 400),
    (935, 135, 1000, 400),
    (0, 470, 465, 535),
    (535, 470, 1000, 535),
];
const ALL_BUT_THE_WIRE: Rect = (0, 100, 1000, 600);
const IN_THE_WIRE: &str = "fix stitch { overlap = 20nm, max-overlap = none, width = 65nm, avoid = marker }\nfix space { cost = 100 }";

fn frame(settings: &str) -> Run {
    Run::deck(two_masks(settings)).boxes(METAL, FRAME).boxes(MARKER, [ALL_BUT_THE_WIRE])
}

fn dark_field(settings: &str) -> String {
    two_masks(settings).replace("double-patterning", "dark-field").replace("masks", "phases")
}

#[track_caller]
fn only<'r>(report: &'r Report, code: &str) -> &'r Value {
    let mut found = report.violations();
    found.retain(|found| found["code"] == code);
    assert_eq!(found.len(), 1, "{code} in {}", report.0);
    found[0]
}

/// The bounds of what the layers hold of the frame's wire.
fn in_wire(masks: &Written, layers: &[Layer]) -> Vec<Rect> {
    let mut boxes: Vec<Rect> = layers.iter().flat_map(|&layer| masks.boxes(layer)).collect();
    boxes.retain(|rect| rect.1 == 0);
    boxes.sort_unstable();
    boxes
}

#[test]
fn a_stitch_takes_all_the_overlap_that_is_free() {
    let (report, masks) = frame(IN_THE_WIRE).masks();
    report.has_graph(5, 5).has_cost(1);
    let stitch = only(&report, "stitch");
    assert_eq!(stitch["severity"], "note");
    assert_eq!(stitch["fix"]["overlap"], 756.0);
    assert_eq!(in_wire(&masks, &MASKS), [(0, 0, 878, 65), (122, 0, 1000, 65)]);
}

#[test]
fn cuts_lie_on_the_grid() {
    let deck = format!("grid 25nm\n{}", two_masks(IN_THE_WIRE));
    let moved = |(l, b, r, t): Rect| (l + 10, b, r + 10, t);
    let run =
        Run::deck(deck).boxes(METAL, FRAME.map(moved)).boxes(MARKER, [moved(ALL_BUT_THE_WIRE)]);
    assert_eq!(in_wire(&run.masks().1, &MASKS), [(10, 0, 875, 65), (150, 0, 1010, 65)]);
}

#[test]
fn the_cheaper_of_a_stitch_and_a_gap_is_chosen() {
    let report =
        frame("fix stitch { cost = 5, overlap = 20nm, width = 65nm }\nfix space { cost = 3 }")
            .check();
    report.has_cost(3);
    assert_eq!(report.graph()["fixes"]["stitch"], 0);
}

#[test]
fn a_stitch_leaves_a_dear_region_for_a_cheap_one() {
    let run = frame(&format!("{IN_THE_WIRE}\nfix stitch {{ cost = 9, within = other }}"));
    let report = run.boxes(OTHER, [(0, -50, 800, 80)]).check();
    report.has_cost(1);
    assert!(report.places("stitch")[0].0 >= 800);
    let run = frame(&format!("{IN_THE_WIRE}\nfix stitch {{ cost = 9, within = other }}"));
    run.boxes(OTHER, [(0, -50, 1000, 80)]).check().has_cost(9);
}

#[test]
fn a_conflict_says_why_it_has_no_cut() {
    let cramped = Run::deck(two_masks(STITCH)).boxes(METAL, CRAMPED);
    cramped.check().has_cost(100);
    cramped.run("check", &[]).says("reaches overlap");
    let forbidden = frame(IN_THE_WIRE).boxes(MARKER, [(0, 0, 1000, 65)]);
    forbidden.check().has_cost(100);
    forbidden.run("check", &[]).says("no place off `avoid` has room");
    frame(&IN_THE_WIRE.replace("20nm", "757nm")).run("check", &[]).says("and it takes 757nm");
    frame(&IN_THE_WIRE.replace("20nm", "756nm")).check().has_cost(1);
}

#[test]
fn a_wire_narrower_than_a_piece_may_be_is_not_cut() {
    frame(&IN_THE_WIRE.replace("65nm", "66nm")).check().has_cost(100);
}

#[test]
fn a_wide_shape_is_cut_round_a_zone() {
    // The ring's ends reach 20 nm into the block, from above and from below and as far as its right
    // side. Its left side is forbidden, so no straight cut parts them.
    let block = (0, 0, 600, 300);
    let ring = [
        (250, 370, 900, 435),
        (250, -135, 900, -70),
        (970, 170, 1035, 435),
        (970, -135, 1035, 100),
    ];
    let run = Run::deck(two_masks(IN_THE_WIRE)).boxes(METAL, [block]).boxes(METAL, ring);
    let run = run.boxes(MARKER, ring).boxes(MARKER, [(0, 0, 50, 300)]);
    let (report, masks) = run.masks();
    report.has_cost(1);
    let colours = |point| MASKS.map(|mask| masks.covers(mask, point));
    assert_eq!(colours((400, 290)), colours((400, 10)).map(|covered| !covered));
    assert_eq!(colours((400, 150)), [true, true]);
}

#[test]
fn a_wire_at_45_degrees_is_cut_square() {
    let turn = |(x, y): Point| (x - y, x + y);
    let small = [
        (0, 0, 700, 50),
        (0, 100, 50, 300),
        (650, 100, 700, 300),
        (0, 350, 325, 400),
        (375, 350, 700, 400),
    ];
    let draw = |cell: Cell, layer, (l, b, r, t): Rect| {
        cell.polygon(layer, &[(l, b), (r, b), (r, t), (l, t)].map(turn))
    };
    let cell = small.into_iter().fold(Cell::top(), |cell, rect| draw(cell, METAL, rect));
    let (report, masks) =
        Run::deck(two_masks(IN_THE_WIRE)).cells([draw(cell, MARKER, (0, 90, 700, 400))]).masks();
    report.has_cost(1);
    assert!(only(&report, "stitch")["fix"]["overlap"].as_f64().unwrap() > 700.0);
    let colours = |point| MASKS.map(|mask| masks.covers(mask, turn(point)));
    assert_eq!(colours((20, 25)), colours((680, 25)).map(|covered| !covered));
    assert_eq!(colours((350, 25)), [true, true]);
    assert!(MASKS.iter().flat_map(|&mask| masks.polygons(mask)).all(|ring| ring.len() == 4));
}

#[test]
fn a_split_passes_through_both_partial_shifters_in_order() {
    let deck = dark_field("fix split { length = 60nm, steps = [1/103, 1/104], avoid = marker }");
    let (report, masks) =
        Run::deck(deck).boxes(METAL, FRAME).boxes(MARKER, [ALL_BUT_THE_WIRE]).masks();
    assert_eq!(only(report.has_cost(1), "split")["severity"], "note");
    let mut phases =
        [MASKS[0], STEPS[0], STEPS[1], MASKS[1]].map(|layer| in_wire(&masks, &[layer]));
    if phases[0][0].0 > 0 {
        phases.reverse();
    }
    assert_eq!(
        phases,
        [[(0, 0, 470, 65)], [(470, 0, 500, 65)], [(500, 0, 530, 65)], [(530, 0, 1000, 65)]]
    );
}

/// Two prongs 70 nm apart on one base, with anchors at their ends and on the base.
fn fork(prongs: Layer, base: Layer) -> Run {
    Run::deck(two_masks(&format!("anchors = [marker, other], B-notch = 0nm\n{STITCH}")))
        .boxes(METAL, [(0, 0, 800, 65), (0, 0, 65, 600), (135, 0, 200, 600)])
        .boxes(prongs, [(0, 550, 200, 600)])
        .boxes(base, [(0, 0, 800, 65)])
}

#[test]
fn pieces_of_one_feature_that_anchors_leave_too_near_are_reported() {
    let report = fork(MARKER, OTHER).check();
    assert_eq!(report.places("stitch").len(), 2);
    let (left, _, right, _) = place(&only(&report, "odd-cycle")["at"]);
    assert_eq!((left, right), (65, 135));
}

#[test]
fn near_pieces_that_hang_together_round_a_ring_are_no_conflict() {
    let ring = [(0, 0, 200, 65), (0, 0, 65, 1200), (135, 0, 200, 1200), (0, 1135, 200, 1200)];
    for [far, near] in [[0, 1190], [1190, 0]] {
        let run = Run::deck(two_masks(&format!("anchors = [marker, other]\n{STITCH}")));
        let run = run.boxes(METAL, ring).boxes(OTHER, [(90, far, 110, far + 10)]);
        let report = run.boxes(MARKER, [(0, 590, 200, 610), (90, near, 110, near + 10)]).check();
        assert_eq!((report.places("stitch").len(), report.places("odd-cycle")), (2, vec![]));
    }
}

#[test]
fn a_feature_between_two_anchors_is_stitched() {
    let run = Run::deck(two_masks(&format!("anchors = [marker, other]\n{STITCH}")));
    let run = run.boxes(METAL, [(0, 0, 500, 65)]).boxes(MARKER, [(0, 0, 50, 65)]);
    let (report, masks) = run.boxes(OTHER, [(450, 0, 500, 65)]).masks();
    report.has_cost(1);
    assert_eq!(MASKS.map(|mask| masks.boxes(mask)), [[(0, 0, 450, 65)], [(50, 0, 500, 65)]]);
}

fn coloured(first: &[Rect], second: &[Rect]) -> Report {
    Run::deck(two_masks(&format!("anchors = [marker, other]\n{STITCH}")))
        .boxes(METAL, [first, second].concat())
        .boxes(MARKER, first.to_vec())
        .boxes(OTHER, second.to_vec())
        .check()
}

#[test]
fn the_stitches_of_a_coloured_layout_are_checked() {
    let left = (0, 0, 300, 65);
    let sound = coloured(&[left], &[(270, 0, 600, 65)]);
    assert_eq!(only(&sound, "stitch")["fix"]["overlap"], 30.0);
    assert_eq!(sound.violations().len(), 1);
    let message = |report: Report| only(&report, "bad-stitch")["message"].to_string();
    assert!(message(coloured(&[left], &[(290, 0, 600, 65)])).contains("by 10nm"));
    assert!(message(coloured(&[left], &[(300, 0, 600, 65)])).contains("by 0nm"));
    assert!(message(coloured(&[left], &[(270, 0, 320, 65)])).contains("narrower than 65nm"));
    // Only the overlap is within reach of this neighbour.
    only(&coloured(&[left, (350, 135, 415, 300)], &[(270, 0, 600, 65)]), "odd-cycle");
}

#[test]
fn line_ends_keep_their_own_spacing_when_features_are_cut() {
    let (report, masks) =
        frame(&format!("tip = 70nm\nB-tip-to-side = 100nm\n{IN_THE_WIRE}")).masks();
    report.has_cost(1);
    // The posts' ends reach 72 nm along the wire, and a cut keeps more than a tip's length beyond.
    assert_eq!(in_wire(&masks, &MASKS), [(0, 0, 792, 65), (208, 0, 1000, 65)]);
}

#[test]
fn corners_that_face_across_a_gap_are_no_narrow_piece() {
    let hook = [(0, 0, 400, 65), (0, 0, 65, 320), (0, 255, 170, 320), (195, 0, 260, 290)];
    let report = coloured(&hook, &[(195, 100, 260, 450)]);
    assert_eq!(report.places("bad-stitch"), []);
    only(&report, "stitch");
}

#[test]
fn edges_with_a_gap_between_them_are_no_narrow_piece() {
    let first = [(-130, 240), (-130, 450), (-80, 500), (40, 380), (-75, 265), (-90, 280)];
    let second = [(0, 190), (-90, 280), (25, 395), (115, 305)];
    let cell = Cell::top().polygon(METAL, &first).polygon(METAL, &second);
    let cell = cell.polygon(MARKER, &first).polygon(OTHER, &second);
    let run = Run::deck(two_masks(&format!("anchors = [marker, other]\n{STITCH}")));
    assert_eq!(run.cells([cell]).check().places("bad-stitch"), []);
}

#[test]
fn the_colour_does_not_change_across_a_notch_narrower_than_the_overlap() {
    let stem = [(291, 120, 430, 305), (291, 305, 351, 630), (121, 365, 291, 510)];
    let hook = [(351, 570, 550, 630), (430, 365, 550, 570)];
    let cup = [(121, 709, 351, 769), (121, 769, 196, 824), (291, 769, 351, 824)];
    let ring = [(430, 0, 550, 60), (1, 510, 61, 709), (620, 0, 680, 935)];
    let deck = two_masks("fix stitch { overlap = 80nm, width = 60nm }");
    let deck = format!("grid 5nm\n{}", deck.replace("65nm", "50nm").replace("90nm", "80nm"));
    let (_, masks) = Run::deck(deck).boxes(METAL, [&stem[..], &hook, &cup, &ring].concat()).masks();
    let holds_both = |mask| masks.covers(mask, (428, 303)) && masks.covers(mask, (432, 367));
    assert!(MASKS.into_iter().any(holds_both));
}

#[test]
fn a_gap_that_merging_rounds_shut_is_still_reported() {
    let slivers = [
        [(16, 17), (21, 24), (24, 27)],
        [(11, 17), (23, 32), (23, 18)],
        [(26, 5), (11, 16), (13, 17)],
    ];
    let tips = "tip = 10nm\nB-tip-to-side = 95nm\nB-tip-to-tip = 95nm";
    let far = TRIANGLE.map(|(l, b, r, t)| (l + 1000, b, r + 1000, t));
    for settings in ["fix space", "balance = true", STITCH, &format!("{tips}\n{STITCH}")] {
        let cell = slivers.iter().fold(Cell::top(), |cell, ring| cell.polygon(METAL, ring));
        let (report, masks) =
            Run::deck(two_masks(settings)).cells([cell.boxes(METAL, far)]).masks();
        only(&report, "too-close");
        assert!(place(&only(&report, "odd-cycle")["at"]).0 >= 1000);
        let is_written = |point| MASKS.into_iter().any(|mask| masks.covers(mask, point));
        assert!(far.into_iter().all(|(l, b, _, _)| is_written((l + 5, b + 5))));
    }
}

#[test]
fn an_overlap_round_a_ring_stops_before_two_corners_come_back_to_back() {
    let ring = [
        (376, 818, 700, 948),
        (640, 758, 700, 818),
        (515, 628, 700, 758),
        (436, 628, 515, 688),
        (376, 628, 436, 818),
    ];
    let around =
        [(700, 1013, 970, 1073), (800, 0, 970, 1500), (700, 364, 800, 429), (515, 489, 700, 549)];
    let deck = two_masks(
        "B-notch = 0nm\nfix stitch { overlap = 120nm, max-overlap = none, width = 60nm, avoid = marker }",
    );
    let deck = format!("grid 10nm\n{}", deck.replace("65nm", "50nm").replace("90nm", "80nm"));
    let (_, masks) =
        Run::deck(deck).boxes(METAL, ring).boxes(METAL, around).boxes(MARKER, around).masks();
    let masks_at = |x: i32| MASKS.iter().filter(|&&mask| masks.covers(mask, (x, 660))).count();
    assert_eq!([400, 470, 600].map(masks_at), [2, 1, 2]);
}
