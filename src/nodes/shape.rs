//! Shapes. The functions are in `shaders/nodes/shapes.wgsl`.

use super::{Category, Input, NodeKind};

/// The `x` and `y` of a node that has a place. The viewport gives such nodes a handle.
pub(super) fn place() -> [Input; 2] {
    [
        Input::offset("x", "Distance east of the map's centre."),
        Input::offset("y", "Distance south of the map's centre."),
    ]
}

fn placed(name: &'static str, function: &'static str) -> NodeKind {
    NodeKind::new(name, Category::Shape, function).inputs(place())
}

fn falloff(default: f64) -> Input {
    Input::reach("falloff", default, 4000.0, "Width of the soft edge outside the shape.")
}

pub fn kinds() -> Vec<NodeKind> {
    vec![
        NodeKind::new("Constant", Category::Shape, "flat_value")
            .help("The same number everywhere. Wire it to several inputs to set them together.")
            .inputs([Input::number("value", 0.0, "The number.").slider(-1000.0, 1000.0)])
            .output("value", "The number."),
        NodeKind::new("Position", Category::Shape, "own_position")
            .help("Where the sample is.")
            .output("x", "Metres east of the west edge.")
            .output("y", "Metres south of the north edge."),
        placed("LinearGradient", "linear_gradient")
            .help("Rises evenly from 0 to 1 along a direction.")
            .inputs([
                Input::angle("angle", 90.0, "Compass direction of the rise: 0 is north, 90 east."),
                Input::length("length", 8000.0, "Distance from 0 to 1."),
            ])
            .output("mask", "0 to 1."),
        placed("RadialGradient", "radial_gradient")
            .help("Falls from 1 at a point to 0 at a radius, along a smooth bell.")
            .inputs([Input::length("radius", 3500.0, "Distance at which it reaches 0.")])
            .output("mask", "0 to 1."),
        placed("Circle", "circle")
            .help("A disc with a soft edge.")
            .inputs([Input::length("radius", 1500.0, "Radius of the disc."), falloff(1000.0)])
            .output("mask", "1 inside, 0 beyond the falloff.")
            .output("distance", "Metres outside the rim; negative inside."),
        placed("Box", "box_shape")
            .help("A rectangle with a soft edge.")
            .inputs([
                Input::length("width", 3000.0, "Extent from west to east, before turning."),
                Input::length("length", 2000.0, "Extent from north to south, before turning."),
                Input::angle("angle", 0.0, "Clockwise turn."),
                falloff(800.0),
            ])
            .output("mask", "1 inside, 0 beyond the falloff.")
            .output("distance", "Metres outside the edge; negative inside."),
        placed("Cone", "cone")
            .help("A peak on a round base.")
            .inputs([
                Input::length("radius", 3000.0, "Radius of the base."),
                Input::height("height", 1200.0, "Height of the tip."),
                Input::number("profile", 1.0, "1 gives straight flanks; more gives the hollow flanks of a volcano.")
                    .range(0.1, 10.0)
                    .slider(0.3, 4.0),
            ])
            .output("height", "Metres; 0 beyond the base."),
        placed("Crater", "crater")
            .help("A bowl with a raised rim and an apron of thrown-out rock.")
            .inputs([
                Input::length("radius", 1200.0, "Distance from the centre to the rim."),
                Input::height("depth", 300.0, "Depth of the floor below the ground outside.").slider(0.0, 1500.0),
                Input::height("rim", 120.0, "Height of the rim above the ground outside.").slider(0.0, 1000.0),
                Input::number("floor", 0.3, "Share of the radius that is flat floor.").range(0.0, 0.95),
            ])
            .output("height", "Metres; 0 beyond 2.5 radii."),
        NodeKind::new("Craters", Category::Shape, "craters")
            .help("Scattered craters of many sizes, the small ones far more common.")
            .cost(12)
            .inputs([
                Input::length("radius", 900.0, "Radius of the largest craters."),
                Input::share("depth", 0.25, "Depth of a fresh crater as a share of its radius."),
                Input::share("density", 0.5, "How crowded they are."),
                Input::count("octaves", 4, (1, 10), "How many ever smaller sizes there are."),
                Input::seed(),
            ])
            .output("height", "Metres."),
        NodeKind::new("Dunes", Category::Shape, "dunes")
            .help("Wind-blown sand ridges with a gentle windward side and a steep slip face.")
            .cost(8)
            .inputs([
                Input::length("spacing", 600.0, "Distance from crest to crest."),
                Input::height("height", 60.0, "Height of the tallest crests.").slider(0.0, 300.0),
                Input::angle("angle", 70.0, "Compass direction that the wind blows toward."),
                Input::share("variation", 0.6, "0 gives straight, even ridges; 1 winding, broken ones."),
                Input::seed(),
            ])
            .output("height", "Metres, from 0 up."),
        NodeKind::new("EdgeFalloff", Category::Shape, "edge_falloff")
            .help("Brings the terrain down to one level at the map's edge.")
            .inputs([
                Input::number("input", 1.0, "The terrain. Left unwired, the node gives a mask.").prominent(),
                Input::length("width", 1500.0, "How far in from the edge the fall begins."),
                Input::height("level", 0.0, "Height at the edge."),
                Input::share("roundness", 0.5, "0 follows the square edge; 1 makes an oval."),
            ])
            .output("height", "Metres."),
    ]
}
