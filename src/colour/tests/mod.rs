//! Seeded comparisons with brute force.

mod brute_force;
mod cutting_planes;
mod cycles;
mod exact;
mod exclusions;
mod heuristics;
mod many;
mod matching;
mod random;
