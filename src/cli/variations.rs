//! `orogen variations`.

use std::path::PathBuf;

use clap::Args;
use orogen_base::error::Result;
use orogen_graph::document::{Assignment, Graph, Listing, Variation};
use orogen_graph::plan::{Assets, Plan};
use orogen_graph::varying::{MOST_VARIATIONS, Range, Varying};
use orogen_render::{Camera, Look, Picture, PictureFile, PreviewTarget, Sun, contact_sheet, maps};

use super::args::{CacheArgs, DeviceArgs, GraphArgs};
use super::terminal::{self, Bar};
use super::{CommandError, render};

#[derive(Args)]
pub struct VariationsArgs {
    /// The sheet to write: png or jpg
    #[arg(short = 'o', value_name = "FILE")]
    file: PathBuf,
    #[command(flatten)]
    graph: GraphArgs,
    /// How many to show
    #[arg(long, value_name = "N", default_value_t = 12, value_parser = within(1, MOST_VARIATIONS))]
    count: u32,
    /// Vary this number rather than the world's seed; may be repeated
    #[arg(long, value_name = "NODE.INPUT=MIN..MAX", value_parser = range)]
    vary: Vec<(Assignment, [f64; 2])>,
    /// Vary the world's seed as well as those numbers
    #[arg(long, requires = "vary")]
    seeds: bool,
    /// Show the graph's saved variations instead
    #[arg(long, conflicts_with_all = ["count", "vary", "variation"])]
    favourites: bool,
    /// Pixels across each picture
    #[arg(long, value_name = "N", default_value_t = 400, value_parser = within(64, 1024))]
    size: u32,
    /// Show each as the editor's 3D view does, rather than as a map; it needs a graphics driver
    #[arg(long = "3d")]
    is_3d: bool,
    /// The same, from one of the graph's saved views
    #[arg(long, value_name = "NAME")]
    view: Option<String>,
    #[command(flatten)]
    device: DeviceArgs,
    #[command(flatten)]
    caches: CacheArgs,
}

fn within(least: usize, most: usize) -> clap::builder::RangedI64ValueParser<u32> {
    clap::value_parser!(u32).range(least as i64..=most as i64)
}

fn range(text: &str) -> Result<(Assignment, [f64; 2]), &'static str> {
    let read = || {
        let assignment: Assignment = text.parse().ok()?;
        let (from, to) = assignment.value.split_once("..")?;
        let ends = [from.trim().parse().ok()?, to.trim().parse().ok()?];
        Some((assignment, ends)).filter(|_| ends[0] <= ends[1])
    };
    read()
        .ok_or("expected NODE.INPUT=MIN..MAX with the lower first, as in hills.amplitude=200..600")
}

/// Each with its title.
fn choose(
    arguments: &VariationsArgs,
    graph: &Graph,
    assets: &mut Assets,
) -> Result<Vec<(String, Variation)>> {
    if arguments.favourites {
        let kept = graph.listed(Listing::Variations);
        let all = Vec::from_iter(kept.iter().map(|(name, own)| (name.clone(), Variation::of(own))));
        return match all.len() {
            1..=MOST_VARIATIONS => Ok(all),
            count => Err(CommandError::Favourites(arguments.graph.graph.clone(), count).into()),
        };
    }
    let plan = Plan::new(graph, assets);
    let range =
        |(own, ends): &(Assignment, _)| Range::new(graph, &plan, [&own.node, &own.input], *ends);
    let varying = Varying {
        centre: Variation::default(),
        varies_seed: arguments.seeds || arguments.vary.is_empty(),
        ranges: arguments.vary.iter().map(range).collect::<Result<_>>()?,
    };
    let titles = (1..).map(|number: u32| number.to_string());
    Ok(titles.zip(varying.draw(graph, arguments.count as usize, 0)).collect())
}

pub fn run(arguments: &VariationsArgs) -> Result<()> {
    PictureFile::check(&arguments.file)?;
    let (graph, assets) = (arguments.graph.load()?, &mut Assets::default());
    let chosen = choose(arguments, &graph, assets)?;
    let plan = |(_, own): &(String, Variation)| Ok(Plan::new(&own.applied_to(&graph)?, assets));
    let plans = chosen.iter().map(plan).collect::<Result<Vec<_>>>()?;
    plans.iter().try_for_each(Plan::require_every_output)?;
    plans[0].refuse_replacing([arguments.file.clone()])?;
    let view = arguments.view.as_ref().map(|name| render::saved_view(&graph, name)).transpose()?;
    let file = PictureFile::create(&arguments.file)?;

    let (bar, source) = (Bar::new(), arguments.graph.source());
    let pictures = match view.or(arguments.is_3d.then(|| (Camera::default(), Sun::default()))) {
        Some((camera, sun)) => {
            let engine = terminal::open_adapter()?;
            let picture =
                Picture::for_a_sheet(arguments.size, Look { camera, ..Look::default() }, sun);
            let take = |plan| {
                picture.take(&engine, plan, &PreviewTarget::of(plan, &source)?, &bar.progress)
            };
            plans.iter().map(take).collect()
        }
        None => {
            let engine = terminal::open_engine(arguments.device.device, &arguments.caches)?;
            maps(&engine.evaluator, &plans, &source, arguments.size, &bar.progress)
        }
    };
    bar.clear();
    let captions = Vec::from_iter(chosen.iter().map(|(title, own)| own.caption(title)));
    render::write(file, &contact_sheet(&pictures?, &captions)?)?;

    let given = arguments.graph.variation(&graph)?;
    let flags = |(title, own): &(String, Variation)| {
        let mut own = Variation { seed: own.seed.or(given.seed), ..own.clone() };
        own.values.splice(0..0, given.values.iter().cloned());
        let seed = own.seed.map(|seed| format!(" --seed {seed}"));
        let values = own.values.iter().map(|own| format!(" --set {}", quoted(&own.to_string())));
        format!("{title}:{}\n", String::from_iter(seed.into_iter().chain(values)))
    };
    super::print(&String::from_iter(chosen.iter().map(flags)))
}

/// For a shell, if it needs that.
fn quoted(text: &str) -> String {
    match text.chars().all(|own| own.is_alphanumeric() || "._=-".contains(own)) {
        true => text.into(),
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}
