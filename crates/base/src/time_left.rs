//! How long the rest of some work will take, from how it has gone so far.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

/// No guess is made from less.
const LEAST_EVIDENCE: Duration = Duration::from_secs(2);
/// Marks of progress that are kept, at most.
const MARKS: u32 = 256;

/// It goes by the later half of a stage's time, since a resumed build leaps over what is done, and
/// the first tile waits for all the levels above it.
#[derive(Default)]
pub struct TimeLeft {
    stage: String,
    began: Option<Instant>,
    /// Times in that half, each with the fraction that was then done.
    marks: VecDeque<(Instant, f32)>,
}

impl TimeLeft {
    /// Notes the fraction of `stage` that is done. None while it is too soon to tell.
    pub fn after(&mut self, stage: &str, done: f32, now: Instant) -> Option<Duration> {
        let has_gone_back = self.marks.back().is_some_and(|(_, last)| done < *last);
        if stage != self.stage || has_gone_back {
            *self = Self { stage: stage.into(), ..Self::default() };
        }
        let half = (now - *self.began.get_or_insert(now)) / 2;
        if self.marks.back().is_none_or(|(last, _)| now - *last > half / MARKS) {
            self.marks.push_back((now, done));
        }
        while self.marks.get(1).is_some_and(|(time, _)| now - *time >= half) {
            self.marks.pop_front();
        }
        let (then, before) = *self.marks.front()?;
        let seconds = (now - then).as_secs_f32() * (1.0 - done) / (done - before);
        Duration::try_from_secs_f32(seconds).ok().filter(|_| now - then >= LEAST_EVIDENCE)
    }
}

/// Such as "40 seconds" or "3 days".
pub fn in_words(time: Duration) -> String {
    const UNITS: [(f64, &str); 3] = [(86_400.0, "days"), (3600.0, "hours"), (60.0, "minutes")];
    let seconds = time.as_secs_f64();
    let fitting = UNITS.into_iter().find(|(unit, _)| seconds >= 2.0 * unit);
    let (unit, name) = fitting.unwrap_or((1.0, "seconds"));
    format!("{:.0} {name}", (seconds / unit).max(2.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_resumed_build_is_timed_by_its_own_pace_and_each_stage_afresh() {
        let start = Instant::now();
        let at = |seconds: u32| start + Duration::from_secs(seconds.into());
        let mut left = TimeLeft::default();
        assert_eq!(left.after("Exporting", 0.0, start), None);
        // Half was done already, and the rest takes 1,000 seconds.
        let mut guess = |seconds| left.after("Exporting", 0.5 + seconds as f32 / 2e3, at(seconds));
        let guesses: Vec<_> = (1..=400).map(&mut guess).collect();
        assert_eq!(guesses[0], None);
        assert_eq!(guesses[39].map(in_words).as_deref(), Some("16 minutes"));
        assert!((guesses[399].unwrap().as_secs_f32() - 600.0).abs() < 1.0);

        assert_eq!(left.after("Eroding", 0.75, at(401)), None);
        assert_eq!(left.after("Eroding", 0.75, at(500)), None);
    }
}
