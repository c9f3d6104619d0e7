//! The aerial image along a cut line, as a table.

use std::io::{self, Write};

use super::{printable, table};
use crate::db::Unit;
use crate::geometry::Point;
use crate::optics::{Profile, Stretch};

pub(crate) fn write_profile(
    cell: &str,
    ends: [Point; 2],
    profile: &Profile,
    threshold: f32,
    unit: Unit,
    out: &mut dyn Write,
) -> io::Result<()> {
    let ([from, to], [low, high, contrast]) =
        (ends.map(|at| unit.point_text(at)), profile.extremes());
    writeln!(
        out,
        "{}: {from} to {to} um: intensity {low:.3} to {high:.3}, contrast {contrast:.3}",
        printable(cell)
    )?;
    let row = |it: &Stretch| {
        vec![
            if it.is_bright { "bright" } else { "dark" }.into(),
            format!("{:.1}", unit.to_nanometres(it.start)),
            format!("{:.1}", unit.to_nanometres(it.width)),
            format!("{:.3}", it.extreme),
            format!("{:.3}", it.contrast),
            format!("{:.1}", 1000.0 * it.slope / unit.to_nanometres(1.0)),
            format!("{:.2}", it.slope * it.width),
        ]
    };
    let heading =
        ["stretch", "from (nm)", "width (nm)", "intensity", "contrast", "log slope (1/um)", "NILS"];
    let mut rows = vec![heading.map(String::from).to_vec()];
    rows.extend(profile.stretches(threshold).iter().map(row));
    match rows.len() {
        1 => {
            writeln!(out, "no width to measure: the intensity crosses {threshold} less than twice")
        }
        _ => table::write(&rows, out),
    }
}
