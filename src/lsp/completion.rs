//! What may be typed next. The line at the cursor is seldom whole, so its words are read here.

use std::collections::BTreeMap;
use std::path::Path;

use lsp_types::{
    CompletionItem, CompletionItemKind as Kind, CompletionResponse, CompletionTextEdit,
    TextDocumentPositionParams, TextEdit,
};

use super::document::Document;
use super::uris::path_of;
use super::workspace::Workspace;
use crate::deck::vocabulary::{self, Takes};
use crate::deck::{self, Analysis, Mention, Owner, Role, paths, shipped};

pub(super) fn at(
    workspace: &Workspace,
    cursor: &TextDocumentPositionParams,
) -> Option<CompletionResponse> {
    let document = workspace.document(&path_of(&cursor.text_document.uri))?;
    let offset = document.offset(cursor.position);
    let line = document.text[..offset].rsplit('\n').next()?;
    let mut offers = Offers {
        analysis: workspace.analysis(&document.path),
        document: &document,
        offset,
        items: BTreeMap::new(),
    };
    let pieces = Vec::from_iter(line.split('"'));
    let typed = match pieces[..] {
        [head, file] if head.split_whitespace().last() == Some("include") => {
            offers.files(file);
            file
        }
        _ if pieces.len() % 2 == 0 || pieces.iter().step_by(2).any(|it| it.contains('#')) => {
            return None;
        }
        _ => offers.words(),
    };
    let range = document.range(&(offset - typed.len()..offset));
    let items = offers.items.into_iter().map(|(label, (kind, detail))| CompletionItem {
        text_edit: Some(CompletionTextEdit::Edit(TextEdit::new(range, label.clone()))),
        label,
        kind: Some(kind),
        detail,
        ..CompletionItem::default()
    });
    Some(CompletionResponse::Array(items.collect()))
}

struct Offers<'a> {
    analysis: Analysis,
    document: &'a Document,
    offset: usize,
    /// By label, the kind and the detail.
    items: BTreeMap<String, (Kind, Option<String>)>,
}

fn in_name(character: char) -> bool {
    character.is_alphanumeric() || "._-".contains(character)
}

/// The name that ends the text, which may be empty.
fn last_name(text: &str) -> &str {
    &text[text.trim_end_matches(in_name).len()..]
}

/// The latest statement or entry of the text, as far as it goes.
fn last_entry<'a>(text: &'a str, separators: &[char]) -> &'a str {
    text.rsplit(separators).next().unwrap_or(text).trim()
}

/// Whose settings stand inside the bracket that follows the text: as in `space`, or `fix stitch`.
fn owner_before(text: &str, is_brace: bool) -> String {
    let text = text.trim_end();
    if !is_brace {
        return last_name(text).into();
    }
    let entry = last_entry(text, &['\n', '{']);
    match Vec::from_iter(entry.split(|it: char| it.is_whitespace() || it == ','))[..] {
        [.., "fix", kind] => format!("fix {kind}"),
        _ => entry.split_whitespace().next().unwrap_or("").into(),
    }
}

impl<'a> Offers<'a> {
    fn add(&mut self, kind: Kind, words: impl IntoIterator<Item = impl Into<String>>) {
        words
            .into_iter()
            .for_each(|word| _ = self.items.entry(word.into()).or_insert((kind, None)));
    }

    fn add_calls(&mut self, calls: impl Iterator<Item = (&'static str, String)>) {
        self.items.extend(calls.map(|(name, usage)| (name.into(), (Kind::FUNCTION, Some(usage)))));
    }

    fn files(&mut self, typed: &str) {
        let (own, folder) = (&self.document.path, typed.rfind('/').map_or("", |at| &typed[..=at]));
        let beside =
            paths::decks_in(&own.parent().unwrap_or(Path::new("")).join(folder), 1).flatten();
        let beside = beside.filter(|it| it != own);
        self.add(
            Kind::FILE,
            beside.filter_map(|it| Some(format!("{folder}{}", it.file_name()?.to_str()?))),
        );
        self.add(Kind::MODULE, shipped::all().map(|it| it.0));
    }

    /// Gives the word that is being typed.
    fn words(&mut self) -> &'a str {
        let text = &self.document.text[..self.offset];
        let typed = last_name(text);
        let before = &text[..text.len() - typed.len()];
        let open = deck::open_brackets(before).pop();
        let is_brace = open.is_none_or(|at| before[at..].starts_with('{'));
        let owner = open.map_or(String::new(), |at| owner_before(&before[..at], is_brace));
        let is_block = is_brace && vocabulary::keys(&owner).next().is_some();
        let inside = &before[open.map_or(0, |at| at + 1)..];
        let entry = last_entry(inside, if is_brace && !is_block { &['\n'] } else { &['\n', ','] });
        let keyword = if is_brace && !is_block { entry.split_whitespace().next() } else { None };
        let key = entry.strip_suffix('=').map(str::trim_end);
        let unit = typed.trim_start_matches(|it: char| it.is_ascii_digit() || "-.".contains(it));

        if before.ends_with('$') {
            self.names(|it| !it.is_rule() && !it.is_layer() && it.template().is_none());
        } else if matches!(keyword, Some("breaks" | "passes" | "allows"))
            || owner == "mask" && inside.trim().is_empty()
        {
            self.globals(Mention::is_rule);
        } else if typed[..typed.len() - unit.len()].contains(|it: char| it.is_ascii_digit()) {
            self.add(Kind::UNIT, vocabulary::UNITS);
            return unit;
        } else if let Some(Takes::Words(words)) = key.and_then(|key| vocabulary::takes(&owner, key))
        {
            self.add(Kind::ENUM_MEMBER, words);
        } else if entry.is_empty() && is_block {
            self.add(Kind::PROPERTY, vocabulary::keys(&owner));
            self.add(Kind::KEYWORD, vocabulary::fixes(&owner).first().map(|_| "fix"));
        } else if entry == "fix" && is_block {
            self.add(Kind::ENUM_MEMBER, vocabulary::fixes(&owner));
        } else if entry.is_empty() && is_brace {
            self.add(Kind::KEYWORD, vocabulary::keywords());
        } else if keyword == Some("check") && entry.ends_with(':') {
            self.add_calls(vocabulary::measures());
        } else if keyword == Some("draw") && entry.contains(':') {
            self.add_calls(vocabulary::shapes());
        } else if entry == "use" {
            self.globals(|it| it.template().is_some_and(|(is_function, _)| !is_function));
        } else if !is_brace
            || !["let", "layer", "check", "template", "for", "group", "example"].contains(&entry)
        {
            self.values(&owner, entry, !is_brace && inside.contains(','));
        }
        typed
    }

    /// In an expression. `is_later` says that this is an argument, and not the first.
    fn values(&mut self, owner: &str, entry: &str, is_later: bool) {
        self.names(|it| !it.is_rule() && it.template().is_none_or(|(is_function, _)| is_function));
        self.add(Kind::FUNCTION, vocabulary::functions());
        if !entry.is_empty() {
            return self.add(Kind::OPERATOR, vocabulary::operators());
        }
        let template =
            self.analysis.globals.iter().find(|it| it.name == owner).and_then(Mention::template);
        let parameters =
            Vec::from_iter(template.iter().flat_map(|it| &it.1).map(|&it| it.to_owned()));
        self.add(Kind::PROPERTY, parameters);
        self.add(Kind::PROPERTY, vocabulary::keys(owner).filter(|_| is_later));
        match owner {
            "select" | "edges" | "corners" if is_later => {
                self.add(Kind::PROPERTY, vocabulary::properties())
            }
            "faults" => self.add_calls(vocabulary::measures()),
            _ => {}
        }
    }

    /// Those of the templates and loops around the cursor, and the deck's own.
    fn names(&mut self, wanted: impl Fn(&Mention) -> bool) {
        let (offset, symbols) = (self.offset, &self.document.symbols.all);
        let locals =
            symbols.iter().filter(|it| it.role == Role::Definition && it.owner != Owner::Deck);
        let locals = locals
            .filter(|it| it.range.end < offset && it.scope_end.is_some_and(|end| offset <= end));
        self.add(Kind::VARIABLE, locals.map(|it| &it.name));
        self.globals(wanted);
    }

    fn globals(&mut self, wanted: impl Fn(&Mention) -> bool) {
        for global in self.analysis.globals.iter().filter(|it| wanted(it)) {
            let place = self.analysis.place(global.definition);
            let is_later = place
                .is_some_and(|it| it.file == self.document.path && it.range.start >= self.offset);
            let kind = match global.template() {
                Some(_) => Kind::FUNCTION,
                None if global.is_layer() => Kind::VARIABLE,
                None => Kind::CONSTANT,
            };
            // One that has no meaning yet may be the very name that is being defined.
            if let Some((_, text)) = self.analysis.describe(global).filter(|_| !is_later) {
                let detail = text.lines().next().map(String::from);
                self.items.entry(global.name.clone()).or_insert((kind, detail));
            }
        }
    }
}
