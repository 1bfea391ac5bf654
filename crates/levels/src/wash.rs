//! What water and falling stones carry down from the rock above each place.

use std::f32::consts::FRAC_1_SQRT_2;

use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::smoothstep;
use orogen_base::values::Row;

use crate::flow::Flow;
use crate::page;
use crate::plane::Plane;
use crate::window::{Point, Window};

/// Cells that debris is followed for, and that a stain is.
const DEBRIS_CELLS: usize = 64;
const STAIN_CELLS: usize = 10;
/// The fraction of each that is still on its way after one cell.
const CARRIED: [f32; 2] = [0.975, 0.55];
/// The slopes at which unmarked ground begins to shed debris, and sheds as rock does.
const SHEDDING_SLOPES: [f32; 2] = [0.7, 1.1];
/// How much steeper the ground gets over a cell, where a brink begins and where it is a full one.
const BRINK_SLOPES: [f32; 2] = [0.1, 0.7];
/// Metres. The powers of any greater fall would overflow.
const HIGHEST: f32 = 1e6;
/// Cells around a page that its shader reads.
const APRON_CELLS: i32 = 3;
/// Cells around a page that it is made from.
pub const HALO_CELLS: i32 = DEBRIS_CELLS as i32 + APRON_CELLS + 6;

/// All on one window.
pub struct Slopes {
    /// Metres.
    pub ground: Plane,
    /// From 0 to 1.
    pub rock: Plane,
    /// What is carried, such as one channel of a colour.
    pub load: Plane,
}

impl Slopes {
    /// The page that `nodes/wash.wgsl` reads.
    pub fn rows(&self, tile: Window) -> Vec<Row> {
        let window = self.ground.window;
        let cell = window.level.cell();
        // Stones bounce over what would stop water.
        let ground = self.ground.map(|own| own.clamp(-HIGHEST, HIGHEST)).blurred(&[1]);
        let slope = self.ground.slope();
        let shed = Plane::combine([&self.rock, &slope], |[rock, slope]| {
            let steep = smoothstep(SHEDDING_SLOPES[0], SHEDDING_SLOPES[1], slope);
            greater(rock, steep) * lesser(2.0, slope)
        });
        let [debris, concentration] = carried(&ground, &shed, &self.load, DEBRIS_CELLS, CARRIED[0]);

        let convexity =
            Plane::combine([&self.ground, &ground], |[own, around]| 4.0 * (own - around) / cell);
        let brinks = convexity.map(|own| smoothstep(BRINK_SLOPES[0], BRINK_SLOPES[1], own));
        let [brink, dripping] =
            carried(&ground, &brinks, &self.ground.dilated(), STAIN_CELLS, CARRIED[1]);
        let [stain, _] = carried(&ground, &brinks, &self.load, STAIN_CELLS, CARRIED[1]);
        let broad = ground.blurred(&[1, 2]);
        let [east, south] = [0, 1].map(|axis| {
            Plane::from_fn(window, |own| {
                broad.fall(Point::centre_of(own, window.level), cell)[axis]
            })
        });
        let shown = tile.grown(APRON_CELLS);
        let lattices =
            [[&debris, &concentration, &east, &south], [&stain, &dripping, &brink, &slope]];
        page::lattice_rows(tile, &lattices.map(|planes| (shown, planes)))
    }
}

/// The mean `load` of what reaches each cell from its `sources`, and from 0 to 1 how much of all
/// that runs there it makes up.
fn carried(ground: &Plane, sources: &Plane, load: &Plane, cells: usize, kept: f32) -> [Plane; 2] {
    /// What each cell adds of its own, so that the mean is its own load where nothing comes.
    const TRACE: f32 = 1e-3;
    /// Loads count in these, since a pit multiplies what reaches it almost to infinity.
    const UNIT: f32 = (1 << 30) as f32;
    let [open, diagonal, rain] =
        [kept, FRAC_1_SQRT_2, 1.0].map(|own| Plane::filled(ground.window, own));
    let gathered = |given: &Plane| {
        let mut flow = Flow::new(given, &open, &diagonal);
        (0..cells).for_each(|_| flow.pass(ground));
        flow.catchment
    };
    let weights = sources.map(|own| own + TRACE);
    let loads = gathered(&Plane::combine([&weights, load], |[weight, load]| weight * load / UNIT));
    let weights = gathered(&weights);
    [
        Plane::combine([&loads, &weights], |[load, weight]| load / weight * UNIT),
        Plane::combine([&weights, &gathered(&rain)], |[weight, all]| lesser(1.0, weight / all)),
    ]
}
