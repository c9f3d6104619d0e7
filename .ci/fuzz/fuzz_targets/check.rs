//! Any polygons can be checked and reported, or are refused.

#![no_main]

use std::sync::LazyLock;

use psmdrc::{Deck, Layout};

const DECK: &str = "layer a = 1/0
layer b = 2/0
check W: width(a xor b) >= 20nm
check E: enclosure(a, grow(b, 5nm)) >= 10nm
check S: space(shrink(a, 3nm) interacting b) >= 30nm
double-patterning DP on a {
    b = 10nm, B = 40nm, masks = [1/1, 1/2]
    fix space { cost = 9 }, fix stitch { overlap = 5nm, width = 10nm }
}
bright-field BF on a not b {
    critical-width = 30nm, shifter-width = 20nm, shifter-extension = 5nm, shifter-space = 20nm
    trim-margin = 5nm, phases = [2/1, 2/2], trim = 2/3
    fix space, fix widen { to = 40nm }
}";

static RULES: LazyLock<Deck> = LazyLock::new(|| Deck::parse(DECK).expect("the deck is valid"));

fn record(kind: u16, body: &[u8]) -> Vec<u8> {
    [&(body.len() as u16 + 4).to_be_bytes(), &kind.to_be_bytes(), body].concat()
}

/// A flag byte and then pairs of coordinates. The flags pick the layer, and whether corners are square.
fn polygon(bytes: &[u8]) -> Vec<u8> {
    let [flags, coordinates @ ..] = bytes else { return Vec::new() };
    let mut points: Vec<[u8; 2]> = coordinates.as_chunks().0.to_vec();
    if flags & 2 != 0 {
        let following = points.iter().cycle().skip(1);
        points = points.iter().zip(following).flat_map(|(a, b)| [*a, [b[0], a[1]]]).collect();
    }
    let xy: Vec<u8> = points.iter().flatten().flat_map(|&n| i32::from(n).to_be_bytes()).collect();
    [
        record(0x0800, &[]),
        record(0x0D02, &[0, 1 + (flags & 1)]),
        record(0x1003, &xy),
        record(0x1100, &[]),
    ]
    .concat()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The example's heading gives a unit of one nanometre, and opens a cell.
    let example = include_bytes!("../../../examples/inverter.gds");
    let heading =
        example.windows(4).position(|record| record == [0, 4, 8, 0]).expect("it has a boundary");
    let polygons =
        bytes[..bytes.len().min(160)].split(|&byte| byte == 255).filter(|bytes| bytes.len() > 4);
    let gds = [
        &example[..heading],
        &polygons.flat_map(polygon).collect::<Vec<_>>(),
        &record(0x0700, &[]),
        &record(0x0400, &[]),
    ]
    .concat();
    let layout = Layout::parse(&gds).expect("the layout is well formed");
    if let Ok(report) = psmdrc::check(&RULES, &layout) {
        report.write_json(std::io::sink()).expect("a sink takes anything");
    }
});
