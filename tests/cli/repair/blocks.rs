//! Blocks that are repaired in windows.

use super::*;

#[test]
fn a_large_block_is_mended_round_its_errors_and_its_instances_stay() {
    let at = |x: i32| TIGHT.map(|(l, b, r, t)| (l + x, b - 1000, r + x, t - 1000));
    let far = (0, -5000, 30_000, -4900);
    let fill = Cell::new("FILL").boxes((20, 0), [(0, 0, 100, 100)]);
    let held = Cell::new("HELD")
        .boxes(CUT, at(0))
        .boxes(POLY, at(0))
        .boxes(METAL, (0..12).map(|n| (-600, -1400 + 160 * n, -500, -1335 + 160 * n)));
    let top = Cell::top().array("FILL", (150, 150), (200, 200)).place("HELD", (20_000, 0));
    let top = top.boxes(METAL, [0, 9000, 20_000].into_iter().flat_map(at).chain([far]));
    let run = Run::deck(deck("", "fix space")).cells([fill, held, top]);
    let report = run.report("fix", &["-o", "fixed.gds"]).0;
    let repair = &report["cells"][0]["repair"];
    assert_eq!([&repair["unresolved_before"], &repair["unresolved_after"]], [3, 1], "{repair}");
    assert_eq!(repair["blocked"].as_array().unwrap().len(), 1);
    let written = run.written("fixed.gds");
    let metal = written.boxes(METAL);
    assert!(
        metal.len() == 22 && at(20_000).iter().chain([&far]).all(|it| metal.contains(it)),
        "{metal:?}"
    );
    assert_eq!(written.boxes(CUT), run.written("layout.gds").boxes(CUT));
}

#[test]
fn a_block_keeps_its_outline_its_margin_and_its_rails() {
    // Only the long wire is free to move, and it has no room but towards the outline.
    let metal_after = |wire: Rect| {
        let (left, middle) = (wire.2 + 70, 3400);
        let held = [(left, 3000, left + 65, middle - 35), (left, middle + 35, left + 65, 3800)];
        let top = Cell::top().array("FILL", (150, 150), (200, 200));
        let top = top.boxes(BOUNDARY, [(0, 0, 30_000, 30_000)]).boxes((2, 0), held);
        let top = top.boxes(METAL, held.into_iter().chain([wire]));
        let deck = deck("", "fix space")
            + "freeze metal interacting marker\ncheck LONG: long-side(metal not marker) >= 800nm\n";
        let fill = Cell::new("FILL").boxes((20, 0), [(0, 0, 100, 100)]);
        let run = Run::deck(deck).cells([fill, top]);
        run.run("fix", &["-o", "fixed.gds"]);
        run.written("fixed.gds")
    };
    assert_eq!(metal_after((65, 3000, 130, 3800)).boxes(METAL)[0].0, 45);
    for left in [0, 45] {
        assert_eq!(metal_after((left, 3000, left + 65, 3800)).boxes(METAL)[0].0, left);
    }
    let rail = metal_after((500, 0, 600, 30_000));
    assert_eq!(
        (rail.boxes(METAL)[0], rail.polygons(METAL).concat().len()),
        ((500, 0, 600, 30_000), 12)
    );
}
