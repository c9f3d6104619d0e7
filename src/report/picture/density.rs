//! How many violations lie in each square of a grid over the cell.

use serde::Serialize;

use super::paint::{DENSITIES, Paint};
use super::path::Path;
use super::sample::Sample;
use crate::db::Unit;
use crate::findings::Severity;
use crate::geometry::Rect;

/// Along the longer side.
const SQUARES: usize = 64;

#[derive(Clone)]
pub(in crate::report) struct Density {
    /// Only the gravest that occurs is counted, so that stitches do not bury errors.
    severity: Severity,
    area: Rect,
    /// Row by row from the upper left.
    counts: Vec<f64>,
    is_estimate: bool,
}

/// The squares whose counts lie in one range.
#[derive(Serialize)]
pub(in crate::report) struct Band {
    pub name: String,
    pub paint: Paint,
    /// From the upper left of the area.
    pub path: String,
}

impl Density {
    pub(super) fn of(sample: &Sample, area: Rect) -> Self {
        let Sample { group, total } = sample;
        let (counts, is_estimate) = (vec![0.0; SQUARES * SQUARES], group.len < *total);
        let mut density = Self { severity: group.severity, area, counts, is_estimate };
        let side = density.side();
        for at in group.places().map(Rect::centre) {
            let column = (at.x - area.left).clamp(0, area.width()) / side;
            let row = (area.top - at.y).clamp(0, area.height()) / side;
            density.counts[row as usize * SQUARES + column as usize] +=
                *total as f64 / group.len as f64;
        }
        density
    }

    /// Both are of one area.
    pub fn plus(mut self, other: Self) -> Self {
        if self.severity != other.severity {
            return std::cmp::min_by_key(self, other, |it| it.severity);
        }
        self.counts.iter_mut().zip(other.counts).for_each(|(sum, count)| *sum += count);
        Self { is_estimate: self.is_estimate || other.is_estimate, ..self }
    }

    fn side(&self) -> i64 {
        self.area.width().max(self.area.height()) / SQUARES as i64 + 1
    }

    pub fn title(&self, unit: Unit) -> String {
        let estimated = if self.is_estimate { ", estimated" } else { "" };
        let side = unit.to_micrometres(self.side());
        format!("{}s in each {side:.2} µm square{estimated}", self.severity.name())
    }

    /// Equal ranges up to the highest count, without those that no square is in.
    pub fn bands(&self) -> Vec<Band> {
        let counts = Vec::from_iter(self.counts.iter().map(|count| count.round() as usize));
        let most = counts.iter().copied().fold(1, usize::max);
        let (step, side) = (most.div_ceil(DENSITIES.len()), self.side());
        let mut paths = DENSITIES.map(|_| Path::new(self.area));
        for (row, counts) in (0..).zip(counts.chunks(SQUARES)) {
            let (mut left, top) = (self.area.left, self.area.top - row * side);
            for run in counts.chunk_by(|a, b| a.div_ceil(step) == b.div_ceil(step)) {
                let right = left + run.len() as i64 * side;
                if run[0] > 0 {
                    let squares = Rect::new(left, top - side, right, top).between(self.area);
                    paths[(run[0] - 1) / step].ring(&squares.corners());
                }
                left = right;
            }
        }
        // With fewer ranges than shades the palest are left out, so that a lone violation stands out.
        let shades = &DENSITIES[(DENSITIES.len() - most.div_ceil(step)) / 2..];
        let bands = paths.into_iter().zip(shades).enumerate().map(|(index, (path, shade))| {
            let (low, high) = (index * step + 1, most.min((index + 1) * step));
            let name = if low == high { low.to_string() } else { format!("{low} to {high}") };
            Band { name, paint: Paint::area(shade, 1.0, shade), path: path.data }
        });
        bands.filter(|band| !band.path.is_empty()).collect()
    }
}
