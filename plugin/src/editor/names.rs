//! Names made short enough for their places.

fn cut(name: &str, cuts: &[(&str, &str)]) -> String {
    cuts.iter().fold(name.to_owned(), |name, (long, short)| name.replace(long, short))
}

/// A drum's name, for a pad.
pub fn drum(name: &str) -> String {
    let cuts = [
        ("Acoustic Bass Drum", "Bass Drum 2"),
        ("Acoustic ", ""),
        (" Cymbal 1", ""),
        ("Hi-Hat", "Hat"),
        ("High", "Hi"),
        ("Tambourine", "Tamb."),
        ("Floor Tom", "Floor"),
        ("Hi Conga", "Conga"),
    ];
    cut(name, &cuts)
}

/// A tone's name without its General MIDI number.
pub fn without_number(name: &str) -> &str {
    name.strip_prefix("GM ").and_then(|rest| rest.split_once(' ')).map_or(name, |(_, name)| name)
}

/// A tone's name, for a fader.
pub fn tone(name: &str) -> String {
    let cuts = [
        ("Ensemble", "Ens."),
        ("Honky-tonk", "Honky"),
        ("Harpsichord", "Harpsi."),
        ("Glockenspiel", "Glock."),
        ("Vibraphone", "Vibes"),
        ("Xylophone", "Xylo."),
        ("Percussive", "Perc."),
        ("Contrabass", "Double Bass"),
        ("Overdriven", "Driven"),
        ("Pizzicato", "Pizz."),
        ("Woodblock", "Wood Block"),
        ("Fret Noise", "Frets"),
    ];
    cut(without_number(name), &cuts)
}

/// Two lines of about eight letters, so that it stays clear of its neighbours.
pub fn two_lines(name: &str) -> String {
    let word = |word: &str| {
        if word.chars().count() > 8 {
            word.chars().take(6).chain(['.']).collect()
        } else {
            word.to_owned()
        }
    };
    let short = name.split(' ').map(word).collect::<Vec<_>>().join(" ");
    let breaks = short.match_indices(' ').map(|(place, _)| place);
    match breaks.min_by_key(|place| place.abs_diff(short.len() / 2)) {
        Some(middle) if short.len() > 7 => {
            format!("{}\n{}", &short[..middle], &short[middle + 1..])
        }
        _ => short,
    }
}
