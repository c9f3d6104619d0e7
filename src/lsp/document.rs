//! One file: its text, its names, and its positions as an editor counts them.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use lsp_types::Position;

use crate::deck::{self, Place, Symbol, Symbols, paths};

pub(super) struct Document {
    pub path: PathBuf,
    pub written: Rc<str>,
    /// As the deck reads it. All offsets are bytes of this.
    pub text: String,
    pub symbols: Symbols,
    /// The real path of each of `symbols.includes`, and then of the deck that these are the examples of.
    pub includes: Vec<PathBuf>,
    /// The start of each line. The deck ends lines at some characters that an editor does not.
    lines: Vec<(usize, Position)>,
}

impl Document {
    pub fn new(path: &Path, written: &str) -> Self {
        let text = deck::normalised(written);
        let symbols = Symbols::of(&text);
        let named = symbols.includes.iter().map(|it| paths::named_in(path, &it.0));
        let includes = named.chain(paths::tested_by(path)).map(|it| paths::real(&it)).collect();
        let starts = [0].into_iter().chain(text.match_indices('\n').map(|it| it.0 + 1));
        let lines = starts.zip(line_positions(written)).collect();
        Self { path: path.into(), written: written.into(), text, symbols, includes, lines }
    }

    pub fn range(&self, bytes: &Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(bytes.start), self.position(bytes.end))
    }

    fn position(&self, offset: usize) -> Position {
        // A file may have changed on disk since the offset was taken.
        let offset = self.text.floor_char_boundary(offset);
        let (start, at) = self.lines[self.lines.partition_point(|it| it.0 <= offset) - 1];
        Position::new(
            at.line,
            at.character + self.text[start..offset].encode_utf16().count() as u32,
        )
    }

    /// A position past the end of its line is that end.
    pub fn offset(&self, position: Position) -> usize {
        let (start, at) =
            self.lines[self.lines.partition_point(|it| it.1 <= position).saturating_sub(1)];
        let (line, mut reached) = (self.text[start..].split('\n').next().unwrap_or(""), at);
        let is_past = |it: char| {
            reached.character += it.len_utf16() as u32;
            reached > position
        };
        start + line.find(is_past).unwrap_or(line.len())
    }

    /// The innermost under the cursor, or else the one just before it.
    pub fn symbol_at(&self, position: Position) -> Option<&Symbol> {
        let offset = self.offset(position);
        let near =
            self.symbols.all.iter().filter(|it| it.range.start <= offset && offset <= it.range.end);
        near.min_by_key(|it| (it.range.end == offset, it.range.len()))
    }

    pub fn place(&self, symbol: &Symbol) -> Place {
        Place { file: self.path.clone(), range: symbol.range.clone() }
    }
}

/// Where each of the deck's lines begins, in the editor's lines and UTF-16 units.
fn line_positions(written: &str) -> Vec<Position> {
    let mut characters = written.chars().peekable();
    let marks = std::iter::from_fn(|| characters.next_if_eq(&'\u{FEFF}')).count();
    let mut at = Position::new(0, marks as u32);
    let mut starts = vec![at];
    while let Some(character) = characters.next() {
        at.character += character.len_utf16() as u32;
        if character == '\n' || character == '\r' {
            characters.next_if(|&next| [character, next] == ['\r', '\n']);
            at = Position::new(at.line + 1, 0);
        }
        if character == '\n' || deck::LINE_ENDS.contains(&character) {
            starts.push(at);
        }
    }
    starts
}
