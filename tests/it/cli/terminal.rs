//! Colour and progress, on a pseudo-terminal and off it.

use crate::support::{Folder, Run, admissible, claim_file};

const VALID: &str = "\x1b[1m\x1b[32mvalid\x1b[0m";
const CHECK: &str = "bochner check 'exp(-r)' --dim 2";

/// All that a terminal is sent while `script` runs.
fn on_terminal(folder: &Folder, script: &str) -> String {
    let mut shell = folder.shell(r#"SHELL=$BASH script -qec "$SCRIPT" /dev/null"#);
    Run::of(shell.env("SCRIPT", script)).stdout
}

#[test]
fn colour_follows_the_flag_the_environment_and_the_stream() {
    let folder = Folder::new();
    for (before, after, is_coloured) in [
        ("", "", true),
        ("", "| cat", false),
        ("NO_COLOR=1", "", false),
        ("NO_COLOR=", "", true),
        ("TERM=dumb", "", false),
        ("CLICOLOR=0", "", false),
        ("CLICOLOR_FORCE=1", "| cat", true),
        ("CLICOLOR_FORCE=0", "| cat", false),
        ("CLICOLOR_FORCE=1 NO_COLOR=1", "", false),
        ("NO_COLOR=1", "--color always | cat", true),
        ("CLICOLOR_FORCE=1", "--color=never", false),
    ] {
        for (command, painted) in [
            (CHECK, VALID),
            ("bochner check 'exp(' --dim 2 2>&1", "\x1b[31merror\x1b[0m"),
            ("bochner check --dim 0 2>&1", "\x1b[31merror:"),
            ("bochner check --help", "\x1b[1m"),
        ] {
            let script = format!("{before} {command} {after}");
            let shown = on_terminal(&folder, &script);
            assert_eq!(shown.contains(painted), is_coloured, "{script}: {shown:?}");
            assert_eq!(
                shown.contains("\x1b[0m"),
                is_coloured,
                "{script}: {shown:?}"
            );
        }
    }
}

#[test]
fn colour_adds_nothing_but_colour_and_stays_out_of_data() {
    let folder = Folder::new();
    let claims = [admissible("exp(-r)", 2), admissible("cos(r)", 2)];
    folder.write("claims.toml", claim_file(&claims));
    folder.write("models.csv", "id,formula,dim\nvalid,cos(r),2\nb,exp(,2\n");
    for (line, painted) in [
        (
            "check cos(r) --dim 2 --certificate proof.json",
            "31minvalid",
        ),
        ("recheck proof.json", "32mholds"),
        ("check --file models.csv", "valid: \x1b[1m\x1b[31minvalid"),
        ("audit (1-r/3)*exp(-r) --out audit", "31minvalid"),
        (
            "range exp(-r)-b*exp(-2*r) --dim 1 --for b --within 0..1",
            VALID,
        ),
        ("verify claims.toml", "31mrefuted"),
    ] {
        let plain = folder.run(line).stdout;
        let mut shown = folder.run(&format!("{line} --color always")).stdout;
        assert!(shown.contains(painted), "{line}: {shown:?}");
        for code in [0, 1, 31, 32, 33] {
            shown = shown.replace(&format!("\x1b[{code}m"), "");
        }
        assert_eq!(shown, plain);
        let json = folder.run(&format!("{line} --color always --json")).stdout;
        assert!(!json.contains('\x1b') && !json.contains("u001b"), "{line}");
    }
    for line in [
        "spectrum exp(-r) --dim 1 --at 1 --csv",
        "simulate exp(-r) --grid 3",
    ] {
        let run = folder.run(&format!("{line} --color always"));
        assert!(run.code == 0 && !run.stdout.contains('\x1b'), "{line}");
    }
    assert!(folder.tree("").values().all(|file| !file.contains(&0x1b)));
}

#[test]
fn a_users_text_gives_the_terminal_no_orders() {
    const ORDERS: &str = "\x1b]0;owned\x07\u{9b}2J\u{202e}";
    let escaped = r"\u001b]0;owned\u0007\u009b2J\u202e";
    let folder = Folder::new();
    let keys = format!("{}\nwhere = \"{escaped}\"", admissible("cos(r)", 2));
    let claims = claim_file(&[keys]).replace("A paper", escaped);
    folder.write("claims.toml", claims.replace("c0", escaped));
    folder.write("key.toml", format!("\"{escaped}\" = 1\n{claims}"));
    folder.write(
        "proof.json",
        format!(r#"{{"schema": 1, "proof": [], "{escaped}": 1}}"#),
    );
    folder.write(
        "models.csv",
        format!("id,formula,dim\n{ORDERS},exp(-r),2\na,{ORDERS},2\n"),
    );
    folder.write("data.csv", format!("x,{ORDERS}\n0,1\n1,3\n2,2\n3,5\n"));
    for line in [
        format!("check 'exp(-r){ORDERS}' --dim 2"),
        format!("check 'exp(-r)' --dim '{ORDERS}'"),
        format!("check 'exp(-r/a)' --dim 2 --set '{ORDERS}=1'"),
        format!("'{ORDERS}'"),
        format!("recheck '{ORDERS}'"),
        format!("simulate 'exp(-r)' --grid 3 --out '{ORDERS}.csv'"),
        format!("validate data.csv 'exp(-r)' --value '{ORDERS}'"),
        "recheck proof.json".into(),
        "check --file models.csv".into(),
        "verify claims.toml".into(),
        "verify key.toml".into(),
    ] {
        for flag in ["--color always", "--json"] {
            let run = folder.run(&format!("{line} {flag}"));
            let shown = run.stdout + &run.stderr;
            assert!(shown.contains("owned"), "{line:?}: {shown:?}");
            let is_obeyed =
                shown.contains("\x1b]") || shown.contains(['\x07', '\u{9b}', '\u{202e}']);
            assert!(!is_obeyed, "{line:?}: {shown:?}");
        }
    }
}

#[test]
fn long_work_shows_progress_on_a_terminal_only() {
    let folder = Folder::new();
    // No machine finishes this within the timeout.
    let slow = "spectrum 'exp(-r^1.5)' --dim 2 --grid 1..9:2000 --digits 9000 --tolerance 0";
    let script = format!("bochner {slow} --timeout 2 >/dev/null");
    assert!(on_terminal(&folder, &script).contains("transforming"));
    assert!(!on_terminal(&folder, &format!("TERM=dumb {script}")).contains("transforming"));
    assert!(
        !Run::of(&mut folder.shell(&script))
            .stderr
            .contains("transforming")
    );
}
