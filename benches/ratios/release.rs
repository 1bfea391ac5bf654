//! The core must stay as quick as it was in the release of format version 2.

use crate::plain_noise::{TASKS, times};
use crate::{Engines, Outcome, ratio};

/// `scripts/bench.sh` names a program that prints that release's times.
pub fn against_version_2(_: &Engines) -> Outcome {
    let program = std::env::var_os("OROGEN_BENCH_RELEASE").ok_or("run scripts/bench.sh")?;
    let mut best = [[f64::MAX; 2]; TASKS.len()];
    for _ in 0..3 {
        let output = std::process::Command::new(&program).output()?;
        let theirs: [f64; TASKS.len()] = serde_json::from_slice(&output.stdout)?;
        for (best, (ours, theirs)) in best.iter_mut().zip(times()?.into_iter().zip(theirs)) {
            *best = [best[0].min(ours), best[1].min(theirs)];
        }
    }
    for (task, times) in TASKS.into_iter().zip(best) {
        ratio(&format!("Plain noise, {task} / release 0.1.1"), times, Some(1.1));
    }
    Ok(())
}
