//! Ice widens valleys into troughs, and their heads into cirques. Where two of those meet, an arête
//! is left.

use glam::{Vec2, vec2};
use orogen_base::error::Result;
use orogen_base::extremes::lesser;
use orogen_base::grid::{Grid, smoothstep};
use rayon::prelude::*;

use super::routing::route;
use super::sampling::broad;
use super::stems::Stem;
use super::{Reporter, noise, pow_sixteenths, stems};

pub struct Glaciation {
    /// Snow gathers above this height, and ice melts below it.
    pub snow_line: Grid,
    /// Metres across the trough of a glacier that is fed by a tenth of the map.
    pub width: f32,
    /// Metres that it lowers its valley by.
    pub depth: Grid,
    pub seed: u32,
}

pub struct Glaciated {
    pub ground: Grid,
    /// Metres of ice that lay here.
    pub ice: Grid,
}

/// The hollow that a glacier leaves around one point of its course.
struct Bowl {
    centre: Vec2,
    floor: f32,
    half_width: f32,
}

/// How far a bowl's walls go, in half widths.
const REACH: f32 = 3.0;
/// How far the ice's edge is above the floor, likewise.
const RIM: f32 = 0.38;

pub fn carve(
    ground: &Grid,
    cell: Vec2,
    glaciation: &Glaciation,
    report: Reporter,
) -> Result<Glaciated> {
    let width = glaciation.width;
    // Ice rides over small ridges that would turn a stream.
    let bed = broad(ground, 0.04 * width / cell.x);
    // In tenths of the map.
    let least_flux = 0.6 * width * width / (ground.values.len() as f32 * cell.x * cell.y);
    let glaciers = glaciers(&bed, cell, glaciation, least_flux);
    let bowls: Vec<_> = glaciers
        .iter()
        .zip(0..)
        .flat_map(|(glacier, number)| bowls(glacier, number, cell, glaciation, least_flux))
        .collect();
    report(0.3)?;

    let ragged = noise::field(ground.size(), cell, 0.5 * width, 3, glaciation.seed);
    let mut carved = ground.clone();
    let mut ice_top = Grid::filled(ground.size(), f32::MIN);
    let rows =
        carved.values.par_chunks_mut(ground.width).zip(ice_top.values.par_chunks_mut(ground.width));
    rows.enumerate().for_each(|(y, (carved, ice_top))| {
        for Bowl { centre, floor, half_width } in &bowls {
            let south = y as f32 * cell.y - centre.y;
            let rim = RIM * half_width;
            let chord = (REACH * REACH * half_width * half_width - south * south).max(0.0).sqrt();
            for x in ((centre.x - chord) / cell.x).ceil() as usize
                ..(((centre.x + chord) / cell.x).ceil() as usize).min(ground.width)
            {
                let index = y * ground.width + x;
                let distance = vec2(x as f32 * cell.x - centre.x, south).length() / half_width;
                let out = distance * (1.0 + 0.2 * ragged[index]);
                // A parabola, which goes on as a straight wall. Half of the ground's own ribs and
                // gullies survive.
                let wall = floor
                    + rim * if out < 1.4 { out * out } else { 2.8 * out - 1.96 }
                    + 0.5 * (ground[index] - bed[index]);
                let cut =
                    (ground[index] - wall).max(0.0) * (1.0 - smoothstep(2.0, REACH, distance));
                carved[x] = carved[x].min(ground[index] - cut);
                ice_top[x] = ice_top[x].max(if out < 1.3 { floor + rim } else { f32::MIN });
            }
        }
    });
    report(0.9)?;
    // What lay under the ice is ground smooth.
    let ice = broad(
        &ice_top.zip(&carved, |top, ground| (top - ground).clamp(0.0, 0.3 * width)),
        0.04 * width / cell.x,
    )
    .map(|ice| ice.max(0.0));
    let smooth = broad(&carved, 0.02 * width / cell.x);
    let ground = carved.each(|index| {
        carved[index] + smoothstep(0.0, 0.06 * width, ice[index]) * (smooth[index] - carved[index])
    });
    Ok(Glaciated { ground, ice })
}

/// Their stations' areas are the flux of ice.
fn glaciers(bed: &Grid, cell: Vec2, glaciation: &Glaciation, least_flux: f32) -> Vec<Stem> {
    let drainage = route(bed, cell, &vec![false; bed.values.len()], glaciation.seed).drainage;
    let [lowest, highest] = bed.range();
    let span = 0.15 * (highest - lowest).max(1e-6);
    let fraction = 10.0 / bed.values.len() as f32;
    let mut flux = bed
        .zip(&glaciation.snow_line, |bed, line| fraction * ((bed - line) / span).clamp(-0.3, 1.0));
    for (index, receiver) in drainage.links() {
        flux.values[index] = flux[index].max(0.0);
        flux.values[receiver] += flux[index];
    }
    let half_full = drainage.flooded(bed, 0.0).zip(bed, |full, bed| 0.5 * (full + bed));
    let mut glaciers = stems::trace(&drainage, &flux, &half_full, |index| flux[index] > least_flux);
    stems::reshape(&mut glaciers, |_, glacier| {
        glacier.respace(|_| (0.06 * glaciation.width).max(cell.x));
        glacier.smooth(12);
    });
    glaciers
}

fn bowls(
    glacier: &Stem,
    number: u32,
    cell: Vec2,
    glaciation: &Glaciation,
    least_flux: f32,
) -> Vec<Bowl> {
    /// Stations from its head to where a cirque opens into its valley.
    const CIRQUE: f32 = 16.0;
    let mut floor = f32::INFINITY;
    let bowl = |(index, station): (usize, &stems::Station)| {
        let size = pow_sixteenths::<4>(station.area.clamp(0.0, 4.0));
        let steps = 1.0 + 0.5 * noise::along(index as f32 / 14.0, glaciation.seed ^ number);
        // A cirque is dug deepest at its head, so its floor is nearly level.
        let head = 1.0 - smoothstep(0.0, CIRQUE, index as f32);
        let tongue = smoothstep(0.0, 2.0 * least_flux, station.area + least_flux * head);
        let depth = glaciation.depth.linear_at(station.position, cell);
        floor = lesser(floor, station.bed - depth * tongue * (size * steps + 0.8 * head));
        Bowl {
            centre: station.position,
            floor,
            half_width: 0.5 * glaciation.width * tongue * size.max(0.35),
        }
    };
    glacier.stations.iter().enumerate().map(bowl).filter(|bowl| bowl.half_width > cell.x).collect()
}
