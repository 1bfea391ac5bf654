//! How much work to put in one submission. Metal kills work that takes about 0.6 s, and Windows
//! resets a GPU that is busy for 2 s.

use std::time::Duration;

use orogen_graph::plan::Work;

/// What one submission should take.
const SUBMISSION_TIME: Duration = Duration::from_millis(30);
/// What one may take where the driver spends long on every submission, however small.
const LONGEST_TIME: Duration = Duration::from_millis(200);
/// Noise octaves in a pipeline's first submission: little, even for a software adapter.
const FIRST_WORK: u64 = 1 << 21;
/// How many times that long a submission may take if it runs into the densest strokes unawares.
const WORST_OVERRUN: f64 = 16.0;
/// What it may take even then, where the system kills long work.
const WORST_TIME: Duration = Duration::from_millis(240);

/// Noise octaves that one pipeline gets through in one submission.
#[derive(Clone, Copy, Debug)]
pub struct Pace {
    /// As last measured, counting every sample at its most. Ground with few strokes inflates it.
    measured: u64,
    /// The best so far, counting only the work that is certain. Nothing inflates it.
    proven: u64,
    /// No submission has been quicker.
    overhead: Duration,
}

impl Default for Pace {
    fn default() -> Self {
        Self { measured: FIRST_WORK, proven: FIRST_WORK, overhead: Duration::MAX }
    }
}

impl Pace {
    /// How many units of this much work fit in the next submission.
    pub fn batch(self, unit: Work, has_watchdog: bool) -> u64 {
        let overrun =
            if has_watchdog { WORST_TIME.div_duration_f64(self.wanted()) } else { WORST_OVERRUN };
        (self.measured.min((self.proven as f64 * overrun) as u64) / unit.most).max(1)
    }

    /// Aiming below the overhead would shrink the batches without end.
    fn wanted(self) -> Duration {
        self.overhead.saturating_mul(4).clamp(SUBMISSION_TIME, LONGEST_TIME)
    }

    /// It moves by steps, since a first run includes compiling.
    pub fn learn(&mut self, done: Work, took: Duration) {
        self.overhead = self.overhead.min(took);
        let wanted = self.wanted();
        let rate =
            |work: u64| (work as f64 * wanted.as_secs_f64() / took.as_secs_f64().max(1e-6)) as u64;
        // A small, quick submission is mostly overhead and says nothing.
        if took > wanted || rate(done.most) > self.measured {
            self.measured = rate(done.most)
                .clamp(self.measured / 2, self.measured.saturating_mul(4))
                .max(FIRST_WORK >> 8);
        }
        self.proven = rate(done.certain).clamp(self.proven, self.proven.saturating_mul(4));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Octaves in a second: about a software adapter, and about a fast GPU.
    const SPEEDS: [f64; 2] = [6e8, 3e11];

    /// Runs 50 submissions on ground where a sample truly costs `actual`, and returns how long each
    /// took.
    fn run(pace: &mut Pace, speed: f64, sample: Work, actual: u64) -> Vec<f64> {
        let submit = |_| {
            let samples = 256 * pace.batch(sample.times(256), true);
            let seconds = 1e-4 + (samples * actual) as f64 / speed;
            pace.learn(sample.times(samples), Duration::from_secs_f64(seconds));
            seconds
        };
        (0..50).map(submit).collect()
    }

    #[test]
    fn settles_near_the_submission_time() {
        for speed in SPEEDS {
            let times = run(&mut Pace::default(), speed, Work::even(8), 8);
            assert!((0.025..0.035).contains(&times[49]), "{times:?}");
        }
    }

    #[test]
    fn a_driver_that_is_slow_to_start_each_submission_gets_large_ones() {
        let mut pace = Pace::default();
        let sample = Work::even(400);
        let mut working = 0.0;
        for _ in 0..50 {
            let samples = 256 * pace.batch(sample.times(256), true);
            working = (samples * 400) as f64 / SPEEDS[0];
            pace.learn(sample.times(samples), Duration::from_secs_f64(0.04 + working));
        }
        assert!((0.08..0.2).contains(&working), "{working}");
    }

    #[test]
    fn stays_far_from_metals_limit_when_strokes_are_added_or_met() {
        let painted = Work { certain: 24, most: 24 + 300 * 12 };
        for (speed, before) in
            SPEEDS.into_iter().flat_map(|speed| [(speed, Work::even(24)), (speed, painted)])
        {
            let mut pace = Pace::default();
            run(&mut pace, speed, before, 24);
            let times = run(&mut pace, speed, painted, painted.most);
            assert!(times.iter().all(|seconds| *seconds < 0.25), "{times:?}");
        }
    }

    #[test]
    fn a_driver_that_is_slow_to_start_stays_far_from_it_too() {
        let painted = Work { certain: 24, most: 24 + 300 * 12 };
        let mut pace = Pace::default();
        for actual in [[painted.certain; 50], [painted.most; 50]].concat() {
            let samples = 256 * pace.batch(painted.times(256), true);
            let seconds = 0.04 + (samples * actual) as f64 / SPEEDS[1];
            assert!(seconds < 0.3, "{seconds}");
            pace.learn(painted.times(samples), Duration::from_secs_f64(seconds));
        }
    }
}
