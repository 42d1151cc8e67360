//! `check` and `recheck`.

use serde_json::json;

use crate::support::{Folder, ends, run, snapshot};

/// Model (25) of De Iaco and Posa (2025): valid on the line only.
const MODEL_25: &str = "30.1*exp(-5.33*r^2)-29.1*exp(-5.01*r^2)";

#[test]
fn the_exit_code_is_the_verdict() {
    let valid = run(&format!("check {MODEL_25} --dim 1 --json")).json(0);
    assert_eq!(
        (&valid["verdict"], &valid["dim"]),
        (&json!("valid"), &json!(1))
    );
    assert!(valid.get("witness").is_none());
    assert_eq!(
        run("check -exp(-r) --dim 2 --json").json(1)["verdict"],
        "invalid"
    );
    let late = run("check exp(-r^1.5)-0.3*exp(-r^2) --dim 2 --timeout 1e-9 --json").json(3);
    assert_eq!(late["verdict"], "undecided");
}

#[test]
fn a_witness_can_be_evaluated_again() {
    let json = run(&format!("check {MODEL_25} --dim 3 --json")).json(1);
    let witness = &json["witness"];
    assert_eq!(witness["kind"], "frequency");
    let w: f64 = witness["omega"].as_str().unwrap().parse().unwrap();
    let gaussian =
        |a: f64| (4.0 * std::f64::consts::PI * a).powf(-1.5) * (-w * w / (4.0 * a)).exp();
    let density = 30.1 * gaussian(5.33) - 29.1 * gaussian(5.01);
    let [lo, hi] = ends(&witness["density"]);
    assert!(
        hi < 0 && lo < density + 1e-15 && density - 1e-15 < hi,
        "{witness}"
    );
}

#[test]
fn a_certificate_holds_until_it_is_altered() {
    let folder = Folder::new();
    // The first is on its boundary; the second is invalid, and valid once altered.
    for (model, code, from, to) in [
        ("8*exp(-4*r^2)-exp(-r^2)", 0, "8*exp", "7*exp"),
        (MODEL_25, 1, "29.1", "9.1"),
    ] {
        assert_eq!(
            folder
                .run(&format!("check {model} --dim 3 --certificate proof.json"))
                .code,
            code
        );
        assert_eq!(
            folder.run("recheck proof.json --json").json(0)["outcome"],
            "holds"
        );
        let certificate = folder.read("proof.json");
        assert!(certificate.contains(from));
        folder.write("altered.json", certificate.replace(from, to));
        assert_eq!(
            folder.run("recheck altered.json --json").json(1)["outcome"],
            "rejected"
        );
    }
}

#[test]
fn a_bad_row_loses_no_other() {
    let folder = Folder::new();
    let table = "\u{feff}id,Formula,dim,b\r\n\
        edge,2*exp(-r)-exp(-b*r),3,2\r\n\
        \r\n\
        commas,matern(r,1.5),2,,\r\n\
        ,2*exp(-r)-exp(-b*r),3,2.01\r\n\
        unset,exp(-b*r),3,\r\n\
        quoted,\"matern(r, 1.5)\",2\r\n";
    folder.write("models.csv", table);
    let run = folder.run("check --file models.csv --json");
    let json = run.json(2);
    let rows = json["results"].as_array().unwrap().iter();
    let found: Vec<_> = rows
        .map(|row| json!([row["id"], row["line"], row["verdict"]]))
        .collect();
    let expected = json!([
        ["edge", 2, "valid"],
        ["commas", 4, null],
        [null, 5, "invalid"],
        ["unset", 6, null],
        ["quoted", 7, "valid"]
    ]);
    assert_eq!(json!(found), expected);
    let text = folder.run("check --file models.csv").stdout;
    let headlines: Vec<_> = text.lines().filter(|line| !line.starts_with(' ')).collect();
    snapshot("check-list", &headlines.join("\n"));
}

#[test]
fn a_table_from_a_spreadsheet_is_read() {
    let folder = Folder::new();
    let table = b"Mod\xe8les;;;\r\nID;FORMULA;DIM;B;\r\n\
        edge;2*exp(-r)-exp(-b*r);3;2,000\r\n\
        ;;;\r\n\
        past;2*exp(-r)-exp(-b*r);3,0;2,01\r\n\
        Mat\xe9rn;matern(r, 1.5);2;NA\r\n";
    folder.write("models.csv", table);
    let run = folder.run("check --file models.csv --json");
    let json = run.json(1);
    let rows = json["results"].as_array().unwrap().iter();
    let found: Vec<_> = rows
        .map(|row| json!([row["id"], row["line"], row["verdict"]]))
        .collect();
    let expected = json!([
        ["edge", 3, "valid"],
        ["past", 5, "invalid"],
        ["Matérn", 6, "valid"]
    ]);
    assert_eq!(json!(found), expected);
    assert!(run.stderr.contains("windows-1252"));
}

#[test]
fn a_cell_with_two_readings_is_not_guessed() {
    let folder = Folder::new();
    folder.write("marks.csv", "formula;dim;b\n2*exp(-r)-exp(-b*r);3;1,500\n");
    let code = |flags| folder.run(&format!("check --file marks.csv {flags}")).code;
    assert_eq!(
        ["", "--decimal comma", "--decimal point"].map(code),
        [2, 0, 1]
    );
    folder.write("marks.csv", "formula,dim,b\nexp(-b*r),1,(0.5)\n");
    assert_eq!(code(""), 2);
    // The column is that of `B`, so it cannot also be that of `b`.
    folder.write("cases.csv", "formula,dim,B\nexp(-B*r),1,1\nexp(-b*r),1,1\n");
    let json = folder.run("check --file cases.csv --json").json(2);
    assert_eq!(json["results"][0]["verdict"], "valid");
    assert!(json["results"][1]["verdict"].is_null());
}

#[test]
fn flags_fill_in_what_a_table_lacks() {
    let folder = Folder::new();
    folder.write("models.csv", "formula\nexp(-r)\n9*exp(-3*r)-b*exp(-r)\n");
    assert_eq!(
        folder.run("check --file models.csv --dim 2 --set b=1").code,
        0
    );
    assert_eq!(
        folder.run("check --file models.csv --dim 3 --set b=1").code,
        1
    );
}
