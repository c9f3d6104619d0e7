//! The shape of a partially coherent source, in units of the pupil's radius.

use std::f64::consts::{PI, TAU};

use super::patch::Place;

const POINTS: usize = 192;

/// Equal sectors of a ring, spaced evenly. It is its own mirror image in both axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Source {
    pub inner: f64,
    pub outer: f64,
    /// 2 or 4.
    pub poles: usize,
    /// In radians: the direction of the first pole's middle, and the angle that each spans.
    pub first: f64,
    pub opening: f64,
}

impl Source {
    pub fn ring(inner: f64, outer: f64) -> Self {
        Self { inner, outer, poles: 2, first: PI / 2.0, opening: PI }
    }

    /// Spread evenly: the same sunflower spiral on each pole.
    pub(super) fn points(&self) -> Vec<Place> {
        let (count, golden) = (POINTS / self.poles, (3.0 - 5f64.sqrt()) / 2.0);
        let point = |index: usize| {
            let (nth, pole) = ((index % count) as f64, (index / count) as f64);
            let share = (nth + 0.5) / count as f64;
            let radius = (self.inner.powi(2) * (1.0 - share) + self.outer.powi(2) * share).sqrt();
            let aside = ((nth * golden).fract() - 0.5) * self.opening;
            let (sin, cos) = libm::sincos(self.first + TAU * pole / self.poles as f64 + aside);
            [radius * cos, radius * sin]
        };
        (0..POINTS).map(point).collect()
    }

    /// Of two places on the mask, by their offset in radians of the pupil's highest frequency.
    pub(super) fn coherence(self) -> impl Fn(Place) -> f64 {
        let (points, Self { inner, outer, .. }) = (self.points(), self);
        move |[x, y]| {
            if self.opening * self.poles as f64 >= TAU {
                let disc = |radius: f64| radius * radius * jinc(radius * x.hypot(y));
                return (disc(outer) - disc(inner)) / (outer * outer - inner * inner);
            }
            // Each point stands for its mirror images too.
            let waves = points.iter().map(|it| libm::cos(it[0] * x) * libm::cos(it[1] * y));
            waves.sum::<f64>() / points.len() as f64
        }
    }
}

/// 2 J1(x) / x: the Airy amplitude, and also the coherence that a round source gives.
pub(super) fn jinc(x: f64) -> f64 {
    if x < 1e-9 { 1.0 } else { 2.0 * libm::j1(x) / x }
}
