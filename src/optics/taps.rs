/// The `N` evenly spaced samples around a place, weighted to give the polynomial through them.
pub(super) struct Taps<const N: usize> {
    pub first: usize,
    pub weights: [f64; N],
}

impl<const N: usize> Taps<N> {
    /// No tap may lie before sample 0.
    #[inline]
    pub fn at(place: f64) -> Self {
        let (first, mut weights) = (place as u32 as usize + 1 - N / 2, [0.0; N]);
        for (i, weight) in weights.iter_mut().enumerate() {
            let (mut above, mut below) = (1.0, 1.0);
            for j in 0..N {
                if j != i {
                    above *= place - first as f64 - j as f64;
                    below *= i as f64 - j as f64;
                }
            }
            *weight = above * below.recip();
        }
        Self { first, weights }
    }

    pub fn apply(&self, sample: impl Fn(usize) -> f32) -> f32 {
        (self.first..).zip(self.weights).map(|(i, weight)| weight as f32 * sample(i)).sum()
    }
}
