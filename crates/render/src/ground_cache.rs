//! A preview target's samples on the GPU. Where it has colours of its own, its ground is kept, so
//! that editing them evaluates no heights.

use orogen_base::digest::Digest;
use orogen_base::error::Result;
use orogen_base::grid::Window;
use orogen_base::progress::Progress;
use orogen_engine::GpuEngine;
use orogen_gpu::GpuSampler;
use orogen_graph::plan::{Plan, Schedule, Taps};
use orogen_runtime::evaluate::{Cache, Sampler, Task};

use super::PreviewTarget;

const KEPT_BYTES: usize = 384 << 20;
/// From so many samples of eroded land, the CPU is several times as quick as a software adapter,
/// though it compiles again for each new number. A draft has fewer.
const LEAST_CPU_SAMPLES: usize = 100_000;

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
    stages: Stages<'a>,
}

enum Stages<'a> {
    Whole(GpuSampler),
    /// The ground, with its digest, and then the rest.
    AfterGround(Box<Task<'a>>, Digest, GpuSampler),
    /// Its samples come by way of the CPU's memory.
    Uploaded(Box<dyn Sampler>),
}

impl<'a> PreviewSampler<'a> {
    pub fn new(
        engine: &'a GpuEngine,
        plan: &'a Plan,
        preview_target: &PreviewTarget,
        window: Window,
        progress: &Progress,
    ) -> Result<Self> {
        let task = engine.evaluator.task(plan, &preview_target.fields(), progress)?;
        let channels = plan.channels(&task.fields);
        if engine.is_software()
            && plan.has_pages()
            && window.samples() >= LEAST_CPU_SAMPLES
            // The adapter takes some kernels that are too long for the CPU.
            && let Ok(sampler) = engine.evaluator.sampler(&task, true)
        {
            return Ok(Self { engine, task, channels, stages: Stages::Uploaded(sampler) });
        }
        if task.fields.iter().any(|field| !field.lock_parts().is_empty()) {
            let stages = Stages::Uploaded(engine.evaluator.sampler(&task, false)?);
            return Ok(Self { engine, task, channels, stages });
        }
        let Some((handed, [before, after])) =
            Schedule::in_two(plan, &task.fields, &preview_target.ground())?
        else {
            let stages = Stages::Whole(engine.backend.sampler(&task)?);
            return Ok(Self { engine, task, channels, stages });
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
        let last = engine.backend.sampler(&stage(&task.fields, after)?)?;
        let stages = Stages::AfterGround(stage(&handed, before)?.into(), digest, last);
        Ok(Self { engine, task, channels, stages })
    }

    pub fn run(
        &self,
        cache: &GroundCache,
        window: Window,
        progress: &Progress,
    ) -> Result<wgpu::Buffer> {
        let (ground, digest, last) = match &self.stages {
            Stages::Whole(sampler) => return sampler.run(window, progress),
            Stages::AfterGround(ground, digest, last) => (ground, digest, last),
            Stages::Uploaded(sampler) => {
                let values = sampler.read(window, progress)?;
                return Ok(self.engine.gpu.buffer_holding(&values, wgpu::BufferUsages::STORAGE));
            }
        };
        let evaluate = || {
            let samples = self.engine.backend.sampler(ground)?.run(window, progress)?;
            Ok((samples.clone(), samples.size() as usize))
        };
        let earlier = cache.0.get_or_make(key(*digest, window), || progress.check(), evaluate)?;
        last.run_after(&earlier, window, progress)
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
    fn a_large_preview_of_eroded_land_is_the_same_whoever_evaluates_it() {
        let text = r#"Terrain(version: 3, world: (size: 500), nodes: {
            "hills": Fbm(scale: 400, amplitude: 60), "eroded": Erode(revision: 3, input: "hills"),
        }, outputs: {"height": "eroded"})"#;
        let plan = Plan::new(&Graph::parse(text).unwrap(), &mut Assets::default());
        let preview_target = PreviewTarget::whole(&plan).unwrap();
        let engine = Engine::on(Device::Gpu).unwrap().on_its_adapter().unwrap();
        let (window, progress) = (Window::whole([401, 301]), Progress::default());
        let sampler =
            PreviewSampler::new(&engine, &plan, &preview_target, window, &progress).unwrap();
        assert_eq!(matches!(sampler.stages, Stages::Uploaded(_)), engine.is_software());
        let program = engine.evaluator.program(&plan, &preview_target.fields(), &progress).unwrap();
        let expected = program.read(window).unwrap();
        let samples = sampler.run(&GroundCache::default(), window, &progress).unwrap();
        let found: Vec<f32> = engine.gpu.read(&samples, expected.len()).unwrap();
        assert!(found.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 0.05));
    }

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
            let sampler =
                PreviewSampler::new(&engine, &plan, &preview_target, window, &progress).unwrap();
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
            let Stages::AfterGround(_, ground, _) = sampler.stages else { panic!() };
            cache.0.get(key(ground, window)).unwrap()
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
