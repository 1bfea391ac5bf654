//! From bare valleys to ground: soil on the slopes, sediment on the floors, scree below the cliffs,
//! and streams through it all.

use orogen_base::error::Result;
use orogen_base::grid::{Grid, smoothstep};

use super::alluvium::Load;
use super::channels::{Channels, Surfaces};
use super::routing::route;
use super::sampling::{add_at, broad, cell_at, highest_within};
use super::scree::Rockfall;
use super::soil::Sink;
use super::stems::Stem;
use super::{Forms, Reporter, Site, alluvium, channels, crags, pow_sixteenths, scree, soil, stems};

pub struct Weathered {
    pub surfaces: Surfaces,
    /// From 0 under soil to 1 where the rock is bare.
    pub exposure: Grid,
    /// Metres over which soil rounds the ground.
    pub rounding: Grid,
    pub channels: Channels,
}

/// `carved` is what rivers made of `input`.
pub fn weather(input: &Grid, carved: &Grid, site: &Site, report: Reporter) -> Result<Weathered> {
    let is_outlet = site.outlets(input);
    // Rain has had its say in how deep the valleys are. Here it only tells the larger streams from
    // the smaller.
    let fraction = site.cell.x * site.cell.y / site.geology.rain.mean().max(1.0);
    let runoff = site.geology.rain.map(|rain| rain * fraction);
    let slope = carved.steepness(site.cell.to_array()).blurred([1.0; 2]);
    let wider_slope = soil::wider(&slope, site);
    let exposure = exposure(carved, &slope, site);
    let rounding = soil::rounding(&wider_slope, site)
        .zip(&exposure, |reach, exposure| reach * (1.0 - exposure));
    let loose = exposure.each(|cell| {
        if is_outlet[cell] { 0.0 } else { site.geology.activity[cell] * (1.0 - exposure[cell]) }
    });
    let carved = &soil::evened_downhill(carved, &slope, &loose, site.cell);
    report(0.1)?;

    let (hollows, sinks) = hollows(carved, &rounding, &runoff, &is_outlet, site);
    let reach = rounding.each(|cell| {
        if is_outlet[cell] { 0.0 } else { (rounding[cell] / site.cell.x).clamp(0.35, 24.0) }
    });
    let once = soil::creep(carved, &reach, &sinks, &|done| report(0.2 + 0.1 * done))?;
    // A second time wipes out the ghosts of smothered gullies. The hills first get back what they
    // lost, and more.
    let lost =
        broad(&carved.zip(&once, |carved, once| carved - once), 50.0 * site.scale / site.cell.x);
    let deep = reach.map(|reach| reach * smoothstep(0.35, 1.5, reach));
    let mut bedrock =
        soil::creep(&once.zip(&lost, |once, lost| once + 1.4 * lost), &deep, &sinks, &|done| {
            report(0.3 + 0.1 * done)
        })?;
    if site.forms == Forms::Kept {
        for _ in 0..4 {
            let lost = broad(
                &input.zip(&bedrock, |input, bedrock| input - bedrock),
                0.22 * site.feature / site.cell.x,
            );
            bedrock = bedrock.zip(&lost, |bedrock, lost| bedrock + lost);
        }
    }

    let alluvium = sediment(&bedrock, &hollows, &wider_slope, &exposure, site);
    let bedrock = with_aprons(&bedrock, &alluvium, &rounding, site);
    let scree =
        scree(&bedrock, &alluvium, &exposure, &hollows, site, &|done| report(0.55 + 0.15 * done))?;
    let mut surfaces = Surfaces { bedrock, alluvium, scree };
    surfaces.alluvium = silted_up(&surfaces, &runoff, &is_outlet, site);
    report(0.7)?;
    let channels = channels::find(&surfaces, &hollows, &rounding, &runoff, &is_outlet, site);
    Ok(Weathered { surfaces, exposure, rounding, channels })
}

/// Rock shows where it is steep, sooner on ribs and in hard beds.
fn exposure(ground: &Grid, slope: &Grid, site: &Site) -> Grid {
    let patches = site.noise(420.0 * site.scale, 4, 3);
    let reach = (25.0 * site.scale).max(1.5 * site.cell.x);
    let around = broad(ground, reach / site.cell.x);
    let exposure = slope.each(|cell| {
        let rock = site.geology.rock[cell];
        let hard = site.geology.contrast[cell]
            * site.beds.hardness(ground[cell] + site.geology.bedding[cell], site.cell.x);
        let rib = ((ground[cell] - around[cell]) / reach).clamp(-0.15, 0.4);
        let wear = slope[cell] * (1.0 + 0.25 * patches[cell] + 0.2 * hard) + 0.7 * rib;
        let bare = crags::bare_slope(rock);
        smoothstep(0.0, 0.1, rock) * smoothstep(0.85 * bare, 1.5 * bare + 0.15, wear)
    });
    broad(&exposure, (5.0 * site.scale / site.cell.x).max(0.7))
        .map(|exposure| exposure.clamp(0.0, 1.0))
}

/// The valleys with enough water to carry off the soil that creeps into them.
fn hollows(
    carved: &Grid,
    rounding: &Grid,
    runoff: &Grid,
    is_outlet: &[bool],
    site: &Site,
) -> (Vec<Stem>, Vec<Sink>) {
    let drainage = route(carved, site.cell, is_outlet, site.seed).drainage;
    let area = drainage.accumulate(runoff.clone());
    let source = rounding.map(|reach| 8.0 * site.cell.x * site.cell.y + 5.0 * reach * reach);
    let mut hollows = stems::trace(&drainage, &area, carved, |cell| area[cell] > source[cell]);
    stems::reshape(&mut hollows, |_, stem| stem.smooth(3));
    let sink = |pair: &[stems::Station]| {
        let length = (pair[0].position.distance(pair[1].position) / site.cell.x).min(1.5);
        let middle = pair[0].toward(pair[1], 0.5);
        let grip = length * smoothstep(0.3, 7.0, middle.area / site.at(&source, middle.position));
        Sink { position: middle.position / site.cell, bed: middle.bed, grip }
    };
    let sinks = hollows
        .iter()
        .flat_map(|stem| stem.stations.windows(2))
        .map(sink)
        .filter(|sink| sink.grip > 0.03)
        .collect();
    (hollows, sinks)
}

fn sediment(
    bedrock: &Grid,
    streams: &[Stem],
    wider_slope: &Grid,
    exposure: &Grid,
    site: &Site,
) -> Grid {
    let fan_slope = 0.075 * (wider_slope.mean() / 0.35).min(1.2);
    alluvium::surface(bedrock, site.cell, streams, |station| {
        let at = |grid| site.at(grid, station.position);
        let catchment = site.catchment(station.area).clamp(1e-4, 1e3);
        let amount =
            2.0 * site.scale * at(&site.geology.sediment) * (0.25 + at(wider_slope)).min(1.0);
        let size = pow_sixteenths::<6>(catchment);
        Load {
            depth: 4.5 * amount * (size.min(2.5) - 0.5),
            slope: fan_slope / pow_sixteenths::<5>(catchment),
            most: 20.0 * amount * (size - 0.17 - 0.3 * at(exposure)).min(1.0),
        }
    })
}

/// The alluvium, once sediment has filled the valley behind each fan or cone that dams a river.
fn silted_up(surfaces: &Surfaces, runoff: &Grid, is_outlet: &[bool], site: &Site) -> Grid {
    /// Square kilometres.
    const SMALLEST_RIVER: f32 = 0.5;
    let top = surfaces.top();
    let drainage = route(&top, site.cell, is_outlet, site.seed).drainage;
    let area = drainage.accumulate(runoff.clone());
    // It slopes a little, but must not climb without end across a plain.
    let full = drainage
        .flooded(&top, 3e-4)
        .zip(&drainage.flooded(&top, 0.0), |sloping, level| sloping.min(level + 0.6 * site.scale));
    let mut silt = Grid::filled(top.size(), f32::MIN);
    for (cell, receiver) in drainage.links().rev() {
        if full[cell] > top[cell]
            && (silt[receiver] > f32::MIN || site.catchment(area[cell]) > SMALLEST_RIVER)
        {
            silt.values[cell] = full[cell] - 0.3 * site.scale;
        }
    }
    surfaces.alluvium.zip(&highest_within(&silt, 2), f32::max)
}

/// Soil that creeps onto a plain stays there, as an apron at the foot of the slope.
fn with_aprons(bedrock: &Grid, alluvium: &Grid, rounding: &Grid, site: &Site) -> Grid {
    let fill = alluvium.zip(bedrock, |top, rock| (top - rock).clamp(0.0, 4.0 * site.scale));
    let apron = broad(&fill, 7.0 * site.scale / site.cell.x);
    let uneven = site.noise(90.0 * site.scale, 2, 7);
    bedrock.each(|cell| {
        let fraction = (0.6 + 0.6 * uneven[cell]).clamp(0.0, 0.9)
            * smoothstep(0.0, 6.0 * site.scale, rounding[cell]);
        bedrock[cell] + fraction * apron[cell]
    })
}

fn scree(
    bedrock: &Grid,
    alluvium: &Grid,
    exposure: &Grid,
    streams: &[Stem],
    site: &Site,
    report: Reporter,
) -> Result<Grid> {
    /// 34°.
    const REPOSE: f32 = 0.68;
    // Scree is smooth, so a coarser grid will do.
    let stride = (7.0 * site.scale / site.cell.x).max(2.0);
    let size = site.size().map(|side| (((side - 1) as f32 / stride) as usize).max(3) + 1);
    let cell = cell_at(size, site.size(), site.cell);
    let mut washed = Grid::filled(size, 0.0);
    for station in streams.iter().flat_map(|stem| &stem.stations) {
        add_at(
            &mut washed,
            station.position / cell,
            2.0 * smoothstep(0.2, 0.8, site.catchment(station.area)) / stride,
        );
    }
    let shed = exposure.zip(&site.geology.sediment, |exposure, sediment| {
        12.0 * site.scale * sediment * (exposure - 0.5).max(0.0)
    });
    let ground = bedrock.zip(alluvium, f32::max).resampled(size);
    let fall = Rockfall {
        shed: &shed.resampled(size).map(|shed| if shed > 0.05 * site.scale { shed } else { 0.0 }),
        repose: &Grid::filled(size, REPOSE),
        washed: &washed.map(|fraction| fraction.min(1.0)),
        seed: site.seed,
    };
    let depth = scree::heap(&ground, cell, &fall, report)?;
    Ok(scree::surface(&ground, &depth, cell, fall.repose, site.size()))
}
