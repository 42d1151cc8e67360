//! Expansions of the special functions at their singular points and at infinity.

use super::elementary::{Expanded, Expander, reciprocal_gamma};
use super::expansion::Expansion;
use super::germ::Germ;
use super::region::{Region, real};
use super::{Attempt, Obstacle, PREC, require};
use crate::arith::Ball;
use crate::formula::{Expr, Func};

/// The largest integer order whose finite sum of poles is written out.
const LARGEST_ORDER: u32 = 2_000;

/// The series Σ t_k·u^k with t_k = Π (upper)_k / Π (lower)_k, where `lower` is no shorter than
/// `upper` and holds the 1 that gives k!.
struct Hypergeometric {
    upper: Vec<Expr>,
    lower: Vec<Expr>,
}

/// ψ(x), with a positive rational x reduced to (0, 1] so that equal values cancel.
fn digamma(x: &Expr) -> Expr {
    let whole = x
        .as_rational()
        .and_then(|q| q.clone().ceil().numer().to_u32());
    let steps = i64::from(
        whole
            .filter(|n| *n <= 2 * LARGEST_ORDER)
            .unwrap_or(1)
            .max(1)
            - 1,
    );
    let base = x - steps;
    Expr::sum((0..steps).map(|k| (&base + k).recip())) + Func::Polygamma.of([Expr::int(0), base])
}

fn small_integer(n: &Expr) -> Option<u32> {
    u32::try_from(n.as_int()?)
        .ok()
        .filter(|n| *n <= LARGEST_ORDER)
}

fn is_pole(x: &Expr) -> bool {
    reciprocal_gamma(x).is_zero()
}

impl Hypergeometric {
    fn new(upper: &[&Expr], lower: &[&Expr]) -> Self {
        let owned = |list: &[&Expr]| list.iter().map(|&x| x.clone()).collect::<Vec<_>>();
        Self {
            upper: owned(upper),
            lower: [owned(lower), vec![Expr::int(1)]].concat(),
        }
    }

    /// t_0 to t_n.
    fn coefficients(&self, n: usize) -> Vec<Expr> {
        let mut all = vec![Expr::int(1)];
        for k in 0..n {
            let step = |list: &[Expr]| Expr::product(list.iter().map(|a| a + k as i64));
            all.push(&all[k] * step(&self.upper) / step(&self.lower));
        }
        all
    }

    /// A lower bound on |b + k| over the integers k ≥ n.
    fn clearance(b: &Expr, n: usize) -> Ball {
        let start = real(b) + n as i64;
        // |sin πx|/π is at most the distance from x to the nearest integer.
        let pi = Ball::pi(PREC);
        if start.is_positive() {
            start.lower()
        } else {
            ((real(b) * &pi).sin() / pi).abs_lower()
        }
    }

    /// Proves |t_(k+1)·u / t_k| ≤ 1/2 for k ≥ n, from |a + k|/|b + k| ≤ 1 + |a − b|/|b + k|.
    fn require_halving(&self, u: &Germ, region: &Region) -> Attempt<()> {
        let mut ratio = Ball::one(PREC);
        for (index, b) in self.lower.iter().enumerate() {
            let inverse = Self::clearance(b, region.terms).recip();
            ratio *= self
                .upper
                .get(index)
                .map_or(inverse.clone(), |a| real(&(a - b)).abs() * inverse + 1);
        }
        require(ratio.is_finite(), Obstacle::Form)?;
        require(
            (ratio * u.size(region)? * 2).is_at_most(&Ball::one(PREC)),
            Obstacle::Radius,
        )
    }

    /// The sum, for u → 0. Its tail is at most twice its first omitted term.
    fn sum(&self, u: &Expansion, region: &Region) -> Expanded {
        let u = u.germ(region)?;
        self.require_halving(&u, region)?;
        let all = self.coefficients(region.terms);
        let tail = Region::disc(&(real(&all[region.terms]) * 2));
        Ok(u.series(&all[..region.terms], &tail, region)?.into())
    }

    /// Σ t_k·d_k·u^k with d_k = Σ ψ(upper + k) − Σ ψ(lower + k). Past n each step changes d_k by
    /// at most D = Σ 1/|parameter + k|, so the tail is at most |t_n u^n|·2(|d_n| + D).
    fn digamma_sum(&self, u: &Expansion, region: &Region) -> Expanded {
        let (u, n) = (u.germ(region)?, region.terms);
        self.require_halving(&u, region)?;
        let psi = |list: &[Expr], k| Expr::sum(list.iter().map(|a| digamma(&(a + k))));
        let plain = self.coefficients(n);
        let weighted =
            (plain.iter().zip(0..)).map(|(t, k)| t * (psi(&self.upper, k) - psi(&self.lower, k)));
        let all: Vec<Expr> = weighted.collect();
        let parameters = self.upper.iter().chain(&self.lower);
        let step = parameters.fold(Ball::zero(PREC), |sum, a| {
            sum + Self::clearance(a, n).recip()
        });
        let tail = (real(&all[n]).abs() + real(&plain[n]).abs() * step) * 2;
        Ok(u.series(&all[..n], &Region::disc(&tail), region)?.into())
    }
}

impl Expander<'_> {
    pub(super) fn special(&self, func: Func, orders: &[Expr], x: &Expansion) -> Expanded {
        use Func::*;
        if !self.is_bounded(x)? {
            return self.at_infinity(func, orders, x);
        }
        let Some(limit) = self.limit(x)? else {
            return self.regular(func, orders, x);
        };
        match (func, orders) {
            (Gamma, []) if is_pole(&limit) && small_integer(&-&limit).is_some_and(|n| n < 32) => {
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

    fn decay(&self, x: &Expansion) -> Expanded {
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
            let scale = Expansion::constant(reciprocal_gamma(&(nu + 1)));
            self.product([series(nu).sum(&u, region), self.pow(&half, nu), Ok(scale)])
        };
        if matches!(func, BesselJ | BesselI) {
            return first_kind(nu);
        }
        if func == BesselK && nu.has_unknown() {
            return self.k_of_unknown_order(nu, &half);
        }
        if !nu.is_integer() {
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
        if !b.is_integer() {
            let regular = Hypergeometric::new(&[a], &[b]).sum(x, region)?;
            let singular = self.product([
                Hypergeometric::new(&[&shifted], &[&mirrored]).sum(x, region),
                power(),
            ])?;
            let first = (-b + 1).gamma() * reciprocal_gamma(&shifted);
            return self.combine(
                first,
                &regular,
                (b - 1).gamma() * reciprocal_gamma(a),
                &singular,
            );
        }
        if !b.is_positive() {
            return self.product([self.tricomi_at_zero(&shifted, &mirrored, x), power()]);
        }
        let n = small_integer(&(b - 1))
            .filter(|_| !is_pole(a))
            .ok_or(Obstacle::Form)?;
        let pole =
            |j| Expr::factorial(n - j - 1) * (-a + b - i64::from(j)).rising(j) / Expr::factorial(j);
        let poles = self.product([self.finite_sum(n, pole, x), power()])?;
        let logs = self.logarithmic(&Hypergeometric::new(&[a], &[b]), x, self.log(x))?;
        let weight = Expr::int(-1).pow(b) * reciprocal_gamma(&shifted) / Expr::factorial(n);
        self.combine(reciprocal_gamma(a), &poles, weight, &logs)
    }

    /// F(a, b; c; 1 − u) for u → 0: DLMF 15.8.4, 15.8.1 and 15.8.10.
    fn gauss_near_one(&self, a: &Expr, b: &Expr, c: &Expr, u: &Expansion) -> Expanded {
        let region = self.region;
        let (m, ca, cb) = (c - a - b, c - a, c - b);
        let over = |p: &Expr, q: &Expr| c.gamma() * reciprocal_gamma(p) * reciprocal_gamma(q);
        if !m.is_integer() {
            let regular = Hypergeometric::new(&[a, b], &[&(-&m + 1)]).sum(u, region)?;
            let singular = Hypergeometric::new(&[&ca, &cb], &[&(&m + 1)]).sum(u, region);
            let singular = self.product([singular, self.pow(u, &m)])?;
            return self.combine(
                m.gamma() * over(&ca, &cb),
                &regular,
                (-m).gamma() * over(a, b),
                &singular,
            );
        }
        if m.leads_with_minus() {
            return self.product([self.gauss_near_one(&ca, &cb, c, u), self.pow(u, &m)]);
        }
        let n = small_integer(&m)
            .filter(|_| !is_pole(&ca) && !is_pole(&cb))
            .ok_or(Obstacle::Form)?;
        let term = |k| a.rising(k) * b.rising(k) * Expr::factorial(n - k - 1) / Expr::factorial(k);
        let finite = self.finite_sum(n, term, &u.scaled(-1, region)?)?;
        let logs = self.logarithmic(
            &Hypergeometric::new(&[&cb, &ca], &[&(&m + 1)]),
            u,
            self.log(u),
        );
        let logs = self.product([logs, self.pow(u, &m)])?;
        let weight = -Expr::int(-1).pow(&m) * over(a, b) / Expr::factorial(n);
        self.combine(over(&ca, &cb), &finite, weight, &logs)
    }

    /// z^a U(a, b, z) for large z, |arg z| ≤ π, by DLMF 13.7.4 and 13.7.5. For |z| ≥ 4|b − 2a|
    /// the constants there obey α ≤ 1.4, C_n ≤ (1.3n + 1)·1.04^n and ρ ≤ |a² − ab + b/2| + 0.6.
    fn tricomi_series(&self, a: &Expr, b: &Expr, z: &Expansion) -> Expanded {
        let (region, n) = (self.region, self.region.terms);
        let u = self
            .pow(z, &Expr::int(-1))?
            .scaled(-1, region)?
            .germ(region)?;
        require(
            u.split_limit().is_some_and(|(limit, _)| limit.is_zero()),
            Obstacle::Form,
        )?;
        let size = u.size(region)?;
        let rho = real(&(a * a - a * b + b / 2)).abs() + Ball::ratio(6, 10, PREC);
        let growth = rho * 7 * &size;
        let far = (real(&(b - a * 2)).abs() * 4 * size).is_at_most(&Ball::one(PREC));
        require(
            far && growth.is_below(&Ball::from_int(4, PREC)),
            Obstacle::Radius,
        )?;
        let all = Hypergeometric::new(&[a, &(a - b + 1)], &[]).coefficients(n);
        let c_n =
            Ball::ratio(13 * n as i64 + 10, 10, PREC) * Ball::ratio(104, 100, PREC).powi(n as i64);
        let tail = real(&all[n]).abs() * c_n * growth.exp() * 3;
        Ok(u.series(&all[..n], &Region::disc(&tail), region)?.into())
    }

    /// U(a, b, z) for large z off the cut.
    fn tricomi(&self, a: &Expr, b: &Expr, z: &Expansion) -> Expanded {
        z.factored(self.region)?
            .require_within(Expr::int(1), self.region)?;
        self.product([self.tricomi_series(a, b, z), self.pow(z, &-a)])
    }

    /// M(a, b, −y) for large y in the right half-plane, DLMF 13.2.41. The recessive part has a
    /// factor of modulus 1 that depends on the side of the axis.
    fn kummer(&self, a: &Expr, b: &Expr, y: &Expansion) -> Expanded {
        let region = self.region;
        let dominant = self.product([
            self.tricomi_series(a, b, &y.scaled(-1, region)?),
            self.pow(y, &-a),
        ])?;
        let recessive = self.product([self.tricomi(&(b - a), b, y), self.decay(y)])?;
        let (weight, other) = (
            b.gamma() * reciprocal_gamma(&(b - a)),
            b.gamma() * reciprocal_gamma(a),
        );
        if (b - a).is_integer() {
            return self.combine(
                weight,
                &dominant,
                other * Expr::int(-1).pow(b - a),
                &recessive,
            );
        }
        self.combine(
            weight,
            &dominant,
            other,
            &recessive.blurred(&Region::disc(&Ball::one(PREC)), region)?,
        )
    }

    fn at_infinity(&self, func: Func, orders: &[Expr], x: &Expansion) -> Expanded {
        use Func::*;
        let region = self.region;
        let scaled = |factor: Expr| x.scaled(factor, region);
        let constant = |value: Expr| Ok(Expansion::constant(value));
        let (half, root_pi) = (Expr::ratio(1, 2), Expr::pi().sqrt());
        if let (HyperU, [a, b]) = (func, orders) {
            return self.tricomi(a, b, x);
        }
        let right = x.factored(region)?.half_plane(region)?;
        // K_ν(z) = √π (2z)^ν e^(−z) U(ν + 1/2, 2ν + 1, 2z), DLMF 10.39.6.
        let bessel_k = |nu: &Expr, z: &Expansion| {
            let twice = z.scaled(2, region)?;
            let u = self.tricomi(&(nu + &half), &(nu * 2 + 1), &twice);
            self.product([
                u,
                self.pow(&twice, nu),
                self.decay(z),
                constant(root_pi.clone()),
            ])
        };
        match (func, orders, right) {
            (Erf, [], _) => {
                self.saturating(x, &|y| self.affine(1, -1, &self.at_infinity(Erfc, &[], y)?))
            }
            (Erfc, [], false) => self.affine(1, -1, &self.at_infinity(Erf, &[], x)?),
            (Erfc, [], true) => {
                let square = x.mul(x, region)?;
                let series = self.tricomi_series(&half, &half, &square);
                self.product([
                    series,
                    self.decay(&square),
                    self.pow(&scaled(root_pi)?, &Expr::int(-1)),
                ])
            }
            (Expint, [s], true) => {
                self.product([self.tricomi(&Expr::int(1), &(-s + 2), x), self.decay(x)])
            }
            (BesselK, [nu], true) => bessel_k(nu, x),
            // DLMF 10.39.5, with Kummer's transformation.
            (BesselI, [nu], true) if !is_pole(&(nu * 2 + 1)) => {
                let m = self.kummer(&(nu + &half), &(nu * 2 + 1), &scaled(Expr::int(2))?);
                let power = self.pow(&scaled(half)?, nu);
                self.product([m, self.exp(x), power, constant(reciprocal_gamma(&(nu + 1)))])
            }
            // The Hankel functions are ±(2/πi) e^(∓iπν/2) K_ν(∓iz), DLMF 10.27.8.
            (BesselJ | BesselY, [nu], true) => {
                let weight = |side: i64| {
                    let turn = Expr::pi() * nu / 2;
                    let hankel = (turn.cos() - Expr::i() * side * turn.sin())
                        / (Expr::pi() * Expr::i() * side);
                    if func == BesselJ {
                        hankel
                    } else {
                        hankel / (Expr::i() * side)
                    }
                };
                let k = |side: i64| bessel_k(nu, &scaled(-Expr::i() * side)?);
                self.combine(weight(1), &k(1)?, weight(-1), &k(-1)?)
            }
            (Hyp1f1, [a, b], false) => self.kummer(a, b, &scaled(Expr::int(-1))?),
            (Hyp1f1, [a, b], true) => self.product([self.kummer(&(b - a), b, x), self.exp(x)]),
            // Pfaff: F(a, b; c; x) = u^a F(a, c − b; c; 1 − u), with u = 1/(1 − x).
            (Hyp2f1, [a, b, c], false) => {
                let u = self.pow(&self.affine(1, -1, x)?, &Expr::int(-1))?;
                self.product([self.gauss_near_one(a, &(c - b), c, &u), self.pow(&u, a)])
            }
            // Stirling, whose remainder is at most 1/(6|x|) in the right half-plane (DLMF 5.11.ii).
            (Gamma, [], true) => {
                let main = self.product([self.affine(-half, 1, x), self.log(x)])?;
                let error = self
                    .pow(x, &Expr::int(-1))?
                    .blurred(&Region::disc(&Ball::ratio(1, 6, PREC)), region)?;
                let log = self
                    .combine(Expr::int(1), &main, Expr::int(-1), x)?
                    .add(error, region)?;
                self.exp(&log)?.scaled((Expr::pi() * 2).sqrt(), region)
            }
            _ => Err(Obstacle::Form),
        }
    }
}
