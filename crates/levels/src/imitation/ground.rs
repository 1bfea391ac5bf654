//! One level of imitated ground over one window, from the level above.

use orogen_base::digest::Digest;
use orogen_base::extremes::greater;

use super::example::Example;
use super::laying;
use super::record::Records;
use super::ruggedness;
use super::runoff::{Runoff, groove};
use super::search::{Search, Start};
use super::streams::{Notches, doubled};
use super::traits::{Setting, coarsened, exp2, minus};
use crate::filters::Interpolation;
use crate::plane::Plane;
use crate::window::Window;

/// Metres of water that make a hollow of the input a lake, which is left to hold it.
const LAKE_DEPTH: f32 = 4.0;
/// Of a hollow's depth on a coarse level, the share that is filled. The rest is cut.
const FILLED: f32 = 0.5;
/// Metres of water that the finest level may hold: without hollows in its example, and with them.
const PUDDLES: [f32; 2] = [0.08, 0.7];
/// Metres of a hollow that are drained by a cut on the finest level. The rest is filled.
const DEEPEST_SLOT: f32 = 0.9;
/// What going against the grain costs, where both it and the example's are as plain as can be.
const GRAIN_COST: f32 = 16.0;

pub struct Ground {
    pub height: Plane,
    /// The binary logarithm of each cell's catchment, in square metres.
    pub catchment: Plane,
    /// 1 in the sea and in the input's lakes, where water may end.
    pub outlets: Plane,
    /// The fraction of the example's relief that is laid.
    pub vigour: Plane,
    pub records: Records,
}

#[derive(Clone, Copy)]
pub struct Manner {
    pub seed: u32,
    /// From 0 to 1: how firmly the example's beds keep their direction.
    pub beds: f32,
}

/// What a level is made from.
pub enum Above {
    /// On the coarsest level itself.
    Input {
        height: Plane,
        sea_level: Plane,
    },
    Level(Ground),
}

impl Above {
    pub fn digest(&self) -> Digest {
        match self {
            Self::Input { height, sea_level } => Plane::digest_of(&[height, sea_level]),
            Self::Level(own) => {
                Plane::digest_of(&own.planes()).with(bytemuck::cast_slice(&own.records.all))
            }
        }
    }
}

impl Ground {
    pub fn planes(&self) -> [&Plane; 4] {
        [&self.height, &self.catchment, &self.outlets, &self.vigour]
    }

    /// The input, as if it were the level above the coarsest.
    fn of_input(height: &Plane, sea_level: &Plane, example: &Example) -> Self {
        let vigour = ruggedness::vigour(height, example.contrast).halved();
        let sea = Plane::combine([height, sea_level], |[own, sea]| f32::from(own <= sea)).halved();
        let height = coarsened(height);
        let runoff = Runoff::new(&height, |index| sea[index] > 0.5);
        let outlets = Plane::combine([&runoff.depths(&height), &sea], |[depth, sea]| {
            greater(sea, f32::from(depth > LAKE_DEPTH))
        });
        let catchment = runoff.catchment_in_even_rain(&height);
        Self { records: Records::around(height.window), height, catchment, outlets, vigour }
    }

    pub fn new(window: Window, above: &Above, example: &Example, manner: Manner) -> Self {
        let number = usize::from(window.level.exponent() - example.finest().exponent());
        let made;
        let parent = match above {
            Above::Level(own) => own,
            Above::Input { height, sea_level } => {
                made = Self::of_input(height, sea_level, example);
                &made
            }
        };
        let setting = Setting::new(&parent.height, &parent.catchment, window);
        let own_band;
        let start = match above {
            Above::Level(own) => Start::Parents(&own.records),
            Above::Input { height, .. } => {
                own_band = setting.band_of(&height.cropped(window));
                Start::Input(&own_band)
            }
        };
        let (band, grain) = (&example.bands[number], GRAIN_COST * manner.beds * example.grain);
        let records =
            Search { band, number, setting: &setting, start, seed: manner.seed, grain }.run();
        let relief = laying::relief(&records, band, window);
        let mut height = Plane::combine([&setting.base, &relief], |[base, relief]| base + relief);
        let mut plain = setting.form.clone();
        if let Above::Input { height: input, .. } = above {
            plain = input.cropped(window);
            // The example's band has a tail of wider forms, which must not move the input's.
            let drift = minus(&height, &plain).blurred(&[1, 2, 3]);
            height = minus(&height, &drift);
        }
        let vigour = parent.vigour.enlarged(window, Interpolation::SMOOTH);
        let height = Plane::combine([&height, &plain, &vigour], |[own, plain, vigour]| {
            plain + vigour * (own - plain)
        });
        let outlets = parent.outlets.enlarged(window, Interpolation::SMOOTH);
        let (height, catchment) =
            drained(height, &outlets, &setting, (number == 0).then_some(&example.notches));
        Self { height, catchment, outlets, vigour, records }
    }
}

/// Square metres for each cell. Those near the edge also have what flows in from beyond it.
fn rain(setting: &Setting) -> Plane {
    /// A stream of the level above is spread over several cells of this one.
    const INFLOW: f32 = 0.3;
    let window = setting.catchment.window;
    let (own, [outer, inner]) =
        (1e6 * window.level.cell_area(), [-3, -4].map(|cells| window.grown(cells)));
    Plane::from_fn(window, |cell| match outer.contains(cell) && !inner.contains(cell) {
        true => own + INFLOW * exp2(setting.catchment.at(cell)),
        false => own,
    })
}

/// With a way out of every hollow that the pieces have made, and with its catchments. On the finest
/// level it is given the example's notches, to join its streams as those are cut.
fn drained(
    mut height: Plane,
    outlets: &Plane,
    setting: &Setting,
    finest: Option<&Notches>,
) -> (Plane, Plane) {
    /// Makes up for what the blur takes from a line, and for the notch's own blur.
    const DEEPENING: f32 = 3.0;
    let runoff = Runoff::new(&height, |index| outlets[index] > 0.5);
    if let Some(notches) = finest.filter(|own| !own.has_hollows) {
        let water = runoff.gathered(rain(setting));
        let fill = doubled(&height, &setting.form.slope(), &water);
        height = Plane::combine([&height, &fill], |[own, fill]| own + fill);
        let lack = notches.lacking(&height, &water).blurred(&[1]);
        height = Plane::combine([&height, &lack], |[own, lack]| own - DEEPENING * lack);
    }
    let silt = match finest {
        // To cut all the way through a high dam would leave a slot.
        Some(_) => runoff.depths(&height).map(|depth| greater(depth - DEEPEST_SLOT, 0.0)),
        None => runoff.depths(&height).blurred(&[1]).map(|depth| FILLED * depth),
    };
    height = Plane::combine([&height, &silt], |[own, silt]| own + silt);
    let puddle = finest.map_or(0.0, |own| PUDDLES[usize::from(own.has_hollows)]);
    let breached = runoff.breached(&height);
    let slot = minus(&height, &breached).map(|own| greater(own - puddle, 0.0));
    let cut = Plane::combine([&groove(&slot), &slot], |[groove, slot]| greater(groove, slot));
    (minus(&height, &cut), runoff.catchment(&breached, rain(setting)))
}
