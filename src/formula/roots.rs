//! Exact solutions of equations in the distance.

use std::cmp::Ordering;

use rug::{Integer, Rational};

use super::local::Place;
use super::{Cell, Expr, Func, Node, Symbol, evaluate};
use crate::arith::{Ball, Polynomial};

/// The most zeros of a sine that are listed.
const MOST_PERIODS: i64 = 64;

/// An open interval of positive numbers with exact ends; `to` is `None` for infinity.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Interval {
    pub(crate) from: Expr,
    pub(crate) to: Option<Expr>,
}

impl Interval {
    pub(crate) fn half_line() -> Self {
        Self {
            from: Expr::int(0),
            to: None,
        }
    }

    pub(super) fn contains(&self, x: &Expr) -> Option<bool> {
        let below_end = self
            .to
            .as_ref()
            .map_or(Some(Ordering::Greater), |to| (to - x).sign());
        Some((x - &self.from).sign()?.is_gt() && below_end?.is_gt())
    }

    /// The places at the two ends.
    pub(crate) fn ends(&self) -> [Place; 2] {
        [
            Place::After(self.from.clone()),
            self.to.clone().map_or(Place::Infinity, Place::Before),
        ]
    }

    /// A point inside.
    pub(crate) fn sample(&self) -> Expr {
        self.to
            .as_ref()
            .map_or_else(|| &self.from + 1, |to| (&self.from + to) / 2)
    }

    /// The intervals between points that lie inside and increase.
    pub(crate) fn split(&self, points: &[Expr]) -> Vec<Interval> {
        let starts = [&self.from].into_iter().chain(points).cloned();
        let ends = points.iter().cloned().map(Some).chain([self.to.clone()]);
        starts
            .zip(ends)
            .map(|(from, to)| Interval { from, to })
            .collect()
    }

    /// Every point inside at which `g` is defined and zero, in increasing order, and perhaps a few
    /// more; none of them if `g` is zero throughout. `None` where they cannot all be written
    /// exactly, or `g` is not proved real.
    pub(crate) fn zeros(&self, g: &Expr, x: &Symbol) -> Option<Vec<Expr>> {
        let cell = Cell {
            variable: x,
            on: self,
        };
        let is_real = |own: &Expr| {
            own.is_constant() || own.is_real() || (cell.is_single_valued(own) && cell.is_real(own))
        };
        let mut bases = g.factors().iter().map(|own| match own.as_power() {
            (base, exponent) if exponent.is_constant() => base,
            _ => own.clone(),
        });
        bases
            .all(|own| is_real(&own))
            .then(|| self.zeros_of_real(g, x))?
    }

    /// The same, where each part of `g` is known to be real. Only then does cos(h) = 9 have no
    /// solution, or exp(h) = 1 just one.
    pub(super) fn zeros_of_real(&self, g: &Expr, x: &Symbol) -> Option<Vec<Expr>> {
        let mut inside: Vec<Expr> = Vec::new();
        for point in self.candidates(g, x)? {
            if !self.contains(&point)? {
                continue;
            }
            let sides: Vec<_> = inside
                .iter()
                .map(|other| (&point - other).sign())
                .collect::<Option<_>>()?;
            if !sides.contains(&Ordering::Equal) {
                inside.insert(sides.iter().filter(|side| side.is_gt()).count(), point);
            }
        }
        Some(inside)
    }

    fn candidates(&self, g: &Expr, x: &Symbol) -> Option<Vec<Expr>> {
        if g.is_positive() || (-g).is_positive() || (g.is_constant() && g.sign().is_some()) {
            return Some(Vec::new());
        }
        match g.node() {
            Node::Mul(factors) => self.union(factors.iter().cloned(), x),
            Node::Pow(base, exponent) if exponent.is_constant() => self.candidates(base, x),
            _ => self
                .of_polynomial(g, x)
                .or_else(|| self.by_inverting(g, x))
                .or_else(|| {
                    let (factor, rest) = (g.terms().len() > 1).then(|| g.over_common_factor())?;
                    let of_rest = self
                        .of_polynomial(&rest, x)
                        .or_else(|| self.by_inverting(&rest, x))?;
                    Some([self.candidates(&factor, x)?, of_rest].concat())
                }),
        }
    }

    fn union(&self, equations: impl IntoIterator<Item = Expr>, x: &Symbol) -> Option<Vec<Expr>> {
        let each = equations.into_iter().map(|g| self.candidates(&g, x));
        Some(each.collect::<Option<Vec<_>>>()?.concat())
    }

    /// Solves a + b·F(h) = 0 for h, where F has a known inverse.
    fn by_inverting(&self, g: &Expr, x: &Symbol) -> Option<Vec<Expr>> {
        let (offset, varying) = g.split_terms(x);
        let (slope, outer) = varying.split_factors(x);
        let level = -offset / slope;
        let sign = level.sign()?;
        match outer.node() {
            Node::Pow(base, h) if *base == Expr::e() => {
                self.union(sign.is_gt().then(|| h - level.log()), x)
            }
            Node::Pow(h, exponent) if exponent.is_constant() && sign.is_ne() => {
                let root = level.abs().pow(exponent.recip());
                let pole = (!exponent.is_positive()).then(|| h.clone());
                self.union([h - &root, h + &root].into_iter().chain(pole), x)
            }
            Node::Call(Func::Log, args) => self.candidates(&(&args[0] - level.exp()), x),
            Node::Call(func @ (Func::Sin | Func::Cos), args) => {
                if (level.abs() - 1).sign()?.is_gt() {
                    return Some(Vec::new());
                }
                let angle = &args[0]
                    - if *func == Func::Sin {
                        Expr::pi() / 2
                    } else {
                        Expr::int(0)
                    };
                let acos = Func::Acos.of([level]);
                Some(
                    [
                        self.turns(&(&angle - &acos), x)?,
                        self.turns(&(angle + acos), x)?,
                    ]
                    .concat(),
                )
            }
            _ => None,
        }
    }

    /// The points of a bounded interval at which a linear `angle` is a multiple of 2π.
    fn turns(&self, angle: &Expr, x: &Symbol) -> Option<Vec<Expr>> {
        let [offset, slope] = <[Expr; 2]>::try_from(angle.coefficients(x)?).ok()?;
        let turns_at =
            |end: &Expr| evaluate(&((&offset + &slope * end) / (Expr::pi() * 2)), 64).to_real();
        let (lo, hi) = turns_at(&self.from)
            .hull(&turns_at(self.to.as_ref()?))
            .rational_bounds()?;
        let (first, last) = (lo.floor().numer().to_i32()?, hi.ceil().numer().to_i32()?);
        let points = (first..=last).map(|k| (Expr::pi() * 2 * i64::from(k) - &offset) / &slope);
        (i64::from(last) - i64::from(first) <= MOST_PERIODS).then(|| points.collect())
    }

    /// The positive roots of a sum of rational powers of x.
    fn of_polynomial(&self, g: &Expr, x: &Symbol) -> Option<Vec<Expr>> {
        let terms = g
            .collect(x)
            .into_iter()
            .map(|(part, c)| Some((part.as_power_of(x)?, c)));
        let terms: Vec<(Expr, Expr)> = terms.collect::<Option<_>>()?;
        terms
            .iter()
            .all(|(power, _)| power.is_real())
            .then_some(())?;
        let signs: Vec<_> = terms.iter().map(|(_, c)| c.sign()).collect::<Option<_>>()?;
        if signs.windows(2).all(|pair| pair[0] == pair[1]) {
            return Some(Vec::new());
        }
        if let [(p, a), (q, b)] = terms.as_slice() {
            return Some(vec![(-a / b).pow((q - p).recip())]);
        }
        let powers: Vec<&Rational> = terms
            .iter()
            .map(|(p, _)| p.as_rational())
            .collect::<Option<_>>()?;
        let least = *powers.iter().min()?;
        let (mut above, mut below) = (Integer::new(), Integer::from(1));
        for gap in powers.iter().map(|p| Rational::from(*p - least)) {
            (above, below) = (above.gcd(gap.numer()), below.lcm(gap.denom()));
        }
        let step = Expr::from(Rational::from((above, below)));
        let in_steps = (g / x.expr().pow(least))
            .expand()
            .subs(x, &x.expr().pow(step.recip()));
        let roots = match in_steps.rational_coefficients(x) {
            Some(coefficients) => self.of_factors(&Polynomial::new(&coefficients)?, &step)?,
            None => by_radicals(&in_steps.coefficients(x)?)?,
        };
        let signs: Vec<_> = roots.iter().map(Expr::sign).collect::<Option<_>>()?;
        let positive = roots.iter().zip(signs).filter(|(_, sign)| sign.is_gt());
        Some(positive.map(|(root, _)| root.pow(step.recip())).collect())
    }

    /// The real roots of a polynomial in x^step, but for those proved to lie outside.
    fn of_factors(&self, polynomial: &Polynomial, step: &Expr) -> Option<Vec<Expr>> {
        let end = |end: &Expr| evaluate(&end.pow(step), 256).to_real();
        let outside = |root: &Ball| {
            root.is_at_most(&end(&self.from))
                || self.to.as_ref().is_some_and(|to| end(to).is_at_most(root))
        };
        let mut roots = Vec::new();
        for (factor, _) in polynomial.factors() {
            if !factor.real_roots(256).iter().all(outside) {
                let coefficients: Vec<Expr> =
                    factor.coefficients().iter().map(Expr::from).collect();
                roots.extend(by_radicals(&coefficients)?);
            }
        }
        Some(roots)
    }
}

/// The real roots of a linear or quadratic polynomial, or the positive one of a binomial.
fn by_radicals(coefficients: &[Expr]) -> Option<Vec<Expr>> {
    match coefficients {
        [c, b] => Some(vec![-c / b]),
        [c, b, a] => {
            let discriminant = (b * b - a * c * 4).expand();
            let sides: &[i64] = if discriminant.sign()?.is_lt() {
                &[]
            } else {
                &[-1, 1]
            };
            Some(
                sides
                    .iter()
                    .map(|side| ((discriminant.sqrt() * *side - b) / (a * 2)).expand())
                    .collect(),
            )
        }
        [c, middle @ .., a] if middle.iter().all(Expr::is_zero) => {
            let root = (c / a).abs().pow(Expr::ratio(1, middle.len() as i64 + 1));
            Some(vec![root])
        }
        _ => None,
    }
}
