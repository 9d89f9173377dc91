//! Writes a picture of every page, at 100 % and 200 %, into the folder given; or with
//! `--manual` after that, the pieces that the manual shows.

mod raster;
#[path = "../scene/mod.rs"]
mod scene;

use std::error::Error;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use egui::{Color32, ColorImage};
use parlour_plugin::stage::SIZE;

use raster::Atlas;
use scene::{Scene, VIEWS, View};

/// The manual's pictures: a name, the view, and the left, top, width and height at 100 %.
const MANUAL: [(&str, &str, [f32; 4]); 12] = [
    ("window", "faders", [0.0, 0.0, SIZE.x, SIZE.y]),
    ("abc", "faders", [8.0, 64.0, 350.0, 170.0]),
    ("ds", "faders", [356.0, 64.0, 340.0, 170.0]),
    ("orchestra", "faders", [694.0, 64.0, 538.0, 170.0]),
    ("rhythm", "faders", [8.0, 232.0, 1224.0, 70.0]),
    ("faders", "faders", PAGE),
    ("setups", "setups", PAGE),
    ("pattern", "pattern", PAGE),
    ("parts", "parts", PAGE),
    ("tone", "tone", PAGE),
    ("routing", "routing", PAGE),
    ("sounds", "sounds", PAGE),
];
const PAGE: [f32; 4] = [8.0, 300.0, 1224.0, 298.0];
const MANUAL_SCALE: f32 = 1.5;

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(std::env::args_os().nth(1).ok_or("name a folder")?);
    fs::create_dir_all(&folder)?;
    let is_for_manual = std::env::args().nth(2).is_some_and(|flag| flag == "--manual");
    for view in VIEWS {
        if is_for_manual {
            let image = paint(view, MANUAL_SCALE);
            for (name, _, place) in MANUAL.into_iter().filter(|(_, own, _)| *own == view.0) {
                let [left, top, width, height] =
                    place.map(|points| (points * MANUAL_SCALE) as usize);
                save(
                    &image.region_by_pixels([left, top], [width, height]),
                    &folder.join(format!("{name}.png")),
                )?;
            }
            continue;
        }
        for scale in [1.0, 2.0] {
            save(&paint(view, scale), &folder.join(format!("{}-{}.png", view.0, 100.0 * scale)))?;
        }
    }
    Ok(())
}

fn paint(view: View, scale: f32) -> ColorImage {
    let (mut scene, mut atlas, mut shapes) =
        (Scene::new(view, scale), Atlas::default(), Vec::new());
    for _ in 0..92 {
        scene.play();
        let mut changes;
        (shapes, changes) = scene.draw();
        atlas.update(&mut changes);
    }
    let mut image = ColorImage::filled(
        [SIZE.x, SIZE.y].map(|points| (points * scale) as usize),
        Color32::BLACK,
    );
    atlas.paint(&shapes, scale, &mut image);
    image
}

fn save(image: &ColorImage, path: &Path) -> Result<(), Box<dyn Error>> {
    let mut encoder =
        png::Encoder::new(File::create(path)?, image.width() as u32, image.height() as u32);
    encoder.set_color(png::ColorType::Rgb);
    let bytes: Vec<_> =
        image.pixels.iter().flat_map(|pixel| [pixel.r(), pixel.g(), pixel.b()]).collect();
    encoder.write_header()?.write_image_data(&bytes)?;
    println!("{}", path.display());
    Ok(())
}
