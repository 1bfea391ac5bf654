//! The declarations. A kind with a preparation has a file to itself, and a shader of the same name
//! in `shaders/nodes`.
//!
//! A released revision's defaults and formulas never change. A better algorithm is a new revision.

mod analysis;
mod bend;
mod blur;
mod blurred_pages;
mod brush_mask;
mod coast;
mod color;
mod detail;
mod distance;
mod drain;
mod erode;
mod eroded_pages;
mod glacier;
mod ground_keys;
mod held;
mod import_color;
mod lakes;
mod landform;
mod lasting;
mod layers;
mod map;
mod obeying;
mod objects;
mod point_mask;
mod rivers;
mod roads;
mod roadworks;
mod scarp;
mod scatter;
mod snow;
mod stamps;
mod thermal;
mod wash;
mod water;
mod weathered;
mod weathered_grid;

mod flow;
mod imitate;
mod imitated_pages;
mod import;
mod pages;
mod stamp;

mod noise;
mod normalize;
mod occlusion;
mod path;
mod position;
mod reuse;

mod sculpt;
mod shape;
mod shaping;
mod stroke_tables;

pub use bend::BEND;
pub use color::{COLOR_JOIN, COLOR_SPLIT};
pub use imitate::{IMITATE, example_size, suits_as_an_example};
pub use import::{IMPORT, has_import_keys};
pub use layers::{Biome, LAYERS};
pub use map::{MAP, REGION};
use orogen_formats::read::dem::Rules;
use orogen_nodes::NodeKind;
pub use reuse::{CUSTOM, Meaning, PARAMETER, PRESET};
pub use scatter::SCATTER;
pub use shape::CONSTANT;

/// Every revision of every kind, in the order that menus show them.
pub fn all(superseded: Vec<NodeKind>) -> Vec<&'static NodeKind> {
    let keep = |kinds: Vec<NodeKind>| kinds.leak().iter().collect::<Vec<&'static NodeKind>>();
    let groups = [
        keep(noise::kinds()),
        vec![&CONSTANT.kind],
        keep(shape::kinds()),
        keep(vec![scarp::kind()]),
        keep(position::kinds()),
        keep(shaping::kinds()),
        keep(vec![normalize::kind(), blur::blur(), blur::sharpen()]),
        keep(analysis::measures()),
        keep(vec![occlusion::kind(), distance::kind()]),
        keep(analysis::masks()),
        vec![&LAYERS.kind],
        keep(vec![layers::layer_mask(), layers::blend()]),
        keep(color::kinds()),
        keep(vec![wash::kind()]),
        vec![&COLOR_SPLIT.kind, &COLOR_JOIN.kind],
        vec![&SCATTER.kind],
        keep(vec![objects::kind(), scatter::join(), scatter::clear(), point_mask::kind()]),
        keep(vec![stamps::kind()]),
        keep(vec![brush_mask::kind(), sculpt::kind(), path::kind()]),
        vec![&MAP.kind],
        keep(vec![landform::kind(), roads::kind()]),
        vec![&REGION.kind],
        keep(vec![erode::kind(), detail::kind()]),
        vec![&IMITATE.kind],
        keep(vec![glacier::kind(), thermal::kind(), coast::kind()]),
        keep(vec![flow::kind(), rivers::kind(), lakes::kind(), water::kind()]),
        keep(vec![drain::kind(), snow::kind()]),
        keep(superseded),
        keep(vec![
            weathered_grid::erode_revision_2(),
            weathered_grid::detail_revision_1(),
            lakes::revision_2(),
            path::revision_2(),
            layers::revision_1(),
        ]),
        keep(vec![import::revision_2(), stamp::kind(Rules::Version2)]),
        vec![&IMPORT.kind],
        keep(vec![stamp::kind(Rules::Current), import_color::kind()]),
        vec![&PRESET.kind, &PARAMETER.kind, &CUSTOM.kind],
    ];
    groups.concat()
}
