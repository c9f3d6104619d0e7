//! The `interference` check, and `psmdrc image`.

use tiny_skia::Pixmap;

use crate::support::*;

const OPTICS: &str =
    "optics stepper { wavelength = 193nm, na = 0.5, illumination = coherent, pixel = 14nm }\n";

fn interference(limit: &str) -> String {
    format!("layer metal = 1/0\n{OPTICS}check LIGHT: interference(metal, stepper) <= {limit}\n")
}

/// A wire with a long neighbour above it and a short one below, and one that is out of range.
const WIRES: [Rect; 4] =
    [(0, 0, 2800, 140), (0, 280, 2800, 420), (0, -280, 560, -140), (0, 1000, 2800, 1140)];

#[test]
fn the_feature_with_most_light_is_reported_with_its_sources() {
    let cell = Cell::top().boxes(METAL, WIRES).label(METAL, (9, 9), "victim").label(
        METAL,
        (9, 300),
        "clock",
    );
    let run = Run::deck(interference("8000nm2")).cells([cell]);
    let report = run.check();
    assert_eq!(report.places("interference"), [WIRES[0]]);
    let found = report.violations()[0];
    assert!(found["message"].as_str().unwrap().starts_with("victim at (0, 0) takes"));
    let notes: Vec<&str> =
        found["notes"].as_array().unwrap().iter().flat_map(|n| n.as_str()).collect();
    assert!(matches!(notes[..], [most, rest]
        if most.ends_with("from clock at (0, 0.28)") && rest.ends_with("the feature at (0, -0.28)")));
}

#[test]
fn a_feature_casts_no_light_on_itself_or_beyond_the_range() {
    let hook = [(0, 0, 2800, 140), (0, 280, 2800, 420), (0, 0, 140, 420), WIRES[3]];
    let run = Run::deck(interference("0nm2")).boxes(METAL, hook);
    assert!(run.check().violations().is_empty());
    let further = interference("0nm2").replace("14nm", "14nm, range = 1um");
    assert_eq!(run.file("deck.rule", further).check().places("LIGHT").len(), 2);
}

#[test]
fn repeats_cost_the_same_wherever_they_are_and_name_their_own_neighbours() {
    let wires = Cell::new("WIRES").boxes(METAL, WIRES);
    let top = Cell::top().array("WIRES", (3, 1), (5003, 0));
    let report = Run::deck(interference("8000nm2")).cells([wires, top]).check();
    let found = report.violations();
    assert!(found.len() == 3 && found.iter().all(|each| each["measured"] == found[0]["measured"]));
    assert!(found[2]["notes"][0].as_str().unwrap().ends_with("(10.006, 0.28)"));
}

#[test]
fn imaging_past_a_limit_is_refused() {
    let wafer = (0, 0, 2_000_000_000, 2_000_000_000);
    Run::deck(interference("1nm2"))
        .boxes(METAL, [wafer])
        .run("check", &[])
        .is_refused("imaging area");
    for (pixel, cause) in [("0.1nm", "the limit is 512"), ("200nm", "too coarse")] {
        let deck = interference("1nm2").replace("14nm", pixel);
        Run::deck(deck).boxes(METAL, WIRES).run("check", &[]).is_refused(cause);
    }
}

/// Two lines, 80 nm either side of x = 0.
const PAIR: [Rect; 2] = [(-200, -1500, -40, 1500), (40, -1500, 200, 1500)];

/// The intensity in the middle of the window, and 120 nm to its right.
fn middle_and_side(run: &Run, subject: &[&str]) -> [f32; 2] {
    let flags = ["-o", "out.png", "--bare", "--window=-0.505,-0.105,0.505,0.105", "--size", "101"];
    run.run("image", &[subject, &flags].concat()).says("101 by 21 pixels");
    let picture = Pixmap::decode_png(&run.read("out.png")).unwrap();
    [50, 62].map(|x| f32::from(picture.pixel(x, 10).unwrap().red()) / 200.0)
}

#[test]
fn phases_part_two_lines_that_would_blur_into_one() {
    let deck = format!(
        "layer metal = 1/0\n{OPTICS}dark-field PSM on metal {{ b = 65nm, B = 200nm, phases = [1/1, 1/2] }}\n"
    );
    let run = Run::deck(deck).boxes(METAL, PAIR);
    let [middle, side] = middle_and_side(&run, &["--layer", "metal"]);
    assert!(middle > 0.5 && side > 0.4, "{middle} {side}");
    let [middle, side] = middle_and_side(&run, &["--rule", "PSM"]);
    assert!(middle == 0.0 && side > 0.3, "{middle} {side}");
}

#[test]
fn two_masks_are_exposed_apart() {
    let run = Run::deck(two_masks("") + OPTICS).boxes(METAL, PAIR);
    let alone = Run::deck(two_masks("") + OPTICS).boxes(METAL, [PAIR[1]]);
    assert_eq!(
        middle_and_side(&run, &["--rule", "DP"]),
        middle_and_side(&alone, &["--layer", "metal"])
    );
}

#[test]
fn shifters_darken_a_thin_gate() {
    let deck = format!(
        "layer poly = 1/0\n{OPTICS}bright-field PSM on poly {{\n critical-width = 60nm, shifter-width = 300nm\n\
         shifter-extension = 50nm, shifter-space = 100nm, phases = [1/1, 1/2], trim = 1/3, trim-margin = 120nm\n}}\n"
    );
    let run = Run::deck(deck).boxes(METAL, [(-25, -1500, 25, 1500)]);
    let [plain, _] = middle_and_side(&run, &["--layer", "poly", "--opaque"]);
    let [shifted, side] = middle_and_side(&run, &["--rule", "PSM"]);
    assert!(plain > 0.5 && shifted < 0.05 && side > 0.3, "{plain} {shifted} {side}");
}

#[test]
fn the_picture_is_upright_and_marks_edges_and_the_contour() {
    let run = Run::deck(two_masks("") + OPTICS).boxes(METAL, [(0, 2000, 2000, 4000)]);
    let flags = ["-o", "out.png", "--layer", "metal", "--window", "0,0,4,4", "--size", "400"];
    run.run("image", &flags).says("blue: the layer").says("yellow: intensity 0.3");
    let picture = Pixmap::decode_png(&run.read("out.png")).unwrap();
    let pixel = |x, y| picture.pixel(x, y).unwrap();
    assert!(pixel(100, 100).red() > 150 && pixel(100, 300).red() < 5 && pixel(300, 100).red() < 5);
    assert!((198..202).any(|x| pixel(x, 100).blue() > pixel(x, 100).red().saturating_add(50)));
    assert!((190..200).any(|x| pixel(x, 100).red() > pixel(x, 100).blue().saturating_add(50)));
}

#[test]
fn a_picture_that_cannot_be_made_is_refused() {
    let run = Run::deck(two_masks("") + OPTICS).boxes(METAL, PAIR);
    for (cause, flags) in [
        ("--layer nope names no layer", &["--layer", "nope"][..]),
        ("no shapes", &["--layer", "marker"]),
        ("the deck has stepper", &["--rule", "DP", "--optics", "nope"]),
        ("the limit is 2048", &["--rule", "DP", "--window", "0,0,1000,1"]),
        ("the limit is 2048", &["--rule", "DP", "--window=-inf,0,inf,1"]),
        ("lower left", &["--rule", "DP", "--window", "1,1,0,0"]),
        ("8192", &["--rule", "DP", "--size", "9000"]),
    ] {
        run.run("image", &[&["-o", "out.png"], flags].concat()).is_refused(cause);
    }
    assert!(!run.path("out.png").exists());
    let run = run.file("deck.rule", two_masks(""));
    run.run("image", &["-o", "out.png", "--rule", "DP"]).is_refused("no `optics` block");
}

#[test]
fn a_coarse_pixel_is_made_finer() {
    let costs = |pixel: &str| {
        let run = Run::deck(interference("1nm2").replace("14nm", pixel));
        let report = run.boxes(METAL, [(0, 0, 100, 2000), (200, 0, 300, 2000)]).check();
        Vec::from_iter(report.violations().iter().map(|found| found["measured"].as_f64().unwrap()))
    };
    let fine = costs("4nm")[0];
    for pixel in ["28nm", "60nm", "190nm"] {
        let coarse = costs(pixel);
        assert!(
            coarse[0] == coarse[1] && (coarse[0] / fine - 1.0).abs() < 0.03,
            "{coarse:?} {fine}"
        );
    }
}

#[test]
fn a_source_wider_than_the_pupil_is_refused() {
    let run = |sigma| {
        let deck = interference("1um2").replace("coherent", &format!("partial, sigma = {sigma}"));
        Run::deck(deck).boxes(METAL, [WIRES[0]]).run("check", &[])
    };
    assert_eq!(run("1").code, 0);
    run("1.01").is_refused("at most 1");
}
