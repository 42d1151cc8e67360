//! The variance of a weighted sum of the field's values, which needs no theory to be a witness.

use std::collections::BTreeMap;

use rug::{Integer, Rational};

use super::{WITNESS_BITS, Witness, rounded};
use crate::Enclosure;
use crate::arith::{Ball, CBall};
use crate::budget::Budget;
use crate::formula::{Expr, Profile, Program, Symbol, evaluate};
use crate::proof::checker::{Checked, ensure, need};

pub(crate) const MOST_POINTS: usize = 1_000;
const MOST_LAGS: usize = 50_000;
const NUMBER_BITS: u32 = 8_192;
const TOTAL_BITS: u64 = 1 << 24;
const OUT_OF_WORK: &str = "checking takes more work than is allowed";

/// A stationary model, as far as the variance of a sum depends on it.
pub(crate) trait Kernel {
    /// What the model's value for a pair of points depends on.
    type Lag: Ord;

    /// Of a − b. Coordinates that are left out are 0.
    fn lag(&self, a: &[Rational], b: &[Rational]) -> Self::Lag;

    /// The mean of C(h) and the conjugate of C(−h); not finite where either may be undefined.
    fn at(&self, lag: &Self::Lag, prec: u32) -> CBall;

    /// The bits of the longest number in the model.
    fn height(&self) -> u32;
}

/// Points with weights.
#[derive(Clone, Debug)]
pub(crate) struct Design {
    /// Coordinates that are left out are 0.
    pub(crate) points: Vec<Vec<Rational>>,
    pub(crate) weights: Vec<Rational>,
    /// The imaginary parts of the weights; none where all are real.
    pub(crate) imaginary: Vec<Rational>,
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

/// Reads lists of decimals with commas between them, and counts their bits.
#[derive(Default)]
pub(crate) struct Decimals {
    total: u64,
}

impl Decimals {
    pub(crate) fn read(
        &mut self,
        text: &str,
        most: usize,
        too_long: &str,
    ) -> Checked<Vec<Rational>> {
        ensure(text.split(',').count() <= most, too_long)?;
        text.split(',').map(|text| self.number(text)).collect()
    }

    pub(crate) fn point(&mut self, text: &str, dim: u32) -> Checked<Vec<Rational>> {
        self.read(
            text,
            dim as usize,
            "a point has more coordinates than the dimension",
        )
    }

    pub(crate) fn weights(&mut self, text: &str, count: usize) -> Checked<Vec<Rational>> {
        let unpaired = "each point has one weight";
        let weights = self.read(text, count, unpaired)?;
        ensure(weights.len() == count, unpaired).map(|()| weights)
    }

    fn number(&mut self, text: &str) -> Checked<Rational> {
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
        self.total += u64::from(height(&number));
        ensure(
            height(&number) <= NUMBER_BITS && self.total <= TOTAL_BITS,
            "the coordinates or weights have too many digits",
        )?;
        Ok(number)
    }

    pub(crate) fn write(numbers: &[Rational]) -> String {
        let texts: Vec<_> = numbers.iter().map(|x| Expr::from(x).to_string()).collect();
        texts.join(",")
    }

    /// Without the coordinates that are 0 at the point's end.
    pub(crate) fn write_point(point: &[Rational]) -> String {
        Self::write(&point[..=point.iter().rposition(|x| !x.is_zero()).unwrap_or(0)])
    }
}

impl Design {
    pub(crate) fn new(points: Vec<Vec<Rational>>, weights: Vec<Rational>) -> Self {
        Self {
            points,
            weights,
            imaginary: Vec::new(),
        }
    }

    /// Reads lists of decimals with commas between them.
    pub(crate) fn read(points: &[String], weights: &str, dim: u32) -> Checked<Self> {
        ensure(
            points.len() <= MOST_POINTS,
            "there are more than 1,000 points",
        )?;
        let mut decimals = Decimals::default();
        let weights = decimals.weights(weights, points.len())?;
        let points = points.iter().map(|text| decimals.point(text, dim));
        Ok(Self::new(points.collect::<Checked<_>>()?, weights))
    }

    /// The points and the weights, as [`Self::read`] takes them.
    pub(crate) fn written(&self) -> (Vec<String>, String) {
        let points = self.points.iter().map(|point| Decimals::write_point(point));
        (points.collect(), Decimals::write(&self.weights))
    }

    /// The rule that states this design against a function of distance.
    pub(crate) fn rule(&self) -> super::Refutation {
        let (points, weights) = self.written();
        super::Refutation::Points { points, weights }
    }

    pub(crate) fn sums_to_zero(&self) -> bool {
        [&self.weights, &self.imaginary]
            .iter()
            .all(|parts| parts.iter().sum::<Rational>().is_zero())
    }

    /// For each lag xᵢ − xⱼ with j ≤ i, the real and imaginary parts of the sum of aᵢ·conj aⱼ,
    /// doubled for j < i to stand for the opposite lag too.
    fn lags<K: Kernel>(
        &self,
        kernel: &K,
        budget: &Budget,
    ) -> Checked<BTreeMap<K::Lag, [Rational; 2]>> {
        let mut lags: BTreeMap<K::Lag, [Rational; 2]> = BTreeMap::new();
        let weighted = || self.points.iter().zip(&self.weights).enumerate();
        for (i, (x, a)) in weighted() {
            for (j, (y, b)) in weighted().take(i + 1) {
                need(budget.spend(4 + x.len() as u64 / 64), OUT_OF_WORK)?;
                let [re, im] = lags.entry(kernel.lag(x, y)).or_default();
                let times = |a: &Rational, b: &Rational| Rational::from(a * b) << u32::from(i != j);
                *re += times(a, b);
                if let (Some(u), Some(v)) = (self.imaginary.get(i), self.imaginary.get(j)) {
                    *re += times(u, v);
                    *im += times(u, b) - times(a, v);
                }
            }
            ensure(
                lags.len() <= MOST_LAGS,
                "the points have too many different lags",
            )?;
        }
        lags.retain(|_, weight| !weight.iter().all(Rational::is_zero));
        Ok(lags)
    }

    /// The real part of Σ aᵢ·conj aⱼ·C(xᵢ − xⱼ). The weights of equal lags are added exactly, and
    /// each value taken once.
    fn variance<K: Kernel>(&self, kernel: &K, budget: &Budget) -> Checked<Ball> {
        let lags = self.lags(kernel, budget)?;
        // Differences of order n at spacing h cancel to h^2n.
        let longest = self.points.iter().flatten().map(height).max().unwrap_or(0);
        let highest = (1_024 + 24 * longest + 4 * kernel.height()).min(1 << 16);
        let mut prec = 128;
        loop {
            let mut sum = Ball::zero(prec);
            for (lag, weight) in &lags {
                need(budget.spend(prec.into()), OUT_OF_WORK)?;
                let [re, im] = weight
                    .each_ref()
                    .map(|part| Ball::from_rational(part, prec));
                sum += match kernel.at(lag, prec) {
                    value if value.is_finite() => value.re() * re - value.im() * im,
                    _ => Ball::indeterminate(prec),
                };
            }
            if sum.is_positive() || sum.accuracy_bits() >= i64::from(WITNESS_BITS) || prec > highest
            {
                return Ok(sum);
            }
            prec *= 3;
        }
    }

    /// The variance, if it is proved negative.
    pub(crate) fn negative_variance<K: Kernel>(
        &self,
        kernel: &K,
        budget: &Budget,
    ) -> Checked<Ball> {
        let variance = self.variance(kernel, budget)?;
        ensure(
            variance.is_finite(),
            "the model is not proved to have a value at every distance between the points",
        )?;
        ensure(
            variance.is_negative(),
            "the variance is not proved negative",
        )
        .map(|()| variance)
    }

    /// The reason and the witness, given the negative variance. Time comes after `dim` coordinates.
    pub(crate) fn into_witness(
        mut self,
        variance: &Ball,
        dim: u32,
        has_time: bool,
    ) -> (String, Witness) {
        let shown = rounded(variance);
        let reason = match self.points.len() {
            1 => format!("The value at a single point would have a negative variance: {shown}."),
            count => format!(
                "A weighted sum of the values at {count} points would have a negative variance: {shown}."
            ),
        };
        for point in &mut self.points {
            point.resize(dim as usize + usize::from(has_time), Rational::new());
        }
        let witness = Witness::Points {
            points: self.points,
            has_time,
            weights: self.weights,
            imaginary: self.imaginary,
            variance: Enclosure::with_any_exponent(variance),
        };
        (reason, witness)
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

    fn at(&self, square: &Rational, prec: u32) -> CBall {
        let distance = Ball::from_rational(square, prec).sqrt();
        let value = match self.piece_at(&distance) {
            Some(piece) => piece.value(&[distance.into()]),
            None => {
                let exact = self.profile.value_at(&Expr::from(square).sqrt());
                evaluate(&exact.unwrap_or_else(Expr::undefined), prec)
            }
        };
        if self.profile.defined && value.is_finite() {
            value.re().into()
        } else {
            value.to_real().into()
        }
    }

    fn height(&self) -> u32 {
        self.profile.expr.height()
    }
}
