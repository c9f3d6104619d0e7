use std::ops::Index;

/// Items sorted into numbered groups, in two flat arrays.
#[derive(Clone, Debug)]
pub(crate) struct Groups<T = u32> {
    /// Group `g` is `items[starts[g]..starts[g + 1]]`.
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T: Copy + Default> Groups<T> {
    /// From `(group, item)` pairs. Within a group, items keep their order.
    pub fn new(count: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut starts = vec![0; count + 2];
        pairs.clone().for_each(|(group, _)| starts[group as usize + 2] += 1);
        for group in 2..starts.len() {
            starts[group] += starts[group - 1];
        }
        let mut items = vec![T::default(); starts[count + 1]];
        pairs.for_each(|(group, item)| {
            let next = &mut starts[group as usize + 1];
            items[*next] = item;
            *next += 1;
        });
        starts.pop();
        Self { starts, items }
    }
}

impl<T> Groups<T> {
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// All, group after group.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    /// Where a group ends among [`Self::items`].
    #[inline]
    pub fn end(&self, group: usize) -> usize {
        self.starts[group + 1]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[T]> {
        (0..self.len()).map(|group| &self[group])
    }
}

impl<T> Index<usize> for Groups<T> {
    type Output = [T];

    fn index(&self, group: usize) -> &[T] {
        &self.items[self.starts[group]..self.starts[group + 1]]
    }
}
