//! The plugin in an app with no window. The terrain is a plane that rises eastward.

use std::path::Path;
use std::time::{Duration, Instant};

use bevy::ecs::system::RunSystemOnce;
use bevy::prelude::*;
use bevy_orogen::{Ground, OrogenPlugin, Terrain, TerrainChunk, TerrainProgress, TerrainViewer};

const GRAPH: &str = r#"Terrain(version: 1, world: (size: 1000), nodes: {"out": Preset(path: "plane.ron")}, outputs: {"height": "out"})"#;

fn write_plane(folder: &Path, rise: f32) {
    let node = format!(r#"Custom(code: "fn f(p: vec2f) -> f32 {{ return {rise:?} * p.x; }}")"#);
    std::fs::write(
        folder.join("plane.ron"),
        format!(r#"Terrain(version: 1, nodes: {{"out": {node}}}, outputs: {{"height": "out"}})"#),
    )
    .unwrap();
}

fn shown(app: &mut App) -> Vec<(Rect, Handle<Mesh>)> {
    let mut chunks = app.world_mut().query::<(&TerrainChunk, &Visibility, &Mesh3d)>();
    let visible =
        chunks.iter(app.world()).filter(|(_, visibility, _)| **visibility != Visibility::Hidden);
    visible.map(|(chunk, _, mesh)| (chunk.area, mesh.0.clone())).collect()
}

fn height(app: &mut App, x: f32) -> Option<f32> {
    app.world_mut()
        .run_system_once(move |ground: Ground| ground.height(Vec3::new(x, 0.0, 500.0)))
        .unwrap()
}

/// Runs until it has settled with this height at x = 300, and calls `check` after each frame.
fn settle(app: &mut App, wanted: f32, mut check: impl FnMut(&mut App)) {
    let started = Instant::now();
    let mut frames = 0;
    while frames < 3 {
        assert!(started.elapsed() < Duration::from_secs(120), "it never settled");
        app.update();
        check(app);
        let is_settled =
            app.world_mut().query::<&TerrainProgress>().single(app.world()).unwrap().is_settled();
        frames = if is_settled && height(app, 300.0) == Some(wanted) { frames + 1 } else { 0 };
    }
}

#[test]
fn chunks_follow_the_viewer_and_a_saved_preset_with_no_gap() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("land.ron"), GRAPH).unwrap();
    write_plane(folder.path(), 0.5);
    let assets = AssetPlugin {
        file_path: folder.path().display().to_string(),
        watch_for_changes_override: Some(true),
        ..default()
    };
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, TransformPlugin, assets, OrogenPlugin))
        .init_asset::<Mesh>()
        .init_asset::<StandardMaterial>();
    let graph = app.world().resource::<AssetServer>().load("land.ron");
    app.world_mut().spawn((Terrain::new(graph), Transform::from_xyz(100.0, 7.0, 0.0)));
    let viewer =
        app.world_mut().spawn((TerrainViewer, Transform::from_xyz(110.0, 14.0, 10.0))).id();
    let width_at = |app: &mut App, at: f32| {
        shown(app).iter().find(|(area, _)| area.contains(Vec2::splat(at))).unwrap().0.width()
    };
    let covers_once = |app: &mut App| {
        assert_eq!(
            shown(app)
                .iter()
                .map(|(area, _)| area.size().as_dvec2().element_product())
                .sum::<f64>(),
            1e6
        )
    };

    settle(&mut app, 107.0, |_| ());
    assert!(
        width_at(&mut app, 10.0) < 48.0
            && width_at(&mut app, 990.0) >= 250.0
            && height(&mut app, 99.0).is_none()
    );
    app.world_mut().entity_mut(viewer).insert(Transform::from_xyz(1090.0, 504.0, 990.0));
    settle(&mut app, 107.0, covers_once);
    assert!(width_at(&mut app, 990.0) < 48.0 && width_at(&mut app, 10.0) >= 250.0);

    write_plane(folder.path(), 0.25);
    settle(&mut app, 57.0, covers_once);
    for (area, mesh) in shown(&mut app) {
        let mesh = app.world().resource::<Assets<Mesh>>().get(&mesh).unwrap();
        let highest = mesh
            .attribute(Mesh::ATTRIBUTE_POSITION)
            .unwrap()
            .as_float3()
            .unwrap()
            .iter()
            .fold(0.0, |top, [_, y, _]| y.max(top));
        assert!((highest - 0.25 * area.max.x).abs() < 1e-3);
    }
    let normal = app
        .world_mut()
        .run_system_once(|ground: Ground| ground.normal(Vec3::splat(300.0), 1.0))
        .unwrap();
    assert!(normal.unwrap().distance(Vec3::new(-0.25, 1.0, 0.0).normalize()) < 1e-5);

    std::fs::write(folder.path().join("land.ron"), "Terrain(").unwrap();
    let failures = |app: &App| {
        app.world().resource::<Messages<bevy::asset::UntypedAssetLoadFailedEvent>>().len()
    };
    let started = Instant::now();
    while failures(&app) == 0 {
        assert!(started.elapsed() < Duration::from_secs(60), "the mistake was never noticed");
        app.update();
    }
    settle(&mut app, 57.0, covers_once);
}
