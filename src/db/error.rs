use std::io;

/// Why a layout cannot be used. The caller names the file.
#[derive(Debug, thiserror::Error)]
pub(crate) enum LayoutError {
    #[error("{0}")]
    Io(#[from] io::Error),
    #[error("the file is empty")]
    Empty,
    #[error("not a GDSII or OASIS file: it begins with {0:?}")]
    NotALayout(String),
    #[error("this is a Git LFS pointer, not the layout itself: run `git lfs pull`")]
    LfsPointer,
    #[error("the file is cut short: it ends at byte {0}, before its closing record")]
    CutShort(u64),
    #[error(transparent)]
    Malformed(#[from] Malformed),
    #[error("the library holds no cells")]
    NoCells,
    #[error("cell {0:?} is defined twice")]
    DefinedTwice(String),
    #[error(
        "cell {parent:?} places {child:?}, which is not in the file: merge its library into this one"
    )]
    MissingCell { parent: String, child: String },
    #[error("cell {0:?} is placed inside itself")]
    InsideItself(String),
    #[error(
        "cell {0:?} places a cell with an absolute magnification or angle, and is itself magnified or turned: flatten it first"
    )]
    AbsolutePlacement(String),
    #[error("the file is larger than {0} bytes uncompressed: raise the limit with --max-bytes")]
    TooLarge(u64),
    #[error(
        "the file holds more than {0} shapes, labels and references: raise the limit with --max-shapes"
    )]
    TooManyElements(u64),
    #[error(
        "cell {cell:?} flattens to more than {limit} shapes: raise the limit with --max-shapes"
    )]
    TooManyShapes { cell: String, limit: u64 },
    #[error("cell {0:?} has shapes beyond 32-bit coordinates")]
    OutOfRange(String),
}

impl LayoutError {
    /// A compressed file that ends early fails to read, where a plain one merely ends.
    pub(super) fn at_byte(offset: u64, error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::UnexpectedEof {
            Self::CutShort(offset)
        } else {
            error.into()
        }
    }
}

#[derive(Clone, Debug, thiserror::Error)]
#[error("at byte {offset}{}: {problem}", cell.as_ref().map_or(String::new(), |name| format!(", in cell {name:?}")))]
pub(crate) struct Malformed {
    pub(super) offset: u64,
    pub(super) cell: Option<String>,
    pub(super) problem: String,
}
