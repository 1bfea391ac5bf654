//! Finding the water under the roads, and how far the bridges over it reach.

use orogen_base::error::Result;
use orogen_base::extremes::{greater, lesser};

use crate::network::{Network, StationId};
use crate::{Land, Slopes, VERGE};

/// Metres between the places that are tried for water, and the most between two stations. A stream
/// may be far narrower than the stations are apart.
const SOUNDING: f32 = 0.6;
const MOST_SOUNDINGS: f32 = 32.0;
/// Metres: the highest embankment that a bridge ends on. A higher one would bury the valley.
const HIGHEST_ABUTMENT: f32 = 6.0;

/// Gives each station its site and its water.
pub fn survey(network: &mut Network, land: &dyn Land) -> Result<()> {
    /// Pieces of road that are sounded in one read.
    const BATCH: usize = 8192;
    let positions: Vec<_> = network.stations.iter().map(|station| station.position).collect();
    let sites = land.read(&positions, 0.0)?;
    network.stations.iter_mut().zip(sites).for_each(|(station, site)| station.site = site);

    let pieces: Vec<[StationId; 2]> =
        network.own_lines().flat_map(|(line, _)| line.array_windows().copied()).collect();
    for batch in pieces.chunks(BATCH) {
        let (mut positions, mut owners) = (Vec::new(), Vec::new());
        for piece in batch {
            let [from, to] = piece.map(|id| network[id]);
            let axis = to.position - from.position;
            let edge = 0.5 * from.width * axis.perp().normalize_or_zero();
            let steps = (axis.length() / SOUNDING).ceil().clamp(1.0, MOST_SOUNDINGS);
            for step in 0..=steps as usize {
                let centre = from.position + step as f32 / steps * axis;
                positions.extend([centre - edge, centre, centre + edge]);
            }
            owners.resize(positions.len(), *piece);
        }
        for (site, piece) in land.read(&positions, 0.0)?.into_iter().zip(owners) {
            for id in piece.into_iter().filter(|_| site.is_wet()) {
                let known = network[id].water.unwrap_or(f32::MIN);
                network[id].water = Some(greater(known, site.water_level));
            }
        }
    }
    Ok(())
}

/// Marks the bridges. Each goes on from the water until an embankment is low, and clear of it.
pub fn span(network: &mut Network, slopes: Slopes) {
    let mut from_water = vec![f32::INFINITY; network.stations.len()];
    let wet = (0..from_water.len()).map(StationId).filter(|id| network[*id].water.is_some());
    let mut open: Vec<_> = wet.map(|id| (id, 0.0)).collect();
    while let Some((id, metres)) = open.pop() {
        let station = network[id];
        if metres >= from_water[id.0] || station.is_earlier {
            continue;
        }
        from_water[id.0] = metres;
        network[id].is_bridge = true;
        let fill = greater(0.0, station.level - station.site.ground);
        let toe = 0.5 * station.width + VERGE + lesser(fill, HIGHEST_ABUTMENT) / slopes.fill;
        if metres < toe || fill > HIGHEST_ABUTMENT {
            let onward = |next: &StationId| {
                (*next, metres + station.position.distance(network[*next].position))
            };
            open.extend(network.neighbours(id).iter().map(onward));
        }
    }
}
