//! Which of a pair's errors neither cell has alone.

use crate::findings::{
    COLOURING_CODES, Clash, FIX_KINDS, GraphSummary, RuleFindings, Severity, Violation, Violations,
};
use crate::geometry::{Point, Rect};

const RAIL_CODE: &str = "rail-clash";

/// One rule's errors in a cell, or in two cells kept apart.
pub(super) struct Alone {
    errors: Vec<(&'static str, Rect)>,
    colouring: Burden,
}

/// What a colouring leaves to be done. Unlike its errors' places, this is the same for every cheapest one.
#[derive(Clone, Copy, Default)]
struct Burden {
    conflicts: usize,
    errors: usize,
    without_fix: usize,
    /// Stitches and splits, which are in the cost but are no errors.
    cuts: usize,
    cost: f64,
}

impl Burden {
    fn of(graph: &GraphSummary) -> Self {
        let kinds = FIX_KINDS.iter().zip(graph.fixes);
        let cuts: usize =
            kinds.filter(|(kind, _)| ["stitch", "split"].contains(kind)).map(|fix| fix.1).sum();
        let repairs = graph.fixes.iter().sum::<usize>() - cuts;
        Self {
            conflicts: graph.conflicts,
            errors: graph.unresolved,
            without_fix: graph.unresolved.saturating_sub(repairs),
            cuts,
            cost: graph.cost,
        }
    }

    fn plus(self, other: Self) -> Self {
        Self {
            conflicts: self.conflicts + other.conflicts,
            errors: self.errors + other.errors,
            without_fix: self.without_fix + other.without_fix,
            cuts: self.cuts + other.cuts,
            cost: self.cost + other.cost,
        }
    }

    fn exceeds(self, other: Self) -> bool {
        // Costs have at most nine decimals, and sums of them may be off in the last bit.
        let dearer = self.cost > other.cost * (1.0 + 1e-12);
        let more_repairs =
            if self.cuts + other.cuts == 0 { dearer } else { self.errors > other.errors };
        self.without_fix > other.without_fix || more_repairs
    }
}

/// A guard band is about one cell's own outline, which a pair no longer has.
fn error_groups<'f, 'a>(found: &'f RuleFindings<'a>) -> impl Iterator<Item = &'f Violations<'a>> {
    found
        .groups
        .iter()
        .filter(|group| group.severity == Severity::Error && group.code != "guard-band")
}

fn places<'g>(group: &'g Violations) -> impl Iterator<Item = Rect> + 'g {
    (0..group.len).map(|index| (group.place)(index))
}

impl Alone {
    pub fn new(found: &RuleFindings) -> Self {
        Self {
            errors: error_groups(found)
                .flat_map(|group| places(group).map(|at| (group.code, at)))
                .collect(),
            colouring: found.graph.as_ref().map(|graph| Burden::of(&graph.0)).unwrap_or_default(),
        }
    }

    pub fn with(&self, other: &Self, moved: Point) -> Self {
        let others = other.errors.iter().map(|&(code, at)| (code, at.moved(moved)));
        Self {
            errors: self.errors.iter().copied().chain(others).collect(),
            colouring: self.colouring.plus(other.colouring),
        }
    }

    /// One clash for each kind of error that is new. `seam` is the edge that the outlines share.
    pub fn clashes_in<'a>(&self, pair: &RuleFindings<'a>, seam: Rect) -> Vec<Clash<'a>> {
        let (colouring, measured): (Vec<_>, Vec<_>) =
            error_groups(pair).partition(|group| COLOURING_CODES.contains(&group.code));
        let measured =
            measured.into_iter().filter_map(|group| Some((group.code, self.new_among(group)?)));
        let clash = |(code, found): (_, Violation)| Clash {
            rule: pair.name,
            code,
            message: found.message,
            at: found.at,
            span: found.span,
            demand: found.demand,
            waived: None,
        };
        let burden = pair.graph.as_ref().map(|graph| Burden::of(&graph.0));
        let burden = burden.filter(|burden| burden.exceeds(self.colouring));
        measured
            .chain(burden.and_then(|burden| self.new_cycle(burden, &colouring, seam)))
            .map(clash)
            .collect()
    }

    /// Where shapes join, an old violation's edges grow, so it is known by touching its old place.
    fn new_among(&self, group: &Violations) -> Option<Violation> {
        let old = || self.errors.iter().filter(|error| error.0 == group.code).map(|error| error.1);
        let elsewhere = places(group).position(|at| !old().any(|old| old.touches(at)));
        let extra = || {
            let changed = places(group).position(|at| !old().any(|old| old == at));
            (group.len > old().count()).then(|| changed.unwrap_or(0))
        };
        elsewhere.or_else(extra).map(|index| (group.word)(index))
    }

    fn new_cycle(
        &self,
        burden: Burden,
        groups: &[&Violations],
        seam: Rect,
    ) -> Option<(&'static str, Violation)> {
        let mut errors: Vec<_> = groups
            .iter()
            .flat_map(|&group| places(group).enumerate().map(move |(index, at)| (group, index, at)))
            .collect();
        errors.sort_by_key(|&(_, _, at)| {
            let away = at.gaps(seam);
            (self.errors.iter().any(|old| old.1 == at), away.x + away.y)
        });
        let &(group, index, _) = errors.first()?;
        let mut found = (group.word)(index);
        if burden.conflicts > self.colouring.conflicts {
            return Some((group.code, found));
        }
        found.message = "the cells need opposite colours on a rail that they share".into();
        Some((RAIL_CODE, found))
    }
}
