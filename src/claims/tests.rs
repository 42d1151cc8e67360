use super::*;
use crate::proof::claim::Argument;
use Outcome::*;

const HEAD: &str = "schema = 1\n[source]\ntitle = 'T'\n[[claim]]\nid = 'a'\n";

/// One claim, its keys parted by semicolons.
fn read(keys: &str) -> Result<ClaimFile, crate::Error> {
    ClaimFile::parse("c.toml", &format!("{HEAD}{}", keys.replace("; ", "\n")))
}

fn decided(keys: &str) -> Decision {
    let claim = &read(keys).unwrap().claims[0];
    decide::claim(claim, claim.statement().unwrap(), &Options::default())
}

fn counterexample(keys: &str) -> String {
    match decided(keys).ground {
        Ground::Certified(found) => match &found.certificate().argument {
            Argument::Counterexample { instance, .. } => instance.to_string(),
            other => panic!("{other:?}"),
        },
        other => panic!("{other:?}"),
    }
}

#[test]
fn every_kind_has_each_of_its_outcomes() {
    let hole = "model = '(1 - r)*exp(-r)'";
    let family = "model = '(1 - a*r)*exp(-r)'; given = ['0 < a < 1']";
    let mut wrong = Vec::new();
    for (outcome, keys) in [
        (
            Proved,
            "kind = 'holds'; statement = 'sqrt(8) = 2*sqrt(2) and pi > 3'".into(),
        ),
        (
            Refuted,
            "kind = 'holds'; statement = 'exp(pi) < pi^e'".into(),
        ),
        (
            Proved,
            "kind = 'holds'; statement = 'exp(x) >= 1 + x'".into(),
        ),
        (
            Refuted,
            "kind = 'holds'; statement = 'exp(x) > 1 + x'".into(),
        ),
        (
            Proved,
            "kind = 'holds'; statement = 'diff(sin(a*r), r) = a*cos(a*r)'".into(),
        ),
        (
            Refuted,
            "kind = 'holds'; statement = 'x = 2'; given = ['x^2 = 4']".into(),
        ),
        (
            Proved,
            "kind = 'holds'; statement = 'x*y > 10000'; given = ['100 < x < y < 101']".into(),
        ),
        (
            Vacuous,
            "kind = 'holds'; statement = '1 = 2'; given = ['a < b', 'b < c', 'c <= a']".into(),
        ),
        (
            Vacuous,
            "kind = 'holds'; statement = '1 = 2'; given = ['d > 3']; dim = [1, 2]".into(),
        ),
        (
            Undecided,
            "kind = 'holds'; statement = '1 = 2'; given = ['sin(x) > 2']".into(),
        ),
        (
            Proved,
            "kind = 'figure'; printed = '3.1416'; of = 'pi'".into(),
        ),
        (
            Inexact,
            "kind = 'figure'; printed = '3.1415'; of = 'pi'".into(),
        ),
        (
            Inexact,
            "kind = 'figure'; printed = '3.140e0'; of = 'pi'".into(),
        ),
        (
            Proved,
            format!("kind = 'figure'; printed = '2.00'; of = 'argmin'; {hole}"),
        ),
        (
            Inexact,
            format!("kind = 'figure'; printed = '2.01'; of = 'argmin'; {hole}"),
        ),
        (
            Proved,
            "kind = 'figure'; printed = '3.14'; of = 'first_zero'; model = 'sinc(r)'".into(),
        ),
        (
            Inexact,
            "kind = 'figure'; printed = '6.28'; of = 'first_zero'; model = 'sinc(r)'".into(),
        ),
        (
            Proved,
            format!("kind = 'minimum'; at = '2'; value = '-exp(-2)'; {hole}"),
        ),
        (Refuted, format!("kind = 'minimum'; at = '2.001'; {hole}")),
        (
            Refuted,
            format!("kind = 'minimum'; value = '-0.1354'; {hole}"),
        ),
        (
            Proved,
            format!("kind = 'minimum'; at = '1 + 1/a'; {family}"),
        ),
        (Proved, format!("kind = 'zeros'; count = 1; {hole}")),
        (
            Refuted,
            "kind = 'zeros'; count = 1; model = 'cos(r)*exp(-r)'".into(),
        ),
        (
            Proved,
            format!("kind = 'sign'; is = 'negative_somewhere'; {family}"),
        ),
        (Refuted, format!("kind = 'sign'; is = 'positive'; {family}")),
        (
            Proved,
            "kind = 'origin'; statement = 'C0 = 1 and C2 = -1/3'; model = 'sin(r)/r'".into(),
        ),
        (
            Refuted,
            format!("kind = 'origin'; statement = 'C1 = -2'; {family}"),
        ),
        (
            Proved,
            "kind = 'limit'; of = '(1 + 1/n)^n'; variable = 'n'; to = 'infinity'; value = 'e'"
                .into(),
        ),
        (
            Refuted,
            "kind = 'limit'; of = '1/t'; variable = 't'; to = '0'; value = '1'".into(),
        ),
        (
            Checked,
            format!("kind = 'infimum'; value = '-exp(-2)'; {family}"),
        ),
        (
            Refuted,
            format!("kind = 'infimum'; value = '-exp(-2) + 1e-9'; {family}"),
        ),
        (
            Undecided,
            format!("kind = 'infimum'; value = '-exp(-2) - 1e-9'; {family}"),
        ),
        (
            Proved,
            "kind = 'spectrum'; dim = 1; model = 'exp(-r)'; density = '1/(pi*(1 + w^2))'".into(),
        ),
        (
            Refuted,
            "kind = 'spectrum'; dim = 1; model = 'exp(-r)'; density = '1/(pi*(1 + w))'".into(),
        ),
        (
            Proved,
            "kind = 'admissible'; dim = 2; model = 'a*exp(-2*r) - exp(-r)'; if = 'a > 5'".into(),
        ),
        (
            Proved,
            "kind = 'admissible'; dim = 2; model = 'a*exp(-2*r) - exp(-r)'; only_if = 'a > 3'"
                .into(),
        ),
        (
            Refuted,
            "kind = 'admissible'; dim = 2; model = 'a*exp(-2*r) - exp(-r)'; only_if = 'a > 5'"
                .into(),
        ),
    ] {
        let decision = decided(&keys);
        if decision.outcome() != outcome {
            wrong.push(format!("{keys}\n  {:?}", decision.ground));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn counterexamples_are_found_on_a_boundary_alone_and_are_small() {
    let on_boundary =
        "kind = 'admissible'; dim = 3; model = 'a*exp(-3*r) - exp(-r)'; iff = 'a > 27'";
    assert_eq!(counterexample(on_boundary), "d = 3, a = 27");
    assert_eq!(
        counterexample("kind = 'holds'; statement = 'd < 50 + 1/x'; given = ['x > 0']"),
        "d = 100, x = 1"
    );
    assert_eq!(
        counterexample("kind = 'holds'; statement = 'a*b < 6'; given = ['a > b', 'b > 1']"),
        "a = 3, b = 2"
    );
}

#[test]
fn claims_on_fields_and_on_arbitrary_functions_have_their_outcomes() {
    let pair = "model = 'a*exp(-2*r - 3*abs(t)) - exp(-r - abs(t))'; dim = 1";
    let power = "model = 'f(r + abs(t))'; dim = 2; variogram = true";
    for (outcome, keys) in [
        (Proved, format!("{pair}; iff = 'a >= 6'")),
        (Refuted, format!("{pair}; iff = 'a >= 2'")),
        (Proved, format!("{pair}; given = ['a < 6']; valid = false")),
        (Refuted, format!("{pair}; given = ['a = 6']; valid = false")),
        (
            Checked,
            format!("{power}; for = {{ 'f(u)' = ['u', 'sqrt(u)'] }}"),
        ),
        (
            Refuted,
            format!("{power}; for = {{ 'f(u)' = ['u', 'u^3'] }}"),
        ),
    ] {
        let found = decided(&format!("kind = 'admissible'; {keys}")).outcome();
        assert_eq!(found, outcome, "{keys}");
    }
    let both = read(&format!(
        "kind = 'admissible'; {pair}; valid = false; if = 'a > 0'"
    ));
    let message = both.err().unwrap().to_string();
    assert!(
        message.contains("put the condition in `given`"),
        "{message}"
    );
}

#[test]
fn a_density_claim_outlives_an_instance_at_which_the_model_is_zero() {
    let keys = "kind = 'spectrum'; dim = 1; given = ['a >= 0']; model = 'a*exp(-r - abs(t))'";
    let outcome = |density: &str| decided(&format!("{keys}; density = '{density}'")).outcome();
    assert!(outcome("a/(pi^2*(1 + w^2)*(1 + tau^2))").holds());
    assert_eq!(outcome("a/(pi*(1 + w^2)*(1 + tau^2))"), Refuted);
}

#[test]
fn the_papers_claims_do_not_pass_once_altered() {
    let paper = include_str!("../../verify/de-iaco-posa-2025.toml");
    for (id, true_text, false_text) in [
        ("gaussian-admissible", "g1/g2 <= (A1", "g1/g2 < (A1"),
        (
            "gaussian-admissible",
            "(A1/A2)^(2/d)",
            "(A1/A2)^(2/d)*(1 + 1e-9)",
        ),
        ("exponential-admissible", "1 <= g2/g1 <= A1/A2 or", ""),
        ("rational-admissible", "g2 >= g1", "g2 > g1"),
        (
            "exponential-density",
            "gamma((d+1)/2)/",
            "gamma((d+1)/2)*(1 + 1e-25)/",
        ),
        ("gaussian-minimum", "at = \"sqrt(", "at = \"1e-9 + sqrt("),
        (
            "exponential-infimum",
            "-1/(d*exp(d+1))",
            "-0.999999999/(d*exp(d+1))",
        ),
        ("rational-figure-2", "-0.0179", "-0.0178"),
        ("model-24", "dim = 2", "dim = 3"),
        ("b3-second-limit", "-2/(d*(d+3)", "-2/(d*(d+2)"),
    ] {
        let block = paper
            .split("[[claim]]")
            .find(|block| block.contains(&format!("id = \"{id}\"\n")))
            .unwrap();
        assert!(block.contains(true_text), "{id}");
        let altered = block
            .replace(true_text, false_text)
            .replace(&format!("id = \"{id}\""), "");
        let outcome = decided(&altered).outcome();
        assert!(
            matches!(outcome, Refuted | Inexact),
            "{id} with {false_text} is {outcome}"
        );
    }
}

#[test]
fn faults_name_the_file_the_line_and_the_claim() {
    let faults = [
        "kind = 'holds'; statement = '1 = 1'; colour = 'red'",
        "kind = 'holds'; statement = '1 = 1'; model = 'r'",
        "kind = 'holds'; statement = 'exp(1 = 1'",
        "kind = 'holds'; statement = '1 = 1'; given = ['a + 1']",
        "kind = 'holds'; statement = '1 = 1'; dim = 1001",
        "kind = 'holds'; statement = '1 = 1'; expect = 'true'",
        "kind = 'holds'; statement = '1 = 1'; corrects = 'b'",
        "kind = 'holds'; statement = '1 = 1'; [[claim]]; id = 'a'",
        "kind = 'holds'",
        "kind = 'hold'",
        "kind = 'figure'; printed = 0.10; of = '1'",
        "kind = 'figure'; printed = '1'; of = 'd'",
        "kind = 'admissible'; model = 'exp(-r)'; if = 'd = 1'; iff = 'd = 1'",
        "kind = 'sign'; is = 'positive'; model = 'exp(-r - t)'",
        "kind = 'admissible'; model = 'exp(-r - t^2)'; given = ['t > 0']",
        "kind = 'admissible'; model = 'exp(-x3^2)'; dim = [2, 3]",
        "kind = 'spectrum'; model = 'exp(-x1^2)'; density = 'exp(-w^2)'",
        "kind = 'admissible'; model = 'f'; for = { f = [] }",
        "kind = 'admissible'; model = 'f'; for = { f = ['1 + f'] }",
        "kind = 'admissible'; model = 'f'; for = { g = ['r'] }",
        "kind = 'admissible'; model = 'f(r, t)'; for = { 'f(u)' = ['u'] }",
        "kind = 'holds'; statement = '1 = 1'; consequence = 'grave'",
        "kind = 'zeros'; model = 'exp(-r)'; count = 0; given = ['r > 1']",
        "kind = 'grid'; model = 'exp(-r)'; dim = 3; points = 100; step = '1'",
        "kind = 'holds",
    ];
    let messages = faults.map(|keys| read(keys).err().unwrap().to_string());
    insta::with_settings!({snapshot_path => "../../golden", prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!("claim-file-faults", messages.join("\n"));
    });
}
