//! `for`, `if` and `group`.

use super::Resolver;
use super::namespace::{Meaning, Scope};
use crate::deck::error::Fault;
use crate::deck::syntax::tree::{Body, Expr, Word};
use crate::deck::{Span, limits};

impl Resolver {
    /// Does the `work` of a body with local names. It fails if there is an error, which then points to `heading` too.
    pub(super) fn in_scope<'w, T>(
        &mut self,
        is_template: bool,
        [heading, body]: [Span; 2],
        locals: impl IntoIterator<Item = (Word<'w>, Meaning)>,
        work: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        if self.has_too_many_errors() {
            return None;
        }
        self.bytes_expanded += body.end - body.start;
        if self.bytes_expanded > limits::BYTES {
            return self.report(Fault::ExpandsTooFar.at(heading));
        }
        if self.names.scopes.len() >= limits::TEMPLATE_DEPTH {
            // Nothing more is expanded, since each way down would end here again.
            self.bytes_expanded += limits::BYTES;
            return self.report(Fault::TemplatesTooDeep.at(heading));
        }
        let known = self.errors.len();
        self.names.scopes.push(Scope { defined: Default::default(), is_template, heading });
        locals.into_iter().for_each(|(name, meaning)| _ = self.define(name, Some(meaning)));
        let result = work(self);
        self.names.scopes.pop();
        self.errors[known..].iter_mut().for_each(|error| error.used_at = Some(heading));
        result.filter(|_| self.errors.len() == known)
    }

    pub(super) fn for_loop(&mut self, names: &[Word], list: &Expr, body: &Body, heading: Span) {
        let is_whole = self.items(list).is_some_and(|items| {
            items.iter().all(|item| {
                let values = match (item, names.len()) {
                    (_, 1) => std::slice::from_ref(item),
                    (Meaning::List(values), count) if values.len() == count => values,
                    _ => {
                        let expected =
                            "a list of lists, each with a value for each name of the loop";
                        return self
                            .wrong_type::<()>(expected, "another list", list.span)
                            .is_some();
                    }
                };
                let locals = names.iter().copied().zip(values.iter().cloned());
                self.in_scope(false, [heading, body.span], locals, |this| this.run(body)).is_some()
            })
        });
        self.names.incomplete |= !is_whole;
    }

    pub(super) fn run(&mut self, body: &Body) -> Option<()> {
        self.statements(body);
        Some(())
    }

    pub(super) fn branches(&mut self, branches: &[(Option<Expr>, Body)]) {
        for (condition, body) in branches {
            match condition.as_ref().map_or(Some(true), |it| self.truth(it)) {
                Some(true) => return self.statements(body),
                Some(false) => {}
                None => return self.names.incomplete = true,
            }
        }
    }

    pub(super) fn group(&mut self, name: Word, body: &Body) {
        let name = self.spliced(name).unwrap_or_default();
        self.groups.push(name);
        self.statements(body);
        self.groups.pop();
    }
}
