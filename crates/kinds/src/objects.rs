//! Objects: the points that are placed by hand on a map.

use orogen_base::values::{Shape, ShapeKind};
use orogen_land::landscape::line_table::LinePoint;
use orogen_nodes::{Category, Input, NodeKind, ObjectKeys, Output, Placement, Role, Table, shader};

use crate::roadworks::line_table;

pub fn kind() -> NodeKind {
    /// The radius of the dot that shows one in a mask, over the side of the world.
    const DOT: f64 = 0.012;
    let help = "The objects of a map as points, each with its own kind, turn and size. Make it an \
                output to see and export them.";
    let mut kind = NodeKind::new("Objects", Category::Points, help)
        .revised(1, 3)
        .calls("object_dots", shader!("nodes/objects"))
        .also_called(&["place", "by hand", "props", "landmarks", "spawn", "markers"])
        .when_no_effect("Draw an object on the map.")
        .costs(2);
    let ground = kind.sampled(Input::field("ground", "The terrain that they stand on."));
    let map = kind.prepared(Input::shapes("map", &[ShapeKind::Object], "The map.").prominent());
    let model = "What stands in the viewport and in a glb for an object whose own model is none of \
                 these.";
    let model = kind.planned(Input::choice("model", model).telling());
    kind.output(Output::new(
        "points",
        Role::Points,
        "Each has a place, a height, an angle, a scale and a kind.",
    ));
    kind.placement = Some(Placement::Places(ObjectKeys { ground, map, model }));
    kind.prepares_table(move |job| {
        let reach = (DOT * job.world.longer_side()) as f32;
        let dot = |shape: &Shape| {
            let position = shape.points[0].position.as_vec2();
            vec![LinePoint { position, numbers: [reach; 6], reach }; 2]
        };
        let dots = line_table(&Vec::from_iter(job.get(map).iter().map(|own| dot(own))), job);
        Ok(Table { earlier: None, rows: dots.rows, work: dots.work })
    })
    .unshared();
    kind
}
