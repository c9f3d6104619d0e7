//! Two vias and a wire on the other layer, only where that is legal.

use super::*;

const MOVE: &str = "fix layer-move { to = upper, via = via, via-size = 65nm }";
const WIRE: Rect = (0, 135, 1000, 200);

/// Two squares that conflict with each other, and with the middle of a long wire.
const CYCLE: [Rect; 3] = [(400, 0, 465, 65), (535, 0, 600, 65), WIRE];

fn cycle() -> Run {
    Run::deck(deck("", MOVE)).boxes(METAL, CYCLE)
}

fn remedy(run: &Run) -> Value {
    run.check().violations()[0]["fix"]["kind"].clone()
}

#[test]
fn check_proposes_the_move_and_leaves_the_wire_on_the_masks() {
    let (report, masks) = cycle().masks();
    assert_eq!(report.has_cost(1).graph()["fixes"]["layer-move"], 1);
    let mut drawn = MASKS.map(|mask| masks.boxes(mask)).concat();
    drawn.sort_unstable();
    assert_eq!(drawn, [WIRE, (400, 0, 465, 65), (535, 0, 600, 65)]);
}

#[test]
fn fix_leaves_two_pads_and_joins_them_above() {
    let (repair, written) = repaired(&cycle());
    assert_eq!(repair["unresolved_after"], 0);
    let pads = [(0, 135, 65, 200), (935, 135, 1000, 200)];
    assert_eq!(written.boxes(VIA), pads);
    assert_eq!(written.boxes(METAL), [pads[0], (400, 0, 465, 65), (535, 0, 600, 65), pads[1]]);
    assert!([30, 500, 970].iter().all(|&x| written.covers(UPPER, (x, 165))));
}

#[test]
fn the_wire_goes_round_what_is_on_the_other_layer() {
    let (repair, written) = repaired(&cycle().boxes(UPPER, [(450, 100, 550, 240)]));
    assert_eq!(repair["unresolved_after"], 0);
    assert_eq!(written.polygons(UPPER).len(), 2);
}

#[test]
fn no_move_is_offered_where_the_other_layer_is_taken() {
    assert_eq!(remedy(&cycle()), "layer-move");
    assert_eq!(remedy(&cycle().boxes(UPPER, [(-100, 100, 1100, 240)])), Value::Null);
}

#[test]
fn a_wire_on_a_device_never_moves() {
    let gate = [(800, 100, 850, 250)];
    assert_eq!(remedy(&cycle().boxes(POLY, gate).boxes(ACTIVE, gate)), Value::Null);
}

#[test]
fn a_cut_in_the_stretch_keeps_it_on_its_layer() {
    assert_eq!(remedy(&cycle().boxes(CUT, [(470, 135, 535, 200)])), Value::Null);
}

#[test]
fn a_pad_that_still_closes_the_cycle_is_no_remedy() {
    let run = Run::deck(deck("", MOVE)).boxes(METAL, [(-70, 0, -5, 65), (65, 0, 130, 65), WIRE]);
    assert_eq!(run.check().graph()["fixes"]["layer-move"], 0);
}

#[test]
fn a_pin_keeps_the_metal_under_it() {
    const PIN: Layer = (1, 2);
    assert_eq!(remedy(&cycle().boxes(PIN, [(470, 135, 535, 200)])), Value::Null);
    let (repair, written) = repaired(&cycle().boxes(PIN, [(800, 135, 900, 200)]));
    assert_eq!(repair["unresolved_after"], 0);
    assert!([801, 850, 899].iter().all(|&x| written.covers(METAL, (x, 165))));
    // Masks that were written into the layout are no pins.
    assert_eq!(remedy(&cycle().boxes(MASKS[0], [WIRE])), "layer-move");
}

fn cycle_cell() -> Cell {
    Cell::top().boxes(METAL, CYCLE)
}

#[test]
fn fix_makes_the_shorter_move_that_a_label_leaves() {
    let cell = cycle_cell().label(METAL, (850, 165), "A");
    let (repair, written) = repaired(&Run::deck(deck("", MOVE)).cells([cell]));
    assert_eq!(repair["unresolved_after"], 0);
    assert!(written.covers(METAL, (850, 165)));
}

#[test]
fn a_via_may_land_under_a_label_of_its_gds_layer() {
    let deck = deck("", MOVE).replace("via = 8/0", "via = 1/44");
    let cell = cycle_cell().label((1, 5), (30, 165), "A");
    let (repair, written) = repaired(&Run::deck(deck).cells([cell]));
    assert_eq!(repair["unresolved_after"], 0);
    assert!(written.covers((1, 44), (30, 165)));
}

#[test]
fn a_moved_wire_makes_no_device() {
    let down = deck("", "fix layer-move { to = poly, via = cut, via-size = 65nm }");
    let over = |active| Run::deck(&down).cells([cycle_cell().boxes(ACTIVE, [active])]);
    assert_eq!(remedy(&over((450, -2000, 550, 2000))), Value::Null);
    let (repair, written) = repaired(&over((450, 100, 550, 240)));
    assert_eq!(repair["unresolved_after"], 0);
    assert!(!written.covers(POLY, (500, 165)));
}

/// The cell above has two squares that close a second odd cycle through the wire. One move would mend
/// both cycles, so the pair fails only if the wire is held.
#[test]
fn library_moves_only_the_wires_that_check_would() {
    let fails = |hold: fn(Cell) -> Cell| {
        let lower = hold(cycle_cell().boxes(BOUNDARY, [(-200, -200, 1200, 240)]));
        let upper = Cell::new("UP").boxes(METAL, [(600, 900, 665, 965), (735, 900, 800, 965)]);
        let run =
            Run::deck(deck("", MOVE)).cells([lower, upper.boxes(BOUNDARY, [(0, 0, 1400, 1000)])]);
        let report = run.report("library", &[]).0;
        let pairs = report["library"]["abutments"].as_array().unwrap();
        pairs.iter().any(|pair| pair["first"] == "TOP" && pair["second"] == "UP")
    };
    assert!(!fails(|cell| cell));
    assert!(fails(|cell| cell.boxes(CUT, [(470, 135, 535, 200)])));
    assert!(fails(|cell| cell.boxes((1, 2), [(470, 135, 535, 200)])));
    assert!(fails(|cell| cell.label(METAL, (500, 165), "A")));
}

#[test]
fn obstructions_of_a_move_take_the_names_of_the_lef_file() {
    let moved = |layers: &str, metal: &str| {
        let lef = format!(
            "{layers} MACRO TOP SIZE 1.4 BY 0.6 ; OBS LAYER {metal} ; RECT 0.2 0.335 1.2 0.4 ; END END TOP"
        );
        let run = cycle().boxes(BOUNDARY, [(-200, -200, 1200, 400)]).file("in.lef", lef);
        let outcome =
            run.run("fix", &["-o", "fixed.gds", "--lef", "in.lef", "--lef-out", "out.lef"]);
        let text = String::from_utf8(run.read("out.lef")).unwrap();
        let names = text.split("OBS").last().unwrap().split("LAYER").skip(1);
        (outcome, Vec::from_iter(names.map(|it| it.split_whitespace().next().unwrap())).join(" "))
    };
    assert_eq!(moved("", "metal").1, "metal upper via");
    let layers = "LAYER Via TYPE CUT ; END Via LAYER Upper TYPE ROUTING ; END Upper";
    assert_eq!(moved(layers, "Metal").1, "Metal Upper Via");
    let (outcome, names) = moved("", "Metal");
    assert_eq!((outcome.says("the LEF file does not name").code, &*names), (1, "Metal"));
}
