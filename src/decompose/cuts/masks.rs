//! The masks of a layer whose features are cut.

use super::pieces::Cuts;
use crate::deck::FixKind;
use crate::decompose::colouring::Coloured;
use crate::findings::{Mask, MaskRole};
use crate::geometry::{Boolean, Layer, LayerBuilder, Placed, Region};
use crate::threads;

impl Cuts<'_> {
    pub fn masks(&self, coloured: &Coloured) -> Vec<Mask> {
        let candidates: Vec<u32> = coloured.cuts().collect();
        let mut masks = coloured.parts_by_colour();
        if let FixKind::Split { steps, .. } = self.fix.kind {
            let bands = Layer::from_shapes(
                candidates.iter().map(|&candidate| self.locate(candidate).2.to_shape()),
            );
            masks.iter_mut().for_each(|mask| {
                mask.layer = mask.layer.combine(Boolean::Not, &bands).merged().into()
            });
            let halves: Vec<[Region; 2]> =
                threads::map(&candidates, |&candidate| self.steps(coloured, candidate));
            masks.extend([0, 1].map(|step| {
                Mask {
                    role: MaskRole::STEPS[step],
                    number: steps.value[step],
                    layer: Layer::from_shapes(
                        halves.iter().flat_map(|halves| halves[step].shapes()).cloned(),
                    )
                    .into(),
                }
            }));
            return masks;
        }
        let gains: Vec<(u32, Placed)> =
            threads::flat_each(candidates.len(), |it| self.gains(coloured, candidates[it]));
        for (mask, colour) in masks.iter_mut().zip(0..) {
            let mut builder = LayerBuilder::default();
            builder.add_layer(&mask.layer);
            let mine = gains.iter().filter(|(piece, _)| coloured.mask_of(*piece) == Some(colour));
            mine.for_each(|(_, gain)| builder.add(gain.to_shape()));
            mask.layer = builder.finish().merged().into();
        }
        masks
    }

    /// A split's band in two halves: that next to the first phase, and that next to the second.
    fn steps(&self, coloured: &Coloured, candidate: u32) -> [Region; 2] {
        let ((feature, index, band), rules) = (self.locate(candidate), &self.planner.rules);
        let (plan, at) = self.plan_of(feature).expect("a feature with a candidate has a plan");
        let (candidate, whole) = (&plan.candidates[index], Region::of([band]));
        let near = match &candidate.along {
            Some(halves) => Region::of([halves[0].at(at)]),
            None => {
                let piece = plan.pieces[candidate.sides[0] as usize].at(at);
                let beside = Region::clipped([piece], band.bounds().grown(1)).not(&whole);
                beside.sized(rules.down(rules.length / 2)).and(&whole)
            }
        };
        let far = whole.not(&near);
        let is_second = coloured.mask_of(self.first_piece[feature] + candidate.sides[0]) == Some(1);
        if is_second { [far, near] } else { [near, far] }
    }
}
