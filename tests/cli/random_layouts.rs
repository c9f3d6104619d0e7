//! Small random layouts against brute force, and against themselves placed in other ways.

use fastrand::Rng;

use crate::support::*;

const LAYOUTS: u64 = 150;

fn random_boxes(seed: u64) -> Vec<Rect> {
    let mut rng = Rng::with_seed(seed);
    let mut random_box = || {
        let (x, y) = (rng.i32(0..50) * 10, rng.i32(0..50) * 10);
        (x, y, x + rng.i32(1..9) * 10, y + rng.i32(1..9) * 10)
    };
    (0..13).map(|_| random_box()).collect()
}

fn squared_gap(a: Rect, b: Rect) -> i32 {
    (a.0 - b.2).max(b.0 - a.2).max(0).pow(2) + (a.1 - b.3).max(b.1 - a.3).max(0).pow(2)
}

/// Features, conflicts, and the fewest conflicts that any colouring leaves.
fn brute_force(boxes: &[Rect]) -> [usize; 3] {
    let pairs = || (0..boxes.len()).flat_map(|a| (0..boxes.len()).map(move |b| (a, b)));
    let mut feature: Vec<usize> = (0..boxes.len()).collect();
    for (a, b) in pairs().filter(|&(a, b)| squared_gap(boxes[a], boxes[b]) == 0) {
        let (old, new) = (feature[a].max(feature[b]), feature[a].min(feature[b]));
        feature.iter_mut().filter(|name| **name == old).for_each(|name| *name = new);
    }
    let near = pairs()
        .filter(|&(a, b)| feature[a] < feature[b] && squared_gap(boxes[a], boxes[b]) < 90 * 90);
    let conflicts: std::collections::BTreeSet<_> =
        near.map(|(a, b)| (feature[a], feature[b])).collect();
    let clashes = |colours: u32| {
        conflicts.iter().filter(|&&(a, b)| colours >> a & 1 == colours >> b & 1).count()
    };
    let features = (0..boxes.len()).filter(|&index| feature[index] == index).count();
    [features, conflicts.len(), (0..1 << boxes.len()).map(clashes).min().unwrap()]
}

/// Of each top cell, in the order of their names.
fn measured(cells: impl IntoIterator<Item = Cell>) -> Vec<[usize; 3]> {
    let report = Run::deck(two_masks("fix space").replace("65nm", "1nm")).cells(cells).check();
    let graphs = report.0["cells"].as_array().unwrap().iter().map(|cell| &cell["graphs"][0]);
    let proved = graphs.inspect(|graph| assert_eq!(graph["optimal"], true));
    proved
        .map(|graph| {
            ["features", "conflicts", "cost"].map(|key| graph[key].as_u64().unwrap() as usize)
        })
        .collect()
}

#[test]
fn the_cost_is_the_least_that_any_colouring_reaches() {
    let cells =
        (0..LAYOUTS).map(|seed| Cell::new(format!("{seed:03}")).boxes(METAL, random_boxes(seed)));
    let expected: Vec<_> = (0..LAYOUTS).map(|seed| brute_force(&random_boxes(seed))).collect();
    assert!(
        expected.iter().filter(|counts| counts[2] > 1).count() > 20,
        "the layouts are too easy"
    );
    assert_eq!(measured(cells), expected);
}

#[test]
fn hierarchy_and_placement_change_nothing() {
    let cells = (0..LAYOUTS).flat_map(|seed| {
        let (boxes, mut rng) = (random_boxes(seed), Rng::with_seed(seed));
        let mut turn = || Turn {
            mirrored: rng.bool(),
            degrees: f64::from(rng.i32(-4..4) * 90),
            magnification: 1.0,
        };
        let [leaf, middle, upper] =
            ["leaf", "middle", "upper"].map(|level| format!("{level}{seed}"));
        let moved_back = boxes[..6].iter().map(|&(l, b, r, t)| (l - 70, b + 30, r - 70, t + 30));
        [
            Cell::new(&leaf).boxes(METAL, moved_back),
            Cell::new(&middle).boxes(METAL, boxes[6..].iter().copied()).place(&leaf, (70, -30)),
            Cell::new(&upper).place_turned(&middle, (-123_457, 999), turn()),
            Cell::new(format!("{seed:03}")).place_turned(&upper, (31, 2_000_000_000), turn()),
        ]
    });
    let flat =
        (0..LAYOUTS).map(|seed| Cell::new(format!("{seed:03}")).boxes(METAL, random_boxes(seed)));
    assert_eq!(measured(cells), measured(flat));
}

#[test]
fn a_turn_that_keeps_corners_whole_changes_nothing() {
    // Coordinates are multiples of ten, so a 3-4-5 turn rounds none of them.
    let turn = Turn { degrees: 4f64.atan2(3.0).to_degrees(), ..Turn::NONE };
    let cells = (0..LAYOUTS).flat_map(|seed| {
        let name = format!("leaf{seed}");
        [
            Cell::new(&name).boxes(METAL, random_boxes(seed)),
            Cell::new(format!("{seed:03}")).place_turned(&name, (0, 0), turn),
        ]
    });
    assert_eq!(
        measured(cells),
        (0..LAYOUTS).map(|seed| brute_force(&random_boxes(seed))).collect::<Vec<_>>()
    );
}

#[test]
fn the_thread_count_changes_no_byte() {
    let tile = |seed: u64| {
        random_boxes(seed).into_iter().map(move |(l, b, r, t)| {
            let (x, y) = (seed as i32 % 30 * 640, seed as i32 / 30 * 640);
            (l + x, b + y, r + x, t + y)
        })
    };
    let run = Run::deck(two_masks("fix space")).boxes(METAL, (0..900).flat_map(tile));
    let [one, three] = ["1", "3"].map(|threads| {
        (
            run.run("check", &["--format", "json", "--threads", threads, "--masks", "masks.gds"])
                .stdout,
            run.read("masks.gds"),
        )
    });
    assert!(one.0.contains("odd-cycle") && one == three);
}

#[test]
fn slanted_features_are_inside_a_layer_that_holds_them() {
    let triangles = |seed: u64| {
        let mut rng = Rng::with_seed(seed);
        (0..6).fold(Cell::new(format!("{seed:03}")), |cell, index| {
            let corners = [(); 3].map(|()| (rng.i32(0..1000), rng.i32(0..1000)));
            cell.polygon((1 + index % 2, 0), &corners)
        })
    };
    let deck = "dark-field ALL on 1/0 { b = 1nm, B = 2nm, phases = [9/1, 9/2] }
        dark-field KEPT on 1/0 inside (1/0 or 2/0) { b = 1nm, B = 2nm, phases = [9/3, 9/4] }";
    let report = Run::deck(deck).cells((0..LAYOUTS).map(triangles)).check();
    for cell in report.0["cells"].as_array().unwrap() {
        assert_eq!(
            cell["graphs"][0]["features"], cell["graphs"][1]["features"],
            "{}",
            cell["name"]
        );
    }
}

#[test]
fn needles_that_cross_are_neither_merged_nor_grown_away() {
    let needles = Cell::top()
        .polygon((1, 0), &[(185, -465), (-1, 1), (0, 0)])
        .polygon((1, 0), &[(1, -1), (-465, 185), (0, 0)]);
    let deck = "check DRAWN: count(1/0) == 0\ncheck GROWN: count(grow(1/0, 88nm)) == 0
        check AREA: area(grow(1/0, 88nm)) >= 200000nm2";
    let report = Run::deck(deck).cells([needles]).check();
    assert_eq!(report.places("DRAWN"), [(-466, -466, 186, 186)]);
    assert_eq!((report.places("GROWN").len(), report.places("AREA").len()), (1, 0));
}

#[test]
fn nested_and_diagonal_wires_conflict_with_their_neighbours_alone() {
    let bent = |n: i32| [(0, n), (n, n), (n, 0), (n + 70, 0), (n + 70, n + 70), (0, n + 70)];
    let nested = (0..300).fold(Cell::top(), |cell, n| cell.polygon(METAL, &bent(5000 + 150 * n)));
    // Along a 3-4-5 slope, a step of 135 upwards leaves a gap of 81.
    let slanted = |n: i32| [(0, n), (90_000, n + 120_000), (90_000, n + 120_115), (0, n + 115)];
    let diagonal = (0..300).fold(Cell::top(), |cell, n| cell.polygon(METAL, &slanted(250 * n)));
    for wires in [nested, diagonal] {
        Run::deck(two_masks("fix space")).cells([wires]).check().has_graph(300, 299).has_cost(0);
    }
}
