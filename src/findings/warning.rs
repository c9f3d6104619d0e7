//! What concerns a run as a whole.

use crate::db::CellId;
use crate::deck::LayerId;

pub(crate) enum Warning {
    /// A drawn layer without a shape in the whole layout.
    EmptyLayer(LayerId),
    /// A cell of a library that only places others.
    OnlyPlaces(CellId),
    /// `number` counts from 1.
    UnusedWaiver { number: usize, cell: Box<str>, rule: Box<str>, miss: Miss },
}

/// Why a waiver matches nothing.
#[derive(Clone, Copy)]
pub(crate) enum Miss {
    NoCell,
    NoRule,
    Gone { has_code: bool },
}

impl Warning {
    pub fn code(&self) -> &'static str {
        match self {
            Self::EmptyLayer(_) => "empty-layer",
            Self::OnlyPlaces(_) => "no-outline",
            Self::UnusedWaiver { .. } => "unused-waiver",
        }
    }
}
