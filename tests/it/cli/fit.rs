//! `fit`, on a series whose variogram is known.

use crate::support::Folder;

/// Values 3x on a line have the variogram 4.5 r² exactly.
fn folder_with_a_trend() -> Folder {
    let folder = Folder::new();
    let rows: String = (0..21).map(|x| format!("{x},{}\n", 3 * x)).collect();
    folder.write("trend.csv", format!("x,level\n{rows}"));
    folder
}

#[test]
fn a_fit_is_certified_and_drawn() {
    let folder = folder_with_a_trend();
    let line = "fit trend.csv c*r^p --variogram --value level --bins 10 --plot fit.svg --json";
    let fit = folder.run(line).json(0);
    assert_eq!(fit["verdict"], "valid");
    assert_eq!(fit["parameters"]["c"], "4.5");
    assert_eq!(fit["parameters"]["p"], "2");
    assert_eq!(fit["bins"][1]["pairs"], 19);
    assert_eq!(fit["bins"][1]["empirical"], "18");
    assert_eq!(folder.read("fit.svg").matches("<circle").count(), 10);
}

#[test]
fn a_fit_that_cannot_be_valid_fails() {
    let run = folder_with_a_trend().run("fit trend.csv c*r^3 --variogram --value level");
    assert_eq!(run.code, 1);
    assert!(run.stdout.contains("no valid parameters were found"));
}

#[test]
fn what_cannot_be_fitted_is_refused() {
    let folder = folder_with_a_trend();
    for (arguments, cause) in [
        ("s*exp(-r/a) --max-lag 0.5", "too few pairs"),
        ("s*exp(-r-abs(t))", "no time column"),
        ("s*exp(-abs(x2))", "the data lie in R^1"),
        ("s*exp(-r) --direction 1:1", "--direction"),
        ("s*exp(-r) --bins 1001", "1,000 bins"),
    ] {
        let run = folder.run(&format!("fit trend.csv {arguments} --value level"));
        assert_eq!(run.code, 2, "{arguments}");
        assert!(run.stderr.contains(cause), "{}", run.stderr);
    }
}
