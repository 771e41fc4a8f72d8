//! Runs every `console` block of the README and the docs, and compares its output. Their `rust` blocks are doctests.
#![cfg(unix)]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use pretty_assertions::assert_eq;

fn pages() -> Vec<PathBuf> {
    fs::read_dir("docs")
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().unwrap() == "md")
        .chain(["README.md".into()])
        .collect()
}

/// Standard output, then standard error.
fn run(command: &str) -> String {
    let built = Path::new(env!("CARGO_BIN_EXE_polyexpr")).parent().unwrap();
    let output = Command::new("sh")
        .args(["-c", &command.replace("cargo run --", "polyexpr")])
        .env("PATH", format!("{}:{}", built.display(), std::env::var("PATH").unwrap()))
        .output()
        .unwrap();
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

#[test]
fn console_examples_show_real_output() {
    let mut count = 0;
    for page in pages() {
        for block in fs::read_to_string(&page).unwrap().split("```console").skip(1) {
            for example in block.split_once("```").unwrap().0.split("\n$ ").skip(1) {
                let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
                // Python is not needed to build or test the project.
                if !command.starts_with("python3") || Command::new("python3").arg("-V").output().is_ok() {
                    assert_eq!(run(command).trim_end(), shown.trim_end(), "{}: {command}", page.display());
                    count += 1;
                }
            }
        }
    }
    assert!(count > 20);
}

#[test]
fn every_page_with_rust_is_a_doctest() {
    let library = fs::read_to_string("src/lib.rs").unwrap();
    for page in pages().iter().filter(|page| fs::read_to_string(page).unwrap().contains("```rust")) {
        assert!(library.contains(&format!("\"../{}\"", page.display())), "{}", page.display());
    }
}
