//! SIGINT and SIGTERM.

use crate::failure::Failure;

/// Calls `notify` at the first signal. If output is blocked so that the run cannot end, a later
/// signal ends the process as it would any other.
#[cfg(unix)]
pub fn watch(notify: impl FnOnce() + Send + 'static) -> Result<(), Failure> {
    use std::time::{Duration, Instant};

    use signal_hook::consts::{SIGINT, SIGTERM};
    use signal_hook::iterator::Signals;
    use signal_hook::low_level::emulate_default_handler;

    /// Tools such as `timeout` send two signals at once, and mean one.
    const PATIENCE: Duration = Duration::from_secs(1);

    let listen = |mut signals: Signals| {
        std::thread::Builder::new().spawn(move || {
            let mut signals = signals.forever();
            signals.next();
            let first = Instant::now();
            notify();
            signals.find(|_| first.elapsed() > PATIENCE).map(emulate_default_handler)
        })
    };
    let thread = Signals::new([SIGINT, SIGTERM]).and_then(listen);
    thread.map(drop).map_err(|error| Failure::io("watch for signals", &error))
}

#[cfg(not(unix))]
pub fn watch(_: impl FnOnce()) -> Result<(), Failure> {
    Ok(())
}
