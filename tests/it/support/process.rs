//! Runs the real binary in a scratch folder.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;
use tempfile::TempDir;

/// Generous, since it only bounds a test that is already failing.
const PATIENCE: Duration = Duration::from_secs(120);

/// The working folder of a test's processes.
pub struct Workspace(TempDir);

impl Workspace {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, content).unwrap();
        path
    }

    pub fn command(&self, args: &[impl AsRef<OsStr>]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_gridtap"));
        command
            .args(args)
            .current_dir(self.0.path())
            .stdin(Stdio::null());
        for name in ["http_proxy", "https_proxy", "all_proxy", "no_proxy"] {
            command.env_remove(name).env_remove(name.to_uppercase());
        }
        command
    }

    /// Runs gridtap to its end.
    pub fn run(&self, args: &[impl AsRef<OsStr>]) -> Finished {
        self.start(args).wait()
    }

    pub fn start(&self, args: &[impl AsRef<OsStr>]) -> Running {
        Running::spawn(self.command(args))
    }

    /// The JSON report of `gridtap check` with these inputs and options.
    pub fn check(&self, args: &[impl AsRef<OsStr>]) -> Value {
        let mut command = self.command(&["check", "--format", "json"]);
        command.args(args);
        Running::spawn(command).wait().json()
    }
}

/// A process that is killed if the test ends first. Its output goes to files, so it never blocks.
pub struct Running {
    child: Child,
    logs: TempDir,
}

impl Running {
    pub fn spawn(mut command: Command) -> Self {
        let logs = tempfile::tempdir().unwrap();
        command.stdout(File::create(logs.path().join("stdout")).unwrap());
        command.stderr(File::create(logs.path().join("stderr")).unwrap());
        let child = command.spawn().unwrap();
        Self { child, logs }
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    /// Waits for a whole line that holds `text`, on either stream.
    pub fn line_with(&mut self, text: &str) -> String {
        let started = Instant::now();
        loop {
            let ended = self.child.try_wait().unwrap().is_some();
            let stderr = self.log("stderr");
            let stdout = self.log("stdout");
            let mut lines = stderr
                .split_inclusive('\n')
                .chain(stdout.split_inclusive('\n'));
            if let Some(line) = lines.find(|line| line.contains(text) && line.ends_with('\n')) {
                return line.trim_end().to_owned();
            }
            assert!(
                !ended && started.elapsed() < PATIENCE,
                "no line with {text:?} in:\n{stderr}{stdout}"
            );
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    /// The `host:port` of its first "listening on" line.
    pub fn address(&mut self) -> String {
        let line = self.line_with("istening on ");
        let place = line
            .split("istening on ")
            .nth(1)
            .unwrap()
            .split(' ')
            .next()
            .unwrap();
        place
            .rsplit("://")
            .next()
            .unwrap()
            .trim_end_matches(['/', ','])
            .to_owned()
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    /// Ends it as Ctrl-C would.
    pub fn stop(self) -> Finished {
        self.signal(Signal::INT);
        self.wait()
    }

    pub fn wait(mut self) -> Finished {
        let started = Instant::now();
        let status = loop {
            if let Some(status) = self.child.try_wait().unwrap() {
                break status;
            }
            assert!(
                started.elapsed() < PATIENCE,
                "it did not end:\n{}",
                self.log("stderr")
            );
            std::thread::sleep(Duration::from_millis(5));
        };
        Finished {
            code: status.code(),
            stdout: self.log("stdout"),
            stderr: self.log("stderr"),
        }
    }

    fn log(&self, stream: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.logs.path().join(stream)).unwrap()).into_owned()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[derive(Debug)]
pub struct Finished {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Finished {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "\n{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}
