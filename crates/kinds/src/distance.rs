//! Distance: how far each place is from a mask, from lines, or from a map's shapes.

use glam::{IVec2, UVec2, Vec2};
use orogen_base::grid::Grid;
use orogen_base::values::{Choice, ShapeKind};
use orogen_drawing::{Lattice, as_drawn, contour, distances_to};
use orogen_land::landscape::line_table::{LinePoint, LineTable};
use orogen_land::landscape::path_field::thinned;
use orogen_nodes::{
    BorderMode, Category, Input, NOWHERE, NodeKind, Output, Role, Table, channels, shader,
};

use crate::map::is_named;

channels! {
    struct DistanceChannels {
        to_mask: Grid,
        to_lines: Grid,
    }
}

/// Cells from a line within which the line itself is measured, since a grid cannot hold the crease.
const NEAR_CELLS: f32 = 3.0;
/// Cells that a line may move when it is thinned.
const TOLERANCE: f32 = 0.01;
const BUCKETS: f32 = 256.0;

pub fn kind() -> NodeKind {
    let help = "Metres to the edge of a mask, to rivers or roads, or to shapes on a map, whichever \
                is nearest.";
    let mut kind = NodeKind::new("Distance", Category::Analysis, help)
        .revised(1, 3)
        .calls("distance_from", shader!("nodes/distance"))
        .also_called(&["sdf", "proximity", "near", "buffer", "expand", "grow", "shrink"])
        .when_no_effect("Wire a mask, lines or a map to it.")
        .costs(6);
    let inside = "Where this is 0.5 or more is inside, and the distance is negative.";
    let mask = kind.prepared(Input::fraction("mask", 0.0, inside).prominent().wants(Role::Mask));
    let lines = kind.prepared(Input::lines("lines", "Rivers, streams or roads.").prominent());
    let map = kind.prepared(Input::shapes("map", ShapeKind::all(), "A map.").prominent());
    let name = "Only the map's shapes that have this name or are of this kind, or any of several \
                with commas between. Left out, it is all of them.";
    let name = kind.prepared(Input::text("name", name).telling());
    let reach = "The distance over which the output `near` fades.";
    kind.sampled(Input::length("reach", 200.0, reach));
    let resolution = kind.prepared(Input::resolution(513).bytes_per_cell(32));
    kind.output(Output::distance("Metres, and 10,000 km if there is nothing to measure from."));
    kind.output(Output::new("near", Role::Mask, "1 on them, and 0 from the reach on."));
    kind.prepares_grid_and_table(BorderMode::Stops, move |job| {
        let grid = job.grid(resolution);
        let cell = Vec2::from(job.cell(grid));
        let size = UVec2::from(grid.size).as_ivec2();
        let lattice = Lattice { first: IVec2::ZERO, size, cell, offset: 0.0 };
        let mask = job.sample(mask, grid)?;
        let measured = |pieces: &[[Vec2; 2]]| {
            let distances = distances_to(pieces, &lattice);
            mask.each(|index| distances[index].min(NOWHERE as f32))
        };
        let to_mask = measured(&contour(&mask, cell, 0.5))
            .zip(&mask, |distance, mask| if mask < 0.5 { distance } else { -distance });
        job.report(0.3)?;

        let shapes = job.get(map).iter().filter(|shape| is_named(shape, job.get(name)));
        let drawn = shapes.flat_map(|shape| as_drawn(shape, 0.5 * cell.x));
        let wired = job.polylines(lines)?.into_iter();
        let wired = wired.map(|line| line.vertices.iter().map(|own| own.position).collect());
        let reach = NEAR_CELLS * cell.max_element();
        let line = |positions: Vec<Vec2>| {
            let point =
                |position: &Vec2| LinePoint { position: *position, numbers: [0.0; 6], reach };
            // A point is a piece of no length.
            let doubled = positions.first().filter(|_| positions.len() == 1);
            let points: Vec<_> = positions.iter().chain(doubled).map(point).collect();
            thinned(&points, TOLERANCE * cell.x, [1.0; 6])
        };
        let lines: Vec<_> = drawn.chain(wired).map(line).collect();
        let pieces = lines.iter().flat_map(|line| line.array_windows());
        let to_lines = measured(&Vec::from_iter(pieces.map(|[a, b]| [a.position, b.position])));
        let extent = cell * (size - 1).as_vec2();
        let near = LineTable::new(&lines, Vec2::ZERO, extent, extent.max_element() / BUCKETS);
        let rows = [vec![[reach, 0.0, 0.0, 0.0]], near.rows].concat();
        Ok((DistanceChannels { to_mask, to_lines }, Table { earlier: None, rows, work: near.work }))
    });
    kind
}
