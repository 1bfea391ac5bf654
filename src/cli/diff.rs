//! `orogen diff`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;
use orogen_base::error::Result;
use orogen_base::limits;
use orogen_engine::Device;
use orogen_export::diff::{Difference, compare};
use orogen_graph::document::{Graph, Origin};
use orogen_render::PictureFile;

use super::args::{CacheArgs, DeviceArgs};
use super::terminal::{self, Bar};

const USUAL_SIDE: u32 = 1025;

#[derive(Args)]
pub struct DiffArgs {
    /// A graph file, or the name of a built-in graph
    old: PathBuf,
    /// Another
    new: PathBuf,
    /// Draw a map of the changes: png or jpg
    #[arg(short = 'o', value_name = "PICTURE")]
    picture: Option<PathBuf>,
    /// Print JSON instead of words
    #[arg(long)]
    json: bool,
    /// Samples to compare along the longer side
    #[arg(long, value_name = "N", default_value_t = USUAL_SIDE, value_parser = clap::value_parser!(u32).range(3..=i64::from(limits::PICTURE_SIDE)))]
    size: u32,
    /// Read both as if they were this file, for copies such as git's whose paths lead nowhere
    #[arg(long = "as", value_name = "FILE")]
    home: Option<PathBuf>,
    #[command(flatten)]
    device: DeviceArgs,
    #[command(flatten)]
    caches: CacheArgs,
}

#[derive(Default)]
pub struct Options<'a> {
    pub picture: Option<&'a Path>,
    pub is_json: bool,
    pub side: Option<u32>,
    pub device: Option<Device>,
    pub caches: CacheArgs,
}

pub fn run(arguments: &DiffArgs) -> ExitCode {
    let DiffArgs { old, new, picture, json, size, home, device, caches } = arguments;
    let open = |path: &Path| {
        // That is how git gives a file that one side lacks.
        let is_nothing = ["/dev/null", "nul"].iter().any(|own| path == Path::new(own));
        let mut graph = if is_nothing { Graph::new() } else { Graph::open(path)? };
        graph.origin = home.clone().map_or(graph.origin, Origin::File);
        Ok(graph)
    };
    let options = Options {
        picture: picture.as_deref(),
        is_json: *json,
        side: Some(*size),
        device: device.device,
        caches: caches.clone(),
    };
    let differs = open(old).and_then(|old| tell(&old, &open(new)?, &options));
    ExitCode::from(differs.inspect_err(terminal::report).map_or(2, u8::from))
}

/// Prints what differs, and returns whether anything does.
pub fn tell(old: &Graph, new: &Graph, options: &Options) -> Result<bool> {
    let picture = options.picture.map(|path| {
        [old, new].iter().try_for_each(|graph| graph.refuse_replacing(path))?;
        PictureFile::create(path)
    });
    let picture = picture.transpose()?;
    let bar = Bar::new();
    let engine = terminal::open_engine(options.device, &options.caches)?;
    let difference =
        compare(&engine.evaluator, [old, new], options.side.unwrap_or(USUAL_SIDE), &bar.progress);
    bar.clear();
    let difference = difference?;
    super::print(&match options.is_json {
        true => difference.to_json()? + "\n",
        false => difference.summary().join("\n") + "\n",
    })?;
    if let Some(file) = picture {
        super::render::write(file, &difference.picture())?;
        terminal::say(Difference::LEGEND);
    }
    Ok(difference.differs)
}
