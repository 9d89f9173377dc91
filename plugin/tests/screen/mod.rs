//! A virtual X11 screen with a window manager.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use egui::{Pos2, Vec2};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{
    AtomEnum, ClientMessageEvent, ConnectionExt, CreateWindowAux, EventMask, ImageFormat, MapState,
    WindowClass,
};
use x11rb::rust_connection::RustConnection;

/// Waits for something. The limit is only there to end a test that would hang.
pub fn until(what: &str, mut is_so: impl FnMut() -> bool) {
    let happened = (0..3000).any(|_| {
        std::thread::sleep(Duration::from_millis(20));
        is_so()
    });
    assert!(happened, "waited in vain for: {what}");
}

/// A program that ends with the test.
pub struct Running(pub Child);

impl Running {
    /// `setpriv` ends it even if the test aborts.
    pub fn start(program: &str, arguments: &[&str]) -> Self {
        let mut command = Command::new("setpriv");
        command.args(["--pdeathsig", "KILL", program]).args(arguments).stdout(Stdio::piped());
        Self(command.spawn().unwrap())
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

pub struct Screen {
    connection: RustConnection,
    root: u32,
    _programs: [Running; 2],
}

impl Screen {
    /// Also makes it this process's display.
    pub fn start() -> Self {
        let options =
            ["-displayfd", "1", "-noreset", "-nolisten", "tcp", "-screen", "0", "1400x900x24"];
        let mut server = Running::start("Xvfb", &options);
        let number = BufReader::new(server.0.stdout.take().unwrap())
            .lines()
            .next()
            .expect("no Xvfb; run `cargo xtask prepare`")
            .unwrap();
        // SAFETY: the program's only test calls this before it starts any thread.
        unsafe { std::env::set_var("DISPLAY", format!(":{number}")) };
        let manager = Running::start("openbox", &[]);
        let (connection, index) = x11rb::connect(None).unwrap();
        let screen = Self {
            root: connection.setup().roots[index].root,
            connection,
            _programs: [manager, server],
        };
        until("the window manager", || screen.property(screen.root, "_NET_CLIENT_LIST").is_some());
        screen
    }

    fn atom(&self, name: &str) -> u32 {
        self.connection.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom
    }

    fn property(&self, window: u32, name: &str) -> Option<Vec<u8>> {
        let request =
            self.connection.get_property(false, window, self.atom(name), AtomEnum::ANY, 0, 1024);
        request.unwrap().reply().ok().filter(|reply| reply.type_ != 0).map(|reply| reply.value)
    }

    pub fn find(&self, title: &str) -> u32 {
        let mut found = None;
        until(title, || {
            let output =
                Command::new("xdotool").args(["search", "--onlyvisible", "--name", title]).output();
            found = String::from_utf8_lossy(&output.unwrap().stdout)
                .lines()
                .next()
                .and_then(|line| line.parse().ok());
            found.is_some()
        });
        found.unwrap()
    }

    pub fn new_window(&self, size: Vec2) -> u32 {
        let (window, options) =
            (self.connection.generate_id().unwrap(), CreateWindowAux::new().background_pixel(0));
        self.connection
            .create_window(
                0,
                window,
                self.root,
                0,
                0,
                size.x as u16,
                size.y as u16,
                0,
                WindowClass::INPUT_OUTPUT,
                0,
                &options,
            )
            .unwrap();
        self.connection.map_window(window).unwrap();
        until("a window", || {
            self.connection.get_window_attributes(window).unwrap().reply().unwrap().map_state
                == MapState::VIEWABLE
        });
        window
    }

    pub fn children(&self, window: u32) -> Vec<u32> {
        self.connection.query_tree(window).unwrap().reply().unwrap().children
    }

    pub fn destroy(&self, window: u32) {
        self.connection.destroy_window(window).unwrap().check().unwrap();
    }

    /// As the title bar's cross does.
    pub fn ask_to_close(&self, window: u32) {
        let message = ClientMessageEvent::new(
            32,
            window,
            self.atom("WM_PROTOCOLS"),
            [self.atom("WM_DELETE_WINDOW"), 0, 0, 0, 0],
        );
        self.connection
            .send_event(false, window, EventMask::NO_EVENT, message)
            .unwrap()
            .check()
            .unwrap();
    }

    /// Red, green and blue, as the screen shows them.
    pub fn colour(&self, window: u32, place: Pos2) -> Option<[u8; 3]> {
        let at = self
            .connection
            .translate_coordinates(window, self.root, place.x as i16, place.y as i16)
            .ok()?
            .reply()
            .ok()?;
        let pixel = self
            .connection
            .get_image(ImageFormat::Z_PIXMAP, self.root, at.dst_x, at.dst_y, 1, 1, !0)
            .ok()?
            .reply()
            .ok()?
            .data;
        Some([pixel[2], pixel[1], pixel[0]])
    }

    /// `action` is xdotool's word for what the left button does there.
    pub fn mouse(&self, window: u32, place: Pos2, action: &str) {
        let words =
            format!("mousemove --window {window} {} {} {action} 1", place.x as i32, place.y as i32);
        assert!(Command::new("xdotool").args(words.split(' ')).status().unwrap().success());
    }
}
