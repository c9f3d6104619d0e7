//! Features: the parts of a layer that share a point, directly or through others.

use super::Groups;

/// Which feature each part belongs to. Features are numbered in the order of their first parts.
#[derive(Clone, Debug)]
pub(crate) struct Features {
    pub of_part: Vec<u32>,
    pub count: usize,
}

impl Features {
    pub fn new(parts: usize, touching: impl IntoIterator<Item = (u32, u32)>) -> Self {
        // Each part leads to an earlier one of its feature, or to itself (Rem's algorithm).
        let mut of_part = Vec::from_iter(0..parts as u32);
        touching.into_iter().for_each(|(mut a, mut b)| {
            while let [next, other] = [a, b].map(|it| of_part[it as usize])
                && next != other
            {
                let (later, earlier) = if next > other { (a, b) } else { (b, a) };
                of_part[later as usize] = next.min(other);
                (a, b) = (next.max(other), earlier);
            }
        });
        let mut count = 0;
        for part in 0..parts {
            let earlier = of_part[part] as usize;
            of_part[part] = if earlier == part { count } else { of_part[earlier] };
            count += u32::from(earlier == part);
        }
        Self { of_part, count: count as usize }
    }

    /// The parts of each feature.
    pub fn members(&self) -> Groups {
        Groups::new(self.count, self.of_part.iter().copied().zip(0..))
    }
}
