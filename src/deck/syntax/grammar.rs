//! The parser, which pest makes from the grammar.

use pest::Parser;

use crate::deck::limits;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/deck.pest"]
pub(super) struct Grammar;

pub(super) type Pair<'a> = pest::iterators::Pair<'a, Rule>;

/// A whole file, mistakes and all, unless it nests too deeply.
pub(super) fn whole(text: &str) -> Option<Pair<'_>> {
    too_deep_at(text).is_none().then(|| Grammar::parse(Rule::deck, text).ok()?.next())?
}

/// Where brackets first nest beyond the limit, which bounds all recursion over expressions.
pub(super) fn too_deep_at(text: &str) -> Option<usize> {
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
