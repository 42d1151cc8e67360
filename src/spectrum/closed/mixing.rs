//! A model as a mixture of Gaussians, C(r) = ∫ exp(−r²/4t) m(t) dt.

use super::terms::{self, Shape, Term};
use crate::formula::{Expr, Symbol};

const HIGHEST_POWER: i64 = 32;

/// The weight m, written in the symbol w, for a sum of Matérn and Cauchy terms.
pub(crate) fn mixing_weight(model: &Expr) -> Option<Expr> {
    let weights = terms::read(model)?
        .into_iter()
        .map(|term| Some(weight(&term)? * term.weight));
    Some(Expr::sum(weights.collect::<Option<Vec<_>>>()?))
}

fn weight(term: &Term) -> Option<Expr> {
    let (t, a) = (Symbol::w().expr(), Symbol::generated("a'").into_positive());
    // r^μ K_μ(ar) has the weight 2^(μ−1) a^μ t^(μ−1) exp(−a²t), DLMF 10.32.10.
    let matern = |mu: &Expr, a: &Expr| (a * &t * 2).pow(mu) / (&t * 2) * (-a.pow(2) * &t).exp();
    match &term.shape {
        Shape::Exponential { linear, quadratic } if quadratic.is_zero() && linear.is_positive() => {
            // exp(−ar)/r is the order −1/2, and each factor r is a derivative −∂/∂a.
            let power = term
                .power
                .as_int()
                .filter(|k| (-1..=HIGHEST_POWER).contains(k))?;
            let over_r =
                matern(&Expr::ratio(-1, 2), &a.expr()) * (a.expr() * 2 / Expr::pi()).sqrt();
            Some(
                (-1..power)
                    .fold(over_r, |m, _| -m.diff(&a).expand())
                    .subs(&a, linear),
            )
        }
        Shape::Bessel { order, rate } if term.power.equals(order) || term.power.equals(&-order) => {
            Some(matern(&term.power, rate))
        }
        // Euler's integral for (r² + s)^−β, with u = 1/4t.
        Shape::Cauchy { square, beta } if term.power.is_zero() && beta.is_positive() => {
            Some((&t * 4).pow(-beta) / (&t * beta.gamma()) * (-square / (&t * 4)).exp())
        }
        _ => None,
    }
}
