//! A tile of weathered ground, as the rows that `shared/eroded_page.wgsl` reads.
//!
//! The first row has the tile's north-west corner in metres, from which all its other positions
//! count, and the rows where its streams and its landslides start. A row for each of three lattices
//! follows, as `shared/page_lattice.wgsl` reads it. Then come their cells, and last those lines.

use glam::{IVec2, Vec2};
use orogen_base::extremes::greater;
use orogen_base::values::Row;
use orogen_land::landscape::line_table::{LinePoint, LineTable};

use crate::plane::Plane;
use crate::weathering::{Ground, Masks};
use crate::window::{METRES, Point, Window};

/// Cells around a tile that a shader reads: for a spline, the sides of a crest, and some noise.
const APRON_CELLS: i32 = 5;
/// The same for the masks, in their own cells.
const MASK_APRON_CELLS: i32 = 2;
/// The side of a bucket of streams, and of landslides.
const BUCKET_CELLS: f32 = 2.0;
const LANDSLIDE_BUCKET_CELLS: f32 = 4.0;
/// Metres by which the shader's noise can move the place where it looks for lines.
const KINK: f32 = 7.0;

pub fn origin(tile: Window) -> Point {
    Point::corner_of(tile.start, tile.level)
}

/// The lines count their metres from the [`origin`].
pub fn rows(
    tile: Window,
    ground: &Ground,
    streams: &[Vec<LinePoint>],
    landslides: &[Vec<LinePoint>],
) -> Vec<Row> {
    let Ground { hill, alluvium, scree, exposure, masks, .. } = ground;
    let Masks { ruggedness, bedding, grain, soil, streamside, flow, wetness, wear } = masks;
    let of_masks = tile.at(tile.level.coarser()).grown(MASK_APRON_CELLS);
    let lattices = [
        (tile.grown(APRON_CELLS), [hill, alluvium, scree, exposure]),
        (of_masks, [grain, ruggedness, bedding, wetness]),
        (of_masks, [streamside, soil, flow, wear]),
    ];
    let mut rows = lattice_rows(tile, &lattices);
    let streams = line_rows(tile, streams, BUCKET_CELLS);
    let landslides = line_rows(tile, landslides, LANDSLIDE_BUCKET_CELLS);
    rows[0][3] = (rows.len() + streams.len()) as f32;
    rows.reserve_exact(streams.len() + landslides.len());
    rows.extend(streams.into_iter().chain(landslides));
    rows
}

/// A page up to its lines.
pub fn lattice_rows(tile: Window, lattices: &[(Window, [&Plane; 4])]) -> Vec<Row> {
    let cells: usize = lattices.iter().map(|(window, _)| window.cells()).sum();
    let mut rows = Vec::with_capacity(1 + lattices.len() + cells);
    rows.resize(1 + lattices.len(), [0.0; 4]);
    for (index, (window, planes)) in lattices.iter().enumerate() {
        assert!(planes.iter().all(|plane| plane.window == planes[0].window));
        let first_centre = Point::centre_of(window.start, window.level);
        let Vec2 { x, y } = origin(tile).to(first_centre, METRES);
        rows[1 + index] = [x, y, window.width() as f32, rows.len() as f32];
        for y in window.start.y..window.end.y {
            // They share one window, so a cell is found once for all four.
            let own = planes[0].window;
            let index = |x| own.index_of(IVec2::new(x, y).clamp(own.start, own.end - 1));
            let row = |index| planes.map(|plane| plane[index]);
            rows.extend((window.start.x..window.end.x).map(index).map(row));
        }
    }
    let Vec2 { x, y } = origin(tile).metres().as_vec2();
    rows[0] = [x, y, rows.len() as f32, 0.0];
    rows
}

/// The part of `lines` that reaches `tile`. `shared/page_lines.wgsl` reads it.
pub fn line_rows(tile: Window, lines: &[Vec<LinePoint>], bucket_cells: f32) -> Vec<Row> {
    let cell = tile.level.cell();
    let extent = (tile.end - tile.start).as_vec2() * cell;
    let mut near = Vec::new();
    for line in lines {
        let mut run = Vec::new();
        for [from, to] in line.array_windows() {
            let reach = greater(from.reach, to.reach) + KINK;
            let is_near = (from.position.max(to.position) + reach).cmpgt(Vec2::ZERO).all()
                && (from.position.min(to.position) - reach).cmplt(extent).all();
            match (is_near, run.is_empty()) {
                (true, true) => run.extend([*from, *to]),
                (true, false) => run.push(*to),
                (false, true) => {}
                (false, false) => near.push(std::mem::take(&mut run)),
            }
        }
        near.push(run);
    }
    // The buckets start one further out, for a place that noise has moved off the tile.
    let side = bucket_cells * cell;
    LineTable::new(&near, Vec2::splat(-side), extent + side + KINK, side).rows
}
