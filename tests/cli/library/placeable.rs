//! The mark `placeable`, and `fix --placeable`.

use super::*;

const RAILS: [Rect; 2] = [(0, -50, 1000, 50), (0, 950, 1000, 1050)];

fn railed(name: &str, metal: impl IntoIterator<Item = Rect>) -> Cell {
    cell(name, RAILS.into_iter().chain(metal))
}

/// By cell, why it is not placeable.
fn marks(run: &Run) -> Vec<Option<String>> {
    let cells = library(run, &[]).1["library"]["cells"].as_array().unwrap().clone();
    let mark = |cell: Value| {
        assert_eq!(cell["placeable"] == true, cell["not_placeable"].is_null(), "{cell}");
        cell["not_placeable"]["message"].as_str().map(String::from)
    };
    cells.into_iter().map(mark).collect()
}

#[test]
fn a_cell_that_misses_the_mark_is_told_why() {
    let tall = Cell::new("F_TALL").boxes(BOUNDARY, [(0, 0, 1000, 1200)]).boxes(METAL, [RAILS[0]]);
    let thick = railed("E_THICK", [(0, 0, 1000, 70)]);
    let near = railed("D_NEAR", [(44, 400, 200, 600)]);
    let cells = [
        chained("A", 1),
        railed("B", [(45, 400, 200, 600)]),
        chained("B2", 1),
        chained("C_OPPOSITE", 2),
    ];
    let run = Run::deck(two_masks("fix space")).cells(cells.into_iter().chain([near, thick, tall]));
    let marks = marks(&run);
    assert_eq!(marks[..3], [None, None, None]);
    for (mark, why) in
        marks[3..].iter().zip(["rails as anchors", "44nm", "its rails", "1000nm high"])
    {
        assert!(mark.as_ref().is_some_and(|it| it.contains(why)), "{why}: {mark:?}");
    }
    run.run("library", &[])
        .says("not placeable: D_NEAR: DP at (0.044, 0.4) um")
        .says("placeable: 3 of 7 cells");
}

#[test]
fn a_repair_draws_metal_back_from_the_outline() {
    let run = Run::deck(two_masks("fix space")).cells([railed("A", [(35, 400, 200, 600)])]);
    run.run("fix", &["-o", "plain.gds"]);
    assert!(run.read("plain.gds") == run.read("layout.gds"));
    let report = run.report("fix", &["-o", "fixed.gds", "--placeable"]);
    assert_eq!(report.0["cells"][0]["repair"]["placeable"], true);
    let fixed = run.written("fixed.gds");
    assert_eq!((fixed.boxes(METAL)[2].0, fixed.boxes(BOUNDARY)), (45, vec![(0, 0, 1000, 1000)]));
}

#[test]
fn a_guard_band_is_mended() {
    let deck = two_masks("fix space\nguard-band = 60nm");
    let run = Run::deck(deck).cells([cell("A", [(35, 400, 200, 600)])]);
    assert_eq!(run.check().places("guard-band").len(), 1);
    assert_eq!(run.run("fix", &["-o", "fixed.gds"]).code, 0);
    assert_eq!(run.written("fixed.gds").boxes(METAL)[0].0, 60);
}

#[test]
fn repaired_cells_pass_in_any_order_mirroring_and_offset() {
    let deck = two_masks("fix space { cost = 20 }\nfix stitch { overlap = 20nm, width = 65nm }");
    let (mut marked, mut failed_before) = (0, 0);
    for seed in 0..3 {
        let mut random = fastrand::Rng::with_seed(seed);
        let names = ["A", "B", "C", "D"];
        let cells = names.map(|name| {
            let bars = [35, 180, 325, 610, 755, 900].map(|x| {
                let ends = [[120, 880], [120, 460], [530, 880], [300, 700]][random.usize(..4)];
                (x, ends[0], x + 65, ends[1])
            });
            railed(name, bars)
        });
        let run = Run::deck(&deck).cells(cells.clone());
        let report = run.report("fix", &["-o", "fixed.gds", "--placeable"]).0;
        let repairs = report["cells"].as_array().unwrap().iter().map(|cell| &cell["repair"]);
        let widths = repairs
            .map(|it| (it["placeable"] == true).then(|| it["size_after"][0].as_f64().unwrap()));
        let widths = widths.map(|width| Some((width? * 1000.0).round() as i32));
        let usable: Vec<_> =
            names.into_iter().zip(widths).filter_map(|(name, it)| Some((name, it?))).collect();
        marked += usable.len();

        let mut rows = |usable: &[(&str, i32)]| {
            let mut top = Cell::top();
            for row in 0..4 {
                let (mut x, upside_down) = (random.i32(0..700), row % 2 == 1);
                for _ in 0..6 {
                    let ((name, width), mirrored) =
                        (usable[random.usize(..usable.len())], random.bool());
                    let degrees = if mirrored { 180.0 } else { 0.0 };
                    let at = (x + i32::from(mirrored) * width, 1000 * (row + row % 2));
                    top = top.place_turned(
                        name,
                        at,
                        Turn { mirrored: mirrored != upside_down, degrees, ..Turn::NONE },
                    );
                    x += width;
                }
            }
            top
        };
        let before =
            Run::deck(&deck).cells(cells.into_iter().chain([rows(&names.map(|it| (it, 1000)))]));
        failed_before += before.run("check", &["--cell", "TOP"]).code;
        let placed = Run::deck(&deck).gds(with_cell(run.read("fixed.gds"), rows(&usable)));
        assert_eq!(
            placed.run("check", &["--cell", "TOP", "-o", "masks.gds"]).code,
            0,
            "seed {seed}"
        );
        assert_eq!(placed.run("verify", &["masks.gds", "--cell", "TOP"]).code, 0, "seed {seed}");
    }
    assert!(marked == 12 && failed_before > 0, "{marked} marked, {failed_before} failed before");
}
