//! The errors of each open file, and of what it includes.

use std::collections::BTreeMap;
use std::path::PathBuf;

use lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, PublishDiagnosticsParams, Uri,
};

use super::document::Document;
use super::workspace::Workspace;
use crate::deck::{Place, shipped};

type ByFile = BTreeMap<PathBuf, Vec<Diagnostic>>;

/// The files that the editor shows errors in.
#[derive(Default)]
pub(super) struct Published(BTreeMap<PathBuf, Uri>);

impl Published {
    /// What to send, now that something has changed.
    pub fn update(&mut self, workspace: &Workspace) -> Vec<PublishDiagnosticsParams> {
        let mut by_file =
            ByFile::from_iter(workspace.open.keys().map(|it| (it.clone(), Vec::new())));
        workspace.open.values().for_each(|open| add(workspace, &open.document, &mut by_file));
        let (mut before, mut all) = (std::mem::take(&mut self.0), Vec::new());
        for (file, diagnostics) in by_file {
            let Some(uri) = workspace.uri(&file) else { continue };
            let version = workspace.open.get(&file).map(|open| open.version);
            if before.get(&file) == Some(&uri) {
                before.remove(&file);
            }
            self.0.extend((!diagnostics.is_empty()).then(|| (file, uri.clone())));
            all.push(PublishDiagnosticsParams::new(uri, diagnostics, version));
        }
        let cleared =
            before.into_values().map(|uri| PublishDiagnosticsParams::new(uri, Vec::new(), None));
        cleared.chain(all).collect()
    }
}

fn add(workspace: &Workspace, document: &Document, by_file: &mut ByFile) {
    let analysis = workspace.analysis(&document.path);
    let start = Place { file: document.path.clone(), range: 0..0 };
    for (message, places, help) in analysis.errors.worded() {
        let places =
            Vec::from_iter(places.iter().filter_map(|it| Some((analysis.place(it.0)?, it.1))));
        let own = places.first().map_or(&start, |it| &it.0);
        let mut marks = vec![(own.clone(), format!("{message}\n{help}"))];
        if own.file != document.path {
            let here = places.iter().map(|it| it.0.clone()).find(|it| it.file == document.path);
            let Some(here) = here.or_else(|| include_of(workspace, document, own)) else {
                continue;
            };
            let name = own.file.file_name().unwrap_or_default().display();
            marks.push((here, format!("in {name}: {message}")));
        }
        for (place, message) in
            marks.into_iter().filter(|it| shipped::full_name(&it.0.file).is_none())
        {
            let related = places.iter().filter(|it| it.0 != place).filter_map(|(other, label)| {
                Some(DiagnosticRelatedInformation {
                    location: workspace.location(other)?,
                    message: (*label).into(),
                })
            });
            let diagnostic = Diagnostic {
                range: workspace.location(&place).map(|it| it.range).unwrap_or_default(),
                severity: Some(DiagnosticSeverity::ERROR),
                source: Some("psmdrc".into()),
                message,
                related_information: Some(related.collect()),
                ..Diagnostic::default()
            };
            let known = by_file.entry(place.file).or_default();
            if !known
                .iter()
                .any(|it| it.range == diagnostic.range && it.message == diagnostic.message)
            {
                known.push(diagnostic);
            }
        }
    }
}

/// The document's `include` that leads to this place. Examples need none, and give their start.
fn include_of(workspace: &Workspace, document: &Document, place: &Place) -> Option<Place> {
    let leads = |file: &PathBuf| workspace.with_included([file.clone()]).contains(&place.file);
    let include = document.symbols.includes.get(document.includes.iter().position(leads)?);
    Some(Place { file: document.path.clone(), range: include.map_or(0..0, |it| it.1.clone()) })
}
