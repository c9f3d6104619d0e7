//! Random shapes at any angle, against brute force and against themselves lying otherwise.

use fastrand::Rng;

use crate::geometry::box_tree::BoxTree;
use crate::geometry::convex::Convex;
use crate::geometry::edge::{ring_edges, twice_signed_area};
use crate::geometry::*;

fn point(rng: &mut Rng, field: i64) -> Point {
    Point::new(rng.i64(0..field), rng.i64(0..field))
}

fn polygon(corners: &[(i64, i64)]) -> Vec<Shape> {
    Shape::from_ring(&Vec::from_iter(corners.iter().map(|&(x, y)| Point::new(x, y))))
}

/// Triangles and quadrilaterals, some of them needles.
fn scattered(rng: &mut Rng, count: usize, field: i64, size: i64) -> Vec<Shape> {
    let shape = |_| {
        let at = point(rng, field);
        let mut ring: Vec<Point> = (0..rng.usize(3..5)).map(|_| at + point(rng, size)).collect();
        if rng.u8(..4) == 0 {
            ring[1] = ring[0] + point(rng, 3);
        }
        Shape::from_ring(&ring)
    };
    (0..count).flat_map(shape).collect()
}

fn is_within(layer: &Layer, at: Point, distance: i64) -> bool {
    let is_near = |edge: Edge| edge.distance_to_point(at).is_below(Length::whole(distance));
    layer.iter().any(|shape| shape.contains(at) || shape.edges().any(is_near))
}

fn covers(layer: &Layer, at: Point) -> bool {
    layer.iter().any(|shape| shape.contains(at))
}

fn sorted(shapes: impl Iterator<Item = Shape>) -> Vec<Vec<Point>> {
    let mut corners: Vec<Vec<Point>> = shapes.map(|shape| shape.points().to_vec()).collect();
    // Where contours touch, they may be traced either way round.
    corners.iter_mut().for_each(|corners| corners.sort_unstable());
    corners.sort_unstable();
    corners
}

#[test]
fn growing_covers_all_that_is_near_and_shrinking_nothing_that_is() {
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let size = [12, 60, 400][seed as usize % 3];
        let drawn = Layer::from_shapes(scattered(rng, 4, size / 2, size));
        let by = rng.i64(1..size / 3);
        let (merged, grown, shrunk) = (drawn.merged(), drawn.sized(by), drawn.sized(-by));
        let corners = drawn.iter().flat_map(Placed::edges).map(|edge| edge.from);
        for corner in corners.filter(|_| by > 2) {
            assert!(covers(&grown, corner), "seed {seed}: {corner:?} is lost");
        }
        for at in (0..150).map(|_| point(rng, 2 * size) - Point::new(size / 4, size / 4)) {
            let edges = merged.iter().flat_map(Placed::edges);
            let Some(gap) = edges.map(|edge| edge.distance_to_point(at)).min() else { break };
            let depth = gap.approximate() * if covers(&merged, at) { 1.0 } else { -1.0 };
            // Square corners reach the root of 2 times as far; rounding adds up to 1.5.
            let (near, far) = (by as f64 - 1.5, by as f64 * 2f64.sqrt() + 1.5);
            let (in_grown, in_shrunk) = (covers(&grown, at), covers(&shrunk, at));
            assert!(if in_grown { -depth <= far } else { -depth >= near }, "seed {seed}: {at:?}");
            assert!(if in_shrunk { depth >= near } else { depth <= far }, "seed {seed}: {at:?}");
        }
    }
}

#[test]
fn merging_loses_no_needle() {
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let needle = |_| {
            let ends = [point(rng, 4), point(rng, 4), point(rng, 1000) - Point::new(500, 500)];
            Shape::from_ring(&ends)
        };
        let drawn = Layer::from_shapes((0..3).flat_map(needle));
        let merged = drawn.merged();
        assert_eq!(merged.len(), drawn.features().count, "seed {seed}");
        for edge in drawn.iter().flat_map(Placed::edges) {
            assert!(is_within(&merged, edge.from, 4), "seed {seed}");
        }
    }
}

#[test]
fn operators_round_alike_however_the_shapes_lie() {
    for seed in 0..12 {
        let rng = &mut Rng::with_seed(seed);
        // Every third time the second layer merges into a shape so large that it is searched.
        let many = if seed % 3 == 0 { 40 } else { 3 };
        let mut drawn = [scattered(rng, 4, 60, 40), scattered(rng, many, 60, 50)];
        let mut results = Orientation::all().map(|turn| {
            let shift = point(rng, 1000);
            let [a, b] = drawn.each_mut().map(|shapes| {
                rng.shuffle(shapes);
                Layer::from_shapes(shapes.iter().map(|it| turn.apply_to_shape(it).moved(shift)))
            });
            let booleans = [Boolean::And, Boolean::Or, Boolean::Not].map(|it| a.combine(it, &b));
            let layers = booleans.into_iter().chain([a.sized(5), b.sized(-2), a.inside(&b)]);
            let back = |it: Placed| turn.undone().apply_to_shape(&it.to_shape().moved(-shift));
            layers.map(|layer| sorted(layer.merged().iter().map(back))).collect::<Vec<_>>()
        });
        let first = results.next().unwrap();
        for other in results {
            (0..6).for_each(|it| assert_eq!(first[it], other[it], "seed {seed}, operator {it}"));
        }
    }
}

#[test]
fn rings_are_plain_and_add_up_to_the_shape() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let field = [15, 60, 2000][seed as usize % 3];
        let plate = Shape::rectangle(Rect::new(0, 0, field, field)).unwrap();
        let holes = scattered(rng, 25, field, field / 3);
        for shape in plate.placed().clipped(Boolean::Not, holes.iter().map(Shape::placed)) {
            let most_corners = [3, 7, 4094][rng.usize(..3)];
            let rings = shape.rings(most_corners);
            for ring in &rings {
                assert!(ring.len() <= most_corners && twice_signed_area(ring) > 0, "seed {seed}");
                assert!(!ring_edges(ring).any(|a| ring_edges(ring).any(|b| a.crosses(b))));
            }
            let area: i128 = rings.iter().map(|ring| twice_signed_area(ring)).sum();
            assert_eq!(area, shape.twice_area(), "seed {seed}");
            let read: Vec<Shape> = rings.iter().flat_map(|ring| Shape::from_ring(ring)).collect();
            let whole = Region::of(read.iter().map(Shape::placed));
            assert!(whole.combine(Boolean::Xor, &shape.into()).is_empty(), "seed {seed}");
        }
    }
}

#[test]
fn a_large_shape_clips_as_its_whole_outline_does() {
    for seed in 0..12 {
        let rng = &mut Rng::with_seed(seed);
        let drawn = Layer::from_shapes(scattered(rng, 60, 3000, 1500)).merged();
        let large = drawn.iter().max_by_key(|it| it.shape.points().len()).unwrap();
        assert!(!large.shape.is_small());
        for small in scattered(rng, 12, 4000, 400) {
            let at = small.points()[0];
            let winding: i32 = large.edges().map(|edge| edge.winding(at)).sum();
            assert_eq!(large.covers_beside(at), winding != 0, "seed {seed}");
            let whole = Region::from(small.clone()).not(&Region::from(large.to_shape()));
            let near = small.placed().clipped(Boolean::Not, [large]);
            let area = |shapes: &[Shape]| shapes.iter().map(Shape::twice_area).sum::<i128>();
            let [whole, near] = [area(whole.shapes()), area(&near)];
            // A corner that falls between two units may go either way.
            assert!((whole - near).abs() < 800, "seed {seed}: {whole} against {near}");
        }
    }
}

#[test]
fn the_tree_finds_all_that_is_near() {
    let rng = &mut Rng::with_seed(1);
    let mut figure = |size: i64| {
        let from = point(rng, 400);
        let edge = Edge::new(from, from + point(rng, 2 * size) - Point::new(size, size));
        if rng.bool() { Convex::from(edge) } else { edge.bounds().into() }
    };
    for count in (0..70).chain([1000]) {
        let figures: Vec<_> = (0..count).map(|_| figure(40)).collect();
        let tree = BoxTree::of_figures(&figures);
        for (probe, reach) in [1, 30, 100, 400].map(|size| (figure(size), size % 7)) {
            let mut found = Vec::new();
            tree.each_near(&probe, reach, |index| found.push(index));
            found.retain(|&index| figures[index].is_near(&probe, reach));
            found.sort_unstable();
            let near = (0..count).filter(|&index| figures[index].is_near(&probe, reach));
            assert_eq!(found, Vec::from_iter(near));
        }
    }
}

/// Bent wires, diagonals and chevrons side by side, with specks between and inside them.
fn wires(rng: &mut Rng, kind: u64, count: i64) -> Layer {
    let (x, y) = (rng.i64(4000..9000), rng.i64(4000..9000));
    let wire = |n: i64| match kind {
        0 => polygon(&[(0, n), (n, n), (n, 0), (n + 20, 0), (n + 20, n + 20), (0, n + 20)]),
        1 => polygon(&[(0, n), (x, n + y), (x, n + y + 20), (0, n + 20)]),
        _ => polygon(&[
            (0, n),
            (x, n + y),
            (2 * x, n),
            (2 * x, n + 20),
            (x, n + y + 20),
            (0, n + 20),
        ]),
    };
    let mut shapes: Vec<Shape> =
        (0..count).flat_map(|n| wire(1000 + 40 * n + rng.i64(0..22))).collect();
    shapes.extend(scattered(rng, 100, 4000, 10));
    rng.shuffle(&mut shapes);
    Layer::from_shapes(shapes)
}

#[test]
fn sparse_parts_find_every_neighbour_once_and_few_others() {
    for seed in 0..6 {
        let rng = &mut Rng::with_seed(seed);
        let (a, b) = (wires(rng, seed % 3, 70), wires(rng, seed / 2, 30));
        let pair = |i, j| Some((i as usize, j as usize));
        for (other, mut found) in
            [(&a, a.near_pairs(14, pair)), (&b, a.near_pairs_with(&b, 14, pair))]
        {
            let one_layer = std::ptr::eq(&a, other);
            assert!(!one_layer || found.len() < 2 * a.len(), "seed {seed}: {}", found.len());
            let is_near = |&(i, j): &(usize, usize)| {
                a.get(i).distance_below(other.get(j), Length::whole(15)).is_some()
            };
            found.retain(is_near);
            found.sort_unstable();
            let all = (0..a.len()).flat_map(|i| (0..other.len()).map(move |j| (i, j)));
            let near = all.filter(|&(i, j)| i < j || !one_layer).filter(is_near);
            assert_eq!(found, Vec::from_iter(near), "seed {seed}");
        }
        for shape in b.iter() {
            let touches = |&part: &usize| a.get(part).touches(shape);
            let expected = Vec::from_iter((0..a.len()).filter(touches));
            assert_eq!(Vec::from_iter(a.parts_touching(shape).filter(touches)), expected);
            assert_eq!(Vec::from_iter(a.parts_in(shape.bounds()).filter(touches)), expected);
        }
    }
}
