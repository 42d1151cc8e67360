//! The route through one piece of the model at one frequency: its ends, the stretch that follows
//! the axis, and the waves that leave it.

use std::f64::consts::LN_2;

use rug::Rational;

use super::Failure;
use super::analysis::{Analysis, End, Function, Waves};
use super::ends::Zone;
use super::lift::{Exit, Lift};
use super::periodic::Periodic;
use super::scale::{Constant, ROUGH, exp2, log2, rough};
use super::segment::{Integrand, Line};
use super::sum::Sum;
use super::weight::{Bessel, Kernels, Weight};
use crate::arith::{Ball, CBall};
use crate::formula::Expr;

/// coefficient·amplitude(r)·exp(i·frequency·r).
struct Term<'a> {
    frequency: Expr,
    amplitude: &'a Function,
    coefficient: Option<CBall>,
}

fn terms_of(waves: &Waves) -> Vec<Term<'_>> {
    waves
        .waves
        .iter()
        .map(|wave| Term {
            frequency: wave.frequency.clone(),
            amplitude: &wave.amplitude,
            coefficient: None,
        })
        .collect()
}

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
        let fastest_log2 = piece.waves.fastest_log2.max(w.log2());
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
        Integrand::new(&self.piece.whole, &self.plain, None)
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
        let integrand = Integrand::new(local, &self.plain, anchor);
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
        let periodic = self
            .piece
            .modulated()
            .into_iter()
            .flat_map(|modulated| &modulated.terms);
        let fastest_log2 = periodic
            .map(Periodic::frequency_log2)
            .fold(self.fastest_log2, f64::max);
        let radians = (log2(&Rational::from(&to - from)) + fastest_log2).exp2();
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
        let bits = 1.05 * bits.unwrap_or(0.0).max(0.0) + 72.0;
        3.0 * (0.6 * f64::from(self.kernels.dim) + bits * LN_2 / 2.0)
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

    /// Adds the integral between two points inside the piece, or from one to infinity. The model
    /// stays whole until it is clear of the poles that splitting it into waves would bring.
    fn cross(&self, from: &Rational, to: Option<&Rational>, sum: &mut Sum) -> Result<(), Failure> {
        let harmonics = if to.is_none() {
            self.harmonics(from, sum)
        } else {
            None
        };
        let (clear, terms) = harmonics.unwrap_or_else(|| {
            (
                self.piece.waves.clear_from(from),
                terms_of(&self.piece.waves),
            )
        });
        let clear = to.into_iter().cloned().fold(clear, Ord::min);
        if clear > *from {
            self.cross_as(&terms_of(&self.piece.unsplit), from, Some(&clear), sum)?;
        }
        self.cross_as(&terms, &clear, to, sum)
    }

    /// Where periodic factors outlast many periods: a point, and waves that stand for the model
    /// beyond it. The bound on their difference is added.
    fn harmonics(&self, from: &Rational, sum: &mut Sum) -> Option<(Rational, Vec<Term<'a>>)> {
        const MANY_RADIANS_LOG2: f64 = 12.0;
        let modulated = self.piece.modulated()?;
        let (mut clear, mut terms) = (modulated.rest.clear_from(from), terms_of(&modulated.rest));
        let (mut lasting, mut difference) = (false, Ball::zero(ROUGH));
        for periodic in &modulated.terms {
            let integrand = Integrand::new(&periodic.envelope, &self.plain, None);
            let zone = Zone {
                integrand: &integrand,
                majorant: periodic.envelope.on_axis()?,
                at_infinity: true,
            };
            clear = periodic
                .waves
                .clear_from(&clear)
                .max(zone.majorant.radius.clone().recip());
            lasting |= periodic.frequency_log2() - log2(&zone.cut(&zone.majorant.radius, sum)?)
                > MANY_RADIANS_LOG2;
            let mut mass = zone.remainder(&rough(&clear).recip());
            // A slow exponential gives no bound at first: a box does, up to where it takes hold.
            let mut reached = clear.clone();
            let mut boxes = Ball::zero(ROUGH);
            while !mass.is_finite() && log2(&reached) < 1024.0 {
                let next = Rational::from(&reached * 2);
                boxes += integrand.crude(Line::Axis, &reached, &next);
                mass = zone.remainder(&rough(&next).recip()) + &boxes;
                reached = next;
            }
            let (coefficients, error) = periodic.harmonics(sum.allowance() - mass.log2())?;
            difference += error * mass;
            let last = coefficients.len() as i64 - 1;
            for k in -last..=last {
                let c = &coefficients[k.unsigned_abs() as usize];
                let waves = periodic.waves.waves.iter().filter(|_| !c.is_zero());
                terms.extend(waves.map(|wave| Term {
                    frequency: &wave.frequency + &periodic.frequency * k,
                    amplitude: &wave.amplitude,
                    coefficient: Some(if k < 0 { c.conj() } else { c.clone() }),
                }));
            }
        }
        lasting.then(|| {
            sum.add_bound(&difference);
            (clear, terms)
        })
    }

    /// Follows the axis with the whole model, then each wave with J and at last with H.
    fn cross_as(
        &self,
        terms: &[Term],
        from: &Rational,
        to: Option<&Rational>,
        sum: &mut Sum,
    ) -> Result<(), Failure> {
        let frequencies = terms
            .iter()
            .map(|term| Constant::new(term.frequency.clone()).log2());
        let fastest_log2 = frequencies.fold(self.w.log2(), f64::max);
        let (split, detour) = match (self.departure(fastest_log2, from, to, sum), to) {
            (Some(departure), _) => departure,
            (None, Some(to)) => return self.whole().integrate(Line::Axis, from, to, sum),
            (None, None) => (from.clone().max(1.into()), 0.0),
        };
        self.whole().integrate(Line::Axis, from, &split, sum)?;
        let outgoing = self.departure(self.w.log2(), &split, to, sum);
        // Both kernels need the same turn for all waves: only the waves' sum is real.
        let turn = outgoing.as_ref().map(|(turn, _)| turn);
        for wave in terms {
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
        wave: &Term,
        bessel: Bessel,
        from: &Rational,
        to: Option<&Rational>,
        detour: f64,
        sum: &mut Sum,
    ) -> Result<(), Failure> {
        let weight = Weight::new(self.kernels, bessel, self.w, &wave.frequency)
            .times(wave.coefficient.clone());
        let integrand = Integrand::new(wave.amplitude, &weight, None);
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
        let diverges = || {
            wave.amplitude
                .tail_divergence(&wave.frequency, &self.w.exact, self.kernels.dim)
        };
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
