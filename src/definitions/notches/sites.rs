//! The notches of a rectilinear feature, from its rectangles round the places where it may have one.

use std::sync::Arc;

use super::notch::{Notch, grouped};
use crate::checks::Facing;
use crate::geometry::{
    Features, Groups, Layer, Length, Rect, Region, near_pairs, near_pairs_between,
};
use crate::memo::Memo;

/// More suspect places are thinned out, as the slices of a fractured wire have hundreds in one spot.
const FEW_SUSPECTS: usize = 64;

/// A site is some suspect places that lie together.
pub(super) struct Sites<'l> {
    layer: &'l Layer,
    limit: Length,
    /// A pair of edges that touches a place rests on nothing further away, unless it runs on to another place.
    margin: i64,
    /// By a site's rectangles and places, seen from the lower left of its window.
    known: Memo<[Vec<Rect>; 2], Arc<[Notch]>>,
}

impl<'l> Sites<'l> {
    pub fn new(layer: &'l Layer, limit: Length) -> Self {
        Self { layer, limit, margin: 2 * limit.ceil() + 2, known: Memo::default() }
    }

    /// Those of the feature that has these parts. Each must touch one of the suspect places.
    pub fn notches(&self, parts: &[u32], suspects: &[Rect]) -> Vec<Notch> {
        if suspects.is_empty() {
            return Vec::new();
        }
        let places = self.thinned(suspects);
        let (count, place) = (places.len(), |it: usize| places[it]);
        let bounds = (parts.len(), |it: usize| self.layer.get(parts[it] as usize).bounds());
        let around = near_pairs_between((count, place), bounds, self.margin, |place, part| {
            Some((place, parts[part as usize]))
        });
        let around = Groups::new(count, around.into_iter());
        let sites =
            Features::new(count, near_pairs(count, place, self.margin, |a, b| Some((a, b))));
        let notches = |site: &[u32]| {
            self.at(site.iter().map(|&it| (places[it as usize], &around[it as usize])))
        };
        sites.members().iter().flat_map(notches).collect()
    }

    /// A place that is larger than it need be changes no result.
    fn thinned(&self, suspects: &[Rect]) -> Vec<Rect> {
        let power = if suspects.len() > FEW_SUSPECTS { self.margin.ilog2() } else { 0 };
        let roughly = |it: &Rect| [it.left, it.bottom, it.right, it.top].map(|side| side >> power);
        let mut suspects = suspects.to_vec();
        suspects.sort_unstable_by_key(roughly);
        let alike = suspects.chunk_by(|a, b| roughly(a) == roughly(b));
        alike.filter_map(|alike| alike.iter().copied().reduce(Rect::hull)).collect()
    }

    /// Each of the site's places is given with the parts around it.
    fn at<'s>(&self, site: impl Iterator<Item = (Rect, &'s [u32])> + Clone) -> Vec<Notch> {
        let (mut rects, mut places) = (Vec::new(), Vec::from_iter(site.clone().map(|it| it.0)));
        let window =
            places.iter().copied().reduce(Rect::hull).unwrap_or_default().grown(self.margin);
        for (place, parts) in site {
            for part in parts.iter().map(|&part| self.layer.get(part as usize)) {
                part.each_rect_in(place.grown(self.margin), |rect| {
                    rects.extend(rect.overlaps(window).then(|| rect.between(window)))
                });
            }
        }
        for list in [&mut rects, &mut places] {
            list.iter_mut().for_each(|rect| *rect = rect.moved(-window.low()));
            list.sort_unstable();
            list.dedup();
        }
        let key = [rects, places];
        let notches = self.known.get(&key, || self.touching(&key[0], &key[1]).into());
        notches.iter().map(|notch| notch.moved(window.low())).collect()
    }

    /// Away from the places, a gap may be one that a rectangle which was left out fills.
    fn touching(&self, rects: &[Rect], places: &[Rect]) -> Vec<Notch> {
        let outline = Region::from_rects(rects.iter().copied()).outline();
        let pairs = outline.map(|it| Facing::notches(&it, self.limit)).unwrap_or_default();
        let gaps = (pairs.len(), |it: usize| pairs[it].at);
        let mut real =
            near_pairs_between(gaps, (places.len(), |it| places[it]), 0, |pair, _| Some(pair));
        real.sort_unstable();
        real.dedup();
        grouped(real.iter().map(|&it| pairs[it as usize]).collect())
    }
}
