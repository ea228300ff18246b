//! A progress bar on standard error, for long work in a terminal.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

/// Work that ends sooner shows nothing.
const QUIET_START: Duration = Duration::from_millis(300);

/// Only the command line turns this on, so that the library never draws.
static ENABLED: AtomicBool = AtomicBool::new(false);

pub(crate) fn enable() {
    ENABLED.store(true, Ordering::Relaxed);
}

/// Shared between threads by reference. It clears its line when it is dropped.
pub(crate) struct Progress {
    bar: ProgressBar,
    waiting: AtomicBool,
}

impl Progress {
    pub fn new(label: &str, total: u64) -> Self {
        Self::styled(label, Some(total), "{msg} [{bar:30}] {percent}%, {eta} left")
    }

    /// For work of unknown length. It shows the time so far, whenever it is advanced.
    pub fn endless(label: &str) -> Self {
        Self::styled(label, None, "{msg}: {elapsed}")
    }

    fn styled(label: &str, total: Option<u64>, template: &str) -> Self {
        let style = ProgressStyle::with_template(template);
        let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden())
            .with_style(style.expect("a valid template").progress_chars("=> "))
            .with_message(label.to_owned())
            .with_finish(ProgressFinish::AndClear);
        Self { bar, waiting: AtomicBool::new(ENABLED.load(Ordering::Relaxed)) }
    }

    pub fn relabel(&self, label: &str) {
        self.bar.set_message(label.to_owned());
    }

    pub fn advance(&self, done: u64) {
        if self.waiting.load(Ordering::Relaxed) && self.bar.elapsed() > QUIET_START {
            self.waiting.store(false, Ordering::Relaxed);
            // This target draws nothing unless standard error is a terminal.
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.bar.inc(done);
    }
}
