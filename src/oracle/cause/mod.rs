//! Which common mistake would explain a mismatch.
//!
//! Constants are fitted in `f64`, but a cause is named only once every row is proved to match the
//! mistaken model, and more rows tell something than the mistake has constants.

mod constant;
mod factor;
mod shift;
mod stretch;
mod swapped;

use super::comparison::in_batches;
use super::reference::Reference;
use super::tolerance::{Agreement, Curve, Digits, Finding, Judge, Row};
use crate::Convention;

/// Rows that must tell something, besides one for each fitted constant.
const FEWEST_ROWS: usize = 3;
/// One such row is enough if each is known to this share of its value, and none is at the origin.
const SHARP: f64 = 1e-4;
/// A guess is first tried on this many rows.
const SAMPLE: usize = 12;

/// A mistake that explains every point of a mismatch.
#[derive(Clone, Debug)]
pub(crate) struct Cause {
    pub(crate) kind: CauseKind,
    /// The factor, the added constant or the dimension, for the kinds that have one.
    pub(crate) constant: Option<f64>,
    /// The Fourier convention of the values, if it is not the one that was stated.
    pub(crate) convention: Option<Convention>,
    /// In a sentence or two.
    pub(crate) explanation: String,
}

/// What the values under test are instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CauseKind {
    /// The true values times a constant.
    Factor,
    /// The density in another Fourier convention.
    Convention,
    /// The density in another dimension, and perhaps another convention.
    Dimension,
    /// The density of the frequency's modulus.
    RadialDensity,
    /// Those of the model at a constant times the distance, and perhaps with a factor.
    RescaledDistance,
    /// Those of the model at r² or √r, and perhaps rescaled.
    SquaredDistance,
    /// A variogram for a covariance or the reverse, or a density for either.
    Quantity,
    /// Those of the model with another nugget.
    Nugget,
    /// The true values plus a constant.
    Offset,
    /// Those of the formula with one term left out, or with its sign changed.
    Term,
    /// The true values in single precision.
    SinglePrecision,
    /// The true values at arguments that were rounded afterwards.
    RoundedArguments,
}

impl CauseKind {
    fn because(self, constant: Option<f64>, explanation: impl Into<String>) -> Cause {
        Cause {
            kind: self,
            constant,
            convention: None,
            explanation: explanation.into(),
        }
    }
}

pub(super) enum Diagnosis {
    Found(Vec<Cause>),
    /// Why none is named.
    Open(&'static str),
}

/// A row whose value stands well above its tolerance.
#[derive(Clone, Copy)]
struct Clue<'a> {
    row: &'a Row,
    truth: f64,
    /// About the error that the value may have.
    spread: f64,
}

/// A mismatch under inquiry.
struct Case<'a> {
    reference: &'a Reference,
    rows: &'a [Row],
    findings: &'a [Finding],
    /// Its floor follows the size of the values, which may be far from that of the model.
    judge: Judge,
    /// In the order of their arguments, each of which comes once.
    clues: Vec<Clue<'a>>,
    sample: Vec<Clue<'a>>,
}

pub(super) fn diagnose(
    reference: &Reference,
    rows: &[Row],
    findings: &[Finding],
    judge: &Judge,
    printed: &[Option<Digits>],
) -> Diagnosis {
    const NONE: &str = "No common mistake explains every point.";
    if rows.iter().any(|row| !row.value.is_finite()) {
        return Diagnosis::Open(NONE);
    }
    if rows.iter().all(|row| row.value == 0.0) {
        return Diagnosis::Open("Every value is 0.");
    }
    if findings.iter().any(|own| !own.truth.is_finite()) {
        return Diagnosis::Open("No cause is named, since some points are undecided.");
    }
    let case = Case::new(reference, rows, findings, judge);
    // Each step is tried only if no simpler one explains the values.
    let steps: [&dyn Fn() -> Vec<Cause>; 10] = [
        &|| case.swaps(),
        &|| Vec::from_iter(case.single_precision()),
        &|| Vec::from_iter(case.nugget()),
        &|| case.factors(),
        &|| Vec::from_iter(case.offset()),
        &|| case.terms(),
        &|| case.double_swaps(),
        &|| Vec::from_iter(case.rescaling()),
        &|| Vec::from_iter(case.rounded_arguments(printed)),
        &|| case.density_for_lags(),
    ];
    let mut found = steps.iter().map(|step| step());
    match found.find(|causes| !causes.is_empty()) {
        Some(causes) => Diagnosis::Found(causes),
        None if case.is_late() => Diagnosis::Open("The time ran out in the search for a cause."),
        None if !case.has_enough(1) => {
            Diagnosis::Open("Too few values are known well enough to name a cause.")
        }
        None => Diagnosis::Open(NONE),
    }
}

impl<'a> Case<'a> {
    fn new(
        reference: &'a Reference,
        rows: &'a [Row],
        findings: &'a [Finding],
        judge: &Judge,
    ) -> Self {
        let judge = Judge {
            size: rows.iter().fold(0.0, |size, row| row.value.abs().max(size)),
            ..judge.clone()
        };
        let clue = |(row, finding): (&'a Row, &Finding)| {
            let (truth, size) = (finding.truth.to_f64(), row.value.abs());
            let drift = (finding.drift * size / truth.abs()).min(finding.drift.max(size));
            let unasked = judge.absolute(row.value) + drift;
            (size > 20.0 * unasked).then(|| Clue {
                row,
                truth,
                spread: unasked + judge.rtol() * size,
            })
        };
        let mut clues: Vec<Clue> = rows.iter().zip(findings).filter_map(clue).collect();
        let moduli = |clue: &Clue<'a>| clue.row.at.iter().map(|x| x.abs().to_bits());
        clues.sort_by(|a, b| moduli(a).cmp(moduli(b)));
        clues.dedup_by(|a, b| moduli(a).eq(moduli(b)));
        let count = clues.len().min(SAMPLE);
        let spaced = |k: usize| clues[k * (clues.len() - 1) / (count - 1).max(1)];
        Self {
            sample: (0..count).map(spaced).collect(),
            reference,
            rows,
            findings,
            judge,
            clues,
        }
    }

    fn is_late(&self) -> bool {
        self.judge.effort().is_late()
    }

    fn has_enough(&self, fitted: usize) -> bool {
        let is_sharp =
            |own: &&Clue| !own.row.is_origin() && own.spread < SHARP * own.row.value.abs();
        self.clues.len() >= FEWEST_ROWS + fitted
            || self.clues.iter().filter(is_sharp).count() > fitted
    }

    /// Whether every row matches `curve`, which has so many fitted constants.
    fn is_explained(&self, fitted: usize, curve: Curve) -> bool {
        self.is_explained_under(&self.judge, fitted, curve)
    }

    fn is_explained_under(&self, judge: &Judge, fitted: usize, curve: Curve) -> bool {
        let agree = |all: &[Finding]| all.iter().all(|own| own.agreement == Agreement::Match);
        let sample: Vec<&Row> = self.sample.iter().map(|clue| clue.row).collect();
        self.has_enough(fitted)
            && !self.is_late()
            && agree(&judge.rows(&sample, curve))
            && agree(&in_batches(self.rows, judge, curve, &mut |_, last| {
                agree(last)
            }))
    }

    fn single_precision(&self) -> Option<Cause> {
        let is_single = |row: &Row| f64::from(row.value as f32) == row.value;
        let mut judge = self.judge.clone();
        (judge.tolerance.is_single, judge.tolerance.rtol) = (true, None);
        judge.tolerance.atol = None;
        let curve = |points: &[Vec<f64>], effort| self.reference.enclose(points, effort);
        (self.rows.iter().all(is_single) && self.is_explained_under(&judge, 0, &curve)).then(|| {
            let explanation =
                "The values are right to single precision, and each is an f32 number.";
            CauseKind::SinglePrecision.because(None, explanation)
        })
    }

    fn rounded_arguments(&self, printed: &[Option<Digits>]) -> Option<Cause> {
        let digits = printed.iter().flatten().map(|own| own.significant).min()?;
        let mut judge = self.judge.clone();
        judge.tolerance.argument_digits = printed.to_vec();
        let curve = |points: &[Vec<f64>], effort| self.reference.enclose(points, effort);
        self.is_explained_under(&judge, 0, &curve).then(|| {
            let explanation = format!(
                "The arguments may be rounded: each value is right for an argument with the same {digits} digits. Print them in full."
            );
            CauseKind::RoundedArguments.because(None, explanation)
        })
    }
}
