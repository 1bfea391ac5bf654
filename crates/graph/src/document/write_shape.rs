//! Writes one shape of a map.

use glam::DVec2;
use orogen_base::values::{Choice, Geometry, Shape, ShapePoint};

use super::write::{INDENT, WIDTH, string};

/// That of a shape in the list of a node.
const DEPTH: usize = 4;

pub fn shape(shape: &Shape) -> String {
    let Shape { kind, name, points, holes, is_straight, settings, biome, model } = shape;
    let mut fields = Vec::new();
    fields.extend((!name.is_empty()).then(|| format!("name: {}", string(name))));
    fields.extend((!model.is_empty()).then(|| format!("model: {}", string(model))));
    fields.extend(biome.map(|biome| format!("biome: {}", biome.name())));
    fields.extend(settings.iter().map(|(setting, number)| format!("{}: {number}", setting.name())));
    fields.extend(is_straight.then(|| "straight: true".into()));
    let lead = fields.iter().map(|field| field.len() + 2).sum::<usize>() + kind.name().len();
    fields.push(match kind.geometry() {
        Geometry::Point => format!("at: {}", points.iter().map(written).collect::<String>()),
        _ => format!("points: {}", in_rows(points, lead + "(points: ),".len())),
    });
    if !holes.is_empty() {
        let ring = |hole: &Vec<DVec2>| {
            in_rows(&Vec::from_iter(hole.iter().map(|own| (*own).into())), WIDTH)
        };
        fields.push(format!("holes: [{}]", holes.iter().map(ring).collect::<Vec<_>>().join(", ")));
    }
    format!("{}({})", kind.name(), fields.join(", "))
}

fn written(ShapePoint { position: DVec2 { x, y }, height }: &ShapePoint) -> String {
    match height {
        Some(height) => format!("({x}, {y}, {height})"),
        None => format!("({x}, {y})"),
    }
}

/// On one line if they fit after `lead` characters. Otherwise each row has the same number, so
/// that moving a point changes one line.
fn in_rows(points: &[ShapePoint], lead: usize) -> String {
    const IN_A_ROW: usize = 4;
    let texts: Vec<_> = points.iter().map(written).collect();
    let line = format!("[{}]", texts.join(", "));
    let indent = INDENT.repeat(DEPTH);
    if texts.is_empty() || indent.len() + lead + line.len() < WIDTH {
        return line;
    }
    let row = |texts: &[String]| format!("{indent}{INDENT}{},\n", texts.join(", "));
    format!("[\n{}{indent}]", texts.chunks(IN_A_ROW).map(row).collect::<String>())
}
