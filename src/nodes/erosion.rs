//! Erosion and water. `crate::prepare` simulates them, and `shaders/nodes/erosion.wgsl` samples the results.

use super::{Category, Input, NodeKind, Preparation, Reader, Unit};

/// `inputs` go to the simulation, and `afterwards` only to the shader, so changing those reruns nothing.
fn simulated(
    name: &'static str,
    function: &'static str,
    preparation: Preparation,
    inputs: Vec<Input>,
    afterwards: Vec<Input>,
    resolution: u32,
) -> NodeKind {
    NodeKind::new(name, Category::Erosion, function)
        .prepared_by(preparation)
        .cost(10)
        .inputs([Input::field("input", "The terrain.").read_by(if preparation == Preparation::Flow {
            Reader::Preparation
        } else {
            Reader::Both
        })])
        .inputs(inputs.into_iter().map(|input| input.read_by(Reader::Preparation)))
        .inputs(afterwards)
        .inputs([Input::resolution(resolution)])
}

fn slope_angle(name: &str, default: f64, help: &str) -> Input {
    Input::number(name, default, help).unit(Unit::Degrees).range(1.0, 85.0).slider(15.0, 70.0)
}

fn sea_level() -> Input {
    Input::height(
        "sea_level",
        -100_000.0,
        "Rivers end at this height, and the ground below it is left alone. The default is far below any land.",
    )
}

fn rain() -> Input {
    Input::number("rain", 1.0, "How much water falls here; wire it for a wet side and a dry one.")
        .range(0.0, 100.0)
        .slider(0.0, 4.0)
}

fn mask() -> Input {
    Input::share("mask", 1.0, "Where the result shows, from 0 to 1. Changing it reruns nothing.")
}

pub fn kinds() -> Vec<NodeKind> {
    let erode = vec![
        Input::number("strength", 1.0, "How deeply rivers cut.").range(0.0, 10.0).slider(0.0, 4.0),
        Input::reach(
            "feature_size",
            0.0,
            10_000.0,
            "Width of the largest valleys; 0 is an eighth of the world. A wire counts by its mean.",
        ),
        slope_angle("talus_angle", 42.0, "The steepest slope that stands."),
        Input::share("sediment", 0.5, "How much of what is cut stays, as floodplains and fans."),
        sea_level(),
        Input::share("hardness", 0.0, "Hard rock is cut less and stands steeper; 1 is not cut at all."),
        rain(),
        Input::seed(),
    ];
    let detail =
        Input::number("detail", 1.0, "Depth of the gullies that are finer than the grid. Changing it reruns nothing.")
            .range(0.0, 3.0);
    let thermal = vec![
        slope_angle("talus_angle", 34.0, "The steepest slope at which scree rests."),
        Input::share("duration", 0.3, "How long it crumbles; longer lets the scree run further."),
    ];
    let rivers = vec![
        Input::number(
            "catchment",
            1.0,
            "Percent of the map that must drain through a spot for a river to begin there.",
        )
        .range(0.01, 100.0)
        .slider(0.05, 20.0)
        .logarithmic(),
        Input::length(
            "width",
            80.0,
            "Width of a river that drains a quarter of the map. None is narrower than two cells, or wider than 48.",
        ),
        Input::length("depth", 6.0, "Depth of that river."),
        slope_angle("bank_angle", 30.0, "Slope of the banks where a river cuts through high ground."),
        sea_level(),
    ];
    let lakes = vec![
        Input::share("fill", 1.0, "How full each hollow is: 1 is to its outlet."),
        Input::reach("min_depth", 5.0, 200.0, "Shallower hollows stay dry."),
        sea_level(),
    ];
    let drain = vec![
        Input::choice("mode", &["Breach", "Fill"], "Breach cuts a way out of each hollow; Fill raises its floor."),
        sea_level(),
    ];
    let snow = vec![
        Input::height("snow_line", 1000.0, "The height at which half the snow lies."),
        Input::reach("transition", 300.0, 1500.0, "The span of height over which it thickens."),
        Input::length("depth", 8.0, "How much falls."),
        slope_angle("slide_angle", 40.0, "It slides off steeper ground, and gathers below."),
        Input::share("sun_melt", 0.4, "How much higher the snow line is on slopes that face south."),
    ];
    vec![
        simulated("Erode", "erode", Preparation::Erode, erode, vec![detail, mask()], 513)
            .help("Carves branching valleys and sharp ridges with rivers and landslides, and leaves no hollows.")
            .cost(40)
            .output("height", "Metres.")
            .output("flow", "0 on ridges, rising to 1 in the main rivers.")
            .output("wear", "0 to 1: how much was cut away.")
            .output("deposit", "0 to 1: where sediment lies."),
        simulated("Thermal", "thermal", Preparation::Thermal, thermal, vec![mask()], 513)
            .help("Crumbles cliffs into slopes of scree. No material is lost or gained.")
            .output("height", "Metres.")
            .output("deposit", "0 to 1: where scree lies."),
        simulated("Flow", "water_flow", Preparation::Flow, vec![rain(), sea_level()], vec![], 513)
            .help("Where rain gathers on its way off the map.")
            .output("area", "Square metres that drain through each cell of the grid, times their rain.")
            .output("mask", "The same on a logarithmic scale, from 0 to 1."),
        simulated("Rivers", "rivers", Preparation::Rivers, rivers, vec![], 1025)
            .help("Carves river beds that widen downstream and always run downhill. Use it after Erode.")
            .output("height", "Metres, with the beds cut.")
            .output("depth", "Metres of water. Make it the output called water to see it.")
            .output("mask", "1 in the rivers."),
        simulated("Lakes", "lakes", Preparation::Lakes, lakes, vec![], 513)
            .help("Fills the terrain's hollows with water.")
            .output("depth", "Metres of water. Make it the output called water to see it.")
            .output("level", "The height of the lake's surface, or of dry ground.")
            .output("mask", "1 in the lakes."),
        simulated("Drain", "drained", Preparation::Drain, drain, vec![], 513)
            .help("Removes closed hollows, so that water can leave from everywhere.")
            .output("height", "Metres."),
        simulated("Snow", "snow", Preparation::Snow, snow, vec![mask()], 513)
            .help("Lays snow that slides off cliffs, gathers in gullies and melts in the sun.")
            .output("height", "Metres, with the snow.")
            .output("mask", "1 where snow covers the ground."),
    ]
}
