//! Which of a plan's fields make up a picture.

use crate::error::Result;
use crate::nodes::Role;
use crate::plan::{Arg, Link, Plan, Source};
use crate::values::{Signal, Value};

#[derive(Clone, Debug, PartialEq)]
pub struct Subject {
    pub height: Arg,
    pub color: Option<Arg>,
    /// Depth of lakes and rivers.
    pub water: Option<Arg>,
    /// The height of their surface. Where both are given, the higher water shows.
    pub water_level: Option<Arg>,
    /// Shown as a tint.
    pub mask: Option<Arg>,
}

impl Subject {
    /// The graph's terrain with its colour and water. If one of those is faulty, the rest still shows.
    pub fn whole(plan: &Plan) -> Result<Self> {
        let output =
            |role: Role| plan.field(&plan.output_for(role)?).ok().filter(|field| plan.signal(field) == role.signal());
        let main = plan.field(&Source::Main)?;
        let bare = if plan.signal(&main) == Signal::Color {
            Self::flat().draped(plan, main)
        } else {
            Self::with_own_water(plan, main)
        };
        Ok(Self {
            color: output(Role::Color).or(bare.color),
            water: output(Role::Water).or(bare.water),
            water_level: output(Role::WaterLevel).or(bare.water_level),
            ..bare
        })
    }

    /// One field as it is best seen: a height on its own, and a mask or a colour over the terrain.
    pub fn of(plan: &Plan, source: &Source) -> Result<Self> {
        let field = plan.field(source)?;
        let whole = Self::whole(plan).unwrap_or_else(|_| Self::flat());
        Ok(match (plan.role(source), plan.signal(&field)) {
            _ if field == whole.height => whole,
            (Role::Height, Signal::Number) => Self::with_own_water(plan, field),
            (Role::Water, Signal::Number) => {
                let ground = field.link().and_then(|link| ground_under(plan, link)).map_or(whole, Self::bare);
                Self { water: Some(field), ..ground }
            }
            (Role::WaterLevel, Signal::Number) => {
                let ground = field.link().and_then(|link| plan.sibling(link, Role::Height)).map_or(whole, Self::bare);
                Self { water_level: Some(field), ..ground }
            }
            _ => whole.draped(plan, field),
        })
    }

    pub fn flat() -> Self {
        Self::bare(Arg::Fixed(Value::Number(0.0)))
    }

    fn with_own_water(plan: &Plan, height: Arg) -> Self {
        let own = |role| height.link().and_then(|link| plan.sibling(link, role));
        let water_level = own(Role::WaterLevel);
        Self { water: own(Role::Water).filter(|_| water_level.is_none()), water_level, ..Self::bare(height) }
    }

    fn bare(height: Arg) -> Self {
        Self { height, color: None, water: None, water_level: None, mask: None }
    }

    pub fn draped(self, plan: &Plan, field: Arg) -> Self {
        match plan.signal(&field) {
            Signal::Color => Self { color: Some(field), ..self },
            Signal::Number => Self { mask: Some(field), ..self },
        }
    }

    pub fn fields(&self) -> Vec<Arg> {
        [Some(&self.height), self.mask.as_ref(), self.water.as_ref(), self.water_level.as_ref(), self.color.as_ref()]
            .into_iter()
            .flatten()
            .cloned()
            .collect()
    }

    /// The first channel of the mask, the depth and the level of the water, and the colour; 0 for one that is absent.
    pub(super) fn channels(&self) -> [u32; 4] {
        let mut next = 1..;
        [&self.mask, &self.water, &self.water_level, &self.color]
            .map(|part| part.as_ref().and_then(|_| next.next()).unwrap_or(0))
    }
}

/// If `water` comes straight from the node that makes it: the ground as that node leaves it.
fn ground_under(plan: &Plan, water: Link) -> Option<Arg> {
    plan.sibling(water, Role::Water)?;
    plan.sibling(water, Role::Height).or_else(|| plan[water.step].args.first().cloned())
}
