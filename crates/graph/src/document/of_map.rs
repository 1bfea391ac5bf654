//! A whole graph for the map in a file.

use std::path::Path;

use orogen_base::error::Result;
use orogen_base::files;
use orogen_base::values::{Biome, Choice, Georeference, Shape, Value, Wire};
use orogen_formats::read::map::{Frame, MapFile};

use super::{Graph, MAP_STARTER, Origin, relative_path};

/// The most biomes that get materials and plants of their own, which keeps a graph to 20 nodes.
const MOST_BIOMES: usize = 3;

impl Graph {
    /// Land, water, materials and trees for the map in a file. Its extent is the world, and the sea
    /// is at 0.
    #[doc(hidden)]
    pub fn of_map(path: &Path, origin: Origin) -> Result<Self> {
        let file = MapFile::read(path)?;
        let mut graph = MAP_STARTER.load()?;
        let metres = match &file.frame {
            Frame::Ground(own) => own.metres(),
            Frame::Page(size) => *size * graph.world.longer_side(),
        };
        graph.set_world_size(((metres * 1e4).round() / 1e4).into())?;
        if let Frame::Ground(own) = &file.frame {
            graph.georeference =
                (*own != Georeference::local(graph.world.size)).then(|| own.clone());
        }
        graph.add_biomes(&file.shapes_in(&graph.world, graph.georeference.as_ref()))?;
        let path = files::absolute(path);
        let relative = origin.path().map(|own| relative_path(&path, files::folder_of(own)));
        let written = relative.unwrap_or_else(|| path.to_string_lossy().into_owned());
        graph.set_value("map", "path", Value::Text(written))?;
        let [width, length] = graph.world.size;
        graph.remarks.heading =
            vec![format!(" Land for a drawn map of {width:.0} × {length:.0} m.")];
        graph.origin = origin;
        Ok(graph)
    }

    /// Each gets a mask, a stack that is blended over the others, and plants in place of the trees.
    fn add_biomes(&mut self, shapes: &[Shape]) -> Result<()> {
        let is_drawn = |biome: &Biome| shapes.iter().any(|shape| shape.biome == Some(*biome));
        let biomes = Biome::all().iter().copied().filter(|own| *own != Biome::Temperate);
        let mut below = String::from("materials");
        let mut masks = Vec::new();
        for biome in biomes.filter(is_drawn).take(MOST_BIOMES) {
            let mask = biome.name().to_lowercase();
            let [stack, blend, plants] =
                [format!("{mask}_materials"), format!("with_{mask}"), format!("{mask}_plants")];
            let (model, spacing) = plant_of(biome);
            self.add_region(&mask, &mask)?;
            self.add_with(
                &stack,
                ("Layers", 2),
                [("ground", wire("rivers")), ("biome", Value::Choice(biome.name()))],
            )?;
            self.add_with(
                &blend,
                ("BlendLayers", 1),
                [("a", wire(&below)), ("b", wire(&stack)), ("mask", wire(&mask))],
            )?;
            let inputs = [
                ("ground", wire("rivers")),
                ("model", Value::Choice(model)),
                ("density", wire(&mask)),
                ("spacing", Value::Number(spacing)),
            ];
            self.add_with(&plants, ("Scatter", 1), inputs)?;
            self.set_output(&plants, &plants)?;
            below = blend;
            masks.push(mask);
        }
        self.set_output("layers", &below)?;
        self.set_output("color", &format!("{below}.color"))?;
        let all = match &masks[..] {
            [] => return Ok(()),
            [only] => only,
            _ => self.add_region("regions", &masks.join(", ")).map(|()| "regions")?,
        };
        self.set_value("trees", "avoid", wire(all))
    }

    fn add_region(&mut self, name: &str, chosen: &str) -> Result<()> {
        self.add_with(
            name,
            ("Region", 1),
            [("map", wire("map")), ("name", Value::Text(chosen.into()))],
        )
    }

    fn add_with<const N: usize>(
        &mut self,
        name: &str,
        (kind, revision): (&str, u32),
        inputs: [(&str, Value); N],
    ) -> Result<()> {
        self.add_node_at_revision(name, kind, revision)?;
        inputs.into_iter().try_for_each(|(input, value)| self.set_value(name, input, value))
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
        Biome::Arid | Biome::Canyon | Biome::Tundra => ("Bush", 16.0),
    }
}
