//! Never wrong: seeded properties of the verdicts on generated formulas.

use std::time::Duration;

use bochner::{Certificate, Formula, Options, Verdict, Witness, check, recheck};
use nalgebra::DMatrix;
use proptest::prelude::*;
use rug::Rational;
use rug::ops::Pow;

use crate::support::seeded;

/// A base model as text, with `R` for the scaled distance; the same written otherwise; its values.
type Base = (&'static str, &'static str, fn(f64) -> f64);

const BASES: [Base; 9] = [
    ("exp(-R)", "cosh(0)/e^R", |r| (-r).exp()),
    ("exp(-R^2)", "gaussian(R)", |r| (-r * r).exp()),
    ("(1+R)*exp(-R)", "matern(R, 1.5)", |r| {
        (1.0 + r) * (-r).exp()
    }),
    ("1/(1+R^2)", "cauchy(R, 1)", |r| 1.0 / (1.0 + r * r)),
    ("exp(-R)*cos(R)", "(1-2*sin(R/2)^2)/exp(R)", |r| {
        (-r).exp() * r.cos()
    }),
    (
        "(1-R^2)*exp(-R^2)",
        "diff(r*exp(-R^2), r)/2+exp(-R^2)/2",
        |r| (1.0 - r * r) * (-r * r).exp(),
    ),
    ("pos(1-R)^2", "if(R<1, 1-2*R+R^2, 0)", |r| {
        (1.0 - r).max(0.0).powi(2)
    }),
    ("exp(-R^1.5)", "exp(-R*sqrt(R))", |r| (-r.powf(1.5)).exp()),
    ("exp(-R^3)", "stable(R, 3)", |r| (-r.powi(3)).exp()),
];

/// Terms (base, weight in tenths, rate in halves).
#[derive(Clone, Debug)]
struct Model(Vec<(usize, i32, i32)>);

impl Model {
    fn text(&self, rewritten: bool, distance: &str) -> String {
        let terms = self.0.iter().map(|&(base, weight, rate)| {
            let base = if rewritten {
                BASES[base].1
            } else {
                BASES[base].0
            };
            format!(
                "({weight}/10)*({})",
                base.replace('R', &format!("({rate}/2*{distance})"))
            )
        });
        terms.collect::<Vec<_>>().join("+")
    }

    fn at(&self, r: f64) -> f64 {
        let term = |&(base, weight, rate): &(usize, i32, i32)| {
            f64::from(weight) / 10.0 * BASES[base].2(r * f64::from(rate) / 2.0)
        };
        self.0.iter().map(term).sum()
    }

    fn gram(&self, points: &[Vec<f64>]) -> DMatrix<f64> {
        DMatrix::from_fn(points.len(), points.len(), |i, j| {
            let squares = points[i]
                .iter()
                .zip(&points[j])
                .map(|(x, y)| (x - y).powi(2));
            self.at(squares.sum::<f64>().sqrt())
        })
    }
}

fn models() -> impl Strategy<Value = Model> {
    let term = |weights| (0..BASES.len(), weights, 1..7);
    (term(8..30), term(-8..4)).prop_map(|(first, second)| Model(vec![first, second]))
}

fn options() -> Options {
    Options::default().timeout(Duration::from_secs(1))
}

fn verdict(text: &str, dim: u32, options: &Options) -> Verdict {
    check(&Formula::parse(text).unwrap(), dim, options).unwrap()
}

fn contradict(a: &Verdict, b: &Verdict) -> bool {
    (a.is_valid() && b.is_invalid()) || (a.is_invalid() && b.is_valid())
}

#[test]
fn rescaling_rewriting_and_lowering_the_dimension_agree() {
    let decided = std::cell::Cell::new([0, 0]);
    seeded(24, (models(), 1..4u32), |(model, dim)| {
        let plain = verdict(&model.text(false, "r"), dim, &options());
        let [valid, invalid] = decided.get();
        decided.set([
            valid + u32::from(plain.is_valid()),
            invalid + u32::from(plain.is_invalid()),
        ]);
        let other = format!("7*({})", model.text(true, "r/1000"));
        assert!(
            !contradict(&plain, &verdict(&other, dim, &options())),
            "{other}"
        );
        if plain.is_invalid() {
            assert!(!verdict(&model.text(false, "r"), dim + 1, &options()).is_valid());
        }
    });
    assert!(decided.get().iter().all(|&count| count >= 4), "{decided:?}");
}

#[test]
fn a_scale_that_holds_a_sum_or_a_call_keeps_the_highest_dimension() {
    for (name, highest) in [("sinc", 3), ("circular", 2), ("wendland2", 3)] {
        for distance in ["r/sin(1)", "r/(1+sqrt(2))", "r+pi*r", "sqrt(r^2+pi*r^2)"] {
            let text = format!("{name}({distance})");
            let found = |dim| verdict(&text, dim, &Options::default());
            assert!(found(highest).is_valid(), "{text}");
            assert!(found(highest + 1).is_invalid(), "{text}");
        }
    }
}

/// The closed-form densities have terms with poles that cancel.
#[test]
fn tapered_waves_are_decided() {
    for (text, dim, is_valid) in [
        ("wendland2(r)*sinc(5*r)", 3, true),
        ("bohman(r)^2", 1, true),
        // By mpmath, its density in R^3 is positive, and that of the next is negative at 0.
        ("askey(r, 3)*cos(3*r)", 3, true),
        ("askey(r, 3)*cos(5*r)", 3, false),
    ] {
        let found = verdict(text, dim, &Options::default());
        let outcome = [found.is_valid(), found.is_invalid()];
        assert_eq!(outcome, [is_valid, !is_valid], "{text}");
    }
}

#[test]
fn verdicts_agree_with_gram_matrices() {
    let cloud = proptest::collection::vec([0.0..3.0, 0.0..3.0, 0.0..3.0], 40);
    seeded(32, (models(), 1..4u32, cloud), |(model, dim, cloud)| {
        let found = verdict(&model.text(false, "r"), dim, &options());
        if found.is_valid() {
            let points: Vec<_> = cloud
                .iter()
                .map(|point| point[..dim as usize].to_vec())
                .collect();
            assert!(model.gram(&points).symmetric_eigenvalues().min() > -1e-10);
        }
        for witness in found.proof().iter().flat_map(|proof| proof.witnesses()) {
            let Witness::Points {
                points,
                weights,
                variance,
                ..
            } = witness
            else {
                continue;
            };
            let floats =
                |numbers: &Vec<Rational>| numbers.iter().map(Rational::to_f64).collect::<Vec<_>>();
            let weights = nalgebra::DVector::from_vec(floats(weights));
            let gram = model.gram(&points.iter().map(floats).collect::<Vec<_>>());
            let error = weights.dot(&(gram * &weights)) - variance.to_f64();
            assert!(
                error.abs() < 1e-12 * weights.lp_norm(1).powi(2),
                "{witness:?}"
            );
        }
    });
}

/// The search stops at the first verdict, so each certificate is also held against the other model.
#[test]
fn no_certificate_serves_a_model_of_the_opposite_verdict() {
    seeded(16, (models(), 1..4u32), |(model, dim)| {
        let mut flipped = model.clone();
        flipped.0[1].1 = if model.0[1].1 < 0 { 1 } else { -7 };
        let texts = [model, flipped].map(|model| model.text(false, "r"));
        let verdicts = [0, 1].map(|k| verdict(&texts[k], dim, &options()));
        for (own, other) in [(0, 1), (1, 0)] {
            let Some(proof) = verdicts[own].proof() else {
                continue;
            };
            let saved = proof.certificate().to_json();
            let replay =
                |json: &str| recheck(&Certificate::from_json(json).unwrap(), &Options::default());
            assert_eq!(replay(&saved).unwrap().statement(), proof.statement());
            if contradict(&verdicts[own], &verdicts[other]) {
                assert!(replay(&saved.replace(&texts[own], &texts[other])).is_err());
            }
        }
    });
}

/// Theorems 3.1 to 3.3 of De Iaco and Posa (2025), for K·φ(δr) − φ(r) with K > 1. The ratio of the
/// two densities is monotone, so the model is valid exactly when K exceeds its values at both ends.
#[test]
fn two_term_verdicts_agree_with_the_published_regions() {
    let dims = prop_oneof![4 => 1..6u32, 1 => 6..60u32, 1 => Just(1_000u32)];
    seeded(
        60,
        (0..3, dims, 1..9, -1..=1, 0..3usize),
        |(family, dim, quarters, side, gap)| {
            let delta = Rational::from((quarters, 4));
            let (base, at_infinity) = match family {
                0 => ("exp(-R^2)", (delta >= 1).then(Rational::new)),
                1 => ("exp(-R)", Some(delta.clone().recip())),
                _ => ("(1+R^2)^(-(d+1)/2)", (delta >= 1).then(Rational::new)),
            };
            let at_zero = delta.clone().pow(dim);
            let least = at_infinity.map(|bound| bound.max(at_zero));
            let step = Rational::from(side) / Rational::from(10).pow([1, 6, 30][gap]);
            let weight = least.clone().unwrap_or(2.into()) * (step + 1u32);
            let text = format!(
                "({weight})*{}-{}",
                base.replace('R', &format!("({delta}*r)")),
                base.replace('R', "r")
            );
            let found = verdict(&text, dim, &Options::default());
            let expected = least.is_some_and(|least| weight >= least);
            assert!(
                found.is_valid() == expected && found.is_invalid() != expected,
                "{text} in {dim}: {}",
                found.reason()
            );
        },
    );
}
