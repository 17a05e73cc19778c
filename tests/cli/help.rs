//! Completions and manual pages.

use crate::mddf;

/// The first word of each line of a section of the help.
fn listed(help: &str, heading: &str) -> Vec<String> {
    let lines = help.lines().skip_while(|&line| line != heading).skip(1);
    let entries = lines.take_while(|line| !line.is_empty());
    let names = entries.filter_map(|line| line.split_whitespace().next());
    names.filter(|&name| name != "help").map(String::from).collect()
}

#[test]
fn every_shell_completes_every_command_and_a_flag() {
    let commands = listed(&mddf(&["--help"], "").out, "Commands:");
    assert!(commands.len() > 12);
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let run = mddf(&["completions", shell], "");
        assert_eq!(run.status, 0, "{}", run.err);
        for word in commands.iter().map(String::as_str).chain(["fail-limit", "max-price"]) {
            assert!(run.out.contains(word), "{shell} lacks {word}");
        }
    }
    assert_eq!(mddf(&["completions", "cmd"], "").status, 2);
}

#[test]
fn every_command_has_a_manual_page_with_all_its_flags() {
    let folder = tempfile::tempdir().unwrap();
    let pages = folder.path().join("man1");
    assert_eq!(mddf(&["manual", "--dir", pages.to_str().unwrap()], "").status, 0);
    assert_eq!(mddf(&["manual"], "").out, std::fs::read_to_string(pages.join("mddf.1")).unwrap());
    for command in listed(&mddf(&["--help"], "").out, "Commands:") {
        let page = std::fs::read_to_string(pages.join(format!("mddf-{command}.1"))).unwrap();
        for flag in listed(&mddf(&[&command, "-h"], "").out, "Options:") {
            let flag = flag.trim_end_matches(',').replace('-', "\\-");
            assert!(page.contains(&flag), "{command} lacks {flag}");
        }
    }
}

#[test]
fn a_folder_that_cannot_be_made_gets_a_message() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let run = mddf(&["manual", "--dir", file.path().to_str().unwrap()], "");
    assert_eq!(run.status, 2);
    assert!(run.err.contains("cannot write the pages"), "{}", run.err);
}
