//! Repairs the cells of a file, each once, children before their parents.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::sync::Arc;

use super::abstracts::Abstract;
use super::audit::{self, Audit, Harm};
use super::block;
use super::cell::{self, Change};
use super::drawing::{Drawing, Scope, outline};
use super::elements;
use super::lef_layers;
use super::limits::Abstracted;
use super::parents::{self, Movements, Outlines, Room, Shifts};
use crate::db::lef::{Lef, Macro, Replacement};
use crate::db::{CellId, Layout, LayoutError};
use crate::definitions::own_outline;
use crate::engine::{Context, PassError, Settings, Surroundings};
use crate::findings::{Blocked, Repair, Severity};
use crate::geometry::Rect;
use crate::threads;

/// A cell that flattens to more shapes than this is repaired in windows.
const MOST_SHAPES: u64 = 20_000;

/// A layout, as the repairs so far have left it. Cells keep their ids.
pub(crate) struct Library<'a> {
    pub layout: Arc<Layout>,
    original: Arc<Layout>,
    pub repairs: BTreeMap<CellId, Repair>,
    /// The cells that are to become placeable, and the colours of their rails.
    pub rows: (BTreeSet<CellId>, Surroundings<'a>),
    /// Its macros' pins are kept.
    pub lef: Option<&'a Lef>,
    /// Those of the cells that have a macro.
    changes: BTreeMap<CellId, Change>,
    settings: Settings<'a>,
}

type Attempt = (Repair, Option<Change>);

/// A parent that cannot follow, why not, and where if that is known.
type Objection = (CellId, String, Vec<Rect>);

/// What a level's repairs mean for the cells above.
#[derive(Default)]
struct Following {
    /// Every cell above a changed one, children first.
    parents: Vec<CellId>,
    /// For those that need any.
    shifts: BTreeMap<CellId, Shifts>,
    /// The first that has no room.
    cramped: Option<Objection>,
}

impl<'a> Library<'a> {
    /// The layout must have all its layers.
    pub fn new(settings: Settings<'a>, layout: Arc<Layout>) -> Self {
        let (repairs, rows, changes) = Default::default();
        Self { original: layout.clone(), layout, repairs, rows, lef: None, changes, settings }
    }

    fn macros(&self, cell: CellId) -> impl Iterator<Item = (&'a Lef, &'a Macro)> {
        let name = &self.layout.cells[cell].name;
        let macros =
            self.lef.into_iter().flat_map(|lef| lef.macros.iter().map(move |own| (lef, own)));
        macros.filter(move |it| it.1.cell == *name)
    }

    /// What the cell's macros ask of a repair. The inner error says why one could not follow any.
    fn abstracted(&self, cell: CellId) -> Result<Result<Abstracted, String>, PassError> {
        let (settings, mut abstracted) = (self.settings, Abstracted::default());
        for (lef, own) in self.macros(cell) {
            let Some(outline) = own_outline(settings, &self.original, cell)? else {
                return Ok(Err("it has no outline, to which its LEF macro could be fitted".into()));
            };
            let own = Abstract { settings, lef, own, outline };
            let drawn = Context::of_cell(settings, &self.original, cell);
            if let Some(objection) = own.objection(&drawn)? {
                return Ok(Err(objection));
            }
            abstracted.pins.extend(own.pins()?);
            abstracted.unnamed = lef_layers::unnamed(settings.deck, lef);
        }
        Ok(Ok(abstracted))
    }

    /// What makes the macros follow their cells. The inner error names a cell whose macro cannot.
    pub fn followed_abstracts(&self) -> Result<Result<Vec<Replacement>, &str>, PassError> {
        let mut all = Vec::new();
        for (&cell, repair) in &self.repairs {
            for (lef, own) in self.macros(cell) {
                if !repair.repaired_below.is_empty() {
                    return Ok(Err(&self.layout.cells[cell].name));
                }
                let Some(change) = self.changes.get(&cell) else { continue };
                let settings = self.settings;
                let [old, new] =
                    [&self.original, &self.layout].map(|it| own_outline(settings, it, cell));
                let (outline, now) =
                    old?.zip(new?).expect("a cell with a macro changes only if it has an outline");
                all.extend(
                    Abstract { settings, lef, own, outline }.followed(change.each_ref(), now)?,
                );
            }
        }
        Ok(Ok(all))
    }

    /// The cells and all below them, in levels: a cell's children are on earlier levels.
    pub fn levels(&self, cells: &[CellId]) -> Vec<Vec<CellId>> {
        let (wanted, mut heights) =
            (self.with_descendants(cells), vec![0; self.layout.cells.len()]);
        let mut levels: Vec<Vec<CellId>> = Vec::new();
        for &cell in self.layout.bottom_up.iter().filter(|cell| wanted.contains(cell)) {
            let below =
                self.layout.cells[cell].instances.iter().map(|instance| heights[instance.cell] + 1);
            heights[cell] = below.max().unwrap_or(0);
            levels.resize(levels.len().max(heights[cell] + 1), Vec::new());
            levels[heights[cell]].push(cell);
        }
        levels
    }

    fn with_descendants(&self, cells: &[CellId]) -> BTreeSet<CellId> {
        let (mut found, mut waiting): (BTreeSet<_>, _) =
            (cells.iter().copied().collect(), cells.to_vec());
        while let Some(cell) = waiting.pop() {
            let children = self.layout.cells[cell].instances.iter().map(|instance| instance.cell);
            waiting.extend(children.filter(|&child| found.insert(child)));
        }
        found
    }

    /// Repairs the graphs with these indices in the deck. `done` is told of each cell.
    pub fn repair(
        &mut self,
        levels: &[Vec<CellId>],
        graphs: &[usize],
        done: &(dyn Fn() + Sync),
    ) -> Result<(), PassError> {
        let mut cells = levels.concat();
        cells.iter().try_for_each(|&cell| self.layout.admit(cell))?;
        for level in levels {
            self.repair_level(level, graphs, done)?;
        }
        // Parents that made room are among them, even if they were not asked for.
        cells.extend(self.repairs.keys());
        cells.sort_unstable();
        cells.dedup();
        let before = in_order(&cells, |cell| self.measure(&self.original, cell, graphs))?;
        let is_changed =
            |cell: &CellId| self.repairs.get(cell).is_some_and(|repair| repair.changed);
        let after = in_order(&cells, |cell| {
            let mut below = self.with_descendants(&[cell]);
            below.retain(is_changed);
            let measured = (!below.is_empty()).then(|| self.measure(&self.layout, cell, graphs));
            let measured = measured.transpose()?;
            let names = below.into_iter().filter(|&other| other != cell);
            Ok((measured, names.map(|other| self.layout.cells[other].name.clone()).collect()))
        })?;
        for ((cell, before), (after, below)) in cells.into_iter().zip(before).zip(after) {
            let repair = self.repairs.entry(cell).or_default();
            (repair.size_before, repair.unresolved_before) = before;
            (repair.size_after, repair.unresolved_after) = after.unwrap_or(before);
            repair.repaired_below = below;
            repair.repaired_below.sort();
        }
        Ok(())
    }

    fn unresolved(
        &self,
        settings: Settings,
        layout: &Layout,
        cell: CellId,
        graphs: &[usize],
    ) -> Result<usize, PassError> {
        let context = Context::of_cell(settings, layout, cell);
        let findings = graphs.iter().map(|&rule| context.run(&self.settings.deck.rules[rule]));
        findings.map(|found| Ok(audit::unresolved(&found?))).sum()
    }

    fn measure(
        &self,
        layout: &Layout,
        cell: CellId,
        graphs: &[usize],
    ) -> Result<([f64; 2], usize), PassError> {
        let extent = extent(self.settings, layout, cell)?.unwrap_or_default();
        let size = [extent.width(), extent.height()].map(|n| self.settings.unit.to_micrometres(n));
        Ok((size, self.unresolved(self.settings, layout, cell, graphs)?))
    }

    fn attempt(
        &self,
        cell: CellId,
        graphs: &[usize],
        growable: [bool; 2],
    ) -> Result<Attempt, PassError> {
        if !self.rows.0.contains(&cell) {
            return self.attempt_under(self.settings, cell, graphs, growable);
        }
        let in_rows = Settings { surroundings: self.rows.1, ..self.settings };
        let attempt = self.attempt_under(in_rows, cell, graphs, growable)?;
        if attempt.0.blocked.is_empty() && !leaves_errors(in_rows, attempt.1.as_ref())? {
            return Ok(attempt);
        }
        // Half way to the mark is worth no area, but the cell should still be printable alone.
        let mut plain = self.attempt_under(self.settings, cell, graphs, growable)?;
        if plain.0.blocked.is_empty() {
            let in_rows =
                |it: Blocked| Blocked { reason: format!("for rows, {}", it.reason), ..it };
            plain.0.blocked.extend(attempt.0.blocked.into_iter().map(in_rows));
        }
        Ok(plain)
    }

    fn attempt_under(
        &self,
        settings: Settings,
        cell: CellId,
        graphs: &[usize],
        growable: [bool; 2],
    ) -> Result<Attempt, PassError> {
        let (layout, source) = (&*self.layout, &self.layout.cells[cell]);
        if self.unresolved(settings, layout, cell, graphs)? == 0 {
            return Ok(Attempt::default());
        }
        let abstracted = match self.abstracted(cell)? {
            Ok(abstracted) => abstracted,
            Err(objection) => return Ok(refusal(objection)),
        };
        let shapes: u64 = source.layers().map(|layer| source.count_on(layer.into())).sum();
        let attempt = || match shapes > MOST_SHAPES {
            true => block::repair(self.settings, layout, cell, &abstracted, graphs),
            false => {
                cell::repair(settings, Drawing::of(layout, cell)?, &abstracted, graphs, growable)
            }
        };
        match attempt() {
            // Every layer must move along, even one that the deck does not read.
            Err(PassError::Layout(LayoutError::Malformed(why))) => {
                Ok(refusal(format!("an element cannot be read, and so cannot be moved: {why}")))
            }
            attempt => attempt,
        }
    }

    /// Where a parent cannot follow, the cells below it are repaired again with less freedom to
    /// grow, and in the end left as they were.
    fn repair_level(
        &mut self,
        cells: &[CellId],
        graphs: &[usize],
        done: &(dyn Fn() + Sync),
    ) -> Result<(), PassError> {
        let growable = self
            .settings
            .deck
            .outline
            .map_or([true; 2], |outline| [outline.grow_x, outline.grow_y]);
        let attempts =
            in_order(cells, |cell| self.attempt(cell, graphs, growable).inspect(|_| done()))?;
        let mut attempts: BTreeMap<CellId, Attempt> = cells.iter().copied().zip(attempts).collect();
        let mut audits = BTreeMap::new();
        while attempts.values().any(|attempt| attempt.1.is_some()) {
            let Following { parents, shifts, cramped } = self.follow(&attempts)?;
            let layout = self.layout.edited(|editor| {
                shifts.iter().for_each(|(&parent, shifts)| editor.move_instances(parent, shifts));
                for (&cell, attempt) in &attempts {
                    attempt.1.iter().for_each(|change| elements::redraw(editor, cell, change));
                }
            })?;
            let objection = self.first_harmed(&parents, &layout, &mut audits)?.or(cramped);
            let Some((parent, harm, places)) = objection else {
                confirm_written(&attempts, &layout)?;
                self.layout = Arc::new(layout);
                shifts
                    .keys()
                    .for_each(|&parent| self.repairs.entry(parent).or_default().changed = true);
                break;
            };
            let name = &self.layout.cells[parent].name;
            let reason = format!("its parent {name} cannot follow a repair: {harm}");
            let mut below: Vec<CellId> = self.with_descendants(&[parent]).into_iter().collect();
            below.retain(|cell| attempts.get(cell).is_some_and(|attempt| attempt.1.is_some()));
            let at_fault = places.iter().flat_map(|&at| layout.occurrences_in(parent, at));
            let at_fault: BTreeSet<CellId> = at_fault.map(|occurrence| occurrence.cell).collect();
            if below.iter().any(|cell| at_fault.contains(cell)) {
                below.retain(|cell| at_fault.contains(cell));
            }
            let grew = |cell: &CellId| self.growth(attempts[cell].1.as_ref());
            let growth: Vec<[bool; 2]> = below.iter().map(grew).collect::<Result<_, _>>()?;
            // Height goes first, as rows can follow a change of width.
            let axis = [1, 0].into_iter().find(|&axis| growth.iter().any(|grew| grew[axis]));
            let culprits =
                below.iter().zip(&growth).filter(|(_, grew)| axis.is_none_or(|axis| grew[axis]));
            let culprits: Vec<CellId> = culprits.map(|culprit| *culprit.0).collect();
            let again = in_order(&culprits, |cell| {
                let Some(axis) = axis else { return Ok(refusal(reason.clone())) };
                let mut attempt = self.attempt(cell, graphs, [growable[0] && axis == 1, false])?;
                if !attempt.0.blocked.is_empty() {
                    attempt.0.blocked.push(Blocked {
                        at: None,
                        reason: format!("it may not grow, as {reason}"),
                    });
                }
                Ok(attempt)
            })?;
            attempts.extend(culprits.into_iter().zip(again));
        }
        for (cell, (repair, change)) in attempts {
            self.changes.extend(change.filter(|_| self.lef.is_some()).map(|change| (cell, change)));
            let changed =
                repair.changed || self.repairs.get(&cell).is_some_and(|known| known.changed);
            self.repairs.insert(cell, Repair { changed, ..repair });
        }
        Ok(())
    }

    fn extents(&self, change: &Change) -> Result<[Rect; 2], PassError> {
        let [old, new] =
            change.each_ref().map(|drawing| drawing.extent(&drawing.context(self.settings)));
        Ok([old?, new?])
    }

    fn growth(&self, change: Option<&Change>) -> Result<[bool; 2], PassError> {
        let [old, new] = change.map(|change| self.extents(change)).transpose()?.unwrap_or_default();
        Ok([new.width() > old.width(), new.height() > old.height()])
    }

    fn follow(&self, attempts: &BTreeMap<CellId, Attempt>) -> Result<Following, PassError> {
        let (mut outlines, mut movements) = (Outlines::default(), Movements::default());
        let mut following = Following::default();
        for &id in &self.layout.bottom_up {
            let cell = &self.layout.cells[id];
            if let Some(change) = attempts.get(&id).and_then(|attempt| attempt.1.as_ref()) {
                outlines.insert(id, self.extents(change)?);
                movements.insert(id, elements::changed_places(change));
            } else if cell.instances.iter().any(|instance| movements.contains_key(&instance.cell)) {
                for child in
                    cell.instances.iter().map(|instance| instance.cell).collect::<BTreeSet<_>>()
                {
                    if !movements.contains_key(&child) && !outlines.contains_key(&child) {
                        outlines.extend(
                            extent(self.settings, &self.layout, child)?.map(|at| (child, [at; 2])),
                        );
                    }
                }
                let Room { shifts, hulls, collisions, steps } = parents::make_room(cell, &outlines);
                movements.insert(id, parents::movements(&self.layout, id, &shifts, &movements));
                let stranded =
                    parents::stranded(self.settings.deck, &self.layout, id, &shifts, &movements);
                let stranded = stranded.map(|(layer, places)| {
                    let why = format!(
                        "something would move beneath its layer {layer}, which no `connect` names"
                    );
                    (id, why, places)
                });
                if shifts.as_flattened().iter().any(|&shift| shift != Default::default()) {
                    following.shifts.insert(id, shifts);
                }
                let own = extent(self.settings, &self.layout, id)?;
                outlines.extend(own.zip(hulls).map(|(own, hulls)| (id, [own, own.hull(hulls[1])])));
                following.parents.push(id);
                let leaves = own
                    .zip(hulls)
                    .is_some_and(|(own, [old, new])| own.covers(old) && !own.covers(new));
                following.cramped = following
                    .cramped
                    .or_else(|| self.cramped(id, collisions, steps, leaves))
                    .or(stranded);
            }
        }
        Ok(following)
    }

    /// Without an outline in the deck, bounds say nothing of where a cell may lie.
    fn cramped(
        &self,
        parent: CellId,
        collisions: Vec<Rect>,
        steps: Vec<Rect>,
        leaves_extent: bool,
    ) -> Option<Objection> {
        let drawn = self.settings.deck.drawn_under([self.settings.deck.outline?.layer]);
        if !collisions.is_empty() {
            return Some((parent, "its cells would overlap".into(), collisions));
        }
        if !steps.is_empty() {
            return Some((parent, "the cells of a row would differ in height".into(), steps));
        }
        let has_its_own = drawn.iter().any(|drawn| self.layout.cells[parent].draws_on(drawn.1));
        (leaves_extent && has_its_own)
            .then(|| (parent, "its cells would leave its outline".into(), Vec::new()))
    }

    /// `audits` keeps those of the parents as they were.
    fn first_harmed(
        &self,
        parents: &[CellId],
        changed: &Layout,
        audits: &mut BTreeMap<CellId, Audit>,
    ) -> Result<Option<Objection>, PassError> {
        let deck = self.settings.deck;
        let audit = |layout: &Layout, cell: CellId| Audit::of_cell(self.settings, layout, cell);
        let mut fixes =
            deck.rules.iter().filter_map(|rule| rule.colouring()).flat_map(|graph| &graph.fixes);
        // Each child has answered for the sizes of its own devices.
        let widened = if fixes.any(|fix| fix.kind.keyword() == "widen") { usize::MAX } else { 0 };
        for &parent in parents {
            let old = match audits.entry(parent) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(entry) => entry.insert(audit(&self.layout, parent)?),
            };
            let new = audit(changed, parent)?;
            if let Some(harm) = new.harm(old, None, widened, None) {
                // Shapes have moved, so places alone prove nothing; but the new ones show whom to blame.
                let located = new.harm(old, Some(0), widened, None);
                let Harm::Rule(rule, all) = harm else {
                    return Ok(Some((parent, "its circuit would change".into(), Vec::new())));
                };
                let places = match located {
                    Some(Harm::Rule(same, at)) if same == rule => at,
                    _ => all,
                };
                let why =
                    format!("it would break rule {} more often, or by more", deck.rules[rule].name);
                return Ok(Some((parent, why, places)));
            }
        }
        Ok(None)
    }
}

/// Whether a changed cell has errors that keep it from the mark, even of kinds that no repair mends.
fn leaves_errors(in_rows: Settings, change: Option<&Change>) -> Result<bool, PassError> {
    let Some([_, new]) = change.filter(|it| matches!(it[1].scope, Scope::Whole)) else {
        return Ok(false);
    };
    let (context, deck) = (new.context(in_rows), in_rows.deck);
    for rule in &deck.rules {
        if rule.colouring().and_then(|it| in_rows.surroundings.rail_colours(deck, it)).is_some()
            && context
                .run(rule)?
                .groups
                .iter()
                .any(|it| it.severity == Severity::Error && it.len > 0)
        {
            return Ok(true);
        }
    }
    Ok(false)
}

/// What was audited is the drawing, so the edited cell must be exactly that.
fn confirm_written(
    attempts: &BTreeMap<CellId, Attempt>,
    written: &Layout,
) -> Result<(), LayoutError> {
    for (&cell, (_, change)) in attempts {
        let Some([_, meant]) = change else { continue };
        let drawn = match meant.scope {
            Scope::Own => Drawing::own(written, cell)?.0,
            _ => Drawing::of(written, cell)?,
        };
        if !drawn.draws_as(meant) {
            let name = &written.cells[cell].name;
            return Err(io::Error::other(format!(
                "the repair of {name} cannot be written faithfully"
            ))
            .into());
        }
    }
    Ok(())
}

fn refusal(reason: String) -> Attempt {
    (Repair { blocked: vec![Blocked { at: None, reason }], ..Repair::default() }, None)
}

/// The outline, or failing that the bounds of everything.
fn extent(settings: Settings, layout: &Layout, cell: CellId) -> Result<Option<Rect>, PassError> {
    Ok(outline(&Context::of_cell(settings, layout, cell))?.or_else(|| layout.bounds(cell)))
}

/// In parallel, but failing with the first cell's error whichever thread is quickest.
fn in_order<T: Send>(
    cells: &[CellId],
    work: impl Fn(CellId) -> Result<T, PassError> + Sync,
) -> Result<Vec<T>, PassError> {
    threads::map(cells, |&cell| work(cell)).into_iter().collect()
}
