//! A knob's value where it is read, and the settings that make up its face.

use eframe::egui::{Button, RichText, TextEdit, Ui};
use orogen_base::values::{ANY, Value};
use orogen_graph::document::{Node, value_text};
use orogen_kinds::PARAMETER;
use orogen_nodes::{Input, InputId, InputType};

use super::widgets::{Change, KnobState, input_row, row_label, row_with_knob, text_field};
use crate::edits::prelude::*;
use crate::session::Session;
use crate::theme;

fn set_default(session: &mut Session, knob: &str, value: Value) {
    session.edit(|graph| {
        graph.set_value(knob, &PARAMETER.kind.input(PARAMETER.default.id).name, value)
    });
}

/// In an open preset, that is the value of the node that was opened. Returns a change that is left
/// to the caller.
pub fn value_row(
    ui: &mut Ui,
    session: &mut Session,
    (knob, input): (&str, &Input),
    state: KnobState,
) -> Option<Change> {
    let Some(given) = session.given(knob).map(|own| own.cloned()) else {
        return match row_with_knob(ui, input, Some(&input.default), state) {
            Some(Change::Set(value)) => {
                set_default(session, knob, value);
                None
            }
            other => other,
        };
    };
    match row_with_knob(ui, input, given.as_ref(), state) {
        Some(Change::Set(value)) => session.give(knob, Some(value)),
        Some(Change::Reset) => session.give(knob, None),
        Some(other) => return Some(other),
        None => {}
    }
    let own = given.filter(|own| own.as_wire().is_none() && *own != input.default)?;
    ui.horizontal(|ui| {
        let usual = value_text(&input.default) + input.unit.suffix();
        ui.label(
            RichText::new(format!("For this use. The default is {usual}."))
                .small()
                .color(theme::FAINT_TEXT),
        );
        let button = ui.add(Button::new(RichText::new("Make Default").small()).small());
        if button
            .on_hover_text("Changes the preset, and so every use that sets no value.")
            .clicked()
        {
            set_default(session, knob, own);
            session.give(knob, None);
        }
    });
    None
}

/// Those that an Input node of its type has.
pub fn settings(ui: &mut Ui, name: &str, session: &mut Session) {
    let Some(node) = session.graph().nodes.get(name).cloned() else { return };
    let knob = session.plan.knob(session.graph(), name);
    let declared = |id: InputId| PARAMETER.kind.input(id).clone();
    let label = if session.given(name).is_some() { "default for all" } else { "default" };
    let mut default = Input { name: declared(PARAMETER.default.id).name, ..knob.clone() };
    default.guidance.label = Some(label.into());
    // It is what a slider's own range is judged by, so it may lie outside that.
    default.ranges.hard = ANY;

    let mut rows = vec![declared(PARAMETER.label.id), declared(PARAMETER.group.id), default];
    if matches!(knob.ty, InputType::Number | InputType::Count) {
        let (least, most) = knob.ranges.slider;
        let end = |id| {
            let mut input = Input { unit: knob.unit, ..declared(id) };
            input.ranges.slider = (least - (most - least), most + (most - least));
            input
        };
        let [from, to] = PARAMETER.slider;
        rows.extend([from.id, to.id, PARAMETER.min.id, PARAMETER.max.id].map(end));
        rows.extend([PARAMETER.unit.id, PARAMETER.meaning.id].map(declared));
    }
    rows.push(declared(PARAMETER.help.id));
    for input in rows {
        let set = node.values.get(&input.name);
        // A choice's default may be written as a number.
        let shown =
            set.filter(|own| own.as_wire().is_some() || !matches!(input.ty, InputType::Word));
        let shown = shown.or(set.map(|_| &input.default));
        match ui.push_id(&input.name, |ui| input_row(ui, &input, shown)).inner {
            Some(Change::Set(value)) => {
                _ = session.edit(|graph| graph.set_value(name, &input.name, value))
            }
            Some(Change::Reset) => {
                _ = session.edit(|graph| graph.reset_knob_setting(name, &input.name))
            }
            _ => {}
        }
    }
    if knob.ty == InputType::Word {
        options(ui, (name, &node), session);
    }
}

fn options(ui: &mut Ui, (name, node): (&str, &Node), session: &mut Session) {
    let text = PARAMETER.options.of(node).join("\n").replace('_', " ");
    let typed = ui.horizontal_top(|ui| {
        row_label(ui, "options", true).on_hover_text("One to a line. As a number, the first is 0.");
        text_field(ui, ui.id().with("options"), &text, |text| {
            TextEdit::multiline(text).desired_rows(3)
        })
    });
    if let Some(typed) = typed.inner {
        session.edit(|graph| graph.set_options(name, &typed));
    }
}
