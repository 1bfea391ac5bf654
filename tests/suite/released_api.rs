//! A program that uses the whole library as release 0.1 had it. It must compile and pass for ever,
//! so it only grows.

use std::fmt::Debug;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use orogen::{
    Diagnostic, Engine, Error, Export, Exported, Field, Graph, Language, Position, Progress,
    Request, Result, Statistics, Target, Watcher,
};

use crate::support::Folder;

/// A ramp that rises eastward by a metre for every two.
fn ramp() -> Result<Graph> {
    let mut graph: Graph = Graph::new();
    graph.set_world_size([1000.0f64, 500.0])?;
    graph.set_seed(5u32);
    graph.add_node("place", "Position")?;
    graph.add_node("ramp", "Math")?;
    graph.add_node("spare", "Fbm")?;
    graph.connect("place.x", "ramp", "a")?;
    graph.set("ramp", "b", 0.5f64)?;
    graph.set_ron("ramp", "operation", "Multiply")?;
    graph.set("spare", "gain", 0.1)?;
    graph.reset("spare", "gain")?;
    graph.remove_node("spare")?;
    graph.set_output("height", "ramp")?;
    graph.set_output("south", "place.y")?;
    Ok(graph)
}

#[test]
fn types_keep_their_traits() {
    fn shared<T: Send + Sync + Unpin + Debug + 'static>() {}
    fn cloned<T: Clone>() {}
    fn compared<T: Clone + PartialEq>() {}
    fn plain<T: Copy + Eq>() {}
    fn ordered<T: Copy + Ord>() {}
    fn sent<T: Send + Debug + 'static>() {}
    fn failure<T: std::error::Error + From<Diagnostic>>() {}
    fn line<T: Clone + Eq + std::fmt::Display>() {}
    fn defaulted<T: Default>() {}
    fn caught<T: std::panic::UnwindSafe + std::panic::RefUnwindSafe>() {}

    shared::<(Diagnostic, Engine, Error, Export, Exported, Field)>();
    shared::<(Graph, Language, Position, Progress, Request, Statistics, Target)>();
    sent::<Watcher>();
    cloned::<(Export, Exported, Progress, Request)>();
    compared::<(Field, Graph)>();
    plain::<(Language, Statistics, Target)>();
    ordered::<Position>();
    failure::<Error>();
    line::<Diagnostic>();
    defaulted::<(Exported, Graph, Language, Progress)>();
    caught::<(Diagnostic, Exported, Field, Graph, Language, Position, Statistics, Target)>();
    let _: Result<(), std::io::Error> = Ok(());
}

#[test]
fn graphs_are_built_saved_and_read() -> Result<()> {
    let (graph, folder) = (ramp()?, Folder::new());
    graph.check()?;
    let (size, seed): ([f64; 2], u32) = (graph.world_size(), graph.seed());
    assert_eq!((size, seed), ([1000.0, 500.0], 5));
    assert_eq!(graph.node_names().collect::<Vec<&str>>(), ["place", "ramp"]);
    assert_eq!(graph.output_names().collect::<Vec<&str>>(), ["height", "south"]);

    let text: String = graph.to_ron();
    assert!(text.contains("version: 1,") && Graph::parse(&text)? == graph);
    graph.save(folder.path("ramp.ron"))?;
    assert_eq!(Graph::load(folder.path("ramp.ron").to_str().unwrap())?, graph);
    assert_eq!(Graph::built_in("alpine")?.world_size(), [12_000.0; 2]);
    assert_eq!(Graph::default(), Graph::new());

    for (language, start) in [
        (Language::Wgsl, "fn terrain_height("),
        (Language::Glsl, "float terrain_height(vec2"),
        (Language::Hlsl, "float terrain_height(float2"),
    ] {
        assert!(graph.standalone_shader(language)?.contains(start));
    }
    assert_eq!(Language::default(), Language::Wgsl);
    Ok(())
}

#[test]
fn fields_are_evaluated() -> Result<()> {
    let (graph, folder) = (ramp()?, Folder::new());
    let engine: Engine = Engine::new()?.with_cache_folder(folder.path("cache"))?;
    let (adapter, _): (String, bool) = (engine.adapter_name(), engine.is_software());
    assert!(!adapter.is_empty());

    let field: Field = engine.evaluate(&graph, &Request::new(3u32, 2u32))?;
    let values: &[f32] = field.values();
    assert_eq!(values, [0.0, 250.0, 500.0, 0.0, 250.0, 500.0]);
    assert_eq!((field.width(), field.height(), field.channels()), (3u32, 2u32, 1usize));
    assert_eq!(
        (field.get(1u32, 1u32), field.get(3, 0), field.range()),
        (Some(250f32), None, [0f32, 500.0])
    );

    let corner = Request::new(3, 2).region(2u32, 1u32, 1u32, 1u32);
    assert_eq!(engine.evaluate(&graph, &corner.clone().output("south"))?.values(), [500.0]);
    assert_eq!(engine.evaluate(&graph, &corner.node("place.x"))?.values(), [1000.0]);
    let Statistics { pipelines_built, nodes_prepared, .. } = engine.statistics();
    assert_eq!((pipelines_built, nodes_prepared), (3u64, 0u64));
    Ok(())
}

#[test]
fn exports_are_written_followed_and_cancelled() -> Result<()> {
    let (graph, folder, engine) = (ramp()?, Folder::new(), Engine::new()?);
    let reports = Arc::new(AtomicUsize::new(0));
    let counted = reports.clone();
    let progress =
        Progress::new(move |_: &str, _: f32| _ = counted.fetch_add(1, Ordering::Relaxed));
    let export = Export::new(folder.path("a.png"), Request::new(5, 3).progress(&progress))
        .range(0f64, 400f64);
    let Exported { files, files_kept, range, settings, warnings, .. } =
        engine.export(&graph, &export)?;
    let _: (&Vec<PathBuf>, &Vec<(String, String)>, &Vec<String>) = (&files, &settings, &warnings);
    assert_eq!(
        (files, files_kept, range),
        (vec![folder.path("a.png")], 0usize, Some([0f64, 400.0]))
    );
    assert!(
        settings.is_empty()
            && warnings[0].contains("clipped")
            && reports.load(Ordering::Relaxed) > 0
    );

    let tiled = Export::new(folder.path("t.r32"), Request::new(5, 5)).tiles(2u32);
    assert_eq!(engine.export(&graph, &tiled)?.files.len(), 4);
    assert_eq!(engine.export(&graph, &tiled)?.files_kept, 4);

    for (target, [width, height], file) in [
        (Target::Unity, [33, 33], "e.raw"),
        (Target::Unreal, [127, 127], "e.png"),
        (Target::Godot, [65, 33], "e.exr"),
        (Target::Blender, [9, 5], "e.glb"),
    ] {
        let export = Export::new(folder.path("e"), Request::new(width, height)).target(target);
        let exported = engine.export(&graph, &export)?;
        assert!(exported.files[0] == folder.path(file) && !exported.settings.is_empty());
    }

    progress.cancel();
    assert!(matches!(engine.export(&graph, &export), Err(Error::Cancelled)));
    Ok(())
}

#[test]
fn errors_are_taken_apart() -> Result<()> {
    let error = Graph::parse("Terrain(version: 1, nodes: {\n\"a\": Fmb()})").unwrap_err();
    let problems: &[Diagnostic] = error.diagnostics();
    let Diagnostic { file, position, node, message, .. } = &problems[0];
    let Some(Position { line, column, .. }) = *position else { panic!("it has no position") };
    let _: (&Option<PathBuf>, &Option<String>, &String) = (file, node, message);
    assert_eq!((file, line, column, node.as_deref()), (&None, 2usize, 6usize, Some("a")));
    assert!(matches!(error, Error::Graph { .. }));

    let Err(Error::Io { action, path, cause, .. }) = Graph::load("missing.ron") else {
        panic!("it was read")
    };
    let _: &'static str = action;
    assert_eq!(
        (action, path.as_path(), cause.kind()),
        ("read", Path::new("missing.ron"), std::io::ErrorKind::NotFound)
    );

    let error = Engine::new()?.evaluate(&ramp()?, &Request::new(1, 1)).unwrap_err();
    assert!(matches!(&error, Error::Request { 0: text, .. } if *text == error.to_string()));
    assert!(
        matches!(error, Error::Request { .. })
            && !matches!(error, Error::NoAdapter { .. } | Error::Gpu { .. })
    );
    Ok(())
}

#[test]
fn files_are_watched() -> Result<()> {
    let (mut graph, folder) = (ramp()?, Folder::new());
    graph.save(folder.path("ramp.ron"))?;
    let mut watcher: Watcher = Watcher::new(folder.path("ramp.ron"))?;
    assert_eq!(watcher.poll().transpose()?, Some(graph.clone()));
    graph.set_seed(6);
    graph.save(folder.path("ramp.ron"))?;
    assert_eq!(watcher.wait(Duration::from_secs(90)).transpose()?, Some(graph));
    Ok(())
}

#[test]
fn the_additions_of_0_1_1_keep_their_signatures() {
    use std::path::PathBuf;

    use orogen::{Device, Query};

    type At<T> = fn(&Query, &[[f32; 2]]) -> Result<T>;
    fn shared<T: Send + Sync + Debug + 'static>() {}
    shared::<(Device, Query)>();
    let _: (At<Vec<f32>>, At<Vec<f32>>) = (Query::heights, Query::weights);
    let _: At<Option<Vec<[f32; 3]>>> = Query::colors;
    let _: At<Vec<Option<f32>>> = Query::water_levels;
    let _: [fn(Export) -> Export; 2] = [Export::occlusion, Export::sixteen_bit];
    let _: fn(Export, u32) -> Export = Export::tiles_with_shared_edges;
    let _: [u32; 2] = orogen::Exported::default().size;

    let mut graph = Graph::new();
    graph
        .add_node_at_revision("ground", "Constant", 1u32)
        .and_then(|()| graph.set_output("height", "ground"))
        .unwrap();
    let query: Query = Engine::on(Device::Cpu).and_then(|engine| engine.query(&graph)).unwrap();
    let (files, materials): (Vec<PathBuf>, &[String]) = (graph.used_files(), query.materials());
    assert_eq!(query.normals(&[[0.0; 2]], 1f32).unwrap(), vec![[0f32, 1.0, 0.0]]);
    assert!(
        files.is_empty()
            && materials.is_empty()
            && Device::default() == Device::Auto
            && Device::Gpu != Device::Cpu
    );
}
