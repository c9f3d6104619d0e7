//! Why a net is unrouted, in words.

use super::Wording;
use crate::findings::{Net, NetFailure};
use crate::geometry::Rect;

impl Wording<'_> {
    pub(super) fn unrouted(&self, nets: &[Net], net: usize) -> (String, String) {
        let (net, failure) = (&nets[net], self.failure(nets, &nets[net]).unwrap_or_default());
        let within = net
            .budget
            .map(|it| format!(", within {}nm2 on each layer", self.unit.to_square_nanometres(it)));
        let demand = format!("every net must be routed{}", within.unwrap_or_default());
        (format!("net {} is unrouted: {}", net.name, failure.1), demand)
    }

    /// The reason in a word, and in full. `nets` are those of its cell.
    pub fn failure(&self, nets: &[Net], net: &Net) -> Option<(&'static str, String)> {
        let (point, name) =
            (|at: Rect| self.unit.point_text(at.centre()), |it: usize| &nets[it].name);
        let routing = &self.deck.routings[net.routing];
        let layer = |index: usize| &self.deck.layers[routing.layers[index].drawn.id].name;
        let about = |cost, level: usize| {
            format!("about {:.0}nm2 on {}", self.unit.to_square_nanometres(cost), layer(2 * level))
        };
        Some(match net.failure? {
            NetFailure::StrayLabel(at) => {
                ("stray-label", format!("its label at {} is on no shape", point(at)))
            }
            NetFailure::Shorted(at, net) => {
                ("shorted", format!("its pin at {} is labelled {} too", point(at), name(net)))
            }
            NetFailure::Joined(at, net) => {
                ("shorted", format!("drawn vias join its pin at {} to {}", point(at), name(net)))
            }
            NetFailure::NoAccess(at) => {
                ("no-access", format!("no free track leads into its pin at {}", point(at)))
            }
            NetFailure::WalledIn(at) => {
                ("walled-in", format!("obstacles cut off its pin at {}", point(at)))
            }
            NetFailure::Crowded => ("crowded", "other nets' wires are in the way".into()),
            NetFailure::OverBudget { level, cost } => {
                ("over-budget", format!("the best path found takes {}", about(cost, level)))
            }
            NetFailure::Harms { net, level, cost } => {
                let (net, cost) = (name(net), about(cost, level));
                ("harms-another", format!("the best path found would raise {net} to {cost}"))
            }
            NetFailure::OddCycle { layer: index } => {
                ("odd-cycle", format!("every path found closes an odd cycle on {}", layer(index)))
            }
        })
    }
}
