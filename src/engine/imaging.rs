//! The exposures that print a layer, or the masks of a conflict graph.

use super::optics::{real, refusal};
use super::{Context, PassError, Settings};
use crate::db::{CellId, Layout};
use crate::deck::{LayerId, Printing, ProcessSettings, Rule, Unit, Window};
use crate::findings::MaskRole;
use crate::geometry::Layer;
use crate::optics::{Exposure, Print, Resist, printed};

#[derive(Clone, Copy)]
pub(crate) enum Subject<'a> {
    Layer(LayerId),
    Masks(&'a Rule),
}

type Masks = Vec<(MaskRole, Layer)>;

impl Subject<'_> {
    /// Merged, since light passes an overlap only once.
    pub fn masks(
        self,
        settings: Settings,
        layout: &Layout,
        cell: CellId,
    ) -> Result<Masks, PassError> {
        layout.admit(cell)?;
        let context = Context::of_cell(settings, layout, cell);
        Ok(match self {
            Self::Layer(layer) => vec![(MaskRole::Colour(0), context.layer(layer)?.merged())],
            Self::Masks(rule) => {
                let graph = context.run(rule)?.graph;
                let masks = graph.iter().flat_map(|(_, decomposition)| decomposition.masks());
                masks.map(|mask| (mask.role, mask.layer.merged())).collect()
            }
        })
    }

    pub fn is_multi_patterning(self) -> bool {
        let Self::Masks(rule) = self else { return false };
        matches!(rule.colouring().map(|it| &it.process), Some(ProcessSettings::MultiPatterning(_)))
    }

    pub fn resists(self, masks: &Masks, opaque: bool) -> Vec<Resist<'_>> {
        let alone = |layer, clear_field| Exposure { clear_field, layers: vec![(layer, 0.0)] };
        if self.is_multi_patterning() {
            // Each mask prints in a resist of its own, so doses do not add.
            return masks.iter().map(|(_, layer)| vec![alone(layer, false)]).collect();
        }
        let layers = masks.iter().filter_map(|(role, layer)| Some((layer, phase(*role)?)));
        let mut resist = vec![Exposure { clear_field: opaque, layers: layers.collect() }];
        resist
            .extend(masks.iter().filter(|it| it.0 == MaskRole::Trim).map(|it| alone(&it.1, true)));
        vec![resist]
    }
}

impl Context<'_, '_> {
    pub(super) fn printed(&self, printing: &Printing) -> Result<Layer, PassError> {
        let (settings, graph) =
            (self.settings, printing.graph.map(|it| &self.settings.deck.rules[it]));
        let colours = graph.and_then(Rule::colouring).map_or(1, |it| it.outputs.len());
        let further: &[_] = if printing.is_dark { &[MaskRole::Trim] } else { &MaskRole::STEPS };
        let mut masks = Masks::new();
        for (role, &id) in
            (0..colours).map(MaskRole::Colour).chain(further.iter().copied()).zip(&printing.masks)
        {
            masks.push((role, self.layer(id)?.merged()));
        }
        let subject = graph.map_or(Subject::Layer(printing.masks[0]), Subject::Masks);
        let resists = subject.resists(&masks, printing.is_dark && graph.is_none());

        let stated = &settings.deck.optics[printing.optics];
        let (mut optics, in_all) = (settings.optics(stated), printing.window == Window::Inner);
        let mut foci = vec![optics.defocus];
        if printing.window != Window::Nominal {
            let tolerance = settings.in_units(stated.focus_tolerance, Unit::Length);
            let [low, high] = [optics.defocus - tolerance, optics.defocus + tolerance];
            foci.extend([low, high, 0.0_f64.clamp(low, high)]);
            optics.dose *= 1.0
                + real(stated.dose_tolerance) * if in_all == printing.is_dark { 1.0 } else { -1.0 };
        }
        // Without partial shifters, an image is the same on both sides of the focus.
        if !masks.iter().any(|(role, _)| matches!(role, MaskRole::Step(_))) {
            foci.iter_mut().for_each(|focus| *focus = focus.abs());
        }
        foci.sort_by(f64::total_cmp);
        foci.dedup();
        let print = Print {
            threshold: real(stated.threshold) as f32,
            is_dark: printing.is_dark,
            foci,
            in_all,
        };
        printed(&optics, &resists, &print).map_err(|error| refusal(stated, &error))
    }
}

/// In degrees. The trim mask is an exposure of its own.
pub(crate) fn phase(role: MaskRole) -> Option<f64> {
    match role {
        MaskRole::Colour(0) => Some(0.0),
        MaskRole::Colour(1..) => Some(180.0),
        MaskRole::Step(degrees) => Some(degrees.into()),
        MaskRole::Trim => None,
    }
}
