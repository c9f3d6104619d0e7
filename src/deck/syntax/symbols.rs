//! The names in one file, and whose they are, as far as its text alone can tell.
//! Unlike the resolver, this also reads templates that are never used and branches that are not taken.

use std::ops::Range;

use pest::Parser;

use super::grammar::{self, Grammar, Pair, Rule};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Owner {
    Deck,
    /// A template, function, measure or block, by its word.
    Named(String),
    /// The nth loop or example of the file.
    Local(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Definition,
    Template,
    Rule,
    Use,
    /// As in `$n`, where it ends at the first character that is no letter or digit.
    Splice,
    /// Of a template or a function.
    Call,
    /// A measure, or the shape of an example.
    BuiltIn,
    /// Of a setting, an option or an argument.
    Key,
    Quantity,
}

impl Role {
    pub fn defines(self) -> bool {
        matches!(self, Self::Definition | Self::Template | Self::Rule)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Symbol {
    /// As written, splices and all.
    pub name: String,
    pub range: Range<usize>,
    pub role: Role,
    pub owner: Owner,
    /// Where the innermost template, loop or example around it ends.
    pub scope_end: Option<usize>,
}

#[derive(Default)]
pub(crate) struct Symbols {
    pub all: Vec<Symbol>,
    /// The file that each `include` names, and where.
    pub includes: Vec<(String, Range<usize>)>,
    /// The text that fits no statement, whose names are missing.
    pub broken: Vec<Range<usize>>,
}

impl Symbols {
    pub fn of(text: &str) -> Self {
        let mut walk = Walk::default();
        match grammar::whole(text) {
            Some(deck) => walk.pair(deck, ""),
            None => walk.found.broken.push(0..text.len()),
        }
        walk.found
    }
}

struct Scope {
    owner: Owner,
    end: usize,
    names: rustc_hash::FxHashSet<String>,
}

#[derive(Default)]
struct Walk {
    found: Symbols,
    scopes: Vec<Scope>,
    locals: usize,
    /// Where in the file the parsed text begins.
    offset: usize,
}

impl Walk {
    /// `block` is the word that owns the settings in it.
    fn pair(&mut self, pair: Pair, block: &str) {
        let (rule, text, range) = (pair.as_rule(), pair.as_str(), self.range(&pair));
        let is_name = |it: &Pair| matches!(it.as_rule(), Rule::name | Rule::rule_name);
        let (names, rest): (Vec<_>, Vec<_>) = pair.into_inner().partition(is_name);
        let first = names.first().map_or("", Pair::as_str);
        let fix = format!("fix {first}");
        let block = match rule {
            Rule::reference | Rule::usage | Rule::measure | Rule::shape => first,
            Rule::fix => &fix,
            Rule::expected => "breaks",
            Rule::arguments | Rule::block | Rule::fix_block | Rule::setting => block,
            _ => text.split(|it: char| !it.is_alphabetic() && it != '-').next().unwrap_or(""),
        };
        let role = match rule {
            Rule::template | Rule::function | Rule::for_loop | Rule::example => {
                let is_closed = rule == Rule::function || text.ends_with('}');
                let end = if is_closed { range.end } else { usize::MAX };
                return self.scope(rule, end, &names, rest);
            }
            Rule::quantity => return self.add(text, range, Role::Quantity, Owner::Deck),
            Rule::include => {
                let mut quoted = rest[0].as_str().chars();
                _ = (quoted.next(), quoted.next_back());
                return self.found.includes.push((quoted.as_str().into(), self.range(&rest[0])));
            }
            Rule::broken_key | Rule::broken_heading | Rule::broken_setting | Rule::broken_tail => {
                return self.found.broken.push(range);
            }
            Rule::constant | Rule::layer | Rule::optics => Some(Role::Definition),
            Rule::check | Rule::graph | Rule::routing => Some(Role::Rule),
            Rule::reference | Rule::usage if !rest.is_empty() => Some(Role::Call),
            Rule::reference | Rule::expected => Some(Role::Use),
            Rule::measure | Rule::shape => Some(Role::BuiltIn),
            Rule::setting => Some(Role::Key),
            _ => None,
        };
        // A value is read before its name is defined.
        rest.into_iter().for_each(|part| self.pair(part, block));
        names.iter().for_each(|name| self.name(name, role, block));
    }

    fn scope(&mut self, rule: Rule, end: usize, names: &[Pair], mut rest: Vec<Pair>) {
        let body = rest.pop().expect("the grammar requires a body");
        let (mut locals, mut owner) = (Vec::new(), Owner::Local(self.locals));
        self.locals += 1;
        match rule {
            Rule::example => self.name(&names[0], None, ""),
            Rule::for_loop => {
                locals = names.to_vec();
                rest.into_iter().for_each(|part| self.pair(part, ""));
            }
            _ => {
                self.name(&names[0], Some(Role::Template), "");
                owner = Owner::Named(names[0].as_str().into());
                locals.extend(rest[0].clone().into_inner().filter(|it| it.as_rule() == Rule::name));
            }
        }
        self.scopes.push(Scope { owner, end, names: Default::default() });
        locals.iter().for_each(|name| self.name(name, Some(Role::Definition), ""));
        self.pair(body, "");
        self.scopes.pop();
    }

    /// Without a role, only its splices count.
    fn name(&mut self, pair: &Pair, role: Option<Role>, block: &str) {
        let (name, range) = (pair.as_str(), self.range(pair));
        let mut rest = name;
        while let Some((_, splice)) = rest.split_once('$') {
            rest = &splice[self.splice(splice, range.end - splice.len())..];
        }
        let Some(role) = role else { return };
        let owner = match (role, self.scopes.last_mut()) {
            (Role::Key, _) => Owner::Named(block.into()),
            (Role::Definition, Some(scope)) if !name.contains('$') => {
                scope.names.insert(name.into());
                scope.owner.clone()
            }
            (Role::Use | Role::Call, _) => self.owner_of(name),
            _ => Owner::Deck,
        };
        self.add(name, range, role, owner);
    }

    /// `text` is all that follows a `$` in a name. Gives the length of the splice.
    fn splice(&mut self, text: &str, start: usize) -> usize {
        if let Some(inner) = text.strip_prefix('(').and_then(|it| it.split(')').next()) {
            let outer = std::mem::replace(&mut self.offset, start + 1);
            Grammar::parse(Rule::lone_value, inner)
                .into_iter()
                .flatten()
                .for_each(|it| self.pair(it, ""));
            self.offset = outer;
            return inner.len() + "()".len();
        }
        let name = text.split(|it: char| !it.is_alphanumeric()).next().unwrap_or(text);
        self.add(name, start..start + name.len(), Role::Splice, self.owner_of(name));
        name.len()
    }

    fn owner_of(&self, name: &str) -> Owner {
        let scope = self.scopes.iter().rfind(|scope| scope.names.contains(name));
        scope.map_or(Owner::Deck, |scope| scope.owner.clone())
    }

    fn add(&mut self, name: &str, range: Range<usize>, role: Role, owner: Owner) {
        let scope_end = self.scopes.last().map(|scope| scope.end);
        self.found.all.push(Symbol { name: name.into(), range, role, owner, scope_end });
    }

    fn range(&self, pair: &Pair) -> Range<usize> {
        self.offset + pair.as_span().start()..self.offset + pair.as_span().end()
    }
}
