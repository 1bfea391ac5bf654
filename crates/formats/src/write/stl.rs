//! Binary STL: Z up, as printers expect.

use std::io;
use std::io::Write;

use glam::Vec3;
use orogen_mesh::Mesh;

pub fn write(out: &mut impl Write, mesh: &Mesh, south: f32) -> io::Result<()> {
    let triangles = || mesh.parts.iter().flat_map(|part| &part.triangles);

    out.write_all(format!("{:80}", "Orogen terrain. Metres; x east, y north, z up.").as_bytes())?;
    out.write_all(&(triangles().count() as u32).to_le_bytes())?;
    for triangle in triangles() {
        let [a, b, c] = triangle
            .map(|index| mesh.positions[index as usize])
            .map(|v| Vec3::new(v.x, south - v.z, v.y));
        let numbers = [(b - a).cross(c - a).normalize_or_zero(), a, b, c]
            .map(|v| v.to_array().map(f32::to_le_bytes));
        out.write_all(numbers.as_flattened().as_flattened())?;
        out.write_all(&[0, 0])?;
    }
    Ok(())
}
