//! The entries of the `groups`, `notes` and `reroutes` sections, which only tidy the canvas.

use std::sync::LazyLock;

use orogen_base::values::Rgb;

use super::holds::{Color, Flag, NameList, Number, Text};
use super::{Category, Input, Key, KindWithKeys, NodeKind};

pub struct GroupKeys {
    pub color: Key<Color>,
    pub collapsed: Key<Flag>,
    pub nodes: Key<NameList>,
}

pub static GROUP: LazyLock<KindWithKeys<GroupKeys>> = LazyLock::new(|| {
    let mut kind = NodeKind::new("group", Category::Reuse, "");
    let keys = GroupKeys {
        color: kind.planned(Input::color("color", Rgb::hex(0x5c_7699), "The colour of its frame.")),
        collapsed: kind.planned(Input::flag("collapsed", "Shows it as one small box.")),
        nodes: kind.planned(Input::names("nodes", "")),
    };
    KindWithKeys { kind, keys }
});

pub struct NoteKeys {
    pub position: [Key<Number>; 2],
    pub width: Key<Number>,
    pub text: Key<Text>,
}

pub static NOTE: LazyLock<KindWithKeys<NoteKeys>> = LazyLock::new(|| {
    let mut kind = NodeKind::new("note", Category::Reuse, "");
    let keys = NoteKeys {
        position: position(&mut kind),
        width: kind
            .planned(Input::number("width", 220.0, "Its width on the canvas.").range(80.0, 1200.0)),
        text: kind.planned(Input::text("text", "")),
    };
    KindWithKeys { kind, keys }
});

pub struct RerouteKeys {
    pub position: [Key<Number>; 2],
    /// The inputs whose wires pass through it. A wire passes its reroutes in the order that they
    /// are listed.
    pub into: Key<NameList>,
}

pub static REROUTE: LazyLock<KindWithKeys<RerouteKeys>> = LazyLock::new(|| {
    let mut kind = NodeKind::new("reroute", Category::Reuse, "");
    let keys =
        RerouteKeys { position: position(&mut kind), into: kind.planned(Input::names("into", "")) };
    KindWithKeys { kind, keys }
});

fn position(kind: &mut NodeKind) -> [Key<Number>; 2] {
    ["x", "y"].map(|axis| kind.planned(Input::number(axis, 0.0, "").range(-1e8, 1e8)))
}
