//! Reading a deck's files, each once.

use std::path::{Path, PathBuf};

use super::Resolver;
use crate::deck::error::{DeckError, Fault};
use crate::deck::syntax::tree::{Statement, StatementKind, Word};
use crate::deck::{Span, limits, paths, shipped, syntax, text_file};

impl Resolver {
    /// Reads a file. One of examples comes after the deck beside it, unless it includes that itself.
    pub(super) fn having_read(path: &Path, new: impl Fn() -> Self) -> Self {
        let mut resolver = new();
        resolver.read_file(path, None);
        let is_missed = |it: &PathBuf| it.is_file() && !resolver.seen.contains(&paths::real(it));
        if let Some(deck) = paths::tested_by(path).filter(is_missed) {
            resolver = new();
            resolver.read_file(&deck, None);
            resolver.read_file(path, None);
        }
        resolver
    }

    pub(super) fn read_file(&mut self, path: &Path, included_at: Option<Span>) {
        let shipped = shipped::full_name(path);
        let (path, real) = (shipped.as_deref().unwrap_or(path), paths::real(path));
        if let Some(start) = self.open.iter().position(|(_, open)| *open == real) {
            let names = self.open[start..].iter().map(|(named, _)| named.as_path());
            let chain = names.chain([path]).map(|name| name.display().to_string()).collect();
            let fault = Fault::IncludeCycle { chain };
            return self.errors.push(DeckError::new(fault, included_at));
        }
        if !self.seen.insert(real.clone()) {
            return;
        }
        if self.open.len() > limits::INCLUDE_DEPTH {
            return self.give_up(Fault::IncludesTooDeep, included_at);
        }
        if let Some(Err(fault)) = self.trace.as_ref().map(|_| text_file::refuse_stream(path)) {
            return self.give_up(fault, included_at);
        }
        match text_file::read(path, self.buffers.get(&real).map(|it| &**it), &mut self.bytes_read) {
            Ok(text) => {
                self.open.push((path.to_owned(), real));
                self.read_text(path.display().to_string(), Some(path.to_owned()), &text);
                self.open.pop();
            }
            Err(fault) => self.give_up(fault, included_at),
        }
    }

    pub(super) fn read_text(&mut self, name: String, path: Option<PathBuf>, text: &str) {
        let text = text_file::normalised(text);
        let file = self.deck.sources.add(name, path, text.clone());
        let Some(statements) = syntax::statements(file, &text, &mut self.errors) else {
            self.names.incomplete = true;
            return;
        };
        self.statements(&statements);
    }

    pub(super) fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            if !self.has_too_many_errors() || matches!(statement.value, StatementKind::Requires(_))
            {
                self.statement(statement);
            }
        }
    }

    pub(super) fn include(&mut self, file: Word) {
        let Some((including, _)) = self.open.last() else {
            return self.give_up(Fault::IncludeWithoutFile, Some(file.span));
        };
        self.read_file(&paths::named_in(including, file.value), Some(file.span));
    }

    /// Reports a file that cannot be read, whose definitions are therefore unknown.
    pub(super) fn give_up(&mut self, fault: Fault, span: Option<Span>) {
        self.errors.push(DeckError::new(fault, span));
        self.names.incomplete = true;
    }
}
