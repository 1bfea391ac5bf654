//! Whole worlds, from an input of plain sines.

use glam::{DVec2, dvec2, ivec2};
use orogen_base::extremes::greater;
use orogen_base::grid::{Grid, smoothstep};
use orogen_hydrology::{Drainage, Routing, cell_random};
use orogen_land::landscape::Beds;

use super::*;
use crate::plane::Plane;
use crate::source::{Mantle, Samples};
use crate::weathering::Ground;
use crate::window::{Level, Point};

#[derive(Default)]
struct Everything(Mutex<HashMap<Digest, Arc<Tile>>>);

impl TileStore for Everything {
    fn get(&self, key: Digest) -> Option<Arc<Tile>> {
        self.0.lock().unwrap().get(&key).cloned()
    }

    fn keep(&self, tile: Tile) -> Arc<Tile> {
        self.0.lock().unwrap().entry(tile.key).or_insert(Arc::new(tile)).clone()
    }

    fn get_or_make(
        &self,
        key: Digest,
        _: &Progress,
        make: Box<dyn FnOnce() -> Vec<u32> + '_>,
    ) -> Result<Arc<Tile>> {
        let tile = self.get(key).unwrap_or_else(|| Arc::new(Tile { key, words: make() }));
        self.0.lock().unwrap().insert(key, tile.clone());
        Ok(tile)
    }
}

impl Pyramid<Hills> {
    fn land_in(&self, window: Window) -> Land {
        self.land(window, &Progress::default()).unwrap()
    }

    /// `window`, weathered with its halo.
    fn ground(&self, window: Window) -> Ground {
        let window = self.with_halo(Stage::Weathering, window);
        let mantle = self.source.mantle(window, &Progress::default()).unwrap();
        weather(&self.land_in(window), &mantle, self.seed, &self.tuning)
    }
}

fn surface_of(ground: &Ground, window: Window) -> Plane {
    ground.hill.higher(&ground.alluvium).higher(&ground.scree).cropped(window)
}

const NO_SEA: f32 = -1e5;

#[derive(Clone, Copy)]
struct Hills {
    seed: u32,
    /// Metres: the height of the widest waves, which are 5 km long.
    height: f64,
    sea_level: f32,
    meander: f32,
    soil: f32,
    rock: f32,
    /// The middle of a bump 0.5 m high and 100 m wide.
    bump: Option<DVec2>,
}

impl Hills {
    fn new(seed: u32) -> Self {
        Self {
            seed,
            height: 130.0,
            sea_level: NO_SEA,
            meander: 0.5,
            soil: 0.5,
            rock: 0.5,
            bump: None,
        }
    }

    fn heights(&self, window: Window) -> Plane {
        let wave = |index: usize| {
            let random = |part| f64::from(cell_random(3 * index + part, self.seed));
            let frequency = f64::from(1 << (index / 4)) * (1.0 + random(0));
            let direction = DVec2::from_angle(0.8 * (index as f64 + random(1)));
            (direction * frequency / 800.0, 6.3 * random(2), self.height / frequency.powf(1.2))
        };
        let waves: Vec<_> = (0..12).map(wave).collect();
        Plane::from_fn(window, |cell| {
            let position = Point::centre_of(cell, window.level).metres();
            let hills: f64 = waves
                .iter()
                .map(|(way, phase, height)| height * (way.dot(position) + phase).sin())
                .sum();
            let bump = |middle| 0.5 * smoothstep(100.0, 0.0, position.distance(middle) as f32);
            hills as f32 + self.bump.map_or(0.0, bump)
        })
    }

    fn world(self, side: f64) -> Pyramid<Self> {
        self.tuned_world(side, Tuning::REVISION_3)
    }

    fn tuned_world(self, side: f64, tuning: Tuning) -> Pyramid<Self> {
        let layout = Layout::new([DVec2::ZERO, DVec2::splat(side)]);
        let store = Arc::new(Everything::default());
        Pyramid::new(self, layout, Seed(self.seed), tuning, store, &Progress::default()).unwrap()
    }
}

impl Source for Hills {
    fn samples(&self, window: Window, _: &Progress) -> Result<Samples> {
        let all = |value| Plane::filled(window, value);
        Ok(Samples {
            locked: Default::default(),
            height: self.heights(window),
            erodibility: all(1.0),
            talus: all(0.78),
            sediment: all(0.5),
            lowlands: all(0.5),
            meander: all(self.meander),
            rain: all(1.0),
            sea_level: all(self.sea_level),
        })
    }

    fn mantle(&self, window: Window, _: &Progress) -> Result<Mantle> {
        let all = |value| Plane::filled(window, value);
        Ok(Mantle {
            landslides: Plane::filled(window, 0.3),
            tableland: None,
            soil: all(self.soil),
            rock: all(self.rock),
            contrast: all(0.5),
            gullies: all(0.35),
            sediment: all(0.5),
            sea_level: all(self.sea_level),
            beds: Beds { thickness: 70.0, dip: glam::vec2(0.16, 0.19), seed: self.seed },
        })
    }
}

fn square(exponent: u8, corner: f64, side: f64) -> Window {
    Window::covering(
        Level::of_exponent(exponent),
        DVec2::splat(corner),
        DVec2::splat(corner + side),
    )
}

fn flooded_fraction(surface: &Plane) -> f32 {
    let window = surface.window;
    let grid = Grid::from(surface.clone());
    let drainage = Drainage::new(&grid, [window.level.cell(); 2], |_| false, Routing::Steepest);
    drainage.flooded(&grid, 0.0).zip(&grid, |water, ground| f32::from(water > ground + 1.0)).mean()
}

#[test]
fn a_part_has_the_bits_of_the_whole_on_any_number_of_threads() {
    let world = Hills::new(1).world(3000.0);
    let whole = world.land_in(square(3, 0.0, 3000.0));
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    for (start, end) in [(ivec2(3, 200), ivec2(60, 375)), (ivec2(150, 171), ivec2(231, 190))] {
        let window = Window { level: FINEST, start, end };
        let part = one_thread.install(|| Hills::new(1).world(3000.0).land_in(window));
        assert!(part.streams.vertices().len() > 10);
        assert!(part == whole.cropped(window), "{window:?}");
    }
}

#[test]
fn weathering_shows_no_seam() {
    let hills = Hills { height: 220.0, ..Hills::new(7) };
    let whole = square(3, 0.0, 2400.0);
    let part = square(3, 700.0, 1000.0);
    let expected = surface_of(&hills.world(2400.0).ground(whole), part);
    let seam = |weathering_halo| {
        let world = hills.tuned_world(2400.0, Tuning { weathering_halo, ..Tuning::REVISION_3 });
        let own = surface_of(&world.ground(part), part);
        let errors = Plane::combine([&own, &expected], |[a, b]| (a - b).abs());
        errors.values.iter().copied().fold(0.0, greater)
    };
    let usual = seam(Tuning::REVISION_3.weathering_halo);
    assert!(usual < 0.01, "{usual}");
    assert!(seam(4) > 0.1);
}

#[test]
fn a_wider_halo_moves_no_landslide_and_no_rill() {
    let world = Hills { height: 220.0, ..Hills::new(7) }.world(3600.0);
    let tile = square(3, 1200.0, 1200.0);
    let rows = |halo: i32| {
        let (land, seed, origin) =
            (world.land_in(tile.grown(halo)), world.seed, page::origin(tile));
        let mantle = world.source.mantle(land.window(), &Progress::default()).unwrap();
        let ground = weather(&land, &mantle, seed, &world.tuning);
        let (surface, wanted) = (&land.surface(), &mantle.landslides);
        let mut lines = Landslides { surface, wanted, calm: None, seed, origin }.lines();
        lines.extend(Rills { ground: &ground, mantle: &mantle, seed, origin }.lines());
        page::line_rows(tile, &lines, 1000.0).into_flattened()
    };
    let wide = rows(140);
    let agrees = |own: Vec<f32>| {
        own.len() == wide.len() && own.iter().zip(&wide).all(|(a, b)| (a - b).abs() < 0.05)
    };
    assert!(agrees(rows(Tuning::REVISION_3.weathering_halo)));
    assert!(!agrees(rows(8)));
}

#[test]
fn soil_rounds_the_ground_and_scree_lies_only_where_there_is_rock_and_no_steeper_than_it_can() {
    let window = square(3, 0.0, 2000.0);
    let ground = |soil, rock| {
        Hills { height: 200.0, soil, rock, ..Hills::new(8) }.world(2000.0).ground(window)
    };
    let curvature = |ground: &Ground| -> f32 {
        let sides = |here: f32, [a, b, c, d, ..]: [f32; 8]| (a + b + c + d - 4.0 * here).powi(2);
        ground.hill.stencil(sides).values.iter().sum()
    };
    let scree_slopes = |ground: &Ground| -> Vec<f32> {
        let below = ground.hill.higher(&ground.alluvium);
        let slopes = ground.scree.slope();
        let shows = |index: &usize| ground.scree[*index] > below[*index] + 1.0;
        (0..below.window.cells()).filter(shows).map(|index| slopes[index]).collect()
    };
    let deep = ground(1.0, 0.0);
    assert!(curvature(&deep) < 0.7 * curvature(&ground(0.0, 0.0)));
    assert!(deep.exposure.values.iter().all(|exposure| *exposure == 0.0));
    assert_eq!(scree_slopes(&deep).len(), 0);

    let slopes = scree_slopes(&ground(0.5, 0.7));
    assert!(slopes.len() > window.cells() / 200, "{}", slopes.len());
    let too_steep = slopes.iter().filter(|slope| **slope > 45f32.to_radians().tan());
    assert!(too_steep.count() < slopes.len() / 20);
}

#[test]
fn wider_halos_change_nothing_so_no_seam_shows() {
    let land = |extra_cells: i32, side: f64, window: Window| {
        let mut tuning = Tuning::REVISION_3;
        tuning.levels.iter_mut().for_each(|level| level.halo += extra_cells);
        Hills::new(2).tuned_world(side, tuning).land_in(window)
    };
    // Each of these levels has four tiles, which meet in the middle of the window.
    for exponent in 3..=7 {
        let side = f64::from(300 << exponent);
        let window = square(exponent, 0.25 * side, 0.5 * side);
        let usual = land(0, side, window);
        assert!(usual == land(200, side, window), "{window:?}");
        if exponent == 3 {
            assert!(usual != land(-24, side, window));
        }
    }
}

#[test]
fn land_that_keeps_its_forms_shows_no_seam() {
    for (feature, exponent) in [(60.0, 3), (110.0, 3), (400.0, 5), (60.0, 5)] {
        let side = f64::from(300 << exponent);
        let whole = square(exponent, 0.0, side);
        let part = square(exponent, 0.3 * side, 0.4 * side);
        let world = |tuning| Hills::new(2).tuned_world(side, tuning);
        let usual = Tuning::keeping(feature);
        let mut wider = usual.clone();
        wider.levels.iter_mut().for_each(|level| level.halo += 200);
        let own = surface_of(&world(usual).ground(part), part);
        let expected = surface_of(&world(wider).ground(whole), part);
        let errors = Plane::combine([&own, &expected], |[a, b]| (a - b).abs());
        assert!(errors.values.iter().all(|error| *error < 0.01), "{feature} {exponent}");
    }
}

/// Land that falls toward the sea in the south, along one broad valley.
struct Coastal(Hills);

impl Source for Coastal {
    fn samples(&self, window: Window, progress: &Progress) -> Result<Samples> {
        let height = Plane::from_fn(window, |cell| {
            let DVec2 { x, y } = Point::centre_of(cell, window.level).metres();
            let inland = 30e3 - y;
            (0.008 * inland + 1e-6 * inland.max(0.0) * (x - 20e3).abs()) as f32
        });
        Ok(Samples { height, ..self.0.samples(window, progress)? })
    }

    fn mantle(&self, window: Window, progress: &Progress) -> Result<Mantle> {
        self.0.mantle(window, progress)
    }
}

#[test]
fn a_great_river_builds_a_delta_and_reaches_the_sea_by_several_mouths() {
    let window = Window::covering(Level::of_exponent(6), dvec2(12e3, 27e3), dvec2(28e3, 37e3));
    let measure = |deltas| {
        let source = Coastal(Hills { sea_level: 0.0, ..Hills::new(3) });
        let layout = Layout::new([DVec2::ZERO, DVec2::splat(40e3)]);
        let tuning = Tuning { deltas, ..Tuning::REVISION_3 };
        let store = Arc::new(Everything::default());
        let progress = Progress::default();
        let world = Pyramid::new(source, layout, Seed(3), tuning, store, &progress).unwrap();
        let land = world.land(window, &progress).unwrap();
        let surface = land.surface();
        let is_new =
            |index: &usize| surface[*index] > 0.0 && window.cell_at(*index).y * 64 > 30_100;
        let built = (0..window.cells()).filter(is_new).count() as f32 * window.level.cell_area();

        assert!(land.streams.links().all(|link| link.fall() >= 0.0));
        let is_ashore = |point| land.form.sample(point) > 0.0;
        let great = land.streams.vertices().iter().filter(|vertex| vertex.area > 20.0);
        for end in great.filter(|vertex| vertex.next.is_none()) {
            assert!(!is_ashore(end.position), "{deltas}: {end:?}");
        }
        let is_mouth = |link: &crate::Link| {
            link.upper.area > 20.0
                && is_ashore(link.upper.position)
                && !is_ashore(link.lower.position)
        };
        (built, land.streams.links().filter(is_mouth).count())
    };
    let [(none, mouths_before), (built, mouths)] = [0.0, 1.0].map(measure);
    // The land is 1,200 km² in all.
    assert!(none == 0.0 && (2.0..24.0).contains(&built), "{none} {built}");
    assert!(mouths >= mouths_before + 3, "{mouths_before} {mouths}");
}

#[test]
fn land_drains_and_streams_only_fall_and_grow_in_a_small_world_and_a_large_one() {
    for (side, window) in [(6000.0, square(4, 0.0, 6000.0)), (100e3, square(5, 32e3, 24e3))] {
        let hills = Hills::new(3);
        let land = hills.world(side).land_in(window);
        let surface = land.surface();
        assert!(flooded_fraction(&hills.heights(window)) > 0.03);
        assert!(flooded_fraction(&surface) < 0.01, "{}", flooded_fraction(&surface));

        let vertices = land.streams.vertices();
        let by_id: HashMap<_, _> = vertices.iter().map(|vertex| (vertex.id, vertex)).collect();
        assert_eq!(by_id.len(), vertices.len());
        assert!(vertices.len() > window.cells() / 100);
        let is_inland = |position: Point| window.grown(-6).contains(position.cell(window.level));
        for upper in vertices.iter().filter(|vertex| is_inland(vertex.position)) {
            let lower = by_id[&upper.next.expect("a stream that ends on dry land")];
            assert!(lower.bed <= upper.bed && lower.area >= upper.area, "{upper:?} {lower:?}");
        }
        let near = 0.5 * window.level.cell();
        let grounded = vertices
            .iter()
            .filter(|vertex| (surface.sample(vertex.position) - vertex.bed).abs() < near);
        assert!(grounded.count() > vertices.len() * 99 / 100);
    }
}

#[test]
fn a_small_bump_leaves_far_ground_within_a_metre() {
    let window = square(4, 0.0, 5000.0);
    let surface = |bump| Hills { bump, ..Hills::new(4) }.world(5000.0).land_in(window).surface();
    let before = surface(None);
    for bump in [dvec2(900.0, 1100.0), dvec2(4200.0, 700.0), dvec2(1500.0, 3900.0)] {
        let after = surface(Some(bump));
        assert!(after != before);
        for index in 0..window.cells() {
            let distance =
                Point::centre_of(window.cell_at(index), window.level).metres().distance(bump);
            assert!(distance < 2000.0 || (after[index] - before[index]).abs() < 1.0, "{bump}");
        }
    }
}

#[test]
fn the_coast_and_the_sea_floor_stay_where_the_input_has_them() {
    let window = square(4, 0.0, 5000.0);
    let hills = Hills { sea_level: -40.0, ..Hills::new(5) };
    let input = hills.heights(window);
    let surface = hills.world(5000.0).land_in(window).surface();
    let depths = input.map(|height| hills.sea_level - height);
    assert!(depths.values.iter().filter(|depth| **depth > 1.0).count() > window.cells() / 10);
    for index in 0..window.cells() {
        if depths[index] > 1.0 {
            assert!((surface[index] - input[index]).abs() < 1.0);
        } else if depths[index] < -1.0 {
            assert!(surface[index] > hills.sea_level);
        }
    }
}

#[test]
fn level_ground_and_sheer_ground_and_the_tiniest_world_stay_finite() {
    for (height, side, limit) in [(0.0, 2000.0, 10.0), (1e4, 2000.0, 1e5), (130.0, 1.0, 1e3)] {
        let world = Hills { height, ..Hills::new(6) }.world(side);
        let surface = surface_of(&world.ground(square(3, 0.0, side)), square(3, 0.0, side));
        assert!(surface.values.iter().all(|height| height.abs() < limit), "{height} {side}");
    }
}

#[test]
fn rivers_wind_as_far_as_they_are_asked_to() {
    let window = square(3, 500.0, 4000.0);
    let length_of_rivers = |meander| -> f32 {
        let land = Hills { meander, height: 50.0, ..Hills::new(9) }.world(5000.0).land_in(window);
        land.streams.links().filter(|link| link.upper.area > 2.0).map(|link| link.length()).sum()
    };
    let [straight, usual, wild] = [0.0, 0.5, 1.0].map(length_of_rivers);
    assert!(straight > 2000.0);
    assert!(usual > 1.1 * straight && wild > 1.1 * usual, "{straight} {usual} {wild}");
}
