//! SVG, as Inkscape saves it. A thing's label, or that of its group or layer, says what it is.

use glam::{DAffine2, DVec2, dvec2};
use kurbo::{BezPath, Ellipse, PathEl, Rect, Shape as _};
use orogen_base::error::Cause;
use orogen_base::limits;
use orogen_base::values::Geometry;
use roxmltree::{Document, Node, ParsingOptions};
use svgtypes::{
    Length, PointsParser, SimplePathSegment, SimplifyingPathParser, Transform, ViewBox,
};

use super::Frame;
use super::feature::{Feature, Part, kind_named};

/// How far a curve's straight pieces may stray from it, over the page's longer side.
const FLATNESS: f64 = 2e-4;
/// Groups and clones within one another.
const DEEPEST: usize = 64;
/// Elements that are gone through, with each clone's counted again.
const MOST_VISITS: usize = 20 * limits::SHAPES;

pub fn read(text: &str) -> Result<(Frame, Vec<Feature>), Cause> {
    // Illustrator writes a DTD.
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let document =
        Document::parse_with_options(text, options).map_err(|error| error.to_string())?;
    let root = document.root_element();
    if root.tag_name().name() != "svg" {
        return Err("it is XML, but not an SVG drawing".into());
    }
    let (corner, size) = page(root).ok_or("it has no viewBox, and no width and height")?;
    let side = size.max_element();
    let transform =
        DAffine2::from_scale(DVec2::splat(1.0 / side)) * DAffine2::from_translation(-corner);
    let mut reader = Reader::default();
    let setting = Inherited { transform, labels: Vec::new(), depth: 0 };
    root.children().try_for_each(|child| reader.visit(child, &setting))?;
    Ok((Frame::Page(size / side), reader.features))
}

/// Its corner and its size, in the drawing's own units.
fn page(root: Node) -> Option<(DVec2, DVec2)> {
    if let Some(ViewBox { x, y, w, h }) = root.attribute("viewBox").and_then(|own| own.parse().ok())
    {
        return Some((dvec2(x, y), dvec2(w, h)));
    }
    let size = dvec2(length(root, "width")?, length(root, "height")?);
    (size.min_element() > 0.0).then_some((DVec2::ZERO, size))
}

/// In pixels, of which an inch has 96.
fn length(node: Node, name: &str) -> Option<f64> {
    use svgtypes::LengthUnit::*;
    let Length { number, unit } = node.attribute(name)?.parse().ok()?;
    let in_an_inch = match unit {
        None | Px => 96.0,
        In => 1.0,
        Cm => 2.54,
        Mm => 25.4,
        Pt => 72.0,
        Pc => 6.0,
        Em | Ex | Percent => return Option::None,
    };
    Some(number * 96.0 / in_an_inch)
}

/// In any namespace.
fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.attributes().find(|own| own.name() == name).map(|own| own.value())
}

fn child_text<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.children().find(|child| child.tag_name().name() == name)?.text()
}

/// What an element takes from those around it.
#[derive(Clone)]
struct Inherited {
    transform: DAffine2,
    /// The innermost first.
    labels: Vec<Label>,
    depth: usize,
}

/// Such as `peak Great Horn height=1200`.
#[derive(Clone)]
struct Label {
    words: String,
    settings: Vec<(String, String)>,
}

impl Label {
    fn of(node: Node) -> Self {
        let title = attribute(node, "label").or(attribute(node, "data-name"));
        // An editor makes up ids such as path12, which name nothing.
        let id = node
            .attribute("id")
            .filter(|id| id.split(['_', '-']).any(|own| kind_named(own).is_some()));
        let title = title.or(child_text(node, "title")).or(id).unwrap_or_default();
        let description = child_text(node, "desc").unwrap_or_default();
        let setting = |word: &str| {
            let (key, value) = word.trim_end_matches([',', ';']).split_once('=')?;
            Some((key.to_lowercase(), value.to_owned()))
        };
        let all = title.split_whitespace().chain(description.split_whitespace());
        let data = node.attributes().filter(|own| own.name() != "data-name").filter_map(|own| {
            let key = own.name().strip_prefix("data-")?;
            Some((key.replace('-', "_"), own.value().to_owned()))
        });
        let words: Vec<_> = title.split_whitespace().filter(|word| !word.contains('=')).collect();
        Self { words: words.join(" "), settings: all.filter_map(setting).chain(data).collect() }
    }

    /// Its words, without a first one that only says its kind.
    fn name(&self) -> &str {
        match self.words.split_once(' ') {
            Some((first, rest)) if kind_named(first).is_some() => rest,
            _ => &self.words,
        }
    }
}

#[derive(Default)]
struct Reader {
    features: Vec<Feature>,
    visits: usize,
    points: usize,
}

impl Reader {
    fn visit(&mut self, node: Node, around: &Inherited) -> Result<(), Cause> {
        let style = node.attribute("style").unwrap_or_default().replace(' ', "");
        let is_hidden = style.contains("display:none") || node.attribute("display") == Some("none");
        if !node.is_element() || is_hidden {
            return Ok(());
        }
        self.visits += 1;
        if around.depth >= DEEPEST || self.visits > MOST_VISITS {
            return Err("it has too many groups and clones, or a clone of itself".into());
        }
        let line = || node.document().text_pos_at(node.range().start).row;
        let mut own = Inherited { depth: around.depth + 1, ..around.clone() };
        own.labels.insert(0, Label::of(node));
        if let Some(text) = node.attribute("transform") {
            let malformed = |_| format!("the transform on line {} is malformed", line());
            let Transform { a, b, c, d, e, f } = text.parse().map_err(malformed)?;
            own.transform *= DAffine2::from_cols_array(&[a, b, c, d, e, f]);
        }
        match node.tag_name().name() {
            "g" | "a" | "switch" => node.children().try_for_each(|child| self.visit(child, &own)),
            "use" => {
                let [x, y] = ["x", "y"].map(|name| length(node, name).unwrap_or(0.0));
                own.transform *= DAffine2::from_translation(dvec2(x, y));
                let id = attribute(node, "href").and_then(|link| link.strip_prefix('#'));
                let mut all = node.document().descendants();
                match all.find(|other| id.is_some() && other.attribute("id") == id) {
                    Some(symbol) if symbol.tag_name().name() == "symbol" => {
                        symbol.children().try_for_each(|child| self.visit(child, &own))
                    }
                    Some(original) => self.visit(original, &own),
                    None => Ok(()),
                }
            }
            _ => path_of(node).map_or(Ok(()), |path| self.add(node, path, own)),
        }
    }

    fn add(&mut self, node: Node, path: Option<BezPath>, own: Inherited) -> Result<(), Cause> {
        let Inherited { transform, labels, .. } = own;
        let runs = path.as_ref().map(|path| flattened(path, transform)).unwrap_or_default();
        self.points += runs.iter().map(|run| run.points.len()).sum::<usize>();
        if self.points > limits::SHAPE_POINTS {
            return Err(format!("it has more than {} points", limits::SHAPE_POINTS).into());
        }
        let settings = labels.iter().flat_map(|label| label.settings.clone());
        let place = match node.attribute("id") {
            Some(id) => format!("the element {id:?}"),
            None => {
                format!(
                    "the element on line {}",
                    node.document().text_pos_at(node.range().start).row
                )
            }
        };
        let mut feature = Feature {
            place,
            properties: settings.chain([("name".into(), labels[0].name().into())]).collect(),
            hints: labels.iter().map(|label| label.words.clone()).collect(),
            parts: Vec::new(),
            fault: runs.is_empty().then(|| "its path is malformed, or far off the page".into()),
        };
        feature.parts = parts(runs, feature.kind().ok().map(|kind| kind.geometry()));
        self.features.push(feature);
        Ok(())
    }
}

/// None for an element that draws no line, and `Some(None)` for one that is malformed.
fn path_of(node: Node) -> Option<Option<BezPath>> {
    let number = |name| length(node, name).unwrap_or(0.0);
    let point = |x, y| kurbo::Point::new(number(x), number(y));
    let ellipse = |radii: (f64, f64)| {
        let tolerance = 1e-3 * radii.0.abs().max(radii.1.abs()) + f64::MIN_POSITIVE;
        let mut path = Ellipse::new(point("cx", "cy"), radii, 0.0).to_path(tolerance);
        path.close_path();
        path
    };
    let through = |points: Vec<kurbo::Point>, is_closed: bool| {
        let (first, rest) = points.split_first()?;
        let lines = rest.iter().copied().map(PathEl::LineTo);
        let end = is_closed.then_some(PathEl::ClosePath);
        Some([PathEl::MoveTo(*first)].into_iter().chain(lines).chain(end).collect())
    };
    let listed =
        || PointsParser::from(node.attribute("points").unwrap_or_default()).map(Into::into);
    Some(match node.tag_name().name() {
        "path" => parsed(node.attribute("d").unwrap_or_default()),
        "circle" => Some(ellipse((number("r"), number("r")))),
        "ellipse" => Some(ellipse((number("rx"), number("ry")))),
        "rect" => {
            let size = (number("width"), number("height"));
            Some(Rect::from_origin_size(point("x", "y"), size).to_path(1.0))
        }
        "line" => through(vec![point("x1", "y1"), point("x2", "y2")], false),
        "polyline" => through(listed().collect(), false),
        "polygon" => through(listed().collect(), true),
        _ => return None,
    })
}

fn parsed(data: &str) -> Option<BezPath> {
    let element = |segment| match segment {
        SimplePathSegment::MoveTo { x, y } => PathEl::MoveTo((x, y).into()),
        SimplePathSegment::LineTo { x, y } => PathEl::LineTo((x, y).into()),
        SimplePathSegment::Quadratic { x1, y1, x, y } => {
            PathEl::QuadTo((x1, y1).into(), (x, y).into())
        }
        SimplePathSegment::CurveTo { x1, y1, x2, y2, x, y } => {
            PathEl::CurveTo((x1, y1).into(), (x2, y2).into(), (x, y).into())
        }
        SimplePathSegment::ClosePath => PathEl::ClosePath,
    };
    SimplifyingPathParser::from(data).map(|segment| segment.ok().map(element)).collect()
}

/// One stroke of the pen, on a page whose longer side is 1.
struct Run {
    points: Vec<DVec2>,
    is_closed: bool,
}

impl Run {
    fn encloses(&self, other: &Self) -> bool {
        let point = other.points[0];
        let next = self.points.iter().cycle().skip(1);
        let is_passed = |(from, to): &(&DVec2, &DVec2)| {
            (from.y > point.y) != (to.y > point.y)
                && ((**to - **from).perp_dot(point - **from) > 0.0) == (to.y > from.y)
        };
        self.points.iter().zip(next).filter(is_passed).count() % 2 == 1
    }
}

/// Nothing if it lies so far off the page that it would take any number of pieces.
fn flattened(path: &BezPath, transform: DAffine2) -> Vec<Run> {
    const FURTHEST_PAGES: f64 = 100.0;
    let path = kurbo::Affine::new(transform.to_cols_array()) * path;
    let Rect { x0, y0, x1, y1 } = path.control_box();
    let mut runs: Vec<Run> = Vec::new();
    if !path.is_finite() || [x0, y0, x1, y1].iter().any(|edge| edge.abs() > FURTHEST_PAGES) {
        return runs;
    }
    kurbo::flatten(&path, FLATNESS, |element| match (element, runs.last_mut()) {
        (PathEl::MoveTo(to), _) => {
            runs.push(Run { points: vec![dvec2(to.x, to.y)], is_closed: false })
        }
        (PathEl::LineTo(to), Some(run)) => run.points.push(dvec2(to.x, to.y)),
        (PathEl::ClosePath, Some(run)) => run.is_closed = true,
        _ => {}
    });
    runs
}

fn parts(mut runs: Vec<Run>, geometry: Option<Geometry>) -> Vec<Part> {
    let points = |run: &Run| run.points.iter().copied().map(Into::into).collect();
    if geometry == Some(Geometry::Point) {
        let all = runs.iter().flat_map(|run| &run.points).map(|point| [*point; 2]);
        let bounds = all.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        return Vec::from_iter(bounds.map(|[low, high]| Part::Point(low.midpoint(high).into())));
    }
    runs.retain(|run| run.points.len() > 1);
    if geometry != Some(Geometry::Outline) {
        let part = |run: &Run| match run.is_closed {
            true => Part::Outline(points(run), Vec::new()),
            false => Part::Line(points(run)),
        };
        return runs.iter().map(part).collect();
    }
    // A ring inside an odd number of others is a hole.
    let around = |inner: &Run| -> Vec<_> {
        let encloses =
            |outer: &usize| !std::ptr::eq(&runs[*outer], inner) && runs[*outer].encloses(inner);
        (0..runs.len()).filter(encloses).collect()
    };
    let around: Vec<_> = runs.iter().map(around).collect();
    let outline = |outer: usize| {
        let is_its_hole = |inner: &usize| {
            around[*inner].len() == around[outer].len() + 1 && around[*inner].contains(&outer)
        };
        let holes = (0..runs.len()).filter(is_its_hole).map(|hole| runs[hole].points.clone());
        Part::Outline(points(&runs[outer]), holes.collect())
    };
    (0..runs.len()).filter(|index| around[*index].len() % 2 == 0).map(outline).collect()
}
