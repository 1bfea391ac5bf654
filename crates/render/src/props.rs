//! What stands on the ground: scattered points, and the bridges of paths.

use glam::{DVec2, Vec3};
use orogen_base::error::Result;
use orogen_base::polyline::Polyline;
use orogen_base::progress::Progress;
use orogen_graph::plan::Plan;
use orogen_mesh::Instance;
use orogen_mesh::stand_in::{Corner, bridge};
use orogen_runtime::evaluate::{Area, Evaluator, PointSet, Seam};

use super::{Camera, PreviewTarget};

#[derive(Default)]
pub struct Props {
    /// The kind of each is its [`Model`](orogen_mesh::Model).
    pub instances: Vec<Instance>,
    pub bridges: Vec<Corner>,
    /// Each path in the graph's metres, with the label of its step.
    pub paths: Vec<(String, Polyline)>,
    /// Only the editor looks for them.
    pub seams: Vec<Seam>,
}

impl Props {
    /// The area to show of each set of points: all of it, or else a square around the camera's
    /// target that tries about `most` places. It is empty if that would be a speck in the view.
    pub fn areas(
        plan: &Plan,
        preview_target: &PreviewTarget,
        camera: &Camera,
        most: u64,
    ) -> Vec<Area> {
        /// The least side of the square, over that of the view.
        const SPECK: f64 = 0.1;
        let whole = Area::whole(&plan.world);
        let area = |field| {
            let fraction = most as f64
                / PointSet::check(plan, field, whole, u64::MAX).unwrap_or(0).max(1) as f64;
            if fraction >= 1.0 {
                return whole;
            }
            // It moves in steps, so that a short walk keeps the points that it has.
            let side = (fraction * whole.high.element_product()).sqrt();
            let view = plan.world.longer_side() / f64::from(camera.zoom);
            if camera.eye.is_none() && side < SPECK * view {
                return Area { low: whole.low, high: whole.low };
            }
            let middle =
                (camera.target.as_dvec2() * whole.high / (0.25 * side)).round() * 0.25 * side;
            let low = (middle - 0.5 * side).min(whole.high - side).max(DVec2::ZERO);
            Area { low, high: low + side }.within(whole)
        };
        preview_target.points.iter().map(area).collect()
    }

    pub fn of(
        evaluator: &Evaluator,
        plan: &Plan,
        preview_target: &PreviewTarget,
        areas: &[Area],
        progress: &Progress,
    ) -> Result<Self> {
        let mut instances = Vec::new();
        for (field, area) in preview_target.points.iter().zip(areas) {
            PointSet::check(plan, field, *area, u64::MAX)?;
            let set = PointSet::new(evaluator, plan, field, progress)?;
            set.stream(*area, &mut |points, _| {
                instances.extend(points.iter().map(|point| Instance {
                    kind: set.kinds[point.kind as usize].model as u32,
                    ..*point
                }));
                progress.check()
            })?;
        }
        let paths_of = |fields: &[_]| -> Result<Vec<_>> {
            let task = evaluator.task(plan, fields, progress)?;
            let labelled = evaluator.tabled_lines(&task, progress)?.into_iter().flat_map(|own| {
                own.polylines.into_iter().map(move |polyline| (own.node.clone(), polyline))
            });
            Ok(labelled.filter(|(_, polyline)| !polyline.footings.is_empty()).collect())
        };
        let built = paths_of(std::slice::from_ref(&preview_target.height))?;
        let mut paths = paths_of(&preview_target.fields())?;
        paths.iter_mut().for_each(|(_, path)| path.shift(plan.world.corner()));
        Ok(Self {
            instances,
            bridges: built.iter().flat_map(|(_, path)| bridges(path)).collect(),
            paths,
            seams: Vec::new(),
        })
    }
}

/// Each reaches on to where its embankment is whole.
fn bridges(path: &Polyline) -> Vec<Corner> {
    let along = path.distances();
    let wet: Vec<_> = along
        .iter()
        .zip(&path.footings)
        .filter(|(_, footing)| footing.is_bridge)
        .map(|(along, _)| *along)
        .collect();
    let deck = |index: usize| {
        let vertex = path.vertices[index];
        let radius =
            1.1 * vertex.width + 0.5 * (vertex.level - path.footings[index].ground).max(0.0);
        wet.iter().any(|wet| (wet - along[index]).abs() <= radius).then_some((
            Vec3::new(vertex.position.x, vertex.level, vertex.position.y),
            vertex.width,
        ))
    };
    let decks: Vec<_> = (0..along.len()).map(deck).collect();
    decks
        .split(Option::is_none)
        .flat_map(|run| bridge(&run.iter().flatten().copied().collect::<Vec<_>>()))
        .collect()
}
