//! Adding the nodes that build what a map has: its roads, its objects and its biomes.

use orogen_base::error::Result;
use orogen_base::values::{Biome, Choice, ShapeKind, Value, Wire};
use orogen_kinds::{LAYERS, REGION, SCATTER};
use orogen_nodes::InputType;

use super::{Graph, Node};

impl Graph {
    /// If shapes of that kind need a node to themselves, and the graph has none.
    #[doc(hidden)]
    pub fn add_builder(&mut self, map: &str, kind: ShapeKind) -> Result<()> {
        let builds = |node: &Node| {
            node.kind
                .inputs
                .iter()
                .any(|own| matches!(own.ty, InputType::Shapes([only]) if *only == kind))
        };
        let ground = self.main_output().map(|(name, wire)| (name.clone(), wire.clone()));
        let (Some((output, ground)), false) = (ground, self.nodes.values().any(|own| builds(own)))
        else {
            return Ok(());
        };
        let inputs = [("ground", Value::Wire(ground.clone())), ("map", wire(map))];
        match kind {
            ShapeKind::Road => {
                let standing = self.standing_on(&ground);
                let roads = self.add_with("roads", ("Roads", 1), inputs)?;
                standing.iter().try_for_each(|node| self.connect(&roads, node, "ground"))?;
                self.set_output(&output, &roads)
            }
            ShapeKind::Object => {
                let objects = self.add_with("objects", ("Objects", 1), inputs)?;
                self.set_output(&objects, &objects)
            }
            _ => Ok(()),
        }
    }

    /// The materials and the points on a ground.
    fn standing_on(&self, ground: &Wire) -> Vec<String> {
        let stands = |node: &Node| {
            node.stands_on_its_ground()
                && node.kind.main_input().and_then(|own| node.wire(&own.name)) == Some(ground)
        };
        self.nodes.iter().filter(|(_, node)| stands(node)).map(|(name, _)| name.clone()).collect()
    }

    /// Whether some stack has that biome's materials.
    #[doc(hidden)]
    pub fn has_biome(&self, biome: Biome) -> bool {
        self.nodes.values().any(|own| {
            *own.kind == LAYERS.kind && LAYERS.biome.of(&**own).successor() == biome.successor()
        })
    }

    /// Gives the regions of a biome a mask, a stack that is blended over the others, and plants in
    /// place of the trees.
    #[doc(hidden)]
    pub fn add_biome(&mut self, map: &str, biome: Biome) -> Result<()> {
        let Some((_, ground)) = self.main_output() else { return Ok(()) };
        let ground = Value::Wire(ground.clone());
        let below = match self.output("layers") {
            Some((_, own)) => own.to_string(),
            None => self.add_with("materials", ("Layers", 2), [("ground", ground.clone())])?,
        };
        let word = biome.name().to_lowercase();
        let mask = self.add_region(&word, map, &word)?;
        self.keep_plants_out(map, &mask, &word)?;
        let inputs =
            [("ground", ground.clone()), ("biome", Value::Choice(biome.successor().name()))];
        let stack = self.add_with(&format!("{word}_materials"), ("Layers", 2), inputs)?;
        let inputs =
            [("a", Value::Wire(Wire::parse(&below))), ("b", wire(&stack)), ("mask", wire(&mask))];
        let blend = self.add_with(&format!("with_{word}"), ("BlendLayers", 1), inputs)?;
        let (model, spacing) = plant_of(biome);
        let inputs = [
            ("ground", ground),
            ("model", Value::Choice(model)),
            ("density", wire(&mask)),
            ("spacing", Value::Number(spacing)),
        ];
        let plants = self.add_with(&format!("{word}_plants"), ("Scatter", 1), inputs)?;
        self.set_output(&plants, &plants)?;
        // A colour that was made in some other way stays.
        if self.output("color").is_none_or(|(_, own)| own.node == Wire::parse(&below).node) {
            self.set_output("color", &format!("{blend}.color"))?;
        }
        self.set_output("layers", &blend)
    }

    /// Of the regions that are called `word`, for each Scatter that covers the whole map.
    fn keep_plants_out(&mut self, map: &str, mask: &str, word: &str) -> Result<()> {
        let is_general = |node: &Node| {
            *node.kind == SCATTER.kind && node.wire(node.name_of(SCATTER.density)).is_none()
        };
        for (name, node) in self.nodes.clone().iter().filter(|(_, node)| is_general(node)) {
            let avoid = node.name_of(SCATTER.avoid);
            let Some(avoided) = node.wire(avoid) else {
                self.connect(mask, name, avoid)?;
                continue;
            };
            let Some(region) = self.nodes.get(&avoided.node).filter(|own| *own.kind == REGION.kind)
            else {
                continue;
            };
            let known = REGION.keys.of(&**region);
            if known.is_empty() {
                continue;
            }
            let words = format!("{known}, {word}");
            let reads = |own: &&_| Node::wires(own).any(|(_, wire)| wire.node == avoided.node);
            if self.nodes.values().map(|own| &**own).filter(reads).count() == 1 {
                self.set_value(&avoided.node, "name", Value::Text(words))?;
            } else {
                let all = self.add_region("regions", map, &words)?;
                self.connect(&all, name, avoid)?;
            }
        }
        Ok(())
    }

    fn add_region(&mut self, name: &str, map: &str, chosen: &str) -> Result<String> {
        let inputs = [("map", wire(map)), ("name", Value::Text(chosen.into()))];
        self.add_with(name, ("Region", 1), inputs)
    }

    /// Returns its name, which is like `wanted`, and which no node or output had.
    fn add_with<const N: usize>(
        &mut self,
        wanted: &str,
        (kind, revision): (&str, u32),
        inputs: [(&str, Value); N],
    ) -> Result<String> {
        let mut names =
            [wanted.into()].into_iter().chain((2..).map(|own| format!("{wanted}{own}")));
        let is_free = |own: &String| !self.nodes.contains_key(own) && self.output(own).is_none();
        let name = names.find(is_free).unwrap_or_default();
        self.add_node_at_revision(&name, kind, revision)?;
        inputs.into_iter().try_for_each(|(input, value)| self.set_value(&name, input, value))?;
        Ok(name)
    }
}

fn wire(node: &str) -> Value {
    Value::Wire(Wire::to(node))
}

/// Its model, and the metres between two.
fn plant_of(biome: Biome) -> (&'static str, f64) {
    match biome {
        Biome::Alpine => ("Conifer", 14.0),
        Biome::Tropical => ("Broadleaf", 7.0),
        Biome::Temperate | Biome::Coastal => ("Broadleaf", 20.0),
        Biome::Volcanic => ("Boulder", 25.0),
        Biome::Arid | Biome::Canyon | Biome::Sandstone | Biome::Tundra => ("Bush", 16.0),
    }
}
