//! Factoring integers, as far as that is quick.

use flint3_sys as flint;
use rug::Integer;

/// Past one machine word, primes are sought up to here.
const TRIAL_LIMIT: u32 = 2_000;
/// A cofactor longer than this is not tested for being a perfect power.
const POWER_BITS: u32 = 8_192;

/// Writes a positive integer as a product of powers of coprime integers, in increasing order.
/// All are prime, but for the last where that is longer than a machine word.
pub(crate) fn coprime_powers(n: &Integer) -> Vec<(Integer, u32)> {
    let (mut rest, mut powers) = (n.clone(), Vec::new());
    for divisor in 2..TRIAL_LIMIT {
        if rest.significant_bits() <= 64 {
            break;
        }
        if rest.is_divisible_u(divisor) {
            powers.push((divisor.into(), rest.remove_factor_mut(&divisor.into())));
        }
    }
    let mut multiplicity = 1;
    while (65..POWER_BITS).contains(&rest.significant_bits()) && rest.is_perfect_power() {
        let exact_root = |k| Some((k, rest.clone().root_rem(Integer::new(), k)));
        let found = (2..POWER_BITS)
            .filter_map(exact_root)
            .find(|(_, root)| root.1.is_zero());
        let Some((k, (root, _))) = found else { break };
        (rest, multiplicity) = (root, multiplicity * k);
    }
    match rest.to_u64() {
        Some(0 | 1) => {}
        Some(word) => powers.extend(word_factors(word).map(|(p, k)| (p, k * multiplicity))),
        None => powers.push((rest, multiplicity)),
    }
    powers.sort();
    powers
}

fn word_factors(word: u64) -> impl Iterator<Item = (Integer, u32)> {
    let mut found = flint::n_factor_t {
        num: 0,
        exp: [0; 15],
        p: [0; 15],
    };
    unsafe { flint::n_factor(&mut found, word, 1) };
    let powers = found.p.into_iter().zip(found.exp).take(found.num as usize);
    powers.map(|(prime, multiplicity)| (prime.into(), multiplicity as u32))
}
