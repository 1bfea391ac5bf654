//! Where streams and gullies run over the finished ground.

use orogen_base::grid::{Grid, smoothstep};
use rayon::prelude::*;

use super::line_table::LinePoint;
use super::meander::Meandering;
use super::noise::reseeded;
use super::routing::route;
use super::sampling::add_at;
use super::sections::Surveyor;
use super::stems::{Station, Stem};
use super::{Site, pow_sixteenths, stems};

/// The ground is the highest of these. Each goes on beneath the others, so that they meet in sharp
/// lines.
pub struct Surfaces {
    pub bedrock: Grid,
    pub alluvium: Grid,
    pub scree: Grid,
}

impl Surfaces {
    pub fn top(&self) -> Grid {
        self.bedrock.each(|cell| self.bedrock[cell].max(self.alluvium[cell]).max(self.scree[cell]))
    }
}

pub struct Channels {
    /// As `streams_at` in `nodes/weathered.wgsl` reads them.
    pub lines: Vec<Vec<LinePoint>>,
    /// Square metres that drain through each cell.
    pub area: Grid,
}

/// `hollows` are where streams ran before sediment and scree were laid. `runoff` is each cell's
/// fraction of the area.
pub fn find(
    surfaces: &Surfaces,
    hollows: &[Stem],
    rounding: &Grid,
    runoff: &Grid,
    is_outlet: &[bool],
    site: &Site,
) -> Channels {
    let top = surfaces.top();
    let drainage = route(&guide(&top, hollows, site), site.cell, is_outlet, !site.seed).drainage;
    let area = drainage.accumulate(runoff.clone());

    let gullied =
        site.noise(300.0 * site.scale, 3, 5).zip(&site.geology.gullies, |patch, wanted| {
            smoothstep(0.6, 1.2, 0.6 * patch + 1.35 * wanted) * smoothstep(0.0, 0.1, wanted)
        });
    let step = site.line_step();
    let source = rounding.each(|cell| {
        let reach = rounding[cell] * (1.0 - 0.8 * gullied[cell]);
        let [silt, scree] = [&surfaces.alluvium, &surfaces.scree]
            .map(|cover| smoothstep(0.0, site.scale, cover[cell] - surfaces.bedrock[cell]));
        2.5 * step * step
            + 12.0 * reach * reach
            + (100.0 + 3e4 * silt + 6e3 * scree) * site.scale * site.scale
    });
    let mut stems = stems::trace(&drainage, &area, &top, |cell| area[cell] > source[cell]);
    stems::reshape(&mut stems, |_, stem| stem.smooth(2));

    // A gully goes on down to the stream, whatever ground it crosses.
    let gullied_area = drainage.accumulate(gullied.zip(runoff, |gullied, runoff| gullied * runoff));
    let gullied = gullied_area
        .zip(&area, |gullied, area| (gullied / area.max(1e-20)).sqrt())
        .blurred([1.0; 2]);
    let surveyor = Surveyor { surfaces, site, rounding, source: &source, gullied: &gullied };
    let terraces = meander(&mut stems, &surveyor);
    let mut lines: Vec<_> = stems
        .par_iter()
        .enumerate()
        .map(|(index, stem)| surveyor.bed(stem, index as u32))
        .collect();
    lines.extend(terraces);
    Channels { lines, area }
}

/// The ground as water finds it. A stream keeps its course unless a fan or a cone has buried that
/// deeper than it can cut. Elsewhere, lumps too low to see turn water aside, so that rills gather
/// rather than run in parallel.
fn guide(top: &Grid, hollows: &[Stem], site: &Site) -> Grid {
    let mut old_beds = Grid::filled(site.size(), 0.0);
    for station in hollows.iter().flat_map(|stem| &stem.stations) {
        add_at(
            &mut old_beds,
            station.position / site.cell,
            pow_sixteenths::<6>(site.catchment(station.area).min(2.0)),
        );
    }
    let lumps = site.noise(7.0 * site.cell.x, 2, 6);
    let slope = top.steepness(site.cell.to_array());
    top.each(|cell| {
        let lump =
            1.6 * site.cell.x * slope[cell] * lumps[cell] * (1.0 - 8.0 * old_beds[cell]).max(0.0);
        top[cell] - 2.0 * site.scale * old_beds[cell].min(1.5) + lump
    })
}

/// Lets the larger streams wander over their plains, and returns the terraces that they leave.
fn meander(stems: &mut [Stem], surveyor: &Surveyor) -> Vec<Vec<LinePoint>> {
    /// Square kilometres.
    const SMALLEST: f32 = 0.12;
    let Surfaces { bedrock, alluvium, scree } = surveyor.surfaces;
    let site = surveyor.site;
    let moods = site.noise(170.0 * site.scale, 2, 8);
    let step = site.line_step();
    // Reaches that wind lie between others that are nearly straight.
    let restless = site.noise(130.0 * site.scale, 2, 9);
    let spacing = |station: &Station| {
        (2.6 * surveyor.half_width(station)).max(0.4 * step).max(3.0 * site.scale)
            * (1.45 + 0.9 * site.at(&moods, station.position)).max(0.7)
    };
    let freedom = |station: &Station| {
        let [bedrock, alluvium, scree] =
            [bedrock, alluvium, scree].map(|grid| site.at(grid, station.position));
        let on_plain = smoothstep(0.0, 0.8 * site.scale, alluvium - bedrock.max(scree));
        // It cannot climb the side of a fan, either.
        let is_low = 1.0 - smoothstep(1.0, 2.5, (alluvium - station.bed) / site.scale);
        on_plain * is_low * (0.6 + 0.9 * site.at(&restless, station.position)).clamp(0.1, 1.0)
    };
    let meandering = Meandering { spacing: &spacing, freedom: &freedom };
    let mut terraces = Vec::new();
    stems::reshape(stems, |index, stem| {
        if site.catchment(stem.mouth().area) < SMALLEST {
            return stem.respace(|_| step);
        }
        meandering.unsettle(stem, reseeded(site.seed, index as u32));
        meandering.migrate(stem, 9);
        terraces.extend(surveyor.terrace(stem, index as u32));
        meandering.migrate(stem, 12);
    });
    terraces
}
