//! A progress bar, on a terminal only and only once a file has taken a second.

use crate::progress::{Progress, Step};
use crate::text::figures::percent_at_most;
use crate::text::{Language, say};
use indicatif::{ProgressBar, ProgressStyle};
use std::io::IsTerminal;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

/// A file that is done within this time shows no bar, which would only flicker.
const PATIENCE: Duration = Duration::from_secs(1);
/// The bar is redrawn this often.
const TICK: Duration = Duration::from_millis(150);
const LENGTH: u64 = 1000;
/// A gap closes by orders of magnitude, of which the usual tolerance is the fourth.
const DIGITS_OF_A_GAP: f64 = 4.0;

/// Watches the work on one file.
pub struct Watch {
    started: Instant,
    pub progress: Progress,
}

impl Watch {
    pub fn start() -> Self {
        Self { started: Instant::now(), progress: Progress::default() }
    }

    /// Runs a job that prints nothing. The bar is gone when it returns.
    pub fn during<T>(&self, language: Language, job: impl FnOnce() -> T) -> T {
        if !std::io::stderr().is_terminal() {
            return job();
        }
        let (sender, receiver) = channel();
        std::thread::scope(|scope| {
            scope.spawn(move || self.animate(language, receiver));
            // The sender is dropped when the job ends, even by a panic, and that stops the bar.
            let _sender = sender;
            job()
        })
    }

    fn animate(&self, language: Language, job: Receiver<()>) {
        let still_runs_after = |wait| job.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
        if !still_runs_after(PATIENCE.saturating_sub(self.started.elapsed())) {
            return;
        }
        let style = ProgressStyle::with_template("[{bar:24}] {elapsed} {msg}")
            .expect("the template is valid")
            .progress_chars("=> ");
        let bar = ProgressBar::new(LENGTH).with_style(style).with_elapsed(self.started.elapsed());
        loop {
            let step = self.progress.step();
            bar.set_message(in_words(step, language));
            bar.set_position(bar.position().max((share_done(step) * LENGTH as f64) as u64));
            if !still_runs_after(TICK) {
                break;
            }
        }
        bar.finish_and_clear();
    }
}

/// A rough share of the whole. Each step has the part that it takes of a usual protected job.
fn share_done(step: Step) -> f64 {
    let between = |from: f64, to: f64, share: f64| from + (to - from) * share.clamp(0.0, 1.0);
    match step {
        Step::Reading => 0.0,
        Step::Optimising(gap) => between(0.05, 0.2, -gap.unwrap_or(1.0).log10() / DIGITS_OF_A_GAP),
        Step::Protecting { share, .. } => between(0.2, 0.45, share),
        Step::Confirming => 0.45,
        Step::Studying { done, all } => between(0.55, 0.9, done as f64 / all.max(1) as f64),
        Step::Writing => 0.9,
    }
}

fn in_words(step: Step, language: Language) -> String {
    match step {
        Step::Reading => say!(language, "Reading", "Leyendo"),
        Step::Optimising(None) => say!(language, "Optimising", "Optimizando"),
        Step::Optimising(Some(gap)) => {
            let gap = percent_at_most(gap);
            say!(
                language,
                "Optimising: within {gap} of the optimum",
                "Optimizando: a menos de un {gap} del óptimo"
            )
        }
        Step::Protecting { designs, .. } => say!(
            language,
            "Protecting against surge: design {designs}",
            "Protegiendo contra el golpe de ariete: diseño {designs}"
        ),
        Step::Confirming => {
            say!(language, "Simulating a power failure", "Simulando un corte de energía")
        }
        Step::Studying { done, all } => {
            say!(language, "Studies: {done} of {all}", "Estudios: {done} de {all}")
        }
        Step::Writing => say!(language, "Writing the result", "Escribiendo el resultado"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_step_is_farther_along_than_the_last_and_says_how_far() {
        let steps = [
            Step::Reading,
            Step::Optimising(None),
            Step::Optimising(Some(0.0)),
            Step::Protecting { designs: 9, share: 0.5 },
            Step::Confirming,
            Step::Studying { done: 12, all: 40 },
            Step::Writing,
        ];
        assert!(steps.map(share_done).is_sorted_by(|a, b| a < b));
        assert_eq!(in_words(steps[5], Language::Spanish), "Estudios: 12 de 40");
    }
}
