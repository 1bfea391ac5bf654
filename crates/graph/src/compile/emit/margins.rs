//! A world that has been extended. Noise, shapes and imports go by the graph's metres and by the
//! world's frame, so they stay where they were. Grids, pages and tables go by the whole map.

use super::{Emitter, Numbers};
use crate::plan::Step;

impl<V: Numbers> Emitter<'_, V> {
    fn is_extended(&self) -> bool {
        self.plan.world.is_extended()
    }

    /// `world_size()`, given an expression for the size of the whole map, and all that goes with
    /// it.
    pub fn world_functions(&self, size: &str) -> String {
        if !self.is_extended() {
            return format!("\nfn world_size() -> vec2f {{\n    return {size};\n}}\n");
        }
        let world = &self.plan.world;
        let [[x, y], [width, length]] =
            [world.corner().to_array(), world.frame()].map(|pair| pair.map(|own| own as f32));
        let mut text = format!(
            "
const MAP_CORNER = vec2f({x:?}, {y:?});
var<private> is_in_frame: u32;

fn world_size() -> vec2f {{
    return select({size}, vec2f({width:?}, {length:?}), is_in_frame == 1u);
}}
"
        );
        if self.follows_straying {
            text += "
fn beyond_whole_map(p: vec2f) -> f32 {
    is_in_frame = 0u;
    let metres = beyond_map(p - MAP_CORNER);
    is_in_frame = 1u;
    return metres;
}
";
        }
        text
    }

    /// The name of the last function's parameter, and the statements that it begins with.
    pub(super) fn entry(&self) -> (&'static str, &'static str) {
        match (self.is_extended(), self.takes_graph_metres) {
            (false, _) => ("p", ""),
            (_, true) => ("p", "    is_in_frame = 1u;\n"),
            _ => ("on_map", "    let p = on_map + MAP_CORNER;\n    is_in_frame = 1u;\n"),
        }
    }

    pub(super) fn place_for(&self, step: &Step) -> &'static str {
        if self.is_extended() && step.kind.is_on_the_map() { "p - MAP_CORNER" } else { "p" }
    }

    /// A step's code, with `world_size()` giving what that step expects.
    pub(super) fn measuring_for(&self, step: &Step, code: String) -> String {
        match self.is_extended() && step.kind.is_on_the_map() {
            true => format!("is_in_frame = 0u;\n    {code}\n    is_in_frame = 1u;"),
            false => code,
        }
    }

    pub(super) fn beyond_the_map(&self) -> &'static str {
        if self.is_extended() { "beyond_whole_map" } else { "beyond_map" }
    }
}
