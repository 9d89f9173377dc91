//! The step grid: a row for each of the sixteen tracks.

use egui::{Align2, Event, Id, Rect, Response, Sense, Stroke, WidgetInfo, vec2};
use parlour_dsp::style::{MOST_TRACKS, Role, Style, Track};
use parlour_dsp::tone::drums;

use super::super::Frame;
use super::super::theme::{self, mix};
use super::super::widgets::{self, Places};

const NAMES_WIDTH: f32 = 132.0;
const NEW_VELOCITY: u8 = 96;
const TIP: &str =
    "Click a step to switch it, or drag along the row. The wheel sets a step's velocity";

/// The steps' area and how many there are.
#[derive(Clone, Copy)]
struct Ruler(Rect, usize);

impl Ruler {
    fn x(self, step: usize) -> f32 {
        (self.0.left() + self.0.width() * step as f32 / self.1 as f32).round()
    }

    fn step(self, x: f32) -> usize {
        (((x - self.0.left()) / self.0.width() * self.1 as f32) as usize).min(self.1 - 1)
    }
}

pub fn show(frame: &mut Frame, place: Rect, style: &mut Style, role: Role) {
    widgets::well(frame.painter(), place);
    // A section that the style lacks is shown as it would start out.
    let shown = style.clone().section_mut(role).clone();
    let inside = place.shrink(3.0);
    let ruler =
        Ruler(inside.with_min_x(inside.left() + NAMES_WIDTH), shown.bars() * style.steps_per_bar());
    let beat = style.steps_per_bar() / style.meter.lamps();
    for start in (0..ruler.1).step_by(beat) {
        let shade = if (start / beat).is_multiple_of(2) { 0.5 } else { 0.25 };
        frame.painter().rect_filled(
            ruler.0.with_min_x(ruler.x(start)).with_max_x(ruler.x(start + beat)),
            0.0,
            mix(theme::WELL, theme::GRID, shade),
        );
    }
    for step in (0..ruler.1).step_by(style.steps_per_beat() / if style.triplets { 3 } else { 4 }) {
        let colour =
            if step.is_multiple_of(style.steps_per_bar()) { theme::FAINT } else { theme::GRID };
        frame.painter().vline(ruler.x(step) - 0.5, ruler.0.y_range(), Stroke::new(1.0, colour));
    }

    // Rows are taller while few tracks are in use.
    let rows = (shown.tracks.len() + 1).clamp(MOST_TRACKS / 2, MOST_TRACKS);
    for row in 0..rows {
        let line = inside.cell([0, row], [1, rows], 0.0);
        frame.painter().hline(line.x_range(), line.bottom() - 0.5, Stroke::new(1.0, theme::WELL));
        let Some(track) = shown.tracks.get(row) else { continue };
        let name = format!(
            "{}{}",
            drums::name(track.drum).unwrap_or_default(),
            if track.roll { " roll" } else { "" }
        );
        let mut edited = track.clone();
        let response = frame.ui.interact(
            line.with_min_x(ruler.0.left()),
            Id::unique(("track", row)),
            Sense::click_and_drag(),
        );
        response
            .widget_info(|| WidgetInfo::labeled(egui::Role::Row, true, format!("Steps of {name}")));
        change(frame, &response, ruler, &mut edited);
        draw(frame, line, ruler, &edited);
        response.on_hover_text(TIP);
        if heading(frame, line.with_max_x(ruler.0.left()), &name) {
            style.section_mut(role).tracks.remove(row);
        } else if edited != *track {
            style.section_mut(role).tracks[row] = edited;
        }
    }
    if shown.tracks.is_empty() {
        let words = "Press Program and play the pads, or add a track";
        widgets::text(
            frame.painter(),
            ruler.0,
            Align2::CENTER_CENTER,
            words,
            theme::LARGE,
            theme::DIM,
        );
    }
    if let Some(playhead) =
        frame.feed.status.playhead.filter(|at| at.role == role && at.step < ruler.1)
    {
        frame.painter().vline(
            ruler.x(playhead.step),
            ruler.0.y_range(),
            Stroke::new(2.0, theme::SILK),
        );
    }
}

/// The track's name, and a cross that removes it. Says whether that was clicked.
fn heading(frame: &Frame, place: Rect, name: &str) -> bool {
    let cross = place.at(0.0, 0.0, 14.0, place.height());
    let response = frame
        .ui
        .interact(cross, Id::unique(("remove", name)), Sense::click())
        .on_hover_text("Removes this track");
    response
        .widget_info(|| WidgetInfo::labeled(egui::Role::Button, true, format!("Remove {name}")));
    let stroke = Stroke::new(
        1.0,
        if response.hovered() || response.has_focus() { theme::LAMP } else { theme::FAINT },
    );
    for slope in [vec2(2.5, 2.5), vec2(2.5, -2.5)] {
        frame.painter().line_segment([cross.center() - slope, cross.center() + slope], stroke);
    }
    widgets::text(
        frame.painter(),
        place.with_min_x(cross.right() + 2.0),
        Align2::LEFT_CENTER,
        name,
        theme::SMALL,
        theme::SILK,
    );
    response.clicked()
}

fn change(frame: &Frame, response: &Response, ruler: Ruler, track: &mut Track) {
    let Some(pointer) = response.interact_pointer_pos().or(response.hover_pos()) else { return };
    let step = ruler.step(pointer.x);
    let toggled = |step: usize| if track.steps[step] == 0 { NEW_VELOCITY } else { 0 };
    if response.clicked() {
        track.steps[step] = toggled(step);
    } else if response.dragged() {
        // A drag writes whatever its first step was switched to.
        let origin =
            ruler.step(frame.ui.input(|input| input.pointer.press_origin()).unwrap_or(pointer).x);
        let earlier =
            frame.ui.data(|data| data.get_temp(response.id)).filter(|_| !response.drag_started());
        let velocity = earlier.unwrap_or(toggled(origin));
        frame.ui.data_mut(|data| data.insert_temp(response.id, velocity));
        // Hits are drawn on every other step, so that a drag gives sixteenths.
        let stride = if track.roll || velocity == 0 { 1 } else { 2 };
        for step in (origin.min(step)..=origin.max(step))
            .filter(|step| step.abs_diff(origin).is_multiple_of(stride))
        {
            track.steps[step] = velocity;
        }
    } else if track.steps[step] > 0 {
        let turned = |event: &Event| {
            if let Event::MouseWheel { delta, .. } = event { delta.y.clamp(-1.0, 1.0) } else { 0.0 }
        };
        let turns: f32 = frame.ui.input(|input| input.events.iter().map(turned).sum());
        track.steps[step] = (f32::from(track.steps[step]) + 6.0 * turns).clamp(1.0, 127.0) as u8;
    }
}

/// A hit is a block as high as its velocity; a roll is an unbroken bar.
fn draw(frame: &Frame, line: Rect, ruler: Ruler, track: &Track) {
    for (step, velocity) in
        track.steps.into_iter().enumerate().take(ruler.1).filter(|(_, velocity)| *velocity > 0)
    {
        let strength = f32::from(velocity) / 127.0;
        let height = (3.0 + (line.height() - 5.0) * strength).round();
        let block = line
            .with_min_x(ruler.x(step))
            .with_max_x(ruler.x(step + 1) - if track.roll { 0.0 } else { 1.0 });
        let block = block.with_max_y(line.bottom() - 1.0).with_min_y(line.bottom() - 1.0 - height);
        let colour = mix(
            theme::WELL,
            if track.roll { theme::DS } else { theme::RHYTHM },
            0.5 + 0.5 * strength,
        );
        frame.painter().rect_filled(block, if track.roll { 0.0 } else { 1.5 }, colour);
    }
}
