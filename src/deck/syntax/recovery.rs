//! What to say about text that fits no statement.

use pest::Parser;
use pest::error::{ErrorVariant, InputLocation};

use super::build::Builder;
use super::grammar::{Grammar, Pair, Rule};
use super::tree::{Statement, StatementKind};
use crate::deck::error::{Fault, nearest};
use crate::deck::{Span, Spanned, limits};

pub(in crate::deck) const KEYWORDS: &str = "deck requires include let grid layer check connect device freeze outline \
                        dark-field bright-field double-patterning multi-patterning optics routing \
                        template use for if group example draw cells breaks passes allows";

impl Builder<'_> {
    /// Reports the error, and keeps what stops it from causing others.
    pub(super) fn broken_statement<'a>(
        &mut self,
        pair: Pair<'a>,
        after_error: bool,
    ) -> Option<Statement<'a>> {
        let (text, span) = (pair.as_str(), self.span(&pair));
        let first = first_token(text);
        let second = first_token(text[first.len()..].trim_start());
        let is_setting = first == "fix" || first == "}" || second == "=";
        let known =
            [Rule::keyword, Rule::control_word].iter().any(|&it| Grammar::parse(it, text).is_ok());
        if after_error && is_setting && (!known || second == "=") {
            // The rest of a block whose heading or `{` was at fault.
        } else if known || !first.starts_with(char::is_alphabetic) {
            self.explain(Rule::lone_statement, &pair);
        } else if self.errors.len() <= limits::ERRORS {
            let word = first.to_owned();
            let fault = match is_setting {
                true => Fault::SettingOutsideBlock { word },
                false => {
                    Fault::UnknownStatement { word, near: nearest(first, KEYWORDS.split(' ')) }
                }
            };
            self.errors.push(fault.at(Span { end: span.start + first.len(), ..span }));
        }
        if let Some(block) = pair.into_inner().find(|part| part.as_rule() == Rule::block) {
            self.block(block);
        }
        let kind = match first {
            _ if first.eq_ignore_ascii_case("include") => StatementKind::BrokenDefinitions,
            "use" | "for" | "if" | "group" => StatementKind::BrokenDefinitions,
            "draw" | "cells" | "breaks" | "passes" | "allows" => StatementKind::BrokenDefinitions,
            "check" | "grid" | "connect" | "device" | "freeze" | "outline" | "deck" => return None,
            _ => StatementKind::BrokenDefinition(if second == "=" { first } else { second }),
        };
        Some(Spanned::new(kind, span))
    }

    /// Parses a broken token again, strictly, to learn what was expected and where.
    pub(super) fn explain(&mut self, strict: Rule, broken: &Pair) {
        if self.errors.len() > limits::ERRORS {
            return;
        }
        let (text, span) = (broken.as_str().trim_end(), self.span(broken));
        match Grammar::parse(strict, text) {
            Err(error) => self.unexpected(text, span.start, &error),
            // Sound alone, so the fault lies in how it goes on.
            Ok(_) => {
                let expected = describe(Rule::line_end).to_owned();
                let fault = Fault::Syntax { expected, found: "more text".to_owned(), hint: None };
                self.errors.push(fault.at(span));
            }
        }
    }

    /// Words a parser error in `text`, which begins at `offset` in the file.
    pub(super) fn unexpected(
        &mut self,
        text: &str,
        offset: usize,
        error: &pest::error::Error<Rule>,
    ) {
        let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
        let token = first_token(&text[at..]);
        let mut expected: Vec<_> = match &error.variant {
            ErrorVariant::ParsingError { positives, .. } => {
                positives.iter().map(|&rule| describe(rule)).collect()
            }
            ErrorVariant::CustomError { .. } => Vec::new(),
        };
        expected.sort_unstable();
        expected.dedup();
        expected.retain(|description| !description.is_empty());
        let expected = match expected.is_empty() {
            true => "`(` and the measure's layers".to_owned(),
            false => expected.join(" or "),
        };
        let (found, start, end) = match token {
            "" | "\n" => {
                let (last, _) = text[..at].char_indices().next_back().unwrap_or_default();
                (describe(Rule::line_end).to_owned(), last, at)
            }
            _ => (format!("`{token}`"), at, at + token.len()),
        };
        let span = Span { file: self.file, start: offset + start, end: offset + end };
        let hint = hint(&text[at..], &expected);
        self.errors.push(Fault::Syntax { expected, found, hint }.at(span));
    }
}

/// The leading word, or else one character.
fn first_token(text: &str) -> &str {
    let in_word = |c: char| c.is_alphanumeric() || "._-".contains(c);
    match text.find(|c| !in_word(c)) {
        Some(0) => &text[..text.ceil_char_boundary(1)],
        Some(end) => &text[..end],
        None => text,
    }
}

/// Empty for what could always come next, and would not help.
fn describe(rule: Rule) -> &'static str {
    match rule {
        Rule::keyword | Rule::control_word | Rule::lone_statement => "a statement",
        Rule::test | Rule::expression | Rule::operand | Rule::lone_value => "a value or a layer",
        Rule::name | Rule::rule_name => "a name",
        Rule::setting | Rule::fix | Rule::lone_entry => "a setting",
        Rule::measure => "a measure such as `width(metal1)`",
        Rule::shape => "a shape such as `box(0, 0, 65nm, 1um)`",
        Rule::expected => "a rule",
        Rule::comparison => "`>=`, `<=` or `==`",
        Rule::text => "text in quotes",
        Rule::on => "`on`",
        Rule::in_word => "`in`",
        Rule::parameters => "`(` and the parameters",
        Rule::equals => "`=`",
        Rule::colon => "`:`",
        Rule::comma => "`,`",
        Rule::close_paren => "`)`",
        Rule::close_bracket => "`]`",
        Rule::open_brace | Rule::block | Rule::body => "`{`",
        Rule::line_end => "the end of the line",
        Rule::entry_end => "`,`, `}` or a new line",
        _ => "",
    }
}

/// The way out of the mistakes that habits from other languages cause.
fn hint(rest: &str, expected: &str) -> Option<&'static str> {
    Some(match first_token(rest) {
        "\u{FFFD}" => "the file is in another encoding: save it as UTF-8",
        ";" => "remove the `;`: a statement ends at the end of its line",
        _ if ["//", "/*", "--"].iter().any(|mark| rest.starts_with(mark)) => {
            "a comment starts with `#`"
        }
        ">" | "<" | "=" | "!" if expected.contains(">=") => {
            "state what a good layout satisfies, with `>=`, `<=` or `==`"
        }
        "\"" | "“" | "”" | "„" | "'" | "‘" if expected.contains("quotes") => {
            "close the quotes on the same line"
        }
        "not" | "interacting" | "inside" | "outside" => {
            "a layer operator stands between two layers, as in `a not b` or `a not (a inside b)`"
        }
        "&" | "|" | "!" | "^" => "the layer operators are words: `and`, `or`, `not`, `xor`",
        "}" if expected.contains("statement") => "no block is open here; remove the `}`",
        _ => return None,
    })
}
