//! Reading a scene's attachments back.

use std::time::Duration;

use d3dstate::ash::vk;

use super::{SIDE, STORAGE_BYTES, Scene, Vertex};
use crate::check::rig::resources::{Texture, region};

const PIXELS: usize = SIDE * SIDE;

#[derive(Default)]
pub struct Picture {
    pub samples: usize,
    /// By target, then by pixel and sample. A `UINT` target gives its integers, or with 32 bits floats of the same bits.
    pub colors: Vec<Vec<[f32; 4]>>,
    /// These two are empty if multisampled.
    pub depths: Vec<f64>,
    pub stencils: Vec<u8>,
    /// What `uav.frag` wrote: invocations and coverage, by layer and pixel.
    pub uav: Vec<[u32; 2]>,
}

impl Picture {
    pub fn color(&self, x: usize, y: usize) -> [f32; 4] {
        self.colors[0][(y * SIDE + x) * self.samples]
    }

    pub fn depth(&self, x: usize, y: usize) -> f64 {
        self.depths[y * SIDE + x]
    }

    pub fn stencil(&self, x: usize, y: usize) -> u8 {
        self.stencils[y * SIDE + x]
    }

    /// The samples of a pixel whose red is not 0.
    pub fn mask(&self, x: usize, y: usize) -> u32 {
        let samples = &self.colors[0][(y * SIDE + x) * self.samples..][..self.samples];
        samples.iter().enumerate().map(|(index, color)| u32::from(color[0] != 0.0) << index).sum()
    }

    /// The pixels with such a sample, as (x, y).
    pub fn lit(&self) -> Vec<(usize, usize)> {
        (0..PIXELS).map(|index| (index % SIDE, index / SIDE)).filter(|&(x, y)| self.mask(x, y) != 0).collect()
    }
}

impl Scene<'_> {
    /// Submits, waits, and reports the submission complete.
    pub fn finish(&mut self) -> Picture {
        let gpu = self.gpu;
        gpu.wait(self.submit());
        // SAFETY: the queue has finished it, and so all before it.
        unsafe { gpu.complete_submission(self.submission) };
        (gpu.setup.on_read_back)();
        let samples = self.attachments.samples as usize;
        let mut picture = Picture { samples, uav: self.storage.read(STORAGE_BYTES / 8), ..Picture::default() };
        for color in self.colors.clone() {
            picture.colors.push(color.map_or(Vec::new(), |color| {
                if samples > 1 { self.read_samples(&color) } else { self.read_color(&color) }
            }));
        }
        if let Some(depth) = self.depth.filter(|_| samples == 1) {
            let aspect = vk::ImageAspectFlags::DEPTH;
            picture.depths = match depth.format {
                vk::Format::D16_UNORM => self.read(&depth, aspect, |value: u16| f64::from(value) / 65535.0),
                vk::Format::D24_UNORM_S8_UINT => {
                    self.read(&depth, aspect, |value: u32| f64::from(value & 0xff_ffff) / 16_777_215.0)
                }
                _ => self.read(&depth, aspect, |value: f32| f64::from(value)),
            };
            if Self::has_stencil(&depth) {
                picture.stencils = self.read(&depth, vk::ImageAspectFlags::STENCIL, |value: u8| value);
            }
        }
        picture
    }

    /// Draws with whatever has been recorded, finishes, and gives what a precise occlusion query counted. A query
    /// that has not ended a second after its submission has counted nothing.
    pub fn finish_counting(&mut self, vertices: &[Vertex]) -> u32 {
        let (gpu, mut counted) = (self.gpu, [0]);
        let info = vk::QueryPoolCreateInfo::default().query_type(vk::QueryType::OCCLUSION).query_count(1);
        // SAFETY: the query is reset before the pass is submitted, and the pool goes with the device.
        unsafe {
            let pool = gpu.vk.create_query_pool(&info, None).expect("vkCreateQueryPool");
            gpu.on_drop(move |vk| vk.destroy_query_pool(pool, None));
            gpu.run(|commands| gpu.vk.cmd_reset_query_pool(commands, pool, 0, 1));
            gpu.vk.cmd_begin_query(self.commands, pool, 0, vk::QueryControlFlags::PRECISE);
            self.draw_prepared(vertices);
            gpu.vk.cmd_end_query(self.commands, pool, 0);
            self.finish();
            for _ in 0..100 {
                match gpu.vk.get_query_pool_results(pool, 0, &mut counted, vk::QueryResultFlags::empty()) {
                    Err(vk::Result::NOT_READY) => std::thread::sleep(Duration::from_millis(10)),
                    result => return result.map(|()| counted[0]).expect("vkGetQueryPoolResults"),
                }
            }
        }
        0
    }

    fn read<T: bytemuck::Pod, U>(
        &self,
        texture: &Texture,
        aspect: vk::ImageAspectFlags,
        convert: impl Fn(T) -> U,
    ) -> Vec<U> {
        let (gpu, regions) = (self.gpu, [region(aspect, 0, SIDE as u32)]);
        // SAFETY: the buffer has room for the image.
        gpu.run_in(texture, vk::ImageLayout::TRANSFER_SRC_OPTIMAL, |commands, layout| unsafe {
            gpu.vk.cmd_copy_image_to_buffer(commands, texture.image, layout, self.storage.handle, &regions)
        });
        self.storage.read(PIXELS).into_iter().map(convert).collect()
    }

    fn read_color(&self, texture: &Texture) -> Vec<[f32; 4]> {
        let (aspect, unorm) = (vk::ImageAspectFlags::COLOR, |value: u8| f32::from(value) / 255.0);
        match texture.format {
            vk::Format::R8G8B8A8_UNORM => self.read(texture, aspect, |texel: [u8; 4]| texel.map(unorm)),
            vk::Format::B8G8R8A8_UNORM => self.read(texture, aspect, |[b, g, r, a]: [u8; 4]| [r, g, b, a].map(unorm)),
            vk::Format::R8_UNORM => self.read(texture, aspect, |red: u8| [unorm(red), 0.0, 0.0, 1.0]),
            vk::Format::R8G8B8A8_UINT => self.read(texture, aspect, |texel: [u8; 4]| texel.map(f32::from)),
            vk::Format::R16G16B16A16_UNORM => {
                self.read(texture, aspect, |texel: [u16; 4]| texel.map(|value| f32::from(value) / 65535.0))
            }
            vk::Format::R32G32B32A32_SFLOAT | vk::Format::R32G32B32A32_UINT => {
                self.read(texture, aspect, |texel: [f32; 4]| texel)
            }
            other => panic!("no reader for {other:?}"),
        }
    }

    fn read_samples(&mut self, texture: &Texture) -> Vec<[f32; 4]> {
        let (gpu, samples, code) = (self.gpu, self.attachments.samples, (self.gpu.setup.spirv)("read_samples.comp"));
        // SAFETY: the objects are valid, and are destroyed after the wait.
        unsafe {
            let module = gpu
                .vk
                .create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&code), None)
                .expect("vkCreateShaderModule");
            let stage = vk::PipelineShaderStageCreateInfo::default()
                .stage(vk::ShaderStageFlags::COMPUTE)
                .module(module)
                .name(c"main");
            let info = [vk::ComputePipelineCreateInfo::default().stage(stage).layout(gpu.layout)];
            let pipeline = gpu
                .vk
                .create_compute_pipelines(vk::PipelineCache::null(), &info, None)
                .expect("vkCreateComputePipelines")[0];
            let sampler = gpu.vk.create_sampler(&vk::SamplerCreateInfo::default(), None).expect("vkCreateSampler");
            gpu.run(|commands| {
                self.commands = commands;
                gpu.vk.cmd_bind_pipeline(commands, vk::PipelineBindPoint::COMPUTE, pipeline);
                self.bind_storage(vk::PipelineBindPoint::COMPUTE);
                self.bind_image(vk::PipelineBindPoint::COMPUTE, texture, sampler);
                gpu.vk.cmd_dispatch(commands, SIDE as u32, SIDE as u32, samples);
            });
            gpu.vk.destroy_sampler(sampler, None);
            gpu.vk.destroy_pipeline(pipeline, None);
            gpu.vk.destroy_shader_module(module, None);
        }
        self.storage.read(PIXELS * samples as usize)
    }
}
