//! How a surface's samples become colour, and the shader that does it.

use orogen_base::values::Material;
use orogen_graph::compile::link;

#[derive(Default)]
pub struct Materials<'a> {
    /// As `Channels` in `surface.wgsl`.
    pub channels: [u32; 16],
    pub has_color: bool,
    /// None for the default look.
    pub materials: &'a [Material],
    pub solo: Option<usize>,
    pub seed: u32,
}

impl Materials<'_> {
    /// The part of the shader that differs between dressings. The materials are written out one by
    /// one, since a software adapter is several times slower at reading them in a loop.
    pub fn own_wgsl(&self, materials: usize) -> String {
        let laid: String = (0..materials)
            .rev()
            .map(|index| format!("    dress = lay(dress, site, {index}u, at);\n"))
            .collect();
        format!(
            "const HAS_LAYERS = {};\nconst HAS_COLOR = {};\n\nfn lay_all(bare: Dress, site: \
             MaterialSite, at: vec2i) -> Dress {{\n    var dress = bare;\n{laid}    return \
             dress;\n}}\n",
            !self.materials.is_empty(),
            self.has_color
        )
    }
}

pub fn whole_wgsl(own: &str) -> String {
    link(&format!("{}{own}", include_str!("../../../shaders/view/surface.wgsl")), &[])
}
