use std::sync::Arc;

use num_complex::Complex32;
use rustfft::{Fft, FftDirection, FftPlanner};

/// The two-dimensional transform of one size. Images are stored row by row and spectra column by
/// column, which saves transposing twice. Neither direction is scaled.
pub(super) struct Fourier {
    width: usize,
    height: usize,
    forward: [Arc<dyn Fft<f32>>; 2],
    inverse: [Arc<dyn Fft<f32>>; 2],
}

impl Fourier {
    pub fn new(width: usize, height: usize) -> Self {
        let mut planner = FftPlanner::new();
        let mut plan = |direction| [width, height].map(|len| planner.plan_fft(len, direction));
        let (forward, inverse) = (plan(FftDirection::Forward), plan(FftDirection::Inverse));
        Self { width, height, forward, inverse }
    }

    pub fn spectrum(&self, mut image: Vec<Complex32>) -> Vec<Complex32> {
        self.forward[0].process(&mut image);
        let mut columns = transposed(&image, self.width);
        self.forward[1].process(&mut columns);
        columns
    }

    pub fn image(&self, mut spectrum: Vec<Complex32>) -> Vec<Complex32> {
        self.inverse[1].process(&mut spectrum);
        let mut rows = transposed(&spectrum, self.height);
        self.inverse[0].process(&mut rows);
        rows
    }
}

fn transposed(values: &[Complex32], row_len: usize) -> Vec<Complex32> {
    let mut result = Vec::with_capacity(values.len());
    for column in 0..row_len {
        result.extend(values.chunks_exact(row_len).map(|row| row[column]));
    }
    result
}

/// The least length from `len` up that transforms fast. Few lengths qualify, so plans are shared.
pub(super) fn fast_length(len: usize) -> usize {
    let power = len.next_power_of_two().max(16);
    [9, 10, 12, 16].map(|n| power / 16 * n).into_iter().find(|&n| n >= len).unwrap_or(power)
}
