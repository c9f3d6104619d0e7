use fastrand::Rng;

use super::encode::Encoder;
use super::record::{MAGIC, VERSION, id};
use crate::db::{Format, Layout, Limits, Wanted};
use crate::gds_layer::GdsLayer;
use crate::geometry::{Point, Shape};

const LIMITS: Limits = Limits { bytes: 100_000, shapes: 2000 };

/// Cell A holds the first records, and cell B the second.
fn file(records: [&[u8]; 2]) -> Vec<u8> {
    let mut out = Encoder(MAGIC.to_vec());
    out.byte(id::START).string(VERSION).real(1000.0).byte(1);
    out.byte(id::CELL).string(b"A").0.extend(records[0]);
    out.byte(id::CELL).string(b"B").0.extend(records[1]);
    out.byte(id::END).0.extend([0; 14]);
    out.0
}

fn written(layout: &Layout, format: Format) -> Option<Layout> {
    let mut bytes = Vec::new();
    layout.write(format, &mut bytes).ok()?;
    Some(Layout::read(&bytes[..], &Wanted::All, Limits::default()).unwrap())
}

type Flat = (Vec<Shape>, Vec<(Point, String)>);

/// The last cell's shapes on layer 1, and its labels there.
fn flat(layout: &Layout) -> Option<Flat> {
    let cell = layout.cells.len() - 1;
    let layer = layout.flatten(cell, GdsLayer { layer: 1, datatype: 0 }.into()).ok()?;
    let labels = layout.flat_labels(cell, 1).ok()?.into_iter().map(|it| (it.at, it.text));
    Some((layer.iter().map(|it| it.to_shape()).collect(), labels.collect()))
}

#[test]
fn damaged_records_are_refused_or_survive_both_formats() {
    let shapes = [
        &[id::RECTANGLE, 0x7f, 1, 0, 9, 7, 4, 5, 1, 7, 1, 20, 30][..],
        &[id::POLYGON, 0x3c, 3, 3, 80, 84, 81, 8, 8, 11, 1, 3, 16, 21, 9],
        &[id::XYRELATIVE, id::PATH, 0xf8, 3, 0x0e, 5, 0, 2, 40, 41, 100, 3],
        &[id::TRAPEZOID, 0xf0, 20, 30, 6, 9, 60, id::CTRAPEZOID, 0x94, 22, 50, 0],
        &[id::CIRCLE, 0x28, 9, 90, id::TEXT, 0x47, 1, b'n', 1, 0, 4, 1, 5, 6],
        &[id::PROPERTY, 0x24, 1, b'p', 8, 7, 10, 1, b'v', id::PROPERTY_AGAIN],
    ];
    let placements = [
        &[id::PLACEMENT, 0xbb, 1, b'A', 10, 11, 8, 0, 1, 13, 90, 0x72][..],
        &[id::PLACEMENT_SCALED, 0x0e, 4, 3, 2, 0, 30, 6, 0, 99],
    ];
    let (mut rng, mut survivors) = (Rng::with_seed(1), 0);
    for round in 0..600 {
        let mut records = [shapes.concat(), placements.concat()];
        for _ in 0..round.min(1 + round % 2) {
            let records = &mut records[usize::from(rng.u8(..4) == 0)];
            let at = rng.usize(..records.len());
            match rng.u8(..4) {
                0 => _ = records.splice(at..at, vec![0xff; rng.usize(1..10)]),
                1 => records[at] ^= 1 << rng.u8(..8),
                _ => records[at] = rng.u8(..40),
            }
        }
        let read = Layout::read(&file([&records[0], &records[1]])[..], &Wanted::All, LIMITS);
        assert!(round > 0 || read.is_ok(), "{:?}", read.err());
        let Some((layout, wanted)) = read.ok().and_then(|it| flat(&it).map(|flat| (it, flat)))
        else {
            continue;
        };
        for copy in [Format::Oasis, Format::Gdsii].map(|it| written(&layout, it)).iter().flatten() {
            assert!(flat(copy).as_ref() == Some(&wanted), "round {round}: {records:?}");
            survivors += 1;
        }
    }
    assert!(survivors > 200, "{survivors}");
}

#[test]
fn a_regular_repetition_of_placements_is_one_array_of_any_size() {
    let mut placement = Encoder(vec![id::PLACEMENT, 0x88, 1, b'A', 1]);
    placement.unsigned(2_000_000_000 - 2).unsigned(70_000 - 2).unsigned(1).unsigned(300);
    let layout = Layout::read(&file([&[], &placement.0])[..], &Wanted::All, LIMITS).unwrap();
    for layout in [&layout, &written(&layout, Format::Oasis).unwrap()] {
        let [array] = &layout.cells[1].instances[..] else { panic!("it is not one array") };
        assert_eq!(array.counts(), [2_000_000_000, 70_000]);
        assert_eq!(array.member([1_999_999_999, 69_999]).shift, [1_999_999_999.0, 20_999_700.0]);
    }
    assert!(written(&layout, Format::Gdsii).is_none(), "its pieces are past the limit");
}
