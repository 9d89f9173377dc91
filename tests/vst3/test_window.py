"""The VST3 plugin's window in DawDreamer."""

import pathlib
import subprocess
import sys
import unittest


@unittest.skipUnless(sys.platform == "linux", "it needs Xvfb")
class Window(unittest.TestCase):
    def test_it_opens_and_closes_twenty_times_and_still_sounds(self):
        screen = ["xvfb-run", "--auto-servernum", "--server-args=-noreset -screen 0 1400x900x24"]
        script = ["timeout", "300", sys.executable, pathlib.Path(__file__).with_name("open_editor.py")]
        done = subprocess.run(screen + script, capture_output=True, text=True)
        self.assertEqual((done.returncode, done.stdout), (0, "sounds\n"), done.stderr)
