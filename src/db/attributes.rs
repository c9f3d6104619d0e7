//! What a file says besides geometry. It is kept only where the layout may be written back.

use std::sync::Arc;

/// KLayout notes where library and parameterised cells come from: in GDSII on references in this
/// cell, and in OASIS in this property of each.
pub(super) const CONTEXT_CELL: &[u8] = b"$$$CONTEXT_INFO$$$";
const CONTEXT_PROPERTY: &[u8] = b"KLAYOUT_CONTEXT";

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Property {
    /// The kind that both formats hold.
    Numbered { key: u16, value: Vec<u8> },
    /// The kind that only OASIS holds.
    Named { name: Vec<u8>, is_standard: bool, values: Vec<Value> },
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Value {
    /// The bits of an `f64`.
    Real(u64),
    Unsigned(u64),
    Signed(i64),
    Text(Alphabet, Vec<u8>),
}

/// The bytes that a file says a string is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Alphabet {
    Printable,
    Binary,
    /// Printable, and no spaces.
    Name,
}

/// Of an element, a cell or a library. Most have none.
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

    /// A cell's, without KLayout's note of where it comes from.
    pub(super) fn without_context(&self) -> Self {
        let mut properties = self.properties().to_vec();
        properties
            .retain(|it| !matches!(it, Property::Named { name, .. } if name == CONTEXT_PROPERTY));
        Self::new(properties, self.opaque().to_vec())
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
