//! A progress bar, on a terminal only and only once a job has taken a second.

use crate::text::figures::percent_at_most;
use crate::text::{Language, say};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::io::IsTerminal;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

/// A job that ends within this time shows no bar, which would only flicker.
const PATIENCE: Duration = Duration::from_secs(1);
/// The bar is redrawn this often.
const TICK: Duration = Duration::from_millis(150);

/// A bar that counts milliseconds, and is hidden at first.
fn hidden_bar(label: &'static str, seconds: f64) -> ProgressBar {
    let style = ProgressStyle::with_template("{prefix} [{bar:24}] {elapsed} {msg}")
        .expect("the template is valid")
        .progress_chars("=> ");
    let milliseconds = (seconds * 1000.0) as u64;
    ProgressBar::with_draw_target(Some(milliseconds), ProgressDrawTarget::hidden())
        .with_prefix(label)
        .with_style(style)
}

/// Moves the bar with the clock until the other end of `job` is dropped.
fn animate(bar: &ProgressBar, job: Receiver<()>) {
    let started = Instant::now();
    let still_runs_after = |wait| job.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
    if !still_runs_after(PATIENCE) {
        return;
    }
    bar.set_draw_target(ProgressDrawTarget::stderr());
    while still_runs_after(TICK) {
        bar.set_position(started.elapsed().as_millis() as u64);
    }
    bar.finish_and_clear();
}

/// Runs a job that may take up to `seconds`, and hands it a way to report its gap.
pub fn during<T>(
    label: &'static str,
    seconds: f64,
    language: Language,
    job: impl FnOnce(&(dyn Fn(f64) + Sync)) -> T,
) -> T {
    if !std::io::stderr().is_terminal() {
        return job(&|_| {});
    }
    let bar = hidden_bar(label, seconds);
    let show_gap = |gap: f64| {
        let gap = percent_at_most(gap);
        bar.set_message(say!(
            language,
            "within {gap} of the optimum",
            "a menos de un {gap} del óptimo"
        ));
    };
    let (sender, receiver) = channel();
    std::thread::scope(|scope| {
        scope.spawn(|| animate(&bar, receiver));
        // The sender is dropped when the job ends, even by a panic, and that stops the bar.
        let _sender = sender;
        job(&show_gap)
    })
}
