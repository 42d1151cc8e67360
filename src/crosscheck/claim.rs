//! Opinions on a statement about parameters: a claim, or an inequality that a proof used.

use super::Fault::{Undefined, Unknown};
use super::germ::Germ;
use super::literal::{Evaluator, Point, all};
use super::model::{Model, parse_model};
use super::number::{Number, ratio, whole};
use super::parse::parse;
use super::path::{Path, with_epsilon};
use super::sample::Sampler;
use super::tree::{Kind, Tree};
use super::{Objection, Opinion, Outcome, gram, object_if};

const INSTANCES: usize = 24;
const COUNTEREXAMPLE_WORK: u64 = 20_000;

/// For all real parameters that meet `given`, in each of `dims`, all of `says` holds.
#[derive(Default)]
pub(crate) struct Claim {
    /// Empty if the dimension plays no part.
    pub(crate) dims: Vec<u32>,
    pub(crate) parameters: Vec<String>,
    /// Parameters that have one value, as a constant formula.
    pub(crate) values: Vec<(String, String)>,
    pub(crate) given: Vec<String>,
    /// A model that `says` speaks of, and whether it is meant as a variogram.
    pub(crate) model: Option<(String, bool)>,
    pub(crate) says: Vec<Says>,
    /// Whether single points may be exceptions.
    pub(crate) almost_everywhere: bool,
}

pub(crate) enum Says {
    /// The condition is defined and true.
    Holds(String),
    /// The condition is true if it is defined.
    HoldsIfDefined(String),
    /// The model's validity is `demands[0]` where the condition is false, and `demands[1]` where it
    /// is true. `None` demands nothing.
    Admissible {
        when: String,
        demands: [Option<bool>; 2],
    },
    /// The model is never below the floor, nor on it if `strict`.
    Above { floor: String, strict: bool },
    /// The model has this value at this distance.
    Value { at: String, value: String },
    /// The condition holds of C0, C1, …, the limits of the model's derivatives at 0.
    Origin(String),
    /// The limit as the variable falls to `to`, or grows without bound.
    Limit {
        of: String,
        variable: String,
        to: Option<String>,
        value: String,
    },
    /// Something more that this evaluator cannot test.
    Other,
}

impl Claim {
    /// The opinion on "proved". A claim that says `0 > 1` is one that is vacuous.
    pub(crate) fn is_true(&self, work: u64) -> Opinion {
        let evaluator = &Evaluator::new(work);
        let given = all(self.given.iter().map(|text| parse(text)));
        let (Ok(given), Ok(fixed)) = (given, evaluator.point(&self.values)) else {
            return Ok(());
        };
        let mut sampler = Sampler::new(evaluator, &self.parameters, &given);
        let edges: Vec<_> = self.trees().flat_map(|tree| tree.edges()).collect();
        let count = match self.parameters.is_empty() {
            true => self.dims.len().clamp(1, INSTANCES),
            false => INSTANCES,
        };
        for index in (0..count).take_while(|_| evaluator.has_work()) {
            let mut fixed = fixed.clone();
            if let Some(dim) = self.dims.get(index % self.dims.len().max(1)) {
                fixed.set("d", i64::from(*dim));
            }
            let mut point = sampler.draw(&fixed, &edges, index % 5 != 1);
            if self.almost_everywhere {
                point = point.and_then(|point| sampler.beside(&point));
            }
            let Some(point) = point else { continue };
            // No one instance may use up the work of all.
            let truth = evaluator.sharing(4, |evaluator| self.truth(&point, evaluator));
            object_if(truth == Ok(false), || self.found("false", &point))?;
            object_if(truth == Err(Undefined), || self.found("undefined", &point))?;
        }
        Ok(())
    }

    /// The opinion on "refuted", by the instance in `values`.
    pub(crate) fn is_false(&self) -> Opinion {
        let evaluator = &Evaluator::new(COUNTEREXAMPLE_WORK);
        let Ok(point) = evaluator.point(&self.values) else {
            return Ok(());
        };
        for text in &self.given {
            let truth = parse(text).and_then(|tree| evaluator.truth(&tree, &point));
            let fails = matches!(truth, Ok(false) | Err(Undefined));
            object_if(fails, || format!("`{text}` does not hold at {point}"))?;
        }
        match self.truth(&point, evaluator) {
            Ok(true) => Err(Objection(self.found("true", &point))),
            Err(Undefined) => Err(Objection(self.found("undefined", &point))),
            Ok(false) | Err(Unknown) => Ok(()),
        }
    }

    fn found(&self, truth: &str, point: &Point) -> String {
        match &self.says[..] {
            [Says::Holds(text) | Says::HoldsIfDefined(text)] => {
                format!("`{text}` is {truth} at {point}")
            }
            _ => format!("the claim is {truth} at {point}"),
        }
    }

    /// The formulas and conditions whose edges are worth a visit.
    fn trees(&self) -> impl Iterator<Item = Tree> {
        let texts = self.says.iter().filter_map(|says| match says {
            Says::Holds(text) | Says::HoldsIfDefined(text) => Some(text),
            Says::Admissible { when: text, .. } | Says::Limit { of: text, .. } => Some(text),
            _ => None,
        });
        let model = self.model.iter().map(|(text, _)| text);
        texts.chain(model).filter_map(|text| parse(text).ok())
    }

    fn truth(&self, point: &Point, evaluator: &Evaluator) -> Outcome<bool> {
        let model = self
            .model
            .as_ref()
            .ok_or(Unknown)
            .and_then(|(text, variogram)| {
                let tree = parse_model(text, |name| point.get(name).is_some())?;
                let dim = point.get("d").and_then(Number::integer).unwrap_or(1);
                Ok(Model::new(tree, point.clone(), *variogram, dim as usize))
            });
        let model = model.as_ref().map_err(|_| Unknown);
        if model.is_ok_and(|model| model.is_nowhere_defined(evaluator)) {
            return Err(Undefined);
        }
        let truths = self
            .says
            .iter()
            .map(|own| own.truth(model, point, evaluator));
        let truths: Vec<_> = truths.collect();
        match all(truths.iter().copied()) {
            Err(Undefined) => Err(Undefined),
            _ if truths.contains(&Ok(false)) => Ok(false),
            outcome => outcome.map(|_| true),
        }
    }
}

impl Says {
    fn truth(&self, model: Outcome<&Model>, at: &Point, evaluator: &Evaluator) -> Outcome<bool> {
        let value = |text: &str| evaluator.value(&parse(text)?, at);
        let holds = |text: &str, at: &Point| evaluator.truth(&parse(text)?, at);
        // Balls can show that two numbers differ, and no more.
        let same = |a: &Number, b: &Number| a.differs(b).then_some(false).ok_or(Unknown);
        match self {
            Says::Holds(text) => holds(text, at),
            Says::HoldsIfDefined(text) => holds(text, at).map_err(|_| Unknown),
            Says::Admissible { when, demands } => match demands[usize::from(holds(when, at)?)] {
                None => Ok(true),
                Some(valid) if model?.is_trivially_valid(evaluator) => Ok(valid),
                Some(valid) => {
                    gram::attack(model?, evaluator).map_or(Ok(!valid), |()| Err(Unknown))
                }
            },
            Says::Above { floor, strict } => {
                let (model, floor) = (model?, value(floor)?);
                let below = |(lag, _): &(Vec<_>, bool)| {
                    let gap = model.at(lag, evaluator).map(|own| own.minus(&floor));
                    gap.is_ok_and(|gap| gap.is_negative() || (*strict && gap.is_zero()))
                };
                let is_below = model.lags(evaluator).iter().any(below);
                is_below.then_some(false).ok_or(Unknown)
            }
            Says::Value { at, value: stated } => {
                let found = model?.at_distance(&value(at)?, evaluator);
                same(&found.map_err(|_| Unknown)?, &value(stated)?)
            }
            Says::Origin(text) => {
                let (origin, mut at) = (at.with("r", 0), at.clone());
                for order in (0..5).filter(|order| text.contains(&format!("C{order}"))) {
                    let parts = [model?.tree.clone(), Tree::number(whole(order))];
                    let derivative = Tree::new(Kind::Derivative("r".into()), parts);
                    let limit = with_epsilon(order as usize, |epsilon| {
                        let path = Path::along(evaluator, &origin, ("r", false), &epsilon)?;
                        path.germ(&derivative)?.limit()
                    });
                    at.set(&format!("C{order}"), limit.map_err(|_| Unknown)?);
                }
                holds(text, &at)
            }
            Says::Limit {
                of,
                variable,
                to,
                value: stated,
            } => {
                let (of, stated) = (parse(of)?, value(stated)?);
                let end = to.as_deref().map(value).transpose()?;
                let germ = |epsilon: Germ| {
                    let moving = match &end {
                        Some(end) => Germ::Fixed(end.clone()).plus(&epsilon)?,
                        None => epsilon.power(&ratio(-1, 1).into())?,
                    };
                    let germ = Path::new(evaluator, at, vec![(variable, moving)]).germ(&of)?;
                    match germ.limit() {
                        Err(Undefined) => Ok(None),
                        limit => limit.map(Some),
                    }
                };
                with_epsilon(0, germ)?.map_or(Ok(false), |limit| same(&limit, &stated))
            }
            Says::Other => Err(Unknown),
        }
    }
}
