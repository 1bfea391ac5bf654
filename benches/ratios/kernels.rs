//! The generated code, the preview and the compiler.

use orogen::Request;
use orogen::bench::{self, Stage};

use crate::{Engines, FBM, Outcome, graph, race, ratio};

const SIDE: u32 = 2048;
const WARPED_BLEND: &str = r#""a": Swiss(), "b": Jordan(), "both": Blend(a: "a", b: "b", mask: 0.5), "out": Warp(input: "both")"#;

fn mix(mut v: u32) -> u32 {
    v = (v ^ (v >> 16)).wrapping_mul(0x7FEB_352D);
    v = (v ^ (v >> 15)).wrapping_mul(0x846C_A68B);
    v ^ (v >> 16)
}

pub fn against_hand_written(Engines { gpu: engine, .. }: &Engines) -> Outcome {
    let (device, queue) = &bench::device(engine)?;
    let seed = mix(0x9E37_79B9);
    let source = format!(
        "const SEED = {seed}u;\nconst SECOND_SEED = {}u;\n{}",
        mix(seed + 1),
        include_str!("hand_written.wgsl")
    );
    let descriptor = wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl(source.into()),
    };
    // SAFETY: its loops end, and it writes one number for each of the buffer's.
    let module = unsafe {
        device.create_shader_module_trusted(descriptor, wgpu::ShaderRuntimeChecks::unchecked())
    };
    let usage = wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_SRC;
    let output = device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: u64::from(4 * SIDE * SIDE),
        usage,
        mapped_at_creation: false,
    });

    for (entry, what, nodes) in
        [("fbm", "Fbm", FBM), ("warped_blend", "warped Swiss and Jordan blend", WARPED_BLEND)]
    {
        let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: None,
            layout: None,
            module: &module,
            entry_point: Some(entry),
            compilation_options: Default::default(),
            cache: None,
        });
        let entries = [wgpu::BindGroupEntry { binding: 0, resource: output.as_entire_binding() }];
        let bindings = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &pipeline.get_bind_group_layout(0),
            entries: &entries,
        });
        let by_hand = || {
            let mut encoder = device.create_command_encoder(&Default::default());
            let mut pass = encoder.begin_compute_pass(&Default::default());
            pass.set_pipeline(&pipeline);
            pass.set_bind_group(0, &bindings, &[]);
            pass.dispatch_workgroups(SIDE / 32, SIDE / 8, 1);
            drop(pass);
            queue.submit([encoder.finish()]);
            Ok(device.poll(wgpu::PollType::wait_indefinitely()).map(drop)?)
        };
        let mut generated = bench::kernel(engine, &graph(nodes)?, SIDE)?;
        ratio(
            &format!("Generated kernel / hand-written: {what}"),
            race(15, || Ok(generated()?), by_hand)?,
            Some(1.1),
        );

        let (sender, receiver) = std::sync::mpsc::channel();
        wgpu::util::DownloadBuffer::read_buffer(device, queue, &output.slice(..), move |bytes| {
            sender
                .send(bytes.map(|bytes| bytemuck::pod_collect_to_vec::<u8, f32>(&bytes)))
                .unwrap_or_default();
        });
        device.poll(wgpu::PollType::wait_indefinitely())?;
        let ours = engine.evaluate(&graph(nodes)?, &Request::new(SIDE, SIDE))?;
        let agree = receiver.recv()??.iter().zip(ours.values()).all(|(a, b)| (a - b).abs() < 0.5);
        agree.then_some(()).ok_or("the hand-written kernel gives another terrain")?;
    }
    Ok(())
}

pub fn preview(Engines { gpu: engine, .. }: &Engines) -> Outcome {
    const PREVIEW_SIDE: u32 = 1025;
    let mut terrain = graph(WARPED_BLEND)?;
    let mut kernel = bench::kernel(engine, &terrain, PREVIEW_SIDE)?;
    for (stage, what, target) in
        [(Stage::Heights, "new heights", 1.2), (Stage::Lit, "new preview, shaded and lit", 2.0)]
    {
        let show = bench::previewer(engine, PREVIEW_SIDE, stage)?;
        let mut amplitude = 600.0;
        let edit = || {
            amplitude += 1.0;
            terrain.set("a", "amplitude", amplitude)?;
            Ok(show(&terrain)?)
        };
        ratio(
            &format!("Value edit to {what} / that kernel"),
            race(10, edit, || Ok(kernel()?))?,
            Some(target),
        );
    }
    Ok(())
}

pub fn variations(Engines { gpu: engine, .. }: &Engines) -> Outcome {
    let terrain = graph(WARPED_BLEND)?;
    let show = bench::previewer(engine, 1025, Stage::Lit)?;
    show(&terrain)?;
    let (before, mut round) = (engine.statistics().pipelines_built, 0);
    let sheet = || {
        round += 1;
        Ok(bench::variations(engine, &terrain, 12, round)?)
    };
    let times = race(5, sheet, || Ok(show(&terrain)?))?;
    ratio("Twelve variations of a noise graph / one 1025² preview", times, Some(3.0));
    let compiled = engine.statistics().pipelines_built - before;
    crate::row("Shaders that those compile", compiled as f64, Some(0.0), "five sheets");
    Ok(())
}

pub fn compile(_: &Engines) -> Outcome {
    let layers = |count: usize| {
        let layer = |index: usize| {
            format!(
                r#""n{index}": Fbm(seed: {index}), "b{}": Blend(a: "b{index}", b: "n{index}", mode: Add),"#,
                index + 1
            )
        };
        graph(&format!(
            r#""b0": Perlin(), {} "out": Level(input: "b{}", mask: 0.5)"#,
            (0..count / 2 - 1).map(layer).collect::<String>(),
            count / 2 - 1
        ))
    };
    let large = layers(1000)?;
    let small = layers(100)?;
    ratio(
        "Plan and WGSL: 1,000 nodes / 100",
        race(30, || Ok(bench::wgsl(&large).map(drop)?), || Ok(bench::wgsl(&small).map(drop)?))?,
        Some(12.0),
    );
    Ok(())
}
