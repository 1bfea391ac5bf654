//! Points as a glb: a stand-in for each kind with two coarser forms, and its instances by
//! EXT_mesh_gpu_instancing.

use std::fs::File;
use std::io;
use std::io::{BufWriter, Seek, Write};
use std::path::Path;

use glam::{Quat, Vec3};
use orogen_mesh::stand_in::{Corner, Fineness};
use orogen_mesh::{Instance, Model};
use serde_json::{Value, json};

use super::glb::{ARRAY_BUFFER, FLOAT, write_header};

const EXTENSION: &str = "EXT_mesh_gpu_instancing";
/// Each attribute of an instance, with its numbers.
const ATTRIBUTES: [(&str, usize); 3] = [("TRANSLATION", 3), ("ROTATION", 4), ("SCALE", 3)];

const FINENESSES: [Fineness; 3] = [Fineness::Near, Fineness::Middle, Fineness::Far];

struct InstanceBatch {
    name: String,
    model: Model,
    count: usize,
    /// The header needs the count, so the attributes wait on the disk.
    spools: Vec<BufWriter<File>>,
}

pub struct InstancedScene(Vec<InstanceBatch>);

impl InstancedScene {
    pub fn new(kinds: &[(&str, Model)], folder: &Path) -> io::Result<Self> {
        let batch = |(name, model): &(&str, Model)| {
            let spools = ATTRIBUTES
                .iter()
                .map(|_| tempfile::tempfile_in(folder).map(BufWriter::new))
                .collect::<io::Result<_>>()?;
            Ok(InstanceBatch { name: (*name).into(), model: *model, count: 0, spools })
        };
        kinds.iter().map(batch).collect::<io::Result<_>>().map(Self)
    }

    pub fn add(&mut self, point: &Instance) -> io::Result<()> {
        let batch = &mut self.0[point.kind as usize];
        let rotation = Quat::from_rotation_y(-point.angle.to_radians()).to_array();
        let attributes: [&[f32]; 3] =
            [&[point.position.x, point.height, point.position.y], &rotation, &[point.scale; 3]];
        batch.count += 1;
        batch
            .spools
            .iter_mut()
            .zip(attributes)
            .try_for_each(|(spool, numbers)| spool.write_all(bytemuck::cast_slice(numbers)))
    }

    pub fn write(mut self, out: &mut impl Write) -> io::Result<()> {
        // glTF allows no empty accessor.
        self.0.retain(|batch| batch.count > 0);
        let models: Vec<_> = self
            .0
            .iter()
            .map(|batch| FINENESSES.map(|fineness| batch.model.corners(fineness)))
            .collect();
        let (document, length) = self.describe(&models);
        write_header(out, &document, length)?;
        for (batch, levels) in self.0.into_iter().zip(models) {
            out.write_all(bytemuck::cast_slice(&levels.concat()))?;
            for spool in batch.spools {
                let mut file = spool.into_inner()?;
                file.rewind()?;
                io::copy(&mut file, out)?;
            }
        }
        Ok(())
    }

    /// The JSON, and the length of the binary data.
    fn describe(&self, models: &[[Vec<Corner>; 3]]) -> (Value, usize) {
        let mut document = json!({"asset": {"version": "2.0", "generator": "Orogen"}});
        let mut views = Vec::new();
        let mut accessors = Vec::new();
        let mut meshes = Vec::new();
        let mut nodes = Vec::new();
        let mut length = 0;
        for (batch, levels) in self.0.iter().zip(models) {
            let finest = meshes.len();
            for corners in levels {
                let first = accessors.len();
                accessors.extend([0, 12, 24].map(|offset| {
                    json!({
                        "bufferView": views.len(),
                        "byteOffset": offset,
                        "componentType": FLOAT,
                        "count": corners.len(),
                        "type": "VEC3",
                    })
                }));
                let ends = |start, pick: fn(Vec3, Vec3) -> Vec3| {
                    json!(corners.iter().map(|corner| corner.position).fold(start, pick).to_array())
                };
                (accessors[first]["min"], accessors[first]["max"]) =
                    (ends(Vec3::MAX, Vec3::min), ends(Vec3::MIN, Vec3::max));
                views.push(json!({
                    "buffer": 0,
                    "byteOffset": length,
                    "byteLength": size_of_val(&corners[..]),
                    "byteStride": size_of::<Corner>(),
                    "target": ARRAY_BUFFER,
                }));
                length += size_of_val(&corners[..]);
                meshes.push(json!({
                    "name": batch.name,
                    "primitives": [{
                        "attributes": {
                            "POSITION": first,
                            "NORMAL": first + 1,
                            "COLOR_0": first + 2,
                        },
                        "material": 0,
                    }],
                }));
            }
            let mut attributes = json!({});
            for (name, numbers) in ATTRIBUTES {
                attributes[name] = json!(accessors.len());
                accessors.push(json!({
                    "bufferView": views.len(),
                    "componentType": FLOAT,
                    "count": batch.count,
                    "type": format!("VEC{numbers}"),
                }));
                views.push(json!({
                    "buffer": 0,
                    "byteOffset": length,
                    "byteLength": 4 * numbers * batch.count,
                }));
                length += 4 * numbers * batch.count;
            }
            let extras = json!({"coarser_meshes": [finest + 1, finest + 2]});
            nodes.push(json!({
                "name": batch.name,
                "mesh": finest,
                "extras": extras,
                "extensions": {EXTENSION: {"attributes": attributes}},
            }));
        }
        if !nodes.is_empty() {
            let material = json!({
                "name": "stand-in",
                "doubleSided": true,
                "pbrMetallicRoughness": {"metallicFactor": 0, "roughnessFactor": 1},
            });
            document = json!({
                "asset": document["asset"],
                "extensionsUsed": [EXTENSION],
                "scene": 0,
                "scenes": [{"nodes": (0..nodes.len()).collect::<Vec<_>>()}],
                "nodes": nodes,
                "meshes": meshes,
                "materials": [material],
                "accessors": accessors,
                "bufferViews": views,
                "buffers": [{"byteLength": length}],
            });
        }
        (document, length)
    }
}
