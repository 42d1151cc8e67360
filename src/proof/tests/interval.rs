use rug::Rational;

use crate::Formula;
use crate::formula::{Axis, Expr};
use crate::proof::checker::Checked;
use crate::proof::field::{Counter, FieldArgument};
use crate::proof::{Argument, Family, Line, Proved, Refutation};
use crate::{Options, check, search};

fn q(text: &str) -> Rational {
    text.parse().unwrap()
}

fn point(line: &Line, value: &str) -> Proved {
    let verdict = check(&line.at(&q(value)), line.dim, &Options::default()).unwrap();
    line.point(&q(value), verdict.proof().unwrap()).unwrap()
}

fn why(outcome: Checked<Proved>) -> String {
    outcome.unwrap_err().to_string()
}

/// In R^1 the model is valid exactly for b ≤ 1/2.
#[test]
fn convexity_needs_its_verdicts_in_order() {
    let formula = Formula::parse("exp(-r) - b*exp(-2*r)").unwrap();
    let line = Line::new(&formula, "b", 1);
    let [zero, half, one] = ["0", "1/2", "1"].map(|value| point(&line, value));
    assert!(line.mixture([&zero, &half]).unwrap().is_valid());
    assert_eq!(why(line.mixture([&zero, &one])), "an end is not valid");
    assert!(!line.beyond(&zero, &one, &q("3")).unwrap().is_valid());
    assert_eq!(
        why(line.beyond(&zero, &one, &q("1/4"))),
        "the values are not in order"
    );
    assert!(zero.joined(&half).is_none());

    let (witness, budget) = (
        Argument::Invalid(vec![Refutation::Frequency {
            omega: Expr::int(3),
        }]),
        Options::default().budget(),
    );
    assert!(
        line.shared_witness([&q("1"), &q("2")], &witness, &budget)
            .is_ok()
    );
    assert!(
        why(line.shared_witness([&q("1/2"), &q("2")], &witness, &budget))
            .contains("not proved negative")
    );
}

/// In R^1 each part has a negative density at 3, but the first in w and the second in tau.
#[test]
fn a_shared_witness_is_about_the_same_variables() {
    let modes = vec![crate::spectrum::separable::Mode::Density(Expr::int(3))];
    let witness = Argument::Field(FieldArgument::Witnesses(vec![Counter::Frequency { modes }]));
    let outcome = |lag: &str| {
        let part = |x: &str| format!("(exp(-abs({x})) - exp(-2*abs({x})))");
        let formula = Formula::parse(&format!("b*{} + 2*(1 - b)*{}", part("t"), part(lag)));
        let (ends, budget) = ([q("0"), q("1")], Options::default().budget());
        Line::new(&formula.unwrap(), "b", 1).shared_witness(ends.each_ref(), &witness, &budget)
    };
    assert!(!outcome("t").unwrap().is_valid());
    assert!(why(outcome("x1")).contains("other variables"));
}

#[test]
fn convexity_needs_an_affine_model_that_is_defined_throughout() {
    for (text, reason) in [
        ("exp(-r) - (1 - b^2)*exp(-2*r)", "not affine"),
        ("b/b*exp(-r)", "not proved to be defined"),
    ] {
        let formula = Formula::parse(text).unwrap();
        let line = Line::new(&formula, "b", 1);
        assert!(
            why(line.mixture([&point(&line, "-1"), &point(&line, "1")])).contains(reason),
            "{text}"
        );
    }
}

#[test]
fn flatness_needs_a_power_above_two_and_a_model_that_varies() {
    let outcome = |text: &str, from: &str| {
        Line::new(&Formula::parse(text).unwrap(), "a", 1)
            .too_flat([&q(from), &q("3")], Axis::Distance)
    };
    assert!(!outcome("exp(-r^a)", "2").unwrap().is_valid());
    assert!(why(outcome("exp(-r^a)", "199/100")).contains("not proved flatter"));
    assert!(why(outcome("exp(-a*r^2)", "2")).contains("not proved flatter"));
    assert_eq!(why(outcome("a", "2")), "the model may be constant");
    assert!(outcome("exp(-(a - 5/2)^2*r^4)", "2").is_err());
}

#[test]
fn a_family_refutes_only_below_its_bound() {
    let outcome = |text: &str, to: &str| {
        let (formula, ends) = (Formula::parse(text).unwrap(), [q("3/2"), q(to)]);
        let family = Family::Askey(Expr::between("a", &ends[0], &ends[1]));
        Line::new(&formula, "a", 3).short_of_family(
            ends.each_ref(),
            Axis::Distance,
            &family,
            &Expr::int(1),
        )
    };
    assert!(!outcome("pos(1 - r)^a", "2").unwrap().is_valid());
    assert!(why(outcome("pos(1 - r)^a", "2001/1000")).contains("not too small"));
    assert!(why(outcome("pos(1 - r)^(a + 1)", "2")).contains("do not make up"));
}

#[test]
fn a_cell_that_crosses_a_boundary_is_not_proved() {
    for (text, dim, from, boundary, past) in [
        ("exp(-r^a)", 2, "1", "2", "2001/1000"),
        ("pos(1 - r)^a", 3, "3", "2", "1999/1000"),
        ("bessel(r, a)", 4, "3/2", "1", "999/1000"),
    ] {
        let (formula, budget) = (Formula::parse(text).unwrap(), Options::default().budget());
        let line = Line::new(&formula, "a", dim);
        let proved = |end: &str| {
            let mut ends = [q(from), q(end)];
            ends.sort();
            let proof =
                search::prove_exactly(&line.between(&ends[0], &ends[1]).ok()?.expr, dim, &budget)?;
            line.cell(ends.each_ref(), &Argument::Valid(proof), &budget)
                .ok()
        };
        assert!(proved(boundary).is_some(), "{text}");
        assert!(proved(past).is_none(), "{text}");
    }
}
