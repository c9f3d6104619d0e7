//! One step of a repair: plans for one graph are carried out and audited, and the best is kept.

use rustc_hash::{FxHashMap, FxHashSet};

use super::audit::{Audit, Harm};
use super::clearances::Clearances;
use super::compactor::{Compactor, Reason, colour_space, spread};
use super::drawing::Drawing;
use super::fixes::{self, Edit};
use super::gaps;
use super::limits::Limits;
use super::planner::{Plan, Planner, Task};
use crate::deck::{Measure, RuleKind};
use crate::decompose::colouring::ConflictGraph;
use crate::decompose::conflict_graph;
use crate::engine::{Context, PassError, Settings};
use crate::geometry::{Rect, RectIndex};

/// Plans carried out in one step, and further ones after an audit has added constraints.
const PLANS: usize = 4;
const REFINEMENTS: usize = 24;
/// How many of those may be coloured anew. In a large cell each new colouring breaks a rule somewhere else.
const SEARCHES: usize = 3;

/// A cell on its way.
#[derive(Clone)]
pub(super) struct State {
    pub drawing: Drawing,
    pub audit: Audit,
    pub extent: Rect,
    /// The rule, the kind of fix, and where.
    pub applied: Vec<(usize, (&'static str, Rect))>,
}

impl State {
    pub fn of(settings: Settings, drawing: Drawing) -> Result<Self, PassError> {
        let context = drawing.context(settings);
        let audit = Audit::of(&context, &drawing.labels_with_cuts(settings.deck))?;
        let extent = drawing.extent(&context)?;
        drop(context);
        Ok(Self { drawing, audit, extent, applied: Vec::new() })
    }
}

/// An error that stays, and the constraints in the way of its fix. There are none if the deck offers no fix.
pub(super) type Obstacle = (Rect, Vec<Reason>);

#[derive(Clone, Copy)]
pub(super) struct Step<'a, 's> {
    pub settings: Settings<'a>,
    /// The graph's index in the deck.
    pub rule: usize,
    pub growable: [bool; 2],
    pub start: &'s State,
    pub limits: &'s Limits<'s>,
    /// False once wires have been moved for the plan in hand.
    pub may_move: bool,
}

enum Outcome {
    Made(Box<State>),
    /// The compactor has new constraints, under which the same plan may work.
    Refined,
    Refused(Reason),
}

impl<'a> Step<'a, '_> {
    /// A state with fewer errors, or else what is in the way.
    pub fn take(&self) -> Result<Result<State, Vec<Obstacle>>, PassError> {
        let context = self.start.drawing.context(self.settings);
        let Some(graph) = conflict_graph(&context, &self.settings.deck.rules[self.rule])? else {
            return Ok(Err(Vec::new()));
        };
        let (mut best, mut obstacles, mut without_jogs) = (None, Vec::new(), None);
        let is_perfect = |state: &State| {
            state.audit.unresolved(self.rule) == 0 && state.extent == self.start.extent
        };
        // Jogs multiply the variables and are no ornament, so they are the last resort.
        // A jog in a critical feature would only make two of it.
        for jogs in
            [false, true].into_iter().filter(|&jogs| !jogs || graph.critical_features().is_none())
        {
            let mut planner = self.planner(&context, &graph, jogs)?;
            obstacles = self.pursue(&mut planner, &mut best)?;
            if best.as_ref().is_some_and(is_perfect) {
                break;
            }
            without_jogs.get_or_insert(planner);
        }
        if let Some(mut planner) = without_jogs.filter(|_| best.is_none())
            && planner.disregard_growth()
        {
            self.pursue(&mut planner, &mut best)?;
        }
        Ok(best.ok_or(obstacles))
    }

    fn planner<'g>(
        &self,
        context: &Context<'a, '_>,
        graph: &'g ConflictGraph<'a>,
        jogs: bool,
    ) -> Result<Planner<'g, 'a>, PassError> {
        let (deck, drawing) = (self.settings.deck, &self.start.drawing);
        let layers = drawing.under(deck, [graph.colouring.layer]);
        let mut wires = drawing.under(deck, deck.connects.iter().flat_map(|c| [c.lower, c.upper]));
        let cuts = deck.connects.iter().map(|connect| connect.cut);
        let rigid = drawing.under(deck, cuts.chain(deck.devices.iter().copied()));
        wires.extend(&layers);
        wires.retain(|layer| jogs && !rigid.contains(layer));
        let scale = colour_space(self.settings, graph.rule)?;
        let mut compactor = Compactor::new(context, drawing, scale, self.growable, &wires)?;

        // The other graphs keep the colours that they have.
        for (rule, index) in deck.rules.iter().zip(0..).filter(|rule| rule.1 != self.rule as u32) {
            let Some(other) = conflict_graph(context, rule)? else { continue };
            let layers = drawing.under(deck, [other.colouring.layer]);
            let clearances = Clearances::new(&other, &compactor.model, &layers)?;
            let held = clearances.held(&other, &self.settings.solver.solve(&other.problem));
            compactor.keep(held.into_iter().map(|clause| clause.because(Reason::Rule(index))));
        }
        let mut planner = Planner::new(graph, compactor, layers)?;
        for task in (0..graph.removables.len() as u32).map(Task::Remove) {
            if !self.may_move && task.is_move(graph) {
                planner.prices.forbid(task, Vec::new());
            }
        }
        Ok(planner)
    }

    /// Improves on `best` if it can, and returns what hindered the best plan.
    fn pursue(
        &self,
        planner: &mut Planner,
        best: &mut Option<State>,
    ) -> Result<Vec<Obstacle>, PassError> {
        let (errors, area) = (self.start.audit.total(), self.start.extent.area());
        let others = errors - self.start.audit.unresolved(self.rule);
        let rank = |state: &State| (state.audit.total(), state.extent.area());
        let (mut obstacles, mut refinements, mut searches) = (None, 0..REFINEMENTS, 0..SEARCHES);
        for _ in 0..PLANS {
            let (mut plan, to_beat) = (planner.search(), best.as_ref().map_or((errors, 0), rank));
            let outcome = loop {
                if plan.does_nothing()
                    || (others + plan.score.left, area + plan.score.area) >= to_beat
                {
                    return Ok(obstacles.unwrap_or_else(|| obstacles_to(planner, &plan, None)));
                }
                match self.carry_out(planner, &plan)? {
                    Outcome::Refined if refinements.next().is_some() => {}
                    outcome => break outcome,
                }
                let score = plan.score;
                plan = planner.trial(|planner| planner.attempt(plan.solution));
                if plan.score > score && searches.next().is_some() {
                    plan = planner.search();
                }
            };
            let reason = match outcome {
                Outcome::Made(state) => {
                    let kept_promise = state.audit.unresolved(self.rule) <= plan.score.left
                        && state.extent.area() <= area + plan.score.area;
                    if rank(&state) < to_beat {
                        *best = Some(*state);
                    }
                    if kept_promise {
                        break;
                    }
                    Reason::Rule(self.rule as u32)
                }
                Outcome::Refused(reason) => reason,
                Outcome::Refined => Reason::Shape,
            };
            obstacles.get_or_insert_with(|| obstacles_to(planner, &plan, Some(reason)));
            plan.done.iter().for_each(|&task| planner.prices.change(task, |price| 2 * price));
        }
        Ok(obstacles.unwrap_or_default())
    }

    fn carry_out(&self, planner: &mut Planner, plan: &Plan) -> Result<Outcome, PassError> {
        let graph = planner.graph;
        if plan.done.iter().any(|task| task.is_move(graph)) {
            return self.move_wires(planner, plan);
        }
        let (plan, moves) = planner.trial(|planner| {
            let plan = planner.attempt(plan.solution.clone());
            let Compactor { model, system, .. } = &mut planner.compactor;
            let moves =
                system.least_moves(&model.costs(|axis, at| gaps::shift(&plan.gaps, axis, at)));
            (plan, moves)
        });
        let Some(moves) = moves else { return Ok(Outcome::Refused(Reason::Size)) };
        let compactor = &mut planner.compactor;
        if compactor.keep_overlooked(&moves) {
            return Ok(Outcome::Refined);
        }
        let Some(drawing) = compactor.model.moved(&self.start.drawing, &moves) else {
            return Ok(Outcome::Refused(Reason::Shape));
        };
        if let Some((reason, places)) = self.limits.broken(self.settings, &drawing)? {
            let layers = Vec::from_iter(0..self.start.drawing.layers.len());
            let is_held = compactor.hold(true, &places, &layers, &moves, reason);
            return Ok(if is_held { Outcome::Refined } else { Outcome::Refused(reason) });
        }
        let mut state = self.audited(graph, &plan.done, drawing)?;
        let retreats = planner.retreats.iter().zip(&plan.retreats).filter(|it| it.1.is_ok());
        state
            .applied
            .extend(retreats.flat_map(|it| &it.0.places).map(|&at| (self.rule, ("space", at))));
        let resized = plan.done.iter().filter(|task| matches!(task, Task::Remove(_)));
        let resized =
            resized.map(|task| compactor.devices_under(task.kind_and_place(graph).1)).sum();
        let drift = Some(spread(&moves));
        let (deck, mut outcome) = (self.settings.deck, None);
        // Every broken rule is held at once, as a large cell breaks each somewhere.
        for harm in state.audit.harms(&self.start.audit, drift, resized, Some(self.rule)) {
            let Harm::Rule(index, places) = harm else {
                outcome.get_or_insert(Outcome::Refused(Reason::Circuit));
                continue;
            };
            let (rule, reason) = (&deck.rules[index], Reason::Rule(index as u32));
            let layers = self.start.drawing.under(deck, rule.layers());
            let is_area = matches!(&rule.kind, RuleKind::Check(check) if matches!(check.measure, Measure::Area(_)));
            if compactor.hold(is_area, &places, &layers, &moves, reason) {
                outcome = Some(Outcome::Refined);
            }
            outcome.get_or_insert(Outcome::Refused(reason));
        }
        Ok(outcome.unwrap_or_else(|| Outcome::Made(Box::new(state))))
    }

    fn audited(
        &self,
        graph: &ConflictGraph,
        tasks: &[Task],
        drawing: Drawing,
    ) -> Result<State, PassError> {
        let applied = tasks.iter().map(|task| (self.rule, task.kind_and_place(graph)));
        let applied = self.start.applied.iter().copied().chain(applied).collect();
        Ok(State { applied, ..State::of(self.settings, drawing)? })
    }

    /// Moved wires change the graph, so the rest of the plan is made anew.
    fn move_wires(&self, planner: &mut Planner, plan: &Plan) -> Result<Outcome, PassError> {
        let graph = planner.graph;
        let moves = plan.done.iter().filter_map(|&task| match task.edit(graph)? {
            Edit::LayerMove(route) => Some((task, route)),
            Edit::Widen { .. } => None,
        });
        let (tasks, moves): (Vec<Task>, Vec<_>) = moves.unzip();
        let homes = self.start.drawing.under(self.settings.deck, [graph.colouring.layer]);
        let (reason, places) = match fixes::move_wires(&self.start.drawing, &homes, &moves) {
            Err(place) => (Reason::Placed, vec![place]),
            Ok(drawing) if let Some(broken) = self.limits.broken(self.settings, &drawing)? => {
                broken
            }
            Ok(drawing) => {
                let state = self.audited(graph, &tasks, drawing)?;
                match state.audit.harm(&self.start.audit, Some(0), 0, Some(self.rule)) {
                    Some(Harm::Circuit) => (Reason::Circuit, Vec::new()),
                    Some(Harm::Rule(rule, places)) => (Reason::Rule(rule as u32), places),
                    None if state.audit.unresolved(self.rule) == 0 => {
                        return Ok(Outcome::Made(Box::new(state)));
                    }
                    None => {
                        let rest = Step { start: &state, may_move: false, ..*self }.take()?;
                        return Ok(Outcome::Made(Box::new(rest.unwrap_or(state))));
                    }
                }
            }
        };
        // At each place the last move there is to blame, and failing a place the last of all.
        let index = RectIndex::new(tasks.iter().map(|task| task.kind_and_place(graph).1));
        let mut blamed: Vec<_> = places.iter().filter_map(|&at| index.touching(at).max()).collect();
        blamed.extend(blamed.is_empty().then_some(tasks.len() - 1));
        blamed.into_iter().for_each(|task| planner.prices.forbid(tasks[task], vec![reason]));
        Ok(Outcome::Refused(reason))
    }
}

/// `undone` is why the plan's fixes were not kept, if they were made.
fn obstacles_to(planner: &Planner, plan: &Plan, undone: Option<Reason>) -> Vec<Obstacle> {
    let done: FxHashSet<&Task> = plan.done.iter().collect();
    let hindered: FxHashMap<_, _> = plan.hindered.iter().map(|(task, why)| (task, why)).collect();
    let obstacle = |task: Task| {
        let known = hindered.get(&task).copied().or(planner.prices.impossible.get(&task));
        let reasons =
            if done.contains(&task) { vec![undone?] } else { known.cloned().unwrap_or_default() };
        Some((task.kind_and_place(planner.graph).1, reasons))
    };
    let retreats = planner.retreats.iter().zip(&plan.retreats).filter_map(|(retreat, outcome)| {
        Some((retreat.places[0], outcome.clone().err().or_else(|| Some(vec![undone?]))?))
    });
    let stranded = planner.stranded.iter().map(|&at| (at, vec![Reason::Outline]));
    let tasks = Task::all(planner.graph, &plan.solution).into_iter().filter_map(obstacle);
    tasks.chain(retreats).chain(stranded).collect()
}
