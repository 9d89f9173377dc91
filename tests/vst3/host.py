"""The built VST3 plugin in DawDreamer."""

import os
import pathlib
import tempfile

import dawdreamer
import numpy

BUNDLE = pathlib.Path(os.environ.get("PARLOUR_TARGET", "target")).resolve() / "bundled/Parlour.vst3"


class Host:
    """One instance of the plugin."""

    def __init__(self, rate=48000, block=512, name="Parlour"):
        self.rate = rate
        self.engine = dawdreamer.RenderEngine(rate, block)
        self.plugin = self.engine.make_plugin_processor("parlour", str(BUNDLE.with_stem(name)))
        count = min(self.plugin.get_plugin_parameter_size(), 300)
        self.indices = {self.plugin.get_parameter_name(index): index for index in range(count)}

    def set(self, name, fraction):
        self.plugin.set_parameter(self.indices[name], fraction)
        return self

    def shown(self, name):
        return self.plugin.get_parameter_text(self.indices[name])

    def automate(self, name, fractions):
        """Takes a value for every frame."""
        self.plugin.set_automation(self.indices[name], numpy.asarray(fractions, numpy.float32))
        return self

    def play(self, notes, seconds):
        """Each note is a key on channel 1, its start and its length in seconds."""
        self.plugin.clear_midi()
        for key, start, length in notes:
            self.plugin.add_midi_note(key, 100, start, length)
        return self._render(seconds)

    def play_messages(self, messages, seconds):
        """Each message is a time in milliseconds, under 128 after the last, and its bytes."""
        track, now = b"", 0
        for time, message in messages:
            track, now = track + bytes([time - now, *message]), time
        track += b"\0\xff\x2f\0"
        header = b"MThd\0\0\0\6\0\0\0\1" + (500).to_bytes(2, "big")
        with tempfile.TemporaryDirectory() as folder:
            path = pathlib.Path(folder, "song.mid")
            path.write_bytes(header + b"MTrk" + len(track).to_bytes(4, "big") + track)
            self.plugin.load_midi(str(path), all_events=True)
        return self._render(seconds)

    def save(self):
        with tempfile.TemporaryDirectory() as folder:
            path = pathlib.Path(folder, "state")
            self.plugin.save_state(str(path))
            return path.read_bytes()

    def restore(self, state):
        with tempfile.TemporaryDirectory() as folder:
            path = pathlib.Path(folder, "state")
            path.write_bytes(state)
            self.plugin.load_state(str(path))
        return self

    def _render(self, seconds):
        self.engine.load_graph([(self.plugin, [])])
        self.engine.render(seconds)
        return self.engine.get_audio()


def level_db(audio):
    return 10 * numpy.log10(numpy.mean(numpy.square(audio, dtype=float)) + 1e-30)


def strongest_hz(audio, rate):
    mono = audio.mean(axis=0)
    spectrum = numpy.abs(numpy.fft.rfft(mono * numpy.hanning(len(mono)), 1 << 21))
    return spectrum.argmax() * rate / (1 << 21)
