//! The one error type of the crate.

use std::fmt;

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is malformed, or the arguments do not fit together.
    Invalid,
    /// The input is valid, but uses a feature that mddf does not have.
    Unsupported,
    /// The input is valid, but passes a documented limit.
    Limit,
    /// The input could not be read.
    Io,
    /// An assignment is not a solution of the model.
    Rejected,
    /// mddf caught a fault of its own, and withheld the answer.
    Internal,
    /// A query reached its time limit, or its monitor stopped it.
    Stopped,
}

/// A cause, and the place in the input where it is known.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    cause: String,
    file: Option<String>,
    line: Option<u64>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, cause: impl Into<String>) -> Self {
        Error(Box::new(Details { kind, cause: cause.into(), file: None, line: None }))
    }

    pub(crate) fn invalid(cause: impl Into<String>) -> Self {
        Error::new(ErrorKind::Invalid, cause)
    }

    pub(crate) fn unsupported(cause: impl Into<String>) -> Self {
        Error::new(ErrorKind::Unsupported, cause)
    }

    pub(crate) fn limit(cause: impl Into<String>) -> Self {
        Error::new(ErrorKind::Limit, cause)
    }

    /// Adds a line, unless a more precise one is already there.
    pub(crate) fn at_line(mut self, line: impl Into<Option<u64>>) -> Self {
        self.0.line = self.0.line.or(line.into());
        self
    }

    /// Names the part of the input, where the cause alone would not.
    pub(crate) fn about(mut self, part: &str) -> Self {
        self.0.cause = format!("in {part}, {}", self.0.cause);
        self
    }

    pub(crate) fn in_file(mut self, file: impl Into<String>) -> Self {
        self.0.file.get_or_insert_with(|| file.into());
        self
    }

    pub(crate) fn file(&self) -> Option<&String> {
        self.0.file.as_ref()
    }

    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The line of the input, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.0.file {
            write!(f, "{file}: ")?;
        }
        if let Some(line) = self.0.line {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&self.0.cause)
    }
}

impl std::error::Error for Error {}
