//! What Erode takes from the locks: their ground, and the streams that cross their borders.

use orogen_base::error::Result;
use orogen_base::progress::Progress;
use orogen_base::values::Zone;
use orogen_levels::{Layout, Level, LockedGround, LockedStream, Pyramid, Source, Window};
use orogen_nodes::{Job, LastingInput};

use crate::lasting::read_at;

pub struct Held {
    /// Each has its zone, its rim in metres, and its ground.
    locks: Vec<(Zone, f64, Box<dyn LastingInput>)>,
    top: Level,
}

impl Held {
    /// None if the land meets every lock as it is. Then an edit far away moves nothing near them.
    pub fn unless_met_by<S: Source + Send>(
        free: &Pyramid<S>,
        job: &Job,
    ) -> Result<Option<(Self, Vec<LockedStream>)>> {
        let (locks, layout) = (job.locks(), &free.layout);
        let mut is_met = true;
        for lock in &locks {
            let reach = LockedStream::reach(lock.rim(), layout.top);
            is_met &= match lock.streams()? {
                Some((network, shift)) if is_met && shift.length() == 0.0 => {
                    free.agrees_with(&*network, lock.zone(), reach, job.progress)?
                }
                _ => false,
            };
        }
        if is_met {
            return Ok(None);
        }
        let mut held = Self { locks: Vec::new(), top: layout.top };
        let mut streams = Vec::new();
        for lock in &locks {
            streams.extend(streams_of(&**lock, layout, job.progress)?);
            held.locks.push((lock.zone().clone(), lock.rim(), lock.ground()?));
        }
        Ok(Some((held, streams)))
    }

    pub fn ground(&self, window: Window, progress: &Progress) -> Result<Option<LockedGround>> {
        let zones = Vec::from_iter(self.locks.iter().map(|(zone, rim, _)| (zone, *rim)));
        let read = |lock: usize, points: &[_]| {
            read_at(&*self.locks[lock].2, points, window.level, progress)
        };
        LockedGround::new(window, self.top, &zones, read)
    }
}

fn streams_of(
    lock: &dyn orogen_nodes::LockedLand,
    layout: &Layout,
    progress: &Progress,
) -> Result<Vec<LockedStream>> {
    let place = (lock.zone(), lock.rim());
    match lock.streams()? {
        Some((network, shift)) => {
            LockedStream::of_network(&*network, shift, place, layout, progress)
        }
        None => {
            let rivers = lock.rivers(LockedStream::reach(lock.rim(), layout.top))?;
            Ok(LockedStream::of_rivers(&rivers, place, layout.top))
        }
    }
}
