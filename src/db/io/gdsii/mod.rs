//! GDSII. `records` splits the bytes, `stream` finds cells and elements, and `chunk` has gds21 decode
//! them for `read`. `fields` states an element as records, for `write` and to tell what else it had.

mod arrays;
mod chunk;
mod fields;
mod read;
mod records;
mod repeats;
mod stream;
mod write;

pub(super) use fields::loose_properties;
pub(super) use read::read;
pub(super) use write::write;
