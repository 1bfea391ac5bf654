//! The height of the water along the rivers. It keeps to the valley's floor where it can, and never
//! rises downstream.

use orogen_base::extremes::{greater, lesser};

use super::source::Site;
use super::tuning::{
    EASING_LINKS, FREEBOARD, HANGING_SLOPE, HEEDED_LINKS, SETTLING_LINKS, depth_at,
};
use crate::streams::{Streams, Vertex};

/// For the whole world at once: the water cuts through whatever is in its way.
pub fn solved(streams: &Streams, sites: &[Site]) -> Vec<f32> {
    let standing = standing(streams, sites);
    let mut levels = wanted(streams, sites, &standing);
    let order = streams.upstream_first();
    for index in &order {
        levels[*index] = greater(levels[*index], standing[*index]);
        if let Some(next) = streams.next_of(*index) {
            levels[next] = lesser(levels[next], levels[*index]);
        }
    }
    back_up(streams, &order, &mut levels);
    levels
}

/// From `inherited`, whose beds are the levels of the water on the level above. Each pass reads
/// one link further, and no link ever comes to rise.
pub fn refined(streams: &Streams, sites: &[Site], inherited: &Streams) -> Vec<f32> {
    let wanted = wanted(streams, sites, &standing(streams, sites));
    let start = |(vertex, wanted): (&Vertex, &f32)| {
        inherited.find(vertex.id).map_or(*wanted, |vertex| vertex.bed)
    };
    let mut levels: Vec<_> = streams.vertices().iter().zip(&wanted).map(start).collect();
    back_up(streams, &streams.upstream_first(), &mut levels);

    let [lowering, raising] = SETTLING_LINKS;
    for _ in 0..lowering {
        let before = levels.clone();
        for (index, level) in levels.iter_mut().enumerate() {
            let lowest = streams.next_of(index).map_or(f32::MIN, |next| before[next]);
            *level = lesser(*level, greater(lowest, wanted[index]));
        }
    }
    for _ in 0..raising {
        let mut highest = wanted.clone();
        for link in streams.links() {
            let [upper, lower] = link.indices;
            highest[lower] = lesser(highest[lower], levels[upper]);
        }
        for (level, highest) in levels.iter_mut().zip(highest) {
            *level = greater(*level, highest);
        }
    }
    levels
}

/// Raises the water wherever it is below that downstream.
fn back_up(streams: &Streams, upstream_first: &[usize], levels: &mut [f32]) {
    for index in upstream_first.iter().rev() {
        if let Some(next) = streams.next_of(*index) {
            levels[*index] = greater(levels[*index], levels[next]);
        }
    }
}

/// A river is at a lake's level for a few links before it, and falls only once it has left it.
fn standing(streams: &Streams, sites: &[Site]) -> Vec<f32> {
    let mut levels: Vec<_> = sites.iter().map(|site| site.standing).collect();
    streams.carry(&mut levels, 1, greater);
    streams.carry_upstream(&mut levels, HEEDED_LINKS, |own, below, _| greater(own, below));
    levels
}

/// Where the water would be if it could rise.
fn wanted(streams: &Streams, sites: &[Site], standing: &[f32]) -> Vec<f32> {
    let freeboard = |(vertex, site): (&Vertex, &Site)| {
        depth_at(site.depth, vertex.area) * (FREEBOARD[0] + FREEBOARD[1] * site.terraces)
    };
    let mut sunk: Vec<_> = streams.vertices().iter().zip(sites).map(freeboard).collect();
    streams.carry_upstream(&mut sunk, EASING_LINKS, |own, below, metres| {
        greater(own, below - HANGING_SLOPE * metres)
    });
    let own = |(site, sunk): (&Site, f32)| greater(site.standing, site.floor - sunk);
    let mut levels: Vec<_> = sites.iter().zip(sunk).map(own).collect();
    streams.carry(&mut levels, HEEDED_LINKS, lesser);
    levels.iter().zip(standing).map(|(level, standing)| greater(*level, *standing)).collect()
}
