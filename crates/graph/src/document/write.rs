//! A [`Graph`] in, stable text out. Nodes keep their order and inputs follow the catalogue's.

use std::borrow::Borrow;

use orogen_base::values::{
    Georeference, GroundUnit, Landform, Material, Stroke, Tip, Value, Waypoint, World,
};
use strum::VariantArray;

use super::listing::{Listed, Listing};
use super::remarks::Remarks;
use super::{Graph, Node};

pub const INDENT: &str = "    ";
pub const WIDTH: usize = 120;

/// An entry's key, for its comments, and its whole text.
pub type Keyed<'a> = (&'a str, String);

pub fn graph(graph: &Graph) -> String {
    let remarks = &graph.remarks;
    let mut sections = vec![
        field("version", &graph.format_version().to_string()),
        field("world", &world(graph)),
        field("nodes", &nodes(graph)),
    ];
    if !graph.locks.is_empty() || !remarks.locks.is_empty() {
        sections.push(field("locks", &super::write_locks::locks(graph)));
    }
    sections.push(field("outputs", &outputs(graph)));
    if let Some(settings) = &graph.export {
        sections.push(field("export", &inputs(settings, 1, "export: ".len())));
    }
    for (listing, Listed { entries, remarks }) in Listing::VARIANTS.iter().zip(&graph.listings) {
        if !entries.is_empty() || !remarks.is_empty() {
            let entries: Vec<_> = entries
                .iter()
                .map(|(name, entry)| named(name, &inputs(entry, 2, name.len() + 4)))
                .collect();
            sections.push(field(listing.section(), &spread(["{", "}"], &entries, remarks, 1)));
        }
    }
    if !graph.layout.is_empty() || !remarks.layout.is_empty() {
        let placed = graph.nodes.keys().filter_map(|name| {
            graph.layout.get(name).map(|[x, y]| named(name, &format!("({x}, {y})")))
        });
        sections.push(field(
            "layout",
            &spread(["{", "}"], &placed.collect::<Vec<_>>(), &remarks.layout, 1),
        ));
    }
    let terrain = spread(["Terrain(", ")"], &sections, &remarks.sections, 0);
    format!("{}{terrain}\n{}", comment(&remarks.heading, 0), comment(&remarks.tail, 0))
}

pub fn field<'a>(name: &'a str, value: &str) -> Keyed<'a> {
    (name, format!("{name}: {value}"))
}

pub fn named<'a>(name: &'a str, value: &str) -> Keyed<'a> {
    (name, format!("{}: {value}", string(name)))
}

pub fn outputs(graph: &Graph) -> String {
    let outputs: Vec<_> =
        graph.outputs.iter().map(|(name, wire)| named(name, &string(&wire.to_string()))).collect();
    spread(["{", "}"], &outputs, &graph.remarks.outputs, 1)
}

pub fn world(graph: &Graph) -> String {
    let settings = world_settings(&graph.world, graph.georeference.as_ref());
    compact(["(", ")"], &settings, &graph.remarks.world, 1, 0)
}

fn world_settings(world: &World, georeference: Option<&Georeference>) -> Vec<Keyed<'static>> {
    let [width, length] = world.frame();
    let size = if width == length { width.to_string() } else { format!("({width}, {length})") };
    let mut entries = vec![field("size", &size), field("seed", &world.seed.to_string())];
    entries.extend(world.sea_level.map(|level| field("sea_level", &level.to_string())));
    let margins = World::SIDES.into_iter().zip(world.margins).filter(|(_, metres)| *metres != 0.0);
    entries.extend(margins.map(|(side, metres)| field(side, &metres.to_string())));
    if let Some(georeference) = georeference {
        let pair = |name, pair: glam::DVec2| field(name, &format!("({}, {})", pair.x, pair.y));
        entries
            .extend(georeference.crs.as_ref().map(|crs| field("crs", &string(&crs.to_string()))));
        entries.push(pair("origin", georeference.origin));
        let is_the_size = georeference.extent.to_array() == world.frame()
            && georeference.ground_unit() == GroundUnit::Metres(1.0);
        entries.extend((!is_the_size).then(|| pair("extent", georeference.extent)));
        entries.extend(
            georeference.own_height_unit.map(|metres| field("height_unit", &metres.to_string())),
        );
    }
    entries
}

fn nodes(graph: &Graph) -> String {
    let mut entries = Vec::new();
    let mut remarks = Remarks { end: graph.remarks.after_nodes.clone(), ..Remarks::default() };
    for (name, node) in &graph.nodes {
        entries.push(named(name, &self::node(name, node)));
        if !node.comment.is_empty() {
            remarks.above.insert(name.clone(), node.comment.clone());
        }
    }
    spread(["{", "}"], &entries, &remarks, 1)
}

pub fn node(name: &str, node: &Node) -> String {
    format!("{}{}", node.kind.name, inputs(node, 2, name.len() + node.kind.name.len() + 4))
}

fn inputs(node: &Node, depth: usize, lead: usize) -> String {
    let mut entries = Vec::new();
    if node.revision > 1 {
        entries.push(field("revision", &node.revision.to_string()));
    }
    entries.extend(node.kind.inputs.iter().filter_map(|input| {
        Some(field(&input.name, &value_of(input, node.values.get(&input.name)?)))
    }));
    let arguments: Vec<_> =
        node.arguments().map(|(input, each)| named(input, &value(each))).collect();
    if !arguments.is_empty() || !node.argument_remarks.is_empty() {
        entries.push(field(
            "inputs",
            &compact(["{", "}"], &arguments, &node.argument_remarks, 3, "inputs: ".len()),
        ));
    }
    let flags = [
        ("bypass", node.bypass),
        ("wireless", node.is_wireless),
        ("over_locks", node.is_over_locks),
    ];
    entries.extend(
        flags.into_iter().filter(|(_, is_set)| *is_set).map(|(name, _)| field(name, "true")),
    );
    compact(["(", ")"], &entries, &node.input_remarks, depth, lead)
}

fn comment(lines: &[String], depth: usize) -> String {
    lines.iter().map(|line| format!("{}//{line}\n", INDENT.repeat(depth))).collect()
}

/// Entries on one line if they fit and have no comments.
fn compact(
    brackets: [&str; 2],
    entries: &[Keyed],
    remarks: &Remarks,
    depth: usize,
    lead: usize,
) -> String {
    if remarks.is_empty() {
        bracketed(
            brackets,
            &entries.iter().map(|(_, text)| text.as_str()).collect::<Vec<_>>(),
            depth,
            lead,
        )
    } else {
        spread(brackets, entries, remarks, depth)
    }
}

/// One entry to a line, with the comments. Those of an entry that is gone go last.
pub fn spread(
    [open, close]: [&str; 2],
    entries: &[Keyed],
    remarks: &Remarks,
    depth: usize,
) -> String {
    let indent = INDENT.repeat(depth);
    let mut left = remarks.clone();
    let mut lines = String::new();
    for (key, text) in entries {
        if let Some(above) = left.above.remove(*key) {
            lines += &comment(&above, depth + 1);
        }
        let beside = left.beside.remove(*key).map_or_else(String::new, |line| format!(" //{line}"));
        lines += &format!("{indent}{INDENT}{text},{beside}\n");
    }
    let last: Vec<_> = left
        .above
        .into_values()
        .flatten()
        .chain(left.beside.into_values())
        .chain(left.end)
        .collect();
    lines += &comment(&last, depth + 1);
    if lines.is_empty() {
        format!("{open}{close}")
    } else {
        format!("{open}\n{lines}{indent}{close}")
    }
}

/// Items on one line if they fit after `lead` characters at `depth`, or else one to a line.
fn bracketed(brackets: [&str; 2], items: &[impl Borrow<str>], depth: usize, lead: usize) -> String {
    let line = format!("{}{}{}", brackets[0], items.join(", "), brackets[1]);
    if depth * INDENT.len() + lead + line.len() < WIDTH && !line.contains('\n') {
        return line;
    }
    spread(
        brackets,
        &items.iter().map(|item| ("", item.borrow().to_owned())).collect::<Vec<_>>(),
        &Remarks::default(),
        depth,
    )
}

fn value_of(input: &orogen_nodes::Input, own: &Value) -> String {
    match own {
        // A knob may have the name of one of the choices that it sets.
        Value::Wire(wire) if super::parse_value::spells_a_value(input, &wire.to_string()) => {
            string(&format!("{wire}.{}", orogen_kinds::PARAMETER.kind.outputs[0].name))
        }
        _ => value(own),
    }
}

pub fn value(value: &Value) -> String {
    let list = |items: Vec<String>| bracketed(["[", "]"], &items, 3, "points: ".len());
    match value {
        Value::Number(number) => number.to_string(),
        Value::Wire(wire) => string(&wire.to_string()),
        Value::Choice(choice) => (*choice).into(),
        Value::Word(word) => word.clone(),
        Value::Flag(flag) => flag.to_string(),
        Value::Color(color) => format!("\"{color}\""),
        Value::Text(text) => text_block(text),
        Value::Names(names) => list(names.iter().map(|name| string(name)).collect()),
        Value::Numbers(numbers) => list(numbers.iter().map(f64::to_string).collect()),
        Value::NoLines => "[]".into(),
        Value::Points(points) => list(points.iter().map(|[x, y]| format!("({x}, {y})")).collect()),
        Value::Stops(stops) => {
            list(stops.iter().map(|(at, color)| format!("({at}, \"{color}\")")).collect())
        }
        Value::Waypoints(points) => list(points.iter().map(waypoint).collect()),
        Value::Materials(materials) => {
            bracketed(["[", "]"], &materials.iter().map(material).collect::<Vec<_>>(), 3, WIDTH)
        }
        Value::Shapes(shapes) => {
            let shapes: Vec<_> =
                shapes.iter().map(|shape| super::write_shape::shape(shape)).collect();
            bracketed(["[", "]"], &shapes, 3, WIDTH)
        }
        // Always one stroke to a line, so that a new stroke is a one-line diff.
        Value::Strokes(strokes) => bracketed(
            ["[", "]"],
            &strokes.iter().map(|each| stroke(each)).collect::<Vec<_>>(),
            3,
            WIDTH,
        ),
    }
}

fn waypoint(point: &Waypoint) -> String {
    let [x, y] = point.position;
    let own = [("width", point.width), ("height", point.height)]
        .map(|(name, own)| own.map_or_else(String::new, |own| format!(", {name}: {own}")));
    if point.is_plain() {
        format!("({x}, {y})")
    } else {
        format!("(x: {x}, y: {y}{})", own.concat())
    }
}

fn material(material: &Material) -> String {
    let Material { name, grain, color, mottle, on, amount, hidden, .. } = material;
    let mut fields = vec![format!("name: {}, grain: {grain:?}, color: \"{color}\"", string(name))];
    fields.extend(mottle.map(|mottle| format!("mottle: \"{mottle}\"")));
    fields.extend((*on != Landform::Nothing).then(|| format!("on: {on:?}")));
    for (name, [from, to], _) in
        material.bands().into_iter().filter(|(_, band, widest)| band != widest)
    {
        fields.push(format!("{name}: ({from}, {to})"));
    }
    fields.extend((*amount != 1.0).then(|| format!("amount: {amount}")));
    fields.extend(hidden.then(|| "hidden: true".into()));
    format!("({})", fields.join(", "))
}

fn stroke(stroke: &Stroke) -> String {
    let tip = stroke.tip();
    let default = Tip::new(stroke.tip().brush);
    let mut fields = vec![format!("brush: {}", tip.brush)];
    for ((name, number), (_, usual)) in tip.numbers().into_iter().zip(default.numbers()) {
        if number != usual || name == "outer" {
            fields.push(format!("{name}: {number}"));
        }
    }
    if tip.pattern != default.pattern {
        fields.push(format!("pattern: {}", tip.pattern));
    }
    fields.extend(tip.flags().iter().filter(|own| own.1).map(|(name, _)| format!("{name}: true")));
    let points = stroke.points().iter().map(|point| match (point.position, point.pressure) {
        (at, 1.0) => format!("({},{})", at.x, at.y),
        (at, pressure) => format!("({},{},{pressure})", at.x, at.y),
    });
    format!("({}, points: [{}])", fields.join(", "), points.collect::<Vec<_>>().join(", "))
}

pub fn string(text: &str) -> String {
    // RON reads Rust's escapes.
    format!("{text:?}")
}

/// Text of several lines, such as code, stays readable as a raw string.
fn text_block(text: &str) -> String {
    let plain = text.chars().all(|c| !c.is_control() || c == '\n' || c == '\t');
    if text.contains('\n') && plain && !text.contains("\"#") {
        format!("r#\"{text}\"#")
    } else {
        string(text)
    }
}
