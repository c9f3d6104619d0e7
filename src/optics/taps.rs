/// The `N` evenly spaced samples around a place, weighted to give the polynomial through them.
pub(super) struct Taps<const N: usize> {
    pub first: isize,
    pub weights: [f64; N],
}

impl<const N: usize> Taps<N> {
    pub fn at(place: f64) -> Self {
        let first = place.floor() as isize + 1 - N as isize / 2;
        let weights = std::array::from_fn(|i| {
            let product =
                |at: f64| (0..N).map(|j| if j == i { 1.0 } else { at - j as f64 }).product::<f64>();
            product(place - first as f64) / product(i as f64)
        });
        Self { first, weights }
    }

    /// No tap may lie before sample 0.
    pub fn apply(&self, sample: impl Fn(usize) -> f32) -> f32 {
        (self.first as usize..).zip(self.weights).map(|(i, weight)| weight as f32 * sample(i)).sum()
    }
}
