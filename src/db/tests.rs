use std::collections::BTreeSet;

use fastrand::Rng;

use super::build::{Builder, Element};
use super::outline::{Drawn, Form};
use super::path::{Ends, Stroke};
use super::{Cell, Format, Layout, Limits, Unit, Wanted};
use crate::gds_layer::GdsLayer;
use crate::geometry::{Point, Rect, Shape, Transform};

/// With segments down to a unit long. If `octilinear`, they are at multiples of 45 degrees.
fn random_path(rng: &mut Rng, octilinear: bool) -> (Stroke, Vec<Point>) {
    let mut centre = vec![Point::new(rng.i64(-500..500), rng.i64(-500..500))];
    for _ in 0..rng.usize(1..5) {
        let most = if octilinear { 1 } else { 9 };
        let heading = Point::new(rng.i64(-most..=most), rng.i64(-most..=most));
        centre.push(centre[centre.len() - 1] + heading * rng.i64(1..300 / most));
    }
    let own = Ends::Extended([rng.i32(-20..60), rng.i32(-20..60)]);
    let ends = rng.choice([Ends::Flush, Ends::Round, Ends::HalfWidth, own]).unwrap();
    (Stroke { width: rng.u32(1..130), is_absolute: rng.bool(), ends }, centre)
}

fn magnified(magnification: f64) -> Transform {
    Transform { magnification, ..Transform::IDENTITY }
}

#[test]
fn a_paths_outline_follows_it_when_turned_mirrored_moved_or_reversed() {
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let (stroke, centre) = random_path(rng, seed % 2 == 0);
        if centre.iter().all(|&point| point == centre[0]) {
            continue;
        }
        let scale = magnified(rng.choice([1.0, 1.0, 1.5, 0.7]).unwrap());
        let ring = stroke.ring(&centre, Point::ORIGIN, &scale);
        let turn = Transform {
            mirrored: rng.bool(),
            degrees: 90.0 * f64::from(rng.u8(..4)),
            shift: [0; 2].map(|_| rng.i32(-1_000_000_000..1_000_000_000).into()),
            magnification: 1.0,
        };
        let ends = match stroke.ends {
            Ends::Extended([begin, end]) => Ends::Extended([end, begin]),
            same => same,
        };
        let back: Vec<Point> = centre.iter().rev().copied().collect();
        let other = Stroke { ends, ..stroke }.ring(&back, Point::ORIGIN, &turn.after(&scale));
        let sides = |ring: Vec<Point>| -> BTreeSet<_> {
            let ends = ring.iter().zip(ring.iter().cycle().skip(1)).filter(|it| it.0 != it.1);
            ends.map(|(&a, &b)| (a.min(b), a.max(b))).collect()
        };
        let expected = ring.into_iter().map(|point| turn.apply(point)).collect();
        assert_eq!(sides(other), sides(expected), "seed {seed}");
    }
}

#[test]
fn a_straight_path_is_never_narrower_than_drawn_and_keeps_a_multiple_of_45_degrees() {
    for seed in 0..1000 {
        let rng = &mut Rng::with_seed(seed);
        let (stroke, centre) = random_path(rng, seed % 2 == 0);
        let (stroke, along) = (Stroke { ends: Ends::Flush, ..stroke }, centre[1] - centre[0]);
        let ring = stroke.ring(&centre[..2], Point::ORIGIN, &Transform::IDENTITY);
        for (&corner, &next) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            let off = along.cross(corner - centre[0]) as f64 / (along.dot(along) as f64).sqrt();
            let excess = off.abs() - f64::from(stroke.width) / 2.0;
            assert!((-1e-4..1.8).contains(&excess), "seed {seed}: {excess}");
            let side = next - corner;
            assert!(seed % 2 == 1 || side.cross(along) == 0 || side.dot(along) == 0, "seed {seed}");
        }
        assert_eq!(ring.is_empty(), along == Point::ORIGIN);
    }
}

#[test]
fn an_odd_width_is_rounded_only_after_magnification() {
    let centre = [Point::ORIGIN, Point::new(1000, 0)];
    for (is_absolute, scale, half) in [(false, 1.0, 33), (false, 10.0, 325), (true, 10.0, 33)] {
        let stroke = Stroke { width: 65, is_absolute, ends: Ends::Flush };
        let ring = stroke.ring(&centre, Point::ORIGIN, &magnified(scale));
        assert_eq!(Rect::around(ring), Some(Rect::new(0, -half, 1000 * scale as i64, half)));
    }
}

#[test]
fn bounds_are_the_same_whichever_layers_are_loaded() {
    for seed in 0..100 {
        let (rng, mut builder) = (&mut Rng::with_seed(seed), Builder::default());
        let (mut cell, mut shapes) = (Cell { name: "TOP".into(), ..Cell::default() }, Vec::new());
        for order in 0..rng.u32(1..12) {
            let (stroke, mut points) = random_path(rng, seed % 2 == 0);
            let mut form = Form::Path(stroke);
            if rng.bool() {
                let corners = Rect::spanning(points[0], points[1]).corners();
                (form, points) = (Form::Polygon, corners.into());
            }
            let drawn = Drawn { form, points, attributes: Default::default() };
            shapes.extend(drawn.shapes());
            let layer = GdsLayer { layer: rng.u16(..2), datatype: 0 };
            builder.add(&mut cell, order, Element::Shape(layer, drawn));
        }
        let mut layout = Layout::new(Unit::new([1e-3, 1e-9]).unwrap());
        layout.cells.push(cell);
        let mut bytes = Vec::new();
        builder
            .finish(layout, std::iter::empty())
            .unwrap()
            .write(Format::Gdsii, &mut bytes)
            .unwrap();
        let one = vec![GdsLayer { layer: 0, datatype: 0 }.into()];
        for wanted in [Wanted::All, Wanted::Only(one), Wanted::Only(Vec::new())] {
            let read = Layout::read(&bytes[..], &wanted, Limits::default()).unwrap();
            let expected = shapes.iter().map(Shape::bounds).reduce(Rect::hull);
            assert_eq!(read.bounds(0), expected, "seed {seed}, {wanted:?}");
        }
    }
}
