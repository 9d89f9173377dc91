//! Writes a picture of every page, at 100 % and 200 %, into the folder given.

mod raster;
#[path = "../scene/mod.rs"]
mod scene;

use std::error::Error;
use std::fs::{self, File};
use std::path::PathBuf;

use egui::{Color32, ColorImage};
use parlour_plugin::stage::SIZE;

use raster::Atlas;
use scene::{Scene, VIEWS};

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(std::env::args_os().nth(1).ok_or("name a folder")?);
    fs::create_dir_all(&folder)?;
    for (view, scale) in VIEWS.into_iter().flat_map(|view| [(view, 1.0), (view, 2.0)]) {
        let (mut scene, mut atlas, mut shapes) =
            (Scene::new(view, scale), Atlas::default(), Vec::new());
        for _ in 0..92 {
            scene.play();
            let mut changes;
            (shapes, changes) = scene.draw();
            atlas.update(&mut changes);
        }
        let (width, height) = ((SIZE.x * scale) as u32, (SIZE.y * scale) as u32);
        let mut image = ColorImage::filled([width as usize, height as usize], Color32::BLACK);
        atlas.paint(&shapes, scale, &mut image);

        let path = folder.join(format!("{}-{}.png", view.0, 100.0 * scale));
        let mut encoder = png::Encoder::new(File::create(&path)?, width, height);
        encoder.set_color(png::ColorType::Rgb);
        let bytes: Vec<_> =
            image.pixels.iter().flat_map(|pixel| [pixel.r(), pixel.g(), pixel.b()]).collect();
        encoder.write_header()?.write_image_data(&bytes)?;
        println!("{}", path.display());
    }
    Ok(())
}
