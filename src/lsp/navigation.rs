//! Where a name is defined, and where it is used.

use std::rc::Rc;

use lsp_types::{GotoDefinitionResponse, Location, ReferenceParams, TextDocumentPositionParams};

use super::document::Document;
use super::uris::path_of;
use super::workspace::{Files, Workspace};
use crate::deck::{Analysis, Owner, Place, Role, Symbol, vocabulary};

/// A name under the cursor.
pub(super) struct Target {
    pub document: Rc<Document>,
    pub symbol: Symbol,
}

/// A name wherever it is written out, in all the decks that share its definition.
pub(super) struct Uses {
    pub places: Vec<(Place, Role)>,
    /// Where splices made it.
    pub spliced: Vec<Place>,
    /// Every file of those decks, and each deck as it was read.
    pub files: Files,
    pub analyses: Vec<Analysis>,
}

impl Target {
    pub fn at(workspace: &Workspace, cursor: &TextDocumentPositionParams) -> Option<Self> {
        let document = workspace.document(&path_of(&cursor.text_document.uri))?;
        Some(Self { symbol: document.symbol_at(cursor.position)?.clone(), document })
    }

    pub fn place(&self) -> Place {
        self.document.place(&self.symbol)
    }

    /// The symbols of its name and owner in these files.
    fn namesakes(&self, workspace: &Workspace, files: &Files) -> Vec<(Place, Role)> {
        let Symbol { name, owner, .. } = &self.symbol;
        let mut documents = workspace.documents(files);
        documents.retain(|it| !matches!(owner, Owner::Local(_)) || it.path == self.document.path);
        let mut found = Vec::new();
        for document in documents {
            let same =
                document.symbols.all.iter().filter(|it| it.name == *name && it.owner == *owner);
            found.extend(same.map(|it| (document.place(it), it.role)));
        }
        // A layer may be called `holes`, and `holes(…)` is the function all the same.
        let is_function =
            vocabulary::is_built_in(name) && found.iter().all(|it| it.1 != Role::Template);
        found.retain(|it| it.1 != Role::BuiltIn && !(is_function && it.1 == Role::Call));
        found
    }

    /// Those that are written out. Each branch of an `if` may have one.
    pub fn definitions(&self, workspace: &Workspace) -> Vec<Place> {
        let among = |files: Files| {
            let mut found = self.namesakes(workspace, &workspace.with_included(files));
            let is_one = found.iter().any(|it| it.0 == self.place());
            found.retain(|it| is_one && it.1.defines());
            Some(Vec::from_iter(found.into_iter().map(|it| it.0))).filter(|it| !it.is_empty())
        };
        let own = [self.document.path.clone()];
        among(own.clone().into())
            .or_else(|| among(workspace.with_includers(own)))
            .unwrap_or_default()
    }

    /// What the resolver took it for, and failing that what the text says.
    pub fn definitions_in(&self, workspace: &Workspace, analysis: &Analysis) -> Vec<Place> {
        let mut spans = Vec::from_iter(analysis.mentions_at(&self.place()).map(|it| it.definition));
        spans.sort_unstable();
        spans.dedup();
        match spans.is_empty() && !analysis.has_word_at(&self.place()) {
            true => self.definitions(workspace),
            false => spans.into_iter().filter_map(|span| analysis.place(span)).collect(),
        }
    }

    pub fn uses(&self, workspace: &Workspace, definitions: &[Place]) -> Uses {
        let decks = workspace.with_includers(definitions.iter().map(|it| it.file.clone()));
        let analyses = Vec::from_iter(decks.iter().map(|it| Analysis::of(it, workspace.buffers())));
        let files = workspace.with_included(decks);
        let mut places = self.namesakes(workspace, &files);
        places.retain(|it| !analyses.iter().any(|analysis| analysis.has_word_at(&it.0)));
        let mut spliced = Vec::new();
        for analysis in &analyses {
            let made = analysis.mentions().iter().filter(|it| {
                it.name == self.symbol.name
                    && analysis.text(it.span).contains('$')
                    && analysis.place(it.definition).is_some_and(|at| definitions.contains(&at))
            });
            spliced.extend(made.filter_map(|it| analysis.place(it.span)));
        }
        spliced.sort_by_cached_key(Place::key);
        spliced.dedup();
        Uses { places, spliced, files, analyses }
    }
}

pub(super) fn definition(
    workspace: &Workspace,
    cursor: &TextDocumentPositionParams,
) -> Option<GotoDefinitionResponse> {
    let places = match Target::at(workspace, cursor) {
        Some(target) => target.definitions_in(workspace, &workspace.analysis_of(&target.place())),
        None => {
            let document = workspace.document(&path_of(&cursor.text_document.uri))?;
            let offset = document.offset(cursor.position);
            let index = document.symbols.includes.iter().position(|it| it.1.contains(&offset))?;
            vec![Place { file: document.includes[index].clone(), range: 0..0 }]
        }
    };
    Some(GotoDefinitionResponse::Array(
        places.iter().filter_map(|it| workspace.location(it)).collect(),
    ))
}

pub(super) fn references(workspace: &Workspace, params: &ReferenceParams) -> Option<Vec<Location>> {
    let target = Target::at(workspace, &params.text_document_position)?;
    let mut definitions = target.definitions(workspace);
    definitions.extend(target.definitions_in(workspace, &workspace.analysis_of(&target.place())));
    let Uses { places, spliced, .. } = target.uses(workspace, &definitions);
    let mut places = Vec::from_iter(places.into_iter().map(|it| it.0).chain(spliced));
    places.retain(|it| params.context.include_declaration || !definitions.contains(it));
    places.sort_by_cached_key(Place::key);
    Some(places.iter().filter_map(|it| workspace.location(it)).collect())
}
