//! An entry of the graph's `former_names` section.

use std::sync::LazyLock;

use super::holds::Text;
use super::{Category, Input, Key, KindWithKeys, NodeKind};

/// What a knob, and an output, of that name is now called. Either may be empty.
pub struct FormerNameKeys {
    pub input: Key<Text>,
    pub output: Key<Text>,
}

pub static FORMER_NAME: LazyLock<KindWithKeys<FormerNameKeys>> = LazyLock::new(|| {
    let mut kind = NodeKind::new("former name", Category::Reuse, "");
    let keys = FormerNameKeys {
        input: kind.planned(Input::text("input", "")),
        output: kind.planned(Input::text("output", "")),
    };
    KindWithKeys { kind, keys }
});
