//! A sector 0 ≤ arg z ≤ φ in which a model is proved analytic and bounded.
//!
//! Majorants cover the neighbourhoods of 0 and infinity, and polar cells the ring between them.

use rug::Rational;

use crate::arith::{Ball, CBall};
use crate::budget::Budget;
use crate::formula::local::{Angles, Bound, Majorant, Place, majorant};
use crate::formula::{Expr, Program, Symbol};

const PREC: u32 = 64;
/// The angles tried, in 64ths of a radian. The first few lie just inside π/2, π/3 and π/4.
const ANGLES: [i32; 9] = [96, 64, 48, 38, 30, 22, 15, 9, 5];
const CELLS_PER_ANGLE: usize = 3000;
/// A cell's bound may exceed the largest value seen by this many bits.
const SLACK_BITS: f64 = 4.0;
/// A cell this small, in log z, that still has no bound holds a singularity.
const SMALLEST_CELL: f64 = 1.0 / 512.0;
/// The bound is paid for in precision, so a sector where the model grows more is given up.
const GROWTH_BITS: f64 = 48.0;

pub(in crate::spectrum) struct Sector {
    /// φ, exactly.
    pub(in crate::spectrum) angle: f64,
    /// An exact upper bound of |C| in the sector.
    pub(in crate::spectrum) bound: Ball,
}

impl Sector {
    /// The widest sector that can be proved, for a model that also tends to 0 in it.
    pub(in crate::spectrum) fn find(
        model: &Expr,
        program: &Program,
        budget: &Budget,
    ) -> Option<Self> {
        ANGLES
            .into_iter()
            .find_map(|angle| Self::prove(model, program, angle, budget))
    }

    fn prove(model: &Expr, program: &Program, angle: i32, budget: &Budget) -> Option<Self> {
        budget.spend(1)?;
        let angles = Angles::Between(Rational::new(), Rational::from((angle, 64)));
        let far = majorant(model, &Symbol::r(), &Place::Infinity, &angles)?;
        if !far
            .terms
            .iter()
            .all(|term| term.decay.is_some() || term.power > 0)
        {
            return None;
        }
        let near = majorant(model, &Symbol::r(), &Place::origin(), &angles)?;
        let ends = supremum(&near)?.max(&supremum(&far)?);
        // The ring is never empty: it shows that the model is real on the axis.
        let log = |radius| Ball::from_rational(radius, PREC).log().to_f64();
        let inner = (log(&near.radius) * 64.0 - 0.5).floor() / 64.0;
        let outer = ((0.5 - log(&far.radius) * 64.0).ceil() / 64.0).max(inner + 1.0 / 64.0);
        let angle = f64::from(angle) / 64.0;
        let ring = Cell {
            log_radii: [inner, outer],
            angles: [0.0, angle],
        };
        let bound = cover(program, ring, ends, budget)?.upper();
        Some(Self { angle, bound })
    }
}

/// An upper bound of a majorant on its whole range, if it has one.
fn supremum(majorant: &Majorant) -> Option<Ball> {
    let radius = Ball::from_rational(&majorant.radius, PREC);
    let term = |Bound {
                    scale,
                    power,
                    decay,
                }: &Bound| {
        let at_radius = || scale.abs_upper() * radius.pow_rational(power);
        let Some(decay) = decay else {
            return (*power >= 0).then(at_radius);
        };
        // In t = x^(−order) the term is scale·t^m·exp(−rate·t), which decreases from t = m/rate.
        let (rate, start) = (
            decay.rate.lower(),
            radius.pow_rational(&-decay.order.clone()),
        );
        let m = Ball::from_rational(&(-power.clone() / &decay.order), PREC);
        Some(if m.is_at_most(&(&rate * &start)) {
            at_radius() * (-rate * start).exp()
        } else {
            scale.abs_upper() * (&m / rate).pow(&m) * (-m).exp()
        })
    };
    let sum = majorant
        .terms
        .iter()
        .try_fold(Ball::zero(PREC), |sum, t| Some(sum + term(t)?))?;
    sum.is_finite().then(|| sum.upper())
}

/// A rectangle in log z. Neighbours share their edges exactly.
#[derive(Clone, Copy)]
struct Cell {
    log_radii: [f64; 2],
    angles: [f64; 2],
}

impl Cell {
    fn sides(&self) -> [f64; 2] {
        [self.log_radii, self.angles].map(|[from, to]| to - from)
    }

    fn enclosure(&self) -> CBall {
        let [inner, outer] = self.log_radii.map(|s| Ball::from_f64(s, PREC).exp());
        let [low, high] = self
            .angles
            .map(|angle| Ball::from_f64(angle, PREC).sin_cos());
        // Below π/2 the sine rises and the cosine falls.
        CBall::from_parts(
            (&inner * high.1).hull(&(&outer * low.1)),
            (inner * low.0).hull(&(outer * high.0)),
        )
    }

    fn halves(self) -> [Self; 2] {
        let split = |[from, to]: [f64; 2]| [[from, from.midpoint(to)], [from.midpoint(to), to]];
        match self.sides() {
            [along, across] if along >= across => {
                split(self.log_radii).map(|log_radii| Self { log_radii, ..self })
            }
            _ => split(self.angles).map(|angles| Self { angles, ..self }),
        }
    }
}

/// The larger of `bound` and a bound of the model on the ring, if it is analytic there.
fn cover(program: &Program, ring: Cell, mut bound: Ball, budget: &Budget) -> Option<Ball> {
    let size_at = |log_radius: f64, angle: f64| {
        let z = CBall::from_parts(
            Ball::from_f64(log_radius, PREC),
            Ball::from_f64(angle, PREC),
        )
        .exp();
        program.value(&[z]).mid().log2()
    };
    let on_axis = (0..=4).map(|k| {
        size_at(
            ring.log_radii[0] + ring.sides()[0] * f64::from(k) / 4.0,
            0.0,
        )
    });
    let mut seen = on_axis
        .filter(|size| size.is_finite())
        .fold(bound.log2(), f64::max);
    let ceiling = seen + GROWTH_BITS;
    let mut cells = vec![ring];
    for _ in 0..CELLS_PER_ANGLE {
        let Some(cell) = cells.pop() else {
            return Some(bound);
        };
        budget.spend(program.cost() as u64)?;
        let [along, across] = cell.sides();
        let value = (along <= 2.0)
            .then(|| program.analytic(&[cell.enclosure()]))
            .flatten();
        if let Some(value) = value.as_ref().map(CBall::abs_upper) {
            if value.log2() > seen + SLACK_BITS {
                seen = seen.max(size_at(cell.log_radii[0] + along / 2.0, cell.angles[1]));
            }
            if seen > ceiling {
                return None;
            }
            // Small cells buy little more, so they are allowed more slack.
            let slack = SLACK_BITS * (0.125 / along).max(1.0);
            if value.log2() <= (seen + slack).min(ceiling) {
                bound = bound.max(&value).upper();
                continue;
            }
        }
        if along.max(across) < SMALLEST_CELL {
            return None;
        }
        cells.extend(cell.halves());
    }
    None
}
