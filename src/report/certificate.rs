use std::io::{self, Write};

use crate::findings::{Certificate, Findings};
use crate::threads;

pub(crate) fn write_certificate(findings: &Findings, out: &mut dyn Write) -> io::Result<()> {
    let cells = threads::map(&findings.cells, |cell| {
        let proofs = cell
            .rules
            .iter()
            .filter_map(|rule| Some((rule.name.to_owned(), rule.graph.as_ref()?.1.proof()?)));
        (findings.name_of(cell.cell).to_owned(), proofs.collect())
    });
    let certificate =
        Certificate { format: Certificate::FORMAT, cells: cells.into_iter().collect() };
    out.write_all(&serde_json::to_vec(&certificate)?)?;
    writeln!(out)
}
