//! Pairs up terminals at the least total distance, by rmatching's sparse blossom algorithm.
//!
//! Its events are run one by one here so that their work can be counted: deeply nested blossoms make it cubic.

use rmatching::flooder::graph::MatchingGraph;
use rmatching::flooder::graph_flooder::GraphFlooder;
use rmatching::interop::MwpmEvent;
use rmatching::matcher::mwpm::Mwpm;
use rmatching::types::{NodeIdx, RegionIdx};

use crate::colour::network::Weight;

/// rmatching keeps whole weights exactly up to here.
const HEAVIEST: Weight = (1 << 24) - 1;
/// The work of one event in so many is measured, since measuring costs as much as the event.
const SAMPLED: u64 = 16;
/// Its radii are 32-bit, and none is larger than its clock.
const LATEST: i64 = 1 << 29;

/// From a node to another, or to the boundary, which takes any number of terminals.
pub(super) type Span = (u32, Option<u32>);

/// None if the weights are too heavy to be matched exactly, or if it takes more than so much work.
pub(super) fn pair_up(
    terminals: &[bool],
    edges: &[(Span, Weight)],
    work: u64,
) -> Option<Vec<Span>> {
    let mut graph = MatchingGraph::new(terminals.len(), 0);
    for &((a, b), weight) in edges {
        // Doubled, so that two regions that grow towards each other meet at a whole time.
        let weight = (weight <= HEAVIEST).then(|| 2 * weight as i32)?;
        match b {
            Some(b) => graph.add_edge(a as usize, b as usize, weight, &[]),
            None => graph.add_boundary_edge(a as usize, weight, &[]),
        }
    }
    let mut matcher = Mwpm::new(GraphFlooder::new(graph));
    for terminal in (0..terminals.len() as u32).filter(|&node| terminals[node as usize]) {
        matcher.create_detection_event(NodeIdx(terminal));
    }
    let mut left = work;
    for count in 0u64.. {
        let event = matcher.flooder.run_until_next_mwpm_notification();
        let regions = match event {
            MwpmEvent::NoEvent => break,
            MwpmEvent::RegionHitRegion { region1, region2, .. } => [region1, region2],
            MwpmEvent::RegionHitBoundary { region, .. }
            | MwpmEvent::BlossomShatter { blossom: region, .. } => [region; 2],
        };
        if matcher.flooder.queue.cur_time > LATEST {
            return None;
        }
        if count % SAMPLED == 0 {
            left = left.checked_sub(SAMPLED * work_on(&matcher, regions))?;
        }
        matcher.process_event(event);
    }

    let (mut pairs, mut found, mut waiting) = (Vec::new(), Vec::new(), terminals.to_vec());
    for node in 0..waiting.len() {
        if waiting[node] {
            matcher.shatter_blossom_and_extract_match_edges(
                matcher.flooder.graph.nodes[node].region_that_arrived_top?,
                &mut found,
            );
        }
        for edge in found.drain(..) {
            let mut ends = [edge.loc_from, edge.loc_to].into_iter().flatten().map(|end| end.0);
            ends.clone().for_each(|end| waiting[end as usize] = false);
            pairs.push((ends.next()?, ends.next()));
        }
    }
    Some(pairs)
}

/// An event visits every node within its regions, and from each climbs through the blossoms above it.
fn work_on(matcher: &Mwpm, regions: [RegionIdx; 2]) -> u64 {
    let (mut work, mut stack) = (0, regions.map(|region| (region, 0)).to_vec());
    while let Some((region, depth)) = stack.pop() {
        let region = &matcher.flooder.region_arena[region.0];
        work += 2 + region.shell_area.len() as u64 * (8 + depth / 2);
        stack.extend(region.blossom_children.iter().map(|child| (child.region, depth + 1)));
    }
    work
}
