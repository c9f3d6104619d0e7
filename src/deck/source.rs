//! The files that a deck was read from, and places in them.

use std::ops::Deref;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FileId(usize);

/// A range of bytes in one file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    pub file: FileId,
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn start_of(file: FileId) -> Self {
        Self { file, ..Self::default() }
    }

    pub fn holds(self, other: Self) -> bool {
        self.file == other.file && self.start <= other.start && other.end <= self.end
    }

    /// From the start of this span to the end of a later one.
    pub fn to(self, later: Self) -> Self {
        Self { end: later.end, ..self }
    }
}

/// A value and the text that gave it. A default value has the span of its block's heading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Spanned<T> {
    pub value: T,
    pub span: Span,
}

impl<T> Spanned<T> {
    pub fn new(value: T, span: Span) -> Self {
        Self { value, span }
    }
}

impl<T> Deref for Spanned<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

/// Every file of a deck.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sources {
    files: Vec<File>,
}

#[derive(Clone, Debug)]
struct File {
    name: String,
    path: Option<PathBuf>,
    text: String,
    line_starts: Vec<usize>,
}

impl Sources {
    pub(super) fn add(&mut self, name: String, path: Option<PathBuf>, text: String) -> FileId {
        let line_starts =
            [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        self.files.push(File { name, path, text, line_starts });
        FileId(self.files.len() - 1)
    }

    /// The files read, which no output may replace.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files().map(|file| file.1)
    }

    pub fn files(&self) -> impl Iterator<Item = (FileId, &Path)> {
        (0..self.files.len()).map(FileId).filter_map(|file| Some((file, self.path(file)?)))
    }

    pub fn path(&self, file: FileId) -> Option<&Path> {
        self.files[file.0].path.as_deref()
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.files.iter().map(|file| file.text.as_str())
    }

    pub fn text(&self, span: Span) -> &str {
        &self.files[span.file.0].text[span.start..span.end]
    }

    /// The whole lines that the span touches, in three pieces of which it is the middle one.
    pub fn lines(&self, span: Span) -> [&str; 3] {
        let text = &self.files[span.file.0].text;
        let (before, after) =
            (text[..span.start].rsplit('\n').next(), text[span.end..].lines().next());
        [before.unwrap_or(""), self.text(span), after.unwrap_or("")]
    }

    /// The file's name, and the line and column where the span starts, counted from 1.
    pub fn position(&self, span: Span) -> (&str, usize, usize) {
        let File { name, text, line_starts, .. } = &self.files[span.file.0];
        let line = line_starts.partition_point(|&start| start <= span.start);
        (name, line, text[line_starts[line - 1]..span.start].chars().count() + 1)
    }
}
