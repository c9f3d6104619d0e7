//! Imaging against closed forms and brute force. Units are nanometres.

use std::f64::consts::{PI, TAU};

use super::response::jinc;
use super::*;
use crate::geometry::{Layer, Point, Rect, Shape};

use Illumination::{Coherent, Incoherent, Partial};

const CUTOFF: f64 = 0.5 / 193.0;
const FAR: i64 = 100_000;

fn optics(illumination: Illumination) -> Optics {
    Optics { wavelength: 193.0, na: 0.5, pixel: 14.0, illumination, range: None }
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
fn toned_profile(
    light: Illumination,
    mask: &[Layer; 2],
    clear_field: bool,
    pixels: i64,
) -> Vec<f64> {
    let camera = Camera::new(&optics(light), Rect::new(-7, -7, 14 * pixels - 7, 7)).unwrap();
    let exposure = Exposure { clear_field, layers: mask.iter().zip([0.0, 180.0]).collect() };
    camera.expose(&exposure).intensity.into_iter().map(f64::from).collect()
}

fn profile(light: Illumination, mask: &[Layer; 2], pixels: i64) -> Vec<f64> {
    toned_profile(light, mask, false, pixels)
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
    assert_near(profile(Partial { sigma: 1.0 }, &half_plane, 1)[0], 1.0 / 3.0, 0.005);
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
            toned_profile(Coherent, &grating, clear_field, 1200).into_iter().enumerate()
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
        let partial = profile(Partial { sigma }, &mask, 50);
        let worst = partial.iter().zip(&coherent).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
        [worst, (cost(Partial { sigma }) / cost(Coherent) - 1.0).abs()]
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
    for light in [Coherent, Incoherent, Partial { sigma: 0.3 }, Partial { sigma: 0.8 }] {
        let coherence = |a, b| match light {
            Coherent => 1.0,
            Incoherent => f64::from(a == b) / peak,
            Partial { sigma } => jinc(sigma * phase(a, b)),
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
