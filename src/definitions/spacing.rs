//! Which shapes are too near to take their colours freely.

use super::line_ends::{EdgeRole, LineEnds};
use crate::deck::{Colouring, Exact, Fix, FixKind, Span, Spanned};
use crate::engine::{PassError, Settings};
use crate::geometry::{Distance, Edge, Gap, Layer, Length, Placed, Rect};

#[derive(Clone, Copy)]
pub(crate) struct Spacing {
    /// By how many of the two edges are line ends.
    limits: [Spanned<Length>; 3],
    /// The greatest span of a line end.
    tip: Option<Length>,
    /// Between two edges of one polygon.
    notch: Spanned<Length>,
}

/// A gap, and the limit that it is below.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NarrowGap {
    pub gap: Gap,
    pub limit: Length,
    pub span: Span,
}

impl Spacing {
    pub fn of(settings: Settings, colouring: &Colouring) -> Result<Self, PassError> {
        let (space, tips) = colouring.process.conflict_space();
        let length =
            |given: Spanned<Exact>| settings.length(given).map(|it| Spanned::new(it, given.span));
        let [sides, to_side, to_tip] =
            tips.map_or([space; 3], |tips| [space, tips.to_side, tips.to_tip]);
        let tip = tips.map(|tips| settings.length(tips.length)).transpose()?;
        let notch = length(colouring.process.spaces().map_or(space, |it| it.notch_space))?;
        Ok(Self { limits: [length(sides)?, length(to_side)?, length(to_tip)?], tip, notch })
    }

    pub fn notch(&self) -> Spanned<Length> {
        self.notch
    }

    /// Whether the layer is merged before it is measured. Distances alone need no merging: two
    /// features are as near as their nearest parts.
    pub fn needs_outlines(&self, colouring: &Colouring, layer: &Layer) -> bool {
        let varies = |fix: &Fix| {
            matches!(fix.kind, FixKind::Space { .. }) && fix.within.or(fix.avoid).is_some()
        };
        self.tip.is_some()
            || *self.notch > self.widest()
            || colouring.balance
            || colouring.may_move()
            || colouring.fixes.iter().any(varies)
            // Cuts merge each feature later, which must not round a slanted edge nearer to a neighbour.
            || (colouring.cut().is_some() && !layer.is_rectilinear())
    }

    pub fn tip(&self) -> Option<Length> {
        self.tip
    }

    /// The limit between two sides.
    pub fn plain(&self) -> Spanned<Length> {
        self.limits[0]
    }

    pub fn widest(&self) -> Length {
        self.limits[0].value.max(self.limits[1].value).max(self.limits[2].value)
    }

    /// The narrowest gap that is below its limit.
    pub fn narrowest_gap(&self, a: Placed, b: Placed) -> Option<NarrowGap> {
        if self.tip.is_none() {
            let (limit, span) = (*self.plain(), self.plain().span);
            return a.gap_below(b, limit).map(|gap| NarrowGap { gap, limit, span });
        }
        let mut found: Option<NarrowGap> = None;
        self.each_narrow_gap(a, b, |narrow| {
            found = found.filter(|found| found.gap.rank() <= narrow.gap.rank()).or(Some(narrow))
        });
        found
    }

    /// Where two parts in conflict are nearest. For shifters that overlap, the overlap.
    pub fn gap_between(&self, a: Placed, b: Placed) -> NarrowGap {
        let (open, plain) =
            (self.narrowest_gap(a, b).filter(|it| !it.gap.distance.is_zero()), self.plain());
        open.unwrap_or_else(|| {
            let distance = a.distance_below(b, *plain).unwrap_or(Distance::ZERO);
            let gap = Gap { distance, at: a.bounds().between(b.bounds()) };
            NarrowGap { gap, limit: *plain, span: plain.span }
        })
    }

    /// Every narrow gap between the features that this one lies between. `members` gives a feature's parts.
    pub fn gaps_like<'m>(
        &self,
        gap: Rect,
        layer: &Layer,
        feature_of: &[u32],
        members: impl Fn(u32) -> &'m [u32],
    ) -> Vec<Rect> {
        const MOST_PARTS: usize = 256;
        let beside =
            layer.parts_in(gap.grown(1)).filter(|&part| layer.get(part).touches_rect(gap.grown(1)));
        let (mut features, mut gaps) =
            (Vec::from_iter(beside.map(|part| feature_of[part])), Vec::new());
        features.sort_unstable_by_key(|&feature| (members(feature).len(), feature));
        features.dedup();
        // Those of a third feature would be another conflict's.
        let [small, large] = features[..] else { return gaps };
        for own in members(small).iter().take(MOST_PARTS).map(|&part| layer.get(part as usize)) {
            for other in layer
                .parts_in(own.bounds().grown(self.widest().reach()))
                .filter(|&it| feature_of[it] == large)
            {
                self.each_narrow_gap(own, layer.get(other), |narrow| gaps.push(narrow.gap.at));
            }
        }
        gaps
    }

    /// Visits each pair of edges that is nearer than its limit.
    pub fn each_narrow_gap(&self, a: Placed, b: Placed, mut visit: impl FnMut(NarrowGap)) {
        let reach = self.widest().reach();
        let (a, b) = if a.shape.points().len() > b.shape.points().len() { (b, a) } else { (a, b) };
        let mut line_ends = self.tip.map(|tip| [a, b].map(|it| LineEnds::new(it.shape, tip)));
        a.each_edge_in(b.bounds().grown(reach), |i, e| {
            b.each_edge_near(e, reach, |j, f| {
                let distance = e.distance_to(f);
                let limit = match &mut line_ends {
                    Some(ends) => self.limit_between(ends, (i, e), (j, f)),
                    None => self.plain(),
                };
                if distance.is_zero() || distance.is_below(*limit) {
                    let gap = Gap { distance, at: e.nearest_place(f) };
                    visit(NarrowGap { gap, limit: *limit, span: limit.span });
                }
            });
        });
    }

    fn limit_between(
        &self,
        [a, b]: &mut [LineEnds; 2],
        (i, e): (usize, Edge),
        (j, f): (usize, Edge),
    ) -> Spanned<Length> {
        let sees = |e: Edge, f: Edge| e.side_of(f.from) < 0 || e.side_of(f.to) < 0;
        let limit = if e.vector().dot(f.vector()) < 0 && sees(e, f) && sees(f, e) {
            // An edge that may be either keeps the greater limit.
            let roles = [a.role_towards(i, e, f), b.role_towards(j, f, e)];
            let [least, most] = [EdgeRole::End, EdgeRole::Either]
                .map(|from| roles.iter().filter(|&&role| role >= from).count());
            self.limits[least..=most].iter().max_by_key(|limit| limit.value)
        } else {
            // Edges that do not face each other break only what every pair must keep.
            self.limits.iter().min_by_key(|limit| limit.value)
        };
        *limit.unwrap_or(&self.limits[0])
    }
}
