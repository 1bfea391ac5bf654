//! Scatter and JoinPoints, which give points.

use std::sync::LazyLock;

use orogen_nodes::holds::Number;
use orogen_nodes::simulated::ground_water;
use orogen_nodes::{
    Category, Cue, Form, Input, Key, KindWithKeys, NodeKind, Output, Placement, Role, ScatterKeys,
    Shader, Unit, Variety, shader,
};

const SHADER: Shader = shader!("nodes/scatter");

/// The masks that say where its points go.
pub struct ScatterMasks {
    pub density: Key<Number>,
    pub avoid: Key<Number>,
}

pub static SCATTER: LazyLock<KindWithKeys<ScatterMasks>> = LazyLock::new(scatter);

fn scatter() -> KindWithKeys<ScatterMasks> {
    let help = "Places trees, bushes or rocks on the ground, clear of water and roads. Make it an \
                output to see and export them.";
    let mut kind = NodeKind::new("Scatter", Category::Points, help)
        .revised(1, 2)
        .calls("scatter_chance", SHADER)
        .also_called(&[
            "trees",
            "forest",
            "rocks",
            "vegetation",
            "foliage",
            "instances",
            "plants",
            "shrubs",
            "bushes",
            "boulders",
            "ecosystem",
            "stones",
        ])
        .when_no_effect("No ground is gentle, low and dry enough, or the density is 0.")
        .offered_as(&[
            Variety {
                title: "Trees",
                help: "A forest that keeps out of the water and off the roads.",
                inputs: &[],
            },
            Variety {
                title: "Rocks",
                help: "Scattered boulders.",
                inputs: &[
                    ("model", "Boulder"),
                    ("density", "0.2"),
                    ("variation", "0.8"),
                    ("clump_size", "50"),
                ],
            },
        ])
        .costs(8);
    let steepness = |name, default, help| {
        Input::number(name, default, help).unit(Unit::Degrees).range(0.0, 90.0)
    };
    let ground = kind.sampled(Input::field("ground", "The terrain that they stand on."));
    let model = kind.planned(
        Input::choice("model", "What stands for them in the viewport and in a glb.").telling(),
    );
    let name = kind.planned(
        Input::text("kind", "Their name in an export. Left out, it is the model's.")
            .labelled("export name")
            .rare(),
    );
    let density = kind.sampled(
        Input::fraction("density", 1.0, "1 packs them as closely as their spacing allows.")
            .prominent()
            .wants(Role::Mask),
    );
    let spacing = kind.planned(
        Input::length("spacing", 6.0, "No two are closer than this.")
            .life_size()
            .range(0.05, 1e6)
            .slider(0.5, 100.0),
    );
    kind.sampled(Input::fraction(
        "clumping",
        0.5,
        "How strongly they gather in groves, with clearings between.",
    ));
    kind.sampled(Input::length("clump_size", 120.0, "The size of the groves.").life_size());
    let size = kind.sampled(
        Input::number("size", 1.0, "Their mean scale.")
            .range(0.0, 1000.0)
            .slider(0.1, 5.0)
            .logarithmic(),
    );
    let variation = kind.planned(Input::fraction(
        "variation",
        0.3,
        "How far a scale may be from that, as a share of it.",
    ));
    kind.sampled(steepness("max_slope", 38.0, "None stands on steeper ground."));
    kind.sampled(
        Input::height(
            "max_height",
            100_000.0,
            "They thin out toward this height, as at a tree line.",
        )
        .sentinel(100_000.0, "no limit")
        .labelled("highest"),
    );
    let distance = kind.sampled(
        Input::distance(
            "distance",
            2.0,
            30.0,
            "Slopes are measured over this distance; 0 is a thousandth of the world.",
        )
        .life_size()
        .or_auto()
        .rare(),
    );
    let avoid = kind.sampled(
        Input::fraction(
            "avoid",
            0.0,
            "They thin out as this rises, and none stands where it is 0.5 or more.",
        )
        .prominent()
        .wants(Role::Mask),
    );
    let clear_of = kind.placed(Input::points("clear_of", "Other points to keep away from."));
    let clearance = kind.planned(
        Input::distance("clearance", 2.0, 50.0, "How far from those they keep.").life_size(),
    );
    kind.sampled(ground_water());
    let marked = |name, cue, what: &str| {
        let help = format!(
            "None stands on {what}. Unless it is set, it comes from the nodes that made the \
             ground."
        );
        Input::fraction(name, 0.0, &help).cued(cue)
    };
    kind.sampled(marked("road", Cue::Road, "a road or its verge"));
    kind.sampled(marked("channel", Cue::Channel, "the bed of a stream"));
    kind.sampled(marked("gravel", Cue::Gravel, "the bars of a river"));
    let seed = kind.sampled(Input::seed());
    kind.form = Form::Sloped { ground: ground.id, distance: distance.id };
    kind.output(Output::new(
        "points",
        Role::Points,
        "Each has a place, a height, an angle, a scale and a kind.",
    ));
    kind.placement = Some(Placement::Scatters(ScatterKeys {
        spacing,
        name,
        model,
        clear_of,
        clearance,
        seed,
        ground,
        size,
        variation,
    }));
    KindWithKeys { kind, keys: ScatterMasks { density, avoid } }
}

pub fn join() -> NodeKind {
    let mut kind = NodeKind::new(
        "JoinPoints",
        Category::Points,
        "Two sets of points as one, for a mixed forest or to keep clear of both.",
    )
    .revised(1, 2)
    .calls("joined_chance", SHADER)
    .also_called(&["merge", "combine"]);
    let [a, b] = [("a", "first", "One set."), ("b", "second", "The other.")]
        .map(|(name, label, help)| kind.sampled(Input::points(name, help).labelled(label)));
    kind.output(Output::new("points", Role::Points, "Both sets.").passes(a));
    kind.placement = Some(Placement::Joins([a, b]));
    kind
}

pub fn clear() -> NodeKind {
    let help = "Takes away the points under a mask, and leaves the rest as they are.";
    let mut kind = NodeKind::new("Clear", Category::Points, help)
        .revised(1, 3)
        .calls("cleared_chance", SHADER)
        .also_called(&["remove", "erase", "fell", "glade", "exclude"])
        .when_no_effect("Wire or paint its mask.");
    let points = kind.sampled(Input::points("points", "The points to thin out."));
    let mask = Input::fraction("mask", 0.0, "None is left where this is 0.5 or more.");
    let mask = kind.sampled(mask.prominent().wants(Role::Mask));
    kind.output(Output::new("points", Role::Points, "Those that are left.").passes(points));
    kind.placement = Some(Placement::Clears { points, mask });
    kind
}
