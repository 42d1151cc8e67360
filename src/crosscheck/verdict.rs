//! Opinions on one model: on "valid", on a witness against it, and on two forms of one function.

use super::Fault::{Undefined, Unknown};
use super::literal::{Evaluator, all};
use super::model::{Lag, Model, Subject, shown};
use super::number::{Number, PREC, whole};
use super::parse::parse;
use super::{Objection, Opinion, Outcome, gram, object_if};
use crate::arith::{CBall, Enclosure};

const ATTACK_WORK: u64 = 6_000;
const WITNESS_WORK: u64 = 200_000;

/// What is said to show that a model is invalid. Numbers are fractions, and a lag or a point is its
/// time and then its coordinates.
pub(crate) enum Exhibit<'a> {
    /// The values at the points, with these real and imaginary weights, have a negative variance.
    Points {
        points: Vec<Vec<String>>,
        weights: Vec<[String; 2]>,
        variance: &'a Enclosure,
    },
    /// The real and imaginary parts of the model at a lag are these.
    Value {
        lag: Vec<String>,
        parts: &'a [Enclosure; 2],
    },
}

fn lag(texts: &[String]) -> Outcome<Lag> {
    all(texts.iter().map(|text| text.parse().map_err(|_| Unknown)))
}

fn weight(parts: &[String; 2]) -> Outcome<CBall> {
    let parts: Vec<_> = lag(parts)?.into_iter().map(Number::from).collect();
    Ok(parts[0].ball() + parts[1].ball() * CBall::i(PREC))
}

impl Subject<'_> {
    /// Gives an opinion, unless the model cannot be read.
    fn consider(&self, evaluator: &Evaluator, opine: impl Fn(&Model) -> Opinion) -> Opinion {
        Model::read(self, evaluator).map_or(Ok(()), |model| opine(&model))
    }

    /// The opinion on "valid".
    pub(crate) fn is_valid(&self) -> Opinion {
        let evaluator = &Evaluator::new(ATTACK_WORK);
        self.consider(evaluator, |model| gram::attack(model, evaluator))
    }

    /// The opinion on "invalid".
    pub(crate) fn is_invalid(&self) -> Opinion {
        let evaluator = &Evaluator::new(ATTACK_WORK);
        self.consider(evaluator, |model| {
            let is_void = model.is_nowhere_defined(evaluator);
            object_if(is_void, || "the model is nowhere defined".into())?;
            let is_valid = model.is_trivially_valid(evaluator);
            object_if(is_valid, || "the model is a constant, at least 0".into())
        })
    }

    /// The opinion on a witness.
    pub(crate) fn shows(&self, exhibit: &Exhibit) -> Opinion {
        let evaluator = &Evaluator::new(WITNESS_WORK);
        self.consider(evaluator, |model| match exhibit.stands(model, evaluator) {
            Ok(true) | Err(Unknown) => Ok(()),
            Ok(false) => Err(Objection("the witness has another value".into())),
            Err(Undefined) => Err(Objection("the model is undefined on the witness".into())),
        })
    }

    /// The opinion on "`other` has the model's value wherever that has one": at every lag, or at
    /// almost every one.
    pub(crate) fn equals(&self, other: &str, everywhere: bool, work: u64) -> Opinion {
        let (evaluator, Ok(tree)) = (&Evaluator::new(work), parse(other)) else {
            return Ok(());
        };
        self.consider(evaluator, |model| {
            let (both, other) = (model.tree.minus(&tree), model.with_tree(tree.clone()));
            let lags = model.with_tree(both).lags(evaluator).into_iter();
            for (lag, _) in lags.filter(|(_, is_special)| everywhere || !is_special) {
                let Ok(value) = model.at(&lag, evaluator) else {
                    continue;
                };
                let found = match other.at(&lag, evaluator) {
                    Ok(found) if found.differs(&value) => found.to_string(),
                    Err(Undefined) => "undefined".into(),
                    _ => continue,
                };
                let (formula, lag) = (self.formula, shown(&lag));
                return Err(Objection(format!(
                    "`{formula}` is {value} at {lag}, but the form that stands for it is {found}"
                )));
            }
            Ok(())
        })
    }
}

impl Exhibit<'_> {
    fn stands(&self, model: &Model, evaluator: &Evaluator) -> Outcome<bool> {
        match self {
            Exhibit::Points {
                points,
                weights,
                variance,
            } => {
                let points = all(points.iter().map(|point| lag(point)))?;
                let reals = all(weights.iter().map(|own| lag(&own[..1])))?;
                let total = reals.iter().flatten().fold(whole(0), |sum, own| sum + own);
                let weights = all(weights.iter().map(weight))?;
                let found = gram::variance(model, evaluator, &points, &weights)?;
                let agrees =
                    variance.meets(&found.ball().re()) && !found.ball().re().is_nonnegative();
                Ok(agrees && (!model.variogram || total == whole(0)))
            }
            Exhibit::Value { lag: at, parts } => {
                let found = model.at(&lag(at)?, evaluator)?.ball();
                Ok(parts[0].meets(&found.re()) && parts[1].meets(&found.im()))
            }
        }
    }
}
