//! The `check` statement, on merged layers: a file per measure in `measures`, and what the distance
//! measures share in `edge_pairs`. Knows nothing of output formats.

mod distances;
mod edge_pairs;
mod hits;
mod jobs;
mod measure;
mod tiled;
mod violations;
mod measures {
    pub(super) mod angle;
    pub(super) mod antenna;
    pub(super) mod area;
    pub(super) mod count;
    pub(super) mod density;
    pub(super) mod enclosure;
    pub(super) mod epe;
    pub(super) mod extension;
    pub(super) mod interference;
    pub(super) mod length;
    pub(super) mod notch;
    pub(super) mod off_angle;
    pub(super) mod off_grid;
    pub(super) mod off_track;
    pub(super) mod pitch;
    pub(super) mod separation;
    pub(super) mod shape;
    pub(super) mod space;
    pub(super) mod width;
}

pub(crate) use edge_pairs::Facing;
pub(crate) use jobs::Jobs;
pub(crate) use measure::{forbids, reach, run};
