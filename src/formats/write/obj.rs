//! Wavefront OBJ: Y up, metres.

use std::io::{self, Write};

use crate::mesh::Mesh;

pub fn write(out: &mut impl Write, mesh: &Mesh) -> io::Result<()> {
    writeln!(out, "# Orogen terrain. Metres; x east, y up, z south.\no terrain")?;
    mesh.positions.iter().try_for_each(|v| writeln!(out, "v {} {} {}", v.x, v.y, v.z))?;
    // OBJ counts v from the bottom of an image.
    mesh.uvs.iter().try_for_each(|uv| writeln!(out, "vt {:.7} {:.7}", uv.x, 1.0 - uv.y))?;
    mesh.normals.iter().try_for_each(|n| writeln!(out, "vn {:.5} {:.5} {:.5}", n.x, n.y, n.z))?;
    for part in &mesh.parts {
        if mesh.parts.len() > 1 {
            writeln!(out, "g {0}\nusemtl {0}", part.name)?;
        }
        for [a, b, c] in part.triangles.iter().map(|triangle| triangle.map(|index| index + 1)) {
            writeln!(out, "f {a}/{a}/{a} {b}/{b}/{b} {c}/{c}/{c}")?;
        }
    }
    Ok(())
}
