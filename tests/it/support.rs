//! Runs the binary in a folder of its own, and compares with the snapshots in `golden/`.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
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

    /// Every file and folder under `name`, hidden ones too, with the files' contents.
    pub fn tree(&self, name: &str) -> BTreeMap<PathBuf, Vec<u8>> {
        let (root, mut found) = (self.path(name), BTreeMap::new());
        let mut folders = vec![root.clone()];
        while let Some(folder) = folders.pop() {
            for path in fs::read_dir(folder)
                .unwrap()
                .map(|entry| entry.unwrap().path())
            {
                let contents = fs::read(&path).unwrap_or_default();
                found.insert(path.strip_prefix(&root).unwrap().into(), contents);
                folders.extend(Some(path).filter(|path| path.is_dir()));
            }
        }
        found
    }

    /// A small table of values at points in the plane, under each title that an example uses.
    pub fn write_data(&self, name: &str, offset: f64) {
        let mut text = String::from("x,y,value,rain,depth\n");
        for index in 0..36 {
            let (x, y) = (f64::from(index % 6) + offset, f64::from(index / 6));
            let value = (x / 2.0).sin() + (y / 3.0).cos() + f64::from(index * 7 % 5) / 20.0;
            writeln!(text, "{x},{y},{value:.3},{value:.3},{value:.3}").unwrap();
        }
        self.write(name, text);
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
        Run::of(&mut self.command(line))
    }

    /// A shell script, with the binary on its path and no variable set that bears on colour.
    pub fn shell(&self, script: &str) -> Command {
        let binary = Path::new(env!("CARGO_BIN_EXE_bochner"));
        let path = std::env::var("PATH").unwrap();
        let mut command = Command::new("bash");
        command.args(["-c", script]).current_dir(&self.0);
        command.env(
            "PATH",
            format!("{}:{path}", binary.parent().unwrap().display()),
        );
        for name in ["NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE"] {
            command.env_remove(name);
        }
        command.env("TERM", "xterm");
        command
    }

    /// Runs a script under caps on memory and processor time, which only runaway work meets.
    pub fn capped(&self, script: &str) -> Run {
        // Each thread has a stack within the cap, so their number must not depend on the machine.
        let caps = "export RAYON_NUM_THREADS=2; ulimit -v 2000000 2>/dev/null; ulimit -t 300";
        Run::of(&mut self.shell(&format!("{caps}; {script}")))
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

/// A claim file with these claims, each given by its keys but for `id`.
pub fn claim_file(claims: &[impl AsRef<str>]) -> String {
    let mut text = String::from("schema = 1\n[source]\ntitle = \"A paper\"\n");
    for (index, keys) in claims.iter().enumerate() {
        writeln!(text, "[[claim]]\nid = \"c{index}\"\n{}", keys.as_ref()).unwrap();
    }
    text
}

/// The keys of the claim that `model` is valid in R^`dim`.
pub fn admissible(model: &str, dim: u32) -> String {
    format!("kind = \"admissible\"\nmodel = \"{model}\"\ndim = {dim}")
}

pub fn run(line: &str) -> Run {
    Folder::new().run(line)
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            code: output.status.code().expect("no signal"),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    /// The run must have exited 2 with no result, and with `cause` in its message.
    #[track_caller]
    pub fn refused(&self, cause: &str) {
        let message: String = self.stderr.chars().take(600).collect();
        assert_eq!(
            (self.code, self.stdout.as_str()),
            (2, ""),
            "{cause}: {message}"
        );
        assert!(self.stderr.contains(cause), "{cause}: {message}");
    }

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
