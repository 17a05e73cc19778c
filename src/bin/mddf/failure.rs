//! Why a command gave no answer, and the exit status that says so.

use std::io::{self, Write};

use mddf::ErrorKind;
use serde_json::{Value, json};

pub const SUCCESS: i32 = 0;
pub const REJECTED: i32 = 1;
pub const BAD_INPUT: i32 = 2;
pub const UNSUPPORTED: i32 = 3;
pub const INTERNAL: i32 = 4;

pub struct Failure {
    pub status: i32,
    pub message: String,
    /// The name that JSON output gives to this sort of failure.
    kind: &'static str,
    line: Option<u64>,
}

impl Failure {
    pub fn usage(message: impl Into<String>) -> Self {
        Failure { status: BAD_INPUT, message: message.into(), kind: "usage", line: None }
    }

    pub fn invalid(message: impl Into<String>) -> Self {
        Failure { kind: "invalid", ..Failure::usage(message) }
    }

    /// A limit of time is no fault.
    pub fn stopped() -> Self {
        Failure { status: SUCCESS, message: "stopped".into(), kind: "stopped", line: None }
    }

    pub fn io(action: &str, error: &io::Error) -> Self {
        let message = format!("cannot {action}: {error}");
        Failure { status: BAD_INPUT, message, kind: "io", line: None }
    }

    pub fn limit(message: String) -> Self {
        Failure { status: UNSUPPORTED, message, kind: "limit", line: None }
    }

    pub fn crash() -> Self {
        let message = "stopped by a fault in mddf itself".into();
        Failure { status: INTERNAL, message, kind: "internal", line: None }
    }

    pub fn in_file(self, name: &str) -> Self {
        Failure { message: format!("{name}: {}", self.message), ..self }
    }

    pub fn to_json(&self) -> Value {
        json!({ "kind": self.kind, "message": self.message, "line": self.line })
    }

    /// Tells people on standard error. If that is closed too, the status still tells.
    pub fn warn(&self) {
        let _ = writeln!(io::stderr(), "mddf: {}", self.message);
    }

    pub fn print_json(&self) {
        let line = format!("{}\n", json!({ "error": self.to_json() }));
        let mut output = io::stdout().lock();
        let _ = output.write_all(line.as_bytes()).and_then(|()| output.flush());
    }

    /// Prints the failure as the command's only output, and returns the exit status.
    pub fn report(&self, json: bool) -> i32 {
        if json {
            self.print_json();
        }
        self.warn();
        self.status
    }
}

impl From<mddf::Error> for Failure {
    fn from(error: mddf::Error) -> Self {
        let (status, kind) = match error.kind() {
            ErrorKind::Rejected => (REJECTED, "rejected"),
            ErrorKind::Invalid => (BAD_INPUT, "invalid"),
            ErrorKind::Io => (BAD_INPUT, "io"),
            ErrorKind::Unsupported => (UNSUPPORTED, "unsupported"),
            ErrorKind::Limit => (UNSUPPORTED, "limit"),
            ErrorKind::Stopped => (SUCCESS, "stopped"),
            _ => (INTERNAL, "internal"),
        };
        Failure { status, message: error.to_string(), kind, line: error.line() }
    }
}
