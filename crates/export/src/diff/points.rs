//! How many points have come and gone.

use std::collections::HashMap;

use glam::{DVec2, I64Vec2, IVec2};
use orogen_base::error::Result;
use orogen_base::grid::Grid;
use orogen_base::limits;
use orogen_mesh::Instance;
use orogen_runtime::evaluate::{Area, PointSet};
use serde::Serialize;

use super::fields::Sampling;
use super::{Comparer, Pair};

/// Metres within which two places or two heights are one.
const SLACK: f64 = 0.01;
/// Places that are tried at a time, which bounds the memory.
const BLOCK_PLACES: f64 = 500_000.0;

#[derive(Default, Serialize)]
pub struct PointChange {
    pub name: String,
    pub added: u64,
    pub removed: u64,
    /// Those that are in the same place, with another height, turn or size.
    pub changed: u64,
    pub kept: u64,
}

impl Comparer<'_> {
    /// Marks the sample nearest to each one that differs.
    pub(super) fn points(
        &self,
        name: &str,
        pair: &Pair,
        sampling: Sampling,
        marks: &mut Grid,
    ) -> Result<Option<PointChange>> {
        let on_map = |side: usize, area: Area| {
            let corner = self.plans[side].world.corner();
            Area { low: area.low - corner, high: area.high - corner }
        };
        let mut places = 0;
        let mut sets = Vec::new();
        for (side, (plan, field)) in self.plans.into_iter().zip(pair).enumerate() {
            places +=
                PointSet::check(plan, field, on_map(side, self.common), limits::SCATTER_PLACES)?;
            sets.push(PointSet::new(self.evaluator, plan, field, self.progress)?);
        }
        let mut counts = PointChange { name: name.into(), ..PointChange::default() };
        let blocks = (places as f64 / BLOCK_PLACES).sqrt() as i32 + 1;
        let corner = |block: IVec2| {
            self.common.low
                + (self.common.high - self.common.low) * block.as_dvec2() / f64::from(blocks)
        };
        for done in 0..blocks * blocks {
            self.progress.report("Comparing points", done as f32 / (blocks * blocks) as f32)?;
            let block = IVec2::new(done % blocks, done / blocks);
            let area = Area { low: corner(block), high: corner(block + 1) };
            let read =
                |side: usize| -> Result<_> {
                    let mut all = Vec::new();
                    let place =
                        |own: &Instance| own.position.as_dvec2() + self.plans[side].world.corner();
                    sets[side].stream(on_map(side, area), &mut |points, _| {
                        all.extend(points.iter().map(|own| {
                            (place(own), &sets[side].kinds[own.kind as usize].name, *own)
                        }));
                        Ok(())
                    })?;
                    Ok(all)
                };
            counts.add([read(0)?, read(1)?], |place| {
                let at = sampling.nearest(place);
                marks.values[at.y as usize * marks.width + at.x as usize] = 1.0;
            });
        }
        Ok((counts.added + counts.removed + counts.changed > 0).then_some(counts))
    }
}

impl PointChange {
    /// Each point comes with its place and the name of its kind.
    fn add(
        &mut self,
        [old, new]: [Vec<(DVec2, &String, Instance)>; 2],
        mut mark: impl FnMut(DVec2),
    ) {
        let bucket = |place: DVec2| (place / SLACK).floor().as_i64vec2();
        let mut left = HashMap::<_, Vec<_>>::new();
        for (place, kind, point) in old {
            left.entry((bucket(place), kind)).or_default().push((place, point));
        }
        for (place, kind, point) in new {
            let mut around = [4, 0, 1, 2, 3, 5, 6, 7, 8]
                .into_iter()
                .map(|step| bucket(place) + I64Vec2::new(step % 3, step / 3) - 1);
            match around.find_map(|own| left.get_mut(&(own, kind))?.pop()) {
                Some((_, before))
                    if f64::from((before.height - point.height).abs()) <= SLACK
                        && (before.angle, before.scale) == (point.angle, point.scale) =>
                {
                    self.kept += 1;
                    continue;
                }
                Some(_) => self.changed += 1,
                None => self.added += 1,
            }
            mark(place);
        }
        for (place, _) in left.into_values().flatten() {
            self.removed += 1;
            mark(place);
        }
    }
}
