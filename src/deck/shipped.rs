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
    // A process alone stands for all its rules.
    let whole = if DECKS.contains(format!("{name}/{name}.rule")) { &name } else { "drc" };
    let (process, file) = name.split_once('/').unwrap_or((&name, whole));
    DECKS.get_dir(process).filter(|_| !process.is_empty())?;
    Some(format!("@{process}/{}.rule", file.strip_suffix(".rule").unwrap_or(file)).into())
}

pub(crate) fn text(path: &Path) -> Option<&'static str> {
    DECKS.get_file(&full_name(path)?.to_str()?[1..])?.contents_utf8()
}

/// What to do about a path that leads to no file, if it looks like the name of a shipped deck.
pub(super) fn advice(path: &str) -> Option<String> {
    let fits = |name: &String| format!("/{path}").ends_with(&name.replacen('@', "/", 1));
    let meant = Some(format!("@{path}")).filter(|name| text(name.as_ref()).is_some());
    match meant.or_else(|| all().map(|it| it.0).find(fits)) {
        Some(name) => Some(format!("for the shipped deck, write `{name}`")),
        None => path.contains('@').then(|| "`psmdrc decks` lists the shipped decks".into()),
    }
}
