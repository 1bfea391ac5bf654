//! What weathered ground is like, for a shader and for texturing.

use orogen_base::grid::{Grid, smoothstep};

use super::sampling::broad;
use super::weathering::Weathered;
use super::{Forms, Site, pow_sixteenths};

impl Weathered {
    /// From 0 to 1: how rugged the bedrock is. It changes slowly, since it scales tall crags, and
    /// it keeps them out of the streams.
    pub fn ruggedness(&self, site: &Site) -> Grid {
        let reach = (20.0 * site.scale / site.cell.x).max(1.0);
        let streams = broad(
            &self.channels.area.map(|area| smoothstep(0.05, 0.3, site.catchment(area))),
            reach,
        );
        // Low hills whose form is to be kept have no room for tall crags.
        let [lowest, highest] = self.surfaces.bedrock.range();
        let room = if site.forms == Forms::Kept {
            ((highest - lowest) / (500.0 * site.scale)).min(1.0)
        } else {
            1.0
        };
        broad(&self.exposure, 1.5 * reach).zip(&streams, |exposure, streams| {
            room * (2.0 * exposure - 0.01).clamp(0.0, 1.0)
                * (1.0 - 2.0 * reach * streams).clamp(0.0, 1.0)
        })
    }

    /// From 0 to 1: how near a stream is, the larger ones from further off.
    pub fn streamside(&self, site: &Site) -> Grid {
        let reach = (5.0 * site.scale / site.cell.x).max(1.2);
        let streams =
            self.channels.area.map(|area| smoothstep(0.0, 0.25, site.catchment(area).sqrt()));
        broad(&streams, reach).map(|fraction| (2.0 * reach * fraction).clamp(0.0, 1.0))
    }

    /// From 0 on the ridges to 1 in the main rivers.
    pub fn flow(&self, site: &Site) -> Grid {
        let cells =
            self.channels.area.blurred([0.7; 2]).map(|area| area / (site.cell.x * site.cell.y));
        // The sixteenth root is near enough to a logarithm.
        let [least, most] =
            [3.0, (cells.values.len() as f32 / 50.0).max(4.0)].map(pow_sixteenths::<1>);
        cells.map(|cells| {
            ((pow_sixteenths::<1>(cells.max(1.0)) - least) / (most - least)).clamp(0.0, 1.0)
        })
    }

    /// From 0 to 1. Ground is wet where much water comes and it is too gentle to drain (Beven and
    /// Kirkby 1979).
    pub fn wetness(&self, site: &Site) -> Grid {
        let reach = (8.0 * site.scale / site.cell.x).max(1.0);
        let inflow = broad(&self.channels.area.map(|area| area / site.cell.x), reach);
        let slope = broad(&self.surfaces.top().steepness(site.cell.to_array()), 0.5 * reach);
        let length = site.scale.max(site.cell.x / 8.0);
        inflow.zip(&slope, |inflow, slope| {
            smoothstep(
                2.5,
                12.0,
                pow_sixteenths::<4>((inflow / length / (slope.max(0.0) + 0.02)).max(0.0)),
            )
        })
    }

    /// Metres. It is deep in hollows and thin on crests.
    pub fn soil_depth(&self, site: &Site) -> Grid {
        let reach = (15.0 * site.scale).max(1.5 * site.cell.x);
        let bedrock = &self.surfaces.bedrock;
        let around = broad(bedrock, reach / site.cell.x);
        bedrock.each(|cell| {
            let hollow = (12.0 * (around[cell] - bedrock[cell]) / reach).clamp(-0.6, 1.5);
            0.08 * self.rounding[cell] / site.scale * (1.0 + hollow)
        })
    }

    /// From 0 to 1: how much of `input` was cut away.
    pub fn wear(&self, input: &Grid) -> Grid {
        let cut = input.zip(&self.surfaces.bedrock, |before, after| (before - after).max(0.0));
        let usual = (2.0 * cut.mean()).max(1e-20);
        cut.map(|cut| cut / (cut + usual))
    }
}
