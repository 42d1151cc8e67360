use super::study::Run;
use super::*;
use crate::report::verify::{Summary, files};

const PLANE: &str = "model = '20.1*exp(-7.44*r^2) - 19.1*exp(-7.19*r^2)'; rival = 'exp(-15*r^2)'; \
    dim = 2; points = 20; step = '0.2'; every = 4; replicates = 300";
/// A Markov process, each test point midway between two data.
const MARKOV: &str = "model = 'exp(-r)'; rival = 'nugget(r)'; dim = 1; points = 41; step = '1/2'; \
    every = 2; replicates = 300; kriging = 'simple'";

/// The studies "0", "1", ... and claims about the first, their keys parted by semicolons.
fn read(studies: &[&str], claims: &[&str]) -> Result<ClaimFile, crate::Error> {
    let mut text = "schema = 1\n[source]\ntitle = 'T'\n".to_string();
    for (id, keys) in studies.iter().enumerate() {
        text += &format!("[[study]]\nid = '{id}'\n{keys}\n");
    }
    for (id, keys) in claims.iter().enumerate() {
        text += &format!("[[claim]]\nid = '{id}'\nkind = 'experiment'\nstudy = '0'\n{keys}\n");
    }
    ClaimFile::parse("c.toml", &text.replace("; ", "\n"))
}

fn outcomes(studies: &[&str], claims: &[&str]) -> Vec<Outcome> {
    let file = [read(studies, claims).unwrap()];
    let verified = verify(&file, &Options::default());
    let decisions = verified[0].decisions.iter();
    decisions.map(Decision::outcome).collect()
}

fn estimates(keys: &str) -> crate::experiment::Estimates {
    let file = read(&[keys], &["conclusion = 'mae > 0'"]).unwrap();
    let budget = Options::default().budget();
    file.studies[0].design.run(&budget).unwrap()
}

#[test]
fn a_markov_process_has_its_known_errors() {
    // Between two data the variance is tanh(1/2); a nugget predicts 0, so its error is the field.
    let (found, variance) = (estimates(MARKOV), 0.5f64.tanh());
    assert_eq!((found.data, found.tests, found.jitter), (21, 20, 0.0));
    assert!((found.expected_mse[0] - variance).abs() < 1e-12);
    assert!((found.expected_mse[1] - 1.0).abs() < 1e-12);
    assert!((found.least_mse - variance).abs() < 1e-12);
    // The 6,000 errors are independent and normal.
    let (mae, share) = (&found.contrasts[0], 2.0 / std::f64::consts::PI);
    let error = (variance * (1.0 - share) / 6000.0).sqrt();
    assert!((mae.truth.value - (variance * share).sqrt()).abs() < 3.0 * error);
    assert!((mae.truth.error / error - 1.0).abs() < 0.15);
    let change = 100.0 * (variance.sqrt() - 1.0);
    assert!((mae.change.value - change).abs() < 3.0 * mae.change.error);
    assert!(mae.change.error < 1.5 && mae.t < -10.0);
    assert!((found.contrasts[3].rival.value - 1.0).abs() < 1e-12);
}

#[test]
fn the_exact_errors_are_those_of_numpy() {
    for (keys, tests, expected) in [
        (PLANE.into(), 375, [0.913267, 0.917864]),
        (
            format!("{PLANE}; beyond = '0.45'"),
            64,
            [1.041036, 1.047115],
        ),
    ] {
        let found = estimates(&keys);
        assert_eq!(found.tests, tests);
        assert!((0..2).all(|k| (found.expected_mse[k] - expected[k]).abs() < 1e-6));
        assert!((found.least_mse.sqrt() - 0.044774144189).abs() < 1e-9);
    }
}

#[test]
fn conclusions_and_printed_figures_reproduce_or_do_not() {
    use Outcome::*;
    let (claims, expected): (Vec<_>, Vec<_>) = [
        ("conclusion = 'change_mae < 0 and p_mae < 0.01'", Checked),
        ("conclusion = 'rival_rmse < rmse'", Unreproduced),
        ("printed = { mae = '0.55', expected_mse = '0.46' }", Checked),
        ("printed = { mae = '0.60' }", Unreproduced),
        ("printed = { expected_mse = '0.463' }", Unreproduced),
        ("printed = { p_mae = '0.05' }", Unreproduced),
        ("conclusion = 'mae > 0'; printed.rmse = '2.0'", Unreproduced),
        ("conclusion = 'mae < other_mae'; versus = '1'", Checked),
        ("conclusion = 'other_t_mae < 0'; versus = '1'", Undecided),
    ]
    .into_iter()
    .unzip();
    let alike = MARKOV.replace("exp(-r)", "nugget(r)");
    assert_eq!(outcomes(&[MARKOV, &alike], &claims), expected);
}

#[test]
fn an_invalid_model_is_refused_with_its_witness() {
    let invalid = MARKOV.replace("exp(-r)", "2*exp(-3*r) - exp(-r)");
    let file = [read(&[&invalid], &["conclusion = 'mae > 0'"]).unwrap()];
    let verified = verify(&file, &Options::default());
    assert!(matches!(verified[0].runs[0], Run::Refused(0, _)));
    let json = serde_json::to_value(Summary::new(&verified, None)).unwrap();
    assert_eq!(json["claims"][0]["outcome"], "unreproduced");
    assert_eq!(json["studies"][0]["witness"]["kind"], "frequency");
    let written = files(&verified, None);
    let is_named = |(path, _): &&(String, String)| json["claims"][0]["certificate"] == **path;
    let saved = crate::Certificate::from_json(&written.iter().find(is_named).unwrap().1).unwrap();
    assert!(
        !crate::recheck(&saved, &Options::default())
            .unwrap()
            .proves_valid()
    );
}

#[test]
fn a_jitter_is_stated_and_voids_the_least_error() {
    let smooth = MARKOV.replace("exp(-r)", "exp(-r^2/25)");
    let file = [read(&[&smooth], &["conclusion = 'least_rmse > 0'"]).unwrap()];
    let verified = verify(&file, &Options::default());
    assert_eq!(verified[0].decisions[0].outcome(), Outcome::Undecided);
    assert!(files(&verified, None)[1].1.contains("took a jitter of 1e-"));
}

/// The reports are compared byte for byte on machines that round differently.
#[test]
fn the_digits_shown_survive_a_change_far_above_rounding() {
    let shown = |own: &Study| match study::run(own, &Options::default()) {
        Run::Done(_, figures) => figures.into_iter().map(|own| own.shown).collect(),
        _ => Vec::new(),
    };
    for file in ClaimFile::built_in().unwrap() {
        let studies = file.studies.into_iter();
        for mut own in studies.filter(|own| own.design.beyond.is_none()) {
            let before = shown(&own);
            own.design.step *= 1.0 + 1e-10;
            assert_eq!(shown(&own), before, "{}", own.id);
        }
    }
}

#[test]
fn a_bad_study_is_refused_with_its_cause() {
    let good = "conclusion = 'mae > 0'";
    for (from, to, claim, cause) in [
        ("every = 2", "every = 0", good, "`every` must be 2 or more"),
        ("points = 41", "points = 5001", good, "5000 points in all"),
        ("dim = 1", "dim = 900", good, "5000 points in all"),
        ("= 300", "= 1", good, "2 to 2000 replicates"),
        ("'1/2'", "'-1'", good, "`step`: expected a length"),
        ("dim", "beyond = '0.5'; dim", good, "no point lies that far"),
        ("dim", "size = 1; dim", good, "unknown key \"size\""),
        ("dim", "see = 'x'; dim", good, "no claim has the id"),
        ("exp(-r)", "exp(-a*r)", good, "line 6: study \"0\": `model`"),
        ("exp(-r)", "exp(-r - t^2)", good, "has no time"),
        ("simple", "plain", good, "\"ordinary\" or \"simple\""),
        ("", "", "", "give a `conclusion`"),
        ("", "", "conclusion = 'mse > 0'", "`mse` is not a figure"),
        ("", "", "printed.mae = 'x'", "expected a decimal number"),
        ("", "", "conclusion = 'other_mae > 0'", "go together"),
        ("", "", "versus = '7'", "no [[study]] has this id"),
    ] {
        let error = read(&[&MARKOV.replace(from, to)], &[claim]).err().unwrap();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
