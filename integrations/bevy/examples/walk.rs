//! Walks over a terrain: W and S move, A and D turn. Save its graph, and the ground follows.
//!
//!     cargo run --example walk -- [GRAPH] [PICTURE]
//!
//! GRAPH is in Orogen's `graphs` folder, and is `valley.ron` by default. With PICTURE, it saves one
//! and ends.

use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::light::CascadeShadowConfigBuilder;
use bevy::prelude::*;
use bevy::render::view::screenshot::{Screenshot, ScreenshotCaptured, save_to_disk};
use bevy_orogen::{Ground, OrogenPlugin, Terrain, TerrainProgress, TerrainViewer};

const SKY: Color = Color::srgb(0.62, 0.74, 0.88);
const EYE_HEIGHT: f32 = 1.8;
/// Metres a second.
const SPEED: f32 = 20.0;

fn main() -> AppExit {
    let assets = AssetPlugin {
        file_path: concat!(env!("CARGO_MANIFEST_DIR"), "/../../graphs").into(),
        ..default()
    };
    let render = bevy::render::RenderPlugin { synchronous_pipeline_compilation: true, ..default() };
    App::new()
        .add_plugins((DefaultPlugins.set(assets).set(render), OrogenPlugin))
        .insert_resource(ClearColor(SKY))
        .insert_resource(GlobalAmbientLight { color: SKY, brightness: 700.0, ..default() })
        .add_systems(Startup, set_up)
        .add_systems(Update, (walk, take_picture))
        .run()
}

fn set_up(mut commands: Commands, assets: Res<AssetServer>) {
    commands
        .spawn(Terrain::new(assets.load(std::env::args().nth(1).unwrap_or("valley.ron".into()))));
    commands.spawn((
        Camera3d::default(),
        TerrainViewer,
        Projection::from(PerspectiveProjection { far: 20_000.0, ..default() }),
        Tonemapping::None,
        Msaa::Off,
        DistanceFog { color: SKY, falloff: FogFalloff::Exponential { density: 6e-5 }, ..default() },
        Transform::from_xyz(900.0, 0.0, 1337.0).looking_to(Vec3::new(0.1, 0.15, -1.0), Vec3::Y),
    ));
    commands.spawn((
        DirectionalLight { illuminance: 4000.0, shadow_maps_enabled: true, ..default() },
        CascadeShadowConfigBuilder {
            num_cascades: 2,
            first_cascade_far_bound: 200.0,
            maximum_distance: 2500.0,
            ..default()
        }
        .build(),
        Transform::default().looking_to(Vec3::new(0.8, -0.55, -0.3), Vec3::Y),
    ));
}

fn walk(
    mut eye: Single<&mut Transform, With<Camera>>,
    keys: Res<ButtonInput<KeyCode>>,
    time: Res<Time>,
    ground: Ground,
) {
    let pressed = |more, less| {
        time.delta_secs() * (f32::from(keys.pressed(more)) - f32::from(keys.pressed(less)))
    };
    eye.rotate_y(pressed(KeyCode::KeyA, KeyCode::KeyD));
    let next = eye.translation + SPEED * pressed(KeyCode::KeyW, KeyCode::KeyS) * eye.forward();
    if let Some(height) = ground.height(next) {
        eye.translation = next.with_y(height + EYE_HEIGHT);
    }
}

fn take_picture(
    mut commands: Commands,
    progress: Single<&TerrainProgress>,
    mut settled_frames: Local<u32>,
) {
    *settled_frames += u32::from(progress.is_settled());
    // The last meshes take a few frames to reach the GPU.
    if let (Some(path), 4) = (std::env::args().nth(2), *settled_frames) {
        let end = |_: On<ScreenshotCaptured>, mut exits: MessageWriter<AppExit>| {
            _ = exits.write(AppExit::Success)
        };
        commands.spawn(Screenshot::primary_window()).observe(save_to_disk(path)).observe(end);
    }
}
