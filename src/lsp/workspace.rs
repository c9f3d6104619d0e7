//! The files that the editor has open, those on disk around them, and which includes which.

use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;

use lsp_types::{InitializeParams, Location, Uri};

use super::document::Document;
use super::uris::{Copies, path_of};
use crate::deck::{self, Analysis, Buffers, Place, paths};

pub(super) type Files = BTreeSet<PathBuf>;

pub(super) struct Open {
    pub uri: Uri,
    pub version: i32,
    pub document: Rc<Document>,
}

/// A file's size and time, by which a change on disk shows.
type Stamp = Option<(u64, SystemTime)>;

/// Every path here is a real one.
#[derive(Default)]
pub(super) struct Workspace {
    pub open: BTreeMap<PathBuf, Open>,
    folders: Vec<PathBuf>,
    /// The decks in the folders, and beside each open file.
    decks: OnceCell<Files>,
    saved: RefCell<BTreeMap<PathBuf, (Stamp, Rc<Document>)>>,
    copies: Copies,
}

impl Workspace {
    pub fn new(params: &InitializeParams) -> Self {
        let folders = params.workspace_folders.iter().flatten().map(|folder| &folder.uri);
        #[expect(deprecated, reason = "it is all that some editors send")]
        let folders = Files::from_iter(folders.chain(&params.root_uri).map(path_of));
        Self { folders: folders.into_iter().collect(), ..Self::default() }
    }

    pub fn set(&mut self, uri: Uri, version: i32, text: &str) {
        let document = Rc::new(Document::new(&path_of(&uri), text));
        self.open.insert(document.path.clone(), Open { uri, version, document });
    }

    pub fn close(&mut self, uri: &Uri) {
        self.open.remove(&path_of(uri));
    }

    /// Files may have come or gone.
    pub fn look_again(&mut self) {
        self.decks.take();
    }

    /// As the editor has it, or else as it is saved.
    pub fn document(&self, path: &Path) -> Option<Rc<Document>> {
        if let Some(open) = self.open.get(path) {
            return Some(open.document.clone());
        }
        let stamp = path.metadata().ok().and_then(|it| Some((it.len(), it.modified().ok()?)));
        let mut saved = self.saved.borrow_mut();
        if saved.get(path).is_none_or(|known| known.0 != stamp) {
            saved
                .insert(path.into(), (stamp, Document::new(path, &deck::read_alone(path)?).into()));
        }
        Some(saved[path].1.clone())
    }

    pub fn documents(&self, files: &Files) -> Vec<Rc<Document>> {
        files.iter().filter_map(|file| self.document(file)).collect()
    }

    pub fn uri(&self, path: &Path) -> Option<Uri> {
        self.open.get(path).map(|open| open.uri.clone()).or_else(|| self.copies.uri(path))
    }

    pub fn location(&self, Place { file, range }: &Place) -> Option<Location> {
        Some(Location::new(self.uri(file)?, self.document(file)?.range(range)))
    }

    pub fn buffers(&self) -> Buffers {
        self.open.iter().map(|(path, open)| (path.clone(), open.document.written.clone())).collect()
    }

    /// These files and all that they include, in any branch.
    pub fn with_included(&self, files: impl IntoIterator<Item = PathBuf>) -> Files {
        closure(files, |file| self.document(file).map(|it| it.includes.clone()).unwrap_or_default())
    }

    /// These files and all that include one of them.
    pub fn with_includers(&self, files: impl IntoIterator<Item = PathBuf>) -> Files {
        let decks = self.decks.get_or_init(|| self.find_decks());
        let all =
            self.documents(&self.with_included(decks.iter().chain(self.open.keys()).cloned()));
        let includers = |file: &PathBuf| {
            all.iter().filter(|it| it.includes.contains(file)).map(|it| it.path.clone()).collect()
        };
        closure(files, includers)
    }

    fn find_decks(&self) -> Files {
        let beside = Files::from_iter(
            self.open.keys().flat_map(|it| it.ancestors().skip(1).take(2)).map(Into::into),
        );
        let folders =
            self.folders.iter().map(|it| (it, usize::MAX)).chain(beside.iter().map(|it| (it, 1)));
        folders
            .flat_map(|(folder, depth)| paths::decks_in(folder, depth).flatten())
            .map(|it| paths::real(&it))
            .collect()
    }

    /// The file as a part of each deck that reads it, the smallest deck first.
    pub fn analyses_above(&self, file: &Path) -> impl Iterator<Item = Analysis> {
        let mut decks = Vec::from_iter(self.with_includers([file.into()]));
        decks.retain(|deck| deck != file);
        decks.sort_by_cached_key(|deck| self.with_included([deck.clone()]).len());
        decks
            .into_iter()
            .map(|deck| Analysis::of(&deck, self.buffers()))
            .filter(move |it| it.reads(file))
    }

    /// The file alone, unless it needs names from a deck that includes it.
    pub fn analysis(&self, file: &Path) -> Analysis {
        /// So that a slip in a file that every deck includes does not run them all, on each keystroke.
        const TRIED: usize = 3;
        let alone = Analysis::of(file, self.buffers());
        if alone.unknown_names() == 0 {
            return alone;
        }
        let better = |best: Analysis, it: Analysis| {
            if it.unknown_names() < best.unknown_names() { it } else { best }
        };
        self.analyses_above(file).take(TRIED).fold(alone, better)
    }

    /// One in which the name at this place was read, if there is any.
    pub fn analysis_of(&self, place: &Place) -> Analysis {
        let (own, has_read) = (self.analysis(&place.file), |it: &Analysis| {
            it.mentions_at(place).next().is_some() || it.has_word_at(place)
        });
        if has_read(&own) {
            own
        } else {
            self.analyses_above(&place.file).find(has_read).unwrap_or(own)
        }
    }
}

fn closure(
    start: impl IntoIterator<Item = PathBuf>,
    next: impl Fn(&PathBuf) -> Vec<PathBuf>,
) -> Files {
    let (mut waiting, mut found) = (Vec::from_iter(start), Files::new());
    while let Some(file) = waiting.pop() {
        if !found.contains(&file) {
            waiting.extend(next(&file));
            found.insert(file);
        }
    }
    found
}
