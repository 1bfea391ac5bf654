//! The few internals that `benches/ratios` times. No part of the library's API.

use std::sync::Arc;

use orogen_base::error::{Error, Result};
use orogen_base::grid::Window;
use orogen_base::progress::Progress;
use orogen_base::values::{Stroke, StrokePoint, Value};
use orogen_engine::Engine;
use orogen_graph::compile::Kernel;
use orogen_graph::document::{Graph, Variation};
use orogen_graph::plan::{Assets, Plan, Schedule, Source};
use orogen_graph::varying::Varying;
use orogen_render::{PreviewTarget, Sun, Surfacer};
use orogen_runtime::cpu::CpuBackend;
use orogen_runtime::evaluate::Sampler;

/// Plans the graph and generates its WGSL.
pub fn wgsl(graph: &Graph) -> Result<String> {
    let plan = Plan::new(graph, &mut Assets::default());
    let fields = [plan.field(&Source::Main)?];
    Ok(Kernel::new(&plan, &fields, &Schedule::new(&plan, &fields)?)?.wgsl())
}

/// Compiles the graph's main output, and returns a function that runs just its kernel, into memory
/// that it keeps.
pub fn kernel(engine: &Engine, graph: &Graph, side: u32) -> Result<Box<dyn FnMut() -> Result<()>>> {
    let plan = Plan::new(graph, &mut Assets::default());
    let window = Window::whole([side; 2]);
    let progress = Progress::default();
    let task = engine.evaluator.task(&plan, &[plan.field(&Source::Main)?], &progress)?;
    if let Some(engine) = engine.on_its_adapter() {
        let sampler = engine.backend.sampler(&task)?;
        let output = sampler.run(window, &progress)?;
        return Ok(Box::new(move || sampler.fill(&output, window, &progress)));
    }
    let sampler = CpuBackend::new()?.sampler(&task)?;
    let mut output = sampler.read(window, &progress)?;
    Ok(Box::new(move || sampler.fill(&mut output, window, &progress)))
}

/// The engine's device and queue.
pub fn device(engine: &Engine) -> Result<(wgpu::Device, wgpu::Queue)> {
    let gpu = engine.on_its_adapter().ok_or(Error::no_adapter())?.gpu.clone();
    Ok((gpu.device, wgpu::Queue::clone(&gpu.queue)))
}

/// How far [`previewer`] goes.
#[derive(Clone, Copy, PartialEq)]
pub enum Stage {
    /// The heights are on the GPU.
    Heights,
    /// They are shaded and lit, ready to draw.
    Lit,
    /// The same, from the coarse level of erosion that a drag shows.
    Draft,
}

/// Returns a function that does what the editor's preview does after an edit.
pub fn previewer(
    engine: &Engine,
    side: u32,
    stage: Stage,
) -> Result<impl Fn(&Graph) -> Result<()>> {
    let engine = engine.on_its_adapter().ok_or(Error::no_adapter())?;
    let engine = if stage == Stage::Draft { engine.drafting() } else { engine };
    let surfacer = Surfacer::new(&engine.gpu)?;
    let window = Window::whole([side; 2]);
    let progress = Progress::default();
    Ok(move |graph: &Graph| {
        let plan = Plan::new(graph, &mut Assets::default());
        let preview_target = PreviewTarget::whole(&plan)?;
        if stage == Stage::Heights {
            return engine
                .backend
                .sampler(&engine.evaluator.task(&plan, &preview_target.fields(), &progress)?)?
                .run(window, &progress)
                .map(drop);
        }
        let surface = Arc::new(surfacer.evaluate(
            &engine,
            &plan,
            &preview_target,
            window,
            None,
            &progress,
        )?);
        surfacer.light(&surface, None, Sun::default(), side, &progress).map(drop)
    })
}

/// Plans and draws a sheet of other seeds as the editor does.
pub fn variations(engine: &Engine, graph: &Graph, count: usize, round: u32) -> Result<()> {
    /// Samples along each tile.
    const SIDE: u32 = 193;
    let (varying, assets) =
        (Varying { varies_seed: true, ..Varying::default() }, &mut Assets::default());
    let plan = |own: &Variation| Ok(Plan::new(&own.applied_to(graph)?, assets));
    let plans = varying.draw(graph, count, round).iter().map(plan).collect::<Result<Vec<_>>>()?;
    orogen_render::maps(&engine.evaluator, &plans, &Source::Main, SIDE, &Progress::default())
        .map(drop)
}

/// Lengthens a node's last stroke, as a move of the pointer does.
pub fn add_dab(graph: &mut Graph, node: &str, step: [f64; 2]) -> Result<()> {
    let mut values = graph.node(node)?.values.iter();
    let Some((input, Value::Strokes(strokes))) =
        values.find(|(_, value)| matches!(value, Value::Strokes(_)))
    else {
        return Ok(());
    };
    let input = input.clone();
    let mut strokes = strokes.to_vec();
    if let Some(last) = strokes.last_mut() {
        let end = last.points()[last.points().len() - 1];
        let points = [
            last.points(),
            &[StrokePoint { position: end.position + glam::DVec2::from(step), ..end }],
        ]
        .concat();
        *last = Arc::new(Stroke::new(*last.tip(), points)?);
    }
    graph.set_value(node, &input, Value::Strokes(Arc::new(strokes)))
}

#[cfg(feature = "editor")]
pub use orogen_editor::for_benchmark as editor;
