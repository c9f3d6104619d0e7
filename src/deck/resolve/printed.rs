//! The layer function `printed`.

use super::Resolver;
use super::names::Meaning;
use super::settings::Settings;
use crate::deck::error::Fault;
use crate::deck::syntax::tree::{Call, Expr, ExprKind};
use crate::deck::{LayerId, LayerOp, Printing, Span, Spanned, Window};

impl Resolver {
    pub(super) fn printed(&mut self, call: &Call, options: &Settings) -> Option<LayerOp> {
        let [subject, optics] =
            self.exactly(call, "printed(layer or graph, optics)", options.heading)?;
        let opaque = self.optional(options, "opaque", Self::flag);
        let choices =
            [("nominal", Window::Nominal), ("inner", Window::Inner), ("outer", Window::Outer)];
        let window =
            self.optional(options, "window", |this, word| this.choice(word, "window", &choices));
        let named = self.named_optics(optics)?;
        let optics = self
            .deck
            .optics
            .iter()
            .rposition(|it| it.span == named.span && it.name == named.name)?;
        let (masks, graph, is_dark) = if !self.names_a_rule(subject)? {
            (vec![self.layer(subject)?], None, opaque.is_some_and(|it| *it))
        } else if let Some(opaque) = opaque {
            return self.report(
                Fault::Needs { what: "`opaque`", needs: "a layer in place of the graph" }
                    .at(opaque.span),
            );
        } else {
            let (rule, count) = self.named_graph(subject)?;
            let trim = self.deck.rules[rule].colouring()?.process.shifters().map(|it| it.trim);
            if matches!(trim, Some(None)) {
                let fault = Fault::Needs {
                    what: "printing a `bright-field` graph",
                    needs: "its `trim` mask",
                };
                return self.report(fault.at(subject.span));
            }
            let masks = (0..count).map(|nth| {
                let text = format!("mask({}, {})", self.deck.rules[rule].name, nth + 1);
                let id = self.deck.layers.intern(LayerOp::Mask { rule, nth }, text, subject.span);
                self.deck.layers.add_operands(id, self.deck.rules[rule].layers());
                id
            });
            (masks.collect(), Some(rule), trim.is_some())
        };
        let window = window.map_or(Window::Nominal, |it| *it);
        Some(LayerOp::Printed(Box::new(Printing { masks, graph, optics, is_dark, window })))
    }

    fn names_a_rule(&mut self, expr: &Expr) -> Option<bool> {
        let ExprKind::Name(name) = expr.value else { return Some(false) };
        let name = self.spliced(Spanned::new(name, expr.span))?;
        Some(matches!(self.names.get(&name), Some(Some(Meaning::Rule))))
    }

    /// The least and the most that a print becomes within the process window.
    pub(super) fn extremes_of(&mut self, print: LayerId, span: Span) -> Option<[LayerId; 2]> {
        let LayerOp::Printed(printing) = self.deck.layers[print].op.clone() else {
            return self.wrong_type(
                "`printed(…)` as the second operand",
                "another expression",
                span,
            );
        };
        let optics = &self.deck.optics[printing.optics];
        if printing.window != Window::Nominal
            || optics.focus_tolerance + optics.dose_tolerance == 0.into()
        {
            return Some([print; 2]);
        }
        Some([(Window::Inner, "least"), (Window::Outer, "most")].map(|(window, word)| {
            let text = format!("the {word} of {}", self.deck.layers[print].name);
            self.deck.layers.intern(
                LayerOp::Printed(Box::new(Printing { window, ..(*printing).clone() })),
                text,
                span,
            )
        }))
    }
}
