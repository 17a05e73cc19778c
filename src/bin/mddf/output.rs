//! Writing to standard output.

use std::io::{self, ErrorKind, Write};

use mddf::{Model, Solution};

use crate::failure::Failure;

/// Excel takes a CSV file without this for one in a legacy code page.
pub const BYTE_ORDER_MARK: &str = "\u{feff}";

/// Writes and flushes. Returns whether anyone still reads: a closed pipe is no failure.
pub fn print(text: &str) -> Result<bool, Failure> {
    let mut output = io::stdout().lock();
    match output.write_all(text.as_bytes()).and_then(|()| output.flush()) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(Failure::io("write the output", &error)),
    }
}

/// Lets the library write. A closed pipe is no failure here either.
pub fn stream(write: impl FnOnce(&mut dyn Write) -> mddf::Result<()>) -> Result<(), Failure> {
    let mut output = PipeAwareStdout { output: io::stdout().lock(), is_closed: false };
    write(&mut output).or_else(|error| if output.is_closed { Ok(()) } else { Err(error.into()) })
}

struct PipeAwareStdout {
    output: io::StdoutLock<'static>,
    is_closed: bool,
}

impl Write for PipeAwareStdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.output.write(bytes);
        written.inspect_err(|error| self.is_closed |= error.kind() == ErrorKind::BrokenPipe)
    }

    fn flush(&mut self) -> io::Result<()> {
        let flushed = self.output.flush();
        flushed.inspect_err(|error| self.is_closed |= error.kind() == ErrorKind::BrokenPipe)
    }
}

/// The text on one line, so that a file's name cannot pass for another line of output.
pub fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

pub fn product_text(model: &Model, product: &Solution) -> String {
    let pair = |var| format!("{}={}", model.name(var), model.value_text(var, product[var]));
    one_line(&Vec::from_iter(model.variables().map(pair)).join(", "))
}
