//! A cell is repaired once, and its parents follow or hold it back.

use super::*;

fn origins(written: &Written) -> Vec<Point> {
    let elements = written.0.structs.iter().flat_map(|cell| &cell.elems);
    let origin = |element: &GdsElement| match element {
        GdsElement::GdsStructRef(placed) => Some((placed.xy.x, placed.xy.y)),
        GdsElement::GdsArrayRef(array) => Some((array.xy[1].x, array.xy[1].y)),
        _ => None,
    };
    elements.filter_map(origin).collect()
}

#[test]
fn a_parent_is_mended_by_the_repair_of_its_child() {
    let top = Cell::top().place("A", (0, 0)).place("A", (400, 0));
    let run = Run::deck(deck("", "fix space")).cells([tight_cell("A", (400, 290)), top]);
    let report = run.report("fix", &["-o", "fixed.gds"]);
    let parent = &report.0["cells"][1]["repair"];
    assert_eq!((&parent["unresolved_before"], &parent["unresolved_after"]), (&json!(2), &json!(0)));
    assert_eq!((&parent["changed"], &parent["repaired_below"]), (&json!(false), &json!(["A"])));
    assert_eq!(run.written("fixed.gds").boxes(METAL).len(), 3);
}

#[test]
fn a_row_makes_room_for_cells_that_grew() {
    let mirrored = Turn { mirrored: true, degrees: 180.0, ..Turn::NONE };
    let top = Cell::top()
        .array("A", (2, 1), (290, 290))
        .place_turned("A", (870, 0), mirrored)
        .place("A", (870, 0));
    let run = Run::deck(deck("grow = [x], step = 100nm", "fix space"))
        .cells([tight_cell("A", (290, 290)), top]);
    let (repair, written) = repaired(&run);
    assert_eq!(repair["unresolved_after"], 0);
    assert_eq!(origins(&written), [(780, 0), (1170, 0), (1170, 0)]);
}

#[test]
fn a_child_stays_as_it_is_if_its_parent_would_lose_a_connection() {
    let top = Cell::top().place("A", (0, 0)).label(METAL, (185, 80), "Z");
    let run = Run::deck(deck("grow = []", "fix space")).cells([tight_cell("A", (400, 290)), top]);
    run.run("fix", &["-o", "fixed.gds"])
        .says("its parent TOP cannot follow a repair: its circuit would change");
    assert!(run.read("fixed.gds") == run.read("layout.gds"));
}

#[test]
fn a_parent_moves_its_own_shapes_around_those_of_its_children() {
    let child = Cell::new("A").boxes(METAL, [TIGHT[0], TIGHT[1]]);
    let top =
        Cell::top().place("A", (0, 0)).boxes(METAL, [TIGHT[2]]).boxes(BOUNDARY, [(0, 0, 400, 400)]);
    let (_, written) = repaired(&Run::deck(deck("", "fix space")).cells([child, top]));
    assert_eq!(written.boxes(METAL), [TIGHT[0], (45, 200, 245, 265), TIGHT[1]]);
}

#[test]
fn a_child_does_not_grow_into_the_row_above() {
    let top = Cell::top().place("A", (0, 0)).place("A", (0, 290));
    let run = Run::deck(deck("grow = [y]", "fix space")).cells([tight_cell("A", (290, 290)), top]);
    run.run("fix", &["-o", "fixed.gds"]).says("its cells would overlap");
    assert!(run.read("fixed.gds") == run.read("layout.gds"));
}

#[test]
fn a_child_does_not_grow_out_of_its_parents_outline() {
    let top = Cell::top().place("A", (0, 0)).boxes(BOUNDARY, [(0, 0, 290, 290)]);
    let run = Run::deck(deck("", "fix space")).cells([tight_cell("A", (290, 290)), top]);
    run.run("fix", &["-o", "fixed.gds"]).says("its cells would leave its outline");
    assert!(run.read("fixed.gds") == run.read("layout.gds"));
}

#[test]
fn a_parent_that_made_room_is_measured_though_it_was_not_asked_for() {
    let top = Cell::top().place("A", (0, 0)).place("A", (290, 0));
    let run = Run::deck(deck("grow = [x], step = 100nm", "fix space"))
        .cells([tight_cell("A", (290, 290)), top]);
    let report = run.report("fix", &["-o", "fixed.gds", "--cell", "A"]);
    let parent = &report.0["cells"][1]["repair"];
    assert_eq!((&parent["unresolved_before"], &parent["unresolved_after"]), (&json!(2), &json!(0)));
    assert_eq!(parent["size_after"], json!([0.78, 0.29]));
}

#[test]
fn a_child_does_not_outgrow_the_cell_beside_it() {
    let filler = Cell::new("B").boxes(BOUNDARY, [(0, 0, 290, 290)]);
    let top = Cell::top().place("A", (0, 0)).place("B", (290, 0));
    let run = Run::deck(deck("grow = [y]", "fix space")).cells([
        tight_cell("A", (290, 290)),
        filler,
        top,
    ]);
    run.run("fix", &["-o", "fixed.gds"]).says("would differ in height");
    assert!(run.read("fixed.gds") == run.read("layout.gds"));
}

#[test]
fn a_child_does_not_worsen_a_fault_of_its_parent_or_leave_its_via() {
    // The repair moves the second square 20 nm to the right.
    let near = Cell::top().boxes(METAL, [(290, 45, 400, 110)]);
    let landed = Cell::top().boxes(VIA, [TIGHT[1]]).boxes(UPPER, [TIGHT[1]]);
    for (top, cause) in [(near, "or by more"), (landed, "its circuit would change")] {
        let cells = [tight_cell("A", (400, 290)), top.place("A", (0, 0))];
        let run = Run::deck(deck("grow = []", "fix space")).cells(cells);
        run.run("fix", &["-o", "fixed.gds", "--cell", "A"]).says(cause);
        assert!(run.read("fixed.gds") == run.read("layout.gds"));
    }
}

#[test]
fn nothing_moves_beneath_wiring_whose_connections_the_deck_does_not_state() {
    const UNKNOWN: Layer = (20, 0);
    let row = || Cell::top().place("A", (0, 0)).place("B", (290, 0));
    let pin = (400, 100, 465, 165);
    for (top, follows) in [
        (row().boxes(UNKNOWN, [pin]), false),
        (row().place("VIA", (0, 0)), false),
        (row().place("VIA", (0, 900)).boxes(UNKNOWN, [(-900, -900, 2000, 800)]), true),
    ] {
        let beside = Cell::new("B").boxes(BOUNDARY, [(0, 0, 290, 290)]);
        let beside = beside.boxes(METAL, [(110, 100, 175, 165)]);
        let via = Cell::new("VIA").boxes(UNKNOWN, [pin]);
        let run = Run::deck(deck("grow = [x], step = 100nm", "fix space")).cells([
            tight_cell("A", (290, 290)),
            beside,
            via,
            top,
        ]);
        let outcome = run.run("fix", &["-o", "fixed.gds"]);
        assert_eq!(run.read("fixed.gds") != run.read("layout.gds"), follows, "{outcome:#?}");
        if !follows {
            outcome.says("would move beneath its layer 20/0").says("error[odd-cycle]");
        }
    }
}
