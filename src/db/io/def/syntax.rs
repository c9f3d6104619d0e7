//! The parser, which pest makes from the grammar, and its mistakes in words.

use std::ops::Range;

use pest::Parser;
use pest::error::InputLocation;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/def.pest"]
struct Grammar;

/// A place in the text, and what is wrong there.
pub(super) type Mistake = (usize, String);

/// A part of a statement.
#[derive(Clone)]
pub(super) struct Node<'t> {
    pair: pest::iterators::Pair<'t, Rule>,
    /// Where the statement's text begins in the file.
    base: usize,
}

impl<'t> Node<'t> {
    /// The one statement or entry that comes next.
    pub fn parse(rule: Rule, text: &'t str, base: usize) -> Result<Self, Mistake> {
        match Grammar::parse(rule, &text[base..]) {
            Ok(mut pairs) => Ok(Self { pair: pairs.next().expect("no such rule is silent"), base }),
            Err(error) => {
                let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
                let rest = text[base + at..].trim_start();
                let problem = match rest.split_whitespace().next() {
                    None => "the file is cut short: it ends before `END DESIGN`".into(),
                    Some("-") => "a `;` is missing before this `-`, or it is in no section".into(),
                    Some(word) => format!("cannot read `{word:.40}` here as DEF"),
                };
                Err((text.len() - rest.len(), problem))
            }
        }
    }

    pub fn rule(&self) -> Rule {
        self.pair.as_rule()
    }

    pub fn text(&self) -> &'t str {
        self.pair.as_str()
    }

    pub fn range(&self) -> Range<usize> {
        self.base + self.pair.as_span().start()..self.base + self.pair.as_span().end()
    }

    pub fn children(&self) -> impl Iterator<Item = Self> + use<'t> {
        let base = self.base;
        self.pair.clone().into_inner().map(move |pair| Self { pair, base })
    }

    pub fn all(&self, rule: Rule) -> impl Iterator<Item = Self> + use<'t> {
        self.children().filter(move |child| child.rule() == rule)
    }

    /// The nth of its own words, or nothing.
    pub fn word(&self, nth: usize) -> &'t str {
        self.all(Rule::word).nth(nth).map_or("", |word| word.text())
    }

    pub fn keyword(&self) -> String {
        self.word(0).to_ascii_uppercase()
    }

    pub fn mistake<T>(&self, problem: impl Into<String>) -> Result<T, Mistake> {
        Err((self.range().start, problem.into()))
    }

    pub fn number(&self) -> Result<i64, Mistake> {
        let whole =
            self.text().split_once('.').filter(|it| it.1.bytes().all(|digit| digit == b'0'));
        match whole.map_or(self.text(), |it| it.0).parse::<i32>() {
            Ok(number) => Ok(number.into()),
            Err(_) => self.mistake(format!("`{:.40}` is no whole number of 32 bits", self.text())),
        }
    }

    /// An option runs on to the next `+`, so it would swallow a late pin, or shapes that lack their `+`.
    pub fn refuse_groups(&self) -> Result<(), Mistake> {
        let keyword = self.keyword();
        let takes_points =
            "REGION UNPLACED ROUTED FIXED COVER NOSHIELD".split(' ').any(|it| it == keyword);
        let is_number = |it: Self| it.text().bytes().all(|byte| b"0123456789+-.*".contains(&byte));
        match self.all(Rule::group).find(|it| !(takes_points && it.children().all(is_number))) {
            Some(group) => group.mistake(format!(
                "`{:.80}` is no part of `{keyword:.40}`: a `+` is missing, or a pin comes after the net's options",
                Vec::from_iter(group.text().split_whitespace()).join(" ")
            )),
            None => Ok(()),
        }
    }

    /// Passes an option that is one of these words, which change nothing that is drawn or routed.
    pub fn carry(&self, harmless: &str) -> Result<(), Mistake> {
        match self.keyword() {
            word if harmless.split(' ').any(|it| it == word) => self.refuse_groups(),
            word => {
                self.mistake(format!("`{word:.40}` is not supported, or not as it is written here"))
            }
        }
    }
}
