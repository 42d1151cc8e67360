//! Puts what the checker accepted to the second opinion, as text. Nothing here can prove anything.

use rug::Rational;

use super::checker::{Checked, Checker};
use super::claim::{self, Assertion, Instance, NEVER, Printed, Quantity, Statement};
use super::symbolic::{Fact, Signs};
use super::{Dim, Witness};
use crate::Formula;
use crate::crosscheck::{Claim, Exhibit, Opinion, Says, Subject};
use crate::formula::{Axis, Expr, Role, Symbol};

/// The work for one lemma, and for one claim, in sums of two balls.
const LEMMA_WORK: u64 = 2_000;
const CLAIM_WORK: u64 = 40_000;
/// A larger expression would use up the work at its first point.
const LARGEST: u32 = 1_500;
/// The dimensions that stand for all, counted from the lowest.
const SOME_DIMENSIONS: [u32; 5] = [0, 1, 2, 4, 9];

/// Something that a proof relied on.
#[derive(PartialEq)]
pub(super) enum Lemma {
    /// Two functions of the lag agree: at every lag, or at almost every one.
    Same { sides: [Expr; 2], everywhere: bool },
    /// A fact holds where others do: at every point, or at almost every one.
    Holds {
        fact: Fact,
        given: Vec<Fact>,
        everywhere: bool,
    },
}

fn owned<'a>(values: impl Iterator<Item = (&'a str, &'a str)>) -> Vec<(String, String)> {
    let pair = |(name, value): (&str, &str)| (name.into(), value.into());
    values.map(pair).collect()
}

fn subject(formula: &Formula, dim: Dim) -> Subject<'_> {
    Subject {
        formula: formula.clean_text(),
        values: owned(formula.values()),
        variogram: formula.role() == Role::Variogram,
        dim: dim.finite(),
    }
}

/// A condition that says what a fact does, if it is about a real number.
fn condition(value: &Expr, signs: Signs) -> Option<String> {
    let relation = |sign| format!("{value} {} 0", ["<", "=", ">"][(sign as i8 + 1) as usize]);
    Some(match signs {
        _ if !signs.is_real() => return None,
        Signs::NONE => NEVER.into(),
        Signs::NONNEGATIVE => format!("{value} >= 0"),
        Signs::NONPOSITIVE => format!("{value} <= 0"),
        _ => signs.each().map(relation).collect::<Vec<_>>().join(" or "),
    })
}

/// A fact under others as a claim. Each symbol gets a name that nothing else has.
fn implication(fact: &Fact, given: &[Fact], values: &[(String, String)]) -> Option<Claim> {
    let mut facts: Vec<Fact> = given.iter().chain([fact]).cloned().collect();
    let mut symbols: Vec<Symbol> = facts.iter().flat_map(|own| own.value.symbols()).collect();
    symbols.sort();
    symbols.dedup();
    let has_value = |name: &str| values.iter().any(|(own, _)| own == name);
    let is_free = |name: &String| !has_value(name) && symbols.iter().all(|own| own.name() != name);
    let (mut fresh, mut claim) = ((1..).map(|k| format!("v{k}")), Claim::default());
    for symbol in &symbols {
        let name = match symbol.spelling().filter(|name| !has_value(name)) {
            Some("d") => {
                claim.dims = SOME_DIMENSIONS.map(|more| 1 + more).into();
                continue;
            }
            Some(name) => name.into(),
            None => fresh.find(is_free)?,
        };
        let mut renamed = Symbol::real(&name);
        if symbol.is_positive() {
            renamed = renamed.into_positive();
            claim.given.push(format!("{name} > 0"));
        }
        for fact in facts.iter_mut().filter(|_| renamed != *symbol) {
            fact.value = fact.value.subs(symbol, &renamed.expr());
        }
        claim.parameters.push(name);
    }
    let texts = facts.iter().map(|own| condition(&own.value, own.signs));
    claim.given.extend(texts.collect::<Option<Vec<_>>>()?);
    let text = claim.given.pop()?;
    // At a singular lag or frequency the value is a limit, and the literal one may be missing.
    let is_lag = |own: &Symbol| Axis::named(own.name()).is_some() || own.spelling().is_none();
    claim.says = vec![
        match symbols.iter().any(|own| is_lag(own) || *own == Symbol::w()) {
            true => Says::HoldsIfDefined(text),
            false => Says::Holds(text),
        },
    ];
    claim.values = values.into();
    Some(claim)
}

impl Lemma {
    fn opinion(&self, values: &[(String, String)], dim: Dim) -> Opinion {
        match self {
            Lemma::Same { sides, .. } if sides[0] == sides[1] => Ok(()),
            Lemma::Same { sides, .. } if sides.iter().any(|own| own.size() > LARGEST) => Ok(()),
            Lemma::Same { sides, everywhere } => Subject {
                formula: &sides[0].to_string(),
                values: values.into(),
                variogram: false,
                dim: dim.finite(),
            }
            .equals(&sides[1].to_string(), *everywhere, LEMMA_WORK),
            Lemma::Holds { fact, .. } if fact.value.size() > LARGEST => Ok(()),
            Lemma::Holds {
                fact,
                given,
                everywhere,
            } => implication(fact, given, values).map_or(Ok(()), |mut claim| {
                claim.almost_everywhere = !everywhere;
                claim.is_true(LEMMA_WORK)
            }),
        }
    }
}

/// A lag as the second opinion takes it: the time first.
fn lag(coordinates: &[Rational], has_time: bool) -> Vec<String> {
    let mut lag: Vec<_> = coordinates.iter().map(Rational::to_string).collect();
    lag.extend((!has_time).then(|| "0".into()));
    lag.rotate_right(1);
    lag
}

fn witness_opinion(subject: &Subject, witness: &Witness) -> Opinion {
    match witness {
        Witness::Points {
            points,
            has_time,
            weights,
            imaginary,
            variance,
        } => {
            let imaginary = |k: usize| imaginary.get(k).cloned().unwrap_or_default();
            let weight =
                |(k, real): (usize, &Rational)| [real.to_string(), imaginary(k).to_string()];
            subject.shows(&Exhibit::Points {
                points: points.iter().map(|own| lag(own, *has_time)).collect(),
                weights: weights.iter().enumerate().map(weight).collect(),
                variance,
            })
        }
        Witness::Asymmetry {
            lag: at,
            has_time,
            value,
            opposite,
        } => {
            let mirrored: Vec<_> = at.iter().map(|own| -own.clone()).collect();
            [(at, value), (&mirrored, opposite)]
                .into_iter()
                .try_for_each(|(at, parts)| {
                    let lag = lag(at, *has_time);
                    subject.shows(&Exhibit::Value { lag, parts })
                })
        }
        Witness::Section {
            function,
            dim,
            witness,
            ..
        } => {
            let section = Subject {
                formula: function,
                variogram: false,
                dim: Some(*dim),
                ..subject.clone()
            };
            witness_opinion(&section, witness)
        }
        _ => Ok(()),
    }
}

/// The opinion on a verdict alone.
pub(super) fn on_verdict(formula: &Formula, dim: Dim, is_valid: bool) -> Checked {
    let subject = subject(formula, dim);
    let opinion = match is_valid {
        true => subject.is_valid(),
        false => subject.is_invalid(),
    };
    Ok(opinion?)
}

impl Checker<'_> {
    /// Keeps a lemma for the second opinion.
    pub(super) fn rely_on(&mut self, lemma: Lemma) {
        self.lemmas.push(lemma);
    }

    /// The opinion on each lemma. `values` are for the constants that are known only by bounds.
    pub(super) fn vet_lemmas(&self, values: &[(String, String)], dim: Dim) -> Checked {
        let is_first = |(k, lemma): &(usize, &Lemma)| !self.lemmas[..*k].contains(lemma);
        let mut distinct = self.lemmas.iter().enumerate().filter(is_first);
        Ok(distinct.try_for_each(|(_, lemma)| lemma.opinion(values, dim))?)
    }

    /// The opinion on a proof about a formula, which the rules took to be `model`. A proof of
    /// "valid" has no witnesses.
    pub(super) fn vet(
        &self,
        (formula, dim): (&Formula, Dim),
        model: &Expr,
        witnesses: &[Witness],
    ) -> Checked {
        let subject = subject(formula, dim);
        if model.size() <= LARGEST {
            subject.equals(&model.to_string(), true, LEMMA_WORK)?;
        }
        (witnesses.iter()).try_for_each(|own| witness_opinion(&subject, own))?;
        let unknown = subject.values.iter().filter(|_| model.has_unknown());
        self.vet_lemmas(&unknown.cloned().collect::<Vec<_>>(), dim)
    }
}

/// What an assertion says that can be tried at one instance.
fn says(assertion: &Assertion) -> Vec<Says> {
    let above = |floor: &str, strict| Says::Above {
        floor: floor.into(),
        strict,
    };
    match assertion.clone() {
        Assertion::Holds { statement } => vec![Says::Holds(statement)],
        Assertion::Admissible { when, .. } => {
            let (direction, when) = when.unwrap_or((claim::Direction::If, "1 > 0".into()));
            let demands = [false, true].map(|truth| direction.demands(truth));
            vec![Says::Admissible { when, demands }]
        }
        Assertion::Infimum { value, .. } => vec![above(&value, false)],
        Assertion::Minimum { at, value, .. } => {
            let floor = value.iter().map(|value| above(value, false));
            let place = at
                .zip(value.clone())
                .map(|(at, value)| Says::Value { at, value });
            floor.chain(place).chain([Says::Other]).collect()
        }
        Assertion::Sign {
            is: claim::Sign::Positive,
            ..
        } => vec![above("0", true)],
        Assertion::Origin { statement, .. } => vec![Says::Origin(statement)],
        Assertion::Limit {
            of,
            variable,
            to,
            value,
        } => vec![Says::Limit {
            of,
            variable,
            to,
            value,
        }],
        Assertion::Figure { printed, of } => match (Printed::parse(&printed), of) {
            (Ok(printed), Quantity::Constant(text)) => {
                let (low, high) = printed.interval();
                vec![Says::Holds(format!(
                    "({text}) >= {low} and ({text}) <= {high}"
                ))]
            }
            (Ok(printed), Quantity::Minimum(_)) => {
                vec![above(&printed.interval().0.to_string(), false)]
            }
            _ => vec![Says::Other],
        },
        _ => vec![Says::Other],
    }
}

impl Statement {
    fn for_opinion(&self) -> Checked<Claim> {
        let variables = self.variables()?;
        let names = variables.parameters.iter();
        let signs = names.filter(|name| self.is_magnitude(name));
        let signs = signs.map(|name| format!("{name} >= 0"));
        let lowest = self.assertion.lowest_dimension();
        let some = || SOME_DIMENSIONS.map(|more| lowest + more).into();
        let variogram = matches!(
            self.assertion,
            Assertion::Admissible {
                variogram: true,
                ..
            }
        );
        Ok(Claim {
            dims: self.dims.clone().unwrap_or_else(some),
            given: signs.chain(self.given.iter().cloned()).collect(),
            parameters: variables.parameters,
            model: self.assertion.model().map(|text| (text.into(), variogram)),
            says: says(&self.assertion),
            ..Claim::default()
        })
    }

    /// The opinion on "proved".
    pub(super) fn vet_proof(&self) -> Checked {
        Ok(self.for_opinion()?.is_true(CLAIM_WORK)?)
    }

    /// The opinion on "vacuous".
    pub(super) fn vet_vacuity(&self) -> Checked {
        let mut claim = self.for_opinion()?;
        claim.says = vec![Says::Holds(NEVER.into())];
        Ok(claim.is_true(CLAIM_WORK)?)
    }

    /// The opinion on "refuted".
    pub(super) fn vet_counterexample(&self, instance: &Instance) -> Checked {
        let values = instance.values.iter();
        let values = values.map(|(name, value)| (name.clone(), value.0.to_string()));
        let dim = instance.dim.map(|dim| ("d".into(), dim.to_string()));
        let mut claim = self.for_opinion()?;
        claim.values = values.chain(dim).collect();
        Ok(claim.is_false()?)
    }
}
