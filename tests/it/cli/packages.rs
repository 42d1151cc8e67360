//! Models as gstat and GSTools write them, in each command and file.

use serde_json::Value;

use crate::support::{Folder, claim_file, ends, run};

const MEUSE: &str = r#"'vgm(0.59, "Sph", 874, 0.04)'"#;

fn has_note(json: &Value, words: &str) -> bool {
    let mut notes = json["notes"].as_array().unwrap().iter();
    notes.any(|note| note.as_str().unwrap().contains(words))
}

#[test]
fn a_call_gets_the_verdict_of_its_model() {
    for (line, code) in [
        (&*format!("{MEUSE} --dim 2"), 0),
        (&format!("{MEUSE} --dim 3 --variogram"), 0),
        (&format!("{MEUSE} --dim 4"), 1),
        ("'gs.Cubic(var=2, len_scale=10)' --dim 3", 0),
        ("'gs.Cubic(var=2, len_scale=10)' --dim 4", 1),
        (
            "'gs.Gaussian(nugget=0.1) + gs.Cubic(len_scale=10)' --dim 2",
            0,
        ),
        ("'gs.HyperSpherical()' --dim 4", 0),
        ("'gs.TPLStable(len_low=0.5)' --dim 9", 0),
        (
            "'gs.Spherical(dim=2, len_scale=[4, 9], angles=np.pi/6)' --dim 2",
            0,
        ),
        (r#"'vgm(1, "Sph", 10, anis=c(30, 0.5))' --dim 2"#, 0),
        ("'gs.Circular(dim=2, anis=1.3, angles=1.93)' --dim 2", 0),
        (r#"'vgm(1, "Sph", 10, -0.01)' --dim 1"#, 1),
        (r#"'vgm(1, "Pow", 2)' --dim 2"#, 0),
        (r#"'vgm(1, "Pow", a)' --set a=2.1 --dim 2"#, 1),
        // The density of exp(-r) + b*exp(-r/2) at 0 in the plane is a multiple of 1 + 4b.
        (
            r#"'vgm(-0.25, "Exp", 2, add.to=vgm(1, "Exp", 1))' --dim 2"#,
            0,
        ),
        (
            r#"'vgm(-0.26, "Exp", 2, add.to=vgm(1, "Exp", 1))' --dim 2"#,
            1,
        ),
    ] {
        let found = run(&format!("check {line}"));
        assert_eq!(found.code, code, "{line}: {}{}", found.stdout, found.stderr);
    }
}

#[test]
fn each_command_shows_how_the_call_was_read() {
    let folder = Folder::new();
    folder.write_data("data.csv", 0.0);
    let (fixed, free) = (r#"'vgm(2, "Exp", 3)'"#, r#"'vgm(2, "Exp", a)'"#);
    for line in [
        format!("check {fixed} --dim 2"),
        format!("spectrum {fixed} --dim 2 --at 1"),
        format!("audit {fixed}"),
        format!("limit {fixed} --dim 2"),
        format!("range {free} --dim 2 --for a --within 1..2"),
        format!("range {free} --dim 2"),
        format!("fit data.csv {free} --value value"),
        format!("validate data.csv {fixed} --value value"),
        format!("simulate {fixed} --grid 4x4 --out field.csv"),
    ] {
        let found = folder.run(&line);
        assert_eq!(found.code, 0, "{line}: {}", found.stderr);
        assert!(found.stdout.contains("2*exp(-r/"), "{line}");
        assert!(
            found.stdout.contains("covariance of the gstat model"),
            "{line}"
        );
    }
}

#[test]
fn another_dimension_than_the_calls_is_pointed_out() {
    let check = |dim| {
        run(&format!(
            "check 'gs.HyperSpherical(dim=3)' --dim {dim} --json"
        ))
    };
    assert!(has_note(&check(4).json(1), "uses this model in R^3"));
    assert!(!has_note(&check(3).json(0), "uses this model"));
}

#[test]
fn a_sum_that_gstools_would_refuse_is_pointed_out() {
    let is_noted = |second: &str| {
        let sum = format!("gs.Gaussian(dim=2, anis=0.5) + gs.Gaussian(dim=2, {second})");
        let json = run(&format!("check '{sum}' --dim 2 --json")).json(0);
        has_note(&json, "differ in anis or angles")
    };
    assert!(is_noted("anis=0.25") && is_noted("anis=0.5, angles=1"));
    assert!(!is_noted("len_scale=[4, 2]"));
}

#[test]
fn a_range_is_found_for_an_argument() {
    let found = run(r#"range 'vgm(1, "Exc", 1, kappa=k)' --dim 2 --for k --within 1..3"#);
    assert!(
        found.stdout.contains("valid     1 <= k <= 2"),
        "{}",
        found.stdout
    );
    assert!(found.stdout.contains("invalid   2 < k <= 3"));
}

#[test]
fn a_certificate_holds_the_formula_and_never_a_call() {
    let folder = Folder::new();
    let call = "gs.Exponential(len_scale=3)";
    folder.run(&format!("check '{call}' --dim 2 --certificate proof.json"));
    assert_eq!(folder.run("recheck proof.json").code, 0);
    let mut proof: Value = serde_json::from_str(&folder.read("proof.json")).unwrap();
    assert_eq!(proof["statement"]["formula"], "exp(-r/3)");
    proof["statement"]["formula"] = call.into();
    folder.write("proof.json", proof.to_string());
    assert_ne!(folder.run("recheck proof.json").code, 0);
}

#[test]
fn a_model_list_takes_calls() {
    let folder = Folder::new();
    folder.write(
        "models.csv",
        "formula,dim,p\n\"vgm(1, \"\"Pow\"\", p)\",2,1.5\n\"vgm(1, 'Pow', p)\",2,2.5\ngs.Linear(),2,\n",
    );
    let json = folder.run("check --file models.csv --json").json(1);
    let verdicts = [0, 1, 2].map(|row| json["results"][row]["verdict"].clone());
    assert_eq!(verdicts, ["valid", "invalid", "invalid"]);
}

#[test]
fn a_claim_file_takes_calls() {
    let folder = Folder::new();
    let claim = |model: &str, rest: &str| format!("model = '{model}'\ndim = 2\n{rest}");
    let admissible =
        |model: &str, rest: &str| claim(model, &format!("kind = 'admissible'\n{rest}"));
    let claims = [
        admissible(
            r#"vgm(1, "Exp", 1, add.to=vgm(b, "Exp", 2))"#,
            "iff = 'b >= -1/4'",
        ),
        admissible(r#"vgm(1, "Pow", 1.5)"#, ""),
        admissible(r#"vgm(1, "Sph", 2, 0.1)"#, "variogram = true"),
        admissible("gs.Linear()", "expect = 'refuted'"),
        admissible("m", "for = { m = ['gs.Cubic(var=2)', 'gs.Stable()'] }"),
        admissible(r#"vgm(1, "Sph", a)"#, "for = { a = ['2', '3'] }"),
        claim(
            "gs.Exponential()",
            "kind = 'spectrum'\ndensity = '1/(2*pi*(1 + w^2)^(3/2))'",
        ),
    ];
    folder.write("claims.toml", claim_file(&claims));
    let found = folder.run("verify claims.toml --out out");
    assert_eq!(found.code, 0, "{}{}", found.stdout, found.stderr);
    let files = folder.tree("out");
    let pages = files.values().map(|bytes| String::from_utf8_lossy(bytes));
    assert!(pages.collect::<String>().contains("has no sill"));

    for rest in [
        "kind = 'admissible'\nvariogram = false",
        "kind = 'zeros'\ncount = 0",
    ] {
        folder.write(
            "claims.toml",
            claim_file(&[claim(r#"vgm(1, "Pow", 1)"#, rest)]),
        );
        folder
            .run("verify claims.toml")
            .refused("the model is a variogram");
    }
}

#[test]
fn densities_are_those_of_gstools() {
    let rows = include_str!("../../../golden/packages.tsv").lines();
    let rows = rows.map(|line| line.split('\t').collect::<Vec<_>>());
    let rows: Vec<_> = (rows.filter(|cells| cells.len() == 5 && !cells[4].is_empty())).collect();
    assert!(rows.len() > 30);
    for cells in &rows[1..] {
        let (call, dim) = (cells[0], cells[1]);
        let line = format!(
            "spectrum '{call}' --dim {dim} --at 0,0.3,1 --digits 10 --tolerance 1e-15 --json"
        );
        let json = run(&line).json(0);
        for (index, expected) in cells[4].split(' ').enumerate() {
            let expected: f64 = expected.parse().unwrap();
            let found = ends(&json["values"][index]["density"])[0].to_f64();
            assert!(
                (found - expected).abs() <= 1e-8 * expected.abs() + 1e-14,
                "{call}: {found}, not {expected}"
            );
        }
    }
}

#[test]
fn a_call_is_held_to_the_limits() {
    let angles = vec!["0.3"; 3000].join(",");
    for (call, limit) in [
        ("Cubic(".repeat(10_000), "200"),
        ("vgm(add.to=".repeat(300), "200"),
        (
            format!("gs.Cubic(dim=1000, anis=2, angles=[{angles}])"),
            "64 KiB",
        ),
    ] {
        run(&format!("check '{call}' --dim 2")).refused(limit);
    }
}

#[test]
fn a_call_that_cannot_be_read_is_refused_with_the_reason() {
    let calls = [
        r#"vgm(1, "Leg", 1)"#,
        r#"vgm(1, "Int", 0)"#,
        r#"vgm(1, "Tab", 1)"#,
        r#"vgm(1, "Spherical", 1)"#,
        r#"vgm(1, "Sph", 1, nuget=0.1)"#,
        r#"vgm(1, "Sph", 1, a=2)"#,
        r#"vgm(1, "Sph", 1, psill=2)"#,
        r#"vgm(0,59, "Sph", 874)"#,
        r#"vgm(1, "Sph", 0)"#,
        r#"vgm(1, "Sph", r)"#,
        r#"vgm(1, "Sph", 1"#,
        r#"vgm(1, "Sph", 1, anis=0.5)"#,
        r#"vgm(1, "Sph", 1, add.to=earlier)"#,
        r#"vgm(1, "Sph", 10^10^10)"#,
        r#"vgm("Sph")"#,
        r#"vgm(1, "Sph", 1) + exp(-r)"#,
        r#"vgm(1, "Sph", 1) + gs.Cubic()"#,
        r#"vgmST("metric", joint=vgm(1, "Sph", 1))"#,
        "gs.Cubic() * gs.Cubic()",
        "gs.Gausian()",
        "gs.CovModel()",
        "gs.Cubic(lenscale=2)",
        "gs.Cubic(nu=2)",
        "gs.Cubic(0.5)",
        "gs.Cubic(latlon=True)",
        "gs.Exponential(anis=0.5)",
        "gs.JBessel(integral_scale=2)",
        "gs.SumModel(gs.Cubic(), gs.Stable(anis=2), len_scale=4)",
        "gs.SumModel(gs.Cubic, gs.Stable, len_scale_0=[1, 2])",
        "Matern(nu=1.5)",
        "Linear()",
    ];
    let lines = calls.map(|call| format!("check '{call}' --dim 2"));
    Folder::new().refuses("packages-refused", &lines.each_ref().map(String::as_str));
}
