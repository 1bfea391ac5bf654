//! The heights of a design's rivers, lakes and plateaus, on some ground.

use glam::Vec2;
use orogen_base::error::Result;
use orogen_base::extremes::{greater, lesser};
use orogen_base::values::Setting;

use crate::design::{Design, Flat};
use crate::rivers::{Outlet, River};

/// The least slope of a river outside a lake.
const LEAST_SLOPE: f32 = 0.0005;
/// Places along an edge at which its ground is read.
const EDGE_PLACES: f32 = 64.0;

/// All in metres, and in the design's order.
#[derive(Clone, Default)]
pub struct Heights {
    /// For each station. It never rises downstream.
    pub beds: Vec<Vec<f32>>,
    pub lakes: Vec<f32>,
    pub plateaus: Vec<f32>,
}

impl Heights {
    /// What was not given follows the ground. `wanted` may reshape the ground along each river,
    /// knowing the height of its mouth.
    pub fn on(
        design: &Design,
        ground: &dyn Fn(&[Vec2]) -> Result<Vec<f32>>,
        wanted: &dyn Fn(&River, &mut [f32], f32),
    ) -> Result<Self> {
        let level = |flat: &Flat, rank: f32| -> Result<f32> {
            if let Some(height) = flat.shape.setting(Setting::Height) {
                return Ok(height);
            }
            let [low, high] = flat.outline.bounds;
            let spacing = 2.0 * (high - low).element_sum() / EDGE_PLACES;
            let mut edge = ground(&flat.outline.stations(spacing).collect::<Vec<_>>())?;
            edge.sort_by(f32::total_cmp);
            Ok(edge.get((rank * edge.len() as f32) as usize).copied().unwrap_or(design.sea_level))
        };
        let levels = |flats: &[Flat], rank| -> Result<Vec<_>> {
            let above_sea = |own| greater(own, design.lowest_land());
            flats.iter().map(|flat| level(flat, rank).map(above_sea)).collect()
        };
        let mut heights = Self {
            beds: Vec::new(),
            lakes: levels(&design.lakes, 0.1)?,
            plateaus: levels(&design.plateaus, 0.6)?,
        };
        for river in &design.rivers {
            let mut ground = ground(&river.line.stations)?;
            let lowest = ground.iter().copied().fold(f32::MAX, lesser);
            let mouth = match river.outlet {
                Outlet::Sea if design.is_land(river.line.ends()[1]) => {
                    let given = river.given.iter().map(|(_, height)| *height).fold(lowest, lesser);
                    greater(given, design.lowest_land())
                }
                Outlet::Sea | Outlet::Onward => design.sea_level,
                Outlet::Lake(index) => heights.lakes[index],
                Outlet::River { index, along } => {
                    design.rivers[index].line.value_at(&heights.beds[index], along)
                }
            };
            wanted(river, &mut ground, mouth);
            let bed = heights.bed(design, river, ground, mouth);
            heights.beds.push(bed);
        }
        Ok(heights)
    }

    /// Where what is given would have it rise, the lower reach wins, and a lake rises with it.
    fn bed(
        &mut self,
        design: &Design,
        river: &River,
        mut wanted: Vec<f32>,
        mouth: f32,
    ) -> Vec<f32> {
        let line = &river.line;
        let last = line.stations.len() - 1;
        let lake_at =
            |place: &Vec2| design.lakes.iter().position(|own| own.outline.contains(*place));
        let lakes: Vec<_> = line.stations.iter().map(lake_at).collect();
        let at_sea =
            line.stations.iter().rev().take_while(|place| !design.is_land(**place)).count();
        let given: Vec<_> = river
            .given
            .iter()
            .map(|(along, height)| (line.station_near(*along), *height))
            .collect();
        let in_lakes =
            lakes.iter().enumerate().filter_map(|(index, own)| Some((index, self.lakes[(*own)?])));
        let known =
            given.iter().copied().chain(in_lakes).map(|(index, own)| (index, own - wanted[index]));
        let mut lacks: Vec<_> = known.chain([(last, 0.0)]).collect();
        lacks.sort_by_key(|(index, _)| *index);
        wanted
            .iter_mut()
            .zip(interpolated(&line.along, &lacks))
            .for_each(|(own, lack)| *own += lack);

        let least_fall = |index: usize| {
            let is_still = lakes[index].is_some() || index + at_sea > last;
            let drops =
                river.waterfalls.iter().filter(|fall| fall.lip == index).map(|fall| fall.drop);
            let run = line.along[index + 1] - line.along[index];
            if is_still { 0.0 } else { LEAST_SLOPE * run + drops.sum::<f32>() }
        };
        let mut pins = vec![None; last + 1];
        given.iter().for_each(|(index, height)| pins[*index] = Some(*height));
        let mut floors = vec![mouth; last + 1];
        for index in (0..last).rev() {
            let least = floors[index + 1] + least_fall(index);
            if let Some(lake) = lakes[index] {
                self.lakes[lake] = greater(self.lakes[lake], least);
                pins[index] = Some(self.lakes[lake]);
            }
            floors[index] = greater(least, pins[index].unwrap_or(least));
        }
        let mut highest = f32::MAX;
        let height = |index: usize| {
            let is_held = pins[index].is_some() || index == last || index + at_sea > last;
            let own = if is_held {
                floors[index]
            } else {
                greater(floors[index], lesser(highest, wanted[index]))
            };
            highest = if index < last { own - least_fall(index) } else { own };
            own
        };
        (0..=last).map(height).collect()
    }
}

impl Design {
    /// Metres. Only a coast puts a limit on it.
    fn lowest_land(&self) -> f32 {
        if self.coasts.is_empty() { f32::MIN } else { self.sea_level + 1.0 }
    }
}

/// A value for each of `along`, on straight lines between those that are `known` by their index,
/// and level beyond them. At least one is known, and they are in order.
pub fn interpolated(along: &[f32], known: &[(usize, f32)]) -> Vec<f32> {
    let value = |index: usize| {
        let next = known.partition_point(|(own, _)| *own <= index);
        let [(from, low), (to, high)] =
            [known[next.saturating_sub(1)], known[next.min(known.len() - 1)]];
        let span = along[to] - along[from];
        if span > 0.0 { low + (along[index] - along[from]) / span * (high - low) } else { low }
    };
    (0..along.len()).map(value).collect()
}
