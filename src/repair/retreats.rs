//! The clauses that take a graph's shapes out of the band along each side of the outline.

use rustc_hash::FxHashSet;

use super::clearances::flanks;
use super::compactor::{Clause, EdgeModel, Face, GROUND, Reason, SIZE, Term};
use crate::deck::Spanned;
use crate::decompose::colouring::ConflictGraph;
use crate::definitions::gaps_to_sides;
use crate::engine::PassError;
use crate::findings::Code;
use crate::geometry::Rect;

/// From one side.
pub(super) struct Retreat {
    /// The errors that it mends.
    pub places: Vec<Rect>,
    pub clauses: Vec<Clause>,
}

pub(super) fn errors(graph: &ConflictGraph) -> Vec<Rect> {
    let groups = graph.other.iter().filter(|group| group.code == Code::GuardBand);
    groups.flat_map(|group| group.places()).collect()
}

/// One for each side that needs it. `layers` are those under the graph's layer.
pub(super) fn all(
    graph: &ConflictGraph,
    model: &EdgeModel,
    layers: &[usize],
    outline: Rect,
) -> Result<Vec<Retreat>, PassError> {
    let errors = errors(graph);
    if errors.is_empty() {
        return Ok(Vec::new());
    }
    let guard = graph
        .colouring
        .guard_band
        .map(|band| graph.settings.length(Spanned::new(band.distance, band.span)));
    let (guard, in_rows) =
        (guard.transpose()?.map_or(0, |it| it.ceil()), graph.border.map_or(0, |it| *it.band));
    let faces = model.faces_in(outline, layers);
    let shifters = graph.colouring.process.shifters().filter(|_| in_rows > 0);
    let shifters = shifters.map_or(Ok(Vec::new()), |deck| flanks(graph, deck, model, layers))?;
    let retreat = |side: usize| {
        let (axis, is_high, band) = (side % 2, side > 1, guard.max(in_rows));
        let line = [outline.left, outline.bottom, outline.right, outline.top][side];
        let gap = |term: Term| if is_high { line - term.at } else { term.at - line };
        let (figure, length) =
            (|face: &Face| (face.layer, face.shape), [outline.height(), outline.width()][axis]);
        let beyond = model
            .faces
            .iter()
            .filter(|it| it.axis == axis && gap(it.term()) <= 0 && it.length >= length);
        let rails: FxHashSet<_> = beyond.map(figure).collect();
        let own = faces
            .iter()
            .filter(|it| it.axis == axis && gap(it.term()) > 0 && !rails.contains(&figure(it)));
        let terms = own.map(|face| (face.term(), band));
        let terms =
            terms.chain(shifters.iter().map(|it| (it.1.0[axis][usize::from(is_high)], in_rows)));
        let clause = |(term, band): (Term, i64)| {
            let by =
                num_integer::Integer::next_multiple_of(&(band - gap(term)), &graph.settings.grid());
            let [from, to] = if is_high { [term.var, SIZE[axis]] } else { [GROUND, term.var] };
            (by > 0).then(|| Clause::at_least(from, to, by, Reason::Outline))
        };
        let is_here = |&at: &Rect| gaps_to_sides(outline, at)[side] < band;
        let retreat = Retreat {
            places: errors.iter().copied().filter(is_here).collect(),
            clauses: terms.filter_map(clause).collect(),
        };
        let is_allowed = graph.space.in_gaps(&retreat.places).is_some();
        (is_allowed && !retreat.places.is_empty() && !retreat.clauses.is_empty()).then_some(retreat)
    };
    Ok((0..4).filter_map(retreat).collect())
}
