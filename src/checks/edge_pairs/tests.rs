//! The edge relation against brute force.

use fastrand::Rng;

use super::relation::{EdgeRelation, is_rounded_right_angle};
use crate::deck::{Exact, Metric};
use crate::geometry::{Edge, Length, Point};

const METRICS: [Metric; 3] = [Metric::Euclidean, Metric::Projected, Metric::Square];

fn random_edge(random: &mut Rng, axis_parallel: bool) -> Edge {
    let mut point = || Point::new(random.i64(0..12), random.i64(0..12));
    let (from, mut to) = (point(), point());
    if axis_parallel {
        to = if random.bool() { Point { x: from.x, ..to } } else { Point { y: from.y, ..to } };
    }
    if from == to { random_edge(random, axis_parallel) } else { Edge::new(from, to) }
}

fn random_relation(random: &mut Rng) -> EdgeRelation {
    let limit = Length::new(Exact::new(random.i128(0..24), 3)).unwrap();
    EdgeRelation { limit, metric: METRICS[random.usize(..3)] }
}

#[test]
fn the_axis_parallel_shortcut_decides_as_the_general_test_does() {
    let mut random = Rng::with_seed(1);
    for _ in 0..30_000 {
        let [a, b] = [(); 2].map(|()| random_edge(&mut random, true));
        let relation = random_relation(&mut random);
        assert_eq!(
            relation.compare(a, b).is_some(),
            relation.are_too_near(a, b),
            "{relation:?} {a:?} {b:?}"
        );
    }
}

/// How far the deepest of many points along `other` is inside the edge's zone; negative if outside.
fn depth_in_zone(relation: EdgeRelation, edge: Edge, other: Edge) -> f64 {
    const STEPS: i64 = 400;
    let length = (edge.vector().dot(edge.vector()) as f64).sqrt();
    let limit = relation.limit.approximate();
    let depth = |step: i64| {
        let offset = (other.from - edge.from) * STEPS + other.vector() * step;
        let [along, across] = [edge.vector().dot(offset), edge.vector().cross(offset)]
            .map(|scaled| scaled as f64 / length / STEPS as f64);
        let past = (-along).max(along - length);
        across.min(match relation.metric {
            Metric::Euclidean => limit - across.hypot(past.max(0.0)),
            Metric::Projected => (limit - across).min(-past),
            Metric::Square => limit - across.max(past),
        })
    };
    (0..=STEPS).map(depth).fold(f64::MIN, f64::max)
}

#[test]
fn slanted_edges_are_too_near_when_sampling_says_so() {
    let mut random = Rng::with_seed(2);
    let mut outcomes = [0; 2];
    for _ in 0..6000 {
        let [a, b] = [(); 2].map(|()| random_edge(&mut random, false));
        let relation = random_relation(&mut random);
        if a.vector().dot(b.vector()) >= 0 || is_rounded_right_angle(a, b) {
            continue;
        }
        let depth = depth_in_zone(relation, a, b).min(depth_in_zone(relation, b, a));
        // Sampling cannot settle what lies on the zone's border.
        if depth.abs() > 0.03 {
            assert_eq!(relation.are_too_near(a, b), depth > 0.0, "{relation:?} {a:?} {b:?}");
            outcomes[usize::from(depth > 0.0)] += 1;
        }
    }
    assert!(outcomes.iter().all(|&count| count > 300), "{outcomes:?}");
}
