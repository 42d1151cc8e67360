use super::*;
use crate::Formula;

fn model(text: &str, dim: u32) -> Expr {
    Formula::parse(text).unwrap().model(dim).unwrap()
}

/// Whenever there is an opinion, its error covers the truth; and mostly there is a good one.
fn agrees(text: &str, dims: &[u32], density: impl Fn(f64, f64) -> f64) {
    for &dim in dims {
        let scout = Scout::new(&model(text, dim), dim).expect(text);
        for omega in [0.0, 1e-3, 0.5, 2.0, 30.0, 400.0] {
            let truth = density(f64::from(dim), omega);
            let opinion = scout.at(omega);
            let case = format!("{text}, d = {dim}, w = {omega}: {opinion:?}, not {truth:e}");
            match opinion {
                Some(Opinion { value, error }) => {
                    assert!(
                        (value - truth).abs() <= error + 1e-12 * truth.abs(),
                        "{case}"
                    );
                    assert!(
                        dim > 10 || omega > 2.0 || error < 1e-8 * truth.abs(),
                        "{case}"
                    );
                }
                None => assert!(dim > 10 || omega > 30.0, "{case}"),
            }
        }
    }
}

/// Γ(p)/π^p with p = (d+1)/2.
fn poisson(d: f64) -> f64 {
    puruspe::gamma((d + 1.0) / 2.0) / PI.powf((d + 1.0) / 2.0)
}

#[test]
fn the_three_families_match_their_closed_forms() {
    let dims = [1, 2, 3, 4, 7, 10, 20, 100];
    agrees("exp(-r^2)", &dims, |d, w| {
        (4.0 * PI).powf(-d / 2.0) * (-w * w / 4.0).exp()
    });
    agrees("exp(-r)", &dims, |d, w| {
        poisson(d) * (1.0 + w * w).powf(-(d + 1.0) / 2.0)
    });
    agrees("(1+r^2)^(-(d+1)/2)", &dims, |d, w| {
        (-w).exp() / poisson(d) / (2.0 * PI).powf(d)
    });
}

#[test]
fn a_corner_far_out_is_not_extrapolated_away() {
    agrees("pos(1-r/7)", &[1], |_, w| match 3.5 * w {
        0.0 => 3.5 / PI,
        x => 3.5 / PI * (x.sin() / x).powi(2),
    });
}

#[test]
fn waves_and_mixed_scales_are_followed() {
    let lorentz = |a: f64, w: f64| a / PI / (a * a + w * w);
    agrees("exp(-r)*cos(9*r)", &[1], |_, w| {
        lorentz(1.0, w - 9.0).midpoint(lorentz(1.0, w + 9.0))
    });
    agrees("exp(-r) + 1e5*exp(-1e6*r)", &[1], |_, w| {
        lorentz(1.0, w) + 1e5 * lorentz(1e6, w)
    });
}

#[test]
fn the_error_allows_for_inexact_bessel_functions() {
    agrees("matern(r, 0.3)", &[2], |_, w| {
        0.3 / PI * (1.0 + w * w).powf(-1.3)
    });
}

#[test]
fn a_density_may_exist_away_from_the_origin_only() {
    let slow = model("(1+r^2)^(-1/2)", 2);
    let found = estimated_density(&slow, 2, 1.0).unwrap();
    assert!((found * 2.0 * PI * 1f64.exp() - 1.0).abs() < 1e-10);
    assert_eq!(estimated_density(&slow, 2, 0.0), None);
}

#[test]
fn there_is_no_opinion_without_grounds() {
    for (text, omega) in [
        ("1+exp(-r)", 1.0),
        ("cos(r)", 2.0),
        ("exp(-r^2)", 30.0),
        ("sqrt(1-r)", 1.0),
    ] {
        assert_eq!(estimated_density(&model(text, 1), 1, omega), None, "{text}");
    }
}
