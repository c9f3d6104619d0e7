//! One constraint on the moves, and the ways in which it can be met.

use smallvec::{SmallVec, smallvec};

use crate::deck::Metric;
use crate::geometry::{Point, Rect};

pub(in crate::repair) type Var = u32;
/// What never moves, along either axis: the outline's lower left, and placed cells.
pub(in crate::repair) const GROUND: Var = 0;
/// The outline's right side and top.
pub(in crate::repair) const SIZE: [Var; 2] = [1, 2];
/// As a lower bound, no bound.
pub(super) const FREE: i64 = i64::MIN / 4;

/// Why a clause is there, for saying what blocked a repair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::repair) enum Reason {
    Size,
    Outline,
    Device,
    Cut,
    Slanted,
    Frozen,
    /// The area of a pin, or its room for a via.
    Pin,
    /// The LEF file has no name for the layer.
    Unnamed,
    /// What lies outside the window in hand.
    Window,
    /// By its index in the deck.
    Rule(u32),
    /// The deck has no rule for two layers, so they keep their order and least distance.
    Drawn([u32; 2]),
    /// Two shapes whose colours clash stay apart: by index into the graph's clearances.
    Colour(u32),
    Shape,
    /// What belongs to a placed cell cannot change.
    Placed,
    /// The change was tried, and altered the circuit.
    Circuit,
}

/// Two differences, `ends[i][1] - ends[i][0]`. The clause holds when both reach the bounds of one option.
#[derive(Clone, Debug)]
pub(in crate::repair) struct Clause {
    pub(super) ends: [[Var; 2]; 2],
    pub(super) options: SmallVec<[[i64; 2]; 3]>,
    pub reason: Reason,
}

impl Clause {
    pub fn at_least(from: Var, to: Var, least: i64, reason: Reason) -> Self {
        Self { ends: [[from, to], [GROUND; 2]], options: smallvec![[least, FREE]], reason }
    }

    /// The two move as one. The first difference is what keeps `high` from running ahead.
    pub fn tie(low: Var, high: Var, reason: Reason) -> Self {
        Self { ends: [[high, low], [low, high]], options: smallvec![[0, 0]], reason }
    }

    /// Ties together the variables of each axis.
    pub fn ties(mut variables: Vec<(usize, Var)>, reason: Reason) -> Vec<Self> {
        variables.sort_unstable();
        variables.dedup();
        let pairs = variables.windows(2).filter(|pair| pair[0].0 == pair[1].0);
        pairs.map(|pair| Self::tie(pair[0].1, pair[1].1, reason)).collect()
    }

    pub fn because(&self, reason: Reason) -> Self {
        Self { reason, ..self.clone() }
    }

    /// How far each difference is above the option's bound.
    fn slacks(&self, option: [i64; 2], moves: &[i64]) -> [i64; 2] {
        let at = |var: Var| moves.get(var as usize).copied().unwrap_or(0);
        [0, 1].map(|i| match self.ends[i] {
            [from, to] if from == to && option[i] <= 0 => -FREE,
            [from, to] => at(to) - at(from) - option[i],
        })
    }

    pub(super) fn shortfall(&self, option: [i64; 2], moves: &[i64]) -> i64 {
        self.slacks(option, moves).into_iter().map(|slack| (-slack).max(0)).sum()
    }

    fn room(&self, option: [i64; 2], moves: &[i64]) -> i64 {
        let [first, second] = self.slacks(option, moves);
        first.min(second)
    }

    pub(super) fn loosest(&self, moves: &[i64]) -> [i64; 2] {
        let options = self.options.iter().copied();
        options.max_by_key(|&option| self.room(option, moves)).expect("a clause has an option")
    }

    /// How far things may move before the clause is in doubt. No moves at all is the cell as drawn.
    pub fn slack(&self, moves: &[i64]) -> i64 {
        self.room(self.loosest(moves), moves)
    }

    pub fn holds(&self, moves: &[i64]) -> bool {
        self.slack(moves) >= 0
    }

    /// Equal for clauses that say the same.
    pub(super) fn key(&self) -> ([[Var; 2]; 2], SmallVec<[[i64; 2]; 3]>) {
        (self.ends, self.options.clone())
    }
}

/// A coordinate as drawn, and the variable that it moves with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::repair) struct Term {
    pub at: i64,
    pub var: Var,
}

impl Term {
    pub fn plus(self, offset: i64) -> Self {
        Self { at: self.at + offset, ..self }
    }

    pub fn moved(self, moves: &[i64]) -> i64 {
        self.at + moves.get(self.var as usize).copied().unwrap_or(0)
    }
}

/// A box that moves: by axis, its low and high side. An edge is a box without thickness.
#[derive(Clone, Copy, Debug)]
pub(in crate::repair) struct Frame(pub [[Term; 2]; 2]);

impl Frame {
    pub fn rect(self, moves: &[i64]) -> Rect {
        let [x, y] = self.0.map(|sides| sides.map(|side| side.moved(moves)));
        Rect::spanning(Point::new(x[0], y[0]), Point::new(x[1], y[1]))
    }

    /// The sides that look at each other along an axis, lower first. They may have passed each other.
    pub fn facing(self, other: Self, axis: usize) -> [Term; 2] {
        let (a, b) = (self.0[axis], other.0[axis]);
        if b[0].at - a[1].at >= a[0].at - b[1].at { [a[1], b[0]] } else { [b[1], a[0]] }
    }

    /// Negative where they overlap along the axis.
    pub fn gap(self, other: Self, axis: usize) -> i64 {
        let [low, high] = self.facing(other, axis);
        high.at - low.at
    }
}

/// A distance to keep between two frames.
#[derive(Clone, Copy)]
pub(in crate::repair) struct Separation {
    pub distance: i64,
    pub metric: Metric,
    pub grid: i64,
    /// Whether frames that lie side by side may get clear by sliding past each other.
    pub slides: bool,
    /// Whether a pair that is drawn nearer need only come no nearer still.
    pub lenient: bool,
    pub reason: Reason,
}

impl Separation {
    /// `low` comes before `high` along the axis.
    pub fn clause(self, low: Frame, high: Frame, axis: usize) -> Clause {
        let pairs = [[low.0[axis][1], high.0[axis][0]], low.facing(high, 1 - axis)];
        let drawn = pairs.map(|[low, high]| high.at - low.at);
        let (whole, [across, aside]) = (self.distance, drawn);
        let mut wanted: SmallVec<[[Option<i64>; 2]; 6]> = smallvec![[Some(whole), None]];
        if aside > 0 || self.slides {
            let clear = if self.metric == Metric::Projected { 1 } else { whole.max(1) };
            wanted.push([None, Some(clear)]);
            if self.metric == Metric::Euclidean {
                let rest = |leg: i64| Some((whole * whole - leg * leg - 1).isqrt() + 1);
                let is_leg = |leg: i64| 0 < leg && leg < whole;
                wanted.extend(is_leg(across).then(|| [Some(across), rest(across)]));
                wanted.extend(is_leg(aside).then(|| [rest(aside), Some(aside)]));
            }
        }
        let bounds = |wanted: [Option<i64>; 2]| {
            let mut option = [0, 1].map(|i| wanted[i].map_or(FREE, |n| self.steps(n - drawn[i])));
            option.rotate_left(axis);
            option
        };
        let mut ends = pairs.map(|pair| pair.map(|term| term.var));
        ends.rotate_left(axis);
        let mut clause =
            Clause { ends, options: wanted.into_iter().map(bounds).collect(), reason: self.reason };
        if self.lenient && !clause.holds(&[]) {
            clause.options.push(bounds([Some(across), (aside > 0).then_some(aside)]));
        }
        if clause.options.iter().all(|option| option[1 - axis] == FREE) {
            clause.ends[1 - axis] = [GROUND; 2];
        }
        clause.options.sort_unstable();
        clause
    }

    /// Moves are whole steps of the grid.
    pub fn steps(self, length: i64) -> i64 {
        num_integer::Integer::next_multiple_of(&length, &self.grid)
    }
}
