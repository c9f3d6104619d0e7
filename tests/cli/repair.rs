//! `psmdrc fix`, and `fix layer-move` in `check`.

mod abstracts;
mod blocks;
mod hierarchy;
mod layer_moves;
mod random_cells;

use gds21::GdsElement;
use serde_json::{Value, json};

use crate::support::*;

const UPPER: Layer = (3, 0);
const BOUNDARY: Layer = (4, 0);
const ACTIVE: Layer = (5, 0);
const POLY: Layer = (6, 0);
const CUT: Layer = (7, 0);
const VIA: Layer = (8, 0);

const PROCESS: &str = "grid 5nm
layer metal = 1/0\nlayer marker = 2/0\nlayer upper = 3/0\nlayer boundary = 4/0
layer active = 5/0\nlayer poly = 6/0\nlayer cut = 7/0\nlayer via = 8/0
layer gate = poly and active
device gate
connect active not poly, cut, metal
connect poly, cut, metal
connect metal, via, upper
check WIDTH: width(metal) >= 65nm
check SPACE: space(metal) >= 65nm
check COVER: enclosure(cut, metal) >= 0nm
check UPPER: space(upper) >= 70nm
";

fn deck(outline: &str, fixes: &str) -> String {
    format!(
        "{PROCESS}outline boundary {{ {outline} }}\ndouble-patterning DP on metal {{\n\
         b = 65nm\nB = 90nm\nmasks = [1/101, 1/102]\n{fixes}\n}}\n"
    )
}

/// Two squares 70 nm apart under a bar, 70 nm below it, all of the least width.
const TIGHT: [Rect; 3] = [(45, 45, 110, 110), (180, 45, 245, 110), (45, 180, 245, 245)];

/// A cut as long as the bar keeps it from drawing back.
fn tight_cell(name: &str, (width, height): Point) -> Cell {
    let cell = Cell::new(name).boxes(METAL, TIGHT).boxes(CUT, [TIGHT[2]]);
    cell.boxes(BOUNDARY, [(0, 0, width, height)])
}

/// What `fix` reports of the first cell, and what it wrote. A second repair must change nothing.
#[track_caller]
fn repaired(run: &Run) -> (Value, Written) {
    let report = run.report("fix", &["-o", "fixed.gds"]);
    run.psmdrc(&["fix", "deck.rule", "fixed.gds", "-o", "again.gds"]);
    assert!(run.read("fixed.gds") == run.read("again.gds"), "a second repair changed the file");
    (report.0["cells"][0]["repair"].clone(), run.written("fixed.gds"))
}

fn label_at(written: &Written, text: &str) -> Point {
    let mut elements = written.0.structs.iter().flat_map(|cell| &cell.elems);
    let found = elements.find_map(|element| match element {
        GdsElement::GdsTextElem(label) if label.string == text => Some((label.xy.x, label.xy.y)),
        _ => None,
    });
    found.unwrap()
}

/// Two wires between rails. They cannot get shorter, so the cell must widen.
fn between_rails() -> Run {
    let metal = [(0, -60, 290, 60), (0, 340, 290, 460), (45, 130, 110, 270), (180, 130, 245, 270)];
    let cell = Cell::new("A").boxes(METAL, metal).boxes(BOUNDARY, [(0, 0, 290, 400)]);
    let deck = deck("step = 100nm", "fix space") + "check AREA: area(metal) >= 9100nm2\n";
    Run::deck(deck).cells([cell])
}

#[test]
fn the_cell_grows_when_the_cheaper_gaps_cannot_open() {
    let (repair, _) = repaired(&between_rails());
    assert_eq!(json!([repair["unresolved_after"], repair["size_after"]]), json!([0, [0.39, 0.4]]));
}

#[test]
fn slack_is_used_before_the_cell_grows() {
    let (repair, written) =
        repaired(&Run::deck(deck("", "fix space")).cells([tight_cell("A", (400, 290))]));
    assert_eq!(written.boxes(METAL), [TIGHT[0], TIGHT[2], (200, 45, 265, 110)]);
    assert_eq!(repair["size_after"], json!([0.4, 0.29]));
    assert_eq!(repair["moved"], json!([{ "layer": "metal", "shapes": 1 }]));
    assert_eq!((&repair["unresolved_before"], &repair["unresolved_after"]), (&json!(1), &json!(0)));
}

#[test]
fn the_weights_find_whichever_gap_has_slack() {
    let (repair, written) =
        repaired(&Run::deck(deck("grow = [x]", "fix space")).cells([tight_cell("A", (290, 400))]));
    assert_eq!(written.boxes(METAL), [TIGHT[0], (45, 200, 245, 265), TIGHT[1]]);
    assert_eq!(repair["size_after"], json!([0.29, 0.4]));
}

#[test]
fn a_wire_narrows_to_its_least_width() {
    let wide = [TIGHT[0], TIGHT[1], (45, 180, 245, 265)];
    let run =
        Run::deck(deck("", "fix space")).boxes(METAL, wide).boxes(BOUNDARY, [(0, 0, 290, 310)]);
    assert_eq!(repaired(&run).1.boxes(METAL), [TIGHT[0], (45, 200, 245, 265), TIGHT[1]]);
}

#[test]
fn growth_comes_in_steps_and_wells_keep_their_overhang() {
    let cell = tight_cell("A", (290, 290)).boxes((20, 0), [(-30, -30, 320, 320)]);
    let (_, written) =
        repaired(&Run::deck(deck("grow = [x], step = 190nm", "fix space")).cells([cell]));
    assert_eq!(written.boxes(BOUNDARY), [(0, 0, 480, 290)]);
    assert_eq!(written.boxes((20, 0)), [(-30, -30, 510, 320)]);
}

#[test]
fn rows_keep_their_height_unless_the_deck_says_otherwise() {
    let held = |outline: &str| {
        let cell = tight_cell("A", (290, 290)).boxes((2, 0), [(120, 60, 170, 90)]);
        repaired(&Run::deck(deck(outline, "fix space { avoid = marker }")).cells([cell])).0["size_after"].clone()
    };
    assert_eq!([held(""), held("grow = [x, y]")], [json!([0.415, 0.29]), json!([0.29, 0.31])]);
}

#[test]
fn a_frozen_shape_stays_and_one_across_the_cell_lengthens_with_it() {
    let frozen = |shapes: &[Rect]| {
        let deck = deck("", "fix space") + "freeze metal interacting marker\nfreeze 20/0";
        let cell = tight_cell("A", (290, 290)).boxes((20, 0), [(0, 260, 290, 270)]);
        repaired(&Run::deck(deck).cells([cell.boxes((2, 0), shapes.iter().copied())]))
    };
    let (_, written) = frozen(&[TIGHT[0]]);
    assert_eq!(written.boxes(METAL), [TIGHT[0], TIGHT[2], (200, 45, 265, 110)]);
    assert_eq!(written.boxes((20, 0)), [(0, 260, 310, 270)]);
    let (repair, written) = frozen(&TIGHT);
    assert!(repair["blocked"][0]["reason"].as_str().unwrap().contains("a frozen shape"));
    assert_eq!(written.boxes(METAL), [TIGHT[0], TIGHT[2], TIGHT[1]]);
}

#[test]
fn a_rail_keeps_its_width_between_its_branches() {
    let rail = [(0, -85, 900, 85), (45, 85, 110, 400), (790, 85, 855, 400)];
    let inner = [(300, 155, 365, 220), (435, 155, 500, 220)];
    let run = Run::deck(deck("", "fix space")).boxes(METAL, rail).boxes(METAL, inner);
    let (repair, written) = repaired(&run.boxes(BOUNDARY, [(0, 0, 900, 600)]));
    assert_eq!(repair["unresolved_after"], 0);
    assert!(rail.iter().all(|part| written.boxes(METAL).contains(part)));
}

#[test]
fn every_method_repairs_and_only_gaps_grows_a_cell_that_has_slack() {
    for (method, grows) in [("iterative", false), ("one-shot", false), ("gaps", true)] {
        let fix = format!("fix space {{ method = {method} }}");
        let (repair, _) = repaired(&Run::deck(deck("", &fix)).cells([tight_cell("A", (400, 400))]));
        assert_eq!(repair["unresolved_after"], 0, "{method}");
        assert_eq!(repair["size_after"] != repair["size_before"], grows, "{method}");
    }
}

#[test]
fn a_cell_that_cannot_be_improved_is_written_unchanged_with_the_cause() {
    let run = Run::deck(deck("grow = []", "fix space")).cells([tight_cell("A", (290, 290))]);
    let outcome = run.run("fix", &["-o", "fixed.gds"]);
    assert_eq!(outcome.says("blocked: A at").says("the outline").says("rule WIDTH").code, 1);
    assert!(run.read("fixed.gds") == run.read("layout.gds"));
}

#[test]
fn a_gap_that_the_deck_protects_is_not_the_one_opened() {
    let cell = tight_cell("A", (400, 400)).boxes((2, 0), [(120, 60, 170, 90)]);
    let (_, written) = repaired(&Run::deck(deck("", "fix space { avoid = marker }")).cells([cell]));
    assert_eq!(written.boxes(METAL), [TIGHT[0], (45, 200, 245, 265), TIGHT[1]]);
}

#[test]
fn cuts_labels_and_unnamed_layers_travel_with_their_shape() {
    let cell = tight_cell("A", (400, 290))
        .boxes(CUT, [TIGHT[1]])
        .boxes((30, 0), [(190, 55, 200, 100)])
        .label(METAL, (185, 80), "Z");
    let (_, written) = repaired(&Run::deck(deck("grow = []", "fix space")).cells([cell]));
    assert_eq!(written.boxes(CUT), [TIGHT[2], (200, 45, 265, 110)]);
    assert_eq!(written.boxes((30, 0)), [(210, 55, 220, 100)]);
    assert_eq!(label_at(&written, "Z"), (205, 80));
}

#[test]
fn properties_stay_on_a_shape_that_moves() {
    let corners = [(180, 45), (245, 45), (245, 110), (180, 110), (180, 45)];
    let cell =
        Cell::top().boxes(METAL, [TIGHT[0], TIGHT[2]]).boxes(BOUNDARY, [(0, 0, 400, 290)]).element(
            0x0800,
            &[on_layer(METAL), xy(&corners), short(0x2B02, 7), record(0x2C06, b"net1")],
        );
    let (_, written) = repaired(&Run::deck(deck("", "fix space")).cells([cell]));
    let owners = written.0.structs[0].elems.iter().filter_map(|element| match element {
        GdsElement::GdsBoundary(shape) => {
            Some((shape.xy[0].x, shape.properties.first()?.value.as_str()))
        }
        _ => None,
    });
    assert_eq!(owners.collect::<Vec<_>>(), [(200, "net1")]);
}

#[test]
fn a_slanted_shape_stays_rigid() {
    let corners =
        [(180, 45), (445, 45), (445, 110), (425, 130), (400, 130), (400, 110), (180, 110)];
    let cell = Cell::top().boxes(METAL, [TIGHT[0], TIGHT[2]]).polygon(METAL, &corners);
    let run =
        Run::deck(deck("grow = []", "fix space")).cells([cell.boxes(BOUNDARY, [(0, 0, 600, 290)])]);
    let (repair, written) = repaired(&run);
    assert_eq!(repair["unresolved_after"], 0);
    assert!(written.polygons(METAL).contains(&corners.map(|(x, y)| (x + 20, y)).to_vec()));
}

#[test]
fn a_check_that_is_no_plain_distance_still_holds() {
    let text = deck("grow = []", "fix space") + "check AREA: area(metal) >= 5500nm2\n";
    let wide = [(45, 45, 130, 110), (200, 45, 285, 110), (45, 180, 285, 245)];
    let run = Run::deck(text).boxes(METAL, wide).boxes(BOUNDARY, [(0, 0, 400, 290)]);
    assert_eq!(repaired(&run).1.boxes(METAL), [wide[0], wide[2], (220, 45, 305, 110)]);
}

#[test]
fn a_wire_jogs_where_it_cannot_move_whole() {
    // A square above its far end holds the wire down, and long cuts keep things from drawing back.
    let metal =
        [TIGHT[0], TIGHT[1], (45, 180, 1200, 245), (1135, 310, 1200, 375), (310, 45, 1200, 110)];
    let cuts = [(45, 180, 900, 245), (1135, 180, 1200, 245), metal[4]];
    let run = Run::deck(deck("grow = []", "fix space")).boxes(METAL, metal).boxes(CUT, cuts);
    let (repair, written) = repaired(&run.boxes(BOUNDARY, [(0, 0, 1245, 420)]));
    assert_eq!(repair["unresolved_after"], 0);
    assert!(written.polygons(METAL).iter().any(|polygon| polygon.len() > 4));
}

/// A T of critical features, whose shifters cannot be given phases.
fn bright(fixes: &str) -> Run {
    let graph = "bright-field PSM on poly {\ncritical-width = 50nm\nshifter-width = 80nm\n\
                 shifter-extension = 25nm\nshifter-space = 50nm\nphases = [6/101, 6/102]\n";
    Run::deck(format!("{PROCESS}outline boundary\n{graph}{fixes}\n}}\n"))
        .boxes(POLY, [(200, 200, 250, 600), (100, 720, 350, 770)])
        .boxes(BOUNDARY, [(0, 0, 1000, 1000)])
}

#[test]
fn bright_field_features_are_spaced_or_widened_whichever_costs_less() {
    let (repair, _) =
        repaired(&bright("fix space { cost = 1 }\nfix widen { cost = 9, to = 60nm }"));
    assert_eq!(
        (&repair["applied"][0]["kind"], &repair["unresolved_after"]),
        (&json!("space"), &json!(0))
    );
    let (repair, written) =
        repaired(&bright("fix space { cost = 9 }\nfix widen { cost = 1, to = 60nm }"));
    assert_eq!(
        (&repair["applied"][0]["kind"], &repair["unresolved_after"]),
        (&json!("widen"), &json!(0))
    );
    let mut widths: Vec<i32> =
        written.boxes(POLY).iter().map(|(l, b, r, t)| (r - l).min(t - b)).collect();
    widths.sort_unstable();
    assert_eq!(widths, [50, 60]);
}

#[test]
fn a_gate_widens_only_where_the_deck_allows_it() {
    let gates = |fixes| bright(fixes).boxes(ACTIVE, [(100, 300, 350, 400), (180, 670, 270, 820)]);
    assert_eq!(repaired(&gates("fix widen { to = 60nm }")).0["unresolved_after"], 0);
    assert_eq!(repaired(&gates("fix widen { to = 60nm, avoid = gate }")).0["changed"], false);
}

#[test]
fn a_deck_without_a_fix_and_an_output_that_is_the_input_are_refused() {
    let cell = || [tight_cell("A", (400, 400))];
    Run::deck(deck("", ""))
        .cells(cell())
        .run("fix", &["-o", "fixed.gds"])
        .is_refused("nothing to repair with");
    Run::deck(deck("", "fix space"))
        .cells(cell())
        .run("fix", &["-o", "layout.gds"])
        .is_refused("is an input");
}

#[test]
fn an_area_that_is_too_small_gets_no_smaller() {
    let metal = [(100, 100, 200, 300), (270, 100, 370, 300), (100, 370, 370, 470)];
    let deck = format!("{}check AREA: area(metal) >= 30000nm2", deck("", "fix space"));
    let run = Run::deck(deck).boxes(METAL, metal).boxes(BOUNDARY, [(0, 0, 470, 570)]);
    let report = run.report("fix", &["-o", "fixed.gds"]);
    let mut areas: Vec<f64> =
        report.violations().iter().map(|it| it["measured"].as_f64().unwrap()).collect();
    areas.sort_by(f64::total_cmp);
    assert_eq!(areas, [20000.0, 20000.0, 27000.0]);
}

#[test]
fn an_opening_that_the_deck_does_not_name_follows_its_cut() {
    const OPENING: Layer = (9, 0);
    let cell = tight_cell("A", (400, 290)).boxes(CUT, [TIGHT[0], TIGHT[1]]);
    let cell = cell.boxes(OPENING, [(165, 30, 260, 125)]);
    let (_, written) = repaired(&Run::deck(deck("", "fix space")).cells([cell]));
    assert!(written.boxes(CUT).contains(&(200, 45, 265, 110)));
    assert_eq!(written.boxes(OPENING)[0].2, 280);
}

#[test]
fn every_copy_in_a_flat_block_is_repaired_by_moving_one_shape() {
    // Narrowing is the least movement, and the audit must rule it out for each copy.
    let wide = [(45, 45, 130, 110), (200, 45, 285, 110), (45, 180, 285, 245)];
    let block = |boxes: [Rect; 3]| {
        let places = (0..30).map(|copy| (copy % 6 * 600, copy / 6 * 600));
        let copy = |(x, y)| boxes.map(|(l, b, r, t)| (l + x, b + y, r + x, t + y));
        places.flat_map(copy).collect::<Vec<Rect>>()
    };
    let text = deck("grow = []", "fix space") + "check AREA: area(metal) >= 5500nm2\n";
    let run = Run::deck(text).boxes(METAL, block(wide)).boxes(BOUNDARY, [(0, 0, 3600, 3000)]);
    let (repair, written) = repaired(&run);
    assert_eq!(
        (&repair["unresolved_before"], &repair["unresolved_after"]),
        (&json!(30), &json!(0))
    );
    assert_eq!(repair["moved"], json!([{ "layer": "metal", "shapes": 30 }]));
    assert!(written.boxes(METAL).iter().all(|(l, b, r, t)| (r - l) * (t - b) >= 5500));
}
