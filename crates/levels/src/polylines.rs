//! The streams of a whole map as lines for export.

use glam::DVec2;
use orogen_base::error::Result;
use orogen_base::polyline::{self, Polyline};

use crate::pyramid::Layout;
use crate::streams::{Streams, Vertex};
use crate::window::{Point, Window};

/// Tiles that are read together.
const BATCH_TILES: usize = 16;

/// Says whether any of a box is wanted, given its north-west and its south-east corner in metres.
pub type Coverage<'a> = &'a dyn Fn([DVec2; 2]) -> bool;

/// Which level the lines are taken from.
#[derive(Clone, Copy)]
pub enum Fineness {
    /// One that takes seconds to make.
    Quick,
    /// The finest whose lines are sure to fit in memory.
    Full,
}

impl Fineness {
    /// Across the map.
    fn most_cells(self) -> f64 {
        match self {
            Self::Quick => 2048.0,
            Self::Full => 16_384.0,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Traced {
    /// Its `bed` is the height of the line.
    pub vertex: Vertex,
    /// Metres.
    pub width: f32,
    pub is_at_sea: bool,
}

/// `within` gives the vertices in some tiles.
pub fn of_map(
    layout: Layout,
    fineness: Fineness,
    wanted: Coverage,
    mut within: impl FnMut(&[Window]) -> Result<Vec<Traced>>,
) -> Result<Vec<Polyline>> {
    let level = layout.finest_with(fineness.most_cells());
    let mut traced = Vec::new();
    let mut pages = layout.pages_over(layout.extent(level));
    pages.retain(|page| {
        wanted([page.start, page.end].map(|own| Point::corner_of(own, level).metres()))
    });
    for tiles in pages.chunks(BATCH_TILES) {
        traced.extend(within(tiles)?);
    }
    traced.sort_by_key(|own| own.vertex.id);
    Ok(joined(&traced, layout.map))
}

/// `traced` is in the order of its ids.
fn joined(traced: &[Traced], map: [DVec2; 2]) -> Vec<Polyline> {
    let streams = Streams::new(traced.iter().map(|own| own.vertex).collect());
    // A river that crosses a bay carries on beyond it.
    let mut has_ended = vec![false; traced.len()];
    for index in streams.upstream_first().into_iter().rev() {
        has_ended[index] =
            traced[index].is_at_sea && streams.next_of(index).is_none_or(|next| has_ended[next]);
    }
    let position = |index: usize| traced[index].vertex.position.metres();
    let on_map = |index: usize| position(index).clamp(map[0], map[1]);
    let is_shown = |index: usize| !has_ended[index] && on_map(index) == position(index);

    let mut runs = Vec::<Vec<usize>>::new();
    for stem in streams.stems() {
        let mut is_running = false;
        for [from, to] in stem.array_windows().copied() {
            match runs.last_mut() {
                _ if !is_shown(from) && !is_shown(to) => {}
                Some(run) if is_running => run.push(to),
                _ => runs.push(vec![from, to]),
            }
            is_running = is_shown(to);
        }
    }
    let mut run_through = vec![None; traced.len()];
    for (number, run) in runs.iter().enumerate() {
        run[..run.len() - 1].iter().for_each(|index| run_through[*index] = Some(number));
    }
    let polyline = |run: &Vec<usize>| {
        let vertex = |step: usize| {
            // Only an end can be off the map. It moves along its link, to the edge.
            let inner = run[if step == 0 { 1 } else { step - 1 }];
            let [inner_bed, bed] = [inner, run[step]].map(|index| traced[index].vertex.bed);
            let way = position(run[step]) - position(inner);
            let beyond = (position(run[step]) - on_map(run[step])).abs();
            let back = (beyond / way.abs().max(DVec2::splat(1e-9))).max_element().min(1.0);
            polyline::Vertex {
                position: (position(run[step]) - back * way).clamp(map[0], map[1]).as_vec2(),
                level: (f64::from(bed) + back * f64::from(inner_bed - bed)) as f32,
                // A tributary keeps its own width up to the river that it joins.
                width: traced[run[step.min(run.len() - 2)]].width,
            }
        };
        let mouth = run[run.len() - 1];
        Polyline {
            vertices: (0..run.len()).map(vertex).collect(),
            joins: run_through[mouth].filter(|_| is_shown(mouth)),
            footings: Vec::new(),
        }
    };
    runs.iter().map(polyline).collect()
}
