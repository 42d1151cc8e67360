//! Models, simulation and kriging against outside values and identities.

use super::*;
use crate::budget::Budget;
use crate::{Formula, Options};

const SIMPLE: Kriging = Kriging::Simple { mean: 1.0 };

fn budget() -> Budget {
    Options::default().budget()
}

fn model(text: &str) -> Model {
    Model::new(&Formula::parse(text).unwrap(), 2).unwrap()
}

fn variogram(text: &str) -> Model {
    Model::new(&Formula::parse(text).unwrap().into_variogram(), 2).unwrap()
}

fn plane(points: impl IntoIterator<Item = [f64; 2]>) -> Sites {
    Sites {
        dim: 2,
        has_time: false,
        points: points.into_iter().map(Vec::from).collect(),
    }
}

fn line(count: u32, step: f64) -> Sites {
    plane((0..count).map(|index| [f64::from(index) * step, 0.0]))
}

fn sample() -> Sample {
    let (x, y) = (
        [0.0, 1.5, 0.4, 2.2, 3.1, 1.1],
        [0.0, 0.2, 1.9, 2.4, 0.7, 1.0],
    );
    Sample {
        sites: plane((0..6).map(|i| [x[i], y[i]])),
        values: vec![1.2, 0.4, 2.5, -0.3, 0.9, 1.7],
    }
}

/// The predictions at three new points and at two that are left out, and one kriging variance.
fn figures(model: &Model, kind: Kriging) -> Vec<f64> {
    let (sample, targets) = (sample(), plane([[0.7, 0.6], [2.5, 1.5], [5.0, 4.0]]));
    let weights = Weights::new(model, &sample.sites, &targets, kind, &budget()).unwrap();
    let left_out = leave_one_out(model, &sample, kind, &budget()).unwrap();
    let variances = weights.expected_squared_errors(model, &sample.sites, &targets, &budget());
    let mut figures = weights.predict(&sample.values);
    figures.extend([
        left_out.values[0],
        left_out.values[5],
        variances.unwrap()[1],
    ]);
    figures
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    let agree = (found.iter().zip(expected)).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(agree, "{found:?}, not {expected:?}");
}

/// The values are those of GSTools 1.7.0, with `exact=True`: simple kriging, then ordinary.
#[test]
fn kriging_agrees_with_gstools() {
    #[rustfmt::skip]
    let cases = [
        ("2*exp(-r/1.5) + 0.3*nugget(r)",
         [1.356525365734, 0.600136828699, 0.882480848515, 1.207142525863, 1.071147107005, 1.471278410701],
         [1.355935571301, 0.599013683913, 0.875504516194, 1.203386887112, 1.067156294247, 1.487342280771]),
        ("spherical(r/3)",
         [1.497205895645, 0.393981093903, 1.0, 1.173091686316, 1.118219156586, 0.486850597399],
         [1.496364302646, 0.392442067023, 0.957054395392, 1.134593658646, 1.119559516451, 0.487233516068]),
        ("matern(r, 1)",
         [1.487962341974, 0.403310740818, 0.857727473511, 1.253168493545, 1.112640861717, 0.397925059511],
         [1.488603142266, 0.403576865173, 0.810188295383, 1.230389860123, 1.113893975069, 0.397934794241]),
        ("exp(-sqrt((x1/2)^2 + (2*x2)^2))",
         [1.101094735899, 1.326748464666, 0.961186461732, 0.783564796811, 1.109283707259, 0.843196692632],
         [1.108376374704, 1.342455209959, 1.00112419544, 0.762152150894, 1.089962178285, 0.883612884427]),
    ];
    for (text, simple, ordinary) in cases {
        assert_close(&figures(&model(text), SIMPLE), &simple, 1e-9);
        assert_close(&figures(&model(text), Kriging::Ordinary), &ordinary, 1e-9);
    }
    let with_nugget = variogram("2.3 - 2*exp(-r/1.5)");
    assert_close(&figures(&with_nugget, Kriging::Ordinary), &cases[0].2, 1e-9);
}

#[test]
fn a_linear_variogram_interpolates_linearly_on_a_line() {
    let sample = Sample {
        sites: line(4, 1.0),
        values: vec![1.0, 5.0, 2.0, 8.0],
    };
    let found = leave_one_out(&variogram("r"), &sample, Kriging::Ordinary, &budget());
    assert_close(&found.unwrap().values, &[5.0, 1.5, 6.5, 2.0], 1e-12);
}

#[test]
fn a_formula_that_cancels_near_zero_keeps_its_digits() {
    let sites = line(200, 1e-6);
    let matrix = model("3*(sin(r) - r*cos(r))/r^3").matrix(&sites, &budget());
    let series = sites.points.iter().map(|at| 1.0 - at[0] * at[0] / 10.0);
    let series: Vec<f64> = series.collect();
    assert_close(matrix.unwrap().col_as_slice(0), &series, 1e-14);
}

#[test]
fn singular_formulas_take_their_limits() {
    let at_one = |text| model(text).matrix(&line(2, 1.0), &budget()).unwrap()[(0, 1)];
    assert_close(&[at_one("exp(-r)*sin(x2)/x2")], &[(-1.0f64).exp()], 1e-15);
    assert_close(
        &[at_one("cos(pi*r/2)/(1 - r^2)")],
        &[0.25 * std::f64::consts::PI],
        1e-15,
    );
    // U(a, a + 1, x) = x^(−a), and `f64` has no U.
    assert_close(
        &[at_one("hyperu(0.3, 1.3, 1 + r)")],
        &[2f64.powf(-0.3)],
        1e-15,
    );
}

#[test]
fn time_is_no_part_of_the_distance() {
    let sites = Sites {
        dim: 2,
        has_time: true,
        points: vec![
            vec![0.0, 0.0, 0.0],
            vec![3.0, 4.0, 2.0],
            vec![0.0, 0.0, 1.0],
        ],
    };
    let matrix = model("nugget(r) + 1/(1 + r + t^2)").matrix(&sites, &budget());
    assert_close(matrix.unwrap().col_as_slice(0), &[2.0, 0.1, 1.5], 1e-15);
}

#[test]
fn simulated_fields_have_the_covariance_of_the_model() {
    let (sites, count) = (line(4, 0.5), 20_000);
    let fields = simulate(&model("2*exp(-r)*cos(2*r)"), &sites, 3, count, &budget()).unwrap();
    for (i, j) in (0..4).flat_map(|i| (0..=i).map(move |j| (i, j))) {
        let products = (0..count).map(|k| fields.values[(i, k)] * fields.values[(j, k)]);
        let r = 0.5 * (i - j) as f64;
        // The standard error is at most 0.02.
        let expected = 2.0 * (-r).exp() * (2.0 * r).cos();
        assert_close(&[products.sum::<f64>() / count as f64], &[expected], 0.08);
    }
}

#[test]
fn jitter_is_added_only_where_it_is_needed() {
    let state = |text, sites: Sites| {
        let fields = simulate(&model(text), &sites, 1, 1, &budget());
        fields.unwrap().conditioning
    };
    // The eigenvalues are 1 ± 0.9.
    let pair = state("0.9^r", line(2, 1.0));
    assert!(
        !pair.is_ill() && (pair.number - 19.0).abs() < 0.1,
        "{pair:?}"
    );
    let smooth = state("exp(-r^2)", line(40, 0.05));
    assert!(smooth.is_ill() && smooth.jitter > 0.0 && smooth.jitter <= 1e-10);
    let invalid = model("if(r < 1.5, 1, 0)");
    assert!(simulate(&invalid, &line(3, 1.0), 1, 1, &budget()).is_err());
}

#[test]
fn the_measures_follow_their_definitions() {
    let own = Errors::new(&[6.0, -8.0], &[3.0, -4.0]);
    let found = [own.mae, own.rmse, own.relative_mae, own.relative_rmse];
    assert_close(&found, &[3.5, 12.5f64.sqrt(), 0.5, 0.5], 1e-15);
    // De Iaco, Palma and Posa (2026), table 2.
    assert_close(&[percentage_change(20.567, 23.155)], &[12.58], 0.005);
}

/// The values are those of SciPy's `ttest_rel`.
#[test]
fn the_paired_test_agrees_with_scipy() {
    let (low, high) = ([1.0, 2.0, 3.0, 4.0, 5.5], [2.0, 2.5, 2.5, 6.0, 7.0]);
    let (t, p) = (-2.092457497388747, 0.05226999988918772);
    let figures = |test: PairedTest| [test.statistic, test.p_value, test.two_sided];
    let tested = |a, b| figures(PairedTest::new(a, b).unwrap());
    assert_close(&tested(&low, &high), &[t, p, 2.0 * p], 1e-10);
    assert_close(&tested(&high, &low), &[-t, 1.0 - p, 2.0 * p], 1e-10);
    assert!(PairedTest::new(&low, &low).is_none());
}
