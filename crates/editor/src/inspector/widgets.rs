//! One widget for each type of input. Everything about it comes from the input's declaration.

use std::hash::{BuildHasher, RandomState};

use eframe::egui;
use eframe::egui::{
    Align, ComboBox, Id, Key, Layout, Response, RichText, Slider, SliderClamping, TextEdit, Ui,
    vec2,
};
use orogen_base::values::Value;
use orogen_nodes::{Input, InputType, Ranges};

use super::fields::{color_box, number_box, settled};
use super::lists;
use crate::theme;

const LABEL_WIDTH: f32 = 98.0;
const NUMBER_WIDTH: f32 = 66.0;
const BUTTON_WIDTH: f32 = 20.0;

pub enum Change {
    Set(Value),
    Reset,
    /// Choose a file for it.
    Browse,
    /// Make it a knob, or no longer one.
    Knob,
}

/// A label, the widget and a reset button. `value` is `None` while the input has its default.
pub fn input_row(ui: &mut Ui, input: &Input, value: Option<&Value>) -> Option<Change> {
    row_with_knob(ui, input, value, KnobState::Never)
}

#[derive(Clone, Copy, PartialEq)]
pub enum KnobState<'a> {
    /// There is no room for the button either.
    Never,
    Unable,
    Off,
    /// The value is that of this Input node.
    On(&'a str),
}

pub fn row_with_knob(
    ui: &mut Ui,
    input: &Input,
    value: Option<&Value>,
    knob: KnobState,
) -> Option<Change> {
    let shown = value.unwrap_or(&input.default);
    let in_row = ui.horizontal(|ui| {
        let title = input.label();
        let help = if input.guidance.label.is_some() {
            format!("{}\nIn the file: {}", input.help, input.name)
        } else {
            input.help.clone()
        };
        let label = row_label(ui, &title, value.is_some()).on_hover_text(help);
        // From the right, so that the slider takes whatever the others leave and the row never
        // overflows.
        let rest = ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            let is_knob_pressed =
                knob != KnobState::Never && ui.scope(|ui| knob_button(ui, &title, knob)).inner;
            let (glyph, verb) =
                if shown.as_wire().is_some() { ("✖", "Disconnect") } else { ("⟲", "Reset") };
            let reset = ui.scope(|ui| {
                if value.is_none() {
                    ui.set_invisible();
                }
                icon_button(ui, glyph, &format!("{verb} {title}")).clicked()
            });
            ui.spacing_mut().item_spacing.x = 5.0;
            if input.cue.is_some() && value.is_none() {
                let button = egui::Button::new(
                    RichText::new("from the ground").small().color(theme::FAINT_TEXT),
                )
                .frame_when_inactive(false);
                let inherited = ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.add(button).on_hover_text("Click to set it instead.")
                });
                return inherited.inner.clicked().then(|| Change::Set(shown.clone()));
            }
            short_widget(ui, input, shown, &label)
                .or(reset.inner.then_some(Change::Reset))
                .or(is_knob_pressed.then_some(Change::Knob))
        });
        rest.inner
    });
    in_row.inner.or(tall_widget(ui, input, shown).map(Change::Set))
}

fn knob_button(ui: &mut Ui, title: &str, knob: KnobState) -> bool {
    let (color, meaning, help) = match knob {
        KnobState::On(name) => (
            theme::ACCENT,
            format!("Take back {title}"),
            format!("This is the knob {name:?}. Click to make it a plain value again."),
        ),
        _ => (
            egui::Color32::from_gray(92),
            format!("Expose {title}"),
            "Makes this a knob, to be set from outside when the graph is used as a preset.".into(),
        ),
    };
    if knob == KnobState::Unable {
        ui.set_invisible();
    }
    let button = egui::Button::new(RichText::new("🔘").size(10.0).color(color))
        .frame(false)
        .min_size(vec2(12.0, 16.0));
    let response = ui.add(button).on_hover_text(help);
    response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, &meaning));
    response.clicked()
}

/// Bright if its input is set, and faint if it has its default.
pub fn row_label(ui: &mut Ui, title: &str, is_set: bool) -> Response {
    let label = ui.allocate_ui_with_layout(
        vec2(LABEL_WIDTH, 18.0),
        Layout::left_to_right(Align::Center),
        |ui| {
            ui.set_min_width(LABEL_WIDTH);
            ui.add(
                egui::Label::new(RichText::new(title).color(if is_set {
                    theme::TEXT
                } else {
                    theme::FAINT_TEXT
                }))
                .truncate(),
            )
        },
    );
    label.inner
}

pub fn icon_button(ui: &mut Ui, glyph: &str, meaning: &str) -> Response {
    let response = ui
        .add(
            egui::Button::new(glyph)
                .frame_when_inactive(false)
                .min_size(vec2(BUTTON_WIDTH, 0.0))
                .small(),
        )
        .on_hover_text(meaning);
    response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, meaning));
    response
}

/// The widgets that fit beside the label.
fn short_widget(ui: &mut Ui, input: &Input, value: &Value, label: &Response) -> Option<Change> {
    match value {
        Value::Number(number) if input.ty != InputType::Seed => {
            number_widget(ui, input, *number, label).map(Value::Number).map(Change::Set)
        }
        _ => {
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                plain_widget(ui, input, value, label)
            })
            .inner
        }
    }
}

fn plain_widget(ui: &mut Ui, input: &Input, value: &Value, label: &Response) -> Option<Change> {
    let value = match (input.ty, value.clone()) {
        (_, Value::Wire(wire)) => {
            ui.add(
                egui::Label::new(RichText::new(format!("⬅ {wire}")).color(theme::signal_color(
                    input.signal().unwrap_or(orogen_base::values::Signal::Number),
                )))
                .truncate(),
            );
            None
        }
        (InputType::Seed, Value::Number(seed)) => {
            seed_widget(ui, input, seed, label).map(Value::Number)
        }
        (InputType::Choice(options), Value::Choice(chosen)) => {
            choice_widget(ui, options.names, chosen, label).copied().map(Value::Choice)
        }
        (InputType::Word, Value::Word(chosen)) => {
            choice_widget(ui, &input.options, &chosen, label).cloned().map(Value::Word)
        }
        (_, Value::Flag(mut flag)) => {
            ui.checkbox(&mut flag, "").labelled_by(label.id).changed().then_some(Value::Flag(flag))
        }
        (_, Value::Color(color)) => color_box(ui, &input.label(), color).map(Value::Color),
        (InputType::File(_) | InputType::Text, Value::Text(text)) => {
            if input.ty != InputType::Text && icon_button(ui, "🗁", "Browse").clicked() {
                return Some(Change::Browse);
            }
            labelled_line(ui, ui.id().with("text"), &text, label).map(Value::Text)
        }
        (InputType::Heights, Value::Numbers(heights)) => {
            lists::heights(ui, &heights).map(Value::Numbers)
        }
        _ => None,
    };
    value.map(Change::Set)
}

/// Returns another option once one is picked.
fn choice_widget<'a, T: AsRef<str>>(
    ui: &mut Ui,
    options: &'a [T],
    chosen: &str,
    label: &Response,
) -> Option<&'a T> {
    let title = |word: &str| word.replace('_', " ");
    let combo = ComboBox::from_id_salt("choice").selected_text(title(chosen));
    let shown = combo.width(ui.available_width()).height(400.0).show_ui(ui, |ui| {
        let is_clicked =
            |own: &&T| ui.selectable_label(own.as_ref() == chosen, title(own.as_ref())).clicked();
        options.iter().filter(is_clicked).last()
    });
    shown.response.labelled_by(label.id);
    shown.inner.flatten().filter(|own| own.as_ref() != chosen)
}

/// The widgets that go below the label.
fn tall_widget(ui: &mut Ui, input: &Input, value: &Value) -> Option<Value> {
    match (input.ty, value) {
        (InputType::Code, Value::Text(code)) => {
            text_field(ui, ui.id().with("code"), code, |code| {
                TextEdit::multiline(code).code_editor().desired_rows(8)
            })
            .map(Value::Text)
        }
        (InputType::Curve, Value::Points(points)) => lists::curve(ui, points).map(Value::Points),
        (InputType::Route, _) => lists::route(ui, &value.waypoints()).map(Value::of_waypoints),
        (InputType::Spots, Value::Points(points)) => lists::spots(ui, points).map(Value::Points),
        (InputType::Files(_) | InputType::Names, Value::Names(paths)) => {
            let hint = if input.ty == InputType::Names {
                "One to a line"
            } else {
                "One to a line, or drop them on the window"
            };
            let typed = text_field(ui, ui.id().with("paths"), &paths.join("\n"), |text| {
                TextEdit::multiline(text).desired_rows(1).hint_text(hint)
            })?;
            Some(Value::Names(
                typed
                    .lines()
                    .map(str::trim)
                    .filter(|line| !line.is_empty())
                    .map(str::to_owned)
                    .collect(),
            ))
        }
        (_, Value::Stops(stops)) => super::gradient::show(ui, stops).map(Value::Stops),
        _ => None,
    }
}

/// A slider over the usual range, and a box that takes any number in the hard range.
fn number_widget(ui: &mut Ui, input: &Input, number: f64, label: &Response) -> Option<f64> {
    let Ranges { slider: (least, most), logarithmic, .. } = input.ranges;
    let (field, typed) = number_box(ui, input, number, NUMBER_WIDTH);
    field.labelled_by(label.id);
    let mut slid = number;
    ui.spacing_mut().slider_width = (ui.available_width() - 1.0).max(20.0);
    let slider = Slider::new(&mut slid, least..=most)
        .logarithmic(logarithmic)
        .show_value(false)
        .clamping(SliderClamping::Never);
    let slider = ui.add(slider).labelled_by(label.id).on_hover_text(&input.help);
    typed.or(slider.changed().then(|| settled(input, slid)).filter(|slid| *slid != number))
}

fn seed_widget(ui: &mut Ui, input: &Input, seed: f64, label: &Response) -> Option<f64> {
    let (field, typed) = number_box(ui, input, seed, NUMBER_WIDTH);
    field.labelled_by(label.id);
    icon_button(ui, "🎲", "Random seed").clicked().then(|| random_seed().into()).or(typed)
}

/// Short enough to read out.
fn random_seed() -> u32 {
    (RandomState::new().hash_one(()) % 100_000) as u32
}

/// A `text_field` of one line, which a screen reader calls by `label`.
pub fn labelled_line(ui: &mut Ui, id: Id, text: &str, label: &Response) -> Option<String> {
    let typed = text_field(ui, id, text, |text| TextEdit::singleline(text));
    ui.ctx().accesskit_node_builder(id, |node| node.push_labelled_by(label.id.accesskit_id()));
    typed
}

/// A text box that reports its text only when the typing ends, so that one edit is one undo step.
pub fn text_field(
    ui: &mut Ui,
    id: Id,
    text: &str,
    widget: impl FnOnce(&mut String) -> TextEdit<'_>,
) -> Option<String> {
    let key = ui.id().with(id);
    let mut draft = ui.data(|data| data.get_temp(key)).unwrap_or_else(|| text.to_owned());
    let response = ui.add(widget(&mut draft).id(id).desired_width(f32::INFINITY));
    // A press elsewhere may change the selection, and this box would not be drawn again to lose its
    // focus.
    let is_left = ui.input(|input| input.pointer.any_pressed() && !response.contains_pointer());
    if response.has_focus() && !is_left {
        ui.data_mut(|data| data.insert_temp(key, draft));
        return None;
    }
    response.surrender_focus();
    ui.data_mut(|data| data.remove::<String>(key));
    (draft != text && !ui.input(|input| input.key_pressed(Key::Escape))).then_some(draft)
}
