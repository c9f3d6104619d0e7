//! Where the files of decks are.

use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::shipped;

/// The one path of a file, however it is named, and even if it is yet to be saved.
pub(crate) fn real(path: &Path) -> PathBuf {
    let unsaved = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    let real = shipped::full_name(path).or_else(|| path.canonicalize().ok());
    real.or_else(unsaved).unwrap_or_else(|| path.to_owned())
}

/// The file that a deck means by this text.
pub(crate) fn named_in(deck: &Path, text: &str) -> PathBuf {
    // A deck written on Windows should find its files here too.
    let beside = || deck.parent().unwrap_or(deck).join(text.replace('\\', "/"));
    shipped::full_name(text.as_ref()).unwrap_or_else(beside)
}

/// Where a deck's examples are kept.
pub(crate) fn examples_of(deck: &Path) -> PathBuf {
    shipped::full_name(deck).as_deref().unwrap_or(deck).with_extension("test.rule")
}

/// The deck that a file of examples belongs to, which need not exist.
pub(crate) fn tested_by(examples: &Path) -> Option<PathBuf> {
    let stem = examples.file_name()?.to_str()?.strip_suffix(".test.rule")?;
    Some(examples.with_file_name(format!("{stem}.rule")))
}

/// The `.rule` files down to this depth, in order. Hidden files and folders are passed over.
pub(crate) fn decks_in(
    folder: &Path,
    depth: usize,
) -> impl Iterator<Item = Result<PathBuf, walkdir::Error>> + use<> {
    let is_shown =
        |it: &DirEntry| it.depth() == 0 || !it.file_name().as_encoded_bytes().starts_with(b".");
    let is_deck = |it: &PathBuf| it.extension().is_some_and(|it| it == "rule") && it.is_file();
    let entries = WalkDir::new(folder).max_depth(depth).sort_by_file_name().into_iter();
    let paths = entries.filter_entry(is_shown).map(|entry| entry.map(DirEntry::into_path));
    paths.filter(move |path| path.as_ref().map_or(true, is_deck))
}
