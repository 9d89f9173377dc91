"""Opens and closes the editor 20 times on an empty display, and prints any X11 error.

When its own window closes, DawDreamer asks the server about the frame that the window manager has
just destroyed. It has no error handler, so Xlib would end the process with `BadWindow`. That one
error is let pass here.
"""

import ctypes
import subprocess
import time

from host import Host

# The bits above these tell which client made a resource.
CLIENT_SHIFT = 21


class ErrorEvent(ctypes.Structure):
    _fields_ = [("type", ctypes.c_int), ("display", ctypes.c_void_p), ("resource", ctypes.c_ulong)]


def start(*command):
    subprocess.Popen(["setpriv", "--pdeathsig", "KILL", *command], stdout=subprocess.DEVNULL)


@ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.POINTER(ErrorEvent))
def report(_, error):
    if error.contents.resource >> CLIENT_SHIFT != manager >> CLIENT_SHIFT:
        print(f"X11 error for {error.contents.resource:#x}")
    return 0


start("openbox")
xlib = ctypes.CDLL("libX11.so.6")
xlib.XOpenDisplay.restype = ctypes.c_void_p
display = ctypes.c_void_p(xlib.XOpenDisplay(None))
while not (manager := xlib.XGetSelectionOwner(display, xlib.XInternAtom(display, b"WM_S0", False))):
    time.sleep(0.1)
xlib.XSetErrorHandler(report)
host = Host()
start("sh", "-c", "while sleep 0.5; do xdotool key alt+F4; done")
for _ in range(20):
    host.plugin.open_editor()
print("sounds" if abs(host.play([(69, 0, 0.2)], 0.3)).max() > 0.001 else "silent")
