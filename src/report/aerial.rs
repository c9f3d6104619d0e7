//! An aerial image as a picture: intensity in grey, with the masks' edges and a contour over it.

use std::io::{self, Write};

use tiny_skia::{ColorU8, Paint, PathBuilder, Pixmap, Stroke, Transform};

use crate::findings::MaskRole;
use crate::geometry::{Layer, Point, Rect};
use crate::optics::AerialImage;

/// The grey of a clear field. It leaves room above for the overshoot beside edges.
const CLEAR_FIELD: f32 = 200.0;
const CONTOUR: [u8; 3] = [255, 214, 0];

pub(crate) struct Picture<'a> {
    pub image: &'a AerialImage,
    pub window: Rect,
    /// In database units.
    pub pixel: f64,
    /// The layers whose edges are drawn.
    pub outlines: Vec<(MaskRole, &'a Layer)>,
    /// The intensity whose contour is drawn.
    pub threshold: Option<f32>,
}

/// The colour of a mask's edges, and its name.
pub(crate) fn ink(role: MaskRole) -> ([u8; 3], &'static str) {
    match role {
        MaskRole::Colour(0) => ([64, 160, 255], "blue"),
        MaskRole::Colour(1) => ([255, 80, 64], "red"),
        MaskRole::Colour(2) => ([255, 160, 32], "orange"),
        MaskRole::Colour(3..) | MaskRole::Step(_) => ([200, 100, 255], "violet"),
        MaskRole::Trim => ([64, 200, 96], "green"),
    }
}

impl Picture<'_> {
    pub fn write_png(&self, out: &mut dyn Write) -> io::Result<()> {
        let AerialImage { width, height, .. } = *self.image;
        let mut pixmap =
            Pixmap::new(width as u32, height as u32).ok_or(io::ErrorKind::OutOfMemory)?;
        for (i, pixel) in pixmap.pixels_mut().iter_mut().enumerate() {
            let [red, green, blue] = self.colour(i % width, height - 1 - i / width);
            *pixel = ColorU8::from_rgba(red, green, blue, u8::MAX).premultiply();
        }
        for &(role, layer) in &self.outlines {
            self.stroke(&mut pixmap, layer, ink(role).0);
        }
        out.write_all(&pixmap.encode_png().map_err(io::Error::other)?)
    }

    fn colour(&self, x: usize, y: usize) -> [u8; 3] {
        let AerialImage { width, height, ref intensity } = *self.image;
        let at = |x: usize, y: usize| intensity[y.min(height - 1) * width + x.min(width - 1)];
        let crosses = |level| {
            [at(x + 1, y), at(x, y + 1)].iter().any(|&next| (next < level) != (at(x, y) < level))
        };
        if self.threshold.is_some_and(crosses) {
            CONTOUR
        } else {
            [(at(x, y) * CLEAR_FIELD).round() as u8; 3]
        }
    }

    fn stroke(&self, pixmap: &mut Pixmap, layer: &Layer, [red, green, blue]: [u8; 3]) {
        let place = |point: Point| {
            let Point { x, y } = point - self.window.low();
            (
                (x as f64 / self.pixel) as f32,
                (self.image.height as f64 - y as f64 / self.pixel) as f32,
            )
        };
        let mut paint = Paint::default();
        paint.set_color_rgba8(red, green, blue, u8::MAX);
        let hairline = Stroke { width: 0.0, ..Stroke::default() };
        for part in layer.parts_in(self.window) {
            let mut path = PathBuilder::new();
            layer.get(part).each_edge_in(self.window, |_, edge| {
                let ((x0, y0), (x1, y1)) = (place(edge.from), place(edge.to));
                path.move_to(x0, y0);
                path.line_to(x1, y1);
            });
            if let Some(path) = path.finish() {
                pixmap.stroke_path(&path, &paint, &hairline, Transform::identity(), None);
            }
        }
    }
}
