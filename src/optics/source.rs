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
        Self { inner, outer, poles: 2, first: 0.0, opening: PI }
    }

    /// Spread evenly: a sunflower spiral on each half of each pole.
    pub(super) fn points(&self) -> Vec<Place> {
        let (count, golden) = (POINTS / self.poles / 2, (5f64.sqrt() - 1.0) / 2.0);
        let mut points = Vec::new();
        for nth in (0..count).map(|nth| nth as f64 + 0.5) {
            let share = nth / count as f64;
            let radius = (self.inner.powi(2) * (1.0 - share) + self.outer.powi(2) * share).sqrt();
            let aside =
                (0.5 + (nth - count as f64 / 2.0) * golden).rem_euclid(1.0) * self.opening / 2.0;
            for pole in
                (0..self.poles).map(|pole| self.first + TAU * pole as f64 / self.poles as f64)
            {
                let both = [pole - aside, pole + aside].map(libm::sincos);
                points.extend(both.map(|(sin, cos)| [radius * cos, radius * sin]));
            }
        }
        points
    }

    /// Of two places on the mask, by their offset in radians of the pupil's highest frequency.
    pub(super) fn coherence(self) -> impl Fn(Place) -> f64 {
        let (points, Self { inner, outer, .. }) = (self.points(), self);
        move |[x, y]| {
            if self == Self::ring(inner, outer) {
                let disc = |radius: f64| radius * radius * jinc(radius * x.hypot(y));
                return (disc(outer) - disc(inner)) / (outer * outer - inner * inner);
            }
            points.iter().map(|it| libm::cos(it[0] * x + it[1] * y)).sum::<f64>()
                / points.len() as f64
        }
    }
}

/// 2 J1(x) / x: the Airy amplitude, and also the coherence that a round source gives.
pub(super) fn jinc(x: f64) -> f64 {
    if x < 1e-9 { 1.0 } else { 2.0 * libm::j1(x) / x }
}
