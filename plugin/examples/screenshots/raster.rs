//! Paints egui's triangles in software, so that screenshots need no display.

use egui::epaint::{ClippedPrimitive, ImageData, Primitive, Vertex};
use egui::{Color32, ColorImage, Pos2, Rect, TexturesDelta};

/// The editor has one texture, the glyph atlas.
#[derive(Default)]
pub struct Atlas(ColorImage);

impl Atlas {
    pub fn update(&mut self, changes: &mut TexturesDelta) {
        for change in changes.set.values().flatten() {
            let ImageData::Color(patch) = &change.image;
            match change.pos {
                None => self.0 = ColorImage::clone(patch),
                Some([left, top]) => {
                    for (index, colour) in patch.pixels.iter().enumerate() {
                        self.0[(left + index % patch.width(), top + index / patch.width())] =
                            *colour;
                    }
                }
            }
        }
        changes.clear();
    }

    /// Glyphs lie on whole pixels, so the nearest texel is exact.
    fn at(&self, place: Pos2) -> Color32 {
        let texel = |fraction: f32, size: usize| ((fraction * size as f32) as usize).min(size - 1);
        self.0[(texel(place.x, self.0.width()), texel(place.y, self.0.height()))]
    }

    pub fn paint(&self, primitives: &[ClippedPrimitive], scale: f32, image: &mut ColorImage) {
        for ClippedPrimitive { clip_rect, primitive } in primitives {
            let Primitive::Mesh(mesh) = primitive else { continue };
            for triangle in mesh.triangles() {
                let corners = triangle.map(|index| mesh.vertices[index as usize]);
                let corners = corners.map(|corner| Vertex { pos: corner.pos * scale, ..corner });
                self.triangle(corners, *clip_rect * scale, image);
            }
        }
    }

    fn triangle(&self, corners: [Vertex; 3], clip: Rect, image: &mut ColorImage) {
        let places = corners.map(|corner| corner.pos);
        let bounds = Rect::from_points(&places).expand(1.0).intersect(clip);
        let area = |from: Pos2, to: Pos2, [x, y]: [f64; 2]| {
            f64::from(to.x - from.x) * (y - f64::from(from.y))
                - f64::from(to.y - from.y) * (x - f64::from(from.x))
        };
        let whole = area(places[0], places[1], [places[2].x.into(), places[2].y.into()]);
        for y in bounds.top() as usize..(bounds.bottom() as usize).min(image.height()) {
            for x in bounds.left() as usize..(bounds.right() as usize).min(image.width()) {
                // Just off centre, so that no pixel lies on an edge that two triangles share.
                let centre = [x as f64 + 0.5007, y as f64 + 0.5003];
                let weights = [1, 2, 3].map(|next| {
                    (area(places[next % 3], places[(next + 1) % 3], centre) / whole) as f32
                });
                if weights.iter().all(|weight| (0.0..=1.0).contains(weight)) {
                    let blend = |part: &dyn Fn(&Vertex) -> f32| -> f32 {
                        corners
                            .iter()
                            .zip(weights)
                            .map(|(corner, weight)| part(corner) * weight)
                            .sum()
                    };
                    let texel = self
                        .at(Pos2::new(blend(&|corner| corner.uv.x), blend(&|corner| corner.uv.y)));
                    let [red, green, blue, alpha] = [0, 1, 2, 3].map(|channel| {
                        (blend(&|corner| corner.color[channel].into()) * f32::from(texel[channel])
                            / 255.0)
                            .round() as u8
                    });
                    image[(x, y)] = image[(x, y)]
                        .blend(Color32::from_rgba_premultiplied(red, green, blue, alpha));
                }
            }
        }
    }
}
