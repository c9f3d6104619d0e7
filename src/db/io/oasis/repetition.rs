//! The places at which one record stands.

use num_integer::Integer;

use super::decode::{moved, times};
use super::encode::Encoder;
use super::input::{Fault, Input};
use super::record::COMPASS;
use crate::geometry::{Point, Rect};

/// Offsets from the record's own place, which is the first.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Repetition {
    /// Columns and rows. A step is zero where its count is 1, and only there.
    Lattice {
        counts: [u64; 2],
        steps: [Point; 2],
    },
    List {
        offsets: Vec<Point>,
        bounds: Rect,
    },
}

impl Repetition {
    /// Members on top of each other add nothing, so a step of zero is taken once.
    pub fn lattice(counts: [u64; 2], steps: [Point; 2]) -> Self {
        let counts = [0, 1].map(|axis| if steps[axis] == Point::ORIGIN { 1 } else { counts[axis] });
        let steps = [0, 1].map(|axis| if counts[axis] == 1 { Point::ORIGIN } else { steps[axis] });
        Self::Lattice { counts, steps }
    }

    pub fn list(offsets: Vec<Point>) -> Self {
        Self::List { bounds: Rect::around(offsets.iter().copied()).unwrap_or_default(), offsets }
    }

    /// Saturates.
    pub fn members(&self) -> u64 {
        match self {
            Self::Lattice { counts, .. } => counts[0].saturating_mul(counts[1]),
            Self::List { offsets, .. } => offsets.len() as u64,
        }
    }

    /// Row by row.
    pub fn offsets(&self) -> impl Iterator<Item = Point> {
        (0..self.members()).map(|member| match self {
            Self::Lattice { counts: [columns, _], steps } => {
                steps[0] * (member % columns) as i64 + steps[1] * (member / columns) as i64
            }
            Self::List { offsets, .. } => offsets[member as usize],
        })
    }

    /// The bounds of all members, given those of the first.
    pub fn cover(&self, first: Rect) -> Rect {
        match self {
            Self::Lattice { counts, steps } => (0..2).fold(first, |all, axis| {
                all.hull(all.moved(steps[axis] * (counts[axis] - 1) as i64))
            }),
            Self::List { bounds, .. } => first.moved(bounds.low()).hull(first.moved(bounds.high())),
        }
    }

    /// `None` stands for the same as last time.
    pub fn read(input: &mut Input) -> Result<Option<Self>, Fault> {
        // A file states two less than there are.
        let count = |input: &mut Input| input.unsigned().map(|count| count.saturating_add(2));
        let (counts, steps) = match input.unsigned()? {
            0 => return Ok(None),
            1 => (
                [count(input)?, count(input)?],
                [COMPASS[0] * input.length()?, COMPASS[1] * input.length()?],
            ),
            2 => ([count(input)?, 1], [COMPASS[0] * input.length()?, Point::ORIGIN]),
            3 => ([1, count(input)?], [Point::ORIGIN, COMPASS[1] * input.length()?]),
            8 => ([count(input)?, count(input)?], [input.delta()?, input.delta()?]),
            9 => ([count(input)?, 1], [input.delta()?, Point::ORIGIN]),
            kind @ (4..=7 | 10 | 11) => return Self::read_list(input, kind).map(Some),
            kind => return Err(format!("there is no repetition of type {kind}").into()),
        };
        (0..2).try_for_each(|axis| times(steps[axis], counts[axis] - 1).map(drop))?;
        Ok(Some(Self::lattice(counts, steps)))
    }

    fn read_list(input: &mut Input, kind: u64) -> Result<Self, Fault> {
        let steps = input.count()? + 1;
        let grid = if kind % 2 == 1 { input.unsigned()? } else { 1 };
        let mut offsets = vec![Point::ORIGIN];
        for _ in 0..steps {
            let step = match kind {
                4 | 5 => COMPASS[0] * input.length()?,
                6 | 7 => COMPASS[1] * input.length()?,
                _ => input.delta()?,
            };
            offsets.push(moved(offsets[offsets.len() - 1], times(step, grid)?)?);
        }
        Ok(Self::list(offsets))
    }

    /// It must have two members or more.
    pub fn write(&self, out: &mut Encoder) {
        let (&[columns, rows], &[across, up]) = match self {
            Self::Lattice { counts, steps } => (counts, steps),
            Self::List { offsets, .. } => return write_list(offsets, out),
        };
        let (wide, high) = (along(0, across), along(1, up));
        match (columns, rows, wide, high) {
            (_, 1, Some(wide), _) => out.byte(2).unsigned(columns - 2).unsigned(wide),
            (1, _, _, Some(high)) => out.byte(3).unsigned(rows - 2).unsigned(high),
            (_, 1, ..) => out.byte(9).unsigned(columns - 2).delta(across),
            (1, ..) => out.byte(9).unsigned(rows - 2).delta(up),
            (.., Some(wide), Some(high)) => {
                out.byte(1).unsigned(columns - 2).unsigned(rows - 2).unsigned(wide).unsigned(high)
            }
            _ => out.byte(8).unsigned(columns - 2).unsigned(rows - 2).delta(across).delta(up),
        };
    }
}

/// The length of a step that goes forwards along the axis.
fn along(axis: usize, step: Point) -> Option<u64> {
    let [forwards, aside] = if axis == 0 { [step.x, step.y] } else { [step.y, step.x] };
    u64::try_from(forwards).ok().filter(|_| aside == 0)
}

fn write_list(offsets: &[Point], out: &mut Encoder) {
    let grid = offsets.iter().fold(0, |grid: i64, at| grid.gcd(&at.x).gcd(&at.y)).max(1);
    let steps = offsets.windows(2).map(|it| it[1] - it[0]);
    let steps = steps.map(|step| Point::new(step.x / grid, step.y / grid));
    let axis = (0..2).find(|&axis| steps.clone().all(|step| along(axis, step).is_some()));
    let kind = axis.map_or(10, |axis| [4, 6][axis]) + u8::from(grid > 1);
    out.byte(kind).unsigned(offsets.len() as u64 - 2);
    if grid > 1 {
        out.unsigned(grid as u64);
    }
    for step in steps {
        match axis {
            Some(_) => out.unsigned(step.manhattan() as u64),
            None => out.delta(step),
        };
    }
}
