//! Water: water at a level of one's own.

use orogen_nodes::simulated::{ground_water, terrain, water_level};
use orogen_nodes::{Category, Input, NodeKind, Output, Role, shader};

pub fn kind() -> NodeKind {
    let help = "Puts water at any level inside a mask, as for a moat or a canal. Trees keep out of \
                it, and roads bridge it. Nothing checks that the ground would hold it.";
    let mut kind = NodeKind::new("Water", Category::Erosion, help)
        .revised(1, 3)
        .calls("water_at_level", shader!("nodes/water"))
        .also_called(&["flood", "moat", "pool", "canal"]);
    let input = kind.sampled(terrain());
    kind.sampled(Input::height("level", 0.0, "The height of its surface."));
    kind.sampled(Input::mask("There is water only where this is 0.5 or more."));
    let other_water = kind.sampled(ground_water().labelled("other water").rare());
    kind.output(Output::height("The terrain as it was, but now with the water.").passes(input));
    kind.output(Output::new("depth", Role::Water, "Metres of this node's water."));
    kind.output(water_level(other_water));
    kind
}
