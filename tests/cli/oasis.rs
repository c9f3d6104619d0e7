//! OASIS as other tools spell it, files that must be refused, and what is written.

use crate::support::oas::{self, block, delta, file, name, named, numbers, record, signed, top};
use crate::support::*;

const APART: &str = "dark-field G on 1/0 { b = 0.5nm, B = 1nm, phases = [1/101, 1/102] }";

/// The format is told from the content, whatever the name.
fn run_on(oasis: Vec<u8>) -> Run {
    Run::deck(APART).gds(oasis)
}

fn read_as(oasis: Vec<u8>) -> Vec<Rect> {
    run_on(oasis).masks().1.boxes(MASKS[0])
}

/// Of each polygon on the mask, sorted.
fn corners(oasis: Vec<u8>) -> Vec<Vec<Point>> {
    let mut polygons = run_on(oasis).masks().1.polygons(MASKS[0]);
    polygons.iter_mut().for_each(|polygon| polygon.sort_unstable());
    polygons.sort_unstable();
    polygons
}

#[track_caller]
fn refuse(oasis: Vec<u8>, cause: &str) {
    run_on(oasis).run("check", &[]).is_refused(cause).is_refused("layout.gds");
}

/// Ten wide and twenty high, at the origin of that layer.
fn bar_on(layer: u64, repetition: &[u64]) -> Vec<u8> {
    let bits = if repetition.is_empty() { 0x7b } else { 0x7f };
    record(20, bits, &[&[layer, 0, 10, 20, 0, 0], repetition].concat())
}

fn bar() -> Vec<u8> {
    bar_on(1, &[])
}

fn bars_at(places: &[Point]) -> Vec<Rect> {
    let mut bars = Vec::from_iter(places.iter().map(|&(x, y)| (x, y, x + 10, y + 20)));
    bars.sort_unstable();
    bars
}

fn holds(bytes: &[u8], part: &[u8]) -> bool {
    bytes.windows(part.len()).any(|window| window == part)
}

#[test]
fn every_repetition_repeats_shapes_and_placements() {
    let (a, b) = (delta(40, 30), delta(-50, 60));
    let cases: [(Vec<u64>, &[Point]); 12] = [
        (vec![1, 0, 0, 30, 40], &[(0, 0), (30, 0), (0, 40), (30, 40)]),
        (vec![1, 0, 1 << 40, 30, 0], &[(0, 0), (30, 0)]),
        (vec![2, 1, 30], &[(0, 0), (30, 0), (60, 0)]),
        (vec![3, 0, 40], &[(0, 0), (0, 40)]),
        (vec![4, 1, 30, 50], &[(0, 0), (30, 0), (80, 0)]),
        (vec![5, 1, 10, 3, 5], &[(0, 0), (30, 0), (80, 0)]),
        (vec![6, 1, 30, 50], &[(0, 0), (0, 30), (0, 80)]),
        (vec![7, 1, 10, 3, 5], &[(0, 0), (0, 30), (0, 80)]),
        ([&[8, 0, 0][..], &a, &b].concat(), &[(0, 0), (40, 30), (-50, 60), (-10, 90)]),
        // Thirty to the south-west.
        (vec![9, 1, 30 << 4 | 6 << 1], &[(0, 0), (-30, -30), (-60, -60)]),
        ([&[10, 1][..], &a, &b].concat(), &[(0, 0), (40, 30), (-10, 90)]),
        ([&[11, 1, 2][..], &a, &b].concat(), &[(0, 0), (80, 60), (-20, 180)]),
    ];
    for (repetition, places) in cases {
        // The second record of each pair takes the repetition of the first.
        let shapes = [bar_on(1, &repetition), record(20, 0x14, &[signed(1000), 0])];
        let placed = [named(17, 0x88, "BAR", &repetition), record(17, 0x28, &[signed(1000), 0])];
        let both = Vec::from_iter(places.iter().flat_map(|&(x, y)| [(x, y), (x + 1000, y)]));
        assert_eq!(read_as(top(&shapes)), bars_at(&both), "{repetition:?}");
        let placed = top(&[placed.concat(), name(14, "BAR"), bar()]);
        assert_eq!(read_as(placed), bars_at(&both), "{repetition:?}");
    }
}

#[test]
fn modal_variables_hold_across_blocks_until_the_next_cell() {
    let (relative, absolute, pad) = (vec![16], vec![15], vec![0]);
    let right = record(20, 0x10, &[signed(100)]);
    let records = [
        bar(),
        relative.clone(),
        right.clone(),
        block(&[pad, right.clone(), named(17, 0xb0, "LEAF", &[0, signed(500)])].concat()),
        // A square, whose height the next record takes.
        record(20, 0xd0, &[30, signed(100)]),
        absolute,
        record(20, 0x50, &[5, signed(-100)]),
        relative,
        name(14, "LEAF"),
        record(20, 0x63, &[1, 0, 10, 20]),
        right.clone(),
        right.clone(),
    ];
    let mut wanted = bars_at(&[(0, 0), (100, 0), (200, 0), (0, 500), (100, 500)]);
    wanted.extend([(300, 0, 330, 30), (-100, 0, -95, 30)]);
    wanted.sort_unstable();
    assert_eq!(read_as(top(&records)), wanted);
    refuse(
        top(&[bar(), name(14, "NEXT"), right]),
        "in cell \"NEXT\": a record leaves out its layer",
    );
}

#[test]
fn every_type_of_point_list_is_read() {
    let [a, b] = [30, 20].map(signed);
    let oblong = [(0, 0), (0, 20), (30, 0), (30, 20)];
    let cases: [(Vec<u64>, &[Point]); 6] = [
        (vec![0, 2, a, b], &oblong),
        (vec![1, 2, b, a], &oblong),
        (vec![2, 3, 30 << 2, 20 << 2 | 1, 30 << 2 | 2], &oblong),
        (vec![3, 2, 40 << 3, 20 << 3 | 5], &[(0, 0), (20, 20), (40, 0)]),
        ([[4, 2], delta(40, 5), delta(-30, 20)].concat(), &[(0, 0), (10, 25), (40, 5)]),
        ([[5, 2], delta(40, 5), delta(-70, 15)].concat(), &[(0, 0), (10, 25), (40, 5)]),
    ];
    for (list, wanted) in cases {
        assert_eq!(corners(top(&[record(21, 0x23, &[&[1, 0], &list[..]].concat())])), [wanted]);
    }
}

#[test]
fn trapezoids_lean_as_stated() {
    let [a, b] = [10, -5].map(signed);
    let cases: [(Vec<u8>, &[Point]); 8] = [
        (record(23, 0x63, &[1, 0, 50, 20, a, b]), &[(0, 0), (10, 20), (45, 20), (50, 0)]),
        (record(23, 0xe3, &[1, 0, 20, 50, a, b]), &[(0, 10), (0, 45), (20, 0), (20, 50)]),
        (record(24, 0x63, &[1, 0, 50, 20, b]), &[(0, 20), (5, 0), (50, 0), (50, 20)]),
        (record(25, 0x63, &[1, 0, 50, 20, a]), &[(0, 0), (0, 20), (40, 0), (50, 20)]),
        (record(26, 0xe3, &[1, 0, 7, 50, 20]), &[(0, 20), (20, 0), (30, 20), (50, 0)]),
        (record(26, 0xe3, &[1, 0, 12, 20, 50]), &[(0, 0), (0, 50), (20, 20), (20, 30)]),
        (record(26, 0xa3, &[1, 0, 21, 20]), &[(0, 20), (20, 0), (40, 20)]),
        (record(26, 0xc3, &[1, 0, 23, 20]), &[(0, 20), (20, 0), (20, 40)]),
    ];
    for (record, wanted) in cases {
        assert_eq!(corners(top(&[record])), [wanted]);
    }
}

#[test]
fn paths_circles_and_turned_placements_are_read() {
    let records = [
        // Flush, then by half the width. Then its own start, and the end as before.
        record(22, 0xe3, &[1, 0, 5, 0b0110, 0, 1, signed(100)]),
        record(22, 0x88, &[0b1100, signed(-7), signed(50)]),
        record(27, 0x28, &[40, signed(200)]),
        named(17, 0xa3, "BAR", &[signed(300)]),
        // Magnified by 5/2, and turned by -90 degrees.
        record(18, 0x26, &[4, 5, 2, 1, 90, signed(400)]),
        name(14, "BAR"),
        bar(),
    ];
    let found = read_as(top(&records));
    let exact = [(0, -5, 105, 5), (7, 45, 105, 55), (300, 0, 320, 10), (400, -25, 450, 0)];
    assert_eq!((found[0], &found[1..]), ((-40, 160, 40, 240), &exact[..]));
}

#[test]
fn names_may_come_before_or_after_their_use() {
    let deck = "layer a = 1/0\ncheck NAMED: count(labelled(a, \"VDD\")) == 0";
    let cells = [
        vec![13, 1],
        record(17, 0xe0, &[0, signed(70)]),
        vec![13, 0],
        bar_on(1, &[3, 0, 50]),
        record(19, 0x7b, &[1, 1, 5, signed(5), signed(55)]),
    ];
    let counted = [name(3, "LEAF"), name(3, "CHIP"), name(5, "VSS"), name(5, "VDD")].concat();
    let numbered = [name(4, "CHIP"), vec![1], name(6, "VDD"), vec![1], name(4, "LEAF"), vec![0]];
    for tables in [counted, block(&numbered.concat())] {
        for records in [[tables.clone(), cells.concat()], [cells.concat(), tables]] {
            let report = Run::deck(deck).gds(file(&records)).check();
            assert_eq!(report.0["cells"][0]["name"], "CHIP");
            assert_eq!(report.places("NAMED"), [(70, 50, 80, 70)]);
        }
    }
    refuse(file(&cells), "no TEXTSTRING record has the number 1");
    refuse(file(&[vec![13, 7], bar()]), "at byte 34: no CELLNAME record has the number 7");
    refuse(file(&[name(3, "A"), name(4, "B"), vec![1]]), "some CELLNAME records have numbers");
}

#[test]
fn signatures_are_checked() {
    for scheme in [1, 2] {
        let body = [oas::unsigned_file(&[name(14, "TOP"), bar()], 248), vec![scheme]].concat();
        for from in [0, oas::MAGIC.len()] {
            let mut crc = flate2::Crc::new();
            crc.update(&body[from..]);
            let sum = body[from..].iter().map(|&byte| u32::from(byte)).sum();
            let signature = if scheme == 1 { crc.sum() } else { sum };
            let mut signed = [&body[..], &signature.to_le_bytes()].concat();
            assert_eq!(read_as(signed.clone()), bars_at(&[(0, 0)]));
            signed[43] += 1;
            refuse(signed, "the file is damaged");
        }
    }
}

#[test]
fn a_file_cut_anywhere_is_refused() {
    let whole = top(&[bar(), block(&bar().repeat(9))]);
    for length in (11..whole.len() - 250).step_by(3).chain([whole.len() - 1]) {
        refuse(whole[..length].to_vec(), &format!("cut short: it ends at byte {length}"));
    }
}

#[test]
fn malformed_records_are_refused_with_their_place() {
    let mut short_block = block(&bar());
    short_block[2] += 1;
    let cases = [
        (vec![35], "there is no record of type 35"),
        (bar_on(1, &[12]), "there is no repetition of type 12"),
        (bar_on(1, &[0]), "a record leaves out its repetition"),
        (bar_on(1, &[2, 5, 1 << 30]), "an element reaches beyond 32-bit coordinates"),
        (record(21, 0x23, &[1, 0, 4, 1 << 40]), "a record lists more than"),
        ([vec![20, 0x03], vec![0xff; 11]].concat(), "a number has more than 64 bits"),
        (record(26, 0xe3, &[1, 0, 26, 5, 5]), "there is no CTRAPEZOID of type 26"),
        (record(26, 0xe3, &[1, 0, 4, 5, 5]), "a trapezoid's slanted sides cross"),
        (named(18, 0x84, "A", &[0, 0]), "a placement has an impossible magnification"),
        (record(20, 0x63, &[1, 0, 1 << 33, 5]), "an element reaches beyond"),
        (vec![29], "a property repeats an earlier one"),
        (block(&bar()[..4]), "in the CBLOCK that begins there, a record runs past the end"),
        (block(&block(&bar())), "in the CBLOCK that begins there, record 34 does not belong"),
        (short_block, "in the CBLOCK that begins there, the data is not of the stated size"),
        (vec![34, 0, 9, 2, 0xff, 0xff], "in the CBLOCK that begins there, the data is damaged"),
    ];
    for (record, cause) in cases {
        refuse(top(&[record]), &format!("at byte 39, in cell \"TOP\": {cause}"));
    }
    refuse(file(&[bar()]), "at byte 34: record 20 does not belong here");
    refuse(file(&[]), "no cells");
    refuse(top(&[bar()]).repeat(2), "more follows the END record");
    refuse(top(&[bar(), name(14, "TOP")]), "defined twice");
    refuse(
        top(&[bar(), named(17, 0x80, "GONE", &[])]),
        "places \"GONE\", which is not in the file",
    );
    refuse([b"%SEMI-OASIS\n", &top(&[bar()])[13..]].concat(), "copied as text");
    for magnification in [1e300, 1e15f64] {
        let placed = [named(18, 0x84, "BAR", &[7]), magnification.to_le_bytes().into()].concat();
        refuse(top(&[placed, name(14, "BAR"), bar()]), "beyond 32-bit coordinates");
    }
}

#[test]
fn a_few_bytes_that_ask_for_too_much_are_refused() {
    let billions = [1, 100_000, 100_000, 30, 30];
    refuse(top(&[bar_on(1, &billions)]), "more than 200000000 shapes, labels and references");
    refuse(top(&[named(19, 0x47, "VDD", &[&[1, 0], &billions[..]].concat())]), "--max-shapes");
    let again = [bar_on(1, &[1, 9_000, 9_000, 30, 30]), record(20, 0x04, &[0]).repeat(50)];
    refuse(top(&again), "--max-shapes");
    refuse(top(&[named(17, 0x88, "BAR", &billions), name(14, "BAR"), bar()]), "flattens to more");
    refuse(top(&[numbers(&[34, 0, 1 << 40, 9])]), "--max-bytes");
    let polygon = record(21, 0x23, &[&[1, 0, 0, 1000], &[2; 1000][..]].concat());
    for records in [[polygon, [21, 0].repeat(200)], [bar(), [3, 0].repeat(30_000)]] {
        run_on(top(&records)).run("check", &["--max-bytes", "1000000"]).is_refused("--max-bytes");
    }
    // On a layer that is not read they cost nothing.
    assert_eq!(read_as(top(&[bar(), bar_on(2, &billions), bar_on(70_000, &[])])).len(), 1);
}

#[test]
fn what_only_its_writer_understands_is_kept_but_never_checked() {
    let private = |layer| [record(33, 0x03, &[9, layer, 0]), oas::string("secret")].concat();
    refuse(top(&[bar(), private(1)]), "at byte 47, in cell \"TOP\": an XGEOMETRY record");
    let run = run_on(top(&[bar(), private(2), name(11, "METAL"), vec![3, 1, 0]]));
    run.run("check", &["-o", "out.gds"]).is_refused("only OASIS can keep all of the input");
    assert!(!run.path("out.gds").exists());
    run.report("check", &["-o", "out.oas"]);
    assert!(holds(&run.read("out.oas"), b"\x0b\x05METAL\x03\x01\x00"));
    let again = Run::deck("check W: width(2/0) >= 5nm").gds(run.read("out.oas"));
    again.run("check", &[]).is_refused("an XGEOMETRY record");
}

#[test]
fn properties_are_written_back() {
    let records = [
        name(14, "TOP"),
        named(28, 0x14, "owner", &[8, 77]),
        bar_on(1, &[2, 0, 50]),
        // Attribute 5 of GDSII, with its name and its value from the tables.
        record(28, 0x27, &[0, 8, 5, 14, 0]),
        record(20, 0x08, &[signed(90)]),
        vec![29],
        name(7, "S_GDS_PROPERTY"),
        named(28, 0x04, "of_a_name", &[]),
        name(9, "net7"),
    ];
    let first = run_on(file(&records));
    first.report("check", &["-o", "out.oas"]);
    let second = Run::deck(APART.replace("1/10", "2/10")).gds(first.read("out.oas"));
    second.report("check", &["-o", "out.gds"]);
    assert!(holds(&first.read("out.oas"), b"\x05owner\x08\x4d"));
    let property = [short(0x2B02, 5), crate::support::record(0x2C06, b"net7")].concat();
    let gds = second.read("out.gds");
    assert_eq!(gds.windows(property.len()).filter(|it| **it == property).count(), 3);
}

#[test]
fn an_array_too_long_for_gdsii_is_written_as_several() {
    let array = named(17, 0x88, "DOT", &[1, 70_000 - 2, 0, 30, 50]);
    let run = run_on(top(&[bar(), array, name(14, "DOT"), bar_on(2, &[])]));
    run.report("check", &["-o", "out.gds"]);
    let cells = run.written("out.gds").0.structs;
    let arrays = cells[0].elems.iter().filter_map(|element| match element {
        gds21::GdsElement::GdsArrayRef(it) => Some((it.cols, it.rows, it.xy[0].x, it.xy[1].x)),
        _ => None,
    });
    let wanted =
        [(32_767, 2, 0, 983_010), (32_767, 2, 983_010, 1_966_020), (4466, 2, 1_966_020, 2_100_000)];
    assert_eq!(Vec::from_iter(arrays), wanted);
}

#[test]
fn a_path_that_oasis_cannot_place_exactly_is_refused() {
    let wire = [on_layer(METAL), long(0x0F03, 65), xy(&[(0, 0), (1000, 0)])];
    let placed = |turn| {
        let top = Cell::top().place_turned("WIRE", (0, 0), turn);
        run_on(library([Cell::new("WIRE").element(0x0900, &wire), top]))
    };
    for turn in [Turn { magnification: 4.0, ..Turn::NONE }, Turn { degrees: 30.0, ..Turn::NONE }] {
        placed(turn).run("check", &["-o", "out.oas"]).is_refused("OASIS cannot hold");
    }
    let run = placed(Turn::NONE);
    run.report("check", &["-o", "out.oas"]);
    assert_eq!(read_as(run.read("out.oas")), [(0, -33, 1000, 33)]);
}

#[test]
fn masks_are_small_and_the_same_at_any_thread_count() {
    let mut random = fastrand::Rng::with_seed(1);
    let scattered = (0..3000).map(|n| (n % 60 * 300 + random.i32(0..30), -300 - n / 60 * 300));
    let boxes = scattered.map(|(x, y)| (x, y, x + 100 + x % 7, y + 100));
    let top = Cell::top().boxes(METAL, boxes).array("DOT", (50, 50), (170, 400));
    let run = Run::deck(two_masks("")).cells([Cell::new("DOT").boxes(METAL, [TRIANGLE[0]]), top]);
    for (threads, masks, design) in [("1", "1.oas", "a.OAS"), ("4", "4.oas", "b.oas")] {
        run.report("check", &["--threads", threads, "--masks", masks, "-o", design]);
    }
    assert!(run.read("1.oas") == run.read("4.oas") && run.read("a.OAS") == run.read("b.oas"));
    run.report("check", &["--masks", "masks.gds", "-o", "design.oas.gz"]);
    assert!(run.read("1.oas").starts_with(oas::MAGIC));
    assert!(30 * run.read("1.oas").len() < run.read("masks.gds").len());
    for masks in ["1.oas", "a.OAS", "design.oas.gz"] {
        run.run("verify", &[masks]).says("clean");
    }
}

#[test]
fn a_report_does_not_depend_on_the_format_or_the_order() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut drawn = |_| {
        let (x, y) = (random.i32(0..12) * 170, random.i32(0..12) * 175);
        (x, y, x + random.i32(9..12) * 10, y + 100)
    };
    let (mut boxes, mut labels) = (Vec::from_iter((0..150).map(&mut drawn)), ["A", "B"]);
    let mut reports = Vec::new();
    for _ in 0..2 {
        let cell = Cell::top().boxes(METAL, boxes.clone()).boxes(METAL, TRIANGLE);
        let cell = labels.iter().fold(cell, |cell, text| cell.label(METAL, (5, 5), text));
        let run = Run::deck(two_masks("fix space")).cells([cell]);
        reports.push(run.report("check", &["-o", "out.oas"]).0["cells"].take());
        let oasis = run.read("out.oas");
        reports.push(run.gds(oasis).check().0["cells"].take());
        boxes.reverse();
        labels.reverse();
    }
    assert!(reports[0][0]["violations"].as_array().unwrap().len() > 3);
    assert!(reports.iter().all(|report| *report == reports[0]));
}

#[test]
fn a_repair_reads_and_writes_oasis() {
    let run = Run::deck(two_masks("fix space")).boxes(METAL, TRIANGLE);
    assert!(!run.report("check", &["-o", "drawn.oas"]).violations().is_empty());
    let oasis = run.read("drawn.oas");
    let run = Run::deck(two_masks("fix space").replace("1/10", "1/20")).gds(oasis);
    run.report("fix", &["-o", "fixed.oas"]);
    assert!(run.read("fixed.oas").starts_with(oas::MAGIC));
    run.psmdrc(&["check", "deck.rule", "fixed.oas"]).says("clean");
}
