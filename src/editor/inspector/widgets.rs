//! One widget for each type of input. Everything about it comes from the input's declaration.

use std::hash::{BuildHasher, RandomState};

use eframe::egui::{
    self, Align, ComboBox, DragValue, Id, Key, Layout, Response, RichText, Slider, SliderClamping, TextEdit, Ui, vec2,
};

use super::lists;
use crate::editor::theme;
use crate::nodes::{Input, InputType, Ranges};
use crate::values::{Rgb, Value};

const LABEL_WIDTH: f32 = 88.0;
const NUMBER_WIDTH: f32 = 66.0;
const BUTTON_WIDTH: f32 = 22.0;

pub enum Change {
    Set(Value),
    Reset,
    /// Choose a file for it.
    Browse,
}

/// A label, the widget and a reset button. `value` is `None` while the input has its default.
pub fn input_row(ui: &mut Ui, input: &Input, value: Option<&Value>) -> Option<Change> {
    let shown = value.unwrap_or(&input.default);
    let in_row = ui.horizontal(|ui| {
        let title = input.name.replace('_', " ");
        let label = row_label(ui, &title, value.is_some()).on_hover_text(&input.help);
        // From the right, so that the slider takes whatever the others leave and the row never overflows.
        let rest = ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let (glyph, verb) = if shown.as_wire().is_some() { ("✖", "Disconnect") } else { ("⟲", "Reset") };
            let reset = ui.scope(|ui| {
                if value.is_none() {
                    ui.set_invisible();
                }
                icon_button(ui, glyph, &format!("{verb} {title}")).clicked()
            });
            if input.cue.is_some() && value.is_none() {
                let button = egui::Button::new(RichText::new("from the ground").small().color(theme::FAINT_TEXT))
                    .frame_when_inactive(false);
                let inherited = ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.add(button).on_hover_text("Click to set it instead.")
                });
                return inherited.inner.clicked().then(|| Change::Set(shown.clone()));
            }
            short_widget(ui, input, shown, &label).or(reset.inner.then_some(Change::Reset))
        });
        rest.inner
    });
    in_row.inner.or(tall_widget(ui, input, shown).map(Change::Set))
}

/// Bright if its input is set, and faint if it has its default.
pub fn row_label(ui: &mut Ui, title: &str, is_set: bool) -> Response {
    let label = ui.allocate_ui_with_layout(vec2(LABEL_WIDTH, 18.0), Layout::left_to_right(Align::Center), |ui| {
        ui.set_min_width(LABEL_WIDTH);
        ui.add(
            egui::Label::new(RichText::new(title).color(if is_set { theme::TEXT } else { theme::FAINT_TEXT }))
                .truncate(),
        )
    });
    label.inner
}

pub fn icon_button(ui: &mut Ui, glyph: &str, meaning: &str) -> Response {
    let response = ui
        .add(egui::Button::new(glyph).frame_when_inactive(false).min_size(vec2(BUTTON_WIDTH, 0.0)).small())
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
        _ => ui.with_layout(Layout::left_to_right(Align::Center), |ui| plain_widget(ui, input, value, label)).inner,
    }
}

fn plain_widget(ui: &mut Ui, input: &Input, value: &Value, label: &Response) -> Option<Change> {
    let value = match (input.ty, value.clone()) {
        (_, Value::Wire(wire)) => {
            ui.add(
                egui::Label::new(RichText::new(format!("⬅ {wire}")).color(theme::signal_color(input.signal()?)))
                    .truncate(),
            );
            None
        }
        (InputType::Seed, Value::Number(seed)) => seed_widget(ui, input, seed, label).map(Value::Number),
        (InputType::Choice(options), Value::Choice(chosen)) => {
            let mut now = chosen;
            let combo =
                ComboBox::from_id_salt("choice").selected_text(chosen).width(ui.available_width()).height(400.0);
            combo
                .show_ui(ui, |ui| {
                    for option in options.names {
                        ui.selectable_value(&mut now, *option, *option);
                    }
                })
                .response
                .labelled_by(label.id);
            (now != chosen).then_some(Value::Choice(now))
        }
        (_, Value::Flag(mut flag)) => {
            ui.checkbox(&mut flag, "").labelled_by(label.id).changed().then_some(Value::Flag(flag))
        }
        (_, Value::Color(Rgb(mut color))) => {
            ui.color_edit_button_srgb(&mut color).changed().then_some(Value::Color(Rgb(color)))
        }
        (InputType::File(_) | InputType::Text, Value::Text(text)) => {
            if input.ty != InputType::Text && icon_button(ui, "🗁", "Browse").clicked() {
                return Some(Change::Browse);
            }
            text_field(ui, ui.id().with("text"), &text, |text| TextEdit::singleline(text)).map(Value::Text)
        }
        (InputType::Heights, Value::Numbers(heights)) => lists::heights(ui, &heights).map(Value::Numbers),
        _ => None,
    };
    value.map(Change::Set)
}

/// The widgets that go below the label.
fn tall_widget(ui: &mut Ui, input: &Input, value: &Value) -> Option<Value> {
    match (input.ty, value) {
        (InputType::Code, Value::Text(code)) => {
            text_field(ui, ui.id().with("code"), code, |code| TextEdit::multiline(code).code_editor().desired_rows(8))
                .map(Value::Text)
        }
        (InputType::Curve, Value::Points(points)) => lists::curve(ui, points).map(Value::Points),
        (InputType::Route, _) => lists::route(ui, &value.waypoints()).map(Value::of_waypoints),
        (InputType::Spots, Value::Points(points)) => lists::spots(ui, points).map(Value::Points),
        (_, Value::Stops(stops)) => lists::gradient(ui, stops).map(Value::Stops),
        (_, Value::Strokes(strokes)) => lists::strokes(ui, strokes).map(Value::Strokes),
        _ => None,
    }
}

/// A slider over the usual range, and a box that takes any number in the hard range.
fn number_widget(ui: &mut Ui, input: &Input, number: f64, label: &Response) -> Option<f64> {
    let Ranges { slider: (least, most), logarithmic, .. } = input.ranges;
    let is_whole = input.ty == InputType::Count;
    let (mut slid, mut typed) = (number, number);
    let speed = if logarithmic { 0.005 * number.abs().max(least) } else { (most - least) / 400.0 };
    let plain = |number: f64, _| format!("{}", (number * 1e4).round() / 1e4);
    let field = DragValue::new(&mut typed)
        .speed(speed)
        .suffix(input.unit.suffix())
        .custom_formatter(plain)
        .custom_parser(parse_number)
        .update_while_editing(false);
    ui.add_sized([NUMBER_WIDTH, 18.0], field).labelled_by(label.id);
    ui.spacing_mut().slider_width = (ui.available_width() - 1.0).max(20.0);
    let slider =
        Slider::new(&mut slid, least..=most).logarithmic(logarithmic).show_value(false).clamping(SliderClamping::Never);
    let slider = ui.add(slider).labelled_by(label.id).on_hover_text(&input.help);
    // Leaving the box unchanged must not round the number to what the box showed.
    let changed = if slider.changed() {
        slid
    } else {
        Some(typed).filter(|typed| *typed != number && plain(number, 0..=0) != typed.to_string())?
    };
    Some(input.clamp(if is_whole { changed.round() } else { changed })).filter(|changed| *changed != number)
}

/// Takes a unit after the number, and refuses a comma, which could mean two things.
fn parse_number(text: &str) -> Option<f64> {
    text.trim()
        .trim_end_matches(['m', '°', ' '])
        .replace('−', "-")
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
}

fn seed_widget(ui: &mut Ui, input: &Input, seed: f64, label: &Response) -> Option<f64> {
    let mut typed = seed;
    let field =
        DragValue::new(&mut typed).speed(0.1).max_decimals(0).update_while_editing(false).custom_parser(parse_number);
    ui.add_sized([NUMBER_WIDTH, 18.0], field).labelled_by(label.id);
    if icon_button(ui, "🎲", "Random seed").clicked() {
        return Some(random_seed().into());
    }
    Some(input.clamp(typed.round())).filter(|typed| *typed != seed)
}

/// Short enough to read out.
pub fn random_seed() -> u32 {
    (RandomState::new().hash_one(()) % 100_000) as u32
}

/// A text box that reports its text only when the typing ends, so that one edit is one undo step.
pub fn text_field(ui: &mut Ui, id: Id, text: &str, widget: impl FnOnce(&mut String) -> TextEdit<'_>) -> Option<String> {
    let key = ui.id().with(id);
    let mut draft = ui.data(|data| data.get_temp(key)).unwrap_or_else(|| text.to_owned());
    let response = ui.add(widget(&mut draft).id(id).desired_width(f32::INFINITY));
    // A press elsewhere may change the selection, and this box would not be drawn again to lose its focus.
    let is_left = ui.input(|input| input.pointer.any_pressed() && !response.contains_pointer());
    if response.has_focus() && !is_left {
        ui.data_mut(|data| data.insert_temp(key, draft));
        return None;
    }
    response.surrender_focus();
    ui.data_mut(|data| data.remove::<String>(key));
    (draft != text && !ui.input(|input| input.key_pressed(Key::Escape))).then_some(draft)
}
