//! The CPU against the adapter, one query, and the wait after a rewire.

use std::process::Command;

use orogen::bench::{self, Stage};
use orogen::{Graph, Request};

use crate::{Engines, Outcome, graph, race, ratio, row, seconds};

const SHOWCASE: [&str; 5] = ["valley", "crags", "downs", "ravines", "island"];
const PRESETS: [&str; 10] = [
    "mountain",
    "mesa",
    "volcano",
    "dunes",
    "hills",
    "crater_field",
    "canyon",
    "island",
    "badlands",
    "range",
];

pub fn cpu_against_adapter(Engines { gpu, cpu }: &Engines) -> Outcome {
    for name in SHOWCASE {
        let terrain = Graph::built_in(name)?;
        let mut ours = bench::kernel(cpu, &terrain, 769)?;
        let mut adapters = bench::kernel(gpu, &terrain, 769)?;
        ratio(
            &format!("CPU / adapter: the kernel of `{name}`"),
            race(3, || Ok(ours()?), || Ok(adapters()?))?,
            Some(0.4),
        );
    }
    Ok(())
}

pub fn query(Engines { cpu, .. }: &Engines) -> Outcome {
    const CALLS: u32 = 1000;
    let query = cpu.query(&Graph::built_in("valley")?)?;
    let each = |ask: &dyn Fn(&[[f32; 2]]) -> orogen::Result<()>| {
        seconds(|| (0..CALLS).try_for_each(|call| ask(&[[2.0 * call as f32, 1300.0]])))
            .map(|all| 1e6 * all / f64::from(CALLS))
    };
    let normal = each(&|at| query.normals(at, 0.5).map(drop))?;
    let weights = each(&|at| query.weights(at).map(drop))?;
    let height = each(&|at| query.heights(at).map(drop))?;
    row(
        "Microseconds for one height of `valley`",
        height,
        None,
        &format!("a normal {normal:.0}, its weights {weights:.0}"),
    );
    Ok(())
}

/// Runs itself again with the drivers' caches off, since they read that setting as they start.
pub fn rewire(Engines { gpu, cpu }: &Engines) -> Outcome {
    const CACHES_OFF: [(&str, &str); 2] =
        [("MESA_SHADER_CACHE_DISABLE", "true"), ("__GL_SHADER_DISK_CACHE", "0")];
    if std::env::var_os(CACHES_OFF[0].0).is_none() {
        let output =
            Command::new(std::env::current_exe()?).arg("rewire").envs(CACHES_OFF).output()?;
        String::from_utf8(output.stdout)?
            .lines()
            .filter(|line| line.contains("rewire"))
            .for_each(|line| println!("{line}"));
        return output
            .status
            .success()
            .then_some(())
            .ok_or_else(|| String::from_utf8_lossy(&output.stderr).into());
    }
    let stack = PRESETS.iter().enumerate().map(|(index, path)| {
        let under = if index == 0 { "0".into() } else { format!(r#""sum{}""#, index - 1) };
        format!(r#""p{index}": Preset(path: "{path}"), "sum{index}": Blend(a: {under}, b: "p{index}", mode: Max),"#)
    });
    let presets =
        graph(&format!(r#"{} "out": Level(input: "sum9", mask: 0.1)"#, stack.collect::<String>()))?;
    let cases = [
        ("`valley`", Graph::built_in("valley")?, ["shore", "materials", "wetness"]),
        ("ten presets", presets, ["sum0", "out", "height"]),
    ];
    let show = bench::previewer(gpu, 257, Stage::Lit)?;
    for (what, before, [from, node, input]) in cases {
        let mut after = before.clone();
        after.connect(from, node, input)?;
        let rewired = |run: &dyn Fn(&Graph) -> orogen::Result<()>| {
            run(&before)?;
            seconds(|| run(&after))
        };
        let on_cpu = rewired(&|terrain| {
            cpu.evaluate(terrain, &Request::new(257, 257).node(node)).map(drop)
        })?;
        row(
            &format!("Seconds from a rewire to a 257² preview: {what}"),
            rewired(&show)?,
            None,
            &format!("{on_cpu:.2} to its samples on the CPU"),
        );
    }
    Ok(())
}
