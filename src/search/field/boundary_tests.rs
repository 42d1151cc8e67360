//! Sums with a negative weight are valid on the boundary of that weight, and invalid just past it.
//! Each boundary is the infimum of a ratio of densities, found by hand.

use crate::{Formula, Options, check, recheck};

/// In each row, the model with its weight as @, the dimension, a valid and an invalid weight.
fn decides(rows: &[(&str, u32, &str, &str)]) {
    for &(model, dim, inside, outside) in rows {
        for (weight, is_valid) in [(inside, true), (outside, false)] {
            let (model, options) = (model.replace('@', weight), Options::default());
            let verdict = check(&Formula::parse(&model).unwrap(), dim, &options).unwrap();
            let proof = verdict.proof().unwrap_or_else(|| panic!("{model}"));
            let again = recheck(proof.certificate(), &options).unwrap();
            assert_eq!(again.proves_valid(), is_valid, "{model}");
        }
    }
}

#[test]
fn two_terms_in_space_and_time() {
    decides(&[
        // Set in the tails, by the product of the rates to the power 2ν.
        (
            "matern(r,1.5)*exp(-abs(t))-@*matern(2*r,1.5)*exp(-3*abs(t))",
            2,
            "1/24",
            "0.04167",
        ),
        // Set at frequency 0, by the volumes.
        ("exp(-4*r^2-9*t^2)-@*exp(-r^2-t^2)", 3, "1/24", "0.04167"),
        (
            "cauchy(r,2.5)*cauchy(t,1)-@*cauchy(r/2,2.5)*cauchy(t/3,1)",
            2,
            "1/12",
            "0.0834",
        ),
        // Set at w² = tau² = 3, by exp(3/2)/4π = 0.35664.
        ("exp(-r-abs(t))-@*exp(-r^2-t^2)", 1, "0.3566", "0.3567"),
        (
            "(exp(-r)+nugget(r))*exp(-abs(t))-@*nugget(r)*exp(-2*abs(t))",
            2,
            "1/2",
            "0.501",
        ),
    ]);
}

#[test]
fn three_terms_in_space_and_time() {
    decides(&[
        (
            "exp(-r-2*abs(t))+exp(-2*r-abs(t))-@*exp(-r-abs(t))",
            2,
            "3/4",
            "0.751",
        ),
        (
            "exp(-9*r^2-9*t^2)-exp(-4*r^2-4*t^2)/8-@*exp(-r^2-t^2)",
            2,
            "37/1728",
            "0.0215",
        ),
        // Neither positive term is enough alone at its worst frequency. The ratio is 1.53125 at
        // w² = tau² = 3, and at least 1.40625 by the inequality of the means.
        (
            "exp(-r-abs(t))+exp(-3*r-3*abs(t))-@*exp(-2*r-2*abs(t))",
            1,
            "1.4",
            "1.54",
        ),
    ]);
}

#[test]
fn products_in_coordinates() {
    decides(&[
        (
            "exp(-abs(x1)-abs(x2)-abs(x3))-@*exp(-2*abs(x1)-abs(x2)/2-3*abs(x3))",
            3,
            "1/12",
            "0.0834",
        ),
        (
            "(2*exp(-abs(x1))-exp(-2*abs(x1)))*(@/(1+x2^2)-1/(1+x2^2/4))",
            2,
            "2",
            "1.99",
        ),
        // The factor beside two Lorentzians is 1 − 4@·w1·w2/((1 + w1²)(1 + w2²)).
        ("exp(-abs(x1)-abs(x2))*(1+@*x1*x2)", 2, "1", "1.01"),
    ]);
}

#[test]
fn one_sided_box_and_discrete_spectra() {
    decides(&[
        (
            "(1-2*i*x1)^(-3/2)-@*(1-i*x1)^(-3/2)",
            1,
            "2^(-3/2)",
            "0.354",
        ),
        ("4/(1+x1^2)-(exp(i*@*x1)-1)/(i*x1)", 1, "log(2)", "0.694"),
        ("2*exp(-i*x1)+exp(i*x1)-@*cos(x1)", 1, "2", "2.001"),
        (
            "1/((1-i*x1)*(1-i*x2))-@/((2-i*x1)*(3-i*x2))",
            2,
            "1",
            "1.01",
        ),
    ]);
}
