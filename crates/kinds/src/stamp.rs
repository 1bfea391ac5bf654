//! Stamp: an imported heightmap, placed anywhere on a terrain.

use orogen_base::grid::gaps_filled;
use orogen_formats::read::dem::Rules;
use orogen_nodes::{
    BorderMode, Category, Change, FileUse, Fit, Handle, HasInputs, Input, NodeKind, Output, Wanted,
    shader,
};
use strum::{VariantArray, VariantNames};

use super::import::{MENDED, ReadOptionKeys, warnings};
use super::{pages, shape, shaping};

#[derive(Clone, Copy, PartialEq, VariantArray, VariantNames)]
enum StampMode {
    Add,
    Max,
    Replace,
}

pub fn kind(rules: Rules) -> NodeKind {
    let (revision, since) = if rules == Rules::Current { (2, 3) } else { (1, 2) };
    let help = "Puts a heightmap anywhere on a terrain, at any size and angle, with a soft edge.";
    let modes = "Add stands it on the terrain. Max and Replace stand it on its base, and Max \
                 never lowers the terrain.";
    let mut kind = NodeKind::new("Stamp", Category::Reuse, help)
        .revised(revision, since)
        .calls("stamped", shader!("nodes/import"))
        .also_called(&["mountain pack", "alpha", "decal", "place", "heightmap"])
        .in_any_unit()
        .costs(5);
    let input =
        kind.sampled(Input::field("input", "The terrain to put it on.").labelled("terrain"));
    let path =
        kind.planned(Input::file("path", FileUse::Heightmap, "", "Any file that Import reads."));
    shape::declare_place(&mut kind);
    kind.sampled(
        Input::length(
            "size",
            3000.0,
            "Its extent from west to east, before turning. Its cells stay square.",
        )
        .handle(Handle::Width),
    );
    kind.sampled(Input::turn("angle", 0.0, "Clockwise turn.").handle(Handle::Angle));
    kind.sampled(Input::height(
        "height",
        600.0,
        "From its lowest point to its highest. Below 0, it is a hollow.",
    ));
    kind.sampled(Input::choice::<StampMode>("mode", modes));
    kind.sampled(
        Input::height("base", 0.0, "For Max and Replace: the height of its lowest point.")
            .fitted(Fit::Ground),
    );
    kind.sampled(
        Input::fraction("edge", 0.35, "The share of the way in from its rim over which it fades.")
            .labelled("soft edge"),
    );
    kind.sampled(Input::fraction("roundness", 0.5, "0 keeps its corners; 1 makes it an oval."));
    kind.sampled(shaping::mask());
    let first_option = kind.inputs.len();
    let mut options = ReadOptionKeys::declare(&mut kind);
    if rules == Rules::Current {
        options = options.made_current(&mut kind);
        kind = kind.changes(Change::looks(MENDED));
    }
    kind.inputs[first_option].guidance.is_rare = true;
    kind.output(Output::height("Metres.").passes(input));
    kind.output(Output::mask("Where it lies, from 0 to 1."));

    let wanted =
        move |node: &dyn HasInputs| Wanted::Dem(vec![path.of(node).into()], options.of(node));
    kind.imports(path, wanted, |imported| {
        let all = imported.file.dem().map_or_else(Vec::new, |dem| warnings(&dem.metadata));
        // It is spread over its own height, whatever its samples stand for.
        imported.warnings =
            all.into_iter().filter(|warning| !warning.contains("min to max")).collect();
    });
    kind.prepares_grid_and_table(BorderMode::Mirrors, |job| pages::of_dem(job, gaps_filled))
        .unshared();
    kind
}
