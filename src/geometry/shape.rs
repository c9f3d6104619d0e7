use std::hash::{Hash, Hasher};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use i_overlay::i_float::int::point::IntPoint;
use i_triangle::int::triangulatable::IntTriangulatable;
use serde::{Deserialize, Serialize};

use super::box_tree::BoxTree;
use super::convex::Convex;
use super::edge::{ring_edges, twice_signed_area};
use super::lanes::{self, Block};
use super::{Edge, Length, Point, Rect, scanline};

/// Up to this many corners, looking at every edge beats an index.
const FEW_CORNERS: usize = 64;
/// Up to this many, looking at every rectangle does, four at a time.
const COVERED_CORNERS: usize = 256;
/// A shape is sparse if its bounds have more than this many times its area.
const SPARSE: i128 = 8;

/// A connected polygon, holes and all; lobes that meet at one point are one shape.
///
/// Its contours have the inside on their left, cross nothing, and have no corner of 180 degrees.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Shape {
    /// The contours in ascending order, each starting at its least point.
    points: Vec<Point>,
    /// Where each contour ends in `points`.
    ends: Vec<u32>,
    bounds: Rect,
    rectilinear: bool,
    #[serde(skip)]
    sparse: OnceLock<bool>,
    #[serde(skip)]
    rects: OnceLock<Vec<Rect>>,
    #[serde(skip)]
    cover: OnceLock<Option<Cover>>,
    /// With each edge's successor, which is slow to find among thousands of holes.
    #[serde(skip)]
    edge_index: OnceLock<Box<(BoxTree, Vec<u32>)>>,
    #[serde(skip)]
    rect_index: OnceLock<Box<BoxTree>>,
}

#[derive(Debug)]
struct Cover {
    rects: Box<[Rect]>,
    blocks: Box<[Block]>,
    /// The square of a length below which it is known to have no notch.
    no_notch_below: AtomicU64,
}

impl Shape {
    /// The contours must already be as the type describes, and not empty.
    pub(super) fn from_contours(mut contours: Vec<Vec<Point>>) -> Self {
        for contour in &mut contours {
            let least = (0..contour.len()).min_by_key(|&i| contour[i]).unwrap_or(0);
            contour.rotate_left(least);
        }
        contours.sort_unstable();
        let rectilinear =
            contours.iter().all(|contour| ring_edges(contour).all(Edge::is_axis_parallel));
        let mut count = 0;
        let ends = contours.iter().map(|contour| {
            count += contour.len() as u32;
            count
        });
        let ends = ends.collect();
        Self::new(contours.concat(), ends, rectilinear)
    }

    fn new(points: Vec<Point>, ends: Vec<u32>, rectilinear: bool) -> Self {
        let bounds = Rect::around(points.iter().copied()).expect("a shape has corners");
        let (sparse, rects, cover, edge_index, rect_index) = Default::default();
        Self { points, ends, bounds, rectilinear, sparse, rects, cover, edge_index, rect_index }
    }

    /// `None` for a rectangle without area.
    pub fn rectangle(rect: Rect) -> Option<Self> {
        (rect.area() > 0).then(|| Self::new(rect.corners().to_vec(), vec![4], true))
    }

    pub fn bounds(&self) -> Rect {
        self.bounds
    }

    pub fn is_rectilinear(&self) -> bool {
        self.rectilinear
    }

    pub fn is_rectangle(&self) -> bool {
        self.rectilinear && self.points.len() == 4
    }

    /// Every corner, contour after contour. Edge `i` starts at corner `i`.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    pub fn contours(&self) -> impl Iterator<Item = &[Point]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.points[start as usize..end as usize])
    }

    pub fn edges(&self) -> impl Iterator<Item = Edge> {
        self.contours().flat_map(ring_edges)
    }

    fn contour_of(&self, corner: usize) -> (usize, usize) {
        let contour = self.ends.partition_point(|&end| end as usize <= corner);
        (
            contour.checked_sub(1).map_or(0, |before| self.ends[before] as usize),
            self.ends[contour] as usize,
        )
    }

    /// The corner, or edge, that follows this one on its contour.
    pub fn next(&self, index: usize) -> usize {
        let (start, end) = self.contour_of(index);
        if index + 1 == end { start } else { index + 1 }
    }

    pub fn previous(&self, index: usize) -> usize {
        let (start, end) = self.contour_of(index);
        if index == start { end - 1 } else { index - 1 }
    }

    pub fn edge(&self, index: usize) -> Edge {
        Edge::new(self.points[index], self.points[self.next(index)])
    }

    pub fn is_convex_at(&self, corner: usize) -> bool {
        self.edge(self.previous(corner)).side_of(self.points[self.next(corner)]) > 0
    }

    pub fn twice_area(&self) -> i128 {
        self.contours().map(twice_signed_area).sum()
    }

    /// Rectangles that tile the shape, if it is rectilinear.
    #[inline]
    pub fn rects(&self) -> Option<&[Rect]> {
        let tiling = || match self.is_rectangle() {
            true => vec![self.bounds],
            false => scanline::tiling(self.edges()),
        };
        self.rectilinear.then(|| self.rects.get_or_init(tiling).as_slice())
    }

    /// A few rectangles that tile the shape, if it is rectilinear and not large.
    #[inline]
    pub fn cover(&self) -> Option<&[Rect]> {
        self.covered().map(|cover| &*cover.rects)
    }

    /// Those of [`Self::cover`], or none.
    #[inline]
    pub(super) fn blocks(&self) -> &[Block] {
        self.covered().map_or(&[], |cover| &cover.blocks)
    }

    /// Whether `test` rules out a notch below the limit, or once did. Every tile asks it of the same shapes.
    pub fn has_no_notch(&self, limit: Length, test: impl FnOnce() -> bool) -> bool {
        let Some(Cover { no_notch_below, .. }) = self.covered() else { return false };
        let square = limit.least_square();
        square <= no_notch_below.load(Ordering::Relaxed)
            || test().then(|| no_notch_below.fetch_max(square, Ordering::Relaxed)).is_some()
    }

    #[inline]
    fn covered(&self) -> Option<&Cover> {
        let cover = || {
            let tall = (self.points.len() <= COVERED_CORNERS).then(|| self.rects())??;
            // A rail with stubs is half as many rectangles if they are as wide as can be.
            let turned = self.edges().map(|it| Edge::new(it.to.transposed(), it.from.transposed()));
            let wide = (tall.len() > 4).then(|| scanline::tiling(turned));
            let rects: Box<[Rect]> = match wide.filter(|wide| wide.len() < tall.len()) {
                Some(wide) => wide.into_iter().map(Rect::transposed).collect(),
                None => tall.into(),
            };
            Some(Cover {
                blocks: lanes::blocks(&rects).unwrap_or_default(),
                rects,
                no_notch_below: 0.into(),
            })
        };
        self.cover.get_or_init(cover).as_ref()
    }

    /// Anticlockwise triangles that tile the shape, with no corners but its own.
    pub(super) fn triangles(&self) -> Vec<[Point; 3]> {
        let ring = |contour: &[Point]| contour.iter().map(|at| IntPoint::new(at.x, at.y)).collect();
        let mesh = self.contours().map(ring).collect::<Vec<Vec<_>>>().triangulate();
        let corner = |index: usize| Point::new(mesh.points()[index].x, mesh.points()[index].y);
        mesh.triangle_indices().as_chunks().0.iter().map(|corners| corners.map(corner)).collect()
    }

    pub(super) fn as_convex(&self) -> Option<Convex> {
        let count = self.points.len();
        (count <= 4 && (self.rectilinear || (0..count).all(|corner| self.is_convex_at(corner))))
            .then(|| Convex([0, 1, 2, count - 1].map(|corner| self.points[corner])))
    }

    /// Whether its bounds are a poor stand-in for it.
    pub(super) fn is_sparse(&self) -> bool {
        *self.sparse.get_or_init(|| 2 * self.bounds.area() > SPARSE * self.twice_area())
    }

    fn edge_index(&self) -> &(BoxTree, Vec<u32>) {
        self.edge_index.get_or_init(|| {
            let tree = match self.rectilinear {
                true => BoxTree::new(self.edges().map(Edge::bounds)),
                false => BoxTree::of_figures(&Vec::from_iter(self.edges().map(Convex::from))),
            };
            Box::new((tree, (0..self.points.len()).map(|edge| self.next(edge) as u32).collect()))
        })
    }

    pub(super) fn is_small(&self) -> bool {
        self.points.len() <= FEW_CORNERS
    }

    pub fn moved(&self, by: Point) -> Self {
        Self::new(
            self.points.iter().map(|&point| point + by).collect(),
            self.ends.clone(),
            self.rectilinear,
        )
    }

    pub fn at(&self, at: Point) -> Placed<'_> {
        Placed { shape: self, at }
    }

    /// The shape where it is.
    pub fn placed(&self) -> Placed<'_> {
        self.at(Point::ORIGIN)
    }
}

impl Clone for Shape {
    fn clone(&self) -> Self {
        self.moved(Point::ORIGIN)
    }
}

impl PartialEq for Shape {
    fn eq(&self, other: &Self) -> bool {
        self.points == other.points && self.ends == other.ends
    }
}

impl Eq for Shape {}

impl Hash for Shape {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.points.hash(state);
    }
}

/// A shape moved by `at`. Everything that it takes and gives is in the moved coordinates.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placed<'a> {
    pub shape: &'a Shape,
    pub at: Point,
}

impl<'a> Placed<'a> {
    #[inline]
    pub fn bounds(self) -> Rect {
        self.shape.bounds.moved(self.at)
    }

    pub fn edges(self) -> impl Iterator<Item = Edge> + 'a {
        self.shape.edges().map(move |edge| edge.moved(self.at))
    }

    /// Visits, with its index, each edge that touches the window, and perhaps others whose bounds do.
    pub fn each_edge_in(self, window: Rect, mut visit: impl FnMut(usize, Edge)) {
        let (shape, window) = (self.shape, window.moved(-self.at));
        if !shape.bounds.touches(window) {
            return;
        }
        if shape.is_small() {
            let mut start = 0;
            for &end in &shape.ends {
                let end = end as usize;
                for index in start..end {
                    let next = if index + 1 == end { start } else { index + 1 };
                    let edge = Edge::new(shape.points[index], shape.points[next]);
                    if edge.bounds().touches(window) {
                        visit(index, edge.moved(self.at));
                    }
                }
                start = end;
            }
        } else {
            let (index, next) = shape.edge_index();
            index.each_touching(window, |index| {
                let edge = Edge::new(shape.points[index], shape.points[next[index] as usize]);
                visit(index, edge.moved(self.at));
            });
        }
    }

    /// The same for the edges that come within `reach` of an edge along both axes. Around a long
    /// diagonal, these are far fewer than those in its box.
    #[inline]
    pub fn each_edge_near(self, edge: Edge, reach: i64, visit: impl FnMut(usize, Edge)) {
        if edge.is_axis_parallel() || self.shape.is_small() {
            self.each_edge_in(edge.bounds().grown(reach), visit);
        } else {
            self.each_edge_at(&edge.into(), reach, visit);
        }
    }

    /// Visits exactly the edges that come within `reach` of the figure along both axes.
    pub(super) fn each_edge_at(
        self,
        figure: &Convex,
        reach: i64,
        mut visit: impl FnMut(usize, Edge),
    ) {
        let (points, (index, next)) = (&self.shape.points, self.shape.edge_index());
        index.each_near(&figure.moved(-self.at), reach, |index| {
            let edge = Edge::new(points[index], points[next[index] as usize]).moved(self.at);
            if figure.is_near(&edge.into(), reach) {
                visit(index, edge);
            }
        });
    }

    /// Convex figures that tile the shape.
    pub(super) fn convex_pieces(self) -> Vec<Convex> {
        let pieces: Vec<Convex> = match (self.shape.as_convex(), self.shape.rects()) {
            (Some(whole), _) => vec![whole],
            (_, Some(rects)) => rects.iter().map(|&rect| rect.into()).collect(),
            _ => self.shape.triangles().into_iter().map(|[a, b, c]| Convex([a, b, c, c])).collect(),
        };
        pieces.into_iter().map(|piece| piece.moved(self.at)).collect()
    }

    /// Visits each rectangle of a rectilinear shape's tiling that touches the window.
    #[inline]
    pub fn each_rect_in(self, window: Rect, mut visit: impl FnMut(Rect)) {
        let (shape, window) = (self.shape, window.moved(-self.at));
        let rects = shape.rects().unwrap_or_default();
        if shape.is_small() {
            rects
                .iter()
                .filter(|rect| rect.touches(window))
                .for_each(|rect| visit(rect.moved(self.at)));
        } else {
            let index =
                shape.rect_index.get_or_init(|| Box::new(BoxTree::new(rects.iter().copied())));
            index.each_touching(window, |index| visit(rects[index].moved(self.at)));
        }
    }

    pub fn to_shape(self) -> Shape {
        self.shape.moved(self.at)
    }
}
