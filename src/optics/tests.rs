//! Imaging against closed forms and brute force. Units are nanometres.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::source::jinc;
use super::*;
use crate::geometry::{Boolean, Layer, Point, Rect, Shape};

use Illumination::{Coherent, Incoherent, Partial};

const CUTOFF: f64 = 0.5 / 193.0;
const FAR: i64 = 100_000;

pub(crate) fn optics(illumination: Illumination) -> Optics {
    Optics {
        wavelength: 193.0,
        na: 0.5,
        pixel: 14.0,
        illumination,
        range: None,
        index: 1.0,
        defocus: 0.0,
        dose: 1.0,
    }
}

fn round(sigma: f64) -> Illumination {
    Partial(Source::ring(0.0, sigma))
}

fn patch(owner: u32, rect: Rect) -> Patch {
    Patch::new(owner, [rect.corners()])
}

/// By phase: 0 degrees, then 180.
fn openings(rects: &[(u32, Rect)]) -> [Layer; 2] {
    let of_phase = |phase| rects.iter().filter(move |r| r.0 == phase);
    [0, 1].map(|phase| Layer::from_shapes(of_phase(phase).filter_map(|r| Shape::rectangle(r.1))))
}

/// The intensity at x = 0, 14, 28, ... on the x axis.
fn toned_profile(optics: Optics, mask: &[Layer; 2], clear_field: bool, pixels: i64) -> Vec<f64> {
    let window = Rect::new(-7, -7, 14 * pixels - 7, 7);
    let exposure = Exposure { clear_field, layers: mask.iter().zip([0.0, 180.0]).collect() };
    let resists = [vec![exposure]];
    Camera::new(&optics, &resists, window)
        .unwrap()
        .picture(window, 14.0)
        .intensity
        .into_iter()
        .map(f64::from)
        .collect()
}

fn profile(light: Illumination, mask: &[Layer; 2], pixels: i64) -> Vec<f64> {
    toned_profile(optics(light), mask, false, pixels)
}

#[track_caller]
fn assert_near(value: f64, expected: f64, within: f64) {
    assert!((value - expected).abs() <= within, "{value} is not within {within} of {expected}");
}

#[test]
fn a_pinhole_gives_the_airy_pattern_under_any_light() {
    let pinhole = openings(&[(0, Rect::new(-12, -12, 12, 12))]);
    let open = PI * CUTOFF * CUTOFF * 24.0 * 24.0;
    for (light, peak) in [(Coherent, open * open), (Incoherent, open)] {
        for (i, value) in profile(light, &pinhole, 50).into_iter().enumerate() {
            assert_near(value / peak, jinc(TAU * CUTOFF * 14.0 * i as f64).powi(2), 0.015);
        }
    }
}

#[test]
fn an_edge_has_a_quarter_of_the_light_when_coherent_and_half_when_not() {
    let half_plane = openings(&[(0, Rect::new(-FAR, -FAR, 0, FAR))]);
    assert_near(profile(Coherent, &half_plane, 1)[0], 0.25, 0.001);
    assert_near(profile(Incoherent, &half_plane, 1)[0], 0.5, 0.001);
    // Hopkins and Barham's limit for a source that fills the pupil.
    assert_near(profile(round(1.0), &half_plane, 1)[0], 1.0 / 3.0, 0.005);
}

#[test]
fn opposite_phases_leave_a_null_between_two_openings() {
    let pair = |phase| {
        openings(&[(0, Rect::new(-200, -900, -40, 900)), (phase, Rect::new(40, -900, 200, 900))])
    };
    assert!(profile(Coherent, &pair(0), 1)[0] > 0.5);
    assert_near(profile(Coherent, &pair(1), 1)[0], 0.0, 1e-4);
    assert_near(profile(Incoherent, &pair(1), 1)[0], profile(Incoherent, &pair(0), 1)[0], 1e-5);
}

#[test]
fn a_grating_is_imaged_alike_across_tiles() {
    // Of a 500 nm grating the lens passes the mean and the first harmonic.
    let bar = |i: i64| (0, Rect::new(500 * i - 125, -FAR, 500 * i + 125, FAR));
    let grating = openings(&(-40..100).map(bar).collect::<Vec<_>>());
    for (clear_field, sign) in [(false, 1.0), (true, -1.0)] {
        for (i, value) in
            toned_profile(optics(Coherent), &grating, clear_field, 1200).into_iter().enumerate()
        {
            let amplitude = 0.5 + sign * 2.0 / PI * (TAU * 14.0 * i as f64 / 500.0).cos();
            assert_near(value, amplitude * amplitude, 0.04);
        }
    }
}

const WIRES: [Rect; 3] =
    [Rect::new(0, 0, 420, 140), Rect::new(140, 280, 700, 420), Rect::new(560, -70, 700, 140)];

fn measure<T>(light: Illumination, patches: Vec<Patch>, read: impl Fn(&Imager) -> T) -> T {
    read(&Imager::new(&Response::new(&optics(light)).unwrap(), patches).unwrap())
}

fn wires() -> Vec<Patch> {
    (0..).zip(WIRES).map(|(owner, rect)| patch(owner, rect)).collect()
}

#[test]
fn partial_light_tends_to_coherent_as_sigma_falls() {
    let mask = openings(&WIRES.map(|rect| (0, rect)));
    let cost = |light| measure(light, wires(), |imager| imager.interference(0));
    let coherent = profile(Coherent, &mask, 50);
    let errors = [0.6, 0.2, 0.02].map(|sigma| {
        let partial = profile(round(sigma), &mask, 50);
        let worst = partial.iter().zip(&coherent).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
        [worst, (cost(round(sigma)) / cost(Coherent) - 1.0).abs()]
    });
    for i in 0..2 {
        assert!(errors[0][i] > errors[1][i] && errors[1][i] > errors[2][i], "{errors:?}");
        assert!(errors[0][i] > 0.02 && errors[2][i] < 0.005, "{errors:?}");
    }
}

#[test]
fn interference_equals_the_hopkins_sum_over_pixels() {
    let rects = [Rect::new(0, 0, 70, 42), Rect::new(0, 140, 140, 210), Rect::new(280, 0, 420, 70)];
    let pixels = |r: &Rect| {
        let (xs, ys) = ((r.left..r.right).step_by(14), (r.bottom..r.top).step_by(14));
        xs.flat_map(move |x| ys.clone().map(move |y| Point::new(x, y)))
    };
    let phase = |a: Point, b: Point| TAU * CUTOFF * ((a - b).dot(a - b) as f64).sqrt();
    let peak = PI * (CUTOFF * 14.0).powi(2);
    let airy = |a, b| if phase(a, b) <= 7.0156 { peak * jinc(phase(a, b)) } else { 0.0 };
    let others: Vec<Point> = rects[1..].iter().flat_map(pixels).collect();
    for light in [Coherent, Incoherent, round(0.3), round(0.8)] {
        let coherence = |a, b| match light {
            Coherent => 1.0,
            Incoherent => f64::from(a == b) / peak,
            Partial(source) => jinc(source.outer * phase(a, b)),
        };
        let mut expected = 0.0;
        for at in pixels(&rects[0]) {
            for (&a, &b) in others.iter().flat_map(|a| others.iter().map(move |b| (a, b))) {
                expected += airy(at, a) * airy(at, b) * coherence(a, b) * 14.0 * 14.0;
            }
        }
        let patches = (0..).zip(rects).map(|(owner, rect)| patch(owner, rect)).collect();
        let (cost, shares) = measure(light, patches, |i| (i.interference(0), i.contributions(0)));
        assert_near(cost, expected, 0.005 * expected);
        assert_near(shares.iter().map(|share| share.1).sum(), cost, 1e-4 * cost);
        assert_eq!(shares.iter().map(|share| share.0).collect::<Vec<_>>(), [1, 2]);
    }
}

#[test]
fn long_wires_cost_the_same_per_length_at_any_angle() {
    let cost = |along: Point, across: Point| {
        let wire = |owner: u32| {
            let start = across * (2 * i64::from(owner));
            Patch::new(owner, [[start, start + along, start + along + across, start + across]])
        };
        measure(Coherent, vec![wire(0), wire(1)], |imager| imager.interference(0))
    };
    let level = cost(Point::new(35_000, 0), Point::new(0, 140));
    assert_near(cost(Point::new(28_000, 21_000), Point::new(-84, 112)), level, 0.02 * level);
    assert_near(cost(Point::new(70_000, 0), Point::new(0, 140)), 2.0 * level, 0.01 * level);
}

#[test]
fn a_hole_casts_no_light() {
    let (outer, hole) = (Rect::new(-5000, -5000, 5000, 5000), Rect::new(-210, -210, 210, 210));
    let mut inward = hole.corners();
    inward.reverse();
    let island = patch(0, hole.grown(-140));
    let sides = [
        Rect::new(-5000, -5000, -210, 5000),
        Rect::new(210, -5000, 5000, 5000),
        Rect::new(-210, -5000, 210, -210),
        Rect::new(-210, 210, 210, 5000),
    ];
    let framed = sides.iter().map(|&side| patch(1, side)).chain([island.clone()]).collect();
    let holed = vec![island, Patch::new(1, [outer.corners(), inward])];
    let [framed, holed] = [framed, holed].map(|all| measure(Coherent, all, |i| i.interference(0)));
    assert!(framed > 100.0);
    assert_near(holed, framed, 1e-4 * framed);
}

const ANNULUS: Source = Source { inner: 0.5, outer: 0.8, poles: 2, first: 0.0, opening: PI };
const DIPOLE: Source = Source { opening: PI / 4.0, ..ANNULUS };
const QUADRUPOLE: Source = Source { poles: 4, first: PI / 4.0, ..DIPOLE };

/// The points of a fine square grid that lie in the source.
fn grid_over(source: Source, fineness: i32) -> Vec<[f64; 2]> {
    let axis = || (-fineness..fineness).map(move |i| (f64::from(i) + 0.5) / f64::from(fineness));
    let is_lit = |&[x, y]: &[f64; 2]| {
        let aside = (y.atan2(x) - source.first + source.opening / 2.0)
            .rem_euclid(TAU / source.poles as f64);
        (source.inner..=source.outer).contains(&x.hypot(y)) && aside <= source.opening
    };
    axis().flat_map(|x| axis().map(move |y| [x, y])).filter(is_lit).collect()
}

/// Of light that leaves the pupil at this share of its radius.
fn delay(defocus: f64, radius: f64) -> Complex64 {
    Complex64::cis(TAU * defocus / 193.0 * (1.0 - (0.5 * radius).powi(2)).sqrt())
}

#[test]
fn a_grating_under_any_source_is_the_direct_sum_over_its_points() {
    // Its period divides a tile's side, and is too fine for light that comes straight.
    let period = 386.0 * 64.0 / 80.0;
    let bar = |i: i64| {
        let [left, right] = [-0.25, 0.25].map(|at| ((i as f64 + at) * period).round() as i64);
        (0, Rect::new(left, -FAR, right, FAR))
    };
    let grating = openings(&(-80..80).map(bar).collect::<Vec<_>>());
    let mut contrasts = Vec::new();
    for (source, defocus) in [(ANNULUS, 0.0), (DIPOLE, 0.0), (QUADRUPOLE, 900.0)] {
        let (optics, points) =
            (Optics { defocus, dose: 1.5, ..optics(Partial(source)) }, grid_over(source, 100));
        let image = toned_profile(optics, &grating, false, 12);
        for (i, &value) in image.iter().enumerate() {
            let intensity = |[x, y]: &[f64; 2]| {
                let orders = [(-1.0, 1.0 / PI), (0.0, 0.5), (1.0, 1.0 / PI)].map(
                    |(order, size): (f64, f64)| {
                        let radius = (x + order / period / CUTOFF).hypot(*y);
                        let wave = Complex64::cis(TAU * order * 14.0 * i as f64 / period);
                        if radius <= 1.0 {
                            size * wave * delay(defocus, radius)
                        } else {
                            Complex64::ZERO
                        }
                    },
                );
                orders.iter().sum::<Complex64>().norm_sqr()
            };
            assert_near(
                value,
                1.5 * points.iter().map(intensity).sum::<f64>() / points.len() as f64,
                0.02,
            );
        }
        contrasts.push((image[0] - image[11]) / (image[0] + image[11]));
    }
    // Two beams of amplitudes 1/2 and 1/pi.
    assert_near(contrasts[1], 1.0 / PI / (0.25 + 1.0 / (PI * PI)), 0.005);
    assert!(contrasts[0] < 0.7 * contrasts[1]);
}

#[test]
fn defocus_dims_a_pinhole_as_the_square_of_a_sinc() {
    let pinhole = openings(&[(0, Rect::new(-12, -12, 12, 12))]);
    // In a medium this dense the paraxial form holds, and the first null is at 2 n wavelength / na².
    let peak = |light, share: f64| {
        let optics = Optics { index: 4.0, defocus: share * 8.0 * 193.0 / 0.25, ..optics(light) };
        toned_profile(optics, &pinhole, false, 1)[0]
    };
    for light in [Coherent, Incoherent] {
        let sharp = peak(light, 0.0);
        assert_near(peak(light, -0.5) / sharp, (2.0 / PI).powi(2), 0.005);
        assert_near(peak(light, 1.0) / sharp, 0.0, 0.005);
    }
}

#[test]
fn interference_under_any_source_is_the_direct_sum_over_its_points() {
    let [own, other] = [Rect::new(0, 0, 28, 28), Rect::new(140, 42, 224, 98)];
    let pixels = |r: Rect| {
        (r.left..r.right)
            .step_by(14)
            .flat_map(move |x| (r.bottom..r.top).step_by(14).map(move |y| Point::new(x, y)))
    };
    for (source, defocus) in [
        (ANNULUS, 0.0),
        (DIPOLE, 500.0),
        (Source { first: PI / 2.0, ..DIPOLE }, 0.0),
        (QUADRUPOLE, 0.0),
    ] {
        let (pupil, points) = (grid_over(Source::ring(0.0, 1.0), 30), grid_over(source, 50));
        let wave = |[x, y]: [f64; 2], by: Point| {
            Complex64::cis(TAU * CUTOFF * (x * by.x as f64 + y * by.y as f64))
        };
        let spread = |by: Point| {
            let sum: Complex64 =
                pupil.iter().map(|&it| wave(it, by) * delay(defocus, it[0].hypot(it[1]))).sum();
            sum * PI * (CUTOFF * 14.0).powi(2) / pupil.len() as f64
        };
        let mut expected = 0.0;
        for at in pixels(own) {
            let fields = Vec::from_iter(pixels(other).map(|from| (from, spread(at - from))));
            for &point in &points {
                let field: Complex64 =
                    fields.iter().map(|&(from, field)| field * wave(point, from)).sum();
                expected += field.norm_sqr() * 14.0 * 14.0 / points.len() as f64;
            }
        }
        let response = Response::new(&Optics { defocus, ..optics(Partial(source)) }).unwrap();
        let cost =
            Imager::new(&response, vec![patch(0, own), patch(1, other)]).unwrap().interference(0);
        assert_near(cost, expected, 0.02 * expected);
    }
}

#[test]
fn a_contour_closes_across_blocks_and_keeps_holes_and_islands() {
    // Incoherent light is at half its strength on a long edge.
    let (outer, hole, island) = (
        Rect::new(0, 0, 14_000, 4000),
        Rect::new(1000, 1000, 13_000, 3000),
        Rect::new(2000, 1600, 12_000, 2400),
    );
    let layer = |rect| Layer::from_shapes(Shape::rectangle(rect));
    let drawn = layer(outer)
        .combine(Boolean::Not, &layer(hole))
        .combine(Boolean::Or, &layer(island))
        .merged();
    let resists = [vec![Exposure { clear_field: false, layers: vec![(&drawn, 0.0)] }]];
    let print = Print { threshold: 0.5, is_dark: false, foci: vec![0.0], in_all: false };
    let printed = printed(&optics(Incoherent), &resists, &print).unwrap();
    let mut found =
        Vec::from_iter(printed.iter().map(|it| (it.bounds(), it.shape.holes().count())));
    found.sort();
    assert_eq!(Vec::from_iter(found.iter().map(|it| it.1)), [1, 0]);
    for (found, drawn) in found.iter().zip([outer, island]) {
        assert!(drawn.grown(10).covers(found.0) && found.0.covers(drawn.grown(-10)), "{found:?}");
    }
}
