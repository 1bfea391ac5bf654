//! A coast at life size, a page at a time: waves cut back the headlands, and leave sand in the
//! bays.
//!
//! All follows from the distance to the waterline. The top level measures it over the whole map.
//! Each level below measures it again near its own waterline, and takes the rest from above.

mod basins;

use std::sync::Arc;

use glam::DVec2;
use orogen_base::error::Result;
use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::smoothstep;
use orogen_base::progress::Progress;
use orogen_base::tiles::{KeptPages, Tile, TileStore};
use orogen_land::landscape::shore::distance_inland;

use crate::filters::Interpolation;
use crate::noise::{Purpose, Seed};
use crate::page;
use crate::plane::Plane;
use crate::pyramid::Layout;
use crate::window::{Level, Point, Window};

/// Cells of 16 m. Noise carries a cliff below that.
const FINEST: Level = Level::of_exponent(4);
/// The most cells across the map on the top level.
const TOP_CELLS: f64 = 256.0;
/// Cells from the waterline within which a level measures the distance itself.
const MEASURED_CELLS: i32 = 24;
/// Cells around a tile that a shader's spline reads.
const APRON_CELLS: i32 = 3;
/// Cells across a bay, on the level that finds its shelter.
const BAY_CELLS: f64 = 10.0;
/// Bays around a window that its shelter depends on.
const SHELTER_HALO: f32 = 2.2;
/// Metres from the waterline that stand for any greater distance.
const FAR: f32 = 1e6;

/// The node's inputs, at the centres of a window's cells.
pub trait Shoreland: Sync {
    /// Metres of ground over the sea.
    fn above_sea(&self, window: Window, progress: &Progress) -> Result<Plane>;

    /// The same at some points, as `level` has it.
    fn above_sea_at(&self, points: &[Point], level: Level, progress: &Progress)
    -> Result<Vec<f32>>;

    fn waves(&self, window: Window, progress: &Progress) -> Result<Waves>;
}

pub struct Waves {
    /// Metres by which they cut back a headland.
    pub retreat: Plane,
    /// From 0 to 1: how much of the shore has sand.
    pub sand: Plane,
}

pub struct Shore<S> {
    pub layout: Layout,
    land: S,
    /// Metres across a bay that shelters a beach.
    bay: f32,
    seed: Seed,
    /// On the top level, as [`basins::cut_off`] gives it.
    is_cut_off: Plane,
    top: Inland,
    pages: KeptPages<Window>,
}

struct Inland {
    /// Metres to the waterline, and less than 0 at sea.
    distance: Plane,
    /// Metres. Away from the waterline it comes from a coarser level.
    above_sea: Plane,
}

/// What is as broad as a bay.
struct Bays {
    /// Metres by which the cliffs have been cut back.
    cut: Plane,
    /// Metres up from the waterline of a beach, which sweeps in smooth curves.
    up_beach: Plane,
    /// From 0 to 1.
    sand: Plane,
}

impl<S: Shoreland> Shore<S> {
    /// Solves the top level. `map` is as [`Layout::new`] takes it.
    pub fn new(
        land: S,
        map: [DVec2; 2],
        bay: f32,
        seed: Seed,
        store: Arc<dyn TileStore>,
        progress: &Progress,
    ) -> Result<Self> {
        let top = Level::nearest((map[1] - map[0]).max_element() / TOP_CELLS).max(FINEST);
        let layout = Layout::with_top(map, top);
        let above_sea = land.above_sea(layout.extent(top), progress)?;
        let on_map = Window::covering(top, map[0], map[1]);
        let on_map = basins::cut_off(&above_sea.cropped(on_map));
        let is_cut_off = Plane::from_fn(above_sea.window, |cell| on_map.nearest(cell));
        let top = Inland { distance: measured(&above_sea, &is_cut_off), above_sea };
        Ok(Self { layout, land, bay, seed, is_cut_off, top, pages: KeptPages::new(store) })
    }

    /// Memory held, apart from its pages.
    pub fn bytes(&self) -> usize {
        3 * size_of_val(&self.is_cut_off.values[..])
    }

    /// The level whose cells are nearest to so many metres wide.
    pub fn level_near(&self, metres: f64) -> Level {
        self.layout.level_near(metres).max(FINEST)
    }

    pub fn has_page(&self, tile: Window) -> bool {
        self.pages.get(&tile).is_some()
    }

    /// Its one lattice has the metres inland from the foot of the cliffs and up the beach, the
    /// sand, and how surely the sea is cut off.
    pub fn page(&self, tile: Window, progress: &Progress) -> Result<Arc<Tile>> {
        self.pages.get_or_make(tile, || {
            let window = self.layout.around(tile, APRON_CELLS);
            let Bays { cut, up_beach, sand } = self.bays(window, progress)?;
            let distance = self.inland(window, progress)?.distance;
            let inland = Plane::combine([&distance, &cut], |[distance, cut]| distance - cut);
            let planes = [&inland, &up_beach, &sand, &self.cut_off_in(window)];
            Ok(page::lattice_rows(tile, &[(tile.grown(APRON_CELLS), planes)]))
        })
    }

    fn cut_off_in(&self, window: Window) -> Plane {
        Plane::from_fn(window, |cell| self.is_cut_off.sample(Point::centre_of(cell, window.level)))
    }

    fn inland(&self, window: Window, progress: &Progress) -> Result<Inland> {
        if window.level == self.layout.top {
            let [distance, above_sea] =
                [&self.top.distance, &self.top.above_sea].map(|plane| plane.cropped(window));
            return Ok(Inland { distance, above_sea });
        }
        let read = self.layout.around(window, MEASURED_CELLS);
        let parent = self.inland(self.layout.around(read.parents(), 0), progress)?;
        let inherited = parent.distance.enlarged(read, Interpolation::CUBIC);
        let above_sea = self.near_waterline(&parent.above_sea, &inherited, progress)?;
        let own = measured(&above_sea, &self.cut_off_in(read));
        let reach = MEASURED_CELLS as f32 * window.level.cell();
        let distance = Plane::combine([&own, &inherited], |[own, inherited]| {
            let near = lesser(reach, own.abs());
            let far = greater(near, inherited * own.signum());
            (near + smoothstep(0.5 * reach, reach, near) * (far - near)).copysign(own)
        });
        Ok(Inland { distance: distance.cropped(window), above_sea: above_sea.cropped(window) })
    }

    /// The height over the sea on the window of `distance`. It is read only where the level above
    /// may have missed a waterline, since reading can mean eroding.
    fn near_waterline(
        &self,
        parent: &Plane,
        distance: &Plane,
        progress: &Progress,
    ) -> Result<Plane> {
        /// Cells of height from the sea, and of distance from its edge, within which it may have.
        const DOUBTFUL_CELLS: [f32; 2] = [0.5, 5.0];
        let window = distance.window;
        let [height, near] = DOUBTFUL_CELLS.map(|cells| cells * window.level.cell());
        let mut above_sea = parent.enlarged(window, Interpolation::SMOOTH);
        let is_doubtful =
            |index: &usize| above_sea[*index].abs() < height || distance[*index].abs() < near;
        let doubtful: Vec<_> = (0..window.cells()).filter(is_doubtful).collect();
        let centre = |index: &usize| Point::centre_of(window.cell_at(*index), window.level);
        let points: Vec<_> = doubtful.iter().map(centre).collect();
        let heights = self.land.above_sea_at(&points, window.level, progress)?;
        doubtful.into_iter().zip(heights).for_each(|(index, height)| above_sea[index] = height);
        Ok(above_sea)
    }

    fn bays(&self, window: Window, progress: &Progress) -> Result<Bays> {
        if window.level < self.level_near(f64::from(self.bay) / BAY_CELLS) {
            let above = self.bays(self.layout.around(window.parents(), 0), progress)?;
            return Ok(above.map(|plane| plane.enlarged(window, Interpolation::SMOOTH)));
        }
        let halo = (SHELTER_HALO * self.bay / window.level.cell()).ceil() as i32;
        let read = self.layout.around(window, halo);
        let distance = self.inland(read, progress)?.distance;
        let bays = Bays::new(&distance, &self.land.waves(read, progress)?, self.bay, self.seed);
        Ok(bays.map(|plane| plane.cropped(window)))
    }
}

/// Metres to the waterline of the open sea.
fn measured(above_sea: &Plane, is_cut_off: &Plane) -> Plane {
    let window = above_sea.window;
    let open = Plane::combine([above_sea, is_cut_off], |[height, is_cut_off]| {
        if is_cut_off > 0.5 { greater(1.0, height) } else { height }
    });
    let is_land = open[0] > 0.0;
    if open.values.iter().all(|height| (*height > 0.0) == is_land) {
        return Plane::filled(window, if is_land { FAR } else { -FAR });
    }
    let cell = glam::Vec2::splat(window.level.cell());
    Plane { window, values: distance_inland(&open.into(), cell).values }
}

impl Bays {
    fn new(distance: &Plane, waves: &Waves, bay: f32, seed: Seed) -> Self {
        /// Blurs, over the bay: for what lies around, for the shelter, the beach and the sand.
        const BLURS: [f32; 4] = [0.5, 0.1, 0.12, 0.08];
        /// The fractions of land around at which waves begin to lack room to grow, and have none.
        const ENCLOSED: [f32; 2] = [0.75, 0.98];
        /// The fraction of the retreat that a straight coast has, and what a headland adds.
        const EXPOSURE: [f32; 2] = [0.65, 0.35];
        /// How far the rock's softness changes the retreat, and the sand.
        const VARIETY: [f32; 2] = [0.7, 0.5];
        /// Bays by which a coast must stand out to be a full headland.
        const HEADLAND: f32 = 0.2;
        /// What `sand` adds to the shelter.
        const SANDINESS: f32 = 2.6;
        let [around, of_shelter, of_beach, of_sand] = BLURS.map(|bays| bays * bay);
        let land_around = distance.map(|metres| f32::from(metres > 0.0)).smoothed(around);
        let softness =
            seed.octaves(Purpose::Cliffs, Level::of_crests(2.0 * bay), 4, 0.5, distance.window);
        // From -1 off a headland to 1 in a bay.
        let shelter = Plane::combine([&distance.smoothed(around), distance], |[around, own]| {
            ((around - own) / (HEADLAND * bay)).clamp(-1.0, 1.0)
        })
        .smoothed(of_shelter);
        let planes = [distance, &land_around, &shelter, &softness, &waves.retreat];
        let cut = Plane::combine(planes, |[distance, land, shelter, softness, retreat]| {
            let land = land - 0.5 * greater(0.0, distance) / bay;
            retreat
                * (1.0 - smoothstep(ENCLOSED[0], ENCLOSED[1], land))
                * (EXPOSURE[0] - EXPOSURE[1] * shelter)
                * greater(0.1, 1.0 + VARIETY[0] * softness)
        });
        let sand = Plane::combine([&shelter, &softness, &waves.sand], |[shelter, soft, wanted]| {
            smoothstep(0.0, 0.7, shelter + VARIETY[1] * soft + SANDINESS * wanted - 1.0)
                * smoothstep(0.0, 0.1, wanted)
        });
        let inland = Plane::combine([distance, &cut], |[distance, cut]| distance - cut);
        Self { cut, up_beach: inland.smoothed(of_beach), sand: sand.smoothed(of_sand) }
    }

    fn map(&self, change: impl Fn(&Plane) -> Plane) -> Self {
        Self { cut: change(&self.cut), up_beach: change(&self.up_beach), sand: change(&self.sand) }
    }
}
