//! Where a rail clash shows. The page gives each cell of a pair the colours that it has alone, so the
//! gap that the pair's own colouring breaks looks sound there, and a rail changes colour at the seam.

use rustc_hash::FxHashMap;

use crate::findings::{Findings, MaskRole, Pair, Side};
use crate::geometry::{Point, Rect, Region};

/// A colour, and where it meets one edge of the cell's outline, from that outline's lower left.
type Stretch = (MaskRole, Rect);

pub(super) struct Rails<'r> {
    findings: &'r Findings<'r>,
    outlines: &'r [Rect],
    /// By cell and rule: along the left, bottom, right and top.
    edges: FxHashMap<(usize, &'r str), [Vec<Stretch>; 4]>,
}

impl<'r> Rails<'r> {
    pub fn new(findings: &'r Findings<'r>, outlines: &'r [Rect]) -> Self {
        Self { findings, outlines, edges: FxHashMap::default() }
    }

    /// A box across the seam, where shapes of the two cells join. Their colours differ, if any do.
    pub fn clash(&mut self, pair: Pair, rule: &'r str) -> Option<Rect> {
        let [firsts, seconds] = [0, 1].map(|which| self.along_seam(pair, which, rule));
        let joints = firsts.iter().flat_map(|&(own, one)| {
            seconds
                .iter()
                .filter_map(move |&(theirs, other)| Some((own == theirs, one.intersection(other)?)))
        });
        let (_, joint) = joints.min()?;
        let first = self.outlines[pair.cells[0]];
        let (width, height) = (first.width(), first.height());
        let depth = (joint.width() + joint.height()).min(width.min(height) / 4) / 2;
        let (seam, across) = match pair.side {
            Side::Right => (Point::new(width, 0), Point::new(depth, 0)),
            Side::Above => (Point::new(0, height), Point::new(0, depth)),
            Side::Below => (Point::ORIGIN, Point::new(0, depth)),
        };
        Some(Rect::spanning(joint.low() - across, joint.high() + across).moved(seam))
    }

    /// Those of one cell of the pair, as if the seam lay on an axis.
    fn along_seam(&mut self, pair: Pair, which: usize, rule: &'r str) -> Vec<Stretch> {
        let (cell, mirrored) = (pair.cells[which], pair.mirrored[which]);
        let (findings, outline) = (self.findings, self.outlines[cell]);
        let edges =
            self.edges.entry((cell, rule)).or_insert_with(|| edges(findings, cell, rule, outline));
        let edge = match pair.side {
            Side::Right if mirrored == (which == 0) => 0,
            Side::Below => 1,
            Side::Right => 2,
            Side::Above => 3,
        };
        let laid = |Point { x, y }| match pair.side {
            Side::Right => Point::new(0, y),
            _ => Point::new(if mirrored { outline.width() - x } else { x }, 0),
        };
        edges[edge]
            .iter()
            .map(|&(role, at)| (role, Rect::spanning(laid(at.low()), laid(at.high()))))
            .collect()
    }
}

fn edges(findings: &Findings, cell: usize, rule: &str, outline: Rect) -> [Vec<Stretch>; 4] {
    let found = findings.cells[cell].rules.iter().find(|it| it.name == rule);
    let mut masks =
        found.and_then(|it| it.graph.as_ref()).map(|it| it.1.masks()).unwrap_or_default();
    masks.retain(|mask| matches!(mask.role, MaskRole::Colour(_)));
    let Rect { left, bottom, right, top } = outline.grown(1);
    let strips = [
        Rect::new(left, i32::MIN.into(), left + 2, i32::MAX.into()),
        Rect::new(i32::MIN.into(), bottom, i32::MAX.into(), bottom + 2),
        Rect::new(right - 2, i32::MIN.into(), right, i32::MAX.into()),
        Rect::new(i32::MIN.into(), top - 2, i32::MAX.into(), top),
    ];
    strips.map(|strip| {
        let mut stretches = Vec::new();
        for mask in &masks {
            let Some(window) = mask.layer.bounds().and_then(|it| it.intersection(strip)) else {
                continue;
            };
            let pieces = Region::clipped(mask.layer.iter(), window);
            stretches
                .extend(pieces.placed().map(|it| (mask.role, it.bounds().moved(-outline.low()))));
        }
        stretches
    })
}
