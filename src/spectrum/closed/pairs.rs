//! The transform pairs that hold in every dimension d, with C(x) = ∫ exp(i w·x) f(w) dw.

use super::terms::{Shape, Term, damps};
use crate::formula::{Expr, Func, Symbol};

/// The highest power of r that is reduced by differentiation or recurrence.
const HIGHEST_POWER: i64 = 64;

pub(super) fn transform(term: &Term, d: &Expr) -> Option<Expr> {
    let power = &term.power;
    let density = match &term.shape {
        Shape::Exponential { linear, quadratic } if quadratic.is_zero() && damps(linear) => {
            exponential(linear, power.as_int()?, d)?
        }
        Shape::Exponential { linear, quadratic } if linear.is_zero() && damps(quadratic) => {
            gaussian(quadratic, power, d)?
        }
        Shape::Cauchy { square, beta } if power.is_zero() && beta.is_positive() => {
            cauchy(&square.sqrt(), beta, d)
        }
        Shape::Bessel { order, rate } => {
            bessel(order, power, rate, d).or_else(|| bessel(&-order, power, rate, d))?
        }
        _ => return None,
    };
    Some(Expr::sum(
        density.terms().iter().map(|part| part * &term.weight),
    ))
}

fn w_squared() -> Expr {
    Symbol::w().expr().pow(2)
}

/// r^k exp(−ar). With p = (d+1)/2, exp(−ar) has the density Γ(p) π^−p a (a² + w²)^−p, and each
/// factor r is a derivative −∂/∂a. For Re a > 0, a² + w² never meets the cut.
fn exponential(rate: &Expr, k: i64, d: &Expr) -> Option<Expr> {
    let (a, p) = (Symbol::generated("a'"), (d + 1) / 2);
    let base = a.expr().pow(2) + w_squared();
    let shape = match k {
        -1 if (d - 1).is_positive() => base.pow(-&p + 1) / (d - 1),
        0..=HIGHEST_POWER => (0..k).fold(a.expr() * base.pow(-&p), |f, _| -f.diff(&a).expand()),
        _ => return None,
    };
    let scale = p.gamma() / Expr::pi().pow(&p);
    let square = rate.pow(2).expand();
    let at_rate = |term: &Expr| {
        term.rewrite(&|part| (*part == base).then(|| &square + w_squared()))
            .subs(&a, rate)
            * &scale
    };
    Some(Expr::sum(shape.terms().iter().map(at_rate)))
}

/// r^α exp(−ar²): Weber's integral, DLMF 10.22.52, a polynomial times a Gaussian for even α.
fn gaussian(a: &Expr, alpha: &Expr, d: &Expr) -> Option<Expr> {
    let (half, x) = (alpha / 2, w_squared() / (a * 4));
    let upper = &half + d / 2;
    let (moment, shape) = match half.as_int().filter(|k| (0..=HIGHEST_POWER).contains(k)) {
        Some(k) => (
            (d / 2).rising(k as u32),
            (-&x).exp() * Func::Hyp1f1.of([-&half, d / 2, x]),
        ),
        None if upper.is_positive() => (
            upper.gamma() / (d / 2).gamma(),
            Func::Hyp1f1.of([upper.clone(), d / 2, -x]),
        ),
        None => return None,
    };
    Some(moment * a.pow(-upper) * (Expr::pi() * 4).pow(-d / 2) * shape)
}

/// (r² + a²)^−β has the density 2^(1−β) (2π)^(−d/2) / Γ(β) · (w/a)^μ K_μ(aw), μ = β − d/2.
fn cauchy(a: &Expr, beta: &Expr, d: &Expr) -> Expr {
    let (w, mu) = (Symbol::w().expr(), beta - d / 2);
    let scale = Expr::int(2).pow(-beta + 1) * (Expr::pi() * 2).pow(-d / 2) / beta.gamma();
    scale * (&w / a).pow(&mu) * Func::BesselK.of([mu, a * w])
}

/// r^(μ+2k) K_μ(ar). For k = 0 the density is 2^(μ−1) Γ(μ + d/2) π^(−d/2) a^μ (a² + w²)^(−μ−d/2);
/// K_μ = K_(μ+2) − 2(μ+1)/(ar)·K_(μ+1) lowers k.
fn bessel(mu: &Expr, power: &Expr, a: &Expr, d: &Expr) -> Option<Expr> {
    let k = ((power - mu) / 2)
        .plainest()
        .as_int()
        .filter(|k| (0..=8).contains(k))?;
    if k > 0 {
        let (higher, lower) = (
            bessel(&(mu + 2), power, a, d)?,
            bessel(&(mu + 1), &(power - 1), a, d)?,
        );
        return Some(higher - ((mu + 1) * 2 / a * lower).expand());
    }
    let p = mu + d / 2;
    let scale = Expr::int(2).pow(mu - 1) * p.gamma() * Expr::pi().pow(-d / 2) * a.pow(mu);
    p.is_positive()
        .then(|| scale * (a.pow(2) + w_squared()).pow(-p))
}
