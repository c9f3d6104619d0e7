//! The places where a feature changes mask or phase.

use std::sync::Arc;

use super::cover;
use super::polygons::Near;
use super::verdict::Verdict;
use crate::checks::Facing;
use crate::deck::{Colouring, Fix, FixKind, Rule, Span, Spanned};
use crate::definitions::{FixCosts, Spacing};
use crate::engine::{Context, PassError};
use crate::findings::{Code, Finding, Violation, Violations};
use crate::geometry::{
    Edge, Features, Gap, Layer, Length, Rect, Region, Shape, near_pairs_between,
};
use crate::threads;

/// No crumb is this many units wide.
const ROUNDING: i64 = 2;

/// `printed` holds the parts of the `masks`, in their order, and `near` those that are near.
pub(super) fn judge<'a>(
    context: &Context<'a, '_>,
    (rule, colouring): (&Rule, &'a Colouring),
    spacing: &Spacing,
    (masks, printed, near): (&[Arc<Layer>], &Layer, &[Near]),
    verdict: &mut Verdict<'a>,
) -> Result<(), PassError> {
    let length =
        |it: Spanned<_>| context.settings.length(it).map(|length| Spanned::new(length, it.span));
    let (least, width) = match colouring.cut().map(|fix| fix.kind) {
        Some(FixKind::Stitch { overlap, width, .. }) => {
            (Some(length(overlap)?), Some(length(width)?))
        }
        Some(FixKind::Split { length: least, .. }) => (Some(length(least)?), None),
        _ => (None, None),
    };
    let costs = FixCosts::new(
        context,
        colouring,
        colouring.cut().map_or("stitch", |fix| fix.kind.keyword()),
    )?;
    let span = colouring.cut().map_or(rule.span, |fix| fix.span);
    let colours = colouring.outputs.len();
    let cuts = Cuts { colours, least, width, notch: *spacing.notch(), costs, span };

    let mask_of: Vec<usize> =
        masks.iter().enumerate().flat_map(|(mask, it)| vec![mask; it.len()]).collect();
    let touching = near.iter().filter(|it| it.touch).map(|it| it.parts.into());
    let (mask_of, features) = (&mask_of, Features::new(printed.len(), touching));
    let members = features.members();
    let is_cut = |parts: &&[u32]| {
        parts.iter().any(|&it| mask_of[it as usize] != mask_of[parts[0] as usize].min(colours - 1))
    };
    let cut: Vec<&[u32]> = members.iter().filter(is_cut).collect();
    let judged = threads::map(&cut, |parts| {
        let on = |mask: usize| parts.iter().filter(move |&&it| mask_of[it as usize] == mask);
        cuts.judge(&Vec::from_iter(
            (0..masks.len()).map(|it| Region::of(on(it).map(|&part| printed.get(part as usize)))),
        ))
    });
    let mut faults = Vec::new();
    for (fixes, found) in judged {
        fixes.into_iter().for_each(|fix| verdict.charge(colouring, Some(fix)));
        faults.extend(found);
    }
    // A gap thin enough to pass for rounding must still not part a feature.
    if features.count > verdict.summary.features {
        let thin = near.iter().filter(|it| !it.touch && it.distance < ROUNDING as f32);
        let thin = thin.map(|it| it.parts.map(|part| part as usize));
        let parted = thin.filter(|&[a, b]| features.of_part[a] != features.of_part[b]);
        let places = parted.filter_map(|[a, b]| {
            Some(printed.get(a).gap_below(printed.get(b), Length::whole(ROUNDING))?.at)
        });
        verdict.spoil(cover::mismatches(places.collect(), true, rule.span));
    }
    if masks.len() > colours {
        let limit = spacing.plain();
        faults.extend(printed.near_pairs(limit.reach(), |a, b| {
            let [a, b] = [a as usize, b as usize];
            (mask_of[a].max(mask_of[b]) > 1 && features.of_part[a] != features.of_part[b])
                .then_some(())?;
            Some(Violation::new(
                printed.get(a).gap_below(printed.get(b), *limit)?.at,
                Finding::CrowdedSplit,
                limit.span,
            ))
        }));
    }
    verdict.spoil(Violations::listed(Code::BadStitch, faults));
    Ok(())
}

struct Cuts<'a> {
    colours: usize,
    /// A stitch's overlap or a split's length, and the width of a stitched piece.
    least: Option<Spanned<Length>>,
    width: Option<Spanned<Length>>,
    notch: Length,
    costs: FixCosts<'a>,
    span: Span,
}

/// Between each two shapes, if they touch or are nearer than the limit. Each has the first one's index.
fn gaps(a: &[Shape], b: &[Shape], limit: Length) -> Vec<(usize, Gap)> {
    let (first, second) =
        ((a.len(), |it: usize| a[it].bounds()), (b.len(), |it: usize| b[it].bounds()));
    near_pairs_between(first, second, limit.reach(), |index, other| {
        let [one, other] = [a[index as usize].placed(), b[other as usize].placed()];
        let distance = one.distance_below(other, limit)?;
        let inside = Gap { distance, at: one.bounds().between(other.bounds()) };
        Some((index as usize, one.gap_below(other, limit).unwrap_or(inside)))
    })
}

fn without_crumbs(region: Region) -> Vec<Shape> {
    region.into_shapes().into_iter().filter(|shape| !shape.is_crumb()).collect()
}

impl<'a> Cuts<'a> {
    /// Round a corner a step is shorter than half of the split, but never than a quarter.
    fn out_of_order(
        &self,
        [first, low, high, second]: [&Region; 4],
        length: Length,
    ) -> Vec<Violation> {
        let step = Length::whole(length.ceil() / 4);
        let apart = [(first, second, Length::whole(0)), (first, high, step), (low, second, step)];
        let near = apart.into_iter().flat_map(|(a, b, limit)| gaps(a.shapes(), b.shapes(), limit));
        let overlaps = [first.and(low), low.and(high), high.and(second)].map(without_crumbs);
        let places = near.map(|it| it.1.at).chain(overlaps.iter().flatten().map(Shape::bounds));
        places.map(|at| Violation::new(at, Finding::PhasesOutOfOrder, self.span)).collect()
    }

    /// The sides of the feature's notches on which a partial shifter lies.
    fn in_notches(&self, feature: &Region, steps: &[Shape]) -> Vec<Violation> {
        let notches = feature.shapes().iter().flat_map(|it| Facing::notches(it, self.notch));
        let inner = |side: Edge| {
            let (whole, end) = (side.bounds(), side.step() * ROUNDING);
            (whole.width().max(whole.height()) > 2 * ROUNDING).then(|| {
                match side.is_axis_parallel() {
                    true => Rect::spanning(side.from + end, side.to - end),
                    false => Rect::spanning(whole.centre(), whole.centre()).grown(1),
                }
            })
        };
        let sides: Vec<Rect> = notches.flat_map(|it| it.parts).filter_map(inner).collect();
        let (mine, theirs) =
            ((sides.len(), |it: usize| sides[it]), (steps.len(), |it: usize| steps[it].bounds()));
        near_pairs_between(mine, theirs, 0, |side, step| {
            let at = sides[side as usize];
            let is_on = steps[step as usize].placed().touches_rect(at);
            is_on.then(|| Violation::new(at, Finding::MisplacedStitch, self.span))
        })
    }

    /// One feature, as each mask holds it. Gives the fix of each cut, and the faults.
    fn judge(&self, masks: &[Region]) -> (Vec<&'a Fix>, Vec<Violation>) {
        let ((colours, steps), mut faults) = (masks.split_at(self.colours), Vec::new());
        let pairs =
            (0..colours.len()).flat_map(|b| (0..b).map(move |a| [&colours[a], &colours[b]]));
        let pairs = pairs.filter(|pair| !steps.is_empty() || !pair.iter().any(|it| it.is_empty()));
        let fixes = pairs.flat_map(|pair| self.between(pair, steps, &mut faults)).collect();
        faults.extend(self.width.into_iter().flat_map(|width| new_necks(colours, width)));
        (fixes, faults)
    }

    /// The cuts between two of the colours.
    fn between(
        &self,
        [first, second]: [&Region; 2],
        steps: &[Region],
        faults: &mut Vec<Violation>,
    ) -> Vec<&'a Fix> {
        let masks = [first, second].into_iter().chain(steps);
        let alone = [first.not(second), second.not(first)].map(without_crumbs);
        let mut bands = without_crumbs(first.and(second));
        let least = self.least.unwrap_or(Spanned::new(Length::whole(0), self.span));
        if let [low, high] = steps {
            let steps = low.or(high);
            faults.extend(self.out_of_order([first, low, high, second], *least));
            faults.extend(self.in_notches(&first.or(second).or(&steps), steps.shapes()));
            bands = steps.into_shapes();
        }
        // A cut leads from one colour alone to the other alone.
        let is_slanted = masks.flat_map(Region::shapes).any(|it| !it.is_rectilinear());
        let (touch, mut sides) = (i64::from(is_slanted) * ROUNDING, vec![[false; 2]; bands.len()]);
        for (side, alone) in alone.iter().enumerate() {
            let found = gaps(&bands, alone, Length::whole(touch));
            found.into_iter().for_each(|(band, _)| sides[band][side] = true);
        }
        let loose = bands.iter().zip(sides).filter(|it| it.1 != [true; 2] && !it.0.is_crumb());
        faults
            .extend(loose.map(|it| Violation::new(it.0.bounds(), Finding::LooseStitch, self.span)));
        faults.extend(gaps(&alone[0], &alone[1], *least).into_iter().map(|(_, gap)| {
            let short = Finding::ShortStitch {
                overlap: gap.distance.approximate(),
                least: least.approximate(),
            };
            Violation::new(
                gap.at,
                if self.least.is_some() { short } else { Finding::MisplacedStitch },
                least.span,
            )
        }));
        let mut fixes = Vec::new();
        for band in &bands {
            match self.costs.on(band.placed()) {
                Some(fix) => fixes.push(fix),
                None => {
                    faults.push(Violation::new(band.bounds(), Finding::MisplacedStitch, self.span))
                }
            }
        }
        fixes
    }
}

/// Where a mask is narrower than the feature is.
fn new_necks(masks: &[Region], width: Spanned<Length>) -> Vec<Violation> {
    let necks = |it: &Region| {
        Vec::from_iter(it.shapes().iter().flat_map(|it| Facing::necks(it, *width)).map(|it| it.at))
    };
    let found: Vec<Rect> = masks.iter().flat_map(necks).collect();
    let whole = || Region::of(masks.iter().flat_map(Region::placed));
    let drawn = if found.is_empty() { Vec::new() } else { necks(&whole()) };
    let mut is_new = vec![true; found.len()];
    let (mine, theirs) =
        ((found.len(), |it: usize| found[it]), (drawn.len(), |it: usize| drawn[it]));
    near_pairs_between(mine, theirs, 1, |neck, _| Some(neck))
        .into_iter()
        .for_each(|it| is_new[it as usize] = false);
    let new = found.iter().zip(is_new).filter(|it| it.1);
    new.map(|it| Violation::new(*it.0, Finding::NarrowPiece { least: width.ceil() }, width.span))
        .collect()
}
