//! Which of a pair's errors neither cell has alone.

use crate::findings::{
    Clash, Code, FIX_KINDS, Finding, GraphSummary, RuleFindings, Severity, Violation, Violations,
};
use crate::geometry::{Point, Rect, RectIndex};

/// One rule's errors in a cell, or in two cells kept apart.
#[derive(Default)]
pub(super) struct Errors {
    /// Ascending, for two cells.
    places: Vec<(Code, Rect)>,
    unresolved: Unresolved,
}

/// What a colouring leaves to be done. Unlike its errors' places, this is the same for every cheapest one.
#[derive(Clone, Copy, Default)]
struct Unresolved {
    conflicts: usize,
    errors: usize,
    without_fix: usize,
    /// Stitches and splits, which are in the cost but are no errors.
    cuts: usize,
    cost: f64,
    is_unproved: bool,
}

impl Unresolved {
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
            is_unproved: !graph.optimal && graph.unresolved > 0,
        }
    }

    fn plus(self, other: Self) -> Self {
        Self {
            conflicts: self.conflicts + other.conflicts,
            errors: self.errors + other.errors,
            without_fix: self.without_fix + other.without_fix,
            cuts: self.cuts + other.cuts,
            cost: self.cost + other.cost,
            is_unproved: self.is_unproved || other.is_unproved,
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
pub(super) fn error_groups<'f, 'a>(
    found: &'f RuleFindings<'a>,
) -> impl Iterator<Item = &'f Violations<'a>> {
    found.groups.iter().filter(|group| {
        group.severity == Severity::Error
            && ![Code::GuardBand, Code::NoOutline].contains(&group.code)
    })
}

impl Errors {
    pub fn of(found: &RuleFindings) -> Self {
        let errors =
            error_groups(found).flat_map(|group| group.places().map(|at| (group.code, at)));
        let unresolved = found.graph.as_ref().map(|graph| Unresolved::of(&graph.0));
        Self { places: errors.collect(), unresolved: unresolved.unwrap_or_default() }
    }

    /// Whether a colouring is surely no worse than the best one, which has these errors.
    pub fn allow(&self, other: &Self) -> bool {
        !self.unresolved.is_unproved
            && !other.unresolved.exceeds(self.unresolved)
            && other.places.len() <= self.places.len()
    }

    pub fn with(&self, other: &Self, moved: Point) -> Self {
        let others = other.places.iter().map(|&(code, at)| (code, at.moved(moved)));
        let mut places: Vec<_> = self.places.iter().copied().chain(others).collect();
        places.sort_unstable();
        Self { places, unresolved: self.unresolved.plus(other.unresolved) }
    }

    /// Every error that is new. `seam` is the edge that the outlines share.
    pub fn clashes_in<'a>(&self, pair: &RuleFindings<'a>, seam: Rect) -> Vec<Clash<'a>> {
        let clash = |group: &Violations, index| {
            let violation = Violation { cycle: Vec::new(), fix: None, ..(group.get)(index) };
            Clash { rule: pair.name, code: group.code, violation }
        };
        let (colouring, measured): (Vec<_>, Vec<_>) =
            error_groups(pair).partition(|group| group.code.is_of_colouring());
        let mut clashes = Vec::new();
        for group in measured {
            clashes.extend(self.new_among(group).into_iter().map(|index| clash(group, index)));
        }
        let Some(left) = pair.graph.as_ref().map(|graph| Unresolved::of(&graph.0)) else {
            return clashes;
        };
        let is_worse = left.exceeds(self.unresolved);
        if !is_worse && !self.unresolved.is_unproved {
            return clashes;
        }
        let mut errors: Vec<_> = colouring
            .iter()
            .flat_map(|&group| {
                group.places().enumerate().map(move |(index, at)| (group, index, at))
            })
            .collect();
        errors.sort_by_cached_key(|&(group, _, at)| {
            let away = at.gaps(seam);
            (self.places.binary_search(&(group.code, at)).is_ok(), away.x + away.y)
        });
        errors.truncate(left.errors.saturating_sub(self.unresolved.errors).max(1));
        clashes.extend(errors.into_iter().map(|(group, index, _)| {
            let mut clash = clash(group, index);
            if !is_worse {
                (clash.code, clash.violation.finding) =
                    (Code::UnprovedAbutment, Finding::UnprovedAbutment);
            } else if left.conflicts <= self.unresolved.conflicts {
                (clash.code, clash.violation.finding) = (Code::RailClash, Finding::RailClash);
            }
            clash
        }));
        clashes
    }

    /// Where shapes join, an old error grows or shrinks, or several become one. None excuses two.
    fn new_among(&self, group: &Violations) -> Vec<usize> {
        let old = self.places.iter().filter(|error| error.0 == group.code);
        let old: Vec<Rect> = old.map(|error| error.1).collect();
        let mut is_spent = vec![false; old.len()];
        let mut changed: Vec<(usize, Rect)> = group.places().enumerate().collect();
        changed.retain(|&(_, at)| {
            let equal = old.partition_point(|&old| old < at)..old.partition_point(|&old| old <= at);
            equal.into_iter().all(|equal| std::mem::replace(&mut is_spent[equal], true))
        });
        if changed.is_empty() {
            return Vec::new();
        }
        let index = RectIndex::new(old.iter().copied());
        changed.retain(|&(_, at)| {
            let akin = index.touching(at).filter(|&i| at.covers(old[i]) || old[i].covers(at));
            akin.filter(|&akin| !std::mem::replace(&mut is_spent[akin], true)).count() == 0
        });
        changed.into_iter().map(|(index, _)| index).collect()
    }
}
