//! glTF 2.0 binary: Y up, metres, one primitive and material for each part.

use std::io;
use std::io::Write;

use glam::Vec3;
use orogen_mesh::Mesh;
use serde_json::{Value, json};

use super::MeshExtras;

pub const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
pub const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;
const CLAMP_TO_EDGE: u32 = 33071;

pub fn write(out: &mut impl Write, mesh: &Mesh, extras: &MeshExtras) -> io::Result<()> {
    // glTF allows no empty accessor.
    if mesh.positions.is_empty() {
        return write_header(out, &json!({"asset": {"version": "2.0", "generator": "Orogen"}}), 0);
    }
    let mut blobs: Vec<(&[u8], Option<u32>)> = vec![
        (bytemuck::cast_slice(&mesh.positions), Some(ARRAY_BUFFER)),
        (bytemuck::cast_slice(&mesh.normals), Some(ARRAY_BUFFER)),
        (bytemuck::cast_slice(&mesh.uvs), Some(ARRAY_BUFFER)),
    ];
    blobs.extend(
        mesh.parts
            .iter()
            .map(|part| (bytemuck::cast_slice(&part.triangles), Some(ELEMENT_ARRAY_BUFFER))),
    );
    // Last, since it is the only one whose length need not divide by four.
    blobs.extend(extras.color_map.iter().map(|png| (png.as_slice(), None)));
    let binary_length: usize = blobs.iter().map(|(bytes, _)| bytes.len()).sum();

    write_header(out, &describe(mesh, &blobs, extras.color_map.is_some()), binary_length)?;
    blobs.iter().try_for_each(|(bytes, _)| out.write_all(bytes))?;
    out.write_all(&[0; 3][..binary_length.next_multiple_of(4) - binary_length])
}

/// All that comes before the binary data, which is to be padded to a multiple of four bytes.
pub fn write_header(
    out: &mut impl Write,
    document: &Value,
    binary_length: usize,
) -> io::Result<()> {
    let mut json = document.to_string().into_bytes();
    json.resize(json.len().next_multiple_of(4), b' ');
    let padded_length = binary_length.next_multiple_of(4);
    let binary_chunk = if padded_length > 0 { 8 + padded_length } else { 0 };
    let total = u32::try_from(20 + json.len() + binary_chunk)
        .map_err(|_| io::Error::other("a glb file holds at most 4 GiB"))?;
    let word = |number: usize| (number as u32).to_le_bytes();
    out.write_all(
        [*b"glTF", word(2), total.to_le_bytes(), word(json.len()), *b"JSON"].as_flattened(),
    )?;
    out.write_all(&json)?;
    if binary_chunk > 0 {
        out.write_all([word(padded_length), *b"BIN\0"].as_flattened())?;
    }
    Ok(())
}

fn describe(mesh: &Mesh, blobs: &[(&[u8], Option<u32>)], textured: bool) -> Value {
    let mut offset = 0;
    let view = |(bytes, target): &(&[u8], Option<u32>)| {
        let mut view = json!({"buffer": 0, "byteOffset": offset, "byteLength": bytes.len()});
        if let Some(target) = target {
            view["target"] = json!(target);
        }
        offset += bytes.len();
        view
    };
    let views: Vec<_> = blobs.iter().map(view).collect();

    let (low, high) =
        mesh.positions.iter().fold((Vec3::MAX, Vec3::MIN), |(low, high), position| {
            (low.min(*position), high.max(*position))
        });
    let attribute = |view: usize, ty: &str| {
        json!({
            "bufferView": view,
            "componentType": FLOAT,
            "count": mesh.positions.len(),
            "type": ty,
        })
    };
    let mut accessors = vec![attribute(0, "VEC3"), attribute(1, "VEC3"), attribute(2, "VEC2")];
    (accessors[0]["min"], accessors[0]["max"]) = (json!(low.to_array()), json!(high.to_array()));

    let mut primitives = Vec::new();
    let mut materials = Vec::new();
    for (index, part) in mesh.parts.iter().enumerate() {
        let attributes = json!({"POSITION": 0, "NORMAL": 1, "TEXCOORD_0": 2});
        primitives
            .push(json!({"attributes": attributes, "indices": accessors.len(), "material": index}));
        accessors.push(json!({
            "bufferView": accessors.len(),
            "componentType": UNSIGNED_INT,
            "count": 3 * part.triangles.len(),
            "type": "SCALAR",
        }));
        let mut surface = json!({"metallicFactor": 0, "roughnessFactor": part.roughness});
        if textured {
            surface["baseColorTexture"] = json!({"index": 0});
        } else {
            surface["baseColorFactor"] = json!(part.color.extend(1.0).to_array());
        }
        materials.push(json!({"name": part.name, "pbrMetallicRoughness": surface}));
    }

    let name = mesh.name();
    let mut document = json!({
        "asset": {"version": "2.0", "generator": "Orogen"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": [{"name": name, "mesh": 0}],
        "meshes": [{"name": name, "primitives": primitives}],
        "materials": materials,
        "accessors": accessors,
        "bufferViews": views,
        "buffers": [{"byteLength": offset}],
    });
    if textured {
        document["images"] = json!([{"bufferView": blobs.len() - 1, "mimeType": "image/png"}]);
        document["samplers"] = json!([{"wrapS": CLAMP_TO_EDGE, "wrapT": CLAMP_TO_EDGE}]);
        document["textures"] = json!([{"source": 0, "sampler": 0}]);
    }
    document
}
