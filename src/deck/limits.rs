//! Bounds on a deck, far above real use. Past one, the deck is refused.

/// All files together, as stored. Templates and loops may expand to as much again.
pub(super) const BYTES: usize = 2 << 20;
pub(super) const NESTING: usize = 64;
pub(super) const INCLUDE_DEPTH: usize = 32;
/// Reading stops after this many errors.
pub(super) const ERRORS: usize = 100;
/// 10 mm.
pub(super) const NANOMETRES: i128 = 10_000_000;
pub(super) const DENOMINATOR: i128 = 1_000_000_000;
/// Templates that use templates.
pub(super) const TEMPLATE_DEPTH: usize = 12;
/// Of a name that splices make, in bytes.
pub(super) const NAME: usize = 200;
/// The numbers in one `range`.
pub(super) const RANGE: i128 = 1000;
