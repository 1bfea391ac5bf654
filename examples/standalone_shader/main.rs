//! Runs an exported shader as a game would, with wgpu and without Orogen, and writes raw `f32`
//! heights.
//!
//!     orogen shader swiss --standalone > swiss.wgsl
//!     cargo run --example standalone_shader -- swiss.wgsl 513 8000 swiss.r32

mod gpu;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [shader, side, metres, output] = &arguments[..] else {
        return Err("usage: standalone_shader FILE.wgsl SAMPLES METRES FILE.r32".into());
    };
    let heights = gpu::heights(&std::fs::read_to_string(shader)?, side.parse()?, metres.parse()?)?;
    std::fs::write(
        output,
        heights.iter().flat_map(|height| height.to_le_bytes()).collect::<Vec<_>>(),
    )?;
    println!("Wrote {} heights to {output}", heights.len());
    Ok(())
}
