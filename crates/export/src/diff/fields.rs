//! Comparing numbers, colours and materials, sample by sample.

use glam::{DVec2, UVec2};
use orogen_base::error::Result;
use orogen_base::grid::{Grid, Window};
use orogen_base::values::Material;
use orogen_graph::plan::{Plan, Source};
use orogen_nodes::{DRY, Role};
use orogen_runtime::evaluate::Area;
use serde::Serialize;

use super::{Comparer, Pair};

/// Metres, or steps of a mask: the changes that areas are given for.
const NOTICED: [f32; 2] = [0.01, 1.0];

/// A grid of samples from corner to corner of an area, in the graphs' metres.
#[derive(Clone, Copy)]
pub struct Sampling {
    pub area: Area,
    count: UVec2,
}

impl Sampling {
    pub fn new(area: Area, side: u32) -> Self {
        let extent = area.high - area.low;
        let cells = f64::from(side - 1) * extent / extent.max_element().max(f64::MIN_POSITIVE);
        Self { area, count: cells.round().as_uvec2().max(UVec2::splat(2)) + 1 }
    }

    pub fn size(&self) -> [usize; 2] {
        self.count.to_array().map(|side| side as usize)
    }

    pub fn cell(&self) -> DVec2 {
        (self.area.high - self.area.low) / (self.count - 1).as_dvec2()
    }

    pub fn place(&self, index: usize) -> DVec2 {
        let at = UVec2::new(index as u32 % self.count.x, index as u32 / self.count.x);
        self.area.low + at.as_dvec2() * self.cell()
    }

    /// The column and the row of the sample nearest to a place.
    pub fn nearest(&self, place: DVec2) -> UVec2 {
        ((place - self.area.low) / self.cell()).round().as_uvec2().min(self.count - 1)
    }
}

#[derive(Serialize)]
pub struct FieldChange {
    pub name: String,
    /// Whether its numbers are metres.
    #[serde(skip)]
    pub is_length: bool,
    /// Square metres that differ at all, by over 0.01, and by over 1.
    pub area: f64,
    #[serde(rename = "area_over_0.01")]
    pub area_over_a_hundredth: f64,
    #[serde(rename = "area_over_1")]
    pub area_over_one: f64,
    /// The new value less the old one, and where that is.
    pub largest_change: f32,
    pub largest_at: [f64; 2],
    /// The north-west and the south-east corner of a box around all that differs.
    pub bounds: [[f64; 2]; 2],
}

impl FieldChange {
    pub fn of(name: &str, plan: &Plan, gaps: &Grid, sampling: Sampling) -> Option<Self> {
        let over =
            |least: f32| (0..gaps.values.len()).filter(move |index| gaps[*index].abs() > least);
        let largest = over(0.0).max_by(|a, b| gaps[*a].abs().total_cmp(&gaps[*b].abs()))?;
        let whole = (sampling.area.high - sampling.area.low).element_product();
        let area = |least| (whole * over(least).count() as f64 / gaps.values.len() as f64).round();
        let wider = |[low, high]: [DVec2; 2], own: DVec2| [low.min(own), high.max(own)];
        let bounds =
            over(0.0).map(|index| sampling.place(index)).fold([DVec2::MAX, DVec2::MIN], wider);
        let role = plan.role(&Source::Output(name.into()));
        Some(Self {
            name: name.into(),
            is_length: matches!(role, Role::Height | Role::Water | Role::WaterLevel),
            area: area(0.0),
            area_over_a_hundredth: area(NOTICED[0]),
            area_over_one: area(NOTICED[1]),
            largest_change: gaps[largest],
            largest_at: sampling.place(largest).into(),
            bounds: bounds.map(Into::into),
        })
    }
}

impl Comparer<'_> {
    /// For each sample, the greatest change of any channel; and the new first channel. Water that
    /// has come or gone counts as a metre.
    pub(super) fn gaps(&self, pair: &Pair, sampling: Sampling) -> Result<(Grid, Grid)> {
        let [width, height] = sampling.size();
        let mut gaps = Grid::filled([width, height], 0.0);
        let mut values = gaps.clone();
        let programs = [0, 1].map(|side| {
            self.evaluator.program(self.plans[side], &pair[side..=side], self.progress)
        });
        let [old, new] = programs;
        let (programs, channels) = ([old?, new?], self.matched_channels(pair));
        let is_same_map = self.plans[0].world.digest() == self.plans[1].world.digest();
        let whole = Window::whole(sampling.count.into());
        for band in whole.bands(whole.band_rows(channels.len())) {
            self.progress.report("Comparing", band.first[1] as f32 / height as f32)?;
            let samples =
                band.first[1] as usize * width..band.first[1] as usize * width + band.samples();
            let read = |side: usize| {
                let on_map = |index| {
                    (sampling.place(index) - self.plans[side].world.corner()).as_vec2().into()
                };
                match is_same_map {
                    true => programs[side].read(band),
                    false => programs[side].read_spaced(
                        &Vec::from_iter(samples.clone().map(on_map)),
                        sampling.cell().min_element(),
                    ),
                }
            };
            let both = [read(0)?, read(1)?];
            values.values[samples.clone()].copy_from_slice(&both[1][..band.samples()]);
            for channel in &channels {
                for (index, gap) in gaps.values[samples.clone()].iter_mut().enumerate() {
                    let [old, new] = [0, 1].map(|side| {
                        channel[side].map_or(0.0, |own| both[side][own * band.samples() + index])
                    });
                    let is_dry = |level: f32| f64::from(level) == DRY;
                    let own = if is_dry(old) == is_dry(new) {
                        new - old
                    } else {
                        NOTICED[1].copysign(new - old)
                    };
                    // Moving a place to another map rounds it, and so its values.
                    let own = if is_same_map || own.abs() > NOTICED[0] { own } else { 0.0 };
                    *gap = if own.abs() > gap.abs() { own } else { *gap };
                }
            }
        }
        Ok((gaps, values))
    }

    /// Each channel's number in the old field and in the new one. Materials go by their names.
    fn matched_channels(&self, pair: &Pair) -> Vec<[Option<usize>; 2]> {
        let stacks = [0, 1].map(|side| self.plans[side].materials(&pair[side]));
        if stacks[0].is_empty() {
            return (0..self.plans[0].channels(&pair[..1])).map(|own| [Some(own); 2]).collect();
        }
        let places =
            |material: &Material| stacks.map(|stack| Material::position(stack, &material.name));
        let added = stacks[1].iter().map(places).filter(|own| own[0].is_none());
        stacks[0].iter().map(places).chain(added).collect()
    }
}
