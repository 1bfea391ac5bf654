//! Path: a line that keeps to a grade, and the road along it.

mod lone;
mod measures;

use glam::DVec2;
use orogen_base::error::Result;
use orogen_base::values::Waypoint;
use orogen_land::landscape::roadbed::TooSteep;
use orogen_nodes::holds::{Flag, Number, Waypoints};
use orogen_nodes::simulated::or_default_of;
use orogen_nodes::{
    BorderMode, Category, Change, Input, Job, JobKey, NodeKind, Output, Role, Table, Variety,
    shader,
};
use orogen_roads::{Road, Stop};

pub use self::lone::kind as revision_2;
use self::measures::{PathChannels, prepared};
use crate::roadworks::{self, SMOOTHING_WIDTHS, SiteKeys};

struct PathKeys {
    site: SiteKeys,
    points: JobKey<Waypoints>,
    width: JobKey<Number>,
    smoothing: JobKey<Number>,
    downhill: JobKey<Flag>,
    max_grade: JobKey<Number>,
    find_route: JobKey<Flag>,
}

pub fn kind() -> NodeKind {
    let looks = "It joins the roads on its ground, bridges every water and keeps its bank angles. \
                 Its route is found anew, and it runs smoothly from one given height to the next.";
    let (kind, keys) = declared();
    let mut kind = kind
        .revised(3, 3)
        .changes(Change::looks(looks))
        .calls("joined_road", shader!("nodes/path"));
    kind.output(roadworks::lines().costly());
    kind.prepares_grid_and_table(BorderMode::FadesOut, move |job| keys.prepare(job))
        .meeting_locks()
        .with_polylines();
    kind
}

/// What revisions 2 and 3 have in common.
fn declared() -> (NodeKind, PathKeys) {
    let help = "A smooth line through points on the map, and a road along it that keeps to a \
                grade and bridges water.";
    let mut kind = NodeKind::new("Path", Category::Brush, help)
        .also_called(&[
            "spline",
            "road",
            "track",
            "trail",
            "railway",
            "layout generator",
            "curve",
            "line",
            "bridge",
        ])
        .offered_as(&[Variety {
            title: "Road",
            help: "A road that finds its own way between the points that you click.",
            inputs: &[("find_route", "true")],
        }])
        .costs(12);
    let ground = kind.prepared_and_sampled(roadworks::ground());
    let points = kind.prepared(Input::waypoints(
        "Metres east and south of the map's north-west corner. Each may have its own width and \
         height.",
    ));
    let width = kind.prepared(
        Input::distance(
            "width",
            5.0,
            40.0,
            "Width of the roadway at points that have none of their own. A wire counts by its \
             mean.",
        )
        .life_size(),
    );
    let max_grade = kind.prepared(
        Input::number(
            "max_grade",
            12.0,
            "The steepest that it climbs, in percent. A wire counts by its mean.",
        )
        .range(0.0, 1000.0)
        .slider(1.0, 40.0)
        .labelled("max grade %"),
    );
    let find_route = kind.prepared(Input::flag(
        "find_route",
        "Finds its own way from each point to the next, round hills and water, and up in bends.",
    ));
    let smoothing = kind.prepared(
        Input::distance(
            "smoothing",
            0.0,
            500.0,
            "Evens out the height over this distance; 0 is eight widths. A wire counts by its \
             mean.",
        )
        .life_size()
        .or_auto()
        .rare(),
    );
    let downhill = kind.prepared(
        Input::flag(
            "downhill",
            "Never lets the height rise from the first point to the last, as for a canal.",
        )
        .rare(),
    );
    kind.sampled(
        Input::distance("falloff", 20.0, 3000.0, "Width of the mask's soft edge on each side.")
            .life_size()
            .labelled("mask falloff")
            .rare(),
    );
    let site = SiteKeys::declare(&mut kind, ground);
    kind.output(Output::mask("1 on the strip, 0 beyond the falloff."));
    kind.output(Output::distance("Metres to the path."));
    kind.output(Output::height("The path's own height, at the nearest part of it.").passes(ground));
    kind.output(Output::new("along", Role::Measure, "0 at the first point and 1 at the last."));
    kind.output(site.built("ground").costly());
    kind.output(site.roadway().costly());
    kind.output(Output::new(
        "grade",
        Role::Measure,
        "Percent of climb toward the last point, at the nearest part of it.",
    ));

    (kind, PathKeys { site, points, width, smoothing, downhill, max_grade, find_route })
}

impl PathKeys {
    fn prepare(&self, job: &Job) -> Result<(PathChannels, Table)> {
        let width = job.mean(self.width)?;
        let stop = |point: &Waypoint| Stop {
            position: DVec2::from(point.position).as_vec2(),
            width: point.width.map_or(width, |own| own as f32),
            height: point.height.map(|own| own as f32),
        };
        let road = Road {
            stops: job.get(self.points).iter().map(stop).collect(),
            width,
            max_grade: job.mean(self.max_grade)? / 100.0,
            smoothing: or_default_of(job.mean(self.smoothing)?, SMOOTHING_WIDTHS * width),
            finds_route: job.get(self.find_route),
            only_falls: job.get(self.downhill),
        };
        if road.stops.is_empty() {
            return Ok(prepared(None, &[], &[], job));
        }
        let built = self.site.build(std::slice::from_ref(&road), job)?;
        let course = built.courses.iter().max_by_key(|own| own.polyline.vertices.len());
        // A lock's heights are not the user's to mend.
        if let Some(course) = course.filter(|_| job.locks().is_empty()) {
            TooSteep::check(&course.given_heights, road.max_grade)
                .map_err(|cause| job.error(cause))?;
        }
        Ok(prepared(course.map(|own| &own.polyline), &built.earthworks, &built.polylines, job))
    }
}
