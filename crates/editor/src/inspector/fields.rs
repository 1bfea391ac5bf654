//! The boxes for one number and one colour.

use std::cell::RefCell;

use eframe::egui;
use eframe::egui::color_picker::{Alpha, color_picker_color32};
use eframe::egui::{DragValue, Id, Popup, PopupCloseBehavior, Response, Sense, Ui, vec2};
use orogen_base::values::Rgb;
use orogen_nodes::{Input, InputType};

use super::sums::evaluate;
use super::widgets::labelled_line;
use crate::theme;

fn complaint_id() -> Id {
    Id::new("what was wrong with the typing")
}

pub fn complain(ui: &Ui, complaint: String) {
    ui.data_mut(|data| data.insert_temp(complaint_id(), complaint));
}

/// Why what was last typed into a field was not taken as it stood.
pub fn take_complaint(context: &egui::Context) -> Option<String> {
    context.data_mut(|data| data.remove_temp(complaint_id()))
}

/// Takes any number that the input does, dragged or typed as a sum. Returns a new one.
pub fn number_box(ui: &mut Ui, input: &Input, number: f64, width: f32) -> (Response, Option<f64>) {
    let (least, most) = input.ranges.slider;
    let sentinel = input.guidance.sentinel;
    let speed = match input.ty {
        InputType::Seed => 0.1,
        _ if input.ranges.logarithmic => 0.005 * number.abs().max(least),
        _ => (most - least) / 400.0,
    };
    let word = |number: f64| {
        sentinel.filter(|sentinel| sentinel.number == number).map(|sentinel| sentinel.word)
    };
    let show = |number: f64| {
        word(number).map_or_else(|| format!("{}", (number * 1e4).round() / 1e4), str::to_owned)
    };
    let complaint = RefCell::new(None);
    let read = |text: &str| {
        // Leaving the box unchanged must not round the number to what the box showed.
        let same = (text == show(number)).then_some(number);
        let meant = sentinel
            .filter(|sentinel| sentinel.word.eq_ignore_ascii_case(text.trim()))
            .map(|sentinel| sentinel.number);
        // A slider that runs well past 1 counts percent already.
        let percent = if most > 10.0 { 1.0 } else { 0.01 };
        let typed = same.or(meant).map_or_else(|| evaluate(text, input.unit, percent), Ok);
        let (low, high) = input.ranges.hard;
        *complaint.borrow_mut() = match &typed {
            Ok(typed) if input.clamp(*typed) == *typed => None,
            Ok(typed) => Some(format!(
                "The {} runs from {low} to {high}, so {typed} became {}",
                input.label(),
                input.clamp(*typed)
            )),
            Err(why) => Some(format!(
                "The {} was not set to {:?}: {why}",
                input.label(),
                text.chars().take(40).collect::<String>()
            )),
        };
        typed.ok()
    };
    let mut edited = number;
    let field = DragValue::new(&mut edited)
        .speed(speed)
        .suffix(if word(number).is_some() { "" } else { input.unit.suffix() })
        .custom_formatter(|number, _| show(number))
        .custom_parser(read)
        .update_while_editing(false);
    let response = ui.add_sized([width, 18.0], field);
    if let Some(complaint) = complaint.take() {
        complain(ui, complaint);
    }
    // Dragging a sentinel starts from the slider's range, not from far outside it.
    let edited = if response.dragged() && word(number).is_some() && edited != number {
        edited.clamp(least, most)
    } else {
        edited
    };
    (
        response,
        (edited != number).then(|| settled(input, edited)).filter(|edited| *edited != number),
    )
}

/// As the input can hold it, without the last digits that binary arithmetic leaves.
pub fn settled(input: &Input, number: f64) -> f64 {
    input.clamp(match input.ty {
        InputType::Count | InputType::Seed => number.round(),
        _ => format!("{number:.11e}").parse().unwrap_or(number),
    })
}

/// A swatch that opens a picker, with a field for the hex code. Returns a new colour.
pub fn color_box(ui: &mut Ui, meaning: &str, color: Rgb) -> Option<Rgb> {
    let (rect, swatch) =
        ui.allocate_exact_size(vec2(ui.spacing().interact_size.x, 17.0), Sense::click());
    swatch.widget_info(|| {
        egui::WidgetInfo::labeled(
            egui::WidgetType::ColorButton,
            true,
            format!("Colour of {meaning}"),
        )
    });
    ui.painter().rect(
        rect,
        2.0,
        theme::color_of(color),
        (1.0, ui.style().interact(&swatch).bg_fill),
        egui::StrokeKind::Inside,
    );
    let picker =
        Popup::menu(&swatch).close_behavior(PopupCloseBehavior::CloseOnClickOutside).show(|ui| {
            ui.set_width(240.0);
            ui.spacing_mut().slider_width = 240.0;
            let typed = ui.horizontal(|ui| {
                let label = ui.label("Hex");
                let id = swatch.id.with("hex");
                labelled_line(ui, id, &color.to_string(), &label)
            });
            let mut picked = theme::color_of(color);
            color_picker_color32(ui, &mut picked, Alpha::Opaque);
            let Some(typed) = typed.inner else {
                return Some(Rgb([picked.r(), picked.g(), picked.b()]));
            };
            let digits = typed.trim().trim_start_matches('#');
            let long: String = digits
                .chars()
                .flat_map(|digit| std::iter::repeat_n(digit, if digits.len() == 3 { 2 } else { 1 }))
                .collect();
            let parsed = Rgb::parse(&format!("#{long}"));
            if parsed.is_none() {
                complain(
                    ui,
                    format!("{typed:?} is no colour; write six hex digits, as in #7a9a50"),
                );
            }
            parsed
        });
    picker?.inner.filter(|picked| *picked != color)
}
