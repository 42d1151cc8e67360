//! Exact zero tests, for constants and for functions, and the exact sign of a constant.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use rug::Rational;

use super::singular::Need;
use super::{Expr, Func, Node, evaluate};
use crate::arith::Algebraic;

/// Orders of a Bessel function are reduced by the recurrence over at most this many steps.
const RECURRENCE_STEPS: i64 = 24;

impl Expr {
    /// The sign of a real constant. `None` for anything else, and where it cannot be decided.
    pub(crate) fn sign(&self) -> Option<Ordering> {
        self.decide_sign(false)
    }

    /// The sign of a constant that the caller knows to be real, though its parts need not be.
    pub(crate) fn sign_of_real(&self) -> Option<Ordering> {
        self.decide_sign(true)
    }

    fn decide_sign(&self, known_real: bool) -> Option<Ordering> {
        if let Some(q) = self.as_rational() {
            return Some(q.cmp0());
        }
        if !self.is_constant() {
            return None;
        }
        let by_ball = |prec: u32| {
            let value = evaluate(self, prec as _);
            match value.re() {
                _ if !known_real && !value.is_real() => None,
                re if re.is_positive() => Some(Ordering::Greater),
                re if re.is_negative() => Some(Ordering::Less),
                _ => None,
            }
        };
        if self.has_unknown() {
            return by_ball(128)
                .or_else(|| self.sign_throughout(known_real))
                .or_else(|| self.vanishes().then_some(Ordering::Equal));
        }
        by_ball(128)
            .or_else(|| self.vanishes().then_some(Ordering::Equal))
            .or_else(|| by_ball(1024))
            .or_else(|| by_ball(4096 + 2 * self.height().min(1 << 16)))
    }

    /// Whether this is proved to be zero almost everywhere that it is defined, whichever branches
    /// are taken. `false` proves nothing.
    pub(crate) fn vanishes(&self) -> bool {
        match self.node() {
            Node::Num(q) => return q.is_zero(),
            _ if self.is_partial() => return false,
            _ if self.is_constant() && !evaluate(self, 64).contains_zero() => return false,
            _ => {}
        }
        let cancels = |expr: &Expr| {
            let (factor, rest) = expr.over_common_factor();
            algebraic_parts_vanish(&rest) && factor.factors().iter().all(may_be_cleared)
        };
        let reduced = || Some(self.rewrite(&to_basis)).filter(|reduced| reduced != self);
        cancels(self) || reduced().is_some_and(|reduced| cancels(&reduced))
    }

    /// Whether the two are proved to be equal wherever both are defined.
    pub(crate) fn equals(&self, other: &Expr) -> bool {
        (self == other && !self.is_partial()) || (self - other).vanishes()
    }

    /// Writes circular and hyperbolic functions of a variable as exponentials.
    pub(crate) fn with_exponentials(&self) -> Expr {
        use Func::*;
        self.rewrite(&|part| match part.node() {
            Node::Call(Sin | Cos | Sinc | Sinh | Cosh, _) if !part.is_constant() => to_basis(part),
            _ => None,
        })
    }

    /// Writes this as factor·rest. The factor is a product of powers that holds every denominator,
    /// and the rest is expanded, with each sum in it raised to a power below 1.
    pub(crate) fn over_common_factor(&self) -> (Expr, Expr) {
        let flat = self.rewrite(&|part| match part.node() {
            Node::Pow(base, n) if n.is_integer() && has_denominator(base) => {
                let (factor, rest) = base.over_common_factor();
                Some(factor.pow(n) * rest.pow(n))
            }
            _ => None,
        });
        let flat = flat.expand();
        let tables: Vec<_> = flat.terms().iter().map(rational_exponents).collect();
        let mut least: BTreeMap<&Expr, Rational> = BTreeMap::new();
        for base in tables.iter().flat_map(BTreeMap::keys) {
            least.entry(base).or_insert_with(|| {
                let exponents = tables.iter().map(|table| table.get(base).cloned());
                exponents
                    .map(Option::unwrap_or_default)
                    .min()
                    .unwrap_or_default()
            });
        }
        least.retain(|base, exponent| !exponent.is_zero() && !base.any(&Expr::is_switch));
        // The powers stay apart until they meet a term's own, with which they must merge.
        let power =
            |base: &Expr, exponent: Rational| Expr::raw(Node::Pow(base.clone(), exponent.into()));
        let rest = flat.terms().iter().map(|term| {
            let inverses = least.iter().map(|(base, exponent)| {
                let has_own = term.factors().iter().any(|own| own.as_power().0 == **base);
                let exponent = -exponent.clone();
                if has_own {
                    power(base, exponent)
                } else {
                    base.pow(exponent)
                }
            });
            open_whole_powers(&Expr::product(inverses.chain([term.clone()])))
        });
        let rest = Expr::sum(rest);
        (
            Expr::product(least.iter().map(|(base, exponent)| base.pow(exponent))),
            rest,
        )
    }
}

/// Whether a power may be cleared from an identity. A divisor must not be zero on a whole interval,
/// or 0/0 would equal anything.
fn may_be_cleared(power: &Expr) -> bool {
    let (base, exponent) = power.as_power();
    exponent.is_positive() || base.avoids_zero()
}

fn has_denominator(sum: &Expr) -> bool {
    let divides = |factor: &Expr| {
        let (base, exponent) = factor.as_power();
        base != Expr::e() && exponent.as_rational().is_some_and(Rational::is_negative)
    };
    sum.terms().len() > 1 && sum.terms().iter().flat_map(Expr::factors).any(divides)
}

/// The rational part of the exponent of each base in a product, but for numbers, i and e.
fn rational_exponents(term: &Expr) -> BTreeMap<Expr, Rational> {
    (term.factors().iter().map(Expr::as_power))
        .filter(|(base, _)| !matches!(base.node(), Node::Num(_) | Node::I | Node::E))
        .map(|(base, exponent)| (base, exponent.split_offset().0))
        .collect()
}

/// Multiplies out the whole part of each power of a sum in a product.
fn open_whole_powers(term: &Expr) -> Expr {
    let opened = term
        .factors()
        .iter()
        .try_fold(Expr::int(1), |product, factor| {
            let (base, exponent) = factor.as_power();
            let whole = exponent.split_offset().0.floor().numer().to_i64()?;
            match base.multiplied_out(whole) {
                Some(sum) => product.times(&sum)?.times(&base.pow(exponent - whole)),
                None => product.times(factor),
            }
        });
    opened.unwrap_or_else(|| term.clone())
}

/// Groups the terms of a sum by their transcendental factors, and tests each group's algebraic
/// coefficient.
fn algebraic_parts_vanish(sum: &Expr) -> bool {
    let mut groups: BTreeMap<Vec<Expr>, Vec<Vec<Expr>>> = BTreeMap::new();
    for term in sum.terms() {
        let (algebraic, rest) = term.factors().iter().cloned().partition(looks_algebraic);
        groups.entry(rest).or_default().push(algebraic);
    }
    groups.into_values().all(|coefficients| {
        let coefficient = Expr::sum(coefficients.into_iter().map(Expr::product));
        evaluate(&coefficient, 64).contains_zero()
            && algebraic(&coefficient).is_some_and(|value| value.is_zero())
    })
}

fn turn(angle: &Expr) -> Option<Rational> {
    (angle / Expr::pi()).as_rational().cloned()
}

fn looks_algebraic(expr: &Expr) -> bool {
    match expr.node() {
        Node::Num(_) | Node::I => true,
        Node::Add(parts) | Node::Mul(parts) => parts.iter().all(looks_algebraic),
        Node::Pow(base, exponent) if *base == Expr::e() => turn(&(exponent / Expr::i())).is_some(),
        Node::Pow(base, exponent) => exponent.as_rational().is_some() && looks_algebraic(base),
        Node::Call(Func::Sin | Func::Cos | Func::Tan, args) => turn(&args[0]).is_some(),
        _ => false,
    }
}

/// The value of a constant as an algebraic number, where it is one of modest degree.
fn algebraic(expr: &Expr) -> Option<Algebraic> {
    let exact = |n: i32| Algebraic::rational(&Rational::from(n));
    match expr.node() {
        Node::Num(q) => Some(Algebraic::rational(q)),
        Node::I => Algebraic::half_turns(&Rational::from((1, 2))),
        Node::Add(terms) => terms
            .iter()
            .try_fold(exact(0), |sum, term| sum.add(&algebraic(term)?)),
        Node::Mul(parts) => parts
            .iter()
            .try_fold(exact(1), |all, part| all.mul(&algebraic(part)?)),
        Node::Pow(base, exponent) if *base == Expr::e() => {
            Algebraic::half_turns(&turn(&(exponent / Expr::i()))?)
        }
        Node::Pow(base, exponent) => algebraic(base)?.pow(exponent.as_rational()?),
        Node::Call(Func::Cos, args) => Algebraic::cos_pi(&turn(&args[0])?),
        Node::Call(Func::Sin, args) => {
            Algebraic::cos_pi(&(turn(&args[0])? - Rational::from((1, 2))))
        }
        Node::Call(Func::Tan, args) => algebraic(&(args[0].sin() / args[0].cos())),
        _ => None,
    }
}

/// Rewrites a function in terms of fewer independent ones, so that identities become algebra.
/// A rule that divides by the argument needs it to avoid 0; the others hold wherever the function
/// is defined.
fn to_basis(expr: &Expr) -> Option<Expr> {
    use Func::*;
    let Node::Call(func, args) = expr.node() else {
        return None;
    };
    let x = args.last()?;
    let even = |x: &Expr| (x.exp() + (-x).exp()) / 2;
    let odd = |x: &Expr| (x.exp() - (-x).exp()) / 2;
    let turned = x * Expr::i();
    Some(match func {
        Sin | Cos | Tan if looks_algebraic(expr) => return None,
        Sinc | Hyp2f1 | BesselJ | BesselY | BesselI | BesselK if !x.avoids_zero() => return None,
        Cosh => even(x),
        Sinh => odd(x),
        Tanh => odd(x) / even(x),
        Cos => even(&turned),
        Sin => odd(&turned) / Expr::i(),
        Tan => odd(&turned) / (even(&turned) * Expr::i()),
        Sinc => odd(&turned) / turned,
        Erfc => -Erf.of([x.clone()]) + 1,
        Asin => Expr::pi() / 2 - Acos.of([x.clone()]),
        Gamma if x.as_rational().is_some_and(|q| *q > 0.5 && *q < 1) => {
            Expr::pi() / ((-x + 1).gamma() * (x * Expr::pi()).sin())
        }
        Gamma => {
            let whole = x
                .split_offset()
                .0
                .floor()
                .numer()
                .to_u32()
                .filter(|n| *n <= 64)?;
            let reduced = x - i64::from(whole);
            let lower = Some(reduced.gamma()).filter(|lower| !lower.is_undefined())?;
            let needs = Need::of_call(Gamma, std::slice::from_ref(&reduced));
            let is_defined = whole == 0 || needs.iter().all(|need| need.subject().avoids_zero());
            is_defined.then(|| lower * reduced.rising(whole))?
        }
        // An incomplete beta function: a·F + x·F′ = a(1 − x)^−b for F = F(a, b; a + 1; x).
        Hyp2f1 if (&args[2] - &args[0]).is_one() && (&args[0] - 1).is_positive() => {
            let (a, b) = (&args[0] - 1, &args[1] - 1);
            let lower = Hyp2f1.of([a.clone(), b.clone(), &a + 1, x.clone()]);
            b.sign().filter(|sign| sign.is_ne())?;
            (a + 1) / (&b * x) * ((-x + 1).pow(-&b) - lower)
        }
        BesselK if args[0].split_offset().1.leads_with_minus() => {
            bessel_basis(*func, &-&args[0], x)?
        }
        BesselJ | BesselY | BesselI | BesselK => bessel_basis(*func, &args[0], x)?,
        _ => return None,
    })
}

/// A Bessel function in terms of the two orders nearest 0 that differ from its own by integers.
fn bessel_basis(func: Func, order: &Expr, x: &Expr) -> Option<Expr> {
    let whole = order.split_offset().0.floor().numer().to_i64()?;
    if whole.saturating_abs() > RECURRENCE_STEPS {
        return None;
    }
    let base = order - whole;
    let at = |order: &Expr| match (func, (order * 2).as_int()) {
        (Func::BesselJ, Some(twice @ (1 | -1))) => {
            let wave = if twice == 1 { x.sin() } else { x.cos() };
            (Expr::int(2) / Expr::pi()).sqrt() / x.sqrt() * wave.rewrite(&to_basis)
        }
        _ => func.of([order.clone(), x.clone()]),
    };
    // Z(n+1) = a·(2n/x)·Z(n) + b·Z(n−1), DLMF 10.6.1 and 10.29.1.
    let (a, b) = match func {
        Func::BesselK => (1, 1),
        Func::BesselI => (-1, 1),
        _ => (1, -1),
    };
    let (mut below, mut here, mut n) = (at(&(&base - 1)), at(&base), base);
    for _ in 0..whole.max(0) {
        let above = (&n * 2 * a / x * &here + below * b).expand();
        (below, here, n) = (here, above, n + 1);
    }
    for _ in whole.min(0)..0 {
        n = n - 1;
        let lower = ((here - &n * 2 * a / x * &below) * b).expand();
        (below, here) = (lower, below);
    }
    Some(here)
}
