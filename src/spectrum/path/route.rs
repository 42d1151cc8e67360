//! The route through one piece of the model at one frequency: its ends, the stretch that follows
//! the axis, and the waves that leave it.

use std::f64::consts::LN_2;

use rug::Rational;

use super::Failure;
use super::analysis::{Analysis, End, Wave};
use super::ends::Zone;
use super::lift::{Exit, Lift};
use super::scale::{Constant, ROUGH, exp2, log2, rough};
use super::segment::{Integrand, Line};
use super::sum::Sum;
use super::weight::{Bessel, Kernels, Weight};
use crate::arith::Ball;
use crate::formula::Expr;

pub(super) struct Route<'a> {
    piece: &'a Analysis,
    kernels: &'a Kernels,
    w: &'a Constant,
    /// The weight of the whole model on the axis.
    plain: Weight<'a>,
    /// About log₂ of the highest frequency, the kernel's or a wave's.
    fastest_log2: f64,
}

impl<'a> Route<'a> {
    pub(super) fn new(piece: &'a Analysis, kernels: &'a Kernels, w: &'a Constant) -> Self {
        let frequencies = piece
            .waves
            .waves
            .iter()
            .map(|wave| Constant::new(wave.frequency.clone()));
        let fastest_log2 = frequencies.map(|b| b.log2()).fold(w.log2(), f64::max);
        let plain = Weight::new(kernels, Bessel::J, w, &Expr::int(0));
        Self {
            piece,
            kernels,
            w,
            plain,
            fastest_log2,
        }
    }

    fn whole(&self) -> Integrand<'_> {
        Integrand {
            model: &self.piece.whole.program,
            weight: &self.plain,
            anchor: None,
        }
    }

    /// Adds the integral over the piece.
    pub(super) fn integrate(&self, sum: &mut Sum) -> Result<(), Failure> {
        let (start, end) = (&self.piece.start, self.piece.end.as_ref());
        let length_log2 = end.map_or(f64::INFINITY, |end| {
            Constant::new(&end.point - &start.point).log2()
        });
        let reach = exp2((length_log2 - 2.0).min(-self.fastest_log2).min(0.0).floor());
        let from = self.step_inside(start, &reach, sum)?;
        let to = match end {
            Some(end) => Some(self.step_inside(end, &reach, sum)?),
            None => self.truncate(&from, sum),
        };
        self.cross(&from, to.as_ref(), sum)
    }

    /// Adds the integral between an end and a rational point within `reach` of it, the result.
    fn step_inside(&self, end: &End, reach: &Rational, sum: &mut Sum) -> Result<Rational, Failure> {
        let Some(local) = &end.singular else {
            return self.rational_near(&end.point, sum);
        };
        let point = Constant::new(end.point.clone());
        let anchor = (!end.point.is_zero()).then_some((&point, end.side));
        let integrand = Integrand {
            model: &local.program,
            weight: &self.plain,
            anchor,
        };
        let zone = |majorant| Zone {
            integrand: &integrand,
            majorant,
            at_infinity: false,
        };
        let spiral = local.on_spiral().map(zone);
        let step =
            if let Some((step, zone)) = spiral.and_then(|z| Some((z.spiral_start(reach)?, z))) {
                zone.spiral(&step, sum)?;
                step
            } else {
                let mut cut = Rational::new();
                if let Some(zone) = local.on_axis().map(zone) {
                    cut = zone
                        .cut(reach, sum)
                        .ok_or_else(|| end.divergence(self.kernels.dim))?;
                    sum.add_bound(&zone.remainder(&rough(&cut)));
                }
                integrand.integrate(Line::Axis, &cut, reach, sum)?;
                reach.clone()
            };
        self.rational_near(&(&end.point + Expr::from(step) * end.side), sum)
    }

    /// A rational so near to the point that the integral between them, which is added, is negligible.
    fn rational_near(&self, point: &Expr, sum: &mut Sum) -> Result<Rational, Failure> {
        if let Some(rational) = point.as_rational() {
            return Ok(rational.clone());
        }
        let constant = Constant::new(point.clone());
        for doublings in 2..12 {
            let around = constant.at(ROUGH << doublings);
            let sliver = self.whole().bound((&around).into()) * around.radius();
            if let Some(middle) = around.mid_rational().filter(|_| sum.is_negligible(&sliver)) {
                sum.add_bound(&sliver);
                return Ok(middle);
            }
        }
        Err(Failure::Unbounded(format!(
            "the formula could not be bounded near r = {point}"
        )))
    }

    /// Adds the tail and returns where it begins, if it is negligible after a few oscillations.
    fn truncate(&self, from: &Rational, sum: &mut Sum) -> Option<Rational> {
        let majorant = self.piece.whole.on_axis()?;
        let fast = majorant.terms.iter().all(|term| term.decay.is_some());
        let zone = Zone {
            integrand: &self.whole(),
            majorant,
            at_infinity: true,
        };
        let cut = fast.then(|| zone.cut(&nearest_infinity(from), sum))??;
        let remainder = zone.remainder(&rough(&cut));
        let to = cut.recip();
        let radians = (log2(&Rational::from(&to - from)) + self.fastest_log2).exp2();
        (sum.is_negligible(&remainder) && radians < 2.0 * self.detour(&to, sum)).then(|| {
            sum.add_bound(&remainder);
            to
        })
    }

    /// About how many radians along the axis cost as much as a lift of the path near `place`. A
    /// third of it is where H's expansion at infinity takes over.
    fn detour(&self, place: &Rational, sum: &Sum) -> f64 {
        let size = self.whole().bound(rough(place).into()) * rough(place);
        let bits = Some(size.log2() - sum.allowance()).filter(|bits| bits.is_finite());
        3.0 * (f64::from(self.kernels.dim) / 2.0 + 16.0 + bits.unwrap_or(0.0).max(0.0) * LN_2 / 2.0)
    }

    /// Where an oscillation of this frequency has gone far enough past `from` to leave the axis,
    /// with the detour there. `None` if the stretch ends too soon for that to pay.
    fn departure(
        &self,
        frequency_log2: f64,
        from: &Rational,
        to: Option<&Rational>,
        sum: &Sum,
    ) -> Option<(Rational, f64)> {
        if frequency_log2 == f64::NEG_INFINITY {
            return None;
        }
        let within = |place: Rational| {
            to.into_iter()
                .fold(place.max(from.clone()), |a, b| a.min(b.clone()))
        };
        let place = |detour: f64| within(exp2((detour / 3.0).log2() - frequency_log2));
        let detour = self.detour(&place(f64::from(self.kernels.dim) + 3.0), sum);
        let start = place(detour);
        let radians = |to| (log2(&Rational::from(to - &start)) + frequency_log2).exp2();
        to.is_none_or(|to| radians(to) > detour)
            .then_some((start, detour))
    }

    /// Adds the integral between two points inside the piece, or from one to infinity.
    fn cross(&self, from: &Rational, to: Option<&Rational>, sum: &mut Sum) -> Result<(), Failure> {
        let gap = rough(&exp2((2.0 - self.fastest_log2).min(64.0)));
        let poles = self
            .piece
            .waves
            .poles
            .iter()
            .map(|pole| Constant::new(pole.clone()).at(ROUGH) + &gap);
        let clear = poles
            .filter_map(|pole| pole.upper().mid_rational())
            .fold(from.clone(), Ord::max);
        let (split, detour) = match (self.departure(self.fastest_log2, &clear, to, sum), to) {
            (Some(departure), _) => departure,
            (None, Some(to)) => return self.whole().integrate(Line::Axis, from, to, sum),
            (None, None) => (clear.max(1.into()), 0.0),
        };
        self.whole().integrate(Line::Axis, from, &split, sum)?;
        let outgoing = self.departure(self.w.log2(), &split, to, sum);
        for wave in &self.piece.waves.waves {
            let turn = outgoing.as_ref().map(|(turn, _)| turn);
            if turn != Some(&split) {
                self.follow(wave, Bessel::J, &split, turn.or(to), detour, sum)?;
            }
            if let Some((turn, detour)) = &outgoing {
                self.follow(wave, Bessel::H, turn, to, *detour, sum)?;
            }
        }
        Ok(())
    }

    /// Adds the real part of the integral of one wave.
    fn follow(
        &self,
        wave: &Wave,
        bessel: Bessel,
        from: &Rational,
        to: Option<&Rational>,
        detour: f64,
        sum: &mut Sum,
    ) -> Result<(), Failure> {
        let weight = Weight::new(self.kernels, bessel, self.w, &wave.frequency);
        let integrand = Integrand {
            model: &wave.amplitude.program,
            weight: &weight,
            anchor: None,
        };
        let lift = weight.fall().map(|fall| Lift {
            integrand: &integrand,
            fall,
            detour,
        });
        let stretch = |from: &Rational, to: &Rational, sum: &mut Sum| match &lift {
            Some(lift) => lift.integrate(
                from,
                &Exit {
                    x: to.clone(),
                    height: Rational::new(),
                },
                sum,
            ),
            None => integrand.integrate(Line::Axis, from, to, sum),
        };
        if let Some(to) = to {
            return stretch(from, to, sum);
        }
        if let Some(lift) = &lift
            && let Some((majorant, slope)) = wave.amplitude.in_sector(lift.fall.side)
            && let Some(exit) = lift.leave(from, majorant, slope, sum)
        {
            return lift.integrate(from, &exit, sum);
        }
        let zone = |majorant| Zone {
            integrand: &integrand,
            majorant,
            at_infinity: true,
        };
        if weight.is_power()
            && let Some(zone) = wave.amplitude.on_spiral().map(zone)
            && let Some(start) = zone.spiral_start(&nearest_infinity(from))
        {
            stretch(from, &start.clone().recip(), sum)?;
            return zone.spiral(&start, sum);
        }
        let diverges = || wave.divergence(&self.w.exact, self.kernels.dim);
        let zone = wave.amplitude.on_axis().map(zone).ok_or_else(diverges)?;
        let to = zone
            .cut(&nearest_infinity(from), sum)
            .ok_or_else(diverges)?
            .recip();
        march(&zone, from, &to, stretch, sum)
    }
}

/// The local variable 1/r at a point, or at 1 for the origin.
fn nearest_infinity(r: &Rational) -> Rational {
    if r.is_zero() {
        1.into()
    } else {
        r.clone().recip()
    }
}

/// Adds the integral from `from` to infinity in growing stretches, and bounds it beyond `to`, or
/// beyond the last stretch that the budget paid for.
fn march(
    zone: &Zone,
    from: &Rational,
    to: &Rational,
    stretch: impl Fn(&Rational, &Rational, &mut Sum) -> Result<(), Failure>,
    sum: &mut Sum,
) -> Result<(), Failure> {
    let tail = |r: &Rational| match r.clone().recip() {
        x if x <= zone.majorant.radius => zone.remainder(&rough(&x)),
        _ => Ball::indeterminate(ROUGH),
    };
    let mut reached = from.clone();
    while reached < *to {
        let next = Rational::from(&reached * 3).min(to.clone());
        let (before, rest) = (sum.total.clone(), tail(&reached));
        let outcome = stretch(&reached, &next, sum);
        if sum.is_exhausted() && rest.is_finite() {
            sum.total = before;
            break;
        }
        outcome?;
        reached = next;
    }
    sum.add_bound(&tail(&reached));
    Ok(())
}
