//! ImportColor: a picture as a grid.

use orogen_base::error::Cause;
use orogen_base::grid::Grid;
use orogen_formats::read::ImportedFile;
use orogen_nodes::{
    BorderMode, Category, FileUse, Input, NodeKind, Output, Role, Wanted, channels, shader,
};

channels! {
    struct PictureChannels {
        red: Grid,
        green: Grid,
        blue: Grid,
    }
}

pub fn kind() -> NodeKind {
    let help = "A picture, such as a satellite photo or a painted map, spread over the whole \
                world: png, jpg, bmp or webp.";
    let mut kind = NodeKind::new("ImportColor", Category::Reuse, help)
        .revised(1, 2)
        .calls("imported_color", shader!("nodes/import_color"))
        .also_called(&["photo", "picture", "image", "colour"])
        .costs(4);
    let path = kind.planned(Input::file("path", FileUse::Picture, "", "The file."));
    kind.output(Output::new("color", Role::Color, "sRGB."));
    kind.imports(path, move |node| Wanted::Picture(path.of(node).into()), |_| {});
    let preparation = kind.prepares_grid(BorderMode::Mirrors, |job| {
        job.report(0.0)?;
        let [red, green, blue] = colors(job.file()?).map_err(|cause| job.error(cause))?;
        Ok(PictureChannels { red, green, blue })
    });
    preparation.unshared().dry_run_by(|_, file| {
        file.map(colors).transpose()?;
        Ok(0)
    });
    kind
}

fn colors(file: &ImportedFile) -> Result<[Grid; 3], Cause> {
    if let ImportedFile::Picture(picture) = file {
        Ok(picture.colors()?)
    } else {
        Err("there is no picture to import".into())
    }
}
