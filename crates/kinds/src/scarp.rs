//! Scarp: a wall of jointed rock above an apron of scree, along any outline.

use orogen_nodes::{Category, Cue, Growth, Input, NodeKind, Output, Role, shader};

/// Metres: beyond the reach of any apron.
const FAR: f64 = 1e7;

pub fn kind() -> NodeKind {
    let help = "Raises a table of rock inside an outline, with walls of jointed beds above an apron \
                of scree: a butte, a mesa or an escarpment.";
    let mut kind = NodeKind::new("Scarp", Category::Shape, help)
        .revised(1, 3)
        .calls("scarp", shader!("nodes/scarp"))
        .also_called(&[
            "butte",
            "mesa",
            "cliff",
            "escarpment",
            "wall",
            "spire",
            "tableland",
            "sandstone",
        ])
        .when_no_effect("It has no outline. Wire a shape's distance to it.")
        .costs(60);
    let input =
        kind.sampled(Input::field("input", "The ground that it stands on.").labelled("terrain"));
    let distance =
        "Metres outside the outline, and less than 0 inside, such as a Circle's `distance`.";
    kind.sampled(Input::height("distance", FAR, distance).sentinel(FAR, "no outline").prominent());
    kind.sampled(
        Input::length("height", 280.0, "From the ground to the top.")
            .growing(Growth::Up)
            .slider(10.0, 800.0),
    );
    kind.sampled(Input::fraction(
        "wall",
        0.52,
        "How much of that height is wall; the rest is apron.",
    ));
    kind.sampled(Input::length("joints", 38.0, "Width of the wall's columns.").slider(5.0, 150.0));
    kind.sampled(Input::fraction(
        "ledges",
        0.6,
        "How far beds step back, and stand out of the apron.",
    ));
    kind.sampled(Input::seed());
    kind.output(Output::height("Metres.").passes(input));
    kind.output(Output::new("rock", Role::Mask, "1 on the walls and ledges.").cues(Cue::Rock));
    kind.output(Output::new("scree", Role::Mask, "1 on scree.").cues(Cue::Scree));
    let apron = "1 on the apron, fading toward the wall and the plain. As Detail's mask, it keeps the walls sharp.";
    kind.output(Output::new("apron", Role::Mask, apron));
    kind
}
