//! Text to a syntax tree, going on after errors. Gives names no meaning.

mod build;
mod compound;
mod example;
mod format;
mod grammar;
mod recovery;
mod symbols;
mod tokens;
pub(super) mod tree;

use pest::Parser;

use super::error::{DeckError, Fault};
use super::{FileId, Span};
use build::Builder;
pub(super) use format::laid_out;
use grammar::{Grammar, Pair, Rule, too_deep_at};
pub(super) use recovery::KEYWORDS;
pub(crate) use symbols::{Owner, Role, Symbol, Symbols};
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

/// Whether the text may be defined as it stands: as a rule's name, or else as any name.
pub(crate) fn is_name(text: &str, of_rule: bool) -> bool {
    let rule = if of_rule { Rule::rule_name } else { Rule::name };
    let is_whole = Grammar::parse(rule, text).is_ok_and(|it| it.as_str() == text);
    is_whole && !text.contains('$') && !is_reserved(text)
}

/// Where the brackets are that the text leaves open, outermost first.
pub(crate) fn open_brackets(text: &str) -> Vec<usize> {
    let mut open = Vec::new();
    for pair in
        Grammar::parse(Rule::brackets, text).into_iter().flatten().flat_map(Pair::into_inner)
    {
        match pair.as_rule() {
            Rule::opener => open.push(pair.as_span().start()),
            Rule::closer => _ = open.pop(),
            _ => {}
        }
    }
    open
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
