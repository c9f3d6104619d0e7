//! GDSII as other tools spell it, and files that must be refused.

use std::io::Write;

use crate::support::*;

const BAR: Rect = (0, 0, 100, 400);
const APART: &str = "dark-field G on 1/0 { b = 0.5nm, B = 1nm, phases = [1/101, 1/102] }";

fn read_as(gds: Vec<u8>) -> Vec<Rect> {
    Run::deck(APART).gds(gds).masks().1.boxes(MASKS[0])
}

fn bar(name: &str) -> Cell {
    Cell::new(name).boxes(METAL, [BAR])
}

#[track_caller]
fn refuse(gds: Vec<u8>, cause: &str) {
    Run::deck(APART).gds(gds).run("check", &[]).is_refused(cause).is_refused("layout.gds");
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn path(cell: Cell, width: i32, points: &[Point]) -> Cell {
    cell.element(0x0900, &[on_layer(METAL), long(0x0F03, width), xy(points)])
}

/// A path with ends of no known type, a polygon and a label without points, and an unknown record.
fn odd_elements(cell: Cell, layer: Layer) -> Cell {
    let cell = cell.element(0x0900, &[on_layer(layer), short(0x2102, 3), xy(&[(0, 0), (9, 0)])]);
    let cell = cell.element(0x0800, &[on_layer(layer)]).element(0x0C00, &[on_layer(layer)]);
    cell.element(0x0800, &[on_layer(layer), short(0x5002, 1), xy(&[(0, 0)])])
}

const FIXING: &str = "double-patterning G on 1/0 {
    b = 80nm, B = 150nm, masks = [1/101, 1/102]
    fix space
}";
const ODD_CYCLE: [Rect; 3] = [(0, 0, 100, 500), (200, 0, 300, 500), (0, 600, 300, 700)];

fn fixed(gds: Vec<u8>) -> Vec<u8> {
    let run = Run::deck(FIXING).gds(gds);
    run.report("fix", &["-o", "fixed.gds"]);
    run.read("fixed.gds")
}

fn holds(bytes: &[u8], part: &[u8]) -> bool {
    bytes.windows(part.len()).any(|window| window == part)
}

#[test]
fn a_short_segment_adds_no_metal_beyond_its_end() {
    for points in [[(0, 0), (1000, 0), (1000, 20)], [(1000, 20), (1000, 0), (0, 0)]] {
        let masks = Run::deck(APART).cells([path(Cell::top(), 100, &points)]).masks().1;
        let mut corners = masks.polygons(MASKS[0]).concat();
        corners.sort_unstable();
        assert_eq!(corners, [(0, -50), (0, 50), (950, 20), (950, 50), (1050, -50), (1050, 20)]);
    }
}

#[test]
fn a_path_is_widened_evenly_where_it_is_placed() {
    for (width, magnification, half) in [(65, 1.0, 33), (65, 4.0, 130), (-100, 4.0, 50)] {
        let top = Cell::top().place_turned("WIRE", (0, 0), Turn { magnification, ..Turn::NONE });
        let wire = path(Cell::new("WIRE"), width, &[(0, 0), (1000, 0)]);
        assert_eq!(read_as(library([wire, top])), [(0, -half, 1000 * magnification as i32, half)]);
    }
}

#[test]
fn a_path_at_45_degrees_keeps_its_angle_and_width() {
    for width in [65, 100, 101, 160] {
        let deck =
            format!("check A: off-angle(1/0, step = 45deg) == 0\ncheck W: width(1/0) >= {width}nm");
        let points = [(-900, 900), (0, 0), (1000, 0), (2000, 1000), (3001, -1)];
        let report = Run::deck(deck).cells([path(Cell::top(), width, &points)]).check();
        assert!(report.violations().is_empty(), "{width}");
    }
}

#[test]
fn a_rewritten_file_loses_nothing() {
    let property = [short(0x2B02, 7), record(0x2C06, b"n\xe9t")].concat();
    let (flags, ring) = (short(0x2601, 2), xy(&[(0, 0), (0, 90), (90, 90), (90, 0), (0, 0)]));
    let turn = [short(0x1A01, 0x8004), real(0x1B05, 0.25), real(0x1C05, 450.0)].concat();
    let (text, line) = (record(0x1906, b"10 \xb5m"), xy(&[(0, 0), (0, 0), (50, 70), (50, 900)]));
    let on = |kind| [short(0x0D02, 40_000), short(kind, 3)].concat();
    let own_ends =
        [short(0x2102, 4), long(0x0F03, -31), long(0x3003, 0), long(0x3103, -5)].concat();
    let child = Cell::new(b"\xb5P")
        .element(0x0C00, &[on(0x1602), short(0x1701, 5), turn.clone(), xy(&[(1, 2)]), text])
        .element(0x0800, &[flags, long(0x2F03, 9), on(0x0E02), ring.clone(), property.clone()])
        .element(0x1500, &[on(0x2A02), line.clone()])
        .element(0x0900, &[on(0x0E02), own_ends, line.clone(), property.clone()])
        .element(0x0900, &[on(0x0E02), short(0x2102, 1), long(0x0F03, 20), line])
        .label(METAL, (0, 0), "")
        .element(0x2D00, &[on(0x2E02), ring]);
    let top = odd_elements(Cell::top(), (9, 0))
        .element(0x0A00, &[record(0x1206, b"\xb5P"), turn, xy(&[(5, 6)]), property])
        .boxes(METAL, [(9000, 0, 9100, 400)])
        .array("BAR", (3, 0), (1000, 0))
        .place("BAR", (0, 5000));
    let context = Cell::new("$$$CONTEXT_INFO$$$").place("BAR", (0, 0));
    let plain = library([top, context, child, bar("BAR"), Cell::new(b"\xe9P")]);
    let (heading, rest) = plain.split_at(6 + 28);
    let gds = [heading, &short(0x3902, 4), rest].concat();
    assert!(fixed(gds.clone()) == gds);
}

#[test]
fn names_that_are_not_utf_8_stay_apart() {
    let cells =
        [&b"\xb5P"[..], b"\xe9P", "µP".as_bytes()].map(|it| Cell::new(it).boxes(METAL, [BAR]));
    let report = Run::deck(APART).cells(cells).check();
    let names = [0, 1, 2].map(|cell| report.0["cells"][cell]["name"].as_str().unwrap());
    assert_eq!(names, ["\\xb5P", "\\xe9P", "µP"]);
}

#[test]
fn klayouts_notes_are_dropped_for_changed_cells_and_those_above() {
    let note = |name: &str| {
        let source = [short(0x2B02, 0), record(0x2C06, format!("CELL={name}").as_bytes())];
        [record(0x1206, name.as_bytes()), xy(&[(0, 0)]), source.concat()]
    };
    let names = ["TIGHT", "ABOVE", "OTHER"];
    let notes = Cell::new("$$$CONTEXT_INFO$$$");
    let notes = names.iter().fold(notes, |cell, name| cell.element(0x0A00, &note(name)));
    let tight = Cell::new("TIGHT").boxes(METAL, ODD_CYCLE);
    let above = Cell::new("ABOVE").place("TIGHT", (0, 0));
    let written = fixed(library([notes, tight, above, bar("OTHER")]));
    assert_eq!(names.map(|name| holds(&written, &note(name).concat())), [false, false, true]);
}

#[test]
fn a_cell_with_an_unreadable_shape_is_not_repaired() {
    let run = Run::deck(FIXING).cells([odd_elements(Cell::top().boxes(METAL, ODD_CYCLE), (9, 0))]);
    run.run("fix", &["-o", "fixed.gds"]).says("cannot be moved").says("error[odd-cycle]");
    assert!(run.read("fixed.gds") == run.read("layout.gds"));
}

#[test]
fn no_written_record_is_longer_than_32767_bytes() {
    let zigzag = (0..6000).map(|i| (100 * i, 500 + 100 * (i % 2)));
    let saw: Vec<Point> = [(600_000, 0), (0, 0)].into_iter().chain(zigzag).collect();
    let gds = library([Cell::top().polygon(METAL, &saw)]);
    let twice_area = |ring: &Vec<Point>| {
        let sides = ring.iter().zip(ring.iter().cycle().skip(1));
        let crosses =
            sides.map(|(a, b)| i64::from(a.0) * i64::from(b.1) - i64::from(a.1) * i64::from(b.0));
        crosses.sum::<i64>().abs()
    };
    let masks = Run::deck(APART).gds(gds.clone()).masks().1.polygons(MASKS[0]);
    for rings in [masks, Written::parse(&fixed(gds)).polygons(METAL)] {
        assert!(rings.iter().all(|ring| ring.len() <= 4094));
        assert_eq!(rings.iter().map(twice_area).sum::<i64>(), twice_area(&saw));
    }
}

#[test]
fn placements_are_mirrored_then_magnified_and_turned() {
    for (mirrored, degrees, magnification, expected) in [
        (false, 90.0, 1.0, (600, 0, 1000, 100)),
        (true, 0.0, 1.0, (1000, -400, 1100, 0)),
        (true, -90.0, 1.0, (600, -100, 1000, 0)),
        (false, 180.0, 2.5, (750, -1000, 1000, 0)),
        (false, 30.0, 1.0, (800, 0, 1087, 396)),
        (false, 90.000_000_000_000_01, 1.0, (600, 0, 1000, 100)),
    ] {
        let top =
            Cell::top().place_turned("BAR", (1000, 0), Turn { mirrored, degrees, magnification });
        assert_eq!(read_as(library([top, bar("BAR")])), [expected]);
    }
}

#[test]
fn nested_placements_are_rounded_once() {
    let turn = |degrees, magnification| Turn { degrees, magnification, ..Turn::NONE };
    let middle = Cell::new("MIDDLE").place_turned("BAR", (0, 0), turn(17.0, 0.001));
    assert_eq!(
        read_as(library([
            bar("BAR"),
            middle,
            Cell::top().place_turned("MIDDLE", (0, 0), turn(-17.0, 1000.0))
        ])),
        [BAR]
    );
}

#[test]
fn an_array_places_every_member() {
    let expected = [(0, 0), (0, 1000), (300, 0), (300, 1000), (600, 0), (600, 1000)]
        .map(|(x, y)| (x, y, x + 100, y + 400));
    assert_eq!(
        read_as(library([bar("BAR"), Cell::top().array("BAR", (3, 2), (300, 1000))])),
        expected
    );
}

#[test]
fn paths_end_as_their_type_says() {
    let own_ends = [short(0x2102, 4), long(0x3003, 30), long(0x3103, -20)].concat();
    for (ends, expected) in [
        (Vec::new(), (0, -50, 1050, 800)),
        (short(0x2102, 1), (-50, -50, 1050, 850)),
        (short(0x2102, 2), (-50, -50, 1050, 850)),
        (own_ends, (-30, -50, 1050, 780)),
    ] {
        let path = [
            on_layer(METAL),
            ends,
            long(0x0F03, 100),
            xy(&[(0, 0), (1000, 0), (1000, 0), (1000, 800)]),
        ];
        let masks = Run::deck(APART).cells([Cell::top().element(0x0900, &path)]).masks().1;
        assert_eq!(masks.boxes(MASKS[0]), [expected]);
        assert!(masks.covers(MASKS[0], (1049, -50)) && !masks.covers(MASKS[0], (949, 50)));
    }
}

#[test]
fn other_spellings_of_one_bar_read_alike() {
    let corners = xy(&[(0, 0), (0, 400), (100, 400), (100, 0), (0, 0)]);
    let property = [short(0x2B02, 1), record(0x2C06, b"net 7")].concat();
    let plain = library([bar("TOP")]);
    let (heading, rest) = plain.split_at(6 + 28);
    for gds in [
        gzip(&plain),
        [gzip(heading), gzip(rest)].concat(),
        [gzip(heading), vec![0; 3], gzip(rest), vec![0; 100_000]].concat(),
        [&plain[..], &[0; 2048]].concat(),
        [heading, &short(0x3902, 4), &record(0x1F06, &[0; 88]), &short(0x2202, 3), rest].concat(),
        library([
            Cell::top().element(0x2D00, &[short(0x0D02, 1), short(0x2E02, 0), corners.clone()])
        ]),
        library([Cell::top().element(
            0x0800,
            &[short(0x2601, 0), long(0x2F03, 1), on_layer(METAL), corners, property],
        )]),
        library([Cell::top().element(
            0x0800,
            &[on_layer(METAL), xy(&[(0, 0), (50, 0), (100, 0)]), xy(&[(100, 400), (0, 400)])],
        )]),
        library([bar("TOP")
            .label(METAL, (0, 0), "")
            .label(METAL, (0, 0), b"10 \xb5m")
            .boxes(METAL, [(500, 0, 500, 90)])]),
        library([bar("TOP").element(0x1500, &[short(0x0D02, 1), short(0x2A02, 0), xy(&[(5, 5)])])]),
        library([
            bar("BAR"),
            Cell::top()
                .element(0x0A00, &[record(0x1206, b"BAR\0\0\0"), real(0x1B05, 1.0), xy(&[(0, 0)])]),
        ]),
        library([bar("BAR"), Cell::top().array("BAR", (0, 0), (500, 500))]),
        library([odd_elements(bar("TOP"), (9, 0))]),
        library([Cell::new("$$$CONTEXT_INFO$$$").place("TOP", (900, 0)), bar("TOP")]),
    ] {
        assert_eq!(read_as(gds), [BAR]);
    }
}

#[test]
fn a_polygon_may_span_several_records_in_and_out() {
    let teeth = (0..2500).flat_map(|i| {
        [(400 * i, 500), (400 * i + 200, 500), (400 * i + 200, 200), (400 * i + 400, 200)]
    });
    let comb: Vec<Point> = [(1_000_000, 0), (0, 0)].into_iter().chain(teeth).collect();
    let boxes = read_as(library([Cell::top().polygon(METAL, &comb)]));
    assert_eq!(
        boxes.iter().map(|(l, b, r, t)| (r - l) * (t - b)).sum::<i32>(),
        1_000_000 * 200 + 2500 * 200 * 300
    );
}

#[test]
fn masks_keep_the_unit_the_name_and_large_layer_numbers() {
    let deck = "dark-field G on 40000/65535 { b = 1nm, B = 2nm, phases = [40000/1, 40000/2] }";
    let run =
        Run::deck(deck).gds(library_in(0.25, [Cell::new(b"\xb5P").boxes((40000, 65535), [BAR])]));
    assert_eq!(
        run.report("check", &["--masks", "masks.gds"]).has_graph(1, 0).0["cells"][0]["name"],
        "\u{FFFD}P"
    );
    let (input, output) = (run.read("layout.gds"), run.read("masks.gds"));
    let units = &input[6 + 28 + 8..][..20];
    for kept in [units, &record(0x0606, b"\xb5P"), &on_layer((40000, 1))] {
        assert!(output.windows(kept.len()).any(|bytes| bytes == kept), "{kept:?}");
    }
}

#[test]
fn hierarchy_may_be_thousands_deep() {
    let levels = (1..=5000)
        .map(|level| Cell::new(format!("{level}")).place(&format!("{}", level - 1), (1, 0)));
    assert_eq!(read_as(library(levels.chain([bar("0")]))), [(5000, 0, 5100, 400)]);
}

#[test]
fn files_that_are_not_whole_gdsii_are_refused() {
    let plain = library([bar("TOP")]);
    refuse(Vec::new(), "empty");
    refuse(b"VERSION 5.8 ;".into(), "not a GDSII or OASIS file");
    refuse(b"version https://git-lfs.github.com/spec/v1\n".into(), "git lfs pull");
    refuse(library([]), "no cells");
    refuse(library_in(0.0, [bar("TOP")]), "database unit");
    refuse([&plain[..], &plain].concat(), "a second library");
    for length in (6..plain.len()).step_by(13) {
        refuse(plain[..length].into(), "cut short");
    }
    let mut packed = gzip(&plain);
    refuse([&packed[..], b"\0\0 and other things"].concat(), "gzip header");
    refuse(packed[..packed.len() - 3].into(), "cut short");
    let checksum = packed.len() - 6;
    packed[checksum] ^= 1;
    refuse(packed, "checksum");
}

#[test]
fn impossible_elements_are_refused_with_their_cell() {
    let (name, origin) = (record(0x1206, b"BAR"), xy(&[(0, 0)]));
    for (kind, records, cause) in [
        (0x0800, vec![origin.clone()], "has no layer"),
        (0x0800, vec![on_layer(METAL)], "has no points"),
        (0x0900, vec![on_layer(METAL), short(0x2102, 3), origin.clone()], "PATHTYPE"),
        (0x0800, vec![on_layer((9, 0)), record(0x0800, &[]), origin.clone()], "BOUNDARY"),
        (0x0A00, vec![origin.clone()], "names no cell"),
        (0x0A00, vec![name.clone(), real(0x1B05, 0.0), origin.clone()], "MAG"),
        (0x0B00, vec![name, origin], "COLROW"),
    ] {
        let run = Run::deck(APART).cells([bar("BAR"), Cell::top().element(kind, &records)]);
        run.run("check", &[]).is_refused(cause).is_refused("in cell \"TOP\"");
    }
}

#[test]
fn a_broken_hierarchy_is_refused() {
    refuse(library([bar("TOP").place("GONE", (0, 0))]), "\"GONE\", which is not in the file");
    refuse(
        library([bar("A").place("B", (0, 0)), Cell::new("B").place("A", (0, 0))]),
        "\"A\" is placed inside itself",
    );
    refuse(library([bar("A").place("A", (0, 0))]), "inside itself");
    refuse(library([bar("A"), bar("A")]), "defined twice");
    refuse(
        library([bar("BAR"), Cell::top().place("BAR", (i32::MAX, 0))]),
        "beyond 32-bit coordinates",
    );
    let huge = Turn { magnification: 1e70, ..Turn::NONE };
    refuse(
        library([bar("BAR"), Cell::top().place_turned("BAR", (0, 0), huge)]),
        "beyond 32-bit coordinates",
    );
    let absolute = Cell::new("MIDDLE")
        .element(0x0A00, &[record(0x1206, b"BAR"), short(0x1A01, 4), xy(&[(0, 0)])]);
    let doubled =
        Cell::top().place_turned("MIDDLE", (0, 0), Turn { magnification: 2.0, ..Turn::NONE });
    refuse(library([bar("BAR"), absolute, doubled]), "absolute magnification");
}

#[test]
fn elements_that_differ_only_past_half_the_plane_are_no_repeats() {
    // In 32 bits, the way from the first corner to the second is the same in both.
    let (long, short) = ((-2_100_000_000, 0, 2_100_000_000, 100), (-94_967_296, 300, 0, 400));
    let backwards = xy(&[(0, 300), (short.0, 300), (short.0, 400), (0, 400), (0, 300)]);
    let forwards = xy(&[(long.0, 0), (long.2, 0), (long.2, 100), (long.0, 100), (long.0, 0)]);
    let cell = Cell::top().element(0x0800, &[on_layer(METAL), forwards]);
    let mut read = read_as(library([cell.element(0x0800, &[on_layer(METAL), backwards])]));
    read.sort_unstable();
    assert_eq!(read, [long, short]);
}

#[test]
fn size_limits_are_stated_and_adjustable() {
    let square = |name: &str, of: &str| Cell::new(name).array(of, (30_000, 30_000), (1000, 1000));
    refuse(
        library([bar("A"), square("B", "A"), square("C", "B"), square("D", "C")]),
        "--max-shapes",
    );
    let run = Run::deck(APART).cells([bar("BAR"), Cell::top().array("BAR", (3, 3), (1000, 1000))]);
    run.run("check", &["--max-shapes", "8"]).is_refused("more than 8 shapes");
    run.report("check", &["--max-shapes", "9"]).has_graph(9, 0);
    run.gds(gzip(&library([bar("TOP")])))
        .run("check", &["--max-bytes", "100"])
        .is_refused("larger than 100 bytes");
}
