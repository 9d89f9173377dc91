"""Notes, automation and state through the built VST3 plugin."""

import unittest

import numpy
from numpy.testing import assert_array_equal

from host import Host, level_db, strongest_hz

PHRASE = [(60, 0.01, 0.4), (64, 0.1, 0.4), (48, 0.2, 0.3)]
FLUTE = 13 / 238


def knobs(host):
    return host.set("Part 1 Tone", FLUTE).set("Volume", 0.77).set("Tune", 0.6).set("Part 1 Chorus", 0.5)


class PluginTest(unittest.TestCase):
    def test_notes_start_on_their_sample(self):
        host = Host()
        for frame in [0, 1, 511, 512, 777]:
            audio = host.play([(60, (frame + 0.25) / 48000, 0.1)], 0.2)
            self.assertEqual(numpy.flatnonzero(audio[0])[0], frame)

    def test_the_block_size_changes_no_bit(self):
        first, *others = [knobs(Host(block=block)).play(PHRASE, 1) for block in [512, 37, 4096]]
        for other in others:
            assert_array_equal(other, first)

    def test_automation_is_heard(self):
        def play(name, before, after):
            host = Host().set("Part 1 Tone", FLUTE).set("Effects", 0)
            return host.automate(name, [before] * 10240 + [after] * 37760).play([(69, 0, 1)], 1)

        plain, quieter, sharper = play("Tune", 0.5, 0.5), play("Volume", 60 / 72, 48 / 72), play("Tune", 0.5, 1)
        for changed in [quieter, sharper]:
            self.assertEqual(numpy.flatnonzero(changed[0] != plain[0])[0], 10240)
        self.assertAlmostEqual(level_db(quieter[:, 24000:]) - level_db(plain[:, 24000:]), -12, places=1)
        self.assertAlmostEqual(strongest_hz(sharper[:, 24000:], 48000), 466.16, delta=0.05)

    def test_a_saved_state_renders_the_same_also_at_another_rate(self):
        host = knobs(Host())
        host.play_messages([(0, [0xB0, 7, 60])], 0.1)
        state, original = host.save(), host.play(PHRASE, 1)
        self.assertLess(level_db(original), level_db(knobs(Host()).play(PHRASE, 1)) - 8)
        assert_array_equal(Host().restore(state).play(PHRASE, 1), original)
        expected = knobs(Host(96000)).set("Part 1 Volume", 60 / 127).play(PHRASE, 1)
        assert_array_equal(Host(96000).restore(state).play(PHRASE, 1), expected)

    def test_a_state_saved_before_any_audio_renders_the_same(self):
        # This host hands over parameter moves only with audio, so the values come from a load.
        host = knobs(Host())
        original = host.play(PHRASE, 1)
        restored = Host().restore(Host().restore(host.save()).save())
        self.assertEqual(restored.shown("Part 1 Tone"), "Flute")
        assert_array_equal(restored.play(PHRASE, 1), original)

    def test_an_rpn_on_one_sample_works_in_whatever_order_it_arrives(self):
        select, data = [[0xB0, 101, 0], [0xB0, 100, 0]], [[0xB0, 6, 12]]
        for controls in [select + data, data + select]:
            messages = [(0, control) for control in controls] + [(50, [0xE0, 127, 127]), (100, [0x90, 57, 100])]
            audio = Host().set("Part 1 Tone", FLUTE).play_messages(messages, 1)
            self.assertAlmostEqual(strongest_hz(audio[:, 24000:], 48000), 440, delta=0.1)

    def test_the_sliders_in_effect_survive_a_reload(self):
        host = Host()
        for name, fraction in [("Part 1 Tone", FLUTE), ("DS Wave", 1), ("Part 1 Tone", 11 / 238), ("DS Decay", 0)]:
            host.set(name, fraction).play([], 0.05)
        state, original = host.save(), host.play(PHRASE, 1)
        assert_array_equal(Host().restore(state).play(PHRASE, 1), original)
        # Only Decay was moved after the last selection.
        assert_array_equal(Host().set("Part 1 Tone", 11 / 238).set("DS Decay", 0).play(PHRASE, 1), original)

        host.set("Part 1 Tone", FLUTE).play([], 0.05)
        assert_array_equal(Host().restore(host.save()).play(PHRASE, 1), Host().set("Part 1 Tone", FLUTE).play(PHRASE, 1))

    def test_one_key_starts_a_band_on_the_hosts_beat(self):
        host = Host().set("Effects", 0).set("Rhythm Run", 3 / 5).set("ABC Mode", 1 / 7)
        audio = host.play([(48, 2 + 0.25 / 48000, 0.1)], 6)
        self.assertEqual(numpy.flatnonzero(audio[0])[0], 96000)
        self.assertGreater(level_db(audio[:, 240000:]), -35)

    def test_the_multi_output_plugin_has_the_mix_and_then_each_part(self):
        audio = Host(name="Parlour Multi").set("Effects", 0).play(PHRASE, 1)
        self.assertEqual(audio.shape[0], 34)
        assert_array_equal(audio[:2], Host().set("Effects", 0).play(PHRASE, 1))
        numpy.testing.assert_allclose(audio[2:4], audio[:2], atol=1e-5)
        self.assertFalse(audio[4:].any())
