//! Vertex streams and their frequencies.

use super::bindings::{Binding, check_kind};
use super::values::Slot;
use super::{Changes, InvalidCall, State, Token, TokenKind};
use crate::d3d::InvalidField;

/// `MaxStreams`.
pub const STREAMS: usize = 16;
/// `D3DSTREAMSOURCE_INDEXEDDATA`: the rest of stream 0's frequency is the number of instances.
pub const INDEXED_DATA: u32 = 1 << 30;
/// `D3DSTREAMSOURCE_INSTANCEDATA`: the rest of the frequency is how many instances share one element.
pub const INSTANCE_DATA: u32 = 1 << 31;

const FLAGS: u32 = INDEXED_DATA | INSTANCE_DATA;

/// What `SetStreamSource` has set.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stream {
    /// The vertex buffer.
    pub buffer: Option<Token>,
    /// Where the first vertex starts, in bytes.
    pub offset: u32,
    /// The distance between vertices, in bytes.
    pub stride: u32,
}

#[inline(always)]
fn stream_index(stream: u32) -> Result<u8, InvalidField> {
    InvalidField::unless(stream < STREAMS as u32, "StreamNumber", stream, "0 to 15")?;
    Ok(stream as u8)
}

impl State {
    /// `SetStreamSource`. Without a buffer, the stream keeps its offset and its stride.
    #[inline]
    pub fn set_stream_source(
        &mut self,
        stream: u32,
        buffer: Option<&Token>,
        offset: u32,
        stride: u32,
    ) -> Result<(), InvalidCall> {
        let index = stream_index(stream)?;
        check_kind(buffer, TokenKind::VertexBuffer)?;
        let old = &self.streams[usize::from(index)];
        let (offset, stride) = if buffer.is_some() { (offset, stride) } else { (old.offset, old.stride) };
        match &mut self.recording {
            Some(block) => block.streams.insert(index, Stream { buffer: buffer.cloned(), offset, stride }),
            None => self.store_stream(index, buffer, offset, stride),
        }
        Ok(())
    }

    #[inline]
    pub(super) fn store_stream(&mut self, index: u8, buffer: Option<&Token>, offset: u32, stride: u32) {
        let stream = &mut self.streams[usize::from(index)];
        let same_buffer = stream.buffer.as_ref() == buffer;
        if same_buffer && (stream.offset, stream.stride) == (offset, stride) {
            return;
        }
        self.values.counters.note(Changes::STREAMS);
        (stream.offset, stream.stride) = (offset, stride);
        // A game that moves through one buffer pays for no count.
        if !same_buffer {
            stream.buffer = buffer.cloned();
        }
    }

    /// `GetStreamSource`.
    #[inline]
    pub fn stream_source(&self, stream: u32) -> Result<&Stream, InvalidCall> {
        Ok(&self.streams[usize::from(stream_index(stream)?)])
    }

    /// `SetStreamSourceFreq`. It refuses 0, both flags together, and [`INSTANCE_DATA`] on stream 0.
    #[inline]
    pub fn set_stream_source_freq(&mut self, stream: u32, setting: u32) -> Result<(), InvalidCall> {
        let index = stream_index(stream)?;
        let check = |valid, allowed| InvalidField::unless(valid, "Setting", format_args!("{setting:#x}"), allowed);
        check(setting != 0, "anything but 0")?;
        check(setting & FLAGS != FLAGS, "at most one of INDEXEDDATA and INSTANCEDATA")?;
        check(index != 0 || setting & INSTANCE_DATA == 0, "no INSTANCEDATA on stream 0")?;
        self.set(Slot::Frequency(index), setting);
        Ok(())
    }

    /// `GetStreamSourceFreq`.
    #[inline]
    pub fn stream_source_freq(&self, stream: u32) -> Result<u32, InvalidCall> {
        Ok(self.values.get(Slot::Frequency(stream_index(stream)?)))
    }

    /// How many instances an indexed draw has. That is stream 0's count if the declaration reads a stream with
    /// [`INSTANCE_DATA`], and at least 1. A draw without indices always has one instance.
    #[inline]
    pub fn instance_count(&self) -> u32 {
        let frequency = |index: u32| self.values.get(Slot::Frequency(index as u8));
        let count = frequency(0) & !FLAGS;
        if count <= 1 {
            return 1;
        }
        let declaration = self.vertex_declaration().and_then(Token::as_declaration);
        let read = declaration.map_or(0, |declaration| declaration.streams());
        let instanced =
            (0..STREAMS as u32).any(|index| read >> index & 1 != 0 && frequency(index) & INSTANCE_DATA != 0);
        if instanced { count } else { 1 }
    }

    /// Call this after `DrawPrimitiveUP` or `DrawIndexedPrimitiveUP`. Both leave stream 0 empty, with an offset and a
    /// stride of 0, and the second also unbinds the indices. A block never records this call.
    pub fn end_user_pointer_draw(&mut self, indexed: bool) {
        self.store_stream(0, None, 0, 0);
        if indexed {
            self.bind(Binding::Indices, None);
        }
    }
}
