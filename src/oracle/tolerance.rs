//! How far a value may lie from the truth, and the proof that it does or does not.

use std::fmt;
use std::time::Instant;

use super::reference::{Effort, PREC};
use crate::Error;
use crate::arith::Ball;

/// The default relative tolerance, and the floor as a share of the model's size.
const DOUBLE: [f64; 2] = [1e-9, 1e-13];
const SINGLE: [f64; 2] = [1e-5, 1e-6];
/// Code that scales its argument moves it by about this share.
const ARGUMENT_ERROR: f64 = 4.0 * f64::EPSILON;
/// A row tells something if what it was granted unasked is below this share of the true value.
const TELLING: f64 = 0.01;
/// For a row that the first enclosure leaves open.
const FURTHER_DIGITS: u32 = 25;

/// Whether values are within the tolerance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Agreement {
    /// Every value is proved to be within the tolerance.
    Match,
    /// Some value is proved to be outside it, or is NaN.
    Mismatch,
    /// Neither: an enclosure is too wide, or the values are too coarse to tell anything.
    Undecided,
}

impl fmt::Display for Agreement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Match => "match",
            Self::Mismatch => "mismatch",
            Self::Undecided => "undecided",
        })
    }
}

/// An argument, with a part for each variable, and the value under test.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) at: Vec<f64>,
    pub(crate) value: f64,
}

impl Row {
    pub(super) fn is_origin(&self) -> bool {
        is_origin(&self.at)
    }
}

pub(super) fn is_origin(point: &[f64]) -> bool {
    point.iter().all(|x| *x == 0.0)
}

/// The most digits in a column of printed numbers. One bound describes `%g` and the other `%f`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Digits {
    pub(crate) significant: i32,
    pub(crate) decimals: i32,
    /// Up to this modulus, numbers have only so many significant digits.
    pub(crate) small: Option<(f64, i32)>,
}

impl Digits {
    /// The most by which `x` was rounded: half a unit in its last digit.
    pub(super) fn rounding(&self, x: f64) -> f64 {
        let leading = x.abs().log10().floor();
        let place = match self.small {
            Some((end, significant)) if x.abs() <= end => leading + 1.0 - f64::from(significant),
            _ => (leading + 1.0 - f64::from(self.significant)).max(-f64::from(self.decimals)),
        };
        0.5 * 10f64.powf(place)
    }
}

/// What was asked for, and what is known of how the numbers were made.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tolerance {
    pub(crate) rtol: Option<f64>,
    pub(crate) atol: Option<f64>,
    /// The values were computed in `f32`.
    pub(crate) is_single: bool,
    /// How values and arguments were rounded in print.
    pub(crate) value_digits: Option<Digits>,
    pub(crate) argument_digits: Vec<Option<Digits>>,
}

/// Enclosures of some function at any points.
pub(super) type Curve<'a> = &'a dyn Fn(&[Vec<f64>], Effort) -> Vec<Ball>;

/// A tolerance for a function of a known size.
#[derive(Clone)]
pub(super) struct Judge {
    pub(super) tolerance: Tolerance,
    pub(super) size: f64,
    pub(super) deadline: Option<Instant>,
}

/// One row against its enclosure.
pub(super) struct Finding {
    pub(super) agreement: Agreement,
    pub(super) truth: Ball,
    pub(super) error: f64,
    pub(super) allowed: f64,
    /// The part of `allowed` that comes from the rounding of the argument.
    pub(super) drift: f64,
    /// It is within the tolerance without the default floor and without any rounding.
    pub(super) is_strict: bool,
    pub(super) is_telling: bool,
    /// Its value is printed finely enough to show the tolerance.
    pub(super) is_resolved: bool,
}

impl Tolerance {
    pub(super) fn check(&self) -> Result<(), Error> {
        match (self.rtol, self.atol) {
            (Some(rtol), _) if !(0.0..1.0).contains(&rtol) => Err(Error::new(format!(
                "rtol must be at least 0 and below 1, not {rtol}"
            ))),
            (_, Some(atol)) if !(0.0..f64::INFINITY).contains(&atol) => Err(Error::new(format!(
                "atol must be finite and at least 0, not {atol}"
            ))),
            _ => Ok(()),
        }
    }

    fn defaults(&self) -> [f64; 2] {
        if self.is_single { SINGLE } else { DOUBLE }
    }
}

impl Judge {
    pub(super) fn rtol(&self) -> f64 {
        self.tolerance.rtol.unwrap_or(self.tolerance.defaults()[0])
    }

    pub(super) fn atol(&self) -> f64 {
        let floor = self.tolerance.defaults()[1].min(self.rtol()) * self.size;
        self.tolerance.atol.unwrap_or(floor)
    }

    /// Below the normal numbers, floating point has no relative accuracy.
    fn underflow(&self) -> f64 {
        match self.tolerance.is_single {
            true => f32::MIN_POSITIVE.into(),
            false => f64::MIN_POSITIVE,
        }
    }

    fn print_error(&self, value: f64) -> f64 {
        let digits = (self.tolerance.value_digits).filter(|_| value.is_finite());
        digits.map_or(0.0, |digits| digits.rounding(value))
    }

    /// What a value is granted whatever the truth is.
    pub(super) fn absolute(&self, value: f64) -> f64 {
        self.atol() + self.underflow() + self.print_error(value)
    }

    pub(super) fn effort(&self) -> Effort {
        Effort {
            digits: (3.0 - self.rtol().max(1e-17).log10()).ceil() as u32,
            width: (self.atol() + self.underflow()) / 1024.0,
            deadline: self.deadline,
        }
    }

    /// How far one part of an argument may have been rounded before it came here. 0 is exact.
    fn blur(&self, part: usize, x: f64) -> f64 {
        let digits = self.tolerance.argument_digits.get(part).copied().flatten();
        let printed = digits.map_or(0.0, |digits| digits.rounding(x));
        let single = f64::from(self.tolerance.is_single) * 2.0 * f64::from(f32::EPSILON);
        (printed + single * x.abs()).min(0.75 * x.abs())
    }

    fn is_blurred(&self, row: &Row) -> bool {
        (row.at.iter().enumerate()).any(|(part, x)| self.blur(part, *x) > 0.0)
    }

    /// The most that is granted for the rounding of an exact argument within the code under test,
    /// which shows at the far zeros of a wave. It belongs to the default floor.
    fn most_drift(&self) -> f64 {
        match self.tolerance.atol {
            Some(_) => 0.0,
            None => DOUBLE[0].min(self.rtol()) * self.size,
        }
    }

    pub(super) fn rows(&self, rows: &[&Row], curve: Curve) -> Vec<Finding> {
        let usual = self.effort();
        let mut findings = self.pass(rows, curve, usual);
        let is_open =
            |own: &Finding| own.agreement == Agreement::Undecided && own.truth.is_finite();
        let open: Vec<usize> = (0..rows.len()).filter(|k| is_open(&findings[*k])).collect();
        if !open.is_empty() && !usual.is_late() {
            let finer = Effort {
                digits: usual.digits + FURTHER_DIGITS,
                width: usual.width * 0.1f64.powi(FURTHER_DIGITS as i32),
                ..usual
            };
            let again: Vec<&Row> = open.iter().map(|k| rows[*k]).collect();
            for (k, finding) in open.into_iter().zip(self.pass(&again, curve, finer)) {
                if finding.agreement != Agreement::Undecided {
                    findings[k] = finding;
                }
            }
        }
        findings
    }

    fn pass(&self, rows: &[&Row], curve: Curve, effort: Effort) -> Vec<Finding> {
        let points: Vec<Vec<f64>> = rows.iter().map(|row| row.at.clone()).collect();
        let exact = |(row, truth): (&&Row, Ball)| self.assess(row, truth, &Ball::zero(PREC));
        let mut findings: Vec<_> = rows.iter().zip(curve(&points, effort)).map(exact).collect();
        let may_drift = |k: &usize| {
            let (row, own) = (rows[*k], &findings[*k]);
            own.agreement != Agreement::Match
                && own.error.is_finite()
                && (self.is_blurred(row) || own.error < own.allowed + self.most_drift())
        };
        let doubtful: Vec<usize> = (0..rows.len()).filter(may_drift).collect();
        let moved = doubtful.iter().map(|k| (rows[*k], &findings[*k].truth));
        let drifts = self.drifts(&moved.collect::<Vec<_>>(), curve, effort);
        for (k, drift) in doubtful.into_iter().zip(drifts) {
            findings[k] = self.assess(rows[k], findings[k].truth.clone(), &drift);
        }
        findings
    }

    /// For each row with its true value, how much that changes as the argument is rounded.
    fn drifts(&self, rows: &[(&Row, &Ball)], curve: Curve, effort: Effort) -> Vec<Ball> {
        let mut drifts = vec![Ball::zero(PREC); rows.len()];
        for part in 0..rows.first().map_or(0, |(row, _)| row.at.len()) {
            let beside = |(row, _): &(&Row, &Ball)| {
                let x = row.at[part];
                let step = self.blur(part, x).max(ARGUMENT_ERROR * x.abs());
                [x - step, x + step].map(|moved| {
                    let mut point = row.at.clone();
                    point[part] = moved.clamp(f64::MIN, f64::MAX);
                    point
                })
            };
            let values = curve(&rows.iter().flat_map(beside).collect::<Vec<_>>(), effort);
            for ((drift, (_, truth)), ends) in drifts.iter_mut().zip(rows).zip(values.chunks(2)) {
                *drift += (&ends[0] - *truth).abs().max(&(&ends[1] - *truth).abs());
            }
        }
        let most = Ball::from_f64(self.most_drift(), PREC);
        let capped = |(drift, (row, _)): (Ball, &(&Row, &Ball))| match self.is_blurred(row) {
            true => drift,
            false => drift.min(&most),
        };
        drifts.into_iter().zip(rows).map(capped).collect()
    }

    fn assess(&self, row: &Row, truth: Ball, drift: &Ball) -> Finding {
        let ball = |x: f64| Ball::from_f64(x, PREC);
        let error = (ball(row.value) - &truth).abs();
        let relative = truth.abs() * ball(self.rtol());
        let allowed = &relative + ball(self.absolute(row.value)) + drift;
        let asked = self.tolerance.atol.unwrap_or(0.0) + self.underflow();
        let unasked = self.absolute(row.value) - asked + drift.to_f64();
        // An infinity may be right where the model has no finite value.
        let is_absurd = row.value.is_nan() || (row.value.is_infinite() && truth.is_finite());
        Finding {
            agreement: match () {
                _ if is_absurd || allowed.is_below(&error) => Agreement::Mismatch,
                _ if error.is_at_most(&allowed) => Agreement::Match,
                _ => Agreement::Undecided,
            },
            is_strict: error.is_at_most(&(relative + ball(asked))),
            is_resolved: self.print_error(row.value) <= self.rtol() * row.value.abs() + asked,
            is_telling: unasked < TELLING * truth.to_f64().abs(),
            error: match row.value.is_infinite() && truth.is_finite() {
                true => f64::INFINITY,
                false => error.to_f64(),
            },
            allowed: allowed.to_f64(),
            drift: drift.to_f64(),
            truth,
        }
    }
}
