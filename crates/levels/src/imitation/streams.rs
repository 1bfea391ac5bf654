//! Joining up the pieces of stream that the records lay down.

use orogen_base::extremes::{greater, lesser};

use orogen_base::grid::smoothstep;

use super::runoff::Runoff;
use super::traits::{log2, minus};
use crate::plane::Plane;

/// The binary logarithm of the catchment of the smallest stream, in cells. Each class of stream has
/// twice that of the last.
const FIRST_CLASS: f32 = 9.0;
const CLASSES: usize = 7;
/// Metres of water in a hollow that counts, and the share of an example that may lie in such.
const HOLLOW_DEPTH: f32 = 1.0;
const MOST_HOLLOWS: f32 = 0.001;

/// How an example's streams are cut.
pub struct Notches {
    /// For each class, the metres by which a stream's bed lies below the ground around it. A third
    /// of them are deeper.
    depths: [f32; CLASSES],
    /// As karst has, and rock that ice has scoured. Cutting through all of those would leave
    /// trenches.
    pub has_hollows: bool,
}

fn notch(ground: &Plane) -> Plane {
    minus(&ground.blurred(&[1, 2]), ground)
}

/// Metres to fill in the pieces of stream that lie dry on a valley's floor, beside the one that has
/// its water. `catchment` is in square metres.
pub fn doubled(ground: &Plane, floor_slope: &Plane, catchment: &Plane) -> Plane {
    /// The binary logarithms of the cells that a stream begins to have a floor with, and has one.
    const GREAT: [f32; 2] = [11.0, 13.0];
    /// The same of how many times smaller a stream beside it is, to be filled in part and in full.
    const SMALLER: [f32; 2] = [1.0, 3.0];
    /// The same of the cells that drain through a ditch that is dry, and one that is not.
    const DRY: [f32; 2] = [8.5, 10.5];
    /// The fraction of a dry one that is filled anywhere on a floor.
    const DRY_FILL: f32 = 0.7;
    /// Cells from the great stream.
    const REACH: usize = 8;
    const SLOPES: [f32; 2] = [0.1, 0.22];
    let cell_area = 2.0 * f32::from(ground.window.level.exponent());
    let own = catchment.map(|area| log2(area) - cell_area).dilated();
    let greatest = (1..REACH).fold(own.clone(), |all, _| all.dilated()).blurred(&[2]);
    let share = Plane::combine([&own, &greatest, floor_slope], |[own, greatest, slope]| {
        let is_beside = smoothstep(GREAT[0], GREAT[1], greatest)
            * smoothstep(SMALLER[0], SMALLER[1], greatest - own);
        greater(is_beside, DRY_FILL * smoothstep(DRY[1], DRY[0], own))
            * (1.0 - smoothstep(SLOPES[0], SLOPES[1], slope))
    });
    // Whatever is narrower than a floor's own hollow: ditches and their banks.
    let narrow = notch(ground);
    let narrow = minus(&narrow, &narrow.blurred(&[1, 2]));
    Plane::combine([&share.blurred(&[1]), &narrow], |[share, narrow]| 1.3 * share * narrow)
}

impl Notches {
    pub fn of(ground: &Plane, usable: &Plane) -> Self {
        let smooth = ground.blurred(&[1]);
        let runoff = Runoff::new(&smooth, |index| usable[index] < 0.5);
        let (notch, cells) = (notch(ground), runoff.gathered(Plane::filled(ground.window, 1.0)));
        let mut classes = [const { Vec::new() }; CLASSES];
        for index in (0..notch.values.len()).filter(|own| usable[*own] > 0.5) {
            let class = log2(cells[index]) - FIRST_CLASS + 0.5;
            if class >= 1.0 {
                classes[(class as usize).min(CLASSES - 1)].push(notch[index]);
            }
        }
        let mut last = 0.0;
        let depths = classes.map(|mut own| {
            own.sort_by(f32::total_cmp);
            last = own.get(own.len() * 2 / 3).map_or(last, |depth| greater(*depth, 0.0));
            last
        });
        let hollows =
            runoff.depths(&smooth).values.iter().filter(|own| **own > HOLLOW_DEPTH).count();
        let all = usable.values.iter().filter(|own| **own > 0.5).count();
        Self { depths, has_hollows: hollows as f32 > MOST_HOLLOWS * all as f32 }
    }

    /// Metres by which each cell of a stream falls short of the example's notch. `catchment` is in
    /// square metres.
    pub fn lacking(&self, ground: &Plane, catchment: &Plane) -> Plane {
        let first = FIRST_CLASS + 2.0 * f32::from(ground.window.level.exponent());
        Plane::combine([&notch(ground), catchment], |[own, area]| {
            let class = (log2(area) - first).clamp(0.0, CLASSES as f32 - 1.001);
            let [lower, upper] = [0, 1].map(|next| self.depths[class as usize + next]);
            let wanted = lower + (class - class as usize as f32) * (upper - lower);
            // A small gully may end, but one that is drawn on wanders over the slope like a worm.
            smoothstep(1.5, 3.5, class) * lesser(greater(wanted - own, 0.0), wanted)
        })
    }
}
