//! Lines of cells. Bars are separated by `|`, and the cells of a bar divide it evenly.

use std::ops::Range;

use crate::document::{Result, mistake};

/// The shape of the section that a line belongs to.
#[derive(Clone, Copy)]
pub struct Grid {
    pub steps_per_beat: usize,
    pub steps_per_bar: usize,
    pub bars: usize,
}

impl Grid {
    pub fn steps(self) -> usize {
        self.bars * self.steps_per_bar
    }

    /// Gives each cell and the steps it covers to `take`. A single bar fills the section.
    pub fn read<'a, C>(
        self,
        line: &'a str,
        split: impl Fn(&'a str) -> Vec<C>,
        mut take: impl FnMut(C, Range<usize>) -> std::result::Result<(), String>,
    ) -> Result<()> {
        let bars = bars(line);
        if bars.len() > self.bars {
            return Err(mistake(
                format!("bar {}", self.bars + 1),
                format!("this section has {} at most", self.bars),
            ));
        }
        for (bar, text) in bars.into_iter().cycle().take(self.bars).enumerate() {
            let cells = split(text);
            if !self.steps_per_bar.is_multiple_of(cells.len()) {
                let problem = format!(
                    "{} cells do not divide its {} steps evenly",
                    cells.len(),
                    self.steps_per_bar
                );
                return Err(mistake(format!("bar {}", bar + 1), problem));
            }
            let size = self.steps_per_bar / cells.len();
            for (index, cell) in cells.into_iter().enumerate() {
                let start = bar * self.steps_per_bar + index * size;
                take(cell, start..start + size).map_err(|problem| {
                    mistake(format!("bar {}, cell {}", bar + 1, index + 1), problem)
                })?;
            }
        }
        Ok(())
    }

    /// Writes one cell per step, with `gap` between cells and a space between beats.
    pub fn write(self, gap: &str, cell: impl Fn(usize) -> String) -> String {
        let cells: Vec<_> = (0..self.steps()).map(cell).collect();
        let bar = |cells: &[String]| {
            cells
                .chunks(self.steps_per_beat)
                .map(|beat| beat.join(gap))
                .collect::<Vec<_>>()
                .join(" ")
        };
        cells.chunks(self.steps_per_bar).map(bar).collect::<Vec<_>>().join(" | ")
    }
}

/// A line's bars. Bar lines at its ends are allowed.
pub fn bars(line: &str) -> Vec<&str> {
    line.trim().trim_matches('|').split('|').collect()
}
