//! Each statement to its place in the deck. The short ones are resolved here.

use super::Resolver;
use super::names::Meaning;
use crate::deck::error::Fault;
use crate::deck::syntax::tree::{Block, Check, Expr, ExprKind, Statement, StatementKind, Word};
use crate::deck::{self, Outline, Rule, RuleKind, Span, Spanned};

impl Resolver {
    pub(super) fn statement(&mut self, statement: &Statement) {
        let span = statement.span;
        match &statement.value {
            _ if self.is_out_of_place(statement) => {}
            StatementKind::Title(_)
            | StatementKind::Include(_)
            | StatementKind::Grid(_)
            | StatementKind::Outline(..)
            | StatementKind::Template(..)
                if !self.names.scopes.is_empty() =>
            {
                self.give_up(Fault::OnlyAtTop, Some(span));
            }
            // An included deck, or a file of examples, may have a title of its own.
            StatementKind::Title(_)
                if self.deck.sources.files().next().is_some_and(|first| first.0 != span.file) => {}
            StatementKind::Title(title) => {
                self.only_once("deck", span);
                self.deck.title = Some(title.value.to_owned());
            }
            StatementKind::Requires(version) => self.require_version(*version),
            StatementKind::Include(file) => self.include(*file),
            StatementKind::Constant(name, value) => self.constant(*name, value),
            StatementKind::Grid(value) => {
                self.only_once("grid", span);
                self.deck.grid = self.positive_length(value);
            }
            StatementKind::Layer(name, value) => {
                let layer = self.any_layer(value);
                let text = self.define(*name, layer.map(Meaning::Layer));
                if let Some((id, text)) = layer.zip(text).filter(|_| !self.is_local(*name)) {
                    self.deck.layers.give_name(id, &text, span);
                }
            }
            StatementKind::Check(name, check) => {
                let Check { measure, comparison, limit, note } = &**check;
                let check = self.check(Spanned::new(measure, measure.span), *comparison, limit);
                let check =
                    check.map(|it| deck::Check { note: note.map(|it| it.value.to_owned()), ..it });
                self.add_rule(*name, span, check.map(|check| RuleKind::Check(Box::new(check))));
            }
            StatementKind::Connect(layers) => self.connect(layers, span),
            StatementKind::Device(layer) => {
                let layer = self.layer(layer);
                self.deck.devices.extend(layer);
            }
            StatementKind::Freeze(layer) => {
                let layer = self.layer(layer);
                self.deck.frozen.extend(layer);
            }
            StatementKind::Outline(layer, block) => {
                self.only_once("outline", span);
                self.deck.outline = self.outline(layer, block, span);
            }
            StatementKind::Graph { kind, name, layer, block } => {
                let graph = self.graph(kind, span, layer, block);
                self.add_rule(*name, span, graph);
            }
            StatementKind::Optics(name, block) => {
                let optics = self.spliced(*name).and_then(|name| self.optics(&name, span, block));
                self.deck.optics.extend(optics.clone());
                self.define(*name, optics.map(|optics| Meaning::Optics(Box::new(optics))));
            }
            StatementKind::Routing(name, block) => {
                let routing = self.spliced(*name).and_then(|name| self.routing(&name, span, block));
                self.deck.routings.extend(routing);
                self.define(*name, Some(Meaning::Rule));
            }
            StatementKind::BrokenDefinition(name) => self.names.define_broken(name, span),
            StatementKind::Template(name, template) => {
                self.define(*name, Some(Meaning::Template(template.clone().into())));
            }
            StatementKind::Use(call) => self.use_template(call, span),
            StatementKind::For(names, items, body) => self.for_loop(names, items, body, span),
            StatementKind::If(branches) => self.branches(branches),
            StatementKind::Group(name, body) => self.group(*name, body),
            StatementKind::Example(name, body) => self.example(*name, body, span),
            StatementKind::Draw(layers, shapes) => _ = self.draw(layers, shapes),
            StatementKind::Cells(names, layout) => _ = self.cells(names, layout, span),
            StatementKind::Expectation(outcome, rules) => {
                rules.iter().for_each(|rule| _ = self.expect(outcome, rule));
            }
            StatementKind::BrokenDefinitions => self.names.incomplete = true,
        }
    }

    fn add_rule(&mut self, name: Word, span: Span, kind: Option<RuleKind>) {
        let (name, groups) = (self.define(name, Some(Meaning::Rule)), self.groups.clone());
        self.deck.rules.extend(name.zip(kind).map(|(name, kind)| Rule {
            name,
            span,
            kind,
            groups,
        }));
    }

    fn only_once(&mut self, keyword: &'static str, span: Span) {
        let first = *self.singles.entry(keyword).or_insert(span);
        if first != span {
            self.errors.push(Fault::GivenTwice { what: keyword.to_owned() }.at(span).with(first));
        }
    }

    fn require_version(&mut self, text: Word) {
        let version = text.value.trim();
        let fault = match version_numbers(version) {
            None => Fault::BadVersion,
            needed if needed <= version_numbers(env!("CARGO_PKG_VERSION")) => return,
            Some(_) => Fault::NeedsNewerVersion { version: version.to_owned() },
        };
        self.errors.push(fault.at(text.span));
    }

    fn outline(&mut self, layer: &Expr, block: &Block, span: Span) -> Option<Outline> {
        let layer = self.layer(layer);
        let settings = self.settings("outline", span, block);
        let [grow_x, grow_y] =
            self.optional(&settings, "grow", Self::axes).map_or([true, false], |a| *a);
        let step = self.optional(&settings, "step", Self::positive_length);
        Some(Outline { layer: layer?, grow_x, grow_y, step })
    }

    fn axes(&mut self, expr: &Expr) -> Option<[bool; 2]> {
        let items = if let ExprKind::List(items) = &expr.value {
            items
        } else {
            std::slice::from_ref(expr)
        };
        let mut axes = [false; 2];
        for item in items {
            axes[self.choice(item, "direction", &[("x", 0), ("y", 1)])?] = true;
        }
        Some(axes)
    }
}

/// Major, minor and patch; those left out are zero.
fn version_numbers(text: &str) -> Option<[u64; 3]> {
    let mut numbers = [0; 3];
    let release = text.split(['-', '+']).next()?;
    for (index, part) in release.split('.').enumerate() {
        *numbers.get_mut(index)? = part.parse().ok()?;
    }
    Some(numbers)
}
