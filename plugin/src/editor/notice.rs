//! Errors, warnings and remarks, in a strip over the keys.

use std::time::Duration;

use egui::{Align2, Area, Id, Order, Stroke, vec2};

use super::widgets::Key;
use super::{Frame, theme};

const REMARK_SECONDS: f64 = 5.0;

pub struct Notice {
    text: String,
    /// A warning stays until it is dismissed.
    is_warning: bool,
    shown_at: Option<f64>,
}

impl Notice {
    pub fn warning(text: String) -> Self {
        Self { text, is_warning: true, shown_at: None }
    }

    pub fn remark(text: String) -> Self {
        Self { text, is_warning: false, shown_at: None }
    }
}

/// The first few lines, cut short so that the strip stays within the window.
pub fn brief(lines: &[String]) -> String {
    const MOST_LINES: usize = 4;
    const MOST_LETTERS: usize = 500;
    let cut = |line: &String| match line.char_indices().nth(MOST_LETTERS) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line.clone(),
    };
    let more = (lines.len() > MOST_LINES).then(|| "The Sounds page has the rest.".to_owned());
    lines.iter().take(MOST_LINES).map(cut).chain(more).collect::<Vec<_>>().join("\n")
}

pub fn show(frame: &mut Frame) {
    let Some(notice) = &mut frame.editor.notice else { return };
    let (context, now) = (frame.ui.ctx(), frame.ui.input(|input| input.time));
    let seconds_left = *notice.shown_at.get_or_insert(now) + REMARK_SECONDS - now;
    let mut is_over = !notice.is_warning && seconds_left <= 0.0;
    if !notice.is_warning {
        context.request_repaint_after(Duration::from_secs_f64(seconds_left.max(0.0)));
    }
    let edge = Stroke::new(1.5, if notice.is_warning { theme::LAMP } else { theme::PAGE });
    let strip = egui::Frame::popup(frame.ui.style()).stroke(edge).inner_margin(10.0);
    Area::new(Id::unique("notice"))
        .order(Order::Foreground)
        .anchor(Align2::CENTER_BOTTOM, vec2(0.0, -14.0))
        .show(context, |ui| {
            strip.show(ui, |ui| {
                ui.set_width(620.0);
                ui.horizontal(|ui| {
                    ui.vertical(|ui| {
                        ui.set_width(540.0);
                        ui.label(&notice.text);
                    });
                    let (_, place) = ui.allocate_space(vec2(70.0, 22.0));
                    is_over |= Key::new("Dismiss", "Close this message").show(ui, place).clicked();
                });
            });
        });
    if is_over {
        frame.editor.notice = None;
    }
}
