//! `multi-patterning` on three and four masks.

use serde_json::{Value, json};

use crate::support::*;

const THREE: [Layer; 3] = [(1, 101), (1, 102), (1, 103)];
/// Four squares that conflict in pairs: 70 nm apart side by side, and 99 nm across.
const CLIQUE: [Rect; 4] =
    [(0, 0, 100, 100), (170, 0, 270, 100), (0, 170, 100, 270), (170, 170, 270, 270)];

fn deck(masks: u16, settings: &str) -> Run {
    let masks = Vec::from_iter((101..101 + masks).map(|it| format!("1/{it}"))).join(", ");
    Run::deck(format!(
        "layer metal = 1/0\noutline 9/0\n\
         multi-patterning TP on metal {{ b = 60nm, B = 100nm, masks = [{masks}]\n{settings}\n}}\n"
    ))
}

#[test]
fn a_triangle_fits_three_masks_and_a_clique_four() {
    let (report, masks) =
        deck(3, "").boxes(METAL, TRIANGLE).boxes(METAL, [(900, 0, 1000, 100)]).masks();
    report.has_graph(4, 3).has_cost(0);
    assert_eq!(THREE.map(|mask| masks.boxes(mask).len()), [2, 1, 1]);
    deck(3, "fix space { cost = 2 }").boxes(METAL, CLIQUE).check().has_graph(4, 6).has_cost(2);
    assert!(deck(4, "").boxes(METAL, CLIQUE).check().violations().is_empty());
}

#[test]
fn an_error_shows_the_features_to_blame_and_the_cheapest_gap() {
    let run = deck(3, "fix space { cost = 5 }\nfix space { cost = 2, within = 2/0 }")
        .boxes(METAL, CLIQUE)
        .boxes(METAL, [(340, 0, 440, 270), (-170, 0, -70, 270)])
        .boxes((2, 0), [(101, 0, 169, 60)]);
    let report = run.check();
    report.has_cost(2);
    assert_eq!(report.places("odd-cycle"), [(100, 0, 170, 100)]);
    assert_eq!(report.violations()[0]["cycle"].as_array().unwrap().len(), 6);
    run.run("check", &[])
        .says("4 metal features cannot be shared between three masks")
        .says("open the 70nm gap");
}

#[test]
fn an_odd_wheel_is_shown_whole() {
    let rim = [
        (-170, -170, -70, 470),
        (0, 370, 300, 470),
        (370, 185, 470, 470),
        (370, -170, 470, 115),
        (0, -170, 300, -70),
    ];
    let report = deck(3, "fix space").boxes(METAL, rim).boxes(METAL, [(0, 0, 300, 300)]).check();
    report.has_graph(6, 10).has_cost(1);
    assert_eq!(report.violations()[0]["cycle"].as_array().unwrap().len(), 10);
}

#[test]
fn anchors_choose_any_mask_and_can_be_to_blame() {
    let anchored = |layers: [u16; 3]| {
        let run = deck(3, "anchors = [2/0, 3/0, 4/0], fix space").boxes(METAL, TRIANGLE);
        layers
            .iter()
            .zip(TRIANGLE)
            .fold(run, |run, (&layer, square)| run.boxes((layer, 0), [square]))
    };
    let (_, masks) = anchored([4, 2, 7]).masks();
    assert_eq!(THREE.map(|mask| masks.boxes(mask)), [1, 2, 0].map(|it| vec![TRIANGLE[it]]));
    anchored([4, 4, 7]).check().has_cost(1);
    anchored([4, 4, 7])
        .run("check", &[])
        .says("the anchors leave 2 metal features")
        .says("third mask");
    let torn = anchored([3, 7, 7]).boxes((4, 0), [TRIANGLE[0]]).check();
    assert_eq!(torn.places("anchor-clash"), [TRIANGLE[0]]);
}

#[test]
fn balance_shares_lone_features_out() {
    let squares = (0..9).map(|it| (300 * it, 0, 300 * it + 100, 100));
    let (report, masks) = deck(3, "balance = true").boxes(METAL, squares).masks();
    assert_eq!(THREE.map(|mask| masks.boxes(mask).len()), [3; 3]);
    assert_eq!(report.graph()["shares"].as_array().unwrap().len(), 3);
}

/// The middle wire lies within reach of the lowest all along. Above it, anchors give the left square
/// the second mask and the right one the third, so it must change mask between them.
fn wire_between_three(settings: &str) -> Run {
    let (low, left, right) = ((0, -170, 1000, -70), (0, 130, 200, 230), (800, 130, 1000, 230));
    deck(3, &format!("anchors = [2/0, 3/0, 4/0], fix space {{ cost = 50 }}\n{settings}"))
        .boxes(METAL, [low, left, right, (0, 0, 1000, 60)])
        .boxes((2, 0), [low])
        .boxes((3, 0), [left])
        .boxes((4, 0), [right])
}

#[test]
fn a_stitch_may_lie_within_reach_of_a_neighbour() {
    wire_between_three("").check().has_cost(50);
    let run = wire_between_three("fix stitch { overlap = 20nm, width = 60nm }");
    let (report, masks) = run.masks();
    assert_eq!(report.has_cost(1).places("stitch"), [(490, 0, 510, 60)]);
    assert!(masks.covers(THREE[2], (0, 0)) && masks.covers(THREE[1], (999, 0)));
    assert!(run.report("verify", &["masks.gds"]).violations().is_empty());

    // Given back as anchors, the masks are the same answer.
    let given = "layer a = 1/101\nlayer b = 1/102\nlayer c = 1/103
        multi-patterning TP on a or b or c { b = 60nm, B = 100nm, masks = [2/1, 2/2, 2/3], anchors = [a, b, c]
        fix stitch { overlap = 20nm, width = 60nm } }";
    let again = Run::deck(given).gds(run.read("masks.gds")).check();
    assert_eq!(again.has_cost(1).places("stitch"), report.places("stitch"));
}

#[test]
fn keep_gives_the_old_colours_back() {
    let run = deck(3, "").boxes(METAL, TRIANGLE);
    for order in [[2, 0, 1], [1, 0, 2]] {
        let old = order
            .iter()
            .zip(THREE)
            .fold(Cell::top(), |cell, (&it, mask)| cell.boxes(mask, [TRIANGLE[it]]));
        std::fs::write(run.path("old.gds"), library([old])).unwrap();
        run.report("check", &["--keep", "old.gds", "--masks", "masks.gds"]);
        assert_eq!(
            THREE.map(|mask| run.written("masks.gds").boxes(mask)),
            order.map(|it| vec![TRIANGLE[it]])
        );
    }
}

#[test]
fn fix_opens_a_gap_of_the_clique() {
    let run = deck(3, "fix space").boxes(METAL, CLIQUE).boxes((9, 0), [(-100, -100, 400, 400)]);
    assert_eq!(run.run("fix", &["-o", "fixed.gds"]).code, 0);
    assert_eq!(run.psmdrc(&["check", "deck.rule", "fixed.gds"]).code, 0);
}

#[test]
fn library_finds_a_clique_across_a_seam_but_no_triangle() {
    let cell = |name, squares: &[Rect]| {
        Cell::new(name).boxes(METAL, squares.iter().copied()).boxes((9, 0), [(0, 0, 500, 900)])
    };
    let (one, two) = (
        cell("ONE", &[(35, 385, 135, 485)]),
        cell("TWO", &[(35, 300, 135, 400), (35, 470, 135, 570)]),
    );
    let fails = |cells: Vec<Cell>| deck(3, "").cells(cells).run("library", &[]).code;
    assert_eq!([fails(vec![one]), fails(vec![two])], [0, 1]);
}

#[test]
fn pictures_name_every_mask() {
    let run = deck(4, "").boxes(METAL, CLIQUE);
    run.report("check", &["--svg", "pictures"]);
    let picture = String::from_utf8(run.read("pictures/TOP.svg")).unwrap();
    assert!(picture.contains("third mask") && picture.contains("fourth mask"));
}

#[test]
fn lists_of_the_wrong_length_are_refused() {
    deck(5, "").boxes(METAL, CLIQUE).run("check", &[]).is_refused("two to four layers");
    deck(3, "anchors = [2/0, 3/0, 4/0, 5/0]")
        .boxes(METAL, CLIQUE)
        .run("check", &[])
        .is_refused("two or three layers");
    let double = "double-patterning G on 1/0 { b = 1nm, B = 2nm, masks = [2/1, 2/2, 2/3] }";
    Run::deck(double).boxes(METAL, CLIQUE).run("check", &[]).is_refused("a list of two layers");
}

#[test]
fn a_certificate_of_subgraphs_is_checked_and_forgeries_prove_no_more() {
    const FLAGS: [&str; 3] = ["masks.gds", "--certificate", "proof.json"];
    let run =
        deck(3, "fix space { cost = 3 }").boxes(METAL, CLIQUE).boxes(METAL, [(900, 0, 1000, 100)]);
    run.report("check", &[&["--masks"], &FLAGS[..]].concat());
    run.report("verify", &FLAGS).has_cost(3);
    let with = |cycles: Value, subgraphs: Value| {
        let proof = json!({ "scale": 1, "unfixable": 9, "cycles": cycles, "cores": [], "subgraphs": subgraphs });
        let certificate = json!({ "format": 1, "cells": { "TOP": { "TP": proof } } });
        std::fs::write(run.path("proof.json"), certificate.to_string()).unwrap();
        let report = run.report("verify", &FLAGS);
        (report.graph()["lower_bound"].as_u64().unwrap(), report.places("bad-certificate").len())
    };
    let corners = CLIQUE.map(|it| [it.0, it.1]);
    let pairs = [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]];
    let clique = json!({ "vertices": corners, "edges": pairs });
    assert_eq!(with(json!([]), json!([clique])), (3, 0));
    assert_eq!(with(json!([]), json!([{ "vertices": corners, "edges": pairs[1..] }])), (0, 0));
    assert_eq!(with(json!([[3, corners[..3]]]), json!([])), (0, 1));
    for forged in [
        json!([clique, clique]),
        json!([{ "vertices": [corners[0], corners[1], corners[2], [900, 0]], "edges": pairs }]),
        json!([{ "vertices": [corners[0], corners[1], corners[2], corners[2]], "edges": pairs }]),
        json!([{ "vertices": corners[..3], "edges": pairs }]),
        json!([{ "vertices": corners, "edges": pairs, "removals": [0] }]),
    ] {
        assert_eq!(with(json!([]), forged), (0, 1));
    }
}
