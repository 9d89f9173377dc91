//! Times the editor's frames, up to the triangles, while a band plays.

mod scene;

use std::time::Instant;

use scene::{Scene, VIEWS};

const FRAMES: usize = 600;
const GOAL_MS: f64 = 2.0;

fn main() {
    println!("{:10} {:>6} {:>10} {:>10} {:>8}", "view", "zoom", "median ms", "95 % ms", "of goal");
    for (view, scale) in VIEWS.into_iter().flat_map(|view| [(view, 1.0), (view, 2.0)]) {
        let mut scene = Scene::new(view, scale);
        let frame = |_| {
            scene.play();
            let start = Instant::now();
            scene.draw().1.clear();
            start.elapsed().as_secs_f64() * 1000.0
        };
        let mut times: Vec<_> = (0..FRAMES).map(frame).collect();
        times.sort_by(f64::total_cmp);
        let (median, slow) = (times[FRAMES / 2], times[FRAMES * 95 / 100]);
        println!(
            "{:10} {:>4} % {median:>10.2} {slow:>10.2} {:>8.2}",
            view.0,
            100.0 * scale,
            median / GOAL_MS
        );
    }
}
