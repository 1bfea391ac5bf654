//! Revision 2 of Rivers, which routes on a grid of its own and is sized to the world.

use glam::{DVec2, Vec2};
use orogen_base::extremes::greater;
use orogen_base::grid::Grid;
use orogen_land::landscape::line_table::LineTable;
use orogen_land::landscape::rivers::{Basin, Waterways};
use orogen_nodes::simulated::{
    gradient_of_degrees, or_default_of, other_water, simulation, slope_angle, terrain, water_level,
    world_sea,
};
use orogen_nodes::{
    BorderMode, Change, Cue, Growth, Input, NodeKind, Output, Role, Table, channels, shader,
};

channels! {
    struct RiverLakeChannels {
        level: Grid,
    }
}

pub fn kind() -> NodeKind {
    let help = "Lays rivers that meander over floodplains, pass through lakes, and only ever \
                fall. Use it after Erode.";
    let source = "Percent of the map that must drain through a spot for a river to begin there.";
    let breadth = "Width of a river that drains a quarter of the map; 0 suits the world.";
    let mut kind = simulation("Rivers", help)
        .revised(2, 2)
        .changes(
            Change::looks("The rivers meander, cut terraces, and run through lakes.")
                .keeping_defaults(&["catchment", "width", "depth"]),
        )
        .calls("river_beds", shader!("superseded/river_beds"))
        .also_called(&["streams", "water", "meanders", "creek", "create water", "anastomosis"])
        .when_no_effect("Lower the catchment.")
        .costs(20);
    let input = kind.prepared_and_sampled(terrain());
    let catchment = kind.prepared(
        Input::number("catchment", 1.5, source)
            .range(0.01, 100.0)
            .slider(0.05, 20.0)
            .logarithmic()
            .labelled("catchment %"),
    );
    let width = kind.prepared(Input::distance("width", 0.0, 300.0, breadth).or_auto());
    let depth = kind.prepared(
        Input::distance("depth", 0.0, 30.0, "Depth of that river; 0 suits its width.")
            .growing(Growth::Up)
            .or_auto(),
    );
    let meander = kind.prepared(Input::fraction(
        "meander",
        0.4,
        "How far it has wandered, where its valley has room.",
    ));
    let terraces = kind.prepared(Input::fraction(
        "terraces",
        0.4,
        "How far it has cut below its old plains, which are left as steps.",
    ));
    let bank_angle = kind.prepared(slope_angle("bank_angle", 35.0, "Slope of the banks.").rare());
    let lake_depth = kind.prepared(
        Input::distance(
            "lake_depth",
            15.0,
            200.0,
            "Hollows fill as lakes if deeper than this and than 0.7 cells of the grid. A river \
             cuts through any other.",
        )
        .growing(Growth::Up)
        .rare(),
    );
    let sea_level = kind.prepared_and_sampled(world_sea());
    let other_water = kind.prepared_and_sampled(other_water());
    let seed = kind.prepared_and_sampled(Input::seed());
    let resolution = kind.prepared(Input::resolution(513).bytes_per_cell(73));
    kind.output(Output::height("Metres, with the beds cut.").passes(input));
    kind.output(Output::new("depth", Role::Water, "Metres of water over this node's ground."));
    kind.output(Output::mask("1 in the rivers."));
    kind.output(water_level(other_water));
    kind.output(
        Output::new("gravel", Role::Mask, "1 on the beds, and on the bars inside the bends.")
            .cues(Cue::Gravel),
    );
    kind.output(Output::new(
        "floodplain",
        Role::Mask,
        "1 on the plains and terraces that the rivers have swept.",
    ));

    let preparation = kind.prepares_grid_and_table(BorderMode::FadesOut, move |job| {
        let grid = job.grid(resolution);
        let extent = DVec2::from(job.world.size).as_vec2();
        let sample = |key| job.sample(key, grid);
        let width = sample(width)?.map(|width| or_default_of(width, extent.max_element() / 400.0));
        let basin = Basin {
            ground: sample(input)?,
            cell: job.cell(grid).into(),
            sea_level: sample(sea_level)?,
            standing: sample(other_water)?,
            lake_depth: sample(lake_depth)?,
            source_area: sample(catchment)?
                .map(|percent| percent / 100.0 * extent.element_product()),
            depth: sample(depth)?.zip(&width, |depth, width| or_default_of(depth, width / 14.0)),
            width,
            bank: sample(bank_angle)?.map(gradient_of_degrees),
            meander: sample(meander)?,
            terraces: sample(terraces)?,
            seed: job.get(seed),
        };
        let waterways = basin.drain(&|done| job.report(done))?;
        let table = table(&waterways, extent);
        Ok((RiverLakeChannels { level: waterways.lakes }, table))
    });
    preparation.with_polylines();
    kind
}

fn table(waterways: &Waterways, extent: Vec2) -> Table {
    const BUCKETS: f32 = 300.0;
    let widest = waterways.lines.iter().flatten().map(|point| point.reach).fold(0.0, greater);
    let LineTable { rows, work } = LineTable::new(
        &waterways.lines,
        Vec2::ZERO,
        extent,
        (extent.max_element() / BUCKETS).max(0.15 * widest),
    );
    Table { earlier: None, rows, work }.with_polylines(&waterways.rivers)
}
