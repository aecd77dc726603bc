//! Viewports and scissor rectangles.

use super::{InvalidField, assert_layout};

/// `D3D11_VIEWPORT`, in pixels from the top left of the target.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub struct Viewport {
    /// The left edge.
    pub top_left_x: f32,
    /// The top edge.
    pub top_left_y: f32,
    /// Nothing is drawn if this is 0.
    pub width: f32,
    /// Nothing is drawn if this is 0.
    pub height: f32,
    /// The depth at the near plane, 0 to 1.
    pub min_depth: f32,
    /// The depth at the far plane, 0 to 1.
    pub max_depth: f32,
}

/// `D3D11_RECT`. The right and bottom edges are outside it.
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

    pub(crate) fn check(&self) -> Result<(), InvalidField> {
        const BOUNDS: std::ops::RangeInclusive<f32> = -32768.0..=32767.0;
        let axes =
            [("TopLeftX", self.top_left_x, "Width", self.width), ("TopLeftY", self.top_left_y, "Height", self.height)];
        for (start_field, start, size_field, size) in axes {
            InvalidField::unless(BOUNDS.contains(&start), start_field, start, "-32768 to 32767")?;
            let fits = size >= 0.0 && BOUNDS.contains(&(start + size));
            InvalidField::unless(fits, size_field, size, "0 or more, with the far edge at most 32767")?;
        }
        InvalidField::unless((0.0..=1.0).contains(&self.min_depth), "MinDepth", self.min_depth, "0 to 1")?;
        InvalidField::unless((0.0..=1.0).contains(&self.max_depth), "MaxDepth", self.max_depth, "0 to 1")
    }

    /// The pixels that a viewport lets through: its edges are rounded down.
    pub(crate) fn pixels(&self) -> Rect {
        // Without SSE4.1, `f32::floor` is a call. A valid viewport is far from overflowing this.
        let floor = |value: f32| value as i32 - i32::from(value as i32 as f32 > value);
        Rect {
            left: floor(self.top_left_x),
            top: floor(self.top_left_y),
            right: floor(self.top_left_x + self.width),
            bottom: floor(self.top_left_y + self.height),
        }
    }
}
