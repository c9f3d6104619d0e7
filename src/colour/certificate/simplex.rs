//! The revised simplex method for a small packing, whose columns arrive as they are found.

const TOLERANCE: f64 = 1e-9;

pub(super) struct Simplex {
    /// The inverse of the basis, by rows.
    inverse: Vec<Vec<f64>>,
    /// By row: the amount of its basic column, and that column unless it is a slack.
    amounts: Vec<f64>,
    basic: Vec<Option<usize>>,
    /// By row, what more capacity would be worth.
    pub prices: Vec<f64>,
    pub total: f64,
    pub work: u64,
}

impl Simplex {
    pub fn new(capacities: &[f64]) -> Self {
        let rows = capacities.len();
        let unit = |row: usize| (0..rows).map(|it| f64::from(it == row)).collect();
        // Slightly unequal, or ties between rows would stall it.
        let lessened = |(row, capacity): (usize, &f64)| {
            capacity - 1e-8 * (1.0 + (row * 7919 % 1009) as f64 / 100.0)
        };
        Self {
            inverse: (0..rows).map(unit).collect(),
            amounts: capacities.iter().enumerate().map(lessened).collect(),
            basic: vec![None; rows],
            prices: vec![0.0; rows],
            total: 0.0,
            work: (rows * rows) as u64,
        }
    }

    /// Makes the best of these columns, each a list of rows, until the work is spent. Says whether that took a step.
    pub fn optimise(&mut self, columns: &[Vec<u32>], most_work: u64) -> bool {
        let mut moved = false;
        while self.work < most_work {
            let gain = |rows: &Vec<u32>| {
                1.0 - rows.iter().map(|&it| self.prices[it as usize]).sum::<f64>()
            };
            let gains = columns.iter().map(gain).chain(self.prices.iter().map(|price| -price));
            let Some((best, gain)) =
                gains.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).filter(|it| it.1 > 1e-7)
            else {
                break;
            };
            self.work += 4 * columns.len() as u64;
            let slack = [best.wrapping_sub(columns.len()) as u32];
            if !self.pivot(
                columns.get(best).map_or(&slack, |it| it),
                (best < columns.len()).then_some(best),
                gain,
            ) {
                break;
            }
            moved = true;
        }
        moved
    }

    fn pivot(&mut self, rows: &[u32], column: Option<usize>, gain: f64) -> bool {
        let along = |line: &Vec<f64>| rows.iter().map(|&it| line[it as usize]).sum();
        let direction: Vec<f64> = self.inverse.iter().map(along).collect();
        let ratio = |row: usize| self.amounts[row].max(0.0) / direction[row];
        let limits = (0..direction.len()).filter(|&row| direction[row] > 1e-7);
        let Some(leaving) = limits.min_by(|&a, &b| ratio(a).total_cmp(&ratio(b))) else {
            return false;
        };
        let (amount, mut line) = (ratio(leaving), std::mem::take(&mut self.inverse[leaving]));
        line.iter_mut().for_each(|it| *it /= direction[leaving]);
        for row in (0..direction.len()).filter(|&row| direction[row].abs() > TOLERANCE) {
            self.inverse[row].iter_mut().zip(&line).for_each(|(it, by)| *it -= direction[row] * by);
            self.amounts[row] -= direction[row] * amount;
            self.work += line.len() as u64 / 4;
        }
        self.prices.iter_mut().zip(&line).for_each(|(price, by)| *price += gain * by);
        self.work += (line.len() * rows.len()) as u64;
        (self.inverse[leaving], self.amounts[leaving], self.basic[leaving]) =
            (line, amount, column);
        self.total += gain * amount;
        true
    }

    /// The columns in use, with their amounts.
    pub fn packed(&self) -> impl Iterator<Item = (usize, f64)> {
        self.basic
            .iter()
            .zip(&self.amounts)
            .filter_map(|(column, &amount)| Some(((*column)?, amount)))
    }
}
