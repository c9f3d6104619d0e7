//! Text to a syntax tree, going on after errors. Gives names no meaning.

mod build;
mod compound;
mod grammar;
mod recovery;
pub(super) mod tree;

use pest::Parser;

use super::error::{DeckError, Fault};
use super::{FileId, Span, limits};
use build::Builder;
use grammar::{Grammar, Pair, Rule};
use tree::{Body, Expr, Statement};

/// A file's statements, or `None` if it cannot be read at all.
pub(super) fn statements<'a>(
    file: FileId,
    text: &'a str,
    errors: &mut Vec<DeckError>,
) -> Option<Vec<Statement<'a>>> {
    let mut builder = Builder { file, offset: 0, errors };
    let deck = parse(Rule::deck, text, &mut builder)?;
    Some(builder.statements(deck))
}

/// A template's statements, whose text begins `at` this place.
pub(super) fn body<'a>(at: Span, text: &'a str, errors: &mut Vec<DeckError>) -> Option<Body<'a>> {
    let mut builder = Builder { file: at.file, offset: at.start, errors };
    let body = parse(Rule::lone_body, text, &mut builder)?.into_inner().next()?;
    Some(builder.body(body))
}

/// One expression, whose text begins `at` this place.
pub(super) fn value<'a>(at: Span, text: &'a str, errors: &mut Vec<DeckError>) -> Option<Expr<'a>> {
    let mut builder = Builder { file: at.file, offset: at.start, errors };
    let expression = parse(Rule::lone_value, text, &mut builder)?.into_inner().next()?;
    Some(builder.expression(expression))
}

pub(super) fn is_reserved(word: &str) -> bool {
    // `requires` is left free: decks older than that statement may use it as a name.
    word != "requires"
        && [Rule::keyword, Rule::layer_operator].iter().any(|&r| Grammar::parse(r, word).is_ok())
}

fn parse<'a>(rule: Rule, text: &'a str, builder: &mut Builder) -> Option<Pair<'a>> {
    if let Some(start) = too_deep_at(text).map(|at| builder.offset + at) {
        let span = Span { file: builder.file, start, end: start + 1 };
        builder.errors.push(Fault::NestedTooDeeply.at(span));
        return None;
    }
    match Grammar::parse(rule, text) {
        Ok(mut pairs) => pairs.next(),
        Err(error) => {
            builder.unexpected(text, builder.offset, &error);
            None
        }
    }
}

/// Where brackets first nest beyond the limit, which bounds all recursion over expressions.
fn too_deep_at(text: &str) -> Option<usize> {
    let mut depth = 0_usize;
    for pair in Grammar::parse(Rule::brackets, text).ok()?.next()?.into_inner() {
        match pair.as_rule() {
            Rule::opener if depth == limits::NESTING => return Some(pair.as_span().start()),
            Rule::opener => depth += 1,
            Rule::closer => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    None
}
