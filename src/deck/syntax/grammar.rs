//! The parser, which pest makes from the grammar.

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/deck.pest"]
pub(super) struct Grammar;

pub(super) type Pair<'a> = pest::iterators::Pair<'a, Rule>;
