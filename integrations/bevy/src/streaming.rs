//! Building the chunks that the viewers need, and swapping them in with no gap and no overlap.

use std::collections::{HashMap, HashSet};

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy::tasks::futures::check_ready;
use bevy::tasks::{AsyncComputeTaskPool, Task};

use crate::TerrainGraph;
use crate::meshing::{self, CELLS, ChunkMeshes};
use crate::quadtree::{self, Square};

/// More would only be out of date by the time that they were started.
const MOST_BUILDING: usize = 16;

/// A terrain, whose chunks become its children.
#[derive(Component, Clone)]
#[require(Transform, Visibility, TerrainProgress)]
#[non_exhaustive]
pub struct Terrain {
    /// What it shows.
    pub graph: Handle<TerrainGraph>,
    /// The least metres between vertices.
    pub finest_cell: f32,
    /// A chunk is split while a viewer is within this many of its sides. It is held within 1 to 8.
    pub detail: f32,
    /// It is tinted by the graph's colours. With none, the ground is matt.
    pub ground_material: Option<Handle<StandardMaterial>>,
    /// With none, water is dark and glossy.
    pub water_material: Option<Handle<StandardMaterial>>,
}

impl Terrain {
    /// With vertices down to half a metre apart.
    pub fn new(graph: Handle<TerrainGraph>) -> Self {
        Self { graph, finest_cell: 0.5, detail: 2.0, ground_material: None, water_material: None }
    }
}

/// Chunks are finest around each entity that has this.
#[derive(Component, Default)]
#[require(Transform)]
pub struct TerrainViewer;

/// A piece of ground, with its `Mesh3d`. Any water on it is its child.
#[derive(Component)]
#[non_exhaustive]
pub struct TerrainChunk {
    /// In the terrain's own metres east and south.
    pub area: Rect,
}

/// The state of a [`Terrain`]'s chunks.
#[derive(Component, Default)]
pub struct TerrainProgress {
    built: HashMap<Square, Built>,
    building: HashMap<Square, Task<orogen::Result<ChunkMeshes>>>,
    /// The ground's and the water's.
    materials: Option<[Handle<StandardMaterial>; 2]>,
    is_settled: bool,
}

impl TerrainProgress {
    /// Whether all that the viewers need is showing, from the newest graph.
    pub fn is_settled(&self) -> bool {
        self.is_settled
    }
}

struct Built {
    /// None if the graph failed there.
    entity: Option<Entity>,
    is_shown: bool,
    /// From an earlier graph. It stays until it is built again.
    is_stale: bool,
}

pub fn notice_changes(
    mut events: MessageReader<AssetEvent<TerrainGraph>>,
    mut terrains: Query<(Ref<Terrain>, &mut TerrainProgress)>,
) {
    let events: Vec<_> = events.read().collect();
    for (terrain, mut progress) in &mut terrains {
        if terrain.is_changed() || events.iter().any(|event| event.is_modified(&terrain.graph)) {
            progress.built.values_mut().for_each(|built| built.is_stale = true);
            progress.building.clear();
            progress.materials = None;
        }
    }
}

#[derive(SystemParam)]
pub struct Spawner<'w, 's> {
    commands: Commands<'w, 's>,
    meshes: ResMut<'w, Assets<Mesh>>,
    materials: ResMut<'w, Assets<StandardMaterial>>,
}

impl Spawner<'_, '_> {
    fn materials_of(&mut self, terrain: &Terrain) -> [Handle<StandardMaterial>; 2] {
        let ground = StandardMaterial { perceptual_roughness: 1.0, reflectance: 0.1, ..default() };
        let water = StandardMaterial {
            base_color: Color::srgb(0.13, 0.27, 0.33),
            perceptual_roughness: 0.15,
            ..default()
        };
        [(&terrain.ground_material, ground), (&terrain.water_material, water)]
            .map(|(own, usual)| own.clone().unwrap_or_else(|| self.materials.add(usual)))
    }

    fn spawn(
        &mut self,
        parent: Entity,
        area: Rect,
        meshes: ChunkMeshes,
        [ground, water]: [Handle<StandardMaterial>; 2],
    ) -> Entity {
        let place = Transform::from_xyz(area.min.x, 0.0, area.min.y);
        let mesh = Mesh3d(self.meshes.add(meshes.ground));
        let mut chunk = self.commands.spawn((
            TerrainChunk { area },
            mesh,
            MeshMaterial3d(ground),
            place,
            Visibility::Hidden,
            ChildOf(parent),
        ));
        if let Some(surface) = meshes.water {
            chunk.with_child((
                Mesh3d(self.meshes.add(surface)),
                MeshMaterial3d(water),
                bevy::light::NotShadowCaster,
            ));
        }
        chunk.id()
    }

    fn despawn(&mut self, built: &Built) {
        if let Some(entity) = built.entity {
            self.commands.entity(entity).try_despawn();
        }
    }
}

pub fn stream(
    mut terrains: Query<(Entity, &Terrain, &GlobalTransform, &mut TerrainProgress)>,
    viewers: Query<&GlobalTransform, With<TerrainViewer>>,
    graphs: Res<Assets<TerrainGraph>>,
    mut spawner: Spawner,
) {
    for (entity, terrain, transform, mut progress) in &mut terrains {
        let Some(graph) = graphs.get(&terrain.graph) else { continue };
        let above_ground = |viewer: &GlobalTransform| {
            let place = transform.affine().inverse().transform_point3(viewer.translation());
            let ground = graph
                .query()
                .heights(&[place.xz().clamp(graph.bounds().min, graph.bounds().max).into()])
                .ok()?[0];
            Some(place - Vec3::new(graph.corner().x, ground, graph.corner().y))
        };
        let viewers: Vec<_> = viewers.iter().filter_map(above_ground).collect();
        let wanted = quadtree::cover(
            graph.size(),
            &viewers,
            terrain.detail.clamp(1.0, 8.0),
            terrain.finest_cell * CELLS as f32,
        );
        progress.collect(entity, terrain, graph, &mut spawner);
        progress.start(graph, &wanted);
        progress.swap(&wanted, &mut spawner);
    }
}

impl TerrainProgress {
    fn collect(
        &mut self,
        parent: Entity,
        terrain: &Terrain,
        graph: &TerrainGraph,
        spawner: &mut Spawner,
    ) {
        let materials = self.materials.get_or_insert_with(|| spawner.materials_of(terrain));
        self.building.retain(|square, task| {
            let Some(meshes) = check_ready(task) else { return true };
            let meshes =
                meshes.inspect_err(|error| error!("a chunk of terrain is missing: {error}")).ok();
            let entity = meshes.map(|meshes| {
                spawner.spawn(
                    parent,
                    graph.placed(square.area(graph.size())),
                    meshes,
                    materials.clone(),
                )
            });
            if let Some(earlier) =
                self.built.insert(*square, Built { entity, is_shown: false, is_stale: false })
            {
                spawner.despawn(&earlier);
            }
            false
        });
    }

    fn start(&mut self, graph: &TerrainGraph, wanted: &[Square]) {
        let missing: Vec<_> = wanted
            .iter()
            .filter(|square| self.built.get(square).is_none_or(|built| built.is_stale))
            .collect();
        self.is_settled = missing.is_empty();
        let next = &missing[..missing.len().min(MOST_BUILDING)];
        self.building.retain(|square, _| next.contains(&square));
        for square in next {
            let area = graph.placed(square.area(graph.size()));
            let graph = graph.clone();
            let build = || {
                AsyncComputeTaskPool::get()
                    .spawn(async move { meshing::build(graph.query(), area) })
            };
            self.building.entry(**square).or_insert_with(build);
        }
    }

    /// A chunk that is no longer wanted stays until all that replace it are built, and they stay
    /// hidden until then.
    fn swap(&mut self, wanted: &[Square], spawner: &mut Spawner) {
        let missing: Vec<_> =
            wanted.iter().copied().filter(|square| !self.built.contains_key(square)).collect();
        let wanted: HashSet<_> = wanted.iter().collect();
        let mut lingering = Vec::new();
        self.built.retain(|square, built| {
            let lingers = || built.is_shown && missing.iter().any(|other| other.overlaps(*square));
            match wanted.contains(square) {
                true => {}
                false if lingers() => lingering.push(*square),
                false => {
                    spawner.despawn(built);
                    return false;
                }
            }
            true
        });
        for (square, built) in self.built.iter_mut().filter(|(_, built)| !built.is_shown) {
            built.is_shown = !lingering.iter().any(|other| other.overlaps(*square));
            if let (true, Some(entity)) = (built.is_shown, built.entity) {
                spawner.commands.entity(entity).try_insert(Visibility::Inherited);
            }
        }
    }
}
