//! Each limit from just inside and just past, by each way in, under caps on memory and time.

use std::fs::File;

use crate::support::{Folder, admissible, claim_file};

const MIB: usize = 1 << 20;

/// Gives a model and a dimension by each way in. All must accept it, or name the `limit`.
fn by_each_way(model: &str, dim: u32, limit: Option<&str>) {
    let folder = Folder::new();
    folder.write("formula", model);
    folder.write("models.csv", format!("formula,dim\n\"{model}\",{dim}\n"));
    folder.write("claims.toml", claim_file(&[admissible(model, dim)]));
    folder.run("check exp(-r) --dim 7 --certificate proof.json");
    let proof = folder.read("proof.json").replace("exp(-r)", model);
    folder.write(
        "proof.json",
        proof.replace("\"dim\": 7", &format!("\"dim\": {dim}")),
    );
    let argument = format!("check \"$(cat formula)\" --dim {dim} --certificate proof.json");
    for line in [&argument, "check --file models.csv", "verify claims.toml"] {
        accepted_or_refused(&folder, line, limit);
    }
    // The checker reads the statement, and rejects a certificate whose statement it cannot read.
    let replay = folder.capped("bochner recheck proof.json");
    assert_eq!(replay.code, limit.map_or(0, |_| 1), "{}", replay.stderr);
    assert!(replay.stdout.contains(limit.unwrap_or("holds")));
}

#[track_caller]
fn accepted_or_refused(folder: &Folder, line: &str, limit: Option<&str>) {
    let run = folder.capped(&format!("bochner {line}"));
    let said: String = run.stderr.chars().take(400).collect();
    assert_eq!(run.code, limit.map_or(0, |_| 2), "{line}: {said}");
    assert!(run.stderr.contains(limit.unwrap_or("")), "{line}: {said}");
}

fn by_set(value: &str, limit: Option<&str>) {
    let folder = Folder::new();
    folder.write("value", value);
    folder.write(
        "models.csv",
        format!("formula,dim,a\na*exp(-r),1,{value}\n"),
    );
    for line in [
        "'a*exp(-r)' --dim 1 --set \"a=$(cat value)\"",
        "--file models.csv",
    ] {
        accepted_or_refused(&folder, &format!("check {line}"), limit);
    }
}

#[test]
fn a_formula_of_64_kib() {
    let padded = |end: &str, bytes: usize| format!("1*{}{end}", " ".repeat(bytes - 2 - end.len()));
    for (bytes, limit) in [(64 << 10, None), ((64 << 10) + 1, Some("64 KiB"))] {
        by_each_way(&padded("exp(-r)", bytes), 1, limit);
        by_set(&padded("2", bytes), limit);
    }
    by_each_way(&["exp(-r)"; 8 << 10].join("+"), 1, None);
}

#[test]
fn nesting_200_deep() {
    let nested = |core, depth| format!("{}{core}{}", "(".repeat(depth), ")".repeat(depth));
    for (depth, limit) in [
        (200, None),
        (201, Some("200 deep")),
        (30_000, Some("200 deep")),
    ] {
        by_each_way(&format!("exp(-r)*{}", nested("2", depth)), 1, limit);
        by_set(&nested("2", depth), limit);
    }
    for chain in ["-(", "1^", "abs("] {
        by_each_way(&format!("{}r", chain.repeat(10_000)), 1, Some("200 deep"));
    }
}

#[test]
fn a_number_of_100_000_digits() {
    let past = Some("100,000 digits");
    for (number, limit) in [
        ("9e99999", None),
        ("10^99999", None),
        ("1e-99999", None),
        ("1e100001", past),
        ("1e-100001", past),
        ("1e99999999999999999999", past),
        ("10^10^10", past),
        ("10^60000*10^60000", past),
        ("(1/3)^300000", past),
    ] {
        by_each_way(&format!("{number}*exp(-r)"), 1, limit);
        by_set(number, limit);
    }
    for line in [
        "spectrum 'exp(-r)' --dim 1 --at 10^10^10",
        "spectrum 'exp(-r)' --dim 1 --grid 1..10^10^10:3",
        "spectrum 'exp(-r)' --dim 1 --at 1 --tolerance 1e-100001",
        "range 'b*exp(-r)' --dim 1 --for b --within 0..10^10^10",
        "range 'b*exp(-r)' --given 'b < 10^10^10'",
    ] {
        Folder::new()
            .capped(&format!("bochner {line}"))
            .refused("100,000 digits");
    }
}

#[test]
fn dimension_1000() {
    by_each_way("exp(-r)", 1_000, None);
    by_each_way("exp(-r)", 1_001, Some("1,000"));
    let folder = Folder::new();
    for line in [
        "spectrum 'exp(-r)' --at 1",
        "audit 'exp(-r)'",
        "range 'b*exp(-r)' --for b --within 1..2",
    ] {
        assert_eq!(
            folder.capped(&format!("bochner {line} --dim 1000")).code,
            0,
            "{line}"
        );
        folder
            .capped(&format!("bochner {line} --dim 1001"))
            .refused("1,000");
    }
    folder
        .capped("bochner limit 'exp(-r^2)' --dim 1001")
        .refused("1,000");
    for dim in [1_000, 1_001] {
        let titles: String = (1..=dim).map(|axis| format!(",x{axis}")).collect();
        let row = |n: u32| format!("{}{}\n", n * n, format!(",{n}").repeat(dim));
        folder.write(
            "data.csv",
            format!("v{titles}\n{}{}{}", row(0), row(1), row(2)),
        );
        let run = folder.capped("bochner validate data.csv 'exp(-r/50)' --value v");
        match dim {
            1_000 => assert_eq!(run.code, 0, "{}", run.stderr),
            _ => run.refused("1,000"),
        }
    }
}

#[test]
fn digits_and_frequencies() {
    let folder = Folder::new();
    for line in [
        "spectrum 'exp(-r)' --at 1 --tolerance 0",
        "limit 'exp(-r^2)'",
    ] {
        let run = folder.capped(&format!(
            "bochner {line} --dim 1 --timeout 200 --digits 10000"
        ));
        assert!(
            run.code == 0 && run.stdout.len() > 20_000,
            "{line}: {}",
            run.stderr
        );
        folder
            .capped(&format!("bochner {line} --dim 1 --digits 10001"))
            .refused("10,000");
    }
    for (model, most, past) in [
        ("exp(-r)", "1000000", "1000001"),
        ("exp(-r-abs(t))", "1000", "1001"),
        (
            "exp(-r-abs(t))",
            "500000 --time-at 1,2",
            "500001 --time-at 1,2",
        ),
    ] {
        let line = format!("bochner spectrum '{model}' --dim 1 --csv --timeout 1 --grid 1..2");
        let run = folder.capped(&format!("{line}:{most} >/dev/null"));
        assert!([0, 3].contains(&run.code), "{model}: {}", run.stderr);
        folder
            .capped(&format!("{line}:{past}"))
            .refused("1,000,000");
    }
}

const READERS: [&str; 6] = [
    "verify FILE",
    "recheck FILE",
    "check --file FILE",
    "fit FILE 's*exp(-r)' --value value",
    "validate FILE 'exp(-r)' --value value",
    "simulate 'exp(-r)' --at FILE",
];

#[test]
fn a_file_past_64_mib_or_without_end() {
    let folder = Folder::new();
    let large = File::create(folder.path("large")).unwrap();
    large.set_len(64 * MIB as u64 + 1).unwrap();
    for line in READERS {
        for (before, file) in [
            ("", "large"),
            ("", "/dev/zero"),
            ("yes |", "/dev/stdin"),
            ("rm -f pipe; mkfifo pipe; yes >pipe &", "pipe"),
        ] {
            let script = format!("{before} bochner {}", line.replace("FILE", file));
            folder.capped(&script).refused("64 MiB");
        }
    }
}

#[test]
fn a_file_of_64_mib() {
    let folder = Folder::new();
    folder.run("check exp(-r) --dim 1 --certificate proof.json");
    folder.write_data("data.csv", 0.0);
    let (comment, blank) = (format!("#{}\n", "-".repeat(4094)), " ".repeat(4096));
    for (line, text, filler) in [
        (
            READERS[0],
            claim_file(&[admissible("exp(-r)", 1)]),
            &comment,
        ),
        (READERS[1], folder.read("proof.json"), &blank),
        (READERS[2], "formula,dim\nexp(-r),1\n".into(), &comment),
        (READERS[4], folder.read("data.csv"), &comment),
    ] {
        folder.write(
            "full",
            &(text + &filler.repeat(16 << 10)).as_bytes()[..64 * MIB],
        );
        let line = line.replace("FILE", "/dev/stdin");
        let run = folder.capped(&format!("cat full | bochner {line}"));
        assert_eq!(run.code, 0, "{line}: {}", run.stderr);
    }
}

#[test]
fn claim_files_and_certificates_of_countless_parts() {
    let folder = Folder::new();
    for (command, start, part, count, end, cause) in [
        ("verify", "a = [", "0,", 30 * MIB, "]", "4,000,000"),
        ("verify", "a = ", "[", 60 * MIB, "", "4,000,000"),
        ("verify", "a = ", "[", MIB, "", "line 1"),
        ("verify", "a = ", "{a=", MIB, "", "line 1"),
        ("verify", "", "a.", MIB, "a = 1", "line 1"),
        (
            "recheck",
            "{\"claim\": [",
            "0,",
            30 * MIB,
            "0]}",
            "4,000,000",
        ),
        (
            "recheck",
            "{\"schema\": 1, \"proof\": ",
            "[",
            60 * MIB,
            "",
            "not a certificate",
        ),
    ] {
        folder.write("file", format!("{start}{}{end}", part.repeat(count)));
        folder
            .capped(&format!("bochner {command} file"))
            .refused(cause);
    }
}

#[test]
fn the_rows_and_lines_of_a_table() {
    let folder = Folder::new();
    let validate = |rows: String| {
        folder.write(
            "data.csv",
            format!("x,value,note\n0,1,\n1,3,\n2,2,\n{rows}"),
        );
        folder.capped("bochner validate data.csv 'exp(-r)' --value value")
    };
    assert_eq!(validate("5,,\n".repeat(999_997)).code, 0);
    validate("5,,\n".repeat(999_998)).refused("1,000,000 rows");
    validate(",\n".repeat(33_000_000)).refused("1,000,000 rows");
    let line = |bytes: usize| format!("3,4,{}\n", "a".repeat(bytes - 4));
    assert_eq!(validate(line(4 * MIB)).code, 0);
    validate(line(4 * MIB + 1)).refused("line 5 is past the limit of 4 MiB");
    let commas = format!("5{}\n", ",".repeat(330_000)).repeat(200);
    validate(commas).refused("330001 cells under 3 columns");
}
