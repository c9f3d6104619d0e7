//! Random cells keep their nets and gain no violation, by a count that shares no code with psmdrc.

use std::collections::BTreeSet;

use super::*;

const CELLS: usize = 4;
const SIDE: i32 = 700;

fn distance_squared(a: Rect, b: Rect) -> i32 {
    (a.0 - b.2).max(b.0 - a.2).max(0).pow(2) + (a.1 - b.3).max(b.1 - a.3).max(0).pow(2)
}

/// Labelled wires packed as tightly as the rules allow, some of them joined by poly through cuts.
fn random_cell(name: &str, random: &mut fastrand::Rng) -> (Cell, usize) {
    let (mut cell, mut wires, mut straps) =
        (Cell::new(name), Vec::<Rect>::new(), Vec::<Rect>::new());
    for _ in 0..400 {
        let (long, short) = (5 * random.i32(13..60), 5 * random.i32(13..17));
        let (width, height) = if random.bool() { (long, short) } else { (short, long) };
        let (beside, gap) = (random.choice(&wires).copied(), 5 * random.i32(13..18));
        let (x, y) = beside.map_or((45, 45), |(left, bottom, right, top)| match random.bool() {
            true => (right + gap, bottom + 5 * random.i32(-20..20)),
            false => (left + 5 * random.i32(-20..20), top + gap),
        });
        let wire = (x, y, x + width, y + height);
        let is_inside = x.min(y) >= 45 && wire.2.max(wire.3) <= SIDE - 45;
        if is_inside && wires.iter().all(|&other| distance_squared(wire, other) >= 65 * 65) {
            cell = cell.label(METAL, (x + 30, y + 30), format!("n{}", wires.len()));
            wires.push(wire);
        }
    }
    for pair in wires.chunks_exact(2) {
        let [a, b] = [pair[0], pair[1]].map(|(x, y, ..)| (x, y, x + 65, y + 65));
        let strap = (a.0.min(b.0) - 5, a.1.min(b.1) - 5, a.2.max(b.2) + 5, a.3.max(b.3) + 5);
        if straps.iter().all(|&other| distance_squared(strap, other) > 50 * 50) {
            cell = cell.boxes(CUT, [a, b]);
            straps.push(strap);
        }
    }
    let count = wires.len();
    (cell.boxes(METAL, wires).boxes(POLY, straps).boxes(BOUNDARY, [(0, 0, SIDE, SIDE)]), count)
}

/// For each label, the labels on its net: a flood over the 5 nm grid.
fn nets(written: &Written, labels: usize) -> Vec<BTreeSet<usize>> {
    const SPAN: usize = 200;
    let stack = [POLY, CUT, METAL, VIA, UPPER];
    let mut free = vec![false; stack.len() * SPAN * SPAN];
    let index = |level: usize, x: usize, y: usize| (level * SPAN + y) * SPAN + x;
    for (level, polygon) in
        (0..stack.len()).flat_map(|l| written.polygons(stack[l]).into_iter().map(move |p| (l, p)))
    {
        for y in 0..SPAN {
            let (edges, height) =
                (polygon.iter().zip(polygon.iter().cycle().skip(1)), 5 * y as i32 + 2);
            let mut xs: Vec<usize> = edges
                .filter(|(a, b)| (a.1 < height) != (b.1 < height))
                .map(|e| e.0.0 as usize / 5)
                .collect();
            xs.sort_unstable();
            xs.chunks(2)
                .flat_map(|run| run[0]..run[1])
                .for_each(|x| free[index(level, x, y)] = true);
        }
    }
    let places = (0..labels).map(|label| label_at(written, &format!("n{label}")));
    let places: Vec<usize> =
        places.map(|(x, y)| index(2, x as usize / 5, y as usize / 5)).collect();
    assert!(places.iter().all(|&place| free[place]), "a label left its shape");
    let flood = |&start: &usize| {
        let (mut free, mut waiting) = (free.clone(), vec![start]);
        while let Some(at) = waiting.pop() {
            if free.get(at) == Some(&true) {
                free[at] = false;
                waiting.extend(
                    [1, SPAN, SPAN * SPAN]
                        .iter()
                        .flat_map(|&step| [at + step, at.wrapping_sub(step)]),
                );
            }
        }
        (0..labels).filter(|&label| !free[places[label]]).collect()
    };
    places.iter().map(flood).collect()
}

#[test]
fn random_cells_keep_their_nets_and_gain_no_violation() {
    let (mut random, mut mended) = (fastrand::Rng::with_seed(6), 0);
    let fixes = [
        "fix space",
        "fix space { method = one-shot }",
        "fix space { method = gaps }",
        "fix space { cost = 9 }\nfix layer-move { to = upper, via = via, via-size = 65nm }",
    ];
    for fixes in fixes.iter().cycle().take(fixes.len() * CELLS) {
        let (cell, labels) = random_cell("A", &mut random);
        let run = Run::deck(deck("", fixes)).cells([cell]);
        let (repair, written) = repaired(&run);
        assert_eq!(nets(&written, labels), nets(&run.written("layout.gds"), labels), "{fixes}");
        assert!(written.boxes(CUT).iter().all(|(l, b, r, t)| (r - l, t - b) == (65, 65)));
        let after = run.psmdrc(&["check", "deck.rule", "fixed.gds"]);
        assert_eq!(after.code, 0, "{fixes}: {}", after.stdout);
        mended += usize::from(repair["changed"] == true);
    }
    assert!(mended >= 2 * CELLS, "only {mended} cells had anything to repair");
}

#[test]
fn the_result_does_not_depend_on_the_threads() {
    let mut random = fastrand::Rng::with_seed(7);
    let cells = (0..CELLS).map(|cell| random_cell(&format!("C{cell}"), &mut random).0);
    let run = Run::deck(deck("", "fix space")).cells(cells);
    let [one, four] = ["1", "4"].map(|threads| {
        (run.run("fix", &["-o", "fixed.gds", "--threads", threads]).stdout, run.read("fixed.gds"))
    });
    assert!(one == four && one.1 != run.read("layout.gds"));
}
