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

const STITCH: &str = "fix stitch { overlap = 20nm, width = 65nm }";

/// Why the first cell is not placeable, beside two plain ones that are.
#[track_caller]
fn hindrance(settings: &str, cell: Cell) -> String {
    let run = Run::deck(two_masks(settings)).cells([cell, railed("B", []), railed("C", [])]);
    let marks = marks(&run);
    assert_eq!(marks[1..], [None, None]);
    marks[0].clone().unwrap_or_default()
}

#[test]
fn a_slanted_stub_matters_only_where_rails_are_cut() {
    let stub = [(150, 0), (250, 0), (250, 200), (230, 220), (150, 220)];
    let cell = railed("A", []).polygon(METAL, &stub);
    assert!(hindrance(STITCH, cell.clone()).contains("a slanted edge on a rail"));
    assert_eq!(hindrance("fix space", cell), "");
}

#[test]
fn a_stitched_rail_fails_beside_a_bare_one() {
    let settings = format!("anchors = [1/1, 1/2]\n{STITCH}");
    let anchored = railed("A", [(200, 0, 270, 400)]).boxes((1, 1), RAILS);
    assert_eq!(hindrance(&settings, anchored.clone()), "");
    let stitched =
        anchored.boxes((1, 1), [(200, 0, 270, 220)]).boxes((1, 2), [(200, 190, 270, 400)]);
    assert!(hindrance(&settings, stitched.clone()).contains("anchors on a rail"));
    let run = Run::deck(two_masks(&settings)).cells([stitched, railed("B", [])]);
    assert_eq!(run.run("check", &[]).code, 0);
    let pairs: Vec<_> = abutments(&library(&run, &[]).1).iter().map(key).collect();
    assert!(pairs.contains(&r#"["A","B","right",[false,false]]"#.into()), "{pairs:?}");
}

#[test]
fn a_cell_that_joins_its_rails_makes_a_notch_of_its_neighbours_gap() {
    let stubs = railed("B", [(200, 0, 270, 450), (200, 550, 270, 1000)]);
    let run =
        Run::deck(two_masks("B-notch = 120nm")).cells([railed("A", [(200, 0, 270, 1000)]), stubs]);
    assert_eq!(marks(&run), [Some("one feature joins its two rails".into()), None]);
    assert_eq!(library(&run, &[]).0, 1);
}

#[test]
fn a_rail_keeps_the_band_from_the_opposite_side() {
    let run = |top| Run::deck(two_masks("")).cells([cell("A", [(0, -50, 1000, top)])]);
    assert_eq!((marks(&run(955)), library(&run(955), &[]).0), (vec![None], 0));
    assert!(marks(&run(980))[0].is_some());
    assert_eq!(library(&run(980), &[]).0, 1);
    // The band is not enough beside a cell that does not keep it.
    let near = cell("B", [(0, -50, 1000, 50), (400, 800, 600, 990)]);
    let run = Run::deck(two_masks("")).cells([cell("A", [(0, -50, 1000, 955)]), near]);
    let pairs: Vec<_> = abutments(&library(&run, &[]).1).iter().map(key).collect();
    assert!(pairs.contains(&r#"["A","B","above",[false,false]]"#.into()), "{pairs:?}");
}

#[test]
fn no_cell_is_marked_under_a_graph_that_a_mirror_changes() {
    let deck = two_masks("").replace("on metal", "on grow(metal, left = 20nm)");
    let run = Run::deck(deck).cells([cell("A", [(400, 400, 600, 600)])]);
    assert!(marks(&run)[0].as_ref().is_some_and(|why| why.contains("mirrored")));
}

#[test]
fn a_cell_that_cannot_be_marked_is_not_changed_for_the_mark() {
    let near = (35, 400, 200, 600);
    let tall = Cell::new("A").boxes(BOUNDARY, [(0, 0, 1000, 1200)]).boxes(METAL, [near]);
    let other_rails = railed("A", [near, (0, 0, 1000, 70)]);
    let too_close = railed("A", [near, (500, 400, 600, 600), (640, 400, 740, 600)]);
    for cell in [tall, other_rails, too_close] {
        let run = Run::deck(two_masks("fix space")).cells([cell, railed("B", []), railed("C", [])]);
        run.run("fix", &["-o", "fixed.gds", "--placeable"]).says("not placeable");
        assert!(run.read("fixed.gds") == run.read("layout.gds"));
    }
}
