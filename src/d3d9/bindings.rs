//! The bound textures, shaders, declaration and indices.

use foldhash::HashMap;

use super::samplers::BoundTexture;
use super::{Changes, InvalidCall, SAMPLERS, ShaderType, State, Texture, Token, TokenKind, sampler_index};
use crate::d3d::InvalidField;

/// A place that holds one token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
    /// A sampler's place among the 21.
    Texture(u8),
    Shader(ShaderType),
    Declaration,
    Indices,
}

#[derive(Clone, Default)]
pub(super) struct Bindings {
    textures: [Option<Token>; SAMPLERS],
    shaders: [Option<Token>; 2],
    declaration: Option<Token>,
    indices: Option<Token>,
    /// Whether the declaration has a pretransformed position, which each draw asks.
    pub pretransformed: bool,
}

impl Bindings {
    #[inline(always)]
    pub(super) fn get(&self, binding: Binding) -> Option<&Token> {
        match binding {
            Binding::Texture(index) => self.textures[usize::from(index)].as_ref(),
            Binding::Shader(shader) => self.shaders[shader as usize].as_ref(),
            Binding::Declaration => self.declaration.as_ref(),
            Binding::Indices => self.indices.as_ref(),
        }
    }
}

/// The declarations that `SetFVF` has made. One FVF always gives the same declaration.
#[derive(Clone, Default)]
pub(super) struct FvfDeclarations {
    tokens: HashMap<u32, Token>,
    /// How many tokens the last sweep has kept.
    kept: usize,
}

impl FvfDeclarations {
    /// Far more than the FVFs of a game.
    const LEAST_SWEPT: usize = 1024;

    fn get(&mut self, fvf: u32) -> Token {
        // Nobody can tell whether a declaration that nobody holds is made anew, so junk FVFs need not pile up.
        if self.tokens.len() >= Self::LEAST_SWEPT.max(2 * self.kept) {
            self.tokens.retain(|_, token| token.is_shared());
            self.kept = self.tokens.len();
        }
        self.tokens.entry(fvf).or_insert_with(|| Token::of_fvf(fvf)).clone()
    }
}

#[inline(always)]
pub(super) fn check_kind(token: Option<&Token>, expected: TokenKind) -> Result<(), InvalidField> {
    let Some(kind) = token.map(Token::kind) else { return Ok(()) };
    let allowed = match expected {
        TokenKind::Texture => "a texture's token",
        TokenKind::Declaration => "a declaration's token",
        TokenKind::VertexBuffer => "a vertex buffer's token",
        TokenKind::IndexBuffer => "an index buffer's token",
        TokenKind::Shader(ShaderType::Vertex) => "a vertex shader's token",
        TokenKind::Shader(ShaderType::Pixel) => "a pixel shader's token",
    };
    InvalidField::unless(kind == expected, "token", kind, allowed)
}

impl State {
    #[inline(always)]
    fn set_binding(&mut self, binding: Binding, token: Option<&Token>) {
        match &mut self.recording {
            Some(block) => block.bindings.insert(binding, token.cloned()),
            None => self.bind(binding, token),
        }
    }

    /// Changes the device's binding, even while a block is being recorded.
    #[inline(always)]
    pub(super) fn bind(&mut self, binding: Binding, token: Option<&Token>) {
        if self.bindings.get(binding) == token {
            return;
        }
        let (bound, group) = match binding {
            Binding::Texture(index) => {
                self.describe_texture(index.into(), token.and_then(Token::bound_texture));
                (&mut self.bindings.textures[usize::from(index)], Changes::TEXTURES)
            }
            Binding::Shader(shader) => {
                let group = if shader == ShaderType::Vertex { Changes::VERTEX_SHADER } else { Changes::PIXEL_SHADER };
                (&mut self.bindings.shaders[shader as usize], group)
            }
            Binding::Declaration => {
                let declaration = token.and_then(Token::as_declaration);
                self.bindings.pretransformed = declaration.is_some_and(|declaration| declaration.is_pretransformed());
                (&mut self.bindings.declaration, Changes::DECLARATION)
            }
            Binding::Indices => (&mut self.bindings.indices, Changes::INDICES),
        };
        self.values.counters.note(group);
        *bound = token.cloned();
    }

    /// Stores what a sampler needs to know of its texture.
    #[inline]
    fn describe_texture(&mut self, index: usize, new: Option<BoundTexture>) {
        let format = |bound: Option<BoundTexture>| bound.map(|bound| (bound.stated.format, bound.stated.kind));
        if format(self.textures[index]) != format(new) {
            self.values.counters.note(Changes::TEXTURE_FORMATS);
        }
        self.textures[index] = new;
    }

    /// Makes the token of a new texture, for the states of this adapter.
    pub fn create_texture_token(&self, texture: &Texture) -> Result<Token, InvalidCall> {
        Ok(Token::of_texture(BoundTexture::new(texture, &self.formats)?))
    }

    /// `SetTexture`. A sampler that does not exist is ignored.
    #[inline]
    pub fn set_texture_token(&mut self, sampler: u32, texture: Option<&Token>) -> Result<(), InvalidCall> {
        check_kind(texture, TokenKind::Texture)?;
        let Some(index) = sampler_index(sampler) else { return Ok(()) };
        self.set_binding(Binding::Texture(index as u8), texture);
        if texture.is_none() && !self.is_recording() {
            // `set_texture` may have described a texture that has no token.
            self.set_texture(sampler, None)?;
        }
        Ok(())
    }

    /// `GetTexture`. A sampler that does not exist has no texture.
    #[inline]
    pub fn texture_token(&self, sampler: u32) -> Option<&Token> {
        self.bindings.textures[sampler_index(sampler)?].as_ref()
    }

    /// A texture's `SetLOD`, with the level that the host has settled on. A block never records this call.
    pub fn set_lod(&mut self, texture: &Token, lod: u32) -> Result<(), InvalidCall> {
        check_kind(Some(texture), TokenKind::Texture)?;
        texture.store_lod(lod);
        let new = texture.bound_texture();
        for index in 0..SAMPLERS {
            if self.bindings.textures[index].as_ref() == Some(texture) && self.textures[index] != new {
                self.describe_texture(index, new);
                self.values.counters.note(Changes::TEXTURES);
            }
        }
        Ok(())
    }

    /// Describes the texture that a sampler now reads, for a host that keeps its textures without tokens. Call this
    /// again after the texture's `SetLOD`. A block never records this call. A sampler that does not exist is ignored.
    #[inline]
    pub fn set_texture(&mut self, sampler: u32, texture: Option<&Texture>) -> Result<(), InvalidCall> {
        let Some(index) = sampler_index(sampler) else { return Ok(()) };
        let described = self.textures[index].as_ref().map(|bound| &bound.stated);
        if described != texture || self.bindings.textures[index].is_some() {
            let bound = texture.map(|texture| BoundTexture::new(texture, &self.formats)).transpose()?;
            self.describe_texture(index, bound);
            self.values.counters.note(Changes::TEXTURES);
            self.bindings.textures[index] = None;
        }
        Ok(())
    }

    /// `SetVertexShader` and `SetPixelShader`.
    #[inline]
    pub fn set_shader(&mut self, shader: ShaderType, token: Option<&Token>) -> Result<(), InvalidCall> {
        check_kind(token, TokenKind::Shader(shader))?;
        self.set_binding(Binding::Shader(shader), token);
        Ok(())
    }

    /// `GetVertexShader` and `GetPixelShader`.
    #[inline]
    pub fn shader(&self, shader: ShaderType) -> Option<&Token> {
        self.bindings.get(Binding::Shader(shader))
    }

    /// `SetIndices`.
    #[inline]
    pub fn set_indices(&mut self, buffer: Option<&Token>) -> Result<(), InvalidCall> {
        check_kind(buffer, TokenKind::IndexBuffer)?;
        self.set_binding(Binding::Indices, buffer);
        Ok(())
    }

    /// `GetIndices`.
    #[inline]
    pub fn indices(&self) -> Option<&Token> {
        self.bindings.get(Binding::Indices)
    }

    /// `SetVertexDeclaration`.
    #[inline]
    pub fn set_vertex_declaration(&mut self, declaration: Option<&Token>) -> Result<(), InvalidCall> {
        check_kind(declaration, TokenKind::Declaration)?;
        self.set_binding(Binding::Declaration, declaration);
        Ok(())
    }

    /// `GetVertexDeclaration`. After `SetFVF` this is a token that the state has made, to which the host attaches its
    /// own object when it first needs one.
    #[inline]
    pub fn vertex_declaration(&self) -> Option<&Token> {
        self.bindings.get(Binding::Declaration)
    }

    /// `SetFVF`: sets the FVF's declaration, which is the same token each time. An FVF of 0 changes nothing.
    #[inline]
    pub fn set_fvf(&mut self, fvf: u32) {
        let bound = self.vertex_declaration();
        let is_bound = || bound.is_some() && bound == self.fvf_declarations.tokens.get(&fvf);
        if fvf == 0 || !self.is_recording() && is_bound() {
            return;
        }
        let declaration = self.fvf_declarations.get(fvf);
        self.set_binding(Binding::Declaration, Some(&declaration));
    }

    /// `GetFVF`: the [FVF](super::Declaration::fvf) of the bound declaration, or 0.
    #[inline]
    pub fn fvf(&self) -> u32 {
        self.vertex_declaration().and_then(Token::as_declaration).map_or(0, |declaration| declaration.fvf())
    }
}
