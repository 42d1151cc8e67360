//! The gate for a formula as it was written, before algebra can cancel an undefined part.

use super::func::SIGNATURES;
use super::gate::Gate;
use super::lower::Lowering;
use super::singular::Need;
use super::syntax::{Ast, Syntax, parse};
use super::{Expr, Scope};
use crate::Error;

type Passed = Result<bool, Error>;

impl Scope {
    /// Reads `text` as a function, if it is proved to be defined almost everywhere as it is written.
    pub(crate) fn function(&self, text: &str) -> Option<Expr> {
        let (lowering, ast) = (Lowering { text, scope: self }, parse(text).ok()?);
        let function = lowering.expr(&ast).ok()?;
        lowering
            .is_defined(&ast, &Gate::new(None))
            .ok()?
            .then_some(function)
    }
}

impl Lowering<'_> {
    /// Whether each operation in a formula that has been lowered is proved to be defined almost
    /// everywhere. One that seems to be undefined on a whole range of lags is an error.
    pub(super) fn is_defined(&self, ast: &Ast, gate: &Gate) -> Passed {
        let parts = ast.parts();
        let (operands, needs) = match &ast.syntax {
            Syntax::Call(name, _) if name == "if" => return self.choice_is_defined(&parts, gate),
            Syntax::And(_) => return self.tests_are_defined(&parts, true, gate),
            Syntax::Or(_) => return self.tests_are_defined(&parts, false, gate),
            _ => {
                let each = parts.iter().map(|part| self.is_defined(part, gate));
                (every(each)?, self.needs(ast)?)
            }
        };
        let meets = |(need, place): &(Need, &Ast)| match need {
            _ if gate.meets(need) => Ok(true),
            _ if !gate.seems_to_fail(need) => Ok(false),
            Need::NonZero(_) => Err(self.error(
                "this is undefined on a whole range of lags: a division by zero, or a pole",
                place,
            )),
            Need::Real(_) => Err(self.error(
                "this is undefined on a whole range of lags: complex numbers have no order",
                place,
            )),
        };
        Ok(every(needs.iter().map(meets))? & self.model_is_defined(ast, gate)? & operands)
    }

    /// What the operation at the top asks, each with the place to blame.
    fn needs<'a>(&self, ast: &'a Ast) -> Result<Vec<(Need, &'a Ast)>, Error> {
        let needs = match &ast.syntax {
            Syntax::Product(factors) => {
                let divisors = factors.iter().filter(|(divides, _)| *divides);
                return divisors
                    .map(|(_, own)| Ok((Need::NonZero(self.expr(own)?), own)))
                    .collect();
            }
            Syntax::Power(base, exponent) => match self.expr(exponent)? {
                exponent if exponent.is_nonnegative() => Vec::new(),
                exponent => Need::of_power(&self.expr(base)?, &exponent),
            },
            Syntax::Compare(operands, relations) => {
                let values = self.all(operands)?;
                // Only the difference of the sides is kept, so one of them must not matter to its gaps.
                for (sides, relation) in values.windows(2).zip(relations) {
                    let is_plain = |side: &Expr| {
                        side.is_constant()
                            || (side.is_tame() && (side.is_real() || !relation.is_order()))
                    };
                    if !sides.iter().any(is_plain) {
                        let advice = "both sides of this test may be singular or complex; move all terms to one side";
                        return Err(self.error(advice, ast));
                    }
                }
                let links = values
                    .windows(2)
                    .zip(relations)
                    .filter(|link| link.1.is_order());
                links
                    .flat_map(|link| link.0)
                    .cloned()
                    .map(Need::Real)
                    .collect()
            }
            Syntax::Call(name, args) => match SIGNATURES.iter().find(|own| own.1 == name) {
                Some((func, ..)) => Need::of_call(*func, &self.all(args)?),
                None => Vec::new(),
            },
            _ => Vec::new(),
        };
        Ok(needs.into_iter().map(|need| (need, ast)).collect())
    }

    /// The operations that a named correlation stands for.
    fn model_is_defined(&self, ast: &Ast, gate: &Gate) -> Passed {
        let Some((text, scope)) = self.named_model(ast)? else {
            return Ok(true);
        };
        let inner = Lowering {
            text,
            scope: &scope,
        }
        .is_defined(&parse(text)?, gate);
        inner.map_err(|_| self.error("this is undefined on a whole range of lags", ast))
    }

    fn choice_is_defined(&self, parts: &[&Ast], gate: &Gate) -> Passed {
        let condition = self.condition(parts[0])?;
        let branch = |(branch, holds): (&Ast, bool)| match condition.truth() == Some(!holds) {
            true => Ok(true),
            false => self.is_defined(branch, &gate.given(&condition, holds)),
        };
        let test = self.is_defined(parts[0], gate)?;
        Ok(every([(parts[1], true), (parts[2], false)].map(branch))? & test)
    }

    /// Each test is evaluated where those before it have the truth `goes_on`.
    fn tests_are_defined(&self, tests: &[&Ast], goes_on: bool, gate: &Gate) -> Passed {
        let (mut gate, mut is_reached) = (gate.clone(), true);
        every(tests.iter().map(|test| {
            if !is_reached {
                return Ok(true);
            }
            let (passed, condition) = (self.is_defined(test, &gate), self.condition(test)?);
            is_reached = condition.truth() != Some(!goes_on);
            gate = gate.given(&condition, goes_on);
            passed
        }))
    }
}

/// Whether all passed. A doubt does not hide a later error.
fn every(results: impl IntoIterator<Item = Passed>) -> Passed {
    results
        .into_iter()
        .try_fold(true, |all, own| Ok(own? && all))
}
