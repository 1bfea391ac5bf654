//! Reads the world: its size, its margins and its place on the Earth.

use orogen_base::error::Cause;
use orogen_base::values::{
    ANY, Crs, FOOT, Georeference, GroundUnit, SURVEY_FOOT, Value, World, check_range,
};
use orogen_nodes::Input;

use super::Parser;
use crate::document::syntax::Syntax;
use crate::document::{parse_value, validate};

/// The georeference's come last.
pub const WORLD_SETTINGS: [&str; 11] = [
    "size",
    "seed",
    "sea_level",
    "west",
    "north",
    "east",
    "south",
    "crs",
    "origin",
    "extent",
    "height_unit",
];

impl<'a> Parser<'a> {
    pub(super) fn world(&mut self, syntax: Syntax<'a>, version: u32) {
        let (geographic, plain): (Vec<_>, Vec<_>) = self
            .fields(syntax, "world setting", &WORLD_SETTINGS, &[])
            .into_iter()
            .partition(|(name, _)| WORLD_SETTINGS[7..].contains(name));
        // A margin is added to the size, wherever that stands.
        let (margins, plain): (Vec<_>, Vec<_>) =
            plain.into_iter().partition(|(name, _)| World::SIDES.contains(name));
        for (name, value) in plain {
            if let Some(world) = self.accept(value, with_setting(self.graph.world, name, value)) {
                self.graph.world = world;
            }
        }
        let mut found = Georeference::local(self.graph.world.size);
        let mut extended = self.graph.world;
        for (name, value) in margins {
            let metres = self
                .accept(value, value.number().ok_or(format!("the world's {name} takes metres")));
            let side = World::SIDES.iter().position(|side| *side == name).unwrap_or_default();
            let mut all = extended.margins;
            all[side] = metres.unwrap_or(0.0);
            extended = self.graph.world.with_margins(all);
        }
        if self.accept(syntax, validate::world(&extended)).is_some() {
            self.graph.world = extended;
        }
        for (name, value) in &geographic {
            self.accept(*value, set_georeference(&mut found, name, *value));
        }
        let has = |wanted| geographic.iter().any(|(name, _)| *name == wanted);
        let unit = match &found.crs {
            Some(crs) if version <= 2 => crs.version_2_units().0,
            _ => found.ground_unit(),
        };
        if !geographic.is_empty() && !has("origin") {
            self.fail_at(syntax, "a world with a crs, an extent or a height_unit needs an origin");
        } else if unit != GroundUnit::Metres(1.0) && !has("extent") {
            self.fail_at(
                syntax,
                "that crs is not in metres, so the world needs an extent in its units",
            );
        }
        self.graph.georeference = (!geographic.is_empty()).then_some(found);
    }
}

fn with_setting(mut world: World, name: &str, value: Syntax) -> Result<World, Cause> {
    let number = || value.number().ok_or(format!("the world's {name} takes a number"));
    match name {
        "size" => {
            let size = value.number().map(|side| [side; 2]).or_else(|| parse_value::pair(value));
            world.size = size.ok_or("the world's size takes metres, as 8000 or (8000, 4000)")?;
        }
        "seed" => {
            Input::seed().build().check(&Value::Number(number()?))?;
            world.seed = number()? as u32;
        }
        _ => world.sea_level = Some(number()?),
    }
    validate::world(&world)?;
    Ok(world)
}

fn set_georeference(
    georeference: &mut Georeference,
    name: &str,
    value: Syntax,
) -> Result<(), Cause> {
    if name == "crs" {
        georeference.crs = Some(
            value
                .string()
                .and_then(|text| Crs::parse(&text))
                .ok_or("the world's crs takes a code, as in \"EPSG:32611\", or well-known text")?,
        );
        return Ok(());
    }
    if name == "height_unit" {
        let unit = value.number().filter(|metres| [1.0, FOOT, SURVEY_FOOT].contains(metres));
        georeference.own_height_unit =
            Some(unit.ok_or(format!("the world's height_unit is 1, {FOOT} or {SURVEY_FOOT}"))?);
        return Ok(());
    }
    let pair = parse_value::pair(value).ok_or(format!(
        "the world's {name} takes two numbers, east and north, as in (400000, 3800000)"
    ))?;
    let (own, range) = if name == "origin" {
        (&mut georeference.origin, ANY)
    } else {
        (&mut georeference.extent, (1e-12, ANY.1))
    };
    pair.iter()
        .try_for_each(|number| check_range(&format!("the world's {name}"), *number, range))?;
    *own = pair.into();
    Ok(())
}
