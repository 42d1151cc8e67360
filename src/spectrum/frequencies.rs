//! The frequencies at which a density is wanted.

use std::cmp::Ordering;

use crate::arith::Ball;
use crate::formula::{Expr, evaluate};
use crate::{Error, limits};

/// A list of frequencies or a grid. Each is an exact constant, such as `0.1` or `2*pi`.
#[derive(Clone, Debug)]
pub struct Frequencies {
    /// The first part of each.
    points: Points,
    /// The other parts of each; empty if none has any.
    further: Vec<Vec<Expr>>,
    /// A grid serves every variable.
    pub(super) is_grid: bool,
    pub(super) time: Option<Box<Frequencies>>,
}

#[derive(Clone, Debug)]
enum Points {
    List(Vec<Expr>),
    Grid { from: Expr, to: Expr, count: usize },
}

fn frequency(text: &str) -> Result<Expr, Error> {
    let value = Expr::pasted_constant(text).map_err(|error| error.within("a frequency"))?;
    match value.sign() {
        Some(Ordering::Equal) => Ok(Expr::int(0)),
        Some(_) => Ok(value),
        _ => Err(Error::new(format!(
            "the frequency `{}` is not a real number",
            text.trim()
        ))),
    }
}

pub(super) fn check_count(count: usize) -> Result<(), Error> {
    match count {
        0 => Err(Error::new("at least one frequency is needed")),
        1..=limits::FREQUENCIES => Ok(()),
        _ => Err(Error::new(format!(
            "{count} frequencies are past the limit of 1,000,000"
        ))),
    }
}

impl Frequencies {
    /// These frequencies, in this order. For a model in several variables each has a part for every
    /// variable, with `:` between them, such as `1:0.5` for w = 1 and tau = 0.5.
    pub fn list(texts: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        let texts: Vec<_> = texts.into_iter().collect();
        check_count(texts.len())?;
        let rows = texts
            .iter()
            .map(|text| text.as_ref().split(':').map(frequency).collect());
        Ok(Self::tuples(rows.collect::<Result<_, _>>()?))
    }

    /// `count` frequencies from `from` to `to`, both included: in geometric progression where
    /// 0 < `from`, and evenly spaced where `from` < 0. Each variable of a model takes all of them.
    pub fn grid(from: &str, to: &str, count: usize) -> Result<Self, Error> {
        check_count(count)?;
        let (from, to) = (frequency(from)?, frequency(to)?);
        if from.is_zero() {
            return Err(Error::new("a grid is geometric, so it cannot start at 0"));
        }
        let even = |k: usize| &from + (&to - &from) * Expr::ratio(k as i64, count as i64 - 1);
        let points = match (&to - &from).sign() {
            Some(Ordering::Equal | Ordering::Greater) if count == 1 => Points::List(vec![from]),
            Some(Ordering::Greater) if from.sign() == Some(Ordering::Less) => {
                Points::List((0..count).map(even).collect())
            }
            Some(Ordering::Greater) => Points::Grid { from, to, count },
            _ => return Err(Error::new("a grid must end above its start")),
        };
        Ok(Self {
            is_grid: true,
            ..Self::of(points)
        })
    }

    /// These frequencies in space, each with every frequency of `time`.
    ///
    /// ```
    /// use bochner::{Formula, Frequencies, SpectrumOptions, spectrum};
    ///
    /// let at = Frequencies::list(["0", "1"])?.with_time(Frequencies::grid("-1", "1", 3)?);
    /// let found = spectrum(&Formula::parse("exp(-r - abs(t))")?, 2, &at, &SpectrumOptions::default())?;
    /// assert_eq!(found.names, ["w", "tau"]);
    /// assert_eq!(found.values[5].further[0].to_f64(), 1.0);
    /// # Ok::<(), bochner::Error>(())
    /// ```
    #[must_use]
    pub fn with_time(mut self, time: Frequencies) -> Self {
        self.time = Some(time.into());
        self
    }

    fn of(points: Points) -> Self {
        Self {
            points,
            further: Vec::new(),
            is_grid: false,
            time: None,
        }
    }

    /// Each must be the literal 0 or a positive constant.
    pub(crate) fn exact(values: Vec<Expr>) -> Self {
        Self::of(Points::List(values))
    }

    /// Each has one or more real parts.
    pub(crate) fn tuples(mut rows: Vec<Vec<Expr>>) -> Self {
        let first = Self::exact(rows.iter_mut().map(|row| row.remove(0)).collect());
        match rows.iter().all(Vec::is_empty) {
            true => first,
            false => Self {
                further: rows,
                ..first
            },
        }
    }

    /// How many there are, with a grid taken for one variable.
    pub fn count(&self) -> usize {
        self.own_count()
            .saturating_mul(self.time.as_ref().map_or(1, |time| time.own_count()))
    }

    pub(super) fn own_count(&self) -> usize {
        match &self.points {
            Points::List(values) => values.len(),
            Points::Grid { count, .. } => *count,
        }
    }

    pub(super) fn parts(&self, index: usize) -> Vec<Expr> {
        let further = self.further.get(index).into_iter().flatten().cloned();
        [self.expr(index)].into_iter().chain(further).collect()
    }

    /// Refuses what is no list of moduli, which is what an isotropic model takes.
    pub(super) fn check_moduli(&self) -> Result<(), Error> {
        match (&self.points, &self.time) {
            (Points::Grid { .. }, None) => Ok(()),
            _ => super::table::Table::new(self, &["w".into()]).map(drop),
        }
    }

    pub(super) fn scaled(&self, factor: &Expr) -> Self {
        Self::of(match &self.points {
            Points::List(values) => Points::List(values.iter().map(|w| w * factor).collect()),
            Points::Grid { from, to, count } => Points::Grid {
                from: from * factor,
                to: to * factor,
                count: *count,
            },
        })
    }

    pub(super) fn expr(&self, index: usize) -> Expr {
        match &self.points {
            Points::List(values) => values[index].clone(),
            Points::Grid { from, to, count } => {
                from * (to / from).pow(Expr::ratio(index as i64, *count as i64 - 1))
            }
        }
    }

    /// For enclosures with about `prec` correct bits.
    pub(super) fn balls(&self, prec: u32) -> FrequencyBalls<'_> {
        let progression = match &self.points {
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
pub(super) fn accurate(value: &Expr, prec: u32) -> Ball {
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
