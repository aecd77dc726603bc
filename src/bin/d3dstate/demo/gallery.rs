//! The layout of the panels, what the keys and the mouse do, and the words around the pictures.

use d3dstate::Counters;
use glam::{Vec2, vec2};

use super::canvas::{Area, Canvas, Color};
use super::panels::{self, Panel};
use super::text::Font;
use crate::description::is_later_target;

pub const BACKGROUND: Color = [0.045, 0.05, 0.07, 1.0];
pub const PANEL_BACKGROUND: Color = [0.085, 0.095, 0.135, 1.0];
const TEXT: Color = [0.9, 0.92, 0.97, 1.0];
const DIM: Color = [0.56, 0.6, 0.7, 1.0];
const ACCENT: Color = [0.35, 0.88, 0.82, 1.0];
const FAILURE: Color = [1.0, 0.62, 0.5, 1.0];
const GRID: [usize; 2] = [4, 4];

#[derive(Clone, Copy)]
pub enum Key {
    Left,
    Right,
    Up,
    Down,
    Enlarge,
    Back,
    Reset,
    Pause,
}

#[derive(Clone, Copy)]
pub enum Mouse {
    /// The main button.
    Select,
    /// The secondary button.
    Back,
    /// A turn of the wheel, up for 1 and down for -1.
    Wheel(i32),
}

/// What the mouse can point at.
#[derive(Clone, Copy)]
enum Spot {
    Panel(usize),
    Field(usize),
}

/// The renderer's figures, for the status line.
pub struct Status<'a> {
    pub device: &'a str,
    /// The counters of the gallery's device and of the wall's device.
    pub counters: [Counters; 2],
    pub frame_ms: f32,
    /// What became of the 4097th sampler.
    pub refusal: &'a str,
}

pub struct Gallery {
    panels: [Panel; panels::COUNT],
    failures: [Option<String>; panels::COUNT],
    selected: usize,
    /// The selected field, while a panel is enlarged.
    field: Option<usize>,
    paused: bool,
    time: f32,
    /// The areas that the mouse can point at, as they were last drawn.
    spots: Vec<(Area, Spot)>,
}

impl Gallery {
    pub fn new(enlarged: Option<&str>) -> Self {
        let panels = panels::all();
        let chosen = panels.iter().position(|panel| enlarged.is_some_and(|name| name.eq_ignore_ascii_case(panel.name)));
        Self {
            panels,
            failures: Default::default(),
            selected: chosen.unwrap_or(0),
            field: chosen.map(|_| 0),
            paused: false,
            time: 1.5,
            spots: Vec::new(),
        }
    }

    /// The fields of the selected panel. It draws to one target, so the other targets' are left out.
    fn fields(&self) -> Vec<(String, String)> {
        let mut fields = self.panels[self.selected].description().values();
        fields.retain(|(name, _)| !is_later_target(name));
        fields
    }

    /// Returns false if the key ends the demo.
    pub fn press(&mut self, key: Key) -> bool {
        let cycle = |index: usize, by: isize, count: usize| (index as isize + by).rem_euclid(count as isize) as usize;
        let direction = if matches!(key, Key::Left | Key::Up) { -1 } else { 1 };
        match (key, self.field) {
            (Key::Back, None) => return false,
            (Key::Back | Key::Enlarge, Some(_)) => self.field = None,
            (Key::Enlarge, None) => self.field = Some(0),
            (Key::Pause, _) => self.paused = !self.paused,
            (Key::Reset, _) => self.panels[self.selected] = panels::all()[self.selected].clone(),
            (Key::Left | Key::Right, None) => self.selected = cycle(self.selected, direction, self.panels.len()),
            (Key::Up | Key::Down, None) => {
                self.selected = cycle(self.selected, direction * GRID[0] as isize, self.panels.len())
            }
            (Key::Up | Key::Down, Some(field)) => self.field = Some(cycle(field, direction, self.fields().len())),
            (Key::Left | Key::Right, Some(field)) => self.panels[self.selected].step_field(field, direction as i32),
        }
        true
    }

    /// A first click selects, and a second enlarges a panel or changes a field.
    pub fn point(&mut self, mouse: Mouse, at: Vec2) {
        let Some(&(_, spot)) = self.spots.iter().find(|(area, _)| area.contains(at)) else { return };
        match (spot, self.field, mouse) {
            (Spot::Panel(index), None, Mouse::Select) if index == self.selected => self.field = Some(0),
            (Spot::Panel(index), None, Mouse::Select) => self.selected = index,
            (Spot::Panel(_), Some(_), Mouse::Back) => self.field = None,
            // A key may have chosen another panel since the last frame.
            (Spot::Field(index), Some(selected), _) if index < self.fields().len() => {
                self.field = Some(index);
                match mouse {
                    Mouse::Select if index != selected => {}
                    Mouse::Select => self.panels[self.selected].step_field(index, 1),
                    Mouse::Back => self.panels[self.selected].step_field(index, -1),
                    Mouse::Wheel(direction) => self.panels[self.selected].step_field(index, direction),
                }
            }
            _ => {}
        }
    }

    pub fn advance(&mut self, seconds: f32) {
        self.time += if self.paused { 0.0 } else { seconds };
    }

    /// The window's title, which says what is selected.
    pub fn title(&self) -> String {
        let field =
            self.field.map(|field| self.fields().swap_remove(field)).map(|(name, value)| format!(": {name} = {value}"));
        format!("d3dstate demo - {}{}", self.panels[self.selected].name, field.unwrap_or_default())
    }

    pub fn fail(&mut self, panel: usize, error: &d3dstate::Error) {
        self.failures[panel].get_or_insert_with(|| error.to_string());
    }

    /// The panels that could not be drawn in the last frame, and why.
    pub fn failures(&self) -> impl Iterator<Item = (&str, &str)> {
        self.panels.iter().zip(&self.failures).filter_map(|(panel, failure)| Some((panel.name, failure.as_deref()?)))
    }

    fn body(screen: Area, font: &Font) -> Area {
        screen.inset([0.4, 3.0, 0.4, 1.6].map(|lines| lines * font.cell.y))
    }

    /// The width of an enlarged panel's description.
    fn sidebar(screen: Area, font: &Font) -> f32 {
        (font.cell.x * 64.0).min(screen.size.x / 2.0)
    }

    /// The area of one line of an enlarged panel's description. Line 0 is the heading.
    fn row(screen: Area, font: &Font, index: usize) -> Area {
        let (body, height) = (Self::body(screen, font), (font.cell.y * 1.2).round());
        let start = vec2(body.size.x - Self::sidebar(screen, font), font.cell.x + index as f32 * height);
        body.inset([start.x, start.y, 0.0, (body.size.y - start.y - height).max(0.0)])
    }

    /// Each panel on show, with its frame and the room for its picture.
    fn layout(&self, screen: Area, font: &Font) -> Vec<(usize, Area, Area)> {
        let (body, gap) = (Self::body(screen, font), font.cell.y / 4.0);
        let frames: Vec<_> = match self.field {
            Some(_) => vec![(self.selected, body.inset([0.0, 0.0, Self::sidebar(screen, font), 0.0]))],
            None => (0..self.panels.len()).map(|index| (index, body.cell(index, GRID))).collect(),
        };
        let place = |(index, cell): (usize, Area)| (index, cell.inset([gap; 4]), font.below(cell.inset([gap; 4]), 1.4));
        frames.into_iter().map(place).collect()
    }

    /// Draws the panels' pictures.
    pub fn paint(&mut self, canvas: &mut Canvas, screen: Area, font: &Font) {
        self.failures = Default::default();
        let rows = (0..self.field.map_or(0, |_| self.fields().len()))
            .map(|row| (Self::row(screen, font, row + 1), Spot::Field(row)));
        self.spots = rows.collect();
        for (index, frame, picture) in self.layout(screen, font) {
            self.spots.push((frame, Spot::Panel(index)));
            if index == self.selected && self.field.is_none() {
                canvas.fill(frame.inset([-1.0; 4]), ACCENT);
            }
            canvas.fill(frame, PANEL_BACKGROUND);
            canvas.panel = Some(index);
            self.panels[index].paint(canvas, picture, self.time);
            canvas.panel = None;
        }
    }

    /// Draws the text. This comes after the pictures have been recorded, so that the text can report a draw that
    /// failed.
    pub fn label(&self, canvas: &mut Canvas, screen: Area, font: &Font, status: &Status<'_>) {
        let (layout, margin) = (self.layout(screen, font), font.cell.x);
        let wall = layout.iter().find(|place| canvas.wall.is_some_and(|wall| wall.0 == place.0));
        let captions =
            std::mem::take(&mut canvas.captions).into_iter().chain(wall.map(|place| (place.2, status.refusal.into())));
        for (area, caption) in captions {
            let lines = font.wrap(area, &caption);
            let longest = lines.iter().map(String::len).max().unwrap_or(0);
            let spare = (area.size - font.cell * vec2(longest as f32 + 1.0, lines.len() as f32)).max(Vec2::ZERO);
            let plate = area.inset([0.0, spare.y, spare.x, 0.0]);
            canvas.fill(plate, [0.03, 0.035, 0.05, 0.78]);
            let indent = ((plate.size.x - longest as f32 * margin) / 2.0).floor().max(0.0);
            for (line, text) in lines.iter().enumerate() {
                font.write(canvas, font.below(plate, line as f32).inset([indent, 0.0, 0.0, 0.0]), text, TEXT);
            }
        }
        for (index, frame, picture) in layout {
            font.write(canvas, frame.inset([margin, font.cell.y / 5.0, 0.0, 0.0]), self.panels[index].title, TEXT);
            if let Some(failure) = &self.failures[index] {
                canvas.fill(picture, [0.06, 0.04, 0.05, 0.86]);
                let room = picture.inset([margin; 4]);
                for (line, text) in font.wrap(room, &format!("Cannot draw all of this: {failure}")).iter().enumerate() {
                    font.write(canvas, font.below(room, line as f32), text, FAILURE);
                }
            }
        }
        if let Some(field) = self.field {
            self.describe(canvas, screen, font, field);
        }

        let page = screen.inset([0.65, 0.5, 0.5, 0.3].map(|lines| lines * font.cell.y));
        font.write(canvas, page, "d3dstate", ACCENT);
        font.write(canvas, page.inset([10.0 * margin, 0.0, 0.0, 0.0]), status.device, TEXT);
        font.write(canvas, font.below(page, 1.15), &figures(status), DIM);
        let keys = match self.field {
            Some(_) => {
                "Up/Down or click: field   Left/Right, click or wheel: value   R: reset   Space: pause   Esc or right-click: back"
            }
            None => "Arrows or click: select   Enter or another click: enlarge and edit   Space: pause   Esc: quit",
        };
        font.write(canvas, page.inset([0.0, page.size.y - font.cell.y, 0.0, 0.0]), keys, DIM);
    }

    fn describe(&self, canvas: &mut Canvas, screen: Area, font: &Font, selected: usize) {
        let (description, mut fields) = (self.panels[self.selected].description(), self.fields());
        fields.iter_mut().for_each(|(name, _)| *name = name.replace("RenderTarget[0].", ""));
        let width = fields.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
        font.write(canvas, Self::row(screen, font, 0), &format!("  {}", description.name()), TEXT);
        for (index, (name, value)) in fields.iter().enumerate() {
            let ignored = description.ignores(index);
            let (mark, color) = if index == selected { ('>', ACCENT) } else { (' ', if ignored { DIM } else { TEXT }) };
            let line = format!("{mark} {name:<width$} {value}{}", if ignored { " (ignored)" } else { "" });
            font.write(canvas, Self::row(screen, font, index + 1), &line, color);
        }
    }
}

fn figures(status: &Status<'_>) -> String {
    let [own, wall] = &status.counters;
    let sum = |of: fn(&Counters) -> u64| of(own) + of(wall);
    format!(
        "{}+{} sampler, {} rasterizer, {} depth-stencil, {} blend | {} VkSamplers, {} pipelines | {} hits | {:.1} ms",
        own.samplers.live,
        wall.samplers.live,
        own.rasterizers.live,
        own.depth_stencils.live,
        own.blends.live,
        sum(|all| all.vk_samplers),
        sum(|all| all.pipelines),
        sum(|all| all.samplers.hits + all.rasterizers.hits + all.depth_stencils.hits + all.blends.hits),
        status.frame_ms,
    )
}

#[test]
fn no_text_is_cut_off_from_640x400_on() {
    let mut counters = Counters::default();
    (counters.samplers.live, counters.samplers.hits, counters.vk_samplers) = (4096, 100_000, 4096);
    let status =
        Status { device: "GPU", counters: [counters; 2], frame_ms: 16.7, refusal: "4097th refused: 0x887C0001" };
    for screen in
        [Area::sized(640.0, 400.0), Area::sized(800.0, 500.0), Area::sized(960.0, 600.0), Area::sized(1280.0, 800.0)]
    {
        let font = Font::new(Font::scale_for(screen, 1.0)).unwrap().0;
        for enlarged in panels::all().map(|panel| Some(panel.name)).into_iter().chain([None]) {
            let (mut gallery, mut canvas) = (Gallery::new(enlarged), Canvas::default());
            gallery.paint(&mut canvas, screen, &font);
            gallery.label(&mut canvas, screen, &font, &status);
            assert_eq!(canvas.cut_off, [""; 0], "{enlarged:?} at {}", screen.size);
        }
    }
}
