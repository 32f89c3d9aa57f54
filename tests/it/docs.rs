//! The manual: its first session works as written, and its links lead somewhere.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use regex::Regex;

use crate::support::{Finished, Running, Workspace, repository};

const FIRST_SESSION: &str = "docs/first-session.md";

#[test]
#[ignore = "needs curl"]
fn the_first_session_works_as_written() {
    let page = fs::read_to_string(repository(FIRST_SESSION)).unwrap();
    let workspace = Workspace::new();
    let results = follow(&workspace, code_blocks(&page, "sh"));

    // The demo, the calls, the check, the rule, the report and the test plan.
    assert_eq!(exit_codes(&results), [1, 0, 1, 0, 1, 1], "{results:#?}");
    let check = &results[2].stdout;
    for excerpt in code_blocks(&page, "text") {
        // The example's line holds a port, which differs from run to run.
        for line in excerpt.lines().filter(|line| !line.contains("://")) {
            assert!(check.contains(line), "{line:?} is not in:\n{check}");
        }
    }
    let report = fs::read_to_string(workspace.path("report.html")).unwrap();
    assert!(report.contains("readStartDate is not a date"));
}

#[test]
fn the_first_session_works_without_its_curl_calls() {
    let page = fs::read_to_string(repository(FIRST_SESSION)).unwrap();
    let mut blocks = code_blocks(&page, "sh");
    blocks.retain(|block| !block.starts_with("curl"));
    let results = follow(&Workspace::new(), blocks);

    // With no calls the capture is empty, so both checks exit with 3.
    assert_eq!(exit_codes(&results), [1, 3, 0, 3, 1], "{results:#?}");
    assert!(results[4].stdout.contains("readStartDate is not a date"));
}

#[test]
fn every_link_in_the_manual_leads_to_a_file_and_a_heading() {
    let mut pages = pages_under(&repository("docs"));
    pages.extend([repository("README.md"), repository("CONTRIBUTING.md")]);

    let link_pattern = Regex::new(r"\]\(([^)\s]+)\)").unwrap();
    let mut broken = Vec::new();
    for page in &pages {
        let text = prose(page);
        for found in link_pattern.captures_iter(&text) {
            let link = &found[1];
            if !link.contains("://") && !leads_somewhere(page, link) {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

/// Runs shell blocks in order, and gives the results of those that end by themselves.
///
/// A block with `--listen` is a server. It gets a free port, which later blocks then use.
fn follow(workspace: &Workspace, blocks: Vec<&str>) -> Vec<Finished> {
    let listen = Regex::new(r"--listen (\S+)").unwrap();
    let mut addresses: Vec<(String, String)> = Vec::new();
    let mut servers: Vec<Running> = Vec::new();
    let mut results = Vec::new();
    for block in blocks {
        let mut script = block.to_owned();
        for (written, real) in &addresses {
            script = script.replace(written.as_str(), real);
        }
        if let Some(found) = listen.captures(block) {
            let script = listen.replace(&script, "--listen 127.0.0.1:0");
            let mut server = start_shell(workspace, &format!("exec {script}"));
            addresses.push((found[1].to_owned(), server.address()));
            servers.push(server);
            continue;
        }
        // The reader quits the proxy, which is the second server, before the first check.
        if block.starts_with("gridtap check") && servers.len() == 2 {
            servers.pop().unwrap().stop();
        }
        results.push(start_shell(workspace, &script).wait());
    }
    results
}

/// Starts a script with the built binary first on `PATH`, and no proxy settings.
fn start_shell(workspace: &Workspace, script: &str) -> Running {
    let binaries = Path::new(env!("CARGO_BIN_EXE_gridtap")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), env::var("PATH").unwrap());
    let mut command = Command::new("sh");
    command
        .args(["-ec", script])
        .current_dir(workspace.path("."))
        .env_clear()
        .env("PATH", path)
        .stdin(Stdio::null());
    Running::spawn(command)
}

fn exit_codes(results: &[Finished]) -> Vec<i32> {
    results.iter().map(|result| result.code.unwrap()).collect()
}

fn code_blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let blocks = page.split("```").skip(1).step_by(2);
    blocks
        .filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'))
        .collect()
}

/// A page's text without its code blocks.
fn prose(page: &Path) -> String {
    let text = fs::read_to_string(page).unwrap();
    text.split("```").step_by(2).collect()
}

fn pages_under(folder: &Path) -> Vec<PathBuf> {
    let mut pages = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            pages.extend(pages_under(&path));
        } else if path.extension().is_some_and(|extension| extension == "md") {
            pages.push(path);
        }
    }
    pages
}

fn leads_somewhere(page: &Path, link: &str) -> bool {
    let (file, fragment) = link.split_once('#').unwrap_or((link, ""));
    let target = if file.is_empty() {
        page.to_owned()
    } else {
        page.parent().unwrap().join(file)
    };
    target.exists() && (fragment.is_empty() || has_heading(&target, fragment))
}

fn has_heading(page: &Path, fragment: &str) -> bool {
    let text = prose(page);
    let mut headings = text.lines().filter(|line| line.starts_with('#'));
    headings.any(|heading| anchor(heading) == fragment)
}

/// The anchor that GitHub gives a heading.
fn anchor(heading: &str) -> String {
    let mut title = heading.trim_start_matches('#').trim().to_lowercase();
    title.retain(|letter| letter.is_alphanumeric() || matches!(letter, ' ' | '-' | '_'));
    title.replace(' ', "-")
}
