//! Revision 2 of Path: a road that knows of no others.

use glam::{DVec2, Vec2};
use orogen_base::digest::Digest;
use orogen_base::error::Result;
use orogen_base::grid::Grid;
use orogen_base::spline;
use orogen_base::values::{Row, Value, Waypoint, World};
use orogen_land::landscape::path_field::thinned;
use orogen_land::landscape::roadbed::{RoadGrading, Station, earthworks};
use orogen_land::landscape::sampling::around;
use orogen_land::landscape::wayfinding::CostGrid;
use orogen_nodes::simulated::{gradient_of_degrees, or_default_of};
use orogen_nodes::{BorderMode, Change, Job, NodeKind, Probe, Table, Values, shader};

use super::measures::{PathChannels, prepared, tolerance};
use super::{PathKeys, declared};

/// About so many stations at most, which bounds the work for a sample.
const STATIONS: f64 = 2048.0;
/// The widths that a route keeps from its earlier legs, if it can.
const CLEARANCE: f32 = 3.0;

pub fn kind() -> NodeKind {
    let (kind, keys) = declared();
    let change =
        Change::looks("Away from the line, its height is that of the nearest point on it.")
            .keeping_defaults(&["width", "falloff", "smoothing"])
            .converting(keep_to_the_ground);
    let mut kind =
        kind.revised(2, 2).changes(change).calls("road_along", shader!("superseded/lone_road"));
    kind.prepares_grid_and_table(BorderMode::FadesOut, move |job| keys.prepare_alone(job))
        .with_polylines();
    kind
}

/// The ground, and the water on it.
struct Probes<'a>([Box<dyn Probe + 'a>; 2]);

impl Probes<'_> {
    /// On the full ground.
    fn read(&self, positions: impl Iterator<Item = Vec2>) -> Result<[Vec<f32>; 2]> {
        self.read_spaced(positions, 0.0)
    }

    fn read_spaced(
        &self,
        positions: impl Iterator<Item = Vec2>,
        spacing: f32,
    ) -> Result<[Vec<f32>; 2]> {
        let positions: Vec<_> = positions.map(Vec2::into).collect();
        let [ground, water] = self.0.each_ref().map(|own| own.read_spaced(&positions, spacing));
        Ok([ground?, water?])
    }
}

/// A point that the spline passes through.
struct Bend {
    position: DVec2,
    width: f32,
    pin: Option<(usize, f32)>,
    is_stop: bool,
}

impl PathKeys {
    fn prepare_alone(&self, job: &Job) -> Result<(PathChannels, Table)> {
        let points = job.get(self.points);
        if points.is_empty() {
            return Ok(prepared(None, &[], &[], job));
        }
        let width = job.mean(self.width)?;
        let max_grade = job.mean(self.max_grade)? / 100.0;
        let probes = Probes([job.probe(self.site.ground)?, job.probe(self.site.water_level)?]);
        let bends = self.bends(job, &points, (width, max_grade), &probes)?;
        let mut stations = stations(&bends, (0.4 * width).clamp(0.5, 20.0).into());
        let [ground, water] = probes.read(stations.iter().map(|station| station.position))?;
        for ((station, ground), water_level) in stations.iter_mut().zip(ground).zip(water) {
            (station.ground, station.water_level) = (ground, water_level);
        }
        let grading = RoadGrading {
            max_grade,
            smoothing: or_default_of(job.mean(self.smoothing)?, 8.0 * width),
            only_falls: job.get(self.downhill),
        };
        let polyline = grading.polyline(&stations).map_err(|cause| job.error(cause))?;
        let gentlest = job.mean(self.site.banks[0])?.min(job.mean(self.site.banks[1])?);
        let close = tolerance(&polyline);
        let banks = earthworks(&polyline, gradient_of_degrees(gentlest));
        let banks = thinned(&banks, close, [close, 0.3 * close, 2.0, 0.3, 1.0, 1.0]);
        Ok(prepared(Some(&polyline), &[banks], std::slice::from_ref(&polyline), job))
    }

    /// The user's points, and those that a route adds between them.
    fn bends(
        &self,
        job: &Job,
        points: &[Waypoint],
        (width, max_grade): (f32, f32),
        probes: &Probes,
    ) -> Result<Vec<Bend>> {
        let bend = |index: usize| Bend {
            position: points[index].position.into(),
            width: points[index].width.map_or(width, |own| own as f32),
            pin: points[index].height.map(|height| (index, height as f32)),
            is_stop: job.get(self.find_route),
        };
        let mut bends = vec![bend(0)];
        for index in 1..points.len() {
            let (from, to) = (bend(index - 1), bend(index));
            if job.get(self.find_route) {
                job.report((index - 1) as f32 / (points.len() - 1) as f32)?;
                let heading = bends.iter().rev().nth(1).map_or(Vec2::ZERO, |before: &Bend| {
                    (from.position - before.position).normalize_or_zero().as_vec2()
                });
                // Moving one point leaves the legs before it as they are.
                let numbers = [
                    from.position.x,
                    from.position.y,
                    to.position.x,
                    to.position.y,
                    width.into(),
                    max_grade.into(),
                    heading.x.into(),
                    heading.y.into(),
                ];
                let key =
                    Digest::and(job.digest(self.site.ground), job.digest(self.site.water_level))
                        .with_numbers(numbers);
                let ends = [from.position, to.position].map(|end| end.as_vec2());
                let mut leg = job
                    .remember(key, || route(ends, heading, (width, max_grade), &[], job, probes))?;
                let laid = laid_before(&bends, width);
                let mut positions = leg.table.rows.iter().map(|[x, y, ..]| Vec2::new(*x, *y));
                if positions.any(|position| {
                    laid.iter().any(|other| other.distance(position) < CLEARANCE * width)
                }) {
                    let key = key.with_numbers(
                        laid.iter().flat_map(|position| position.as_dvec2().to_array()),
                    );
                    leg = job.remember(key, || {
                        route(ends, heading, (width, max_grade), &laid, job, probes)
                    })?;
                }
                let widening = (to.width - from.width) / (leg.table.rows.len() + 1) as f32;
                let between = |([x, y, ..], step): (&Row, u16)| Bend {
                    position: Vec2::new(*x, *y).as_dvec2(),
                    width: from.width + f32::from(step) * widening,
                    pin: None,
                    is_stop: false,
                };
                bends.extend(leg.table.rows.iter().zip(1..).map(between));
            }
            bends.push(to);
        }
        if points.len() == 1 {
            bends.push(Bend { pin: None, ..bend(0) });
        }
        Ok(bends)
    }
}

/// Places along the road so far, but for its last stretch, which the next leg must start from.
fn laid_before(bends: &[Bend], width: f32) -> Vec<Vec2> {
    let end = bends[bends.len() - 1].position.as_vec2();
    let positions = stations(bends, width.into()).into_iter().map(|station| station.position);
    positions.filter(|position| position.distance(end) > 2.0 * CLEARANCE * width).collect()
}

/// A row for each place between the two ends. It shuns the road that is `laid`. The search keeps to
/// the map, and near to the two.
fn route(
    [from, to]: [Vec2; 2],
    heading: Vec2,
    (width, max_grade): (f32, f32),
    laid: &[Vec2],
    job: &Job,
    probes: &Probes,
) -> Result<Table> {
    const CELLS: f32 = 140.0;
    let [ends, _] = probes.read([from, to].into_iter())?;
    // A climb needs room for its length, or it would be cut short to save a hairpin.
    let length = ((ends[1] - ends[0]).abs() / max_grade.max(0.005))
        .clamp(from.distance(to), 4.0 * from.distance(to));
    let room = 0.6 * length;
    let world = DVec2::from(job.world.size).as_vec2();
    let corner = (from.min(to) - room).max(from.min(to).min(Vec2::splat(2.0 * width)));
    let extent = (from.max(to) + room).min(from.max(to).max(world - 2.0 * width)) - corner;
    let cell = (extent.max_element() / CELLS).max(1.5 * width).max(0.01);
    let [columns, rows] = (extent / cell).to_array().map(|cells| (cells as usize + 1).max(2));
    let positions = (0..columns * rows)
        .map(|index| corner + cell * Vec2::new((index % columns) as f32, (index / columns) as f32));
    let [ground, water] = probes.read_spaced(positions, cell)?.map(|values| Grid {
        width: columns,
        height: rows,
        values,
    });
    let mut obstacles = ground.zip(&water, |ground, water| f32::from(water > ground));
    for position in laid {
        for (index, _) in around(
            &ground,
            Vec2::splat(cell),
            *position - corner,
            (CLEARANCE * width).max(1.5 * cell),
        ) {
            obstacles.values[index] = 4.0;
        }
    }
    let cost_grid = CostGrid { obstacles, ground, cell };
    let way = cost_grid.way([from - corner, to - corner], heading, max_grade);
    Ok(Table::of(
        way.into_iter()
            .map(|position| (corner + position).extend(0.0).extend(0.0).into())
            .collect(),
    ))
}

/// Places along the spline, about `spacing` apart unless that would make too many. The ground is
/// yet to be read.
fn stations(bends: &[Bend], spacing: f64) -> Vec<Station> {
    let points: Vec<_> = bends.iter().map(|bend| bend.position.extend(0.0)).collect();
    let length: f64 = points.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
    let spacing = spacing.max(length / STATIONS);
    let station = |position: DVec2, width| Station {
        position: position.as_vec2(),
        width,
        pin: None,
        is_stop: false,
        ground: 0.0,
        water_level: 0.0,
    };
    let at = |bend: &Bend| Station {
        pin: bend.pin,
        is_stop: bend.is_stop,
        ..station(bend.position, bend.width)
    };
    let mut stations = vec![at(&bends[0])];
    for (index, pair) in bends.windows(2).enumerate() {
        let curve = spline::span(&points, index);
        let steps = (pair[0].position.distance(pair[1].position) / spacing).ceil() as usize;
        for fraction in (1..steps).map(|step| step as f64 / steps as f64) {
            let width = pair[0].width
                + orogen_base::grid::smoothstep(0.0, 1.0, fraction as f32)
                    * (pair[1].width - pair[0].width);
            stations.push(station(curve(fraction).truncate(), width));
        }
        stations.push(at(&pair[1]));
    }
    stations
}

/// Revision 1 had no limit to its grade, and its smoothing of 0 was none.
fn keep_to_the_ground(values: &mut Values, _: &World) {
    const NO_SMOOTHING_METRES: f64 = 0.01;
    const ANY_GRADE_PERCENT: f64 = 1000.0;
    if let Some(smoothing @ Value::Number(0.0)) = values.get_mut("smoothing") {
        *smoothing = Value::Number(NO_SMOOTHING_METRES);
    }
    values.insert("max_grade".into(), Value::Number(ANY_GRADE_PERCENT));
}
