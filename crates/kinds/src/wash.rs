//! Wash: colour that is carried downhill.

use std::sync::Arc;

use glam::UVec2;
use orogen_base::error::Result;
use orogen_base::progress::Progress;
use orogen_base::tiles::{KeptPages, Tile, Tiling};
use orogen_levels::wash::{HALO_CELLS, Slopes};
use orogen_levels::{Layout, Window};
use orogen_nodes::simulated::mask;
use orogen_nodes::{Category, Cue, Input, LastingInput, NodeKind, Output, Paged, Table, shader};

use crate::lasting::{map_of, plane, tile};

/// What one cell of a page costs, in noise octaves.
const CELL_WORK: u32 = 300;

pub fn kind() -> NodeKind {
    let help = "Carries colour downhill: it stains the rock below ledges, and gives scree and fans \
                the colour of the rock that they came from.";
    let mut kind = NodeKind::new("Wash", Category::Color, help)
        .revised(1, 3)
        .calls("wash", shader!("nodes/wash"))
        .also_called(&[
            "color erosion",
            "colour",
            "stains",
            "streaks",
            "varnish",
            "weathering",
            "talus",
        ])
        .costs(20);
    let ground = kind.prepared_and_sampled(Input::field("ground", "The terrain."));
    let color = "Its colour. A mask is carried in the same way.";
    let color = kind.prepared_and_sampled(Input::field("color", color).or_color());
    kind.sampled(Input::fraction("debris", 0.8, "How far scree takes the colour of its source."));
    kind.sampled(Input::fraction("fans", 0.5, "The same for fans and the beds of streams."));
    kind.sampled(Input::fraction("stains", 0.6, "How dark the streaks below ledges are."));
    kind.sampled(
        Input::distance("stain_length", 45.0, 200.0, "How far down a face they run.").life_size(),
    );
    let mark = |name, cue, what| {
        let help =
            format!("{what} Unless it is set, it comes from the nodes that made the ground.");
        Input::fraction(name, 0.0, &help).cued(cue)
    };
    let rock = kind.prepared(mark("rock", Cue::Rock, "Bare rock."));
    kind.sampled(mark("scree", Cue::Scree, "Scree."));
    kind.sampled(mark("plain", Cue::Plain, "Floodplains and fans."));
    kind.sampled(mark("channel", Cue::Channel, "The beds of streams."));
    kind.sampled(Input::seed());
    kind.sampled(mask());
    kind.output(Output::like("color", color, "The washed colour."));
    let preparation = kind.prepares_pages(move |job| {
        let washed = Washed {
            layout: Layout::new(map_of(job)?),
            inputs: [job.lasting(ground)?, job.lasting(rock)?, job.lasting(color)?],
            pages: KeptPages::new(job.tile_store()),
        };
        Ok((washed, Table::default()))
    });
    preparation.costing_for_each_cell(CELL_WORK).has_table = false;
    kind
}

struct Washed {
    layout: Layout,
    /// The ground, the rock and one channel of the colour.
    inputs: [Box<dyn LastingInput>; 3],
    pages: KeptPages<Window>,
}

impl Paged for Washed {
    fn tiling(&self, cell: f64) -> Tiling {
        self.layout.tiling(self.layout.level_near(cell))
    }

    fn pages(
        &self,
        tiling: &Tiling,
        tiles: &[UVec2],
        progress: &Progress,
    ) -> Result<Vec<Arc<Tile>>> {
        let page = |index: &UVec2| {
            let tile = tile(&self.layout, tiling, *index);
            self.pages.get_or_make(tile, || {
                let window = self.layout.around(tile, HALO_CELLS);
                let [ground, rock, load] =
                    self.inputs.each_ref().map(|own| plane(&**own, window, progress));
                Ok(Slopes { ground: ground?, rock: rock?, load: load? }.rows(tile))
            })
        };
        tiles.iter().map(page).collect()
    }

    fn has_page(&self, tiling: &Tiling, index: UVec2) -> bool {
        self.pages.get(&tile(&self.layout, tiling, index)).is_some()
    }

    fn bytes(&self) -> usize {
        0
    }
}
