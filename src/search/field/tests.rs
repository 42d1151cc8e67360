//! Models that the literature shows valid are proved, however they are typed, and their Gram
//! matrices bear that out. Their neighbours across the boundary are not proved.

use nalgebra::DMatrix;
use rug::Rational;

use super::{prove_everywhere, prove_exactly};
use crate::Formula;
use crate::budget::Budget;
use crate::formula::{Field, Lag, Role, evaluate};
use crate::proof::{Argument, Certificate, Dim};
use crate::{Options, Verdict, recheck};

const COVARIANCES: [(&str, u32); 31] = [
    // The characteristic function of a Poisson law.
    ("exp(2*(exp(i*x1)-1))", 1),
    (
        "0.9*matern(r,1.3)*matern(t/2,0.7)+0.1*nugget(r)*nugget(t)",
        2,
    ),
    (
        "2*exp(-r)*exp(-abs(t))+3*spherical(r/4)+0.5*gaussian(t/2)",
        3,
    ),
    ("spherical(sqrt(r^2+t^2/9))", 2),
    ("matern(sqrt(x1^2/4+x2^2+x1*x2/2),1.5)", 2),
    ("spherical(sqrt((x1-2*t)^2+(x2-t)^2+x3^2))", 3),
    ("sin(x1+t)/(x1+t)", 4),
    ("exp(-r)*cos(x1+2*x2-t)", 2),
    ("exp(-2*sin(pi*x1)^2)*exp(-2*sin(pi*x2)^2)", 2),
    ("exp(-(abs(x1)+abs(x2))^0.7)", 2),
    ("exp(-max(abs(x1),abs(x2)))", 2),
    ("1/(1+r^2+t^2+r^2*t^2)", 2),
    ("sinc(x1)*besselj(0,t)", 2),
    // Gneiting (2002), Cressie and Huang (1999).
    (
        "(1+0.5*abs(t)^1.6)^(-1)*exp(-0.2*r/(1+0.5*abs(t)^1.6)^0.305)",
        2,
    ),
    ("(1+t^2)^(-1.5)*matern(r/sqrt(1+t^2),1.2)", 3),
    ("exp(-(x1^2+x2^2)/(2-cos(t)))/(2-cos(t))", 2),
    ("exp(-(x1-t)^2/(1+t^2))/sqrt(1+t^2)", 1),
    ("(t^2+1)/((t^2+1)^2+r^2)^(3/2)", 2),
    // Ma (2005).
    ("-log(1-0.2*exp(-r)-0.3*exp(-t^2)-0.4*exp(-r-t^2))", 2),
    ("(1+r)^(-5/2)*(1+r-2*t^2)*exp(-t^2/(1+r))", 2),
    ("(1+r-t^2)/(1+r+t^2)^2", 3),
    (
        "-diff(-log(1-0.2*exp(-r)-0.3*(1+abs(t))*exp(-abs(t))),t,2)",
        2,
    ),
    ("diff(exp(-t^2/(1+r))/sqrt(1+r),t,4)", 2),
    ("-diff(exp(-r^2),x1,2)", 3),
    ("second_difference(sqrt(r^2+t^2),t,1,x1,0.5)", 2),
    ("sqrt(r^2+(t+1)^2)+sqrt(r^2+(t-1)^2)-2*sqrt(r^2+t^2)", 2),
    ("-second_difference(exp(-r-t^2),t,2)", 2),
    ("window(1/(1+r+abs(t))^2,t,2)", 2),
    ("window(exp(-r-abs(t))*cos(t),t,2)+exp(-r)", 2),
    ("2*window(exp(-t^2/(1+r))/sqrt(1+r),t,1)*exp(-r^2)", 2),
    ("exp(-r-if(t<0,-t,t))", 2),
];

const VARIOGRAMS: [(&str, u32); 12] = [
    ("r^1.5", 3),
    ("log(r+2)", 2),
    ("min(r,1)", 1),
    ("1-cos(2*pi*r)", 1),
    ("0.04+0.59*(1-spherical(r/874))", 3),
    ("r-0.5*(1-exp(-r))", 1),
    ("r+1-sin(r)/r", 3),
    ("(r^2+abs(t))^0.5", 3),
    ("abs(x1-t)^1.5+x2^2", 2),
    ("abs(sin(t))+r", 2),
    ("sqrt(1-cos(r))", 1),
    (
        "(1-spherical(r))+2*min(abs(t),1)-0.7*(1-spherical(r))*min(abs(t),1)",
        2,
    ),
];

fn budget() -> Budget {
    Budget::new(40_000_000, None)
}

fn read(text: &str, role: Role) -> Formula {
    let formula = Formula::parse(text).unwrap();
    if role == Role::Variogram {
        formula.into_variogram()
    } else {
        formula
    }
}

/// The least eigenvalue on scattered points. A variogram gives γ(x) + γ(y) − γ(x − y).
fn least_eigenvalue(model: &Field, role: Role) -> f64 {
    let place = |point: u32, axis: u32| {
        Rational::from(((point + 1) * (point + 3 + 2 * axis) * (7 + axis) % 23, 9))
    };
    let value = |a: u32, b: Option<u32>| {
        let along = |axis| place(a, axis) - b.map_or_else(Rational::new, |b| place(b, axis));
        let lag = Lag {
            space: (1..=model.dim).map(along).collect(),
            time: along(0),
        };
        evaluate(&model.value_at(&lag).unwrap(), 128).re().to_f64()
    };
    let entry = |i: usize, j: usize| match (role, i as u32, j as u32) {
        (Role::Covariance, i, j) => value(i, Some(j)),
        (Role::Variogram, i, j) => value(i, None) + value(j, None) - value(i, Some(j)),
    };
    let lower = DMatrix::from_fn(7, 7, |i, j| if j <= i { entry(i, j) } else { 0.0 });
    lower.symmetric_eigenvalues().min()
}

#[test]
fn known_models_are_proved_and_their_certificates_replay() {
    let all = (COVARIANCES.iter().map(|case| (case, Role::Covariance)))
        .chain(VARIOGRAMS.iter().map(|case| (case, Role::Variogram)));
    for (&(text, dim), role) in all {
        let formula = read(text, role);
        let model = formula.field(dim).unwrap();
        let proof = prove_exactly(&model, role, &budget())
            .unwrap_or_else(|| panic!("{text} was not proved"));
        let verdict =
            Verdict::from_argument(&formula, Dim::Of(dim), Argument::Field(proof), &budget())
                .unwrap();
        let saved =
            Certificate::from_json(&verdict.proof().unwrap().certificate().to_json()).unwrap();
        recheck(&saved, &Options::default()).unwrap_or_else(|why| panic!("{text}: {why}"));
        assert!(least_eigenvalue(&model, role) > -1e-9, "{text}");
    }
}

#[test]
fn invalid_neighbours_are_not_proved() {
    let covariances = [
        ("exp(-r^2/(1+abs(t)))/(1+abs(t))", 3),
        ("spherical(sqrt(r^2+t^2/9))", 3),
        ("exp(-(abs(x1)+abs(x2))^1.01)", 2),
        ("exp(-r*(1+t^2)-t^2)", 1),
        ("-diff(exp(-r-abs(t)),t,2)", 1),
        ("second_difference(r+t^4,t,1)", 1),
        ("(exp(-r/(1+abs(t)))-1)/(1+abs(t))", 1),
        ("exp(-r/(1+t^2))/(1+t^2)^0.49", 1),
    ];
    let variograms = [
        ("r^2.000001", 1),
        ("min(r,1)", 2),
        ("log(r+0.9)", 1),
        ("(1-cos(t))*exp(-r)", 1),
    ];
    let all = (covariances.iter().map(|case| (case, Role::Covariance)))
        .chain(variograms.iter().map(|case| (case, Role::Variogram)));
    for (&(text, dim), role) in all {
        let model = read(text, role).field(dim).unwrap();
        assert!(prove_exactly(&model, role, &budget()).is_none(), "{text}");
    }
}

#[test]
fn a_proof_for_every_dimension_needs_a_model_that_is_valid_in_all() {
    let everywhere = |text: &str| {
        prove_everywhere(
            &read(text, Role::Covariance).field(1).unwrap(),
            Role::Covariance,
            &budget(),
        )
    };
    assert!(everywhere("exp(-t^2/(1+r))/sqrt(1+r)").is_some());
    assert!(everywhere("exp(-r)*cos(x1)").is_some());
    assert!(everywhere("exp(-r^2/(1+abs(t)))/(1+abs(t))^9").is_none());
    assert!(everywhere("spherical(r)*exp(-t^2)").is_none());
}
