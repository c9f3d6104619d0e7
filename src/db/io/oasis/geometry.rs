//! A shape in the terms of the record that will hold it.

use super::decode::MOST_ITEMS;
use crate::db::outline::{Form, Outline};
use crate::db::path::{Ends, Stroke};
use crate::geometry::{Point, Rect};

/// From the place of its record. Sorted, those that share modal variables come together.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Geometry {
    Rectangle { size: Point },
    Polygon { points: Vec<Point> },
    Path { half_width: u32, extensions: [i64; 2], points: Vec<Point> },
    Circle { radius: u32 },
}

/// The records of an outline.
pub(super) struct Spelling {
    /// Each with the place of its record.
    pub pieces: Vec<(Geometry, Point)>,
    /// Whether it is a path that OASIS cannot state so that it is the same however it is placed.
    pub is_rounded: bool,
}

impl Spelling {
    pub fn of(Outline { drawn, shapes, .. }: &Outline) -> Self {
        let (stroke, is_stated) = match drawn.form {
            Form::Path(stroke) => (Some(stroke), path(stroke, &drawn.points)),
            _ if (1..MOST_ITEMS as usize).contains(&drawn.points.len()) => {
                (None, Some(polygon(&drawn.points)))
            }
            _ => (None, None),
        };
        let is_rounded = stroke.is_some_and(|it| it.is_absolute || is_stated.is_none());
        let rings = || shapes.iter().flat_map(|shape| shape.rings(MOST_ITEMS as usize));
        let outlined = || rings().map(|ring| polygon(&ring)).collect();
        Self { pieces: is_stated.map_or_else(outlined, |piece| vec![piece]), is_rounded }
    }
}

impl Geometry {
    /// Of the points that its record states.
    pub fn bounds(&self) -> Rect {
        match self {
            Self::Rectangle { size } => Rect::spanning(Point::ORIGIN, *size),
            Self::Polygon { points } | Self::Path { points, .. } => {
                Rect::around(points.iter().copied()).unwrap_or_default()
            }
            Self::Circle { .. } => Rect::default(),
        }
    }
}

/// From the first, with the last repeated if there are fewer than a record must have.
fn relative(points: &[Point], fewest: usize) -> Vec<Point> {
    let mut relative: Vec<Point> = points.iter().map(|&point| point - points[0]).collect();
    relative.resize(points.len().max(fewest), relative[points.len() - 1]);
    relative
}

fn polygon(ring: &[Point]) -> (Geometry, Point) {
    if let &[a, b, c, d] = ring
        && [[b, d], [d, b]].contains(&[Point::new(a.x, c.y), Point::new(c.x, a.y)])
    {
        let rect = Rect::spanning(a, c);
        return (Geometry::Rectangle { size: rect.high() - rect.low() }, rect.low());
    }
    (Geometry::Polygon { points: relative(ring, 3) }, ring[0])
}

/// OASIS has no odd widths and no round ends.
fn path(stroke: Stroke, centre: &[Point]) -> Option<(Geometry, Point)> {
    let half_width = Some(stroke.width / 2).filter(|half| 2 * half == stroke.width)?;
    let extensions = match stroke.ends {
        Ends::Round if centre.iter().all(|&point| point == centre[0]) => {
            return Some((Geometry::Circle { radius: half_width }, centre[0]));
        }
        Ends::Round if half_width > 0 => return None,
        Ends::Flush | Ends::Round => [0; 2],
        Ends::HalfWidth => [half_width.into(); 2],
        Ends::Extended(past) => past.map(i64::from),
    };
    Some((Geometry::Path { half_width, extensions, points: relative(centre, 2) }, centre[0]))
}
