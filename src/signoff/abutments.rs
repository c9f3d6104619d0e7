//! Puts every pair of cells side by side, and runs the deck's rules on what they draw together.

use std::cmp::Ordering;

use rayon::prelude::*;

use super::pose::{Pose, Together};
use super::reach::Reach;
use crate::db::{CellId, Layout};
use crate::deck::{Exact, LayerId, Measure, Rule, RuleKind};
use crate::engine::{Context, KnownPlans, PassError, Settings, run_rule};
use crate::findings::{Abutment, Clash, Library, Pair, Severity, Side};
use crate::geometry::{Point, Rect};

/// Those of the cells that have an outline, each with its bounds. One that only gathers the
/// outlines of several others is a design, and no library cell.
pub(crate) fn outlined_cells(
    settings: Settings,
    layout: &Layout,
    outline: LayerId,
    cells: &[CellId],
) -> Result<Vec<(CellId, Rect)>, PassError> {
    let drawn = settings.deck.drawn_under([outline]);
    let has_one = |&&cell: &&CellId| {
        let cell = &layout.cells[cell];
        drawn.iter().any(|&(_, selector)| cell.draws_on(selector) || cell.count_on(selector) == 1)
    };
    let outlined = cells.iter().filter(has_one).map(|&cell| {
        let bounds = Context::of_cell(settings, layout, cell).layer(outline)?.bounds();
        Ok(bounds.map(|bounds| (cell, bounds)))
    });
    outlined.filter_map(Result::transpose).collect()
}

struct Poses<'a, 'r> {
    settings: Settings<'a>,
    rules: &'r [&'a Rule],
    /// By rule.
    reaches: Vec<Option<Reach>>,
    /// By cell, whether upside down, and whether mirrored left to right.
    poses: Vec<Pose>,
}

/// `done` is told of each first cell as its pairs are finished.
pub(crate) fn abut_all<'a>(
    settings: Settings<'a>,
    layout: &Layout,
    cells: &[(CellId, Rect)],
    rules: &[&'a Rule],
    done: &(dyn Fn() + Sync),
) -> Result<Library<'a>, PassError> {
    let (alone_only, rules): (Vec<&Rule>, Vec<&Rule>) =
        rules.iter().partition(|rule| measures_whole_cell(rule));
    let poses = (0..4 * cells.len()).into_par_iter().map(|index| {
        Pose::new(settings, layout, cells[index / 4], &rules, index & 2 != 0, index & 1 != 0)
    });
    let reaches = first_error(rules.iter().map(|rule| Reach::of(settings, rule)).collect())?;
    let poses = Poses { settings, rules: &rules, reaches, poses: first_error(poses.collect())? };
    let rows = (0..cells.len()).into_par_iter().with_max_len(1).map(|first| {
        let pairs = (first..cells.len()).flat_map(|second| arrangements([first, second]));
        let (mut found, plans) = (Vec::new(), KnownPlans::default());
        for pair in pairs.filter(|&pair| pair <= twin(pair)) {
            let clashes = poses.clashes(pair, &plans)?;
            if !clashes.is_empty() {
                found.extend((twin(pair) != pair).then(|| poses.seen_from_twin(pair, &clashes)));
                found.push(Abutment { pair, clashes });
            }
        }
        done();
        Ok(found)
    });
    let mut abutments: Vec<Abutment> = first_error(rows.collect())?.into_iter().flatten().collect();
    abutments.sort_by_key(|abutment| abutment.pair);
    Ok(Library {
        outlines: cells.iter().map(|cell| cell.1).collect(),
        abutments,
        alone_only: alone_only.iter().map(|rule| rule.name.as_str()).collect(),
    })
}

/// Whichever thread met one first.
fn first_error<T>(results: Vec<Result<T, PassError>>) -> Result<Vec<T>, PassError> {
    results.into_iter().collect()
}

/// A layer that must be empty is judged shape by shape, and so can fail where two cells meet.
fn measures_whole_cell(rule: &Rule) -> bool {
    let RuleKind::Check(check) = &rule.kind else { return false };
    match &check.measure {
        Measure::Count(_) => {
            *check.limit != Exact::ZERO || !check.comparison.allows(Ordering::Equal)
        }
        measure => matches!(measure, Measure::Density { .. }),
    }
}

fn arrangements(cells: [usize; 2]) -> impl Iterator<Item = Pair> {
    let mirrorings = [[false, false], [false, true], [true, false], [true, true]];
    Side::ALL
        .into_iter()
        .flat_map(move |side| mirrorings.map(|mirrored| Pair { cells, side, mirrored }))
}

/// The pair's mirror image about the edge that its cells share. No rule tells the two apart.
fn twin(Pair { cells: [first, second], side, mirrored: [one, other] }: Pair) -> Pair {
    let mirrored = if side == Side::Right { [!other, !one] } else { [other, one] };
    Pair { cells: [second, first], side, mirrored }
}

impl<'a> Poses<'a, '_> {
    fn place(&self, Pair { cells, side, mirrored }: Pair) -> [(&Pose, Point); 2] {
        let pose = |which: usize, upside_down: bool| {
            &self.poses
                [4 * cells[which] + 2 * usize::from(upside_down) + usize::from(mirrored[which])]
        };
        let (first, second) = (pose(0, false), pose(1, side != Side::Right));
        let at = match side {
            Side::Right => Point::new(first.size.x, 0),
            Side::Above => Point::new(0, first.size.y),
            Side::Below => Point::new(0, -second.size.y),
        };
        [(first, Point::ORIGIN), (second, at)]
    }

    fn clashes(&self, pair: Pair, plans: &KnownPlans) -> Result<Vec<Clash<'a>>, PassError> {
        let placed @ [(first, _), (second, at)] = self.place(pair);
        let mut context = Context::of(self.settings, Together { placed, window: None });
        context.known_plans = Some(plans);
        let seam =
            Rect::spanning(Point::ORIGIN, first.size).between(Rect::spanning(at, at + second.size));
        let mut clashes = Vec::new();
        for (index, rule) in self.rules.iter().enumerate() {
            if self.plainly_passes(placed, index)? {
                continue;
            }
            let apart = first.alone[index].with(&second.alone[index], at);
            clashes.extend(apart.clashes_in(&run_rule(&context, rule)?, seam));
        }
        Ok(clashes)
    }

    /// Whether the shapes near the seam are enough to show that the rule finds nothing new.
    fn plainly_passes(&self, placed: [(&Pose, Point); 2], rule: usize) -> Result<bool, PassError> {
        let Some(reach) = &self.reaches[rule] else { return Ok(false) };
        let around =
            placed.map(|(pose, by)| Some(pose.extents[rule]?.moved(by).grown(reach.distance)));
        let [Some(first), Some(second)] = around else { return Ok(true) };
        if !first.grown(-reach.distance).touches(second) {
            return Ok(true);
        }
        if !reach.near_shapes_suffice {
            return Ok(false);
        }
        let window = first.intersection(second);
        let context = Context::of(self.settings, Together { placed, window });
        Ok(run_rule(&context, self.rules[rule])?.count(Severity::Error) == 0)
    }

    fn seen_from_twin(&self, pair: Pair, clashes: &[Clash<'a>]) -> Abutment<'a> {
        let [(first, _), (second, _)] = self.place(pair);
        let reflect = |Point { x, y }| match pair.side {
            Side::Right => Point::new(first.size.x + second.size.x - x, y),
            Side::Above => Point::new(x, first.size.y + second.size.y - y),
            Side::Below => Point::new(x, -y),
        };
        let reflected = |clash: &Clash<'a>| Clash {
            at: Rect::spanning(reflect(clash.at.low()), reflect(clash.at.high())),
            ..clash.clone()
        };
        Abutment { pair: twin(pair), clashes: clashes.iter().map(reflected).collect() }
    }
}
