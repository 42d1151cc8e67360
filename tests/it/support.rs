//! Runs the binary in a folder of its own, and compares with the snapshots in `golden/`.

use std::fmt::Write;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use rug::Float;
use serde_json::Value;
use tempfile::TempDir;

/// An empty folder to run the binary in.
pub struct Folder(TempDir);

pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The binary with the arguments in `line`, which are split at spaces outside single quotes.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_bochner"));
        for (index, part) in line.split('\'').enumerate() {
            match index % 2 {
                0 => command.args(part.split_whitespace()),
                _ => command.arg(part),
            };
        }
        command.current_dir(&self.0).env("NO_COLOR", "1");
        command
    }

    pub fn run(&self, line: &str) -> Run {
        let output = self.command(line).output().unwrap();
        Run {
            code: output.status.code().expect("no signal"),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    /// Each line must be refused with exit 2 and no result; the wording is a snapshot.
    pub fn refuses(&self, name: &str, lines: &[&str]) {
        let mut transcript = String::new();
        for line in lines {
            let run = self.run(line);
            let shown: String = line.chars().take(100).collect();
            assert_eq!(
                (run.code, run.stdout.as_str()),
                (2, ""),
                "{shown}: {}",
                run.stderr
            );
            let message = run.stderr.split("\nUsage:").next().unwrap();
            let message = message.split("\nFor more information").next().unwrap();
            writeln!(transcript, "$ bochner {shown}\n{message}").unwrap();
        }
        snapshot(name, &transcript);
    }
}

pub fn run(line: &str) -> Run {
    Folder::new().run(line)
}

impl Run {
    /// The JSON on stdout, from a run that must have exited with `code`.
    #[track_caller]
    pub fn json(&self, code: i32) -> Value {
        assert_eq!(self.code, code, "{}{}", self.stdout, self.stderr);
        let json: Value = serde_json::from_str(&self.stdout).unwrap();
        assert_eq!(json["schema"], 1);
        json
    }
}

pub fn number(text: &str) -> Float {
    Float::with_val(512, Float::parse(text).unwrap())
}

/// The ends of an enclosure in JSON.
pub fn ends(enclosure: &Value) -> [Float; 2] {
    ["lo", "hi"].map(|end| number(enclosure[end].as_str().unwrap()))
}

/// Compares `text` with `golden/NAME.snap`.
pub fn snapshot(name: &str, text: &str) {
    insta::with_settings!({
        snapshot_path => "../../golden",
        prepend_module_to_snapshot => false,
        omit_expression => true,
    }, { insta::assert_snapshot!(name, text) });
}

/// Runs `test` on generated values, which are the same in every run.
pub fn seeded<S: proptest::strategy::Strategy>(cases: u32, values: S, test: impl Fn(S::Value)) {
    use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
    let config = Config {
        cases,
        max_shrink_iters: 0,
        failure_persistence: None,
        ..Config::default()
    };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let outcome = runner.run(&values, |value| {
        test(value);
        Ok(())
    });
    outcome.unwrap();
}
