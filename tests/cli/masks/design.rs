//! `check -o`, `--keep`, and waivers that outlast an edit.

use gds21::GdsElement;

use crate::support::*;

const NOTES: Layer = (60, 0);

/// Three squares in a row, and in conflict with the next cell's if that is 510 nm on.
fn unit() -> Cell {
    let squares = [0, 170, 340].map(|x| (x, 0, x + 100, 100));
    Cell::new("UNIT").boxes(METAL, squares).boxes(NOTES, [(0, 0, 9, 9)]).label(METAL, (5, 5), "A")
}

fn names(written: &Written) -> Vec<&str> {
    written.0.structs.iter().map(|cell| cell.name.as_str()).collect()
}

/// The design that `-o` wrote, whose masks pass `verify` and flatten to those of `--masks`.
#[track_caller]
fn design(run: &Run, flags: &[&str]) -> Written {
    let cost = run
        .report("check", &[&["-o", "out.gds", "--masks", "flat.gds"], flags].concat())
        .graph()["cost"]
        .clone();
    let verified = run.report("verify", &[&["out.gds", "--masks", "again.gds"], flags].concat());
    assert_eq!((&verified.graph()["cost"], verified.places("mask-mismatch")), (&cost, vec![]));
    let boxes = |name, mask| std::collections::BTreeSet::from_iter(run.written(name).boxes(mask));
    assert!(MASKS.iter().all(|&mask| boxes("flat.gds", mask) == boxes("again.gds", mask)));
    run.written("out.gds")
}

#[test]
fn a_cell_that_is_coloured_one_way_holds_its_masks() {
    let turned = Turn { mirrored: true, degrees: 90.0, ..Turn::NONE };
    let top =
        Cell::top().array("UNIT", (3, 2), (1000, 1000)).place_turned("UNIT", (0, 5000), turned);
    let written = design(&Run::deck(two_masks("fix space")).cells([unit(), top]), &[]);
    assert_eq!(names(&written), ["UNIT", "TOP"]);
    assert_eq!(MASKS.map(|mask| written.boxes(mask).len()).iter().sum::<usize>(), 3);
    assert_eq!(written.boxes(NOTES), [(0, 0, 9, 9)]);
    assert!(written.0.structs[0].elems.iter().any(|it| matches!(it, GdsElement::GdsTextElem(_))));
    assert!(matches!(written.0.structs[1].elems[0], GdsElement::GdsArrayRef(_)));
}

#[test]
fn a_cell_gets_a_variant_for_each_colouring() {
    let row = Cell::new("ROW").array("UNIT", (5, 1), (510, 0));
    let taken = Cell::new("UNIT$1").boxes(NOTES, [(0, 0, 1, 1)]);
    let top = Cell::top().array("ROW", (2, 1), (2550, 0)).place("UNIT$1", (0, 0));
    let written = design(&Run::deck(two_masks("fix space")).cells([unit(), taken, row, top]), &[]);
    let mut names = names(&written);
    names.sort_unstable();
    assert_eq!(names, ["ROW", "ROW$1", "TOP", "UNIT", "UNIT$1", "UNIT$2", "UNIT$3"]);
    assert_eq!(written.boxes(METAL).len(), 3);
}

#[test]
fn instances_are_coloured_alike_where_that_costs_nothing() {
    // The top cell's own squares come first, and would make every other instance start with the second colour.
    let beside = (0..6).step_by(2).map(|it| (1000 * it - 170, 0, 1000 * it - 70, 100));
    let top = Cell::top().boxes(METAL, beside).array("UNIT", (7, 1), (1000, 0));
    assert_eq!(
        names(&design(&Run::deck(two_masks("fix space")).cells([unit(), top]), &[])),
        ["UNIT", "TOP"]
    );
}

#[test]
fn odd_placements_and_unchecked_cells_get_no_false_masks() {
    let large = Turn { magnification: 2.0, ..Turn::NONE };
    let top = Cell::top().place("UNIT", (0, 0)).place_turned("UNIT", (0, 900), large);
    let run = Run::deck(two_masks("fix space")).cells([
        unit(),
        top,
        Cell::new("ZOO").place("UNIT", (0, 0)),
    ]);
    design(&run, &[]);
    design(&run, &["--cell", "TOP"]);
    assert_eq!(
        run.report("verify", &["out.gds", "--cell", "ZOO"]).places("mask-mismatch").len(),
        3
    );
    design(&run, &["--cell", "TOP", "--cell", "UNIT"]);
}

#[test]
fn stitches_and_shifters_are_written_into_the_hierarchy() {
    let u = Cell::new("U").boxes(METAL, [(0, 0, 50, 900), (0, 0, 180, 50), (130, 0, 180, 900)]);
    let bright =
        "bright-field G on 1/0 { critical-width = 50nm, shifter-width = 30nm, shifter-space = 30nm
        phases = [1/101, 1/102], trim = 1/103, fix space }";
    for deck in [&two_masks("fix stitch { overlap = 10nm, width = 50nm }"), bright] {
        let written = design(
            &Run::deck(deck).cells([u.clone(), Cell::top().array("U", (4, 4), (900, 2000))]),
            &[],
        );
        assert_eq!((names(&written), written.0.structs[1].elems.len()), (vec!["U", "TOP"], 1));
    }
}

#[test]
fn masks_are_not_written_among_other_shapes() {
    let run = Run::deck(two_masks("")).cells([unit().boxes(MASKS[1], [(0, 0, 9, 9)])]);
    run.run("check", &["-o", "out.gds"]).is_refused("UNIT already has shapes on 1/102");
    assert!(!run.path("out.gds").exists());
    run.run("check", &["-o", "layout.gds"]).is_refused("is an input");
}

/// Triangles between two rails, each of which touches many.
fn rows(extra: &[Rect]) -> Vec<Rect> {
    let squares =
        (0..60).flat_map(|it| TRIANGLE.map(|(l, b, r, t)| (l + 400 * it, b, r + 400 * it, t)));
    extra
        .iter()
        .copied()
        .chain([(0, -170, 24000, -70), (0, 345, 24000, 445)])
        .chain(squares)
        .collect()
}

#[test]
fn keep_gives_the_old_colours_back_after_an_edit() {
    let old = Run::deck(two_masks("fix space")).boxes(METAL, rows(&[]));
    let before = old.masks().1;
    let swapped =
        Cell::top().boxes(MASKS[0], before.boxes(MASKS[1])).boxes(MASKS[1], before.boxes(MASKS[0]));
    let mut edited = rows(&[(255, 175, 330, 275)]);
    edited.reverse();
    let run =
        Run::deck(two_masks("fix space")).boxes(METAL, edited).file("old.gds", library([swapped]));
    let cost = run.check().graph()["cost"].as_u64().unwrap();
    run.report("check", &["--keep", "old.gds", "--masks", "new.gds"]).has_cost(cost);
    let after = run.written("new.gds");
    for (was, now) in [(0, 1), (1, 0)] {
        let changed =
            before.boxes(MASKS[was]).into_iter().filter(|it| !after.boxes(MASKS[now]).contains(it));
        assert!(changed.into_iter().all(|it| it.2 < 700));
    }
    run.run("check", &["--keep", "old.gds", "--masks", "old.gds"]).is_refused("is an input");
}

/// Against every colouring of a few squares.
#[test]
fn old_colours_give_way_to_a_check_on_the_masks() {
    let [first, second] = [(0, 0, 100, 100), (170, 0, 470, 100)];
    let run = Run::deck(two_masks("") + "check A: area(mask(DP, 2)) >= 20000nm2")
        .boxes(METAL, [first, second])
        .file("old.gds", library([Cell::top().boxes(MASKS[1], [first]).boxes(MASKS[0], [second])]));
    assert!(run.check().violations().is_empty());
    assert!(run.report("check", &["--keep", "old.gds"]).violations().is_empty());
}

#[test]
fn keep_recolours_least_among_the_cheapest() {
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..25 {
        let mut squares: Vec<Rect> = Vec::from_iter(
            (0..16).map(|it| (it % 4 * 160, it / 4 * 160)).map(|(x, y)| (x, y, x + 100, y + 100)),
        );
        random.shuffle(&mut squares);
        squares.truncate(11);
        let old = random.u32(..1 << 11);
        let on = |colours: u32, colour| {
            Vec::from_iter((0..11).filter(|it| colours >> it & 1 == colour).map(|it| squares[it]))
        };
        let cost = |colours: u32| {
            let near = |a: usize, b: usize| {
                (squares[a].0 - squares[b].0).abs().max((squares[a].1 - squares[b].1).abs()) == 160
            };
            (0..11)
                .flat_map(|a| (0..a).map(move |b| (a, b)))
                .filter(|&(a, b)| near(a, b) && (colours >> a ^ colours >> b) & 1 == 0)
                .count()
        };
        let rank = |colours: u32| (cost(colours), (colours ^ old).count_ones());
        let masks = library([Cell::top().boxes(MASKS[0], on(old, 0)).boxes(MASKS[1], on(old, 1))]);
        let run = Run::deck(two_masks("fix space").replace("65nm", "50nm"))
            .boxes(METAL, squares.clone())
            .file("old.gds", masks);
        run.report("check", &["--keep", "old.gds", "--masks", "new.gds"]);
        let second = run.written("new.gds").boxes(MASKS[1]);
        let new = (0..11).map(|it| u32::from(second.contains(&squares[it])) << it).sum();
        assert_eq!(Some(rank(new)), (0..1 << 11).map(rank).min());
    }
}

#[test]
fn a_waiver_of_an_odd_cycle_holds_at_any_of_its_gaps_but_only_once() {
    let gaps = ["[0.1, 0, 0.17, 0.1]", "[0.085, 0.1, 0.1, 0.175]", "[0.17, 0.1, 0.185, 0.175]"];
    let waiver = |cell: &str, gap: &str| {
        format!(
            "format: 1\nwaivers: [{{ cell: {cell}, rule: DP, code: odd-cycle, place: {gap}, reason: known }}]"
        )
    };
    let cells =
        || [Cell::new("UNIT").boxes(METAL, TRIANGLE), Cell::top().array("UNIT", (3, 1), (1000, 0))];
    for gap in gaps {
        let run = Run::deck(two_masks("fix space")).cells(cells());
        run.file("known.yaml", waiver("UNIT", gap))
            .run("check", &["--waivers", "known.yaml"])
            .says("3 waived");
    }
    // Two more squares make a strip of three triangles, and a second error.
    let run = Run::deck(two_masks("fix space")).boxes(METAL, TRIANGLE);
    run.run("check", &["--write-waivers", "known.yaml"]);
    assert!(String::from_utf8(run.read("known.yaml")).unwrap().contains("cycle:"));
    let run = run.boxes(METAL, [(255, 175, 355, 275), (340, 0, 440, 100)]);
    let outcome = run.run("check", &["--waivers", "known.yaml"]);
    assert_eq!(outcome.says("1 waived").says("1 error").code, 1);
}
