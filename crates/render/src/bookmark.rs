//! A camera and a sun as an entry of a graph's `views`.

use glam::{DVec2, Vec2};
use orogen_base::values::World;
use orogen_graph::document::Node;
use orogen_nodes::holds::Number;
use orogen_nodes::{BOOKMARK, Key, Stance};

use super::{Camera, Eye, Sun};

impl Camera {
    pub fn of_bookmark(view: &Node, world: &World) -> (Self, Sun) {
        let number = |key: Key<Number>| key.of(view).unwrap_or(0.0) as f32;
        let stance = BOOKMARK.camera.of(view);
        let position = Vec2::new(number(BOOKMARK.x), number(BOOKMARK.y)) - world.corner().as_vec2();
        let eye = Eye {
            height: number(BOOKMARK.eye_height),
            field_of_view: number(BOOKMARK.field_of_view),
            flies: stance == Stance::Fly,
        };
        let eye = matches!(stance, Stance::Walk | Stance::Fly).then_some(eye);
        let camera = Self {
            target: (position / DVec2::from(world.size).as_vec2()).clamp(Vec2::ZERO, Vec2::ONE),
            bearing: number(BOOKMARK.bearing),
            pitch: number(BOOKMARK.pitch).max(if eye.is_some() { -89.0 } else { 1.0 }),
            zoom: number(BOOKMARK.zoom),
            is_map: stance == Stance::Map,
            eye,
            ..Self::default()
        };
        (
            camera,
            Sun { bearing: number(BOOKMARK.sun_bearing), elevation: number(BOOKMARK.sun_height) },
        )
    }

    pub fn stance(&self) -> Stance {
        match self.on_foot() {
            Some(eye) if eye.flies => Stance::Fly,
            Some(_) => Stance::Walk,
            None if self.is_map => Stance::Map,
            None => Stance::Orbit,
        }
    }

    pub fn bookmark(&self, world: &World, sun: Sun) -> Node {
        use orogen_base::values::{Choice, Value};
        let mut view = Node::new(&BOOKMARK.kind);
        let position = self.target * DVec2::from(world.size).as_vec2() + world.corner().as_vec2();
        view.values
            .insert(view.name_of(BOOKMARK.camera).into(), Value::Choice(self.stance().name()));
        let mut numbers = vec![
            (BOOKMARK.x, position.x),
            (BOOKMARK.y, position.y),
            (BOOKMARK.bearing, self.bearing),
            (BOOKMARK.pitch, self.pitch),
        ];
        numbers.extend([(BOOKMARK.sun_bearing, sun.bearing), (BOOKMARK.sun_height, sun.elevation)]);
        match self.on_foot() {
            Some(eye) => numbers.extend([
                (BOOKMARK.eye_height, eye.height),
                (BOOKMARK.field_of_view, eye.field_of_view),
            ]),
            None => numbers.push((BOOKMARK.zoom, self.zoom)),
        }
        for (key, number) in numbers {
            let input = BOOKMARK.kind.input(key.id);
            let value = Value::Number(input.clamp((f64::from(number) * 10.0).round() / 10.0));
            view.values.extend((value != input.default).then(|| (input.name.clone(), value)));
        }
        view
    }
}
