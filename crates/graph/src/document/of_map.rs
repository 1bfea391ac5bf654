//! A whole graph for the map in a file.

use std::path::Path;

use orogen_base::error::Result;
use orogen_base::files;
use orogen_base::values::{Biome, Choice, Georeference, Value};
use orogen_formats::read::map::{Frame, MapFile};

use super::{Graph, MAP_STARTER, Origin, relative_path};

const MOST_NODES: usize = 20;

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
        let shapes = file.shapes_in(&graph.world, graph.georeference.as_ref());
        shapes.iter().try_for_each(|shape| graph.add_builder("map", shape.kind))?;
        let is_drawn = |biome: &Biome| shapes.iter().any(|shape| shape.biome == Some(*biome));
        let mut left_out = Vec::new();
        for biome in Biome::all().iter().copied().filter(is_drawn) {
            let mut furnished = graph.clone();
            if !graph.has_biome(biome) {
                furnished.add_biome("map", biome)?;
            }
            match furnished.nodes.len() <= MOST_NODES {
                true => graph = furnished,
                false => left_out.push(biome.name()),
            }
        }
        let path = files::absolute(path);
        let relative = origin.path().map(|own| relative_path(&path, files::folder_of(own)));
        let written = relative.unwrap_or_else(|| path.to_string_lossy().into_owned());
        graph.set_value("map", "path", Value::Text(written))?;
        let [width, length] = graph.world.size;
        graph.remarks.heading =
            vec![format!(" Land for a drawn map of {width:.0} × {length:.0} m.")];
        if !left_out.is_empty() {
            graph.remarks.heading.push(format!(
                " To keep the graph small, these biomes have no materials or plants of their own: {}.",
                left_out.join(", ")
            ));
        }
        graph.origin = origin;
        Ok(graph)
    }
}
