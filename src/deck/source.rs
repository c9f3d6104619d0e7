//! The files that a deck was read from, and places in them.

use std::fmt;
use std::ops::Deref;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FileId(usize);

/// A range of bytes in one file. Reports on it need `ariadne::IndexType::Byte`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    pub file: FileId,
    pub start: usize,
    pub end: usize,
}

impl Span {
    /// From the start of this span to the end of a later one.
    pub fn to(self, later: Self) -> Self {
        Self { end: later.end, ..self }
    }
}

impl ariadne::Span for Span {
    type SourceId = FileId;

    fn source(&self) -> &FileId {
        &self.file
    }

    fn start(&self) -> usize {
        self.start
    }

    fn end(&self) -> usize {
        self.end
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

/// Every file of a deck. `&Sources` is an ariadne cache.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sources {
    files: Vec<File>,
}

#[derive(Clone, Debug)]
struct File {
    name: String,
    path: Option<PathBuf>,
    source: ariadne::Source,
}

impl Sources {
    pub(super) fn add(&mut self, name: String, path: Option<PathBuf>, text: String) -> FileId {
        self.files.push(File { name, path, source: text.into() });
        FileId(self.files.len() - 1)
    }

    /// The files read, which no output may replace.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().filter_map(|file| file.path.as_deref())
    }

    pub fn text(&self, span: Span) -> &str {
        &self.files[span.file.0].source.text()[span.start..span.end]
    }

    /// The length in bytes of the lines that the span touches.
    pub(super) fn line_length(&self, span: Span) -> usize {
        let text = self.files[span.file.0].source.text();
        let start = text[..span.start].rfind('\n').map_or(0, |at| at + 1);
        text[span.end..].find('\n').map_or(text.len(), |at| span.end + at) - start
    }

    /// The file's name, and the line and column where the span starts, counted from 1.
    pub fn position(&self, span: Span) -> (&str, usize, usize) {
        let file = &self.files[span.file.0];
        let (line, bytes) =
            file.source.get_byte_line(span.start).map_or((0, 0), |(_, line, bytes)| (line, bytes));
        let column = file.source.text()[span.start - bytes..span.start].chars().count();
        (&file.name, line + 1, column + 1)
    }
}

impl ariadne::Cache<FileId> for &Sources {
    type Storage = String;

    fn fetch(&mut self, id: &FileId) -> Result<&ariadne::Source, impl fmt::Debug> {
        self.files.get(id.0).map(|file| &file.source).ok_or("not a file of this deck")
    }

    fn display<'a>(&self, id: &'a FileId) -> Option<impl fmt::Display + 'a> {
        self.files.get(id.0).map(|file| file.name.clone())
    }
}
