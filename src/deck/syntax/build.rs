//! The parser's tokens to the syntax tree.

use super::grammar::{Pair, Rule};
use super::tree::*;
use crate::deck::error::{DeckError, Fault};
use crate::deck::{FileId, LayerOperator, Relation, Span, Spanned};

pub(super) struct Builder<'e> {
    pub file: FileId,
    /// Where in the file the parsed text begins.
    pub offset: usize,
    pub errors: &'e mut Vec<DeckError>,
}

/// A token's children, less punctuation.
pub(super) struct Parts<'a>(pest::iterators::Pairs<'a, Rule>);

impl<'a> Parts<'a> {
    pub fn of(pair: Pair<'a>) -> Self {
        Self(pair.into_inner())
    }

    pub fn sure(&mut self) -> Pair<'a> {
        self.next().expect("the grammar requires this part")
    }
}

impl<'a> Iterator for Parts<'a> {
    type Item = Pair<'a>;

    fn next(&mut self) -> Option<Pair<'a>> {
        use Rule::*;
        self.0.find(|pair| {
            !matches!(
                pair.as_rule(),
                equals | colon | comma | on | fix_word | line_end | entry_end | EOI
            ) && !matches!(pair.as_rule(), open_paren | close_paren | open_bracket | close_bracket)
                && !matches!(pair.as_rule(), in_word | if_word | else_word)
        })
    }
}

impl<'a> Builder<'_> {
    pub fn span(&self, pair: &Pair) -> Span {
        let [start, end] =
            [pair.as_span().start(), pair.as_span().end()].map(|it| self.offset + it);
        Span { file: self.file, start, end }
    }

    pub fn word(&self, pair: Pair<'a>) -> Word<'a> {
        Spanned::new(pair.as_str(), self.span(&pair))
    }

    pub fn quoted(&self, pair: Pair<'a>) -> Word<'a> {
        let mut characters = pair.as_str().chars();
        characters.next();
        characters.next_back();
        Spanned::new(characters.as_str(), self.span(&pair))
    }

    pub fn statements(&mut self, deck: Pair<'a>) -> Vec<Statement<'a>> {
        let mut statements = Vec::new();
        let mut after_error = false;
        for pair in Parts::of(deck) {
            let broken = matches!(pair.as_rule(), Rule::broken_statement | Rule::broken_inner);
            statements.extend(match pair.as_rule() {
                _ if broken => self.broken_statement(pair, after_error),
                Rule::broken_compound => Some(self.broken_compound(pair)),
                Rule::open_brace | Rule::close_brace => None,
                Rule::template
                | Rule::function
                | Rule::for_loop
                | Rule::branches
                | Rule::rule_group
                | Rule::example => Some(self.compound(pair)),
                Rule::draw | Rule::cells | Rule::expectation => Some(self.in_example(pair)),
                _ => Some(self.statement(pair)),
            });
            after_error = broken;
        }
        statements
    }

    fn statement(&mut self, pair: Pair<'a>) -> Statement<'a> {
        let (rule, start) = (pair.as_rule(), self.span(&pair));
        let mut parts = Parts::of(pair);
        let first = parts.sure();
        let (end, kind) = match rule {
            Rule::title => (self.span(&first), StatementKind::Title(self.quoted(first))),
            Rule::requires => (self.span(&first), StatementKind::Requires(self.quoted(first))),
            Rule::include => (self.span(&first), StatementKind::Include(self.quoted(first))),
            Rule::constant => {
                let value = self.expression(parts.sure());
                (value.span, StatementKind::Constant(self.word(first), value))
            }
            Rule::layer => {
                let value = self.expression(parts.sure());
                (value.span, StatementKind::Layer(self.word(first), value))
            }
            Rule::grid => {
                let value = self.expression(first);
                (value.span, StatementKind::Grid(value))
            }
            Rule::device => {
                let value = self.expression(first);
                (value.span, StatementKind::Device(value))
            }
            Rule::freeze => {
                let value = self.expression(first);
                (value.span, StatementKind::Freeze(value))
            }
            Rule::check => {
                let check = self.check(parts);
                (check.limit.span, StatementKind::Check(self.word(first), Box::new(check)))
            }
            Rule::connect => {
                let layers =
                    Vec::from_iter([first].into_iter().chain(parts).map(|it| self.expression(it)));
                (layers[layers.len() - 1].span, StatementKind::Connect(layers))
            }
            Rule::usage => {
                let call = self.call(first, parts.sure());
                (call.span, StatementKind::Use(call.value))
            }
            Rule::outline => {
                let layer = self.expression(first);
                let block = parts.next().map(|block| self.block(block)).unwrap_or_default();
                (layer.span, StatementKind::Outline(layer, block))
            }
            Rule::graph => {
                let (name, layer) = (self.word(parts.sure()), self.expression(parts.sure()));
                let block = self.block(parts.sure());
                (layer.span, StatementKind::Graph { kind: first.as_str(), name, layer, block })
            }
            Rule::optics => {
                let block = self.block(parts.sure());
                (self.span(&first), StatementKind::Optics(self.word(first), block))
            }
            Rule::routing => {
                let block = self.block(parts.sure());
                (self.span(&first), StatementKind::Routing(self.word(first), block))
            }
            other => unreachable!("{other:?} is not a statement"),
        };
        Spanned::new(kind, start.to(end))
    }

    fn check(&mut self, mut parts: Parts<'a>) -> Check<'a> {
        let mut measure = Parts::of(parts.sure());
        let measure = self.call(measure.sure(), measure.sure());
        let sign = self.word(parts.sure());
        let comparison = relation(sign.value).comparison().expect("the grammar has no other");
        Check {
            measure,
            comparison: Spanned::new(comparison, sign.span),
            limit: self.expression(parts.sure()),
            note: parts.next().map(|note| self.quoted(note)),
        }
    }

    pub fn block(&mut self, pair: Pair<'a>) -> Block<'a> {
        let mut block = Block::default();
        let mut parts = Parts::of(pair);
        let mut unclosed = Some(self.span(&parts.sure()));
        for part in parts {
            match part.as_rule() {
                Rule::setting => block.settings.push(self.setting(part)),
                Rule::fix => block.fixes.push(self.fix(part)),
                Rule::close_brace => unclosed = None,
                _ => {
                    self.explain(Rule::lone_entry, &part);
                    block.damaged = true;
                }
            }
        }
        self.errors.extend(unclosed.map(|brace| Fault::UnclosedBlock.at(brace)));
        block
    }

    fn fix(&mut self, pair: Pair<'a>) -> Fix<'a> {
        let start = self.span(&pair);
        let mut parts = Parts::of(pair);
        let kind = self.word(parts.sure());
        let block = parts.next();
        // A block on one line is short enough to point at whole.
        let one_line = block.as_ref().filter(|block| !block.as_str().contains('\n'));
        let span = start.to(one_line.map_or(kind.span, |block| self.span(block)));
        Fix { kind, block: block.map(|block| self.block(block)).unwrap_or_default(), span }
    }

    fn setting(&mut self, pair: Pair<'a>) -> Setting<'a> {
        let mut parts = Parts::of(pair);
        Setting { key: self.word(parts.sure()), value: self.expression(parts.sure()) }
    }

    /// An expression, or two that are compared.
    pub fn test(&mut self, pair: Pair<'a>) -> Expr<'a> {
        let mut parts = Parts::of(pair);
        let left = self.expression(parts.sure());
        let Some(sign) = parts.next().map(|sign| self.word(sign)) else { return left };
        let right = self.expression(parts.sure());
        let (span, sign) =
            (left.span.to(right.span), Spanned::new(relation(sign.value), sign.span));
        Spanned::new(ExprKind::Test(Box::new((left, sign, right))), span)
    }

    pub fn expression(&mut self, pair: Pair<'a>) -> Expr<'a> {
        let mut parts = Parts::of(pair);
        let first = self.operand(parts.sure());
        let mut rest = Vec::new();
        while let Some(sign) = parts.next() {
            let sign = self.word(sign);
            rest.push((Spanned::new(operator(sign.value), sign.span), self.operand(parts.sure())));
        }
        match rest.last().map(|(_, last)| first.span.to(last.span)) {
            Some(span) => Spanned::new(ExprKind::Chain(Box::new(first), rest), span),
            None => first,
        }
    }

    fn operand(&mut self, pair: Pair<'a>) -> Expr<'a> {
        let mut parts = Parts::of(pair);
        let first = parts.sure();
        let Some(negated) = parts.next() else { return self.primary(first) };
        let negated = self.primary(negated);
        let span = self.span(&first).to(negated.span);
        Spanned::new(ExprKind::Negated(Box::new(negated)), span)
    }

    fn primary(&mut self, pair: Pair<'a>) -> Expr<'a> {
        let (rule, text, mut span) = (pair.as_rule(), pair.as_str(), self.span(&pair));
        let mut parts = Parts::of(pair.clone());
        let kind = match rule {
            Rule::text => ExprKind::Text(self.quoted(pair).value),
            Rule::gds_layer => ExprKind::GdsLayer(text),
            Rule::quantity => ExprKind::Quantity {
                number: parts.sure().as_str(),
                unit: parts.next().map_or("", |unit| unit.as_str()),
            },
            Rule::group => self.expression(parts.sure()).value,
            Rule::list => ExprKind::List(parts.map(|item| self.expression(item)).collect()),
            _ => match (parts.sure(), parts.next()) {
                (name, Some(arguments)) => {
                    ExprKind::Call(Box::new(self.call(name, arguments).value))
                }
                (name, None) => {
                    span = self.span(&name);
                    ExprKind::Name(name.as_str())
                }
            },
        };
        Spanned::new(kind, span)
    }

    pub fn call(&mut self, name: Pair<'a>, arguments: Pair<'a>) -> Spanned<Call<'a>> {
        let span = self.span(&name).to(self.span(&arguments));
        let mut call = Call { name: self.word(name), operands: vec![], options: Block::default() };
        for argument in Parts::of(arguments) {
            match argument.as_rule() {
                Rule::setting => call.options.settings.push(self.setting(argument)),
                _ => call.operands.push(self.test(argument)),
            }
        }
        Spanned::new(call, span)
    }
}

fn relation(text: &str) -> Relation {
    match text {
        "<" => Relation::Below,
        "<=" | "≤" => Relation::AtMost,
        "==" => Relation::Equal,
        "!=" | "≠" => Relation::Unequal,
        ">=" | "≥" => Relation::AtLeast,
        _ => Relation::Above,
    }
}

fn operator(text: &str) -> Operator {
    match text {
        "+" => Operator::Arithmetic(Arithmetic::Add),
        "-" | "−" | "–" => Operator::Arithmetic(Arithmetic::Subtract),
        "*" | "×" => Operator::Arithmetic(Arithmetic::Multiply),
        "/" => Operator::Arithmetic(Arithmetic::Divide),
        word => {
            let known = LayerOperator::WORDS.into_iter().find(|known| known.0 == word);
            Operator::Layer(known.expect("the grammar has no other operator").1)
        }
    }
}
