//! Judges every row, and sums up.

use std::time::{Duration, Instant};

use super::cause::{self, Diagnosis};
use super::reference::{Effort, Quantity, Reference};
use super::text;
use super::tolerance::{Agreement, Curve, Digits, Finding, Judge, Row, Tolerance};
use super::{Cause, points::Survey};
use crate::arith::Ball;
use crate::formula::Axis;
use crate::{Convention, Enclosure, Error, Formula};

/// Rows are judged in batches that each span the table, so what is done when the time runs out is
/// a fair sample. They start small and double.
const FIRST_BATCH: usize = 128;
const LARGEST_BATCH: usize = 8_192;

/// The result of a comparison. Its `Display` is the message of a failed assertion.
#[derive(Clone, Debug)]
pub(crate) struct Comparison {
    /// The outcome for all points together.
    pub(crate) agreement: Agreement,
    /// How many points were compared.
    pub(crate) points: usize,
    /// How many of them are proved to differ.
    pub(crate) mismatched: usize,
    /// How many have an enclosure too wide to tell.
    pub(crate) undecided: usize,
    /// The point whose error is largest against its tolerance. A mismatch comes before a point that
    /// is undecided, and that before a match.
    pub(crate) worst: ComparedPoint,
    /// The mistakes that would each explain every point of a mismatch, the simplest first.
    pub(crate) causes: Vec<Cause>,
    pub(crate) setting: Setting,
    /// Why no cause is named, and where the values differ.
    pub(crate) difference: Option<String>,
    pub(crate) notes: Vec<String>,
}

/// One value against its enclosure.
#[derive(Clone, Debug)]
pub(crate) struct ComparedPoint {
    /// The argument, with a part for each variable.
    pub(crate) at: Vec<f64>,
    /// The value under test.
    pub(crate) value: f64,
    /// Contains the true value.
    pub(crate) enclosure: Enclosure,
    /// The distance between the two; NaN if either is no number.
    pub(crate) error: f64,
    /// The error that is allowed here.
    pub(crate) tolerance: f64,
    /// Its place among the rows.
    pub(crate) index: usize,
}

/// What was compared, and how closely.
#[derive(Clone, Debug)]
pub(crate) struct Setting {
    pub(crate) formula: Formula,
    pub(crate) dim: u32,
    pub(crate) has_time: bool,
    pub(crate) quantity: Quantity,
    pub(crate) convention: Convention,
    pub(crate) variables: Vec<String>,
    pub(crate) rtol: f64,
    pub(crate) atol: f64,
    pub(crate) tolerance: Tolerance,
}

/// A model that is ready for values.
pub(crate) struct Trial {
    reference: Reference,
    tolerance: Tolerance,
    /// For the rows, and then again for the cause.
    timeout: Duration,
    survey: Survey,
}

fn after(timeout: Duration) -> Option<Instant> {
    Instant::now().checked_add(timeout)
}

impl Trial {
    pub(crate) fn new(
        reference: Reference,
        tolerance: Tolerance,
        timeout: Duration,
    ) -> Result<Self, Error> {
        tolerance.check()?;
        Ok(Self {
            survey: reference.survey(after(timeout))?,
            reference,
            tolerance,
            timeout,
        })
    }

    fn judge(&self) -> Judge {
        Judge {
            tolerance: self.tolerance.clone(),
            size: self.survey.size,
            deadline: after(self.timeout),
        }
    }

    pub(super) fn default_points(&self) -> Vec<f64> {
        let judge = self.judge();
        let floor = judge.atol().max(f64::MIN_POSITIVE);
        self.reference.default_points(floor, judge.deadline)
    }

    /// There must be a row. `printed` has the digits of the arguments, if they may be rounded more
    /// than the tolerance allows for. `progress` is told how many rows are done.
    pub(crate) fn compare(
        &self,
        rows: &[Row],
        printed: &[Option<Digits>],
        progress: &dyn Fn(usize),
    ) -> Comparison {
        let (reference, judge) = (&self.reference, self.judge());
        let curve = |points: &[Vec<f64>], effort| reference.enclose(points, effort);
        let findings = in_batches(rows, &judge, &curve, &mut |done, _| {
            progress(done);
            true
        });
        let count = |wanted| findings.iter().filter(|f| f.agreement == wanted).count();
        let (mismatched, undecided) = (count(Agreement::Mismatch), count(Agreement::Undecided));
        let blindness = (mismatched + undecided == 0).then(|| self.blindness(&findings));
        let blindness = blindness.flatten();
        let agreement = match () {
            _ if mismatched > 0 => Agreement::Mismatch,
            _ if undecided > 0 || blindness.is_some() => Agreement::Undecided,
            _ => Agreement::Match,
        };
        let mut notes = self.notes(rows, &findings, &judge);
        notes.extend(blindness.map(String::from));
        let variables = reference.variables();
        let (causes, difference) = match agreement {
            Agreement::Mismatch => {
                match cause::diagnose(reference, rows, &findings, &self.judge(), printed) {
                    Diagnosis::Found(causes) => (causes, None),
                    Diagnosis::Open(why) => {
                        let place = text::difference(rows, &findings, &variables, judge.size);
                        (Vec::new(), Some(format!("{why} {place}")))
                    }
                }
            }
            _ => (Vec::new(), None),
        };
        Comparison {
            agreement,
            points: rows.len(),
            mismatched,
            undecided,
            worst: worst(rows, &findings),
            causes,
            difference,
            notes,
            setting: Setting {
                formula: reference.formula.clone(),
                dim: reference.field.dim,
                has_time: reference.field.has_time(),
                quantity: reference.quantity,
                convention: reference.convention,
                variables,
                rtol: judge.rtol(),
                atol: judge.atol(),
                tolerance: self.tolerance.clone(),
            },
        }
    }

    /// Why rows that all match show nothing: they pass only by what was granted unasked.
    fn blindness(&self, findings: &[Finding]) -> Option<&'static str> {
        let is_resolved = |own: &Finding| own.is_telling && own.is_resolved;
        match () {
            _ if findings.iter().all(|own| own.is_strict) => None,
            _ if !findings.iter().any(|own| own.is_telling) => Some(
                "nothing was tested: at every point the default atol or the printed digits allow an error of over 1%; give larger values, more digits, or an atol",
            ),
            _ if self.tolerance.rtol.is_some() && !findings.iter().any(is_resolved) => Some(
                "the values agree as far as they are printed, which is too short to show this rtol; print more digits, or raise it",
            ),
            _ => None,
        }
    }

    fn notes(&self, rows: &[Row], findings: &[Finding], judge: &Judge) -> Vec<String> {
        let reference = &self.reference;
        let mut notes = Vec::from_iter(reference.conversion.clone());
        notes.extend(self.survey.notes.iter().cloned());
        if reference.axes[0] == Axis::Distance && rows.iter().any(|row| row.at[0] < 0.0) {
            let name = &reference.variables()[0];
            notes.push(format!("a negative {name} is taken as its modulus"));
        }
        let is_faint = |own: &&Finding| {
            own.agreement == Agreement::Match
                && !own.is_strict
                && !own.truth.is_zero()
                && own.truth.to_f64().abs() < judge.atol()
        };
        let faint = findings.iter().filter(is_faint).count();
        let is_wrong = |own: &Finding| own.agreement == Agreement::Mismatch;
        if faint > 0 && !findings.iter().any(is_wrong) && self.tolerance.value_digits.is_none() {
            notes.push(format!(
                "at {faint} of the points the model is below atol, and the value is only shown to be as small; an atol of 0 tests its digits"
            ));
        }
        let open = findings
            .iter()
            .position(|own| own.agreement == Agreement::Undecided);
        notes.extend(open.map(|index| self.obstacle(&rows[index], judge.effort())));
        notes
    }

    /// Why a row is undecided.
    fn obstacle(&self, row: &Row, effort: Effort) -> String {
        if effort.is_late() {
            return "the time ran out; raise the timeout, or compare fewer points".into();
        }
        let reason = match (self.reference).explained(std::slice::from_ref(&row.at), effort) {
            Ok((_, notes)) => notes.into_iter().find(|note| note.starts_with("no value")),
            Err(error) => Some(error.message().into()),
        };
        let place = text::argument(&self.reference.variables(), &row.at);
        let reason = reason.unwrap_or_else(|| "the enclosure is too wide".into());
        format!("undecided at {place}: {reason}")
    }
}

/// A finding for each row, in their order. `go_on` sees how many are done and the last batch; if it
/// says no, the rest are left out.
pub(super) fn in_batches(
    rows: &[Row],
    judge: &Judge,
    curve: Curve,
    go_on: &mut dyn FnMut(usize, &[Finding]) -> bool,
) -> Vec<Finding> {
    let mut order: Vec<usize> = (0..rows.len()).collect();
    order.sort_by_key(|index| index.reverse_bits());
    let mut found = Vec::with_capacity(rows.len());
    while found.len() < rows.len() {
        let size = found.len().clamp(FIRST_BATCH, LARGEST_BATCH);
        let indices = &order[found.len()..rows.len().min(found.len() + size)];
        let batch: Vec<&Row> = indices.iter().map(|index| &rows[*index]).collect();
        let findings = match judge.effort().is_late() {
            true => judge.rows(&batch, &|points, _| {
                vec![Ball::indeterminate(2); points.len()]
            }),
            false => judge.rows(&batch, curve),
        };
        let is_wanted = go_on(found.len() + batch.len(), &findings);
        found.extend(indices.iter().copied().zip(findings));
        if !is_wanted {
            break;
        }
    }
    found.sort_by_key(|(index, _)| *index);
    found.into_iter().map(|(_, finding)| finding).collect()
}

fn worst(rows: &[Row], findings: &[Finding]) -> ComparedPoint {
    let rank = |own: &Finding| {
        let class = match own.agreement {
            Agreement::Match => 0,
            Agreement::Undecided => 1,
            Agreement::Mismatch => 2,
        };
        let excess = own.error / own.allowed;
        (class, if excess.is_nan() { f64::MAX } else { excess })
    };
    let index = (0..rows.len()).fold(0, |worst, index| {
        match rank(&findings[index]) > rank(&findings[worst]) {
            true => index,
            false => worst,
        }
    });
    let finding = &findings[index];
    ComparedPoint {
        at: rows[index].at.clone(),
        value: rows[index].value,
        enclosure: Enclosure::from_ball(&finding.truth),
        error: finding.error,
        tolerance: finding.allowed,
        index,
    }
}
