//! Pasted formulas, at each place where a formula enters.

use bochner::Formula;

use crate::support::{Folder, claim_file, run};

#[test]
fn the_output_shows_the_reading_and_the_certificate_holds_it() {
    let folder = Folder::new();
    let (given, clean) = (
        "C(h) = 30.1 exp(−5.33h²) − β exp(−5.01h²)",
        "30.1*exp(-5.33*r^2) - beta*exp(-5.01*r^2)",
    );
    let line = format!("check '{given}' --dim 2 --set β=291×10⁻¹ --certificate c.json");
    assert!(
        folder
            .run(&line)
            .stdout
            .contains(&format!("read as {clean}"))
    );
    let json = folder.run(&format!("{line} --json")).json(1);
    assert_eq!([&json["formula"], &json["read_as"]], [given, clean]);
    let certificate = folder.read("c.json");
    assert!(certificate.contains(clean) && certificate.is_ascii());
    assert_eq!(folder.run("recheck c.json").code, 0);
    folder.write("c.json", certificate.replace(clean, given));
    assert_ne!(folder.run("recheck c.json").code, 0);
}

#[test]
fn each_command_answers_as_for_the_clean_formula() {
    for (pasted, clean, field) in [
        (
            r"spectrum 'e^{-6r^2}' --at π",
            "spectrum 'exp(-6*r^2)' --at pi",
            "values",
        ),
        (
            "audit 'Exp[-r] (1 - r/3)'",
            "audit 'exp(-r)*(1 - r/3)'",
            "valid_up_to",
        ),
        ("limit 'np.exp(-r**2)'", "limit 'exp(-r^2)'", "infimum"),
        (
            "range 'exp(−r) − β exp(−2r)' --for β --within −1..1",
            "range 'exp(-r) - beta*exp(-2*r)' --for beta --within -1..1",
            "valid",
        ),
        (
            "range 'exp(−r) − β exp(−2r)' --given 'β ≥ 0'",
            "range 'exp(-r) - beta*exp(-2*r)' --given 'beta >= 0'",
            "region",
        ),
    ] {
        let [found, expected] =
            [pasted, clean].map(|line| run(&format!("{line} --dim 1 --json")).json(0));
        assert!(
            !expected[field].is_null() && expected["read_as"].is_null(),
            "{clean}"
        );
        assert_eq!(found[field], expected[field], "{pasted}");
        assert!(
            found["notes"].to_string().contains("read as exp("),
            "{pasted}"
        );
    }
}

#[test]
fn a_model_list_has_greek_columns_and_capital_parameters() {
    let folder = Folder::new();
    let rows = "formula,dim,α,R\nExp[-r] Cos[α r],2,1,\nExp[-r] Cos[α r],2,2,\nEXP(-R),2,,\nEXP(-H/R),2,,3\n1/2r,1,,\n";
    folder.write("m.csv", rows);
    let json = folder.run("check --file m.csv --json").json(2);
    let results = &json["results"];
    assert_eq!(
        [&results[0]["verdict"], &results[1]["verdict"]],
        ["valid", "invalid"]
    );
    assert_eq!(
        [&results[2]["read_as"], &results[3]["read_as"]],
        ["exp(-r)", "exp(-r/R)"]
    );
    assert!(results[4]["error"].to_string().contains("two ways"));
}

#[test]
fn claims_take_pasted_formulas() {
    let folder = Folder::new();
    let verify = |density: &str| {
        let keys = format!(
            "kind = 'spectrum'\nmodel = 'C(h) = exp(−αh)'\ndim = 1\ngiven = ['α > 0']\ndensity = '{density}'"
        );
        folder.write("c.toml", claim_file(&[keys]));
        folder.run("verify c.toml --json")
    };
    let json = verify(r"\frac{\alpha}{\pi(\alpha^2+w^2)}").json(0);
    assert_eq!(json["claims"][0]["outcome"], "proved");
    assert!(
        json["claims"][0]["readings"]
            .to_string()
            .contains("is read as exp(-alpha*r)")
    );
    assert_eq!(
        verify("1/(π(α² + w²))").json(1)["claims"][0]["outcome"],
        "refuted"
    );
    verify("α/(π(α² + ω²))").refused("write w for the frequency");
    verify("α/π(α² + w²)").refused("`density`: this can be read in two ways");
}

#[test]
fn a_doubt_is_bad_input_until_it_is_settled() {
    let line = "check 'γ(h) = c(1 − exp(−h))' --dim 2";
    run(&format!("{line} --set c=2")).refused("add --variogram");
    run(&format!("{line} --variogram")).refused("write `c*(...)`");
    run(&format!("{line} --variogram --set c=0,5")).refused("decimal comma");
    assert_eq!(run(&format!("{line} --variogram --set c=2")).code, 0);
    run("check 'exp(−αr)' --dim 1 --set α=1 --set alpha=2").refused("set twice");
    run("check 'exp(−ar)' --dim 1 --set a=1").refused("write `a*r`");
}

#[test]
fn the_examples_in_the_manual_are_true() {
    let manual = include_str!("../../../docs/formulas.md");
    let rows = |header: &str| {
        let lines = manual.split_once(header).unwrap().1.lines().skip(2);
        lines.take_while(|line| line.starts_with('|'))
    };
    let code = |cell: &'static str| cell.split('`').skip(1).step_by(2);
    for row in rows("| from | example | read as |") {
        let cells: Vec<_> = code(row).collect();
        assert_eq!(Formula::parse(cells[0]).unwrap().clean_text(), cells[1]);
    }
    for text in rows("| text | because |").flat_map(|row| code(row.split('|').nth(1).unwrap())) {
        run(&format!("check '{text}' --dim 1")).refused("(column ");
    }
}
