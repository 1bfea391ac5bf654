//! What each place has of the nearest part of a path.

use glam::{Vec2, Vec4};
use orogen_base::extremes::lesser;
use orogen_base::polyline::Polyline;
use rayon::prelude::*;

use super::line_table::LinePoint;

/// The last four numbers of each point are the height, the fraction of the way along, the width and
/// the grade.
pub fn measured(polyline: &Polyline, reach: f32) -> Vec<LinePoint> {
    let along = polyline.distances();
    let grades = polyline.grades().collect::<Vec<_>>();
    let point = |index: usize| {
        let vertex = polyline.vertices[index];
        let fraction = along[index] / along[along.len() - 1].max(1e-9);
        LinePoint {
            position: vertex.position,
            numbers: [
                0.0,
                0.0,
                vertex.level,
                fraction,
                vertex.width,
                grades[index.min(grades.len() - 1)],
            ],
            reach,
        }
    };
    (0..along.len()).map(point).collect()
}

/// Without the points that a straight piece stands for to within `tolerance`, in its place and in
/// each of its numbers.
pub fn thinned(line: &[LinePoint], tolerance: f32, number_tolerances: [f32; 6]) -> Vec<LinePoint> {
    const LONGEST: usize = 32;
    let stands_for = |run: &[LinePoint]| {
        let (a, b) = (run[0], run[run.len() - 1]);
        run.iter().all(|point| {
            let (fraction, distance) = nearest(a.position, b.position, point.position);
            let is_close = |index: usize| {
                (a.numbers[index] + fraction * (b.numbers[index] - a.numbers[index])
                    - point.numbers[index])
                    .abs()
                    <= number_tolerances[index]
            };
            distance <= tolerance && (0..6).all(is_close)
        })
    };
    let next = |from: &usize| {
        (from + 1..line.len().min(from + LONGEST))
            .take_while(|to| *to == from + 1 || stands_for(&line[*from..=*to]))
            .last()
    };
    std::iter::successors((!line.is_empty()).then_some(0), next).map(|index| line[index]).collect()
}

/// Where `position` lies along a piece, from 0 to 1, and how far from it.
#[inline]
fn nearest(a: Vec2, b: Vec2, position: Vec2) -> (f32, f32) {
    let fraction =
        ((position - a).dot(b - a) / (b - a).length_squared().max(1e-12)).clamp(0.0, 1.0);
    (fraction, (position - a - fraction * (b - a)).length())
}

/// For each sample of a grid: the last four numbers of `line`, and the distance to it. The numbers
/// are a mean of all that is nearly as near, so that they have no cliff on the inside of a bend.
pub fn field(line: &[LinePoint], [width, height]: [usize; 2], cell: Vec2) -> Vec<(Vec4, f32)> {
    let sample = |reaches: &mut Vec<(f32, f32)>, index: usize| {
        let position = Vec2::new((index % width) as f32, (index / width) as f32) * cell;
        reaches.clear();
        reaches.extend(
            line.windows(2).map(|pair| nearest(pair[0].position, pair[1].position, position)),
        );
        let least = reaches.iter().map(|(_, distance)| *distance).fold(f32::MAX, lesser);
        let slack = 0.3 * least + 0.01 * cell.x;
        let mut sums = Vec4::ZERO;
        let mut total = 0.0;
        for (pair, (fraction, distance)) in
            line.windows(2).zip(&*reaches).filter(|(_, (_, distance))| *distance - least < slack)
        {
            let closeness = 1.0 - (distance - least) / slack;
            let weight =
                closeness * closeness * (pair[0].position.distance(pair[1].position) + 1e-6);
            sums += weight
                * Vec4::from_slice(&pair[0].numbers[2..])
                    .lerp(Vec4::from_slice(&pair[1].numbers[2..]), *fraction);
            total += weight;
        }
        (sums / total, least)
    };
    (0..width * height).into_par_iter().with_min_len(256).map_init(Vec::new, sample).collect()
}
