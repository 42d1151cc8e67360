//! How a quantity behaves as ε falls to 0. Derivatives and limits are read from this.

use std::cmp::Ordering;

use num_traits::{Signed, ToPrimitive, Zero};

use super::Fault::{Undefined, Unknown};
use super::Outcome;
use super::number::{Number, Ratio, whole};

const MOST_TERMS: usize = 16;

/// A function that is defined for all small ε > 0.
#[derive(Clone, Debug)]
pub(super) enum Germ {
    Fixed(Number),
    /// ε^order·(c₀ + c₁ε + … + cₙεⁿ + o(εⁿ)). There is always a c₀, and it is exactly 0 only if it
    /// is alone.
    Series(Ratio, Vec<Number>),
    /// Its modulus outgrows every power of 1/ε.
    Vast,
}

use Germ::{Fixed, Series, Vast};

/// `count` as a length of at most `MOST_TERMS`.
fn length(count: Ratio) -> usize {
    let count = count.clamp(whole(0), whole(MOST_TERMS as i64));
    count.to_integer().to_usize().unwrap_or(0)
}

fn padded(zeros: usize, terms: &[Number]) -> Vec<Number> {
    let all = std::iter::repeat_n(0.into(), zeros).chain(terms.iter().cloned());
    all.take(MOST_TERMS).collect()
}

impl Germ {
    pub(super) fn series(order: Ratio, mut terms: Vec<Number>) -> Self {
        let zeros = terms.iter().take_while(|term| term.is_zero()).count();
        let zeros = terms.drain(..zeros.min(terms.len() - 1)).len();
        Series(order + whole(zeros as i64), terms)
    }

    /// ε^order, to so many terms.
    pub(super) fn monomial(order: i64, terms: usize) -> Self {
        let terms = (0..terms).map(|k| i64::from(k == 0).into());
        Series(whole(order), terms.collect())
    }

    /// o(ε^order).
    pub(super) fn below(order: Ratio) -> Self {
        Series(order, vec![0.into()])
    }

    /// Smaller than every power of ε.
    pub(super) fn flat() -> Self {
        Self::below(whole(MOST_TERMS as i64))
    }

    /// The order and the coefficient of the leading term, which is proved not to be 0.
    pub(super) fn leading(&self) -> Option<(Ratio, &Number)> {
        match self {
            Fixed(value) => Some((whole(0), value)),
            Series(order, terms) => Some((order.clone(), &terms[0])),
            Vast => None,
        }
        .filter(|(_, coefficient)| coefficient.is_nonzero())
    }

    pub(super) fn is_unbounded(&self) -> bool {
        matches!(self, Vast) || self.leading().is_some_and(|(order, _)| order.is_negative())
    }

    /// The first Taylor coefficients, at least one.
    pub(super) fn taylor(&self) -> Outcome<Vec<Number>> {
        match self {
            Fixed(value) => Ok([vec![value.clone()], vec![0.into(); MOST_TERMS - 1]].concat()),
            Series(order, terms) if !order.is_negative() => {
                let known = if order.is_integer() { &terms[..] } else { &[] };
                Ok(padded(length(order.ceil()), known))
            }
            _ => Err(Unknown),
        }
    }

    /// The limit, which is undefined if it is infinite.
    pub(super) fn limit(&self) -> Outcome<Number> {
        match self.is_unbounded() {
            true => Err(Undefined),
            false => Ok(self.taylor()?.swap_remove(0)),
        }
    }

    pub(super) fn vanishes(&self) -> bool {
        self.limit().is_ok_and(|limit| limit.is_zero())
    }

    /// The sign for small ε, if the quantity is real at all.
    pub(super) fn sign(&self) -> Outcome<Ordering> {
        match self {
            Fixed(value) => value.sign(),
            Series(_, terms) if terms[0].is_nonzero() && terms.iter().all(Number::is_real) => {
                terms[0].sign()
            }
            _ => Err(Unknown),
        }
    }

    pub(super) fn negated(&self) -> Self {
        match self {
            Fixed(value) => Fixed(value.negated()),
            Series(order, terms) => {
                Series(order.clone(), terms.iter().map(Number::negated).collect())
            }
            Vast => Vast,
        }
    }

    pub(super) fn plus(&self, other: &Self) -> Outcome<Self> {
        Ok(match (self, other) {
            (Vast, Vast) => return Err(Unknown),
            (Vast, _) | (_, Vast) => Vast,
            (Fixed(a), Fixed(b)) => Fixed(a.plus(b)),
            (Fixed(zero), own) | (own, Fixed(zero)) if zero.is_zero() => own.clone(),
            (fixed @ Fixed(_), own) | (own, fixed @ Fixed(_)) => {
                return Series(whole(0), fixed.taylor()?).plus(own);
            }
            (Series(low, _), Series(high, _)) if low > high => return other.plus(self),
            (Series(low, first), Series(high, second)) => {
                // A series whose powers fall between the other's is lost in the remainder.
                let gap = high - low;
                let known = if gap.is_integer() { &second[..] } else { &[] };
                let second = padded(length(gap.ceil()), known);
                let sums = first.iter().zip(&second).map(|(a, b)| a.plus(b));
                Self::series(low.clone(), sums.collect())
            }
        })
    }

    pub(super) fn minus(&self, other: &Self) -> Outcome<Self> {
        self.plus(&other.negated())
    }

    pub(super) fn times(&self, other: &Self) -> Outcome<Self> {
        Ok(match (self, other) {
            (Fixed(a), Fixed(b)) => Fixed(a.times(b)),
            (Fixed(zero), _) | (_, Fixed(zero)) if zero.is_zero() => Fixed(0.into()),
            (Vast, own) | (own, Vast) => own.leading().map(|_| Vast).ok_or(Unknown)?,
            (Fixed(factor), Series(order, terms)) | (Series(order, terms), Fixed(factor)) => {
                let terms = terms.iter().map(|term| term.times(factor));
                Series(order.clone(), terms.collect())
            }
            (Series(m, a), Series(n, b)) => {
                let term = |k| (0..=k).fold(Number::from(0), |c, j| c.plus(&a[j].times(&b[k - j])));
                Self::series(m + n, (0..a.len().min(b.len())).map(term).collect())
            }
        })
    }

    /// The principal value of a fixed power.
    pub(super) fn power(&self, exponent: &Number) -> Outcome<Self> {
        let (order, terms) = match self {
            Fixed(base) => return base.power(exponent).map(Fixed),
            _ if exponent.is_zero() => return Ok(Fixed(1.into())),
            Vast if exponent.is_negative() => return Ok(Self::flat()),
            Vast => return Err(Unknown),
            Series(order, terms) => (order, terms),
        };
        let scaled = exponent.exact().map(|exponent| order * exponent);
        let scaled = scaled.or(order.is_zero().then(|| whole(0)));
        let first = &terms[0];
        let is_smooth = first.is_off_cut() || (first.is_nonzero() && exponent.integer().is_some());
        match (scaled, exponent.integer()) {
            (Some(order), _) if is_smooth => Ok(Series(order, power_series(terms, exponent)?)),
            (_, Some(n @ 1..=8)) => (1..n).try_fold(self.clone(), |all, _| all.times(self)),
            _ if exponent.is_positive() && self.vanishes() => Ok(Self::below(whole(0))),
            _ => Err(Unknown),
        }
    }

    /// The derivative in ε. Every remainder here is a sum of powers, logarithms and flat terms, so
    /// that of the derivative is one order lower.
    pub(super) fn slope(&self) -> Outcome<Self> {
        match self {
            Fixed(_) => Ok(Fixed(0.into())),
            Series(order, terms) => {
                let term = |(k, c): (i64, &Number)| c.times(&(order + whole(k)).into());
                let terms = (0..).zip(terms).map(term).collect();
                Ok(Self::series(order - whole(1), terms))
            }
            Vast => Err(Unknown),
        }
    }
}

/// J. C. P. Miller's recurrence: k·a₀·bₖ = Σ (j·(p + 1) − k)·aⱼ·bₖ₋ⱼ.
fn power_series(a: &[Number], p: &Number) -> Outcome<Vec<Number>> {
    let (mut b, next) = (vec![a[0].power(p)?], p.plus(&1.into()));
    for k in 1..a.len() {
        let index = Number::from(k as i64);
        let sum = (1..=k).fold(Number::from(0), |sum, j| {
            let weight = next.times(&(j as i64).into()).minus(&index);
            sum.plus(&weight.times(&a[j]).times(&b[k - j]))
        });
        b.push(sum.over(&a[0].times(&index))?);
    }
    Ok(b)
}
