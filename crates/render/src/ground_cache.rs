//! A preview target's samples on the GPU. Where it has colours of its own, its ground is kept, so
//! that editing them evaluates no heights.

use orogen_base::digest::Digest;
use orogen_base::error::Result;
use orogen_base::grid::Window;
use orogen_base::progress::Progress;
use orogen_engine::GpuEngine;
use orogen_gpu::GpuSampler;
use orogen_graph::plan::{Plan, Schedule, Taps};
use orogen_runtime::evaluate::{Cache, Task};

use super::PreviewTarget;

const KEPT_BYTES: usize = 384 << 20;

pub struct GroundCache(Cache<wgpu::Buffer>);

impl Default for GroundCache {
    fn default() -> Self {
        Self(Cache::new(KEPT_BYTES))
    }
}

pub struct PreviewSampler<'a> {
    /// The whole of it, in one kernel.
    pub task: Task<'a>,
    /// In the buffer that [`Self::run`] returns. The preview target's own come first.
    pub channels: usize,
    engine: &'a GpuEngine,
    ground: Option<(Task<'a>, Digest)>,
    last: GpuSampler,
}

impl<'a> PreviewSampler<'a> {
    pub fn new(
        engine: &'a GpuEngine,
        plan: &'a Plan,
        preview_target: &PreviewTarget,
        progress: &Progress,
    ) -> Result<Self> {
        let task = engine.evaluator.task(plan, &preview_target.fields(), progress)?;
        let channels = plan.channels(&task.fields);
        let Some((handed, [before, after])) =
            Schedule::in_two(plan, &task.fields, &preview_target.ground())?
        else {
            return Ok(Self {
                engine,
                last: engine.backend.sampler(&task)?,
                task,
                channels,
                ground: None,
            });
        };
        let taps = before.handover.further_taps().iter().filter_map(|id| Taps::of(&plan[*id]));
        let digests: Vec<_> = handed
            .iter()
            .map(|field| plan.digest(field))
            .chain(taps.map(|own| own.digest(plan)))
            .collect();
        let channels = channels + 2 * digests.len() - handed.len();
        let stage = |fields, schedule| {
            engine.evaluator.task_given(plan, fields, schedule, task.prepared.clone(), progress)
        };
        let digest = digests.into_iter().fold(engine.evaluator.method_for(plan), Digest::and);
        let ground = Some((stage(&handed, before)?, digest));
        let last = engine.backend.sampler(&stage(&task.fields, after)?)?;
        Ok(Self { engine, last, task, channels, ground })
    }

    pub fn run(
        &self,
        cache: &GroundCache,
        window: Window,
        progress: &Progress,
    ) -> Result<wgpu::Buffer> {
        let Some((ground, digest)) = &self.ground else { return self.last.run(window, progress) };
        let evaluate = || {
            let samples = self.engine.backend.sampler(ground)?.run(window, progress)?;
            Ok((samples.clone(), samples.size() as usize))
        };
        let earlier = cache.0.get_or_make(key(*digest, window), || progress.check(), evaluate)?;
        self.last.run_after(&earlier, window, progress)
    }
}

fn key(ground: Digest, window: Window) -> Digest {
    ground.with(format!("{window:?}").as_bytes())
}

#[cfg(test)]
mod tests {
    use orogen_engine::{Device, Engine};
    use orogen_graph::document::Graph;
    use orogen_graph::plan::Assets;

    use super::*;

    #[test]
    fn a_colour_edit_uses_the_kept_ground_and_gives_what_one_kernel_would() {
        let text = r#"Terrain(version: 2, nodes: {
            "hills": Fbm(), "steep": SlopeMask(input: "hills", min: 10), "north": FacingMask(input: "hills"),
            "mats": Layers(ground: "hills"), "dark": ColorBlend(a: "mats.color", mask: "steep"), "cold": ColorBlend(a: "dark", mask: "north"),
        }, outputs: {"height": "hills", "color": "cold", "layers": "mats"})"#;
        let mut graph = Graph::parse(text).unwrap();
        let engine = Engine::on(Device::Gpu).unwrap().on_its_adapter().unwrap();
        let cache = GroundCache::default();
        let window = Window::whole([33, 21]);
        let progress = Progress::default();
        let mut kept_after = |node, input, value| {
            graph.set(node, input, value).unwrap();
            let plan = Plan::new(&graph, &mut Assets::default());
            let preview_target = PreviewTarget::whole(&plan).unwrap();
            let sampler = PreviewSampler::new(&engine, &plan, &preview_target, &progress).unwrap();
            let expected = engine
                .evaluator
                .program(&plan, &preview_target.fields(), &progress)
                .unwrap()
                .read(window)
                .unwrap();
            let found: Vec<f32> = engine
                .gpu
                .read(&sampler.run(&cache, window, &progress).unwrap(), expected.len())
                .unwrap();
            assert!(found.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 1e-3), "{input}");
            cache.0.get(key(sampler.ground.unwrap().1, window)).unwrap()
        };
        let first = kept_after("steep", "min", 12.0);
        assert!(
            kept_after("steep", "min", 20.0) == first
                && kept_after("mats", "breakup", 0.9) == first
        );
        assert!(kept_after("hills", "amplitude", 90.0) != first);
        assert!(kept_after("steep", "distance", 3.0) != kept_after("steep", "distance", 4.0));
    }
}
