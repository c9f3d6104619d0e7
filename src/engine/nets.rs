//! A cell's nets, whole or as they are while one layer is made.

use super::{Context, PassError};
use crate::db::{Nets, overlaps};
use crate::deck::{Connect, LayerId};

impl Context<'_, '_> {
    /// With `up_to`, only that conductor and those under it are there.
    pub fn nets(&self, up_to: Option<LayerId>) -> Result<Nets<LayerId>, PassError> {
        let connects = &self.settings.deck.connects;
        let pairs = self.settings.deck.joins(up_to);
        let joined = |pair: [LayerId; 2], layers: [&_; 2]| {
            self.overlaps.borrow_mut().entry(pair).or_insert_with(|| overlaps(layers)).clone()
        };
        Nets::of_pairs(
            pairs,
            connects.iter().flat_map(Connect::layers),
            |id| self.merged(id),
            joined,
        )
    }

    /// By feature of a conductor, or of a part of one, its net. A crumb that rounding made may have none.
    pub fn nets_on(
        &self,
        nets: &Nets<LayerId>,
        id: LayerId,
    ) -> Result<Vec<Option<u32>>, PassError> {
        let conductor = self.settings.deck.conductor_of(id).expect("the deck has made sure");
        let on_conductor = nets.on(conductor);
        if conductor == id {
            return Ok(on_conductor.iter().copied().map(Some).collect());
        }
        let under =
            self.merged(id)?.neighbours_in(&*self.merged(conductor)?, 0, |a, b| a.overlaps(b));
        Ok(under.iter().map(|parts| parts.first().map(|&it| on_conductor[it as usize])).collect())
    }
}
