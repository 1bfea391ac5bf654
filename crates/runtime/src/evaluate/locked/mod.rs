//! Putting a field together from its locks and its live part. Each lock's own plan is evaluated by
//! itself, in kernels of its own, and only where it shows.

mod land;
mod lines;
mod points;
mod sampler;
mod seams;

use glam::DVec2;
use orogen_base::grid::smoothstep;
use orogen_graph::plan::{LockPart, PlannedLock};

pub(super) use self::land::HeldTo;
pub use self::lines::NamedLines;
pub(super) use self::points::LockedPoints;
pub use self::seams::Seam;

/// The fraction of a rim that is still wholly the lock's, so that slopes on its outline keep their
/// bits too.
const EXACT_RIM: f32 = 0.1;

/// How much a lock's values count at a place, beside 1 for the live ones. It grows without bound
/// toward the outline, so each of two locks has its way on its own border.
fn pull(lock: &PlannedLock, place: DVec2) -> f32 {
    const GREATEST: f32 = 1e12;
    let clearance = lock.zone.clearance(place);
    let weight = smoothstep(1.0, EXACT_RIM, (clearance / lock.rim) as f32);
    match weight {
        _ if clearance <= 0.0 => f32::INFINITY,
        1.0 => GREATEST,
        _ => weight / (1.0 - weight),
    }
}

/// Which of the parts a place is in, if any.
fn owner(parts: &[LockPart], place: DVec2) -> Option<usize> {
    parts.iter().position(|part| part.lock.zone.clearance(place) <= 0.0)
}

/// Whether any of a box may be from `range[0]` to `range[1]` metres outside a lock.
fn may_reach(lock: &PlannedLock, [low, high]: [DVec2; 2], range: [f64; 2]) -> bool {
    let [own_low, own_high] = lock.zone.bounds();
    let (middle, radius) = (lock.zone.clearance(low.midpoint(high)), 0.5 * low.distance(high));
    (own_low.cmple(high + range[1]) & own_high.cmpge(low - range[1])).all()
        && middle - radius <= range[1]
        && middle + radius >= range[0]
        && (range[0].is_infinite() || !lock.zone.covers([low + range[0], high - range[0]]))
}
