//! Fits to variograms that are written down here, so that the right answer is known.

use super::*;
use crate::experiment::variogram::Binning;
use crate::experiment::{Sample, Sites};

fn unlimited() -> Budget {
    Budget::new(u64::MAX, None)
}

/// Fits `text` in the plane to 20 bins of this width.
fn fitted(formula: &Formula, width: f64, truth: impl Fn(f64) -> f64) -> Fit {
    let bin = |k: u32| {
        let distance = width * (f64::from(k) + 0.6);
        Bin {
            lag: MeanLag {
                distance,
                ..MeanLag::default()
            },
            pairs: 100 + 10 * u64::from(k),
            semivariance: truth(distance),
            ..Bin::default()
        }
    };
    let variogram = Variogram {
        bins: (0..20).map(bin).collect(),
        directions: Vec::new(),
        max_lag: 20.0 * width,
        variance: 1.0,
        standardised: false,
        coincident_pairs: 0,
        flat_bins: 0,
    };
    fit(formula, 2, &variogram, &unlimited()).unwrap()
}

fn covariance(text: &str) -> Formula {
    Formula::parse(text).unwrap()
}

/// The parameters are in alphabetical order.
#[track_caller]
fn assert_near(candidate: &Candidate, expected: &[f64]) {
    let mut pairs = candidate.values.iter().zip(expected);
    let is_near = pairs.all(|(found, expected)| (found - expected).abs() <= 1e-3 * expected.abs());
    assert!(is_near, "{}, not {expected:?}", candidate.model);
}

#[test]
fn a_hole_effect_is_recovered_in_any_units() {
    for (length, size) in [(1e-6, 1e9), (1.0, 1.0), (1e9, 1e-6)] {
        let (a, s) = (1.3 * length, 7.0 * size);
        let truth = |r: f64| s * s * (1.25 - (r / a).sin() / (r / a));
        let fit = fitted(
            &covariance("n*nugget(r) + s^2*sin(r/a)/(r/a)"),
            length,
            truth,
        );
        assert_near(&fit.best, &[a, s * s / 4.0, s]);
        assert!(fit.best.verdict.is_valid() && fit.unconstrained.is_none());
    }
}

#[test]
fn the_units_of_a_rate_follow_its_exponent() {
    let truth = |r: f64| 3.0 * (1.0 - (-2e-13 * r.powf(1.5)).exp());
    let fit = fitted(&covariance("s*exp(-c*r^p)"), 4e7, truth);
    assert_near(&fit.best, &[2e-13, 1.5, 3.0]);
}

#[test]
fn the_order_of_a_matern_model_is_recovered() {
    let truth = |r: f64| 5.0 * (1.0 - (1.0 + r / 3.0) * (-r / 3.0).exp());
    let fit = fitted(&covariance("s*matern(r/a, nu)"), 1.0, truth);
    assert_near(&fit.best, &[3.0, 1.5, 5.0]);
}

#[test]
fn an_exponent_stops_at_2() {
    let fit = fitted(&covariance("c*r^p").into_variogram(), 1.0, |r| r.powf(2.4));
    assert_near(&fit.unconstrained.unwrap(), &[1.0, 2.4]);
    assert!(fit.best.verdict.is_valid());
    assert_eq!(fit.best.values[1], 2.0);
}

#[test]
fn a_negative_nugget_becomes_none() {
    let truth = |r: f64| 0.95 - (-r / 4.0).exp();
    let fit = fitted(&covariance("n*nugget(r) + s*exp(-r/a)"), 1.0, truth);
    assert_near(&fit.unconstrained.unwrap(), &[4.0, -0.05, 1.0]);
    assert_eq!(fit.best.values[1], 0.0);
    let without = fitted(&covariance("s*exp(-r/a)"), 1.0, truth).best;
    assert!(fit.best.verdict.is_valid() && fit.best.criterion < 1.001 * without.criterion);
}

/// In the plane exp(−a r) cos(b r) is valid exactly when |b| ≤ a.
#[test]
fn a_damped_cosine_gets_the_best_fit_on_its_boundary() {
    let truth = |r: f64| 2.0 * (1.0 - (-0.2 * r).exp() * (0.5 * r).cos());
    let fit = fitted(&covariance("s*exp(-a*r)*cos(b*r)"), 1.0, truth);
    let edge = fitted(&covariance("s*exp(-a*r)*cos(a*r)"), 1.0, truth).best;
    assert_near(&fit.best, &[edge.values[0], edge.values[0], edge.values[1]]);
    assert!(fit.best.verdict.is_valid() && fit.unconstrained.unwrap().verdict.is_invalid());
}

#[test]
fn a_family_without_a_valid_member_ends_invalid() {
    let fit = fitted(&covariance("exp(-(r/a)^3)"), 1.0, |r| r / (1.0 + r));
    assert!(fit.best.verdict.is_invalid() && fit.unconstrained.is_none());
}

#[test]
fn pairs_are_binned_by_distance_and_direction() {
    let points = [[0.0, 0.0], [1.0, 0.0], [3.0, 0.0], [0.0, 2.0], [0.0, 2.0]];
    let sample = Sample {
        sites: Sites {
            dim: 2,
            has_time: false,
            points: points.map(Vec::from).into(),
        },
        values: vec![0.0, 2.0, 6.0, 1.0, 3.0],
    };
    let table = |directions: Vec<Vec<f64>>| {
        let binning = Binning {
            bins: 2,
            max_lag: Some(4.0),
            time_bins: None,
            max_time_lag: None,
            directions,
            tolerance: 10.0,
            standardised: false,
        };
        let variogram = Variogram::new(&sample, &binning, &unlimited()).unwrap();
        assert_eq!(variogram.coincident_pairs, 1);
        let row = |bin: &Bin| (bin.pairs, bin.lag.distance, bin.semivariance);
        variogram.bins.iter().map(row).collect::<Vec<_>>()
    };
    assert_eq!(
        table(Vec::new())[0],
        (4, 1.75, (4.0 + 16.0 + 1.0 + 9.0) / 8.0)
    );
    assert_eq!(
        table(Binning::compass(2)),
        [(2, 1.5, 5.0), (1, 3.0, 18.0), (2, 2.0, 2.5)]
    );
}
