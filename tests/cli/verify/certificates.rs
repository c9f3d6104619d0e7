//! Certificates, true and forged.

use serde_json::{Value, json};

use crate::support::*;

const FLAGS: [&str; 3] = ["masks.gds", "--certificate", "proof.json"];
/// The least corners of the triangle's squares.
const CORNERS: [[i32; 2]; 3] = [[0, 0], [170, 0], [85, 175]];

fn triangle(settings: &str) -> Run {
    let run =
        Run::deck(two_masks(settings)).boxes(METAL, TRIANGLE).boxes(METAL, [(900, 0, 1000, 100)]);
    run.run("check", &[&["--masks"], &FLAGS[..]].concat());
    run
}

fn with(cycles: Value, cores: Value) -> Report {
    let proof = json!({ "scale": 2, "unfixable": 100, "cycles": cycles, "cores": cores });
    let certificate = json!({ "format": 1, "cells": { "TOP": { "DP": proof } } });
    triangle("fix space { cost = 3 }")
        .file("proof.json", certificate.to_string())
        .report("verify", &FLAGS)
}

#[track_caller]
fn does_not_fit(report: Report, why: &str) {
    let errors = report.violations().into_iter().filter(|it| it["code"] == "bad-certificate");
    let messages: Vec<String> = errors.map(|it| it["message"].to_string()).collect();
    assert!(messages.len() == 1 && messages[0].contains(why), "{messages:?}");
    assert_eq!(
        (&report.graph()["lower_bound"], &report.graph()["optimal"]),
        (&0.into(), &false.into())
    );
}

#[test]
fn a_certificate_proves_the_cost_and_the_conflicts_without_a_fix() {
    triangle("fix space { cost = 3 }").report("verify", &FLAGS).has_cost(3);
    triangle("").report("verify", &FLAGS).has_cost(0);
    assert_eq!(triangle("").report("verify", &FLAGS[..1]).graph()["optimal"], false);
    with(json!([[6, CORNERS]]), json!([])).has_cost(3);
    let weak = with(json!([[3, CORNERS]]), json!([]));
    assert_eq!(
        (&weak.graph()["lower_bound"], &weak.graph()["optimal"]),
        (&2.into(), &false.into())
    );
}

#[test]
fn forged_packings_do_not_fit() {
    let [a, b, c] = CORNERS;
    for (cycles, why) in [
        (json!([[7, CORNERS]]), "more than it costs"),
        (json!([[4, CORNERS], [4, [c, b, a]]]), "more than it costs"),
        (json!([[4, [a, b, c, a, b, c, a, b, c]]]), "more than it costs"),
        (json!([[1, [a, b]]]), "can be coloured"),
        (json!([[1, [a]]]), "can be coloured"),
        (json!([[1, []]]), "can be coloured"),
        (json!([[1, [a, b, [900, 0]]]]), "no conflict"),
        (json!([[1, [a, a, b]]]), "no conflict"),
        (json!([[1, [a, 1, 2]]]), "no conflict"),
        (json!([[1, [a, b, [1, 1]]]]), "does not have"),
        (json!([[u64::MAX, CORNERS]]), "too large"),
    ] {
        does_not_fit(with(cycles, json!([])), why);
    }
}

#[test]
fn forged_cases_do_not_fit_or_prove_nothing() {
    let [a, b, _] = CORNERS;
    let core = |step: u64, case: &Value| json!([{ "step": step, "fineness": 10, "case": case }]);
    let packing = |cycles: Value| json!({ "cycles": cycles });
    let pair = |same, differ| json!({ "pair": { "of": [a, b], "same": packing(same), "differ": packing(differ) } });
    let sound = pair(json!([[10, [a, b]]]), json!([[1, CORNERS]]));
    with(json!([]), core(6, &sound)).has_cost(3);
    // What is rounded up in the bound is rounded up in the charges too.
    does_not_fit(with(json!([[1, CORNERS]]), core(6, &sound)), "more than it costs");
    does_not_fit(with(json!([]), core(8, &sound)), "more than it costs");
    does_not_fit(
        with(json!([]), core(6, &pair(json!([[10, CORNERS]]), json!([[10, CORNERS]])))),
        "can be coloured",
    );
    does_not_fit(with(json!([]), core(0, &sound)), "zero");
    let one_sided = pair(json!([[10, [a, b]]]), json!([]));
    assert_eq!(with(json!([]), core(6, &one_sided)).graph()["lower_bound"], 0);
    let removed = json!({ "feature": { "at": a, "kept": packing(json!([])), "removed": packing(json!([[90, [a]]])) } });
    assert_eq!(with(json!([]), core(6, &removed)).graph()["lower_bound"], 0);
    // An assumption ends with its case.
    let leaked =
        [core(6, &one_sided)[0].clone(), core(2, &packing(json!([[10, [a, b]]])))[0].clone()];
    does_not_fit(with(json!([]), json!(leaked)), "can be coloured");
}

#[test]
fn a_certificate_of_other_rules_or_cells_does_not_fit() {
    let proof = triangle("fix space { cost = 3 }").read("proof.json");
    let other = |settings| triangle(settings).file("proof.json", &proof).report("verify", &FLAGS);
    does_not_fit(other("fix space { cost = 2 }"), "more than it costs");
    does_not_fit(
        other("fix space { cost = 3 }\nfix stitch { overlap = 20nm, width = 65nm }"),
        "more than it costs",
    );
    let empty = triangle("").file("proof.json", "\u{FEFF}{\"format\": 1, \"cells\": {}}\r\n");
    does_not_fit(empty.report("verify", &FLAGS), "no proof for this graph");
}

#[test]
fn a_file_that_is_no_certificate_is_refused() {
    let deep = format!("{{\"format\":1,\"cells\":{}", "[".repeat(100_000));
    for (text, cause) in [
        ("{\"format\": 2, \"new\": 1}", "has format 2"),
        ("{\"format\": 1", "is no certificate"),
        (&deep, "is no certificate"),
    ] {
        triangle("").file("proof.json", text).run("verify", &FLAGS).is_refused(cause);
    }
}

/// Where `B` reaches past the nearest neighbours, odd cycles alone fall short of the optimum.
#[test]
fn a_dense_array_is_proved_by_cases() {
    let squares = (0..9).map(|it| (it % 3 * 20, it / 3 * 20)).map(|(x, y)| (x, y, x + 10, y + 10));
    let deck = "dark-field G on 1/0 { b = 1nm, B = 99nm, phases = [1/101, 1/102], fix space }";
    let run = Run::deck(deck).boxes(METAL, squares.take(7));
    run.report("check", &[&["--masks"], &FLAGS[..]].concat()).has_cost(9);
    run.report("verify", &FLAGS).has_cost(9);
    assert!(String::from_utf8(run.read("proof.json")).unwrap().contains("\"pair\""));
}
