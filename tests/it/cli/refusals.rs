//! Bad input exits 2, with the cause and the place.

use std::fs::File;

use crate::support::Folder;

#[test]
fn bad_formulas() {
    Folder::new().refuses(
        "errors-formulas",
        &[
            "check '' --dim 1",
            "check exp(-r --dim 1",
            "check exp(-r)) --dim 1",
            "check 'exp(-r) +* 2' --dim 1",
            "check expo(-r) --dim 1",
            "check besselj(r) --dim 1",
            "check exp(-r/a) --dim 1",
            "check exp(-r)/0 --dim 1",
            "check exp(-r/a) --dim 1 --set a=2+",
            "check exp(-r/a) --dim 1 --set a=2 --set b=1",
            "check exp(-r/a) --dim 1 --set a=2 --set a=3",
            "check exp(-r) --dim 1 --set r=2",
        ],
    );
}

#[test]
fn bad_flags() {
    Folder::new().refuses(
        "errors-flags",
        &[
            "check exp(-r)",
            "check --dimm 2 exp(-r)",
            "check -exp(-r) --dimm 2",
            "check exp(-r) --dim 0",
            "check exp(-r) --dim -2",
            "check exp(-r) --dim 2.5",
            "check exp(-r) --dim 2 --timeout nan",
            "check exp(-r/a) --dim 2 --set a",
            "spectrum exp(-r) --dim 2",
            "spectrum exp(-r) --dim 2 --at 1 --grid 1..2:3",
            "spectrum exp(-r) --dim 2 --at -1",
            "spectrum exp(-r) --dim 2 --at 1,,2",
            "spectrum exp(-r) --dim 2 --grid 1..10",
            "spectrum exp(-r) --dim 2 --grid 0..10:5",
            "spectrum exp(-r) --dim 2 --grid 10..1:5",
            "spectrum exp(-r) --dim 2 --at 1 --tolerance -1",
            "spectrum exp(-r) --dim 2 --at 1 --method fast",
            "spectrum exp(-r) --dim 2 --at 1 --csv --json",
        ],
    );
}

#[test]
fn bad_files() {
    let folder = Folder::new();
    folder.write("latin.csv", b"formula,dim,id\nexp(-r),2,Mat\xe9rn\n");
    folder.write("unnamed.csv", "model;dim\nexp(-r);2\n");
    folder.write("header.csv", "formula,dim\n");
    folder.write("cut.json", "{\"schema\": 1,");
    folder.refuses(
        "errors-files",
        &[
            "recheck absent.json",
            "recheck .",
            "recheck cut.json",
            "check --file latin.csv --encoding utf-8",
            "check --file unnamed.csv",
            "check --file header.csv",
            "check exp(-r) --dim 1 --certificate absent/proof.json",
        ],
    );
}

#[test]
fn limits() {
    let folder = Folder::new();
    File::create(folder.path("large"))
        .unwrap()
        .set_len((64 << 20) + 1)
        .unwrap();
    folder.refuses(
        "errors-limits",
        &[
            &format!("check {}r --dim 1", "r+".repeat(32 << 10)),
            &format!("check {}r{} --dim 1", "(".repeat(201), ")".repeat(201)),
            "check 10^10^10*exp(-r) --dim 1",
            "check 1e100001*exp(-r) --dim 1",
            "check exp(-r) --dim 1001",
            "check exp(-r) --dim 99999999999999999999",
            "spectrum exp(-r) --dim 1 --at 1 --digits 10001",
            "spectrum exp(-r) --dim 1 --grid 1..2:1000001",
            "recheck large",
            "check --file large",
            "verify large",
        ],
    );
}
