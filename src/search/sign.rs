//! Finding a proof that a function of one variable is non-negative, or a point where it is not.

use std::collections::BTreeSet;

use super::cover::{Finding, Impasse, cover};
use super::squares::{repeated_factors, trigonometric_square};
use super::tangent::exact_tangency;
use crate::budget::Budget;
use crate::formula::{Expr, Interval, Symbol};
use crate::proof::{Checker, Sign};

/// Cells first shrink by this many bits before a double zero is suspected, and then by this many.
const DEPTHS: [u32; 2] = [32, 400];
const FIRST_WORK: u64 = 6_000_000;

pub(crate) fn nonnegative(g: &Expr, x: &Symbol, on: &Interval, budget: &Budget) -> Finding {
    let accepted = |proof: &Sign| Checker::new(budget).sign(g, x, on, proof).is_ok();
    if let Some(proof) = [Sign::Structure, Sign::Ratio].into_iter().find(accepted) {
        return Finding::Proved(proof);
    }
    if let Some([factor, rest]) = g.has_unknown().then(|| real_fraction(g)).flatten() {
        let finding = nonnegative(&rest, x, on, budget);
        return factored(factor, rest, finding);
    }
    let impasse = match budget.share(FIRST_WORK, |budget| cover(g, x, on, DEPTHS[0], budget)) {
        Finding::Stuck(impasse) => impasse,
        settled => return settled,
    };
    if let Some([factor, rest]) = trigonometric_square(g, x).or_else(|| repeated_factors(g, x)) {
        let finding = nonnegative(&rest, x, on, budget);
        return factored(factor, rest, finding);
    }
    let poles = poles_of_terms(g, x, on);
    if !poles.is_empty() {
        return split(g, x, on, poles, budget);
    }
    let pinch = impasse.reached.as_ref().filter(|_| impasse.pinched);
    if let Some(point) = pinch.and_then(|near| exact_tangency(g, x, on, near)) {
        return split(g, x, on, vec![point], budget);
    }
    if impasse.resumes.is_none() && !impasse.pinched {
        return Finding::Stuck(impasse);
    }
    // Divided by a positive term, a sum of steep terms is often much flatter.
    let Some(factor) = g
        .terms()
        .iter()
        .filter(|term| term.is_positive())
        .max_by_key(|term| steepness_rank(term, x))
    else {
        return cover(g, x, on, DEPTHS[1], budget);
    };
    let rest = Expr::sum(g.terms().iter().map(|term| term / factor));
    let finding = cover(&rest, x, on, DEPTHS[1], budget);
    factored(factor.clone(), rest, finding)
}

/// Where terms have poles, which cancel in a density such as that of a compact model times cos r.
/// No cell can hold one.
fn poles_of_terms(g: &Expr, x: &Symbol, on: &Interval) -> Vec<Expr> {
    let powers = g.terms().iter().flat_map(Expr::factors).map(Expr::as_power);
    let divisors: BTreeSet<Expr> = powers
        .filter(|(base, power)| power.as_int().is_some_and(|n| n < 0) && base.is_real())
        .map(|(base, _)| base)
        .collect();
    let product = Some(Expr::product(divisors)).filter(|own| !own.has_unknown());
    (product.and_then(|own| on.zeros(&own, x))).unwrap_or_default()
}

fn split(g: &Expr, x: &Symbol, on: &Interval, at: Vec<Expr>, budget: &Budget) -> Finding {
    let mut proofs = Vec::new();
    for part in on.split(&at) {
        match nonnegative(g, x, &part, budget) {
            Finding::Proved(proof) => proofs.push(proof),
            // What resumes in this part is not known to go on through the later ones.
            Finding::Stuck(impasse) if part.to != on.to => {
                return Finding::Stuck(Impasse {
                    resumes: None,
                    ..impasse
                });
            }
            other => return other,
        }
    }
    Finding::Proved(Sign::Split { at, proofs })
}

/// A sum of conjugate fractions as a square times a real function. Complex balls are far wider
/// than real ones where a constant is unknown.
fn real_fraction(g: &Expr) -> Option<[Expr; 2]> {
    let is_complex = |part: &Expr| part.any(&|own| *own == Expr::i());
    let (common, rest) = is_complex(g).then(|| g.over_common_factor())?;
    let (complex, real): (Vec<_>, Vec<_>) = common.factors().iter().cloned().partition(is_complex);
    let (bases, powers): (Vec<_>, Vec<_>) = complex.iter().map(Expr::as_power).unzip();
    let power = powers
        .first()
        .filter(|first| powers.iter().all(|own| own == *first))?
        .as_int()?;
    let (norm, odd) = (Expr::product(bases).expand(), power & 1);
    let rest = Expr::product(real) * rest * norm.pow(odd);
    (!is_complex(&norm) && !is_complex(&rest)).then(|| [norm.pow(power - odd), rest])
}

/// Larger for a term that is larger far out.
fn steepness_rank(term: &Expr, x: &Symbol) -> i64 {
    crate::formula::evaluate(&term.subs(x, &Expr::int(1 << 20)), 64).log2() as i64
}

fn factored(factor: Expr, rest: Expr, finding: Finding) -> Finding {
    match finding {
        Finding::Proved(proof) => Finding::Proved(Sign::Factor {
            factor,
            rest,
            proof: Box::new(proof),
        }),
        other => other,
    }
}
