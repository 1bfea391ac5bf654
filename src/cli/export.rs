//! `orogen export`.

use std::time::{Duration, Instant};

use orogen_base::error::Result;
use orogen_engine::Engine;
use orogen_export::{Edges, Export, Exported, Ledger, Map, MeshStyle, Target, Tiling};
use orogen_formats::Format;
use orogen_graph::document::Graph;
use orogen_graph::plan::{Assets, Plan};
use orogen_graph::watch::Watcher;
use orogen_runtime::evaluate::Request;

use super::args::{ExportArgs, Size};
use super::terminal::Bar;
use super::{CommandError, terminal};

pub fn run(arguments: &ExportArgs) -> Result<()> {
    let bar = Bar::new();
    let mut engine = None;
    if !arguments.watch {
        return export_once(arguments, &arguments.graph.load()?, &bar, &mut engine, None).map(drop);
    }
    let path = &arguments.graph.graph;
    if !path.is_file() {
        return Err(CommandError::NothingToWatch(path.clone()).into());
    }
    let mut watcher = Watcher::new(path)?;
    let folder = std::env::current_dir();
    let mut written = Ledger::default();
    // Ctrl-C is the usual way out, so it is no failure.
    while bar.progress.check().is_ok() {
        let adjust = |graph| arguments.graph.adjust(graph);
        let Some(graph) = watcher.wait_for_save(Duration::from_millis(100), adjust) else {
            continue;
        };
        // It may have been removed and made again, as by a git checkout. If it is still gone, the
        // export says so.
        _ = folder.as_ref().map(std::env::set_current_dir);
        let earlier = Some(written.clone());
        match graph.and_then(|graph| export_once(arguments, &graph, &bar, &mut engine, earlier)) {
            Ok(ledger) => written = ledger,
            Err(error) => terminal::report(&error),
        }
        // A program that started this and has since ended wants no more exports.
        if !terminal::is_heard(format!("Watching {}; Ctrl-C stops.", path.display())) {
            break;
        }
    }
    Ok(())
}

fn export_once(
    arguments: &ExportArgs,
    graph: &Graph,
    bar: &Bar,
    engine: &mut Option<Engine>,
    earlier: Option<Ledger>,
) -> Result<Ledger> {
    let started = Instant::now();
    let export = Export { earlier, ..describe(arguments, graph, bar) };
    let plan = Plan::new(graph, &mut Assets::default());
    export.check(&plan)?;
    let engine = match engine {
        Some(engine) => engine,
        None => engine.insert(terminal::open_engine(arguments.device.device, &arguments.caches)?),
    };
    engine.forewarnings(&plan, &export).into_iter().for_each(terminal::warn);
    // Its imports may be large, and the export reads them again.
    drop(plan);
    let made_before = engine.statistics().tiles_made;
    let result = engine.export(graph, &export);
    bar.clear();
    let exported = result?;
    report(&export, &exported, started);
    let made = engine.statistics().tiles_made - made_before;
    if arguments.shard.is_some() && made > 0 {
        terminal::say(format!("Tiles of land that this shard eroded: {made}."));
    }
    Ok(exported.ledger)
}

pub fn report(export: &Export, exported: &Exported, started: Instant) {
    let [width, height] = exported.size;
    for warning in &exported.warnings {
        terminal::warn(warning);
    }
    let files = match &exported.files[..] {
        few if few.len() <= 8 && !few.is_empty() => {
            few.iter().map(|file| file.display().to_string()).collect::<Vec<_>>().join(", ")
        }
        many => format!("{} files", many.len()),
    };
    let kept = if exported.files_kept > 0 {
        format!("; {} were already done", exported.files_kept)
    } else {
        String::new()
    };
    let range = exported
        .range
        .map(|[min, max]| format!(", range {min:.2} to {max:.2}"))
        .unwrap_or_default();
    let in_all = if export.tiling.is_some() { " in all" } else { "" };
    let has_no_samples =
        matches!(Format::of(&export.path), Ok(Format::GeoJson | Format::Points(_)))
            || (exported.range.is_none() && orogen_base::files::extension(&export.path) == "glb");
    let samples =
        if has_no_samples { String::new() } else { format!(" ({width}×{height}{in_all}{range})") };
    terminal::say(format!(
        "Wrote {files}{samples} in {:.1} s{kept}.",
        started.elapsed().as_secs_f32()
    ));
    if let Some(target) = export.target
        && !exported.settings.is_empty()
    {
        let which = if exported.is_for_first_tile {
            ", for the first tile (each tile's .json has its own)"
        } else {
            ""
        };
        terminal::say(format!("In {}{which}:", target.name()));
        for (name, value) in &exported.settings {
            terminal::say(format!("  {name:<24}{value}"));
        }
    }
}

/// The export that the arguments ask for.
fn describe(arguments: &ExportArgs, graph: &Graph, bar: &Bar) -> Export {
    let edges = match (arguments.shared_edges, arguments.no_shared_edges) {
        (true, _) => Edges::Shared,
        (_, true) => Edges::Separate,
        _ => Edges::Default,
    };
    let tiling = arguments.tiles.map(|per_side| Tiling {
        per_side,
        edges,
        shard: arguments.shard.unwrap_or((1, 1)),
    });
    let default =
        arguments.target.map_or(1025, |target| target.map_side(target.default_side(), tiling));
    let size = match arguments.size.unwrap_or(Size::LongerSide(default)) {
        // An engine is then handed only the region, so the map keeps the world's proportions.
        Size::LongerSide(side) if arguments.region.is_some() => {
            Target::map_size(None, &graph.world, side)
        }
        Size::LongerSide(side) => Target::map_size(arguments.target, &graph.world, side),
        Size::Exact(size) => size,
    };
    let request = Request {
        size,
        region: arguments.region,
        source: arguments.graph.source(),
        progress: bar.progress.clone(),
        has_all_levels: arguments.all_levels,
    };
    let map = match arguments.normals {
        Some(convention) => Map::Normals(convention),
        None if arguments.splat.is_empty() => Map::Field,
        None => Map::Splat(arguments.splat.clone()),
    };
    let mesh = match (&arguments.terraces, arguments.max_error) {
        (Some(levels), _) => MeshStyle::Terraced { levels: levels.clone(), sides: arguments.sides },
        (None, Some(max_error)) => MeshStyle::Simplified { max_error },
        (None, None) => MeshStyle::Regular,
    };
    let export = Export {
        is_16_bit: arguments.is_16_bit,
        range: arguments.range,
        target: arguments.target,
        map,
        tiling,
        mesh,
        ..Export::new(&arguments.file, request)
    };
    if arguments.occlusion { export.occlusion() } else { export }
}
