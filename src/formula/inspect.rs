//! Looking along lines of lags for a place where a model is undefined, unbounded or not real.
//! To find none proves nothing.

use std::collections::BTreeSet;

use super::domain::{self, Flaw, is_regular};
use super::local::Limit;
use super::{Axis, Expr, Field, Node, Piece, Role, Symbol, evaluate, local};
use crate::Error;

/// Lines are drawn along this many variables.
const MOST_AXES: usize = 6;
/// Values, in hundredths, at which a formula typed with round numbers does nothing special.
const ORDINARY: [i64; 6] = [73, 137, 43, 191, 59, 113];

/// The lags start + s·slope for s > 0, with an entry for each variable of the formula.
///
/// Where coordinates are named too, the entry for r is the length of all the others.
struct Ray {
    start: Vec<Expr>,
    slope: Vec<Expr>,
}

struct Inspection<'a> {
    model: &'a Field,
    axes: Vec<Axis>,
    is_complex: bool,
}

impl Field {
    /// The number of coordinates of a point: those in space, then the time if the model has one.
    pub(crate) fn width(&self) -> u32 {
        self.dim + u32::from(self.has_time())
    }

    /// Where a variable stands among those coordinates; r has no place.
    pub(crate) fn place(&self, axis: Axis) -> Option<usize> {
        match axis {
            Axis::Distance => None,
            Axis::Coordinate(index) => Some(index as usize - 1),
            Axis::Time => Some(self.dim as usize),
        }
    }

    /// The places of the coordinates in space that the formula does not name.
    pub(crate) fn unnamed_places(&self) -> Vec<usize> {
        let axes = self.axes();
        let unnamed = (1..=self.dim).filter(|&index| !axes.contains(&Axis::Coordinate(index)));
        unnamed.map(|index| index as usize - 1).collect()
    }

    /// Whether the imaginary unit occurs.
    pub(crate) fn mentions_i(&self) -> bool {
        self.expr.any(&|part| *part.node() == Node::I)
    }

    /// Refuses a model that is seen to be undefined or unbounded somewhere, or not real though it
    /// has no `i`.
    pub(crate) fn inspect(&self, role: Role) -> Result<(), Error> {
        let inspection = Inspection {
            model: self,
            axes: self.axes(),
            is_complex: self.mentions_i(),
        };
        let rays = inspection.rays();
        // Such a formula can fail only where r is 0.
        let is_regular = is_regular(&self.expr);
        let at_zero = self.expr.subs(&Symbol::r(), &Expr::int(0));
        if is_regular && !at_zero.is_undefined() && domain::is_regular(&at_zero) {
            return Ok(());
        }
        let mut seen = BTreeSet::new();
        let mut limits: Vec<(&Ray, Expr)> = Vec::new();
        for ray in &rays {
            let function = inspection.along(ray);
            if function.is_undefined() || !seen.insert((ray.start.clone(), function.clone())) {
                continue;
            }
            let Some(limit) = inspection.follow(ray, &function)? else {
                continue;
            };
            let differs = |other: &Expr| !evaluate(&(other - &limit), 256).contains_zero();
            let is_given = role == Role::Variogram && ray.start.iter().all(Expr::is_zero);
            if !is_given
                && limits
                    .iter()
                    .any(|(other, value)| other.start == ray.start && differs(value))
            {
                return Err(Error::new(format!(
                    "the formula is undefined at {}, where its limit depends on the direction",
                    inspection.lag(ray, 0.0)
                )));
            }
            limits.push((ray, limit));
        }
        Ok(())
    }
}

impl Inspection<'_> {
    /// Either way along each axis, from the origin and from beside it, and two oblique rays.
    fn rays(&self) -> Vec<Ray> {
        let has_room = !self.model.unnamed_places().is_empty();
        let is_free = |k: usize| self.axes[k] != Axis::Distance || has_room;
        let each = |entry: &dyn Fn(usize) -> Expr| -> Vec<Expr> {
            (0..self.axes.len())
                .map(|k| entry(k) * i64::from(is_free(k)))
                .collect()
        };
        let ordinary = |k: usize| {
            Expr::ratio(
                ORDINARY[k % ORDINARY.len()] + 200 * (k / ORDINARY.len()) as i64,
                100,
            )
        };
        let signed = |k: usize, sign: i64| {
            if self.axes[k] == Axis::Distance {
                1
            } else {
                sign
            }
        };
        let origin = || each(&|_| Expr::int(0));
        let mut rays = Vec::new();
        for beside in [0, 1] {
            for moving in (0..self.axes.len()).filter(|&k| is_free(k)).take(MOST_AXES) {
                rays.extend([1, -1].map(|sign| Ray {
                    start: each(&|k| ordinary(k) * (beside * i64::from(k != moving))),
                    slope: each(&|k| Expr::int(signed(k, sign) * i64::from(k == moving))),
                }));
            }
        }
        rays.extend([1, -1].map(|sign| Ray {
            start: origin(),
            slope: each(&|k| ordinary(k) * signed(k, sign)),
        }));
        rays
    }

    /// The value of each variable at start + s·slope.
    fn variables(&self, ray: &Ray, s: &Expr) -> Vec<Expr> {
        let mut values: Vec<_> = ray
            .start
            .iter()
            .zip(&ray.slope)
            .map(|(start, slope)| start + slope * s)
            .collect();
        if self.axes.first() == Some(&Axis::Distance) {
            let space = &values[..values.len() - usize::from(self.model.has_time())];
            values[0] = Expr::sum(space.iter().map(|x| x.pow(2))).sqrt();
        }
        values
    }

    fn at(&self, ray: &Ray, s: &Expr) -> Expr {
        let values = self.variables(ray, s);
        let value = |axis| values[self.axes.partition_point(|&own| own < axis)].clone();
        self.model.expr.at_axes(&value)
    }

    /// The model on a ray, with r for s.
    fn along(&self, ray: &Ray) -> Expr {
        self.at(ray, &Symbol::r().expr())
    }

    /// "r = 0, t = 1.5".
    fn lag(&self, ray: &Ray, s: f64) -> String {
        let s = Expr::from(rug::Rational::from_f64(s).unwrap_or_default());
        let named = |(axis, value): (&Axis, Expr)| {
            let value = evaluate(&value, 64).re().to_f64();
            format!(
                "{axis} = {}",
                format!("{value:.9e}").parse().unwrap_or(value)
            )
        };
        let all: Vec<_> = self
            .axes
            .iter()
            .zip(self.variables(ray, &s))
            .map(named)
            .collect();
        if all.is_empty() {
            "every lag".into()
        } else {
            all.join(", ")
        }
    }

    /// Looks for a flaw on a ray. Gives the limit at its start, where the formula leaves it to that.
    fn follow(&self, ray: &Ray, function: &Expr) -> Result<Option<Expr>, Error> {
        let refusal =
            |what: &str, s: f64| Error::new(format!("the formula is {what} {}", self.lag(ray, s)));
        let pieces = Piece::split(function);
        for piece in &pieces {
            // The modulus of a complex function is real, and has the same poles.
            let value = if self.is_complex {
                piece.value.abs()
            } else {
                piece.value.clone()
            };
            match domain::inspect(&Piece {
                value,
                ..piece.clone()
            }) {
                // On an axis, what is undefined in one case may yet have a limit.
                Err(Flaw::Undefined(_))
                    if ray
                        .start
                        .iter()
                        .chain(&ray.slope)
                        .filter(|x| !x.is_zero())
                        .count()
                        < self.axes.len() => {}
                Err(Flaw::Undefined(s)) => return Err(refusal("undefined at", s)),
                Err(Flaw::Unbounded(s)) => return Err(refusal("unbounded near", s)),
                Err(Flaw::NotReal(s)) => return Err(refusal("undefined or not real at", s)),
                Ok(_) => {}
            }
        }
        let has_cases = self.model.expr.has_cases();
        if !has_cases && evaluate(&self.at(ray, &Expr::int(0)), 128).is_finite() {
            return Ok(None);
        }
        match local::limit(&pieces[0].value, &Symbol::r(), &local::Place::origin()) {
            Some(Limit::Infinite) => Err(refusal("unbounded near", 0.0)),
            Some(Limit::Finite(limit)) if !has_cases => Ok(Some(limit)),
            _ => Ok(None),
        }
    }
}
