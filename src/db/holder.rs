//! Which placement a place lies in.

use std::sync::atomic::{AtomicBool, Ordering};

use smallvec::{SmallVec, smallvec};

use super::cell::CellId;
use super::layout::Layout;
use super::search::Occurrence;
use crate::gds_layer::LayerSelector;
use crate::geometry::{LazyIndex, Point, Rect, near_pairs_between};
use crate::threads;

impl Layout {
    /// A search for the deepest placement whose own shapes on `layers`, with those below it, come
    /// within `reach` of a place and span it. It gives the placements from below `cell` down to
    /// that one: none for a place between two of the cell's instances, or among its own shapes.
    ///
    /// If `only` lists the places that will be asked for, the instances far from them are never indexed.
    pub fn holders<'s>(
        &'s self,
        cell: CellId,
        layers: Vec<LayerSelector>,
        reach: i64,
        only: Option<&[Rect]>,
    ) -> impl Fn(Rect) -> Vec<Occurrence<'s>> + Sync + use<'s> {
        // The ends of a slanted gap are rounded.
        let margin = reach + 1;
        let extent = &self.extents()[cell];
        let shortlist = only.map(|places| {
            let hull = places.iter().copied().reduce(Rect::hull).unwrap_or_default().grown(margin);
            let is_inside = |&at: &usize| extent.places[at].touches(hull);
            let inside =
                threads::flat_each(extent.instances.len(), |it| Some(it).filter(is_inside));
            let is_near = Vec::from_iter(inside.iter().map(|_| AtomicBool::new(false)));
            near_pairs_between(
                (inside.len(), |at| extent.places[inside[at]]),
                (places.len(), |at| places[at]),
                margin,
                |at, _| {
                    is_near[at as usize].store(true, Ordering::Relaxed);
                    None::<()>
                },
            );
            let near =
                inside.into_iter().zip(is_near).filter_map(|it| it.1.into_inner().then_some(it.0));
            (Vec::from_iter(near), LazyIndex::default())
        });
        move |place| {
            let window = place.grown(margin);
            let first = match &shortlist {
                Some((near, index)) => {
                    let found = index.touching(near.len(), |at| extent.places[near[at]], window);
                    found.into_iter().map(|at| near[at]).collect()
                }
                None => extent.touching(window),
            };
            let found = self.occurrences_below(cell, first, window);
            let mut spans: SmallVec<[Option<Rect>; 8]> = smallvec![None; found.len()];
            for (index, occurrence) in found.iter().enumerate().skip(1).rev() {
                spans[index] = hull(spans[index], self.own_span(occurrence, &layers, window));
                let parent = occurrence.parent.unwrap_or(0);
                spans[parent] = hull(spans[parent], spans[index]);
            }
            let upwards = |from: usize| {
                std::iter::successors(Some(from), |&at| found[at].parent).take_while(|&at| at > 0)
            };
            let spanning = |by| {
                let spans_place =
                    |&at: &usize| spans[at].is_some_and(|span| span.grown(by).covers(place));
                // Among equally deep ones, the order of the file must not decide.
                let rank = |at: usize| {
                    let Occurrence { cell, transform, .. } = found[at];
                    let probes = [Point::ORIGIN, Point::new(2000, 1000)];
                    (probes.map(|probe| transform.apply(probe)), &self.cells[cell].name)
                };
                (1..found.len()).filter(spans_place).max_by(|&a, &b| {
                    let by_place = || upwards(a).map(rank).cmp(upwards(b).map(rank));
                    found[a].depth.cmp(&found[b].depth).then_with(by_place)
                })
            };
            let holder = spanning(1).or_else(|| spanning(margin));
            let mut path: Vec<_> =
                holder.into_iter().flat_map(upwards).map(|at| found[at].clone()).collect();
            path.reverse();
            path
        }
    }

    /// The bounds of those of the placement's own shapes that touch the window.
    fn own_span(
        &self,
        occurrence: &Occurrence,
        layers: &[LayerSelector],
        window: Rect,
    ) -> Option<Rect> {
        let (figures, index) = self.extents()[occurrence.cell].figures.get_or_init(|| {
            let figures = self.cells[occurrence.cell]
                .all_figures()
                .filter_map(|(layer, &it)| Some((layer, it, it.bounds(&self.outlines)?)));
            (figures.collect(), LazyIndex::default())
        });
        let local = occurrence.transform.inverse().apply_to_rect(window);
        let near = index.touching(figures.len(), |at| figures[at].2, local);
        let near = near.into_iter().map(|at| &figures[at]);
        let drawn = near.filter(|it| layers.iter().any(|selector| selector.matches(it.0)));
        let touching =
            drawn.flat_map(|it| self.shapes_of(&it.1)).filter(|shape| shape.touches_rect(local));
        let span = touching.map(|shape| shape.bounds()).reduce(Rect::hull)?;
        Some(occurrence.transform.apply_to_rect(span))
    }
}

fn hull(a: Option<Rect>, b: Option<Rect>) -> Option<Rect> {
    a.into_iter().chain(b).reduce(Rect::hull)
}
