//! A run that met no shape is no pass.

use crate::support::*;

const WIDTH: &str = "check W: width(1/0) >= 50nm\n";
const SQUARE: [Rect; 1] = [(0, 0, 100, 100)];

#[test]
fn a_run_that_checked_nothing_is_refused() {
    let run = Run::deck("layer metal = 7/0\ncheck W: width(metal) >= 50nm").boxes(METAL, SQUARE);
    run.run("check", &[]).is_refused("nothing was checked").is_refused("metal (7/0)");
    let run = Run::deck(two_masks("fix space")).boxes((7, 0), SQUARE);
    run.run("fix", &["-o", "out.gds"]).is_refused("nothing was checked");
    assert!(!run.path("out.gds").exists());
}

#[test]
fn neither_an_outline_nor_another_cell_makes_up_for_it() {
    let run = Run::deck(two_masks("guard-band = 10nm")).boxes((4, 0), SQUARE);
    run.run("check", &[]).is_refused("nothing was checked");
    run.run("library", &[]).is_refused("nothing was checked");
    let run = Run::deck(WIDTH).cells([Cell::new("FULL").boxes(METAL, SQUARE), Cell::new("VOID")]);
    run.run("check", &["--cell", "VOID"]).is_refused("nothing was checked");
    run.run("check", &[]).says("clean: 2 cells");
}

#[test]
fn an_error_on_an_empty_layer_is_reported() {
    let report = Run::deck("check N: count(7/0) >= 1").boxes(METAL, SQUARE).check();
    assert_eq!(report.places("count").len(), 1);
}

#[test]
fn only_a_forbidden_layer_is_empty_without_a_warning() {
    let run = |check: &str| Run::deck(check).boxes(METAL, SQUARE).run("check", &[]);
    run("check N: count(7/0) == 0").says("clean");
    run(&format!("{WIDTH}check N: count(7/0 or 8/0) <= 0")).says("clean");
    run(&format!("{WIDTH}check N: count(1/0 and 7/0) == 0")).says("warning[empty-layer]");
    run(&format!("{WIDTH}check N: count(7/0) <= 3")).says("warning[empty-layer]");
}

#[test]
fn a_refusal_names_a_few_layers_and_counts_the_rest() {
    let run = Run::deck("check W: width(2/0 or 3/0 or 4/0 or 5/0 or 6/0 or 7/0 or 8/0) >= 1nm");
    run.boxes(METAL, SQUARE)
        .run("check", &[])
        .is_refused("read: 2/0, 3/0, 4/0, 5/0, 6/0 and 2 more\n");
}

#[test]
fn empty_layers_share_one_warning_on_the_page() {
    let run =
        Run::deck(format!("{WIDTH}check S: separation(7/0, 8/0) >= 1nm")).boxes(METAL, SQUARE);
    run.run("check", &["--html", "page.html"]);
    let page = String::from_utf8(run.read("page.html")).unwrap();
    assert!(page.contains(r#""warnings":["2 layers are empty in the whole layout: 7/0, 8/0"]"#));
}
