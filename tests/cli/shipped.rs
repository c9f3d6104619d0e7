//! The decks that come with psmdrc: found by name, formatted, and true to their examples.

use crate::docs::{files_in, read};
use crate::support::*;

#[test]
fn every_shipped_deck_is_listed_and_loads_by_name() {
    let (run, mut files) = (Run::deck(""), files_in("decks"));
    files.retain(|file| file.extension().is_some_and(|it| it == "rule"));
    let list = run.psmdrc(&["decks"]);
    assert_eq!(list.stdout.lines().count(), 1 + files.len());
    for file in files {
        let name = file.with_extension("").to_str().unwrap().replace("decks/", "@");
        list.says(&name);
        assert_eq!(run.psmdrc(&["decks", &name]).stdout, read(&file));
        if !name.ends_with(".test") && !name.starts_with("@testing") {
            run.psmdrc(&["plan", &name]).says("boundary = ");
        }
    }
}

#[test]
fn a_shipped_deck_is_included_by_name_once_and_takes_no_local_file() {
    let deck = "include \"@freepdk45/layers\"\ninclude \"@freepdk45/drc.rule\"\ncheck MINE: width(metal1) >= 1um";
    let run = Run::deck(deck).file("layers.rule", "broken").boxes((11, 0), [(0, 0, 60, 500)]);
    assert_eq!(["MINE", "METAL1.1"].map(|rule| run.check().places(rule).len()), [2, 1]);
    run.run("check", &[]).says("@freepdk45/wiring.rule:");
    run.psmdrc(&["plan", "@freepdk45"]).says("M1.DP");
    run.psmdrc(&["plan", "@gf180"]).says("DF.1a_LV");
}

#[test]
fn a_missing_file_is_never_taken_for_a_shipped_deck() {
    let run = Run::deck("").file("@mine/own.rule", "deck \"own\"");
    run.psmdrc(&["plan", "freepdk45/drc"]).is_refused("write `@freepdk45/drc`");
    run.psmdrc(&["plan", "decks/sky130/drc.rule"]).is_refused("write `@sky130/drc.rule`");
    run.psmdrc(&["plan", "@sky130/gone"]).is_refused("`psmdrc decks` lists");
    run.psmdrc(&["decks", "@sky130/gone"]).is_refused("no shipped deck");
    run.psmdrc(&["plan", "@mine/own.rule"]).says("deck: own");
}

#[test]
fn the_shipped_decks_and_the_examples_are_formatted() {
    let folders = ["decks", "examples"].map(|it| format!("{}/{it}", env!("CARGO_MANIFEST_DIR")));
    let outcome = Run::deck("").psmdrc(&["fmt", "--check", &folders[0], &folders[1]]);
    assert_eq!(outcome.code, 0, "{outcome:#?}");
}

#[test]
fn the_examples_pass_and_break_most_rules_and_every_graph() {
    for deck in ["@freepdk45", "@asap7", "@asap7/m1-triple", "@sky130", "@gf180"] {
        let run = Run::deck("");
        let (outcome, plan) = (run.psmdrc(&["test", deck]), run.psmdrc(&["plan", deck]).stdout);
        let (untested, verdict) = outcome.says("passed: ").stdout.split_once("passed: ").unwrap();
        let counts = Vec::from_iter(verdict.split(' ').filter_map(|it| it.parse::<usize>().ok()));
        assert!(outcome.code == 0 && counts[1] * 10 > counts[2] * 7, "{deck}: {verdict}");
        for graph in
            plan.lines().filter(|it| it.contains("-field on") || it.contains("-patterning on"))
        {
            let name = graph.trim().split(':').next().unwrap();
            assert!(untested.split_whitespace().all(|it| it != name), "{deck}: {name}");
        }
    }
}

#[test]
fn a_limit_that_slips_either_way_fails_its_example() {
    let mut run = Run::deck("");
    for file in files_in("decks/freepdk45") {
        let text = read(&file).replace("width(poly) >= 50nm", "width(poly) >= 49nm");
        let text = text.replace("metal1-B = 90nm", "metal1-B = 91nm");
        run = run.file(file.file_name().unwrap().to_str().unwrap(), text);
    }
    let outcome = run.psmdrc(&["test", "metal1.rule"]);
    assert_eq!(outcome.says("(POLY.1-bad, M1.DP-cycle-good)").says("from: drc.test.rule:").code, 1);
}
