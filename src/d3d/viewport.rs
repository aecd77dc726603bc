//! Viewports and scissor rectangles.

use super::{FeatureLevel, InvalidField, assert_layout};

/// `D3D11_VIEWPORT`, in pixels from the top left of the target.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub struct Viewport {
    /// The left edge.
    pub top_left_x: f32,
    /// The top edge.
    pub top_left_y: f32,
    /// The width. A viewport of width 0 draws nothing.
    pub width: f32,
    /// The height. A viewport of height 0 draws nothing.
    pub height: f32,
    /// The depth at the near plane, from 0 to 1.
    pub min_depth: f32,
    /// The depth at the far plane, from `min_depth` to 1.
    pub max_depth: f32,
}

/// `D3D11_RECT`. The right and bottom edges are exclusive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Rect {
    /// The first column.
    pub left: i32,
    /// The first row.
    pub top: i32,
    /// One past the last column.
    pub right: i32,
    /// One past the last row.
    pub bottom: i32,
}

assert_layout!(Viewport, 24, { top_left_x: 0, top_left_y: 4, width: 8, height: 12, min_depth: 16, max_depth: 20 });
assert_layout!(Rect, 16, { left: 0, top: 4, right: 8, bottom: 12 });

impl Viewport {
    /// A viewport at the origin with the depth range 0 to 1.
    pub const fn sized(width: f32, height: f32) -> Self {
        Self { top_left_x: 0.0, top_left_y: 0.0, width, height, min_depth: 0.0, max_depth: 1.0 }
    }

    pub(crate) fn check(&self, level: FeatureLevel) -> Result<(), InvalidField> {
        let (bounds, starts, sizes) = if level.has_fractional_viewports() {
            (-32768.0..=32767.0, "-32768 to 32767", "0 or more, with the far edge at most 32767")
        } else {
            (
                -16384.0..=16383.0,
                "-16384 to 16383 below feature level 11_0",
                "0 or more, with the far edge at most 16383",
            )
        };
        let axes =
            [("TopLeftX", self.top_left_x, "Width", self.width), ("TopLeftY", self.top_left_y, "Height", self.height)];
        for (start_field, start, size_field, size) in axes {
            InvalidField::unless(bounds.contains(&start), start_field, start, starts)?;
            InvalidField::unless(size >= 0.0 && bounds.contains(&(start + size)), size_field, size, sizes)?;
        }
        let Self { min_depth, max_depth, .. } = *self;
        InvalidField::unless((0.0..=1.0).contains(&min_depth), "MinDepth", min_depth, "0 to 1")?;
        InvalidField::unless((min_depth..=1.0).contains(&max_depth), "MaxDepth", max_depth, "MinDepth to 1")
    }

    /// The viewport as a device below level 11_0 has it: each extent loses its fraction.
    pub(crate) fn truncated(self) -> Self {
        let [top_left_x, top_left_y, width, height] =
            [self.top_left_x, self.top_left_y, self.width, self.height].map(|extent| extent as i32 as f32);
        Self { top_left_x, top_left_y, width, height, ..self }
    }

    /// The pixels that a viewport lets through: its edges are rounded down.
    pub(crate) fn pixels(&self) -> Rect {
        // Without SSE4.1, `f32::floor` is a call. No viewport is far enough below 0 to overflow this.
        let floor = |value: f32| value as i32 - i32::from(value as i32 as f32 > value);
        Rect {
            left: floor(self.top_left_x),
            top: floor(self.top_left_y),
            right: floor(self.top_left_x + self.width),
            bottom: floor(self.top_left_y + self.height),
        }
    }
}
