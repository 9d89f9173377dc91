//! The test host's sense of time.

use clack_host::events::event_types::{TransportEvent, TransportFlags};
use clack_host::events::{EventFlags, EventHeader};
use clack_host::utils::{BeatTime, SecondsTime};
use parlour_dsp::arranger::Transport;

/// Where the transport is so much later, having gone round its loop if it has one.
pub fn advanced(transport: Transport, seconds: f64) -> Transport {
    let moved = transport
        .beats_per_minute
        .filter(|_| transport.playing)
        .map_or(0.0, |tempo| seconds * tempo / 60.0);
    let beats = transport.beats.map(|beats| match transport.looped {
        Some((start, end)) if beats + moved >= end => {
            start + (beats + moved - start) % (end - start)
        }
        _ => beats + moved,
    });
    Transport { beats, ..transport }
}

pub fn transport_event(time: u32, transport: &Transport) -> TransportEvent {
    let mut flags = TransportFlags::empty();
    flags.set(TransportFlags::IS_PLAYING, transport.playing);
    flags.set(TransportFlags::HAS_TEMPO, transport.beats_per_minute.is_some());
    flags.set(TransportFlags::HAS_BEATS_TIMELINE, transport.beats.is_some());
    flags.set(TransportFlags::HAS_TIME_SIGNATURE, transport.bar.is_some());
    flags.set(TransportFlags::IS_LOOP_ACTIVE, transport.looped.is_some());
    let (beats, (loop_start, loop_end)) =
        (transport.beats.unwrap_or(0.0), transport.looped.unwrap_or_default());
    let (bar_line, bar_beats) = transport.bar.unwrap_or((0.0, 4.0));
    let bars = ((beats - bar_line) / bar_beats).floor();
    let no_time = SecondsTime::from_int(0);
    TransportEvent {
        header: EventHeader::new_core(time, EventFlags::empty()),
        flags,
        song_pos_beats: BeatTime::from_float(beats),
        song_pos_seconds: no_time,
        tempo: transport.beats_per_minute.unwrap_or(0.0),
        tempo_inc: 0.0,
        loop_start_beats: BeatTime::from_float(loop_start),
        loop_end_beats: BeatTime::from_float(loop_end),
        loop_start_seconds: no_time,
        loop_end_seconds: no_time,
        bar_start: BeatTime::from_float(bar_line + bars * bar_beats),
        bar_number: bars as i32,
        time_signature_numerator: (bar_beats * 2.0) as u16,
        time_signature_denominator: 8,
    }
}
