//! Revisions that only old files use. They must never change; their shaders are in
//! `shaders/superseded`.

mod blur;
mod coast;
mod erode;
mod import;
mod lakes;
mod path;
mod processes;
mod rivers;
mod rivers_on_a_grid;
mod slide;
mod snow;
mod thermal;

use orogen_nodes::NodeKind;

pub fn kinds() -> Vec<NodeKind> {
    vec![
        blur::blur(),
        blur::sharpen(),
        path::kind(),
        erode::kind(),
        thermal::kind(),
        coast::kind(),
        rivers::kind(),
        rivers_on_a_grid::kind(),
        lakes::kind(),
        snow::kind(),
        import::kind(),
    ]
}
