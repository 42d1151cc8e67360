//! Covering an interval with cells on which a function is non-negative.

use rug::Rational;

use super::simple::{decimal_between, middle};
use crate::arith::Ball;
use crate::budget::Budget;
use crate::formula::{Expr, Interval, Symbol, evaluate};
use crate::proof::{Enclosures, Sign, sign_near};

const HIGHEST_PRECISION: u32 = 1 << 13;
const MOST_CELLS: usize = 30_000;

/// How a search for the sign of a function ended.
pub(crate) enum Finding {
    Proved(Sign),
    /// The function is negative at this point.
    Negative(Rational),
    Stuck(Impasse),
}

/// Where a cover stopped.
#[derive(Clone, Default)]
pub(crate) struct Impasse {
    /// The function is non-negative from the start of the interval to here.
    pub(crate) reached: Option<Rational>,
    /// It is non-negative from here to the end.
    pub(crate) resumes: Option<Rational>,
    /// The cells shrank to nothing at `reached`, as they do at a double zero or a pole.
    pub(crate) pinched: bool,
}

/// A short decimal between an end's own reach and the end, or at most twice as far towards infinity.
fn cut_within(reach: &Expr, end: Option<&Expr>, far: &Expr) -> Option<Rational> {
    // Where the reach is longer than the interval, any point near the end will do.
    let reach = match end {
        Some(end) if ((far - end).abs() - (reach - end).abs()).sign()?.is_lt() => far,
        _ => reach,
    };
    let other = end.map_or_else(|| reach * 2, |end| (end + reach * 2) / 3);
    let prec = 128 + 2 * reach.height();
    let [a, b] = [reach, &other].map(|point| evaluate(point, prec).re().rational_bounds());
    let (a, b) = (a?, b?);
    Some(if a.1 < b.0 {
        decimal_between(&a.1, &b.0)
    } else {
        decimal_between(&b.1, &a.0)
    })
}

/// Cells may shrink to a relative width of 2^−depth.
pub(super) fn cover(g: &Expr, x: &Symbol, on: &Interval, depth: u32, budget: &Budget) -> Finding {
    let centre = on
        .to
        .as_ref()
        .map_or_else(|| &on.from * 2 + 8, |_| on.sample());
    let mut ends = [None, None];
    for (index, (place, end)) in on
        .ends()
        .iter()
        .zip([Some(&on.from), on.to.as_ref()])
        .enumerate()
    {
        let Some((sign, mut reach)) = sign_near(g, x, place) else {
            continue;
        };
        if end.is_none() && (&centre - &reach).is_positive() {
            reach = centre.clone();
        }
        ends[index] = cut_within(&reach, end, &centre).map(|cut| (sign, cut));
    }
    if let Some((_, cut)) = ends.iter().flatten().find(|(sign, _)| sign.is_lt()) {
        return Finding::Negative(cut.clone());
    }
    let [start, resumes] = ends.map(|end| end.map(|(_, cut)| cut));
    let Some(start) = start else {
        return Finding::Stuck(Impasse {
            resumes,
            ..Impasse::default()
        });
    };
    // Without a tail the cells go on for a while, to find a negative value or say how far they got.
    let end = resumes.clone().unwrap_or_else(|| {
        evaluate(&centre, 64)
            .re()
            .mid_rational()
            .unwrap_or_default()
            .ceil()
            * 16u32
    });
    let end = if resumes.is_none() && on.to.is_some() {
        start.clone()
    } else {
        end.max(start.clone())
    };
    let mut cells = Cells {
        function: Enclosures::new(g, x),
        cuts: vec![start],
        precision: 128,
        has_unknown: g.has_unknown(),
        depth,
        budget,
    };
    match cells.extend(end) {
        Ok(()) if resumes.is_some() => Finding::Proved(Sign::Cover {
            cuts: cells.cuts.iter().map(Expr::from).collect(),
            precision: cells.precision,
        }),
        Err(Stop::Negative(point)) => Finding::Negative(point),
        outcome => Finding::Stuck(Impasse {
            reached: cells.cuts.pop(),
            resumes,
            pinched: matches!(outcome, Err(Stop::Pinched)),
        }),
    }
}

enum Stop {
    Negative(Rational),
    Pinched,
    Exhausted,
}

struct Cells<'a> {
    function: Enclosures,
    cuts: Vec<Rational>,
    precision: u32,
    /// No precision then makes a value accurate.
    has_unknown: bool,
    depth: u32,
    budget: &'a Budget,
}

impl Cells<'_> {
    /// Bisects from the left. A rise in precision starts again, since the checker uses only one.
    fn extend(&mut self, end: Rational) -> Result<(), Stop> {
        let mut pending = vec![end.clone()];
        while let (Some(lo), Some(hi)) = (self.cuts.last().cloned(), pending.last().cloned()) {
            self.budget
                .spend(self.function.cost(self.precision))
                .ok_or(Stop::Exhausted)?;
            if self.cuts.len() > MOST_CELLS {
                return Err(Stop::Exhausted);
            }
            if lo == hi
                || self
                    .function
                    .is_nonnegative(&Ball::between(&lo, &hi, self.precision))
            {
                self.cuts.extend(pending.pop().filter(|hi| *hi != lo));
                continue;
            }
            let point = middle(&lo, &hi);
            let value = self
                .function
                .value(&Ball::from_rational(&point, self.precision));
            if value.is_negative() {
                return Err(Stop::Negative(point));
            }
            if Rational::from(&hi - &lo) << self.depth < hi {
                return Err(Stop::Pinched);
            }
            if self.has_unknown {
                if !self
                    .function
                    .is_nonnegative(&Ball::from_rational(&point, self.precision))
                {
                    return Err(Stop::Exhausted);
                }
                pending.push(point);
                continue;
            }
            let narrow = Rational::from(&hi - &lo) << (self.precision * 3 / 8) < hi;
            if !narrow && (value.accuracy_bits() >= 24 || self.is_accident(&lo, &point)) {
                pending.push(point);
                continue;
            }
            if self.precision >= HIGHEST_PRECISION {
                return Err(Stop::Pinched);
            }
            self.precision *= 2;
            self.cuts.truncate(1);
            pending = vec![end.clone()];
        }
        Ok(())
    }

    /// Whether a value was inaccurate only because the point fell on a zero.
    fn is_accident(&self, lo: &Rational, point: &Rational) -> bool {
        let nearby = (lo.clone() + point.clone() * 6u32) / 7u32;
        self.function
            .value(&Ball::from_rational(&nearby, self.precision))
            .accuracy_bits()
            >= 24
    }
}
