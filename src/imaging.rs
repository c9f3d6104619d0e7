//! The exposures that print a layer, or the masks of a conflict graph.

use crate::db::{CellId, Layout};
use crate::deck::{LayerId, ProcessSettings, Rule};
use crate::engine::{Context, PassError, Settings};
use crate::findings::MaskRole;
use crate::geometry::Layer;
use crate::optics::{AerialImage, Camera, Exposure};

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

    pub fn expose(self, camera: &Camera, masks: &Masks, opaque: bool) -> AerialImage {
        let only = |wanted: MaskRole, clear_field| {
            let layers = masks.iter().filter(|(role, _)| *role == wanted);
            camera.expose(&Exposure {
                clear_field,
                layers: layers.map(|(_, layer)| (layer, 0.0)).collect(),
            })
        };
        if self.is_multi_patterning() {
            // Each mask prints in a resist of its own, so doses do not add.
            let others = masks[1..].iter().map(|mask| only(mask.0, false));
            return others.fold(only(masks[0].0, false), |all, next| all.combine(&next, f32::max));
        }
        let layers = masks.iter().filter_map(|(role, layer)| Some((layer, phase(*role)?)));
        let image = camera.expose(&Exposure { clear_field: opaque, layers: layers.collect() });
        if masks.iter().any(|(role, _)| *role == MaskRole::Trim) {
            return image.combine(&only(MaskRole::Trim, true), |first, second| first + second);
        }
        image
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
