//! What one bound on a model in a sector says of its density: its sign near 0, its sign in the
//! tail, and how smooth it is between.
//!
//! All three come from one estimate. Let D be real on the axis, and analytic with
//! |D(z)| ≤ B|z|^β for 0 ≤ arg z ≤ θ, where β > −d. Integrating along the axis to wr = X and from
//! there along a ray gives |f_D(w)| ≤ B·m(β, θ)·w^(−d−β).

use std::cmp::Ordering;

use rug::Rational;

use super::kernel::{KernelBounds, normalisation};
use super::ray::Sector;
use super::work::Deadline;
use super::{Accuracy, Frequencies, Transform, absolute};
use crate::arith::{Ball, CBall};
use crate::budget::{Budget, uncounted};
use crate::formula::local::{self, Angles, Asymptotic, Order, Place};
use crate::formula::{Expr, Func, Profile, Program, Symbol, evaluate};

const PREC: u32 = 96;

/// A model that is one analytic piece, bounded in a sector and tending to 0 there.
pub(crate) struct Sectorial {
    model: Expr,
    dim: u32,
    sector: Sector,
    transform: Transform,
}

/// The density keeps this sign from one end of the spectrum to the frequency 2^octave.
#[derive(Clone, Copy, Debug)]
pub(crate) struct End {
    pub(crate) sign: Ordering,
    pub(crate) octave: i32,
}

fn real(constant: &Expr) -> Ball {
    evaluate(constant, PREC).to_real()
}

/// The least whole k with x < 2^k, or a little more.
fn octave_above(x: &Ball) -> Option<i32> {
    let k = x.abs_upper().log2().ceil().max(-1e5) + 1.0;
    (k.abs() < 1e6 && x.is_below(&Ball::power_of_two(k as i64, PREC))).then_some(k as i32)
}

fn is_even(power: &Expr) -> bool {
    (power / 2).as_int().is_some_and(|half| half >= 0)
}

/// r^α has the density μ(α)·w^(−α−d), where μ(α) = 2^α Γ((d+α)/2) / (π^(d/2) Γ(−α/2)). That
/// is 0 for α = 2k, where r^α·log(1/r) has instead −μ′(α), which ends in (−1)^k·k!/2.
pub(super) fn weight(order: &Order, d: i64) -> Option<Ball> {
    let alpha = real(&order.power);
    let common = Ball::from_int(2, PREC).pow(&alpha) * ((&alpha + d) / 2).gamma()
        / Ball::pi(PREC).pow(&Ball::ratio(d, 2, PREC));
    match (is_even(&order.power), order.logs.is_zero()) {
        (false, true) => Some(common * (-alpha / 2).recip_gamma()),
        (true, false) if order.logs == 1 => {
            let k = &order.power / 2;
            Some(common * real(&(Expr::int(-1).pow(&k) * (k + 1).gamma() / 2)))
        }
        _ => None,
    }
}

impl Sectorial {
    pub(crate) fn new(profile: &Profile, dim: u32, budget: &Budget) -> Option<Self> {
        let model = profile
            .single()
            .filter(|model| !model.has_unknown())?
            .clone();
        let program = Program::new(&model, &[Symbol::r()]);
        let sector = program
            .has_real_constants()
            .then(|| Sector::find(&model, &program, budget))??;
        Some(Self {
            model,
            dim,
            sector,
            transform: Transform::new(profile, dim),
        })
    }

    fn d(&self) -> i64 {
        self.dim.into()
    }

    fn angle(&self) -> Ball {
        Ball::from_f64(self.sector.angle, PREC)
    }

    /// The largest value of the transform's kernel, (2π)^(−d/2) J_ν(x)/x^ν.
    fn kernel_peak(&self) -> Ball {
        KernelBounds::new(self.dim).regular(&CBall::zero(PREC)) * normalisation(self.dim, PREC)
    }

    /// m(β, θ). On the ray z = X + t·e^(iθ) the kernel is at most its amplitude at X times
    /// (|z|/X)^((1−d)/2) e^(−t sin θ), and (|z|/X)^e ≤ exp(e·t/X) for e = max((d−1)/2 + β, 0).
    fn kernel_moment(&self, beta: &Ball, angle: &Ball) -> Ball {
        let (e, sine) = (
            (Ball::ratio(self.d() - 1, 2, PREC) + beta).pos().upper(),
            angle.sin(),
        );
        let x = ((&e + 1) / &sine).upper();
        let power = beta + self.d();
        let on_axis = self.kernel_peak() * x.pow(&power) / &power;
        let amplitude =
            KernelBounds::new(self.dim).amplitude_beyond(&x) * normalisation(self.dim, PREC);
        let on_ray = amplitude * x.pow(&(&power - 1)) / (sine - e / x);
        if power.is_positive() {
            (on_axis + on_ray).upper()
        } else {
            Ball::indeterminate(PREC)
        }
    }

    /// (a, M): w^d·f(w) is analytic in log w, and at most M in modulus, for |Im log w| ≤ a.
    /// Half the sector goes to the turn of w and half to the rays.
    pub(crate) fn strip(&self) -> (Ball, Ball) {
        let half = self.angle() / 2;
        let bound = self.kernel_moment(&Ball::zero(PREC), &half) * &self.sector.bound;
        (half, bound)
    }

    /// f at w = 2^(k/per_octave), for k from `first` to `last`.
    pub(crate) fn values(
        &self,
        [first, last]: [i64; 2],
        per_octave: u32,
        bits: u32,
        budget: &Budget,
    ) -> Option<Vec<Ball>> {
        let node = |k| format!("2^({k}/{per_octave})");
        let grid = Frequencies::grid(
            &node(first),
            &node(last),
            usize::try_from(last - first + 1).ok()?,
        )
        .ok()?;
        let accuracy = Accuracy {
            bits,
            radius_log2: f64::NEG_INFINITY,
        };
        let values = uncounted(|| {
            self.transform
                .all(&grid, accuracy, Deadline(budget.deadline()), &|| ())
        });
        values.into_iter().map(Result::ok).collect()
    }

    fn series(&self, place: &Place, enough: impl Fn(&Asymptotic) -> bool) -> Option<Asymptotic> {
        let angles = Angles::Between(Rational::new(), Rational::from_f64(self.sector.angle)?);
        local::asymptotic(&self.model, &Symbol::r(), (place, &angles), enough)
    }

    /// B with |C − Σ kept terms| ≤ B|x|^order on the whole sector, x the series' local variable.
    /// The kept terms' powers must lie below `order`, and all others above it.
    ///
    /// Within the radius ε the later terms and the remainder give it, and beyond ε the sector's
    /// bound and the kept terms. With ℓ = |log|x|/ε| and δ the gap in powers, each is at most
    /// ε^δ·e^(−|δ|ℓ)·(log(1/ε) + 2 + ℓ)^m, and (c + ℓ)^m e^(−|δ|ℓ) ≤ max(c, m/|δ|)^m.
    fn bound_without(&self, series: &Asymptotic, kept: usize, order: &Ball) -> Option<Ball> {
        let radius = Ball::from_rational(&series.radius, PREC);
        let size = |(monomial, scale): (&Order, Ball), before: bool| {
            let gap = real(&monomial.power) - order;
            let logs = Ball::from_rational(&monomial.logs, PREC).pos();
            let peak = (2 - radius.log()).max(&(&logs / gap.abs()));
            let fits = if before {
                gap.is_negative() && !monomial.logs.is_negative()
            } else {
                gap.is_positive()
            };
            fits.then(|| scale.abs() * radius.pow(&gap) * peak.pow(&logs))
        };
        let all = || series.terms.iter().map(|(monomial, c)| (monomial, real(c)));
        let later = all()
            .skip(kept)
            .chain(series.remainder.iter().map(|(o, size)| (o, size.clone())));
        let near = later
            .map(|term| size(term, false))
            .try_fold(Ball::zero(PREC), |sum, t| Some(sum + t?))?;
        let whole = &self.sector.bound / radius.pow(order);
        let far = all()
            .take(kept)
            .map(|term| size(term, true))
            .try_fold(whole, |sum, t| Some(sum + t?))?;
        order.is_positive().then(|| near.max(&far).upper())
    }

    /// The sign of the tail, from the first term at the origin that is not an even power.
    pub(crate) fn tail(&self) -> Option<End> {
        let is_rough = |order: &Order| !is_even(&order.power) || !order.logs.is_zero();
        // The leading rough term, and the power of the next thing that is rough or unknown.
        let pick = |series: &Asymptotic| {
            let lead = series.terms.iter().position(|(order, _)| is_rough(order))?;
            let orders = series.terms[lead + 1..].iter().map(|(order, _)| order);
            let next = orders.clone().find(|order| is_rough(order));
            let next = next.or(series.remainder.as_ref().map(|(order, _)| order))?;
            let ends_early = next.power == series.terms[lead].0.power
                || is_even(&next.power) && orders.count() == 0 && !is_rough(next);
            (!ends_early).then(|| (lead, next.power.clone()))
        };
        let series = self.series(&Place::origin(), |series| pick(series).is_some())?;
        let (lead, next) = pick(&series)?;
        let (order, coefficient) = &series.terms[lead];
        let gap = Func::Min.of([
            (next - &order.power) * Expr::ratio(13, 16),
            Expr::ratio(29, 16),
        ]);
        let beta = real(&(&order.power + &gap));
        let kept = series
            .terms
            .iter()
            .take_while(|(order, _)| real(&order.power).is_below(&beta))
            .count();
        let leading = weight(order, self.d())? * real(coefficient);
        let error =
            self.bound_without(&series, kept, &beta)? * self.kernel_moment(&beta, &self.angle());
        let octave = octave_above(&(error / leading.abs()).pow(&real(&gap).recip()))?;
        Some(End {
            sign: if leading.is_positive() {
                Ordering::Greater
            } else {
                Ordering::Less
            },
            octave,
        })
    }

    /// The sign next to w = 0.
    pub(crate) fn head(&self, budget: &Budget) -> Option<End> {
        let (value, reach) = self
            .integrable_head(budget)
            .or_else(|| self.singular_head())?;
        let sign = if value.is_positive() {
            Ordering::Greater
        } else {
            Ordering::Less
        };
        (!value.contains_zero()).then(|| {
            Some(End {
                sign,
                octave: -octave_above(&reach.recip())?,
            })
        })?
    }

    /// f(0), and how far |f(w) − f(0)| stays below its size. The kernel falls from its peak by a
    /// share of at most min(2, x²/2d) ≤ 2(x²/4d)^(η/2), for 0 < η ≤ 2.
    fn integrable_head(&self, budget: &Budget) -> Option<(Ball, Ball)> {
        let far = local::majorant(&self.model, &Symbol::r(), &Place::Infinity, &Angles::axis())?;
        let slowest = far
            .terms
            .iter()
            .filter(|term| term.decay.is_none())
            .map(|term| &term.power)
            .min();
        let eta = slowest.map_or(Rational::from(2), |p| {
            ((p.clone() - self.dim) * 3u32 / 4u32).min(2.into())
        });
        let eta = Some(Ball::from_rational(&eta, PREC)).filter(Ball::is_positive)?;
        let (start, power) = (
            Ball::from_rational(&far.radius, PREC).recip(),
            &eta + self.d(),
        );
        // ∫ |C| r^(d−1+η) dr, by the sector's bound up to `start` and the majorant beyond.
        let moment = &self.sector.bound * start.pow(&power) / &power
            + absolute::beyond(&far, &start, &power);
        let accuracy = Accuracy {
            bits: 8,
            radius_log2: moment.log2() - 400.0 - f64::from(self.dim) * 16.0,
        };
        let at_zero = uncounted(|| self.transform.at(&Expr::int(0), accuracy, budget)).ok()?;
        let share = at_zero.abs_lower() / (self.kernel_peak() * moment * 2);
        Some((
            at_zero,
            share.pow(&eta.recip()) * Ball::from_int(4 * self.d(), PREC).sqrt(),
        ))
    }

    /// For C ~ c·r^−γ with γ < d: the coefficient of w^(γ−d) in f, and how far it dominates.
    fn singular_head(&self) -> Option<(Ball, Ball)> {
        let series = self.series(&Place::Infinity, |series| !series.terms.is_empty())?;
        let (order, coefficient) = series
            .terms
            .first()
            .filter(|(order, _)| order.logs.is_zero())?;
        let next = series
            .terms
            .get(1)
            .map(|term| &term.0)
            .or(series.remainder.as_ref().map(|rest| &rest.0))?;
        let gap = (Func::Min.of([next.power.clone(), Expr::int(self.d())]) - &order.power)
            * Expr::ratio(13, 16);
        let (gap, decay) = (
            Some(real(&gap)).filter(Ball::is_positive)?,
            real(&(&order.power + gap)),
        );
        let leading = weight(&Order::of(-&order.power), self.d())? * real(coefficient);
        let error =
            self.bound_without(&series, 1, &decay)? * self.kernel_moment(&-decay, &self.angle());
        let reach = (leading.abs_lower() / error).pow(&gap.recip());
        Some((leading, reach))
    }
}
