//! On seeded layouts of every kind of graph, `verify` finds in the masks what `check` said of them.

use fastrand::Rng;
use serde_json::Value;

use crate::cuts::random::wiring;
use crate::support::*;

const SPACES: &str = "b = 12nm, B = 16nm, fix space { cost = 20 }";
const SHIFTERS: &str =
    "critical-width = 12nm, shifter-width = 6nm, shifter-space = 8nm, shifter-extension = 2nm
    phases = [1/101, 1/102], trim = 1/103, trim-margin = 2nm";

/// A few wires, so that many cells are clean. Every third cell has one at 45 degrees.
fn scattered(random: &mut Rng, cell: Cell) -> Cell {
    let wire = |random: &mut Rng| {
        let (x, y, length) =
            (26 * random.i32(0..6), 26 * random.i32(0..6), 12 + 26 * random.i32(0..4));
        if random.bool() { (x, y, x + length, y + 12) } else { (x, y, x + 12, y + length) }
    };
    let cell = cell.boxes(METAL, Vec::from_iter((0..random.u8(2..8)).map(|_| wire(random))));
    let (x, y) = (26 * random.i32(0..6), 26 * random.i32(0..6));
    match random.u8(..3) {
        0 => cell.polygon(METAL, &[(x + 9, y - 9), (x + 87, y + 69), (x + 78, y + 78), (x, y)]),
        _ => cell,
    }
}

fn layout(seed: u64) -> Vec<Cell> {
    let mut random = Rng::with_seed(seed);
    let cell = |index: usize| {
        let cell = Cell::new(format!("C{index}"));
        let mut cell = if index < 3 {
            cell.boxes(METAL, wiring(&mut random))
        } else {
            scattered(&mut random, cell)
        };
        for layer in [2, 3, 4] {
            let (x, y) = (random.i32(0..150), random.i32(0..150));
            cell = cell.boxes((layer, 0), [(x, y, x + 20, y + 20)]);
        }
        cell
    };
    (0..24).map(cell).collect()
}

fn fails(cell: &Value) -> bool {
    cell["violations"].as_array().unwrap().iter().any(|it| it["severity"] == "error")
}

/// `measures` the same cost too, and `proves` it.
fn agrees(deck: &str, measures: bool, proves: bool) {
    let mut verdicts = [0; 2];
    for seed in 0..seeds(2) {
        let (run, flags) =
            (Run::deck(deck).cells(layout(seed)), ["masks.gds", "--certificate", "proof.json"]);
        let (checked, verified) = (
            run.report("check", &[&["--masks"], &flags[..]].concat()),
            run.report("verify", &flags),
        );
        let [checked, verified] = [&checked, &verified].map(|it| it.0["cells"].as_array().unwrap());
        for (said, found) in checked.iter().zip(verified) {
            let [ours, theirs] = [said, found].map(|cell| &cell["graphs"][0]);
            let codes = |cell: &Value| {
                Vec::from_iter(
                    cell["violations"]
                        .as_array()
                        .unwrap()
                        .iter()
                        .map(|it| format!("{} {}", it["code"], it["at"])),
                )
            };
            let place = format!(
                "seed {seed}, {}:\n{ours}\n{:?}\n{theirs}\n{:?}",
                said["name"],
                codes(said),
                codes(found)
            );
            assert_eq!(fails(said), fails(found), "{place}");
            assert!(
                codes(found).iter().all(|it| ["certificate", "mismatch", "bad-stitch"]
                    .iter()
                    .all(|code| !it.contains(code))),
                "{place}"
            );
            assert_eq!(
                [&ours["features"], &ours["conflicts"]],
                [&theirs["features"], &theirs["conflicts"]],
                "{place}"
            );
            assert!(theirs["lower_bound"].as_f64() <= theirs["cost"].as_f64(), "{place}");
            assert!(
                !measures
                    || [&ours["cost"], &ours["unresolved"]]
                        == [&theirs["cost"], &theirs["unresolved"]],
                "{place}"
            );
            assert!(
                !proves || theirs["lower_bound"] == ours["cost"] && theirs["optimal"] == true,
                "{place}"
            );
            verdicts[usize::from(fails(said))] += 1;
        }
    }
    assert!(
        verdicts.iter().all(|&count| count >= 3),
        "too few clean or failing cells: {verdicts:?}"
    );
}

fn masks(settings: &str) -> String {
    format!("double-patterning G on 1/0 {{ masks = [1/101, 1/102], {SPACES}\n{settings} }}\n")
}

#[test]
fn on_two_masks() {
    agrees(&masks(""), true, true);
    agrees(&masks("fix space { cost = 7, within = 4/0 }, balance = true"), true, true);
    agrees(
        &masks("tip = 12nm, B-tip-to-tip = 13nm, B-tip-to-side = 15nm, B-notch = 30nm"),
        true,
        true,
    );
    agrees("multi-patterning G on 1/0 { masks = [1/101, 1/102], b = 12nm, B = 22nm }", true, true);
}

#[test]
fn with_anchors() {
    agrees(&masks("anchors = [2/0, 3/0]"), false, false);
    agrees(
        &masks("anchors = [2/0, 3/0], fix stitch { overlap = 4nm, width = 12nm }"),
        false,
        false,
    );
    agrees(
        &format!("bright-field G on 1/0 {{ {SHIFTERS}, anchors = [2/0, 3/0], fix space }}"),
        false,
        false,
    );
}

#[test]
fn with_stitches() {
    agrees(&masks("fix stitch { overlap = 4nm, width = 12nm, avoid = 4/0 }"), true, false);
    agrees(&masks("fix stitch { overlap = 4nm, width = 10nm, max-overlap = none }"), true, false);
}

#[test]
fn with_splits() {
    let split = "fix split { length = 6nm, steps = [1/103, 1/104] }";
    agrees(
        &format!("dark-field G on 1/0 {{ phases = [1/101, 1/102], {SPACES}, {split} }}"),
        true,
        false,
    );
}

#[test]
fn in_bright_field() {
    agrees(
        &format!("bright-field G on 1/0 {{ {SHIFTERS}, fix space {{ cost = 2 }} }}"),
        true,
        true,
    );
    let fixes = "fix space { cost = 2 }, fix widen { cost = 3, to = 14nm }";
    agrees(&format!("bright-field G on 1/0 {{ {SHIFTERS}, {fixes} }}"), true, true);
}

#[test]
fn on_three_and_four_masks() {
    let deck = |masks: &str, settings: &str| {
        format!(
            "multi-patterning G on 1/0 {{ masks = [1/101, 1/102, {masks}], b = 12nm, fix space {{ cost = 20 }}\n{settings} }}"
        )
    };
    agrees(&deck("1/103", "B = 30nm, B-notch = 0nm, balance = true"), true, true);
    agrees(&deck("1/103, 1/104", "B = 45nm, B-notch = 0nm"), true, true);
    agrees(&deck("1/103", "B = 30nm, B-notch = 16nm, anchors = [2/0, 3/0, 4/0]"), false, false);
    let stitch = "B = 30nm, B-notch = 16nm, fix stitch { overlap = 4nm, width = 12nm }";
    agrees(&deck("1/103", stitch), true, false);
    agrees(&deck("1/103", &format!("{stitch}, tip = 12nm, B-tip-to-tip = 35nm")), true, false);
    agrees(&deck("1/103", &format!("{stitch}, anchors = [2/0, 3/0, 4/0]")), false, false);
}
