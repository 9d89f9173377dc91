use std::collections::HashMap;

use proptest::prelude::*;

use super::*;
use crate::{Factory, Instrument, Label, Listener, Port, SampleRate};

#[derive(Default)]
struct Wires(Vec<(Port, Vec<u8>)>);

impl Listener for Wires {
    fn sent(&mut self, _: u64, port: Port, message: Message) {
        self.0.push((port, message.bytes().collect()));
    }
}

struct Bench {
    instrument: Instrument,
    wires: Wires,
}

impl Bench {
    fn new() -> Self {
        Self {
            instrument: Instrument::new(SampleRate::new(48_000.0).unwrap(), Factory::default()),
            wires: Wires::default(),
        }
    }

    /// Takes `id=value` moves and messages in hexadecimal, separated by commas.
    fn run(&mut self, steps: &str) -> &mut Self {
        self.wires.0.clear();
        for step in steps.split(',').map(str::trim) {
            if let Some((id, value)) = step.split_once('=') {
                let parameter = Parameter::from_id(id).unwrap();
                self.instrument.set(
                    parameter,
                    parameter.values().parse(value).unwrap(),
                    &mut self.wires,
                );
            } else {
                let bytes: Vec<u8> = (0..step.len())
                    .step_by(2)
                    .map(|at| u8::from_str_radix(&step[at..at + 2], 16).unwrap())
                    .collect();
                self.instrument.play(Message::parse(&bytes).unwrap(), &mut self.wires);
            }
        }
        self
    }

    /// What a port carried in the last `run`.
    fn on(&self, port: Port) -> String {
        let hexadecimal =
            |bytes: &[u8]| bytes.iter().map(|byte| format!("{byte:02X}")).collect::<String>();
        self.wires
            .0
            .iter()
            .filter(|sent| sent.0 == port)
            .map(|sent| hexadecimal(&sent.1))
            .collect::<Vec<_>>()
            .join(" ")
    }

    fn host(&mut self, steps: &str) -> String {
        self.run(steps).on(Port::Host)
    }

    fn outs(&mut self, steps: &str) -> [String; 2] {
        self.run(steps);
        [self.on(Port::Out1), self.on(Port::Out2)]
    }

    fn shown(&self, id: &str) -> f32 {
        self.instrument.state().shown(Parameter::from_id(id).unwrap())
    }
}

fn on_all_channels(message: impl Fn(u8) -> String) -> String {
    (0..16).map(message).collect::<Vec<_>>().join(" ")
}

#[test]
fn volume_is_fader_times_master_rounded_down_and_the_master_works_in_every_mode() {
    let mut bench = Bench::new();
    assert_eq!(bench.host("fader3=127, fader16=1"), "B2077F BF0701");
    let scaled = on_all_channels(|channel| {
        format!(
            "B{channel:X}07{}",
            match channel {
                2 => "40",
                15 => "00",
                _ => "32",
            }
        )
    });
    assert_eq!(bench.host("fader.mode=Velocity Offset, fader3=5, fader.master=64"), scaled);
    assert_eq!(bench.shown("part3.volume"), 64.0);
    assert_eq!(bench.host("fader.mode=Volume, fader.send=On"), scaled);
    assert_eq!(bench.shown("fader3"), 127.0, "each mode keeps its own values");
}

#[test]
fn the_velocity_modes_keep_to_1_and_127() {
    let mut bench = Bench::new();
    assert_eq!(bench.host("fader.mode=Velocity Offset, 913C32"), "913C32");
    assert_eq!(
        bench.host("fader2=74, 913D32, 913E78, fader2=0, 913F32, 813F32, 903C32"),
        "913D3C 913E7F 913F01 813F32 903C32"
    );
    assert_eq!(
        bench.host("fader.mode=Velocity Absolute, fader2=90, 914001, fader2=0, 91417F, 914100"),
        "91405A 914101 814100"
    );
    assert_eq!(
        bench.host("fader.mode=Key Balance, fader3=127, 992650, 992450, 902650"),
        "99267F 992450 902650"
    );
    assert_eq!(bench.host("fader.mode=Volume, 914232"), "914232");
}

#[test]
fn channel_data_and_controller_mode_send_their_controls() {
    let mut bench = Bench::new();
    assert_eq!(
        bench.host("fader.mode=Channel Data, fader.data_channel=3, fader.send=On"),
        "B20764 B20100 E20040 B20200 B20400 B20500 B20840 B20A40 B20B7F B24000 D200 C200 \
         B26500 B26400 B20602 B26500 B26401 B20640 B26500 B26402 B20640 B26500 B26403 B20600"
    );
    assert_eq!(
        bench.host("fader3=0, fader3=127, fader10=127, fader.data_channel=4"),
        "E20000 E27F7F B2407F B24000"
    );
    assert_eq!(
        bench.host("fader.mode=Controller, fader5=9, fader.control=Any CC, fader.cc=91, fader16=3"),
        "B40A09 BF5B03"
    );
}

#[test]
fn the_patents_exclusive_example_comes_out_byte_for_byte() {
    let mut bench = Bench::new();
    bench.instrument.edit(|state| {
        state.library.banks[1].templates[12].set_text("40 00 10 00 04 3F 04 ##").unwrap()
    });
    assert_eq!(
        bench.host("fader.mode=Exclusive, fader13=80, fader.bank=2, fader12=80, fader13=80"),
        "F040001000043F0450F7"
    );
}

#[test]
fn a_setup_sends_its_programs_then_its_volumes() {
    let mut bench = Bench::new();
    bench.instrument.edit(|state| {
        let setup = &mut state.library.setups[4];
        (setup.programs[0], setup.programs[15], setup.volumes, setup.master) =
            (Some(40), Some(0), [127; 16], 64);
        setup.conversion[1] = Part::new(7);
        state.library.setups[5] =
            Setup { sends_volumes: false, locks_faders: true, ..state.library.setups[4].clone() };
    });
    let expected = format!("C028 CF00 {}", on_all_channels(|channel| format!("B{channel:X}0740")));
    assert_eq!(bench.host("setup=5"), expected);
    assert_eq!(bench.host("913C40, CF04"), "973C40 CF04");
    assert_eq!(bench.host("system.channel=16, CF04"), expected);
    assert_eq!(bench.host("CF05, CF40, fader1=3, fader.master=3"), "C028 CF00");
    assert_eq!((bench.shown("setup"), bench.shown("fader1")), (6.0, 127.0));
}

#[test]
fn an_empty_setup_changes_nothing_and_a_named_one_is_not_empty() {
    let mut bench = Bench::new();
    bench.instrument.edit(|state| {
        state.desk.conversion[1] = Part::new(7);
        state.library.setups[1].name = Label::cut("Flat");
    });
    assert_eq!(bench.host("fader1=3, fader.lock=On, setup=1, 913C40"), "B00703 973C40");
    assert_eq!((bench.shown("fader1"), bench.shown("fader.lock")), (3.0, 1.0));
    assert_eq!(bench.host("setup=2"), on_all_channels(|channel| format!("B{channel:X}0764")));
}

#[test]
fn conversion_comes_first_and_skips_the_system_channel_the_chosen_channel_and_the_faders() {
    let mut bench = Bench::new();
    bench.instrument.edit(|state| state.desk.conversion = [Part::new(4); 16]);
    assert_eq!(bench.host("fader2=1, system.channel=3, B10102, B20102"), "B10701 B40102 B20102");
    assert_eq!(bench.host("fader.mode=Velocity Absolute, fader5=9, 913C40"), "943C09");
    assert_eq!(bench.host("fader.mode=Key Balance, 992440, B00102"), "992440 B40102");
    assert_eq!(bench.host("fader.mode=Channel Data, B90102, B00102"), "B40102 B00102");
}

#[test]
fn each_split_shares_out_the_messages() {
    const STREAM: &str = "903B64, 903C20, 983D64, B00101, F07D01F7, F8";
    let all = "903B64 903C20 983D64 B00101 F07D01F7 F8";
    for (split, expected) in [
        ("split.mode=Off", [all, all]),
        ("split.mode=Channel", ["903B64 903C20 B00101 F07D01F7 F8", "983D64 F07D01F7 F8"]),
        (
            "split.mode=Odd/Even",
            ["903B64 983D64 B00101 F07D01F7 F8", "903C20 983D64 B00101 F07D01F7 F8"],
        ),
        (
            "split.mode=Key",
            ["903B64 983D64 B00101 F07D01F7 F8", "903C20 983D64 B00101 F07D01F7 F8"],
        ),
        (
            "split.mode=Key, split.swap=On",
            ["903C20 983D64 B00101 F07D01F7 F8", "903B64 983D64 B00101 F07D01F7 F8"],
        ),
        (
            "split.mode=Velocity, split.point=100",
            ["903C20 983D64 B00101 F07D01F7 F8", "903B64 983D64 B00101 F07D01F7 F8"],
        ),
        ("split.mode=Realtime", ["903B64 903C20 983D64 B00101 F07D01F7", "F8"]),
    ] {
        let mut bench = Bench::new();
        bench.instrument.edit(|state| state.desk.split_channels[8] = false);
        assert_eq!(bench.run(split).outs(STREAM), expected, "{split}");
    }
    assert_eq!(Bench::new().outs("split.mode=Channel, fader1=1, fader9=2"), ["B00701", "B80702"]);
}

#[test]
fn a_destination_gets_a_message_once_and_a_note_ends_where_it_began() {
    let mut bench = Bench::new();
    assert_eq!(bench.host("out1.to=Both, out2.to=Both, B00703"), "B00703");
    assert_eq!(bench.host("out1.to=Host, out2.to=Off, B00705, 903C40"), "B00705 903C40");
    assert_eq!(bench.shown("part1.volume"), 3.0);
    bench.instrument.edit(|state| state.desk.conversion[0] = Part::new(5));
    assert_eq!(
        bench.host("out1.to=Sound, split.mode=Key, A03C11, 803C22, 903C40"),
        "A03C11 803C22"
    );
}

#[test]
fn panic_reaches_sixteen_channels_of_both_outputs_whatever_the_split() {
    let expected = on_all_channels(|channel| {
        format!("B{channel:X}7B00 B{channel:X}7900 E{channel:X}0040 B{channel:X}4000")
    });
    assert_eq!(
        Bench::new().outs("split.mode=Channel, fader.panic=On"),
        [expected.clone(), expected]
    );
}

#[test]
fn a_learned_knob_takes_over_only_once_it_meets_the_value() {
    let mut bench = Bench::new();
    assert_eq!(bench.host("learn=Fader 2, B0000A, B3140A, B31450, B21450"), "B0000A B21450");
    assert_eq!(bench.host("B31470, B31405"), "B10770 B10705");
    assert_eq!(bench.host("fader2=60, B31406, B3143B"), "B1073C B1073B");
    bench.run("learn=DS Attack, B31400, B3147F");
    assert_eq!(
        (bench.shown("fader2"), bench.shown("ds.attack"), bench.shown("learn")),
        (59.0, 5.0, 0.0)
    );
    assert_eq!(bench.host("B0407F, learn=DS Wave, B04000"), "B0407F B04000");
}

#[test]
fn the_display_names_the_mode_and_draws_the_faders() {
    let mut bench = Bench::new();
    let lines = |bench: &Bench| {
        let lines = display(bench.instrument.state(), &[]);
        let reversed: Vec<_> = (0..16).filter(|&index| lines[1][index].reverse).collect();
        (lines.map(|line| line.iter().map(|glyph| glyph.character).collect::<String>()), reversed)
    };
    assert_eq!(
        lines(bench.run("fader1=0, fader2=1, fader3=127")).0,
        ["Volume      M127", "_▁█▇▇▇▇▇▇▇▇▇▇▇▇▇"]
    );
    let (text, reversed) =
        lines(bench.run("fader.mode=Key Balance, fader1=0, fader2=63, fader3=96"));
    assert_eq!(
        (text, reversed),
        (["Key Balance Ch10", "█▁▄_____________"].map(String::from), vec![0, 1])
    );
    bench.instrument.edit(|state| state.library.banks[0].name = Label::cut("Шестнадцать букв!"));
    assert_eq!(lines(bench.run("fader.mode=Exclusive, fader.lock=On")).0[0], "Шестнадцать LOCK");
}

#[derive(Clone, Debug)]
enum Step {
    Play(u8, Action),
    Set(Parameter, f32),
    Convert(u8, u8),
    Assign(u8, Outs),
}

fn step() -> impl Strategy<Value = Step> {
    use Parameter::*;
    let key = || (58..62u8).prop_map(Key::new);
    let action = prop_oneof![
        4 => (key(), 1..128u8).prop_map(|(key, velocity)| Action::NoteOn { key, velocity }),
        3 => key().prop_map(Action::release),
        2 => (prop::sample::select(&[64, 66, 67][..]), 0..128u8).prop_map(|(number, value)| Action::Control { number, value }),
        1 => (0..3u8).prop_map(Action::Program),
    ];
    let parameters = &[
        SplitMode,
        SplitPoint,
        SplitSwap,
        Out1To,
        Out2To,
        FaderMode,
        FaderKeyChannel,
        FaderDataChannel,
        FaderControl,
        Fader1,
        Fader10,
        SystemChannel,
        Setup,
        Learn,
    ][..];
    prop_oneof![
        6 => (0..3u8, action).prop_map(|(channel, action)| Step::Play(channel, action)),
        3 => (prop::sample::select(parameters), prop_oneof![0f32..10.0, 0f32..127.0]).prop_map(|(parameter, value)| Step::Set(parameter, value)),
        1 => (0..3u8, 0..4u8).prop_map(|(from, to)| Step::Convert(from, to)),
        1 => (0..4u8, prop::sample::select(&[Outs::First, Outs::Second, Outs::Both, Outs::Neither][..])).prop_map(|(channel, outs)| Step::Assign(channel, outs)),
    ]
}

proptest! {
    #[test]
    fn every_note_and_pedal_ends_on_its_own_output_and_channel(steps in prop::collection::vec(step(), 0..300)) {
        let Bench { mut instrument, mut wires } = Bench::new();
        instrument.edit(|state| state.library.setups.iter_mut().for_each(|setup| setup.master = 99));
        let mut down = Vec::new();
        for step in steps {
            match step {
                Step::Play(channel, action) => {
                    match action {
                        Action::NoteOn { key, .. } => down.push((channel, Action::release(key))),
                        Action::Control { number, .. } => down.push((channel, Action::Control { number, value: 0 })),
                        _ => _ = down.iter().position(|held| *held == (channel, action)).map(|index| down.remove(index)),
                    }
                    instrument.play(Message::Channel(Part::new(channel), action), &mut wires);
                }
                Step::Set(parameter, value) => instrument.set(parameter, value, &mut wires),
                Step::Convert(from, to) => instrument.edit(|state| state.desk.conversion[usize::from(from)] = Part::new(to)),
                Step::Assign(channel, outs) => instrument.edit(|state| state.desk.channel_outs[usize::from(channel)] = outs),
            }
        }
        down.into_iter().for_each(|(channel, action)| instrument.play(Message::Channel(Part::new(channel), action), &mut wires));
        instrument.set(Parameter::FaderMode, 0.0, &mut wires);

        // Note-ons that wait for their note-off are counted; a pedal is 1 while it is down.
        let mut open = HashMap::new();
        for (port, bytes) in wires.0 {
            let count = open.entry((port as u8, bytes[0] & 0xEF, bytes[1])).or_insert(0u32);
            match (bytes[0] & 0xF0, bytes[1]) {
                (0x90, _) => *count += 1,
                (0x80, _) => *count = count.saturating_sub(1),
                (0xB0, 64 | 66 | 67) => *count = u32::from(bytes[2] > 0),
                _ => {}
            }
        }
        open.retain(|_, count| *count > 0);
        prop_assert!(open.is_empty(), "{open:?}");
    }
}
