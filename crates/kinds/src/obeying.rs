//! What Erode takes from a map: the wishes that it obeys, and the settings of its regions.

use glam::Vec2;
use orogen_base::error::Result;
use orogen_base::values::Setting;
use orogen_drawing::{Design, Heights, Region};
use orogen_levels::{FINEST, Layout, LockedStream, Plane, Tableland, Window, Wishes, lattice};
use orogen_nodes::{Job, LastingInput};

#[derive(Default)]
pub struct Obeyed {
    pub wishes: Option<Wishes>,
    regions: Vec<Region>,
}

impl Obeyed {
    /// Heights that were not drawn are taken from `ground`.
    pub fn new(
        job: &Job,
        mut design: Design,
        mut locked: Vec<LockedStream>,
        ground: &dyn LastingInput,
        layout: &Layout,
    ) -> Result<Self> {
        LockedStream::lend_heights(&mut locked, &mut design);
        let read = |places: &[Vec2]| {
            let places: Vec<_> = places.iter().map(|place| place.to_array()).collect();
            let cell = FINEST.cell().max(design.size.max_element() / 1024.0);
            ground.read_at(&places, cell, job.progress)
        };
        let heights = Heights::on(&design, &read, &|_, _, _| {})?;
        Ok(Self {
            regions: design.regions.clone(),
            wishes: Wishes::new(design, heights, locked, layout.top),
        })
    }

    /// Its regions on a window, each with its weight there.
    pub fn regions(&self, window: Window) -> Regions<'_> {
        let weights = |own| Some((own, Region::weights(own, &lattice(window))?));
        Regions(self.regions.iter().filter_map(weights).collect())
    }
}

pub struct Regions<'a>(Vec<(&'a Region, Vec<f32>)>);

impl Regions<'_> {
    /// `plane`, but for where a region has a setting of its own. A later region lies over an
    /// earlier one.
    pub fn over(&self, mut plane: Plane, setting: Setting) -> Plane {
        for (region, weights) in &self.0 {
            let Some(own) = region.setting(setting) else { continue };
            let cells = plane.values.iter_mut().zip(weights);
            cells.for_each(|(value, weight)| *value += weight * (own - *value));
        }
        plane
    }

    pub fn tableland(&self, window: Window) -> Option<Tableland> {
        let [base, _] = self.0.iter().find_map(|(region, _)| region.table)?;
        let [mut weight, base, mut top] = [0.0, base, base].map(|own| Plane::filled(window, own));
        for (region, weights) in &self.0 {
            for (index, own) in weights.iter().enumerate().filter(|(_, own)| **own > 0.0) {
                weight[index] += own * (f32::from(region.table.is_some()) - weight[index]);
                top[index] = region.table.map_or(top[index], |[_, top]| top);
            }
        }
        Some(Tableland { weight, base, top })
    }
}
