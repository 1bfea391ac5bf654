//! Finding a field's points. Each depends on its position alone, so any area can be done by itself.

use std::collections::HashMap;

use glam::{DVec2, IVec2, Vec2};
use orogen_base::error::{Refusal, Result};
use orogen_base::extremes::{greater, lesser};
use orogen_base::limits;
use orogen_base::progress::Progress;
use orogen_base::values::{Choice, World};
use orogen_graph::plan::{Arg, Plan, Step};
use orogen_mesh::{Instance, Model};
use orogen_nodes::{Placement, ScatterKeys};

use super::darts::{Dart, darts};
use super::{Evaluator, Program};

/// Metres from the world's north-west corner. It holds `low` and stops short of `high`, so neighbours share no point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Area {
    pub low: DVec2,
    pub high: DVec2,
}

impl Area {
    pub fn whole(world: &World) -> Self {
        Self { low: DVec2::ZERO, high: world.size.into() }
    }

    fn holds(&self, place: Vec2) -> bool {
        place.as_dvec2().cmpge(self.low).all() && place.as_dvec2().cmplt(self.high).all()
    }

    pub fn within(self, other: Self) -> Self {
        let low = self.low.max(other.low);
        Self { low, high: self.high.min(other.high).max(low) }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct PointKind {
    pub name: String,
    pub model: Model,
}

#[derive(Debug, thiserror::Error)]
pub enum TooManyPoints {
    #[error("these points would try {0} places, and the limit is {1}; raise the spacing")]
    Places(u64, u64),
    #[error("these points join or keep clear of more than {} others", limits::LINKED_SCATTERS)]
    Links,
    #[error("points may be kept clear of others by at most {} times the least spacing", limits::CLEARANCE_SPACINGS)]
    Clearance,
}

impl Refusal for TooManyPoints {}

/// A Scatter step, and those that it keeps clear of.
struct Sowing<'a> {
    step: &'a Step,
    field: Arg,
    keys: &'a ScatterKeys,
    spacing: f64,
    clearance: f64,
    others: Vec<Self>,
}

impl<'a> Sowing<'a> {
    /// All that make up `field`. `budget` counts down the steps that may still be met.
    fn all(plan: &'a Plan, field: &Arg, budget: &mut usize) -> Result<Vec<Self>, TooManyPoints> {
        let Some(step) = field.link().map(|link| &plan[link.step]) else { return Ok(Vec::new()) };
        *budget = budget.checked_sub(1).ok_or(TooManyPoints::Links)?;
        match &step.kind.placement {
            Some(Placement::Joins([a, b])) => {
                let mut both = Self::all(plan, &step.args[a.id.0], budget)?;
                for sowing in Self::all(plan, &step.args[b.id.0], budget)? {
                    if both.iter().all(|known| known.field != sowing.field) {
                        both.push(sowing);
                    }
                }
                Ok(both)
            }
            Some(Placement::Scatters(keys)) => {
                let [spacing, clearance] = [keys.spacing, keys.clearance].map(|key| key.of(step).unwrap_or(1.0));
                let others = Self::all(plan, &step.args[keys.clear_of.id.0], budget)?;
                Ok(vec![Self { step, field: field.clone(), keys, spacing, clearance, others }])
            }
            None => Ok(Vec::new()),
        }
    }

    fn of(plan: &'a Plan, field: &Arg) -> Result<Vec<Self>, TooManyPoints> {
        Self::all(plan, field, &mut (2 * limits::LINKED_SCATTERS))
    }

    /// Each scatter as often as it is met, with how far beyond an area its points matter.
    fn reaches(sowings: &[Self]) -> Vec<(&Self, f64)> {
        let mut all = Vec::new();
        for sowing in sowings {
            all.extend(
                Self::reaches(&sowing.others).into_iter().map(|(other, reach)| (other, reach + sowing.clearance)),
            );
            all.push((sowing, 0.0));
        }
        all
    }

    fn kind(&self) -> PointKind {
        let (name, model) = (self.keys.name.of(self.step), self.keys.model.of(self.step));
        PointKind { name: if name.is_empty() { model.name().to_lowercase() } else { name.into() }, model }
    }
}

/// A field of points that is ready to be read.
pub struct PointSet<'a> {
    world: Area,
    sowings: Vec<Sowing<'a>>,
    /// For each scatter: its chance, its ground and its size.
    programs: Vec<(Arg, Program<'a>)>,
    /// What [`Instance::kind`] counts in.
    pub kinds: Vec<PointKind>,
}

impl<'a> PointSet<'a> {
    /// The places that `area` would try, if that is within `most`.
    pub fn check(plan: &Plan, field: &Arg, area: Area, most: u64) -> Result<u64, TooManyPoints> {
        let sowings = Sowing::of(plan, field)?;
        let reaches = Sowing::reaches(&sowings);
        if reaches.len() > limits::LINKED_SCATTERS {
            return Err(TooManyPoints::Links);
        }
        if reaches.iter().any(|(sowing, reach)| reach / sowing.spacing > limits::CLEARANCE_SPACINGS) {
            return Err(TooManyPoints::Clearance);
        }
        let places =
            reaches.iter().map(|(sowing, _)| ((area.high - area.low) / sowing.spacing).element_product()).sum::<f64>()
                as u64;
        if places > most { Err(TooManyPoints::Places(places, most)) } else { Ok(places) }
    }

    /// For a field that has passed [`Self::check`]. Places are tried on the CPU, so every machine takes the same ones.
    pub fn new(evaluator: &Evaluator, plan: &'a Plan, field: &Arg, progress: &'a Progress) -> Result<Self> {
        let sowings = Sowing::of(plan, field)?;
        let (mut programs, mut pending): (Vec<(Arg, Program)>, Vec<_>) = (Vec::new(), sowings.iter().collect());
        while let Some(Sowing { step, field, keys, others, .. }) = pending.pop() {
            pending.extend(others);
            if programs.iter().all(|(known, _)| known != field) {
                let fields = [field, &step.args[keys.ground.id.0], &step.args[keys.size.id.0]].map(Arg::clone);
                programs.push((field.clone(), evaluator.portable().program(plan, &fields, progress)?));
            }
        }
        Ok(Self {
            world: Area::whole(&plan.world),
            kinds: sowings.iter().map(Sowing::kind).collect(),
            sowings,
            programs,
        })
    }

    /// Hands over the area's points a block at a time, with the share that is done, so that memory does not grow with it.
    pub fn stream(&self, area: Area, visit: &mut dyn FnMut(&[Instance], f32) -> Result<()>) -> Result<()> {
        const BLOCK_SPACINGS: f64 = 384.0;
        let Some(finest) = Sowing::reaches(&self.sowings).into_iter().map(|(sowing, _)| sowing.spacing).reduce(lesser)
        else {
            return Ok(());
        };
        let side = BLOCK_SPACINGS * finest;
        let (first, end) = ((area.low / side).floor().as_ivec2(), (area.high / side).ceil().as_ivec2());
        let blocks = (first.y..end.y).flat_map(|y| (first.x..end.x).map(move |x| IVec2::new(x, y)));
        for (done, block) in blocks.enumerate() {
            let block = Area { low: block.as_dvec2() * side, high: (block + 1).as_dvec2() * side };
            visit(&self.points(block.within(area))?, done as f32 / (end - first).as_vec2().element_product())?;
        }
        Ok(())
    }

    fn points(&self, area: Area) -> Result<Vec<Instance>> {
        // Each scatter is sown once, as widely as any needs it, and after those that it keeps clear of.
        let (reaches, mut sown) = (Sowing::reaches(&self.sowings), Vec::<(&Arg, Vec<Instance>)>::new());
        for (sowing, _) in &reaches {
            if sown.iter().all(|(field, _)| **field != sowing.field) {
                let own = reaches.iter().filter(|(other, _)| other.field == sowing.field);
                let reach = own.fold(0.0, |widest, (_, reach)| greater(widest, *reach));
                let others = sown.iter().filter(|(field, _)| sowing.others.iter().any(|other| other.field == **field));
                let crowd = Crowd::new(others.flat_map(|(_, points)| points), sowing.clearance);
                let wider = Area { low: area.low - reach, high: area.high + reach }.within(self.world);
                sown.push((&sowing.field, self.sow(sowing, wider, &crowd)?));
            }
        }
        let mut points = Vec::new();
        for (sowing, kind) in self.sowings.iter().zip(0..) {
            let own = sown.iter().filter(|(field, _)| **field == sowing.field).flat_map(|(_, points)| points);
            points.extend(own.filter(|point| area.holds(point.place)).map(|point| Instance { kind, ..*point }));
        }
        Ok(points)
    }

    fn sow(&self, sowing: &Sowing, area: Area, crowd: &Crowd) -> Result<Vec<Instance>> {
        let Sowing { step, keys, spacing, .. } = *sowing;
        // A point's place is an f32, so that its height is that of the very place that is written. Rounding may carry it into the next cell.
        let place = |dart: &Dart| (dart.place * spacing).as_vec2();
        let slack = 1e-6 * area.high;
        let [first, last] = [area.low - slack, area.high + slack].map(|corner| (corner / spacing).floor().as_ivec2());
        let mut darts = darts(first, last, keys.seed.of(step));
        darts.retain(|dart| area.holds(place(dart)) && !crowd.is_near(place(dart)));
        let Some((_, program)) = self.programs.iter().find(|(field, _)| *field == sowing.field) else {
            return Ok(Vec::new());
        };
        let values = program.read_at(&darts.iter().map(|dart| place(dart).into()).collect::<Vec<_>>())?;
        let (variation, (least, most)) =
            (keys.variation.of(step).unwrap_or(0.0) as f32, step.kind.input(keys.size.id).ranges.hard);
        let point = |(index, dart): (usize, &Dart)| {
            let [chance, height, size] = [0, 1, 2].map(|channel| values[channel * darts.len() + index]);
            let scale = size.clamp(least as f32, most as f32) * (1.0 + variation * (2.0 * dart.lot(2) - 1.0));
            (dart.lot(0) < chance).then(|| Instance {
                place: place(dart),
                height,
                angle: (3600.0 * dart.lot(1)).floor() / 10.0,
                scale,
                kind: 0,
            })
        };
        Ok(darts.iter().enumerate().filter_map(point).collect())
    }
}

/// Points in buckets as wide as the distance that matters.
struct Crowd {
    buckets: HashMap<glam::I64Vec2, Vec<DVec2>>,
    distance: f64,
}

impl Crowd {
    fn new<'a>(points: impl Iterator<Item = &'a Instance>, distance: f64) -> Self {
        let mut crowd = Self { buckets: HashMap::new(), distance };
        for place in points.map(|point| point.place.as_dvec2()) {
            crowd.buckets.entry(crowd.bucket(place)).or_default().push(place);
        }
        crowd
    }

    fn bucket(&self, place: DVec2) -> glam::I64Vec2 {
        (place / self.distance.max(1e-3)).floor().as_i64vec2()
    }

    fn is_near(&self, place: Vec2) -> bool {
        let place = place.as_dvec2();
        let around = (0..9).map(|step| self.bucket(place) + glam::I64Vec2::new(step % 3, step / 3) - 1);
        around
            .filter_map(|bucket| self.buckets.get(&bucket))
            .flatten()
            .any(|other| other.distance(place) < self.distance)
    }
}
