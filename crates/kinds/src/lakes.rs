//! Lakes: standing water in the hollows, and wherever one is placed.

use glam::{DVec2, Vec2};
use orogen_base::grid::Grid;
use orogen_hydrology::{Drainage, Routing, lakes};
use orogen_land::landscape::ponds::{Pond, silt};
use orogen_nodes::holds::Number;
use orogen_nodes::simulated::{
    VALLEY_CELL, open_sea, other_water, simulation, terrain, water_level, world_sea,
};
use orogen_nodes::{
    BorderMode, Change, Channels, Growth, Input, InputBuilder, NodeKind, Output, Role, WidestCell,
    channels, shader,
};

const HELP: &str = "Fills the terrain's hollows with water, and makes a hollow wherever you click.";
/// Cells from the middle of a placed lake to its shore, at least.
const LEAST_RADIUS_CELLS: f32 = 2.0;

channels! {
    struct StillWaterChannels {
        /// Far below any ground where there is no lake.
        level: Grid,
        /// Metres that the ground is lowered by.
        sag: Grid,
    }
}

channels! {
    /// As [`lakes::Shores`], and the metres that the ground is lowered by.
    struct LakeShoreChannels {
        level: Grid,
        is_flooded: Grid,
        sag: Grid,
    }
}

pub fn kind() -> NodeKind {
    let looks = "A low rim holds a lake wherever the ground did not, and lakes no longer touch.";
    let kind = simulation("Lakes", HELP)
        .revised(3, 3)
        .changes(Change::looks(looks))
        .calls("rimmed_lakes", shader!("nodes/lakes"));
    let is_sea = |ground, sea| ground <= sea;
    declared(kind, open_sea(), is_sea, |StillWaterChannels { level, sag }| {
        let lakes::Shores { level, is_flooded } = lakes::Shores::of(level);
        LakeShoreChannels { level, is_flooded, sag }
    })
}

pub fn revision_2() -> NodeKind {
    let kind = simulation("Lakes", HELP)
        .revised(2, 2)
        .changes(Change::looks("Shores move a little.").keeping_defaults(&["fill", "min_depth"]))
        .calls("still_water", shader!("superseded/still_water"));
    declared(kind, world_sea(), |ground, sea| ground < sea, |channels| channels)
}

fn declared<C: Channels + 'static>(
    kind: NodeKind,
    sea_level: InputBuilder<Number>,
    is_sea: fn(f32, f32) -> bool,
    finish: fn(StillWaterChannels) -> C,
) -> NodeKind {
    let mut kind = kind.also_called(&["pond", "tarn", "water", "create water"]).when_no_effect(
        "The land has no hollow as deep as min depth, as is usual after erosion. Click the \
             terrain to place a lake.",
    );
    let input = kind.prepared_and_sampled(terrain());
    let points = kind.prepared(Input::spots(
        "Where to place lakes, in metres east and south of the map's north-west corner.",
    ));
    let radius = kind.prepared(
        Input::length(
            "radius",
            120.0,
            "Rough distance from the middle of a placed lake to its shore.",
        )
        .life_size(),
    );
    let depth = kind.prepared(
        Input::length(
            "depth",
            5.0,
            "A placed lake is once or twice this deep, unless the land was lower.",
        )
        .life_size(),
    );
    let fill = kind.prepared(Input::fraction(
        "fill",
        0.95,
        "How full each hollow is: 1 is to its outlet.",
    ));
    let min_depth = kind.prepared(
        Input::distance("min_depth", 10.0, 200.0, "Shallower hollows stay dry.")
            .growing(Growth::Up),
    );
    let sea_level = kind.prepared_and_sampled(sea_level);
    let other_water = kind.sampled(other_water());

    let resolution = kind.prepared(Input::resolution(513).bytes_per_cell(48));
    kind.needs_cells(resolution, move |node| match points.of(node) {
        [] => Some(WidestCell { metres: VALLEY_CELL, asked_by: None }),
        _ => WidestCell::across(node, radius, LEAST_RADIUS_CELLS.into()),
    });
    kind.output(Output::new("depth", Role::Water, "Metres of water in the lakes."));
    kind.output(
        Output::new("level", Role::Measure, "The height of the lake's surface, or of dry ground.")
            .passes(input),
    );
    kind.output(Output::mask("1 in the lakes."));
    kind.output(
        Output::height("Metres, with hollows for the placed lakes.").passes(input).new_ground(),
    );
    kind.output(water_level(other_water));

    kind.prepares_grid(BorderMode::FadesOut, move |job| {
        let grid = job.grid(resolution);
        let sample = |key| job.sample(key, grid);
        let cell = Vec2::from(job.cell(grid));
        let before = sample(input)?;
        let sea = sample(sea_level)?;
        let radius = sample(radius)?;
        let depth = sample(depth)?;
        let mut ground = before.clone();
        let mut is_dug = vec![false; before.values.len()];
        for (index, point) in job.get(points).iter().enumerate() {
            job.report(0.6 * index as f32 / job.get(points).len() as f32)?;
            let centre = DVec2::from(*point).as_vec2();
            let [radius, depth] = [&radius, &depth].map(|grid| grid.linear_at(centre, cell));
            let radius =
                radius.min(job.world.longer_side() as f32).max(LEAST_RADIUS_CELLS * cell.x);
            Pond { centre, radius, depth }.dig(&mut ground, &mut is_dug, cell);
        }
        let drainage = Drainage::new(
            &ground,
            cell.to_array(),
            |index| is_sea(before[index], sea[index]),
            Routing::Steepest,
        );
        let fill = sample(fill)?;
        let min_depth = sample(min_depth)?;
        let min_depth = min_depth.each(|index| {
            if is_dug[index] {
                (0.5 * depth[index]).min(min_depth[index])
            } else {
                min_depth[index]
            }
        });
        let level = lakes::levels(&ground, &drainage, &fill, &min_depth);
        for point in job.get(points).iter() {
            let centre = DVec2::from(*point).as_vec2();
            // Relief that is finer than the grid must stay under water.
            silt(
                &mut ground,
                &before,
                &level,
                centre / cell,
                depth.linear_at(centre, cell).max(0.5 * cell.x),
            );
        }
        let sag = before.zip(&ground, |before, after| before - after);
        Ok(finish(StillWaterChannels { level, sag }))
    });
    kind
}
