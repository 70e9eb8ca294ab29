//! Progress on standard error: a bar on a terminal, and a line now and then elsewhere.

use std::io::IsTerminal;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use super::output::{to_standard_error, warn};
use crate::experiment::monitor::Monitor;
use crate::parallel::locked;
use crate::progress::Progress;

/// Quick commands stay silent.
const FIRST_LINE: Duration = Duration::from_millis(200);
const BAR_PAUSE: Duration = Duration::from_millis(100);
const LONGEST_PAUSE: Duration = Duration::from_secs(30);

struct Shared {
    bar: Option<ProgressBar>,
    start: Instant,
    next_line: Mutex<Duration>,
    done: AtomicUsize,
    total: AtomicUsize,
}

pub struct Meter(Arc<Shared>);

impl Shared {
    fn show(&self, line: impl FnOnce(Duration) -> String) {
        let (elapsed, mut next_line) = (self.start.elapsed(), locked(&self.next_line));
        if elapsed < *next_line {
            return;
        }
        match &self.bar {
            Some(bar) => {
                *next_line = elapsed + BAR_PAUSE;
                bar.set_position(self.done.load(Ordering::Relaxed) as u64);
                bar.set_message(line(elapsed));
            }
            None => {
                *next_line = elapsed + (2 * elapsed).min(LONGEST_PAUSE);
                to_standard_error(line(elapsed));
            }
        }
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or(ProgressStyle::default_bar())
}

impl Meter {
    pub fn new() -> Self {
        let bar = std::io::stderr().is_terminal().then(|| ProgressBar::new(0).with_style(style("{spinner} {msg}")));
        let (done, total) = Default::default();
        Self(Arc::new(Shared { bar, start: Instant::now(), next_line: Mutex::new(FIRST_LINE), done, total }))
    }
}

impl Monitor for Meter {
    fn warn(&self, warning: &str) {
        warn(warning);
    }

    fn begin(&self, trials: usize) {
        self.0.total.store(trials, Ordering::Relaxed);
        if let Some(bar) = &self.0.bar {
            bar.set_style(style("{bar:30} {msg}"));
            bar.set_length(trials as u64);
        }
    }

    fn tick(&self) {
        let (done, total) = (self.0.done.fetch_add(1, Ordering::Relaxed) + 1, self.0.total.load(Ordering::Relaxed));
        let left = |elapsed: Duration| HumanDuration(elapsed.mul_f64(total.saturating_sub(done) as f64 / done as f64));
        self.0.show(|elapsed| format!("{done} of {total} trials, about {} left", left(elapsed)));
    }

    fn progress(&self) -> Progress {
        let shared = self.0.clone();
        Progress::new(move |line| shared.show(|elapsed| format!("{line} ({:.1} s)", elapsed.as_secs_f64())))
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.0.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
