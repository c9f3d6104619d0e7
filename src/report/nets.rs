//! The text report's table of nets.

use std::io::{self, Write};

use super::summary::counted;
use super::{printable, table};
use crate::findings::{Findings, Net, NetCost};

/// For each cell and routing, the costliest nets and then the totals.
pub(super) fn write(findings: &Findings, shown: usize, out: &mut dyn Write) -> io::Result<()> {
    for cell in &findings.cells {
        for nets in cell.nets.chunk_by(|a, b| a.routing == b.routing) {
            let mut routed: Vec<(&Net, NetCost)> =
                nets.iter().filter_map(|net| Some((net, net.cost?))).collect();
            routed.sort_by(|a, b| b.1.worst().total_cmp(&a.1.worst()));
            let heading =
                ["net", "pins", "length (um)", "vias", "horizontal (nm2)", "vertical (nm2)"];
            let mut rows = vec![heading.map(String::from).to_vec()];
            rows.extend(routed.iter().take(shown).map(|&(net, cost)| row(net, cost)));
            if rows.len() > 1 {
                table::write(&rows, out)?;
                if routed.len() > shown {
                    let more = routed.len() - shown;
                    writeln!(
                        out,
                        "… and {more} that cost no more; --show N or --format json lists them"
                    )?;
                }
            }
            let budget =
                nets[0].budget.map_or("with no budget".into(), |b| format!("within {b}nm2"));
            writeln!(
                out,
                "{}: {}: {} of {} routed {budget}; {:.2}um of wire, {}\n",
                printable(&findings.layout.cells[cell.cell].name),
                nets[0].routing,
                routed.len(),
                counted(nets.len(), "net"),
                nets.iter().map(|net| net.length).sum::<f64>(),
                counted(nets.iter().map(|net| net.vias).sum(), "via"),
            )?;
        }
    }
    Ok(())
}

fn row(net: &Net, cost: NetCost) -> Vec<String> {
    vec![
        net.name.clone(),
        net.pins.to_string(),
        format!("{:.3}", net.length),
        net.vias.to_string(),
        format!("{:.1}", cost.horizontal),
        format!("{:.1}", cost.vertical),
    ]
}
