//! Upper bounds of ∫ |g(r)|·r^(e−1) dr, good to a small factor.

use crate::arith::Ball;
use crate::budget::Budget;
use crate::formula::local::{self, Angles, Majorant, Place};
use crate::formula::{Expr, Interval, Program, Symbol, evaluate};

const PREC: u32 = 128;
const MOST_CELLS: usize = 400;
/// The order of the remainder in a Taylor enclosure.
const ORDER: usize = 6;

/// The bound over an interval, where it is finite.
pub(super) fn integral(g: &Expr, on: &Interval, e: &Ball, budget: &Budget) -> Option<Ball> {
    if g.is_zero() {
        return Some(Ball::zero(PREC));
    }
    let point = |x: &Expr| evaluate(x, PREC).to_real();
    let (from, to) = (point(&on.from), on.to.as_ref().map(point));
    let (mut total, mut cuts) = (Ball::zero(PREC), Vec::new());
    for place in on.ends() {
        let majorant = local::majorant(g, &Symbol::r(), &place, &Angles::axis())?;
        let radius = Ball::from_rational(&majorant.radius, PREC);
        let reach = (to
            .as_ref()
            .map_or_else(|| radius.clone(), |to| radius.min(&(to - &from)))
            / 4)
        .lower();
        let beside = |end: &Ball| near(&majorant, &reach, &Ball::one(PREC)) * end.pow(&(e - 1));
        let (part, cut) = match &place {
            Place::After(end) if end.is_zero() => (near(&majorant, &reach, e), reach.clone()),
            Place::After(_) => (
                beside(&from.hull(&(&from + &reach))),
                (&from + &reach).lower(),
            ),
            Place::Before(end) => {
                let (end, cut) = (point(end), point(end) - &reach);
                (beside(&end.hull(&cut)), cut.upper())
            }
            Place::Infinity => {
                let start = (&from + reach.recip()).upper();
                (beyond(&majorant, &start, e), start)
            }
        };
        total += Some(part).filter(Ball::is_finite)?;
        cuts.push(cut);
    }
    let program = Program::new(g, &[Symbol::r()]);
    total += between(&program, [&cuts[0], &cuts[1]], e, budget)?;
    total.is_finite().then(|| total.upper())
}

/// Over 0 < x ≤ `reach`, against x^(e−1).
fn near(majorant: &Majorant, reach: &Ball, e: &Ball) -> Ball {
    majorant.terms.iter().fold(Ball::zero(PREC), |sum, term| {
        let power = e + Ball::from_rational(&term.power, PREC);
        match power.is_positive() {
            true => sum + &term.scale * reach.pow(&power) / power,
            false => Ball::indeterminate(PREC),
        }
    })
}

/// Over r ≥ `start`, which the majorant at infinity must reach. A term r^(a−1)·exp(−λr^o) is
/// bounded by its tangent in log r once it falls, and by Euler's integral in any case.
pub(super) fn beyond(majorant: &Majorant, start: &Ball, e: &Ball) -> Ball {
    majorant.terms.iter().fold(Ball::zero(PREC), |sum, term| {
        let a = e - Ball::from_rational(&term.power, PREC);
        let Some(decay) = &term.decay else {
            return match a.is_negative() {
                true => sum - &term.scale * start.pow(&a) / a,
                false => Ball::indeterminate(PREC),
            };
        };
        let order = Ball::from_rational(&decay.order, PREC);
        let depth = &decay.rate * start.pow(&order);
        let (slope, raised) = (&depth * &order - &a, a.max(&Ball::one(PREC)).upper());
        let shape = &raised / &order;
        let whole = start.pow(&(&a - raised)) * shape.gamma() / (order * decay.rate.pow(&shape));
        sum + &term.scale
            * match slope.is_positive() {
                true => whole.min(
                    &(start.pow(&a) * (-depth.min(&Ball::power_of_two(32, PREC))).exp() / slope),
                ),
                false => whole,
            }
    })
}

struct Cell {
    ends: [Ball; 2],
    bound: Ball,
    /// The midpoint rule's value.
    estimate: f64,
}

impl Cell {
    fn new(program: &Program, ends: [Ball; 2], e: &Ball) -> Self {
        let (cell, width) = (ends[0].hull(&ends[1]), &ends[1] - &ends[0]);
        let (centre, power) = (cell.mid(), e - 1);
        // Derivatives cancel heavily, which the plain enclosure does not see.
        let by_taylor = || {
            let remainder = program.taylor(&[(&cell).into()], ORDER + 1)?.pop()?.re();
            let (series, offset) = (program.taylor(&[(&centre).into()], ORDER)?, &cell - &centre);
            Some(
                series
                    .iter()
                    .rfold(remainder, |sum, c| sum * &offset + c.re()),
            )
        };
        let ranges = [Some(program.real(std::slice::from_ref(&cell))), by_taylor()];
        let sizes = ranges
            .into_iter()
            .flatten()
            .filter(Ball::is_finite)
            .map(|range| range.abs_upper());
        let size = sizes
            .reduce(|a, b| a.min(&b))
            .unwrap_or_else(|| Ball::indeterminate(PREC));
        let estimate =
            program.real(std::slice::from_ref(&centre)).abs() * centre.pow(&power) * &width;
        Self {
            bound: size * ends[0].pow(&power).max(&ends[1].pow(&power)) * width,
            estimate: estimate.to_f64(),
            ends,
        }
    }

    fn excess(&self) -> f64 {
        match self.bound.is_finite() {
            true => (self.bound.to_f64() - self.estimate).abs(),
            false => f64::INFINITY,
        }
    }
}

/// Between two exact points, by halving the cell that overestimates most.
fn between(program: &Program, ends: [&Ball; 2], e: &Ball, budget: &Budget) -> Option<Ball> {
    if !ends[0].is_positive() || !ends[0].is_below(ends[1]) {
        return None;
    }
    let mut cells = vec![Cell::new(program, ends.map(Ball::clone), e)];
    let mut excesses = vec![cells[0].excess()];
    while cells.len() < MOST_CELLS {
        let estimate: f64 = cells.iter().map(|cell| cell.estimate).sum();
        if excesses.iter().sum::<f64>() <= estimate / 2.0 {
            break;
        }
        budget.spend((program.cost() * 200.0) as u64)?;
        let worst = (0..cells.len()).max_by(|&a, &b| excesses[a].total_cmp(&excesses[b]))?;
        excesses.swap_remove(worst);
        let [lo, hi] = cells.swap_remove(worst).ends;
        let middle = if (&lo * 4).is_below(&hi) {
            (&lo * &hi).sqrt()
        } else {
            (&lo + &hi) / 2
        }
        .mid();
        for ends in [[lo, middle.clone()], [middle, hi]] {
            let cell = Cell::new(program, ends, e);
            excesses.push(cell.excess());
            cells.push(cell);
        }
    }
    Some(
        cells
            .iter()
            .fold(Ball::zero(PREC), |sum, cell| sum + &cell.bound),
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::tests::expr;

    fn bound(g: &str, from: &str, to: Option<&str>, e: i64) -> Option<f64> {
        let on = Interval {
            from: expr(from),
            to: to.map(expr),
        };
        let budget = Budget::new(u64::MAX, None);
        integral(&expr(g), &on, &Ball::from_int(e, PREC), &budget).map(|bound| bound.to_f64())
    }

    #[test]
    fn bounds_lie_above_known_integrals_and_near_them() {
        for (g, from, to, e, exact) in [
            ("exp(-r)", "0", None, 6, 120.0),
            ("exp(-r/1000)", "0", None, 2, 1e6),
            ("sin(r)", "0", Some("2*pi"), 1, 4.0),
            (
                "1/sqrt(1-r^2)",
                "0",
                Some("1"),
                1,
                std::f64::consts::FRAC_PI_2,
            ),
            ("-1/r^4", "2", None, 2, 0.125),
            ("(exp(-r)-1+r)/r^2.5", "0", None, 1, 2.363_271),
        ] {
            let found = bound(g, from, to, e).unwrap_or_else(|| panic!("{g}"));
            assert!((exact..2.5 * exact).contains(&found), "{g}: {found}");
        }
    }

    #[test]
    fn divergent_integrals_have_no_bound() {
        assert_eq!(bound("1/(1+r^2)", "0", None, 2), None);
        assert_eq!(bound("exp(-r)/r", "0", None, 1), None);
        assert_eq!(bound("1/(1-r)", "0", Some("1"), 1), None);
        assert_eq!(bound("1/(r-cos(r))", "0", Some("1"), 1), None);
    }
}
