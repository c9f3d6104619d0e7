//! The matcher, and the checker of its proofs.

use fastrand::Rng;

use super::brute_force::whole;
use super::random::{self, seeds};
use crate::colour::two::matching::{least_join, unchecked_join};
use crate::colour::two::{Dual, Exact, FORBIDDEN, Weight};

/// Any graph, with loops, parallel edges, and edges that are free or forbidden.
fn tangle(rng: &mut Rng, faces: u32, edges: usize) -> Dual {
    let beside: Vec<[u32; 2]> = (0..edges).map(|_| [rng.u32(..faces), rng.u32(..faces)]).collect();
    let heaviest = [1, 3, 100, 1 << 45][rng.usize(..4)];
    let weight = |_| match rng.u8(..20) {
        0 => 0,
        1 => FORBIDDEN,
        _ => rng.u64(1..=heaviest),
    };
    let weights: Vec<Weight> = (0..edges).map(weight).collect();
    // The odd faces are those of some join, so there is one.
    let (mut odd, share) = (vec![false; faces as usize], rng.u8(1..8));
    for (ends, &weight) in beside.iter().zip(&weights) {
        if weight != FORBIDDEN && rng.u8(..12) < share {
            ends.iter().for_each(|&face| odd[face as usize] ^= true);
        }
    }
    Dual::new(beside, weights, odd)
}

fn weight(dual: &Dual, join: &[bool]) -> Weight {
    dual.weights.iter().zip(join).filter(|it| *it.1).fold(0, |sum, it| it.0.saturating_add(sum))
}

/// The least weight of a join, by trying every set of edges that gives each set of odd faces.
fn brute_force(dual: &Dual) -> Weight {
    let mut least = vec![FORBIDDEN; 1 << dual.odd.len()];
    least[0] = 0;
    for (&[a, b], &weight) in dual.beside.iter().zip(&dual.weights) {
        let with = |odd: usize| least[odd].min(least[odd ^ 1 << a ^ 1 << b].saturating_add(weight));
        least = (0..least.len()).map(with).collect();
    }
    least[dual.odd.iter().rev().fold(0, |bits, &odd| bits << 1 | usize::from(odd))]
}

#[test]
fn joins_are_the_least() {
    for mut rng in seeds(3000) {
        let (faces, edges) = (rng.u32(1..10), rng.usize(..24));
        let dual = tangle(&mut rng, faces, edges);
        assert_eq!(weight(&dual, &least_join(&dual, u64::MAX).unwrap()), brute_force(&dual));
    }
}

#[test]
fn large_joins_are_proved() {
    for mut rng in seeds(600) {
        let faces = rng.u32(10..400);
        let edges = rng.usize(faces as usize..3 * faces as usize);
        assert!(least_join(&tangle(&mut rng, faces, edges), u64::MAX).is_some());
    }
}

#[test]
fn no_forged_join_or_moat_proves_a_wrong_weight() {
    let mut refused = [0; 5];
    for mut rng in seeds(3000) {
        let dual = tangle(&mut rng, 7, 12);
        let ((mut join, mut proof), least) =
            (unchecked_join(&dual, u64::MAX).unwrap(), brute_force(&dual));
        assert!(proof.prove(&dual, &join));
        let (kind, count) = (rng.usize(..5), proof.moats.len());
        if kind == 0 {
            join[rng.usize(..12)] ^= true;
        } else {
            // A true join that is too dear, with moats forged to weigh just as much.
            let other = (0..12).map(|_| rng.u64(..4)).zip(&dual.weights);
            let other = other.map(|(it, &weight)| if weight == FORBIDDEN { weight } else { it });
            join = least_join(
                &Dual::new(dual.beside.clone(), other.collect(), dual.odd.clone()),
                u64::MAX,
            )
            .unwrap();
            let (lack, mut moat) = (2 * (weight(&dual, &join) - least), proof.moats[0]);
            match kind {
                1 => {}
                2 => proof.moats[rng.usize(..count)].width += lack,
                _ => {
                    (moat.parent, moat.width) = (rng.u32(..count as u32 + 2), lack);
                    proof.moats.push(moat);
                    (3..kind).for_each(|_| proof.innermost[rng.usize(..7)] = count as u32);
                }
            }
        }
        if weight(&dual, &join) != least {
            assert!(!proof.prove(&dual, &join));
            refused[kind] += 1;
        }
    }
    assert!(refused.iter().all(|&count| count > 150), "{refused:?}");
}

#[test]
fn edges_of_the_right_weight_that_pair_the_wrong_faces_are_refused() {
    let dual = Dual::new(vec![[0, 1], [1, 2]], vec![5, 5], vec![true, true, false]);
    let (join, proof) = unchecked_join(&dual, u64::MAX).unwrap();
    assert!(join == [true, false] && proof.prove(&dual, &join));
    assert!(!proof.prove(&dual, &[false, true]));
}

#[test]
fn matching_agrees_with_elimination() {
    for mut rng in seeds(300) {
        let (width, height) = (rng.u32(2..8), rng.u32(2..30));
        let dearest = [1, 3, 100, u32::MAX][rng.usize(..4)];
        let pairs = random::grid(&mut rng, width, height, 0);
        let mut problem = random::signed(&mut rng, (width * height) as usize, &pairs, dearest);
        if rng.bool() {
            random::harden(&mut rng, &mut problem);
        }
        let (_, network) = whole(&problem);
        let (best, _) = Exact::default().eliminate(&network, u64::MAX).unwrap();
        let dual = Dual::of(&network).unwrap();
        assert_eq!(weight(&dual, &least_join(&dual, u64::MAX).unwrap()), network.cost(&best));
    }
}
