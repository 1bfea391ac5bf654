//! One value in a design that is scaled.

use std::sync::Arc;

use glam::DVec2;
use orogen_base::values::{
    Brush, Invalid, Setting, Shape, Stroke, StrokePoint, Tip, Value, Waypoint,
};
use orogen_nodes::{DRY, Input, InputType};

/// Without the tail of digits that a division leaves.
pub fn tidy(number: f64) -> f64 {
    format!("{number:.7e}").parse().unwrap_or(number)
}

/// What places are multiplied by, and what this input's own numbers are.
#[derive(Clone, Copy)]
pub struct Factors {
    pub across: f64,
    pub own: f64,
}

impl Factors {
    fn place(self, place: DVec2) -> DVec2 {
        (place * self.across).map(tidy)
    }

    fn length(self, metres: f64) -> f64 {
        tidy(metres * self.across)
    }

    /// It may be out of the input's range.
    pub fn value(self, input: &Input, value: &Value) -> Result<Value, Invalid> {
        Ok(match value {
            _ if input.is_on_its_file => value.clone(),
            Value::Number(number) => {
                let is_a_word = *number == DRY || input.guidance.is_sentinel(*number);
                Value::Number(if is_a_word || self.own == 1.0 {
                    *number
                } else {
                    tidy(number * self.own)
                })
            }
            Value::Numbers(heights) => {
                Value::Numbers(heights.iter().map(|own| tidy(own * self.own)).collect())
            }
            Value::Points(_) | Value::Waypoints(_) if input.ty != InputType::Curve => {
                let point = |own: Waypoint| Waypoint {
                    position: self.place(own.position.into()).into(),
                    height: own.height.map(|own| self.length(own)),
                    ..own
                };
                Value::of_waypoints(value.waypoints().into_iter().map(point).collect())
            }
            Value::Strokes(strokes) => {
                let strokes = strokes.iter().map(|own| self.stroke(own).map(Arc::new));
                Value::Strokes(strokes.collect::<Result<Vec<_>, _>>()?.into())
            }
            Value::Shapes(shapes) => {
                Value::Shapes(Arc::new(shapes.iter().map(|own| self.shape(own).into()).collect()))
            }
            other => other.clone(),
        })
    }

    fn stroke(self, stroke: &Stroke) -> Result<Stroke, Invalid> {
        let old = *stroke.tip();
        let mut tip = Tip { inner: self.length(old.inner), outer: self.length(old.outer), ..old };
        if old.brush.lays_a_pattern() {
            tip.scale = self.length(old.scale);
        }
        if old.brush.lays_a_pattern() || matches!(old.brush, Brush::Pull | Brush::Push) {
            tip.height = tidy(old.height * self.own);
        }
        let point = |own: &StrokePoint| StrokePoint { position: self.place(own.position), ..*own };
        Stroke::new(tip, stroke.points().iter().map(point).collect())
    }

    /// Rivers and roads keep their width.
    fn shape(self, shape: &Shape) -> Shape {
        let mut scaled = shape.moved(|own| self.place(own));
        for height in scaled.points.iter_mut().filter_map(|own| own.height.as_mut()) {
            *height = self.length(*height);
        }
        for (setting, number) in &mut scaled.settings {
            if matches!(setting, Setting::Height | Setting::Drop | Setting::Depth) {
                *number = self.length(*number).clamp(setting.range().0, setting.range().1);
            }
        }
        scaled
    }
}
