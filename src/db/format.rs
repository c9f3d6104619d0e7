use std::path::Path;

/// Of a layout file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Gdsii,
    Oasis,
}

impl Format {
    /// The one that an output's name asks for, before any `.gz`.
    pub fn named_by(path: &Path) -> Self {
        let name = path.to_string_lossy().to_ascii_lowercase();
        let name = name.strip_suffix(".gz").unwrap_or(&name);
        if name.ends_with(".oas") || name.ends_with(".oasis") { Self::Oasis } else { Self::Gdsii }
    }
}
