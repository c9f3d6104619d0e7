//! The least that any colouring of a small graph costs, by trying all, one vertex at a time.

/// No table has more entries.
const LARGEST: usize = 1 << 21;

/// A cost for each combination of some vertices' values. They ascend, and the first changes fastest.
struct Table {
    vertices: Vec<usize>,
    costs: Vec<u128>,
}

/// `own` holds the cost of each value of each vertex. The values below `colours` are colours, and an edge
/// costs its price if its ends have the same one. `None` if a table would be too large.
pub(super) fn least(
    own: Vec<Vec<u128>>,
    edges: &[([usize; 2], u128)],
    colours: usize,
) -> Option<u128> {
    let sizes: Vec<usize> = own.iter().map(Vec::len).collect();
    // Each table waits for its first vertex.
    let waiting =
        own.into_iter().enumerate().map(|(it, costs)| vec![Table { vertices: vec![it], costs }]);
    let mut waiting: Vec<Vec<Table>> = waiting.collect();
    for &([a, b], price) in edges {
        let (a, b) = (a.min(b), a.max(b));
        let clashes =
            |entry: usize| entry % sizes[a] == entry / sizes[a] && entry % sizes[a] < colours;
        let costs =
            (0..sizes[a] * sizes[b]).map(|entry| price * u128::from(clashes(entry))).collect();
        waiting[a].push(Table { vertices: vec![a, b], costs });
    }
    let (mut total, mut values) = (0, vec![0; sizes.len()]);
    for vertex in 0..sizes.len() {
        let tables = std::mem::take(&mut waiting[vertex]);
        let mut vertices = Vec::from_iter(tables.iter().flat_map(|it| &it.vertices).copied());
        vertices.sort_unstable();
        vertices.dedup();
        let entries = vertices
            .iter()
            .try_fold(1, |count, &it| Some(count * sizes[it]).filter(|&it| it <= LARGEST))?;
        let sum = |mut entry: usize| {
            for &it in &vertices {
                (values[it], entry) = (entry % sizes[it], entry / sizes[it]);
            }
            let place = |table: &Table| {
                table.vertices.iter().rev().fold(0, |place, &it| place * sizes[it] + values[it])
            };
            tables.iter().map(|table| table.costs[place(table)]).sum()
        };
        let sums: Vec<u128> = (0..entries).map(sum).collect();
        let costs =
            Vec::from_iter(sums.chunks(sizes[vertex]).filter_map(|it| it.iter().copied().min()));
        match vertices.get(1) {
            Some(&next) => waiting[next].push(Table { vertices: vertices[1..].to_vec(), costs }),
            None => total += costs[0],
        }
    }
    Some(total)
}
