//! Landform: land that is invented to fit a map.

use orogen_base::grid::Grid;
use orogen_base::values::ShapeKind;
use orogen_drawing::Design;
use orogen_drawing::landform::{Invention, Landform};
use orogen_nodes::simulated::or_default_of;
use orogen_nodes::{BorderMode, Category, Input, NodeKind, Output, channels, shader};

channels! {
    struct LandformChannels {
        height: Grid,
        /// Metres: the height of the relief that is finer than the grid.
        relief: Grid,
    }
}

pub fn kind() -> NodeKind {
    /// Cells across the largest relief that the grid is too coarse for, as in
    /// `nodes/landform.wgsl`.
    const RELIEF_CELLS: f32 = 5.0;
    /// Its height, over that size times the slope of the land.
    const RELIEF: f32 = 0.1;
    let help = "Invents the broad forms of land for a map: sea beyond its coasts, mountains under \
                its ridges, valleys along its rivers, and hills between. Put an Erode after it.";
    let mut kind = NodeKind::new("Landform", Category::Map, help)
        .revised(1, 3)
        .calls("landform", shader!("nodes/landform"))
        .also_called(&["island", "layout", "terrain from map"])
        .costs(10);
    let map = kind.prepared(Input::shapes("map", ShapeKind::LANDFORMS, "The map.").prominent());
    let hills = kind.prepared(
        Input::distance(
            "hills",
            0.0,
            1500.0,
            "Height of the hills that nobody drew; 0 suits the map.",
        )
        .or_auto(),
    );
    let size = "Distance from one of them to the next; 0 suits the map. A wire counts by its mean.";
    let hill_size = kind.prepared(Input::distance("hill_size", 0.0, 12_000.0, size).or_auto());
    let seed = kind.prepared(Input::seed());
    let resolution = kind.prepared(Input::resolution(257).bytes_per_cell(100).rare());
    kind.output(Output::height("Metres."));
    kind.prepares_grid(BorderMode::Mirrors, move |job| {
        let design = Design::new(job.get(map), &job.world);
        let [usual_height, usual_size] = Invention::usual_hills(&design);
        let grid = job.grid(resolution);
        let is_auto = job.get(hills) == Some(0.0);
        let hills = job.sample(hills, grid)?.map(|own| if is_auto { usual_height } else { own });
        let hill_size = or_default_of(job.mean(hill_size)?, usual_size).max(1e-3);
        let invention =
            Invention { design: &design, hills: &hills, hill_size, seed: job.get(seed) };
        let Landform { height, roughness } = invention.run()?;
        let size = RELIEF_CELLS * job.cell(grid)[0];
        let relief = roughness.map(|slope| RELIEF * size * slope);
        Ok(LandformChannels { height, relief })
    });
    kind
}
