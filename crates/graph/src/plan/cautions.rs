//! Warnings about nodes that cannot do, where they stand, what they are asked.

use orogen_base::error::Diagnostic;
use orogen_nodes::{Cue, WidestCell};

use super::{Arg, Plan, Schedule, Step, cues};

impl Plan {
    pub(super) fn cautions(&self) -> Vec<Diagnostic> {
        let of_step = |step: &Step| {
            let causes = [self.too_coarse(step), self.burying(step)].into_iter().flatten();
            causes.map(|cause| warning(step, &cause)).collect::<Vec<_>>()
        };
        let outputs = self.outputs.iter().filter_map(|output| output.field.as_ref().ok());
        let mut warnings: Vec<_> = self.steps.iter().flat_map(of_step).collect();
        for unwrapping in outputs.filter_map(|field| self.unwrapping(field)) {
            if !warnings.contains(&unwrapping) {
                warnings.push(unwrapping);
            }
        }
        // A colour goes through a node as three steps.
        warnings.dedup();
        warnings
    }

    fn too_coarse(&self, step: &Step) -> Option<String> {
        let (resolution, widest) = step.kind.cautions.widest_cell.as_ref()?;
        let declared = step.kind.input(resolution.id);
        let samples = f64::from(resolution.of(step));
        // Whoever lowers the resolution has chosen a coarse grid.
        if samples < declared.default.as_number()? {
            return None;
        }
        let WidestCell { metres, asked_by } = widest(step)?;
        let cell = self.world.longer_side() / (samples - 1.0);
        if cell <= metres {
            return None;
        }
        let what = match asked_by {
            Some(input) => format!("its {}", step.kind.input(input).name),
            None => "the forms that it makes".into(),
        };
        let needed = (self.world.longer_side() / metres).ceil() + 1.0;
        let remedy = match needed <= declared.ranges.hard.1 {
            true => format!("raise its {} to {needed}", declared.name),
            false => "no grid is fine enough in a world of this size".into(),
        };
        Some(format!("its cells of {cell:.0} m are too coarse for {what}; {remedy}"))
    }

    fn burying(&self, step: &Step) -> Option<String> {
        if !step.kind.cautions.buries_rivers || !step.is_unmasked() {
            return None;
        }
        let rivers = self.cue(&step.args[0], Cue::Gravel)?.link()?;
        let name = &self[rivers.step].label;
        Some(format!("it fills in the beds that {name:?} has cut; put it before Rivers"))
    }

    /// The last node that gives `field` edges again, after it was made to wrap.
    fn unwrapping(&self, field: &Arg) -> Option<Diagnostic> {
        let mut chain = cues::reworked(&self.steps, field).map(|link| &self[link.step]);
        let has_edges = |step: &&Step| {
            step.kind.preparation.as_ref().is_some_and(|own| own.grid.is_some() || own.is_paged)
        };
        let edged = chain.find(has_edges)?;
        let wrapping = chain.last().filter(|step| step.kind.wraps)?;
        let cause = format!(
            "it does not wrap, so the map's edges no longer match; put it before the Seamless \
             node {:?}",
            wrapping.label
        );
        Some(warning(edged, &cause))
    }

    /// For each node that `fields` read whose water would fall apart at a `spacing` of so many
    /// metres.
    pub fn narrow_water(&self, fields: &[Arg], spacing: f64) -> Vec<Diagnostic> {
        let narrow = |step: &Step| {
            let width = step.kind.cautions.narrowest_water.as_ref()?(step)?;
            let cause = format!(
                "its rivers begin {width:.1} m wide, which is narrower than the {spacing:.1} m \
                 between samples, so their water has gaps; export more samples, widen them, or \
                 use their lines"
            );
            (width < spacing).then(|| warning(step, &cause))
        };
        let steps = Schedule::new(self, fields).into_iter().flat_map(|schedule| schedule.main);
        steps.filter_map(|id| narrow(&self[id])).collect()
    }
}

fn warning(step: &Step, cause: &str) -> Diagnostic {
    let site = step.diagnostic();
    let message = format!("{}{cause}", site.message);
    site.with_message(message)
}
