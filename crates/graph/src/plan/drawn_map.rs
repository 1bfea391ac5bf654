//! A Map's shapes, which are settled while planning.

use std::sync::Arc;

use orogen_base::limits;
use orogen_base::values::{Value, check_shapes};
use orogen_drawing::Design;
use orogen_formats::read::ImportedFile;
use orogen_kinds::MAP;
use orogen_nodes::Wanted;

use super::planner::{Current, Planner};
use super::{Arg, Blocked, Planned};
use crate::document::Location;

impl Planner<'_> {
    /// They are a fixed value, so a node that reads some kinds of shape depends on no others.
    pub fn drawn_map(&mut self, current: Current) -> Result<Vec<Planned>, Blocked> {
        let Current { scope, name, node, .. } = current;
        if node.bypass {
            return Ok(self.bypass(current));
        }
        let path_key = node.name_of(MAP.path);
        let mut shapes = Vec::new();
        if !MAP.path.of(node).is_empty() {
            let wanted = Wanted::Map(MAP.path.of(node).into());
            let file = self.assets.import(&scope.graph.origin, &wanted);
            let file = file.map_err(|error| self.fail_input(current, path_key, error))?;
            if let ImportedFile::Map(map) = &*file {
                let placed = map.shapes_in(&self.root.world, self.root.georeference.as_ref());
                shapes.extend(placed.into_iter().map(Arc::new));
                self.warnings.extend(map.warnings.iter().map(|warning| {
                    let message = format!("in {}, {warning}", map.path.display());
                    scope.graph.diagnostic(&Location::input(name, path_key), message)
                }));
            }
        }
        shapes.extend(MAP.shapes.of(node).iter().cloned());
        check_shapes(&shapes).map_err(|invalid| self.fail_input(current, path_key, invalid))?;
        let conflicts = Design::new(&shapes, &self.root.world).conflicts;
        let place = Location::Node(name.into());
        let shown = conflicts.into_iter().take(limits::DIAGNOSTICS);
        self.warnings.extend(shown.map(|own| scope.graph.diagnostic(&place, own.text)));
        Ok(vec![Ok(Arg::Fixed(Value::Shapes(shapes.into())))])
    }
}
