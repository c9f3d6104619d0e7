//! A sound deck as a flat list of all that is not blank, comments and line ends included.

use super::grammar::{self, Pair, Rule};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    LineEnd,
    Comment,
    /// A keyword, or a comma between settings: the grammar gives them no token.
    Literal,
    /// A token of the grammar, and the rule that it is a part of.
    Leaf {
        rule: Rule,
        parent: Rule,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
}

impl Token<'_> {
    pub fn rule(self) -> Option<Rule> {
        if let Kind::Leaf { rule, .. } = self.kind { Some(rule) } else { None }
    }
}

pub(super) fn tokens(text: &str) -> Option<Vec<Token<'_>>> {
    let mut list = List { text, done: 0, tokens: Vec::new() };
    list.add(grammar::whole(text)?, Rule::deck);
    list.fill_up_to(text.len());
    Some(list.tokens)
}

struct List<'a> {
    text: &'a str,
    done: usize,
    tokens: Vec<Token<'a>>,
}

impl<'a> List<'a> {
    fn add(&mut self, pair: Pair<'a>, parent: Rule) {
        let (rule, span, parts) = (pair.as_rule(), pair.as_span(), pair.into_inner());
        if parts.peek().is_some() {
            parts.for_each(|part| self.add(part, rule));
        } else if !span.as_str().is_empty() {
            self.fill_up_to(span.start());
            self.tokens.push(Token { kind: Kind::Leaf { rule, parent }, text: span.as_str() });
            self.done = span.end();
        }
    }

    /// Lists what lies between two tokens of the grammar.
    fn fill_up_to(&mut self, end: usize) {
        let mut rest = &self.text[self.done..end];
        loop {
            rest = rest.trim_start_matches(is_blank);
            let (kind, length) = match rest.chars().next() {
                None => return,
                Some('\n') => (Kind::LineEnd, Some(1)),
                Some('#') => (Kind::Comment, rest.find('\n')),
                Some(',') => (Kind::Literal, Some(1)),
                Some(_) => (Kind::Literal, rest.find(|it| is_blank(it) || "\n#,".contains(it))),
            };
            let text;
            (text, rest) = rest.split_at(length.unwrap_or(rest.len()));
            self.tokens.push(Token { kind, text: text.trim_end_matches(is_blank) });
        }
    }
}

fn is_blank(character: char) -> bool {
    character != '\n' && character.is_whitespace() || "\u{1A}\u{200B}\u{FEFF}".contains(character)
}
