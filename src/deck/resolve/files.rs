//! Reading a deck's files, each once.

use std::path::{Path, PathBuf};

use super::Resolver;
use crate::deck::error::{DeckError, Fault};
use crate::deck::syntax::tree::{Statement, StatementKind, Word};
use crate::deck::{Span, limits, syntax, text_file};

impl Resolver {
    pub(super) fn read_file(&mut self, path: &Path, included_at: Option<Span>) {
        let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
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
        match text_file::read(path, &mut self.bytes_read) {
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
        // A deck written on Windows should find its files here too.
        let path = including.parent().unwrap_or(including).join(file.value.replace('\\', "/"));
        self.read_file(&path, Some(file.span));
    }

    /// Reports a file that cannot be read, whose definitions are therefore unknown.
    pub(super) fn give_up(&mut self, fault: Fault, span: Option<Span>) {
        self.errors.push(DeckError::new(fault, span));
        self.names.incomplete = true;
    }
}
