//! Wavefront OBJ: Y up, metres.

use std::io;
use std::io::Write;

use orogen_mesh::{Mesh, Part};

pub fn write(out: &mut impl Write, mesh: &Mesh, materials_file: Option<&str>) -> io::Result<()> {
    writeln!(out, "# Orogen terrain. Metres; x east, y up, z south.")?;
    materials_file
        .iter()
        .try_for_each(|name| writeln!(out, "mtllib {}", name.replace(char::is_control, " ")))?;
    writeln!(out, "o {}", mesh.name())?;
    mesh.positions.iter().try_for_each(|v| writeln!(out, "v {} {} {}", v.x, v.y, v.z))?;
    // OBJ counts v from the bottom of an image.
    mesh.uvs.iter().try_for_each(|uv| writeln!(out, "vt {:.7} {:.7}", uv.x, 1.0 - uv.y))?;
    mesh.normals.iter().try_for_each(|n| writeln!(out, "vn {:.5} {:.5} {:.5}", n.x, n.y, n.z))?;
    for part in &mesh.parts {
        if materials_file.is_some() {
            writeln!(out, "g {0}\nusemtl {0}", part.name)?;
        }
        for [a, b, c] in part.triangles.iter().map(|triangle| triangle.map(|index| index + 1)) {
            writeln!(out, "f {a}/{a}/{a} {b}/{b}/{b} {c}/{c}/{c}")?;
        }
    }
    Ok(())
}

/// The text of its `.mtl`.
pub fn materials(mesh: &Mesh) -> String {
    let material = |part: &Part| {
        format!(
            "newmtl {}\nKd {:.4} {:.4} {:.4}\nKs 0 0 0\nNs 0\n",
            part.name, part.color.x, part.color.y, part.color.z
        )
    };
    std::iter::once(format!("{MATERIALS_HEADING}\n"))
        .chain(mesh.parts.iter().map(material))
        .collect::<Vec<_>>()
        .join("\n")
}

pub const MATERIALS_HEADING: &str = "# Written by Orogen. Remove this line to keep your changes.";
