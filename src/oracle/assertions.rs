//! The oracle as a test in Rust uses it.

use std::fmt::Display;
use std::time::Duration;

use super::{Agreement, Comparison, Quantity, Reference, Row, Tolerance, Trial, stack};
use crate::{Convention, Error, Formula, Options, Verdict, limits};

/// A model to test `f64` code against. The assertions panic unless what they assert is proved.
///
/// A function under test is called once for each point, on the caller's thread. If it fails, the
/// message shows the worst point and, where one explains every point, the mistake.
///
/// ```
/// use bochner::Oracle;
///
/// let oracle = Oracle::new("exp(-r/a)", 1).set("a", 2.0);
/// oracle.assert_valid();
/// oracle.assert_covariance(|r| (-r / 2.0).exp());
/// oracle.assert_density(|w| 2.0 / (std::f64::consts::PI * (1.0 + 4.0 * w * w)));
/// ```
///
/// A formula that cannot be read, a density that does not exist and a tolerance out of range make
/// an assertion panic too.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[must_use]
pub struct Oracle {
    text: String,
    dim: u32,
    parameters: Vec<(String, String)>,
    is_variogram: bool,
    convention: Convention,
    points: Option<Vec<f64>>,
    tolerance: Tolerance,
    timeout: Duration,
}

impl Oracle {
    /// The model `formula` in `dim` dimensions. A mistake in either shows when the oracle is used.
    pub fn new(formula: &str, dim: u32) -> Self {
        Self {
            text: formula.into(),
            dim,
            parameters: Vec::new(),
            is_variogram: false,
            convention: Convention::default(),
            points: None,
            tolerance: Tolerance::default(),
            timeout: Options::DEFAULT_TIMEOUT,
        }
    }

    /// Gives a parameter the value that `value` prints as: `0.1` is one tenth, and `"sqrt(3)"` works.
    pub fn set(mut self, name: &str, value: impl Display) -> Self {
        self.parameters.push((name.into(), value.to_string()));
        self
    }

    /// Reads the formula as a variogram.
    pub fn into_variogram(mut self) -> Self {
        self.is_variogram = true;
        self
    }

    /// The Fourier convention of the density under test; [`Convention::Density`] by default.
    pub fn convention(mut self, convention: Convention) -> Self {
        self.convention = convention;
        self
    }

    /// Compares at these arguments, each taken exactly. By default they are 0, small ones, those
    /// around the model's own scale and its kinks, and the tail.
    pub fn at(mut self, points: impl IntoIterator<Item = f64>) -> Self {
        self.points = Some(points.into_iter().take(limits::TABLE_ROWS + 1).collect());
        self
    }

    /// The error allowed as a share of the true value; 1e-9 by default. It adds to [`Self::atol`].
    pub fn rtol(mut self, rtol: f64) -> Self {
        self.tolerance.rtol = Some(rtol);
        self
    }

    /// The error allowed whatever the true value; by default 1e-13 of the model's size. With 0,
    /// a tail must have its digits down to where `f64` underflows.
    pub fn atol(mut self, atol: f64) -> Self {
        self.tolerance.atol = Some(atol);
        self
    }

    /// Ends a proof or a comparison as undecided after this long. The default is 30 seconds.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = timeout;
        self
    }

    /// Panics unless the model is proved valid.
    #[track_caller]
    pub fn assert_valid(&self) {
        self.assert_verdict("valid", Verdict::is_valid);
    }

    /// Panics unless the model is proved invalid.
    #[track_caller]
    pub fn assert_invalid(&self) {
        self.assert_verdict("invalid", Verdict::is_invalid);
    }

    /// Panics unless `covariance`, a function of the lag, is proved to match the model's.
    #[track_caller]
    pub fn assert_covariance(&self, covariance: impl FnMut(f64) -> f64) {
        assert_match(self.compare(Quantity::Covariance, covariance));
    }

    /// Panics unless `variogram`, a function of the lag, is proved to match the model's.
    #[track_caller]
    pub fn assert_variogram(&self, variogram: impl FnMut(f64) -> f64) {
        assert_match(self.compare(Quantity::Variogram, variogram));
    }

    /// Panics unless `density`, a function of the frequency, is proved to match the model's.
    #[track_caller]
    pub fn assert_density(&self, density: impl FnMut(f64) -> f64) {
        assert_match(self.compare(Quantity::Density, density));
    }

    fn compare(
        &self,
        quantity: Quantity,
        mut function: impl FnMut(f64) -> f64,
    ) -> Result<Comparison, Error> {
        let (trial, points) = stack::with_room(|| self.prepare(quantity))?;
        let row = |x: f64| Row {
            at: vec![x],
            value: function(x),
        };
        let rows: Vec<Row> = points.into_iter().map(row).collect();
        stack::with_room(move || Ok(trial.compare(&rows, &[], &drop)))
    }

    fn prepare(&self, quantity: Quantity) -> Result<(Trial, Vec<f64>), Error> {
        let reference = Reference::new(&self.formula()?, self.dim, quantity, self.convention)?;
        if reference.axes.len() > 1 {
            return Err(Error::new(format!(
                "the {quantity} depends on {}, and a closure has one argument; `bochner compare` takes a table with a column for each",
                reference.variables().join(", ")
            )));
        }
        let trial = Trial::new(reference, self.tolerance.clone(), self.timeout)?;
        let points = (self.points.clone()).unwrap_or_else(|| trial.default_points());
        match points.iter().find(|x| !x.is_finite()) {
            Some(x) => Err(Error::new(format!("the point {x} is not finite"))),
            None if points.is_empty() => Err(Error::new("at least one point is needed")),
            None if points.len() > limits::TABLE_ROWS => {
                Err(Error::new("the points are past the limit of 1,000,000"))
            }
            None => Ok((trial, points)),
        }
    }

    fn formula(&self) -> Result<Formula, Error> {
        let set = |formula: Formula, (name, value): &(String, String)| formula.set(name, value);
        let formula = (self.parameters.iter()).try_fold(Formula::parse(&self.text)?, set)?;
        if let Some(name) = formula.parameters().first() {
            return Err(Error::new(format!(
                "`{name}` has no value; give one with `.set(\"{name}\", VALUE)`"
            )));
        }
        Ok(match self.is_variogram {
            true => formula.into_variogram(),
            false => formula,
        })
    }

    #[track_caller]
    fn assert_verdict(&self, wanted: &str, holds: fn(&Verdict) -> bool) {
        let failure = stack::with_room(|| {
            let formula = self.formula()?;
            let options = Options::default().timeout(self.timeout);
            let verdict = crate::check(&formula, self.dim, &options)?;
            let found = verdict.proof().map_or_else(
                || format!("{formula} is undecided in R^{}", self.dim),
                |proof| proof.statement().into(),
            );
            Ok((!holds(&verdict)).then(|| format!("{found}\n  {}", verdict.reason())))
        });
        if let Some(failure) = usable(failure) {
            panic!("expected a proof that the model is {wanted}, but {failure}");
        }
    }
}

#[track_caller]
fn assert_match(comparison: Result<Comparison, Error>) {
    let comparison = usable(comparison);
    assert!(comparison.agreement == Agreement::Match, "{comparison}");
}

#[track_caller]
fn usable<T>(result: Result<T, Error>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("the oracle cannot be used: {error}"),
    }
}
