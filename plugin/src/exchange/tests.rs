use nice_plug::plugin::ParamValue;
use nice_plug::prelude::{Params, PluginState};
use parlour_dsp::controller::Setup;
use parlour_dsp::midi::Message;
use parlour_dsp::{Factory, Instrument, Listener, Port, SampleRate};
use parlour_presets::Preset;

use super::project::{STATE_FIELD, UNREAD_FIELD};
use super::*;
use crate::parameters::{HostParameters, take_parameters};

fn instrument() -> Instrument {
    Instrument::new(SampleRate::new(48_000.0).unwrap(), Factory::default())
}

fn saved_tune(project: &mut Project, now: &HostValues) -> f32 {
    Preset::parse(&project.save(now)[STATE_FIELD]).unwrap().state.settings.get(Parameter::Tune)
}

#[test]
fn the_audio_thread_takes_a_load_while_the_project_is_locked() {
    let ((host, mut link), mut instrument) = (HostParameters::new(), instrument());
    let mut project = host.project();
    let text = "format = 1\n[parameters]\ntune = 7".to_owned();
    project.load(&[(STATE_FIELD.to_owned(), text)].into(), &host.modulated());
    assert_eq!(saved_tune(&mut project, &host.modulated()), 7.0);

    // Taking the lock in either call would never return.
    link.catch_up(&host, &mut instrument, &mut ());
    assert_eq!(instrument.state().settings.get(Parameter::Tune), 7.0);
    instrument.set(Parameter::Tune, 9.0, &mut ());
    link.publish(&instrument);
    assert_eq!(saved_tune(&mut project, &host.modulated()), 9.0);
}

#[test]
fn a_state_that_cannot_be_read_falls_back_on_the_parameters_and_is_kept() {
    let (mut project, _link) = connect();
    let mut now = Snapshot::default().seen.values;
    now[Parameter::Tune.index()] = -20.0;
    project.load(&[(STATE_FIELD.to_owned(), "format = 99".to_owned())].into(), &now);
    assert_eq!(saved_tune(&mut project, &now), -20.0);
    assert!(project.warning.as_ref().unwrap().contains("a newer Parlour"));

    let saved = project.save(&now);
    project.load(&saved, &now);
    assert_eq!(project.save(&now)[UNREAD_FIELD], "format = 99");
}

#[test]
fn any_number_of_edits_made_while_the_audio_is_stopped_are_saved_and_then_played() {
    for count in [3, 3 * QUEUE_LENGTH] {
        let ((host, mut link), mut instrument) = (HostParameters::new(), instrument());
        for index in 0..count {
            let setup = Setup { master: (index % 100) as u8, ..Setup::default() };
            host.project().edit(Edit::Setup(index % 64, setup.into()), &host.modulated());
        }
        let state = host.project().current(&host.modulated());
        assert_eq!(usize::from(state.library.setups[(count - 1) % 64].master), (count - 1) % 100);

        link.catch_up(&host, &mut instrument, &mut ());
        link.publish(&instrument);
        assert!(*instrument.state() == state && host.project().current(&host.modulated()) == state);
    }
}

#[test]
fn loading_a_project_while_the_audio_runs_sends_nothing() {
    struct Count(usize);
    impl Listener for Count {
        fn sent(&mut self, _: u64, _: Port, _: Message) {
            self.0 += 1;
        }
    }
    let ((host, mut link), mut instrument) = (HostParameters::new(), instrument());
    let (fader, mut sent) = (Parameter::from_id("fader1").unwrap(), Count(0));
    std::thread::scope(|scope| {
        let loader = scope.spawn(|| {
            for value in 0..=100 {
                let params = [(fader.id(), ParamValue::I32(value))].into();
                let mut state = PluginState { version: String::new(), params, fields: [].into() };
                take_parameters(&mut state);
                host.deserialize_fields(&state.fields);
            }
        });
        while !loader.is_finished() {
            link.catch_up(&host, &mut instrument, &mut sent);
        }
    });
    link.catch_up(&host, &mut instrument, &mut sent);
    assert_eq!((sent.0, instrument.state().settings.get(fader)), (0, 100.0));
}
