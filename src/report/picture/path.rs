use std::fmt::Write;

use crate::findings::Link;
use crate::geometry::{Point, Rect, Region};

/// SVG path data, right and down from a window's upper left.
pub(super) struct Path {
    window: Rect,
    pub data: String,
}

impl Path {
    pub fn new(window: Rect) -> Self {
        Self { window, data: String::new() }
    }

    pub fn line(&mut self, points: &[Point]) {
        let Some(first) = points.first() else { return };
        _ = write!(self.data, "M{} {}", first.x - self.window.left, self.window.top - first.y);
        for step in points.windows(2).map(|ends| ends[1] - ends[0]) {
            _ = match (step.x, -step.y) {
                (right, 0) => write!(self.data, "h{right}"),
                (0, down) => write!(self.data, "v{down}"),
                (right, down) => write!(self.data, "l{right} {down}"),
            };
        }
    }

    pub fn ring(&mut self, corners: &[Point]) {
        self.line(corners);
        self.data.push('z');
    }

    pub fn region(&mut self, region: &Region) {
        region
            .shapes()
            .iter()
            .flat_map(|shape| shape.contours())
            .for_each(|contour| self.ring(contour));
    }

    /// A conflict ends in a small diamond on each shape; one that is to be opened, in arrowheads.
    pub fn link(&mut self, Link { ends, broken }: Link) {
        self.line(&ends);
        for [tip, tail] in [ends, [ends[1], ends[0]]] {
            let part = |parts: i64| Point::new((tail.x - tip.x) / parts, (tail.y - tip.y) / parts);
            let across = |along: Point| Point::new(-along.y, along.x);
            if broken {
                self.line(&[tip + part(5) + across(part(7)), tip, tip + part(5) - across(part(7))]);
            } else {
                let small = part(24);
                self.ring(&[tip + small, tip + across(small), tip - small, tip - across(small)]);
            }
        }
    }
}
