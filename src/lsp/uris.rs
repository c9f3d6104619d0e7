//! An editor's URIs, and the real paths by which the server knows files.

use std::cell::OnceCell;
use std::fs;
use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::percent_decode_str;
use tempfile::TempDir;

use crate::deck::{paths, shipped};
use crate::report::uri_of;

/// A buffer that is no file has its URI for a path.
pub(super) fn path_of(uri: &Uri) -> PathBuf {
    if !uri.as_str().starts_with("file:") {
        return uri.as_str().into();
    }
    let path = percent_decode_str(uri.path().as_str()).decode_utf8_lossy();
    // As in `/C:/decks`.
    paths::real(path.trim_start_matches(|it| cfg!(windows) && it == '/').as_ref())
}

/// Read-only copies of the shipped decks, for an editor to show while the server runs.
#[derive(Default)]
pub(super) struct Copies(OnceCell<Option<TempDir>>);

impl Copies {
    pub fn uri(&self, path: &Path) -> Option<Uri> {
        let uri = match shipped::full_name(path) {
            Some(name) => uri_of(&self.0.get_or_init(|| copy().ok()).as_ref()?.path().join(name)),
            None => uri_of(path),
        };
        uri.parse().ok()
    }
}

fn copy() -> std::io::Result<TempDir> {
    let folder = TempDir::with_prefix("psmdrc-")?;
    for (name, text) in shipped::all() {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap_or(&path))?;
        fs::write(&path, text)?;
        let mut permissions = path.metadata()?.permissions();
        permissions.set_readonly(true);
        fs::set_permissions(path, permissions)?;
    }
    Ok(folder)
}
