//! An entry of the graph's `variations` section. A build has the same two settings.

use std::sync::LazyLock;

use super::holds::{Count, NameList};
use super::{Category, Input, Key, KindWithKeys, NodeKind};

#[derive(Clone, Copy)]
pub struct VariationKeys {
    pub seed: Key<Count>,
    pub set: Key<NameList>,
}

impl VariationKeys {
    pub(super) fn declare(kind: &mut NodeKind) -> Self {
        let seed = Input::seed().since(3);
        let set = "Values in place of the graph's own, each as NODE.INPUT=VALUE.";
        let keys = Self {
            seed: kind.planned(seed),
            set: kind.planned(Input::names("set", set).labelled("values").since(3)),
        };
        kind.inputs[keys.seed.id.0].help =
            "A seed for the world, in place of the graph's own.".into();
        keys
    }
}

pub static VARIATION: LazyLock<KindWithKeys<VariationKeys>> = LazyLock::new(|| {
    let mut kind = NodeKind::new("variation", Category::Reuse, "");
    let keys = VariationKeys::declare(&mut kind);
    KindWithKeys { kind, keys }
});
