//! The classical families with a known highest dimension.

use serde::{Deserialize, Serialize};

use super::Theorem;
use super::checker::{Checked, Checker, at_least_zero, brief, ensure, need};
use super::validity::positive_scale;
use crate::formula::{Expr, Func, Profile, Symbol, Test};

/// A correlation function with one real parameter.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Family {
    /// Γ(ν+1) J_ν(r) / (r/2)^ν, the transform of a sphere in dimension 2ν + 2.
    Bessel(Expr),
    /// (1 − r)₊^ν.
    Askey(Expr),
    /// The overlap of two balls of diameter 1 in dimension n, which need not be whole.
    Ball(Expr),
}

impl Family {
    /// The member's highest dimension, as a real number.
    fn reach(&self) -> Expr {
        match self {
            Family::Bessel(nu) => nu * 2 + 2,
            Family::Askey(nu) => nu * 2 - 1,
            Family::Ball(n) => n.clone(),
        }
    }

    /// Whether the goal is a multiple of this member at x = r/scale.
    fn is_shape_of(
        &self,
        checker: &mut Checker,
        goal: &Profile,
        sill: &Expr,
        scale: &Expr,
    ) -> Checked {
        let (r, zero) = (Symbol::r(), Expr::int(0));
        let x = r.expr() / scale;
        let within = |value: Expr| Expr::branch(Test::Less, &x - 1, value, zero.clone());
        match self {
            Family::Bessel(nu) => {
                let bessel = Func::BesselJ.of([nu.clone(), x.clone()]);
                checker.matches(goal, &(sill * (nu + 1).gamma() * bessel / (&x / 2).pow(nu)))
            }
            Family::Askey(nu) => checker.matches(goal, &within(sill * (-&x + 1).pow(nu))),
            // The overlap has the slope −c(1 − x²)₊^((n−1)/2), and is 0 from x = 1 on.
            Family::Ball(n) => {
                let c = (n / 2 + 1).gamma() * 2 / (Expr::pi().sqrt() * ((n + 1) / 2).gamma());
                let slope = within(-sill * c / scale * (-x.pow(2) + 1).pow((n - 1) / 2));
                let ends_at_zero = goal
                    .pieces
                    .last()
                    .is_some_and(|piece| piece.value.vanishes());
                ensure(
                    ends_at_zero && checker.agree(&goal.joined().diff(&r), &slope),
                    "the slope is not that of a ball intersection",
                )
            }
        }
    }
}

impl Checker<'_> {
    /// Checks that the goal is a member whose parameter is too small for this dimension. Askey's
    /// bound is sharp (Golubov 1981), and so is the Bessel model's: below it, Sonine's integral
    /// gives the transform (1 − w²)₊^(ν − d/2) / Γ(ν − d/2 + 1), which is not a measure.
    pub(super) fn falls_short(
        &mut self,
        goal: &Profile,
        dim: u32,
        family: &Family,
        scale: &Expr,
    ) -> Checked {
        let in_family = match family {
            Family::Bessel(nu) => nu.is_constant() && (nu + 1).is_positive(),
            Family::Askey(nu) => nu.is_constant() && nu.is_positive(),
            Family::Ball(_) => false,
        };
        ensure(
            in_family,
            "the family's bound is not known to be sharp here",
        )?;
        ensure(
            (-family.reach() + i64::from(dim)).is_positive(),
            "the family's parameter is not too small for this dimension",
        )?;
        let sill = need(
            goal.sill().filter(|sill| sill.is_positive()),
            "the value at 0 is not positive",
        )?;
        positive_scale(scale)?;
        family.is_shape_of(self, goal, sill, scale)
    }

    pub(super) fn family(
        &mut self,
        goal: &Profile,
        dim: u32,
        family: &Family,
        scale: &Expr,
    ) -> Checked<String> {
        let sill = need(
            goal.sill().filter(|sill| at_least_zero(sill)),
            "the value at 0 is negative",
        )?;
        positive_scale(scale)?;
        let reach = family.reach();
        ensure(
            at_least_zero(&(&reach - i64::from(dim))),
            "the family's parameter is too small for this dimension",
        )?;
        family.is_shape_of(self, goal, sill, scale)?;
        let (theorem, name) = match family {
            Family::Bessel(nu) => (
                Theorem::BesselKernel,
                format!("the Bessel model of order {nu}"),
            ),
            Family::Askey(nu) => (
                Theorem::Askey,
                format!("Askey's truncated power with exponent {nu}"),
            ),
            Family::Ball(n) => (
                Theorem::BallIntersection,
                format!("the overlap of two balls in dimension {n}"),
            ),
        };
        self.cite(theorem);
        self.say(format!(
            "{} is {name}, at scale {scale}, which is valid for d ≤ {reach}.",
            brief(&goal.joined())
        ));
        Ok(format!("It is {name}, which is valid for d ≤ {reach}."))
    }
}
