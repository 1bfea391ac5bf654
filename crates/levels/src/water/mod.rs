//! Rivers at life size: water along a network of streams, a page at a time.
//!
//! The height of the water is solved once on the top level. Each level below takes it over, and
//! brings it nearer to its own ground in a few local passes.

mod course;
mod hollows;
mod profile;
mod routed;
mod source;
mod surveys;
mod tuning;

use std::sync::Arc;

use orogen_base::error::Result;
use orogen_base::extremes::greater;
use orogen_base::polyline::Polyline;
use orogen_base::progress::Progress;
use orogen_base::tiles::{KeptPages, Tile, TileStore};
use rayon::prelude::*;

use self::course::Course;
pub use self::hollows::{Basin, Lakes};
pub use self::routed::{LEAST_SOURCE_CELLS, Routed, Routing};
pub use self::source::{Network, Site, Survey, Valley};
use self::surveys::Surveys;
pub use self::tuning::{REFERENCE_AREA, depth_at, width_at};
use crate::noise::Seed;
use crate::page;
use crate::polylines::{self, Coverage, Fineness, Traced};
use crate::pyramid::Layout;
use crate::streams::{Streams, Vertex};
use crate::window::Window;

/// Cells around a window that the passes over its water read.
const PROFILE_HALO_CELLS: i32 = 48;
/// Cells beyond its reach that the shape of a river reads: a few links, however they are thinned.
const SHAPE_HALO_CELLS: i32 = 16;
/// The side of a bucket of lines.
const BUCKET_CELLS: f32 = 4.0;

pub struct Waterways<V> {
    pub layout: Layout,
    network: Arc<dyn Network>,
    valley: V,
    lakes: Lakes,
    /// Square kilometres.
    source_area: f32,
    seed: Seed,
    top: Course,
    surveys: Surveys,
    pages: KeptPages<Window>,
}

impl<V: Valley> Waterways<V> {
    /// Solves the top level. A river begins where `source_area` km² drain.
    pub fn new(
        network: Arc<dyn Network>,
        valley: V,
        lakes: Lakes,
        source_area: f32,
        seed: Seed,
        store: Arc<dyn TileStore>,
        progress: &Progress,
    ) -> Result<Self> {
        let layout = network.layout();
        let streams = network.streams(&[layout.extent(layout.top)], &[], source_area, progress)?;
        let top = Course::default();
        let pages = KeptPages::new(store);
        let surveys = Surveys::default();
        let mut own =
            Self { layout, network, valley, lakes, source_area, seed, top, surveys, pages };
        own.top = own
            .surveyed(Survey { level: layout.top, is_rough: false }, streams, progress)?
            .remove(0);
        own.top.streams.set_beds(&profile::solved(&own.top.streams, &own.top.sites));
        // The top level is never read again.
        own.surveys = Surveys::default();
        Ok(own)
    }

    /// Memory held, apart from its pages.
    pub fn bytes(&self) -> usize {
        // A network of its own has the same vertices again.
        self.top.sites.len() * (2 * size_of::<Vertex>() + size_of::<Site>()) + self.lakes.bytes()
    }

    pub fn has_page(&self, tile: Window) -> bool {
        self.pages.get(&tile).is_some()
    }

    /// For some tiles of one level. Each has a row with its origin, and then its lines.
    pub fn pages(&self, tiles: &[Window], progress: &Progress) -> Result<Vec<Arc<Tile>>> {
        let at_hand: Vec<_> = tiles.iter().map(|tile| self.pages.get(tile)).collect();
        let is_lacking = |(tile, page): (&Window, &Option<_>)| page.is_none().then_some(*tile);
        let lacking: Vec<_> = tiles.iter().zip(&at_hand).filter_map(is_lacking).collect();
        let page = |(tile, course): (&Window, Course)| {
            let origin = page::origin(*tile);
            let corner = origin.metres().as_vec2();
            let lines = course.lines(self.seed, origin, tile.level.cell());
            let mut rows = vec![[corner.x, corner.y, 0.0, 0.0]];
            rows.extend(page::line_rows(*tile, &lines, BUCKET_CELLS));
            self.pages.keep(*tile, rows)
        };
        let courses = self.around_tiles(&lacking, progress)?;
        let made: Vec<_> = lacking.par_iter().zip(courses).map(page).collect();
        let mut made = made.into_iter();
        Ok(at_hand.into_iter().filter_map(|page| page.or_else(|| made.next())).collect())
    }

    /// The rivers of the whole map, from their sources to its edge or the sea.
    pub fn polylines(
        &self,
        fineness: Fineness,
        wanted: Coverage,
        progress: &Progress,
    ) -> Result<Vec<Polyline>> {
        polylines::of_map(self.layout, fineness, wanted, |tiles| {
            let mut traced = Vec::new();
            for (tile, course) in tiles.iter().zip(self.around_tiles(tiles, progress)?) {
                let vertices = course.streams.vertices().iter().zip(&course.sites);
                let own = vertices.zip(course.sizes(self.seed)).map(|((vertex, site), size)| {
                    // A drawn river runs on to its last point.
                    let is_at_sea = site.ground <= site.sea_level && !vertex.id.is_drawn();
                    Traced { vertex: *vertex, width: size.width, is_at_sea }
                });
                traced
                    .extend(own.filter(|own| tile.contains(own.vertex.position.cell(tile.level))));
            }
            Ok(traced)
        })
    }

    /// All that can reach each of some tiles.
    fn around_tiles(&self, tiles: &[Window], progress: &Progress) -> Result<Vec<Course>> {
        let grown = |tile: &Window| {
            let reach = (tuning::GREATEST_REACH / tile.level.cell()).ceil() as i32;
            self.layout.around(*tile, reach + SHAPE_HALO_CELLS + PROFILE_HALO_CELLS)
        };
        self.courses(&tiles.iter().map(grown).collect::<Vec<_>>(), false, progress)
    }

    /// In some windows of one level. Each is wrong near its edge, unless that is the land's.
    fn courses(
        &self,
        windows: &[Window],
        is_rough: bool,
        progress: &Progress,
    ) -> Result<Vec<Course>> {
        let Some(first) = windows.first() else { return Ok(Vec::new()) };
        if first.level == self.layout.top {
            return Ok(windows.iter().map(|window| self.top_within(*window)).collect());
        }
        // On coarse levels, many windows have grown to the whole map.
        let mut parents = Vec::new();
        let parent_of = |window: &Window| {
            let parent = self.layout.around(window.parents(), PROFILE_HALO_CELLS);
            parents.iter().position(|known| *known == parent).unwrap_or_else(|| {
                parents.push(parent);
                parents.len() - 1
            })
        };
        let places: Vec<_> = windows.iter().map(parent_of).collect();
        let parents = self.courses(&parents, true, progress)?;
        let above: Vec<_> = places.iter().map(|place| parents[*place].streams.clone()).collect();

        let streams = self.network.streams(windows, &above, self.source_area, progress)?;
        let mut courses =
            self.surveyed(Survey { level: first.level, is_rough }, streams, progress)?;
        courses.par_iter_mut().zip(above).for_each(|(Course { streams, sites }, above)| {
            streams.set_beds(&profile::refined(streams, sites, &above.subdivided(first.level)));
        });
        Ok(courses)
    }

    fn top_within(&self, window: Window) -> Course {
        let all = self.top.streams.vertices().iter().zip(&self.top.sites);
        let (vertices, sites) =
            all.filter(|(vertex, _)| window.contains(vertex.position.cell(window.level))).unzip();
        Course { streams: Streams::new(vertices), sites }
    }

    /// With the width that a drawn river was given, and its pools.
    fn as_drawn(&self, site: Site, vertex: &Vertex) -> Site {
        let drawn = self.network.wishes().and_then(|wishes| wishes.water_at(vertex.id));
        let Some((width, pool)) = drawn else { return site };
        let widening = width.map_or(1.0, |width| width / width_at(site.width, vertex.area));
        let [wider, deeper] = tuning::POOL.map(|more| 1.0 + more * pool);
        Site {
            width: site.width * widening * wider,
            depth: site.depth * widening.sqrt() * deeper,
            ..site
        }
    }

    /// With their sites, which are read all at once.
    fn surveyed(
        &self,
        survey: Survey,
        streams: Vec<Streams>,
        progress: &Progress,
    ) -> Result<Vec<Course>> {
        let vertices: Vec<_> = streams.iter().flat_map(Streams::vertices).copied().collect();
        let with_lake = |(site, vertex): (Site, &Vertex)| Site {
            standing: greater(site.standing, self.lakes.level_at(vertex.position)),
            ..self.as_drawn(site, vertex)
        };
        let read = |unknown: &[Vertex]| self.valley.sites(survey, unknown, progress);
        let sites = self.surveys.sites(survey, &vertices, read)?;
        let mut sites = sites.into_iter().zip(&vertices).map(with_lake);
        let course = |streams: Streams| Course {
            sites: sites.by_ref().take(streams.vertices().len()).collect(),
            streams,
        };
        Ok(streams.into_iter().map(course).collect())
    }
}
