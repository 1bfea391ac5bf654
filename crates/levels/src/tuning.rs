//! The numbers that give the land its look.
//!
//! A *cell* is one of the level at hand, so that every level works alike. *Steepness* is the mean
//! slope of the few cells around. Slopes are in metres per metre, and noise has a standard
//! deviation of about a half.

use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::smoothstep;

use crate::kept::Kept;
use crate::window::Level;

#[derive(Clone, Debug)]
pub struct Tuning {
    pub top: Top,
    pub lowlands: Lowlands,
    /// From cells of 8 m up. Coarser levels repeat the last.
    pub levels: [PerLevel; 5],
    pub relief: Relief,
    pub incision: Incision,
    pub rivers: Rivers,
    pub floors: Floors,
    pub meanders: Meanders,
    pub tracing: Tracing,
    pub rock: Rock,
    pub soil: Soil,
    pub scree: Scree,
    pub channels: Channels,
    /// Cells around a tile that are weathered with it.
    pub weathering_halo: i32,
    /// The size of deltas; 1 is usual.
    pub deltas: f32,
    /// For land whose broad forms are right already.
    pub kept: Option<Kept>,
}

#[derive(Clone, Debug)]
pub struct Top {
    /// Metres that the input is rounded to, so that a small edit changes nothing here.
    pub rounding: f32,
    /// The height of random lumps, over the rise across a cell.
    pub lumps: f32,
    /// The fraction of a basin's depth that is filled when `sediment` is 1. Its rim is cut by the
    /// rest.
    pub fill: f32,
    /// The slope of a gorge through a rim, over the graded slope.
    pub gorge_slope: f32,
    /// The slope of a filled basin, over the graded slope.
    pub plain_slope: f32,
    /// The gain of each blur that widens a gorge.
    pub gorge_spread: f32,
    /// How far a cell with no water but its own moves toward the graded slope; 1 is halfway.
    pub pace: f32,
    /// Cells of catchment at which a cell begins, and ceases, to be lifted less than the hills.
    pub unlifted_cells: [f32; 2],
    /// Cells of catchment that make a stream.
    pub source_cells: f32,
}

/// Each class of river lowers and subdues a belt of land. A class drains four times the one before.
#[derive(Clone, Debug)]
pub struct Lowlands {
    /// Metres: the blur that tells a region's height from its relief.
    pub region: f32,
    /// The fraction of that relief which the great rivers heed.
    pub heeded_relief: f32,
    /// Square kilometres that the first class drains.
    pub least_area: f32,
    /// Metres of blur for a belt, for each kilometre of the root of the area: when `lowlands`
    /// is a half, and when it is 1.
    pub widths: [f32; 2],
    /// The fraction of its height above the plain that the land loses to the first class.
    pub strength: f32,
    /// That of each class over the one before.
    pub growth: f32,
    pub greatest_strength: f32,
    /// The nearness to a river from which it takes all of that.
    pub full_nearness: f32,
    /// The height of a region above its river at which it is half spared: over its mean relief, and
    /// over the belt.
    pub spared_height: [f32; 2],
    /// How far a plain lies below the broad forms' river, over the region's mean relief. The land's
    /// own valleys are about that deep.
    pub depth: f32,
    /// The least fraction of that river's height above the sea that a plain keeps.
    pub coastal_height: f32,
}

#[derive(Clone, Debug)]
pub struct PerLevel {
    /// Rounds of incision and uplift.
    pub rounds: usize,
    /// Cells that the land is bent by, which turns its valleys off the grid.
    pub bend: f32,
    /// The height of the lumps that start new valleys, over the rise across a cell.
    pub lumps: f32,
    /// Cells around a tile that are simulated with it.
    pub halo: i32,
}

/// What each level takes from the input.
#[derive(Clone, Debug)]
pub struct Relief {
    /// The step that it is rounded to, over the rise across a cell. A small edit then stays small.
    pub rounding: f32,
    /// The fraction that is added to the ground.
    pub fraction: f32,
    /// The most that counts, over the rise across a cell.
    pub most: f32,
    /// The fraction of the steepness that crests and valley bottoms count as their slope.
    pub least_slope: f32,
}

#[derive(Clone, Debug)]
pub struct Incision {
    /// Passes that gather the water before the first step, and after the last.
    pub gathering: [usize; 2],
    pub steps_in_round: usize,
    /// How far a cell with no water but its own moves toward the graded slope in a step.
    pub pace: f32,
    /// How far the pace differs between districts, and between neighbouring cells.
    pub softness: [f32; 2],
    /// How far falls to the corners differ from place to place, so that valleys keep to no
    /// direction.
    pub skew: f32,
    /// Scales those falls everywhere. At 1, more slopes face the corners than the sides.
    pub cornering: f32,
    /// The fraction of the graded slope that streams cut down to.
    pub grade: f32,
    /// Square metres of catchment up to which water runs in sheets, and cuts no gully.
    pub sheet_area: f32,
    /// The fraction of the talus slope that debris flows leave a large gully.
    pub scoured_slope: f32,
    /// Square metres and cells of catchment at which a gully is halfway to that.
    pub scouring_area: [f32; 2],
    /// The fraction of what is too steep that collapses in a step.
    pub collapse: f32,
    /// The most that a step takes of a cell's fall.
    pub greatest_cut: f32,
    /// The fraction by which a cell nears the mean of its neighbours in a step.
    pub creep: f32,
    /// The deepest hollow that is filled at once, over the rise across a cell.
    pub hollow_depth: f32,
    /// The slope of a filled hollow.
    pub hollow_slope: f32,
    /// The steepness that level land counts as.
    pub least_steepness: f32,
}

#[derive(Clone, Debug)]
pub struct Rivers {
    /// The graded slope of a stream of `trunk_area`, over the steepness.
    pub trunk_slope: f32,
    /// Square kilometres.
    pub trunk_area: f32,
    /// The slope that a stream of 1 km² needs to carry its sediment, and the most that any needs.
    pub fan_slope: [f32; 2],
    /// Links over which a stream can sink in one level.
    pub sinking_links: usize,
    /// The least fraction of its fall that a link then keeps.
    pub kept_fall: f32,
    /// The fraction of its spare fall that a link gives up in each level, which deepens its valley.
    pub deepening: f32,
    /// The least slope of a bank of rock, over the steepness.
    pub bank_slope: f32,
}

#[derive(Clone, Debug)]
pub struct Floors {
    /// Metres on either side of a river when `sediment` is 1, for each km² to the power of 3/8.
    pub half_width: f32,
    /// Square kilometres that the least stream with a floor drains.
    pub least_area: f32,
    /// How far the width differs along a river.
    pub variety: f32,
    /// Half widths in cells at which a level begins to plane a floor, does so fully, begins to
    /// leave it to the level above, and does so fully.
    pub planed_cells: [f32; 4],
    /// A stream's slopes at which its floor begins to narrow, and is gone.
    pub torrent_slopes: [f32; 2],
    /// The slope of a floor toward its river.
    pub tilt: f32,
    /// The slope of the rock at its edge, over the steepness.
    pub wall: f32,
    /// Cells by which it rises toward the foot of a steep hill.
    pub apron: f32,
    /// The slope of a fan's sides, over that of its stream.
    pub fan_side: f32,
    /// The steepest slope at which sediment lies.
    pub steepest: f32,
    /// How far buried rock may rise in one level, over the rise across a cell.
    pub emergence: f32,
}

#[derive(Clone, Debug)]
pub struct Meanders {
    /// Metres along a pair of bends: the least, and what each metre of half width adds.
    pub wavelength: [f32; 2],
    /// Cells along a pair of bends at which a level begins to lay them, and lays them in full.
    pub laid_cells: [f32; 2],
    /// How far they swing to each side when `meander` is 1, over their wavelength.
    pub swing: f32,
    /// How far a vertex moves along the river, over that.
    pub fatness: f32,
    /// How far an apex lies upstream, over the swing.
    pub lean: f32,
    /// How far the wavelength differs along a river.
    pub variety: f32,
    /// Wavelengths over which bends keep in step.
    pub coherence: f32,
    /// The sum of random waves that gives the full swing, over the root of the wavelength in cells.
    pub full_wave: f32,
    /// Square kilometres at which a stream begins to wind, and winds freely.
    pub areas: [f32; 2],
    /// Slopes at which it begins to run straight, and does so.
    pub slopes: [f32; 2],
    /// Cells of height above its bed that begin to hold it in.
    pub bluff: f32,
    /// The most that is planed off its floor, over the swing.
    pub deepest_belt: f32,
    /// Links of a tributary that follow its mouth.
    pub dragged_links: usize,
}

#[derive(Clone, Debug)]
pub struct Tracing {
    /// Square metres and cells of catchment that together make a stream.
    pub source_area: [f32; 2],
    /// A source has this many times the water of the cells around it, which a plain slope never
    /// has.
    pub concentration: f32,
    /// A stream's catchment over that of its wettest cell, which shares it with those beside.
    pub whole_catchment: f32,
    /// Cells of catchment for which a new stream's fan is sloped.
    pub fan_cells: f32,
    /// The thickness of that fan, over its fall across a cell.
    pub fan_thickness: f32,
}

#[derive(Clone, Debug)]
pub struct Rock {
    /// The wavelength of folds, over the thickness of a bed.
    pub fold_length: f32,
    /// Their height over that, in level beds, and for each unit of dip.
    pub fold_height: [f32; 2],
    /// Metres across the smaller and the larger blocks.
    pub block_sizes: [f32; 2],
    /// Their height, over that.
    pub block_height: f32,
    /// How far a hard bed stands out, over its thickness.
    pub band_height: f32,
    /// Square kilometres at which a stream begins to keep crags away, and does so fully.
    pub clearing_areas: [f32; 2],
    /// Metres within which it does.
    pub clearance: f32,
    /// Metres over which a rib is measured.
    pub rib_radius: f32,
    /// How much patches, hard beds and ribs add to the slope that lays rock bare.
    pub exposing: [f32; 3],
}

#[derive(Clone, Debug)]
pub struct Soil {
    /// Metres of blur for the slope of a hillside.
    pub hillside: f32,
    /// Metres over which it rounds the ground when `soil` is 1.
    pub rounding: f32,
    /// Metres over which even bare rock is rounded.
    pub least_rounding: f32,
    /// The fraction of the rounding that steep land lacks.
    pub thinning: f32,
    /// The slopes at which it begins to lack that, and lacks it all.
    pub thinning_slopes: [f32; 2],
    /// How far the rounding differs from place to place.
    pub variety: f32,
    /// Square metres, and squares of the rounding, that a stream drains if it keeps its hollow
    /// open.
    pub hollow_area: [f32; 2],
    /// Metres of blur for what the hills lose by creep, and the multiple of it that they get back.
    pub regrowth: [f32; 2],
    /// Metres that it spreads onto a plain, and the most that it is deep there.
    pub footslope: [f32; 2],
    /// Metres from a nose down to the hollow beside it, on a steep hillside.
    pub hollow_depth: f32,
}

#[derive(Clone, Debug)]
pub struct Scree {
    /// The slope at which it rests.
    pub repose: f32,
    /// Twice the metres that bare rock sheds when `sediment` is 1.
    pub shed: f32,
    /// The most metres that a stone runs.
    pub run: f32,
    /// Square kilometres at which a stream begins to carry it off, and takes it all.
    pub washing_areas: [f32; 2],
    /// Metres within which it does.
    pub washed: f32,
    /// Metres of it that must lie around for it to show in full.
    pub least_depth: f32,
}

/// The beds, gullies and terraces that a shader cuts along the streams. Lengths are in metres.
#[derive(Clone, Debug)]
pub struct Channels {
    /// Half the width of the least rill, and what a stream of 1 km² adds to that.
    pub half_width: [f32; 2],
    pub greatest_half_width: f32,
    /// That of a stream of 1 km².
    pub depth: f32,
    pub greatest_depth: f32,
    /// Square kilometres at which a stream begins to have a bed of its own, and always has one.
    pub lasting_areas: [f32; 2],
    /// How much deeper it may cut to keep its bed from rising.
    pub deepest_notch: f32,
    /// The least run from the edge of the bed to the top of the bank.
    pub least_bank: f32,
    /// The run that a gully's bank adds, for each metre of depth.
    pub gully_flare: f32,
    /// That of a steep gully, over the fourth root of its square kilometres.
    pub gully_depth: f32,
    /// The fraction of its depth that a gully keeps over a link of ground that has no gullies.
    pub gully_persistence: f32,
    /// Square metres that start a gully: on bare ground, for each square metre of rounding, and on
    /// sediment.
    pub source_area: [f32; 3],
    /// The depth of a valley's crease, over the rise of its sides across a cell.
    pub crease: f32,
    /// How far across deep soil fills that.
    pub filled_crease: f32,
    /// Links over which a stream grows from its source.
    pub tapering_links: usize,
    /// Links over which a vertex has a say in the shape of those below it.
    pub carried_links: usize,
    /// Square kilometres at which a river begins to have a terrace, and has a full one.
    pub terrace_areas: [f32; 2],
    pub terrace_depth: f32,
    /// To each side, over the river's half width.
    pub terrace_width: f32,
    pub widest_terrace: f32,
}

impl Tuning {
    pub const REVISION_3: Self = Self {
        top: Top {
            rounding: 2.0,
            lumps: 0.4,
            fill: 0.6,
            gorge_slope: 0.3,
            plain_slope: 0.45,
            gorge_spread: 1.3,
            pace: 0.4,
            unlifted_cells: [4.0, 60.0],
            source_cells: 6.0,
        },
        lowlands: Lowlands {
            region: 3000.0,
            heeded_relief: 0.05,
            least_area: 25.0,
            widths: [95.0, 240.0],
            strength: 0.45,
            growth: 1.15,
            greatest_strength: 0.8,
            full_nearness: 0.9,
            spared_height: [4.0, 0.02],
            depth: 3.0,
            coastal_height: 0.2,
        },
        levels: [
            PerLevel { rounds: 1, bend: 1.0, lumps: 0.18, halo: 32 },
            PerLevel { rounds: 2, bend: 1.6, lumps: 0.29, halo: 40 },
            PerLevel { rounds: 4, bend: 2.0, lumps: 0.6, halo: 56 },
            PerLevel { rounds: 6, bend: 1.6, lumps: 0.6, halo: 64 },
            PerLevel { rounds: 6, bend: 1.0, lumps: 0.6, halo: 64 },
        ],
        relief: Relief { rounding: 1.0 / 16.0, fraction: 0.6, most: 0.7, least_slope: 0.7 },
        incision: Incision {
            gathering: [6, 2],
            steps_in_round: 4,
            pace: 0.17,
            softness: [0.8, 0.35],
            skew: 0.15,
            cornering: 1.035,
            grade: 0.7,
            sheet_area: 1100.0,
            scoured_slope: 0.45,
            scouring_area: [60_000.0, 10.0],
            collapse: 0.5,
            greatest_cut: 0.8,
            creep: 0.08,
            hollow_depth: 1.5,
            hollow_slope: 0.001,
            least_steepness: 0.02,
        },
        rivers: Rivers {
            trunk_slope: 0.13,
            trunk_area: 2.5,
            fan_slope: [0.04, 0.14],
            sinking_links: 8,
            kept_fall: 0.1,
            deepening: 0.12,
            bank_slope: 0.8,
        },
        floors: Floors {
            half_width: 70.0,
            least_area: 0.3,
            variety: 0.6,
            planed_cells: [0.5, 0.8, 2.4, 3.2],
            torrent_slopes: [0.08, 0.2],
            tilt: 0.012,
            wall: 0.8,
            apron: 0.03,
            fan_side: 0.7,
            steepest: 0.2,
            emergence: 0.15,
        },
        meanders: Meanders {
            wavelength: [95.0, 34.0],
            laid_cells: [6.5, 9.0],
            swing: 0.5,
            fatness: 0.2,
            lean: 0.25,
            variety: 0.4,
            coherence: 0.7,
            full_wave: 0.75,
            areas: [0.1, 0.4],
            slopes: [0.05, 0.12],
            bluff: 0.1,
            deepest_belt: 0.02,
            dragged_links: 6,
        },
        tracing: Tracing {
            source_area: [3000.0, 20.0],
            concentration: 1.25,
            whole_catchment: 1.3,
            fan_cells: 60.0,
            fan_thickness: 0.7,
        },
        rock: Rock {
            fold_length: 14.0,
            fold_height: [0.025, 0.25],
            block_sizes: [90.0, 190.0],
            block_height: 0.15,
            band_height: 0.09,
            clearing_areas: [0.02, 0.2],
            clearance: 70.0,
            rib_radius: 25.0,
            exposing: [0.25, 0.2, 0.7],
        },
        soil: Soil {
            hillside: 55.0,
            rounding: 22.0,
            least_rounding: 2.8,
            thinning: 0.75,
            thinning_slopes: [0.3, 0.8],
            variety: 0.7,
            hollow_area: [640.0, 5.0],
            regrowth: [50.0, 1.4],
            footslope: [7.0, 4.0],
            hollow_depth: 9.0,
        },
        scree: Scree {
            repose: 0.68,
            shed: 12.0,
            run: 256.0,
            washing_areas: [0.2, 0.8],
            washed: 16.0,
            least_depth: 2.4,
        },
        channels: Channels {
            half_width: [0.15, 0.75],
            greatest_half_width: 110.0,
            depth: 1.4,
            greatest_depth: 7.0,
            lasting_areas: [0.01, 0.25],
            deepest_notch: 3.0,
            least_bank: 0.7,
            gully_flare: 3.2,
            gully_depth: 12.0,
            gully_persistence: 0.95,
            source_area: [300.0, 12.0, 2e4],
            crease: 0.85,
            filled_crease: 5.0,
            tapering_links: 3,
            carried_links: 8,
            terrace_areas: [0.15, 1.2],
            terrace_depth: 0.7,
            terrace_width: 8.0,
            widest_terrace: 90.0,
        },
        weathering_halo: 48,
        deltas: 1.0,
        kept: None,
    };

    pub fn at(&self, level: Level) -> &PerLevel {
        let above_finest = level.exponent().saturating_sub(crate::FINEST.exponent());
        &self.levels[usize::from(above_finest).min(self.levels.len() - 1)]
    }
}

#[inline(always)]
pub fn to_three_eighths(base: f32) -> f32 {
    let fourth_root = base.sqrt().sqrt();
    fourth_root * fourth_root.sqrt()
}

impl Rivers {
    /// The slope at which a stream of `area` km² cuts no further, over the steepness.
    #[inline(always)]
    pub fn graded_slope(&self, area: f32) -> f32 {
        /// Rills all have one slope.
        const SMALLEST: f32 = 100.0;
        /// Rivers flatten faster than brooks do, until they have lost all but this.
        const FLATTEST: f32 = 0.3;
        let smallness = lesser(SMALLEST, self.trunk_area / area);
        self.trunk_slope
            * to_three_eighths(smallness)
            * lesser(1.0, greater(FLATTEST, smallness.sqrt()))
    }

    /// The slope that a stream of `area` km² needs to carry its sediment.
    pub fn fan_slope(&self, area: f32) -> f32 {
        let [usual, steepest] = self.fan_slope;
        lesser(steepest, usual / to_three_eighths(area))
    }
}

impl Floors {
    /// Metres on either side of a river of `area` km², when `sediment` is 1.
    pub fn half_width(&self, area: f32) -> f32 {
        self.half_width * (to_three_eighths(area) - to_three_eighths(self.least_area))
    }
}

impl Channels {
    /// Metres, for a stream of `area` km².
    pub fn half_width(&self, area: f32) -> f32 {
        lesser(self.greatest_half_width, self.half_width[0] + self.half_width[1] * area.sqrt())
    }

    /// From 0 to 1: how surely a stream of `area` km² has a bed of its own.
    pub fn lasting(&self, area: f32) -> f32 {
        smoothstep(self.lasting_areas[0], self.lasting_areas[1], area)
    }
}
