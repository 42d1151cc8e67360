//! Expansions of the special functions at infinity, each on the sector where its bound holds.

use super::elementary::{Expanded, Expander};
use super::expansion::Expansion;
use super::hypergeometric::Hypergeometric;
use super::region::{Region, real};
use super::special::{is_pole, reciprocal_gamma};
use super::{Obstacle, PREC, require};
use crate::arith::Ball;
use crate::formula::{Expr, Func};

impl Expander<'_> {
    /// z^a U(a, b, z) for large z, |arg z| ≤ π, by DLMF 13.7.4 and 13.7.5. For |z| ≥ 4|b − 2a|
    /// the constants there obey α ≤ 1.4, C_n ≤ (1.3n + 1)·1.04^n and ρ ≤ |a² − ab + b/2| + 0.6.
    fn tricomi_series(&self, a: &Expr, b: &Expr, z: &Expansion) -> Expanded {
        let region = self.region.principal()?.region();
        let n = region.terms;
        let u = self
            .pow(z, &Expr::int(-1))?
            .scaled(-1, region)?
            .germ(region)?;
        require(
            u.split_limit()?.is_some_and(|(limit, _)| limit.is_zero()),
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
            b.gamma() * reciprocal_gamma(&(b - a))?,
            b.gamma() * reciprocal_gamma(a)?,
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

    pub(super) fn at_infinity(&self, func: Func, orders: &[Expr], x: &Expansion) -> Expanded {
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
            (BesselI, [nu], true) if !is_pole(&(nu * 2 + 1))? => {
                let m = self.kummer(&(nu + &half), &(nu * 2 + 1), &scaled(Expr::int(2))?);
                let power = self.pow(&scaled(half)?, nu);
                self.product([
                    m,
                    self.exp(x),
                    power,
                    constant(reciprocal_gamma(&(nu + 1))?),
                ])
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
                let region = region.principal()?.region();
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
