//! Guessing the parameters along which a difference of rescalings approaches its infimum.

use super::prover::Prover;
use super::rescalings::rescalings;
use super::solve::substitution;
use crate::formula::{Expr, Symbol};
use crate::proof::symbolic::{Goal, Obligation, Path, Reading, Rule};

/// Once the hypotheses are solved, one slack in the ratio of the scales becomes epsilon, the other
/// slacks its square, and what is left 1. The distance is where the turning-bands image is least.
pub(super) fn paths(reading: &Reading, bound: &Obligation) -> Option<Vec<Path>> {
    let (mut context, mut goal) = (bound.context.clone(), bound.goal.clone());
    while let Some((_, next, rest)) = substitution(&context, &goal, &[], false) {
        (context, goal) = (next, rest);
    }
    let Goal::Above { model, dim, .. } = &goal else {
        return None;
    };
    let Rule::Rescalings { base, ratio, .. } = rescalings(&context, model)? else {
        return None;
    };
    let (r, epsilon) = (Symbol::r(), Path::epsilon().expr());
    let is_slack = |symbol: &Symbol| {
        !reading
            .parameters()
            .iter()
            .any(|name| name == symbol.name())
    };
    let free: Vec<&Symbol> = context
        .symbols()
        .filter(|symbol| symbol.name() != "d")
        .collect();
    let image = &base + r.expr() * base.diff(&r) / dim;
    let mut paths = Vec::new();
    for point in Prover::critical_points(&context, &image, &r) {
        for slow in free.iter().filter(|symbol| ratio.has(symbol)) {
            let power = |symbol: &Symbol| {
                if symbol == *slow {
                    1
                } else {
                    2 * i64::from(is_slack(symbol))
                }
            };
            let along = |value: &Expr| {
                free.iter().fold(value.clone(), |value, symbol| {
                    value.subs(symbol, &epsilon.pow(power(symbol)))
                })
            };
            let values = reading.parameters().iter().map(|name| {
                (
                    name.clone(),
                    along(&context.read(&Symbol::real(name).expr())),
                )
            });
            paths.push(Path(values.chain([("r".into(), along(&point))]).collect()));
        }
    }
    Some(paths)
}
