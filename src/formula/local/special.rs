//! Expansions of the special functions at their singular points.

use super::elementary::{Expanded, Expander};
use super::expansion::Expansion;
use super::hypergeometric::{Hypergeometric, LARGEST_ORDER};
use super::region::real;
use super::{Attempt, Obstacle, PREC, require};
use crate::arith::Ball;
use crate::formula::{Expr, Func};

fn small_integer(n: &Expr) -> Option<u32> {
    u32::try_from(n.as_int()?)
        .ok()
        .filter(|n| *n <= LARGEST_ORDER)
}

/// The integer that a parameter equals; `None` if it is proved to be none. The formulas for a
/// general parameter have poles at the integers, so they may be used only then.
fn whole(x: &Expr) -> Attempt<Option<Expr>> {
    let x = x.plainest();
    match x.has_whole_value() {
        Some(false) => Ok(None),
        _ => require(x.is_integer(), Obstacle::Form).map(|()| Some(x)),
    }
}

/// Whether Γ has a pole at x.
pub(super) fn is_pole(x: &Expr) -> Attempt<bool> {
    Ok(!x.is_positive() && whole(x)?.is_some_and(|n| !n.is_positive()))
}

/// 1/Γ(x), which is 0 at the poles of Γ.
pub(super) fn reciprocal_gamma(x: &Expr) -> Attempt<Expr> {
    Ok(match is_pole(x)? {
        true => Expr::int(0),
        false => x.gamma().recip(),
    })
}

impl Expander<'_> {
    pub(super) fn special(&self, func: Func, orders: &[Expr], x: &Expansion) -> Expanded {
        use Func::*;
        if let (Hyp1f1 | Hyp2f1, [.., lower]) = (func, orders) {
            require(!is_pole(lower)?, Obstacle::Form)?;
        }
        if !self.is_bounded(x)? {
            return self.at_infinity(func, orders, x);
        }
        let Some(limit) = self.limit(x)? else {
            return self.regular(func, orders, x);
        };
        match (func, orders) {
            (Gamma, []) if small_integer(&-&limit).is_some_and(|n| n < 32) => {
                let next = self.special(Gamma, &[], &self.affine(1, 1, x)?);
                self.product([next, self.pow(x, &Expr::int(-1))])
            }
            (BesselJ | BesselI | BesselK | BesselY, [nu]) if limit.is_zero() => {
                self.bessel_at_zero(func, nu, x)
            }
            (HyperU, [a, b]) if limit.is_zero() => self.tricomi_at_zero(a, b, x),
            // E_s(x) = e^(−x) U(1, 2 − s, x).
            (Expint, [s]) if limit.is_zero() => self.product([
                self.decay(x),
                self.tricomi_at_zero(&Expr::int(1), &(-s + 2), x),
            ]),
            (Hyp2f1, [a, b, c]) if limit.is_one() => {
                self.gauss_near_one(a, b, c, &self.affine(1, -1, x)?)
            }
            _ => self.regular(func, orders, x),
        }
    }

    pub(super) fn decay(&self, x: &Expansion) -> Expanded {
        self.exp(&x.scaled(-1, self.region)?)
    }

    /// Σ t_k·u^k·(log u + d_k): the second solution where two exponents differ by an integer.
    fn logarithmic(&self, series: &Hypergeometric, u: &Expansion, log: Expanded) -> Expanded {
        let with_log = self.product([series.sum(u, self.region), log])?;
        with_log.add(series.digamma_sum(u, self.region)?, self.region)
    }

    /// Σ coefficient(k)·u^k over k < n.
    fn finite_sum(&self, n: u32, coefficient: impl Fn(u32) -> Expr, u: &Expansion) -> Expanded {
        (0..n).rev().try_fold(Expansion::default(), |sum, k| {
            sum.mul(u, self.region)?
                .add(Expansion::constant(coefficient(k)), self.region)
        })
    }

    /// DLMF 10.2.2, 10.2.3, 10.8.1, 10.25.2, 10.27.4 and 10.31.1.
    fn bessel_at_zero(&self, func: Func, nu: &Expr, x: &Expansion) -> Expanded {
        use Func::*;
        let region = self.region;
        let half = x.scaled(Expr::ratio(1, 2), region)?;
        let modified = matches!(func, BesselI | BesselK);
        let u = half
            .mul(&half, region)?
            .scaled(if modified { 1 } else { -1 }, region)?;
        let series = |nu: &Expr| Hypergeometric::new(&[], &[&(nu + 1)]);
        let first_kind = |nu: &Expr| {
            let scale = Expansion::constant(reciprocal_gamma(&(nu + 1))?);
            self.product([series(nu).sum(&u, region), self.pow(&half, nu), Ok(scale)])
        };
        if matches!(func, BesselJ | BesselI) {
            return first_kind(nu);
        }
        if func == BesselK && nu.has_unknown() {
            return self.k_of_unknown_order(nu, &half);
        }
        if whole(nu)?.is_none() {
            // π/sin(πν), in the form that cancels against the series' own gamma factors.
            let reflection = nu.gamma() * (-nu + 1).gamma();
            let (a, b) = match modified {
                true => (Expr::ratio(-1, 2), Expr::ratio(1, 2)),
                false => ((nu * Expr::pi()).cos() / Expr::pi(), -Expr::pi().recip()),
            };
            return self.combine(
                a * &reflection,
                &first_kind(nu)?,
                b * &reflection,
                &first_kind(&-nu)?,
            );
        }
        let n = small_integer(nu).ok_or(Obstacle::Form)?;
        let pole =
            |k| Expr::factorial(n - k - 1) / Expr::factorial(k) * Expr::int(-1).pow(i64::from(k));
        let poles = self.product([self.finite_sum(n, pole, &u), self.pow(&half, &-nu)])?;
        let logs = self.logarithmic(&series(nu), &u, self.log(&half)?.scaled(2, region));
        let logs = self.product([logs, self.pow(&half, nu)])?;
        let (a, b) = match modified {
            true => (Expr::ratio(1, 2), -Expr::int(-1).pow(nu) / 2),
            false => (-Expr::pi().recip(), Expr::pi().recip()),
        };
        self.combine(a, &poles, b / Expr::factorial(n), &logs)
    }

    /// K_ν(2h) for h > 0, by a bound that holds across whole orders. It is ½h^−ν ∫ t^(ν−1)
    /// exp(−t − h²/t) dt, DLMF 10.32.10, and 0 ≤ 1 − e^−y ≤ y^s for 0 < s ≤ 1. So for s < ν it is
    /// ½h^−ν (Γ(ν) − θ·Γ(ν − s)·h^2s), with θ from 0 to 1.
    fn k_of_unknown_order(&self, nu: &Expr, half: &Expansion) -> Expanded {
        let region = self.region;
        let least = real(nu).rational_bounds().map(|(least, _)| least);
        let least = least
            .filter(|least| least.is_positive())
            .ok_or(Obstacle::Form)?;
        let s = Expr::from((least / 2u32).min(1.into()));
        let values = half.factored(region)?;
        require(
            region.is_axis() && values.phase.is_zero() && values.values.is_real(),
            Obstacle::Form,
        )?;
        require(values.values.re().is_positive(), Obstacle::Radius)?;
        let loss = real(&(nu - &s).gamma()).hull(&Ball::zero(PREC));
        let loss = self.pow(half, &(s * 2))?.blurred(&(-loss).into(), region)?;
        let bracket = loss.add(Expansion::constant(nu.gamma()), region)?;
        self.product([
            bracket.scaled(Expr::ratio(1, 2), region),
            self.pow(half, &-nu),
        ])
    }

    /// DLMF 13.2.42, 13.2.40 and 13.2.9.
    fn tricomi_at_zero(&self, a: &Expr, b: &Expr, x: &Expansion) -> Expanded {
        let region = self.region;
        let (shifted, mirrored) = (a - b + 1, -b + 2);
        let power = || self.pow(x, &(-b + 1));
        if whole(b)?.is_none() {
            let regular = Hypergeometric::new(&[a], &[b]).sum(x, region)?;
            let singular = self.product([
                Hypergeometric::new(&[&shifted], &[&mirrored]).sum(x, region),
                power(),
            ])?;
            let first = (-b + 1).gamma() * reciprocal_gamma(&shifted)?;
            return self.combine(
                first,
                &regular,
                (b - 1).gamma() * reciprocal_gamma(a)?,
                &singular,
            );
        }
        if !b.is_positive() {
            return self.product([self.tricomi_at_zero(&shifted, &mirrored, x), power()]);
        }
        require(!is_pole(a)?, Obstacle::Form)?;
        let n = small_integer(&(b - 1)).ok_or(Obstacle::Form)?;
        let pole =
            |j| Expr::factorial(n - j - 1) * (-a + b - i64::from(j)).rising(j) / Expr::factorial(j);
        let poles = self.product([self.finite_sum(n, pole, x), power()])?;
        let logs = self.logarithmic(&Hypergeometric::new(&[a], &[b]), x, self.log(x))?;
        let weight = Expr::int(-1).pow(b) * reciprocal_gamma(&shifted)? / Expr::factorial(n);
        self.combine(reciprocal_gamma(a)?, &poles, weight, &logs)
    }

    /// F(a, b; c; 1 − u) for u → 0: DLMF 15.8.4, 15.8.1 and 15.8.10.
    pub(super) fn gauss_near_one(&self, a: &Expr, b: &Expr, c: &Expr, u: &Expansion) -> Expanded {
        let region = self.region;
        let (m, ca, cb) = ((c - a - b).plainest(), c - a, c - b);
        let over = |p: &Expr, q: &Expr| Ok(c.gamma() * reciprocal_gamma(p)? * reciprocal_gamma(q)?);
        if whole(&m)?.is_none() {
            let regular = Hypergeometric::new(&[a, b], &[&(-&m + 1)]).sum(u, region)?;
            let singular = Hypergeometric::new(&[&ca, &cb], &[&(&m + 1)]).sum(u, region);
            let singular = self.product([singular, self.pow(u, &m)])?;
            return self.combine(
                m.gamma() * over(&ca, &cb)?,
                &regular,
                (-m).gamma() * over(a, b)?,
                &singular,
            );
        }
        if m.leads_with_minus() {
            return self.product([self.gauss_near_one(&ca, &cb, c, u), self.pow(u, &m)]);
        }
        require(!is_pole(&ca)? && !is_pole(&cb)?, Obstacle::Form)?;
        let n = small_integer(&m).ok_or(Obstacle::Form)?;
        let term = |k| a.rising(k) * b.rising(k) * Expr::factorial(n - k - 1) / Expr::factorial(k);
        let finite = self.finite_sum(n, term, &u.scaled(-1, region)?)?;
        let logs = self.logarithmic(
            &Hypergeometric::new(&[&cb, &ca], &[&(&m + 1)]),
            u,
            self.log(u),
        );
        let logs = self.product([logs, self.pow(u, &m)])?;
        let weight = -Expr::int(-1).pow(&m) * over(a, b)? / Expr::factorial(n);
        self.combine(over(&ca, &cb)?, &finite, weight, &logs)
    }
}
