//! The look-up tables: the field that a wire of each length casts on a site nearby.
//!
//! All is in the frame of the site that receives the light. A *field* holds a value for each
//! coherent system at each of a few sample points, first on the site's node and then on its link.

use super::grid::{Grid, LINK, NODE};
use super::problem::RouteError;
use crate::geometry::{Point, Rect};
use crate::optics::{RectResponse, Response};

const MAX_VALUES: usize = 1 << 26;
const MAX_REACH: i64 = 64;
const MAX_PANELS: f64 = 8.0;

/// Points on a rectangle, with the area that each stands for.
pub(super) type Samples = Vec<([f64; 2], f32)>;

pub(super) struct Table {
    response: RectResponse,
    amplitudes: bool,
    /// The longest side that three samples can follow.
    panel: f64,
    pixel: f64,
    pitch: i64,
    tile: [Rect; 3],
    samples: [Samples; 2],
    /// Nothing further away than this many sites casts light on a site's tile.
    pub reach: i64,
    /// By track, first cell and length in cells.
    wires: Vec<f32>,
}

/// How many sites away light can come from.
pub(super) fn reach(response: &Response, pitch: i64) -> i64 {
    ((response.reach as f64 + 0.5) * response.pixel / pitch as f64).ceil() as i64
}

impl Table {
    pub fn new(response: &Response, grid: &Grid) -> Result<Self, RouteError> {
        let mut table = Self {
            response: RectResponse::new(response),
            amplitudes: response.amplitudes,
            panel: 0.4 / response.cutoff,
            pixel: response.pixel,
            pitch: grid.pitch,
            tile: grid.tile(),
            samples: Default::default(),
            reach: reach(response, grid.pitch),
            wires: Vec::new(),
        };
        table.samples = [NODE, LINK].map(|cell| table.samples_on(table.tile[cell]));
        let (reach, cells) = (table.reach, table.cells());
        if reach > MAX_REACH || cells.pow(3) / 2 * table.field_len() > MAX_VALUES {
            return Err(RouteError::TablesTooLarge(reach));
        }
        table.wires = vec![0.0; cells.pow(3) / 2 * table.field_len()];
        for track in -reach..=reach {
            for first in 0..cells {
                for length in 1..=cells - first {
                    let field = table.field_of(table.wire_rect(track, first, length));
                    let start = table.start(track, first, length);
                    table.wires[start..start + field.len()].copy_from_slice(&field);
                }
            }
        }
        Ok(table)
    }

    /// The number of cells of a track that are within reach.
    pub fn cells(&self) -> usize {
        2 * (2 * self.reach as usize + 1)
    }

    pub fn systems(&self) -> usize {
        self.response.systems()
    }

    pub fn field_len(&self) -> usize {
        (self.samples[NODE].len() + self.samples[LINK].len()) * self.systems()
    }

    fn start(&self, track: i64, first: usize, length: usize) -> usize {
        let cells = self.cells();
        (((track + self.reach) as usize * cells + first) * cells + length - 1) * self.field_len()
    }

    /// The field of a wire of `length` cells. Cell 0 is the furthest node back that is in reach.
    pub fn wire(&self, track: i64, first: usize, length: usize) -> &[f32] {
        &self.wires[self.start(track, first, length)..][..self.field_len()]
    }

    pub fn wire_rect(&self, track: i64, first: usize, length: usize) -> Rect {
        let cell = |i: usize| {
            self.tile[i % 2].moved(Point::new((i / 2) as i64 - self.reach, track) * self.pitch)
        };
        cell(first).hull(cell(first + length - 1))
    }

    /// The field of a shape that the table does not hold.
    pub fn field_of(&self, source: Rect) -> Vec<f32> {
        let mut field = vec![0.0; self.field_len()];
        self.add_field(source, self.samples.iter().flatten(), &mut field);
        field
    }

    /// The cost of a field to the node and to the link.
    pub fn costs(&self, field: &[f32]) -> [f32; 2] {
        let (node, link) = field.split_at(self.samples[NODE].len() * self.systems());
        [self.integral(&self.samples[NODE], node), self.integral(&self.samples[LINK], link)]
    }

    /// The cost of the sources' light to a shape that is not a cell.
    pub fn cost_to(&self, receiver: Rect, sources: &[Rect]) -> f32 {
        let samples = self.samples_on(receiver);
        let mut field = vec![0.0; samples.len() * self.systems()];
        sources.iter().for_each(|&source| self.add_field(source, &samples, &mut field));
        self.integral(&samples, &field)
    }

    /// How much a second, equal source adds to a cost, as a multiple of what the first did.
    pub fn second_source(&self) -> f32 {
        if self.amplitudes { 3.0 } else { 1.0 }
    }

    fn add_field<'a>(
        &self,
        source: Rect,
        samples: impl IntoIterator<Item = &'a ([f64; 2], f32)>,
        field: &mut [f32],
    ) {
        for (&(point, _), field) in samples.into_iter().zip(field.chunks_exact_mut(self.systems()))
        {
            self.response.add(source, point, field);
        }
    }

    fn integral(&self, samples: &Samples, field: &[f32]) -> f32 {
        let intensity = |values: &[f32]| match self.amplitudes {
            true => values.iter().map(|amplitude| amplitude * amplitude).sum(),
            false => values[0],
        };
        samples
            .iter()
            .zip(field.chunks_exact(self.systems()))
            .map(|(s, f)| s.1 * intensity(f))
            .sum()
    }

    fn samples_on(&self, rect: Rect) -> Samples {
        let along = |low: i64, length: i64| {
            let panels = (length as f64 / self.panel).ceil().clamp(1.0, MAX_PANELS);
            let side = length as f64 / panels;
            let rule = three_point_rule(side / self.pixel);
            let panel =
                move |i| rule.map(|(at, w)| (low as f64 + (f64::from(i) + at) * side, w * side));
            (0..panels as u32).flat_map(panel)
        };
        let row = |(y, height): (f64, f64)| {
            along(rect.left, rect.width()).map(move |(x, width)| ([x, y], (width * height) as f32))
        };
        along(rect.bottom, rect.height()).flat_map(row).collect()
    }
}

/// Places and weights on [0, 1] that give the mean over a row of pixels, exactly for polynomials
/// up to the fifth degree. With many pixels this is Gauss's rule.
fn three_point_rule(pixels: f64) -> [(f64, f64); 3] {
    let pixel_squared = pixels.max(2.0).powi(-2);
    let offset_squared = (3.0 - 7.0 * pixel_squared) / 20.0;
    let (offset, outer) = (offset_squared.sqrt(), (1.0 - pixel_squared) / 24.0 / offset_squared);
    [(0.5 - offset, outer), (0.5, 1.0 - 2.0 * outer), (0.5 + offset, outer)]
}
