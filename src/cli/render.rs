//! `orogen render`.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValue, TypedValueParser};
use orogen_base::error::Result;
use orogen_base::names;
use orogen_graph::document::{Graph, Listing};
use orogen_graph::plan::{Assets, Plan};
use orogen_render::{Camera, Eye, Look, Picture, PictureFile, PreviewTarget, Shading, Sun};

use super::args::{GraphArgs, Size, numbers, one_of, size};
use super::terminal::Bar;
use super::{CommandError, terminal};

#[derive(Args)]
pub struct RenderArgs {
    /// The picture to write: png or jpg
    #[arg(short = 'o', value_name = "FILE")]
    file: PathBuf,
    #[command(flatten)]
    graph: GraphArgs,
    /// Pixels; one number is the width
    #[arg(long, value_name = "N|WxH", value_parser = size, default_value = "1600x900")]
    size: Size,
    /// How to colour the ground
    #[arg(long, default_value = "landscape", value_parser = shadings())]
    shading: Shading,
    /// Look straight down, with north up
    #[arg(long)]
    map: bool,
    /// The compass direction to look in, and the degrees to look down by [default: 28,30, or 28,0
    /// for an eye]
    #[arg(
        long,
        value_name = "BEARING,PITCH",
        value_parser = finite_pair,
        allow_hyphen_values = true,
        conflicts_with = "map"
    )]
    camera: Option<[f32; 2]>,
    /// How many times closer than the view of the whole world
    #[arg(long, value_parser = within(Camera::ZOOMS), default_value = "1")]
    zoom: f32,
    /// The point to look at, in metres east and south [default: the centre]
    #[arg(long, value_name = "X,Y", value_parser = finite_pair, allow_hyphen_values = true)]
    at: Option<[f32; 2]>,
    /// Stand here, in metres east and south, with the eye this far above the ground [default
    /// height: 1.7]
    #[arg(
        long,
        value_name = "X,Y[,METRES]",
        value_parser = eye, allow_hyphen_values = true,
        conflicts_with_all = ["map", "zoom", "at"]
    )]
    eye: Option<[f32; 3]>,
    /// Degrees that the eye sees from left to right [default: 75]
    #[arg(long, value_name = "DEGREES", value_parser = within(Eye::FIELDS_OF_VIEW))]
    fov: Option<f32>,
    /// Take the camera and the sun from one of the graph's saved views
    #[arg(long, value_name = "NAME", conflicts_with_all = ["map", "zoom", "at", "eye"])]
    view: Option<String>,
    /// Stand a person here for scale, in metres east and south
    #[arg(long, value_name = "X,Y", value_parser = finite_pair, allow_hyphen_values = true)]
    figure: Option<[f32; 2]>,
    /// The sun's compass direction and height, in degrees [default: 290,28]
    #[arg(
        long,
        value_name = "BEARING,HEIGHT",
        value_parser = finite_pair,
        allow_hyphen_values = true
    )]
    sun: Option<[f32; 2]>,
}

fn shadings() -> impl TypedValueParser<Value = Shading> {
    let names = [
        (Shading::Landscape, "landscape"),
        (Shading::Clay, "clay"),
        (Shading::Height, "height"),
        (Shading::Slope, "slope"),
        (Shading::Contours, "contours"),
    ];
    one_of(
        names
            .map(|(shading, name)| (shading, PossibleValue::new(name).help(shading.help())))
            .into(),
    )
}

fn finite_pair(text: &str) -> Result<[f32; 2], String> {
    numbers(text).and_then(|pair: [f32; 2]| {
        if pair.iter().all(|number| number.is_finite()) {
            Ok(pair)
        } else {
            Err("expected finite numbers".into())
        }
    })
}

fn eye(text: &str) -> Result<[f32; 3], String> {
    let given =
        numbers(text).or_else(|_| numbers(text).map(|[x, y]| [x, y, Eye::default().height])).ok();
    given
        .filter(|[x, y, height]: &[f32; 3]| (x + y).is_finite() && (0.01..=1e6).contains(height))
        .ok_or("expected X,Y or X,Y,METRES, with a height from 0.01 to 1000000".into())
}

fn within(range: RangeInclusive<f32>) -> impl Fn(&str) -> Result<f32, String> + Clone {
    move |text| {
        let number = text.parse().ok().filter(|number| range.contains(number));
        number.ok_or(format!("expected a number from {} to {}", range.start(), range.end()))
    }
}

pub fn run(arguments: &RenderArgs) -> Result<()> {
    let path = &arguments.file;
    PictureFile::check(path)?;
    let graph = arguments.graph.load()?;
    let plan = Plan::new(&graph, &mut Assets::default());
    let preview_target = PreviewTarget::of(&plan, &arguments.graph.source())?;
    // The viewport carries on without a faulty colour or water output, but a file should not.
    plan.require_every_output()?;
    plan.refuse_replacing([path.clone()])?;
    for warning in plan.warnings() {
        terminal::warn(warning);
    }
    let picture = describe(arguments, &graph)?;
    let bar = Bar::new();
    let file = PictureFile::create(path)?;
    let taken = picture.take(&terminal::open_adapter()?, &plan, &preview_target, &bar.progress);
    bar.clear();
    write(file, &taken?)
}

pub fn write(file: PictureFile, picture: &image::RgbImage) -> Result<()> {
    file.write(picture).map(|path| terminal::say(format!("Wrote {}.", path.display())))
}

pub fn saved_view(graph: &Graph, name: &str) -> Result<(Camera, Sun)> {
    let known = || graph.listed(Listing::Views).keys().map(String::as_str);
    let index =
        names::position(known(), name).ok_or_else(|| names::unknown("view", name, known()))?;
    Ok(Camera::of_bookmark(&graph.listed(Listing::Views)[index], &graph.world))
}

fn describe(arguments: &RenderArgs, graph: &Graph) -> Result<Picture> {
    let size = match arguments.size {
        Size::LongerSide(width) if arguments.map => [width; 2],
        Size::LongerSide(width) => [width, (width * 9).div_ceil(16)],
        Size::Exact(size) => size,
    };
    if size.iter().any(|side| *side > Picture::MOST_PIXELS_A_SIDE) {
        return Err(CommandError::PictureTooLarge.into());
    }
    let world = glam::DVec2::from(graph.world.size).as_vec2();
    let corner = graph.world.corner().as_vec2();
    let on_map = |place: [f32; 2]| glam::Vec2::from(place) - corner;
    let (mut camera, sun) = match &arguments.view {
        Some(name) => saved_view(graph, name)?,
        None => (
            Camera { zoom: arguments.zoom, is_map: arguments.map, ..Camera::default() },
            Sun::default(),
        ),
    };
    if let Some([x, y, height]) = arguments.eye {
        let place = on_map([x, y]);
        if place.clamp(glam::Vec2::ZERO, world) != place {
            return Err(CommandError::EyeOutside { x, y, low: corner, high: corner + world }.into());
        }
        (camera.target, camera.pitch, camera.eye) =
            (place / world, 0.0, Some(Eye { height, ..Eye::default() }));
    }
    match (&mut camera.eye, arguments.fov) {
        (Some(eye), Some(degrees)) => eye.field_of_view = degrees,
        (None, Some(_)) => return Err(CommandError::FovWithoutEye.into()),
        _ => {}
    }
    if let Some([bearing, pitch]) = arguments.camera {
        (camera.bearing, camera.pitch) =
            (bearing, pitch.clamp(if camera.eye.is_some() { -89.0 } else { 1.0 }, 89.0));
    }
    if let Some(at) = arguments.at {
        camera.target = (on_map(at) / world).clamp(glam::Vec2::ZERO, glam::Vec2::ONE);
    }
    let sun = arguments.sun.map_or(sun, |[bearing, elevation]| Sun { bearing, elevation });
    Ok(Picture {
        size,
        look: Look { camera, shading: arguments.shading, figure: arguments.figure.map(on_map) },
        sun,
    })
}
