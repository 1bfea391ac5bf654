//! Which of a plan's fields make up a picture.

use orogen_base::error::Result;
use orogen_base::values::{Signal, Value};
use orogen_graph::plan::{Arg, Plan, Source};
use orogen_kinds::LAYERS;
use orogen_nodes::{Cue, Role};

#[derive(Clone, Debug, PartialEq)]
pub struct PreviewTarget {
    pub height: Arg,
    /// Shown as a tint.
    pub mask: Option<Arg>,
    /// Depth of lakes and rivers.
    pub water: Option<Arg>,
    /// The height of their surface. Where both are given, the higher water shows.
    pub water_level: Option<Arg>,
    pub color: Option<Arg>,
    /// They give the ground its grain.
    pub layers: Option<Arg>,
    /// A mask of the rivers, in a world whose map has cells wider than they are.
    rivers: Option<Arg>,
    /// The one material of those to show.
    pub solo: Option<usize>,
    /// What the nodes upstream know of the ground, for the default look: one for each of a Layers
    /// node's marks.
    marks: Vec<Option<Arg>>,
    pub points: Vec<Arg>,
}

impl PreviewTarget {
    /// The graph's terrain with its colour, its water and its points. If one of those is faulty,
    /// the rest still shows.
    pub fn whole(plan: &Plan) -> Result<Self> {
        let output = |role: Role| {
            plan.field(&plan.output_for(role)?)
                .ok()
                .filter(|field| plan.signal(field) == role.signal())
        };
        let main = plan.field(&Source::Main)?;
        let bare = if plan.signal(&main) == Signal::Number {
            Self::of_ground(plan, main)
        } else {
            Self::flat().draped(plan, main)
        };
        let layers = output(Role::Layers).filter(|layers| layers.fixed().is_none());
        let bare = layers.into_iter().fold(bare, |bare, layers| bare.draped(plan, layers));
        Ok(Self {
            color: output(Role::Color).or(bare.color),
            water: output(Role::Water).or(bare.water),
            water_level: output(Role::WaterLevel).or(bare.water_level),
            points: plan.point_outputs().map(|(_, field)| field.clone()).collect(),
            ..bare
        })
    }

    /// One field as it is best seen: a height on its own, and anything else over the terrain.
    pub fn of(plan: &Plan, source: &Source) -> Result<Self> {
        let field = plan.field(source)?;
        let whole = Self::whole(plan).unwrap_or_else(|_| Self::flat());
        let on = |ground: Option<Arg>| match ground {
            Some(ground) if ground != whole.height => Self::of_ground(plan, ground),
            _ => whole.clone(),
        };
        Ok(match (plan.role(source), plan.signal(&field)) {
            _ if field == whole.height => whole,
            (Role::Height, Signal::Number) => Self::of_ground(plan, field),
            (role @ (Role::Water | Role::WaterLevel), Signal::Number) => {
                let ground = ground_under(plan, &field, role);
                let land = ground.map_or(whole, |ground| Self::of_ground(plan, ground));
                match role {
                    Role::Water => Self { water: Some(field), water_level: None, ..land },
                    _ => Self { water_level: Some(field), ..land },
                }
            }
            (_, Signal::Layers) => {
                // A blend of stacks lies on the ground of its first.
                let first = |own: &Arg| own.link().map(|link| plan[link.step].args[0].clone());
                let mut chain = std::iter::successors(first(&field), first);
                on(chain.find(|own| plan.signal(own) == Signal::Number)).draped(plan, field)
            }
            _ => whole.draped(plan, field),
        })
    }

    pub fn flat() -> Self {
        Self::bare(Arg::Fixed(Value::Number(0.0)))
    }

    /// With the water of the node that it comes from, and its marks.
    fn of_ground(plan: &Plan, height: Arg) -> Self {
        let own = |role| plan.sibling(&height, role);
        let water_level = own(Role::WaterLevel).or(plan.cue(&height, Cue::Water));
        let marks = LAYERS
            .kind
            .inputs
            .iter()
            .filter(|input| input.bundle.is_some())
            .map(|input| plan.cue(&height, input.cue?))
            .collect();
        Self {
            water: own(Role::Water).filter(|_| own(Role::WaterLevel).is_none()),
            water_level,
            rivers: plan.cue(&height, Cue::Rivers).filter(|_| plan.world.has_coarse_levels()),
            marks,
            ..Self::bare(height)
        }
    }

    fn bare(height: Arg) -> Self {
        Self {
            height,
            mask: None,
            water: None,
            water_level: None,
            color: None,
            layers: None,
            rivers: None,
            solo: None,
            marks: Vec::new(),
            points: Vec::new(),
        }
    }

    pub fn draped(mut self, plan: &Plan, field: Arg) -> Self {
        match (plan.signal(&field), field.link()) {
            (Signal::Color, _) => self.color = Some(field),
            (Signal::Shapes, _) => {}
            (Signal::Number | Signal::Lines, _) => self.mask = Some(field),
            (Signal::Layers, _) if field.fixed().is_none() => {
                (self.color, self.layers) = (plan.sibling(&field, Role::Color), Some(field))
            }
            // They may be part of a set that shows already.
            (Signal::Points, Some(_))
                if !self.points.iter().any(|shown| plan.includes_points(shown, &field)) =>
            {
                self.points.push(field)
            }
            _ => {}
        }
        self
    }

    /// In the order of `Channels` in `surface.wgsl`.
    pub fn parts(&self) -> impl Iterator<Item = Option<&Arg>> {
        let own =
            [&self.mask, &self.water, &self.water_level, &self.color, &self.layers, &self.rivers];
        let marks = self.marks.iter().filter(|_| self.layers.is_none());
        std::iter::once(Some(&self.height)).chain(own.into_iter().chain(marks).map(Option::as_ref))
    }

    pub fn fields(&self) -> Vec<Arg> {
        self.parts().flatten().cloned().collect()
    }

    /// The fields for a small map, and whether the first is a height.
    pub fn sketched(self) -> (Vec<Arg>, bool) {
        match self.mask {
            Some(mask) => (vec![mask], false),
            None => (std::iter::once(self.height).chain(self.color).collect(), true),
        }
    }

    /// Those that give the land and its water their shape.
    pub(super) fn ground(&self) -> Vec<Arg> {
        std::iter::once(&self.height).chain(&self.water).chain(&self.water_level).cloned().collect()
    }

    /// The first channel of each part; 0 for one that is absent.
    pub(super) fn channels(&self, plan: &Plan) -> [u32; 16] {
        let mut channels = [0; 16];
        let mut next = 0;
        for (channel, field) in channels.iter_mut().zip(self.parts()) {
            if let Some(field) = field {
                *channel = next;
                next += plan.channels(std::slice::from_ref(field)) as u32;
            }
        }
        channels
    }
}

/// If `water` comes straight from the node that makes it: the ground as that node leaves it.
fn ground_under(plan: &Plan, water: &Arg, role: Role) -> Option<Arg> {
    plan.sibling(water, role)?;
    plan.sibling(water, Role::Height).or_else(|| plan[water.link()?.step].args.first().cloned())
}
