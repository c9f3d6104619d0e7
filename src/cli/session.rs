//! The arguments that name a run's inputs, and loading what they name.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::output::Outputs;
use super::patterns::matching;
use super::{Failure, Terminal};
use crate::colour::{Method, Solver};
use crate::db::{self, CellId, Layout, LayoutError, Limits, Wanted};
use crate::deck::{Deck, DeckErrors, Rule};
use crate::engine::{self, Given, MaskFile, PassError, Settings, Share, Tiling};
use crate::findings::Findings;
use crate::report::{deck_error, deck_errors};

#[derive(clap::Args)]
pub(super) struct DeckArgs {
    /// The rule deck: a file, or a shipped one such as @freepdk45/drc
    #[arg(value_hint = clap::ValueHint::FilePath)]
    deck: PathBuf,
    /// Override a `let` of the deck
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=VALUE, such as B=90nm")?;
    Ok((name.trim().into(), value.trim().into()))
}

impl DeckArgs {
    pub fn load(&self) -> Result<Deck, Failure> {
        self.load_by(Deck::load)
    }

    /// `read` is given the path, and the values of `--set`.
    pub fn load_by<T>(
        &self,
        read: impl FnOnce(&Path, &[(String, String)]) -> Result<T, DeckErrors>,
    ) -> Result<T, Failure> {
        read(&self.deck, &self.set).map_err(|errors| Failure(deck_errors(&errors, true)))
    }

    pub fn path(&self) -> &Path {
        &self.deck
    }
}

#[derive(clap::Args)]
pub(super) struct Inputs {
    #[command(flatten)]
    pub deck: DeckArgs,
    /// The layout: GDSII or OASIS, plain or gzipped
    #[arg(value_hint = clap::ValueHint::FilePath)]
    pub layout: PathBuf,
    /// Take the cells that match, top or not [default: every top cell]
    #[arg(long, value_name = "GLOB")]
    pub cell: Vec<String>,
    /// Run only the rules that match
    #[arg(long, value_name = "RULE")]
    pub only: Vec<String>,
    /// Leave out the rules that match
    #[arg(long, value_name = "RULE")]
    skip: Vec<String>,
    /// Colour by one of the published methods in place of the exact one
    #[arg(long, value_name = "METHOD", default_value = "exact", value_parser = method())]
    solver: Method,
    /// How much work to spend on closing the gap to the lower bound
    #[arg(long, value_name = "N", default_value_t = Solver::default().effort)]
    effort: u32,
    /// Refuse a cell that flattens to more shapes than this
    #[arg(long, value_name = "N", default_value_t = Limits::default().shapes, value_parser = clap::value_parser!(u64).range(..=Limits::MOST_SHAPES))]
    max_shapes: u64,
    /// Refuse a layout that is larger than this once uncompressed
    #[arg(long, value_name = "N", default_value_t = Limits::default().bytes)]
    max_bytes: u64,
    /// Cut a cell into tiles of about this many shapes, even where that does not pay [default: by the cell's size]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=Limits::MOST_SHAPES))]
    tile_shapes: Option<u64>,
}

fn method() -> impl TypedValueParser<Value = Method> {
    let named = |name: String| {
        Method::ALL.into_iter().find(|method| method.name() == name).unwrap_or_default()
    };
    PossibleValuesParser::new(Method::ALL.map(|method| method.name())).map(named)
}

/// A run whose deck has been read.
pub(super) struct Session<'a> {
    pub inputs: &'a Inputs,
    pub terminal: &'a Terminal,
    pub deck: Deck,
    /// The masks, abstracts or design that the run is given, if any.
    pub given: Option<&'a Path>,
    pub share: Share<'a>,
    /// How many errors of a kind the outputs will ask for, if not all.
    pub asked: Option<usize>,
}

impl<'a> Session<'a> {
    pub fn open(inputs: &'a Inputs, terminal: &'a Terminal) -> Result<Self, Failure> {
        Ok(Self {
            inputs,
            terminal,
            deck: inputs.deck.load()?,
            given: None,
            share: Share::All,
            asked: None,
        })
    }

    pub fn outputs(&self) -> Outputs {
        Outputs::beside(
            self.deck.sources.paths().chain([self.inputs.layout.as_path()]).chain(self.given),
        )
    }

    /// The rules that `--only` and `--skip` leave, which may be none.
    pub fn chosen_rules(&self) -> Result<Vec<&Rule>, Failure> {
        let rules = &self.deck.rules;
        let groups = BTreeSet::from_iter(rules.iter().flat_map(|rule| &rule.groups));
        let names =
            Vec::from_iter(rules.iter().map(|rule| &rule.name).chain(groups).map(String::as_str));
        let (only, skip) = (
            matching("--only", &self.inputs.only, "rule", &names)?,
            matching("--skip", &self.inputs.skip, "rule", &names)?,
        );
        let [only, skip] = [only, skip].map(|flags| {
            let named =
                BTreeSet::from_iter(names.iter().zip(flags).filter(|it| it.1).map(|it| *it.0));
            move |rule: &Rule| {
                rule.groups.iter().chain([&rule.name]).any(|it| named.contains(it.as_str()))
            }
        });
        Ok(rules
            .iter()
            .filter(|rule| (self.inputs.only.is_empty() || only(rule)) && !skip(rule))
            .collect())
    }

    /// The chosen rules. A run of none would look like a pass, so it is refused.
    pub fn rules(&self) -> Result<Vec<&Rule>, Failure> {
        let why = if self.deck.rules.is_empty() {
            "the deck has no check and no conflict graph"
        } else {
            "--only and --skip leave no rule to run"
        };
        Some(self.chosen_rules()?)
            .filter(|rules| !rules.is_empty())
            .ok_or_else(|| Failure::in_file(&self.inputs.deck.deck, why))
    }

    /// The cells that `--cell` names or else the top cells, in the order of their names.
    pub fn cells(&self, layout: &Layout) -> Result<Vec<CellId>, Failure> {
        let names: Vec<&str> = layout.cells.iter().map(|cell| cell.name.as_str()).collect();
        let named = matching("--cell", &self.inputs.cell, "cell", &names)?;
        let mut cells: Vec<CellId> = if self.inputs.cell.is_empty() {
            layout.top_cells().collect()
        } else {
            layout.cell_ids().filter(|&cell| named[cell]).collect()
        };
        cells.sort_by_key(|&cell| names[cell]);
        Ok(cells)
    }

    /// All that a tile's result rests on, beside the layout's bytes and the program.
    pub fn terms(&self, rules: &[&Rule]) -> String {
        let Inputs { deck, cell, solver, effort, tile_shapes, .. } = self.inputs;
        let rules = Vec::from_iter(rules.iter().map(|rule| &rule.name));
        let texts = Vec::from_iter(self.deck.sources.texts());
        format!("{:?}", (texts, &deck.set, rules, cell, solver, effort, tile_shapes))
    }

    pub fn limits(&self) -> Limits {
        Limits { bytes: self.inputs.max_bytes, shapes: self.inputs.max_shapes }
    }

    pub fn read_layout(&self, wanted: &Wanted) -> Result<Layout, Failure> {
        self.read(&self.inputs.layout, wanted)
    }

    fn read(&self, path: &Path, wanted: &Wanted) -> Result<Layout, Failure> {
        self.terminal.progress.stage("reading", 1);
        let source = db::open(path).map_err(LayoutError::from);
        let layout = source.and_then(|source| Layout::read(source, wanted, self.limits()));
        self.terminal.progress.step("reading");
        layout.map_err(|error| Failure::in_file(path, error))
    }

    /// The given masks, which must be in the layout's unit, and be those of one of the cells at least.
    pub fn read_masks(
        &self,
        layout: &Layout,
        cells: &[CellId],
        rules: &[&Rule],
    ) -> Result<Option<MaskFile>, Failure> {
        let Some(path) = self.given else { return Ok(None) };
        let named = self.deck.graphs_under(rules.iter().flat_map(|rule| rule.layers()));
        let graphs = rules.iter().chain(&named).filter_map(|rule| rule.colouring());
        let layers: Vec<_> = graphs.flat_map(|graph| graph.written()).collect();
        let masks = self.read(path, &Wanted::Only(layers.iter().map(|&it| it.into()).collect()))?;
        let [theirs, ours] = [&masks, layout].map(|it| it.unit);
        if theirs.nanometres() != ours.nanometres() {
            let [theirs, ours] = [theirs, ours].map(|unit| unit.to_nanometres(1.0));
            return Err(Failure::in_file(
                path,
                format!("has a database unit of {theirs}nm, but the layout has {ours}nm"),
            ));
        }
        let masks = MaskFile::new(masks);
        if !cells.iter().any(|&cell| masks.has(&layout.cells[cell].name)) {
            let name = cells.first().map_or("", |&cell| &layout.cells[cell].name);
            return Err(Failure::in_file(
                path,
                format!("has none of the cells to be checked, such as {name}"),
            ));
        }
        Ok(Some(masks))
    }

    pub fn settings(&self, layout: &Layout) -> Settings<'_> {
        Settings {
            deck: &self.deck,
            unit: layout.unit,
            solver: Solver { method: self.inputs.solver, effort: self.inputs.effort },
            given: Given::Nothing,
            surroundings: Default::default(),
            tiling: Tiling {
                shapes: self.inputs.tile_shapes,
                share: self.share,
                asked: self.asked,
            },
        }
    }

    pub fn check<'s>(
        &'s self,
        layout: &'s Layout,
        cells: &[CellId],
        rules: &[&'s Rule],
    ) -> Result<Findings<'s>, Failure> {
        self.check_given(Given::Nothing, layout, cells, rules)
    }

    pub fn check_given<'s>(
        &'s self,
        given: Given<'s>,
        layout: &'s Layout,
        cells: &[CellId],
        rules: &[&'s Rule],
    ) -> Result<Findings<'s>, Failure> {
        let progress = &self.terminal.progress;
        progress.stage("checking", cells.len() * rules.len());
        engine::check_cells(
            Settings { given, ..self.settings(layout) },
            layout,
            cells,
            rules,
            &|rule| match rule.tiles {
                Some([all, kinds]) => {
                    progress.step(&format!("{}, in {all} tiles, {kinds} different", rule.name))
                }
                None => progress.step(rule.name),
            },
        )
        .map_err(|error| self.pass_failure(error))
    }

    pub fn layout_failure(&self, error: LayoutError) -> Failure {
        Failure::in_file(&self.inputs.layout, error)
    }

    pub fn pass_failure(&self, error: PassError) -> Failure {
        match error {
            PassError::Layout(error) => self.layout_failure(error),
            PassError::Masks(error) => {
                Failure::in_file(self.given.unwrap_or(&self.inputs.layout), error)
            }
            PassError::Deck { span, message } => Failure(deck_error(
                &message,
                &[(span, "asked for here")],
                None,
                &self.deck.sources,
                true,
            )),
        }
    }
}
