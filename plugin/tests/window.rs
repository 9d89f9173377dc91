//! The real window on a virtual X11 screen, worked with xdotool.
#![cfg(target_os = "linux")]

#[allow(dead_code, reason = "only the places of controls are needed here")]
mod player;
mod screen;

use egui::{Pos2, vec2};
use parlour_dsp::parameters::Parameter;
use parlour_plugin::stage::SIZE;
use parlour_tests::{ClapHost, ClapWindow, Script, built};

use player::Player;
use screen::{Running, Screen, until};

/// Whether the top of a button, above its text, has a colour instead of a grey.
fn is_lit(screen: &Screen, window: u32, place: Pos2) -> bool {
    screen
        .colour(window, place - vec2(0.0, 11.0))
        .is_some_and(|[red, _, blue]| blue > red.saturating_add(50))
}

/// One test, because a process has one `DISPLAY`.
#[test]
fn the_window_works_standalone_and_in_a_host() {
    let (screen, layout) = (Screen::start(), Player::new());
    standalone(&screen, &layout);
    clicking_and_closing_with_a_key_down(&screen, &layout);
    opening_and_closing(&screen, &layout);
    zooming(&screen);
}

fn standalone(screen: &Screen, layout: &Player) {
    let mut program =
        Running::start(env!("CARGO_BIN_EXE_parlour-standalone"), &["--backend", "dummy"]);
    let window = screen.find("Parlour");
    let [piano, flute, key] = ["Piano", "Flute", "Key A4"].map(|name| layout.place_of(name));
    until("the first frame", || is_lit(screen, window, piano));
    screen.mouse(window, flute, "click");
    until("Flute lights", || is_lit(screen, window, flute) && !is_lit(screen, window, piano));
    // A key lights only once the audio thread is playing it.
    let key = key + vec2(0.0, 26.0);
    screen.mouse(window, key, "mousedown");
    until("the key lights", || is_lit(screen, window, key));
    screen.mouse(window, key, "mouseup");
    until("the key goes out", || !is_lit(screen, window, key));
    screen.ask_to_close(window);
    until("a clean exit", || program.0.try_wait().unwrap().is_some_and(|status| status.success()));
}

fn clicking_and_closing_with_a_key_down(screen: &Screen, layout: &Player) {
    let (mut host, parent) = (ClapHost::load(&built::guarded_clap()), screen.new_window(SIZE));
    let [piano, organ, key] = ["Piano", "Pipe Organ", "Key A4"].map(|name| layout.place_of(name));
    let take = host.activate(48_000.0).while_playing(|editor| {
        editor.open(parent);
        assert_eq!(editor.size(), (SIZE.x as u32, SIZE.y as u32));
        let mut sees = |what, place| {
            until(what, || {
                editor.idle();
                is_lit(screen, parent, place)
            })
        };
        sees("the first frame", piano);
        screen.mouse(parent, organ, "click");
        sees("Pipe Organ lights", organ);
        let key = key + vec2(0.0, 26.0);
        screen.mouse(parent, key, "mousedown");
        sees("the key lights", key);
        editor.close();
        screen.mouse(parent, key, "mouseup");
    });
    assert_eq!(host.shown(Parameter::ORCHESTRA), "Pipe Organ");
    let after = host.play(&Script::default(), 8.0);
    let notes: Vec<_> = take
        .sent
        .iter()
        .chain(&after.sent)
        .map(|(_, _, bytes)| [bytes[0], bytes[1]])
        .filter(|bytes| bytes[0] < 0xA0)
        .collect();
    assert_eq!(notes, [[0x90, 69], [0x80, 69]]);
    assert!(take.peak() > 0.001 && after.rms_db(7.0..8.0) < -100.0);
    screen.destroy(parent);
}

/// The audio must be exactly what an instance without a window plays.
fn opening_and_closing(screen: &Screen, layout: &Player) {
    let band = Script::default().set(0.0, "rhythm.run", "On");
    let [mut host, mut plain] = [(); 2].map(|()| ClapHost::load(&built::guarded_clap()));
    for host in [&mut host, &mut plain] {
        host.activate(48_000.0).play(&band, 0.1);
    }
    let take = host.while_playing(|editor| {
        for round in 0..20 {
            let parent = screen.new_window(SIZE);
            editor.open(parent);
            // Some hosts close it before it has drawn, and some destroy their own window first.
            if round % 4 != 3 {
                until("the first frame", || {
                    editor.idle();
                    is_lit(screen, parent, layout.place_of("Piano"))
                });
            }
            if round % 3 == 2 {
                screen.destroy(parent);
                editor.close();
            } else {
                editor.close();
                assert!(screen.children(parent).is_empty(), "the window outlived its closing");
                screen.destroy(parent);
            }
        }
    });
    let expected = plain.play(&Script::default(), take.seconds());
    assert!(take.peak() > 0.01 && take.first_difference(&expected).is_none());
}

fn zooming(screen: &Screen) {
    let (mut host, parent, mut layout) =
        (ClapHost::load(&built::guarded_clap()), screen.new_window(SIZE), Player::new());
    let (piano, menu) = (layout.place_of("Piano"), layout.place_of("Zoom"));
    let item = layout.click("Zoom").place_of("75 %");
    let is_small = |editor: &mut ClapWindow| {
        editor.idle();
        editor.size() == (930, 513) && is_lit(screen, parent, piano * 0.75 + vec2(0.0, 4.0))
    };
    host.activate(48_000.0).while_playing(|editor| {
        editor.open(parent);
        until("the first frame", || is_lit(screen, parent, piano));
        let closed = screen.colour(parent, item - vec2(0.0, 12.0));
        screen.mouse(parent, menu, "click");
        until("the list opens", || screen.colour(parent, item - vec2(0.0, 12.0)) != closed);
        screen.mouse(parent, item, "click");
        until("it shrinks", || is_small(editor));
        editor.close();
    });
    let mut reloaded = ClapHost::load(&built::guarded_clap());
    assert!(reloaded.restore(&host.save()));
    reloaded.activate(48_000.0).while_playing(|editor| {
        editor.open(parent);
        until("it opens small", || is_small(editor));
        editor.close();
    });
}
