//! Rails, which are cut like any other wire however long they are.

use super::{IN_THE_WIRE, MARKER, OTHER, frame, only};
use crate::support::*;

const TRUNK: Rect = (0, -170, 12000, 0);
const BRANCH: Rect = (500, 0, 565, 600);
/// With the rail they make a cycle of three. The branch is clear of them up to y = 443.
const HOOK: [Rect; 2] = [(635, 500, 900, 565), (835, 70, 900, 430)];

/// Neighbours under the trunk.
fn pins() -> impl Iterator<Item = Rect> {
    (0..48).map(|pin| (1000 + 200 * pin, -305, 1065 + 200 * pin, -240))
}

fn rail(branches: &[Rect], uncut: &[Rect]) -> Cell {
    let metal = [&[TRUNK], branches, uncut].concat();
    Cell::top().boxes(METAL, metal).boxes(METAL, pins()).boxes(MARKER, [&[TRUNK], uncut].concat())
}

fn run(settings: &str, cell: Cell) -> Run {
    Run::deck(two_masks(&format!("{settings}\n{IN_THE_WIRE}"))).cells([cell])
}

#[test]
fn a_rail_is_cut_across_unless_the_deck_avoids_it() {
    let rail = |neighbours: i32| {
        let pins = (2..neighbours).map(|pin| (1000 + 200 * pin, -135, 1065 + 200 * pin, -70));
        frame(IN_THE_WIRE).boxes(METAL, [(1000, 0, 200_000, 65)]).boxes(METAL, pins)
    };
    for neighbours in [47, 48, 900] {
        rail(neighbours).check().has_cost(1);
    }
    rail(48).boxes(MARKER, [(0, 0, 200_000, 65)]).check().has_cost(100);
}

/// Each block on the rail is cut round a zone, as no straight cut parts the ends of its ring.
#[test]
fn every_branch_of_an_avoided_rail_gets_its_bent_cut() {
    let branch = [(0, 0, 600, 300), (0, -500, 65, 0)];
    let ring = [
        (250, 370, 900, 435),
        (250, -135, 900, -70),
        (970, 170, 1035, 435),
        (970, -135, 1035, 100),
    ];
    for count in [1, 150] {
        let repeated = |rects: &[Rect]| -> Vec<Rect> {
            let moved =
                |(l, b, r, t): Rect| (0..count).map(move |n| (l + 1500 * n, b, r + 1500 * n, t));
            rects.iter().copied().flat_map(moved).collect()
        };
        let uncut =
            [repeated(&ring), repeated(&[(0, -500, 65, 300)]), vec![(0, -670, 1500 * count, -500)]]
                .concat();
        let cell = Cell::top().boxes(METAL, repeated(&branch)).boxes(METAL, uncut.clone());
        let report = run("", cell.boxes(MARKER, uncut)).check();
        assert_eq!(report.graph()["cost"], count);
    }
}

#[test]
fn the_overlap_of_a_branch_stops_at_an_avoided_trunk() {
    let (report, masks) = run("", rail(&[BRANCH], &HOOK)).masks();
    report.has_graph(51, 51).has_cost(1);
    assert_eq!(only(&report, "stitch")["fix"]["overlap"], 443.0);
    let masks_at = |y: i32| MASKS.iter().filter(|&&mask| masks.covers(mask, (530, y))).count();
    assert_eq!([-2, 2, 441, 445].map(masks_at), [1, 2, 2, 1]);
}

#[test]
fn a_rail_is_cut_alike_however_it_is_turned() {
    for (mirrored, degrees) in [(false, 90.0), (false, 180.0), (true, 0.0), (true, 270.0)] {
        let metal = [TRUNK, BRANCH].into_iter().chain(HOOK).chain(pins());
        let row = Cell::new("ROW").boxes(METAL, metal).boxes(MARKER, HOOK).boxes(MARKER, [TRUNK]);
        let top = Cell::top().place_turned("ROW", (7, 3), Turn { mirrored, degrees, ..Turn::NONE });
        let report = Run::deck(two_masks(IN_THE_WIRE)).cells([row, top]).check();
        assert_eq!(only(report.has_cost(1), "stitch")["fix"]["overlap"], 443.0);
    }
}

#[test]
fn a_repeated_branch_is_cut_by_its_own_surroundings() {
    let moved = |(l, b, r, t): Rect, by: i32| (l + by, b, r + by, t);
    let hooks = [0, 1000, 2000].map(|by| HOOK.map(|rect| moved(rect, by))).concat();
    let branches = [0, 1000, 2000].map(|by| moved(BRANCH, by));
    // The second branch is avoided, and the third has a neighbour all along it.
    let cell = rail(&branches, &hooks).boxes(MARKER, [branches[1]]);
    let report = run("", cell.boxes(METAL, [(2365, 70, 2430, 600)])).check();
    assert_eq!(report.has_cost(201).places("stitch")[0].0, 500);
}

#[test]
fn near_branches_are_not_both_cut_off() {
    let mirrored = |(l, b, r, t): Rect| (930 - r, b, 930 - l, t);
    let cell = rail(&[BRANCH, mirrored(BRANCH)], &[HOOK, HOOK.map(mirrored)].concat());
    run("B-notch = 0nm", cell.clone()).check().has_cost(101);
    assert_eq!(run("", cell).check().has_cost(300).places("self-conflict").len(), 1);
}

#[test]
fn a_branch_is_named_by_the_label_on_its_trunk() {
    let cell = rail(&[BRANCH], &HOOK).label(METAL, (3000, -85), "VSS");
    run("", cell).run("check", &[]).says("the feature VSS is stitched");
}

#[test]
fn an_anchor_on_the_trunk_colours_the_foot_of_a_branch() {
    let cell = rail(&[BRANCH], &HOOK).boxes(OTHER, [(9000, -170, 9100, 0)]);
    let deck = two_masks(&format!("anchors = [boundary, other]\n{IN_THE_WIRE}"));
    let (report, masks) = Run::deck(deck).cells([cell]).masks();
    report.has_cost(1);
    assert!(masks.covers(MASKS[1], (530, -85)) && !masks.covers(MASKS[1], (530, 590)));
}
