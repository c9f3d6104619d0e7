//! Two cells whose graphs meet only in the rails are coloured as they are alone, if they can agree
//! on the rails' colours.

use crate::db::{CellId, Layout};
use crate::deck::Rule;
use crate::definitions::Border;
use crate::engine::{Context, PassError, RailColours, Settings, Surroundings};
use crate::findings::{FIX_KINDS, RuleFindings, Side};
use crate::geometry::{Layer, Length, Rect, Region};
use crate::signoff::arrangement::{Arrangement, Turn};
use crate::signoff::clashes::Errors;
use crate::signoff::intrusion::on_neighbours;
use crate::signoff::placeable::rail_colourings;
use crate::threads;

pub(in crate::signoff) struct Rails {
    /// By cell; `None` where this shows nothing.
    cells: Vec<Option<Railed>>,
    /// Whether one mask differs from the next.
    has_anchors: bool,
}

struct Railed {
    border: Border,
    /// By turn, the graph's layer without the rails.
    inner: [Layer; 4],
    /// Those that cost the cell no further error.
    colours: Vec<RailColours>,
}

impl Rails {
    /// `None` unless the rule is a graph whose conflicts are a matter of plain distance.
    pub fn new(
        settings: Settings,
        layout: &Layout,
        cells: &[(CellId, Rect)],
        rule: &Rule,
    ) -> Result<Option<Self>, PassError> {
        let Some(graph) = rule.colouring() else { return Ok(None) };
        if graph.process.spaces().is_none_or(|spaces| spaces.tips.is_some()) {
            return Ok(None);
        }
        let all = &settings.deck.rules;
        let railed = |cell: CellId| {
            let context = Context::of_cell(settings, layout, cell);
            let Some(border) = Border::of(&context, graph)? else { return Ok(None) };
            let rails = Region::from_rects(border.rails.into_iter().flatten());
            let inner = Region::of(context.merged(graph.layer)?.iter()).not(&rails);
            if inner.bounds().is_some_and(|bounds| !border.outline.covers(bounds))
                || border.room_across().min(border.outline.width()) < 2 * *border.band
                || on_neighbours(&context, rule, graph, border)?.is_some()
            {
                return Ok(None);
            }
            let (alone, mut colours) = (Errors::of(&context.run(rule)?), Vec::new());
            for tried in rail_colourings(graph) {
                let by_rule =
                    Vec::from_iter(all.iter().map(|it| std::ptr::eq(it, rule).then_some(tried)));
                let settings = Settings { surroundings: Surroundings::Rows(&by_rule), ..settings };
                let found = Context::of_cell(settings, layout, cell).run(rule)?;
                colours.extend(
                    (alone.allow(&Errors::of(&found)) && !moves_wires(&found)).then_some(tried),
                );
            }
            let inner = Layer::from_shapes(inner.into_shapes());
            let inner = Turn::all().map(|turn| turn.layer(&inner, border.outline));
            Ok::<_, PassError>(Some(Railed { border, inner, colours }))
        };
        let cells =
            threads::map(cells, |cell| railed(cell.0)).into_iter().collect::<Result<_, _>>()?;
        Ok(Some(Self { cells, has_anchors: graph.anchors.is_some() }))
    }

    pub fn clear(&self, pair: &Arrangement) -> bool {
        let [Some(first), Some(second)] = pair.pair.cells.map(|cell| self.cells[cell].as_ref())
        else {
            return false;
        };
        let agree = |a: &RailColours, b: &RailColours| match pair.pair.side {
            Side::Right => a == b,
            Side::Above => !self.has_anchors || a[1] == b[1],
            Side::Below => !self.has_anchors || a[0] == b[0],
        };
        let form = |it: &Railed| (it.border.profile(), it.border.outline.height());
        let [one, other] =
            [(first, 0), (second, 1)].map(|(it, i)| &it.inner[pair.turns[i].index()]);
        let reach = 2 * *first.border.band;
        let is_near = |part: usize| {
            let own = one.get(part);
            let own = own.shape.at(own.at - pair.at);
            let mut others = other.parts_in(own.bounds().grown(reach));
            others.any(|it| own.distance_below(other.get(it), Length::whole(reach)).is_some())
        };
        form(first) == form(second)
            && first.colours.iter().any(|a| second.colours.iter().any(|b| agree(a, b)))
            && !one.parts_in(pair.seam.grown(reach)).any(is_near)
    }
}

/// A neighbour may take the room that a moved wire needs.
fn moves_wires(found: &RuleFindings) -> bool {
    let fixes = found.graph.iter().flat_map(|graph| FIX_KINDS.iter().zip(graph.0.fixes));
    fixes.into_iter().any(|(&kind, count)| kind == "layer-move" && count > 0)
}
