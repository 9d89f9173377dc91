//! A readout that opens a list to choose from. A long list can be searched.

use egui::{
    Align2, Color32, Id, Key, Popup, PopupCloseBehavior, Rect, Response, Role, ScrollArea, Sense,
    TextEdit, Ui, WidgetInfo, vec2,
};

use super::super::theme::{self, mix};
use super::{arrow, caption, focus_ring, text, well};

const ROW_HEIGHT: f32 = 20.0;
const SEARCHABLE_FROM: usize = 30;

pub struct Item<T> {
    pub value: T,
    pub text: String,
    /// A heading is drawn wherever this changes; it may be empty.
    pub group: &'static str,
    pub is_current: bool,
}

pub struct Menu<'a> {
    /// Unique, since it also serves as the id.
    pub name: &'a str,
    pub tip: &'a str,
    /// On its left; may be empty.
    pub label: &'a str,
    pub shown: &'a str,
    pub colour: Color32,
}

/// One line of a pop-up list.
pub fn row(ui: &mut Ui, words: &str, lit: Option<Color32>) -> Response {
    let (place, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::MenuItem, true, lit.is_some(), words));
    if let Some(colour) =
        lit.or((response.hovered() || response.has_focus()).then_some(theme::BUTTON))
    {
        ui.painter().rect_filled(place, theme::CORNER, colour);
    }
    if ui.is_rect_visible(place) {
        let ink = if lit.is_some() { theme::INK } else { theme::SILK };
        text(
            ui.painter(),
            place.shrink2(vec2(8.0, 0.0)),
            Align2::LEFT_CENTER,
            words,
            theme::NORMAL,
            ink,
        );
    }
    response
}

impl Menu<'_> {
    /// `items` is called only while the list is open, and is told when it has just opened.
    pub fn show<T>(
        &self,
        ui: &Ui,
        place: Rect,
        items: impl FnOnce(bool) -> Vec<Item<T>>,
    ) -> Option<T> {
        let response = ui.interact(place, Id::unique(("menu", self.name)), Sense::click());
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(self.shown.to_owned()),
            ..WidgetInfo::labeled(Role::ComboBox, true, self.name)
        });
        let (painter, inside) = (
            ui.painter(),
            Rect::from_min_max(place.min + vec2(6.0, 0.0), place.max - vec2(16.0, 0.0)),
        );
        well(painter, place);
        text(painter, inside, Align2::LEFT_CENTER, self.label, theme::SMALL, theme::DIM);
        let align = if self.label.is_empty() { Align2::LEFT_CENTER } else { Align2::RIGHT_CENTER };
        text(painter, inside, align, self.shown, theme::NORMAL, theme::SILK);
        arrow(
            painter,
            place.right_center() - vec2(9.0, 0.0),
            vec2(0.0, 3.5),
            mix(self.colour, theme::WELL, if response.hovered() { 0.0 } else { 0.3 }),
        );
        if response.has_focus() {
            focus_ring(painter, place);
        }
        let response = response.on_hover_text(self.tip);
        let popup =
            Popup::menu(&response).close_behavior(PopupCloseBehavior::CloseOnClickOutside).gap(2.0);
        popup
            .show(|ui| self.list(ui, place.width(), items(response.clicked()), response.clicked()))
            .and_then(|shown| shown.inner)
    }

    fn list<T>(
        &self,
        ui: &mut Ui,
        width: f32,
        mut items: Vec<Item<T>>,
        just_opened: bool,
    ) -> Option<T> {
        let id = Id::unique(("search", self.name));
        let is_long = items.len() >= SEARCHABLE_FROM;
        ui.set_width(width.max(if is_long { 200.0 } else { 130.0 }));
        // The first frame only measures the list, so it stays new until it is really shown.
        let (mut query, is_new): (String, bool) = ui
            .data(|data| data.get_temp(id))
            .filter(|_| !just_opened)
            .unwrap_or((String::new(), true));
        let mut entered = false;
        if is_long {
            let field = ui
                .add(
                    TextEdit::singleline(&mut query)
                        .id(id)
                        .hint_text("Search")
                        .margin(theme::FIELD_MARGIN)
                        .desired_width(f32::INFINITY),
                )
                .accessible_name("Search");
            if is_new {
                field.request_focus();
            }
            entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            items.retain(|item| {
                query
                    .to_lowercase()
                    .split_whitespace()
                    .all(|word| item.text.to_lowercase().contains(word))
            });
        }
        let stays_new = is_new && ui.is_sizing_pass();
        ui.data_mut(|data| data.insert_temp(id, (query, stays_new)));

        let mut chosen = None;
        let height = if is_long { 300.0 } else { 440.0 };
        ScrollArea::vertical()
            .max_height(height)
            .min_scrolled_height(height)
            .auto_shrink([false, !is_long])
            .show(ui, |ui| {
                let mut group = "";
                for item in items {
                    if std::mem::replace(&mut group, item.group) != item.group {
                        let (_, place) = ui.allocate_space(vec2(ui.available_width(), ROW_HEIGHT));
                        caption(
                            ui.painter(),
                            place.shrink2(vec2(4.0, 3.0)),
                            Align2::LEFT_BOTTOM,
                            group,
                            self.colour,
                        );
                    }
                    // Rows far out of sight cost only their space; the next few stay in reach of Tab.
                    let reach = ui.clip_rect().y_range().expand(3.0 * ROW_HEIGHT);
                    if is_long && !is_new && !entered && !reach.contains(ui.cursor().top()) {
                        ui.allocate_space(vec2(ui.available_width(), ROW_HEIGHT));
                        continue;
                    }
                    let response = row(ui, &item.text, item.is_current.then_some(self.colour));
                    if is_new && item.is_current {
                        response.scroll_to_me_animation(
                            Some(egui::Align::Center),
                            egui::style::ScrollAnimation::none(),
                        );
                    }
                    if response.clicked() || std::mem::take(&mut entered) {
                        chosen = Some(item.value);
                    }
                }
            });
        if chosen.is_some() {
            ui.close();
        }
        chosen
    }
}
