//! Choosing which props to draw, and how finely.

use std::ops::Range;

use glam::{Mat4, Vec3};
use orogen_base::values::Choice;
use orogen_gpu::Gpu;
use orogen_mesh::stand_in::Fineness;
use orogen_mesh::{Instance, Model};
use wgpu::BufferUsages;

use super::Props;

/// Every model at every fineness, in one buffer.
pub struct Models {
    corners: wgpu::Buffer,
    ranges: Vec<Range<u32>>,
}

/// What one picture shows of the props.
pub struct InstanceBatches {
    instances: wgpu::Buffer,
    /// For each of the models' ranges.
    ranges: Vec<Range<u32>>,
    bridges: Option<(wgpu::Buffer, u32)>,
}

impl Models {
    pub fn new(gpu: &Gpu) -> Self {
        let mut corners = Vec::new();
        let mut ranges = Vec::new();
        for (model, fineness) in Model::all()
            .iter()
            .flat_map(|model| Fineness::all().iter().map(move |fineness| (model, fineness)))
        {
            let start = corners.len() as u32;
            corners.extend(model.corners(*fineness));
            ranges.push(start..corners.len() as u32);
        }
        Self { corners: gpu.buffer_holding(&corners, BufferUsages::VERTEX), ranges }
    }

    /// Those that `clip_from_world` sees in a picture `pixels` high. The largest come first, until
    /// the `triangles` are spent.
    pub fn choose(
        &self,
        gpu: &Gpu,
        props: &Props,
        more: &[Instance],
        clip_from_world: Mat4,
        pixels: f32,
        triangles: u32,
    ) -> InstanceBatches {
        let [across, upward] = [0, 1].map(|row| clip_from_world.row(row).truncate().length());
        let seen = |instance: &Instance| {
            let height = Model::all()[instance.kind as usize].height() * instance.scale;
            let clip = clip_from_world
                * Vec3::new(
                    instance.position.x,
                    instance.height + 0.5 * height,
                    instance.position.y,
                )
                .extend(1.0);
            let is_in_view = clip.x.abs() < clip.w + 1.5 * height * across
                && clip.y.abs() < clip.w + 1.5 * height * upward;
            let size = 0.5 * pixels * height * upward / clip.w.max(1e-3);
            (is_in_view && size > 1.0).then_some((size, *instance))
        };
        let mut seen: Vec<_> = props.instances.iter().chain(more).filter_map(seen).collect();
        seen.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));

        let mut sorted = vec![Vec::new(); self.ranges.len()];
        let mut spent = 0;
        for (size, instance) in seen {
            // Finer forms stop early, so that there is enough left for the forest behind them.
            let fineness = if size > 150.0 && 3 * spent < triangles {
                Fineness::Near
            } else if size > 26.0 && 3 * spent < 2 * triangles {
                Fineness::Middle
            } else {
                Fineness::Far
            };
            let slot = instance.kind as usize * Fineness::all().len() + fineness as usize;
            spent += self.ranges[slot].len() as u32 / 3;
            if spent > triangles {
                break;
            }
            sorted[slot].push(instance);
        }
        // The first is for the bridges, which are made in place.
        let mut instances = vec![Instance { scale: 1.0, ..bytemuck::Zeroable::zeroed() }];
        let append = |batch: Vec<Instance>| {
            instances.extend(&batch);
            (instances.len() - batch.len()) as u32..instances.len() as u32
        };
        let ranges = sorted.into_iter().map(append).collect();
        let bridges = (!props.bridges.is_empty()).then(|| {
            (gpu.buffer_holding(&props.bridges, BufferUsages::VERTEX), props.bridges.len() as u32)
        });
        InstanceBatches {
            instances: gpu.buffer_holding(&instances, BufferUsages::VERTEX),
            ranges,
            bridges,
        }
    }

    pub fn draw(&self, pass: &mut wgpu::RenderPass, batches: &InstanceBatches) {
        pass.set_vertex_buffer(0, self.corners.slice(..));
        pass.set_vertex_buffer(1, batches.instances.slice(..));
        for (corners, instances) in
            self.ranges.iter().zip(&batches.ranges).filter(|(_, instances)| !instances.is_empty())
        {
            pass.draw(corners.clone(), instances.clone());
        }
        if let Some((corners, count)) = &batches.bridges {
            pass.set_vertex_buffer(0, corners.slice(..));
            pass.draw(0..*count, 0..1);
        }
    }
}
