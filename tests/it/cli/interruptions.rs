//! Signals, full disks and closed pipes leave files whole, and never pass for a verdict.

use std::fs;
use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use crate::support::{Folder, Run, admissible, claim_file};

/// A folder with `old.toml`, its reports in `reports`, and `new.toml`, whose reports all differ.
fn with_reports(claims: u32) -> Folder {
    let folder = Folder::new();
    for (name, rate) in [("old", 2), ("new", 3)] {
        let claim = |n| admissible(&format!("{n}*exp(-{rate}*r)"), 1);
        let claims: Vec<_> = (1..=claims).map(claim).collect();
        let title = name.repeat(200);
        folder.write(
            &format!("{name}.toml"),
            claim_file(&claims).replace("A paper", &title),
        );
    }
    assert_eq!(folder.run("verify old.toml").code, 0);
    folder
}

#[test]
fn a_signal_while_writing_leaves_one_whole_set() {
    let folder = with_reports(120);
    assert_eq!(folder.run("verify new.toml --out fresh").code, 0);
    let (old, new) = (folder.tree("reports"), folder.tree("fresh"));
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
        assert_eq!(folder.run("verify old.toml").code, 0);
        // Its JSON is more than a pipe holds, so it cannot end before the signal comes.
        let mut command = folder.command("verify new.toml --json");
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
        let mut sender = folder.shell(&format!("read; kill -{signal} {}", child.id()));
        let mut sender = sender.stdin(Stdio::piped()).spawn().unwrap();
        let index = folder.read("reports/README.md");
        let has_begun = || {
            let mut entries = fs::read_dir(folder.path("reports")).unwrap().flatten();
            entries.any(|entry| entry.file_name().to_string_lossy().starts_with('.'))
                || folder.read("reports/README.md") != index
        };
        while !has_begun() && child.try_wait().unwrap().is_none() {
            std::thread::sleep(std::time::Duration::from_micros(200));
        }
        writeln!(sender.stdin.take().unwrap()).unwrap();
        sender.wait().unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        let left = folder.tree("reports");
        assert!(left == old || left == new, "{:?}", left.keys());
    }
}

#[test]
fn a_signal_ends_the_wait_for_a_pipe() {
    // Opening the first pipe waits until the command has started; nobody opens the second.
    let script = "mkfifo in out; bochner verify in --out reports & exec 3>in; kill $!; wait $!";
    let folder = Folder::new();
    assert_eq!(Run::of(&mut folder.shell(script)).code, 128 + libc::SIGTERM);
    assert!(!folder.path("reports").exists());
}

#[test]
fn a_full_disk_leaves_everything_as_it_was() {
    let folder = with_reports(8);
    folder.write_data("data.csv", 0.0);
    folder.write("kept", "earlier");
    let before = folder.tree("");
    for (blocks, line) in [
        (1, "verify new.toml"),
        (1, "verify new.toml --out not/yet/there"),
        (1, "audit 'exp(-r)' --out reports"),
        (0, "check 'exp(-r)' --dim 1 --certificate kept"),
        (0, "check 'cos(r)' --dim 2 --certificate kept"),
        (0, "range 'exp(-r) - b*exp(-2*r)' --certificate kept"),
        (1, "spectrum 'exp(-r)' --dim 1 --grid 1..9:9 --plot kept"),
        (1, "simulate 'exp(-r)' --grid 10x10 --out kept"),
        (0, "validate data.csv 'exp(-r)' --value value --out kept"),
        (1, "fit data.csv 's*exp(-r)' --value value --plot kept"),
    ] {
        let script = format!("ulimit -f {blocks}; bochner {line}");
        Run::of(&mut folder.shell(&script)).refused("cannot write");
        assert!(folder.tree("") == before, "{line}");
    }
}

/// Each command with an exit code that it must keep.
fn commands(folder: &Folder) -> [(&'static str, i32); 16] {
    folder.write_data("data.csv", 0.0);
    folder.write("models.csv", "formula,dim\nexp(-r),2\ncos(r),2\n");
    folder.write("claims.toml", claim_file(&[admissible("cos(r)", 2)]));
    folder.run("check exp(-r) --dim 1 --certificate proof.json");
    folder.write(
        "proof.json",
        folder.read("proof.json").replace("exp(-r)", "-exp(-r)"),
    );
    [
        ("check 'exp(-r)' --dim 2", 0),
        ("check 'cos(r)' --dim 2", 1),
        ("check 'cos(r)' --dim 2 --json", 1),
        ("check --file models.csv", 1),
        ("recheck proof.json", 1),
        ("verify claims.toml", 1),
        ("limit 'cos(r)' --dim 1", 1),
        ("simulate 'cos(r)' --grid 3x3", 1),
        ("validate data.csv 'cos(r)' --value value", 1),
        ("fit data.csv 's*exp(-r)' --value value", 0),
        ("spectrum 'exp(-r)' --dim 1 --at 1 --csv", 0),
        ("audit 'exp(-r)'", 0),
        ("range 'exp(-r) - b*exp(-2*r)'", 0),
        ("completions bash", 0),
        ("--help", 0),
        ("check --dim", 2),
    ]
}

#[test]
fn closed_streams_change_no_exit_code() {
    let folder = Folder::new();
    for (line, code) in commands(&folder) {
        let closed = || Stdio::from(std::io::pipe().unwrap().1);
        let mut piped = folder.command(line);
        let status = piped.stdout(closed()).stderr(closed()).status().unwrap();
        assert_eq!(status.code(), Some(code), "{line}");
        let shut = Run::of(&mut folder.shell(&format!("bochner {line} <&- >&- 2>&-")));
        assert_eq!(shut.code, code, "{line}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_result_that_cannot_be_written_is_no_verdict() {
    let folder = Folder::new();
    let code_of = |script: String| Run::of(&mut folder.shell(&script)).code;
    for (line, code) in commands(&folder) {
        assert_eq!(code_of(format!("bochner {line} >/dev/full")), 2, "{line}");
        assert_eq!(
            code_of(format!("bochner {line} 2>/dev/full")),
            code,
            "{line}"
        );
    }
    folder
        .run("check exp(-r) --dim 1 --certificate /dev/full")
        .refused("No space left");
}
