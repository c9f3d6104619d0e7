//! Pictures, the page, markers, and the instance that a violation lies in.

use std::fs;

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::read::GzDecoder;
use serde_json::{Value, json};

use crate::support::*;

mod repairs;
mod samples;

const VIEWS: [&str; 6] = ["--svg", "pictures", "--html", "page.html", "--markers", "marks.lyrdb"];
const GAP: [Rect; 2] = [(0, 0, 100, 100), (200, 0, 300, 100)];
const SPACE: &str = "check S: space(1/0) >= 180nm\n";

fn text(run: &Run, name: &str) -> String {
    String::from_utf8(run.read(name)).unwrap()
}

fn page_data(run: &Run) -> Value {
    let page = text(run, "page.html");
    let data = page.split_once("type=\"application/json\">").unwrap().1;
    serde_json::from_str(data.split_once("</script>").unwrap().0).unwrap()
}

/// What the page has packed for a cell's state, or for one of its rules.
fn unpacked(run: &Run, owner: &Value) -> Value {
    let start = format!("<script id={} type=\"application/gzip\">", owner["block"]);
    let page = text(run, "page.html");
    let packed = page.split_once(&start).unwrap().1.split_once('<').unwrap().0;
    serde_json::from_reader(GzDecoder::new(&BASE64_STANDARD.decode(packed).unwrap()[..])).unwrap()
}

/// Of the first cell.
fn marks(run: &Run, state: &str, rule: usize) -> Value {
    unpacked(run, &page_data(run)["cells"][0][state]["rules"][rule])
}

#[test]
fn a_picture_has_masks_graph_cycle_fix_legend_and_scale() {
    let run = Run::deck(two_masks("fix space")).boxes(METAL, TRIANGLE);
    run.run("check", &VIEWS);
    let picture = text(&run, "pictures/TOP.svg");
    for part in [
        ">first mask<",
        ">second mask<",
        ">conflict<",
        ">gap to open<",
        "class=\"cycle\"",
        "fix: open the",
        " nm<",
    ] {
        assert!(picture.contains(part), "no {part} in {picture}");
    }
    let markers = text(&run, "marks.lyrdb");
    assert!(
        markers.matches("<item>").count() == 1 && markers.contains("<value>path: ("),
        "{markers}"
    );
}

#[test]
fn names_stay_text_and_never_steer_a_path() {
    let long = "L".repeat(400);
    let names = ["</script><b>", "a&b", "../x", "/tmp/x", "..", "same", "SAME", "]]>\u{1b}", &long];
    let draw = |name: &str| Cell::new(name).boxes(METAL, TRIANGLE).label(METAL, (50, 50), "<b>a&b");
    let deck =
        format!("deck \"<b>\"\n{}check S: space(metal) >= 80nm \"</script><b>\"", two_masks(""));
    let run = Run::deck(deck).cells(names.map(draw));
    assert_eq!(run.run("check", &VIEWS).code, 1);
    let listed = |folder| -> Vec<String> {
        fs::read_dir(run.path(folder))
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect()
    };
    assert_eq!(listed(".").len(), 5);
    let pictures = listed("pictures");
    let distinct: std::collections::HashSet<_> =
        pictures.iter().map(|name| name.to_lowercase()).collect();
    assert_eq!(distinct.len(), names.len());
    for file in pictures.iter().map(|name| format!("pictures/{name}")).chain(["marks.lyrdb".into()])
    {
        let content = text(&run, &file);
        assert!(!["<b>", "a&b", "\u{1b}"].iter().any(|raw| content.contains(raw)), "{file}");
    }
    assert!(!text(&run, "page.html").contains("<b>"));
    assert!(
        page_data(&run)["cells"].as_array().unwrap().iter().any(|cell| cell["name"] == names[0])
    );
}

#[test]
fn a_picture_replaces_no_input() {
    let run = Run::deck(SPACE).boxes(METAL, GAP).file("TOP.svg", SPACE);
    run.psmdrc(&["check", "TOP.svg", "layout.gds", "--svg", "."]).is_refused("is an input");
    run.run("check", &["--svg", "deck.rule"]).is_refused("cannot be made a folder");
}

#[test]
fn a_violation_names_its_instance_and_repeats_are_shown_once() {
    let turned = Turn { mirrored: true, degrees: 90.0, ..Turn::NONE };
    let run = Run::deck(SPACE).cells([
        Cell::new("LEAF").boxes(METAL, GAP),
        Cell::new("ROW").array("LEAF", (3, 1), (1000, 0)),
        Cell::top()
            .place_turned("ROW", (5000, 0), turned)
            .place("LEAF", (0, 0))
            .boxes(METAL, [(400, 0, 500, 100)]),
    ]);
    let report = run.check();
    let instance_at = |at: Rect| {
        report.violations().into_iter().find(|found| place(&found["at"]) == at).unwrap()["instance"]
            .clone()
    };
    assert_eq!(
        instance_at((5000, 1100, 5100, 1200)),
        json!({ "cell": "LEAF", "path": ["ROW", "LEAF"], "origin": [5.0, 1.0], "orientation": "m45", "at": [0.1, 0.0, 0.2, 0.1] })
    );
    assert_eq!(
        instance_at((300, 0, 400, 100)),
        Value::Null,
        "it lies between LEAF and the top cell's own shape"
    );
    let outcome = run.run("check", &VIEWS);
    assert_eq!(outcome.says("in 4 placements of LEAF").stdout.matches("error[space]").count(), 2);
    let entries = &marks(&run, "now", 0)["entries"];
    assert_eq!(entries.as_array().unwrap().len(), 5);
    assert_eq!([&entries[0]["count"], &entries[1]["count"]], [4, 1]);
}

#[test]
fn a_large_cell_is_drawn_only_around_its_errors() {
    let run = Run::deck(SPACE).cells([
        Cell::new("LEAF").boxes(METAL, GAP),
        Cell::top().array("LEAF", (150, 140), (1000, 1000)),
    ]);
    run.run("check", &VIEWS[..4])
        .says("in 20000 placements of LEAF, among the first 20000 of 21000")
        .says("and 1000 more");
    let picture = unpacked(&run, &page_data(&run)["cells"][0]["now"]);
    assert_eq!(
        (&picture["whole"], &marks(&run, "now", 0)["entries"][0]["count"]),
        (&json!(false), &json!(21000))
    );
    assert!(
        run.read("page.html").len() < 1_000_000 && run.read("pictures/TOP.svg").len() < 200_000
    );
    assert!(text(&run, "pictures/TOP.svg").contains(">errors in each 2.33 µm square<"));
}

#[test]
fn views_are_the_same_at_any_thread_count() {
    let run = Run::deck(two_masks("fix space")).cells([
        Cell::new("LEAF").boxes(METAL, TRIANGLE),
        Cell::top().array("LEAF", (12, 12), (345, 600)),
    ]);
    let [one, four] = ["1", "4"].map(|threads| {
        let report = run.run("check", &[&VIEWS[..], &["--threads", threads]].concat()).stdout;
        (report, ["pictures/TOP.svg", "page.html", "marks.lyrdb"].map(|name| run.read(name)))
    });
    assert!(one == four);
}
