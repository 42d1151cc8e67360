//! The frequencies at which a density is wanted.

use std::cmp::Ordering;

use crate::arith::Ball;
use crate::formula::{Expr, evaluate};
use crate::{Error, limits};

/// A list of frequencies or a geometric grid. Each is an exact constant, such as `0.1` or `2*pi`.
#[derive(Clone, Debug)]
pub struct Frequencies(Points);

#[derive(Clone, Debug)]
enum Points {
    List(Vec<Expr>),
    Grid { from: Expr, to: Expr, count: usize },
}

fn frequency(text: &str) -> Result<Expr, Error> {
    let value = Expr::constant(text).map_err(|error| error.within("a frequency"))?;
    match value.sign() {
        Some(Ordering::Equal) => Ok(Expr::int(0)),
        Some(Ordering::Greater) => Ok(value),
        _ => Err(Error::new(format!(
            "the frequency `{}` is not a real number ≥ 0",
            text.trim()
        ))),
    }
}

fn check_count(count: usize) -> Result<(), Error> {
    match count {
        0 => Err(Error::new("at least one frequency is needed")),
        1..=limits::FREQUENCIES => Ok(()),
        _ => Err(Error::new(format!(
            "{count} frequencies are past the limit of 1,000,000"
        ))),
    }
}

impl Frequencies {
    /// These frequencies, in this order. None may be negative.
    pub fn list(texts: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        let texts: Vec<_> = texts.into_iter().collect();
        check_count(texts.len())?;
        let values = texts.iter().map(|text| frequency(text.as_ref()));
        Ok(Self::exact(values.collect::<Result<_, _>>()?))
    }

    /// `count` frequencies in geometric progression, both ends included, where 0 < `from` < `to`.
    pub fn grid(from: &str, to: &str, count: usize) -> Result<Self, Error> {
        check_count(count)?;
        let (from, to) = (frequency(from)?, frequency(to)?);
        if from.is_zero() {
            return Err(Error::new("a grid is geometric, so it cannot start at 0"));
        }
        match (&to - &from).sign() {
            Some(Ordering::Equal | Ordering::Greater) if count == 1 => Ok(Self::exact(vec![from])),
            Some(Ordering::Greater) => Ok(Self(Points::Grid { from, to, count })),
            _ => Err(Error::new("a grid must end above its start")),
        }
    }

    /// Each must be the literal 0 or a positive constant.
    pub(crate) fn exact(values: Vec<Expr>) -> Self {
        Self(Points::List(values))
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        match &self.0 {
            Points::List(values) => values.len(),
            Points::Grid { count, .. } => *count,
        }
    }

    pub(super) fn scaled(&self, factor: &Expr) -> Self {
        Self(match &self.0 {
            Points::List(values) => Points::List(values.iter().map(|w| w * factor).collect()),
            Points::Grid { from, to, count } => Points::Grid {
                from: from * factor,
                to: to * factor,
                count: *count,
            },
        })
    }

    pub(super) fn expr(&self, index: usize) -> Expr {
        match &self.0 {
            Points::List(values) => values[index].clone(),
            Points::Grid { from, to, count } => {
                from * (to / from).pow(Expr::ratio(index as i64, *count as i64 - 1))
            }
        }
    }

    /// For enclosures with about `prec` correct bits.
    pub(super) fn balls(&self, prec: u32) -> FrequencyBalls<'_> {
        let progression = match &self.0 {
            Points::List(_) => None,
            Points::Grid { from, to, count } => {
                let (from, to) = (accurate(from, prec + 24), accurate(to, prec + 24));
                Some(((to / &from).log() / (*count as i64 - 1), from))
            }
        };
        FrequencyBalls {
            frequencies: self,
            progression,
            prec,
        }
    }
}

/// A real constant, through any cancellation that a few thousand more bits overcome.
fn accurate(value: &Expr, prec: u32) -> Ball {
    let mut ball = evaluate(value, prec).re();
    for extra in [64, 512, 8192] {
        if ball.accuracy_bits() < i64::from(prec) - 4 {
            ball = evaluate(value, prec + extra).re().rounded(prec);
        }
    }
    ball
}

pub(super) struct FrequencyBalls<'a> {
    frequencies: &'a Frequencies,
    /// The log of the ratio of neighbours, and the first.
    progression: Option<(Ball, Ball)>,
    prec: u32,
}

impl FrequencyBalls<'_> {
    pub(super) fn get(&self, index: usize) -> Ball {
        match &self.progression {
            Some((step, from)) => ((step * index as i64).exp() * from).rounded(self.prec),
            None => accurate(&self.frequencies.expr(index), self.prec),
        }
    }

    /// About log₂ of a frequency.
    pub(super) fn log2(&self, index: usize) -> f64 {
        match &self.progression {
            Some((step, from)) => {
                from.log2() + step.to_f64() * index as f64 * std::f64::consts::LOG2_E
            }
            None => self.get(index).log2(),
        }
    }

    /// On a grid, the log of the ratio of neighbours.
    pub(super) fn log_ratio(&self) -> Option<&Ball> {
        self.progression.as_ref().map(|(step, _)| step)
    }
}
