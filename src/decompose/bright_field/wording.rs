//! What is wrong with a bright-field layer whatever the phases, in words.

use super::shifters::Sizes;
use crate::deck::ShifterRules;
use crate::decompose::colouring::ConflictGraph;
use crate::findings::{Severity, Violation, Violations};
use crate::geometry::Rect;

pub(super) struct Defects {
    /// Lines of critical width that get no shifters.
    pub unshifted: Vec<Rect>,
    /// The layer, where a shifter needs room.
    pub blocked: Vec<Rect>,
    pub slivers: Vec<Rect>,
}

impl Defects {
    pub fn worded<'a>(
        self,
        graph: &ConflictGraph,
        deck: &ShifterRules,
        sizes: Sizes,
    ) -> [Violations<'a>; 3] {
        let (settings, name) = (graph.settings, graph.layer_name());
        let [width, sliver] =
            [sizes.width, sizes.sliver].map(|it| settings.unit.length_text(it as f64));
        let group =
            |code, places: Vec<Rect>, message: String, (span, demand): (_, &'static str)| {
                let word = move |_: &_, at| Violation::new(at, message.clone(), span, demand);
                Violations::of(code, Severity::Error, places, |&at| at, word)
            };
        let narrow =
            (deck.critical_width.span, "what is this narrow needs straight, parallel sides");
        let room =
            (deck.shifter_width.span, "each side of a critical feature needs a shifter this wide");
        let unshifted =
            format!("a tapered, curved or jogged {name} line of critical width gets no shifters");
        let blocked =
            format!("{name} lies where a critical feature needs room for its {width} shifter");
        let thin = format!("{name} leaves a shifter narrower than {sliver}");
        [
            group("unshifted", self.unshifted, unshifted, narrow),
            group("no-shifter-room", self.blocked, blocked, room),
            group("sliver-shifter", self.slivers, thin, room),
        ]
    }
}
