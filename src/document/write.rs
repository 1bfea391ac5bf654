//! A [`Graph`] in, stable text out. Nodes keep their order and inputs follow the catalogue's.

use super::{Graph, Node, Section};
use crate::values::{Stroke, Tip, Value};

const INDENT: &str = "    ";
const WIDTH: usize = 120;

pub fn graph(graph: &Graph) -> String {
    let comment = |section, depth| comment(graph.comments.get(&section).map_or(&[], Vec::as_slice), depth);
    let mut text = format!("{}Terrain(\n{INDENT}version: {},\n", comment(Section::Top, 0), graph.format_version());

    let [width, length] = graph.world.size;
    let size = if width == length { width.to_string() } else { format!("({width}, {length})") };
    let sea = graph.world.sea_level.map(|level| format!(", sea_level: {level}")).unwrap_or_default();
    text += &comment(Section::World, 1);
    text += &format!("{INDENT}world: (size: {size}, seed: {}{sea}),\n", graph.world.seed);

    text += &comment(Section::Nodes, 1);
    text += &section("nodes", graph.nodes.iter().map(|(name, each)| node(name, each)));

    text += &comment(Section::Outputs, 1);
    text += &section("outputs", graph.outputs.iter().map(|(name, wire)| entry(name, &string(&wire.to_string()))));

    if let Some(settings) = &graph.export {
        text += &comment(Section::Export, 1);
        text += &format!("{INDENT}export: {},\n", bracketed(["(", ")"], &fields(settings), 1, "export: ".len()));
    }
    if !graph.layout.is_empty() || graph.comments.contains_key(&Section::Layout) {
        let placed = graph.nodes.keys().filter_map(|name| Some((name, graph.layout.get(name)?)));
        text += &comment(Section::Layout, 1);
        text += &section("layout", placed.map(|(name, [x, y])| entry(name, &format!("({x}, {y})"))));
    }
    text + ")\n" + &comment(Section::End, 0)
}

fn comment(lines: &[String], depth: usize) -> String {
    lines.iter().map(|line| format!("{}//{line}\n", INDENT.repeat(depth))).collect()
}

fn section(name: &str, entries: impl Iterator<Item = String>) -> String {
    match entries.collect::<String>() {
        entries if entries.is_empty() => format!("{INDENT}{name}: {{}},\n"),
        entries => format!("{INDENT}{name}: {{\n{entries}{INDENT}}},\n"),
    }
}

fn entry(name: &str, value: &str) -> String {
    format!("{INDENT}{INDENT}{}: {value},\n", string(name))
}

fn node(name: &str, node: &Node) -> String {
    let body = bracketed(["(", ")"], &fields(node), 2, name.len() + node.kind.name.len() + 4);
    comment(&node.comment, 2) + &entry(name, &format!("{}{body}", node.kind.name))
}

fn fields(node: &Node) -> Vec<String> {
    let set = node.kind.inputs.iter().filter_map(|input| Some((&input.name, node.values.get(&input.name)?)));
    let mut fields = Vec::new();
    if node.revision > 1 {
        fields.push(format!("revision: {}", node.revision));
    }
    fields.extend(set.map(|(input, each)| format!("{input}: {}", value(each))));
    let arguments: Vec<_> =
        node.arguments().map(|(input, each)| format!("{}: {}", string(input), value(each))).collect();
    if !arguments.is_empty() {
        fields.push(format!("inputs: {}", bracketed(["{", "}"], &arguments, 3, "inputs: ".len())));
    }
    if node.bypass {
        fields.push("bypass: true".into());
    }
    fields
}

/// Items on one line if they fit after `lead` characters at `depth`, or else one to a line.
fn bracketed([open, close]: [&str; 2], items: &[String], depth: usize, lead: usize) -> String {
    let line = format!("{open}{}{close}", items.join(", "));
    if items.is_empty() || (depth * INDENT.len() + lead + line.len() < WIDTH && !line.contains('\n')) {
        return line;
    }
    let indent = INDENT.repeat(depth);
    let lines: String = items.iter().map(|item| format!("{indent}{INDENT}{item},\n")).collect();
    format!("{open}\n{lines}{indent}{close}")
}

pub fn value(value: &Value) -> String {
    let list = |items: Vec<String>| bracketed(["[", "]"], &items, 3, "points: ".len());
    match value {
        Value::Number(number) => number.to_string(),
        Value::Wire(wire) => string(&wire.to_string()),
        Value::Choice(choice) => (*choice).into(),
        Value::Flag(flag) => flag.to_string(),
        Value::Color(color) => format!("\"{color}\""),
        Value::Text(text) => text_block(text),
        Value::Numbers(numbers) => list(numbers.iter().map(f64::to_string).collect()),
        Value::Points(points) => list(points.iter().map(|[x, y]| format!("({x}, {y})")).collect()),
        Value::Stops(stops) => list(stops.iter().map(|(at, color)| format!("({at}, \"{color}\")")).collect()),
        // Always one stroke to a line, so that a new stroke is a one-line diff.
        Value::Strokes(strokes) => {
            bracketed(["[", "]"], &strokes.iter().map(|each| stroke(each)).collect::<Vec<_>>(), 3, WIDTH)
        }
    }
}

fn stroke(stroke: &Stroke) -> String {
    let (tip, default) = (stroke.tip(), Tip::new(stroke.tip().brush));
    let mut fields = vec![format!("brush: {}", tip.brush)];
    for ((name, number), (_, usual)) in tip.numbers().into_iter().zip(default.numbers()) {
        if number != usual || name == "outer" {
            fields.push(format!("{name}: {number}"));
        }
    }
    if tip.pattern != default.pattern {
        fields.push(format!("pattern: {}", tip.pattern));
    }
    let points = stroke.points().iter().map(|point| match (point.position, point.pressure) {
        (at, 1.0) => format!("({},{})", at.x, at.y),
        (at, pressure) => format!("({},{},{pressure})", at.x, at.y),
    });
    format!("({}, points: [{}])", fields.join(", "), points.collect::<Vec<_>>().join(", "))
}

fn string(text: &str) -> String {
    // RON reads Rust's escapes.
    format!("{text:?}")
}

/// Text of several lines, such as code, stays readable as a raw string.
fn text_block(text: &str) -> String {
    let plain = text.chars().all(|c| !c.is_control() || c == '\n' || c == '\t');
    if text.contains('\n') && plain && !text.contains("\"#") { format!("r#\"{text}\"#") } else { string(text) }
}
