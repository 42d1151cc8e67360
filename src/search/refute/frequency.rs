//! Scanning a density for a negative value, on a grid and where a grid does not look.

use std::f64::consts::{PI, TAU};
use std::ops::ControlFlow::{self, Break, Continue};

use rug::Rational;
use rug::ops::Pow;

use super::decimal;
use super::density::Density;
use super::survey::Survey;
use crate::budget::Budget;
use crate::formula::evaluate;
use crate::search::simple::roundings;

/// A value this many bits below its neighbour is not pursued.
const DEPTH: f64 = 160.0;
/// The decades, in units of the last breakpoint, at which one period of a tail is searched.
const WINDOWS: [i32; 8] = [2, 3, 4, 6, 10, 18, 40, 100];
/// A sample that lies this many bits below the chord of its neighbours may be near a dip.
const NOTICEABLE: f64 = 0.02;
/// A minimum is positive once the bracket's ends lie within this many bits of it.
const LEVELLED: f64 = 0.25;
const GOLDEN_STEPS: usize = 72;

/// Breaks with a frequency at which the density is negative.
type Hunt<T = ()> = ControlFlow<Rational, T>;

/// A coordinate along the spectrum, and log₂ of the positive density there.
type Sample = (f64, f64);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    /// Around the model's own scale and waves, with a few probes beyond.
    Bulk,
    /// More finely, and far into the tail.
    Far,
}

pub(super) struct Scan<'a> {
    pub(super) density: &'a Density,
    pub(super) survey: &'a Survey<'a>,
    pub(super) budget: &'a Budget,
}

impl Scan<'_> {
    pub(super) fn run(&self, reach: Reach) -> Option<Rational> {
        self.everywhere(reach).break_value()
    }

    fn everywhere(&self, reach: Reach) -> Hunt {
        let (per_octave, dips, windows) = match reach {
            Reach::Bulk => (2, 2, 2),
            Reach::Far => (8, 12, WINDOWS.len()),
        };
        let centre = self.centre();
        let Some(level) = self.first_level(centre)? else {
            return self.around_waves(f64::NEG_INFINITY, reach);
        };
        self.level(&Rational::new(), level - DEPTH)?;
        self.around_waves(level - DEPTH, reach)?;
        let octave = |t: f64| decimal(t.exp2(), 3);
        let fine = |t: f64| decimal(t.exp2(), 16);
        let grid = |octaves: i32, sign: f64| {
            (0..=octaves * per_octave)
                .map(move |k| centre + sign * f64::from(k) / f64::from(per_octave))
        };
        let mut bulk = self.walk(grid(4, -1.0), &octave, level)?;
        bulk.reverse();
        bulk.extend(self.walk(grid(6, 1.0).skip(1), &octave, level)?);
        self.refine(&bulk, &fine, dips)?;
        if let Some(&(_, level)) = bulk.last() {
            self.through_periods(level, &WINDOWS[..windows])?;
        }
        // Other scales, with steps that grow.
        let growth: f64 = if reach == Reach::Bulk { 1.6 } else { 1.08 };
        for (end, sign) in [(bulk.last(), 1.0), (bulk.first(), -1.0)] {
            let Some(&(start, level)) = end else { continue };
            let most = if reach == Reach::Bulk { 48.0 } else { 400.0 };
            let offsets = (1..)
                .map(|k| 3.0 * (growth.powi(k) - 1.0))
                .take_while(|&offset| offset < most);
            let outer = self.walk(offsets.map(|offset| start + sign * offset), &octave, level)?;
            self.refine(&outer, &fine, dips / 2)?;
        }
        Continue(())
    }

    /// log₂ of a frequency in the bulk of the spectrum.
    fn centre(&self) -> f64 {
        (f64::from(self.density.dim).sqrt() / (2.0 * self.survey.scale))
            .log2()
            .round()
    }

    /// The size of the density at or below the centre, where it may be 0 or not exist.
    fn first_level(&self, centre: f64) -> Hunt<Option<f64>> {
        for below in [0.0, 2.0] {
            if let Some(level) =
                self.level(&decimal((centre - below).exp2(), 3), f64::NEG_INFINITY)?
            {
                return Continue(Some(level));
            }
        }
        Continue(None)
    }

    /// log₂ of the density, where it is positive.
    fn level(&self, w: &Rational, floor: f64) -> Hunt<Option<f64>> {
        match self.density.at(w, floor, self.budget) {
            Some(value) if value.is_negative() => Break(w.clone()),
            value => Continue(value.map(|value| value.log2())),
        }
    }

    /// Samples until the sign is lost twice in a row. `level` is about the size at the start.
    fn walk(
        &self,
        steps: impl Iterator<Item = f64>,
        frequency: &dyn Fn(f64) -> Rational,
        mut level: f64,
    ) -> Hunt<Vec<Sample>> {
        let (mut samples, mut lost, mut last) = (Vec::new(), 0, None);
        for t in steps {
            let w = frequency(t);
            // A tail may fall like a high power.
            let octaves = last.map_or(0.0, |last: f64| (w.to_f64() / last).log2().max(0.0));
            let floor = level - DEPTH - octaves * f64::from(self.density.dim + 8);
            match self.level(&w, floor)? {
                Some(found) => {
                    samples.push((t, found));
                    (level, lost, last) = (found, 0, Some(w.to_f64()));
                }
                None if lost == 1 => break,
                None => lost += 1,
            }
        }
        Continue(samples)
    }

    /// Looks into the `count` deepest hollows among samples in order.
    fn refine(
        &self,
        samples: &[Sample],
        frequency: &dyn Fn(f64) -> Rational,
        count: usize,
    ) -> Hunt {
        let depth = |three: &[Sample]| chord(three[0], three[2], three[1].0) - three[1].1;
        let mut hollows: Vec<_> = samples
            .windows(3)
            .filter(|three| depth(three) > NOTICEABLE)
            .collect();
        hollows.sort_by(|a, b| depth(b).total_cmp(&depth(a)));
        hollows
            .into_iter()
            .take(count)
            .try_for_each(|three| self.golden_section([three[0], three[1], three[2]], frequency))
    }

    /// Minimises the density relative to the trend between the outer two samples.
    fn golden_section(&self, three: [Sample; 3], frequency: &dyn Fn(f64) -> Rational) -> Hunt {
        let relative = |(t, level): Sample| (t, level - chord(three[0], three[2], t));
        let [mut a, mut b, mut c] = three.map(relative);
        for step in 0..GOLDEN_STEPS {
            if step >= 2 && a.1.max(c.1) - b.1 < LEVELLED {
                break;
            }
            if (a.0 - b.0).abs() > (c.0 - b.0).abs() {
                std::mem::swap(&mut a, &mut c);
            }
            let t = b.0 + 0.381_966 * (c.0 - b.0);
            let Some(level) = self.level(&frequency(t), three[1].1 - DEPTH)? else {
                break;
            };
            match relative((t, level)) {
                lower if lower.1 < b.1 => (a, b) = (b, lower),
                higher => c = higher,
            }
        }
        Continue(())
    }

    /// A barely damped wave leaves a narrow peak or dip at its frequency, or lobes beside it.
    fn around_waves(&self, floor: f64, reach: Reach) -> Hunt {
        let (waves, decades): (usize, &[i32]) = match reach {
            Reach::Bulk => (4, &[1, 2, 4, 8]),
            Reach::Far => (usize::MAX, &[1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 24]),
        };
        let centres = self
            .survey
            .waves()
            .into_iter()
            .take(waves)
            .filter_map(|wave| {
                let near = || roundings(&evaluate(&wave, 160).re().mid_rational()?, 36).last();
                wave.as_rational().cloned().or_else(near)
            });
        let centres: Vec<_> = centres.collect();
        for centre in &centres {
            self.level(centre, floor)?;
        }
        for (&decade, centre) in decades
            .iter()
            .flat_map(|decade| centres.iter().map(move |centre| (decade, centre)))
        {
            let offset = centre / Rational::from(10).pow(decade);
            self.level(&Rational::from(centre - &offset), floor)?;
            self.level(&Rational::from(centre + &offset), floor)?;
        }
        Continue(())
    }

    /// A breakpoint at b makes the tail oscillate with period 2π/b. Where the oscillation barely
    /// outgrows the trend, its troughs turn negative only far out, and narrowly.
    fn through_periods(&self, level: f64, decades: &[i32]) -> Hunt {
        let breakpoints = self.survey.breakpoints();
        let (Some(first), Some(last)) = (breakpoints.first(), breakpoints.last()) else {
            return Continue(());
        };
        let step = PI / (3.0 * last);
        let period = (TAU / first / step).ceil().min(40.0) as u32 + 2;
        let dim = f64::from(self.density.dim);
        let near = (
            Rational::from_f64((dim / 2.0 + 1.0) / last).unwrap_or_default(),
            24,
            0.0,
        );
        let far = decades.iter().map(|&decade| {
            let start = decimal(dim / last, 1) * Rational::from(10).pow(decade);
            (start, period, f64::from(decade) * 3.33 * (dim + 8.0))
        });
        for (start, count, fall) in std::iter::once(near).chain(far) {
            let frequency = |t: f64| decimal(t * step, 16) + &start;
            let samples = self.walk((1..=count).map(f64::from), &frequency, level - fall)?;
            self.refine(&samples, &frequency, 2)?;
        }
        Continue(())
    }
}

/// The straight line through two samples, at `t`.
fn chord(a: Sample, b: Sample, t: f64) -> f64 {
    a.1 + (b.1 - a.1) * (t - a.0) / (b.0 - a.0)
}
