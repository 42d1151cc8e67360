use clap::Parser;

use super::*;

#[derive(Parser)]
struct Flags {
    #[command(flatten)]
    options: DataOptions,
}

/// Reads the column `rain`. An error comes without the file's name.
fn read(contents: impl AsRef<[u8]>, flags: &str) -> Result<(Sample, Reading), String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, contents).unwrap();
    let flags = Flags::parse_from(["test"].into_iter().chain(flags.split_whitespace()));
    let name = format!("{}: ", file.path().display());
    let sample = flags.options.sample(file.path(), "rain");
    sample.map_err(|error| error.message().replace(&name, ""))
}

const CLEAN: &str = "x,y,rain\n0.5,-2,1234.5\n1.25,3,7\n2,4,0.001\n";

#[track_caller]
fn is_clean(contents: impl AsRef<[u8]>, flags: &str) -> Reading {
    let (sample, reading) = read(contents, flags).unwrap();
    assert_eq!(sample.sites.points, [[0.5, -2.0], [1.25, 3.0], [2.0, 4.0]]);
    assert_eq!(sample.values, [1234.5, 7.0, 0.001]);
    reading
}

#[track_caller]
fn is_refused(contents: impl AsRef<[u8]>, flags: &str, words: &[&str]) {
    let message = read(contents, flags).unwrap_err();
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}

#[test]
fn every_dialect_gives_the_same_sample() {
    let german = CLEAN.replace(',', ";").replace('.', ",");
    for text in [
        CLEAN.into(),
        format!("\u{feff}{CLEAN}"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', ",,\r\n,,,,\r\n\r\n"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', "   "),
        CLEAN.replace(',', "\u{a0}, ").replace('-', "−"),
        CLEAN.replace("x,y,rain", "X (km),Y [km],RAIN"),
        CLEAN.replace("x,y", "Easting,Northing"),
        CLEAN.replace("x,y", "x1,x2"),
        CLEAN
            .replace("1234.5", "\"1,234.5\"")
            .replace("0.001", "1E-03"),
        CLEAN.replace("7\n", "7\n# checked, twice\n"),
        format!("# {CLEAN}"),
        format!("Rain\n\"Survey of 1986; x, y in km\n# rain at x and y\n\n{CLEAN}"),
        format!("sep=:\n{}", CLEAN.replace(',', ":")),
        format!("sep=;\nRain, in mm;;\n{german}"),
        german.replace("1234", "1.234"),
        german.replace("1234", "1\u{202f}234"),
        "x,y,rain\n\"0,5\",\"-2\",\"1234,5\"\n\"1,25\",3,7\n2,4,\"0,001\"".into(),
        "\"\",\"x\",\"y\",\"rain\"\n\"1\",0.5,-2,1234.5\n\"2\",1.25,3,7\n\"3\",2,4,1e-3".into(),
        "\"x\" \"y\" \"rain\"\n\"1\" 0.5 -2 1234.5\n\"2\" 1.25 3 7\n\"3\" 2 4 1e-3".into(),
    ] {
        println!("{text}");
        assert_eq!(is_clean(&text, "").missing, 0);
    }
}

#[test]
fn every_encoding_gives_the_same_sample() {
    for text in [CLEAN.into(), format!("\u{feff}{CLEAN}")] {
        for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            is_clean(Vec::from_iter(text.encode_utf16().flat_map(bytes)), "");
        }
    }
    let legacy = [b"\xe8", &CLEAN.as_bytes()[1..]].concat();
    assert!(is_clean(&legacy, "--coords è,y").remarks[0].contains("windows-1252"));
    assert!(
        is_clean(&legacy, "--coords č,y --encoding windows-1250")
            .remarks
            .is_empty()
    );
    is_refused(b"x,rain,\xc3\xa9\n1,2,\xe9", "", &["line 2", "--encoding"]);
    is_refused(b"PK\x03\x04\x14\0", "", &["save it as CSV"]);
}

#[test]
fn thousands_are_never_guessed() {
    let values = |text: &str, flags| read(text, flags).map(|(sample, _)| sample.values[0]);
    for (cell, point, comma) in [("1,234", 1234.0, 1.234), ("1.234", 1.234, 1234.0)] {
        let text = format!("x;rain\n1;{cell}\n2;5\n3;6\n");
        is_refused(&text, "", &["line 2", cell, "--decimal"]);
        assert_eq!(values(&text, "--decimal point"), Ok(point));
        assert_eq!(values(&text, "--decimal comma"), Ok(comma));
    }
    assert_eq!(values("x,rain\n1,1.234\n2,5\n3,6", ""), Ok(1.234));
    assert_eq!(values("x;rain\n1;1,234\n2;5,5\n3;6", ""), Ok(1.234));
    assert_eq!(values("x;rain\n1;1.234\n2;5.000,5\n3;6", ""), Ok(1234.0));
    is_refused("x;rain\n1;1.234\n2,5;5\n3;6", "", &["line 2", "--decimal"]);
    is_refused(
        "x,rain\n1,\"1,234\"\n2.5,5\n3,6",
        "",
        &["line 2", "--decimal"],
    );
    is_refused(CLEAN, "--decimal comma", &["line 2", "`0.5`"]);
}

#[test]
fn missing_values_are_counted() {
    let text = format!("{CLEAN}\n5,5,\n6,6,NA\nnan,7,1\n#N/A,8,1\n9,9\n10,10,-9999.0\n");
    let reading = is_clean(&text, "--missing -9999");
    assert_eq!((reading.rows, reading.missing), (9, 6));
    assert_eq!(reading.missing_lines, [6, 7, 8, 9, 10, 11]);
    assert!(reading.notes()[1].starts_with("Left out 6 rows"));
    let (sample, reading) = read(&text, "").unwrap();
    assert_eq!(sample.values[3], -9999.0);
    assert!(reading.remarks[0].contains("--missing -9999"));
}

#[test]
fn a_bad_row_is_named() {
    for (row, words) in [
        ("2.0,4,9", "lines 6 and 8 have the same location"),
        (
            "5,5,<0.1",
            "line 8: column `rain`: `<0.1` is not a finite number",
        ),
        ("5,5,1e999", "line 8: column `rain`: `1e999` is not"),
        ("5,5,12 34", "line 8: column `rain`: `12 34` is not"),
        ("5,5,1,5", "line 8: 4 cells under 3 columns"),
        (
            "5,5,\"1\n6,6,2",
            "line 8: a double quote is opened and never closed",
        ),
    ] {
        let text = format!("Title\n\n{CLEAN}\n{row}\n");
        is_refused(text.replace('\n', "\r\n"), "", &[words]);
    }
    is_refused("x,rain\n1,2\n2,NA\n3,4", "", &["too few points: 2"]);
    is_refused(
        "id,x,rain\na,1,2\nb,2,3\nc,3,4\nTotal,6,9",
        "",
        &["line 5: `Total`"],
    );
    is_refused("x,rain\n", "", &["no rows"]);
    is_refused("\n", "", &["empty"]);
}

#[test]
fn coordinates_are_found_or_asked_for() {
    let with = |header: &str| format!("{header},rain\n1,2,3,4\n2,3,4,5\n3,4,5,6\n");
    for (header, flags, point, has_time) in [
        ("z,y,x", "", &[3.0, 2.0, 1.0][..], false),
        ("Time,x,y", "", &[2.0, 3.0, 1.0], true),
        ("t,x,y", "--no-time", &[2.0, 3.0], false),
        ("t,a,b", "--coords t", &[1.0], false),
        ("day,a,b", "--coords b,a --time day", &[3.0, 2.0, 1.0], true),
        ("lon,lat,x", "", &[3.0], false),
    ] {
        let sites = read(with(header), flags).unwrap().0.sites;
        assert_eq!((&sites.points[0][..], sites.has_time), (point, has_time));
        assert_eq!(sites.dim as usize + usize::from(has_time), point.len());
    }
    is_refused(with("id,Longitude,Latitude"), "", &["not Euclidean"]);
    let (_, reading) = read(with("id,lon,lat"), "--coords lon,lat").unwrap();
    assert!(reading.remarks[0].starts_with("Degrees"));
    is_refused(with("x,y,easting"), "", &["`x` and `easting`", "--coords"]);
    is_refused(with("x,y,y"), "", &["`y` comes twice"]);
    is_refused(with("a,b,c"), "", &["`a`, `b`, `c`, `rain`", "--coords"]);
    is_refused(with("a,b,c"), "--coords a,rain", &["used twice"]);
}
