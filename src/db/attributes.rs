//! What a file says besides geometry. It is kept only where the layout may be written back.

use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Property {
    pub(super) key: u16,
    pub(super) value: Vec<u8>,
}

/// Of a shape, a label or an instance. Most have none.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Attributes(Option<Arc<(Vec<Property>, Vec<u8>)>>);

impl Attributes {
    pub(super) fn new(properties: Vec<Property>, opaque: Vec<u8>) -> Self {
        Self((properties.len() + opaque.len() > 0).then(|| Arc::new((properties, opaque))))
    }

    pub(super) fn properties(&self) -> &[Property] {
        self.0.as_ref().map_or(&[], |it| &it.0)
    }

    /// What only the file's format has a word for, such as flags or a label's font.
    pub(super) fn opaque(&self) -> &[u8] {
        self.0.as_ref().map_or(&[], |it| &it.1)
    }
}

/// A part of a cell or of a library that is no part of the design, as its format spells it.
#[derive(Clone, Debug)]
pub(super) struct Opaque {
    /// Its place among the cell's elements, or the library's cells.
    pub order: u32,
    /// The name of a cell that it describes. It is dropped once that cell is no longer as it says.
    pub about: Option<Vec<u8>>,
    pub bytes: Vec<u8>,
}
