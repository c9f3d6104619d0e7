//! The drawing that a set of moves makes.

use std::sync::Arc;

use super::edge_model::{Corner, EdgeModel, coordinates};
use crate::db::{Label, part_at};
use crate::geometry::{Layer, Placed, Point, Region, Shape};
use crate::repair::drawing::{Drawing, as_layer};

impl EdgeModel {
    /// `None` if a shape came apart.
    pub fn moved(&self, drawing: &Drawing, moves: &[i64]) -> Option<Drawing> {
        let mut moved = drawing.clone();
        for (layer, corners) in moved.layers.iter_mut().zip(&self.corners) {
            for (figure, contours) in layer.figures.iter_mut().zip(corners) {
                if contours.iter().flatten().flatten().any(|term| moves[term.var as usize] != 0) {
                    figure.shape = Arc::new(reshaped(contours, moves)?);
                }
            }
        }
        let old: Vec<Layer> = drawing.layers.iter().map(|it| as_layer(&it.figures)).collect();
        moved.labels =
            drawing.labels.iter().map(|it| self.carry(it, &old, &moved, moves)).collect();
        Some(moved.sorted())
    }

    /// Along each axis a label moves as the nearest edge of its shape does, and it stays on that shape.
    fn carry(&self, label: &Label, old: &[Layer], new: &Drawing, moves: &[i64]) -> Label {
        let mut layers: Vec<usize> = (0..old.len()).rev().collect();
        layers.sort_by_key(|&layer| new.layers[layer].gds.layer != label.layer.layer);
        let host =
            layers.into_iter().find_map(|layer| Some((layer, part_at(&old[layer], label.at)?)));
        let Some((layer, figure)) = host else { return label.clone() };
        let far = |a: Point, b: Point| (a - b).dot(a - b);
        let place = coordinates(label.at);
        let [x, y] = [0, 1].map(|axis| {
            let edges = self.corners[layer][figure]
                .iter()
                .flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
            let is_across = |(a, b): &(&Corner, &Corner)| {
                let [a, b] = [a, b].map(|corner| corner[1 - axis].at);
                a != b && (a.min(b)..=a.max(b)).contains(&place[1 - axis])
            };
            let terms = edges.filter(is_across).map(|edge| edge.0[axis]);
            let nearest = terms.min_by_key(|term| (term.at - place[axis]).abs());
            nearest.map_or(0, |term| moves[term.var as usize])
        });
        let mut at = label.at + Point::new(x, y);
        let shape = &new.layers[layer].figures[figure].shape;
        let is_on_edge = |shape: Placed, at| shape.edges().any(|edge| edge.bounds().contains(at));
        let was_on_edge = is_on_edge(old[layer].get(figure), label.at);
        if !shape.placed().contains(at) || is_on_edge(shape.placed(), at) && !was_on_edge {
            let middles = shape.rects().unwrap_or_default().iter().map(|rect| {
                let core = rect.grown(-rect.width().min(rect.height()) / 2);
                Point::new(at.x.clamp(core.left, core.right), at.y.clamp(core.bottom, core.top))
            });
            at = middles.min_by_key(|&middle| far(middle, at)).unwrap_or(at);
        }
        Label { at, ..label.clone() }
    }
}

fn reshaped(contours: &[Vec<Corner>], moves: &[i64]) -> Option<Shape> {
    let ring = |corners: &Vec<Corner>| {
        let ring: Vec<Point> =
            corners.iter().map(|c| Point::new(c[0].moved(moves), c[1].moved(moves))).collect();
        let area: i128 =
            ring.iter().zip(ring.iter().cycle().skip(1)).map(|(a, &b)| a.cross(b)).sum();
        (area, Shape::from_ring(&ring))
    };
    let mut rings: Vec<_> = contours.iter().map(ring).collect();
    // From the outside in, since a lobe may lie within a hole.
    rings.sort_by_key(|ring| -ring.0.abs());
    let mut shapes = Vec::new();
    for (area, enclosed) in rings {
        let [whole, part] = [&shapes, &enclosed].map(|s| Region::of(s.iter().map(Shape::placed)));
        shapes = if area > 0 { whole.or(&part) } else { whole.not(&part) }.into_shapes();
    }
    shapes.pop().filter(|_| shapes.is_empty())
}
