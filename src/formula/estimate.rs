//! A formula in `f64`, for plots, searches and comparisons. It proves nothing,
//! and shares no numerics with the ball arithmetic.

use std::f64::consts::{E, FRAC_PI_2, FRAC_PI_4, PI};

use special::{Error, Gamma};

use super::{Expr, Func, Node, Symbol, Test};

/// puruspe panics once its continued fractions take 10,000 steps, about one per unit of x.
const BESSEL_REACH: f64 = 8_000.0;
const SERIES_TERMS: u32 = 5_000;

/// An expression ready to be evaluated. NaN stands for any value that is undefined, not real on
/// the way, or out of reach of the `f64` libraries.
#[derive(Clone, Debug)]
pub(crate) struct Estimate(Term);

#[derive(Clone, Debug)]
enum Term {
    Constant(f64),
    Variable(usize),
    Sum(Vec<Term>),
    Product(Vec<Term>),
    Exp(Box<Term>),
    Power(Box<[Term; 2]>),
    Call(Func, Vec<Term>),
    If(Test, Box<[Term; 3]>),
}

impl Estimate {
    pub(crate) fn new(expr: &Expr, variable: &Symbol) -> Self {
        Self::of_several(expr, std::slice::from_ref(variable))
    }

    pub(crate) fn of_several(expr: &Expr, variables: &[Symbol]) -> Self {
        Self(Term::new(expr, variables))
    }

    pub(crate) fn at(&self, x: f64) -> f64 {
        self.at_point(&[x])
    }

    /// The point has a value for each variable, in their order.
    pub(crate) fn at_point(&self, point: &[f64]) -> f64 {
        self.0.at(point)
    }
}

impl Term {
    fn new(expr: &Expr, variables: &[Symbol]) -> Self {
        let term = |part: &Expr| Self::new(part, variables);
        let terms = |parts: &[Expr]| parts.iter().map(term).collect();
        let whole = match expr.node() {
            Node::Num(q) => Self::Constant(rug::Float::with_val(53, q).to_f64()),
            Node::Unknown(unknown) => Self::Constant(unknown.middle().to_f64()),
            Node::Pi => Self::Constant(PI),
            Node::E => Self::Constant(E),
            Node::Sym(symbol) => (variables.iter().position(|own| own == symbol))
                .map_or(Self::Constant(f64::NAN), Self::Variable),
            Node::I | Node::Undefined => Self::Constant(f64::NAN),
            Node::Add(parts) => Self::Sum(terms(parts)),
            Node::Mul(parts) => Self::Product(terms(parts)),
            Node::Pow(base, power) if *base.node() == Node::E => Self::Exp(term(power).into()),
            Node::Pow(base, power) => Self::Power([base, power].map(term).into()),
            Node::Call(func, args) => Self::Call(*func, terms(args)),
            Node::If(test, tested, a, b) => Self::If(*test, [tested, a, b].map(term).into()),
        };
        if expr.is_constant() {
            Self::Constant(whole.at(&[]))
        } else {
            whole
        }
    }

    fn at(&self, x: &[f64]) -> f64 {
        match self {
            Self::Constant(value) => *value,
            Self::Variable(index) => x[*index],
            Self::Sum(parts) => parts.iter().map(|part| part.at(x)).sum(),
            Self::Product(parts) => parts.iter().map(|part| part.at(x)).product(),
            Self::Exp(power) => power.at(x).exp(),
            Self::Power(parts) => parts[0].at(x).powf(parts[1].at(x)),
            Self::Call(func, args) => {
                let mut values = [0.0; 4];
                for (value, arg) in values.iter_mut().zip(args) {
                    *value = arg.at(x);
                }
                call(*func, &values[..args.len()])
            }
            Self::If(test, parts) => match parts[0].at(x).partial_cmp(&0.0) {
                Some(sign) => parts[if test.passes(sign) { 1 } else { 2 }].at(x),
                None => f64::NAN,
            },
        }
    }
}

fn call(func: Func, args: &[f64]) -> f64 {
    use Func::*;
    match (func, args) {
        _ if args.iter().any(|arg| arg.is_nan()) => f64::NAN,
        (Log, &[x]) => x.ln(),
        (Abs, &[x]) => x.abs(),
        (Sin, &[x]) => x.sin(),
        (Cos, &[x]) => x.cos(),
        (Tan, &[x]) => x.tan(),
        (Asin, &[x]) => x.asin(),
        (Acos, &[x]) => x.acos(),
        (Atan, &[x]) => x.atan(),
        (Sinh, &[x]) => x.sinh(),
        (Cosh, &[x]) => x.cosh(),
        (Tanh, &[x]) => x.tanh(),
        (Sinc, &[0.0]) => 1.0,
        (Sinc, &[x]) => x.sin() / x,
        (Gamma, &[x]) => special::Gamma::gamma(x),
        (Polygamma, &[0.0, x]) if x > 0.0 => x.digamma(),
        (Polygamma, &[1.0, x]) if x > 0.0 => x.trigamma(),
        (Erf, &[x]) => x.error(),
        (Erfc, &[x]) => x.compl_error(),
        (Expint, &[s, x]) if s >= 0.0 && x > 0.0 => expint(s, x),
        (BesselJ, &[nu, x]) => bessel_j(nu, x),
        (BesselY, &[nu, x]) => bessel_jy(nu, x).1,
        (BesselI, &[nu, x]) => bessel_ik(nu, x).0,
        (BesselK, &[nu, x]) => bessel_ik(nu, x).1,
        // The transformations of Kummer and Pfaff make the argument positive.
        (Hyp1f1, &[a, b, x]) if x < 0.0 => x.exp() * hypergeometric(&[b - a], &[b], -x),
        (Hyp1f1, &[a, b, x]) => hypergeometric(&[a], &[b], x),
        (Hyp2f1, &[a, b, c, x]) if x < 0.0 => {
            (1.0 - x).powf(-a) * hypergeometric(&[a, c - b], &[c], x / (x - 1.0))
        }
        (Hyp2f1, &[a, b, c, x]) => hypergeometric(&[a, b], &[c], x),
        (Pos, &[x]) => x.max(0.0),
        (Min, &[a, b]) => a.min(b),
        (Max, &[a, b]) => a.max(b),
        _ => f64::NAN,
    }
}

/// E_s(x) = e^(−x) ∫ exp((1−s)u − x(e^u − 1)) du over u > 0, for s ≥ 0.
fn expint(s: f64, x: f64) -> f64 {
    let integrand = |u: f64| ((1.0 - s) * u - x * u.exp_m1()).exp();
    let (knee, end) = ((1.0 / x).ln_1p(), (45.0 / x).ln_1p());
    let part = |a, b| quadrature::integrate(integrand, a, b, 1e-16 * knee.min(1.0)).integral;
    (-x).exp() * (part(0.0, knee) + part(knee, end))
}

/// The series pFq; NaN where it is slow, or loses more than three digits to cancellation.
pub(crate) fn hypergeometric(upper: &[f64], lower: &[f64], x: f64) -> f64 {
    let (mut term, mut sum, mut mass) = (1.0, 1.0, 1.0);
    for n in (0..SERIES_TERMS).map(f64::from) {
        let shifted = |parameters: &[f64]| parameters.iter().map(|p| p + n).product::<f64>();
        term *= x * shifted(upper) / (shifted(lower) * (n + 1.0));
        sum += term;
        mass += term.abs();
        if term.abs() <= 1e-18 * mass {
            return if mass < 1e3 * sum.abs() {
                sum
            } else {
                f64::NAN
            };
        }
    }
    f64::NAN
}

pub(crate) fn bessel_j(nu: f64, x: f64) -> f64 {
    match x {
        0.0 if nu >= 0.0 => f64::from(nu == 0.0),
        _ => bessel_jy(nu, x).0,
    }
}

fn within_reach(nu: f64, x: f64) -> bool {
    nu.abs() < BESSEL_REACH && (1e-100..BESSEL_REACH).contains(&x)
}

fn bessel_jy(nu: f64, x: f64) -> (f64, f64) {
    if x.is_finite() && x > 25.0 + nu * nu / 2.0 {
        return hankel_expansion(nu, x);
    }
    if !within_reach(nu, x) {
        return (f64::NAN, f64::NAN);
    }
    let (j, y) = puruspe::Jnu_Ynu(nu.abs(), x);
    if nu >= 0.0 {
        return (j, y);
    }
    let (sin, cos) = sin_cos_pi(-nu);
    (cos * j - sin * y, sin * j + cos * y)
}

/// J and Y for large x (DLMF 10.17.3 and 10.17.4).
fn hankel_expansion(nu: f64, x: f64) -> (f64, f64) {
    let (mut p, mut q, mut term) = (1.0, 0.0, 1.0);
    for k in 1..=40 {
        let odd = f64::from(2 * k - 1);
        term *= (4.0 * nu * nu - odd * odd) / (8.0 * f64::from(k) * x);
        match k % 4 {
            1 => q += term,
            2 => p -= term,
            3 => q -= term,
            _ => p += term,
        }
        if term.abs() < 1e-17 {
            break;
        }
    }
    // The phase is turned afterwards: subtracting it from x would round away digits of x.
    let ((sin_x, cos_x), (sin_t, cos_t)) = (x.sin_cos(), (nu * FRAC_PI_2 + FRAC_PI_4).sin_cos());
    let (sin, cos) = (sin_x * cos_t - cos_x * sin_t, cos_x * cos_t + sin_x * sin_t);
    let size = (FRAC_PI_2 * x).sqrt().recip();
    (size * (p * cos - q * sin), size * (p * sin + q * cos))
}

fn bessel_ik(nu: f64, x: f64) -> (f64, f64) {
    if x > 750.0 + nu * nu / 2.0 {
        return (f64::INFINITY, 0.0);
    }
    if !within_reach(nu, x) {
        return (f64::NAN, f64::NAN);
    }
    let (i, k) = puruspe::Inu_Knu(nu.abs(), x);
    let reflected = if nu < 0.0 {
        sin_cos_pi(-nu).0 * k / FRAC_PI_2
    } else {
        0.0
    };
    (i + reflected, k)
}

/// sin πx and cos πx, exact at multiples of 1/2, where they multiply huge values.
fn sin_cos_pi(x: f64) -> (f64, f64) {
    let (sin, cos) = (PI * x).sin_cos();
    if (2.0 * x).fract() == 0.0 {
        (sin.round(), cos.round())
    } else {
        (sin, cos)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::tests::expr;

    fn estimate(text: &str, r: f64) -> f64 {
        Estimate::new(&expr(text), &Symbol::r()).at(r)
    }

    /// The values are mpmath's.
    #[test]
    fn special_functions_match_reference_values() {
        for (text, r, expected) in [
            ("besselj(0, r)", 3.0, -2.60051954901933e-01),
            ("besselj(2.3, r)", 1.5, 1.61580244069234e-01),
            ("besselj(49, r)", 900.0, 2.35787780477631e-02),
            ("besselj(3, r)", 100000.0, -1.84668879336051e-03),
            ("besselj(-0.3, r)", 4.0, -3.44459534063007e-01),
            ("bessely(1, r)", 0.5, -1.47147239267024e+00),
            ("bessely(-1.25, r)", 40.0, -4.37172155593544e-02),
            ("besseli(-0.3, r)", 2.5, 3.22651829853889e+00),
            ("besselk(0, r)", 0.01, 4.72124473016109e+00),
            ("besselk(2.2, r)", 30.0, 2.30855081025465e-14),
            ("expint(1, r)", 1e-06, 1.32382958930625e+01),
            ("expint(2.25, r)", 12.0, 4.35502885161620e-07),
            ("erfc(r)", 5.0, 1.53745979442803e-12),
            ("gamma(r)", 4.3, 8.85534336045403e+00),
            ("hyp1f1(0.3, 2.5, -r)", 50.0, 3.70434570035232e-01),
            ("hyp2f1(0.3, 1.2, 2.5, -r)", 7.0, 6.72755483207212e-01),
        ] {
            let found = estimate(text, r);
            assert!(
                (found / expected - 1.0).abs() < 1e-10,
                "{text} at {r}: {found}"
            );
        }
    }

    #[test]
    fn what_is_out_of_reach_is_nan() {
        for text in [
            "sqrt(1-r)",
            "pos(log(1-r))",
            "besselj(9000, 1000*r)",
            "besselk(1, 1-r)",
        ] {
            assert!(estimate(text, 10.0).is_nan(), "{text}");
        }
    }
}
