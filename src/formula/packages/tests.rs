//! The translations against values that the packages computed.

use rug::Rational;

use crate::Formula;
use crate::formula::{Expr, Lag, Role, Symbol, evaluate};

const TABLE: &str = include_str!("../../../golden/packages.tsv");

/// The lags of the table, in twentieths.
const LAGS: [[i32; 3]; 5] = [
    [0, 0, 0],
    [6, 0, 0],
    [20, -10, 5],
    [10, 30, -20],
    [-80, 40, 60],
];

fn assert_values(model: &Formula, dim: u32, expected: &str) {
    let field = model.field(dim).unwrap();
    let expected: Vec<f64> = expected.split(' ').map(|x| x.parse().unwrap()).collect();
    assert_eq!(expected.len(), LAGS.len());
    for (parts, expected) in LAGS.into_iter().zip(expected) {
        let mut parts = parts.into_iter().map(|x| Rational::from((x, 20)));
        let lag = Lag {
            space: parts.by_ref().take(dim as usize).collect(),
            time: parts.next().unwrap_or_default(),
        };
        if model.role() == Role::Variogram
            && lag.square() == 0
            && model.clean_text().contains("log")
        {
            // A variogram is 0 at lag 0, whatever its formula gives.
            continue;
        }
        let place = format!("{model} = {} at {lag:?}", model.clean_text());
        let value = field.value_at(&lag).expect(&place);
        let value = evaluate(&value, 128).re().to_f64();
        // GSTools finds some integral scales by quadrature.
        let tolerance = if model.text().contains("integral_scale") {
            1e-6
        } else {
            1e-10
        };
        assert!(
            (value - expected).abs() < tolerance,
            "{place}: {value}, not {expected}"
        );
    }
}

#[test]
fn variograms_and_covariances_are_the_packages_own() {
    for line in TABLE.lines().filter(|line| !line.starts_with('#')).skip(1) {
        let cells: Vec<_> = line.split('\t').collect();
        let (model, dim) = (Formula::parse(cells[0]).unwrap(), cells[1].parse().unwrap());
        assert_eq!(
            model.role() == Role::Variogram,
            cells[3].is_empty(),
            "{model}"
        );
        if !cells[3].is_empty() {
            assert_values(&model, dim, cells[3]);
        }
        assert_values(&model.into_variogram(), dim, cells[2]);
    }
}

#[test]
fn the_table_and_the_catalogue_have_every_model() {
    let classes = super::gstools::class_names().into_iter();
    let classes = classes.filter(|name| *name != "SumModel");
    let calls = (classes.map(|name| format!("gs.{name}(")))
        .chain(super::gstat::translated_names().map(|name| format!("\"{name}\"")));
    for call in calls {
        assert!(TABLE.contains(&call), "{call}");
        assert!(
            include_str!("../../../verify/models.toml").contains(&call),
            "{call}"
        );
    }
}

#[test]
fn a_call_is_read_however_it_is_pasted() {
    for text in [
        "vgm(0.59, \"Sph\", 874, 0.04)",
        "> v.fit <- vgm(psill = 0.59, model = 'Sph',\r\n  range = 874, nugget = 0.04); # zinc",
        "vgm(0.59, “Sph”, 874, 0.04)",
        "VGM(0.59, Sph, 874L, 0.04)",
        "vgm(0.04, \"Nug\", 0) + vgm(0.59, \"Sph\", 874)",
        "vgm(0.59, \"Sph\", 874, add.to = vgm(0.04, \"Nug\", 0))",
        ">>> model = gs.Spherical(var=0.59, len_scale=874, nugget=0.04,)",
        "gstools.covmodel.Spherical(3, 0.59, 874, 0.04)",
        "Spherical(dim=2, var=0.59, len_scale=874, nugget=0.04)",
    ] {
        let model = Formula::parse(text).unwrap();
        assert_eq!(
            model.clean_text(),
            "0.04*nugget(r) + 0.59*spherical(r/874)",
            "{text}"
        );
    }
}

#[test]
fn values_keep_their_grouping() {
    for (call, formula) in [
        ("vgm(1-2+4, 'Gau', 2/3)", "3*exp(-9*r^2/4)"),
        (
            "vgm(2-(3-4), 'Exc', 1+1, kappa=1/2+1)",
            "3*exp(-(r/2)^(3/2))",
        ),
        ("vgm(-2^2, 'Exp', 2^-1)", "-4*exp(-2*r)"),
        ("vgm((-2)^2, 'Exp', 1e-1)", "4*exp(-10*r)"),
        ("vgm(2^3^2, 'Exp', 8/(4/2))", "512*exp(-r/4)"),
        (
            "vgm(1, 'Exp', 1) - (vgm(1, 'Gau', 1) - vgm(-1+3, 'Exp', 2))/4",
            "exp(-r) - exp(-r^2)/4 + exp(-r/2)/2",
        ),
        (
            "gs.Rational(alpha=3-1, len_scale=1+2, rescale=1-3)",
            "(1 + 2*r^2/9)^-2",
        ),
    ] {
        let [found, expected] = [call, formula].map(|text| {
            let model = Formula::parse(text).unwrap().model(1).unwrap();
            let value = model.subs(&Symbol::r(), &Expr::ratio(7, 10));
            evaluate(&value, 128).re().to_f64()
        });
        assert!((found / expected - 1.0).abs() < 1e-14, "{call}");
    }
}

#[test]
fn the_formula_languages_own_correlations_are_left_alone() {
    for text in [
        "gaussian(r)",
        "Spherical(r/10)",
        "Matern(h/2, 1.5)",
        "Cubic(a*r)",
        "Nugget(r) + Exp(-r)",
        "matern(1, 2)",
    ] {
        assert!(super::translate(text).unwrap().is_none(), "{text}");
    }
}

#[test]
fn a_damaged_call_is_read_or_refused_at_a_place() {
    let calls = TABLE
        .lines()
        .filter_map(|line| Some(line.split_once('\t')?.0));
    for call in calls.filter(|call| call.len() > 60) {
        for at in (0..call.len()).step_by(3) {
            let (before, after) = (&call[..at], &call[at + 1..]);
            for text in [
                before.into(),
                format!("{before}{after}"),
                format!("{before}é{after}"),
            ] {
                match super::translate(&text) {
                    Ok(Some(model)) => drop(Formula::strict(&model.variogram).expect(&text)),
                    Ok(None) => {}
                    Err(error) => assert!(error.message().contains("column"), "{text}: {error}"),
                }
            }
        }
    }
}
