//! Counted tokens, which stand for the host's textures, buffers, shaders and declarations.

use std::any::Any;
use std::fmt;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, OnceLock};

use super::changes::serial_number;
use super::declaration::Declaration;
use super::samplers::BoundTexture;
use super::{Failure, ShaderType, Texture, VertexElement};

/// One of the host's textures, buffers, shaders or declarations, as a state and its blocks hold it.
///
/// Clones are references to one token, and only those are equal. The host [attaches](Self::attach) its own object,
/// which is dropped with the last reference. That can happen inside any call that unbinds the token.
#[derive(Clone)]
pub struct Token(pub(crate) Arc<TokenData>);

pub(crate) struct TokenData {
    id: u64,
    subject: Subject,
    attachments: OnceLock<Box<Attachment>>,
}

/// What a token stands for.
enum Subject {
    /// `lod` takes the place of the LOD in `created`, as `SetLOD` also reaches a texture that only a block holds.
    Texture {
        created: BoundTexture,
        lod: AtomicU32,
    },
    Declaration(Declaration),
    VertexBuffer,
    IndexBuffer,
    Shader(ShaderType),
}

/// One link of a list that only grows, and so is read without a lock.
struct Attachment {
    value: Box<dyn Any + Send + Sync>,
    next: OnceLock<Box<Attachment>>,
}

/// The kinds of token. Each `Set` call takes one kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TokenKind {
    /// From [`State::create_texture_token`](super::State::create_texture_token).
    Texture,
    /// From [`Token::declaration`], or from `SetFVF`.
    Declaration,
    /// From [`Token::vertex_buffer`].
    VertexBuffer,
    /// From [`Token::index_buffer`].
    IndexBuffer,
    /// From [`Token::shader`].
    Shader(ShaderType),
}

impl Token {
    fn new(subject: Subject) -> Self {
        Self(Arc::new(TokenData { id: serial_number(), subject, attachments: OnceLock::new() }))
    }

    /// A new token for a vertex buffer.
    pub fn vertex_buffer() -> Self {
        Self::new(Subject::VertexBuffer)
    }

    /// A new token for an index buffer.
    pub fn index_buffer() -> Self {
        Self::new(Subject::IndexBuffer)
    }

    /// A new token for a shader.
    pub fn shader(shader: ShaderType) -> Self {
        Self::new(Subject::Shader(shader))
    }

    /// `CreateVertexDeclaration`. The list ends at [`VertexElement::END`], or else at the end of the slice.
    pub fn declaration(elements: &[VertexElement]) -> Result<Self, Failure> {
        Ok(Self::new(Subject::Declaration(Declaration::new(elements)?)))
    }

    pub(super) fn of_fvf(fvf: u32) -> Self {
        Self::new(Subject::Declaration(Declaration::of_fvf(fvf)))
    }

    pub(super) fn of_texture(created: BoundTexture) -> Self {
        Self::new(Subject::Texture { created, lod: AtomicU32::new(created.stated.lod) })
    }

    /// A number that no other token of this process has had. Unlike an address, the number can key a cache that
    /// outlives the token.
    #[inline]
    pub fn id(&self) -> u64 {
        self.0.id
    }

    /// What the token stands for.
    #[inline]
    pub fn kind(&self) -> TokenKind {
        match self.0.subject {
            Subject::Texture { .. } => TokenKind::Texture,
            Subject::Declaration(_) => TokenKind::Declaration,
            Subject::VertexBuffer => TokenKind::VertexBuffer,
            Subject::IndexBuffer => TokenKind::IndexBuffer,
            Subject::Shader(shader) => TokenKind::Shader(shader),
        }
    }

    /// The elements and the FVF, if this is a declaration's token.
    #[inline]
    pub fn as_declaration(&self) -> Option<&Declaration> {
        match &self.0.subject {
            Subject::Declaration(declaration) => Some(declaration),
            _ => None,
        }
    }

    /// The format, the type and the current LOD, if this is a texture's token.
    #[inline]
    pub fn as_texture(&self) -> Option<Texture> {
        self.bound_texture().map(|bound| bound.stated)
    }

    #[inline]
    pub(super) fn bound_texture(&self) -> Option<BoundTexture> {
        let Subject::Texture { created, lod } = &self.0.subject else { return None };
        let mut bound = *created;
        bound.stated.lod = lod.load(Ordering::Relaxed);
        Some(bound)
    }

    pub(super) fn store_lod(&self, new: u32) {
        if let Subject::Texture { lod, .. } = &self.0.subject {
            lod.store(new, Ordering::Relaxed);
        }
    }

    /// Whether another reference to this token exists.
    pub(super) fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    /// Returns the token's value of type `T`, which `create` makes if there is none yet. A token has at most one value
    /// of each type. `create` must not attach anything to this token.
    #[inline]
    pub fn attach<T: Any + Send + Sync>(&self, create: impl FnOnce() -> T) -> &T {
        let mut create = Some(create);
        let mut link = &self.0.attachments;
        loop {
            let attachment = link.get_or_init(|| {
                let create = create.take().expect("the loop ends at the link that it has filled");
                Box::new(Attachment { value: Box::new(create()), next: OnceLock::new() })
            });
            if let Some(value) = attachment.value.downcast_ref() {
                return value;
            }
            link = &attachment.next;
        }
    }

    /// The token's value of type `T`, if one has been attached.
    #[inline]
    pub fn attached<T: Any>(&self) -> Option<&T> {
        let mut attachments = std::iter::successors(self.0.attachments.get(), |attachment| attachment.next.get());
        attachments.find_map(|attachment| attachment.value.downcast_ref())
    }
}

impl PartialEq for Token {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Token {}

impl fmt::Debug for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Token").field("id", &self.id()).field("kind", &self.kind()).finish()
    }
}
