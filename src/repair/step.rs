//! One step of a repair: plans for one graph are carried out and audited, and the best is kept.

use super::audit::{Audit, Harm};
use super::compactor::{Compactor, Growth, Jogs, Reason, spread};
use super::drawing::Drawing;
use super::gaps;
use super::openings::{Openings, reach};
use super::planner::{Plan, Planner, Task};
use crate::deck::{Measure, Rule, RuleKind};
use crate::decompose::colouring::{ConflictGraph, Takeaway};
use crate::engine::{Context, PassError, Settings, conflict_graph};
use crate::geometry::{Rect, Region};

/// Plans carried out in one step, and further ones after an audit has taught the compactor something.
const PLANS: usize = 4;
const LESSONS: usize = 24;
/// Arcs that one search may look at, for each variable.
const WORK: u64 = 5_000;

/// A cell on its way.
#[derive(Clone)]
pub(super) struct State {
    pub drawing: Drawing,
    pub audit: Audit,
    pub extent: Rect,
    /// The rule, the kind of fix, and where.
    pub applied: Vec<(usize, &'static str, Rect)>,
}

impl State {
    pub fn of(settings: Settings, drawing: Drawing) -> Result<Self, PassError> {
        let context = drawing.context(settings);
        let (audit, extent) = (Audit::of(&context, &drawing.labels)?, drawing.extent(&context)?);
        drop(context);
        Ok(Self { drawing, audit, extent, applied: Vec::new() })
    }

    fn rank(&self) -> (usize, i128) {
        (self.audit.total(), self.extent.area())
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
    /// False once wires have been moved for the plan in hand.
    pub may_move: bool,
}

enum Outcome {
    Made(Box<State>),
    /// The compactor has new constraints, under which the same plan may work.
    Taught,
    Refused(Vec<Reason>),
}

impl<'a> Step<'a, '_> {
    fn deck_rule(&self) -> &'a Rule {
        &self.settings.deck.rules[self.rule]
    }

    /// A state with fewer errors, or else what is in the way.
    pub fn take(&self) -> Result<Result<State, Vec<Obstacle>>, PassError> {
        let context = self.start.drawing.context(self.settings);
        let Some(graph) = conflict_graph(&context, self.deck_rule())? else {
            return Ok(Err(Vec::new()));
        };
        let (mut best, mut obstacles) = (None, Vec::new());
        // Jogs multiply the variables and are no ornament, so they are the last resort.
        // A jog in a critical feature would only make two of it.
        for jogs in [false, true].into_iter().filter(|&jogs| !jogs || graph.critical.is_none()) {
            let mut planner = self.planner(&context, &graph, jogs)?;
            obstacles = self.pursue(&mut planner, &mut best)?;
            if best.as_ref().is_some_and(|best| self.is_perfect(best)) {
                break;
            }
        }
        Ok(best.ok_or(obstacles))
    }

    fn is_perfect(&self, state: &State) -> bool {
        state.audit.unresolved(self.rule) == 0 && state.extent == self.start.extent
    }

    fn planner<'g>(
        &self,
        context: &Context<'a, '_>,
        graph: &'g ConflictGraph<'a>,
        jogs: bool,
    ) -> Result<Planner<'g, 'a>, PassError> {
        let (settings, drawing, extent) = (self.settings, &self.start.drawing, self.start.extent);
        let (deck, scale, grid) = (settings.deck, reach(settings, graph.rule)?, settings.grid());
        let step = deck.outline.and_then(|outline| outline.step).map(|step| settings.whole(step));
        let step = num_integer::lcm(step.transpose()?.unwrap_or(1).max(1), grid);
        let breadths = [extent.height(), extent.width()];
        let growth = [0, 1]
            .map(|axis| self.growable[axis].then_some(Growth { step, breadth: breadths[axis] }));
        let sheets = drawing.under(deck, [graph.colouring.layer]);
        let mut wires = drawing.under(deck, deck.connects.iter().flat_map(|c| [c.lower, c.upper]));
        let fixed =
            deck.connects.iter().map(|connect| connect.cut).chain(deck.devices.iter().copied());
        let fixed = drawing.under(deck, fixed);
        wires.extend(&sheets);
        wires.retain(|sheet| !fixed.contains(sheet));
        let jogs = jogs.then_some(Jogs { sheets: wires, pitch: scale.max(2 * grid), grid });
        let mut compactor = Compactor::new(context, drawing, scale, growth, jogs.as_ref())?;

        // The other graphs keep the colours that they have.
        for (rule, index) in deck.rules.iter().zip(0..).filter(|rule| rule.1 != self.rule as u32) {
            let Some(other) = conflict_graph(context, rule)? else { continue };
            let sheets = drawing.under(deck, [other.colouring.layer]);
            let openings = Openings::new(&other, &compactor.skeleton, &sheets)?;
            let clashing = openings.clashing(&other, &settings.solver.solve(&other.problem));
            let clauses = clashing.into_iter().flat_map(|opening| &openings.all[opening].clauses);
            let held = clauses.filter(|clause| clause.holds(&[]));
            compactor.keep(held.map(|clause| clause.because(Reason::Rule(index))));
        }
        let mut planner = Planner::new(graph, compactor, sheets, extent, self.growable)?;
        for (removable, index) in graph.removables.iter().zip(0..) {
            if !self.may_move && matches!(removable.takeaway, Takeaway::Move(_)) {
                planner.forbid(Task::Remove(index), Vec::new());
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
        let work = WORK * planner.compactor.skeleton.variables.len() as u64;
        let others = self.start.audit.total() - self.start.audit.unresolved(self.rule);
        let (mut obstacles, mut lessons) = (None, 0);
        for _ in 0..PLANS {
            let mut plan = planner.search(work);
            let outcome = loop {
                let to_beat = best.as_ref().map_or((self.start.audit.total(), 0), State::rank);
                let promise =
                    (others + plan.score.left, self.start.extent.area() + plan.score.area);
                if plan.done.is_empty() || promise >= to_beat {
                    return Ok(obstacles.unwrap_or_else(|| self.obstacles(planner, &plan, &[])));
                }
                match self.carry_out(planner, &plan)? {
                    Outcome::Taught if lessons < LESSONS => lessons += 1,
                    outcome => break outcome,
                }
                let (checkpoint, score) = (planner.compactor.system.checkpoint(), plan.score);
                plan = planner.attempt(plan.solution);
                planner.compactor.system.restore(checkpoint);
                if plan.score > score {
                    plan = planner.search(work);
                }
            };
            let reasons = match outcome {
                Outcome::Made(state) => {
                    let kept_promise = state.audit.unresolved(self.rule) <= plan.score.left
                        && state.extent.area() <= self.start.extent.area() + plan.score.area;
                    if state.rank()
                        < best.as_ref().map_or((self.start.audit.total(), 0), State::rank)
                    {
                        *best = Some(*state);
                    }
                    if kept_promise {
                        break;
                    }
                    vec![Reason::Rule(self.rule as u32)]
                }
                Outcome::Refused(reasons) => reasons,
                Outcome::Taught => vec![Reason::Shape],
            };
            obstacles.get_or_insert_with(|| self.obstacles(planner, &plan, &reasons));
            planner.discourage(&plan.done);
        }
        Ok(obstacles.unwrap_or_default())
    }

    /// `undone` is why the plan's fixes were not kept, if they were made.
    fn obstacles(&self, planner: &Planner, plan: &Plan, undone: &[Reason]) -> Vec<Obstacle> {
        let reasons = |task: Task| match plan.done.contains(&task) {
            true => Some(undone.to_vec()).filter(|reasons| !reasons.is_empty()),
            false => {
                let hindered = plan.hindered.iter().find(|hindered| hindered.0 == task);
                Some(
                    hindered
                        .map(|h| &h.1)
                        .or(planner.impossible.get(&task))
                        .cloned()
                        .unwrap_or_default(),
                )
            }
        };
        let tasks = planner.tasks(&plan.solution).into_iter();
        tasks.filter_map(|task| Some((planner.place_of(task), reasons(task)?))).collect()
    }

    fn carry_out(&self, planner: &mut Planner, plan: &Plan) -> Result<Outcome, PassError> {
        if plan.done.iter().any(|&task| planner.is_move(task)) {
            return self.move_wires(planner, plan);
        }
        let checkpoint = planner.compactor.system.checkpoint();
        let plan = planner.attempt(plan.solution.clone());
        let compactor = &mut planner.compactor;
        let springs = compactor.skeleton.springs(|axis, at| gaps::shift(&plan.gaps, axis, at));
        let moves = compactor.system.settle(&springs);
        compactor.system.restore(checkpoint);
        let Some(moves) = moves else { return Ok(Outcome::Refused(vec![Reason::Size])) };
        let overlooked = compactor.overlooked(&moves);
        if !overlooked.is_empty() {
            compactor.keep(overlooked);
            return Ok(Outcome::Taught);
        }
        let Some(drawing) = compactor.skeleton.moved(&self.start.drawing, &moves) else {
            return Ok(Outcome::Refused(vec![Reason::Shape]));
        };
        let state = self.audited(planner, &plan.done, drawing)?;
        let widened = plan.done.iter().filter(|task| matches!(task, Task::Remove(_)));
        let widened =
            widened.map(|&task| planner.compactor.devices_under(planner.place_of(task))).sum();
        Ok(
            match state.audit.harm(
                &self.start.audit,
                Some(spread(&moves)),
                widened,
                Some(self.rule),
            ) {
                None => Outcome::Made(Box::new(state)),
                Some(Harm::Circuit) => Outcome::Refused(vec![Reason::Circuit]),
                Some(Harm::Rule(rule, places)) => {
                    let (deck, reason) = (self.settings.deck, Reason::Rule(rule as u32));
                    let sheets = self.start.drawing.under(deck, deck.rules[rule].layers());
                    let is_area = matches!(&deck.rules[rule].kind, RuleKind::Check(check) if matches!(check.measure, Measure::Area(_)));
                    let compactor = &mut planner.compactor;
                    match is_area && compactor.stiffen(&places, &sheets, &moves, reason)
                        || compactor.freeze(&places, &sheets, &moves, reason)
                    {
                        true => Outcome::Taught,
                        false => Outcome::Refused(vec![reason]),
                    }
                }
            },
        )
    }

    fn audited(
        &self,
        planner: &Planner,
        tasks: &[Task],
        drawing: Drawing,
    ) -> Result<State, PassError> {
        let kind = |task| match task {
            Task::Open(_) => "space",
            Task::Remove(removal) => planner.graph.removables[removal as usize].fix.kind.keyword(),
        };
        let applied = tasks.iter().map(|&task| (self.rule, kind(task), planner.place_of(task)));
        let applied = self.start.applied.iter().copied().chain(applied).collect();
        Ok(State { applied, ..State::of(self.settings, drawing)? })
    }

    /// Moved wires change the graph, so the rest of the plan is made anew.
    fn move_wires(&self, planner: &mut Planner, plan: &Plan) -> Result<Outcome, PassError> {
        let tasks: Vec<Task> =
            plan.done.iter().copied().filter(|&task| planner.is_move(task)).collect();
        let (mut drawing, graph) = (self.start.drawing.clone(), planner.graph);
        let mut drawn = Some(());
        for &task in &tasks {
            let Task::Remove(removal) = task else { continue };
            let Takeaway::Move(route) = &graph.removables[removal as usize].takeaway else {
                continue;
            };
            let (erased, nothing) = (Region::from(route.erased.clone()), Region::default());
            let sheets = drawing.under(self.settings.deck, [graph.colouring.layer]);
            let holds = |&sheet: &usize| {
                drawing.sheets[sheet]
                    .figures
                    .iter()
                    .any(|f| f.shape.placed().overlaps(route.erased.placed()))
            };
            let homes: Vec<_> =
                sheets.into_iter().filter(holds).map(|s| drawing.sheets[s].layer).collect();
            let edits = homes.into_iter().map(|home| (home, &erased, route.pads.to_vec()));
            for (layer, erased, added) in edits.chain([
                (route.via.gds, &nothing, route.vias.to_vec()),
                (route.to.gds, &nothing, route.wire.clone()),
            ]) {
                drawn = drawn.and(drawing.redraw(layer, erased, &Region::from_rects(added)));
            }
        }
        let state = drawn.map(|()| self.audited(planner, &tasks, drawing.sorted())).transpose()?;
        let reason = match state
            .as_ref()
            .map(|s| s.audit.harm(&self.start.audit, Some(0), 0, Some(self.rule)))
        {
            None => Reason::Placed,
            Some(Some(Harm::Circuit)) => Reason::Circuit,
            Some(Some(Harm::Rule(rule, _))) => Reason::Rule(rule as u32),
            Some(None) => {
                let state = state.expect("it has been audited");
                let rest = Step { start: &state, may_move: false, ..*self };
                let rest =
                    if state.audit.unresolved(self.rule) > 0 { rest.take()?.ok() } else { None };
                return Ok(Outcome::Made(Box::new(rest.unwrap_or(state))));
            }
        };
        planner.forbid(tasks[tasks.len() - 1], vec![reason]);
        Ok(Outcome::Refused(vec![reason]))
    }
}
