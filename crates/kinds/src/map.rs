//! Map: a designer's shapes. Region: the mask of some of them.

use std::sync::LazyLock;

use glam::{IVec2, Vec2};
use orogen_base::grid::Grid;
use orogen_base::names::same_keyword;
use orogen_base::values::{Choice, Shape, ShapeKind};
use orogen_drawing::{Lattice, Region};
use orogen_nodes::holds::{Shapes, Text};
use orogen_nodes::{
    BorderMode, Category, FileUse, Form, Input, JobKey, Key, KindWithKeys, NodeKind, Output, Role,
    channels, shader,
};

pub struct MapKeys {
    pub path: Key<Text>,
    pub shapes: Key<Shapes>,
}

pub static MAP: LazyLock<KindWithKeys<MapKeys>> = LazyLock::new(|| {
    let help = "A designer's map: coasts, ridges, peaks, passes, rivers, waterfalls, lakes, \
                plateaus, regions, roads and objects. Landform invents land for it, and Erode \
                obeys it.";
    let mut kind = NodeKind::new("Map", Category::Map, help)
        .revised(1, 3)
        .also_called(&["draw", "sketch", "geojson", "svg", "vector", "layout", "design"]);
    kind.form = Form::Map;
    let file = "A GeoJSON or SVG file with more shapes. It is watched.";
    let keys = MapKeys {
        path: kind.planned(Input::file("path", FileUse::Map, "", file)),
        shapes: kind.planned(Input::shapes("shapes", ShapeKind::all(), "What is drawn here.")),
    };
    kind.output(Output::new("shapes", Role::Shapes, "Those of the file, and then its own."));
    KindWithKeys { kind, keys }
});

/// Whether a shape has one of some names, which may have commas between, as its own, its kind or
/// its biome. With no names, every shape does.
pub fn is_named(shape: &Shape, names: &str) -> bool {
    let words = [Some(shape.kind.name()), shape.biome.map(Choice::name)];
    let has = |name: &str| {
        shape.name == name || words.iter().flatten().any(|word| same_keyword(word, name))
    };
    names.is_empty() || has(names) || names.split(',').map(str::trim).any(has)
}

channels! {
    struct RegionChannels {
        /// Inside the edge, over the half width of the border.
        depth: Grid,
    }
}

/// With the key of the names that it picks.
pub static REGION: LazyLock<KindWithKeys<JobKey<Text>>> = LazyLock::new(region);

fn region() -> KindWithKeys<JobKey<Text>> {
    /// Borders from the edge up to which the depth is measured.
    const REACH: f32 = 3.0;
    let help =
        "The regions of a map as a mask with natural borders, for their materials and plants.";
    let mut kind = NodeKind::new("Region", Category::Map, help)
        .revised(1, 3)
        .calls("region_mask", shader!("nodes/region"))
        .also_called(&["zone", "area", "biome"])
        .when_no_effect("Draw a region or a plateau on the map, and check its name.")
        .costs(8);
    let areas = &[ShapeKind::Region, ShapeKind::Plateau];
    let map = kind.prepared(Input::shapes("map", areas, "The map.").prominent());
    let name = "Only the regions or plateaus that have this name, kind or biome, or any of several \
                with commas between. Left out, it is every region.";
    let name = kind.prepared(Input::text("name", name).telling());
    kind.sampled(Input::fraction("breakup", 0.6, "How far the border breaks up into patches."));
    let resolution = kind.prepared(Input::resolution(257).bytes_per_cell(12).rare());
    kind.output(Output::mask("1 inside."));
    kind.prepares_grid(BorderMode::Stops, move |job| {
        let names = if job.get(name).is_empty() { ShapeKind::Region.name() } else { job.get(name) };
        let is_wanted = |shape: &Shape| shape.has_enough_points() && is_named(shape, names);
        let grid = job.grid(resolution);
        let size = glam::UVec2::from(grid.size).as_ivec2();
        let lattice =
            Lattice { first: IVec2::ZERO, size, cell: Vec2::from(job.cell(grid)), offset: 0.0 };
        let mut depth = Grid::filled(grid.size.map(|side| side as usize), -REACH);
        for shape in job.get(map).iter().filter(|shape| is_wanted(shape)) {
            job.progress.check()?;
            let Region { outline, border, .. } = Region::new(shape.clone(), &job.world);
            let own = outline.depths(&lattice, REACH * border);
            depth = depth.each(|index| depth[index].max(own[index] / border));
        }
        Ok(RegionChannels { depth })
    })
    .unshared();
    KindWithKeys { kind, keys: name }
}
