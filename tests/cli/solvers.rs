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

/// Bricks 300 nm wide in staggered rows, 80 nm apart, at these half pitches across and rows up.
fn bricks(sites: impl IntoIterator<Item = (i32, i32)>, fixes: &str) -> Run {
    let deck = format!(
        "double-patterning G on 1/0 {{ b = 50nm, B = 90nm, masks = [1/101, 1/102]\n{fixes}\n}}"
    );
    let brick = |(x, y)| (190 * x, 380 * y, 190 * x + 300, 380 * y + 300);
    Run::deck(deck).boxes((1, 0), sites.into_iter().map(brick))
}

fn staggered(side: i32) -> impl Iterator<Item = (i32, i32)> {
    (0..side).flat_map(move |y| (0..side).map(move |x| (2 * x + y % 2, y)))
}

#[test]
fn staggered_fill_is_proved_without_effort() {
    // Each broken edge can serve two of the 2 * 59 * 59 triangles.
    bricks(staggered(60), "fix space").report("check", &["--effort", "0"]).has_cost(59 * 59);
}

#[test]
fn a_weighted_lattice_costs_what_pymatching_finds() {
    let (mut state, mut specks) = (2_u64, [Vec::new(), Vec::new(), Vec::new()]);
    let sites: Vec<_> = staggered(30).collect();
    for &(x, y) in &sites {
        for (dx, dy) in [(2, 0), (1, 1), (-1, 1)] {
            state = state * 48_271 % 2_147_483_647;
            if sites.contains(&(x + dx, y + dy)) {
                let (x, y) = (190 * x + 95 * dx + 150, 380 * y + 190 * dy + 150);
                specks[state as usize % 3].push((x - 2, y - 2, x + 2, y + 2));
            }
        }
    }
    let fixes = "fix space { cost = 10 }
        fix space { cost = 3, within = 2/0 }
        fix space { cost = 50, within = 3/0 }";
    let [_, cheap, dear] = specks;
    bricks(sites, fixes).boxes((2, 0), cheap).boxes((3, 0), dear).check().has_cost(8614);
}
