//! The progress line, which only a terminal gets.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

/// A shorter run shows no line, and so does not flicker.
const DELAY: Duration = Duration::from_millis(300);

#[derive(Default)]
pub struct Progress(Option<ProgressBar>);

impl Progress {
    pub fn draw(&mut self, elapsed: Duration, state: &str) {
        if elapsed < DELAY {
            return;
        }
        // The bar hides itself unless standard error is a terminal.
        let bar = self.0.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{spinner} {wide_msg}");
            ProgressBar::new_spinner().with_style(style.expect("the template is well formed"))
        });
        bar.set_message(format!("{:.1} s  {state}", elapsed.as_secs_f64()));
        bar.tick();
    }

    /// Takes the line off the screen while something else is printed.
    pub fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        match &self.0 {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    pub fn clear(&mut self) {
        if let Some(bar) = self.0.take() {
            bar.finish_and_clear();
        }
    }
}
