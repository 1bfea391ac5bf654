//! How time and memory grow with an export's size.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use orogen::{Export, Graph, Request, Target};

use crate::{Engines, FBM, Outcome, graph, levels, race, ratio, row};

pub fn scaling(Engines { cpu: engine, .. }: &Engines) -> Outcome {
    let terrain = graph(FBM)?;
    let folder = tempfile::tempdir()?;
    let export = |side: u32| {
        Ok(engine
            .export(
                &terrain,
                &Export::new(folder.path().join(format!("{side}.png")), Request::new(side, side)),
            )
            .map(drop)?)
    };
    let [large, small] = race(2, || export(16_385), || export(2049))?;
    let [large, small] =
        [large / 16_385f64.powi(2), small / 2049f64.powi(2)].map(|seconds| 1e9 * seconds);
    row(
        "PNG export, time per sample: 16385² / 2049²",
        large / small,
        Some(1.2),
        &format!("{large:.1} / {small:.1} ns"),
    );
    Ok(())
}

/// A whole level against its heights, once the first round has run its simulations.
pub fn level(Engines { gpu, cpu }: &Engines) -> Outcome {
    let folder = tempfile::tempdir()?;
    for (name, engine, on, target) in [
        ("valley", cpu, "the CPU", Some(4.0)),
        ("valley", gpu, "the adapter", Some(4.0)),
        ("alpine", cpu, "the CPU", None),
    ] {
        let terrain = Graph::built_in(name)?;
        let heights = Export::new(folder.path().join("a.png"), Request::new(2017, 2017));
        let all = heights.clone().target(Target::Unreal);
        let [all, heights] =
            [&all, &heights].map(|export| || Ok(engine.export(&terrain, export).map(drop)?));
        ratio(
            &format!("All of `{name}` for Unreal at 2017² / its heightmap, on {on}"),
            race(2, all, heights)?,
            target,
        );
    }
    Ok(())
}

/// Peak resident memory of the real program, which only Linux reports this way.
pub fn memory(engines: &Engines) -> Outcome {
    let cases = [
        ("a 4097² PNG of Fbm, the largest that is held in memory", "g.ron --size 4097", "a.png"),
        ("an 8193² PNG of Fbm", "g.ron --size 8193", "a.png"),
        ("a 16385² PNG of Fbm", "g.ron --size 16385", "a.png"),
        (
            "a 65537² build in 16×16 tiles, to its third tile",
            "g.ron --size 65537 --tiles 16",
            "a_x2_y0.png",
        ),
        ("1.4 million points as instances in a glb", "points.ron", "a.glb"),
    ];
    let simulated = [
        ("the colour of `crags` at 1025²", "crags --output color --size 1025", "a.png", 1000.0),
        ("a new graph at 2 m: 4001², with its simulations", "new.ron --size 4001", "a.png", 1000.0),
        (
            "a 16 km region at 2 m, in an eroded world of 512 km",
            "large.ron --size 256001 --region 124000,124000,8001,8001",
            "a.png",
            1000.0,
        ),
        ("a new graph with Imitate at 2 m", "real.ron --size 4001", "a.png", 1500.0),
        ("all of `continent` at 2049²", "continent --size 2049", "a.png", 1000.0),
    ];
    let cases = cases
        .map(|(what, arguments, awaited)| (what, arguments, awaited, 200.0))
        .into_iter()
        .chain(simulated);
    for (what, arguments, awaited, most) in cases.filter(|_| cfg!(target_os = "linux")) {
        let folder = tempfile::tempdir()?;
        graph(FBM)?.save(folder.path().join("g.ron"))?;
        graph(r#""ground": Fbm(), "out": Scatter(ground: "ground", spacing: 5, clumping: 0, max_slope: 90)"#)?
            .save(folder.path().join("points.ron"))?;
        std::fs::write(folder.path().join("new.ron"), crate::terrain::STARTER)?;
        if arguments.starts_with("real.ron") {
            crate::imitate::write_example(&engines.cpu, folder.path())?;
            std::fs::write(folder.path().join("real.ron"), crate::imitate::imitating())?;
        }
        std::fs::write(folder.path().join("large.ron"), levels::world(512, 1, levels::WATERED))?;
        let mut command = Command::new(env!("CARGO_BIN_EXE_orogen"));
        let mut program = command
            .args(["export", "-o", if awaited.ends_with("glb") { awaited } else { "a.png" }])
            .args(arguments.split(' '))
            .current_dir(&folder)
            .stderr(Stdio::null())
            .spawn()?;
        let started = Instant::now();
        let mut peak_kib = 0.0;
        while program.try_wait()?.is_none() && !folder.path().join(awaited).exists() {
            let status = std::fs::read_to_string(format!("/proc/{}/status", program.id()))?;
            peak_kib = status
                .lines()
                .find_map(|line| {
                    line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse().ok()
                })
                .unwrap_or(peak_kib);
            std::thread::sleep(Duration::from_millis(20));
        }
        program.kill()?;
        program.wait()?;
        folder.path().join(awaited).metadata()?;
        row(
            &format!("Peak MB for {what}"),
            peak_kib * 1024.0 / 1e6,
            Some(most),
            &format!("took {:.1} s", started.elapsed().as_secs_f64()),
        );
    }
    Ok(())
}
