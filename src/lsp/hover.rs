//! What a name, a setting or a quantity stands for.

use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind, TextDocumentPositionParams};

use super::navigation::Target;
use super::workspace::Workspace;
use crate::deck::vocabulary::{self, Takes};
use crate::deck::{Owner, Place, Role};
use crate::report::printable;

/// A name in a template or a loop has a value for each pass.
const VALUES: usize = 12;

pub(super) fn at(workspace: &Workspace, cursor: &TextDocumentPositionParams) -> Option<Hover> {
    let target = Target::at(workspace, cursor)?;
    let lines = match target.symbol.role {
        Role::Quantity => vocabulary::quantity(&target.symbol.name)
            .map(|(noun, text)| vec![format!("{text}  # {noun}")]),
        Role::BuiltIn => of_language(&target),
        Role::Key => of_language(&target).or_else(|| of_deck(workspace, &target)),
        _ => of_deck(workspace, &target).or_else(|| of_language(&target)),
    };
    // All of it is one block of code, so that nothing in a deck is taken for markup.
    let text = Vec::from_iter(lines?.iter().flat_map(|it| it.lines()).map(printable)).join("\n");
    let fence = "`".repeat(3.max(1 + text.split(|it| it != '`').map(str::len).max().unwrap_or(0)));
    let value = format!("{fence}psmdrc\n{text}\n{fence}");
    Some(Hover {
        contents: HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value }),
        range: Some(target.document.range(&target.symbol.range)),
    })
}

fn of_deck(workspace: &Workspace, target: &Target) -> Option<Vec<String>> {
    let analysis = workspace.analysis_of(&target.place());
    let definitions = target.definitions_in(workspace, &analysis);
    let (mut lines, mut values) = (comments_above(workspace, definitions.first()?), Vec::new());
    let mut mentions = Vec::from_iter(analysis.mentions_at(&target.place()));
    if mentions.is_empty() {
        mentions.extend(definitions.iter().flat_map(|it| analysis.mentions_at(it)));
    }
    for (noun, text) in mentions.into_iter().filter_map(|it| analysis.describe(it)) {
        let value = format!("{text}  # {noun}");
        if values.len() == VALUES && !values.contains(&value) {
            values.push("# and more".into());
            break;
        } else if !values.contains(&value) {
            values.push(value);
        }
    }
    if values.is_empty() {
        values.push(format!(
            "{}  # has no value, as its definition fails or does not run",
            target.symbol.name
        ));
    }
    lines.append(&mut values);
    Some(lines)
}

/// The lines of comment that end just above a definition.
fn comments_above(workspace: &Workspace, definition: &Place) -> Vec<String> {
    let Some(document) = workspace.document(&definition.file) else { return Vec::new() };
    let above = document
        .text
        .get(..definition.range.start)
        .unwrap_or("")
        .rsplit('\n')
        .skip(1)
        .map(str::trim);
    let mut comments =
        Vec::from_iter(above.take_while(|line| line.starts_with('#')).map(String::from));
    comments.reverse();
    comments
}

fn of_language(target: &Target) -> Option<Vec<String>> {
    let name = target.symbol.name.as_str();
    if let (Role::Key, Owner::Named(owner)) = (target.symbol.role, &target.symbol.owner) {
        vocabulary::keys(owner).find(|&key| key == name)?;
        let takes = match vocabulary::takes(owner, name) {
            Some(Takes::Words(words)) => format!("; takes {}", words.join(", ")),
            Some(Takes::Value(noun)) => format!("; takes {noun}"),
            None => String::new(),
        };
        return Some(vec![format!("{name}  # a setting of `{owner}`{takes}")]);
    }
    let function = vocabulary::functions().map(|it| (it, format!("{it}(…)  # a function")));
    let function = function.filter(|_| target.symbol.role == Role::Call);
    let usage = function
        .chain(vocabulary::measures())
        .chain(vocabulary::shapes())
        .find(|it| it.0 == name)?
        .1;
    let options = Vec::from_iter(vocabulary::keys(name));
    let options = (!options.is_empty()).then(|| format!("# options: {}", options.join(", ")));
    Some([usage].into_iter().chain(options).collect())
}
