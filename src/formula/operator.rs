//! Operators that make one model from another: derivatives, second differences and windows.

use super::quadratic::split_weight;
use super::{Axis, Expr, Func, Node, Symbol, Test, evaluate};

/// A polynomial factor of higher degree is left to the hypergeometric form.
const ELEMENTARY_DEGREE: u32 = 24;

/// An operator of the formula language.
#[derive(Clone, Debug)]
pub(crate) enum Operator {
    Derivative(Axis, u32),
    SecondDifference(Vec<(Axis, Expr)>),
    Window(Axis, Expr),
}

/// One use of an operator in a formula, which tells a search how the model was made.
#[derive(Clone, Debug)]
pub(crate) struct Operation {
    pub(crate) operator: Operator,
    pub(crate) base: Expr,
    pub(crate) result: Expr,
}

impl Expr {
    /// The derivative in t or a coordinate, on which r depends too.
    pub(crate) fn diff_along(&self, axis: Axis) -> Expr {
        let (r, own) = (Symbol::r(), self.diff(&axis.symbol()));
        match axis {
            Axis::Coordinate(_) => own + self.diff(&r) * axis.expr() / r.expr(),
            _ => own,
        }
    }

    /// The function at the lag plus `side`·`step`. The step names each axis once, and not r.
    pub(super) fn shifted(&self, step: &[(Axis, Expr)], side: i64) -> Expr {
        let spatial = step.iter().filter(|(axis, _)| *axis != Axis::Time);
        let growth = Expr::sum(spatial.map(|(axis, s)| s * axis.expr() * (2 * side) + s.pow(2)));
        self.at_axes(&|axis| match step.iter().find(|(own, _)| *own == axis) {
            _ if axis == Axis::Distance => (axis.expr().pow(2) + &growth).sqrt(),
            Some((_, size)) => axis.expr() + size * side,
            None => axis.expr(),
        })
    }

    /// γ(h + s) + γ(h − s) − 2γ(h).
    pub(crate) fn second_difference(&self, step: &[(Axis, Expr)]) -> Expr {
        self.shifted(step, 1) + self.shifted(step, -1) - self * 2
    }

    /// Whether every switch that depends on this variable is its modulus.
    pub(crate) fn switches_only_at_zero(&self, axis: Axis) -> bool {
        let depends = |part: &Expr| {
            part.has(&axis.symbol()) || (axis != Axis::Time && part.has(&Symbol::r()))
        };
        !self.any(&|part| match part.node() {
            Node::If(_, tested, ..) => depends(tested),
            _ => part.is_switch() && depends(part) && *part != axis.expr().abs(),
        })
    }

    /// ∫ (width − |u|)·C(v − u) du over |u| < width, where that has a closed form. It is the second
    /// difference of G(v) = ∫ (v − u)·C(u) du from 0 to v, whose second derivative is C.
    pub(crate) fn window(&self, axis: Axis, width: &Expr) -> Option<Expr> {
        let is_alone = axis == Axis::Time || !self.has(&Symbol::r());
        (is_alone && self.switches_only_at_zero(axis)).then_some(())?;
        let (p, v) = (Symbol::generated("p'").into_positive(), axis.expr());
        let side = |sign: i64| {
            let half = self.subs(&axis.symbol(), &(p.expr() * sign));
            Some(in_real_terms(
                p.expr() * integral(&half, &p)? - integral(&(half * p.expr()), &p)?,
            ))
        };
        let [ahead, behind] = [side(1)?, side(-1)?].map(|own| own.subs(&p, &v.abs()));
        let primitive = match ahead.equals(&behind) {
            true => ahead,
            false => Expr::branch(Test::Less, v, behind, ahead),
        };
        Some(primitive.second_difference(&[(axis, width.clone())]))
    }
}

/// The integral from 0 to p > 0 of a sum of terms p^k, p^k·exp(−c·p^α) and p^k·(a + b·p^α)^q.
fn integral(function: &Expr, p: &Symbol) -> Option<Expr> {
    let term = |(part, weight): (Expr, Expr)| {
        let (powers, others): (Vec<_>, Vec<_>) = part
            .factors()
            .iter()
            .cloned()
            .partition(|own| own.as_power_of(p).is_some());
        let k = Expr::product(powers).as_power_of(p)?;
        k.is_nonnegative().then_some(())?;
        let value = match others.as_slice() {
            [] => p.expr().pow(&k + 1) / (&k + 1),
            [shape] => moment(&k, shape, p)?,
            _ => return None,
        };
        Some(weight * value)
    };
    let terms = function
        .with_exponentials()
        .collect(p)
        .into_iter()
        .map(term);
    Some(Expr::sum(terms.collect::<Option<Vec<_>>>()?))
}

/// The integral of u^k·shape(u) from 0 to p, by DLMF 8.4.7, 13.4.1 and 15.6.1.
fn moment(k: &Expr, shape: &Expr, p: &Symbol) -> Option<Expr> {
    let (base, exponent) = shape.as_power();
    let (x, leading) = (p.expr(), p.expr().pow(k + 1) / (k + 1));
    let order = |alpha: &Expr| Some((k + 1) / alpha).filter(|s| s.is_constant() && s.is_positive());
    if base != Expr::e() {
        let (a, b, alpha) = base.as_binomial(p)?;
        let s = order(&alpha)
            .filter(|_| a.is_positive() && b.is_nonnegative() && exponent.is_constant())?;
        let argument = -b * x.pow(alpha) / &a;
        return Some(
            a.pow(&exponent) * leading * Func::Hyp2f1.of([-exponent, s.clone(), s + 1, argument]),
        );
    }
    let (rate, alpha) = exponent.as_monomial(p)?;
    let s = order(&alpha)?;
    let degree = k.as_int().and_then(|k| u32::try_from(k).ok());
    let (size, varying) = split_weight(&rate);
    let never_zero = varying.is_positive() && !evaluate(&size, 128).contains_zero();
    match degree.filter(|k| *k <= ELEMENTARY_DEGREE && alpha.is_one() && never_zero) {
        Some(k) => {
            let series =
                Expr::sum((0..=k).map(|j| (-&exponent).pow(i64::from(j)) / Expr::factorial(j)));
            Some(Expr::factorial(k) / (-rate).pow(i64::from(k) + 1) * (-shape * series + 1))
        }
        None => Some(leading * Func::Hyp1f1.of([s.clone(), s + 1, exponent])),
    }
}

/// The same function without `i`, where that cancels once waves are written by sines and cosines.
fn in_real_terms(function: Expr) -> Expr {
    let is_complex = |expr: &Expr| expr.any(&|part| *part == Expr::i());
    let parts = |z: &Expr| {
        let (imaginary, real): (Vec<_>, Vec<_>) =
            z.expand().terms().iter().cloned().partition(is_complex);
        Some((Expr::sum(real), (Expr::sum(imaginary) / Expr::i()).expand()))
            .filter(|(a, b)| a.is_real() && b.is_real())
    };
    let opened = function.rewrite(&|part| match part.node() {
        Node::Pow(base, z) if *base == Expr::e() && is_complex(z) => {
            parts(z).map(|(a, b)| a.exp() * (b.cos() + Expr::i() * b.sin()))
        }
        Node::Pow(z, n) if n.is_integer() && n.leads_with_minus() && is_complex(z) => {
            parts(z).map(|(a, b)| (a.pow(2) + b.pow(2)).pow(n) * (a - Expr::i() * b).pow(-n))
        }
        _ => None,
    });
    Some(opened)
        .filter(|_| is_complex(&function))
        .map(|own| own.expand())
        .filter(|own| !is_complex(own))
        .unwrap_or(function)
}

#[cfg(test)]
mod tests {
    use crate::Formula;
    use crate::formula::{Lag, evaluate};

    fn at(text: &str, x1: f64, t: f64) -> f64 {
        let exact = |x: f64| rug::Rational::from_f64(x).unwrap();
        let lag = Lag {
            space: vec![exact(x1), exact(0.5)],
            time: exact(t),
        };
        let value = Formula::parse(text)
            .unwrap()
            .field(2)
            .unwrap()
            .value_at(&lag)
            .unwrap();
        evaluate(&value, 128).re().to_f64()
    }

    #[test]
    fn a_window_is_its_integral() {
        let bases = [
            "exp(-r-abs(t))*(1+abs(t))",
            "exp(-t^2/(1+r))",
            "(2+r*abs(t)^1.5)^-0.7",
            "exp(-abs(t))*cos(3*t)",
            "exp(t/2)+t^2",
        ];
        for (base, t) in bases.into_iter().zip([0.0, 0.75, -3.0, -0.25, -1.0]) {
            let cuts = [-1.5, f64::min(t, 0.0).max(-1.5), f64::max(t, 0.0), 1.5];
            let integrand = |u: f64| (1.5 - u.abs()) * at(base, 0.25, t - u);
            let piece =
                |ends: &[f64]| quadrature::integrate(integrand, ends[0], ends[1], 1e-9).integral;
            let expected: f64 = cuts
                .windows(2)
                .filter(|ends| ends[0] < ends[1])
                .map(piece)
                .sum();
            let value = at(&format!("window({base}, t, 1.5)"), 0.25, t);
            assert!(
                (value - expected).abs() < 1e-7,
                "{base}: {value} against {expected}"
            );
        }
    }

    #[test]
    fn the_distance_moves_with_a_coordinate() {
        assert_eq!(at("diff(r^2, x1, 2)", 0.25, 0.0), 2.0);
        let expected = f64::hypot(1.25, 0.5) + f64::hypot(0.75, 0.5) - 2.0 * f64::hypot(0.25, 0.5);
        assert!((at("second_difference(r, x1, 1)", 0.25, 0.0) - expected).abs() < 1e-14);
    }

    #[test]
    fn misuse_is_named() {
        let refusals = [
            ("window(exp(-r), r, 1)", "expected t or a coordinate"),
            ("window(exp(-t^2), t, 0)", "is positive"),
            ("window(exp(-t^2), t, t)", "real constant"),
            ("window(pos(1-abs(t)), t, 1)", "no known closed form"),
            ("second_difference(r, t)", "is written"),
            ("second_difference(r, t, 1, t, 2)", "has a step already"),
        ];
        for (text, cause) in refusals {
            let error = Formula::parse(text).unwrap().field(1).unwrap_err();
            assert!(error.message().contains(cause), "{text}: {error}");
        }
    }
}
