//! Giving a world the size and the place of its elevation data.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::DVec2;
use orogen_base::error::Result;
use orogen_base::files;
use orogen_base::values::Value;
use orogen_formats::read::dem::Metadata;
use orogen_kinds::IMPORT;

use super::{Assets, FileError};
use crate::document::{Graph, HEIGHT_OUTPUT, Node, Origin, relative_path};

impl Graph {
    /// What is known of the files that an Import node reads.
    #[doc(hidden)]
    pub fn metadata_of(&self, name: &str, assets: &mut Assets) -> Result<Arc<Metadata>> {
        let node = self.node(name)?;
        let wanted = node.kind.import.as_ref().map(|import| (import.wanted)(node));
        let file = wanted.map(|wanted| assets.import(&self.origin, &wanted)).transpose()?;
        file.and_then(|file| Some(file.dem()?.metadata.clone()))
            .ok_or_else(|| FileError::NoElevations { node: name.into() }.into())
    }

    /// A file that does not say its size gives the world only its shape.
    #[doc(hidden)]
    pub fn fit_world(&mut self, metadata: &Metadata) -> Result<()> {
        let cells = DVec2::from(metadata.size.map(|side| (side - 1) as f64));
        let metres =
            metadata.metres().unwrap_or(cells * self.world.longer_side() / cells.max_element());
        // Land that is larger than any world can still be opened, to be cropped.
        let metres =
            metres * (0.999 * orogen_base::limits::WORLD_METRES.1 / metres.max_element()).min(1.0);
        let georeference = metadata.georeference.clone().filter(|_| metadata.is_on_earth);
        // An extent in metres is the world's size itself. Any other size need not have every digit.
        let is_exact =
            georeference.as_ref().is_some_and(|georeference| georeference.extent == metres);
        self.set_world_size(if is_exact { metres } else { (metres * 1e4).round() / 1e4 }.into())?;
        self.georeference = georeference;
        Ok(())
    }

    /// One node that imports these files, in a world of their real size.
    #[doc(hidden)]
    pub fn of_elevations(paths: &[PathBuf], origin: Origin, assets: &mut Assets) -> Result<Self> {
        const NAME: &str = "land";
        let written = |path: &PathBuf| files::absolute(path).to_string_lossy().into_owned();
        let mut node = Node::new(&IMPORT.kind);
        let mut paths = paths.iter().map(written);
        node.store(IMPORT.path, Value::Text(paths.next().unwrap_or_default()));
        if paths.len() > 0 {
            node.store(IMPORT.tiles, Value::Names(paths.collect()));
        }
        let mut graph = Self::new();

        graph.insert_node(NAME, node)?;
        graph.set_output(HEIGHT_OUTPUT, NAME)?;
        let metadata = graph.metadata_of(NAME, assets)?;
        graph.fit_world(&metadata)?;
        let [columns, rows] = metadata.size;
        let [width, length] = graph.world.size;
        let scale = match metadata.metres() {
            Some(metres) if metres.x > 1.001 * width => "shrunk until it is cropped, on a world of",
            Some(_) => "at its true size of",
            None => "whose size is not known, on a world of",
        };
        graph.remarks.heading = vec![format!(
            " Imported land of {columns}×{rows} samples, {scale} {width:.0} × {length:.0} m."
        )];
        // Only now, since the graph's folder need not exist yet.
        let relative =
            |file: &str| Some(relative_path(Path::new(file), files::folder_of(origin.path()?)));
        let mut graph = graph.with_paths(relative);
        graph.origin = origin;
        Ok(graph)
    }
}
