//! psmdrc as a library: `cargo run --example findings -- examples/metal1.rule examples/nand.gds`.

use std::error::Error;

use psmdrc::{Deck, Layout};

fn main() -> Result<(), Box<dyn Error>> {
    let [_, deck, layout] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: findings DECK LAYOUT".into());
    };
    let (deck, layout) = (Deck::load(deck)?, Layout::load(layout)?);
    let report = psmdrc::check(&deck, &layout)?;
    report.warnings().for_each(|warning| println!("warning: {warning}"));
    for finding in report.findings() {
        println!("{} in {} at {:?}: {}", finding.rule, finding.cell, finding.at, finding.message);
        finding.fix.iter().for_each(|fix| println!("  {fix}"));
    }
    println!("{}", if report.has_errors() { "failed" } else { "no errors" });
    Ok(())
}
