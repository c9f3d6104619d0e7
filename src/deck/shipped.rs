//! The decks that are compiled in. One is named as `@PROCESS/FILE`, wherever a deck's path may stand.

use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};

static DECKS: Dir = include_dir!("$CARGO_MANIFEST_DIR/decks");

/// Each file's full name, and its text.
pub(crate) fn all() -> impl Iterator<Item = (String, &'static str)> {
    DECKS.dirs().flat_map(Dir::files).filter_map(|file| {
        let name = file.path().to_str()?.replace('\\', "/");
        Some((format!("@{name}"), file.contents_utf8()?)).filter(|_| name.ends_with(".rule"))
    })
}

/// The full name, if the path begins with `@` and a shipped process. There may be no such file.
pub(crate) fn full_name(path: &Path) -> Option<PathBuf> {
    let name = path.to_str()?.strip_prefix('@')?.replace('\\', "/");
    let (process, file) = name.split_once('/').unwrap_or((&name, &name));
    DECKS.get_dir(process)?;
    Some(format!("@{process}/{}.rule", file.strip_suffix(".rule").unwrap_or(file)).into())
}

pub(crate) fn text(path: &Path) -> Option<&'static str> {
    DECKS.get_file(&full_name(path)?.to_str()?[1..])?.contents_utf8()
}

/// What to do about a path that leads to no file, if it looks like the name of a shipped deck.
pub(super) fn advice(path: &str) -> Option<String> {
    let stem = |name: &str| name.trim_end_matches(".rule").to_owned();
    let tail = format!("/{}", stem(path));
    let fits = |name: &String| {
        tail.ends_with(&name.replacen('@', "/", 1)) || *name == format!("@{path}/{path}")
    };
    match all().map(|it| stem(&it.0)).find(fits) {
        Some(name) => Some(format!("for the shipped deck, write `{name}`")),
        None => path.contains('@').then(|| "`psmdrc decks` lists the shipped decks".into()),
    }
}
