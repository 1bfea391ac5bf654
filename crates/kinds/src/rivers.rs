//! Rivers: water, beds, bars and floodplains at life size, along Erode's streams or its own.

use std::sync::Arc;

use glam::{DVec2, UVec2};
use orogen_base::error::Result;
use orogen_base::extremes::greater;
use orogen_base::polyline::Polyline;
use orogen_base::progress::Progress;
use orogen_base::tiles::{Tile, Tiling};
use orogen_base::values::{Value, World};
use orogen_levels::water::{
    Basin, LEAST_SOURCE_CELLS, Lakes, Network, Routing, Site, Survey, Valley, Waterways, depth_at,
    width_at,
};
use orogen_levels::{Fineness, Level, Point, Seed, Vertex, Window};
use orogen_nodes::holds::{Count, Lines, Number};
use orogen_nodes::simulated::{
    gradient_of_degrees, open_sea, or_default_of, other_water, simulation, slope_angle, terrain,
    water_level,
};
use orogen_nodes::{
    Change, Cue, GivenStreams, Input, Job, JobKey, LastingInput, LineSource, NodeKind, Output,
    Paged, Role, Table, Values, WidestCell, shader,
};

use crate::lasting::{map_of, plane, read_at, tile};

/// What the lines near a sample cost where they are densest, in noise octaves.
const LINE_WORK: u64 = 60;
/// What one cell of a page costs, in noise octaves.
const CELL_WORK: u32 = 500;
/// A river's width over its depth, where `depth` is left to suit it.
const WIDTH_OVER_DEPTH: f32 = 10.0;
/// Metres by which the ground must differ from what Erode left, for a river to heed it.
const LEAST_CHANGE: f32 = 0.01;

#[derive(Clone, Copy)]
struct Keys {
    input: JobKey<Number>,
    streams: JobKey<Lines>,
    source_area: JobKey<Number>,
    width: JobKey<Number>,
    depth: JobKey<Number>,
    meander: JobKey<Number>,
    terraces: JobKey<Number>,
    bank_angle: JobKey<Number>,
    lake_depth: JobKey<Number>,
    sea_level: JobKey<Number>,
    other_water: JobKey<Number>,
    seed: JobKey<Count>,
    resolution: JobKey<Count>,
}

pub fn kind() -> NodeKind {
    let help = "Fills the streams with rivers that pass through lakes and only ever fall, at life \
                size in a world of any size. After Erode it takes Erode's streams, and otherwise \
                it finds its own.";
    let looks = "The rivers take the streams of an Erode before them, and are sized by the square \
                 kilometres that they drain.";
    let mut kind = simulation("Rivers", help)
        .revised(3, 3)
        .changes(Change::looks(looks).keeping_defaults(&["catchment"]).converting(to_life_size))
        .calls("river_channels", shader!("nodes/river_channels"))
        .also_called(&["streams", "water", "meanders", "creek", "create water", "anastomosis"])
        .when_no_effect("Lower the source area.")
        .costs(20);
    let keys = Keys::declare(&mut kind);
    kind.output(Output::height("Metres, with the beds cut.").passes(keys.input));
    kind.output(Output::new("depth", Role::Water, "Metres of water over this node's ground."));
    kind.output(Output::mask("1 in the rivers."));
    kind.output(water_level(keys.other_water));
    kind.output(
        Output::new("gravel", Role::Mask, "1 on the beds, and on the bars inside the bends.")
            .cues(Cue::Gravel),
    );
    kind.output(Output::new("floodplain", Role::Mask, "1 on the low land beside gentle rivers."));
    let lines = "The rivers as lines, to export as GeoJSON. As a mask, it shows even those that are \
                 narrower than the cells of a coarse map, but more faintly.";
    kind.output(Output::new("lines", Role::Lines, lines).cues(Cue::Rivers));
    kind.needs_cells(keys.resolution, move |node| {
        let finds_its_own = node.fixed(keys.streams.id).is_some();
        let area = keys.source_area.of(node).filter(|_| finds_its_own)?;
        let metres = (1e6 * area / f64::from(LEAST_SOURCE_CELLS)).sqrt();
        Some(WidestCell { metres, asked_by: Some(keys.source_area.id) })
    });
    kind.cautions.narrowest_water = Some(Box::new(move |node| {
        Some(width_at(keys.width.of(node)? as f32, keys.source_area.of(node)? as f32).into())
    }));
    kind.prepares_pages(move |job| keys.prepare(job))
        .costing_for_each_cell(CELL_WORK)
        .with_polylines();
    kind
}

impl Keys {
    fn declare(kind: &mut NodeKind) -> Self {
        let streams = "The streams to follow. Unless it is set, they are those of the Erode that \
                       made the ground. With none, it finds its own.";
        let source = "Square kilometres that must drain through a spot for a river to begin \
                      there. A wire counts by its mean.";
        let width = "Width of a river that drains 10 km². One that drains a hundred times as much \
                     is 5.6 times as wide, up to 400 m.";
        let meander = "How far the streams that it finds by itself have wandered, where their \
                       valleys have room. Erode's have a meander of their own.";
        let lakes = "Hollows fill as lakes if deeper than this and than 0.7 cells of the grid. A \
                     river cuts through any other, and ends in a lake that is this far below its \
                     rim.";
        Self {
            input: kind.prepared_and_sampled(terrain()),
            streams: kind.prepared(Input::lines("streams", streams).cued(Cue::Streams)),
            source_area: kind.prepared(
                Input::number("source_area", 0.5, source)
                    .range(0.001, 1e6)
                    .slider(0.05, 500.0)
                    .logarithmic()
                    .labelled("source km²"),
            ),
            width: kind.prepared(
                Input::distance("width", 12.0, 60.0, width).range(0.1, 10_000.0).life_size(),
            ),
            depth: kind.prepared(
                Input::distance("depth", 0.0, 10.0, "Depth of that river; 0 suits its width.")
                    .life_size()
                    .or_auto(),
            ),
            meander: kind.prepared(Input::fraction("meander", 0.4, meander)),
            terraces: kind.prepared(Input::fraction(
                "terraces",
                0.4,
                "How far it has cut below its old plain, which is left as a step.",
            )),
            bank_angle: kind.prepared_and_sampled(
                slope_angle("bank_angle", 35.0, "Slope of the banks.").rare(),
            ),
            lake_depth: kind
                .prepared(Input::distance("lake_depth", 15.0, 200.0, lakes).life_size().rare()),
            sea_level: kind.prepared_and_sampled(open_sea()),
            other_water: kind.prepared_and_sampled(other_water()),
            seed: kind.prepared_and_sampled(Input::seed()),
            resolution: kind.prepared(Input::resolution(513).bytes_per_cell(146).rare()),
        }
    }

    fn prepare(&self, job: &Job) -> Result<(Watered, Table)> {
        let map = map_of(job)?;
        job.report(0.0)?;
        let seed = Seed(job.get(self.seed));
        let source_area = job.mean(self.source_area)?;
        let mut inputs = Inputs {
            ground: Ground::Uneroded,
            height: job.lasting(self.input)?,
            width: job.lasting(self.width)?,
            depth: job.lasting(self.depth)?,
            terraces: job.lasting(self.terraces)?,
            bank_angle: job.lasting(self.bank_angle)?,
            sea_level: job.lasting(self.sea_level)?,
            other_water: job.lasting(self.other_water)?,
        };
        let (network, lakes): (Arc<dyn Network>, _) = match job.streams(self.streams, self.input)? {
            // Erode leaves no hollows.
            Some(GivenStreams { network, ground: None, .. }) => {
                inputs.ground = Ground::Eroded;
                (network, Lakes::none())
            }
            Some(GivenStreams { network, ground: Some(eroded), is_masked }) => {
                inputs.ground = Ground::Reworked { eroded, is_masked };
                let basin = self.basin(job, &inputs, map)?;
                (network, basin.lakes(&basin.drainage(seed)))
            }
            None => {
                let basin = self.basin(job, &inputs, map)?;
                let drainage = basin.drainage(seed);
                let lakes = basin.lakes(&drainage);
                job.report(0.5)?;
                let read = |input| plane(input, basin.ground.window, job.progress);
                let routing = Routing {
                    basin: &basin,
                    drainage: &drainage,
                    lakes: &lakes,
                    width: &read(&*inputs.width)?,
                    meander: &read(&*job.lasting(self.meander)?)?,
                    source_area,
                    seed,
                };
                (Arc::new(routing.network(map, job.progress)?), lakes)
            }
        };
        let drawn = network.wishes().and_then(|own| own.lakes(self.basin_window(job, map)));
        let lakes = drawn.into_iter().fold(lakes, Lakes::including);
        let table = Table { earlier: None, rows: lakes.rows(), work: LINE_WORK };
        let store = job.tile_store();
        let waterways =
            Waterways::new(network, inputs, lakes, source_area, seed, store, job.progress)?;
        Ok((Watered(waterways), table))
    }

    /// It reaches a cell beyond the map, so that rivers run off it.
    fn basin_window(&self, job: &Job, map: [DVec2; 2]) -> Window {
        let cell = job.world.longer_side() / f64::from(job.get(self.resolution) - 1);
        Window::covering(Level::nearest(cell), map[0], map[1]).grown(1)
    }

    fn basin(&self, job: &Job, inputs: &Inputs, map: [DVec2; 2]) -> Result<Basin> {
        let window = self.basin_window(job, map);
        let read = |input| plane(input, window, job.progress);
        Ok(Basin {
            ground: read(&*inputs.height)?,
            sea_level: read(&*inputs.sea_level)?,
            standing: read(&*inputs.other_water)?,
            lake_depth: read(&*job.lasting(self.lake_depth)?)?,
        })
    }
}

/// Revision 2 measured a river by its share of the map.
fn to_life_size(values: &mut Values, world: &World) {
    let map_area = world.size[0] * world.size[1] / 1e6;
    // Three figures are as many as anyone would type.
    let rounded = |number: f64| Value::Number(format!("{number:.2e}").parse().unwrap_or(number));
    if let Some(percent) = values.get("catchment").and_then(Value::as_number) {
        values.remove("catchment");
        values.insert("source_area".into(), rounded((percent / 100.0 * map_area).max(0.001)));
    }
    let quarter = 0.25 * map_area as f32;
    for (name, growth) in [("width", width_at(1.0, quarter)), ("depth", depth_at(1.0, quarter))] {
        match values.get(name).and_then(Value::as_number) {
            Some(0.0) => _ = values.remove(name),
            Some(metres) => _ = values.insert(name.into(), rounded(metres / f64::from(growth))),
            None => {}
        }
    }
}

/// What has been done to the ground since its streams were cut.
enum Ground {
    /// It never had any.
    Uneroded,
    /// Nothing, so their beds lie on it.
    Eroded,
    Reworked {
        eroded: Box<dyn LastingInput>,
        is_masked: bool,
    },
}

struct Inputs {
    ground: Ground,
    height: Box<dyn LastingInput>,
    width: Box<dyn LastingInput>,
    depth: Box<dyn LastingInput>,
    terraces: Box<dyn LastingInput>,
    bank_angle: Box<dyn LastingInput>,
    sea_level: Box<dyn LastingInput>,
    other_water: Box<dyn LastingInput>,
}

impl Inputs {
    /// As a [`Site`] has them, for each vertex.
    fn ground_and_floor(
        &self,
        Survey { level, is_rough }: Survey,
        vertices: &[Vertex],
        points: &[Point],
        progress: &Progress,
    ) -> Result<[Vec<f32>; 2]> {
        /// Levels further up that tell where the ground has been changed. On its own level, the
        /// halo of one page would have nine pages of the input made.
        const SCOUTING_LEVELS: u8 = 3;
        let read = |input, points: &[Point], level| read_at(input, points, level, progress);
        let mut ground: Vec<_> = vertices.iter().map(|vertex| vertex.bed).collect();
        let mut floor = ground.clone();
        match &self.ground {
            Ground::Eroded => {}
            Ground::Uneroded => {
                ground = read(&*self.height, points, level)?;
                floor.clone_from(&ground);
            }
            Ground::Reworked { eroded, is_masked } => {
                let coarser = Level::of_exponent(level.exponent() + SCOUTING_LEVELS);
                let level = if is_rough { level.coarser() } else { level };
                let mut changed: Vec<_> = (0..points.len()).collect();
                if !is_masked {
                    let before = read(&**eroded, points, coarser)?;
                    let after = read(&*self.height, points, coarser)?;
                    changed.retain(|index| (after[*index] - before[*index]).abs() > LEAST_CHANGE);
                }
                let points: Vec<_> = changed.iter().map(|index| points[*index]).collect();
                let before = read(&**eroded, &points, level)?;
                let after = read(&*self.height, &points, level)?;
                for (index, (before, after)) in changed.into_iter().zip(before.iter().zip(after)) {
                    ground[index] = after;
                    floor[index] += after - before;
                }
            }
        }
        Ok([ground, floor])
    }
}

impl Valley for Inputs {
    fn sites(&self, survey: Survey, vertices: &[Vertex], progress: &Progress) -> Result<Vec<Site>> {
        let points: Vec<_> = vertices.iter().map(|vertex| vertex.position).collect();
        let read = |input: &dyn LastingInput| read_at(input, &points, survey.level, progress);
        let [ground, floor] = self.ground_and_floor(survey, vertices, &points, progress)?;
        let width = read(&*self.width)?;
        let depth = read(&*self.depth)?;
        let terraces = read(&*self.terraces)?;
        let bank_angle = read(&*self.bank_angle)?;
        let sea_level = read(&*self.sea_level)?;
        let other_water = read(&*self.other_water)?;
        let site = |index: usize| Site {
            ground: ground[index],
            floor: floor[index],
            sea_level: sea_level[index],
            standing: greater(sea_level[index], other_water[index]),
            width: width[index],
            depth: or_default_of(depth[index], width[index] / WIDTH_OVER_DEPTH),
            terraces: terraces[index],
            bank: gradient_of_degrees(bank_angle[index]),
        };
        Ok((0..vertices.len()).map(site).collect())
    }
}

struct Watered(Waterways<Inputs>);

impl Paged for Watered {
    fn tiling(&self, cell: f64) -> Tiling {
        self.0.layout.tiling(self.0.layout.level_near(cell))
    }

    fn pages(
        &self,
        tiling: &Tiling,
        tiles: &[UVec2],
        progress: &Progress,
    ) -> Result<Vec<Arc<Tile>>> {
        let tiles: Vec<_> =
            tiles.iter().map(|index| tile(&self.0.layout, tiling, *index)).collect();
        self.0.pages(&tiles, progress)
    }

    fn has_page(&self, tiling: &Tiling, index: UVec2) -> bool {
        self.0.has_page(tile(&self.0.layout, tiling, index))
    }

    fn bytes(&self) -> usize {
        self.0.bytes()
    }

    fn lines(&self) -> Option<&dyn LineSource> {
        Some(self)
    }
}

impl LineSource for Watered {
    fn polylines(
        &self,
        fineness: Fineness,
        wanted: orogen_levels::Coverage,
        progress: &Progress,
    ) -> Result<Vec<Polyline>> {
        self.0.polylines(fineness, wanted, progress)
    }
}
