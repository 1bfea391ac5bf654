//! What Path and Roads share: the land that they build on, and how they leave it.

use glam::{DVec2, Vec2};
use orogen_base::digest::Digest;
use orogen_base::error::Result;
use orogen_base::extremes::greater;
use orogen_base::values::Row;
use orogen_land::landscape::line_table::{LinePoint, LineTable};
use orogen_nodes::holds::Number;
use orogen_nodes::simulated::{gradient_of_degrees, ground_water};
use orogen_nodes::{
    Cue, Input, InputBuilder, Job, JobKey, Key, LockedLand, NodeKind, Output, Probe, Role, Table,
    Unit,
};
use orogen_roads::{Built, Land, Lock, Road, Site, Slopes};

/// The widths over which a road's height is evened out, unless it says otherwise.
pub const SMOOTHING_WIDTHS: f32 = 8.0;

#[derive(Clone, Copy)]
pub struct SiteKeys {
    pub ground: JobKey<Number>,
    /// The angles of the cuttings and of the embankments.
    pub banks: [JobKey<Number>; 2],
    pub water_level: JobKey<Number>,
    other_roads: Key<Number>,
}

pub fn ground() -> InputBuilder<Number> {
    Input::field("ground", "The terrain that it crosses.")
}

pub fn lines() -> Output {
    Output::new("lines", Role::Lines, "What it has built, as lines to export or to measure from.")
}

impl SiteKeys {
    /// Declares all but the ground.
    pub fn declare(kind: &mut NodeKind, ground: JobKey<Number>) -> Self {
        let bank = |(name, default, help)| {
            Input::turn(name, default, help).unit(Unit::Degrees).range(5.0, 85.0).rare()
        };
        let banks = [
            ("cut_angle", 42.0, "Slope of the cuttings."),
            ("fill_angle", 33.0, "Slope of the embankments."),
        ];
        let earlier = "Other roadways, to join with this one's. Unless it is set, it comes from \
                       the nodes that made the ground.";
        Self {
            ground,
            banks: banks.map(|own| kind.prepared_and_sampled(bank(own))),
            water_level: kind.prepared_and_sampled(ground_water()),
            other_roads: kind.sampled(Input::fraction("road", 0.0, earlier).cued(Cue::Road)),
        }
    }

    pub fn built(&self, name: &'static str) -> Output {
        let help = "The terrain with the road cut and filled. Ground under water is left alone.";
        Output::new(name, Role::Height, help).passes(self.ground).new_ground()
    }

    pub fn roadway(&self) -> Output {
        Output::new("road", Role::Mask, "1 on the roadway, and 0 from 2 m beyond it.")
            .passes(self.other_roads)
            .cues(Cue::Road)
    }

    pub fn build(&self, roads: &[Road], job: &Job) -> Result<Built> {
        let [cut, fill] = [job.mean(self.banks[0])?, job.mean(self.banks[1])?];
        let slopes = Slopes { cut: gradient_of_degrees(cut), fill: gradient_of_degrees(fill) };
        let land = ProbedLand {
            job,
            digest: job.digest(self.ground).and(job.digest(self.water_level)),
            probes: [job.probe(self.ground)?, job.probe(self.water_level)?],
        };
        // A canal meets no roads.
        let is_canal = roads.iter().any(|road| road.only_falls);
        let earlier = if is_canal { Vec::new() } else { job.roads_on(self.ground)? };
        let lock = |own: &dyn LockedLand| {
            Ok(Lock { zone: own.zone().clone(), rim: own.rim(), roads: own.roads()? })
        };
        let locks = job.locks().iter().map(|own| lock(&**own)).collect::<Result<Vec<_>>>()?;
        orogen_roads::build(roads, &earlier, &locks, slopes, &land)
    }
}

struct ProbedLand<'a> {
    job: &'a Job<'a>,
    digest: Digest,
    /// The ground, and the water on it.
    probes: [Box<dyn Probe + 'a>; 2],
}

impl Land for ProbedLand<'_> {
    fn size(&self) -> Vec2 {
        DVec2::from(self.job.world.size).as_vec2()
    }

    fn read(&self, positions: &[Vec2], spacing: f32) -> Result<Vec<Site>> {
        let positions: Vec<_> = positions.iter().map(|own| own.to_array()).collect();
        let [ground, water] =
            self.probes.each_ref().map(|own| own.read_spaced(&positions, spacing));
        let site = |(ground, water_level)| Site { ground, water_level };
        Ok(ground?.into_iter().zip(water?).map(site).collect())
    }

    fn remember(&self, key: Digest, make: &dyn Fn() -> Result<Vec<Row>>) -> Result<Vec<Row>> {
        let key = self.digest.and(key).with_numbers(self.job.world.size);
        Ok(self.job.remember(key, || make().map(Table::of))?.table.rows.clone())
    }

    fn report(&self, done: f32) -> Result<()> {
        self.job.report(done)
    }
}

/// Over the whole map.
pub fn line_table(lines: &[Vec<LinePoint>], job: &Job) -> LineTable {
    const BUCKETS: f32 = 200.0;
    let extent = DVec2::from(job.world.size).as_vec2();
    let widest = lines.iter().flatten().map(|point| point.reach).fold(0.0, greater);
    LineTable::new(lines, Vec2::ZERO, extent, (extent.max_element() / BUCKETS).max(0.15 * widest))
}
