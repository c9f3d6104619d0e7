//! Which violations the page holds, when it cannot hold them all.

use std::collections::BTreeSet;

use super::*;

/// The lower left of each entry's box.
fn corners(marks: &Value) -> Vec<[i64; 2]> {
    let entries = marks["entries"].as_array().unwrap().iter();
    entries.map(|entry| [0, 1].map(|side| entry["at"][side].as_i64().unwrap())).collect()
}

#[test]
fn a_sample_covers_every_region_and_holds_a_rare_rule_whole() {
    let thin = (0..70).map(|nth| (1000 * nth, -5000, 1000 * nth + 20, -4900));
    let far = GAP.map(|(left, bottom, right, top)| (left + 900_000, bottom, right + 900_000, top));
    let run = Run::deck(format!("{SPACE}check W: width(1/0) >= 50nm")).cells([
        Cell::new("LEAF").boxes(METAL, GAP),
        Cell::top().array("LEAF", (120, 100), (1000, 1000)).boxes(METAL, thin.chain(far)),
    ]);
    run.run("check", &["--html", "page.html"]);
    let rules = &page_data(&run)["cells"][0]["now"]["rules"];
    let totals = |rule: usize| json!([rules[rule]["counts"][0], rules[rule]["listed"]]);
    assert_eq!([totals(0), totals(1)], [json!([12001, 2930]), json!([70, 70])]);
    let corners = corners(&marks(&run, "now", 0));
    assert!(corners.contains(&[900_100, 0]) && BTreeSet::from_iter(&corners).len() == 2930);
    let squares = BTreeSet::from_iter(corners.iter().map(|at| at.map(|it| it / 4000)));
    assert_eq!(squares.len(), 30 * 25 + 1);
}

#[test]
fn a_group_too_large_to_visit_is_sampled_across_its_rows_and_columns() {
    let run = Run::deck("check W: width(1/0) >= 50nm").cells([
        Cell::new("LEAF").boxes(METAL, [(0, 0, 20, 100)]),
        Cell::top().array("LEAF", (600, 500), (1000, 1000)),
    ]);
    run.run("check", &["--html", "page.html"]);
    let marks = marks(&run, "now", 0);
    assert!(marks["density"]["title"].as_str().unwrap().ends_with("estimated"));
    assert!(marks["entries"][0].to_string().contains("in a sample of 250000 of 300000 violations"));
    let squares = BTreeSet::from_iter(corners(&marks).iter().map(|at| at.map(|it| it / 50_000)));
    assert_eq!(squares.len(), 12 * 10);
}
