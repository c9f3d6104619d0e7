//! Renaming, in every deck that shares the name. What cannot be done safely is refused, with the reason.

use std::collections::BTreeMap;
use std::path::PathBuf;

use lsp_types::{
    PrepareRenameResponse, RenameParams, TextDocumentPositionParams, TextEdit, WorkspaceEdit,
};

use super::navigation::{Target, Uses};
use super::workspace::Workspace;
use crate::deck::{self, Analysis, Owner, Place, Role, Symbol, Symbols, shipped, vocabulary};

/// By file: what to replace and with what, in order.
type Edits = BTreeMap<PathBuf, Vec<(std::ops::Range<usize>, String)>>;

pub(super) fn prepare(
    workspace: &Workspace,
    cursor: &TextDocumentPositionParams,
) -> Result<PrepareRenameResponse, String> {
    let (target, _) = renamable(workspace, cursor)?;
    Ok(PrepareRenameResponse::Range(target.document.range(&target.symbol.range)))
}

pub(super) fn rename(
    workspace: &Workspace,
    params: &RenameParams,
) -> Result<WorkspaceEdit, String> {
    let (target, definitions) = renamable(workspace, &params.text_document_position)?;
    let (uses, new) = (target.uses(workspace, &definitions), params.new_name.as_str());
    if new == target.symbol.name {
        return Ok(WorkspaceEdit::default());
    }
    if !deck::is_name(new, uses.places.iter().any(|it| it.1 == Role::Rule)) {
        return Err(format!("`{new}` is no name, or is a reserved word"));
    }
    if let Some((place, why)) = hindrance(workspace, &target.symbol, &uses) {
        let line = workspace.location(&place).map_or(0, |it| it.range.start.line) + 1;
        return Err(format!("`{}` {why}, at {}:{line}", target.symbol.name, place.file.display()));
    }
    let mut edits = Edits::new();
    for (Place { file, range }, role) in uses.places {
        let is_plain =
            new.starts_with(char::is_alphabetic) && new.chars().all(char::is_alphanumeric);
        let text = if role == Role::Splice && !is_plain { format!("({new})") } else { new.into() };
        edits.entry(file).or_default().push((range, text));
    }
    edits.values_mut().for_each(|edits| edits.sort_by_key(|it| it.0.start));
    let renamed = Renamed { workspace, old: &target.symbol, new, edits: &edits };
    if uses.files.iter().any(|file| renamed.confuses(file)) || renamed.breaks_a_deck() {
        return Err(format!("`{new}` means something else already, or a deck would break"));
    }
    let changes = edits.into_iter().filter_map(|(file, edits)| {
        let document = workspace.document(&file)?;
        let edits =
            edits.into_iter().map(|(range, text)| TextEdit::new(document.range(&range), text));
        Some((workspace.uri(&file)?, edits.collect()))
    });
    Ok(WorkspaceEdit::new(changes.collect()))
}

/// With its definitions.
fn renamable(
    workspace: &Workspace,
    cursor: &TextDocumentPositionParams,
) -> Result<(Target, Vec<Place>), String> {
    let target = Target::at(workspace, cursor).ok_or("there is no name here")?;
    let (name, definitions) = (&target.symbol.name, target.definitions(workspace));
    let is_word = workspace.analysis_of(&target.place()).has_word_at(&target.place());
    if name.contains('$') || definitions.is_empty() || is_word {
        return Err(format!("`{name}` is not a name that a deck defines in so many letters"));
    }
    Ok((target, definitions))
}

/// A place where the name is, or may be, but cannot be changed.
fn hindrance(workspace: &Workspace, symbol: &Symbol, uses: &Uses) -> Option<(Place, &'static str)> {
    if let Some(it) = uses.places.iter().find(|it| shipped::full_name(&it.0.file).is_some()) {
        return Some((it.0.clone(), "is in a shipped deck"));
    }
    if let Some(place) = uses.spliced.first() {
        return Some((place.clone(), "is also spelled with a `$`"));
    }
    let (name, documents) = (&symbol.name, workspace.documents(&uses.files));
    let is_unread =
        |place: &Place| uses.analyses.iter().all(|it| it.mentions_at(place).next().is_none());
    let is_quoted =
        |text: &str| documents.iter().any(|it| it.text.contains(&format!("\"{text}\"")));
    for document in documents
        .iter()
        .filter(|it| !matches!(symbol.owner, Owner::Local(_)) || it.symbols.all.contains(symbol))
    {
        if let Some(range) =
            document.symbols.broken.iter().find(|&it| document.text[it.clone()].contains(name))
        {
            return Some((
                Place { file: document.path.clone(), range: range.clone() },
                "is in a line with a syntax error",
            ));
        }
        let spliced = document
            .symbols
            .all
            .iter()
            .filter(|it| it.role == Role::Use && symbol.owner == Owner::Deck);
        let mut spliced =
            spliced.filter(|it| may_spell(&it.name, name, is_quoted)).map(|it| document.place(it));
        if let Some(place) = spliced.find(is_unread) {
            return Some((place, "may also be spelled with a `$`, in a part that does not run"));
        }
    }
    let unread = uses.places.iter().find(|it| it.1 == Role::Use && is_unread(&it.0));
    let unread = unread.filter(|_| vocabulary::is_word(name))?;
    Some((unread.0.clone(), "may be a word of the language, in a part that does not run"))
}

/// Whether splices could make the name. One splice gives a number, or text that stands in quotes.
fn may_spell(written: &str, name: &str, is_quoted: impl Fn(&str) -> bool) -> bool {
    let (Some((head, _)), Some((_, last))) = (written.split_once('$'), written.rsplit_once('$'))
    else {
        return false;
    };
    let tail =
        last.rsplit_once(')').map_or(last.trim_start_matches(char::is_alphanumeric), |it| it.1);
    let made =
        name.strip_prefix(head).and_then(|it| it.strip_suffix(tail)).filter(|it| !it.is_empty());
    made.is_some_and(|it| {
        written.matches('$').count() > 1 || it.parse::<i64>().is_ok() || is_quoted(it)
    })
}

/// The workspace as it would be.
struct Renamed<'a> {
    workspace: &'a Workspace,
    old: &'a Symbol,
    new: &'a str,
    edits: &'a Edits,
}

impl Renamed<'_> {
    fn text(&self, file: &PathBuf) -> Option<String> {
        let mut text = self.workspace.document(file)?.text.clone();
        self.edits
            .get(file)?
            .iter()
            .rev()
            .for_each(|(range, new)| text.replace_range(range.clone(), new));
        Some(text)
    }

    /// Whether the file has the new name already, or any name in it would get another owner.
    fn confuses(&self, file: &PathBuf) -> bool {
        let Some(document) = self.workspace.document(file) else { return false };
        let (before, owner) = (&document.symbols.all, &self.old.owner);
        let is_near = !matches!(owner, Owner::Local(_)) || self.edits.contains_key(file);
        let is_taken = is_near
            && before
                .iter()
                .any(|it| it.name == self.new && it.owner == *owner && it.role.defines());
        let is_same = |(before, after): (&Symbol, &Symbol)| match (&before.owner, &after.owner) {
            (Owner::Named(_), Owner::Named(_)) => true,
            (before, after) => before == after,
        };
        let moves = |after: Symbols| {
            after.all.len() != before.len() || !before.iter().zip(&after.all).all(is_same)
        };
        is_taken || self.text(file).is_some_and(|text| moves(Symbols::of(&text)))
    }

    fn breaks_a_deck(&self) -> bool {
        let mut buffers = self.workspace.buffers();
        buffers.extend(
            self.edits.keys().filter_map(|file| Some((file.clone(), self.text(file)?.into()))),
        );
        self.workspace.with_includers(self.edits.keys().cloned()).iter().any(|deck| {
            let [before, after] =
                [self.workspace.buffers(), buffers.clone()].map(|it| Analysis::of(deck, it));
            after.error_count() > before.error_count()
                || after.words().len() != before.words().len()
                || after.unknown_names() == before.unknown_names()
                    && !self.keeps_meanings(&before, &after)
        })
    }

    /// Whether each name that is read, spliced or not, has the definition that it had.
    fn keeps_meanings(&self, before: &Analysis, after: &Analysis) -> bool {
        let definitions = |analysis: &Analysis| {
            let places = analysis.mentions().iter().filter_map(|it| analysis.place(it.definition));
            Vec::from_iter(places.map(|it| it.key()))
        };
        let moved = |(file, start): (PathBuf, usize)| {
            let earlier =
                self.edits.get(&file).into_iter().flatten().take_while(|it| it.0.end <= start);
            let start = earlier.fold(start, |at, (old, new)| at + new.len() - old.len());
            (file, start)
        };
        definitions(before).into_iter().map(moved).eq(definitions(after))
    }
}
