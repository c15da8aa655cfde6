//! A progress bar, on a terminal only and only once a job has taken a second.

use crate::text::figures::percent_at_most;
use crate::text::{Language, say};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::io::IsTerminal;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(150);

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
    let bar = ProgressBar::with_draw_target(
        Some((seconds * 1000.0) as u64),
        ProgressDrawTarget::hidden(),
    )
    .with_prefix(label);
    bar.set_style(
        ProgressStyle::with_template("{prefix} [{bar:24}] {elapsed} {msg}")
            .expect("the template is valid")
            .progress_chars("=> "),
    );
    let (running, watcher) = channel::<()>();
    std::thread::scope(|scope| {
        let (bar, started) = (&bar, Instant::now());
        scope.spawn(move || {
            if watcher.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                bar.set_draw_target(ProgressDrawTarget::stderr());
                while watcher.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    bar.set_position(started.elapsed().as_millis() as u64);
                }
                bar.finish_and_clear();
            }
        });
        // Dropped when the job ends, however it ends, which stops the watcher.
        let _running = running;
        job(&|gap| {
            let gap = percent_at_most(gap);
            bar.set_message(say!(
                language,
                "within {gap} of the optimum",
                "a menos de un {gap} del óptimo"
            ));
        })
    })
}
