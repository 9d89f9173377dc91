//! The channel pools as they are used, and the settings of the whole sound module.

use egui::{Align2, Id, Rect, Role, Sense, WidgetInfo};
use parlour_dsp::ChannelStatus;
use parlour_dsp::parameters::{Parameter, VoicesMode};
use parlour_dsp::tone::ToneId;

use super::super::Frame;
use super::super::theme::{self, mix};
use super::super::widgets::{self, Places};

pub fn show(frame: &mut Frame, place: Rect) {
    frame.title(place.at(0.0, 0.0, 210.0, 14.0), "Channel pool");
    let status = &frame.feed.status;
    let is_classic =
        frame.state.settings.choice::<VoicesMode>(Parameter::VoicesMode) == VoicesMode::Classic;
    let (shape, drum_count) = if is_classic { ([4, 3], 8) } else { ([16, 16], 32) };
    let pool = place.at(0.0, 17.0, 210.0, 148.0);
    widgets::well(frame.painter(), pool);
    let channels = &status.channels[..shape[0] * shape[1]];
    let block = |(index, channel): (usize, &ChannelStatus)| {
        let of_tone =
            |id: &Option<ToneId>| theme::tone_colour(id.map_or(ToneId::COUNT, ToneId::index));
        let colour = match channel {
            ChannelStatus::Empty => mix(theme::WELL, theme::GRID, 0.7),
            ChannelStatus::Resting(id) => mix(theme::WELL, of_tone(id), 0.28),
            ChannelStatus::Sounding(id) => of_tone(id),
        };
        (
            pool.at(4.0, 4.0, 202.0, 127.0).cell([index % shape[0], index / shape[0]], shape, 1.0),
            colour,
        )
    };
    let drum_block = |(index, sounding)| {
        let cell = pool.at(4.0, 136.0, 202.0, 8.0).cell([index, 0], [drum_count, 1], 1.0);
        (cell, if sounding { theme::RHYTHM } else { mix(theme::WELL, theme::RHYTHM, 0.15) })
    };
    let drums = status.drum_channels.into_iter().enumerate().take(drum_count).map(drum_block);
    widgets::blocks(frame.painter(), channels.iter().enumerate().map(block).chain(drums));

    let sounding =
        channels.iter().filter(|channel| matches!(channel, ChannelStatus::Sounding(_))).count();
    let skipped = (100 * status.skipped_loads)
        .checked_div(status.notes)
        .map_or(String::new(), |share| format!(", {share} % of loads skipped"));
    let summary = format!("{sounding} sounding{skipped}");
    let response = frame.ui.interact(pool, Id::unique("pool"), Sense::hover());
    response
        .widget_info(|| WidgetInfo::labeled(Role::Label, true, format!("Channel pool: {summary}")));
    response.on_hover_text("Each channel has its tone's colour: bright while it sounds, dim while it keeps the tone loaded. The bottom row is the drums'");
    widgets::text(
        frame.painter(),
        place.at(2.0, 169.0, 208.0, 18.0),
        Align2::LEFT_CENTER,
        &summary,
        theme::NORMAL,
        theme::DIM,
    );

    frame.choices(place.at(0.0, 193.0, 210.0, 24.0), 2, Parameter::VoicesMode);
    frame.toggle(place.at(0.0, 222.0, 68.0, 24.0), "Effects", Parameter::Effects);
    frame.readout(place.at(72.0, 222.0, 138.0, 24.0), "Tune", Parameter::Tune);
}
