//! Certified zeros and the global minimum of an isotropic model on r ≥ 0.

use super::period::repeats_from;
use crate::arith::Ball;
use crate::budget::Budget;
use crate::formula::local::Place;
use crate::formula::{Expr, Func, Node, Piece, Program, Symbol, evaluate};
use crate::proof::Enclosures;
use crate::proof::curve::{CELLS, Cell, Curve, PREC, Signs, Zero, log_ratio, margin, sign_of};

/// Places are refined to this many bits, a little over 36 digits.
const BITS: u32 = 120;

/// The isolated zeros on 0 < r < `below`, in order. `None` where there may be infinitely many, or
/// one at which the slope vanishes too.
pub(crate) fn zeros(curve: &Curve, below: Option<&Expr>) -> Option<Vec<Ball>> {
    let zero = Expr::int(0);
    Some(
        curve
            .signs(&zero, &zero, below)?
            .zeros
            .into_iter()
            .map(refine)
            .collect(),
    )
}

pub(super) fn refine(zero: Zero) -> Ball {
    match zero {
        Zero::AtBreakpoint(at) => evaluate(&at, PREC).re(),
        Zero::Simple(function, cell) => newton(&function, 0, cell).ball(),
    }
}

/// Narrows a cell in which the derivative of this `order` is monotone and changes sign. The zero
/// lies on one side of the midpoint m, and in m − g(m)/g′(cell).
fn newton(function: &Enclosures, order: usize, mut cell: Cell) -> Cell {
    let at = |x: &Ball| {
        function
            .coefficients(x, order + 1)
            .map(|mut all| all.swap_remove(order))
    };
    let first = at(&cell.lo).as_ref().and_then(sign_of);
    for _ in 0..4 * PREC {
        let mid = (&cell.lo + &cell.hi).mul_2exp(-1).mid();
        let (Some(value), false) = (at(&mid), cell.is_within(BITS)) else {
            break;
        };
        let slope = cell
            .ranges(function)
            .map(|ranges| &ranges[order + 1] * (order as i64 + 1));
        let image = slope
            .map(|slope| &mid - &value / slope)
            .filter(Ball::is_finite);
        match sign_of(&value).zip(first) {
            Some((sign, first)) if sign == first => cell.lo = mid,
            Some(_) => cell.hi = mid,
            None if image.is_none() => break,
            None => {}
        }
        if let Some(image) = image {
            cell = Cell {
                lo: cell.lo.max(&image.lower()),
                hi: cell.hi.min(&image.upper()),
            };
        }
    }
    cell
}

/// The derivative in r. The terms of (r^ν·K_ν)′ nearly cancel, which no enclosure sees, and
/// K_(ν+1) = K_(ν−1) + (2ν/x)·K_ν leaves just one.
pub(super) fn slope(value: &Expr) -> Expr {
    let plain = value.diff(&Symbol::r());
    let mut lowered = plain.clone();
    value.visit(&mut |part| {
        if let Node::Call(Func::BesselK, args) = part.node()
            && args[1].is_positive()
        {
            let shifted = |by: i64| Func::BesselK.of([&args[0] + by, args[1].clone()]);
            let sum = shifted(-1) + part * &args[0] * 2 / &args[1];
            lowered = lowered.replace(&shifted(1), &sum).expand();
        }
    });
    if lowered.size() < plain.size() {
        lowered
    } else {
        plain
    }
}

/// The least value of a model, and an interval that holds a place where it is taken.
#[derive(Clone, Debug)]
pub(crate) struct Minimum {
    pub(crate) at: Ball,
    pub(crate) value: Ball,
    /// The value exactly, where the place is 0 or a breakpoint.
    pub(crate) exact: Option<Expr>,
}

impl Minimum {
    /// The value at an exact place.
    pub(super) fn exactly(at: &Expr, value: Expr) -> Self {
        Self {
            at: evaluate(at, PREC).re(),
            value: evaluate(&value, PREC).re(),
            exact: Some(value),
        }
    }

    /// The lower of two; where that cannot be told, one that holds both.
    fn least(self, other: Self) -> Self {
        let tied = self.exact.is_some() && self.exact == other.exact;
        if tied || self.value.is_at_most(&other.value) {
            return self;
        }
        Self {
            at: self.at.hull(&other.at),
            value: self.value.min(&other.value),
            exact: None,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Lowest {
    /// With a nugget, a minimum at 0 is that of the limit C(0+).
    At(Minimum),
    /// The model has no minimum: it stays above this limit, which it nears far away.
    Limit(Ball),
}

/// A distance at which the model is low, from a geometric grid and `steps` of golden section.
/// It is a guess.
pub(crate) fn low_point(model: &Expr, steps: u32, prec: u32) -> Ball {
    let program = Program::new(model, &[Symbol::r()]);
    let value = |r: &Ball| program.value(&[r.into()]).re();
    let node = |k: i32| {
        Ball::from_f64(f64::from(2 + k.rem_euclid(2)), prec)
            .mul_2exp(i64::from(k.div_euclid(2)) - 1)
    };
    let grid = (-24..36)
        .map(|k| (k, value(&node(k))))
        .filter(|(_, value)| value.is_finite());
    let best = grid.reduce(|best, next| if next.1.is_below(&best.1) { next } else { best });
    let Some((k, mut lowest)) = best else {
        return node(0);
    };
    let (mut near, mut at, mut far) = (node(k - 1), node(k), node(k + 1));
    for _ in 0..steps {
        if (&far - &at).abs().is_below(&(&near - &at).abs()) {
            std::mem::swap(&mut near, &mut far);
        }
        let probe = (&at + (&far - &at) * Ball::ratio(391, 1024, prec))
            .rounded(96)
            .mid()
            .with_prec(prec);
        match value(&probe) {
            own if own.is_below(&lowest) => (near, at, lowest) = (at, probe, own),
            _ => far = probe,
        }
    }
    at
}

/// Branch and bound. A least value is taken at 0, at a breakpoint or where the slope vanishes, so
/// a cell goes once it is monotone, or above a value that the model is known to take.
struct Search<'a> {
    budget: &'a Budget,
    ceiling: Ball,
    candidates: Vec<Minimum>,
}

impl Search<'_> {
    fn consider(&mut self, at: Ball, value: Ball) {
        self.add(Minimum {
            at,
            value,
            exact: None,
        });
    }

    fn add(&mut self, candidate: Minimum) {
        self.lower_ceiling(&candidate.value);
        self.candidates.push(candidate);
    }

    fn lower_ceiling(&mut self, taken: &Ball) {
        if taken.upper().is_below(&self.ceiling) {
            self.ceiling = taken.upper();
        }
    }

    /// Gives the limit at infinity, if the piece ends by falling towards it.
    fn piece(&mut self, piece: &Piece) -> Option<Option<Ball>> {
        let slope = slope(&piece.value);
        if slope.vanishes() {
            return Some(None);
        }
        let far = || Some(Some(evaluate(&piece.limit(&Place::Infinity)?, PREC).re()));
        // The zeros of a slope with two terms take far fewer cells than a search.
        let mut signs = Signs::until(self.budget.deadline());
        if log_ratio(&slope).is_some()
            && signs
                .scan(&Piece {
                    value: slope.clone(),
                    ..piece.clone()
                })
                .is_some()
        {
            let function = Enclosures::of_distance(&piece.value);
            for at in signs.zeros.into_iter().map(refine) {
                let value = function.value(&at.mid())
                    + (&at - at.mid()) * &function.coefficients(&at, 2)?[1];
                self.consider(at, value);
            }
            return if signs.ends_negative && piece.to.is_none() {
                far()
            } else {
                Some(None)
            };
        }
        let [start, end] = piece.ends();
        let high_tail = || {
            let ceiling = self.ceiling.rounded(32).upper().mid_rational()?;
            margin(&(&piece.value - Expr::from(ceiling)), &end).filter(|(sign, _)| sign.is_gt())
        };
        let (hi, limit) = match piece.to.is_none().then(high_tail).flatten() {
            Some((_, hi)) => (hi, None),
            None => match margin(&slope, &end)? {
                (sign, hi) if sign.is_lt() && piece.to.is_none() => (hi, far()?),
                (_, hi) => (hi, None),
            },
        };
        let (_, lo) = margin(&slope, &start)?;
        if lo.is_below(&hi) {
            self.cells(&Enclosures::of_distance(&piece.value), Cell { lo, hi })?;
        }
        Some(limit)
    }

    fn cells(&mut self, function: &Enclosures, whole: Cell) -> Option<()> {
        let mut pending = std::collections::VecDeque::from([whole]);
        for _ in 0..CELLS {
            let Some(cell) = pending.pop_front() else {
                return Some(());
            };
            self.budget.spend(1)?;
            let direct = function.value(&cell.ball());
            if self.ceiling.is_below(&direct) {
                continue;
            }
            let slope_at = |x: &Ball| sign_of(&function.coefficients(x, 2)?[1]);
            let ends = || Some((slope_at(&cell.lo)?, slope_at(&cell.hi)?));
            let ranges = cell.ranges(function);
            if let Some([value, slope, curvature]) = &ranges {
                if self.ceiling.is_below(value) || !slope.contains_zero() || curvature.is_negative()
                {
                    continue;
                }
                if let Some((left, right)) = curvature.is_positive().then(ends).flatten() {
                    if left != right {
                        let cell = newton(function, 1, cell);
                        self.consider(cell.ball(), cell.ranges(function)?[0].clone());
                    }
                    continue;
                }
            }
            if cell.is_within(BITS) {
                let value = ranges.map_or(direct, |[value, ..]| value);
                self.consider(cell.ball(), Some(value).filter(Ball::is_finite)?);
                continue;
            }
            self.lower_ceiling(&function.value(&cell.ball().mid()));
            pending.extend(cell.halves());
        }
        None
    }
}

/// The global minimum. `None` where it is not settled, as for waves of unrelated lengths.
pub(crate) fn minimum(curve: &Curve) -> Option<Lowest> {
    minimum_within(curve, &[], &Budget::new(u64::MAX, None))
}

/// As [`minimum`], given some positive distances at which the model may be low.
pub(super) fn minimum_within(curve: &Curve, hints: &[Ball], budget: &Budget) -> Option<Lowest> {
    let profile = curve.profile();
    let origin = Minimum::exactly(&Expr::int(0), profile.sill()?.clone());
    let mut search = Search {
        budget,
        ceiling: origin.value.upper(),
        candidates: vec![origin],
    };
    let function = Enclosures::of_distance(&profile.expr);
    for hint in hints.iter().chain([&low_point(&profile.expr, 8, 64)]) {
        search.lower_ceiling(&function.value(&hint.with_prec(PREC)));
    }
    // A periodic tail takes no value that it has not taken by the end of its first period.
    let mut pieces = profile.pieces.clone();
    let tail = pieces.last_mut()?;
    tail.to = repeats_from(tail);
    for end in pieces.iter().filter_map(|piece| piece.to.as_ref()) {
        search.add(Minimum::exactly(end, curve.at(end)?));
    }
    let mut limit = None;
    for piece in &pieces {
        limit = search.piece(piece)?;
    }
    let Search {
        ceiling,
        mut candidates,
        ..
    } = search;
    candidates.retain(|own| !ceiling.is_below(&own.value));
    let least = candidates.into_iter().reduce(Minimum::least);
    match (least, limit) {
        (least, Some(limit))
            if least
                .as_ref()
                .is_none_or(|least| limit.is_below(&least.value)) =>
        {
            Some(Lowest::Limit(limit))
        }
        (Some(least), limit)
            if limit
                .as_ref()
                .is_none_or(|limit| least.value.is_at_most(limit)) =>
        {
            Some(Lowest::At(least))
        }
        _ => None,
    }
}

/// The least value of any isotropic correlation in `dim` dimensions: that of the kernel
/// Γ(d/2)·(2/r)^ν·J_ν(r), ν = d/2 − 1. Its extrema shrink (Sonin), so it is least at the first,
/// which is the first zero of J_(d/2). That lies beyond d/2, and zeros are 3 or more apart.
pub(crate) fn bessel_bound(dim: u32) -> Ball {
    let prec = 2 * PREC + 2 * dim;
    let order = Ball::ratio(dim.into(), 2, prec);
    let mut zero = order.clone();
    let mut step = Ball::one(prec);
    while (&zero + &step).bessel_j(&order).is_positive() {
        zero += &step;
    }
    for _ in 0..BITS + 16 {
        step = step.mul_2exp(-1);
        match sign_of(&(&zero + &step).bessel_j(&order)) {
            Some(sign) if sign.is_gt() => zero += &step,
            Some(_) => {}
            None => return Ball::indeterminate(prec),
        }
    }
    // The kernel is a mean of cosines, so its slope is at most 1.
    let nu = &order - 1;
    (order.gamma() * (zero.recip() * 2).pow(&nu) * zero.bessel_j(&nu)).add_error(&step)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Formula;

    fn curve(model: &str) -> Curve {
        Curve::of(&Formula::parse(model).unwrap().model(1).unwrap()).unwrap()
    }

    fn assert_is(found: &Ball, exact: &str) {
        let exact = evaluate(&Expr::constant(exact).unwrap(), PREC).re();
        assert!(
            found.overlaps(&exact) && found.radius_log2() < exact.log2().max(-10.0) - 100.0,
            "{found:?}"
        );
    }

    #[test]
    fn minima_match_calculus() {
        for (model, at, value) in [
            ("(1 - r)*exp(-r)", "2", "-exp(-2)"),
            ("(1 - r^2)/(1 + r^2)^2", "sqrt(3)", "-1/8"),
            (
                "exp(-r/10)*cos(r)",
                "pi - atan(1/10)",
                "-exp((atan(1/10) - pi)/10)/sqrt(1.01)",
            ),
            ("(1 - 3*r)*pos(1 - r)", "2/3", "-1/3"),
            ("(1 - sqrt(r))*exp(-sqrt(r))", "4", "-exp(-2)"),
            ("abs(r - sqrt(2)) - 1", "sqrt(2)", "-1"),
            ("nugget(r) + (1 - r/1e8)*exp(-r/1e8)", "2e8", "-exp(-2)"),
        ] {
            let Some(Lowest::At(found)) = minimum(&curve(model)) else {
                panic!("{model}")
            };
            assert_is(&found.at, at);
            assert_is(&found.value, value);
        }
    }

    #[test]
    fn a_dip_that_no_grid_sees_is_found() {
        let model = curve("(1 - r)*exp(-r) - 1/(1 + 1e12*(r - 7.3)^2)");
        let Some(Lowest::At(found)) = minimum(&model) else {
            panic!()
        };
        assert!((found.at.to_f64() - 7.3).abs() < 1e-12);
        assert!((found.value.to_f64() + 1.0 + 6.3 * (-7.3f64).exp()).abs() < 1e-12);
    }

    #[test]
    fn a_falling_model_has_no_minimum() {
        let Some(Lowest::Limit(limit)) = minimum(&curve("1/3 + exp(-r)")) else {
            panic!()
        };
        assert_is(&limit, "1/3");
    }

    #[test]
    fn zeros_match_algebra() {
        for (model, exact) in [
            (
                "2*exp(-r^2) - exp(-0.999999*r^2)",
                &["1000*sqrt(log(2))"][..],
            ),
            ("(1 - r)*(1.000000001 - r)*exp(-r)", &["1", "1.000000001"]),
            ("(1 - 3*r)*pos(1 - r)^2", &["1/3"]),
            ("abs(r - 2)*exp(-r)", &["2"]),
            ("2*exp(-r) - exp(-2*r)", &[]),
        ] {
            let found = zeros(&curve(model), None).expect(model);
            assert_eq!(found.len(), exact.len(), "{model}");
            found
                .iter()
                .zip(exact)
                .for_each(|(found, exact)| assert_is(found, exact));
        }
        assert!(zeros(&curve("sin(r)/r"), None).is_none());
        assert_is(
            &zeros(&curve("sin(r)/r"), Some(&Expr::int(10))).unwrap()[2],
            "3*pi",
        );
    }

    #[test]
    fn the_bessel_bound_is_the_kernels_minimum() {
        assert_is(&bessel_bound(1), "-1");
        for (dim, kernel) in [
            (2, "besselj(0, r)"),
            (3, "sin(r)/r"),
            (4, "2*besselj(1, r)/r"),
        ] {
            let Some(Lowest::At(found)) = minimum(&curve(kernel)) else {
                panic!("{kernel}")
            };
            assert!(found.value.overlaps(&bessel_bound(dim)) && found.value.accuracy_bits() > 100);
        }
    }
}
