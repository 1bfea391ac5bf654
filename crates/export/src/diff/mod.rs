//! What an edit did to the land: comparing the terrains of two graphs, where both have a map.

mod builds;
mod fields;
mod lines;
mod picture;
mod points;
mod summary;

use glam::DVec2;
use orogen_base::error::Result;
use orogen_base::grid::Grid;
use orogen_base::progress::Progress;
use orogen_base::values::Signal;
use orogen_graph::document::Graph;
use orogen_graph::plan::{Arg, Assets, Plan, Source};
use orogen_runtime::evaluate::{Area, Evaluator};
use serde::Serialize;

use self::builds::TouchedBuild;
use self::fields::{FieldChange, Sampling};
use self::lines::LineChange;
use self::points::PointChange;

/// Lengths are in metres, and places in the graphs' own. `docs/locks.md` describes it as JSON.
#[derive(Default, Serialize)]
pub struct Difference {
    pub differs: bool,
    /// The old and the new map, each as its corner and its size.
    maps: [[f64; 4]; 2],
    sea_levels: [Option<f64>; 2],
    /// Between the samples that were compared.
    spacing: f64,
    /// Those of numbers, colours and materials that differ.
    outputs: Vec<FieldChange>,
    added_outputs: Vec<String>,
    removed_outputs: Vec<String>,
    lines: Vec<LineChange>,
    points: Vec<PointChange>,
    builds: Vec<TouchedBuild>,
    #[serde(skip)]
    map: Option<ChangeMap>,
}

/// The samples that a picture is drawn from.
struct ChangeMap {
    sampling: Sampling,
    /// The new terrain, and how far it is above the old one.
    ground: Grid,
    rise: Grid,
    /// 1 where some other output differs.
    others: Grid,
    locks: Vec<Vec<DVec2>>,
}

/// The least change of a mask, a colour or a weight that a picture shows.
const NOTICED_CHANGE: f32 = 0.05;

/// An output as the old plan and the new one give it.
type Pair = [Arg; 2];

struct Comparer<'a> {
    evaluator: &'a Evaluator,
    plans: [&'a Plan; 2],
    /// In the graphs' metres.
    common: Area,
    progress: &'a Progress,
}

impl Comparer<'_> {
    fn is_same(&self, [old, new]: &Pair) -> bool {
        self.plans[0].digest(old) == self.plans[1].digest(new)
    }
}

/// `side` is the samples to compare along the longer side.
pub fn compare(
    evaluator: &Evaluator,
    [old, new]: [&Graph; 2],
    side: u32,
    progress: &Progress,
) -> Result<Difference> {
    let mut assets = Assets::default();
    let plans = [old, new].map(|graph| Plan::new(graph, &mut assets));
    plans.iter().try_for_each(Plan::require_every_output)?;
    let worlds = [old.world, new.world];
    let [before, after] =
        worlds.map(|own| Area { low: own.corner(), high: own.corner() + DVec2::from(own.size) });
    let comparer =
        Comparer { evaluator, plans: plans.each_ref(), common: before.within(after), progress };
    let sampling = Sampling::new(comparer.common, side);
    let mut found = Difference {
        maps: worlds.map(|own| [own.corner().x, own.corner().y, own.size[0], own.size[1]]),
        sea_levels: worlds.map(|own| own.sea_level),
        spacing: sampling.cell().max_element(),
        ..Difference::default()
    };
    let field = |plan: &Plan, name: &str| plan.field(&Source::Output(name.into())).ok();
    let pair = |name: &str| {
        let own = [field(&plans[0], name)?, field(&plans[1], name)?];
        (plans[0].signal(&own[0]) == plans[1].signal(&own[1])).then_some(own)
    };
    let unpaired = |plan: &Plan| {
        plan.output_names().filter(|own| pair(own).is_none()).map(str::to_owned).collect()
    };
    (found.removed_outputs, found.added_outputs) = (unpaired(&plans[0]), unpaired(&plans[1]));

    let nothing = Grid::filled(sampling.size(), 0.0);
    let locks = [old, new].into_iter().flat_map(|graph| graph.locks.values());
    let locks = locks.filter(|own| !own.is_unlocked).map(|own| own.zone.corners().to_vec());
    let mut map = ChangeMap {
        sampling,
        ground: nothing.clone(),
        rise: nothing.clone(),
        others: nothing,
        locks: locks.collect(),
    };
    let overlap = comparer.common.low.cmplt(comparer.common.high).all();
    let terrain = plans[1].output_name(&Source::Main);
    let mut changes = Vec::new();
    for (name, pair) in
        plans[1].output_names().filter(|_| overlap).filter_map(|own| Some((own, pair(own)?)))
    {
        let (is_terrain, signal) = (Some(name) == terrain, plans[1].signal(&pair[1]));
        let mut changed = Grid::filled(sampling.size(), 0.0);
        match signal {
            Signal::Points if !comparer.is_same(&pair) => {
                found.points.extend(comparer.points(name, &pair, sampling, &mut changed)?)
            }
            Signal::Number | Signal::Color | Signal::Layers
                if is_terrain || !comparer.is_same(&pair) =>
            {
                let (gaps, values) = comparer.gaps(&pair, sampling)?;
                found.outputs.extend(FieldChange::of(name, &plans[1], &gaps, sampling));
                changed = gaps.map(|gap| f32::from(gap != 0.0));
                match is_terrain {
                    true => (map.ground, map.rise) = (values, gaps),
                    false => {
                        map.others = map
                            .others
                            .zip(&gaps, |own, gap| own.max(f32::from(gap.abs() > NOTICED_CHANGE)))
                    }
                }
            }
            _ => {}
        }
        if (is_terrain || signal == Signal::Lines) && !comparer.is_same(&pair) {
            let fresh = comparer.lines(&pair)?.into_iter().filter(|own| !found.lines.contains(own));
            found.lines.extend(Vec::from_iter(fresh));
        }
        changes.push((pair[1].clone(), changed));
    }
    found.differs = found.maps[0] != found.maps[1]
        || found.sea_levels[0] != found.sea_levels[1]
        || found.outputs.len() + found.lines.len() + found.points.len() > 0
        || found.added_outputs.len() + found.removed_outputs.len() > 0;
    if found.differs {
        found.builds = comparer.touched_builds(new, &changes, sampling)?;
    }
    Ok(Difference { map: Some(map), ..found })
}
