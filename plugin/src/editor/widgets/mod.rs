//! The editor's own widgets. Each has an accessible name and a tooltip.

mod bound;
mod dial;
mod display;
mod glyphs;
mod key;
mod menu;
mod paint;
mod text_field;

use egui::{Rect, pos2, vec2};

pub use dial::Dial;
pub use display::display;
pub use key::Key;
pub use menu::{Item, Menu, row};
pub use paint::*;
pub use text_field::text_field;

pub fn area(left: f32, top: f32, width: f32, height: f32) -> Rect {
    Rect::from_min_size(pos2(left, top), vec2(width, height))
}

/// Places within a rectangle, measured from its top left corner.
pub trait Places {
    fn at(self, left: f32, top: f32, width: f32, height: f32) -> Rect;

    /// One cell of a table that fills it, with whole-numbered edges.
    fn cell(self, column_and_row: [usize; 2], counts: [usize; 2], gap: f32) -> Rect;
}

impl Places for Rect {
    fn at(self, left: f32, top: f32, width: f32, height: f32) -> Rect {
        area(self.left() + left, self.top() + top, width, height)
    }

    fn cell(self, [column, row]: [usize; 2], [columns, rows]: [usize; 2], gap: f32) -> Rect {
        let pitch = (self.size() + vec2(gap, gap)) / vec2(columns as f32, rows as f32);
        let corner = |column: usize, row: usize| {
            (self.min + pitch * vec2(column as f32, row as f32)).round()
        };
        Rect::from_min_max(corner(column, row), corner(column + 1, row + 1) - vec2(gap, gap))
    }
}
