//! Guessing the parameters along which a difference of rescalings approaches its infimum.

use super::prover::{Prover, rescalings};
use super::solve::substitution;
use crate::formula::{Expr, Symbol};
use crate::proof::symbolic::{Goal, Obligation, Path, Reading, Rule};

/// Once the hypotheses are solved, the slack in the ratio of the scales becomes epsilon, the other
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
    let along = |value: &Expr| {
        let free = context.symbols().filter(|symbol| symbol.name() != "d");
        free.fold(value.clone(), |value, symbol| {
            let is_slack = !reading
                .parameters()
                .iter()
                .any(|name| name == symbol.name());
            value.subs(
                symbol,
                &epsilon.pow(if ratio.has(symbol) {
                    1
                } else {
                    2 * i64::from(is_slack)
                }),
            )
        })
    };
    let parameters = reading.parameters().iter().map(|name| {
        (
            name.clone(),
            along(&context.read(&Symbol::real(name).expr())),
        )
    });
    let image = &base + r.expr() * base.diff(&r) / dim;
    let path = |point: Expr| {
        Path(
            parameters
                .clone()
                .chain([("r".into(), along(&point))])
                .collect(),
        )
    };
    Some(
        Prover::critical_points(&context, &image, &r)
            .into_iter()
            .map(path)
            .collect(),
    )
}
