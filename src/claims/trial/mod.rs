//! One instance of a claim put to the test. A trial only finds evidence; the checker weighs it.

mod density;

use super::exhibit::Comparison;
use super::grid::least_eigenvector;
use super::sample::near;
use crate::arith::{Ball, CBall};
use crate::audit::shape::{Lowest, Minimum, low_point, minimum};
use crate::check::verdict_within;
use crate::formula::{Condition, Expr, Program, Relation, Scope, Symbol, evaluate};
use crate::proof::claim::{Assertion, Evidence, Exact, Instance, Quantity, Sign, judge, reduce};
use crate::proof::curve::{Curve, PREC};
use crate::{Options, Verdict};

/// Two numbers agree when they are within 2^−this of each other, relatively: over 30 digits.
const AGREEMENT: i64 = 101;
/// The precision at which the sides of an identity are compared.
const FINE: u32 = 640;

pub(super) enum Trial {
    /// The claim holds here, by evidence that the checker takes.
    Held(Evidence),
    /// The claim holds here to 30 digits or more.
    Agreed(Vec<Comparison>),
    Failed(Evidence),
    /// The claim says nothing about this instance.
    Silent,
    Undefined,
    Open(String),
}

fn open(why: &str) -> Trial {
    Trial::Open(why.into())
}

pub(super) fn attempt(assertion: &Assertion, instance: &Instance, options: &Options) -> Trial {
    let Ok(model) = assertion
        .model()
        .map(|model| instance.formula(model)?.field(instance.dim()))
        .transpose()
    else {
        return Trial::Undefined;
    };
    let test = Test {
        assertion,
        instance,
        options,
        model: model.map_or_else(Expr::undefined, |own| own.expr),
    };
    test.run().unwrap_or_else(|trial| trial)
}

struct Test<'a> {
    assertion: &'a Assertion,
    instance: &'a Instance,
    options: &'a Options,
    model: Expr,
}

/// Either way a trial; `Err` is one that ended early.
type Run = Result<Trial, Trial>;

impl Test<'_> {
    fn run(&self) -> Run {
        let direct = || [Evidence::Direct];
        match self.assertion {
            Assertion::Admissible { when, .. } => {
                let demanded = when.as_ref().map_or(Ok(true), |(direction, text)| {
                    let condition = self
                        .instance
                        .scope()
                        .condition(text)
                        .or(Err(Trial::Undefined))?;
                    let truth = condition
                        .truth()
                        .ok_or(open("the condition cannot be decided"))?;
                    direction.demands(truth).ok_or(Trial::Silent)
                })?;
                let (valid, evidence) = self.validity()?;
                Ok(if valid == demanded {
                    Trial::Held(evidence)
                } else {
                    Trial::Failed(evidence)
                })
            }
            Assertion::Spectrum { density, .. } if self.assertion.is_about_field() => {
                self.joint_density(density)
            }
            Assertion::Spectrum { model, density } => self.density(model, &self.expr(density)?),
            Assertion::Holds { statement } if self.is_identity(statement) => {
                Ok(Trial::Agreed(Vec::new()))
            }
            Assertion::Holds { statement } => self.condition(
                &self
                    .instance
                    .scope()
                    .condition(statement)
                    .or(Err(Trial::Undefined))?,
            ),
            Assertion::Origin { .. }
            | Assertion::Limit { .. }
            | Assertion::Figure {
                of: Quantity::Constant(_),
                ..
            } => {
                if let Assertion::Limit { value, .. } = self.assertion {
                    self.expr(value)?;
                }
                let reduced = reduce(self.assertion, self.instance);
                self.condition(&reduced.ok_or(open("a limit or a value was not found"))?.0)
            }
            Assertion::Figure {
                of: Quantity::FirstZero(_),
                ..
            } => self.first_of(direct()),
            Assertion::Figure { .. } => self.first_of(places(&self.minimum()?.at).skip(3)),
            Assertion::Infimum { value, .. } => self.lower_bound(&self.expr(value)?),
            Assertion::Minimum { at, value, .. } => self.least(at.as_deref(), value.as_deref()),
            Assertion::Zeros { .. } => {
                let ends = [Expr::ratio(161, 10), Expr::ratio(2561, 10)]
                    .map(|r| Evidence::Distance(Exact(r)));
                self.first_of(direct().into_iter().chain(ends))
            }
            Assertion::Sign { is, .. } => {
                let low = std::iter::once_with(|| low_point(&self.model, 0, PREC));
                let low = low.filter_map(|r| Some(Evidence::Distance(r.mid_rational()?.into())));
                match is {
                    Sign::Positive => self.first_of(direct().into_iter().chain(low)),
                    Sign::NegativeSomewhere => self.first_of(low.chain(direct())),
                }
            }
            Assertion::Grid { points, step, .. } => match self.validity() {
                Ok((true, evidence)) => Ok(Trial::Held(evidence)),
                _ => {
                    let grid = (self.instance.dim(), *points);
                    self.first_of(
                        least_eigenvector(&self.model, grid, &self.expr(step)?)
                            .map(Evidence::Weights),
                    )
                }
            },
        }
    }

    fn expr(&self, text: &str) -> Result<Expr, Trial> {
        self.instance.scope().expr(text).or(Err(Trial::Undefined))
    }

    /// A scope that leaves the parameters as symbols, for [`Self::enclose`].
    fn symbolic(&self) -> Scope {
        let scope = Scope::default().with("d", Expr::int(self.instance.dim().into()));
        self.instance.values.keys().fold(scope, |scope, name| {
            scope.with(name, Symbol::real(name).expr())
        })
    }

    /// A value by balls alone: near a boundary, exact powers have millions of digits.
    fn enclose(&self, expr: &Expr) -> CBall {
        let symbols: Vec<Symbol> = self
            .instance
            .values
            .keys()
            .map(|name| Symbol::real(name))
            .collect();
        let values: Vec<CBall> = self
            .instance
            .values
            .values()
            .map(|own| evaluate(&own.0, FINE))
            .collect();
        if values.is_empty() {
            evaluate(expr, FINE)
        } else {
            Program::new(expr, &symbols).value(&values)
        }
    }

    /// Whether a statement with parameters is made of equations whose sides agree here.
    fn is_identity(&self, statement: &str) -> bool {
        let agrees = |part: &&Condition| matches!(part, Condition::Compare(a, Relation::Equal, b) if close(&self.enclose(a), &self.enclose(b)));
        !self.instance.values.is_empty()
            && self
                .symbolic()
                .condition(statement)
                .is_ok_and(|all| all.conjuncts().iter().all(agrees))
    }

    /// The first evidence that settles the instance.
    fn first_of(&self, all: impl IntoIterator<Item = Evidence>) -> Run {
        let settled = all.into_iter().find_map(|evidence| {
            let (truth, _) = judge(self.assertion, self.instance, &evidence)?;
            Some(if truth {
                Trial::Held(evidence)
            } else {
                Trial::Failed(evidence)
            })
        });
        settled.ok_or(open("no evidence was found either way"))
    }

    fn validity(&self) -> Result<(bool, Evidence), Trial> {
        let formula = self
            .instance
            .subject(self.assertion)
            .or(Err(Trial::Undefined))?;
        let (valid, proof) =
            match verdict_within(&formula, self.instance.dim(), &self.options.budget()) {
                Ok(Verdict::Valid(proof)) => (true, proof),
                Ok(Verdict::Invalid(proof)) => (false, proof),
                Ok(_) => return Err(open("the model's validity is undecided")),
                Err(error) => return Err(open(error.message())),
            };
        Ok((
            valid,
            Evidence::Model(Box::new(proof.certificate().clone())),
        ))
    }

    fn condition(&self, condition: &Condition) -> Run {
        let exactly = self
            .instance
            .values
            .is_empty()
            .then(|| condition.truth())
            .flatten();
        match (exactly, exactly.or_else(|| nearly(condition))) {
            (Some(true), _) => Ok(Trial::Held(Evidence::Direct)),
            (_, Some(true)) => Ok(Trial::Agreed(Vec::new())),
            (_, Some(false)) => Ok(Trial::Failed(Evidence::Direct)),
            (_, None) => Err(open(
                "the two sides are not both real, or cannot be told apart",
            )),
        }
    }

    fn curve(&self) -> Result<Curve, Trial> {
        Curve::of(&self.model).ok_or(open("the model is not shown to be real and continuous"))
    }

    fn minimum(&self) -> Result<Minimum, Trial> {
        match minimum(&self.curve()?) {
            Some(Lowest::At(found)) => Ok(found),
            _ => Err(open("no least value was found")),
        }
    }

    fn lower_bound(&self, bound: &Expr) -> Run {
        let level = evaluate(bound, PREC).to_real();
        let low = match minimum(&self.curve()?) {
            Some(Lowest::At(Minimum { value, .. }) | Lowest::Limit(value))
                if level.is_at_most(&value) || agree(&value, &level) =>
            {
                return Ok(Trial::Agreed(Vec::new()));
            }
            Some(Lowest::At(found)) => found.at,
            _ => low_point(&self.model, 60, PREC),
        };
        self.first_of(places(&low))
    }

    fn least(&self, at: Option<&str>, value: Option<&str>) -> Run {
        if self.instance.values.is_empty()
            && let Ok(trial) = self.first_of([Evidence::Direct])
        {
            return Ok(trial);
        }
        let found = match self.minimum() {
            Ok(found) => found,
            Err(trial) => {
                let low = places(&low_point(&self.model, 0, PREC));
                return self.first_of(low.chain([Evidence::Direct])).or(Err(trial));
            }
        };
        let is = |found: &Ball, claimed: Option<&str>| {
            let equal = |own: Expr| agree(found, &self.enclose(&own).to_real());
            claimed.is_none_or(|text| self.symbolic().expr(text).is_ok_and(equal))
        };
        if is(&found.at, at) && is(&found.value, value) {
            return Ok(Trial::Agreed(Vec::new()));
        }
        let least = Expr::from(found.value.mid_rational().unwrap_or_default());
        let floors =
            [1, 3, 8, 16, 28].map(|digits| Evidence::Floor(Exact(near(&least, -1, digits))));
        self.first_of(places(&found.at).chain([Evidence::Direct]).chain(floors))
    }
}

/// Decimals ever nearer to the middle of a ball, as evidence.
pub(super) fn places(r: &Ball) -> impl Iterator<Item = Evidence> + use<> {
    let r = Expr::from(r.mid_rational().unwrap_or_default());
    [0, 1, 3, 9, 18, 34]
        .into_iter()
        .map(move |digits| Evidence::Distance(Exact(near(&r, 0, digits))))
}

fn agree(a: &Ball, b: &Ball) -> bool {
    let size = if b.is_zero() {
        Ball::one(PREC)
    } else {
        b.abs_lower()
    };
    a.overlaps(b) && (a - b).abs_upper().mul_2exp(AGREEMENT).is_at_most(&size)
}

/// Whether two balls cannot be told apart, and agree to 100 digits.
fn close(a: &CBall, b: &CBall) -> bool {
    a.is_finite() && a.overlaps(b) && (a - b).log2() < b.log2() - 340.0
}

/// As [`Condition::truth`], but where that is unknown, sides that are [`close`] count as equal if
/// equality makes the condition hold. So `Some(false)` is exact, and `Some(true)` is a check.
fn nearly(condition: &Condition) -> Option<bool> {
    match condition {
        Condition::Compare(a, Relation::Equal | Relation::LessEq | Relation::GreaterEq, b) => {
            let tiny = || evaluate(&(a - b), 4096).log2() < -3000.0 && (a.is_zero() || b.is_zero());
            condition.truth().or_else(|| {
                (close(&evaluate(a, FINE), &evaluate(b, FINE)) || tiny()).then_some(true)
            })
        }
        Condition::Compare(..) => condition.truth(),
        Condition::And(parts) | Condition::Or(parts) => {
            let decisive = matches!(condition, Condition::Or(_));
            let truths: Vec<_> = parts.iter().map(nearly).collect();
            match truths.contains(&Some(decisive)) {
                true => Some(decisive),
                false => (!truths.contains(&None)).then_some(!decisive),
            }
        }
    }
}
