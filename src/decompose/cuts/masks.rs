//! The masks of a layer whose sections are cut.

use rayon::prelude::*;

use super::Cuts;
use crate::deck::FixKind;
use crate::decompose::colouring::Coloured;
use crate::findings::{Mask, MaskRole};
use crate::geometry::{Boolean, Layer, LayerBuilder, Placed, Region, Shape};

impl Cuts<'_> {
    pub(super) fn all_masks(&self, coloured: &Coloured) -> Vec<Mask> {
        let joints: Vec<u32> = coloured.joints().collect();
        let mut masks = Vec::from(coloured.parts_by_colour());
        if let FixKind::Split { steps, .. } = self.fix.kind {
            let bands =
                Layer::from_shapes(joints.iter().map(|&joint| self.locate(joint).2.to_shape()));
            masks
                .iter_mut()
                .for_each(|mask| mask.layer = mask.layer.combine(Boolean::Not, &bands).merged());
            let halves: Vec<[Region; 2]> =
                joints.par_iter().map(|&joint| self.steps(coloured, joint)).collect();
            masks.extend([(0, 60), (1, 120)].map(|(step, degrees)| Mask {
                role: MaskRole::Step(degrees),
                number: steps.value[step],
                layer: Layer::from_shapes(
                    halves.iter().flat_map(|halves| halves[step].shapes()).cloned(),
                ),
            }));
            return masks;
        }
        let gains: Vec<(u32, Placed)> =
            joints.par_iter().flat_map_iter(|&joint| self.gains(coloured, joint)).collect();
        for (mask, colour) in masks.iter_mut().zip([false, true]) {
            let mut builder = LayerBuilder::default();
            builder.add_layer(&mask.layer);
            let mine = gains.iter().filter(|(piece, _)| coloured.colour_of(*piece) == Some(colour));
            mine.for_each(|(_, gain)| builder.add(gain.to_shape()));
            mask.layer = builder.finish().merged();
        }
        masks
    }

    /// A split's band in two halves: that next to the first phase, and that next to the second.
    fn steps(&self, coloured: &Coloured, joint: u32) -> [Region; 2] {
        let ((section, index, band), knife) = (self.locate(joint), &self.planner.knife);
        let (plan, at) = self.plan_of(section).expect("a section with a joint is cut");
        let (joint, whole) = (&plan.joints[index], Region::of([band]));
        let near = match &joint.stretch {
            Some(stretch) => {
                Region::of(stretch.first_half().iter().map(|half: &Shape| half.at(at)))
            }
            None => {
                let piece = plan.pieces[joint.sides[0] as usize].at(at);
                let beside = Region::clipped([piece], band.bounds().grown(1)).not(&whole);
                beside.sized(knife.down(knife.joint / 2)).and(&whole)
            }
        };
        let far = whole.not(&near);
        let is_second =
            coloured.colour_of(self.first_piece[section] + joint.sides[0]) == Some(true);
        if is_second { [far, near] } else { [near, far] }
    }
}
