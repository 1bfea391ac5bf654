//! Roads as a network.
//!
//! Each [`Road`] is laid on the map in turn, and shares what it can of those before it. Then all
//! get their heights together, and last their bridges and their banks.
//!
//! Only arithmetic and square roots are used, so every machine gives the same bits.

mod banks;
mod bridges;
mod curve;
mod gates;
mod grading;
mod laying;
mod limits;
mod merging;
mod network;
mod routing;
mod search;
mod side_roads;

use glam::Vec2;
use orogen_base::digest::Digest;
use orogen_base::error::Result;
use orogen_base::polyline::Polyline;
use orogen_base::values::Row;
use orogen_land::landscape::line_table::LinePoint;

pub use crate::gates::Lock;
use crate::gates::Walled;
use crate::network::Network;
pub use crate::side_roads::add_junctions;

/// Metres beside the roadway over which it blends into its banks, as in `shared/earthworks.wgsl`.
const VERGE: f32 = 2.0;

#[derive(Clone, Copy, Default)]
pub struct Site {
    pub ground: f32,
    pub water_level: f32,
}

impl Site {
    fn is_wet(self) -> bool {
        self.water_level > self.ground
    }
}

/// What the roads are built on.
pub trait Land {
    /// Metres.
    fn size(&self) -> Vec2;

    /// With the detail that suits positions so many metres apart. 0 is all of it.
    fn read(&self, positions: &[Vec2], spacing: f32) -> Result<Vec<Site>>;

    /// Caches rows that depend only on the land and on `key`.
    fn remember(&self, key: Digest, make: &dyn Fn() -> Result<Vec<Row>>) -> Result<Vec<Row>>;

    /// Reports the fraction that is done, and fails if the work has been cancelled.
    fn report(&self, done: f32) -> Result<()>;
}

/// A place that a road must pass.
#[derive(Clone, Copy)]
pub struct Stop {
    pub position: Vec2,
    pub width: f32,
    pub height: Option<f32>,
}

#[derive(Clone)]
pub struct Road {
    /// At least one.
    pub stops: Vec<Stop>,
    /// Metres, where no stop says otherwise.
    pub width: f32,
    /// Metres per metre.
    pub max_grade: f32,
    /// Metres over which its height is evened out.
    pub smoothing: f32,
    pub finds_route: bool,
    pub only_falls: bool,
}

/// Metres per metre.
#[derive(Clone, Copy)]
pub struct Slopes {
    pub cut: f32,
    pub fill: f32,
}

/// One road from its first stop to its last, with the stretches that it shares.
pub struct Course {
    pub polyline: Polyline,
    /// The number of each stop that has a height, with that height and the metres to it.
    pub given_heights: Vec<(usize, f32, f32)>,
}

pub struct Built {
    /// Each stretch once. Where two meet, both have a vertex.
    pub polylines: Vec<Polyline>,
    /// For each road, or with locks for each part of one.
    pub courses: Vec<Course>,
    /// As `shared/earthworks.wgsl` reads them.
    pub earthworks: Vec<Vec<LinePoint>>,
}

/// The `earlier` roads are already on the land, and stay as they are.
pub fn build(
    roads: &[Road],
    earlier: &[Polyline],
    locks: &[Lock],
    slopes: Slopes,
    land: &dyn Land,
) -> Result<Built> {
    /// The share of the time that finding routes takes.
    const ROUTING: f32 = 0.6;
    let roads = &locks.iter().fold(roads.to_vec(), |roads, lock| lock.joined(&roads));
    let mut network = Network::of_earlier(earlier);
    let walled = Walled { land, locks };
    let courses = laying::lay(&mut network, roads, &walled, &|done| land.report(ROUTING * done))?;
    land.report(ROUTING)?;
    bridges::survey(&mut network, land)?;
    grading::grade(&mut network, roads, slopes);
    bridges::span(&mut network, slopes);
    let earthworks = banks::earthworks(&mut network, slopes, land)?;
    Ok(Built {
        polylines: network.own_lines().map(|(line, _)| network.polyline(line)).collect(),
        courses: courses.iter().map(|stations| network.course(stations)).collect(),
        earthworks,
    })
}
