//! Each kind of opinion objects to a false result, and lets its true neighbour pass.

use crate::arith::Enclosure;
use crate::crosscheck::probe::value;
use crate::crosscheck::{Claim, Exhibit, Opinion, Says, Subject};

const WORK: u64 = 40_000;

fn model(formula: &str, dim: u32) -> Subject<'_> {
    Subject {
        formula,
        values: Vec::new(),
        variogram: false,
        dim: Some(dim),
    }
}

fn claim(given: &[&str], says: Says) -> Claim {
    Claim {
        parameters: vec!["a".into(), "b".into()],
        given: given.iter().map(|own| own.to_string()).collect(),
        says: vec![says],
        ..Claim::default()
    }
}

#[track_caller]
fn assert_parts(right: Opinion, wrong: Opinion, words: &str) {
    right.unwrap();
    let objection = wrong.expect_err(words).0;
    assert!(objection.contains(words), "{objection}");
}

#[test]
fn small_matrices_veto_valid() {
    for (right, wrong, dim, words) in [
        ("1", "-1", 1, "variance"),
        ("exp(-r^2)", "exp(-r^4)", 1, "negative minor"),
        ("besselj(0, 3*r)", "cos(3*r)", 2, "negative minor"),
        ("exp(-r)", "if(r = 1, 2, exp(-r))", 1, "variance"),
        ("exp(-r) + 0^r", "exp(-r) - 0^r", 1, "variance"),
        ("exp(i*x1)", "1 + sin(x1)/9", 1, "Hermitian"),
        ("sin(r)/r", "exp(-r)/(2*r - 1)^2", 3, "undefined"),
    ] {
        let [right, wrong] = [right, wrong].map(|own| model(own, dim).is_valid());
        assert_parts(right, wrong, words);
    }
    let [right, wrong] = ["r^2", "r^2.5"].map(|own| Subject {
        variogram: true,
        ..model(own, 1)
    });
    assert_parts(right.is_valid(), wrong.is_valid(), "negative minor");
}

#[test]
fn a_witness_is_evaluated_again() {
    // 2·C(0) − 2·C(1) is −2 for 1 + r.
    let shows = |formula| {
        let variance = Enclosure::from_ball(&value("-2", &[]).unwrap().re());
        model(formula, 1).shows(&Exhibit::Points {
            points: ["0", "1"].map(|x| vec!["0".into(), x.into()]).into(),
            weights: ["1", "-1"].map(|own| [own.into(), "0".into()]).into(),
            variance: &variance,
        })
    };
    assert_parts(shows("1 + r"), shows("1 + 2*r"), "another value");
}

#[test]
fn two_forms_are_compared_at_breakpoints() {
    let equals = |other, everywhere| model("if(r < 3/7, 1, 0)", 1).equals(other, everywhere, WORK);
    let other = "if(r <= 3/7, 1, 0)";
    assert_parts(equals(other, false), equals(other, true), "3/7");
}

#[test]
fn degenerate_instances_veto_proved() {
    for (right, wrong, statement, words) in [
        ("a > 0", "a >= 0", "a/a = 1", "undefined"),
        ("a < b", "a <= b", "(a - b)^2 > 0", "false"),
        ("3*a > 7", "3*a >= 7", "9*a^2 > 49", "false"),
        ("a^3*b > 0", "a^3*b >= 0", "a*b > 0", "false"),
    ] {
        let opinion = |given| claim(&[given], Says::Holds(statement.into())).is_true(WORK);
        assert_parts(opinion(right), opinion(wrong), words);
    }
}

#[test]
fn a_counterexample_must_meet_the_hypotheses_and_fail() {
    let at = |a: &str| {
        let mut claim = claim(&["a > 0"], Says::Holds("1/(a - 2) < 0".into()));
        claim.values = vec![("a".into(), a.into())];
        claim.is_false()
    };
    for (a, words) in [("1", "true"), ("2", "undefined"), ("0", "does not hold")] {
        assert_parts(at("3"), at(a), words);
    }
}
