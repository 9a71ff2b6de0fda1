//! Shows progress: a bar on a terminal, and otherwise a line now and then.

use super::{BARS, is_json, note, printable};
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

const BETWEEN_LINES: Duration = Duration::from_secs(5);

/// Its bar is cleared when it is dropped.
#[derive(Debug)]
pub struct Meter {
    /// `None` unless a person is watching.
    bar: Option<ProgressBar>,
    last_line: Instant,
}

impl Meter {
    pub fn new(template: &str, position: u64, length: u64) -> Self {
        let is_watched = io::stderr().is_terminal() && !is_json();
        let style = ProgressStyle::with_template(template).ok().filter(|_| is_watched);
        let bar = style.map(|style| BARS.add(ProgressBar::new(length).with_style(style)));
        if let Some(bar) = &bar {
            bar.set_position(position);
            bar.reset_eta();
        }
        Self { bar, last_line: Instant::now() }
    }

    pub fn show(&mut self, position: Option<u64>, words: &str) {
        if let Some(bar) = &self.bar {
            position.into_iter().for_each(|position| bar.set_position(position));
            bar.set_message(printable(words));
        } else if self.last_line.elapsed() >= BETWEEN_LINES {
            self.last_line = Instant::now();
            note(words);
        }
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
            BARS.remove(bar);
        }
    }
}
