//! `compare`, on tables laid out as NumPy, pandas, R and C write them.

use std::f64::consts::PI;

use serde_json::{Value, json};

use crate::support::{Folder, ends, snapshot};

/// `header`, and a line for each of 30 arguments that no short decimal holds.
fn table(header: &str, line: impl Fn(usize, f64) -> String) -> String {
    let rows = (0..30).map(|k| line(k, k as f64 / 7.0) + "\n");
    header.to_string() + &rows.collect::<String>()
}

fn decay(r: f64) -> f64 {
    (-r).exp()
}

#[track_caller]
fn compare(contents: impl AsRef<[u8]>, arguments: &str, code: i32) -> Value {
    let folder = Folder::new();
    folder.write("v.csv", contents);
    (folder.run(&format!("compare {arguments} v.csv --json"))).json(code)
}

/// The same values of `f`, as different programs save them.
fn layouts(f: impl Fn(f64) -> f64) -> Vec<String> {
    let comma = |line: String| line.replace('.', ",");
    vec![
        table("r,cov\n", |_, r| format!("{r},{}", f(r))),
        table("", |_, r| format!("{r:.18e} {:.18e}", f(r))),
        table("# lag,C\n", |_, r| format!("{r:.18e} {:.18e}", f(r))),
        table("# the covariance of my kernel\n", |_, r| {
            format!("{r}\t{}", f(r))
        }),
        table(",Distance (km),k\n", |k, r| format!("{k},{r:?},{:?}", f(r))),
        table("", |_, r| format!("{r}, {}", f(r))),
        table("My results\n\n", |_, r| format!("{r},{}", f(r))),
        table("sep=;\n", |_, r| format!("{r};{}", f(r))),
        table("r,y,Remarks\n", |_, r| format!("{r},{},fine", f(r))),
        table("0,1\n", |_, r| format!("{r:?},{:?}", f(r))),
        table(",0,1\n", |k, r| format!("{k},{r:?},{:?}", f(r))),
        table("\"\",\"V1\",\"V2\"\n", |k, r| {
            format!("\"{}\",{r:.14e},{:.14e}", k + 1, f(r))
        }),
        table("\"\";\"h\";\"mine\"\n", |k, r| {
            comma(format!("\"{k}\";{r};{}", f(r)))
        }),
        table("\"x\" \"y\"\n", |k, r| {
            format!("\"{}\" {r} {}", k + 1, f(r))
        }),
        table("", |_, r| {
            comma(format!("{:.6};{:.6}", r + 0.5, f(r + 0.5)))
        }),
        table("value,r\n", |_, r| format!("{:.5e},{r:.5e}", f(r))),
        table("r,c\n", |_, r| format!("{r:.6},{:.6e}", f(r))),
        table("r,c\n", |_, r| format!("{r:.3},{:.3}", f(r))),
        table("r,c\n", |_, r| {
            format!("{},{}", r as f32, f(r) as f32 * (1.0 + 2.0 * f32::EPSILON))
        }),
        table("", |_, r| {
            format!("  {r:.16e}  {:.16e}", f(r)).replace('e', "D")
        }),
    ]
}

#[test]
fn right_values_match_and_wrong_ones_have_their_cause_however_they_are_saved() {
    for (right, wrong) in layouts(decay).iter().zip(layouts(|r| decay(2.0 * r))) {
        let found = compare(right, "exp(-r) --dim 2", 0);
        assert_eq!(found["rows"], 30, "{right}");
        let found = compare(&wrong, "exp(-r) --dim 2", 1);
        assert_eq!(found["causes"][0]["constant"], "2", "{wrong}{found}");
    }
}

#[test]
fn printed_digits_are_allowed_for_and_no_more() {
    let six = |factor: f64| {
        table("r,c\n", move |_, r| {
            format!("{r},{:.5e}", factor * decay(r))
        })
    };
    assert_eq!(
        compare(six(1.0), "exp(-r) --dim 1", 0)["tolerance"]["digits"],
        6
    );
    compare(six(1.00001), "exp(-r) --dim 1", 1);
    compare(six(1.0), "exp(-r) --dim 1 --digits 17", 1);
    compare(six(1.00001), "exp(-r) --dim 1 --rtol 1e-4", 0);
    compare(six(1.0), "exp(-r) --dim 1 --rtol 1e-12", 3);

    let single = table("r,c\n", |_, r| {
        format!("{r},{:.18e}", f64::from((-r as f32).exp()))
    });
    assert_eq!(
        compare(single, "exp(-r) --dim 1", 0)["tolerance"]["float32"],
        true
    );

    // A short decimal is the shortest of some `f32` too, and earns no wider tolerance by that.
    let padded = format!("r,c\n0.2,{:.18e}\n0.3,{:.18e}\n", 0.8, 0.700001);
    compare(padded, "1-r --dim 1", 1);

    compare("r,c\n0,1\n1,0.368\n2,0.135\n", "exp(-r) --dim 1", 0);
    compare("r,c\n0,1\n1,0.368\n2,0.134\n", "exp(-r) --dim 1", 1);
    compare("r,c\n0,1.001\n1,0.368\n", "exp(-r) --dim 1", 1);

    // A spreadsheet gives small numbers fewer digits.
    let sheet = "r,c\n0,1\n1,0.367879441\n9,0.00012341\n10,4.53999E-05\n20,2.06115E-09\n";
    compare(sheet, "exp(-r) --dim 1", 0);
    compare(sheet.replace("441", "451"), "exp(-r) --dim 1", 1);
    compare(sheet.replace("999E", "998E"), "exp(-r) --dim 1", 1);

    // Round arguments are exact, and one digit tests nothing.
    compare(
        "r,c\n0,1\n0.5,0.6\n1,0.37\n2,0.135335\n",
        "exp(-r) --dim 1",
        1,
    );
    compare("r,c\n0,1\n1,0.4\n2,0.1\n", "exp(-r) --dim 1", 3);
    compare("0,1\n0.5,0.5\n2,0\n", "pos(1-r) --dim 1", 0);

    let short = table("r,c\n", |_, r| format!("{r:.4},{}", decay(r)));
    let found = compare(&short, "exp(-r) --dim 1", 1);
    assert_eq!(found["causes"][0]["kind"], "rounded_arguments");
    compare(&short, "exp(-r) --dim 1 --digits 4", 0);
}

#[test]
fn the_header_tells_the_kind() {
    let density = |header| {
        table(header, |_, w| {
            format!("{},{}", w - 2.0, 1.0 / (PI * (1.0 + (w - 2.0).powi(2))))
        })
    };
    for header in [
        "w,density\n",
        "omega,value\n",
        "k,f\n",
        "f,S(f)\n",
        "x,PSD\n",
        "a,Spectral density\n",
    ] {
        assert_eq!(
            compare(density(header), "exp(-r) --dim 1", 0)["kind"],
            "density"
        );
    }
    compare(density(""), "exp(-r) --dim 1 --kind density", 0);
    let found = compare(density(""), "exp(-r) --dim 1 --convention ordinary", 1);
    assert_eq!(found["causes"][0]["kind"], "convention");
    assert_eq!(found["causes"][0]["convention"], "density");
    // 3/(1 + w²) is 3π times the density, and 3/2 of the plain transform.
    let scaled = table("w,f\n", |_, w| format!("{w},{}", 3.0 / (1.0 + w * w)));
    let second = &compare(scaled, "exp(-r) --dim 1", 1)["causes"][1];
    assert_eq!(
        [&second["convention"], &second["constant"]],
        ["angular", "1.5"]
    );

    let variogram = |header| table(header, |_, r| format!("{r},{}", 2.0 - 2.0 * decay(r)));
    compare(variogram("dist,gamma\n"), "2*exp(-r) --dim 2", 0);
    compare(
        variogram("h,value\n"),
        "s*(1-exp(-h)) --set s=2 --variogram --dim 2",
        0,
    );
    let found = compare(variogram("r,cov\n"), "2*exp(-r) --dim 2", 1);
    assert_eq!(found["causes"][0]["kind"], "quantity");
}

#[test]
fn a_lag_may_have_several_parts() {
    let pairs = |header, f: fn(f64, f64) -> f64| {
        table(header, move |k, a| {
            let b = (k % 5) as f64 - 2.0;
            format!("{a},{b},{}", f(a, b))
        })
    };
    let gneiting = pairs("r,t,cov\n", |r, t| {
        (-r * r / (1.0 + t.abs())).exp() / (1.0 + t.abs())
    });
    compare(&gneiting, "exp(-r^2/(1+abs(t)))/(1+abs(t)) --dim 2", 0);
    let found = compare(&gneiting, "exp(-4*r^2/(1+abs(t)))/(1+abs(t)) --dim 2", 1);
    assert_eq!(found["causes"][0]["constant"], "0.5");

    compare(
        pairs("x,y,cov\n", |x, y| decay(x.hypot(y))),
        "exp(-r) --dim 2",
        0,
    );
    let wave = |header| pairs(header, |a, b| decay(a.hypot(b)) * a.cos());
    compare(wave("x1,x2,value\n"), "exp(-r)*cos(x1) --dim 2", 0);
    compare(wave("x2,x1,value\n"), "exp(-r)*cos(x1) --dim 2", 1);
    compare(
        wave("p,q,value\n"),
        "exp(-r)*cos(x2) --dim 2 --argument q,1",
        0,
    );

    let density = pairs("w,tau,f\n", |w, tau| {
        1.0 / (PI * PI * (1.0 + w * w) * (1.0 + tau * tau))
    });
    compare(density, "exp(-r-abs(t)) --dim 1", 0);
}

#[test]
fn the_worst_row_is_given_with_its_line() {
    for cell in ["", "NA", "nan", "-Inf", "1e999", "0.3"] {
        let text = format!("# a comment\n0,1.0\n\n0.5,0.6666666666666666\n3,{cell}\n1,0.5\n");
        let found = compare(format!("r,c\n{text}"), "1/(1+r) --dim 1", 1);
        let worst = &found["worst"];
        assert_eq!((&worst["line"], &worst["at"]), (&json!(6), &json!(["3"])));
        assert_eq!(ends(&worst["enclosure"]), [0.25, 0.25]);
        assert_eq!(compare(text, "1/(1+r) --dim 1", 1)["worst"]["line"], 5);
    }
}

#[test]
fn a_first_row_is_never_lost_as_a_header() {
    for cell in ["NA", "nan", "#N/A", "2"] {
        let found = compare(format!("0,{cell}\n1,0.5\n3,0.25\n"), "1/(1+r) --dim 1", 1);
        assert_eq!(found["worst"]["line"], 1, "{cell}");
    }
    let folder = Folder::new();
    folder.write("v.csv", "#DIV/0!,1\n1,0.5\n3,0.25\n");
    folder
        .run("compare 1/(1+r) --dim 1 v.csv")
        .refused("line 1");
    let found = compare("0,1\n1.0,0.5\n3.0,0.25\n", "1/(1+r) --dim 1", 0);
    assert!(found["notes"].to_string().contains("is not compared"));
}

#[test]
fn the_output() {
    let folder = Folder::new();
    let density = |w: f64| 1.5 * 5f64.sqrt().powi(5) / (5.0 + w * w).powi(3);
    folder.write(
        "psd.csv",
        table("w,psd\n", |k, _| format!("{k},{:.5e}", density(k as f64))),
    );
    let line = "compare 'matern(sqrt(5)*r, 2.5)' --dim 1 psd.csv --convention angular";
    let [text, json] = ["", " --json"].map(|flag| folder.run(&format!("{line}{flag}")).stdout);
    snapshot("compare-output", &(text + &json));
}

#[test]
fn a_table_that_is_not_understood_gets_advice() {
    let folder = Folder::new();
    for (name, text) in [
        ("good", "r,cov\n0,1\n"),
        ("gamma", "r,gamma\n0,0\n"),
        ("empty", ""),
        ("titles", "r,cov\n"),
        ("first", "0,oops\n1,0.37\n"),
        ("second", "oops,1\n1,0.37\n"),
        ("letter", "w,f,error\n0,1,0\n"),
        ("one", "1\n0.5\n"),
        ("three", "1 2 3\n4 5 6\n7 8 9\n"),
        ("wide", "0 1 2 3 4\n1 0.4 0.1 0.05 0.02\n"),
        ("two", "r,mine,theirs\n0,1,1\n"),
        ("word", "r,cov\n0,1\n1,oops\n"),
        ("gap", "r,cov\n0,1\n,0.5\n"),
        ("plane", "x,y,cov\n0,0,1\n"),
        (
            "bare",
            &table("", |_, w| format!("{w} {}", 2.0 / (1.0 + w * w))),
        ),
    ] {
        folder.write(name, text);
    }
    let files = [
        "empty", "titles", "first", "second", "letter", "one", "three", "wide", "two", "word",
        "gap", "plane", "bare",
    ];
    let files = files.map(|name| format!("compare exp(-r) --dim 1 {name}"));
    let mut lines: Vec<&str> = files.iter().map(String::as_str).collect();
    lines.extend([
        "compare exp(-r) --dim 1 good --value c",
        "compare exp(-r) --dim 1 good --argument r --value 1",
        "compare exp(-r) --dim 1 good --convention angular",
        "compare exp(-r) --dim 1 good --rtol -1",
        "compare exp(-r-abs(t)) --dim 1 good",
        "compare exp(i*x1) --dim 1 good",
        "compare 1/r --dim 1 good",
        "compare r --variogram --dim 1 good",
        "compare 1-exp(-r) --dim 1 gamma",
    ]);
    folder.refuses("compare-refusals", &lines);
}
