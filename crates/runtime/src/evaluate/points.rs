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
use orogen_nodes::holds::Number;
use orogen_nodes::{Key, ObjectKeys, Placement, ScatterKeys};

use super::candidates::{Candidate, candidates};
use super::locked::LockedPoints;
use super::{Evaluator, Program, objects};

/// Metres from the world's north-west corner. It holds `low` and stops short of `high`, so
/// neighbours share no point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Area {
    pub low: DVec2,
    pub high: DVec2,
}

impl Area {
    pub fn whole(world: &World) -> Self {
        Self { low: DVec2::ZERO, high: world.size.into() }
    }

    pub(super) fn holds(&self, position: Vec2) -> bool {
        position.as_dvec2().cmpge(self.low).all() && position.as_dvec2().cmplt(self.high).all()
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

impl PointKind {
    /// With no name, it takes its model's.
    pub(super) fn new(name: &str, model: Model) -> Self {
        Self {
            name: if name.is_empty() { model.name().to_lowercase() } else { name.into() },
            model,
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum TooManyPoints {
    #[error("these points would try {0} places, and the limit is {1}; raise the spacing")]
    Places(u64, u64),
    #[error("these points join or keep clear of more than {} others", limits::LINKED_SCATTERS)]
    Links,
    #[error(
        "points may be kept clear of others by at most {} times the least spacing",
        limits::CLEARANCE_SPACINGS
    )]
    Clearance,
}

impl Refusal for TooManyPoints {}

/// A step that places points, and those that it keeps clear of.
struct ScatterLayer<'a> {
    step: &'a Step,
    field: Arg,
    keys: Keys<'a>,
    spacing: f64,
    clearance: f64,
    others: Vec<Self>,
    /// The masks that take its points away again.
    cleared_by: Vec<Arg>,
}

#[derive(Clone, Copy)]
enum Keys<'a> {
    Scatter(&'a ScatterKeys),
    Objects(&'a ObjectKeys),
}

impl<'a> ScatterLayer<'a> {
    /// All that make up `field`. `budget` counts down the steps that may still be met.
    fn all(plan: &'a Plan, field: &Arg, budget: &mut usize) -> Result<Vec<Self>, TooManyPoints> {
        let Some(step) = field.link().map(|link| &plan[link.step]) else { return Ok(Vec::new()) };
        *budget = budget.checked_sub(1).ok_or(TooManyPoints::Links)?;
        match &step.kind.placement {
            Some(Placement::Joins([a, b])) => {
                let mut both = Self::all(plan, &step.args[a.id.0], budget)?;
                for layer in Self::all(plan, &step.args[b.id.0], budget)? {
                    if both.iter().all(|known| known.field != layer.field) {
                        both.push(layer);
                    }
                }
                Ok(both)
            }
            Some(Placement::Clears { points, mask }) => {
                let mut layers = Self::all(plan, &step.args[points.id.0], budget)?;
                layers.iter_mut().for_each(|own| own.cleared_by.push(step.args[mask.id.0].clone()));
                Ok(layers)
            }
            Some(Placement::Scatters(keys)) => {
                let [spacing, clearance] =
                    [keys.spacing, keys.clearance].map(|key| key.of(step).unwrap_or(1.0));
                let others = Self::all(plan, &step.args[keys.clear_of.id.0], budget)?;
                let keys = Keys::Scatter(keys);
                Ok(vec![Self {
                    step,
                    field: field.clone(),
                    keys,
                    spacing,
                    clearance,
                    others,
                    cleared_by: Vec::new(),
                }])
            }
            Some(Placement::Places(keys)) => Ok(vec![Self {
                step,
                field: field.clone(),
                keys: Keys::Objects(keys),
                // It tries no places.
                spacing: 2.0 * plan.world.longer_side(),
                clearance: 0.0,
                others: Vec::new(),
                cleared_by: Vec::new(),
            }]),
            None => Ok(Vec::new()),
        }
    }

    fn of(plan: &'a Plan, field: &Arg) -> Result<Vec<Self>, TooManyPoints> {
        Self::all(plan, field.live(), &mut (2 * limits::LINKED_SCATTERS))
    }

    /// Each scatter as often as it is met, with how far beyond an area its points matter.
    fn radii(layers: &[Self]) -> Vec<(&Self, f64)> {
        let mut all = Vec::new();
        for layer in layers {
            all.extend(
                Self::radii(&layer.others)
                    .into_iter()
                    .map(|(other, radius)| (other, radius + layer.clearance)),
            );
            all.push((layer, 0.0));
        }
        all
    }

    fn kinds(&self) -> Vec<PointKind> {
        match self.keys {
            Keys::Scatter(keys) => {
                vec![PointKind::new(keys.name.of(self.step), keys.model.of(self.step))]
            }
            Keys::Objects(keys) => objects::kinds(keys, self.step),
        }
    }

    /// The fields that are read at each place.
    fn fields(&self) -> Vec<Arg> {
        let arg = |key: Key<Number>| self.step.args[key.id.0].clone();
        match self.keys {
            Keys::Scatter(keys) => vec![self.field.clone(), arg(keys.ground), arg(keys.size)],
            Keys::Objects(keys) => vec![arg(keys.ground)],
        }
    }
}

/// A field of points that is ready to be read.
pub struct PointSet<'a> {
    world: Area,
    /// Where the map begins, in the graph's metres.
    corner: DVec2,
    layers: Vec<ScatterLayer<'a>>,
    /// For each layer, its [`ScatterLayer::fields`].
    programs: Vec<(Arg, Program<'a>)>,
    masks: Vec<(Arg, Program<'a>)>,
    locked: Option<LockedPoints<'a>>,
    /// What [`Instance::kind`] counts in.
    pub kinds: Vec<PointKind>,
}

impl<'a> PointSet<'a> {
    /// The places that `area` would try, if that is within `most`.
    pub fn check(plan: &Plan, field: &Arg, area: Area, most: u64) -> Result<u64, TooManyPoints> {
        for part in field.lock_parts() {
            let [low, high] = part.lock.zone.bounds();
            Self::check(&part.lock.plan, &part.field, area.within(Area { low, high }), most)?;
        }
        let layers = ScatterLayer::of(plan, field)?;
        let radii = ScatterLayer::radii(&layers);
        if radii.len() > limits::LINKED_SCATTERS {
            return Err(TooManyPoints::Links);
        }
        if radii.iter().any(|(layer, radius)| radius / layer.spacing > limits::CLEARANCE_SPACINGS) {
            return Err(TooManyPoints::Clearance);
        }
        let positions = radii
            .iter()
            .map(|(layer, _)| ((area.high - area.low) / layer.spacing).element_product())
            .sum::<f64>() as u64;
        if positions > most { Err(TooManyPoints::Places(positions, most)) } else { Ok(positions) }
    }

    /// For a field that has passed [`Self::check`]. Places are tried on the CPU, so every machine
    /// takes the same ones.
    pub fn new(
        evaluator: &Evaluator,
        plan: &'a Plan,
        field: &Arg,
        progress: &'a Progress,
    ) -> Result<Self> {
        let layers = ScatterLayer::of(plan, field)?;
        let mut programs: Vec<(Arg, Program)> = Vec::new();
        let mut pending: Vec<_> = layers.iter().collect();
        while let Some(layer) = pending.pop() {
            pending.extend(&layer.others);
            if programs.iter().all(|(known, _)| *known != layer.field) {
                let program = evaluator.portable().program(plan, &layer.fields(), progress)?;
                programs.push((layer.field.clone(), program));
            }
        }
        let mask = |own: &Arg| {
            Ok((
                own.clone(),
                evaluator.portable().program(plan, std::slice::from_ref(own), progress)?,
            ))
        };
        let masks =
            layers.iter().flat_map(|layer| &layer.cleared_by).map(mask).collect::<Result<_>>()?;
        let mut kinds = layers.iter().flat_map(ScatterLayer::kinds).collect();
        let locked = (!field.lock_parts().is_empty())
            .then(|| LockedPoints::new(evaluator, plan, field, &mut kinds, progress))
            .transpose()?;
        let (world, corner) = (Area::whole(&plan.world), plan.world.corner());
        Ok(Self { world, corner, kinds, layers, programs, masks, locked })
    }

    /// Metres between the closest of its places.
    fn finest_spacing(&self) -> Option<f64> {
        let own = ScatterLayer::radii(&self.layers).into_iter().map(|(layer, _)| layer.spacing);
        let locked = self.locked.iter().flat_map(LockedPoints::sets);
        own.chain(locked.filter_map(Self::finest_spacing)).reduce(lesser)
    }

    /// Hands over the area's points a block at a time, with the fraction that is done, so that
    /// memory does not grow with it.
    pub fn stream(
        &self,
        area: Area,
        visit: &mut dyn FnMut(&[Instance], f32) -> Result<()>,
    ) -> Result<()> {
        const BLOCK_SPACINGS: f64 = 384.0;
        let Some(finest) = self.finest_spacing() else { return Ok(()) };
        let side = BLOCK_SPACINGS * finest;
        let first = (area.low / side).floor().as_ivec2();
        let end = (area.high / side).ceil().as_ivec2();
        let blocks = (first.y..end.y).flat_map(|y| (first.x..end.x).map(move |x| IVec2::new(x, y)));
        for (done, block) in blocks.enumerate() {
            let block = Area { low: block.as_dvec2() * side, high: (block + 1).as_dvec2() * side };
            visit(
                &self.points(block.within(area))?,
                done as f32 / (end - first).as_vec2().element_product(),
            )?;
        }
        Ok(())
    }

    pub(super) fn points(&self, area: Area) -> Result<Vec<Instance>> {
        match &self.locked {
            Some(locked) => locked.within(area, || self.live_points(area)),
            None => self.live_points(area),
        }
    }

    fn live_points(&self, area: Area) -> Result<Vec<Instance>> {
        // Each scatter is sown once, as widely as any needs it, and after those that it keeps clear
        // of.
        let radii = ScatterLayer::radii(&self.layers);
        let mut scattered = Vec::<(&Arg, Vec<Instance>)>::new();
        for (layer, _) in &radii {
            if scattered.iter().all(|(field, _)| **field != layer.field) {
                let own = radii.iter().filter(|(other, _)| other.field == layer.field);
                let radius = own.fold(0.0, |widest, (_, radius)| greater(widest, *radius));
                let others = scattered
                    .iter()
                    .filter(|(field, _)| layer.others.iter().any(|other| other.field == **field));
                let spatial_hash =
                    SpatialHash::new(others.flat_map(|(_, points)| points), layer.clearance);
                let wider =
                    Area { low: area.low - radius, high: area.high + radius }.within(self.world);
                scattered.push((&layer.field, self.scatter(layer, wider, &spatial_hash)?));
            }
        }
        let mut points = Vec::new();
        let mut first_kind = 0;
        for layer in &self.layers {
            let own = scattered
                .iter()
                .filter(|(field, _)| **field == layer.field)
                .flat_map(|(_, points)| points);
            let mut own = Vec::from_iter(own.filter(|point| area.holds(point.position)));
            for (_, mask) in self.masks.iter().filter(|(mask, _)| layer.cleared_by.contains(mask)) {
                let places = Vec::from_iter(own.iter().map(|point| point.position.into()));
                let mut values = mask.read_at(&places)?.into_iter();
                own.retain(|_| values.next() < Some(0.5));
            }
            points.extend(
                own.into_iter().map(|point| Instance { kind: first_kind + point.kind, ..*point }),
            );
            first_kind += layer.kinds().len() as u32;
        }
        Ok(points)
    }

    fn scatter(
        &self,
        layer: &ScatterLayer,
        area: Area,
        spatial_hash: &SpatialHash,
    ) -> Result<Vec<Instance>> {
        let ScatterLayer { step, keys, spacing, .. } = *layer;
        let Some((_, program)) = self.programs.iter().find(|(field, _)| *field == layer.field)
        else {
            return Ok(Vec::new());
        };
        let keys = match keys {
            Keys::Scatter(keys) => keys,
            Keys::Objects(keys) => {
                return objects::within(keys, step, program, |own| area.holds(own));
            }
        };
        // A point's place is an f32, so that its height is that of the very place that is written.
        // Rounding may carry it into the next cell.
        let position =
            |candidate: &Candidate| (candidate.position * spacing - self.corner).as_vec2();
        let slack = 1e-6 * area.high;
        let [first, last] = [area.low - slack, area.high + slack]
            .map(|corner| ((corner + self.corner) / spacing).floor().as_ivec2());
        let mut candidates = candidates(first, last, keys.seed.of(step));
        candidates.retain(|candidate| {
            area.holds(position(candidate)) && !spatial_hash.is_near(position(candidate))
        });
        let values = program.read_at(
            &candidates.iter().map(|candidate| position(candidate).into()).collect::<Vec<_>>(),
        )?;
        let variation = keys.variation.of(step).unwrap_or(0.0) as f32;
        let (least, most) = step.kind.input(keys.size.id).ranges.hard;
        let point = |(index, candidate): (usize, &Candidate)| {
            let [chance, height, size] =
                [0, 1, 2].map(|channel| values[channel * candidates.len() + index]);
            let scale = size.clamp(least as f32, most as f32)
                * (1.0 + variation * (2.0 * candidate.random(2) - 1.0));
            (candidate.random(0) < chance).then(|| Instance {
                position: position(candidate),
                height,
                angle: (3600.0 * candidate.random(1)).floor() / 10.0,
                scale,
                kind: 0,
            })
        };
        Ok(candidates.iter().enumerate().filter_map(point).collect())
    }
}

/// Points in buckets as wide as the distance that matters.
struct SpatialHash {
    buckets: HashMap<glam::I64Vec2, Vec<DVec2>>,
    distance: f64,
}

impl SpatialHash {
    fn new<'a>(points: impl Iterator<Item = &'a Instance>, distance: f64) -> Self {
        let mut spatial_hash = Self { buckets: HashMap::new(), distance };
        for position in points.map(|point| point.position.as_dvec2()) {
            spatial_hash.buckets.entry(spatial_hash.bucket(position)).or_default().push(position);
        }
        spatial_hash
    }

    fn bucket(&self, position: DVec2) -> glam::I64Vec2 {
        (position / self.distance.max(1e-3)).floor().as_i64vec2()
    }

    fn is_near(&self, position: Vec2) -> bool {
        let position = position.as_dvec2();
        let around =
            (0..9).map(|step| self.bucket(position) + glam::I64Vec2::new(step % 3, step / 3) - 1);
        around
            .filter_map(|bucket| self.buckets.get(&bucket))
            .flatten()
            .any(|other| other.distance(position) < self.distance)
    }
}
