//! `simulate` and `validate`.

use serde_json::Value;

use crate::support::{Folder, run, snapshot};

/// On a line, the variogram r predicts from the two neighbours alone, or from the one at an end.
const LINE: &str = "x,depth\n0,1\n1,5\n2,2\n3,8\n";

fn figure(value: &Value) -> f64 {
    value.as_str().unwrap().parse().unwrap()
}

#[test]
fn the_true_model_predicts_its_own_field_best() {
    let folder = Folder::new();
    let line = "simulate 'matern(r, 1.5)' --grid 12x12 --step 0.2 --seed 7";
    let drawn = folder.run(&format!("{line} --out field.csv"));
    assert_eq!(folder.run(line).stdout, folder.read("field.csv"));
    assert_ne!(
        folder.run(&format!("{line}0")).stdout,
        folder.read("field.csv")
    );
    assert!(folder.read("field.csv").contains("\n0.6,2.2,"));
    let line = "validate field.csv 'matern(r, 1.5)' 'exp(-r/a)' --set a=2 --value value";
    let json = folder
        .run(&format!("{line} --hold-out 0.25 --json"))
        .json(0);
    assert_eq!(
        (&json["known"], &json["predicted"]),
        (&108.into(), &36.into())
    );
    assert!(figure(&json["percentage_change"]["rmse"]) > 0.0);
    let compared = folder.run(line);
    snapshot("kriging", &(drawn.stdout + &compared.stdout));
}

#[test]
fn errors_are_those_of_linear_interpolation() {
    let folder = Folder::new();
    folder.write("line.csv", LINE);
    folder.write("test.csv", "x,depth\n0.5,4\n2.5,5\n9,6\n");
    let line = "validate line.csv r --variogram --value depth --json";
    let left_out = &folder.run(line).json(0)["models"][0];
    assert!((figure(&left_out["mae"]) - 4.5).abs() < 1e-12);
    assert!((figure(&left_out["relative_mae"]) - 18.0 / 16.0).abs() < 1e-12);
    let tested = folder.run(&format!("{line} --test test.csv --out p.csv"));
    assert!((figure(&tested.json(0)["models"][0]["mae"]) - 1.0).abs() < 1e-12);
    assert!(
        folder
            .read("p.csv")
            .starts_with("x,value,predicted\n0.5,4,")
    );
}

#[test]
fn fields_in_space_and_time_read_back() {
    let folder = Folder::new();
    let model = "'exp(-r - abs(t))'";
    folder.run(&format!(
        "simulate {model} --grid 3x3x4 --replicates 2 --out f.csv"
    ));
    assert!(folder.read("f.csv").starts_with("x,y,t,value1,value2\n"));
    let json = folder.run(&format!(
        "validate f.csv {model} --value value2 --mean 0 --json"
    ));
    assert_eq!(json.json(0)["kriging"], "simple");
    let again = folder.run(&format!("simulate {model} --at f.csv --replicates 2"));
    assert_eq!(again.stdout, folder.read("f.csv"));
}

#[test]
fn an_invalid_model_is_refused_with_its_witness() {
    let folder = Folder::new();
    folder.write("line.csv", LINE);
    for line in [
        "simulate 'pos(1 - r)' --grid 3x3",
        "validate line.csv 'exp(-r)' 'exp(-r^3)' --value depth",
    ] {
        let json = folder.run(&format!("{line} --json --out f.csv")).json(1);
        assert!(json["verdict"] == "invalid" && json["witness"].is_object());
        assert!(!folder.path("f.csv").exists());
    }
}

#[test]
fn an_ill_conditioned_matrix_is_no_invalid_model() {
    let line = "simulate 'exp(-r^2)' --grid 50 --step 0.05";
    let json = run(&format!("{line} --json")).json(0);
    assert!(json["verdict"] == "valid" && json["ill_conditioned"] == true);
    assert!(figure(&json["jitter"]) > 0.0);
    assert!(run(line).stderr.contains("A jitter of"));
}

#[test]
fn bad_input_is_refused() {
    let folder = Folder::new();
    folder.write("line.csv", LINE);
    folder.write("times.csv", "x,t,depth\n0,0,1\n0,1,2\n1,0,3\n");
    let rows: String = (0..5001).map(|x| format!("{x},1\n")).collect();
    folder.write("large.csv", format!("x,depth\n{rows}"));
    folder.refuses(
        "kriging-refusals",
        &[
            "simulate exp(-r) --grid 100x100",
            "simulate exp(-r) --grid 0x3",
            "simulate exp(-r) --grid 3x3 --step 1,2,3",
            "simulate exp(-r) --grid 3x3 --step 1e400",
            "simulate exp(-r) --grid 50x50 --replicates 1000",
            "simulate exp(-abs(t)) --grid 9",
            "simulate exp(-x1^2+i*x1) --grid 3",
            "simulate exp(-r) --at large.csv",
            "validate large.csv exp(-r) --value depth",
            "validate line.csv exp(-r) --value depth --hold-out 0.9",
            "validate line.csv exp(-r) --value depth --kriging ordinary --mean 1",
            "validate line.csv r --variogram --value depth --kriging simple",
            "validate line.csv exp(-r) exp(-2*r) --value depth --set a=1",
            "validate line.csv exp(-r-abs(t)) --value depth",
            "validate line.csv exp(-r) --value depth --test times.csv",
            "validate times.csv exp(-r) --value depth",
        ],
    );
}
