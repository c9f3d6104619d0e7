//! Random geometry against brute force on a grid of pixels.

mod slanted;

use std::collections::BTreeSet;

use fastrand::Rng;

use super::*;

type Pixels = BTreeSet<(i64, i64)>;

fn random_rect(rng: &mut Rng, field: i64, size: i64) -> Rect {
    let low = Point::new(rng.i64(0..field), rng.i64(0..field));
    Rect::spanning(low, low + Point::new(rng.i64(1..=size), rng.i64(1..=size)))
}

fn random_layer(rng: &mut Rng) -> Layer {
    let count = rng.usize(0..25);
    Layer::from_shapes((0..count).filter_map(|_| Shape::rectangle(random_rect(rng, 16, 5))))
}

fn pixels_of(rect: Rect) -> impl Iterator<Item = (i64, i64)> {
    (rect.left..rect.right).flat_map(move |x| (rect.bottom..rect.top).map(move |y| (x, y)))
}

fn pixels<'a>(shapes: impl IntoIterator<Item = Placed<'a>>) -> Pixels {
    let rects = |placed: Placed<'a>| {
        placed.shape.rects().unwrap().iter().map(move |rect| rect.moved(placed.at))
    };
    shapes.into_iter().flat_map(rects).flat_map(pixels_of).collect()
}

fn around(&(x, y): &(i64, i64)) -> impl Iterator<Item = (i64, i64)> + use<> {
    pixels_of(Rect::new(x - 1, y - 1, x + 2, y + 2))
}

fn components(mut rest: Pixels) -> BTreeSet<Pixels> {
    let mut found = BTreeSet::new();
    while let Some(seed) = rest.pop_first() {
        let (mut component, mut open) = (Pixels::new(), vec![seed]);
        while let Some(pixel) = open.pop() {
            component.insert(pixel);
            open.extend(around(&pixel).filter(|next| rest.remove(next)));
        }
        found.insert(component);
    }
    found
}

#[test]
fn layer_operators_agree_with_pixels() {
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let (a, b) = (random_layer(rng), random_layer(rng));
        let (p, q) = (pixels(a.iter()), pixels(b.iter()));
        let grown = |pixels: &Pixels| pixels.iter().flat_map(around).collect::<Pixels>();
        let features = |keep: &dyn Fn(&Pixels) -> bool| {
            components(p.clone()).into_iter().filter(keep).flatten().collect()
        };
        for (layer, expected) in [
            (a.combine(Boolean::And, &b), &p & &q),
            (a.combine(Boolean::Or, &b), &p | &q),
            (a.combine(Boolean::Not, &b), &p - &q),
            (a.combine(Boolean::Xor, &b), &p ^ &q),
            (a.merged().sized(1), grown(&p)),
            (
                a.sized(-1),
                p.iter()
                    .copied()
                    .filter(|pixel| around(pixel).all(|next| p.contains(&next)))
                    .collect(),
            ),
            (a.interacting(&b, true), features(&|feature| !grown(feature).is_disjoint(&q))),
            (a.inside(&b), features(&|feature| feature.is_subset(&q))),
            (a.overlapping(&b, false), features(&|feature| feature.is_disjoint(&q))),
        ] {
            let (merged, region) = (layer.merged(), Region::of(layer.iter()));
            let expected = components(expected);
            assert_eq!(
                merged.iter().map(|placed| pixels([placed])).collect::<BTreeSet<_>>(),
                expected,
                "seed {seed}"
            );
            assert_eq!(
                region.placed().map(|placed| pixels([placed])).collect::<BTreeSet<_>>(),
                expected,
                "seed {seed}"
            );
            assert!(
                merged
                    .iter()
                    .all(|placed| placed.shape.twice_area() == 2 * pixels([placed]).len() as i128)
            );
        }
    }
}

#[test]
fn tiles_find_each_near_pair_once() {
    for seed in 0..6 {
        let rng = &mut Rng::with_seed(seed);
        let sizes = [3, 3, 10, 10, 10, 10, 10, 200];
        let rects: Vec<Rect> =
            (0..1500).map(|i| random_rect(rng, 400, sizes[i % (3 + seed as usize)])).collect();
        let near = |&(a, b): &(u32, u32)| rects[a as usize].grown(4).touches(rects[b as usize]);
        let expected: Vec<_> =
            (0..1500).flat_map(|a| (a + 1..1500).map(move |b| (a, b))).filter(near).collect();
        let mut found = near_pairs(1500, |i| rects[i], 4, |a, b| Some((a, b)));
        found.sort_unstable();
        assert_eq!(found, expected);
        let mut found =
            near_pairs_between((500, |i| rects[i]), (1000, |i| rects[500 + i]), 4, |a, b| {
                Some((a, b + 500))
            });
        found.sort_unstable();
        assert!(found.iter().eq(expected.iter().filter(|&&(a, b)| a < 500 && b >= 500)));
    }
}

/// A 3-4-5 turn with fivefold magnification keeps corners whole, so distances scale exactly.
#[test]
fn slanted_shapes_keep_their_distances() {
    let turn = Transform {
        magnification: 5.0,
        degrees: 4f64.atan2(3.0).to_degrees(),
        ..Transform::IDENTITY
    };
    for seed in 0..100 {
        let rng = &mut Rng::with_seed(seed);
        let (a, b) = (random_layer(rng).merged(), random_layer(rng).merged());
        for (a, b) in a.iter().flat_map(|a| b.iter().map(move |b| (a, b))) {
            let [turned_a, turned_b] =
                [a, b].map(|placed| <[Shape; 1]>::try_from(turn.apply_to_shape(placed)).unwrap());
            let (turned_a, turned_b) = (turned_a[0].placed(), turned_b[0].placed());
            assert_eq!(turned_a.shape.twice_area(), 25 * a.shape.twice_area());
            assert_eq!(turned_a.overlaps(turned_b), a.overlaps(b), "seed {seed}");
            for limit in 0..6 {
                let near = turned_a.distance_below(turned_b, Length::whole(5 * limit));
                assert_eq!(
                    near.is_some(),
                    a.distance_below(b, Length::whole(limit)).is_some(),
                    "seed {seed}"
                );
            }
        }
    }
}

#[test]
fn a_slanted_ring_is_sized_and_written_with_its_hole() {
    let diamond = |r: i64| {
        Region::from(
            Shape::from_ring(&[(r, 0), (0, r), (-r, 0), (0, -r)].map(|(x, y)| Point::new(x, y)))
                .remove(0),
        )
    };
    let ring = diamond(1000).not(&diamond(500));
    for (by, outer, inner) in [(70, 1099, 401), (-70, 901, 599)] {
        let wrong = ring.sized(by).combine(Boolean::Xor, &diamond(outer).not(&diamond(inner)));
        assert!(
            wrong.shapes().iter().map(Shape::twice_area).sum::<i128>() < 8 * 1000,
            "more than rounding at {by}"
        );
    }
    assert!(ring.sized(-200).is_empty());
    for most_corners in [100, 6] {
        let rings = ring.shapes()[0].rings(most_corners);
        assert!(rings.iter().all(|ring| ring.len() <= most_corners));
        let read: Vec<Shape> = rings.iter().flat_map(|ring| Shape::from_ring(ring)).collect();
        assert_eq!(Region::of(read.iter().map(Shape::placed)).shapes(), ring.shapes());
    }
}

#[test]
fn a_lazy_index_answers_alike_before_and_after_it_is_built() {
    let mut rng = Rng::with_seed(1);
    let mut rects: Vec<Rect> = (0..1500).map(|_| random_rect(&mut rng, 1000, 30)).collect();
    rects.sort();
    let index = LazyIndex::default();
    for window in (0..150).map(|_| random_rect(&mut rng, 1000, 100)) {
        let scanned: Vec<_> = (0..rects.len()).filter(|&it| rects[it].touches(window)).collect();
        assert_eq!(index.touching(rects.len(), |it| rects[it], window)[..], scanned);
    }
}

#[test]
fn boxes_that_no_line_halves_find_each_near_pair_once() {
    let leg = |n: usize| {
        let at = 1000 + 10 * (n / 2) as i64;
        [Rect::new(0, at, at, at + 4), Rect::new(at, 0, at + 4, at)][n % 2]
    };
    let mut found = near_pairs(3000, leg, 0, |a, b| Some((a, b)));
    found.sort_unstable();
    assert_eq!(found, Vec::from_iter((0..1500).map(|n| (2 * n, 2 * n + 1))));
    let lists = [0, 1].map(|which| (1500, move |n| leg(2 * n + which)));
    assert_eq!(near_pairs_between(lists[0], lists[1], 0, |a, b| Some(a == b)), [true; 1500]);
}

#[test]
fn piles_go_and_what_they_cover_stays() {
    let rng = &mut Rng::with_seed(1);
    let mut layer = |field, size| {
        let rects = (0..2000).map(|_| random_rect(rng, field, 1).grown(size));
        Layer::from_shapes(rects.filter_map(Shape::rectangle))
    };
    for (drawn, parts) in [(layer(1, 9), 1), (layer(30, 20), 1), (layer(3000, 5), 2000)] {
        let covered = Region::of(drawn.iter());
        let thinned = drawn.without_piles();
        assert_eq!(thinned.len(), parts);
        assert_eq!(Region::of(thinned.iter()).shapes(), covered.shapes());
    }
}

/// Rectangles, and shapes of several.
pub(crate) fn random_parts(rng: &mut Rng, count: usize, field: i64) -> Layer {
    let shape = |_| {
        let at = random_rect(rng, field, 1).low();
        let rects = (0..rng.usize(1..9)).map(|_| random_rect(rng, 12, 12).moved(at));
        Region::from_rects(Vec::from_iter(rects)).into_shapes()
    };
    Layer::from_shapes((0..count).flat_map(shape))
}

#[test]
fn parts_are_as_near_as_their_nearest_rectangles_at_any_scale() {
    for (scale, limit) in [(1, 0), (1, 7), (600, 4096), (600, 9000), (1 << 18, 7 << 18)] {
        let drawn = random_parts(&mut Rng::with_seed(1), 60, 100);
        let magnified = Transform { magnification: scale as f64, ..Transform::IDENTITY };
        let layer = Layer::from_shapes(drawn.iter().flat_map(|it| magnified.apply_to_shape(it)));
        let (limit, count) = (Length::whole(limit), layer.len() as u32);
        let rects = |part: u32| {
            let part = layer.get(part as usize);
            part.shape.rects().unwrap().iter().map(move |rect| rect.moved(part.at))
        };
        let distance = layer.distances_below(limit);
        for (a, b) in (0..count).flat_map(|a| (0..count).map(move |b| (a, b))) {
            let all = rects(a).flat_map(|a| rects(b).map(move |b| Distance::of(a.gaps(b))));
            let least = all.min().filter(|it| it.is_zero() || it.is_below(limit));
            assert_eq!(distance(a, b), least);
            assert_eq!(layer.get(a as usize).distance_below(layer.get(b as usize), limit), least);
        }
    }
}

#[test]
fn the_gap_between_rectilinear_shapes_is_that_of_their_best_two_edges() {
    let (rng, limit) = (&mut Rng::with_seed(1), Length::whole(7));
    let layer = random_parts(rng, 60, 100);
    for (a, b) in layer.iter().flat_map(|a| layer.iter().map(move |b| (a, b))) {
        let gap = |(e, f): (Edge, Edge)| Gap { distance: e.distance_to(f), at: e.nearest_place(f) };
        let gaps = a.edges().flat_map(|e| b.edges().map(move |f| (e, f))).map(gap);
        let best = gaps.filter(|it| it.distance.is_below(limit)).min_by_key(|it| it.rank());
        let [found, best] =
            [a.gap_below(b, limit), best].map(|it| it.map(|it| (it.distance, it.at)));
        assert_eq!(found, best);
    }
}
