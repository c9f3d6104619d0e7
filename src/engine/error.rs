use crate::db::LayoutError;
use crate::deck::Span;

/// Why a rule could not be run.
#[derive(Debug, thiserror::Error)]
pub(crate) enum PassError {
    #[error(transparent)]
    Layout(#[from] LayoutError),
    /// In the masks that the run was given.
    #[error(transparent)]
    Masks(LayoutError),
    /// The deck asks for something that cannot be done on this layout.
    #[error("{message}")]
    Deck { span: Span, message: String },
}
