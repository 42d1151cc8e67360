//! The variance of a weighted sum of the field's values, which needs no theory to be a witness.

use std::collections::BTreeMap;

use rug::{Integer, Rational};

use super::WITNESS_BITS;
use crate::arith::Ball;
use crate::budget::Budget;
use crate::formula::{Expr, Profile, Program, Symbol, evaluate};
use crate::proof::checker::{Checked, ensure, need};

pub(crate) const MOST_POINTS: usize = 1_000;
const MOST_LAGS: usize = 50_000;
const NUMBER_BITS: u32 = 8_192;
const TOTAL_BITS: u64 = 1 << 24;
const OUT_OF_WORK: &str = "checking takes more work than is allowed";

/// A stationary model, as far as the variance of a sum depends on it.
pub(super) trait Kernel {
    /// What the model's value for a pair of points depends on.
    type Lag: Ord;

    /// Coordinates that are left out are 0.
    fn lag(&self, a: &[Rational], b: &[Rational]) -> Self::Lag;

    /// Not finite where the value is not proved to be defined and real.
    fn at(&self, lag: &Self::Lag, prec: u32) -> Ball;

    /// The bits of the longest number in the model.
    fn height(&self) -> u32;
}

/// Points with weights.
pub(crate) struct Design {
    /// Coordinates that are left out are 0.
    pub(crate) points: Vec<Vec<Rational>>,
    pub(crate) weights: Vec<Rational>,
}

fn height(x: &Rational) -> u32 {
    x.numer()
        .significant_bits()
        .max(x.denom().significant_bits())
}

fn terminates(x: &Rational) -> bool {
    let odd = x.denom().clone().remove_factor(&Integer::from(2)).0;
    odd.remove_factor(&Integer::from(5)).0 == 1
}

impl Design {
    /// Reads lists of decimals with commas between them.
    pub(super) fn read(points: &[String], weights: &str, dim: u32) -> Checked<Self> {
        ensure(
            points.len() <= MOST_POINTS,
            "there are more than 1,000 points",
        )?;
        let mut total = 0;
        let mut list = |text: &str, most: usize, too_long: &str| -> Checked<Vec<Rational>> {
            ensure(text.split(',').count() <= most, too_long)?;
            let decimal = |text: &str| {
                if text == "0" {
                    return Ok(Rational::new());
                }
                let number = Expr::constant(text)
                    .ok()
                    .and_then(|x| x.as_rational().cloned());
                let number = need(
                    number.filter(terminates),
                    "coordinates and weights are terminating decimals",
                )?;
                total += u64::from(height(&number));
                ensure(
                    height(&number) <= NUMBER_BITS && total <= TOTAL_BITS,
                    "the coordinates or weights have too many digits",
                )?;
                Ok(number)
            };
            text.split(',').map(decimal).collect()
        };
        let unpaired = "each point has one weight";
        let weights = list(weights, points.len(), unpaired)?;
        ensure(weights.len() == points.len(), unpaired)?;
        let point = |text: &String| {
            list(
                text,
                dim as usize,
                "a point has more coordinates than the dimension",
            )
        };
        let points = points.iter().map(point).collect::<Checked<_>>()?;
        Ok(Self { points, weights })
    }

    /// The rule that states this design, without the coordinates that are 0 at a point's end.
    pub(crate) fn rule(&self) -> super::Refutation {
        let list = |numbers: &[Rational]| {
            let texts: Vec<_> = numbers.iter().map(|x| Expr::from(x).to_string()).collect();
            texts.join(",")
        };
        let trimmed = |point: &Vec<Rational>| {
            list(&point[..=point.iter().rposition(|x| !x.is_zero()).unwrap_or(0)])
        };
        super::Refutation::Points {
            points: self.points.iter().map(trimmed).collect(),
            weights: list(&self.weights),
        }
    }

    /// Σ aᵢ aⱼ C(xᵢ − xⱼ). The weights of equal lags are added exactly, and each value taken once.
    pub(super) fn variance<K: Kernel>(&self, kernel: &K, budget: &Budget) -> Checked<Ball> {
        let mut lags: BTreeMap<K::Lag, Rational> = BTreeMap::new();
        let weighted = || self.points.iter().zip(&self.weights).enumerate();
        for (i, (x, a)) in weighted() {
            for (j, (y, b)) in weighted().take(i + 1) {
                need(budget.spend(4 + x.len() as u64 / 64), OUT_OF_WORK)?;
                *lags.entry(kernel.lag(x, y)).or_default() +=
                    Rational::from(a * b) << u32::from(i != j);
            }
            ensure(
                lags.len() <= MOST_LAGS,
                "the points have too many different lags",
            )?;
        }
        // Differences of order n at spacing h cancel to h^2n.
        let longest = self.points.iter().flatten().map(height).max().unwrap_or(0);
        let highest = (1_024 + 24 * longest + 4 * kernel.height()).min(1 << 16);
        let mut prec = 128;
        loop {
            let mut sum = Ball::zero(prec);
            for (lag, weight) in lags.iter().filter(|(_, weight)| !weight.is_zero()) {
                need(budget.spend(prec.into()), OUT_OF_WORK)?;
                sum += kernel.at(lag, prec) * Ball::from_rational(weight, prec);
            }
            if sum.is_positive() || sum.accuracy_bits() >= i64::from(WITNESS_BITS) || prec > highest
            {
                return Ok(sum);
            }
            prec *= 3;
        }
    }
}

/// A function of distance. Its lag is the square of the distance, which is rational.
pub(super) struct Isotropic<'a> {
    profile: &'a Profile,
    pieces: Vec<Program>,
}

impl<'a> Isotropic<'a> {
    pub(super) fn new(profile: &'a Profile) -> Self {
        let pieces = profile
            .pieces
            .iter()
            .map(|piece| Program::new(&piece.value, &[Symbol::r()]));
        Self {
            profile,
            pieces: pieces.collect(),
        }
    }

    /// The piece that a distance is proved to lie strictly inside.
    fn piece_at(&self, distance: &Ball) -> Option<&Program> {
        let (pieces, place) = (&self.profile.pieces, |end: &Expr| {
            evaluate(end, distance.prec()).re()
        });
        let count = pieces.partition_point(|piece| place(&piece.from).is_below(distance));
        let piece = pieces.get(count.checked_sub(1)?)?;
        let inside = place(&piece.from).is_below(distance)
            && piece.to.iter().all(|to| distance.is_below(&place(to)));
        inside.then(|| &self.pieces[count - 1])
    }
}

impl Kernel for Isotropic<'_> {
    type Lag = Rational;

    fn lag(&self, a: &[Rational], b: &[Rational]) -> Rational {
        let at = |k| [a, b].map(|point| point.get(k).unwrap_or(Rational::ZERO));
        let differing = (0..a.len().max(b.len())).map(at).filter(|[x, y]| x != y);
        differing.map(|[x, y]| Rational::from(x - y).square()).sum()
    }

    fn at(&self, square: &Rational, prec: u32) -> Ball {
        let distance = Ball::from_rational(square, prec).sqrt();
        let value = match self.piece_at(&distance) {
            Some(piece) => piece.value(&[distance.into()]),
            None => {
                let exact = self.profile.value_at(&Expr::from(square).sqrt());
                evaluate(&exact.unwrap_or_else(Expr::undefined), prec)
            }
        };
        if self.profile.defined && value.is_finite() {
            value.re()
        } else {
            value.to_real()
        }
    }

    fn height(&self) -> u32 {
        self.profile.expr.height()
    }
}
