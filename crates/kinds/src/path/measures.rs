//! A Path's grid and table.

use glam::{Vec2, Vec4};
use orogen_base::extremes::lesser;
use orogen_base::grid::{Grid, Window};
use orogen_base::polyline::Polyline;
use orogen_land::landscape::line_table::LinePoint;
use orogen_land::landscape::path_field::{self, measured, thinned};
use orogen_nodes::{Job, NOWHERE, Table, channels};

use crate::roadworks::line_table;

channels! {
    pub struct PathChannels {
        height: Grid,
        along: Grid,
        width: Grid,
        grade: Grid,
        distance: Grid,
    }
}

/// Metres that a thinned line may stray from a path.
pub fn tolerance(path: &Polyline) -> f32 {
    0.005 * path.vertices.iter().map(|vertex| vertex.width).fold(f32::MAX, lesser).max(2.0)
}

/// As `nodes/path.wgsl` reads them. The `built` lines are those that it exports.
pub fn prepared(
    polyline: Option<&Polyline>,
    earthworks: &[Vec<LinePoint>],
    built: &[Polyline],
    job: &Job,
) -> (PathChannels, Table) {
    /// The measures are smooth but for close to the path, where its lines take over for this many
    /// cells.
    const NEAR_CELLS: f32 = 3.0;
    const SAMPLES: u32 = 257;
    let grid = Window::whole(job.world.grid_size(SAMPLES));
    let size = grid.size.map(|side| side as usize);
    let cell = Vec2::from(job.cell(grid));
    let radius = NEAR_CELLS * cell.max_element();
    let mut measures = Vec::new();
    let mut field = vec![(Vec4::ZERO, NOWHERE as f32); size[0] * size[1]];
    if let Some(polyline) = polyline {
        let close = tolerance(polyline);
        measures = thinned(&measured(polyline, radius), close, [1.0, 1.0, close, 1.0, close, 1.0]);
        field = path_field::field(
            &thinned(&measures, 0.03 * cell.x, [1.0, 1.0, 0.01 * cell.x, 1.0, 0.03 * cell.x, 5.0]),
            size,
            cell,
        );
    }
    let layer = |read: fn(&(Vec4, f32)) -> f32| Grid {
        width: size[0],
        height: size[1],
        values: field.iter().map(read).collect(),
    };
    let layers = PathChannels {
        height: layer(|own| own.0.x),
        along: layer(|own| own.0.y),
        width: layer(|own| own.0.z),
        grade: layer(|own| own.0.w),
        distance: layer(|own| own.1),
    };

    let [measures, banks] = [&[measures], earthworks].map(|lines| line_table(lines, job));
    let head = [1.0, 1.0 + measures.rows.len() as f32, radius, f32::from(polyline.is_some())];
    let table = Table {
        earlier: None,
        work: measures.work + banks.work,
        rows: [vec![head], measures.rows, banks.rows].concat(),
    };
    (layers, table.with_polylines(built))
}
