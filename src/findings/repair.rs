//! What `fix` reports of each cell. The findings beside it are those of the repaired layout.

use serde::Serialize;

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Repair {
    pub changed: bool,
    /// Width and height of the outline in micrometres.
    pub size_before: [f64; 2],
    pub size_after: [f64; 2],
    /// The errors that colouring left before the repair, over all graphs.
    pub unresolved_before: usize,
    pub unresolved_after: usize,
    /// With `--placeable`, for a cell of the library.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub placeable: Option<bool>,
    pub applied: Vec<Applied>,
    pub moved: Vec<Moved>,
    /// What stood in the way of the errors that remain.
    pub blocked: Vec<Blocked>,
    /// The changed cells below this one.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub repaired_below: Vec<String>,
}

/// One fix that was made.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Applied {
    pub rule: String,
    /// The word after `fix` in the deck.
    pub kind: &'static str,
    /// In micrometres, as the cell was just before.
    pub at: [f64; 4],
}

/// How many of a layer's shapes changed.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Moved {
    pub layer: String,
    pub shapes: usize,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Blocked {
    /// In micrometres; absent when the reason concerns the whole cell.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at: Option<[f64; 4]>,
    pub reason: String,
}
