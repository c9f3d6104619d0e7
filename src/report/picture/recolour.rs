//! The colouring before a repair, made to look like the one after it. Shapes that constrain each
//! other may swap masks together, so the solver's choice between those colourings means nothing.

use std::sync::Arc;

use crate::findings::{Decomposition, Mask, MaskRole, ORDINALS};
use crate::geometry::{Features, Layer, LayerBuilder, Placed, Point, Rect, Region};

const COLOURS: usize = ORDINALS.len();
/// By colour, the one that it becomes.
type Swap = [usize; COLOURS];

/// The graph's masks, swapped so that as much area as can be has the colour that it has in `model`.
/// Shapes that touch one feature of the `ties` swap together.
pub(super) fn masks_like(
    graph: &dyn Decomposition,
    model: &[Mask],
    ties: &[Layer],
    has_anchors: bool,
) -> Vec<Mask> {
    let mut masks = graph.masks();
    let (mut all, mut roles) = (LayerBuilder::default(), Vec::new());
    for mask in masks.iter().filter(|mask| mask.role != MaskRole::Trim) {
        all.add_layer(&mask.layer);
        roles.extend(std::iter::repeat_n(mask.role, mask.layer.len()));
    }
    ties.iter().for_each(|layer| all.add_layer(layer));
    let all = all.finish();
    let components = components(&all, graph);
    let mut shared = vec![[[0; COLOURS]; COLOURS]; components.count];
    let mut is_fixed = vec![false; components.count];
    for ((role, (area, theirs)), &component) in
        roles.iter().zip(counterparts(&all, model)).zip(&components.of_part)
    {
        match *role {
            MaskRole::Colour(own) => shared[component as usize][own][theirs] += area,
            // Partial shifters lead from one phase to the other in a set order.
            _ => is_fixed[component as usize] = true,
        }
    }
    let swaps = swaps(masks.iter().filter(|mask| matches!(mask.role, MaskRole::Colour(_))).count());
    let best = Vec::from_iter(shared.iter().zip(is_fixed).map(|(shared, is_fixed)| {
        // An anchored shape has one colour before and after, so what agrees already must stay.
        let may_move = |colour: usize| !is_fixed && (!has_anchors || shared[colour][colour] == 0);
        let allowed =
            swaps.iter().filter(|swap| (0..COLOURS).all(|it| swap[it] == it || may_move(it)));
        let agreement = |swap: &Swap| (0..COLOURS).map(|it| shared[it][swap[it]]).sum::<i128>();
        allowed.min_by_key(|swap| -agreement(swap)).unwrap_or(&swaps[0])
    }));
    for mask in &mut masks {
        let MaskRole::Colour(colour) = mask.role else { continue };
        mask.layer = Arc::new(all.filtered(|part| match roles.get(part) {
            Some(&MaskRole::Colour(own)) => best[components.of_part[part] as usize][own] == colour,
            _ => false,
        }));
    }
    masks
}

/// The parts that touch or conflict, directly or through others.
fn components(all: &Layer, graph: &dyn Decomposition) -> Features {
    let part_at = |point: Point| {
        let point = Rect::spanning(point, point);
        all.parts_in(point).find(|&part| all.get(part).touches_rect(point)).map(|part| part as u32)
    };
    let links = graph.links(&|_| true).into_iter();
    let linked: Option<Vec<_>> =
        links.map(|link| part_at(link.ends[0]).zip(part_at(link.ends[1]))).collect();
    let Some(mut pairs) = linked else {
        // A conflict that cannot be traced could be between any two.
        return Features { of_part: vec![0; all.len()], count: 1 };
    };
    pairs.extend(
        all.near_pairs(0, |a, b| {
            all.get(a as usize).touches(all.get(b as usize)).then_some((a, b))
        }),
    );
    Features::new(all.len(), pairs)
}

/// By part, its largest overlap with a coloured shape of the masks, and that shape's colour.
fn counterparts(all: &Layer, masks: &[Mask]) -> Vec<(i128, usize)> {
    let overlap = |a: Placed, b: Placed| match a.bounds() == b.bounds() && a.shape == b.shape {
        true => a.shape.twice_area(),
        false => {
            Region::of([a]).and(&Region::of([b])).placed().map(|it| it.shape.twice_area()).sum()
        }
    };
    let mut best = vec![(0, 0); all.len()];
    for Mask { role, layer, .. } in masks {
        let MaskRole::Colour(colour) = *role else { continue };
        let overlaps = all.near_pairs_with(layer, 0, |part, other| {
            let (a, b) = (all.get(part as usize), layer.get(other as usize));
            a.overlaps(b).then(|| (part as usize, overlap(a, b)))
        });
        overlaps.into_iter().for_each(|(part, area)| best[part] = best[part].max((area, colour)));
    }
    best
}

/// Every way to exchange so many colours, beginning with the one that changes nothing.
fn swaps(colours: usize) -> Vec<Swap> {
    let mut swaps: Vec<Swap> = vec![std::array::from_fn(|colour| colour)];
    for last in 1..colours {
        for (earlier, other) in
            (0..swaps.len()).flat_map(|it| (0..last).map(move |other| (it, other)))
        {
            let mut swap = swaps[earlier];
            swap.swap(other, last);
            swaps.push(swap);
        }
    }
    swaps
}
