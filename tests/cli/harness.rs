//! Runs the binary in a scratch folder.

use serde_json::Value;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Duration;
use tokio::io::{AsyncBufReadExt, AsyncReadExt, BufReader};
use tokio::process::{Child, ChildStderr, Command};

const BINARY: &str = env!("CARGO_BIN_EXE_tidelock");

/// As `support::run`, for the whole experiment, which takes minutes without optimization.
pub fn run_long<T>(body: impl Future<Output = T>) -> T {
    let capped = async { tokio::time::timeout(Duration::from_secs(1800), body).await };
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    runtime.unwrap().block_on(capped).expect("the test hung")
}

/// A folder with a space and an accent in its name.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::Builder::new().prefix("tidelock é ").tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// Starts `tidelock` with these words. Any `TIDELOCK_X=value` among them sets a variable.
    pub fn start(&self, arguments: &str) -> Running {
        let (variables, words): (Vec<_>, Vec<_>) =
            arguments.split_whitespace().partition(|word| word.starts_with("TIDELOCK_"));
        let variables = variables.into_iter().filter_map(|it| it.split_once('='));
        self.spawn(Command::new(BINARY).args(words).envs(variables))
    }

    pub async fn run(&self, arguments: &str) -> Ended {
        self.start(arguments).end().await
    }

    /// Starts any command, with `tidelock` on its PATH.
    pub fn spawn(&self, command: &mut Command) -> Running {
        let inherited = std::env::var_os("PATH").unwrap_or_default();
        let ours = Path::new(BINARY).parent().unwrap().to_owned();
        let path = [ours].into_iter().chain(std::env::split_paths(&inherited));
        command.env("PATH", std::env::join_paths(path).unwrap()).current_dir(self.0.path());
        let is_ours = |name: &OsString| name.to_string_lossy().starts_with("TIDELOCK_");
        for variable in std::env::vars_os().map(|(name, _)| name).filter(is_ours) {
            if command.as_std().get_envs().all(|(name, _)| name != variable) {
                command.env_remove(variable);
            }
        }
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.kill_on_drop(true).spawn().unwrap();
        let stderr = BufReader::new(child.stderr.take().unwrap());
        Running { child, stderr, log: String::new() }
    }

    /// Starts an RTI on a free port, and returns it with its URL.
    pub async fn rti(&self) -> (Running, String) {
        self.rti_with("--listen 127.0.0.1:0").await
    }

    pub async fn rti_with(&self, flags: &str) -> (Running, String) {
        let (mut rti, mut line) = (self.start(&format!("rti {flags}")), String::new());
        BufReader::new(rti.child.stdout.as_mut().unwrap()).read_line(&mut line).await.unwrap();
        (rti, line.trim().strip_prefix("listening on ").unwrap().to_owned())
    }
}

pub struct Running {
    pub child: Child,
    stderr: BufReader<ChildStderr>,
    log: String,
}

impl Running {
    /// Waits for a new line of the log that has this text, and returns the rest of that line.
    pub async fn logs(&mut self, text: &str) -> String {
        loop {
            let start = self.log.len();
            let size = self.stderr.read_line(&mut self.log).await.unwrap();
            assert!(size > 0, "no `{text}` in:\n{}", self.log);
            if let Some((_, rest)) = self.log[start..].split_once(text) {
                return rest.trim().to_owned();
            }
        }
    }

    pub async fn end(mut self) -> Ended {
        let (output, read) =
            tokio::join!(self.child.wait_with_output(), self.stderr.read_to_string(&mut self.log));
        let (output, _) = (output.unwrap(), read.unwrap());
        let stdout = String::from_utf8(output.stdout).unwrap();
        Ended { code: output.status.code(), stdout, stderr: self.log }
    }
}

#[derive(Debug)]
pub struct Ended {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ended {
    #[track_caller]
    pub fn success(&self) -> &str {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        &self.stdout
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(self.success()).unwrap()
    }

    /// Checks for a failure with exactly one error, which has all these parts.
    #[track_caller]
    pub fn fails_with(&self, parts: &[&str]) {
        assert!(matches!(self.code, Some(1 | 2)), "{self:?}");
        assert_eq!(self.stderr.matches("error: ").count(), 1, "{}", self.stderr);
        let error = self.stderr.split_once("error: ").unwrap().1;
        parts.iter().for_each(|part| assert!(error.contains(part), "no `{part}` in:\n{error}"));
    }
}

pub fn numbers(list: &Value) -> Vec<f64> {
    serde_json::from_value(list.clone()).unwrap()
}

#[track_caller]
pub fn assert_close(actual: &Value, expected: &Value, tolerance: f64) {
    crate::support::assert_close(&numbers(actual), &numbers(expected), tolerance);
}

/// SciPy's answers for two-tanks (DOP853 at 1e-12). The first is for exact detection.
pub fn references() -> Vec<Value> {
    serde_json::from_str(include_str!("fixtures/two-tanks-scipy.json")).unwrap()
}

#[track_caller]
pub fn assert_matches_reference(results: &Value, reference: &Value) {
    assert_close(&results["switches"], &reference["switches"], 1e-5);
    assert_close(&results["overflows"], &reference["overflows"], 1e-5);
    let both = |name: &str| (results[name].as_f64().unwrap(), reference[name].as_f64().unwrap());
    let ((peak, true_peak), (spill, true_spill)) = (both("peak_h2"), both("spilled"));
    assert!((peak - true_peak).abs() <= 1e-6, "a peak of {peak} against {true_peak}");
    assert!((spill - true_spill).abs() <= 1e-3 * true_spill, "{spill} against {true_spill}");
}
