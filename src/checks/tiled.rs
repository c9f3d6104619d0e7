//! Checks in tiles. A tile sees a margin on either side, and owns the hits that begin in it.
//! Wherever a verdict could rest on something beyond the margin, the check is left to run whole.

use std::sync::Mutex;

use serde::{Deserialize, Serialize};

use super::hits::Hits;
use super::measure::hits;
use crate::deck::{Check, LayerOp, Measure, Rule};
use crate::engine::{self, Context, PassError, Reach, Repeats, Settings, Spread, Tiler, Tiles};
use crate::geometry::{Direction, Rect, Strip};

/// A check whose verdict at a place rests only on the features around.
#[derive(Clone, Copy)]
pub(super) struct Local<'a> {
    pub rule: &'a Rule,
    check: &'a Check,
    reach: Reach,
}

#[derive(Serialize, Deserialize)]
struct Found {
    hits: Hits,
    /// The hits that cross the tile's lower side, and its upper one. Its neighbours must see the same.
    crossing: [Vec<Rect>; 2],
}

struct Plan<'a> {
    tiles: Tiles,
    checks: Vec<Local<'a>>,
    /// The margin to try first, and the widest.
    margins: [i64; 2],
    /// What was found in the middle tile when it was tried.
    middle: Mutex<Option<Vec<Option<Found>>>>,
}

type Outcome<'a> = (&'a str, Option<(Hits, [usize; 2])>);

/// Each check that was given to tiles, with its hits unless this is a task or a tile failed.
pub(super) fn run<'a>(
    settings: Settings<'a>,
    name: (&str, usize),
    tiler: &Tiler<'a>,
    checks: Vec<Local<'a>>,
) -> Result<Vec<Outcome<'a>>, PassError> {
    let Some(plan) = Plan::new(settings, tiler, &checks)? else { return Ok(Vec::new()) };
    let repeats = tiler.repeats(&plan.tiles, [plan.margins[1]; 2]);
    let names = Vec::from_iter(plan.checks.iter().map(|it| &it.rule.name));
    let terms = (&plan.tiles.0, &repeats.kinds, plan.margins, names);
    let found = settings.tiling.share.jobs(name, &terms, repeats.firsts.len(), &|kind| {
        let tile = plan.tiles.0[repeats.firsts[kind]];
        let tried =
            plan.middle.lock().expect("no holder panics").take_if(|_| tile == plan.tiles.middle());
        tried.map_or_else(|| Ok(plan.run(settings, tiler, tile)?.0), Ok)
    })?;
    let outcome = |(index, local): (usize, &Local<'a>)| {
        let own = |found: &Vec<Vec<Option<Found>>>| {
            let own: Option<Vec<&Found>> = found.iter().map(|it| it[index].as_ref()).collect();
            Some((joined(&plan.tiles, &repeats, &own?)?, repeats.counts()))
        };
        (local.rule.name.as_str(), found.as_ref().and_then(own))
    };
    Ok(plan.checks.iter().enumerate().map(outcome).collect())
}

fn joined(tiles: &Tiles, repeats: &Repeats, found: &[&Found]) -> Option<Hits> {
    let (mut hits, mut from_below) = (Hits::default(), Vec::new());
    for (tile, &kind) in tiles.0.iter().zip(&repeats.kinds) {
        let by = tile.shift_from(tiles.0[repeats.firsts[kind]]);
        let [lower, upper] = found[kind]
            .crossing
            .each_ref()
            .map(|it| Vec::from_iter(it.iter().map(|at| at.moved(by))));
        if lower != std::mem::replace(&mut from_below, upper) {
            return None;
        }
        hits.add_moved(&found[kind].hits, by);
    }
    Some(hits)
}

impl<'a> Plan<'a> {
    /// Tries the checks on a middle tile of each direction, and keeps those that it can judge.
    fn new(
        settings: Settings<'a>,
        tiler: &Tiler<'a>,
        checks: &[Local<'a>],
    ) -> Result<Option<Self>, PassError> {
        let least = checks.iter().map(|it| 4 * it.reach.distance + 4).max().unwrap_or(0);
        let mut best: Option<Self> = None;
        for tiles in Direction::BOTH.into_iter().filter_map(|it| tiler.cut_sparingly(it)) {
            let middle = tiles.middle();
            let widest = Some(middle.high - middle.low).filter(|&it| it < Strip::FAR / 2);
            let margins = [least, widest.unwrap_or(0).max(least)];
            let mut plan =
                Self { tiles, checks: checks.to_vec(), margins, middle: Mutex::default() };
            let (found, margin) = plan.run(settings, tiler, middle)?;
            let (checks_left, found) = checks.iter().zip(found).filter(|it| it.1.is_some()).unzip();
            (plan.checks, plan.middle) = (checks_left, Mutex::new(Some(found)));
            plan.margins[0] = margin;
            if plan.checks.len() == checks.len() {
                return Ok(Some(plan));
            }
            if plan.checks.len() > best.as_ref().map_or(0, |best| best.checks.len()) {
                best = Some(plan);
            }
        }
        Ok(best)
    }

    /// What each check finds in the tile, and the widest margin that any needed.
    fn run(
        &self,
        settings: Settings<'a>,
        tiler: &Tiler<'a>,
        tile: Strip,
    ) -> Result<(Vec<Option<Found>>, i64), PassError> {
        let mut found: Vec<Option<Found>> = self.checks.iter().map(|_| None).collect();
        let [mut margin, mut needed] = [self.margins[0]; 2];
        loop {
            let window = tile.widened(margin, margin);
            let context = Context::of(settings, tiler.window(window));
            for (local, found) in self.checks.iter().zip(&mut found).filter(|it| it.1.is_none()) {
                *found = local.run(&context, tile, window)?;
                needed = if found.is_some() { margin } else { needed };
            }
            if margin == self.margins[1] || found.iter().all(Option::is_some) {
                return Ok((found, needed));
            }
            margin = (4 * margin).clamp(self.margins[1] / 16, self.margins[1]);
        }
    }
}

impl<'a> Local<'a> {
    pub fn of(
        settings: Settings,
        rule: &'a Rule,
        check: &'a Check,
    ) -> Result<Option<Self>, PassError> {
        // Tiles that are alike may lie differently on a grid.
        if matches!(check.measure, Measure::OffGrid { .. } | Measure::Interference { .. }) {
            return Ok(None);
        }
        let reach = engine::reach(settings, rule)?.filter(|it| it.spread <= Spread::Features);
        // Which edge may hide a pair of two layers depends on the feature that it is of.
        let has_two_layers =
            matches!(check.measure, Measure::Distance(it, _) if it.layers()[0] != it.layers()[1]);
        let reach = reach
            .map(|it| if has_two_layers { Reach { spread: Spread::Features, ..it } } else { it });
        Ok(reach.map(|reach| Self { rule, check, reach }))
    }

    /// `None` if the window may be too narrow.
    fn run(
        &self,
        context: &Context,
        tile: Strip,
        window: Strip,
    ) -> Result<Option<Found>, PassError> {
        let (deck, reach) = (context.settings.deck, self.reach.distance + 1);
        let mut is_rectilinear = true;
        for (id, _) in deck.drawn_under(self.rule.layers()) {
            is_rectilinear &= context.layer(id)?.is_rectilinear();
        }
        // How a slanted edge is rounded may depend on all of its feature.
        if (self.reach.spread == Spread::Features || !is_rectilinear)
            && !self.has_whole_features(context, tile, window)?
        {
            return Ok(None);
        }
        let (mut crossing, mut is_sure) = ([Vec::new(), Vec::new()], true);
        let hits = hits(context, self.check)?.filtered(|at| {
            if !tile.meets(at) {
                return false;
            }
            is_sure &= window.is_left_by(at.grown(reach), 0) == [false; 2];
            let sides = tile.is_left_by(at, 0);
            crossing
                .iter_mut()
                .zip(sides)
                .for_each(|(all, crosses)| all.extend(crosses.then_some(at)));
            !sides[0]
        });
        crossing.iter_mut().for_each(|all| all.sort_unstable());
        Ok(is_sure.then_some(Found { hits, crossing }))
    }

    /// Whether the window holds all of the features near the tile, and of their neighbours.
    fn has_whole_features(
        &self,
        context: &Context,
        tile: Strip,
        window: Strip,
    ) -> Result<bool, PassError> {
        let (mut places, reach) = (Vec::new(), 2 * self.reach.distance + 1);
        for id in self.rule.layers() {
            if !matches!(context.settings.deck.layers[id].op, LayerOp::Drawn(_)) {
                return Ok(false);
            }
            places.extend(context.places(id)?);
        }
        let around = |strip: Strip| {
            let strip = strip.widened(reach, reach);
            let spans =
                places.iter().filter(|&&at| strip.meets(at)).map(|&at| tile.direction.span(at));
            spans.fold(strip, |hull, [low, high]| Strip {
                low: hull.low.min(low),
                high: hull.high.max(high + 1),
                ..hull
            })
        };
        let needed = around(around(tile));
        Ok(window.low <= needed.low && needed.high <= window.high)
    }
}
