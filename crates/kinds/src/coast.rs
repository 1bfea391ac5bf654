//! Coast: sea cliffs, beaches and a shelf, at life size.

use std::sync::Arc;

use glam::UVec2;
use orogen_base::error::Result;
use orogen_base::progress::Progress;
use orogen_base::tiles::{Tile, Tiling};
use orogen_levels::shore::{Shore, Shoreland, Waves};
use orogen_levels::{Level, Plane, Point, Seed, Window};
use orogen_nodes::simulated::{mask, other_water, simulation, terrain, water_level};
use orogen_nodes::{
    Change, Cue, Fit, Input, LastingInput, NodeKind, Output, Paged, Role, Table, shader,
};

use crate::lasting::{map_of, plane, read_at, tile};

/// What one cell of a page costs, in noise octaves.
const CELL_WORK: u32 = 400;

pub fn kind() -> NodeKind {
    let help = "Cuts headlands back into sea cliffs, lays beaches in the bays, and builds a shelf \
                offshore, at life size in a world of any size.";
    let sea = "The height of the sea. Unless it is set, it is the world's sea level.";
    let looks = "Cliffs and beaches are at life size, and low land that the sea cannot reach is \
                 left alone.";
    let mut kind = simulation("Coast", help)
        .revised(2, 3)
        .changes(Change::looks(looks))
        .calls("open_coast", shader!("nodes/coast"))
        .also_called(&["sea", "ocean", "shore", "beach", "coastal erosion", "cliffs", "sea stacks"])
        .when_no_effect("No ground meets the sea. Set the world's sea level, or this node's.")
        .costs(40);
    let input = kind.prepared_and_sampled(terrain());
    let sea_level = kind.prepared_and_sampled(
        Input::height("sea_level", 0.0, sea).fitted(Fit::Between(0.3)).following_sea(),
    );
    let retreat = "How far waves have cut into a headland. More gives taller cliffs.";
    let retreat = kind.prepared(Input::distance("retreat", 70.0, 600.0, retreat).life_size());
    let beaches = kind.prepared(Input::fraction(
        "beaches",
        0.5,
        "How much of the shore is sand, starting with the bays.",
    ));
    let bay_size = kind.prepared(
        Input::distance("bay_size", 650.0, 5000.0, "Width of a bay. A wire counts by its mean.")
            .range(16.0, 100_000.0)
            .slider(100.0, 5000.0)
            .life_size(),
    );
    kind.sampled(
        Input::length("beach_width", 40.0, "From the water to the back of a beach.").life_size(),
    );
    kind.sampled(
        Input::distance("shelf_width", 220.0, 3000.0, "How far out the sea stays shallow.")
            .life_size(),
    );
    kind.sampled(Input::fraction(
        "stacks",
        0.5,
        "How many pillars of rock the waves leave standing off the cliffs.",
    ));
    let other_water = kind.sampled(other_water());
    let seed = kind.prepared_and_sampled(Input::seed());
    kind.sampled(mask());
    kind.output(Output::height("Metres.").passes(input));
    kind.output(water_level(other_water));
    kind.output(
        Output::new("beach", Role::Mask, "1 on sand, above the water and below it.")
            .cues(Cue::Beach),
    );
    kind.output(Output::new(
        "rock",
        Role::Mask,
        "1 on the cliffs, and on the platform at their foot.",
    ));
    kind.output(Output::new(
        "shelf",
        Role::Mask,
        "1 in the shallows, falling to 0 at the shelf's edge.",
    ));
    let open_sea = "The height of the sea, and -100000 over low land that it cannot reach. Rivers \
                    and Lakes find it by themselves.";
    kind.output(Output::new("sea", Role::Measure, open_sea).passes(sea_level).cues(Cue::Sea));

    let preparation = kind.prepares_pages(move |job| {
        let map = map_of(job)?;
        job.report(0.0)?;
        let inputs = Inputs {
            height: job.lasting(input)?,
            sea_level: job.lasting(sea_level)?,
            retreat: job.lasting(retreat)?,
            beaches: job.lasting(beaches)?,
        };
        let bay = job.mean(bay_size)?;
        let seed = Seed(job.get(seed));
        let shore = Shore::new(inputs, map, bay, seed, job.tile_store(), job.progress)?;
        Ok((Shaped(shore), Table::default()))
    });
    preparation.costing_for_each_cell(CELL_WORK).has_table = false;
    kind
}

struct Inputs {
    height: Box<dyn LastingInput>,
    sea_level: Box<dyn LastingInput>,
    retreat: Box<dyn LastingInput>,
    beaches: Box<dyn LastingInput>,
}

impl Shoreland for Inputs {
    fn above_sea(&self, window: Window, progress: &Progress) -> Result<Plane> {
        let height = plane(&*self.height, window, progress)?;
        let sea_level = plane(&*self.sea_level, window, progress)?;
        Ok(Plane::combine([&height, &sea_level], |[height, sea]| height - sea))
    }

    fn above_sea_at(
        &self,
        points: &[Point],
        level: Level,
        progress: &Progress,
    ) -> Result<Vec<f32>> {
        let heights = read_at(&*self.height, points, level, progress)?;
        let sea_levels = read_at(&*self.sea_level, points, level, progress)?;
        Ok(heights.iter().zip(sea_levels).map(|(height, sea)| height - sea).collect())
    }

    fn waves(&self, window: Window, progress: &Progress) -> Result<Waves> {
        Ok(Waves {
            retreat: plane(&*self.retreat, window, progress)?,
            sand: plane(&*self.beaches, window, progress)?,
        })
    }
}

struct Shaped(Shore<Inputs>);

impl Paged for Shaped {
    fn tiling(&self, cell: f64) -> Tiling {
        self.0.layout.tiling(self.0.level_near(cell))
    }

    fn pages(
        &self,
        tiling: &Tiling,
        tiles: &[UVec2],
        progress: &Progress,
    ) -> Result<Vec<Arc<Tile>>> {
        let page = |index: &UVec2| self.0.page(tile(&self.0.layout, tiling, *index), progress);
        tiles.iter().map(page).collect()
    }

    fn has_page(&self, tiling: &Tiling, index: UVec2) -> bool {
        self.0.has_page(tile(&self.0.layout, tiling, index))
    }

    fn bytes(&self) -> usize {
        self.0.bytes()
    }
}
