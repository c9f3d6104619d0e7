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
