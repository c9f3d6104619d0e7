//! `double-patterning` and `multi-patterning`: features nearer than `B` go on different masks, and
//! `fix stitch` may share one between them.

use super::colouring::{Coloured, ConflictGraph};
use super::cuts::Cuts;
use super::features;
use super::process::Process;
use crate::deck::{Colouring, Spaces};
use crate::engine::{Context, PassError, Reach, Settings};
use crate::findings::Mask;

#[derive(Default)]
pub(super) struct MultiPatterning<'a>(Option<Cuts<'a>>);

impl<'a> Process<'a> for MultiPatterning<'a> {
    type Settings = Spaces;

    fn reach(settings: Settings, colouring: &Colouring, _: &Spaces) -> Result<Reach, PassError> {
        features::reach(settings, colouring)
    }

    fn build(
        context: &Context<'a, '_>,
        graph: &mut ConflictGraph<'a>,
        deck: &'a Spaces,
    ) -> Result<Self, PassError> {
        features::build(context, graph, deck).map(Self)
    }

    fn masks(&self, coloured: &Coloured) -> Vec<Mask> {
        self.cuts().map_or_else(|| coloured.parts_by_colour(), |cuts| cuts.masks(coloured))
    }

    fn cuts(&self) -> Option<&Cuts<'a>> {
        self.0.as_ref()
    }
}
