//! An author's proof steps, from the file to the outcome.

use super::*;

const LOGARITHM: &str = "kind = 'holds'\nstatement = 'exp(x) > 2 + log(x)'\ngiven = ['x > 0']";

fn read(claim: &str, steps: &str) -> Result<ClaimFile, crate::Error> {
    let head = "schema = 1\n[source]\ntitle = 'T'\n[[claim]]\nid = 'a'";
    ClaimFile::parse("c.toml", &format!("{head}\nsteps = [{steps}]\n{claim}"))
}

fn decided(claim: &str, steps: &str) -> Decision {
    let claim = &read(claim, steps).unwrap().claims[0];
    decide::claim(claim, claim.statement().unwrap(), &Options::default())
}

fn assert_proof_has(claim: &str, steps: &str, line: &str) {
    match decided(claim, steps).ground {
        Ground::Certified(found) => {
            let proof = found.reasons().join("\n");
            assert!(proof.contains(line), "{proof}");
        }
        other => panic!("{other:?}"),
    }
}

#[test]
fn each_kind_of_step_is_followed() {
    assert_proof_has(
        LOGARITHM,
        "'exp(x) > 1 + x', 'log(x) <= x - 1'",
        "First, `exp(x) > 1 + x`",
    );
    let square = "kind = 'holds'\nstatement = 'x^2 + 1 >= 2*x'";
    assert_proof_has(square, "{ cases = 'x - 5' }", "Where `x < 5`");
    assert_proof_has(square, "{ monotone = 'x', from = '1' }", "least at `x = 1`");
}

#[test]
fn a_lemma_about_the_frequency_waits_for_the_density() {
    let claim =
        "kind = 'admissible'\nmodel = 'k*exp(-k^2*r^2) - exp(-r^2)'\ndim = 1\ngiven = ['k > 1']";
    assert_proof_has(claim, "'w^2/k^2 < w^2'", "First, ");
}

#[test]
fn a_step_that_fails_is_named_and_only_a_counterexample_overrules_it() {
    let false_claim = LOGARITHM.replace('2', "3");
    let constant = "kind = 'holds'\nstatement = 'pi > 3'";
    for (claim, steps, outcome, step) in [
        (LOGARITHM, "'exp(x) > 1', 'x > 1'", Outcome::Undecided, 2),
        (
            LOGARITHM,
            "{ cases = 'x - 1' }, 'x >= 1'",
            Outcome::Undecided,
            2,
        ),
        (
            LOGARITHM,
            "{ monotone = 'x', from = '1' }",
            Outcome::Undecided,
            1,
        ),
        (constant, "'pi > 4'", Outcome::Undecided, 1),
        (&false_claim, "'exp(x) > 3 + log(x)'", Outcome::Refuted, 1),
    ] {
        let decision = decided(claim, steps);
        assert_eq!(
            (decision.outcome(), decision.failed_step),
            (outcome, Some(step)),
            "{steps}"
        );
    }
}

#[test]
fn a_step_that_cannot_be_read_is_an_input_error() {
    for (step, cause) in [
        ("'x +'", ""),
        ("'x = 1'", "expected an inequality"),
        ("'x > 1 or x < 2'", "expected an inequality"),
        ("'y > 0'", "`y` is not a variable"),
        ("{ monotone = 'y', from = '1' }", "`y` is not a variable"),
        ("{ case = 'x' }", "cases"),
    ] {
        let error = read(LOGARITHM, &format!("'x > 0', {step}"))
            .err()
            .unwrap()
            .to_string();
        for part in ["c.toml, line 6", "claim \"a\"", "step 2", cause] {
            assert!(error.contains(part), "{error}");
        }
    }
}
