//! The help, its examples, and the completions.

use crate::support::{Folder, Run, admissible, claim_file, run};

fn commands() -> Vec<String> {
    let help = run("--help").stdout;
    let (_, list) = help.split_once("Commands:\n").unwrap();
    let lines = list.lines().take_while(|line| !line.is_empty());
    let entries = lines.filter(|line| !line.starts_with("   "));
    let names = entries.filter_map(|line| line.split_whitespace().next());
    names
        .filter(|name| *name != "help")
        .map(String::from)
        .collect()
}

#[test]
fn every_command_has_examples_that_run() {
    let folder = Folder::new();
    for name in ["rain.csv", "field.csv", "known.csv", "points.csv"] {
        folder.write_data(name, 0.0);
    }
    folder.write_data("others.csv", 0.5);
    for name in ["kernel.csv", "psd.csv"] {
        folder.write(name, "x,value\n0,1\n");
    }
    folder.write("out.txt", "0 1 0\n");
    folder.write("models.csv", "formula,dim\nexp(-r),2\n");
    folder.write("claims.toml", claim_file(&[admissible("exp(-r)", 2)]));
    let homes = "mkdir -p .local/share/bash-completion/completions .zfunc .config/fish/completions";
    assert_eq!(Run::of(&mut folder.shell(homes)).code, 0);
    let commands = commands();
    assert!(commands.len() >= 11, "{commands:?}");
    for command in commands.iter().map(String::as_str).chain([""]) {
        let help = run(&format!("{command} --help")).stdout;
        let (_, examples) = help.split_once("Examples:\n").expect(command);
        assert!(
            examples.contains(&format!("bochner {command}")),
            "{command}"
        );
        for example in examples.lines().take_while(|line| !line.is_empty()) {
            // The built-in papers take long and have a test of their own.
            let own = match example.contains("bochner verify") && !example.contains(".toml") {
                true => "claims.toml",
                false => "",
            };
            // An example may end undecided in this time, but not as bad input.
            let mut shell = folder.shell(&format!("{example} {own} --timeout 5"));
            let run = Run::of(shell.env("HOME", folder.path("")));
            assert!([0, 1, 3].contains(&run.code), "{example}: {}", run.stderr);
        }
    }
}

#[test]
fn bash_completes_commands_flags_and_values() {
    let folder = Folder::new();
    for (typed, offered) in [
        ("spec", "spectrum"),
        ("check --cert", "--certificate"),
        ("spectrum --method n", "numeric"),
        ("verify --color al", "always"),
    ] {
        let script = format!(
            r#"eval "$(bochner completions bash)"
            COMP_WORDS=(bochner {typed}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
            _bochner bochner "${{COMP_WORDS[COMP_CWORD]}}" "${{COMP_WORDS[COMP_CWORD-1]}}"
            echo "${{COMPREPLY[@]}}""#
        );
        assert_eq!(Run::of(&mut folder.shell(&script)).stdout.trim(), offered);
    }
}

#[test]
fn each_shell_gets_every_command() {
    let commands = commands();
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = run(&format!("completions {shell}")).stdout;
        assert!(commands.iter().all(|name| script.contains(name)), "{shell}");
    }
    run("completions dos").refused("possible values");
}
