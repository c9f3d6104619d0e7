//! Using a template, as statements or as a value.

use std::rc::Rc;

use super::Resolver;
use super::names::Meaning;
use crate::deck::error::Fault;
use crate::deck::syntax::tree::{Call, Template};
use crate::deck::{Span, Spanned, syntax};

impl Resolver {
    pub(super) fn use_template(&mut self, call: &Call, span: Span) {
        let done = self.expand(call, span, false, |this, at, text| {
            syntax::body(at, text, &mut this.errors).and_then(|body| this.run(&body))
        });
        self.names.incomplete |= done.is_none();
    }

    /// Whether the call is to a template, which hides any built-in function of its name.
    pub(super) fn calls_template(&self, call: &Call) -> bool {
        matches!(self.names.get(call.name.value), Some(Some(Meaning::Template(_)) | None))
    }

    pub(super) fn template_value(&mut self, call: &Call, span: Span) -> Option<Meaning> {
        let known = self.deck.layers.len();
        let value = self.expand(call, span, true, |this, at, text| {
            syntax::value(at, text, &mut this.errors).and_then(|value| this.value(&value))
        })?;
        if let Meaning::Layer(id) = value
            && id.index() >= known
        {
            let text = self.spelled_call(call);
            self.deck.layers.describe(id, text);
        }
        Some(value)
    }

    /// `work` is given the body's place and its text.
    fn expand<T>(
        &mut self,
        call: &Call,
        span: Span,
        is_function: bool,
        work: impl FnOnce(&mut Self, Span, &str) -> Option<T>,
    ) -> Option<T> {
        let template = self.template(call, is_function)?;
        let names =
            Vec::from_iter(template.parameters.iter().map(|it| Spanned::new(it.as_str(), it.span)));
        // Parameters after those given in order may be given by name.
        let (named, rest) = (&call.options.settings, names.get(call.operands.len()..));
        let by_name = |name: &Spanned<&str>| {
            named.iter().find(|it| it.key.value == name.value).map(|it| &it.value)
        };
        let rest = rest.filter(|rest| rest.len() == named.len());
        let Some(rest) = rest.and_then(|rest| rest.iter().map(by_name).collect::<Option<Vec<_>>>())
        else {
            let names = Vec::from_iter(names.iter().map(|name| name.value));
            let usage = format!("{}({})", call.name.value, names.join(", "));
            return self.report(Fault::WrongOperands { usage }.at(span));
        };
        let values = Vec::from_iter(call.operands.iter().chain(rest).map(|it| self.value(it)));
        let values = values.into_iter().collect::<Option<Vec<_>>>()?;
        let (locals, text) =
            (names.into_iter().zip(values), self.deck.sources.text(template.body).to_owned());
        self.in_scope(true, [span, template.body], locals, |this| work(this, template.body, &text))
    }

    fn template(&mut self, call: &Call, is_function: bool) -> Option<Rc<Template>> {
        let kinds = ["a template of statements", "a template with `=`, which gives a value"];
        let found = match self
            .look_up(&call.name, call.name.span, |it| matches!(it, Meaning::Template(_)))?
        {
            Meaning::Template(template) if template.is_function == is_function => {
                return Some(template);
            }
            Meaning::Template(template) => kinds[usize::from(template.is_function)],
            other => other.noun(),
        };
        self.wrong_type(kinds[usize::from(is_function)], found, call.name.span)
    }
}
