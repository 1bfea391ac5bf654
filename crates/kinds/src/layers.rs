//! Layers: a stack of materials. LayerMask: the weight of one of them.

use std::sync::LazyLock;

use orogen_base::grid::Window;
pub use orogen_base::values::Biome;
use orogen_nodes::holds::{Materials, Number};
use orogen_nodes::simulated::{ground_water, world_sea};
use orogen_nodes::{
    Category, Change, Cue, Form, Input, InputBuilder, Key, KindWithKeys, NodeKind, Output, Role,
    Table, shader,
};

pub struct LayersKeys {
    pub biome: Key<Biome>,
    pub stack: Key<Materials>,
}

/// As `Marks` in `shared/materials.wgsl` has them.
const MARKS: [(&str, Cue, &str); 9] = [
    ("wetness", Cue::Wetness, "From 0 on dry crests to 1 where water gathers."),
    ("rock", Cue::Rock, "Bare rock."),
    ("scree", Cue::Scree, "Scree."),
    ("plain", Cue::Plain, "Floodplains and fans."),
    ("channel", Cue::Channel, "The beds of streams."),
    ("gravel", Cue::Gravel, "The beds and bars of rivers."),
    ("beach", Cue::Beach, "Beaches."),
    ("snow", Cue::Snow, "Snow."),
    ("road", Cue::Road, "Roadways."),
];

/// Its keys serve every revision.
pub static LAYERS: LazyLock<KindWithKeys<LayersKeys>> = LazyLock::new(|| {
    let looks = "Slopes, patches and shores are at life size, whatever the size of the world.";
    let mut layers = declared(
        Input::distance("distance", 8.0, 30.0, "Slopes are measured over this distance.")
            .range(0.01, 1e8),
        Input::distance(
            "patch_size",
            180.0,
            500.0,
            "The size of patches and of bends in their edges.",
        )
        .range(0.01, 1e8)
        .life_size(),
    );
    layers.kind = layers
        .kind
        .revised(2, 3)
        .changes(Change::looks(looks))
        .calls("life_size_site", shader!("nodes/layers"));
    layers
});

pub fn revision_1() -> NodeKind {
    let distance = "Slopes are measured over this distance; 0 is a thousandth of the world.";
    let patch_size = "The size of patches and of bends in their edges; 0 suits the world.";
    let layers = declared(
        Input::distance("distance", 0.0, 30.0, distance).or_auto(),
        Input::distance("patch_size", 0.0, 500.0, patch_size).or_auto(),
    );
    layers.kind.revised(1, 2).calls("material_site", shader!("nodes/layers"))
}

fn declared(
    distance: InputBuilder<Number>,
    patch_size: InputBuilder<Number>,
) -> KindWithKeys<LayersKeys> {
    const RANGE_SAMPLES: u32 = 129;
    let help = "Covers the ground with a stack of materials, and gives their colour and their \
                weights for an engine. Each material can have a mask, wired or painted.";
    let mut kind = NodeKind::new("Layers", Category::Color, help)
        .also_called(&[
            "materials",
            "texture",
            "splat",
            "weights",
            "biome",
            "splat map",
            "splat converter",
            "mixer",
            "texture base",
            "super color",
            "paint",
            "grass",
            "surface",
        ])
        .costs(40);
    let ground = kind.prepared_and_sampled(Input::field("ground", "The terrain."));
    let biome =
        kind.planned(Input::choice("biome", "The stack, while it has none of its own.").telling());
    let stack = kind.sampled(Input::materials("stack", "Its own materials, from the base up."));
    let distance = kind.sampled(distance.life_size().rare());
    kind.sampled(patch_size);
    kind.sampled(Input::fraction(
        "breakup",
        0.5,
        "How ragged the edges are. At 0, each material follows its mask exactly.",
    ));
    kind.sampled(Input::seed());
    kind.sampled(world_sea());
    kind.sampled(ground_water());
    for (name, cue, what) in MARKS {
        let help =
            format!("{what} Unless it is set, it comes from the nodes that made the ground.");
        kind.sampled(
            Input::fraction(name, if cue == Cue::Wetness { 0.25 } else { 0.0 }, &help)
                .cued(cue)
                .bundled("Marks"),
        );
    }
    kind.form = Form::Stack { ground: ground.id, distance: distance.id };
    kind.output(Output::new(
        "layers",
        Role::Layers,
        "A weight for each material; they sum to 1. Make it the output called layers to see and \
         export it.",
    ));
    kind.output(Output::new("color", Role::Color, "sRGB."));
    kind.prepares_table(move |job| {
        let [low, high] =
            job.sample(ground, Window::whole(job.world.grid_size(RANGE_SAMPLES)))?.range();
        Ok(Table::of(vec![[low, high, 0.0, 0.0]]))
    });
    KindWithKeys { kind, keys: LayersKeys { biome, stack } }
}

pub fn layer_mask() -> NodeKind {
    let mut kind = NodeKind::new(
        "LayerMask",
        Category::Color,
        "Where one material of a stack shows, as a mask.",
    )
    .revised(1, 2)
    .calls("layer_weight", shader!("nodes/layers"))
    .also_called(&["weight", "material", "splat"]);
    let stack = kind.sampled(Input::layers("layers", "The stack."));
    let name = kind.planned(
        Input::text("material", "The material's name. Left out, it is the base.").telling(),
    );
    kind.form = Form::Weight { stack: stack.id, name: name.id };
    kind.output(Output::mask("0 to 1."));
    kind
}

pub fn blend() -> NodeKind {
    let help = "Two stacks of materials as one, by a mask. Materials that have the same name share \
                a weight, and each keeps its own colour.";
    let mut kind = NodeKind::new("BlendLayers", Category::Color, help)
        .revised(1, 3)
        .calls("layer_weight", shader!("nodes/layers"))
        .also_called(&["biomes", "mix materials", "region"]);
    let a = kind.sampled(Input::layers("a", "The stack where the mask is 0.").labelled("base"));
    let b = kind.sampled(Input::layers("b", "The stack where it is 1.").labelled("layer"));
    let mask = kind.sampled(Input::mask("From 0 to 1.").prominent());
    kind.form = Form::Blended { stacks: [a.id, b.id], mask: mask.id };
    kind.output(Output::new("layers", Role::Layers, "A weight for each material.").passes(a));
    kind.output(Output::new("color", Role::Color, "sRGB."));
    kind
}
