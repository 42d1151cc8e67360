//! Claim files and certificates, as editors on other systems save them.

use crate::support::{Folder, admissible, claim_file};

fn claims() -> String {
    let long = "note = \"\"\"\nTwo lines,\nthe “second” by Matérn.\"\"\"";
    let first = format!("{}\n{long}", admissible("exp(-r)", 2));
    claim_file(&[first, admissible("cos(r)", 2)]).replace("A paper", "Matérn’s § 2")
}

fn saved_forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let windows = text.replace('\n', "\r\n");
    let marked = format!("\u{feff}{windows}");
    let wide =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    vec![
        ("CRLF", windows.clone().into()),
        ("CR", text.replace('\n', "\r").into()),
        ("converted twice", text.replace('\n', "\r\r\n").into()),
        ("BOM", marked.clone().into()),
        ("two BOMs", format!("\u{feff}{marked}").into()),
        ("UTF-16LE", wide(&marked, u16::to_le_bytes)),
        ("UTF-16BE", wide(&marked, u16::to_be_bytes)),
        ("UTF-16 without a mark", wide(&windows, u16::to_le_bytes)),
        (
            "windows-1252",
            encoding_rs::WINDOWS_1252.encode(&windows).0.into(),
        ),
        ("Ctrl-Z", format!("{windows}\x1a").into()),
        ("Ctrl-Z on a line", format!("{windows}\x1a\r\n").into()),
        ("no last line end", text.trim_end().into()),
    ]
}

#[test]
fn a_claim_file_gives_the_same_reports_however_it_is_saved() {
    let folder = Folder::new();
    folder.write("claims.toml", claims());
    let plain = folder.run("verify claims.toml --out plain");
    assert!(plain.code == 1 && plain.stdout.contains("Matérn’s § 2"));
    for (form, bytes) in saved_forms(&claims()) {
        folder.write("claims.toml", bytes);
        let run = folder.run("verify claims.toml");
        assert_eq!(
            (run.code, &run.stdout),
            (1, &plain.stdout),
            "{form}: {}",
            run.stderr
        );
        assert!(folder.tree("reports") == folder.tree("plain"), "{form}");
        assert_eq!(
            run.stderr.contains("read as windows-1252"),
            form == "windows-1252"
        );
    }
}

#[test]
fn a_certificate_holds_however_it_is_saved() {
    let folder = Folder::new();
    folder.run("check 9*exp(-3*r)-exp(-r) --dim 2 --certificate proof.json");
    let (text, plain) = (folder.read("proof.json"), folder.run("recheck proof.json"));
    for (form, bytes) in saved_forms(&text) {
        folder.write("proof.json", bytes);
        let run = folder.run("recheck proof.json");
        assert_eq!(
            (run.code, &run.stdout),
            (0, &plain.stdout),
            "{form}: {}",
            run.stderr
        );
    }
    folder.write("proof.json", text.replace("\"schema\"", "“schema”"));
    folder
        .run("recheck proof.json")
        .refused("line 2: U+201C is a curly quote");
    folder.write("proof.json", text.replace("  ", "\u{a0} "));
    folder
        .run("recheck proof.json")
        .refused("line 2: U+00A0 is a no-break");
}

#[test]
fn what_a_word_processor_put_in_is_named_with_its_line() {
    let folder = Folder::new();
    for (plain, changed, cause) in [
        ("\"c0\"", "“c0”", "line 5: U+201C is a curly quote"),
        ("\"c0\"", "‘c0’", "line 5: U+2018 is a curly quote"),
        ("\"c0\"", "\"c0”", "line 5: a curly quote cannot close"),
        ("kind = ", "kind\u{a0}= ", "line 6: U+00A0 is a no-break"),
        ("dim = 2", "dim =\u{a0}2", "line 8: U+00A0 is a no-break"),
        ("dim = 2", "dim = 2\u{a0}", "line 8: U+00A0 is a no-break"),
        (
            "[[claim]]",
            "\u{feff}[[claim]]",
            "line 4: U+FEFF is an invisible",
        ),
        ("schema", "{\\rtf1\\ansi schema", "rich text"),
        ("schema", "PK\x03\x04", "Word document"),
    ] {
        folder.write("claims.toml", claims().replacen(plain, changed, 1));
        folder.run("verify claims.toml").refused(cause);
    }
    folder.write(
        "claims.toml",
        [claims().as_bytes(), b"# Mat\xe9rn"].concat(),
    );
    folder
        .run("verify claims.toml")
        .refused("line 17 is not UTF-8");
}
