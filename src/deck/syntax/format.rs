//! The one way to space and indent a deck. Line breaks are the author's, and only blanks change.

use super::grammar::Rule;
use super::tokens::{Kind, Token, tokens};
use crate::deck::Unit;

const INDENT: usize = 4;
/// Past this column a list hangs, as arguments do, so that long lines cannot push each other out.
const FARTHEST_ALIGNMENT: usize = 80;

/// For text without a syntax error. `None` if the result would not read as the same tokens.
pub(in crate::deck) fn laid_out(text: &str) -> Option<String> {
    let before = tokens(text)?;
    let mut page = Page::default();
    before.split(|it| it.kind == Kind::LineEnd).for_each(|line| page.add_line(line));
    let is_ink = |it: &&Token| it.kind != Kind::LineEnd;
    let is_same = before.iter().filter(is_ink).eq(tokens(&page.text)?.iter().filter(is_ink));
    is_same.then_some(page.text)
}

#[derive(Default)]
struct Page<'a> {
    text: String,
    /// Innermost last.
    open: Vec<Bracket>,
    /// The latest token but for comments.
    last: Option<Token<'a>>,
    /// Whether a blank line may follow the latest one, and whether the author left any.
    takes_gap: bool,
    has_gap: bool,
}

#[derive(Clone, Copy)]
struct Bracket {
    is_brace: bool,
    /// The indents of the lines inside it, and of one that begins by closing it.
    inner: usize,
    outer: usize,
}

impl<'a> Page<'a> {
    fn add_line(&mut self, line: &[Token<'a>]) {
        let Some(&first) = line.first() else { return self.has_gap = true };
        if std::mem::take(&mut self.has_gap) && self.takes_gap && !closes(first) {
            self.text.push('\n');
        }
        let indent = self.indent(first);
        let mut column = 0;
        for (index, &token) in line.iter().enumerate() {
            let blanks = if index == 0 { indent } else { blanks_between(line[index - 1], token) };
            self.text.extend(std::iter::repeat_n(' ', blanks).chain(token.text.chars()));
            column += blanks + token.text.chars().count();
            if opens(token) {
                let goes_on = line.get(index + 1).is_some_and(|it| it.kind != Kind::Comment);
                self.open_bracket(token, indent, Some(column).filter(|_| goes_on));
            } else if closes(token) {
                self.open.pop();
            }
            self.last = Some(token).filter(|it| it.kind != Kind::Comment).or(self.last);
        }
        self.text.push('\n');
        self.takes_gap = first.kind == Kind::Comment || !self.last.is_some_and(opens);
    }

    fn indent(&self, first: Token) -> usize {
        let last = self.last.and_then(Token::rule);
        let continues = matches!(last, Some(Rule::equals | Rule::colon | Rule::comma));
        match self.open.last() {
            Some(open) if closes(first) => open.outer,
            Some(open) if !open.is_brace => open.inner,
            open => open.map_or(0, |it| it.inner) + if continues { INDENT } else { 0 },
        }
    }

    /// `first_item` is the column of what follows it on its line.
    fn open_bracket(&mut self, token: Token, indent: usize, first_item: Option<usize>) {
        let is_brace = token.rule() == Some(Rule::open_brace);
        let outer = if is_brace { self.open.last().map_or(0, |it| it.inner) } else { indent };
        let is_list = token.rule() == Some(Rule::open_bracket);
        let aligned = first_item.filter(|&column| is_list && column <= FARTHEST_ALIGNMENT);
        self.open.push(Bracket { is_brace, inner: aligned.unwrap_or(outer + INDENT), outer });
    }
}

fn opens(token: Token) -> bool {
    matches!(token.rule(), Some(Rule::open_paren | Rule::open_bracket | Rule::open_brace))
}

fn closes(token: Token) -> bool {
    matches!(token.rule(), Some(Rule::close_paren | Rule::close_bracket | Rule::close_brace))
}

fn blanks_between(left: Token, right: Token) -> usize {
    use Rule::*;
    let is_joined = match (left.rule(), right.kind) {
        (_, Kind::Comment) => return 2,
        (Some(open_paren | open_bracket | minus), _) => true,
        (Some(open_brace), Kind::Leaf { rule: close_brace, .. }) => true,
        (_, Kind::Leaf { rule: close_paren | close_bracket | colon, .. }) => true,
        (_, Kind::Leaf { rule: open_paren, parent }) => parent != group,
        // `1 e5` is a mistake, and `1e5` is none.
        (_, Kind::Leaf { rule: unit, .. }) => Unit::parse(right.text).is_some(),
        _ => right.text == ",",
    };
    usize::from(!is_joined)
}
