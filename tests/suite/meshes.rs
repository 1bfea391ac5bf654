//! Meshes, read back with the small parsers here.

use std::collections::HashMap;

use glam::{Vec3, Vec3Swizzles};
use serde_json::Value;

use crate::command_line::tilted_folder;
use crate::support::*;

pub struct Glb {
    json: Value,
    binary: Vec<u8>,
}

impl Glb {
    pub fn read(folder: &Folder, name: &str) -> Self {
        let bytes = folder.read(name);
        let word = |at: usize| u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap()) as usize;
        assert_eq!(
            (&bytes[..4], word(4), word(8), word(12) % 4),
            (&b"glTF"[..], 2, bytes.len(), 0)
        );
        Self {
            json: serde_json::from_slice(&bytes[20..20 + word(12)]).unwrap(),
            binary: bytes[28 + word(12)..].to_vec(),
        }
    }

    fn view(&self, index: &Value) -> &[u8] {
        let view = &self.json["bufferViews"][index.as_u64().unwrap() as usize];
        &self.binary[view["byteOffset"].as_u64().unwrap() as usize..]
            [..view["byteLength"].as_u64().unwrap() as usize]
    }

    fn accessor<T: bytemuck::Pod>(&self, index: &Value) -> Vec<T> {
        bytemuck::pod_collect_to_vec(
            self.view(&self.json["accessors"][index.as_u64().unwrap() as usize]["bufferView"]),
        )
    }

    fn primitives(&self) -> &[Value] {
        self.json["meshes"][0]["primitives"].as_array().unwrap()
    }

    pub fn vectors(&self, attribute: &str) -> Vec<Vec3> {
        self.accessor(&self.primitives()[0]["attributes"][attribute])
    }

    pub fn triangles(&self) -> Vec<[Vec3; 3]> {
        let positions = self.vectors("POSITION");
        self.primitives()
            .iter()
            .flat_map(|primitive| self.accessor::<[u32; 3]>(&primitive["indices"]))
            .map(|triangle| triangle.map(|index| positions[index as usize]))
            .collect()
    }
}

fn stl_triangles(folder: &Folder, name: &str) -> Vec<[Vec3; 3]> {
    let bytes = folder.read(name);
    assert_eq!(
        bytes.len(),
        84 + 50 * u32::from_le_bytes(bytes[80..84].try_into().unwrap()) as usize
    );
    bytes[84..].chunks(50).map(|record| bytemuck::pod_read_unaligned(&record[12..48])).collect()
}

fn normal([a, b, c]: [Vec3; 3]) -> Vec3 {
    (b - a).cross(c - a)
}

/// Checks that every edge is met once from each side, and returns the volume.
#[track_caller]
fn closed_volume(triangles: &[[Vec3; 3]]) -> f64 {
    let mut edges = HashMap::new();
    for [a, b, c] in
        triangles.iter().map(|triangle| triangle.map(|corner| corner.to_array().map(f32::to_bits)))
    {
        [(a, b), (b, c), (c, a)].into_iter().for_each(|edge| *edges.entry(edge).or_insert(0) += 1);
    }
    assert!(
        edges.iter().all(|((from, to), count)| *count == 1 && edges.get(&(*to, *from)) == Some(&1)),
        "the solid is not watertight"
    );
    triangles
        .iter()
        .map(|triangle| triangle.map(Vec3::as_dvec3))
        .map(|[a, b, c]| a.dot(b.cross(c)) / 6.0)
        .sum()
}

#[test]
fn glb_and_obj_are_y_up_with_normals_uvs_and_upward_faces() {
    let folder = tilted_folder();
    folder.run("export g.ron -o a.glb --size 3x2");
    let glb = Glb::read(&folder, "a.glb");
    assert_eq!(glb.vectors("POSITION")[4], Vec3::new(500.0, 2500.0, 1000.0));
    assert_eq!(
        glb.accessor::<[f32; 2]>(&glb.primitives()[0]["attributes"]["TEXCOORD_0"])[4],
        [1.5 / 3.0, 1.5 / 2.0]
    );
    let up = Vec3::new(-1.0, 1.0, -2.0).normalize();
    assert!(glb.vectors("NORMAL").iter().all(|normal| normal.distance(up) < 1e-5));
    assert!(
        glb.triangles().len() == 4
            && glb
                .triangles()
                .into_iter()
                .all(|triangle| normal(triangle).normalize().distance(up) < 1e-5)
    );

    folder.run("export g.ron -o a.obj --size 2");
    let obj = String::from_utf8(folder.read("a.obj")).unwrap();
    assert_mentions(
        obj,
        &[
            "v 0 0 0\nv 1000 1000 0\nv 0 2000 1000\n",
            "vt 0.2500000 0.7500000\n",
            "vn -0.40825 0.40825 -0.81650\n",
            "f 1/1/1 3/3/3 2/2/2\n",
        ],
    );
}

#[test]
fn a_glb_carries_the_graphs_colour() {
    let folder = Folder::new();
    folder.write("g.ron", r##"Terrain(version: 1, nodes: {"a": Fbm(), "c": ColorBlend(b: "#102030")}, outputs: {"height": "a", "color": "c"})"##);
    folder.run("export g.ron -o a.glb --size 5");
    let glb = Glb::read(&folder, "a.glb");
    assert_eq!(
        image::load_from_memory(glb.view(&glb.json["images"][0]["bufferView"]))
            .unwrap()
            .into_bytes(),
        [[0x10, 0x20, 0x30]; 25].concat()
    );
}

#[test]
fn stl_is_a_watertight_solid_with_z_up_and_y_north() {
    let folder = tilted_folder();
    folder.run("export g.ron -o a.stl --size 6x4");
    let triangles = stl_triangles(&folder, "a.stl");
    let bottom = triangles.as_flattened().iter().map(|corner| corner.z).fold(0.0, f32::min);
    assert!((closed_volume(&triangles) / (1e6 * f64::from(1500.0 - bottom)) - 1.0).abs() < 1e-5);
    assert!(triangles.as_flattened().contains(&Vec3::new(1000.0, 0.0, 3000.0)));
    folder.run("export swiss -o b.stl --size 65x40 --max-error 30");
    assert!(closed_volume(&stl_triangles(&folder, "b.stl")) > 0.0);
}

#[test]
fn a_simplified_mesh_keeps_every_sample_within_its_error() {
    let folder = Folder::new();
    folder.run("export swiss -o a.r32 --size 101x81");
    folder.run("export swiss -o a.glb --size 101x81 --max-error 25");
    let heights = folder.floats("a.r32");
    let triangles = Glb::read(&folder, "a.glb").triangles();
    assert!(triangles.len() < 2 * 100 * 80 / 3);
    assert!(
        (triangles.iter().map(|triangle| f64::from(normal(*triangle).y) / 2.0).sum::<f64>() / 64e6
            - 1.0)
            .abs()
            < 1e-5
    );
    for (at, height) in heights.into_iter().enumerate() {
        let point = glam::vec2((at % 101) as f32 * 80.0, (at / 101) as f32 * 100.0);
        let covers = |[a, b, c]: &&[Vec3; 3]| {
            [(a, b), (b, c), (c, a)]
                .iter()
                .all(|(from, to)| (to.xz() - from.xz()).perp_dot(point - from.xz()) <= 1.0)
        };
        let triangle = triangles.iter().find(covers).unwrap();
        let on_mesh = triangle[0].y
            - normal(*triangle).xz().dot(point - triangle[0].xz()) / normal(*triangle).y;
        assert!((on_mesh - height).abs() <= 25.01);
    }
    let plane = tilted_folder();
    plane.run("export g.ron -o a.glb --size 50 --max-error 0.01");
    assert_eq!(Glb::read(&plane, "a.glb").triangles().len(), 2);
}

#[test]
fn terraces_are_flat_floors_and_vertical_walls_with_no_hidden_floor() {
    let folder = Folder::new();
    for sides in [None, Some(3), Some(6), Some(10)] {
        let outline = sides.map(|sides| format!("--sides {sides}")).unwrap_or_default();
        folder.run(&format!(
            "export perlin -o a.glb --size 41 --terraces -400,-80,0,15,120 {outline}"
        ));
        let glb = Glb::read(&folder, "a.glb");
        let triangles = glb.triangles();
        assert!(
            glb.primitives().len() == 5
                && glb.json["materials"].as_array().unwrap().len() == 5
                && closed_volume(&triangles) > 0.0
        );
        let is_level = |[a, b, c]: &&[Vec3; 3]| a.y == b.y && b.y == c.y;
        assert!(
            triangles.iter().filter(|triangle| !is_level(triangle)).all(|triangle| normal(
                *triangle
            )
            .y
            .abs()
                < 1e-3 * normal(*triangle).length())
        );
        let floors: Vec<_> =
            triangles.iter().filter(is_level).filter(|triangle| triangle[0].y >= -400.0).collect();
        assert!(
            floors
                .iter()
                .all(|triangle| [-400.0, -80.0, 0.0, 15.0, 120.0].contains(&triangle[0].y))
        );
        // The floors tile the outline exactly once.
        let expected = sides.map_or(64e6, |sides: i32| {
            f64::from(sides) / 2.0 * 16e6 * (std::f64::consts::TAU / f64::from(sides)).sin()
        });
        assert!(
            (floors
                .iter()
                .map(|triangle| f64::from(normal(**triangle).y).abs() / 2.0)
                .sum::<f64>()
                / expected
                - 1.0)
                .abs()
                < 1e-4
        );
    }
}

#[test]
fn even_terraces_cut_a_ramp_where_its_heights_cross_them() {
    let folder = tilted_folder();
    folder.run("export g.ron -o a.stl --size 8 --node p.x --terraces 4");
    // Four floors of equal area at 0, 250, 500 and 750, above an underside 10 m down.
    assert!((closed_volume(&stl_triangles(&folder, "a.stl")) / (1e6 * 385.0) - 1.0).abs() < 1e-3);
    assert_mentions(folder.fail("export g.ron -o a.glb --terraces 4 --sides 11", 1), &["3 to 10"]);
    assert_mentions(folder.fail("export g.ron -o a.glb --terraces 5,1", 1), &["ascend"]);
    assert_mentions(folder.fail("export g.ron -o a.glb --size 9000", 1), &["--tiles"]);
}
