//! `--solver` and `--effort`.

use crate::support::{Layer, Run};

const CONTACT: Layer = (10, 0);
const HEURISTICS: [&str; 5] =
    ["voronoi", "cycle-greedy", "edge-greedy", "vertex-cover", "goemans-williamson"];

/// A square of contacts at a pitch of 140 nm. Diagonal neighbours are 106 nm apart, and the next in line 215 nm.
fn array(side: i32, reach: u32) -> Run {
    let deck = format!(
        "layer contact = 10/0
        dark-field CO.PSM on contact {{ b = 75nm, B = {reach}nm, phases = [10/101, 10/102], fix space {{ cost = 1 }} }}"
    );
    let corners = (0..side * side).map(|index| (index % side * 140, index / side * 140));
    Run::deck(deck).boxes(CONTACT, corners.map(|(x, y)| (x, y, x + 65, y + 65)))
}

#[test]
fn every_solver_reports_its_own_cost_beside_the_bound() {
    let run = array(2, 130);
    for solver in HEURISTICS {
        let report = run.report("check", &["--solver", solver]);
        let graph = report.graph();
        assert_eq!(
            (&graph["solver"], &graph["lower_bound"], &graph["handed_over"]),
            (&solver.into(), &2.into(), &0.into())
        );
        assert_eq!(graph["cost"], report.places("odd-cycle").len(), "{solver}");
        assert_eq!(graph["optimal"], graph["cost"] == 2, "{solver}");
    }
    assert_eq!(run.report("check", &["--solver", "edge-greedy"]).graph()["cost"], 3);
}

#[test]
fn crossing_conflicts_are_beyond_the_planar_solvers() {
    let run = array(4, 130);
    for solver in ["voronoi", "goemans-williamson"] {
        assert_eq!(
            run.report("check", &["--solver", solver]).has_cost(12).graph()["handed_over"],
            1
        );
        run.run("check", &["--solver", solver])
            .says(&format!("1 block beyond {solver} went to exact"));
    }
}

#[test]
fn effort_buys_a_proof() {
    let run = array(12, 130);
    let hasty = run.report("check", &["--effort", "0"]);
    let graph = hasty.graph();
    assert!(
        graph["optimal"] == false && graph["lower_bound"].as_u64() < graph["cost"].as_u64(),
        "{graph}"
    );
    assert!(graph["lower_bound"].as_u64() <= Some(12 * 11), "{graph}");
    run.check().has_cost(12 * 11);
}

#[test]
fn a_block_too_wide_to_prove_ends_with_a_bound() {
    let report = array(16, 230).report("check", &["--effort", "1"]);
    let [cost, bound] = ["cost", "lower_bound"].map(|key| report.graph()[key].as_u64().unwrap());
    assert!(
        report.graph()["optimal"] == false && bound < cost && 3 * bound > 2 * cost,
        "{bound} {cost}"
    );
}

#[test]
fn an_unknown_solver_is_refused() {
    array(2, 130).run("check", &["--solver", "annealing"]).is_refused("goemans-williamson");
}
