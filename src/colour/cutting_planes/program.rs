//! The odd-cycle linear program: spread fractions of fixes so that each known odd cycle gets a whole one.
//!
//! Its dual packs odd cycles within the fixes' costs, and any such packing is a lower bound. Both are
//! approached in floating point (Pock and Chambolle's preconditioned primal-dual steps), which only
//! suggests amounts: what they prove is worked out again in integers.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::packing::Cycle;
use crate::colour::two::Weight;

/// A cycle is dropped after more rounds than this without being packed.
const MOST_IDLE: u32 = 3;

/// An odd cycle, as the columns any one of which would break it.
#[derive(Clone, Copy)]
struct Row {
    start: u32,
    end: u32,
    /// How much of it is packed.
    amount: f32,
    /// The scale of `amount`: the cost of its cheapest column.
    scale: f32,
    /// For how many rounds none of it has been packed.
    idle: u32,
}

pub(super) struct Program<'a> {
    /// By column: what it costs, and the fraction of it that is chosen.
    costs: &'a [Weight],
    pub fractions: Vec<f32>,
    rows: Vec<Row>,
    columns: Vec<u32>,
    known: FxHashSet<u64>,
}

impl<'a> Program<'a> {
    pub(super) fn new(costs: &'a [Weight]) -> Self {
        Self {
            fractions: vec![0.0; costs.len()],
            costs,
            rows: Vec::new(),
            columns: Vec::new(),
            known: FxHashSet::default(),
        }
    }

    /// The same cycles and amounts once some columns are settled as taken, or as not taken.
    pub(super) fn narrowed(&self, is_taken: impl Fn(u32) -> Option<bool>) -> Self {
        let mut narrowed = Self { fractions: self.fractions.clone(), ..Self::new(self.costs) };
        let mut open = Vec::new();
        for row in &self.rows {
            let columns = self.columns_of(row).iter().copied();
            if columns.clone().all(|column| is_taken(column) != Some(true)) {
                open.clear();
                open.extend(columns.filter(|&column| is_taken(column).is_none()));
                narrowed.add(&open, row.amount);
            }
        }
        narrowed
    }

    pub(super) fn size(&self) -> usize {
        self.columns.len()
    }

    /// Adds a cycle, unless it is there already. Its columns are ascending.
    pub(super) fn add(&mut self, columns: &[u32], amount: f32) {
        if !columns.is_empty() && self.known.insert(FxBuildHasher.hash_one(columns)) {
            let start = self.columns.len() as u32;
            self.columns.extend_from_slice(columns);
            let costs = columns.iter().map(|&column| self.costs[column as usize]);
            let scale = costs.min().unwrap_or(0).max(1) as f32;
            self.rows.push(Row { start, end: self.columns.len() as u32, amount, scale, idle: 0 });
        }
    }

    fn columns_of(&self, row: &Row) -> &[u32] {
        &self.columns[row.start as usize..row.end as usize]
    }

    pub(super) fn iterate(&mut self, steps: usize) {
        // Only the columns in use take part, numbered afresh as the rows meet them.
        let (mut numbers, mut used) = (vec![u32::MAX; self.costs.len()], Vec::new());
        let mut number = |column: u32| {
            if numbers[column as usize] == u32::MAX {
                numbers[column as usize] = used.len() as u32;
                used.push(column as usize);
            }
            numbers[column as usize]
        };
        let columns: Vec<u32> = self.columns.iter().map(|&column| number(column)).collect();
        let of = |row: &Row| {
            columns[row.start as usize..row.end as usize].iter().map(|&column| column as usize)
        };
        let mut fractions: Vec<f32> = used.iter().map(|&column| self.fractions[column]).collect();
        let mut excess: Vec<f32> =
            used.iter().map(|&column| -(self.costs[column] as f32)).collect();
        let mut strides = vec![0.0; used.len()];
        for row in &self.rows {
            for column in of(row) {
                strides[column] += row.scale;
                excess[column] += row.amount;
            }
        }
        strides.iter_mut().for_each(|stride| *stride = 1.0 / *stride);
        let mut ahead = vec![0.0; used.len()];
        for _ in 0..steps {
            for ((fraction, ahead), (excess, stride)) in
                fractions.iter_mut().zip(&mut ahead).zip(excess.iter().zip(&strides))
            {
                let next = (*fraction + stride * excess).clamp(0.0, 1.0);
                *ahead = 2.0 * next - std::mem::replace(fraction, next);
            }
            for row in &mut self.rows {
                let lack = 1.0 - of(row).map(|column| ahead[column]).sum::<f32>();
                let change = (lack * row.scale / (row.end - row.start) as f32).max(-row.amount);
                if change != 0.0 {
                    row.amount += change;
                    of(row).for_each(|column| excess[column] += change);
                }
            }
        }
        self.fractions.fill(0.0);
        used.iter()
            .zip(fractions)
            .for_each(|(&column, fraction)| self.fractions[column] = fraction);
    }

    /// Drops the cycles that have long been of no use.
    pub(super) fn prune(&mut self) {
        let mut length = 0;
        self.rows.retain_mut(|row| {
            let range = row.start as usize..row.end as usize;
            row.idle = if row.amount > 0.0 { 0 } else { row.idle + 1 };
            if row.idle > MOST_IDLE {
                self.known.remove(&FxBuildHasher.hash_one(&self.columns[range]));
                return false;
            }
            self.columns.copy_within(range.clone(), length);
            (row.start, row.end) = (length as u32, (length + range.len()) as u32);
            length += range.len();
            true
        });
        self.columns.truncate(length);
    }

    /// Each cycle with its amount, shrunk where a column is overloaded.
    pub(super) fn cycles(&self) -> impl Iterator<Item = Cycle<'_>> {
        let mut loads = vec![0.0; self.costs.len()];
        for row in &self.rows {
            self.columns_of(row)
                .iter()
                .for_each(|&column| loads[column as usize] += f64::from(row.amount));
        }
        self.rows.iter().map(move |row| {
            let fits = self
                .columns_of(row)
                .iter()
                .map(|&column| self.costs[column as usize] as f64 / loads[column as usize]);
            ((f64::from(row.amount) * fits.fold(1.0, f64::min)) as Weight, self.columns_of(row))
        })
    }
}
