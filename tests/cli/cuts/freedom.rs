//! Cuts never make an answer worse, and the answer does not depend on how the layout lies.

use fastrand::Rng;
use serde_json::Value;

use super::random::wiring;
use super::{MARKER, STITCH, dark_field};
use crate::support::*;

const CELLS: u64 = 12;

/// Two combs meet at both ends, and each time a pad closes a triangle.
#[test]
fn two_polygons_that_meet_twice_are_one_conflict() {
    let lower = [(0, 0, 1000, 65), (0, 0, 65, 200), (935, 0, 1000, 200)];
    let upper = lower.map(|(l, b, r, t)| (l, 470 - t, r, 470 - b));
    let pads = [(-135, 200, -70, 270), (1070, 200, 1135, 270)];
    for cuts in ["fix space { cost = 100 }", STITCH] {
        let run = Run::deck(two_masks(cuts)).boxes(METAL, [&lower[..], &upper, &pads].concat());
        assert_eq!(run.check().has_cost(100).places("odd-cycle").len(), 1);
    }
}

fn deck(is_split: bool, settings: &str) -> String {
    let deck = if is_split { dark_field(settings) } else { two_masks(settings) };
    deck.replace("65nm", "12nm").replace("90nm", "16nm")
}

fn cut(is_split: bool, cost: u32) -> String {
    match is_split {
        true => format!("fix split {{ cost = {cost}, length = 4nm, steps = [1/103, 1/104] }}"),
        false => format!("fix stitch {{ cost = {cost}, overlap = 4nm, width = 12nm }}"),
    }
}

/// By cell: its errors without a fix, and its cost, which must be proved.
fn answers(deck: String, cells: impl IntoIterator<Item = Cell>) -> Vec<(u64, f64)> {
    let report = Run::deck(deck).cells(cells).check();
    let answer = |cell: &Value| {
        let (graph, name) = (&cell["graphs"][0], &cell["name"]);
        assert!(
            graph["optimal"] == true && graph["cost"] == graph["lower_bound"],
            "{name}: {graph}"
        );
        let [unresolved, fixed] =
            [&graph["unresolved"], &graph["fixes"]["space"]].map(|it| it.as_u64().unwrap());
        (unresolved - fixed, graph["cost"].as_f64().unwrap())
    };
    report.0["cells"].as_array().unwrap().iter().map(answer).collect()
}

#[test]
fn allowing_cuts_never_costs_more() {
    let cells = |first: u64| {
        (first..first + CELLS).map(|seed| {
            let cell =
                Cell::new(format!("C{seed:03}")).boxes(METAL, wiring(&mut Rng::with_seed(seed)));
            cell.boxes(MARKER, [(0, 0, 150, 320)])
        })
    };
    let settings = [
        ("", 1),
        ("fix space { cost = 3 }", 2),
        ("fix space { cost = 2 }", 5),
        ("fix space { cost = 9 }\nfix space { cost = 2, within = marker }", 3),
        ("fix space { cost = 9, avoid = marker }", 1),
        ("tip = 13nm, B-tip-to-side = 18nm, B-tip-to-tip = 13nm\nfix space { cost = 4 }", 1),
    ];
    let mut helped = 0;
    for ((settings, cost), round) in settings.into_iter().zip(0..) {
        let (is_split, first) = (round % 3 == 1, round * CELLS);
        // Without cuts, notches stand outside the cost.
        let settings = &format!("B-notch = 0nm\n{settings}");
        let without = answers(deck(is_split, settings), cells(first));
        let with =
            answers(deck(is_split, &format!("{settings}\n{}", cut(is_split, cost))), cells(first));
        for (with, without) in with.into_iter().zip(without) {
            assert!(with <= without, "{with:?} against {without:?} with {settings}");
            helped += usize::from(with < without);
        }
    }
    assert!(helped >= 10, "{helped}");
}

#[test]
fn turning_moving_and_reordering_change_no_answer() {
    let cells = |turn: u64| {
        (0..CELLS).map(move |seed| {
            let (mut boxes, mut rng) =
                (wiring(&mut Rng::with_seed(100 + seed)), Rng::with_seed(turn));
            rng.shuffle(&mut boxes);
            let (by, is_slanted) = ((rng.i32(-999..999), rng.i32(-999..999)), seed % 4 == 0);
            let place = |(x, y): Point| {
                let (x, y) = if is_slanted { ((x - y) * 2, (x + y) * 2) } else { (x * 3, y * 3) };
                let (x, y) = if turn & 1 == 1 { (y, x) } else { (x, y) };
                (
                    by.0 + if turn & 2 == 2 { -x } else { x },
                    by.1 + if turn & 4 == 4 { -y } else { y },
                )
            };
            boxes.into_iter().fold(Cell::new(format!("C{seed:02}")), |cell, (l, b, r, t)| {
                cell.polygon(METAL, &[(l, b), (r, b), (r, t), (l, t)].map(place))
            })
        })
    };
    for is_split in [false, true] {
        let deck = deck(is_split, &format!("fix space {{ cost = 20 }}\n{}", cut(is_split, 1)));
        let deck = deck.replace("12nm", "33nm").replace("16nm", "48nm").replace("4nm", "11nm");
        let upright = answers(deck.clone(), cells(0));
        assert!(upright.iter().any(|answer| answer.1 % 20.0 > 0.0));
        for turn in (1..8).filter(|turn| !is_split || turn % 3 == 0) {
            assert_eq!(answers(deck.clone(), cells(turn)), upright, "turn {turn}");
        }
    }
}
