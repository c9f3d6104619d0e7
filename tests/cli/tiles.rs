//! A cell gives the same verdict in tiles as whole.

use fastrand::Rng;
use serde_json::Value;

use crate::support::*;

const ROW: i32 = 700;
const MARKER: Layer = (2, 0);

/// Wires between two rails, some of them joined to one.
fn row_cell(name: &str, width: i32, random: &mut Rng) -> Cell {
    let rails = [(0, -40, width, 40), (0, ROW - 40, width, ROW + 40)];
    let mut wires = Vec::new();
    for left in (35..width - 70).step_by(140) {
        let (bottom, split) = ([0, 110, 110, 140][random.usize(..4)], random.i32(220..420));
        wires.push((left, bottom, left + 65 + 10 * random.i32(0..3), split));
        wires.push((
            left + 20 * random.i32(0..2),
            split + 70,
            left + 70,
            ROW - random.i32(100..140),
        ));
    }
    Cell::new(name).boxes(METAL, rails).boxes(METAL, wires).boxes(MARKER, [(40, 130, 95, 190)])
}

fn placed_rows(random: &mut Rng, degrees: f64) -> Vec<Cell> {
    let widths = [280, 420, 560];
    let mut cells =
        Vec::from_iter((0..3).map(|it| row_cell(&format!("C{it}"), widths[it], random)));
    let mut block = Cell::new("BLOCK");
    for row in 0..random.i32(9..14) {
        let (mut x, mirrored) = (0, row % 2 == 1);
        while x < 1800 {
            let (cell, turn) = (random.usize(..3), Turn { mirrored, ..Turn::NONE });
            block = block.place_turned(&format!("C{cell}"), (x, ROW * (row + row % 2)), turn);
            x += widths[cell];
        }
    }
    cells.extend([
        block,
        Cell::top().place_turned("BLOCK", (7, -3000), Turn { degrees, ..Turn::NONE }),
    ]);
    cells
}

/// Boxes that touch, wind and run far, as no library would have them.
fn scattered(random: &mut Rng) -> Vec<Cell> {
    let side = random.i32(2200..4000);
    let mut boxes = |count| {
        Vec::from_iter((0..count).map(|_| {
            let (x, y, long) = (random.i32(0..side), random.i32(0..side), random.i32(7..28).pow(2));
            let (across, up) = if random.bool() { (long, 65) } else { (65, long) };
            (x, y, x + across, y + up)
        }))
    };
    vec![Cell::top().boxes(METAL, boxes(90)).boxes(MARKER, boxes(30))]
}

fn array(random: &mut Rng) -> Vec<Cell> {
    let counts = (random.u16(3..6), random.u16(20..40));
    let top = Cell::top().array("BIT", counts, (420, ROW + 150 * random.i32(0..2)));
    vec![row_cell("BIT", 420, random), top.label(METAL, (10, 0), "VSS")]
}

fn layout(seed: u64) -> (Vec<Cell>, String) {
    let mut random = Rng::with_seed(seed);
    let cells = match seed % 5 {
        0 => placed_rows(&mut random, 0.0),
        1 => placed_rows(&mut random, 90.0),
        2 => array(&mut random),
        _ => scattered(&mut random),
    };
    (cells, random.u32(8..45).to_string())
}

/// The rules that ran in tiles.
fn tiled(run: &Run, size: &str) -> usize {
    let flags = ["--tile-shapes", size, "--timings", "--show=0"];
    run.run("check", &flags).stderr.matches(" tiles, ").count()
}

#[test]
fn tiles_give_the_same_optimum_and_masks_that_verify() {
    let three = "layer metal = 1/0\nmulti-patterning MP on metal { b = 65nm, B = 150nm, masks = [1/101, 1/102, 1/103], fix space }";
    let decks = [
        two_masks("fix space { cost = 2.5 }"),
        two_masks(""),
        two_masks("tip = 70nm, B-tip-to-side = 110nm, B-tip-to-tip = 130nm, fix space"),
        three.into(),
    ];
    let mut in_tiles = 0;
    for seed in 0..seeds(20) {
        let (cells, size) = layout(seed);
        let run = Run::deck(&decks[seed as usize % 4]).cells(cells);
        let flags = ["--tile-shapes", &size, "--masks", "masks.gds", "--certificate", "proof.json"];
        let (whole, tiles) = (run.check(), run.report("check", &flags));
        assert_eq!(whole.graph(), tiles.graph(), "seed {seed}");
        assert_eq!(whole.places("self-conflict"), tiles.places("self-conflict"), "seed {seed}");
        assert_eq!(whole.places("too-close"), tiles.places("too-close"), "seed {seed}");
        let mut conflicts = tiles.violations().into_iter().filter(|it| it["code"] == "odd-cycle");
        assert!(conflicts.all(|it| it["cycle"][0] == it["at"]), "seed {seed}");

        let verified = run.report("verify", &["masks.gds", "--certificate", "proof.json"]);
        for key in ["features", "cost", "lower_bound", "optimal"] {
            assert_eq!(verified.graph()[key], tiles.graph()[key], "{key}, seed {seed}");
        }
        assert_eq!(verified.places("mask-mismatch"), [], "seed {seed}");
        assert_eq!(verified.places("colour-conflict").len(), tiles.places("odd-cycle").len());
        in_tiles += tiled(&run, &size);
    }
    assert!(in_tiles >= 16, "only {in_tiles} ran in tiles");
}

#[test]
fn tiles_find_the_same_violations_of_checks() {
    let deck = "layer metal = 1/0\nlayer marker = 2/0
        check W: width(metal) >= 70nm
        check S: space(metal) >= 80nm
        check FAR: space(metal) <= 100nm
        check N: notch(metal) >= 120nm
        check A: area(metal) >= 0.02um2
        check D: separation(marker, metal) >= 90nm
        check E: enclosure(marker, metal) >= 10nm
        check BOTH: width(metal not grow(marker, 10nm)) >= 60nm";
    let sorted = |report: Report| {
        let mut all = Vec::from_iter(report.violations().into_iter().map(Value::to_string));
        all.sort_unstable();
        all
    };
    let mut in_tiles = 0;
    for seed in 0..seeds(10) {
        let (cells, size) = layout(seed);
        let run = Run::deck(deck).cells(cells);
        let tiles = sorted(run.report("check", &["--tile-shapes", &size]));
        assert!(sorted(run.check()) == tiles && !tiles.is_empty(), "seed {seed}");
        in_tiles += tiled(&run, &size);
    }
    assert!(in_tiles >= 30, "only {in_tiles} ran in tiles");
}

#[test]
fn freeing_layers_between_rules_changes_no_report() {
    let deck = "layer metal = 1/0\nlayer marker = 2/0
        layer bare = metal not grow(marker, 10nm)
        check FIRST: area(bare interacting marker) >= 0.02um2
        double-patterning G on metal { b = 20nm, B = 90nm, masks = [1/101, 1/102], fix space }
        check BETWEEN: area(grow(marker, 30nm) interacting metal) >= 0.03um2
        check MASK: space(mask(G, 1)) >= 120nm
        check LAST: area(shrink(bare, 20nm) interacting metal) >= 0.01um2";
    let run = Run::deck(deck).cells(layout(0).0);
    let (whole, freeing) = (run.check(), run.report("check", &["--tile-shapes", "1"]));
    assert_eq!(whole.violations(), freeing.violations());
    assert!(whole.violations().iter().any(|it| it["rule"] == "LAST"));
}

#[test]
fn an_array_costs_its_different_tiles_and_names_each_place() {
    let bit = Cell::new("BIT").boxes(METAL, TRIANGLE);
    let top = Cell::top().array("BIT", (4, 60), (500, 500)).label(METAL, (50, 20_050), "HERE");
    let run = Run::deck(two_masks("fix space") + "check S: space(metal) >= 72nm").cells([bit, top]);
    let timings = run.run("check", &["--tile-shapes=24", "--timings"]).stderr;
    assert!(timings.contains("DP, in 30 tiles, 3 different"), "{timings}");
    assert!(timings.contains("S, in 30 tiles, 5 different"), "{timings}");
    let report = run.report("check", &["--tile-shapes=24"]);
    report.has_cost(240).has_graph(720, 720);
    assert_eq!(report.places("S"), run.check().places("S"));
    let named = report.violations().into_iter().filter(|it| it.to_string().contains("HERE"));
    assert_eq!(Vec::from_iter(named.map(|it| place(&it["at"]).1 / 500)), [40]);
}

#[test]
fn a_block_that_is_placed_again_and_again_is_cut_alike() {
    let mut cells = placed_rows(&mut Rng::with_seed(2), 0.0);
    cells.pop();
    cells.push((0..24).fold(Cell::top(), |top, it| top.place("BLOCK", (0, 14 * ROW * it))));
    let run = Run::deck(two_masks("fix space")).cells(cells);
    for size in ["90", "130", "210"] {
        let timings = run.run("check", &["--tile-shapes", size, "--timings"]).stderr;
        let counts =
            timings.split_once(", in ").unwrap().1.split(' ').filter_map(|it| it.parse().ok());
        let counts: Vec<usize> = counts.collect();
        assert!(counts[1] * 6 <= counts[0], "{timings}");
    }
    assert_eq!(run.report("check", &["--tile-shapes=130"]).graph(), run.check().graph());
}

/// The ring has 41 features, and no tile or join below the last sees that it is odd.
#[test]
fn an_odd_cycle_round_every_tile_is_found() {
    let side = |x: i32, count: i32, pitch: i32| {
        (0..count).map(move |it| (x, it * pitch, x + 100, (it + 1) * pitch - 70))
    };
    let ends = [(0, -170, 1100, -70), (0, 3800, 1100, 3900)];
    let ring = side(0, 20, 190).chain(side(1000, 19, 200)).chain(ends);
    let run = Run::deck(two_masks("fix space")).boxes(METAL, ring);
    run.report("check", &["--tile-shapes=8"]).has_cost(1).has_graph(41, 41);
}

#[test]
fn tiles_give_the_same_bytes_on_any_number_of_threads() {
    let run =
        Run::deck(two_masks("fix space") + "check S: space(metal) >= 80nm").cells(layout(0).0);
    let [one, three] = ["--threads=1", "--threads=3"].map(|threads| {
        let flags =
            [threads, "--tile-shapes=40", "--format=json", "--masks=m.gds", "--certificate=c.json"];
        (run.run("check", &flags).stdout, run.read("m.gds"), run.read("c.json"))
    });
    assert!(one == three && tiled(&run, "40") == 2);
}

#[test]
fn a_waiver_written_for_the_whole_cell_holds_in_tiles() {
    let top = Cell::top().array("BIT", (2, 12), (500, 500));
    let run =
        Run::deck(two_masks("fix space")).cells([Cell::new("BIT").boxes(METAL, TRIANGLE), top]);
    run.run("check", &["--write-waivers", "all.yaml"]);
    let outcome = run.run("check", &["--tile-shapes=6", "--waivers=all.yaml"]);
    assert_eq!(outcome.code, 0, "{outcome:#?}");
}

#[test]
fn slurm_is_refused_where_there_is_none() {
    let run = Run::deck(two_masks("")).boxes(METAL, TRIANGLE);
    let mut command =
        run.command(&["check", "deck.rule", "layout.gds", "--slurm=2", "--work=work"]);
    let output = command.env("PATH", run.path("nowhere")).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("--slurm needs Slurm, but sbatch"));
    assert!(!run.path("work").exists());
    run.run("check", &["--slurm=2"]).is_refused("--work");
}

/// The whole cell's report, which that in tiles must match but for its order.
#[track_caller]
fn same_places(run: &Run, size: &str, rules: &[&str]) -> Report {
    let (whole, tiles) = (run.check(), run.report("check", &["--tile-shapes", size]));
    rules.iter().for_each(|rule| assert_eq!(whole.places(rule), tiles.places(rule), "{rule}"));
    whole
}

/// Halves round away from zero, so these members differ on the two sides of the axis.
#[test]
fn members_that_round_differently_are_not_taken_for_repeats() {
    let half = Turn { magnification: 0.5, ..Turn::NONE };
    let run = Run::deck("check W: width(1/0) >= 21nm").cells([
        Cell::new("BAR").boxes(METAL, [(0, 0, 200, 41)]),
        Cell::new("BIT").place_turned("BAR", (0, 0), half),
        Cell::new("BLOCK").array("BIT", (8, 40), (200, 200)),
        Cell::top().place("BLOCK", (0, -4000)),
    ]);
    assert_eq!(same_places(&run, "16", &["W"]).places("W").len(), 160);
}

#[test]
fn tiles_do_not_depend_on_the_corner_at_which_a_magnified_polygon_begins() {
    let [first, third] = [0, 2].map(|start| {
        let random = &mut Rng::with_seed(1);
        let block = (0..400).fold(Cell::new("BLOCK"), |cell, it| {
            let (x, y, height) =
                (110 * (it % 10), 210 * (it / 10) + random.i32(0..20), random.i32(140..180));
            let mut ring = [(x, y), (x + 60, y), (x + 60, y + height), (x, y + height)];
            ring.rotate_left(start);
            cell.polygon(METAL, &ring)
        });
        let top =
            Cell::top().place_turned("BLOCK", (0, 0), Turn { magnification: 1.5, ..Turn::NONE });
        let run = Run::deck(two_masks("fix space")).cells([block, top]);
        assert_eq!(tiled(&run, "100"), 1);
        run.run("check", &["--tile-shapes=100", "--format=json"]).stdout
    });
    assert!(first == third);
}

#[test]
fn a_path_of_absolute_width_in_a_shrunk_cell_is_seen() {
    let path = [on_layer(METAL), long(0x0F03, -1000), xy(&[(0, 0), (10_000, 0)])];
    let tenth = Turn { magnification: 0.1, ..Turn::NONE };
    let dots = (-12..12).map(|it| (5000, 100 * it, 5040, 100 * it + 40));
    let top =
        Cell::top().boxes(METAL, dots).boxes(METAL, [(0, 510, 100, 560), (0, -560, 100, -510)]);
    let cells = [Cell::new("WIRE").element(0x0900, &path), top.place_turned("WIRE", (0, 0), tenth)];
    let run = Run::deck("check S: space(1/0) >= 30nm").cells(cells);
    assert_eq!(same_places(&run, "3", &["S"]).places("S").len(), 2);
}

#[test]
fn arms_that_join_beyond_the_margin_are_one_feature() {
    let arms =
        [(0, 0, 50, 9000), (70, 4000, 120, 4100), (70, 4000, 400, 4020), (350, 4000, 400, 9000)];
    let dots = (0..90).flat_map(|it| {
        [(2000, 100 * it, 2040, 100 * it + 40), (100 * it, -500, 100 * it + 40, -460)]
    });
    let run = Run::deck("layer a = 1/0\ncheck D: separation(a, a) >= 30nm")
        .boxes(METAL, arms.into_iter().chain([(0, 9000, 400, 9050)]).chain(dots));
    assert_eq!(same_places(&run, "10", &["D"]).places("D"), []);
}

#[test]
fn a_waiver_of_too_close_features_holds_at_any_of_their_gaps() {
    let comb = [(0, 0, 100, 100), (0, 0, 40, 500), (0, 400, 100, 500), (150, 0, 250, 500)];
    for place in ["0.1, 0, 0.15, 0.1", "0.1, 0.4, 0.15, 0.5"] {
        let waiver = format!(
            "format: 1\nwaivers: [{{ cell: TOP, rule: DP, code: too-close, place: [{place}], reason: known }}]"
        );
        let run = Run::deck(two_masks("")).boxes(METAL, comb).file("known.yaml", waiver);
        assert_eq!(run.run("check", &[]).code, 1);
        assert_eq!(run.run("check", &["--waivers=known.yaml"]).code, 0, "{place}");
    }
}
