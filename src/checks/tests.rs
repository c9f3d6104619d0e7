//! The kernel against brute force.

use fastrand::Rng;

use super::kernel::Gauge;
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

fn random_gauge(random: &mut Rng) -> Gauge {
    let limit = Length::new(Exact::new(random.i128(0..24), 3)).unwrap();
    Gauge { limit, metric: METRICS[random.usize(..3)] }
}

#[test]
fn the_axis_parallel_shortcut_decides_as_the_general_test_does() {
    let mut random = Rng::with_seed(1);
    for _ in 0..30_000 {
        let [a, b] = [(); 2].map(|()| random_edge(&mut random, true));
        let gauge = random_gauge(&mut random);
        assert_eq!(
            gauge.compare(a, b).is_some(),
            gauge.are_too_near(a, b),
            "{gauge:?} {a:?} {b:?}"
        );
    }
}

/// How far the deepest of many points along `other` is inside the edge's zone; negative if outside.
fn depth_in_zone(gauge: Gauge, edge: Edge, other: Edge) -> f64 {
    const STEPS: i64 = 400;
    let length = (edge.vector().dot(edge.vector()) as f64).sqrt();
    let limit = gauge.limit.approximate();
    let depth = |step: i64| {
        let offset = (other.from - edge.from) * STEPS + other.vector() * step;
        let [along, across] = [edge.vector().dot(offset), edge.vector().cross(offset)]
            .map(|scaled| scaled as f64 / length / STEPS as f64);
        let past = (-along).max(along - length);
        across.min(match gauge.metric {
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
        let (gauge, gaps) = (random_gauge(&mut random), a.bounds().gaps(b.bounds()));
        if a.vector().dot(b.vector()) >= 0 || gaps.x.max(gaps.y) >= gauge.limit.ceil() {
            continue;
        }
        let depth = depth_in_zone(gauge, a, b).min(depth_in_zone(gauge, b, a));
        // Sampling cannot settle what lies on the zone's border.
        if depth.abs() > 0.03 {
            assert_eq!(gauge.are_too_near(a, b), depth > 0.0, "{gauge:?} {a:?} {b:?}");
            outcomes[usize::from(depth > 0.0)] += 1;
        }
    }
    assert!(outcomes.iter().all(|&count| count > 300), "{outcomes:?}");
}
