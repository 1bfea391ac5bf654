//! Ridges, with the peaks and the passes on them.

use std::sync::Arc;

use glam::Vec2;
use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::smoothstep;
use orogen_base::values::{Setting, Shape};
use orogen_land::landscape::noise;

use crate::design::{Design, Mark};
use crate::heights::interpolated;
use crate::line::{Form, Line, curve, spacing_for};

/// Over the height of a usual peak: that of a ridge which gives none, and of a pass on no ridge.
const USUAL_RIDGE: f32 = 0.75;
const USUAL_PASS: f32 = 0.35;
/// Over a ridge's own height: that of its ends, and of a pass which gives none.
const END: f32 = 0.45;
const PASS: f32 = 0.55;
/// The slope along a crest, down from a peak or up from a pass.
const CREST_SLOPE: f32 = 0.3;
/// The slope from a peak down to a ridge beside it.
const SPUR_SLOPE: f32 = 0.5;

#[derive(Clone)]
pub struct Ridge {
    pub shape: Arc<Shape>,
    pub line: Line,
    /// Metres, for each station.
    pub crest: Vec<f32>,
}

pub fn settle(
    design: &mut Design,
    ridges: &[Arc<Shape>],
    peaks: &[Arc<Shape>],
    passes: &[Arc<Shape>],
) {
    design.ridges = ridges.iter().map(|shape| Ridge::new(shape, design)).collect();
    let reach = 2.0 * design.snap();
    for shape in peaks.iter().chain(passes) {
        let position = shape.points[0].position.as_vec2();
        let mut mark =
            Mark { shape: shape.clone(), position, height: design.height_of(shape, 1.0) };
        if !mark.is_peak() && shape.setting(Setting::Height).is_none() {
            let mut crests = design.ridges.iter().filter_map(|ridge| ridge.near(position, reach));
            let lowered = |crest| design.sea_level + PASS * (crest - design.sea_level);
            mark.height = crests.next().map_or(design.height_of(shape, USUAL_PASS), lowered);
        }
        design.marks.push(mark);
    }
    for ridge in &mut design.ridges {
        design.marks.iter().for_each(|mark| ridge.lead_through(mark, reach));
    }
    // Marks that are close together would pull against each other.
    for shape in ridges {
        for point in &shape.points {
            let position = point.position.as_vec2();
            let apart = design.dominance();
            let is_free = design.marks.iter().all(|mark| mark.position.distance(position) > apart);
            let mark = |height| Mark { shape: shape.clone(), position, height: height as f32 };
            design.marks.extend(point.height.filter(|_| is_free).map(mark));
        }
    }
}

impl Ridge {
    fn new(shape: &Arc<Shape>, design: &Design) -> Self {
        /// How far it strays between two points, and rises and falls there, over their distance.
        const STRAYING: [f32; 2] = [0.16, 0.05];
        let points: Vec<_> = shape.points.iter().map(|point| point.position).collect();
        let (stations, own) = curve(&points, Form::Open, spacing_for(&points, 25.0 * design.scale));
        let drawn = Line::new(stations);
        let given = shape.points.iter().zip(&own);
        let given: Vec<_> =
            given.filter_map(|(point, index)| Some((*index, point.height? as f32))).collect();
        let top = design.height_of(shape, USUAL_RIDGE) - design.sea_level;
        let usual = |along: &f32| {
            let from_end = lesser(*along, drawn.length() - along) / (drawn.length() + 1e-3);
            design.sea_level + top * (END + (1.0 - END) * smoothstep(0.0, 0.35, from_end))
        };
        let mut crest = match given.is_empty() {
            true => drawn.along.iter().map(usual).collect(),
            false => interpolated(&drawn.along, &given),
        };
        let mut stations = drawn.stations.clone();
        let seed =
            (points[0].x.abs() + points[0].y.abs()) as u32 / (10.0 * design.snap() + 1.0) as u32;
        for (index, freedom) in freedoms(&drawn, &own).into_iter().enumerate() {
            let along = drawn.along[index];
            let wave = |purpose: u32| {
                let phase = along / (330.0 * design.scale);
                noise::along(phase, seed ^ purpose)
                    + 0.45 * noise::along(2.7 * phase, !seed ^ purpose)
            };
            let freedom = lesser(freedom, 700.0 * design.scale);
            stations[index] += STRAYING[0] * freedom * wave(1) * drawn.heading(along, 1.0).perp();
            let most = 0.15 * (crest[index] - design.sea_level).abs();
            crest[index] += lesser(most, STRAYING[1] * freedom) * wave(2);
        }
        Self { shape: shape.clone(), line: Line::new(stations), crest }
    }

    /// The height of its crest, if that is within `reach` metres.
    fn near(&self, place: Vec2, reach: f32) -> Option<f32> {
        let nearest = self.line.nearest(place);
        (nearest.distance < reach).then(|| self.line.value_at(&self.crest, nearest.along))
    }

    /// Bends it through a mark that is within `reach` metres, at that mark's height. A peak that is
    /// further off still lifts a ridge with no heights of its own, so that none sinks all at once.
    fn lead_through(&mut self, mark: &Mark, reach: f32) {
        let nearest = self.line.nearest(mark.position);
        let beyond = greater(0.0, nearest.distance - reach);
        let crest = self.line.value_at(&self.crest, nearest.along);
        let lack = mark.height - SPUR_SLOPE * beyond - crest;
        let has_heights = self.shape.setting(Setting::Height).is_some()
            || self.shape.points.iter().any(|point| point.height.is_some());
        if beyond > 0.0 && (has_heights || lack < 0.0 || !mark.is_peak()) {
            return;
        }
        let shift = smoothstep(reach, 0.0, beyond) * (mark.position - nearest.position);
        let run = greater(2.0 * reach, 1.5 * lack.abs() / CREST_SLOPE);
        for (index, along) in self.line.along.iter().enumerate() {
            let away = (along - nearest.along).abs();
            let nearness = greater(0.0, 1.0 - away / run);
            let crest = &mut self.crest[index];
            *crest += lack * nearness * nearness;
            // A pass is the lowest of the crest around it.
            if !mark.is_peak() {
                let least = mark.height + 0.3 * CREST_SLOPE * away;
                *crest += smoothstep(3.0 * reach, reach, away) * greater(0.0, least - *crest);
            }
            self.line.stations[index] += smoothstep(4.0 * reach, 0.0, away) * shift;
        }
        self.line = Line::new(std::mem::take(&mut self.line.stations));
    }
}

/// Metres for each station: 0 at those that were drawn, and halfway between two their distance.
pub fn freedoms(line: &Line, drawn: &[usize]) -> Vec<f32> {
    let mut freedoms = vec![0.0; line.stations.len()];
    for &[from, to] in drawn.array_windows() {
        let span = line.along[to] - line.along[from];
        for (freedom, along) in freedoms[from..to].iter_mut().zip(&line.along[from..]) {
            let gone = along - line.along[from];
            *freedom = 4.0 * gone * (span - gone) / (span + f32::MIN_POSITIVE);
        }
    }
    freedoms
}
