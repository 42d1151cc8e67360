//! The evaluator on plain text, for the tests of any module.

use super::Fault::Unknown;
use super::Outcome;
use super::literal::Evaluator;
use super::model::{Model, Subject};
use super::parse::parse;
use crate::arith::CBall;

const WORK: u64 = 2_000_000;

fn owned(values: &[(&str, &str)]) -> Vec<(String, String)> {
    let own = |(name, text): &(&str, &str)| (name.to_string(), text.to_string());
    values.iter().map(own).collect()
}

/// The literal value of a formula, where each name has the value of a constant formula.
pub(crate) fn value(formula: &str, at: &[(&str, &str)]) -> Outcome<CBall> {
    let evaluator = Evaluator::new(WORK);
    let point = evaluator.point(&owned(at))?;
    Ok(evaluator.value(&parse(formula)?, &point)?.ball())
}

/// The truth of a condition there.
pub(crate) fn truth(condition: &str, at: &[(&str, &str)]) -> Outcome<bool> {
    let evaluator = Evaluator::new(WORK);
    evaluator.truth(&parse(condition)?, &evaluator.point(&owned(at))?)
}

/// The value that a covariance has at a lag, if it has one. The time and the coordinates are
/// rational, and there is one coordinate for each dimension.
pub(crate) fn value_at_lag(formula: &str, time: &str, space: &[&str]) -> Outcome<CBall> {
    let evaluator = Evaluator::new(WORK);
    let subject = Subject {
        formula,
        values: Vec::new(),
        variogram: false,
        dim: Some(space.len() as u32),
    };
    let exact = |text: &&str| {
        let value = evaluator.value(&parse(text)?, &Default::default())?;
        value.exact().cloned().ok_or(Unknown)
    };
    let lag = [time]
        .iter()
        .chain(space)
        .map(exact)
        .collect::<Outcome<Vec<_>>>()?;
    Ok(Model::read(&subject, &evaluator)?
        .at(&lag, &evaluator)?
        .ball())
}
