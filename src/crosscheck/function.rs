//! The functions of the language. Poles and domains are settled here, before FLINT is asked.

use std::sync::LazyLock;

use super::Fault::{Undefined, Unknown};
use super::Outcome;
use super::number::Number;
use super::parse::parse;
use super::tree::Tree;
use crate::arith::{Ball, CBall};

/// Past 2^this, an order or the argument of a special function makes its cost hard to count.
const LARGEST_ORDER: f64 = 10.0;
const LARGEST_ARGUMENT: f64 = 24.0;

/// The main argument comes last, after any orders.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Function {
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Sinc,
    Gamma,
    Erf,
    Erfc,
    Polygamma,
    Expint,
    BesselJ,
    BesselY,
    BesselI,
    BesselK,
    Hyp1f1,
    HyperU,
    Hyp2f1,
    Abs,
    Pos,
    Min,
    Max,
}

use Function::*;

/// In the order of the enum: the name, the number of arguments, and the derivative in x with the
/// orders a, b and c (DLMF 5.15, 7.10, 8.19.13, 10.6.1, 10.29.1, 13.3 and 15.5.1).
const TABLE: [(Function, &str, usize, &str); 28] = [
    (Exp, "exp", 1, "exp(x)"),
    (Log, "log", 1, "1/x"),
    (Sin, "sin", 1, "cos(x)"),
    (Cos, "cos", 1, "-sin(x)"),
    (Tan, "tan", 1, "cos(x)^-2"),
    (Asin, "asin", 1, "1/sqrt(1-x^2)"),
    (Acos, "acos", 1, "-1/sqrt(1-x^2)"),
    (Atan, "atan", 1, "1/(1+x^2)"),
    (Sinh, "sinh", 1, "cosh(x)"),
    (Cosh, "cosh", 1, "sinh(x)"),
    (Tanh, "tanh", 1, "cosh(x)^-2"),
    (Sinc, "sinc", 1, "(x*cos(x)-sin(x))/x^2"),
    (Gamma, "gamma", 1, "gamma(x)*polygamma(0,x)"),
    (Erf, "erf", 1, "2/sqrt(pi)*exp(-x^2)"),
    (Erfc, "erfc", 1, "-2/sqrt(pi)*exp(-x^2)"),
    (Polygamma, "polygamma", 2, "polygamma(a+1,x)"),
    (Expint, "expint", 2, "-expint(a-1,x)"),
    (BesselJ, "besselj", 2, "(besselj(a-1,x)-besselj(a+1,x))/2"),
    (BesselY, "bessely", 2, "(bessely(a-1,x)-bessely(a+1,x))/2"),
    (BesselI, "besseli", 2, "(besseli(a-1,x)+besseli(a+1,x))/2"),
    (BesselK, "besselk", 2, "-(besselk(a-1,x)+besselk(a+1,x))/2"),
    (Hyp1f1, "hyp1f1", 3, "a/b*hyp1f1(a+1,b+1,x)"),
    (HyperU, "hyperu", 3, "-a*hyperu(a+1,b+1,x)"),
    (Hyp2f1, "hyp2f1", 4, "a*b/c*hyp2f1(a+1,b+1,c+1,x)"),
    (Abs, "abs", 1, ""),
    (Pos, "pos", 1, ""),
    (Min, "min", 2, ""),
    (Max, "max", 2, ""),
];

static DERIVATIVES: LazyLock<[Outcome<Tree>; 28]> = LazyLock::new(|| TABLE.map(|row| parse(row.3)));

/// Whether gamma is proved to have a pole here.
fn is_pole(x: &Number) -> bool {
    x.integer().is_some_and(|n| n <= 0)
}

/// Whether gamma is proved to have no pole here.
fn is_clear_of_poles(x: &Number) -> bool {
    x.is_off_cut() || x.ball().gamma().is_finite()
}

impl Function {
    pub(super) fn named(name: &str, arguments: usize) -> Option<Self> {
        let row = TABLE.iter().find(|row| row.1 == name)?;
        (row.2 == arguments).then_some(row.0)
    }

    pub(super) fn derivative(self) -> Outcome<&'static Tree> {
        DERIVATIVES[self as usize].as_ref().map_err(|fault| *fault)
    }

    /// The work of one call, against 1 for a sum.
    pub(super) fn cost(self) -> u64 {
        match self {
            Abs | Pos | Min | Max => 1,
            Gamma | Erf | Erfc => 30,
            Polygamma | BesselJ | BesselI | Hyp1f1 => 100,
            Expint | BesselY | BesselK | HyperU | Hyp2f1 => 400,
            _ => 6,
        }
    }

    /// Whether `x` is proved to lie on no branch cut. A finite value there is then analytic.
    pub(super) fn is_off_cut(self, orders: &[Number], x: &Number) -> bool {
        let below_one = |z: &Number| Number::from(1).minus(z).is_off_cut();
        match self {
            BesselJ | BesselI if orders[0].integer().is_some() => true,
            Log | Expint | BesselJ | BesselY | BesselI | BesselK | HyperU => x.is_off_cut(),
            Asin | Acos => below_one(&x.times(x)),
            Atan => below_one(&x.times(x).negated()),
            Hyp2f1 => below_one(x),
            _ => true,
        }
    }

    pub(super) fn of(self, args: &[Number]) -> Outcome<Number> {
        let (x, orders) = args.split_last().ok_or(Unknown)?;
        match (self, orders) {
            (Abs, _) => Ok(x.abs()),
            (Pos, _) => Max.of(&[x.clone(), 0.into()]),
            (Min | Max, [a]) => self.extreme(a, x),
            (Log | BesselY | BesselK, _) if x.is_zero() => Err(Undefined),
            (Gamma, _) if is_pole(x) => Err(Undefined),
            (Polygamma, [n]) if n.integer().is_none_or(|n| n < 0) => Err(Unknown),
            (Polygamma, _) if is_pole(x) => Err(Undefined),
            (BesselJ | BesselI, [order]) if x.is_zero() => match order.integer() {
                Some(n) => Ok(i64::from(n == 0).into()),
                None => order.is_positive().then(|| 0.into()).ok_or(Unknown),
            },
            (BesselJ | BesselI, [order]) if order.integer().is_some() => self.enclosed(orders, x),
            (Expint | BesselJ | BesselY | BesselI | BesselK | HyperU, _) if !x.is_nonzero() => {
                Err(Unknown)
            }
            (Hyp1f1 | Hyp2f1, [.., lower]) if !is_clear_of_poles(lower) => Err(Unknown),
            (Hyp2f1, _) if !self.is_off_cut(orders, x) => Err(Unknown),
            _ => self.enclosed(orders, x),
        }
    }

    fn extreme(self, a: &Number, b: &Number) -> Outcome<Number> {
        let (a, b) = (a.clone().real(), b.clone().real());
        if [&a, &b].iter().any(|own| matches!(own, Err(Undefined))) {
            return Err(Undefined);
        }
        let (a, b) = (a?, b?);
        match a.minus(&b).sign() {
            Ok(sign) => Ok(if sign.is_gt() == (self == Max) { a } else { b }),
            Err(_) => {
                let pick = if self == Max { Ball::max } else { Ball::min };
                Number::near(pick(&a.ball().re(), &b.ball().re()).into())
            }
        }
    }

    fn enclosed(self, orders: &[Number], x: &Number) -> Outcome<Number> {
        let (z, balls): (_, Vec<CBall>) = (x.ball(), orders.iter().map(Number::ball).collect());
        if balls.iter().any(|order| order.log2() > LARGEST_ORDER)
            || (!orders.is_empty() && z.log2() > LARGEST_ARGUMENT)
        {
            return Err(Unknown);
        }
        let value = Number::near(match (self, &balls[..]) {
            (Exp, []) => z.exp(),
            (Log, []) => z.log(),
            (Sin, []) => z.sin(),
            (Cos, []) => z.cos(),
            (Tan, []) => z.tan(),
            (Asin, []) => z.asin(),
            (Acos, []) => z.acos(),
            (Atan, []) => z.atan(),
            (Sinh, []) => z.sinh(),
            (Cosh, []) => z.cosh(),
            (Tanh, []) => z.tanh(),
            (Sinc, []) => z.sinc(),
            (Gamma, []) => z.gamma(),
            (Erf, []) => z.erf(),
            (Erfc, []) => z.erfc(),
            (Polygamma, [n]) => z.polygamma(n),
            (Expint, [s]) => z.expint(s),
            (BesselJ, [nu]) => z.bessel_j(nu),
            (BesselY, [nu]) => z.bessel_y(nu),
            (BesselI, [nu]) => z.bessel_i(nu),
            (BesselK, [nu]) => z.bessel_k(nu),
            (Hyp1f1, [a, b]) => z.hyp1f1(a, b),
            (HyperU, [a, b]) => z.hyperu(a, b),
            (Hyp2f1, [a, b, c]) => z.hyp2f1(a, b, c),
            _ => return Err(Unknown),
        })?;
        // An integer such as exp(0) keeps the rationals around it exact.
        Ok(value.integer().map_or(value, Number::from))
    }
}
