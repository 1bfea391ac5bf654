//! Samples from the locks inside them, from the live graph outside, and from both across a rim.

use std::sync::{Arc, Mutex, PoisonError};

use glam::{DVec2, IVec2, UVec2, Vec2};
use orogen_base::error::Result;
use orogen_base::grid::Window;
use orogen_base::progress::Progress;
use orogen_base::values::{Material, Row, Signal};
use orogen_graph::plan::{Arg, Plan, PlannedLock, StepId};
use orogen_nodes::{DRY, Role};

use super::{may_reach, pull};
use crate::evaluate::{Evaluator, Lattice, Sampler, Task};

/// Samples along the side of a block that is tested as one.
const BLOCK: usize = 32;

impl Evaluator {
    /// A task that is ready to be read, with its locks. Unless `is_on_cpu`, it runs on this
    /// evaluator's own back end.
    pub fn sampler(&self, task: &Task, is_on_cpu: bool) -> Result<Box<dyn Sampler>> {
        let live = if is_on_cpu {
            self.portable().backend().load(task)
        } else {
            self.backend().load(task)
        }?;
        if task.fields.iter().all(|field| field.lock_parts().is_empty()) {
            return Ok(live);
        }
        let plan = task.plan;
        let live_fields = task.fields.iter().map(|field| Some(field.live()));
        let reader = |lock: &Arc<PlannedLock>| {
            let part = |field: &'_ Arg| {
                let mut parts = field.lock_parts().iter();
                parts.find(|part| Arc::ptr_eq(&part.lock, lock)).map(|part| part.field.clone())
            };
            let own = Vec::from_iter(task.fields.iter().map(part));
            LockReader {
                lock: lock.clone(),
                sources: sources(task, &lock.plan, own.iter().map(Option::as_ref)),
                fields: own.into_iter().flatten().collect(),
                sampler: Mutex::default(),
            }
        };
        let is_level =
            |field: &Arg| matches!(field, Arg::Locked(own) if own.role == Role::WaterLevel);
        let levels = task.fields.iter().flat_map(|own| vec![is_level(own); channels(plan, own)]);
        Ok(Box::new(LockedSampler {
            evaluator: self.for_another_plan(),
            is_on_cpu,
            world: plan.world.size,
            live,
            live_sources: sources(task, plan, live_fields),
            locks: plan.locks().iter().map(reader).filter(|own| !own.fields.is_empty()).collect(),
            is_level: levels.collect(),
        }))
    }
}

fn channels(plan: &Plan, field: &Arg) -> usize {
    plan.channels(std::slice::from_ref(field))
}

/// Where one channel of the result is found among those of a lock or of the live graph.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    Channel(usize),
    /// A material that its stack lacks.
    Zero,
    /// It has no say in that field.
    Absent,
}

/// For each channel of `task`. `fields` are those of `plan` that stand for the task's own.
fn sources<'a>(
    task: &Task,
    plan: &Plan,
    fields: impl Iterator<Item = Option<&'a Arg>>,
) -> Vec<Source> {
    let (mut sources, mut first) = (Vec::new(), 0);
    for (whole, own) in task.fields.iter().zip(fields) {
        let source = |channel: usize| match own {
            None => Source::Absent,
            Some(own) if plan.signal(own) == Signal::Layers => {
                let name = &task.plan.materials(whole)[channel].name;
                let found = Material::position(plan.materials(own), name);
                found.map_or(Source::Zero, |own| Source::Channel(first + own))
            }
            Some(_) => Source::Channel(first + channel),
        };
        sources.extend((0..channels(task.plan, whole)).map(source));
        first += own.map_or(0, |own| channels(plan, own));
    }
    sources
}

struct LockReader {
    lock: Arc<PlannedLock>,
    fields: Vec<Arg>,
    sources: Vec<Source>,
    /// Nothing of a lock is prepared until it is read.
    sampler: Mutex<Option<Arc<dyn Sampler>>>,
}

struct LockedSampler {
    evaluator: Evaluator,
    is_on_cpu: bool,
    /// Metres.
    world: [f64; 2],
    live: Box<dyn Sampler>,
    live_sources: Vec<Source>,
    locks: Vec<LockReader>,
    /// For each channel, whether it is a level of water.
    is_level: Vec<bool>,
}

/// A sample that a lock has a say in: its number among all those asked for, and the lock's pull.
type Share = (usize, f32);

impl LockedSampler {
    fn sampler_of(&self, reader: &LockReader, progress: &Progress) -> Result<Arc<dyn Sampler>> {
        let mut sampler = reader.sampler.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = &*sampler {
            return Ok(known.clone());
        }
        let task = self.evaluator.task(&reader.lock.plan, &reader.fields, progress)?;
        Ok(sampler.insert(self.evaluator.sampler(&task, self.is_on_cpu)?.into()).clone())
    }

    /// `read` gives the channels at some of the samples: a lock's, or else the live graph's.
    fn combined(
        &self,
        count: usize,
        shares: &[Vec<Share>],
        read: impl Fn(Option<&LockReader>, Option<&[usize]>) -> Result<Vec<f32>>,
    ) -> Result<Vec<f32>> {
        let mut values = self.live_values(count, shares, &read)?;
        let mut layers = Vec::new();
        for (reader, shares) in self.locks.iter().zip(shares).filter(|(_, own)| !own.is_empty()) {
            let samples = Vec::from_iter(shares.iter().map(|(sample, _)| *sample));
            layers.push((reader, shares, read(Some(reader), Some(&samples))?));
        }
        // The pull of the locks that each sample has taken in so far.
        let mut pulled = vec![0.0; count];
        for (channel, values) in values.chunks_mut(count.max(1)).enumerate() {
            for (reader, shares, own) in layers.iter().rev() {
                let own = match reader.sources[channel] {
                    Source::Channel(source) => Some(&own[source * shares.len()..]),
                    Source::Zero => None,
                    Source::Absent => continue,
                };
                for (index, (sample, pull)) in shares.iter().copied().enumerate() {
                    let locked = own.map_or(0.0, |own| own[index]);
                    pulled[sample] += pull;
                    let share =
                        if pull.is_infinite() { 1.0 } else { pull / (1.0 + pulled[sample]) };
                    values[sample] = mixed(values[sample], locked, share, self.is_level[channel]);
                }
            }
            let touched = layers.iter().flat_map(|(_, shares, _)| shares.iter());
            touched.for_each(|(sample, _)| pulled[*sample] = 0.0);
        }
        Ok(values)
    }

    /// In the channels of the result. Most of what a lock hides is left out.
    fn live_values(
        &self,
        count: usize,
        shares: &[Vec<Share>],
        read: impl Fn(Option<&LockReader>, Option<&[usize]>) -> Result<Vec<f32>>,
    ) -> Result<Vec<f32>> {
        let hiding =
            self.locks.iter().zip(shares).filter(|(own, _)| !own.sources.contains(&Source::Absent));
        let hidden =
            || hiding.clone().flat_map(|(_, own)| own).filter(|(_, pull)| pull.is_infinite());
        let shown = (2 * hidden().count() > count).then(|| {
            let mut is_shown = vec![true; count];
            hidden().for_each(|(sample, _)| is_shown[*sample] = false);
            Vec::from_iter((0..count).filter(|sample| is_shown[*sample]))
        });
        let mut values = vec![0.0; count * self.live_sources.len()];
        if shown.as_ref().is_some_and(Vec::is_empty) || count == 0 {
            return Ok(values);
        }
        let live = read(None, shown.as_deref())?;
        let is_in_order =
            (0..).zip(&self.live_sources).all(|(own, at)| *at == Source::Channel(own));
        if shown.is_none() && is_in_order {
            return Ok(live);
        }
        let planes = Vec::from_iter(live.chunks(shown.as_ref().map_or(count, Vec::len)));
        for (values, source) in values.chunks_mut(count).zip(&self.live_sources) {
            match (source, &shown) {
                (Source::Channel(own), None) => values.copy_from_slice(planes[*own]),
                (Source::Channel(own), Some(shown)) => {
                    shown.iter().zip(planes[*own]).for_each(|(sample, own)| values[*sample] = *own)
                }
                _ => {}
            }
        }
        Ok(values)
    }
}

fn mixed(live: f32, locked: f32, share: f32, is_level: bool) -> f32 {
    // Between water and none, a level would sink through the ground.
    let is_dry = |level: f32| is_level && f64::from(level) < 0.5 * DRY;
    match share {
        1.0.. => locked,
        0.0 => live,
        _ if is_dry(live) || is_dry(locked) => {
            if share < 0.5 {
                live
            } else {
                locked
            }
        }
        _ => live + share * (locked - live),
    }
}

/// `columns` and `rows` are the metres to each.
fn shares_on_lattice(lock: &PlannedLock, columns: &[f64], rows: &[f64]) -> Vec<Share> {
    let mut shares = Vec::new();
    for (top, rows) in (0..).step_by(BLOCK).zip(rows.chunks(BLOCK)) {
        for (left, own) in (0..).step_by(BLOCK).zip(columns.chunks(BLOCK)) {
            let block =
                [DVec2::new(own[0], rows[0]), DVec2::new(own[own.len() - 1], rows[rows.len() - 1])];
            if !may_reach(lock, block, [f64::NEG_INFINITY, lock.rim]) {
                continue;
            }
            let is_inside = lock.zone.covers(block);
            for (row, y) in (top..).zip(rows) {
                let pull = |x: &f64| {
                    if is_inside { f32::INFINITY } else { pull(lock, DVec2::new(*x, *y)) }
                };
                let all = (row * columns.len() + left..).zip(own.iter().map(pull));
                shares.extend(all.filter(|(_, pull)| *pull > 0.0));
            }
        }
    }
    shares
}

/// Some of a window's samples, by way of the rectangle around them.
fn read_among(
    sampler: &dyn Sampler,
    window: Window,
    samples: &[usize],
    progress: &Progress,
) -> Result<Vec<f32>> {
    let width = window.size[0];
    let place = |sample: &usize| UVec2::new(*sample as u32 % width, *sample as u32 / width);
    let wider = |[low, high]: [UVec2; 2], own: UVec2| [low.min(own), high.max(own)];
    let [low, high] = samples.iter().map(place).fold([UVec2::MAX, UVec2::ZERO], wider);
    let size = high - low + 1;
    let part = Window {
        first: (IVec2::from(window.first) + low.as_ivec2()).into(),
        size: size.into(),
        ..window
    };
    let values = sampler.read(part, progress)?;
    let index = |own: UVec2| ((own.y - low.y) * size.x + own.x - low.x) as usize;
    let indices = Vec::from_iter(samples.iter().map(place).map(index));
    let planes = values.chunks(part.samples());
    Ok(planes.flat_map(|plane| indices.iter().map(|index| plane[*index])).collect())
}

impl Sampler for LockedSampler {
    fn read(&self, window: Window, progress: &Progress) -> Result<Vec<f32>> {
        let lattice = Lattice::of_window(window, self.world.map(|side| side as f32));
        let [columns, rows] = [0, 1].map(|axis| {
            Vec::from_iter(
                (0..lattice.size[axis]).map(|index| lattice.position(axis, index).into()),
            )
        });
        let shares = Vec::from_iter(
            self.locks.iter().map(|own| shares_on_lattice(&own.lock, &columns, &rows)),
        );
        let read = |reader: Option<&LockReader>, samples: Option<&[usize]>| {
            let Some(samples) = samples else { return self.live.read(window, progress) };
            let Some(reader) = reader else {
                return read_among(&*self.live, window, samples, progress);
            };
            let (sampler, lock) = (self.sampler_of(reader, progress)?, &reader.lock);
            if lock.shift == DVec2::ZERO && lock.plan.world.size == self.world {
                return read_among(&*sampler, window, samples, progress);
            }
            let cell = DVec2::from(window.cell(self.world));
            let place = |sample: &usize| {
                let own =
                    IVec2::new((sample % columns.len()) as i32, (sample / columns.len()) as i32);
                ((IVec2::from(window.first) + own).as_dvec2() * cell + lock.shift).as_vec2().into()
            };
            let cell = self.evaluator.level_choice(&lock.plan.world).cell_for(cell.min_element());
            sampler.read_on_level(&Vec::from_iter(samples.iter().map(place)), cell, progress)
        };
        self.combined(window.samples(), &shares, read)
    }

    fn read_on_level(
        &self,
        positions: &[[f32; 2]],
        cell: f64,
        progress: &Progress,
    ) -> Result<Vec<f32>> {
        let place = |sample: usize| Vec2::from(positions[sample]).as_dvec2();
        if positions.is_empty() {
            // That is how a query has everything prepared and compiled beforehand.
            for reader in &self.locks {
                self.sampler_of(reader, progress)?.read_on_level(&[], cell, progress)?;
            }
            return self.live.read_on_level(&[], cell, progress);
        }
        let shares = |reader: &LockReader| {
            let all =
                (0..positions.len()).map(|sample| (sample, pull(&reader.lock, place(sample))));
            all.filter(|(_, pull)| *pull > 0.0).collect()
        };
        let read = |reader: Option<&LockReader>, samples: Option<&[usize]>| {
            let Some(samples) = samples else {
                return self.live.read_on_level(positions, cell, progress);
            };
            let shift = reader.map_or(DVec2::ZERO, |own| own.lock.shift);
            let places =
                Vec::from_iter(samples.iter().map(|own| (place(*own) + shift).as_vec2().into()));
            match reader {
                Some(reader) => {
                    self.sampler_of(reader, progress)?.read_on_level(&places, cell, progress)
                }
                None => self.live.read_on_level(&places, cell, progress),
            }
        };
        self.combined(positions.len(), &Vec::from_iter(self.locks.iter().map(shares)), read)
    }

    fn write_rows(&self, step: StepId, first: usize, rows: &[Row]) {
        self.live.write_rows(step, first, rows);
    }
}
