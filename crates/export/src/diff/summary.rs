//! A difference in words, and as JSON.

use orogen_base::error::{Error, Result};

use super::Difference;
use super::builds::TouchedBuild;
use super::fields::FieldChange;
use super::lines::{Fate, LineChange};
use super::points::PointChange;

/// Of each kind of line, and of a build's tiles.
const MOST_NAMED: [usize; 2] = [4, 16];

impl Difference {
    pub fn to_json(&self) -> Result<String> {
        serde_json::to_string_pretty(self).map_err(Error::internal)
    }

    /// A line for each thing that differs.
    pub fn summary(&self) -> Vec<String> {
        if !self.differs {
            return vec![format!(
                "The terrains are the same, at {:.1} m between samples.",
                self.spacing
            )];
        }
        let mut lines = Vec::new();
        let [old, new] =
            self.maps.map(|[x, y, width, length]| format!("{width} × {length} m from ({x}, {y})"));
        lines.extend(
            (old != new)
                .then(|| format!("The map was {old}, and is {new}. What both have is compared.")),
        );
        let [old, new] =
            self.sea_levels.map(|own| own.map_or("none".into(), |own| format!("{own} m")));
        lines.extend((old != new).then(|| format!("The sea level was {old}, and is {new}.")));
        lines.extend(
            self.removed_outputs.iter().map(|name| format!("{name}: this output is gone.")),
        );
        lines.extend(self.added_outputs.iter().map(|name| format!("{name}: this output is new.")));
        let whole = self
            .map
            .as_ref()
            .map_or(1.0, |own| (own.sampling.area.high - own.sampling.area.low).element_product());
        lines.extend(self.outputs.iter().map(|own| own.in_words(whole)));
        for (kind, noun) in [("river", "Rivers"), ("path", "Roads")] {
            let own = Vec::from_iter(self.lines.iter().filter(|line| line.kind == kind));
            let [moved, added, removed] = [Fate::Moved, Fate::Added, Fate::Removed]
                .map(|fate| own.iter().filter(|line| line.change == fate).count());
            lines.extend(
                (!own.is_empty())
                    .then(|| format!("{noun}: {moved} moved, {added} came and {removed} went.")),
            );
            lines.extend(own.iter().take(MOST_NAMED[0]).map(|line| line.in_words()));
        }
        lines.extend(self.points.iter().map(|PointChange { name, added, removed, changed, kept }| {
            format!("{name}: {added} points came, {removed} went, {changed} changed and {kept} are as they were.")
        }));
        if self.outputs.is_empty() && self.lines.is_empty() && self.points.is_empty() {
            lines.push("All else is the same.".into());
        }
        lines.extend(self.builds.iter().map(TouchedBuild::in_words));
        lines
    }
}

fn area(square_metres: f64) -> String {
    if square_metres < 1e5 {
        format!("{square_metres:.0} m²")
    } else {
        format!("{:.2} km²", square_metres / 1e6)
    }
}

impl FieldChange {
    /// `whole` is the square metres that were compared.
    fn in_words(&self, whole: f64) -> String {
        let Self { name, largest_change, largest_at: [x, y], .. } = self;
        let (noticed, percent) =
            (area(self.area_over_a_hundredth), 100.0 * self.area_over_a_hundredth / whole);
        let (amount, unit) = match self.is_length {
            true => {
                (format!("moved by over 1 cm, and {} by over 1 m", area(self.area_over_one)), " m")
            }
            false => ("changed by over 0.01".into(), ""),
        };
        let digits = if largest_change.abs() < 0.01 { 6 } else { 2 };
        format!(
            "{name}: {noticed} ({percent:.1}%) {amount}. The most is {largest_change:+.digits$}{unit}, at ({x:.0}, {y:.0})."
        )
    }
}

impl LineChange {
    fn in_words(&self) -> String {
        let Self { from: [x, y], to: [to_x, to_y], length, .. } = self;
        let fate = match (self.change, self.distance.zip(self.at)) {
            (Fate::Removed, _) => "is gone".into(),
            (_, Some((metres, [x, y]))) => {
                format!("moved by up to {metres:.1} m, at ({x:.0}, {y:.0})")
            }
            _ => "is new".into(),
        };
        format!("  {length:.0} m from ({x:.0}, {y:.0}) to ({to_x:.0}, {to_y:.0}) {fate}.")
    }
}

impl TouchedBuild {
    fn in_words(&self) -> String {
        let Self { name, tiles, touched } = self;
        let named = touched.iter().take(MOST_NAMED[1]).map(|[x, y]| format!("x{x}_y{y}"));
        let more = (touched.len() > MOST_NAMED[1]).then(|| "…".into());
        match (touched.len(), tiles) {
            (0, _) => format!("The build {name:?} is untouched."),
            (count, tiles) if count == *tiles => format!("All of the build {name:?} is touched."),
            (count, tiles) => format!(
                "{count} of the {tiles} tiles of the build {name:?} are touched: {}.",
                Vec::from_iter(named.chain(more)).join(", ")
            ),
        }
    }
}
