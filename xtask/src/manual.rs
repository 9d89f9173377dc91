//! Writes the parts of the manual that come from the program itself.

use std::fs;

use anyhow::{Result, ensure};

use crate::workspace::{Workspace, run};

/// Each list's subcommand, and its page.
const LISTS: [(&str, &str); 3] =
    [("params", "parameters"), ("tones", "tones"), ("presets", "presets")];

pub fn write(workspace: &Workspace) -> Result<()> {
    workspace.bundle()?;
    for (list, page) in LISTS {
        let output = workspace.tool("parlour").args([list, "--markdown"]).output()?;
        ensure!(output.status.success(), "`parlour {list}` failed");
        fs::write(format!("docs/{page}.md"), output.stdout)?;
    }
    run(workspace.example("screenshots")?.args(["docs/pictures", "--manual"]))
}
